"""Say how one weight differs from the right one: by a power, a sign or a factor.

>>> from ...equations.equation import Monomial
>>> from .rows import values_of
>>> got = values_of([Monomial(3, {"dt": 1, "dx": -1})])  # 3Δt/Δx
>>> right = values_of([Monomial(1, {"dt": 1, "dx": -2})])  # Δt/Δx²
>>> for fault in differences(Subject("The weight"), got, right):
...     print(fault.finding().words)
The weight has the wrong power of `dx`: not squared.
The weight is too large by a factor of 3.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from heatlab._support.findings import Finding, Kind

from ..slips import off_by
from .rows import MULTIPLES, USUAL, Values, as_one_grows, same, timed_values, usual


@dataclass(frozen=True)
class Fault:
    """A finding in two halves, between which a place can go once we know all the places.

    >>> Fault(Kind.ENDS, "The flux term", " is missing.").finding("at each end").words
    'The flux term at each end is missing.'
    """

    kind: Kind
    opening: str
    rest: str
    takes_a_place: bool = True

    def finding(self, place: str = "") -> Finding:
        if place and self.takes_a_place:
            return Finding(self.kind, f"{self.opening} {place}{self.rest}")
        return Finding(self.kind, f"{self.opening}{self.rest}")


@dataclass(frozen=True)
class Hints:
    """What to add, if a weight has the wrong sign, is off by 2, or misuses a parameter."""

    sign: str = ""
    factor_of_two: str = ""
    parameters: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Subject:
    """What a weight is called. A finding about it has this kind, unless a sharper one fits."""

    name: str
    kind: Kind = Kind.STEP
    hints: Hints = field(default_factory=Hints)

    def fault(self, rest: str, hint: str = "", kind: Kind | None = None) -> Fault:
        return Fault(kind or self.kind, self.name, f"{rest} {hint}".rstrip())


class _Misuse(Enum):
    """How a weight can depend wrongly on a parameter: the words before and after its name."""

    IGNORED = "does not depend on", ", but it should"
    MISSHAPEN = "depends on", " in the wrong way"
    UPSIDE_DOWN = "has", " upside down"
    NOT_SQUARED = "has the wrong power of", ": not squared"
    WRONG_POWER = "has the wrong power of", ""


_SHARPER_KINDS = {_Misuse.IGNORED: Kind.IGNORED, _Misuse.MISSHAPEN: Kind.MISSHAPEN}


def differences(subject: Subject, got: Values, right: Values) -> list[Fault]:
    """Each way in which the weight that we `got` differs from the `right` one."""
    if same(timed_values(got), timed_values(right)) or not np.isfinite(timed_values(got)).all():
        return []
    if same(timed_values(got), 0):
        return [subject.fault(" is missing.")]
    if same(timed_values(right), 0):
        return [subject.fault(" should not be there.")]

    misused: dict[_Misuse, list[str]] = defaultdict(list)
    factor = usual(got) / usual(right)
    for parameter, size in USUAL.items():
        theirs, ours = _growth(got, parameter), _growth(right, parameter)
        if same(theirs, ours):
            continue
        power, right_power = _power(theirs), _power(ours)
        misused[_misuse(power, right_power)].append(parameter)
        if power and right_power is not None:
            factor *= size ** (right_power - power)  # What is left when the power is mended.

    faults = [_misuse_fault(subject, misuse, names) for misuse, names in misused.items()]
    if _Misuse.MISSHAPEN in misused:
        return faults  # Between two unlike formulas, a ratio means nothing.
    if factor < 0:
        faults.append(subject.fault(_is_off_by(-1), subject.hints.sign))
    # Where a parameter is ignored, the factor may only be the number typed in its place.
    if not same(abs(factor), 1) and _Misuse.IGNORED not in misused:
        by_two = same(abs(factor), 2) or same(1 / abs(factor), 2)
        hint = subject.hints.factor_of_two if by_two else ""
        faults.append(subject.fault(_is_off_by(abs(factor)), hint))
    return faults


def _growth(weight: Values, parameter: str) -> np.ndarray:
    """What the weight is multiplied by, when the parameter is multiplied by 1, 2 and 4."""
    return as_one_grows(weight, parameter) / usual(weight)


def _power(growth: np.ndarray) -> float | None:
    """The power, whole or half, that grows like this; or None if no power does.

    >>> _power(np.array([1, 4, 16])), _power(np.array([1, 1, 1])), _power(np.array([1, 3, 7]))
    (2.0, 0.0, None)
    """
    _, on_doubling, _ = growth
    power = np.round(2 * np.log2(abs(on_doubling))) / 2
    return float(power) if same(growth, np.array(MULTIPLES) ** power) else None


def _misuse(power: float | None, right_power: float | None) -> _Misuse:
    if power == 0:
        return _Misuse.IGNORED
    if power is None or right_power is None:
        return _Misuse.MISSHAPEN
    if right_power == -power:
        return _Misuse.UPSIDE_DOWN
    return _Misuse.NOT_SQUARED if right_power == 2 * power else _Misuse.WRONG_POWER


def _misuse_fault(subject: Subject, misuse: _Misuse, parameters: list[str]) -> Fault:
    before, after = misuse.value
    names = " and ".join(f"`{name}`" for name in parameters)
    hint = subject.hints.parameters.get(parameters[-1], "")  # It follows the name it is about.
    return subject.fault(f" {before} {names}{after}.", hint, _SHARPER_KINDS.get(misuse))


def _is_off_by(factor: float) -> str:
    """The usual sentence for a wrong factor, without its subject."""
    return off_by(subject="", factor=factor)
