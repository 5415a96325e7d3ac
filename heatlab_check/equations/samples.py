"""Call a step many times on random input, and keep what went in and what came out."""

import contextlib
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from heatlab._support.student_code import as_numbers, call

from .equation import CONSTANT, OLD, Equation, Shape, Term, value

# After `u`, a step's arguments are known by their names: "theta", and these.
DATA = "left", "right", "p"  # Each is a term of the equation, as a value of u is.
RATES = "r", "rx", "ry", "dt"  # A weight is a short polynomial in these,
SCALES = "dx", "conductivity", "diffusivity"  # and each monomial has some power of these.

_NOISE = 2e-5  # By how much an equation may miss: room for a step in single precision.
_ABSURD = 1e30  # A result as large as this is whatever np.empty happened to hold.
# Enough calls that a fit has more equations than unknown coefficients.
_CALLS_PER_AXIS, _CALLS_PER_ARGUMENT = 70, 10


@dataclass(frozen=True)
class Samples:
    """Many calls of a step. In every array, the first index counts the calls."""

    old: np.ndarray
    new: np.ndarray
    arguments: dict[str, np.ndarray]  # All but u.

    def __getitem__(self, term: Term) -> np.ndarray:
        """The term's value in each call."""
        if term == CONSTANT:
            return np.ones(len(self.old))
        if not term.node:
            return self.arguments[term.name]
        level = self.old if term.name == OLD else self.new
        calls_last = np.moveaxis(level, 0, -1)
        return calls_last[term.node]

    def obey(self, equation: Equation) -> bool:
        """Whether the equation holds in every call."""
        parts = [value(equation[term], self.arguments) * self[term] for term in equation]
        miss, size = np.abs(np.sum(parts, axis=0)), np.sum(np.abs(parts), axis=0)
        return bool(np.all(miss <= _NOISE * (1 + size)))

    @property
    def new_ends(self) -> np.ndarray:
        """The two ends of a rod, after each call."""
        return self.new[:, [0, -1]]

    def with_old_ends(self, ends: np.ndarray) -> "Samples":
        return replace(self, old=_with_ends(self.old, ends))

    def with_new_ends(self, ends: np.ndarray) -> "Samples":
        return replace(self, new=_with_ends(self.new, ends))


def take_samples(
    step: Callable,
    names: list[str],
    shape: Shape,
    fixed: dict[str, float],
    rates: Sequence[float] = (),
    seed: int = 0,
) -> Samples:
    """Call a step whose arguments have these `names`. All but the `fixed` ones are random.

    If there are `rates`, r takes no other values.
    """
    random = np.random.default_rng(seed)
    calls = _CALLS_PER_AXIS * len(shape) + _CALLS_PER_ARGUMENT * len(names)
    old = random.normal(size=(calls, *shape))
    arguments = {name: random.uniform(*_range_of(name), calls) for name in names[1:]}
    arguments |= {name: np.full(calls, float(number)) for name, number in fixed.items()}
    if rates:
        arguments["r"] = random.choice(rates, calls)

    results = []
    with contextlib.redirect_stdout(io.StringIO()):  # The step may print.
        for k, u in enumerate(old):
            others = [float(values[k]) for values in arguments.values()]
            results.append(as_numbers(call(step, u.copy(), *others), shape))
    new = np.where(np.abs(results) < _ABSURD, results, 0)
    never_set = np.isnan(results).all(axis=0)  # Noise obeys no equation, and nor does NaN.
    return Samples(old, np.where(never_set, random.normal(size=new.shape), new), arguments)


def _range_of(name: str) -> tuple[float, float]:
    if name in DATA:
        return -2, 2  # Like the values of u.
    if name in SCALES:
        return 0.6, 1  # Near 1, so that no power of it swamps the other terms.
    return 0.1, 0.5


def _with_ends(rods: np.ndarray, ends: np.ndarray) -> np.ndarray:
    changed = rods.copy()
    changed[:, [0, -1]] = ends
    return changed
