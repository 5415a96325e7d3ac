"""Name a mistake only if making it reproduces the student's numbers.

A *model* is our own answer, with switches: `model(settings, *case)`. With no settings it is
right. A *slip* throws some of the switches, and has a sentence. `explain` looks for the
fewest slips with which the model does just what the student's code did, in every case.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind

# A switch is a member of its model's Enum. A `Product` makes its own, as (subject, part).
Settings = dict[Enum | tuple[str, str], Any]

_TOLERANCE = 1e-4  # Of the largest value. Single precision, or π as 3.14159, is well within it.
_KNOWN_FACTORS = {
    "√2": 2**0.5,
    "π": np.pi,
    "2π": 2 * np.pi,
    "π²": np.pi**2,
    "ln 10": np.log(10),
}


class Observation(NamedTuple):
    """What the student's code gave in one case."""

    case: tuple
    values: np.ndarray


@dataclass(frozen=True)
class Slip:
    """A mistake: what to say of it, and the settings that make a model commit it."""

    words: str
    settings: Settings
    kind: Kind = Kind.FORMULA


@dataclass(frozen=True)
class Factor:
    """The slip of multiplying one term by a constant, whose size is found from the numbers.

    The model multiplies that term, and nothing else, by `settings.get(setting, 1)`.
    """

    subject: str
    setting: Enum
    kind: Kind = Kind.FORMULA

    def fitted(self, model: Callable, settings: Settings, seen: Observation) -> Slip:
        without, whole = (model(settings | {self.setting: k}, *seen.case) for k in (0, 1))
        term = np.ravel(whole - without)
        size = term @ np.ravel(seen.values - without) / (term @ term)  # By least squares.
        return Slip(off_by(self.subject, size), {self.setting: size}, self.kind)


@dataclass(frozen=True)
class Explanation:
    """Slips that reproduce the student's numbers. If there are none, the numbers are right."""

    slips: Sequence[Slip] = ()
    given: Settings = field(default_factory=dict)

    @property
    def settings(self) -> Settings:
        return self.given | {k: v for slip in self.slips for k, v in slip.settings.items()}

    @property
    def findings(self) -> list[Finding]:
        return [Finding(slip.kind, slip.words) for slip in self.slips]


def candidates(slips: Sequence[Slip], most: int) -> Iterator[Explanation]:
    """No slip, then each one, then each pair, and so on."""
    for count in range(most + 1):
        yield from map(Explanation, _combinations(slips, count))


def explain(
    model: Callable,
    observations: Sequence[Observation],
    slips: Sequence[Slip | Factor],
    most: int = 2,
    given: Settings | None = None,
) -> Explanation | None:
    """The fewest slips that reproduce every observation, on top of the `given` settings."""
    named = [slip for slip in slips if isinstance(slip, Slip)]
    factors = [slip for slip in slips if isinstance(slip, Factor)]
    given = given or {}

    def with_so_many(count: int) -> Iterator[Explanation]:
        for chosen in _combinations(named, count):
            yield Explanation(chosen, given)
        for chosen in _combinations(named, count - 1) if count else []:
            settings = Explanation(chosen, given).settings
            for factor in factors:
                fitted = factor.fitted(model, settings, observations[0])
                yield Explanation([*chosen, fitted], given)

    with np.errstate(all="ignore"):
        for count in range(most + 1):
            for guess in with_so_many(count):
                settings = guess.settings
                if all(agree(model(settings, *case), values) for case, values in observations):
                    return guess
    return None


def _combinations(slips: Sequence[Slip], count: int) -> Iterator[tuple[Slip, ...]]:
    """Each choice of so many slips, of which no two throw the same switch."""
    for chosen in itertools.combinations(slips, count):
        switches = [switch for slip in chosen for switch in slip.settings]
        if len(switches) == len(set(switches)):
            yield chosen


def agree(ours: Any, theirs: Any, tolerance: float = _TOLERANCE) -> bool:
    """Whether two arrays are equal, to a small part of their size. NaN agrees with nothing."""
    if np.shape(ours) != np.shape(theirs):
        return False
    size = np.abs(ours).max()
    return bool(np.isfinite(size) and np.abs(ours - theirs).max() <= tolerance * size)


def off_by(subject: str, factor: float) -> str:
    """A sentence for a term that is this many times what it should be."""
    if abs(factor) < 1e-9:
        return f"{subject} is missing."
    size = max(abs(factor), 1 / abs(factor))
    faults = ["has the wrong sign"] if factor < 0 else []
    if not agree(size, 1):
        known = [f" ({name})" for name, value in _KNOWN_FACTORS.items() if agree(size, value)]
        side = "large" if abs(factor) > 1 else "small"
        faults.append(f"is too {side} by a factor of {size:.5g}{''.join(known)}")
    return f"{subject} {', and '.join(faults) or 'is very slightly wrong'}."
