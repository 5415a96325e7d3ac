"""An equation as a row of numbers, so that it can be set beside another.

Two things change. A node is named by the move that leads to it, so that u[4] is "one to the
left" in the equation of node 5. And a weight becomes its `Values` at a fixed list of settings
of r, Δx and the rest, so that NumPy can add, divide and compare weights:

>>> from ...equations.equation import Monomial
>>> equation = {Term(OLD, (4,)): [Monomial(1, {}), Monomial(-2, {"r": 1})]}
>>> weight = row_of(equation, node=(5,))[old((-1,))]
>>> constant_part(weight), round(usual(weight), 2)  # 1 − 2r, at r = 0 and at r = 0.17
(1.0, 0.66)
>>> as_one_grows(weight, "r").round(2).tolist()  # At r = 0.17, 0.34 and 0.68
[0.66, 0.32, -0.36]
"""

from dataclasses import dataclass

import numpy as np

from ...equations.equation import NEW, OLD, Equation, Node, Term, Weight, value
from ...equations.samples import RATES

Move = tuple[int, ...]  # (-1,) leads to the left neighbour on a rod, and (0,) stays put.
Values = np.ndarray  # One weight, at each of the settings.

# Not round numbers, lest two different formulas agree by chance, as r and 1 − 2r do at ⅓.
USUAL = {
    "r": 0.17,
    "rx": 0.17,
    "ry": 0.23,
    "dt": 0.17,
    "theta": 0.23,
    "dx": 0.23,
    "diffusivity": 0.29,
    "conductivity": 0.35,
}
MULTIPLES = 1, 2, 4  # Two values of a parameter give its power, and the third tests it.

_NO_TIME = {name: 0.0 if name in RATES else 1.0 for name in USUAL}
_TIMED = [USUAL | {name: k * USUAL[name]} for name in USUAL for k in MULTIPLES]
_SETTINGS = [*_TIMED, _NO_TIME]

_TOLERANCE = 2e-4  # A weight that is 0.1 % off must differ; one in single precision must not.
_ROUNDING = 1e-9  # What may be left of a weight that should be 0.


def values_of(weight: Weight) -> Values:
    return np.array([value(weight, setting) for setting in _SETTINGS], dtype=float)


def usual(weight: Values) -> float:
    """The weight when every parameter has its usual value."""
    return float(weight[_SETTINGS.index(USUAL)])


def constant_part(weight: Values) -> float:
    """The weight when the step takes no time: the 1 of 1 − 2r."""
    return float(weight[_SETTINGS.index(_NO_TIME)])


def timed_values(weight: Values) -> np.ndarray:
    """The weight at every setting in which the step takes some time."""
    return weight[: len(_TIMED)]


def as_one_grows(weight: Values, parameter: str) -> np.ndarray:
    """The weight as one parameter goes through the `MULTIPLES` of its usual value."""
    one_row_each = timed_values(weight).reshape(len(USUAL), len(MULTIPLES))
    return one_row_each[list(USUAL).index(parameter)]


def same(first: np.ndarray | float, second: np.ndarray | float) -> bool:
    """Whether they are equal entry by entry, however small some entries are beside others."""
    return np.allclose(first, second, rtol=_TOLERANCE, atol=_ROUNDING)


def new(move: Move) -> Term:
    return Term(NEW, move)


def old(move: Move) -> Term:
    return Term(OLD, move)


def distance(move: Move) -> int:
    return sum(abs(step) for step in move)


def move_between(start: Node, end: Node) -> Move:
    return tuple(to - at for at, to in zip(start, end))


@dataclass(frozen=True)
class EquationRow:
    """The weights of one equation. The node of each term is a move from the row's own."""

    weights: dict[Term, Values]

    def __getitem__(self, term: Term) -> Values:
        """The term's weight, which is 0 if the row does not have it."""
        return self.weights.get(term, np.zeros(len(_SETTINGS)))

    def has(self, term: Term) -> bool:
        return bool(self[term].any())

    @property
    def terms(self) -> set[Term]:
        return {term for term in self.weights if self.has(term)}

    def with_weights(self, changes: dict[Term, Values]) -> "EquationRow":
        return EquationRow(self.weights | changes)

    def with_new_as_old(self, move: Move) -> "EquationRow":
        """The row that reads the old value at one node, wherever this one reads the new."""
        both = self[old(move)] + self[new(move)]
        return self.with_weights({old(move): both, new(move): np.zeros_like(both)})


def seen_from(node: Node, term: Term, aliases: dict[Term, Term]) -> Term:
    """A term of an equation, as a row names it. `aliases` are other names for one value."""
    name, place = aliases.get(term, term)
    return Term(name, move_between(node, place)) if place else Term(name)


def row_of(
    equation: Equation, node: Node, aliases: dict[Term, Term] | None = None
) -> EquationRow:
    row = EquationRow({})
    for term, weight in equation.items():
        seen = seen_from(node, term, aliases or {})
        row = row.with_weights({seen: row[seen] + values_of(weight)})
    return row
