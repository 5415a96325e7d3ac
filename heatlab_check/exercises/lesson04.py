"""The implicit scheme."""

from itertools import count

import numpy as np

from heatlab.exact import parabola, solution
from heatlab.problem import Rod
from heatlab.sine_transform import closed_form

from ..engine.checker import Function, Number
from ..engine.steps import read_step
from .shared import END_CASES, by_hand_with, theta_step

# RK45 (Dormand–Prince) is stable for real z up to this root of
# 1 − z/2 + z²/6 − z³/24 + z⁴/120 − z⁵/600, where its factor comes back to 1.
_RK45_LIMIT = 3.3066
# With J = 100 the fastest mode decays at about the rate 4J², and the run lasts until t = 0.1.
_RK45_STEPS = 0.1 * 4 * 100**2 / _RK45_LIMIT


def _error(n: int) -> float:
    run = closed_form(Rod(parabola), 100, 0.1, dt=0.1 / n, scheme="implicit", snapshots=2)
    return np.abs(run.u[-1] - solution(parabola, run.x, 0.1)).max()


EXERCISES = {
    "implicit_step": Function(
        lambda u, r, left, right: theta_step(u, r, 1, left, right), END_CASES, read_step,
        by_hand_with(theta=1),
    ),
    "giant_step": Number(1 / (1 + np.pi**2), {
        np.exp(-(np.pi**2)): "That is the true solution. What does the scheme give?",
        1 - np.pi**2: "That is the explicit scheme's factor.",
        1 / (1 + np.pi): "π is not squared: the mode decays at the rate π².",
    }),
    "fewest_implicit_steps": Number(lambda: next(n for n in count(1) if _error(n) < 1e-3), {
        2000: "That is the explicit scheme's count, set by its stability limit.",
    }, tolerance=0.05),
    "spike_tail": Number(0.5, {2: "That is the ratio going towards the middle."}),
    "solve_ivp_steps": Number(_RK45_STEPS, {
        2000: "That is our explicit scheme's count. What does solve_ivp take?",
        4 * _RK45_STEPS: "That is for J = 200. Give the count for J = 100.",
        # Six calls a step, and about one try in seven is rejected.
        7 * _RK45_STEPS: "That counts the calls of your function. A step makes several.",
        (26, 28, 30): "That looks like BDF's count. Give the default method's.",
    }, tolerance=0.05),
}  # fmt: skip
