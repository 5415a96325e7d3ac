"""Judge a solver(f, intervals, t_end, cfl). If it is wrong, find out why, and show it."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind, Problem

from ..slips import agree
from ..supervision import Supervised
from ..tables import TableRow, after, side_by_side
from .loop_slips import explain_loop
from .measuring import Stepper, find_pace
from .observations import idle_node, plain_fault, wrong_grid
from .routes import (
    DAMPED,
    EXPLICIT,
    Case,
    PlannedStep,
    Scheme,
    full_step,
    plans,
    short_last_step,
)
from .running import TOLERANCE, Solver, nodes, profile
from .step_slips import ends_reset_too_late, explain_step, read_equation, step_matrix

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

# The table's run: r is ¼ and Δt is 1/64, so that a student can follow it on paper.
_TABLE_START, _TABLE_CFL = np.array([0.0, 4, 16, 8, 0]), 0.5
_DENSE_GRIDS = 300, 600

_STEP_IS_RIGHT = (
    "A full step in the middle of a run is right. So look at the first and the last,\n"
    "at how many there are, and at which array you return."
)
_LOOP_IS_RIGHT = (
    "The loop goes round the right number of times. So look at what each turn does."
)
_SECOND_STEP = (
    "The first step is right, and a later one is not. So look at what one step leaves for the "
    "next: is an array or a matrix changed, and then used again?"
)


def examine_solver(answer: Supervised, scheme: Scheme) -> str:
    """Praise a right solver; raise a `Problem` for a wrong one."""
    solver = Solver(answer, scheme)
    for case in [*CASES, _EXPLICIT_CASE if scheme is EXPLICIT else _IMPLICIT_CASE]:
        try:
            got = solver.run(case)
        except Problem as problem:
            raise _with_grid(problem, solver, case) from None
        if not solver.is_right(case, got):
            raise _why_wrong(answer, solver, case, got)
    remarks = [f"It ran {scheme.name} on the right grid, up to t_end."]
    if scheme.starts is DAMPED and not answer.attempt(_lands_within_the_start, solver):
        remarks.append("But it needs a t_end of two steps or more: a shorter run goes wrong.")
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


def _with_grid(problem: Problem, solver: Solver, case: Case) -> Problem:
    """A crash, or a result of the wrong size, may come from the grid."""
    # After a crash, f may simply not have been asked about every node yet.
    asked_all = solver.asked_at and (max(solver.asked_at) >= 1 or problem.has(Kind.RESULT))
    if asked_all and not problem.has(Kind.TIME_LIMIT):
        grid = wrong_grid(solver, case.intervals)
        findings = [grid, *problem.findings] if grid else problem.findings
        problem = Problem(problem.words, findings, problem.evidence)
    return problem.adding(evidence=f"Called with {case}.")


def _why_wrong(answer: Supervised, solver: Solver, case: Case, got: np.ndarray) -> Problem:
    called = f"Called with {case}."
    if grid := wrong_grid(solver, case.intervals):
        return Problem(findings=[grid], evidence=called)
    found: list[Diagnosis] = []
    answer.attempt(found.extend, _diagnoses(solver, case, got))  # If cut short, we keep a part.
    if not any(diagnosis.findings for diagnosis in found):
        found.append(Diagnosis(answer.attempt(idle_node, solver) or []))
    findings = _without_repeats([f for diagnosis in found for f in diagnosis.findings])
    words, table = answer.attempt(_first_steps, solver) or ("", "")
    if not table:
        table = f"{called}\n{_failing_run(solver, case, got)}"
    if not findings:
        words = (
            f"It is not {solver.scheme.name.rstrip(',')}, and we cannot name the cause. {words}"
        )
    evidence = [diagnosis.evidence for diagnosis in found if diagnosis.evidence]
    return Problem("" if findings else words, findings, "\n\n".join([*evidence, table]))


def _diagnoses(solver: Solver, case: Case, got: np.ndarray) -> Iterator[Diagnosis]:
    """What can be said of the solver: of the whole, or else of its loop and its step."""
    if finding := plain_fault(solver, case, got):
        yield Diagnosis([finding])
        return
    if findings := ends_reset_too_late(solver):
        yield Diagnosis(findings)
        return
    pace = find_pace(solver)
    if pace is None:
        return
    stepper, pace_slips = pace
    if pace_slips:
        # A wrong Δt is named only once it explains whole runs. What r the step should then
        # have is unclear, so the step waits until Δt is mended.
        if loop := explain_loop(stepper, partial(_measured, stepper)):
            yield Diagnosis([Finding(slip.kind, slip.words) for slip in pace_slips])
            yield loop
        return
    step = explain_step(stepper)
    own_step = partial(step_matrix, step.settings) if step else partial(_measured, stepper)
    loop = explain_loop(stepper, own_step)
    if loop:
        yield loop
    if step and not step.slips and not (loop and loop.findings):
        yield _of_a_step_that_is_right_when_short(stepper, case.cfl)
    of_step = Diagnosis(step.findings) if step else read_equation(stepper)
    yield of_step
    if loop and not loop.findings and not of_step.findings and not step:
        yield Diagnosis(evidence=_LOOP_IS_RIGHT)


def _of_a_step_that_is_right_when_short(stepper: Stepper, cfl: float) -> Diagnosis:
    """So far it has been measured only at a small cfl. Measure it at the one that failed."""
    intervals, settings = 4, {"theta": stepper.solver.scheme.theta}
    step = stepper.step(intervals, cfl)
    if step is None:
        return Diagnosis()
    if agree(step_matrix(settings, intervals, cfl) @ step.before, step.after, TOLERANCE):
        return Diagnosis(evidence=_STEP_IS_RIGHT)
    words = (
        f"A short step is all but right, and one at cfl = {cfl:g} is not. Is the system solved "
        "only roughly, by a fixed number of sweeps, say?"
    )
    return Diagnosis([Finding(Kind.STEP, words)])


def _measured(stepper: Stepper, intervals: int, cfl: float) -> np.ndarray | None:
    step = stepper.step(intervals, cfl)
    return step.matrix if step else None


def _without_repeats(findings: list[Finding]) -> list[Finding]:
    """Two names for one array show in the loop, and again in the step. Say it once."""
    in_place = [finding for finding in findings if finding.kind is Kind.IN_PLACE]
    return [finding for finding in findings if finding not in in_place[1:]]


def _first_steps(solver: Solver) -> tuple[str, str]:
    """A sentence, and a table of the first steps on five nodes, unless those are right."""
    J = len(_TABLE_START) - 1
    first = 2 if solver.scheme.starts is DAMPED else 1  # The start is best seen whole.
    advice = {
        0.0: "Below are its first steps on a tiny grid. Work out the marked value by hand, and "
        "then print what your code makes of it.",
        0.5: "It is right on a tiny grid when t_end is a whole number of steps, but not "
        "otherwise, as below. Print the Δt, the r and any matrix of your last step.",
    }
    for fraction, words in advice.items():
        rows = []
        for steps in first + fraction + np.arange(3):
            case = Case(J, float(steps) * full_step(J, _TABLE_CFL), _TABLE_CFL)
            yours = solver.run(case, _TABLE_START)
            right = solver.scheme.nearest_right_state(_TABLE_START, case, yours)
            if not fraction and not agree(right, yours, TOLERANCE):
                # Of the right routes, show the one that they would work out by hand.
                plain = next(plans(case.steps, [short_last_step], solver.scheme.starts))
                right = solver.scheme.final_state(_TABLE_START, _TABLE_CFL / 2, plain)
            rows.append(TableRow(after(steps), yours, right))
        if any(row.parts_at() is not None for row in rows):
            if not fraction and rows[0].parts_at() is None:
                words += f" {_SECOND_STEP}"
            heading = f"With intervals = {J} and cfl = {_TABLE_CFL}, so r = 1/4 and Δt = 1/64:"
            return words, f"{heading}\n{side_by_side(_TABLE_START, rows)}"
    return "Its first steps on a tiny grid are right. Here is a run that is not.", ""


def _failing_run(solver: Solver, case: Case, got: np.ndarray) -> str:
    """The first few nodes of the run that failed."""
    shown = slice(0, 6)
    start, right = profile(nodes(case.intervals)), solver.right_state(case, got)
    return side_by_side(start[shown], [TableRow("t_end", got[shown], right[shown])])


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
