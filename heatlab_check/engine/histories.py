"""Examine a program that returns its whole history, u[k, j].

A history shows every step. So each part of the grid (the inner nodes, or an end) can be
examined alone: does row k + 1 follow from the student's *own* row k as it should?
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind, Problem
from heatlab._support.student_code import call

from .arithmetic import by_hand
from .examiner import Examiner
from .history_form import WrongShape, as_history, extra_rows, storage_fault
from .rounding import A_NODE_BY_ROUNDING, exact_in_binary, nodes_by_rounding
from .slips import Explanation, Factor, Observation, Settings, Slip, agree, explain
from .supervision import Supervised
from .tables import TableRow, after, side_by_side

_TOLERANCE = 1e-4  # Of the greatest change from the initial state.
_ROWS_READ = 12  # Enough to tell the slips apart, and few enough that most runs stay finite.
_LARGEST_READ = 1e4  # Of a change. Beyond it, one row would outweigh all the others.
_TELLING_CASES = 3  # A cause must hold in the first so many, which share no size.

Runs = list[tuple[Any, np.ndarray]]  # Cases, each with the student's history.


@dataclass(frozen=True)
class Part:
    """Some columns of the history, and how they change in one step.

    `change(settings, case, old, new, t)` is our model of new − old there. `old` and `new` hold
    a row for each step, and `t` is a column of the times at which those steps begin.
    `written(case, old, j, t)` is the right new value of node j, as arithmetic.
    `fit(observations)` may explain what no slip does.
    """

    columns: slice
    change: Callable[..., np.ndarray]
    slips: Sequence[Slip | Factor]
    written: Callable[[Any, np.ndarray, int, float], str]
    fit: Callable[[list[Observation]], Explanation | None] = lambda observations: None


@dataclass(frozen=True)
class History:
    """An exercise. Its cases are named tuples of arguments, with `dt` and `steps` among them.

    A case also has `start`, the initial state. `tiny_case` is the one shown. If the student
    lays out the nodes, then the body runs over `span`.
    """

    parts: Sequence[Part]
    cases: Sequence[Any]
    tiny_case: Any
    praise: str
    span: tuple[float, float] | None = None

    def right(self, case: Any) -> np.ndarray:
        u = np.tile(case.start.astype(float), (case.steps + 1, 1))
        for n in range(case.steps):
            old = u[n : n + 1]
            for part in self.parts:
                change = part.change(
                    {}, case, old, old, n * case.dt
                )  # Only a slip reads `new`.
                u[n + 1, part.columns] = (old[:, part.columns] + change)[0]
        return u

    def examine(self, answer: Supervised) -> str:
        _HistoryExaminer(answer, self).examine()
        return self.praise


class _HistoryExaminer(Examiner):
    def __init__(self, answer: Supervised, exercise: History) -> None:
        super().__init__(answer, exercise.cases)
        self.exercise = exercise

    def run(self, case: Any) -> np.ndarray:
        given = copy.deepcopy(case)
        u = as_history(call(self.answer, *given), case.steps, case.start.shape)
        if not np.array_equal(given.start, case.start):
            words = "The caller's initial array is changed. Work on a copy of `u`."
            raise Problem(findings=[Finding(Kind.STATE, words)])
        return u

    def is_right(self, case: Any, got: np.ndarray) -> bool:
        return agree(self.exercise.right(case) - case.start, got - case.start, _TOLERANCE)

    def called_with(self, case: Any) -> str:
        # A function among the arguments has its own formula as its docstring.
        arguments = [
            f"\n{name} = {value.__doc__}"
            if callable(value)
            else f"{name} = {np.round(value, 7).tolist()}"
            for name, value in case._asdict().items()
        ]
        return f"Called with {', '.join(arguments)}."

    def without_rounding(self, case: Any) -> list[Any]:
        return [case._replace(dt=exact_in_binary(case.dt))]

    def extra_steps(self, case: Any, outcome: np.ndarray | Problem) -> int:
        return extra_rows(outcome, case.steps)

    def explain_failure(self, case: Any, problem: Problem) -> Problem:
        """Rounding may add a node. If a run grows until it crashes, its start tells why."""
        if self.exercise.span and isinstance(problem, WrongShape):
            miscounts = [(n,) for n in nodes_by_rounding(*self.exercise.span, case.intervals)]
            exact_dx = case._replace(intervals=4)
            if (
                problem.shape[1:] in miscounts
                and self.answer.attempt(self.run, exact_dx) is not None
            ):
                return problem.adding(findings=[Finding(Kind.ROUNDING, A_NODE_BY_ROUNDING)])
        short = case._replace(steps=3)
        u = self.answer.attempt(self.run, short)
        if u is None or self.is_right(short, u):
            return problem
        early = self.why_wrong(short, u)
        return problem.adding(early.words, early.findings, early.evidence)

    def diagnoses(self, case: Any, got: np.ndarray) -> Iterator[Diagnosis]:
        """What holds in this history, and in the telling ones."""
        others = [
            c._replace(steps=min(c.steps, case.steps)) for c in self.cases[:_TELLING_CASES]
        ]
        runs = [(case, got), *((other, self.run(other)) for other in others)]
        if finding := storage_fault([u for _, u in runs]):
            yield Diagnosis([finding])
            return
        if all(np.array_equal(u[0], u[1]) for _, u in runs):
            yield _of_the_loop(
                "Rows 0 and 1 are equal, so every later row is a step behind. Is a state "
                "stored before its step is taken?"
            )
            runs = [(case, u[1:]) for case, u in runs]
        elif all(_last_row_is_unfilled(case, u) for case, u in runs):
            yield _of_the_loop(
                "The last row is never filled. How many times does your loop run?"
            )
            runs = [(case, u[:-1]) for case, u in runs]
        if not all(np.allclose(u[0], case.start, rtol=1e-6, atol=0) for case, u in runs):
            # Row 0 may be the first step's result. Putting the true start before it will tell.
            runs = [(case, np.vstack([case.start, u])) for case, u in runs]
            if not all(self._explain_parts(runs)):  # Then nothing else can be trusted.
                yield _of_the_loop("Row 0 is not the initial state.")
                return
            yield _of_the_loop(
                "Row 0 is not the initial state, but the state after one step: each row is "
                "stored one place too early, or changed after it was stored."
            )
        explanations = self._explain_parts(runs)
        findings = [each for found in explanations if found for each in found.findings]
        more = "Something else is wrong too, which we cannot name."
        yield Diagnosis(findings, more if findings and not all(explanations) else "")

    def _explain_parts(self, runs: Runs) -> list[Explanation | None]:
        """For each part, the slips that reproduce it. An end may share the inner nodes' r."""
        explanations: list[Explanation | None] = []
        shared: Settings = {}
        for part in self.exercise.parts:
            seen = [_observe(part, case, u) for case, u in runs]
            tries = [
                explain(part.change, seen, part.slips, given=given) for given in (shared, {})
            ]
            best = min(filter(None, tries), key=lambda found: len(found.slips), default=None)
            explanations.append(best := best or part.fit(seen))
            if best and len(explanations) == 1:
                shared = best.settings
        return explanations

    def table(self, case: Any, got: np.ndarray) -> str:
        """Three rows of five nodes, from where the history first goes wrong."""
        tiny = self.answer.attempt(self.run, self.exercise.tiny_case)
        if tiny is not None and not self.is_right(self.exercise.tiny_case, tiny):
            case, got = self.exercise.tiny_case, tiny
        right = self.exercise.right(case)
        room = _TOLERANCE * np.abs(right - case.start).max()
        row, node = np.argwhere(~(np.abs(got - right) <= room))[0]
        steps = range(case.steps + 1)[max(row - 2, min(row, 1)) :][:3]
        all_nodes = np.arange(len(case.start))
        shown = all_nodes[max(node - 3, 0) :][:5] if len(all_nodes) > 5 else all_nodes
        rows = [TableRow(after(k), got[k, shown], right[k, shown]) for k in steps]
        lines = [self.called_with(case), side_by_side(right[0, shown], rows, shown, room)]
        for part in self.exercise.parts:
            if row > 0 and node in all_nodes[part.columns]:
                arithmetic = part.written(case, right[row - 1], node, (row - 1) * case.dt)
                lines.append(by_hand(arithmetic, right[row, node], got[row, node]))
        return "\n".join(lines)


def _of_the_loop(words: str) -> Diagnosis:
    return Diagnosis([Finding(Kind.LOOP, words)])


def _last_row_is_unfilled(case: Any, u: np.ndarray) -> bool:
    inner = u[-1, 1:-1]
    as_it_was_made = np.array_equal(inner, case.start[1:-1]) or not inner.any()
    return bool(as_it_was_made and u[-2, 1:-1].any())


def _observe(part: Part, case: Any, u: np.ndarray) -> Observation:
    """The first steps of a history, as far as they stay moderate, but one at least."""
    moderate = np.abs(np.diff(u[: _ROWS_READ + 1], axis=0)).max(axis=1) < _LARGEST_READ
    steps = max(1, int(np.logical_and.accumulate(moderate).sum()))
    old, new, t = u[:steps], u[1 : steps + 1], case.dt * np.arange(steps)[:, None]
    return Observation((case, old, new, t), (new - old)[:, part.columns])
