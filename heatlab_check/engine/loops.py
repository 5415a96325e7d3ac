"""Judge a march(u, steps, dt, step, rule), by handing it a step and a rule that take notes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind, Problem
from heatlab._support.student_code import call

from .examiner import Examiner
from .history_form import as_history, extra_rows, storage_fault
from .rounding import exact_in_binary
from .slips import agree
from .supervision import Supervised
from .tables import TableRow, after, side_by_side

# Steps and Δt. In the later ones, a sum of Δt, np.arange or int() of a ratio is off by one.
CASES = [(6, 0.25), (10, 0.1), (3, 0.1), (12, 0.1), (3, 0.7)]
_OUR_PARTS = (
    "Our step returns u/2 + np.roll(u, 1)/4 + 1, and our rule sets new[0] = old[1] + t."
)


class _RuleCall(NamedTuple):
    new: np.ndarray
    old: np.ndarray
    t: float


def _step(u: np.ndarray) -> np.ndarray:
    return u / 2 + np.roll(u, 1) / 4 + 1


class _WatchedRun:
    """One call of the student's loop, with all that it passed to the step and to the rule."""

    def __init__(self, start: np.ndarray, steps: int, dt: float) -> None:
        self.start, self.steps, self.dt = start, steps, dt
        self.given = start.copy()
        self.stepped: list[np.ndarray] = []
        self.ruled: list[_RuleCall] = []

    def step(self, u: np.ndarray) -> np.ndarray:
        if u is None or np.isnan(u).any():  # An array turns a stored None into NaN.
            raise TypeError("a rule changes `new` in place and returns None: do not store that")
        self.stepped.append(np.array(u, float))
        return _step(self.stepped[-1])

    def rule(self, new: np.ndarray, old: np.ndarray, t: float) -> None:
        self.ruled.append(_RuleCall(np.array(new, float), np.array(old, float), float(t)))
        new[0] = old[1] + t

    def right(self) -> np.ndarray:
        states = [self.start.astype(float)]
        for n in range(self.steps):
            new = _step(states[-1])
            new[0] = states[-1][1] + n * self.dt
            states.append(new)
        return np.array(states)

    def faults_in_the_calls(self) -> Iterator[str]:
        """What the notes show. Each sentence states only what was seen."""
        for name, calls in ("step", self.stepped), ("rule", self.ruled):
            if len(calls) != self.steps:
                yield f"`{name}` is called {len(calls)} times for {self.steps} steps."
        if len(self.stepped) > 1 and all(agree(self.start, u) for u in self.stepped):
            yield "Every step starts from the initial state."
        else:
            yield from self._faults_in_the_rules_states()
        times = [round(noted.t, 9) for noted in self.ruled]
        if times != [round(n * self.dt, 9) for n in range(len(times))]:
            yield (
                f"With dt = {self.dt}, the rule is given t = "
                f"{', '.join(map(str, times[:4]))}, …, "
                "which is not the start of each step."
            )
        if not np.array_equal(self.given, self.start):
            yield "The caller's initial array is changed."

    def _faults_in_the_rules_states(self) -> Iterator[str]:
        pairs = list(zip(self.stepped, self.ruled))
        if all(agree(_step(u), noted.new) and agree(u, noted.old) for u, noted in pairs):
            return
        if all(agree(_step(u), noted.old) and agree(u, noted.new) for u, noted in pairs):
            yield "The rule's first two arguments are swapped: it takes `new`, and then `old`."
        elif all(agree(noted.new, noted.old) for _, noted in pairs):
            yield "The rule's `new` and `old` are the same: `old` is the state before the step."
        elif all(agree(np.trunc(_step(u)), noted.new) for u, noted in pairs[:1]):
            yield "The new state is put in an array of integers, which truncates it."
        else:
            yield "The rule's `new` and `old` are not the states after and before the step."

    def faults_in_the_rows(self, u: np.ndarray) -> Iterator[str]:
        unruled = [_step(state) for state in self.stepped]
        if fault := storage_fault([u]):
            if not all(agree(self.start, state) for state in self.stepped):
                yield fault.words
        elif not agree(self.start, u[0]):
            yield "The first row is not the initial state."
        elif self.ruled and len(unruled) == self.steps and agree(np.array(unruled), u[1:]):
            yield "The rows hold the states as the step left them, without the rule's change."
        elif len(self.stepped) >= self.steps and agree(self.start, u[1]):
            yield "Rows 0 and 1 are equal. Is a state stored before its step is taken?"


def examine_loop(answer: Supervised, start: np.ndarray) -> str:
    """Praise a right loop; raise a `Problem` for a wrong one."""
    _LoopExaminer(answer, [_WatchedRun(start, steps, dt) for steps, dt in CASES]).examine()
    return "It stepped, applied the rule at the right times, and kept every state."


class _LoopExaminer(Examiner):
    def run(self, case: _WatchedRun) -> np.ndarray:
        returned = call(self.answer, case.given, case.steps, case.dt, case.step, case.rule)
        return as_history(returned, case.steps, case.start.shape)

    def is_right(self, case: _WatchedRun, got: np.ndarray) -> bool:
        return agree(case.right(), got) and np.array_equal(case.given, case.start)

    def called_with(self, case: _WatchedRun) -> str:
        return f"Called with steps = {case.steps}, dt = {case.dt}."

    def without_rounding(self, case: _WatchedRun) -> list[_WatchedRun]:
        return [_WatchedRun(case.start, case.steps, exact_in_binary(case.dt))]

    def extra_steps(self, case: _WatchedRun, outcome: np.ndarray | Problem) -> int:
        return extra_rows(outcome, case.steps)

    def explain_failure(self, case: _WatchedRun, problem: Problem) -> Problem:
        if not problem.has(Kind.RESULT) or not case.stepped:
            return problem
        return problem.adding(
            findings=[Finding(Kind.LOOP, w) for w in case.faults_in_the_calls()]
        )

    def diagnoses(self, case: _WatchedRun, got: np.ndarray) -> Iterator[Diagnosis]:
        for words in *case.faults_in_the_calls(), *case.faults_in_the_rows(got):
            yield Diagnosis([Finding(Kind.LOOP, words)])

    def table(self, case: _WatchedRun, got: np.ndarray) -> str:
        """The first three steps and the last. A plate shows the first five of its values."""
        yours, right = (states.reshape(len(got), -1)[:, :5] for states in (got, case.right()))
        rows = [TableRow(after(k), yours[k], right[k]) for k in sorted({1, 2, 3, case.steps})]
        return f"{self.called_with(case)}\n{_OUR_PARTS}\n{side_by_side(right[0], rows)}"
