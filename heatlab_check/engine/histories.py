"""Judge a program that returns its whole history, u[k, j].

A history shows every step. So each part of the grid (the inner nodes, or an end) can be
examined alone: does row k + 1 follow from the student's *own* row k as it should?
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem
from heatlab._support.student_code import as_array, call

from .checker import TRUNCATED
from .rounding import (
    A_NODE_BY_ROUNDING,
    DT_BARELY_CHANGES,
    exact_in_binary,
    nodes_by_rounding,
    steps_by_rounding,
)
from .slips import Explanation, Factor, Observation, Settings, Slip, agree, explain
from .supervision import Supervised
from .tables import TableRow, after, side_by_side

_TOLERANCE = 1e-4  # Of the greatest change from the initial state.
_ROWS_READ = 12  # Enough to tell the slips apart, and few enough that most runs stay finite.
_LARGEST_READ = 1e4  # Of a change. Beyond it, one row would outweigh all the others.


@dataclass(frozen=True)
class Part:
    """Some columns of the history, and how they change in one step.

    `change(settings, case, old, new, t)` is our model of new − old there. `old` and `new` hold
    a row for each step, and `t` is a column of the times at which those steps begin.
    """

    name: str
    columns: slice
    change: Callable[..., np.ndarray]
    slips: Sequence[Slip | Factor]


@dataclass(frozen=True)
class History:
    """An exercise. Its cases are named tuples with the fields `intervals`, `dt` and `steps`.

    The body runs over `span`, and starts at `initial` everywhere. `tiny_case` is the one shown.
    """

    span: tuple[float, float]
    initial: float
    parts: Sequence[Part]
    cases: Sequence[Any]
    tiny_case: Any
    praise: str

    def right(self, case: Any) -> np.ndarray:
        u = np.full((case.steps + 1, case.intervals + 1), self.initial)
        for n in range(case.steps):
            old, t = u[n : n + 1], np.array([[n * case.dt]])
            for part in self.parts:
                change = part.change({}, case, old, None, t)
                u[n + 1, part.columns] = (old[:, part.columns] + change)[0]
        return u

    def examine(self, answer: Supervised) -> str:
        for case in self.cases:
            called = f"Called with {_arguments(case)}."
            try:
                u = _run(answer, case)
            except Problem as problem:
                raise self._why_no_history(problem, answer, case).adding(
                    evidence=called
                ) from None
            if not self._is_right(case, u):
                raise self._why_wrong(answer, case, u)
        return self.praise

    def _why_no_history(self, problem: Problem, answer: Supervised, case: Any) -> Problem:
        """A crash or a wrong shape is blamed on rounding if it goes away without any.

        A wrong run may also grow until it crashes. Then its first steps tell why.
        """
        if problem.has(Kind.TIME_LIMIT):
            return problem
        if _try(answer, case._replace(dt=exact_in_binary(case.dt))) is not None:
            return rounding_problem(problem, case.steps)
        miscounts = [(n,) for n in nodes_by_rounding(*self.span, case.intervals)]
        is_miscount = isinstance(problem, WrongShape) and problem.shape[1:] in miscounts
        if is_miscount and _try(answer, case._replace(intervals=4)) is not None:  # An exact Δx.
            return problem.adding(findings=[Finding(Kind.ROUNDING, A_NODE_BY_ROUNDING)])
        short = case._replace(steps=3)
        u = _try(answer, short)
        if u is None or self._is_right(short, u):
            return problem
        early = self._why_wrong(answer, short, u)
        return problem.adding(early.words, early.findings, early.evidence)

    def _is_right(self, case: Any, u: np.ndarray) -> bool:
        return agree(self.right(case) - self.initial, u - self.initial, _TOLERANCE)

    def _why_wrong(self, answer: Supervised, case: Any, u: np.ndarray) -> Problem:
        findings = answer.attempt(self._search, answer, case, u) or []
        tiny = _try(answer, self.tiny_case)
        table = "" if tiny is None else self._table(self.tiny_case, tiny)
        return Problem("" if findings else CANNOT_NAME, findings, table or self._table(case, u))

    def _search(self, answer: Supervised, case: Any, u: np.ndarray) -> list[Finding]:
        exact = case._replace(dt=exact_in_binary(case.dt))
        if self._is_right(exact, _run(answer, exact)):
            return [_ROUNDING_SPOILS]
        others = [
            other._replace(steps=min(other.steps, case.steps)) for other in self.cases[:2]
        ]
        return self._findings({case: u} | {other: _run(answer, other) for other in others})

    def _findings(self, runs: dict[Any, np.ndarray]) -> list[Finding]:
        """What holds in all of these histories."""
        if finding := storage_fault(list(runs.values())):
            return [finding]
        findings = []
        if all(np.array_equal(u[0], u[1]) for u in runs.values()):
            words = "Rows 0 and 1 are equal, so every later row is a step behind. Is a state "
            findings.append(Finding(Kind.LOOP, f"{words}stored before its step is taken?"))
            runs = {case: u[1:] for case, u in runs.items()}
        elif all(self._last_row_is_unfilled(u) for u in runs.values()):
            words = "The last row is never filled. How many times does your loop run?"
            findings.append(Finding(Kind.LOOP, words))
            runs = {case: u[:-1] for case, u in runs.items()}
        if all(np.all(u[0] == self.initial) for u in runs.values()):
            return findings + self._found(self._explain_parts(runs))
        return findings + self._with_wrong_first_row(runs)

    def _last_row_is_unfilled(self, u: np.ndarray) -> bool:
        inner = u[-1, 1:-1]
        as_it_was_made = np.all(inner == self.initial) or not inner.any()
        return bool(as_it_was_made and u[-2, 1:-1].any())

    def _with_wrong_first_row(self, runs: dict[Any, np.ndarray]) -> list[Finding]:
        """Row 0 may be the first step's result. Putting the true start before it will tell."""
        mended = {case: np.insert(u, 0, self.initial, axis=0) for case, u in runs.items()}
        explanations = self._explain_parts(mended)
        if all(explanations):
            words = (
                "Row 0 is not the initial state, but the state after one step: each row is "
                "stored one place too early, or changed after it was stored."
            )
            return [Finding(Kind.LOOP, words), *self._found(explanations)]
        # With the clock in doubt, the other parts must wait.
        words = f"Row 0 is not the initial state, which is {self.initial:g} at every node."
        return [Finding(Kind.LOOP, words)]

    def _explain_parts(self, runs: dict[Any, np.ndarray]) -> list[Explanation | None]:
        """For each part, the slips that reproduce it. An end may share the inner nodes' r."""
        explanations = []
        shared: Settings = {}
        for part in self.parts:
            seen = [_observe(part, case, u) for case, u in runs.items()]
            tries = [
                explain(part.change, seen, part.slips, given=given) for given in (shared, {})
            ]
            best = min(filter(None, tries), key=lambda found: len(found.slips), default=None)
            explanations.append(best)
            shared = shared | (best.settings if best else {})
        return explanations

    def _found(self, explanations: list[Explanation | None]) -> list[Finding]:
        """Their findings, each once, since two ends may have the same."""
        findings = []
        for part, explanation in zip(self.parts, explanations):
            words = (
                f"{part.name} does not follow from the row before as it should, though we "
                "cannot name the cause. Work it out by hand, and print what your code makes "
                "of it."
            )
            findings += (
                explanation.findings if explanation else [Finding(Kind.MISSHAPEN, words)]
            )
        return list(dict.fromkeys(findings))

    def _table(self, case: Any, u: np.ndarray) -> str:
        """Three rows of five nodes, from where the history first goes wrong; or nothing."""
        right = self.right(case)
        room = _TOLERANCE * np.abs(right - self.initial).max()
        wrong = np.argwhere(~(np.abs(u - right) <= room))
        if not len(wrong):
            return ""
        row, node = wrong[0]
        steps = range(case.steps + 1)[max(row - 2, min(row, 1)) :][:3]
        shown = np.arange(case.intervals + 1)[max(node - 4, 0) :][:5]
        rows = [TableRow(after(k), u[k, shown], right[k, shown]) for k in steps]
        return f"With {_arguments(case)}:\n{side_by_side(right[0, shown], rows, shown, room)}"


CANNOT_NAME = (
    "We cannot name the cause, so here are your values beside the right ones. Work out the "
    "marked one by hand, and then print what your code makes of it."
)
_ROUNDING_SPOILS = Finding(
    Kind.ROUNDING,
    f"Rounding spoils this run: it comes right if {DT_BARELY_CHANGES}. Count the steps "
    "in whole numbers, and not by adding up dt, dividing by it, or np.arange.",
)


class WrongShape(Problem):
    """A history of the wrong size."""

    def __init__(self, shape: tuple, wanted: tuple) -> None:
        self.shape = shape
        words = f"The history has shape {shape}, but should have shape {wanted}."
        remark = _remark_on_shape(shape, wanted)
        super().__init__(findings=[Finding(Kind.RESULT, f"{words} {remark}".strip())])


def as_history(returned: Any, steps: int, shape: tuple) -> np.ndarray:
    """The history as floats, if it has a row of this shape for each time."""
    wanted = (steps + 1, *shape)
    if isinstance(returned, tuple) and len(returned) != steps + 1:
        words = f"The result is a tuple of {len(returned)} things. Return the history alone."
        raise Problem(findings=[Finding(Kind.RESULT, words)])
    u = as_array(returned, f"an array of shape {wanted}")
    if u.shape != wanted:
        raise WrongShape(u.shape, wanted)
    if np.asarray(returned).dtype.kind in "iu":
        raise Problem(findings=[TRUNCATED])
    return u


def rounding_problem(problem: Problem, steps: int) -> Problem:
    """For a crash or a wrong shape that has been seen to go away when dt is exact in binary."""
    if isinstance(problem, WrongShape) and problem.shape[0] in (steps, steps + 2):
        too_many = problem.shape[0] > steps + 1
        return problem.adding(findings=[steps_by_rounding(too_many, DT_BARELY_CHANGES)])
    return problem.adding(findings=[_ROUNDING_SPOILS])


def storage_fault(histories: list[np.ndarray]) -> Finding | None:
    """Whether the rows fail to differ from one another."""
    if all(np.all(u == u[0]) for u in histories):
        return Finding(
            Kind.STATE,
            "Every row of the history is the same. Either the state never changes, or the "
            "history holds one array many times over: store a copy of each state.",
        )
    if all(np.all(u[1:] == u[1]) for u in histories):
        return Finding(
            Kind.STATE,
            "The rows from 1 on are all the same. Either every step starts from the initial "
            "state, or the history holds one array many times over: store a copy of each "
            "state.",
        )
    return None


def _remark_on_shape(shape: tuple, wanted: tuple) -> str:
    rows, *state = wanted
    if list(shape) == state:
        return "That is one state, and not the whole history."
    if list(shape) == [*state, rows]:
        return "It is transposed: time is the first index."
    if len(shape) != len(wanted):
        return ""
    remarks = []
    if shape[0] != rows:
        remarks.append(f"{rows - 1} steps make {rows} rows, with the initial state.")
    if list(shape[1:]) != state and len(state) == 1:
        remarks.append("J intervals make J + 1 nodes, with the two ends.")
    return " ".join(remarks)


def _run(answer: Callable, case: Any) -> np.ndarray:
    return as_history(call(answer, *case), case.steps, (case.intervals + 1,))


def _try(answer: Supervised, case: Any) -> np.ndarray | None:
    return answer.attempt(_run, answer, case)


def _observe(part: Part, case: Any, u: np.ndarray) -> Observation:
    """The first steps of a history, as far as they stay moderate, but one at least."""
    moderate = np.abs(np.diff(u[: _ROWS_READ + 1], axis=0)).max(axis=1) < _LARGEST_READ
    steps = max(1, int(np.logical_and.accumulate(moderate).sum()))
    old, new, t = u[:steps], u[1 : steps + 1], case.dt * np.arange(steps)[:, None]
    return Observation((case, old, new, t), (new - old)[:, part.columns])


def _arguments(case: Any) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in case._asdict().items())
