"""What is wrong with a solver's loop. We run its *own* step through loops of ours."""

import math
from collections.abc import Callable, Iterator
from enum import Enum

import numpy as np

from heatlab._support.findings import Diagnosis, Kind

from ..slips import Settings, Slip, agree, candidates
from ..steps.inner import ONE_ARRAY
from .measuring import Stepper
from .routes import DAMPED, LANDINGS, PLAIN, Case, Landing, PlannedStep, Start, plans
from .running import TOLERANCE, nodes, profile
from .step_slips import StepSwitch, step_matrix, swept

_Switch = Enum("_Switch", "EXTRA_STEPS LANDINGS STARTS ONE_ARRAY")


StepMatrix = Callable[[int, float], np.ndarray | None]  # (intervals, cfl) -> S, if it is known.

# Intervals, steps and cfl. The counts round both ways, and none was used to measure the step.
_RUNS = [(5, 6.3, 0.26), (4, 7.7, 0.22), (6, 9.4, 0.18)]
_LAND = "Shorten the last step, or make all the steps equal and a little shorter."


def _landing(words: str, *landings: Landing) -> Slip:
    return Slip(words, {_Switch.LANDINGS: list(landings)}, Kind.LOOP)


def _start(words: str, *starts: Start) -> Slip:
    return Slip(words, {_Switch.STARTS: list(starts)}, Kind.LOOP)


def _equal(steps: int, count: float) -> list[float]:
    return [count / steps] * steps


LOOP_SLIPS = [
    _landing(
        f"It takes only the whole steps that fit, and so ends before t_end. {_LAND}",
        lambda count: [1.0] * math.floor(count),
    ),
    _landing(
        f"Every step has the full r, so the last one goes past t_end. {_LAND} If you do "
        "shorten Δt, then r, and any matrix, must be computed from the new Δt.",
        lambda count: [1.0] * math.ceil(count),
    ),
    _landing(
        f"It takes the nearest whole number of full steps, and so misses t_end. {_LAND}",
        lambda count: [1.0] * round(count),
    ),
    _landing(
        "Its steps are longer than was asked, which can make a run "
        "unstable. Round their number up.",
        lambda count: _equal(math.floor(count), count),
        lambda count: _equal(round(count), count),
    ),
    _landing(
        "The last step has the wrong length: it is what a full step would overshoot by, and "
        "not the time that is left.",
        lambda count: [1.0] * math.floor(count) + [1 - count % 1],
    ),
    _landing(
        "The last step goes backwards in time: the time that is left has the wrong sign.",
        lambda count: [1.0] * math.floor(count) + [-(count % 1)],
    ),
    Slip(
        "It takes one step too few. Where does your range start and stop, and is the array "
        "that you return the newest?",
        {_Switch.EXTRA_STEPS: -1},
        Kind.LOOP,
    ),
    Slip(
        "It takes one step too many. Where does your loop stop?",
        {_Switch.EXTRA_STEPS: 1},
        Kind.LOOP,
    ),
    Slip("It takes two steps too few.", {_Switch.EXTRA_STEPS: -2}, Kind.LOOP),
    Slip("It takes two steps too many.", {_Switch.EXTRA_STEPS: 2}, Kind.LOOP),
    Slip(ONE_ARRAY, {_Switch.ONE_ARRAY: True}, Kind.IN_PLACE),
]
_NEEDS = "The start should be four implicit steps of Δt/2, in place of the first two steps."
DAMPING_SLIPS = [
    _start(f"It begins with 0 implicit half steps. {_NEEDS}", *PLAIN),
    _start(f"It begins with 2 implicit half steps. {_NEEDS}", Start(2, 1 / 2, 1)),
    _start(f"It begins with 6 implicit half steps. {_NEEDS}", Start(6, 1 / 2, 3)),
    _start(f"It begins with 8 implicit half steps. {_NEEDS}", Start(8, 1 / 2, 4)),
    _start(f"It begins with one whole implicit step. {_NEEDS}", Start(1, 1, 1)),
    _start(f"It begins with two whole implicit steps. {_NEEDS}", Start(2, 1, 2)),
    _start(f"It begins with four whole implicit steps. {_NEEDS}", Start(4, 1, 4)),
    _start(f"Its four implicit steps have the full r, not r/2. {_NEEDS}", Start(4, 1, 2)),
    _start(f"Its four implicit steps have r/4, not r/2. {_NEEDS}", Start(4, 1 / 4, 2)),
    _start(
        f"Its first two steps get one implicit half step each. {_NEEDS}", Start(2, 1 / 2, 2)
    ),
    _start(f"The four half steps replace no step, but are added. {_NEEDS}", Start(4, 1 / 2, 0)),
    _start(f"The four half steps replace only one step. {_NEEDS}", Start(4, 1 / 2, 1)),
    _start(f"The four half steps replace four whole steps. {_NEEDS}", Start(4, 1 / 2, 4)),
    _start(
        f"Its four half steps are Crank–Nicolson's. {_NEEDS}", Start(4, 1 / 2, 2, theta=0.5)
    ),
    _start(f"Its four half steps are explicit. {_NEEDS}", Start(4, 1 / 2, 2, theta=0)),
]
_UNASKED_DAMPING = _start(
    "It begins with implicit half steps, which are not asked for.", *DAMPED
)


def explain_loop(stepper: Stepper, own_step: StepMatrix) -> Diagnosis | None:
    """The slips with which our loop reproduces the whole solver; None if no two of them do."""
    solver = stepper.solver
    cases = [Case(J, count * stepper.dt(J, cfl), cfl) for J, count, cfl in _RUNS]

    def matching_plan(settings: Settings, case: Case) -> list[PlannedStep] | None:
        for steps in _plans(settings, case.t_end / stepper.dt(case.intervals, case.cfl)):
            ours = _imitate(settings, stepper, own_step, case, steps)
            theirs = map(
                solver.result, case.nearby()
            )  # So that rounding cannot pass for a slip.
            if ours is not None and any(agree(ours, run, TOLERANCE) for run in theirs):
                return steps
        return None

    is_damped = solver.scheme.starts is DAMPED
    slips = [*LOOP_SLIPS, *(DAMPING_SLIPS if is_damped else [_UNASKED_DAMPING])]
    for guess in candidates(slips, most=2):
        settings = {_Switch.STARTS: solver.scheme.starts} | guess.settings
        if all(matching_plan(settings, case) for case in cases):
            if guess.settings.keys().isdisjoint({_Switch.LANDINGS, _Switch.EXTRA_STEPS}):
                return Diagnosis(guess.findings)
            steps = matching_plan(settings, cases[0]) or []
            return Diagnosis(guess.findings, _account(stepper, cases[0], steps))
    return None


def _plans(settings: Settings, count: float) -> Iterator[list[PlannedStep]]:
    extra = settings.get(_Switch.EXTRA_STEPS, 0)
    for steps in plans(
        count, settings.get(_Switch.LANDINGS, LANDINGS), settings[_Switch.STARTS]
    ):
        # The last step may be the short one, so we repeat or drop those before it.
        *most, last = steps
        if extra < 0:
            yield [*most[:extra], last]
        else:
            yield [*most, *[most[-1]] * extra, last]


def _imitate(
    settings: Settings,
    stepper: Stepper,
    own_step: StepMatrix,
    case: Case,
    steps: list[PlannedStep],
) -> np.ndarray | None:
    """Where these steps take the initial state."""
    u = profile(nodes(case.intervals))
    for n, step in enumerate(steps):
        grid = case.intervals, round(step.length * case.cfl, 12)
        matrix: np.ndarray | None
        if step.theta is not None:
            matrix = step_matrix({StepSwitch.THETA: step.theta}, *grid)
        elif settings.get(_Switch.ONE_ARRAY):
            matrix = swept(stepper.first_step(*grid)) if n else stepper.first_step(*grid)
        else:
            matrix = own_step(*grid)
        if matrix is None:
            return None
        u = matrix @ u
    return u


def _account(stepper: Stepper, case: Case, steps: list[PlannedStep]) -> str:
    """One run of the student's, in numbers."""
    asked = case.t_end / stepper.dt(case.intervals, case.cfl)
    reached = sum(step.length for step in steps)
    words = (
        f"When t_end is {asked:.3g} times your Δt, its steps add up to {reached:.3g} times Δt"
    )
    if stepper.solver.scheme.starts is DAMPED:  # Half steps in pairs cannot be counted.
        return f"{words}."
    return f"{words}:\n{' + '.join(f'{step.length:.3g}' for step in steps)}"
