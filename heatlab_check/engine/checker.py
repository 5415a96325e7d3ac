"""The kinds of exercise. `judge` returns praise, or raises the `Problem` that it found."""

import inspect
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem
from heatlab._support.student_code import as_numbers
from heatlab.march import solve
from heatlab.sine_transform import closed_form

from .functions import Reference
from .obvious import outside_values, with_the_obvious_first
from .supervision import Supervised

_KELVIN = 273.15
_CUT_SHORT = (
    "The search for the cause was cut short, since it runs your function hundreds of times and "
    "each run takes much work. Take any plotting, waiting or other extra work out of the "
    "function, and check again."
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
    tells_direction: bool = True  # A lab does not, or its numbers could be found by bisection.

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
        within = f"within {100 * self.tolerance:g} % of ours"
        if not self.tells_direction:
            raise Problem(f"{got:.4g} is not {within}.")
        raise Problem(
            f"{got:.4g} is too {'high' if got > right else 'low'}: it should be {within}."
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
