"""Find an equation that a step's samples obey, by least squares.

Suppose that new[5] = (a + b·r)·u[4] + (c + d·r)·u[5] + (e + f·r)·u[6]. Each call of the step
gives one linear equation for a, …, f, and a hundred calls fix them many times over:

>>> from .equation import OLD, written
>>> from .samples import take_samples
>>> def step(u, r):
...     return u + r * (np.roll(u, 1) - 2 * u + np.roll(u, -1))
>>> samples = take_samples(step, ["u", "r"], shape=(11,), fixed={})
>>> terms = [Term(OLD, (j,)) for j in (4, 5, 6)]
>>> equation = fit(samples, terms, basis=[{}, {"r": 1}], lead=Term(NEW, (5,)))
>>> written(equation, shape=(11,), centre=(5,))
'new[j] = r·u[j−1] + (1 − 2r)·u[j] + r·u[j+1]'
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr

from .equation import NEW, Equation, Monomial, Powers, Term, value
from .samples import Samples

Basis = list[Powers]  # What a weight may be made of: [{}, {"r": 1}] allows a + b·r.

_NEGLIGIBLE = 1e-5  # Single precision can move a coefficient by this much.
_UNDETERMINED = 1e-6  # A singular value this far below the largest is only rounding.
_LARGEST_DENOMINATOR = 144  # 12², for the square of a fourth-order stencil.
_TRIES_TO_SHORTEN = 40
_COST_OF_A_NEW_VALUE = 1.1  # An old one costs 1. So of two fits of one length, old values win.


class _Unknown(NamedTuple):
    """A coefficient to be found: that of these powers, in the weight of this term."""

    term: Term
    powers: Powers


def fit(samples: Samples, terms: list[Term], basis: Basis, lead: Term) -> Equation | None:
    """The shortest equation among the terms, or None if none holds.

    Any multiple of an equation holds too. To choose one, the weight of the `lead` term starts
    with −1 if it is a new value, and with 1 if it is an old one.
    """
    lead_coefficient = -1 if lead.name == NEW else 1
    every = [_Unknown(term, powers) for term in terms for powers in basis]
    unknowns = [unknown for unknown in every if unknown != _Unknown(lead, {})]
    columns = [
        samples[term] * value([Monomial(1, powers)], samples.arguments)
        for term, powers in unknowns
    ]
    solution, freedoms = _solve(np.transpose(columns), -lead_coefficient * samples[lead])
    costs = [_COST_OF_A_NEW_VALUE if term.name == NEW else 1 for term, _ in unknowns]
    coefficients = _shortest(solution, freedoms, np.array(costs))

    equation: Equation = {lead: [Monomial(lead_coefficient, {})]}
    for (term, powers), coefficient in zip(unknowns, coefficients):
        if abs(coefficient) > _NEGLIGIBLE:
            equation.setdefault(term, []).append(Monomial(_snapped(coefficient), powers))
    if not samples.obey(equation):
        return None
    return {term: equation[term] for term in sorted(equation, key=_reading_order)}


def _solve(matrix: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least-squares solution of matrix @ x = target, and its freedoms.

    A freedom is a column that can be added to x without changing matrix @ x. The singular value
    decomposition gives both, as the pseudo-inverse and the null space.
    """
    sizes = 1 + np.abs(matrix).max(axis=1)  # A call with large values must not count for more.
    left, singular, right = np.linalg.svd(matrix / sizes[:, None], full_matrices=False)
    sure = singular > _UNDETERMINED * singular.max()
    solution = right[sure].T @ (left[:, sure].T @ (target / sizes) / singular[sure])
    return solution, right[~sure].T


def _shortest(solution: np.ndarray, freedoms: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Of the solutions that fit equally well, the cheapest that we can find.

    A solution pays the cost of each coefficient that is not 0, so a short one is cheap.

    Say that a student wrote 0.4·left, and also set new[0] = left. The samples cannot tell these
    two values apart, so least squares gives 0.2·left + 0.2·new[0]. We are free to add any
    multiple of left − new[0], which is 0. Adding 0.2 of it strikes out new[0]:

    >>> solution, freedoms = np.array([0.2, 0.2]), np.array([[1.0], [-1.0]])
    >>> _shortest(solution, freedoms, costs=np.array([1, 1.1])).tolist()
    [0.4, 0.0]

    Each freedom can strike out one coefficient. We try many choices of which.
    """
    if freedoms.size == 0:
        return solution

    def cost(coefficients: np.ndarray) -> float:
        return costs[np.abs(coefficients) > _NEGLIGIBLE].sum()

    random = np.random.default_rng(0)
    best = solution
    for _ in range(_TRIES_TO_SHORTEN):
        chosen = _choose_to_strike_out(best, freedoms, random)
        candidate = _struck_out(best, freedoms, chosen)
        if cost(candidate) <= cost(best):
            best = candidate
    return best


def _choose_to_strike_out(
    solution: np.ndarray, freedoms: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """The positions of some coefficients, one for each freedom, that can all be made 0 at once.

    Not every choice will do: the freedom left − new[0] cannot change the weight of u[1]. So we
    ask SciPy's pivoted QR, which ranks the columns of a matrix: first the longest, then the one
    that adds most in a new direction, and so on. Here a column says how the freedoms change
    one coefficient. Stretching the columns at random gives another choice each time.
    """
    is_zero = np.abs(solution) <= _NEGLIGIBLE
    stretch = random.random(len(solution))
    stretch[is_zero] *= 2  # A coefficient that is chosen stays 0, so favour these.
    _, ranking = qr(freedoms.T * stretch, mode="r", pivoting=True)
    _, number_of_freedoms = freedoms.shape
    return ranking[:number_of_freedoms]


def _struck_out(solution: np.ndarray, freedoms: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """The solution, plus the amount of each freedom that makes the chosen coefficients 0."""
    amounts = np.linalg.solve(freedoms[chosen], -solution[chosen])
    return solution + freedoms @ amounts


def _snapped(number: float) -> float:
    """The simple fraction that a fitted number stands for, if there is one.

    >>> _snapped(0.4999999), _snapped(0.499)
    (0.5, 0.499)
    """
    simple = float(Fraction(number).limit_denominator(_LARGEST_DENOMINATOR))
    return simple if abs(simple - number) < _NEGLIGIBLE else number


def _reading_order(term: Term) -> tuple[bool, Term]:
    """New values, then old ones, each from left to right; and lone numbers last."""
    return not term.node, term
