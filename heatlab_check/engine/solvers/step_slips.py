"""What is wrong with a solver's step, once `measuring.py` has parted it from the loop."""

from collections.abc import Callable
from enum import Enum
from functools import partial

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from heatlab._support.findings import Diagnosis, Finding, Kind, Problem

from ..slips import Explanation, Observation, Settings, Slip, agree, explain
from ..steps import read_step
from ..steps.inner import UPDATED_IN_PLACE
from .measuring import GRIDS, Stepper
from .routes import DAMPED, LANDINGS, Case, full_step
from .running import TOLERANCE, Solver, nodes, profile

StepSwitch = Enum("StepSwitch", [
    "THETA", "SUBSTEPS", "R", "WRAPS", "KNOWN_ENDS", "IN_PLACE", "SOLVES_ENDS",
    "ENTRY_BY_ENTRY", "BANDED_SOLVE", "RESETS_ENDS",
])  # fmt: skip


# Values of r at which the step's equation is read. See GRIDS for why they are small.
_RATES = 0.03, 0.05, 0.07, 0.09, 0.11


def step_matrix(settings: Settings, intervals: int, cfl: float) -> np.ndarray:
    """Our model, (I − θr·δ²) new = (I + (1 − θ)r·δ²) u, as the matrix from u to new."""
    dt, dx, theta = full_step(intervals, cfl), 1 / intervals, settings[StepSwitch.THETA]
    substeps = settings.get(StepSwitch.SUBSTEPS, 1)
    r = settings.get(StepSwitch.R, lambda dt, dx: dt / dx**2)(dt / substeps, dx)
    one = np.eye(intervals + 1)
    everywhere = np.eye(len(one), k=-1) - 2 * one + np.eye(len(one), k=1)
    if settings.get(StepSwitch.WRAPS):
        everywhere[0, -1] = everywhere[-1, 0] = 1
    inside = np.pad(everywhere[1:-1], [(1, 1), (0, 0)])  # The ends' rows are zero.

    known = one + (1 - theta) * r * (
        everywhere if settings.get(StepSwitch.KNOWN_ENDS) else inside
    )
    if settings.get(StepSwitch.IN_PLACE):
        known = swept(known)
    matrix = one - theta * r * (everywhere if settings.get(StepSwitch.SOLVES_ENDS) else inside)
    if settings.get(StepSwitch.ENTRY_BY_ENTRY):
        new = np.linalg.inv(matrix) * known
    elif solve := settings.get(StepSwitch.BANDED_SOLVE):
        inner = matrix[1:-1, 1:-1]
        bands = np.array([np.full(len(inner), inner[0, 1]), np.diag(inner)])
        new = np.pad(solve(bands, known[1:-1]), [(1, 1), (0, 0)])
    else:
        new = np.linalg.solve(matrix, known)
    if settings.get(StepSwitch.RESETS_ENDS):
        new[[0, -1]] = 0
    return np.linalg.matrix_power(new, substeps)


def swept(matrix: np.ndarray) -> np.ndarray:
    """What a step becomes if it runs from left to right in one array, reading new values."""
    return np.linalg.solve(np.eye(len(matrix)) - np.tril(matrix, -1), np.triu(matrix))


def _wrong_r(formula: str, r: Callable[[float, float], float], remark: str = "") -> Slip:
    words = f"Your step uses r = {formula}, where it should use Δt/Δx². {remark}".strip()
    return Slip(words, {StepSwitch.R: r}, Kind.STEP)


def _with_factor(bands: np.ndarray, known: np.ndarray, lower: bool = False) -> np.ndarray:
    return cho_solve_banded((cholesky_banded(bands), lower), known)


def _factor_as_matrix(bands: np.ndarray, known: np.ndarray) -> np.ndarray:
    above, diagonal = cholesky_banded(bands)
    matrix = np.diag(diagonal) + np.diag(above[1:], 1) + np.diag(above[1:], -1)
    return np.linalg.solve(matrix, known)


_ENDS_RESET = (
    "The system is solved on all J + 1 nodes, and the ends are set to 0 afterwards. That is "
    "too late: their neighbours have already felt ends that moved. Solve for the J − 1 inner "
    "nodes, or give each end a row that says only `new = 0`."
)
_ENDS_MOVE = (
    "The two ends are treated like inner nodes, so they move away from 0. Only the J − 1 inner "
    "nodes are unknowns."
)
_ALL_NODES: Settings = {StepSwitch.SOLVES_ENDS: True, StepSwitch.KNOWN_ENDS: True}
STEP_SLIPS = [
    _wrong_r("Δt/Δx", lambda dt, dx: dt / dx, "Δx is not squared."),
    _wrong_r("Δx/Δt²", lambda dt, dx: dx / dt**2),
    _wrong_r("Δx²/Δt", lambda dt, dx: dx**2 / dt),
    _wrong_r("Δt·Δx²", lambda dt, dx: dt * dx**2),
    _wrong_r("Δt", lambda dt, dx: dt, "(`dt / dx * dx` is just dt.)"),
    _wrong_r("Δt/(2Δx)", lambda dt, dx: dt / (2 * dx)),
    _wrong_r("2Δt/Δx", lambda dt, dx: 2 * dt / dx, "(`dx * 2` is not `dx ** 2`.)"),
    _wrong_r("(Δt/Δx)²", lambda dt, dx: (dt / dx) ** 2),
    _wrong_r("Δt·(J + 1)²", lambda dt, dx: dt * (1 / dx + 1) ** 2, "Δx is 1/J, not 1/(J + 1)."),
    _wrong_r("Δt·(J − 1)²", lambda dt, dx: dt * (1 / dx - 1) ** 2, "Δx is 1/J, not 1/(J − 1)."),
    Slip("Each step is one of the explicit scheme.", {StepSwitch.THETA: 0}, Kind.STEP),
    Slip("Each step is one of implicit Euler.", {StepSwitch.THETA: 1}, Kind.STEP),
    Slip("Each step is one of Crank–Nicolson.", {StepSwitch.THETA: 0.5}, Kind.STEP),
    Slip(UPDATED_IN_PLACE.words, {StepSwitch.IN_PLACE: True}, Kind.IN_PLACE),
    Slip(
        "Two matrices are multiplied entry by entry, by `*`. The matrix product is `@`.",
        {StepSwitch.ENTRY_BY_ENTRY: True},
        Kind.STEP,
    ),
    Slip(_ENDS_RESET, {StepSwitch.SOLVES_ENDS: True, StepSwitch.RESETS_ENDS: True}, Kind.ENDS),
    Slip(_ENDS_RESET, _ALL_NODES | {StepSwitch.RESETS_ENDS: True}, Kind.ENDS),
    Slip(_ENDS_MOVE, _ALL_NODES, Kind.ENDS),
    Slip(_ENDS_MOVE, {StepSwitch.SOLVES_ENDS: True}, Kind.ENDS),
    Slip(
        "The ends are updated too, each from the other, as np.roll and u[-1] do: the rod is a "
        "ring. They should stay at 0.",
        _ALL_NODES | {StepSwitch.WRAPS: True},
        Kind.ENDS,
    ),
    Slip(
        "The solve is given the matrix's own bands, as if they were its Cholesky factor. "
        "`cho_solve_banded` needs what `cholesky_banded` returns.",
        {StepSwitch.BANDED_SOLVE: lambda bands, known: cho_solve_banded((bands, False), known)},
        Kind.STEP,
    ),
    Slip(
        "The factor is made in the upper form, but read in the lower. `cholesky_banded` and "
        "`cho_solve_banded` must agree on `lower`: pass `(factor, False)`.",
        {StepSwitch.BANDED_SOLVE: partial(_with_factor, lower=True)},
        Kind.STEP,
    ),
    Slip(
        "The Cholesky factor is used as if it were the matrix. A factor goes to "
        "`cho_solve_banded`; `solveh_banded` wants the matrix's own bands.",
        {StepSwitch.BANDED_SOLVE: _factor_as_matrix},
        Kind.STEP,
    ),
]
_ENDLESS_DAMPING = Slip(
    "The damping goes on after the start: later steps too are each two implicit half steps. "
    "Only the first two should be, and the rest should be Crank–Nicolson's. Does your loop "
    "ever change over?",
    {StepSwitch.THETA: 1, StepSwitch.SUBSTEPS: 2},
    Kind.STEP,
)


def explain_step(stepper: Stepper) -> Explanation | None:
    """The slips, from the list above, with which our model takes the student's step."""

    def model(settings: Settings, intervals: int, cfl: float, before: np.ndarray) -> np.ndarray:
        return step_matrix(settings, intervals, cfl) @ before - before

    seen = []
    for grid in GRIDS:
        before, after = stepper.step(*grid) or (None, None)
        assert before is not None and after is not None  # `find_pace` has seen to that.
        seen.append(Observation((*grid, before), after - before))
    scheme = stepper.solver.scheme
    slips = [*STEP_SLIPS, _ENDLESS_DAMPING] if scheme.starts is DAMPED else STEP_SLIPS
    return explain(model, seen, slips, given={StepSwitch.THETA: scheme.theta})


def ends_reset_too_late(solver: Solver) -> list[Finding]:
    """If the ends move, and are set to 0 only after the loop, no run shows a whole state.

    The step cannot be measured then, so here we compare whole runs.
    """
    cases = [
        Case(J, steps * full_step(J, cfl), cfl) for (J, cfl), steps in zip(GRIDS, (6.3, 9.7))
    ]

    def reproduces(settings: Settings, case: Case) -> bool:
        got = solver.run(case)
        for landing in LANDINGS:
            u = profile(nodes(case.intervals))
            for length in landing(case.steps):
                u = step_matrix(settings, case.intervals, length * case.cfl) @ u
            if agree(np.pad(u[1:-1], 1), got, TOLERANCE):
                return True
        return False

    kinds_of_ends = [_ALL_NODES, _ALL_NODES | {StepSwitch.WRAPS: True}]
    if solver.scheme.theta > 0:
        kinds_of_ends.append({StepSwitch.SOLVES_ENDS: True})
    for ends in kinds_of_ends:
        if all(
            reproduces({StepSwitch.THETA: solver.scheme.theta, **ends}, case) for case in cases
        ):
            words = (
                "The ends are updated like inner nodes, and set to 0 only after the last step. "
                "They must be 0 at every step, since their neighbours feel them."
            )
            return [Finding(Kind.ENDS, words)]
    return []


def read_equation(stepper: Stepper) -> Diagnosis:
    """For a step that is not on the list: fit its equation, as for a lesson's exercise."""

    def with_zero_ends(matrix: np.ndarray, u: np.ndarray) -> np.ndarray:
        return matrix[:, 1:-1] @ u[1:-1]

    def theirs(u: np.ndarray, r: float) -> np.ndarray:
        step = stepper.step(len(u) - 1, 2 * r)
        if step is None:
            raise Problem("The step cannot be measured on this grid.")
        return with_zero_ends(step.matrix, u)

    def ours(u: np.ndarray, r: float) -> np.ndarray:
        settings: Settings = {StepSwitch.THETA: stepper.solver.scheme.theta}
        return with_zero_ends(step_matrix(settings, len(u) - 1, 2 * r), u)

    found = read_step(theirs, ours, rates=_RATES)
    if any(finding.kind is Kind.MISSHAPEN for finding in found.findings):
        return Diagnosis()  # A misused solver spoils every weight, and a list would mislead.
    if theirs(np.ones(11), _RATES[0])[[0, -1]].any():
        # The rows near the ends were read as if the ends were 0, so they mean nothing.
        inner = [finding for finding in found.findings if finding.kind is not Kind.ENDS]
        return Diagnosis([*inner, Finding(Kind.ENDS, "An end does not stay at 0.")])
    return found
