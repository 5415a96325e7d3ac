"""Faults of a solver that show directly, with no need to take it apart.

Each function is given the case that failed, and returns a finding or None.
"""

import contextlib

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem

from ..functions import LEFT_OVER
from ..rounding import A_NODE_BY_ROUNDING, nodes_by_rounding
from ..slips import agree
from ..steps.comparison import skipped_nodes
from .routes import Case, full_step
from .running import Solver, nodes, profile

_EXACTLY = 1e-12
_NEARLY_RIGHT = 0.02  # An error that a loose tolerance could explain, beside the largest value.


def wrong_grid(solver: Solver, intervals: int) -> Finding | None:
    """What the positions given to f, in the run that has just failed, show of its grid."""
    asked_at, right = solver.asked_at, nodes(intervals).round(6)
    if not asked_at:
        return Finding(
            Kind.IGNORED, "`f` is never called, so it cannot give the initial state."
        )
    seen = np.unique(np.round(asked_at, 6))
    if _only_rounding_spoils_the_grid(solver, intervals, len(asked_at)):
        words = f"For J = {intervals}, `f` is given {len(asked_at)} nodes: {_listed(asked_at)}."
        return Finding(Kind.ROUNDING, f"{words} {A_NODE_BY_ROUNDING}")
    if np.isin(right[1:-1], seen).all() and seen[-1] <= 1:
        return None
    return Finding(
        Kind.GRID,
        f"For J = {intervals}, your grid is wrong: `f` is given {_listed(seen.tolist())}. "
        "J intervals make J + 1 nodes, from 0 to 1, 1/J apart.",
    )


def _only_rounding_spoils_the_grid(solver: Solver, intervals: int, count: int) -> bool:
    """Whether rounding gives this count of nodes, and the grid is right for an exact Δx."""
    miscounts = nodes_by_rounding(0, 1, intervals)
    if count not in miscounts and count + 2 not in miscounts:  # The ends may be left out.
        return False
    with contextlib.suppress(Problem):
        solver.run(Case(8, 0.01, 0.5))
        ends_left_out = 9 - len(solver.asked_at)
        on_the_nodes = np.isin(solver.asked_at, nodes(8)).all()
        return bool(on_the_nodes) and count + ends_left_out in miscounts
    return False


def _listed(positions: list[float]) -> str:
    shown = [f"{x:.4g}" for x in positions]
    return "x = " + ", ".join(shown if len(shown) < 6 else [*shown[:3], "…", *shown[-2:]])


def idle_nodes(solver: Solver) -> list[Finding]:
    """Inner nodes that keep their first value, or 0, on two grids and from any state."""
    said = set()
    for J in 5, 8:
        matrix, inside = solver.matrix(Case(J, 5 * full_step(J, 0.3), 0.3)), range(1, J)
        kept = np.eye(J + 1)
        idle = [
            (j,) for j in inside if not matrix[j].any() or agree(kept[j], matrix[j], _EXACTLY)
        ]
        said.add(skipped_nodes(idle, [(j,) for j in inside]) if idle else None)
    return list(filter(None, said)) if len(said) == 1 else []


def plain_fault(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    """The first of these faults that it has. Any of them makes its step unreadable."""
    for look in (
        _not_repeatable,
        _whole_numbers,
        _never_moves,
        _heat_from_nothing,
        _loose_tolerance,
        _steps_do_not_add_up,
        _ignores_cfl,
    ):
        if finding := look(solver, case, got):
            return finding
    return None


def _not_repeatable(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    again = solver.run(case)
    return None if np.allclose(again, got, rtol=1e-6, atol=0, equal_nan=True) else LEFT_OVER


def _whole_numbers(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    """Look at a large state, since a small one may be truncated to nothing at all."""
    large = solver.run(case, 1e4 * profile(nodes(case.intervals)))
    if not large.any():
        words = "The result is 0 at every node. Are the new values stored, and returned?"
        return Finding(Kind.RESULT, words)
    if np.all(large == np.round(large)) and np.abs(large).max() < 1e6:
        words = (
            "Every value is a whole number: an array of integers truncates what it is given."
        )
        return Finding(Kind.RESULT, words)
    return None


def _never_moves(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    longer = solver.run(case._replace(t_end=20 * case.t_end))
    if not agree(profile(nodes(case.intervals)), longer, _EXACTLY):
        return None
    return Finding(
        Kind.LOOP,
        "The result is the initial state, however long the run. Does your loop run at all, and "
        "is the new state stored, and returned? Or has r become 0, in an array of integers?",
    )


def _heat_from_nothing(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    from_zero = solver.run(case, np.zeros_like(got))
    if not np.isfinite(from_zero).all() or np.abs(from_zero).max() < _EXACTLY:
        return None
    place = "Its ends are not 0" if from_zero[[0, -1]].any() else "Its ends are 0, though"
    return Finding(
        Kind.STEP,
        f"A rod that starts at 0 everywhere should stay there, but yours reaches "
        f"{max(from_zero, key=abs):.4g}. {place}. Look for a value that does not come from "
        "`f`.",
    )


def _loose_tolerance(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    """A scheme's result from a sum is the sum of its results. An unfinished solve's is not."""
    right, start = solver.right_state(case, got), profile(nodes(case.intervals))
    error = np.abs(got - right).max()
    if not error < _NEARLY_RIGHT * np.abs(right).max():
        return None
    part = start * np.cos(np.arange(len(start)) ** 2)
    defect = np.abs(solver.run(case, part) + solver.run(case, start - part) - got).max()
    if defect < error / 20:  # Then something else makes most of the error.
        return None
    return Finding(
        Kind.STEP,
        f"It is nearly right, but wrong by {error:.1g}, and in an irregular way that no scheme "
        "gives. An iterative solver that stops at a loose tolerance does that, and so does "
        "rounding the values. Ask for 1e-12, or solve directly.",
    )


def _steps_do_not_add_up(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    J, cfl = 8, 0.25  # Then Δt is exact in binary, and so is any number of steps.
    first, *later = (solver.run(Case(J, k * full_step(J, cfl), cfl)) for k in (8, 16, 64))
    if not all(agree(first, run, _EXACTLY) for run in later):
        return None
    return Finding(
        Kind.IGNORED,
        "The result is the same whether t_end asks for 8, 16 or 64 steps. Count the turns of "
        "your loop for two values of t_end. If the count stays the same, look at what ends the "
        "loop: its clock, its range, or a `return`. If it grows, see whether each turn starts "
        "again from the initial state.",
    )


def _ignores_cfl(solver: Solver, case: Case, got: np.ndarray) -> Finding | None:
    others = (solver.run(case._replace(cfl=case.cfl / k)) for k in (2, 7))
    if not all(agree(got, run, _EXACTLY) for run in others):
        return None
    return Finding(Kind.IGNORED, "The result does not depend on `cfl`, which should set Δt.")
