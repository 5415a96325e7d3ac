"""Exercises whose answer is a formula, and the slips that any product of powers invites."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from typing import Any

import numpy as np

from heatlab._support.findings import Diagnosis, Kind
from heatlab._support.student_code import as_numbers, call

from .checker import Function
from .slips import Factor, Observation, Settings, Slip, explain, off_by

_Switch = Enum("_Switch", "INSTEAD WHOLE")


_LOST_FACTORS = 2, 4, np.pi, np.pi**2, 2 * np.pi, 2**0.5
_MOST_SLIPS = 3


@dataclass(frozen=True)
class Product:
    """A part of a formula that is a constant times powers, such as π²·k²·t/L².

    `if_doubled` is added to the finding of a factor of 2, either way.
    """

    subject: str
    constant: float
    powers: dict[str, float] = field(default_factory=dict)
    if_doubled: str = ""

    def __call__(self, settings: Settings, **values: Any) -> Any:
        """Its value, with whichever of its slips are among the settings."""
        result = self.constant * settings.get((self.subject, "sign"), 1)
        result *= settings.get((self.subject, "size"), 1)
        for name, power in self.powers.items():
            result = result * values[name] ** float(settings.get((self.subject, name), power))
        return result

    def slips(self) -> Iterator[Slip]:
        yield Slip(off_by(self.subject, -1), {(self.subject, "sign"): -1})
        for size in _LOST_FACTORS:
            for factor in size, 1 / size:
                words = f"{off_by(self.subject, factor)} {self.if_doubled if size == 2 else ''}"
                yield Slip(words.strip(), {(self.subject, "size"): factor})
        for name, power in self.powers.items():
            yield from self._wrong_powers(name, power)

    def with_powers(self, words: str, size: float = 1, **powers: float) -> Slip:
        """A single slip that changes several powers at once, as a lost bracket does."""
        assert powers.keys() <= self.powers.keys()
        changes: Settings = {(self.subject, name): power for name, power in powers.items()}
        return Slip(words, changes | ({(self.subject, "size"): size} if size != 1 else {}))

    def _wrong_powers(self, name: str, power: float) -> Iterator[Slip]:
        def slip(fault: str, wrong_power: float, kind: Kind = Kind.FORMULA) -> Slip:
            return Slip(f"{self.subject} {fault}.", {(self.subject, name): wrong_power}, kind)

        yield slip(f"does not depend on `{name}`, but it should", 0, Kind.IGNORED)
        yield slip(f"has `{name}` upside down", -power)
        if abs(power) == 2:
            yield slip(f"has the wrong power of `{name}`: not squared", power / 2)
        elif abs(power) == 1:
            yield slip(f"has `{name}` squared, but it should not be", 2 * power)
        else:
            yield slip(f"has the wrong power of `{name}`", math.copysign(1, power))


def instead(words: str, formula: Callable) -> Slip:
    """The slip of computing another formula altogether."""
    return Slip(words, {_Switch.INSTEAD: formula})


def formula(
    model: Callable, cases: list[tuple], slips: Sequence[Slip], **options: Any
) -> Function:
    """The exercise whose answer is `model({}, …)`, and whose likely mistakes are `slips`."""

    def imitation(settings: Settings, *case: Any) -> Any:
        wrong = settings.get(_Switch.INSTEAD, partial(model, settings))
        return settings.get(_Switch.WHOLE, 1) * np.asarray(wrong(*case), float)

    def diagnose(answer: Callable, right: Callable) -> Diagnosis:
        seen = [
            Observation(case, as_numbers(call(answer, *_copy(case)), np.shape(right(*case))))
            for case in [*cases, *_fresh(cases)]
        ]
        if not any(values.any() for _, values in seen):
            return Diagnosis()  # Many a wrong exponent gives 0, so a 0 points to none of them.
        found = explain(
            imitation, seen, [*slips, Factor("The result", _Switch.WHOLE)], _MOST_SLIPS
        )
        return Diagnosis(found.findings if found else [])

    return Function(partial(model, {}), cases, diagnose, **options)


def _fresh(cases: list[tuple]) -> Iterator[tuple]:
    """Cases with no round numbers, on which two slips cannot agree by luck."""
    random = np.random.default_rng(0)
    for case in cases * 2:
        yield tuple(
            value + 1 if isinstance(value, int) else value * random.uniform(0.6, 1)
            for value in case
        )


def _copy(case: tuple) -> tuple:
    return tuple(value.copy() if isinstance(value, np.ndarray) else value for value in case)
