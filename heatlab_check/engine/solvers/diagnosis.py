"""Why a solver is wrong: a fault of the whole, or else of its Δt, its step and its loop."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind

from ..slips import Explanation, agree
from .loop_slips import explain_loop
from .measuring import Stepper, find_pace
from .observations import idle_nodes, plain_fault, wrong_grid
from .routes import Case
from .running import TOLERANCE, Solver
from .step_slips import ends_reset_too_late, explain_step, read_equation, step_matrix

_STEP_IS_RIGHT = (
    "A full step in the middle of a run is right, if t_end is a whole number of steps.\n"
    "So look at the first and the last, at how many there are, at which array you return,\n"
    "and at whether r or a matrix is made before Δt is shortened."
)
_LOOP_IS_RIGHT = "The loop takes the right number of steps. So look at what each step does."


def diagnoses(solver: Solver, case: Case, got: np.ndarray) -> Iterator[Diagnosis]:
    solver.run(case)  # Once more, to see where it asks for f.
    if finding := wrong_grid(solver, case.intervals) or plain_fault(solver, case, got):
        yield Diagnosis([finding])
    elif findings := ends_reset_too_late(solver):
        yield Diagnosis(findings)
    elif (pace := find_pace(solver)) is None:
        yield Diagnosis(idle_nodes(solver))
    elif pace.findings:
        yield from _of_a_wrong_dt(pace.stepper, pace.findings)
    elif step := explain_step(pace.stepper):
        yield from _of_a_known_step(pace.stepper, step, case.cfl)
    else:
        yield from _of_an_unknown_step(pace.stepper)


def _of_a_wrong_dt(stepper: Stepper, findings: list[Finding]) -> Iterator[Diagnosis]:
    """It is named only if it explains whole runs. The step must wait until Δt is mended."""
    if loop := explain_loop(stepper, stepper.matrix):
        yield Diagnosis(findings)
        yield loop


def _of_a_known_step(stepper: Stepper, step: Explanation, cfl: float) -> Iterator[Diagnosis]:
    """The step is the right one, or has slips from our list."""
    loop = explain_loop(stepper, partial(step_matrix, step.settings)) or Diagnosis()
    if loop.findings or step.findings:
        yield loop
        yield _not_yet_said(Diagnosis(step.findings), loop)
        return
    # So far it has been measured only at a small cfl. Measure it at the one that failed.
    intervals = 4
    if long := stepper.step(intervals, cfl):
        if agree(
            step_matrix(step.settings, intervals, cfl) @ long.before, long.after, TOLERANCE
        ):
            yield Diagnosis(evidence=_STEP_IS_RIGHT)
        else:
            words = (
                f"A short step is almost right, and one at cfl = {cfl:g} is not. Is the system "
                "solved only roughly, by a fixed number of sweeps, say?"
            )
            yield Diagnosis([Finding(Kind.STEP, words)])


def _of_an_unknown_step(stepper: Stepper) -> Iterator[Diagnosis]:
    """The step is on no list, so we read its equation."""
    loop = explain_loop(stepper, stepper.matrix)
    loop_is_right = loop is not None and not loop.findings
    yield (loop := loop or Diagnosis())
    step = read_equation(stepper)
    if not step.findings:
        step = Diagnosis(idle_nodes(stepper.solver))
    yield _not_yet_said(step, loop)
    if loop_is_right and not step.findings:
        yield Diagnosis(evidence=_LOOP_IS_RIGHT)


def _not_yet_said(step: Diagnosis, loop: Diagnosis) -> Diagnosis:
    """Two names for one array show in the loop, and again in the step. Say it once."""
    if not any(finding.kind is Kind.IN_PLACE for finding in loop.findings):
        return step
    return Diagnosis([f for f in step.findings if f.kind is not Kind.IN_PLACE], step.evidence)
