"""The kinds of exercise. `judge` returns praise, or raises the `Problem` that it found."""

import inspect
import math
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem
from heatlab._support.student_code import as_numbers
from heatlab.march import solve
from heatlab.sine_transform import closed_form

from .functions import Reference
from .obvious import outside_values, with_the_obvious_first
from .supervision import Supervised

_KELVIN = 273.15
_LARGEST = sys.float_info.max
_CUT_SHORT = (
    "The search for the cause was cut short, since it runs your function hundreds of times and "
    "each run takes much work. Take any plotting, waiting or other extra work out of the "
    "function, and check again."
)


class Reply(NamedTuple):
    """What to say of a number from `low` to `high`. In `words`, {got} stands for it."""

    low: float
    high: float
    passed: bool
    words: str
    names_a_mistake: bool = False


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
    praise: str = ""  # For an exercise whose `right` should not be quoted as ours.
    tells_direction: bool = True  # A lab does not, or its numbers could be found by bisection.

    def judge(self, answer: Any) -> str:
        if answer is None or callable(answer):
            raise Problem(f"This exercise wants one number, not {answer!r}.")
        got = float(as_numbers(answer, ()))
        if not math.isfinite(got):
            raise Problem(f"Your answer is {got}. Did a run overflow, or was 0 divided by 0?")
        reply = next(each for each in self.replies() if each.low <= got <= each.high)
        words = reply.words.replace("{got}", f"{got:.4g}")
        if reply.passed:
            return words
        if reply.names_a_mistake:
            raise Problem(findings=[Finding(Kind.FORMULA, words)])
        raise Problem(words)

    def replies(self) -> Iterator[Reply]:
        """The first that covers an answer is given. The book's answer boxes use these too."""
        with warnings.catch_warnings(action="ignore"):  # Our own run may ring, on purpose.
            right = self.right() if callable(self.right) else self.right
        within, room = f"within {100 * self.tolerance:g} %", self.tolerance * abs(right)
        praise = self.praise or f"{{got}} is {within} of our {right:.4g}."
        yield Reply(right - room, right + room, True, praise)
        for remarks, passed in (self.also_right, True), (self.mistakes, False):
            for values, words in remarks.items():
                for value in np.atleast_1d(values):
                    near = self.tolerance * abs(value)
                    yield Reply(value - near, value + near, passed, words, not passed)
        if self.rise_from is not None:
            kelvins, rise = right + _KELVIN, right - self.rise_from
            wide = room + 0.15  # 273 will do.
            words = "That is in kelvins. Give it in °C."
            yield Reply(kelvins - wide, kelvins + wide, False, words, True)
            words = (
                f"That is the rise above {self.rise_from:g} °C. Give the temperature itself."
            )
            yield Reply(rise - room, rise + room, False, words, True)
        for low, high, side in (-_LARGEST, right, "low"), (right, _LARGEST, "high"):
            told = f"too {side}: it should be" if self.tells_direction else "not"
            yield Reply(low, high, False, f"{{got}} is {told} {within} of ours.")


@dataclass(frozen=True)
class Function(Reference):
    """A function to write, which must do as the reference does."""

    def judge(self, answer: Any) -> str:
        return _supervise(Supervised(answer), self.arguments, self.examine)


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
        problem = with_the_obvious_first(problem, answer.function, names, before)
        remarks = [_CUT_SHORT] if answer.search_was_cut_short else []
        remarks += [hidden] if answer.showed_something else []
        raise problem.adding(" ".join(remarks)) from None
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
