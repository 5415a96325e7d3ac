"""A linear equation between new and old values, and how it is written out.

An equation gives each of its terms a weight, and says that the weighted terms add up to 0. So
the explicit step at node 5 is held as 0 = −new[5] + r·u[4] + (1 − 2r)·u[5] + r·u[6]:

>>> r = [Monomial(1, {"r": 1})]
>>> equation = {
...     Term(NEW, (5,)): [Monomial(-1, {})],
...     Term(OLD, (4,)): r,
...     Term(OLD, (5,)): [Monomial(1, {}), Monomial(-2, {"r": 1})],
...     Term(OLD, (6,)): r,
... }
>>> print(written(equation, shape=(11,), centre=(5,), marked=[Term(OLD, (4,))]))
new[j] = r·u[j−1] + (1 − 2r)·u[j] + r·u[j+1]
         ^^^^^^^^
"""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

NEW, OLD = "new", "u"  # The two time levels, by the names that the lessons give their arrays.

Node = tuple[int, ...]  # (j,) on a rod, and (i, j) on a plate.
Shape = tuple[int, ...]  # The number of nodes along each axis.
Powers = dict[str, float]  # Δt/Δx² is {"dt": 1, "dx": -2}.


class Term(NamedTuple):
    """A value at a node, such as Term(OLD, (4,)); or a lone number, such as Term("left")."""

    name: str
    node: Node = ()


class Monomial(NamedTuple):
    """A number times powers of the parameters: −2r is Monomial(-2, {"r": 1})."""

    coefficient: float
    powers: Powers


Weight = list[Monomial]  # Their sum.
Equation = dict[Term, Weight]

CONSTANT = Term("1")  # Its value is always 1, so its weight is simply added.

_LETTERS = {"theta": "θ", "dx": "Δx", "dt": "Δt", "diffusivity": "D", "conductivity": "λ"}
_CANCELLED = 1e-9  # All that rounding leaves of two coefficients that cancel.


def value(weight: Weight, parameters: dict[str, Any]) -> Any:
    """The weight at these values of the parameters, which may be numbers or arrays.

    >>> value([Monomial(1, {}), Monomial(-2, {"r": 1})], {"r": 0.25})
    0.5
    """
    return sum(
        coefficient * math.prod(parameters[name] ** power for name, power in powers.items())
        for coefficient, powers in weight
    )


def times(factor: float, weight: Weight) -> Weight:
    return [Monomial(factor * coefficient, powers) for coefficient, powers in weight]


def written(
    equation: Equation, shape: Shape, centre: Node | None, marked: Collection[Term] = ()
) -> str:
    """The equation on one line, and a second line with ^ under each marked term.

    Nodes are counted from `centre`, as in u[j−1]; or from the ends, as in u[-2], if it is None.
    """
    on_left = _left_hand_terms(equation, axes=len(shape))
    left = {term: times(-1, equation[term]) for term in on_left}
    right = {term: weight for term, weight in equation.items() if term not in on_left}
    line = marks = ""
    for opening, side in ("", left), (" = ", right):
        line += opening if side else f"{opening}0"
        for position, (term, weight) in enumerate(side.items()):
            sign, product = _signed_product(weight, _written_term(term, shape, centre))
            line += _joint(sign, is_first=position == 0)
            if term in marked:
                marks = marks.ljust(len(line)) + "^" * len(product)
            line += product
    return f"{line}\n{marks}".rstrip()


def written_weight(weight: Weight) -> str:
    """The weight, with like monomials collected and the simplest first.

    >>> written_weight([Monomial(-1, {"r": 1}), Monomial(1, {}), Monomial(-1, {"r": 1})])
    '1 − 2r'
    >>> written_weight([Monomial(1, {"dt": 1, "diffusivity": 1, "dx": -2})])
    'Δt·D/Δx²'
    """
    text = ""
    for fraction, coefficient in _collected(weight).items():
        text += _joint("−" if coefficient < 0 else "+", is_first=not text)
        text += fraction.written(abs(coefficient))
    return text or "0"


class _Fraction(NamedTuple):
    """The letters of a monomial, above and below the line."""

    above: tuple[str, ...]
    below: tuple[str, ...]

    def written(self, size: float) -> str:
        number = "" if self.above and math.isclose(size, 1) else f"{size:.5g}"
        above, below = "·".join(self.above), "·".join(self.below)
        if len(self.below) > 1:
            below = f"({below})"
        return f"{number}{above}/{below}" if below else f"{number}{above}"


def _collected(weight: Weight) -> dict[_Fraction, float]:
    """The coefficient of each fraction that does not cancel. Short fractions come first."""
    totals: dict[_Fraction, float] = defaultdict(float)
    for coefficient, powers in weight:
        above = [_written_power(name, power) for name, power in powers.items() if power > 0]
        below = [_written_power(name, -power) for name, power in powers.items() if power < 0]
        totals[_Fraction(tuple(above), tuple(below))] += coefficient
    in_order = sorted(totals, key=lambda fraction: len("·".join(fraction.above)))
    return {each: totals[each] for each in in_order if abs(totals[each]) > _CANCELLED}


def _written_power(name: str, power: float) -> str:
    letter = _LETTERS.get(name, name)
    if power == 1:
        return letter
    return f"{letter}²" if power == 2 else f"{letter}^{power:g}"


def _left_hand_terms(equation: Equation, axes: int) -> list[Term]:
    """The terms to write on the left of the = sign. As a rule, these are all the new values:

        −r·new[j−1] + (1 + 2r)·new[j] − r·new[j+1] = u[j]

    The exception is a loop that updates its array in place, and so reads the new value of the
    neighbour that it has just passed. That one stays on the right, where the student wrote it:

        new[j] = r·new[j−1] + (1 − 2r)·u[j] + r·u[j+1]
    """
    new_values = [term for term in equation if term.name == NEW]
    # In place, the new values are the node's own, and one neighbour's along each axis.
    is_in_place = len(new_values) == 1 + axes
    # In 0 = −new[j] + r·new[j−1] + …, the value that is assigned to has the weight −1.
    assigned = [term for term in new_values if equation[term] == [Monomial(-1, {})]]
    if is_in_place and assigned:
        return [assigned[-1]]  # If two have that weight, a rising loop reaches this one later.
    return new_values


def _signed_product(weight: Weight, term: str) -> tuple[str, str]:
    """A sign and the rest, such as "−" and "2r·u[j]", or "+" and "(1 − 2r)·u[j]"."""
    coefficients = list(_collected(weight).values())
    if len(coefficients) > 1:
        sign, factor = "+", f"({written_weight(weight)})"
    elif sum(coefficients) < 0:
        sign, factor = "−", written_weight(times(-1, weight))
    else:
        sign, factor = "+", written_weight(weight)
    return sign, "·".join(part for part in (factor, term) if part != "1") or "1"


def _joint(sign: str, is_first: bool) -> str:
    """What stands before an item of a sum."""
    if is_first:
        return "−" if sign == "−" else ""
    return f" {sign} "


def _written_term(term: Term, shape: Shape, centre: Node | None) -> str:
    if not term.node:
        return term.name
    if centre is None:
        indices = [str(k - size if k > size // 2 else k) for k, size in zip(term.node, shape)]
    else:
        letters = "j" if len(shape) == 1 else "ij"
        indices = [_index(letter, k - c) for letter, k, c in zip(letters, term.node, centre)]
    return f"{term.name}[{', '.join(indices)}]"


def _index(letter: str, move: int) -> str:
    if move == 0:
        return letter
    return f"{letter}+{move}" if move > 0 else f"{letter}−{-move}"
