"""Read the scheme off a step, without looking at its code: guess ever richer equations.

>>> from .equation import written
>>> def step(u, dt, dx):
...     return u + dt / dx**2 * (np.roll(u, 1) - 2 * u + np.roll(u, -1))
>>> reader = EquationReader(step, ["u", "dt", "dx"], shape=(11,))
>>> written(reader.equation_at((5,)), shape=(11,), centre=(5,))
'new[j] = Δt/Δx²·u[j−1] + (1 − 2Δt/Δx²)·u[j] + Δt/Δx²·u[j+1]'
"""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .equation import CONSTANT, NEW, OLD, Equation, Monomial, Node, Shape, Term, value
from .fitting import Basis, fit
from .samples import DATA, RATES, SCALES, Samples, take_samples

# What a scale is changed to, from 1, to find its power. Each change lowers r or the source, so
# that a stable step stays stable.
_CHANGED_SCALE = {"dx": 2, "conductivity": 2, "diffusivity": 0.5}
_LEAST_GAIN = 1e-99  # It keeps a logarithm finite.


class _Part(NamedTuple):
    """One product in an equation that is multiplied out, such as −2r·u[5]."""

    term: Term
    monomial: Monomial


class EquationReader:
    """The equations that a step solves, on a grid of this shape. `names` are its arguments.

    If there are `rates`, r takes no other values. Another `seed` gives other random input.
    """

    def __init__(
        self,
        step: Callable,
        names: list[str],
        shape: Shape,
        rates: Sequence[float] = (),
        seed: int = 0,
    ) -> None:
        def samples(**fixed: float) -> Samples:
            return take_samples(step, names, shape, fixed, rates, seed)

        self.names, self.shape = names, shape
        self.samples = cache(samples)  # As in samples(), or samples(r=0.25).
        self.equation_at = cache(self._equation_at)
        self.linear = _linear_basis(names)
        self.quadratic = self.linear + _products_of_rates(self.linear)
        self._unit_scales = {name: 1.0 for name in names if name in SCALES}

    def _equation_at(self, node: Node) -> Equation | None:
        """The plainest equation that holds at this node, or None if we find none."""
        samples = self.samples(**self._unit_scales)  # With Δx = D = λ = 1, for a start.
        stencils = [self._usual_terms(node), self._unusual_terms(node)]
        bases = [self.linear, self.quadratic]
        leads = [Term(NEW, node), Term(OLD, node)]  # A wrong matrix may have no 1 for new[j].
        for terms, basis, lead in itertools.product(stencils, bases, leads):
            if equation := fit(samples, terms, basis, lead):
                return self._with_scales(equation, lead)
        return None

    def around(self, level: str, node: Node, reach: int) -> list[Term]:
        """The values within so many moves of a node, wrapping round at the ends."""
        moves = itertools.product(range(-reach, reach + 1), repeat=len(node))
        near = [move for move in moves if np.abs(move).sum() <= reach]
        return [Term(level, moved(node, move, self.shape)) for move in near]

    def _usual_terms(self, node: Node) -> list[Term]:
        data = [Term(name) for name in self.names if name in DATA]
        return self.around(NEW, node, reach=1) + self.around(OLD, node, reach=1) + data

    def _unusual_terms(self, node: Node) -> list[Term]:
        """The usual terms, and those that only a mistake brings in."""
        terms = [*self._usual_terms(node), CONSTANT, *self.around(OLD, node, reach=2)]
        if len(self.shape) == 1:
            (size,) = self.shape
            terms += [Term(OLD, (j,)) for j in (0, 1, size - 2, size - 1)]
        return list(dict.fromkeys(terms))  # Each of them once.

    def _with_scales(self, equation: Equation, lead: Term) -> Equation | None:
        """Put Δx, D and λ back into an equation that was fitted with each of them at 1."""
        # The ±1 that starts the lead's weight stays as it is. Any other part may have scales.
        lead_constant, *rest_of_lead = equation[lead]
        others = equation | {lead: rest_of_lead}
        parts = [_Part(term, monomial) for term in others for monomial in others[term]]
        powers_of = {
            scale: self._powers_of(scale, parts, lead, lead_constant.coefficient)
            for scale in self._unit_scales
        }
        scaled: Equation = {term: [] for term in equation} | {lead: [lead_constant]}
        for k, (term, (coefficient, powers)) in enumerate(parts):
            of_scales = {scale: found[k] for scale, found in powers_of.items()}
            scaled[term].append(Monomial(coefficient, powers | of_scales))
        return scaled if self.samples().obey(scaled) else None

    def _powers_of(
        self, scale: str, parts: list[_Part], lead: Term, lead_constant: float
    ) -> list[float]:
        """The power of one scale in each part of an equation, to the nearest half.

        If Δx goes from 1 to 2, and a part must be multiplied by ¼ for the equation to hold
        again, then that part has Δx to the power −2.
        """
        if not parts:
            return []
        changed = _CHANGED_SCALE[scale]
        samples = self.samples(**self._unit_scales | {scale: changed})
        columns = [
            samples[term] * value([monomial], samples.arguments) for term, monomial in parts
        ]
        gains, *_ = np.linalg.lstsq(
            np.transpose(columns), -lead_constant * samples[lead], rcond=None
        )
        powers = np.log(np.abs(gains) + _LEAST_GAIN) / np.log(changed)
        return [round(2 * power) / 2 for power in powers]


def moved(node: Node, move: Node, shape: Shape) -> Node:
    """Where a move leads. Past an end it wraps round, as a negative index does.

    >>> moved((0,), (-1,), shape=(11,))
    (10,)
    """
    return tuple((k + step) % size for k, step, size in zip(node, move, shape))


def _linear_basis(names: list[str]) -> Basis:
    """What the weights of a right step are made of: 1 and r, say."""
    basis: Basis = [{}]
    basis += [{name: 1} for name in names if name in RATES]
    if "theta" in names:
        basis += [{"theta": 1}, {"theta": 1, "r": 1}]
    return basis


def _products_of_rates(basis: Basis) -> Basis:
    """What an update that is made twice over brings in.

    >>> _products_of_rates([{}, {"rx": 1}, {"ry": 1}])
    [{'rx': 2}, {'rx': 1, 'ry': 1}, {'ry': 2}]
    """
    with_a_rate = [powers for powers in basis if any(name in RATES for name in powers)]
    pairs = itertools.combinations_with_replacement(with_a_rate, 2)
    return [dict(Counter(first) + Counter(second)) for first, second in pairs]
