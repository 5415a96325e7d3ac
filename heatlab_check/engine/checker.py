"""The kinds of exercise. `judge` returns praise, or raises the `Problem` that it found."""

import copy
import inspect
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind, Problem
from heatlab._support.student_code import as_numbers, call
from heatlab.march import solve
from heatlab.sine_transform import closed_form

from .outside_names import outside_values, remark_on_outside_names
from .supervision import Supervised

_KELVIN = 273.15
_ENTRIES_LISTED = 20
_CUT_SHORT = (
    "The search for the cause was cut short, since it runs your function hundreds of times and "
    "each run takes much work. Take any plotting, waiting or other extra work out of the "
    "function, and check again."
)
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
class Number:
    """A number, or the function that finds a costly one.

    `mistakes` maps wrong values, or tuples of them, to remarks. If the answer is a temperature
    in °C, `rise_from` is the one that the body started at, or that surrounds it. `also_right`
    has the form of `mistakes`, for values that another fair reading of the exercise gives.
    """

    right: float | Callable[[], float]
    mistakes: dict[Any, str]
    tolerance: float = 0.01
    rise_from: float | None = None
    also_right: dict[Any, str] = field(default_factory=dict)

    def judge(self, answer: Any) -> str:
        if answer is None or callable(answer):
            raise Problem(f"This exercise wants one number, not {answer!r}.")
        got = float(as_numbers(answer, ()))
        if not math.isfinite(got):
            raise Problem(f"Your answer is {got}. Did a run overflow, or was 0 divided by 0?")
        with warnings.catch_warnings(action="ignore"):  # Our own run may ring, on purpose.
            right = self.right() if callable(self.right) else self.right
        if abs(got - right) <= self.tolerance * abs(right):
            return f"{got:.4g} is within {100 * self.tolerance:g} % of our {right:.4g}."
        if remark := self._look_up(got, self.also_right):
            return remark
        if remark := self._remark(got, right):
            raise Problem(findings=[Finding(Kind.FORMULA, remark)])
        side = "high" if got > right else "low"
        raise Problem(
            f"{got:.4g} is too {side}: it should be within {100 * self.tolerance:g} % of ours."
        )

    def _look_up(self, got: float, remarks: dict[Any, str]) -> str | None:
        for values, remark in remarks.items():
            if np.isclose(got, values, rtol=self.tolerance, atol=0).any():
                return remark
        return None

    def _remark(self, got: float, right: float) -> str | None:
        if remark := self._look_up(got, self.mistakes):
            return remark
        if self.rise_from is None:
            return None
        room = self.tolerance * abs(right)
        if abs(got - _KELVIN - right) <= room + 0.15:  # 273 will do for 273.15.
            return "That is in kelvins. Give it in °C."
        if abs(got + self.rise_from - right) <= room:
            return f"That is the rise above {self.rise_from:g} °C. Give the temperature itself."
        return None


@dataclass(frozen=True)
class Function:
    """A function to write, which must do as `right` does.

    `cases` are tuples of arguments, the smallest first. If one fails, `diagnose(answer, right)`
    is asked why.
    """

    right: Callable
    cases: list[tuple]
    diagnose: Callable[[Callable, Callable], Diagnosis] = lambda answer, right: Diagnosis()
    tolerance: float = 5e-5  # Single precision passes; a coefficient 0.1 % off does not.

    @property
    def arguments(self) -> list[str]:
        return list(inspect.signature(self.right).parameters)

    def judge(self, answer: Any) -> str:
        return _supervise(Supervised(answer), self.arguments, self._examine)

    def _examine(self, answer: Supervised) -> str:
        try:
            trials = [_Trial(self, answer, case) for case in self.cases]
        except Problem as fault:
            if fault.has(Kind.RESULT):  # A result of the wrong size may still be readable.
                raise fault.adding(findings=self._diagnosis(answer).findings) from None
            raise
        failed = next((trial for trial in trials if not trial.passed), None)
        problem = self._why_wrong(answer, failed) if failed else Problem()
        problem = problem.adding(findings=self._bad_habits(answer, trials, problem))
        if failed or problem.findings:
            raise problem
        return "It gave the right result on every case, each tried twice."

    def _why_wrong(self, answer: Supervised, failed: "_Trial") -> Problem:
        if failed.got.ndim and np.asarray(failed.returned).dtype.kind in "iu":
            return Problem(findings=[TRUNCATED], evidence=failed.listing())
        words = "Here is the smallest case that fails."
        if not np.isfinite(failed.got).any():
            words = f"The result is NaN or infinite: is there a 0/0? {words}"
        elif (found := self._diagnosis(answer)).findings:
            return Problem(findings=found.findings, evidence=found.evidence or failed.listing())
        return Problem(words, evidence=failed.listing())

    def _diagnosis(self, answer: Supervised) -> Diagnosis:
        return answer.attempt(self.diagnose, answer, self.right) or Diagnosis()

    def _bad_habits(
        self, answer: Supervised, trials: list["_Trial"], so_far: Problem
    ) -> list[Finding]:
        """Faults that the values of a single call need not show."""
        findings = [_ALIAS] if any(trial.changed_input for trial in trials) else []
        if not findings and not so_far.findings and not all(t.repeats() for t in trials):
            return [LEFT_OVER]
        if "u" in self.arguments and not self._takes_integers(answer):
            findings.append(_INTEGERS)
        return findings

    def _takes_integers(self, answer: Supervised) -> bool:
        u, *others = self.cases[0]
        whole = np.round(3 * u)
        as_floats = _Trial(self, answer, (whole, *others))
        try:
            as_integers = _Trial(self, answer, (whole.astype(int), *others))
        except Problem:
            return False
        return as_floats.gave(as_integers.got) or not as_floats.repeats()


@dataclass(frozen=True)
class Program:
    """A whole program, of these arguments. `examine` judges it by what it does."""

    arguments: str
    examine: Callable[[Supervised], str]
    may_borrow: bool = False  # Whether it may call heatlab's solvers.

    def judge(self, answer: Any) -> str:
        supervised = Supervised(
            answer, forbidden=[] if self.may_borrow else [solve, closed_form]
        )
        return _supervise(supervised, self.arguments.split(", "), self.examine)


def _supervise(
    answer: Supervised, names: list[str], examine: Callable[[Supervised], str]
) -> str:
    """Examine a function quietly, and add what we noticed on the way."""
    _check_signature(answer.function, names)
    before = outside_values(answer.function)
    hidden = (
        "(What it prints and draws is hidden during a check. Call it yourself to see that.)"
    )
    try:
        with answer.quiet(), np.errstate(all="ignore"):
            praise = examine(answer)
    except Problem as problem:
        remarks = [remark_on_outside_names(answer.function, names, before, problem)]
        remarks += [_CUT_SHORT] if answer.search_was_cut_short else []
        remarks += [hidden] if answer.showed_something else []
        raise problem.adding(" ".join(remarks).strip()) from None
    return f"{praise} {hidden}" if answer.showed_something else praise


def _check_signature(answer: Any, names: list[str]) -> None:
    """Insist on a function that can be called with these arguments."""
    wanted = f"This exercise wants a function of ({', '.join(names)})"
    if not callable(answer):
        raise Problem(f"{wanted}. Pass the function itself, without quotes or brackets.")
    try:
        inspect.signature(answer).bind(*names)
    except TypeError:
        raise Problem(f"{wanted}, but yours takes {inspect.signature(answer)}.") from None
    except ValueError:
        pass  # Some built-in functions do not tell their signature.


class _Trial:
    """One call of the student's function, on arguments of its own."""

    def __init__(self, exercise: Function, answer: Callable, case: tuple) -> None:
        self.answer, self.case, self.tolerance = answer, case, exercise.tolerance
        self.expected = np.asarray(exercise.right(*case), float)
        self.called_with = "Called with " + ", ".join(
            # A function among the arguments has its own formula as its docstring.
            f"{name} = {value.__doc__ if callable(value) else np.asarray(value).tolist()}"
            for name, value in zip(exercise.arguments, case)
        )
        given = copy.deepcopy(case)
        try:
            self.returned = call(answer, *given)
            self.got = as_numbers(self.returned, self.expected.shape)
        except Problem as problem:
            raise problem.adding(evidence=self.called_with) from None
        self.passed = self.gave(self.expected)
        self.changed_input = not all(map(np.array_equal, case, given))

    def gave(self, values: Any) -> bool:
        room = self.tolerance * np.abs(self.expected).max()
        return np.allclose(self.got, values, rtol=0, atol=room, equal_nan=True)

    def repeats(self) -> bool:
        """Whether the result has stayed as it was, and a second call gives it again."""
        kept = self.gave(as_numbers(self.returned, self.got.shape))
        again = call(self.answer, *copy.deepcopy(self.case))
        return kept and self.gave(as_numbers(again, self.got.shape))

    def listing(self) -> str:
        """The call, and expected beside got, with the entries that differ marked."""
        rows = [
            self.called_with,
            f"{'node' if self.got.ndim else '':>8}{'expected':>14}{'got':>14}",
        ]
        for index in list(np.ndindex(self.got.shape))[:_ENTRIES_LISTED]:
            expected, got = self.expected[index], self.got[index]
            mark = "" if np.isclose(got, expected, rtol=self.tolerance) else "  differs"
            rows.append(f"{', '.join(map(str, index)):>8}{expected:14.7g}{got:14.7g}{mark}")
        return "\n".join(rows)
