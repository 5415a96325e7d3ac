"""The one way in which every function and every program is examined.

Run it on each case. If one fails: blame rounding if that is to blame; else look for the cause;
and show a table. Each kind of exercise says only how to run, judge, diagnose and tabulate.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind, Problem

from .rounding import DT_BARELY_CHANGES, rounding_finding
from .supervision import Supervised

CANNOT_NAME = "We cannot name the cause. Print what your code makes of the marked value below."
_NOT_FINITE = Finding(
    Kind.RESULT,
    "The result holds NaN or infinity. Look for a division by 0, a value that is used before "
    "it is set, or values that grow without limit.",
)


class Examiner(ABC):
    """`answer` is the student's function. A case holds the arguments of one call."""

    tiny_change = DT_BARELY_CHANGES  # What `without_rounding` does to a case, in words.

    def __init__(self, answer: Supervised, cases: Sequence[Any]) -> None:
        self.answer, self.cases = answer, cases

    def examine(self) -> None:
        """Raise a `Problem` for the first case that fails."""
        for case in self.cases:
            try:
                got = self.run(case)
            except Problem as problem:
                called = self.called_with(case)
                raise self._why_no_result(case, problem).adding(evidence=called) from None
            if not self.is_right(case, got):
                raise self.why_wrong(case, got)

    def _why_no_result(self, case: Any, problem: Problem) -> Problem:
        if problem.has(Kind.TIME_LIMIT):
            return problem
        if self._is_right_without_rounding(case):
            return problem.adding(findings=[self._blame_rounding(case, problem)])
        return self.explain_failure(case, problem)

    def why_wrong(self, case: Any, got: np.ndarray) -> Problem:
        found: list[Diagnosis] = []
        if self._is_right_without_rounding(case):
            found.append(Diagnosis([self._blame_rounding(case, got)]))
        else:  # If the search is cut short, we keep what it has found so far.
            self.answer.attempt(found.extend, self.diagnoses(case, got))
        findings = list(dict.fromkeys(each for part in found for each in part.findings))
        if not findings and not np.isfinite(got).all():
            evidence = f"{self.called_with(case)}\n{self._first_bad_arithmetic(case)}"
            return Problem(findings=[_NOT_FINITE], evidence=evidence)
        evidence = "\n\n".join(
            [*(d.evidence for d in found if d.evidence), self.table(case, got)]
        )
        return Problem("" if findings else CANNOT_NAME, findings, evidence)

    def passes(self, case: Any) -> bool:
        got = self.answer.attempt(self.run, case)
        return got is not None and self.is_right(case, got)

    def _is_right_without_rounding(self, case: Any) -> bool:
        return any(map(self.passes, self.without_rounding(case)))

    def _blame_rounding(self, case: Any, outcome: np.ndarray | Problem) -> Finding:
        return rounding_finding(self.extra_steps(case, outcome), self.tiny_change)

    def _first_bad_arithmetic(self, case: Any) -> str:
        """Run it again, with NumPy set to stop where it first makes NaN or infinity."""
        self.answer.float_errors = "raise"
        try:
            self.run(case)
        except Problem as problem:
            return f"It first goes wrong {problem.evidence}" if problem.evidence else ""
        finally:
            self.answer.float_errors = "ignore"
        return ""

    # What each kind of exercise supplies.

    @abstractmethod
    def run(self, case: Any) -> np.ndarray:
        """The student's result. A crash, or a result of the wrong form, raises a `Problem`."""

    @abstractmethod
    def is_right(self, case: Any, got: np.ndarray) -> bool: ...

    @abstractmethod
    def called_with(self, case: Any) -> str: ...

    @abstractmethod
    def without_rounding(self, case: Any) -> Iterable[Any]:
        """Cases that are all but the same, in which floats may count the steps rightly."""

    @abstractmethod
    def extra_steps(self, case: Any, outcome: np.ndarray | Problem) -> int:
        """1 or −1 if the run took one step too many or too few; else 0."""

    @abstractmethod
    def explain_failure(self, case: Any, problem: Problem) -> Problem:
        """The problem that `run` raised, with whatever more can be said."""

    @abstractmethod
    def diagnoses(self, case: Any, got: np.ndarray) -> Iterable[Diagnosis]:
        """A generator, which may run the student's function as often as it needs."""

    @abstractmethod
    def table(self, case: Any, got: np.ndarray) -> str:
        """Their values beside the right ones, in a run that can be followed on paper."""
