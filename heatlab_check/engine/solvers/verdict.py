"""Judge a solver(f, intervals, t_end, cfl). If it is wrong, find out why, and show it."""

import tracemalloc
from collections.abc import Iterator

import numpy as np

from heatlab._support.findings import Diagnosis, Kind, Problem

from ..examiner import Examiner
from ..slips import agree
from ..supervision import Supervised
from .diagnosis import diagnoses
from .first_steps import failing_run, first_steps
from .observations import wrong_grid
from .routes import DAMPED, EXPLICIT, LANDINGS, Case, PlannedStep, Scheme, full_step, plans
from .running import TOLERANCE, Solver, nodes, profile

CASES = [
    Case(10, 0.02, 0.9),  # 4.4 steps, and then 6.7: a count that is rounded misses one of them.
    Case(10, 0.03, 0.9),
    Case(17, 0.031, 0.7),
    # In these, a sum of Δt, np.arange with a float step, or int() of a ratio is off by one.
    Case(6, 0.1, 0.75),
    Case(7, 0.07, 0.5),
    Case(10, 0.03, 0.6),
    Case(6, 0.15, 0.6),
    Case(93, 0.00022, 0.9),
    Case(49, 0.004, 0.45),  # Many short steps, in which a loose tolerance adds up.
]
_EXPLICIT_CASE = Case(12, 0.02, 1.1)  # Past the limit, where a solver must not play safe.
_IMPLICIT_CASE = Case(12, 0.1, 7.0)

_DENSE_GRIDS = 300, 600


def examine_solver(answer: Supervised, scheme: Scheme) -> str:
    """Praise a right solver; raise a `Problem` for a wrong one."""
    solver = Solver(answer, scheme)
    _SolverExaminer(answer, solver).examine()
    remarks = [f"It ran {scheme.name} on the right grid, up to t_end."]
    if scheme.starts is DAMPED and not answer.attempt(_lands_within_the_start, solver):
        remarks.append("It needs a t_end of two steps or more, which the task allows.")
    remarks.append(answer.attempt(_remark_on_memory, solver) or "")
    return " ".join(remarks).strip()


def _lands_within_the_start(solver: Solver) -> bool:
    """The task does not ask for so short a run, but the student may come to need one."""
    case, start = Case(10, 0.8 * full_step(10, 2), 2), profile(nodes(10))
    got = solver.run(case)
    for count in range(1, 6):  # Implicit steps, however many, that end at t_end.
        steps = [PlannedStep(case.steps / count, theta=1)] * count
        if agree(solver.scheme.final_state(start, case.cfl / 2, steps), got, TOLERANCE):
            return True
    return False


class _SolverExaminer(Examiner):
    tiny_change = "t_end changes in its twelfth digit"

    def __init__(self, answer: Supervised, solver: Solver) -> None:
        last = _EXPLICIT_CASE if solver.scheme is EXPLICIT else _IMPLICIT_CASE
        super().__init__(answer, [*CASES, last])
        self.solver = solver

    def run(self, case: Case) -> np.ndarray:
        return self.solver.run(case)

    def is_right(self, case: Case, got: np.ndarray) -> bool:
        return self.solver.is_right(case, got)

    def called_with(self, case: Case) -> str:
        return f"Called with {case}."

    def without_rounding(self, case: Case) -> list[Case]:
        return case.nearby()

    def extra_steps(self, case: Case, outcome: np.ndarray | Problem) -> int:
        start, scheme = profile(nodes(case.intervals)), self.solver.scheme
        for steps in plans(case.steps, LANDINGS, scheme.starts):
            for extra, taken in (1, [*steps, steps[-1]]), (-1, steps[:-1]):
                if agree(scheme.final_state(start, case.cfl / 2, taken), outcome, TOLERANCE):
                    return extra
        return 0

    def explain_failure(self, case: Case, problem: Problem) -> Problem:
        """A crash, or a result of the wrong size, may come from the grid."""
        self.answer.attempt(self.run, case)  # Once more, to see where it asks for f.
        asked_at = self.solver.asked_at
        # After a crash, f may simply not have been asked about every node yet.
        asked_all = asked_at and (max(asked_at) >= 1 or problem.has(Kind.RESULT))
        if asked_all and (grid := wrong_grid(self.solver, case.intervals)):
            return Problem(problem.words, [grid, *problem.findings], problem.evidence)
        return problem

    def diagnoses(self, case: Case, got: np.ndarray) -> Iterator[Diagnosis]:
        return diagnoses(self.solver, case, got)

    def table(self, case: Case, got: np.ndarray) -> str:
        tiny = self.answer.attempt(first_steps, self.solver)
        return tiny or f"{self.called_with(case)}\n{failing_run(self.solver, case, got)}"


def _remark_on_memory(solver: Solver) -> str:
    """A dense matrix shows as memory that grows like J². A figure's does not grow."""
    small, large = _DENSE_GRIDS
    growth = _peak_bytes(solver, large) - _peak_bytes(solver, small)
    bytes_per_entry = growth / (large**2 - small**2)
    if bytes_per_entry < 6:  # One matrix of floats takes 8.
        return ""
    return (
        f"But it holds a dense matrix, and would take about {bytes_per_entry / 10:.2g} GB at "
        "J = 10,000, where bands take 0.2 MB."
    )


def _peak_bytes(solver: Solver, intervals: int) -> int:
    was_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    tracemalloc.reset_peak()
    before, _ = tracemalloc.get_traced_memory()
    try:
        solver.run(Case(intervals, 2.5 * full_step(intervals, 0.9), 0.9))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        if not was_tracing:
            tracemalloc.stop()
    return peak - before
