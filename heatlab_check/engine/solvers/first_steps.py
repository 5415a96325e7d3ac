"""A solver's first steps on five nodes, beside those that the lab's own recipe gives."""

import numpy as np

from ..arithmetic import factor, theta_step_by_hand
from ..slips import agree
from ..tables import TableRow, side_by_side
from .routes import DAMPED, Case, PlannedStep, equal_steps, full_step, plans, short_last_step
from .running import TOLERANCE, Solver, nodes, profile

# r is ¼ and Δt is 1/64, so that a student can follow the run on paper.
_START, _J, _CFL, _R = np.array([0.0, 4, 16, 8, 0]), 4, 0.5, 0.25
_HEADING = f"With intervals = {_J} and cfl = {_CFL}, so r = ¼ and Δt = 1/64:"
_SECOND_STEP = "Here the result is right for the shortest run, but not for a longer one."
_PART_OF_A_STEP = "Here the result is right only if t_end is a whole number of steps."


def first_steps(solver: Solver) -> str:
    """Whole steps if those go wrong, or else runs that end half way; "" if all are right."""
    first = 2 if solver.scheme.starts is DAMPED else 1  # The start is best seen whole.
    whole = first + np.arange(3.0)
    for counts in whole, whole + 0.5:
        runs = {count: solver.run(_case(count), _START) for count in counts.tolist()}
        wrong = [count for count, yours in runs.items() if not _is_right(solver, count, yours)]
        if wrong:
            rows = [  # Named by their times, since a wrong program may take other steps.
                TableRow(f"t = {n:g}Δt", runs[n], _state(solver, _plan(solver, n)))
                for n in wrong
            ]
            advice = (
                _PART_OF_A_STEP if wrong[0] % 1 else _SECOND_STEP if wrong[0] > first else ""
            )
            worked = _last_step_by_hand(solver, wrong[0], rows[0])
            return "\n".join([advice, _HEADING, side_by_side(_START, rows), worked]).strip()
    return ""


def _case(count: float) -> Case:
    return Case(_J, count * full_step(_J, _CFL), _CFL)


def _is_right(solver: Solver, count: float, yours: np.ndarray) -> bool:
    return agree(
        solver.scheme.nearest_right_state(_START, _case(count), yours), yours, TOLERANCE
    )


def _plan(solver: Solver, count: float) -> list[PlannedStep]:
    """Full steps, and a short last one."""
    return next(plans(count, [short_last_step], solver.scheme.starts))


def _state(solver: Solver, steps: list[PlannedStep]) -> np.ndarray:
    return solver.scheme.final_state(_START, _R, steps).round(12)


def _last_step_by_hand(solver: Solver, count: float, row: TableRow) -> str:
    *earlier, last = _plan(solver, count)
    old, r, j = _state(solver, earlier), last.length * _R, row.parts_at() or 0
    theta = solver.scheme.theta if last.theta is None else last.theta
    values = ", ".join(f"{value + 0.0:.7g}" for value in old)
    lines = [
        f"The right run's last step there has r = {factor(r)}, and starts from {values}.",
        theta_step_by_hand(old, row.yours, j, r, theta),
    ]
    if count % 1 and solver.scheme.starts is not DAMPED:
        equal = [PlannedStep(length) for length in equal_steps(count)]
        value = _state(solver, equal)[j]
        lines.append(f"{len(equal)} equal steps, with their own r, are right too: {value:.7g}.")
    return "\n".join(lines)


def failing_run(solver: Solver, case: Case, got: np.ndarray) -> str:
    """The first few nodes of a run that failed, beside full steps and a short last one."""
    start, shown = profile(nodes(case.intervals)), slice(0, 6)
    right = solver.scheme.final_state(start, case.cfl / 2, _plan(solver, case.steps))
    table = side_by_side(start[shown], [TableRow("t_end", got[shown], right[shown])])
    return f"The start is f(x) = 30·x·(1 − x)·exp(−4x).\n{table}"
