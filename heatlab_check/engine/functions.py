"""Examine a function against our own: a step, or a formula."""

import copy
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind, Problem
from heatlab._support.student_code import as_numbers, call

from .examiner import Examiner
from .rounding import exact_in_binary
from .supervision import Supervised

_ENTRIES_LISTED = 20
_ALIAS = Finding(
    Kind.STATE,
    "Your function changes the array that it was given, so the caller loses its values. "
    "`new = u` makes a second name for the same array, not a copy; a slice shares it too.",
)
_INTEGERS = Finding(
    Kind.RESULT,
    "It fails on an array of integers. A copy of such an array holds only integers too, and "
    "truncates what is stored in it. Look at where you make your new array.",
)
TRUNCATED = Finding(Kind.RESULT, "Your result is an array of integers, which truncates.")
LEFT_OVER = Finding(
    Kind.STATE,
    "State is left over between calls: the same call gave two results, or overwrote an earlier "
    "one. Look for a global or a default that you change, or an np.empty that is not filled.",
)


@dataclass(frozen=True)
class Reference:
    """Our own function, `right`, and `cases`: tuples of its arguments, the smallest first.

    If one fails, `diagnose(answer, right)` is asked why, and `by_hand(got, place, *case)`
    writes out the first value that differs.
    """

    right: Callable
    cases: list[tuple]
    diagnose: Callable[[Callable, Callable], Diagnosis]
    by_hand: Callable[..., str] | None = None
    tolerance: float = 5e-5  # Single precision passes; a coefficient 0.1 % wrong does not.

    @property
    def arguments(self) -> list[str]:
        return list(inspect.signature(self.right).parameters)

    def examine(self, answer: Supervised) -> str:
        _FunctionExaminer(answer, self).examine()
        return "It gave the right result on every case, each tried twice."


class _FunctionExaminer(Examiner):
    def __init__(self, answer: Supervised, ours: Reference) -> None:
        super().__init__(answer, [dict(zip(ours.arguments, case)) for case in ours.cases])
        self.ours = ours
        self.changed_input = False
        self.results: list[
            tuple[dict, Any, np.ndarray]
        ] = []  # The case, what came back, a copy.

    def examine(self) -> None:
        """The values first; then the faults that the values of a single call need not show."""
        problem = Problem()
        try:
            super().examine()
        except Problem as found:
            if not self.results or found.has(Kind.TIME_LIMIT):
                raise
            problem = found
        if self.changed_input:
            problem = problem.adding(findings=[_ALIAS])
        if not problem.findings and self.answer.attempt(self._leaves_state):
            problem = Problem(findings=[LEFT_OVER], evidence=problem.evidence)
        elif (
            "u" in self.ours.arguments
            and not problem.has(Kind.RESULT)
            and self._fails_on_integers()
        ):
            problem = problem.adding(findings=[_INTEGERS])
        if problem.findings or problem.words:
            raise Problem(
                "" if problem.has(Kind.STATE) else problem.words,
                problem.findings,
                problem.evidence,
            )

    def _leaves_state(self) -> bool:
        """Whether an earlier result has been overwritten, or the same call gives another."""
        return not all(
            self._equal(case, as_numbers(returned, got.shape), got)
            and self._equal(case, self.run(case), got)
            for case, returned, got in self.results.copy()
        )

    def _fails_on_integers(self) -> bool:
        floats = self.cases[0] | {"u": np.round(3 * self.cases[0]["u"])}
        integers = floats | {"u": floats["u"].astype(int)}
        first, second, again = (
            self.answer.attempt(self.run, c) for c in (floats, integers, floats)
        )
        if first is None or again is None or not self._equal(floats, first, again):
            return False  # Something else is wrong, and the comparison would mean nothing.
        return second is None or not self._equal(floats, first, second)

    def _expected(self, case: dict) -> np.ndarray:
        return np.asarray(self.ours.right(*case.values()), float)

    def _room(self, case: dict) -> float:
        return self.ours.tolerance * np.abs(self._expected(case)).max()

    def _equal(self, case: dict, one: np.ndarray, other: np.ndarray) -> bool:
        return np.allclose(one, other, rtol=0, atol=self._room(case), equal_nan=True)

    def run(self, case: dict) -> np.ndarray:
        given = copy.deepcopy(case)
        returned = call(self.answer, *given.values())
        got = as_numbers(returned, self._expected(case).shape)
        self.changed_input |= not all(map(np.array_equal, case.values(), given.values()))
        self.results.append((case, returned, got))
        return got

    def is_right(self, case: dict, got: np.ndarray) -> bool:
        return self._equal(case, got, self._expected(case))

    def called_with(self, case: dict) -> str:
        return "Called with " + ", ".join(
            # A function among the arguments has its own formula as its docstring.
            f"{name} = {value.__doc__ if callable(value) else np.asarray(value).tolist()}"
            for name, value in case.items()
        )

    def without_rounding(self, case: dict) -> list[dict]:
        return [case | {"dt": exact_in_binary(case["dt"])}] if "steps" in case else []

    def extra_steps(self, case: dict, outcome: np.ndarray | Problem) -> int:
        for extra in (1, -1) if isinstance(outcome, np.ndarray) else ():
            if self.is_right(case | {"steps": case["steps"] + extra}, np.asarray(outcome)):
                return extra
        return 0

    def explain_failure(self, case: dict, problem: Problem) -> Problem:
        """A result of the wrong size may still be readable."""
        if not problem.has(Kind.RESULT):
            return problem
        found = (
            self.answer.attempt(self.ours.diagnose, self.answer, self.ours.right) or Diagnosis()
        )
        return problem.adding(findings=found.findings)

    def diagnoses(self, case: dict, got: np.ndarray) -> Iterator[Diagnosis]:
        returned = next(value for _, value, copied in self.results if copied is got)
        if got.ndim and np.asarray(returned).dtype.kind in "iu":
            yield Diagnosis([TRUNCATED])
        elif np.isfinite(got).any():
            yield self.ours.diagnose(self.answer, self.ours.right)

    def table(self, case: dict, got: np.ndarray) -> str:
        """A formula's rows are the values of its first argument, and a step's are the nodes."""
        expected = self._expected(case)
        name, first = next(iter(case.items()))
        by_argument = False
        if name == "u":
            heading = "node"
        elif got.ndim == 0:
            heading = ""
        elif np.shape(first) == got.shape:
            heading, by_argument = name, True
        else:
            heading = "entry"
        differs = ~(np.abs(got - expected) <= self._room(case))
        rows = [self.called_with(case), f"{heading:>10}{'expected':>14}{'got':>14}"]
        for index in list(np.ndindex(got.shape))[:_ENTRIES_LISTED]:
            label = f"{first[index]:.4g}" if by_argument else ", ".join(map(str, index))
            mark = "  differs" if differs[index] else ""
            rows.append(f"{label:>10}{expected[index]:14.7g}{got[index]:14.7g}{mark}")
        if self.ours.by_hand:
            rows.append(self.ours.by_hand(got, *np.argwhere(differs)[0], *case.values()))
        return "\n".join(rows)
