"""Name what is wrong with the equation of an inner node.

At each time level, a right row is the node's own value and some multiple of a second
difference. Crank–Nicolson, for one, is

    0 = −new[j] + r/2·(new[j−1] − 2·new[j] + new[j+1]) + u[j] + r/2·(u[j−1] − 2·u[j] + u[j+1]).

We ask four questions in turn. Is each value taken at the right time level? Has each second
difference the shape 1, −2, 1? Has it the right weight? And is the source right? Each question
allows for the answers before it, so that one mistake makes one finding.
"""

from typing import NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind

from ...equations.equation import CONSTANT, NEW, OLD, Equation, Term, times, written_weight
from .differences import Hints, Subject, differences
from .rows import (
    EquationRow,
    Move,
    Values,
    as_one_grows,
    constant_part,
    distance,
    new,
    old,
    same,
    usual,
)

_SOURCE = Term("p")
_SOURCE_HINTS = Hints(
    parameters={"conductivity": "p is in W/m³, not in K/s: it needs its factor D/λ."}
)
_SECOND_DIFFERENCE = Subject(
    "The second difference",
    hints=Hints(
        sign="Peaks would then grow, where they should shrink.",
        factor_of_two=(
            "Heat then spreads at the wrong speed. Are r and cfl confused, or a half lost?"
        ),
        parameters={"r": "Is a number typed in its place?"},
    ),
)
_SCHEMES = {0: "the explicit scheme", 0.5: "Crank–Nicolson", 1: "implicit Euler"}  # By θ.


class Direction(NamedTuple):
    """A direction of the grid, and the moves to the two neighbours along it."""

    letter: str
    back: Move
    forth: Move


class Stencil(NamedTuple):
    """The node itself, and the axes along which it has neighbours."""

    centre: Move
    axes: list[Direction]

    @property
    def neighbours(self) -> list[Move]:
        return [move for axis in self.axes for move in (axis.back, axis.forth)]


ROD = Stencil((0,), [Direction("x", (-1,), (1,))])
PLATE = Stencil((0, 0), [Direction("x", (-1, 0), (1, 0)), Direction("y", (0, -1), (0, 1))])


class _Level(NamedTuple):
    """A time level: its name in a term, our words for it, and its weights when r = 0."""

    name: str
    adjective: str
    middle: str
    neighbours: str
    own_weight: int


_LEVELS = [
    _Level(NEW, "new", "the diagonal", "Each off-diagonal entry", own_weight=-1),
    _Level(OLD, "old", "the middle weight", "Each neighbour's weight", own_weight=1),
]


class _SecondDifference(NamedTuple):
    """The weight of one second difference, as the neighbours show it, and the right weight."""

    level: _Level
    axis: Direction
    got: Values
    right: Values
    neighbours_only: bool  # The middle weight is right, and so does not go with `got`.
    is_lopsided: bool  # The two neighbours differ, and `got` is only one of them.


def wrong_form(got: EquationRow, right: EquationRow, stencil: Stencil) -> Finding | None:
    """A fault that makes it pointless to compare weights, if there is one."""
    new_neighbours = [new(move) for move in stencil.neighbours]
    should_solve = any(right.has(term) for term in new_neighbours)
    solves = any(got.has(term) for term in new_neighbours)
    too_wide = any(distance(term.node) > 1 for term in got.terms)
    if should_solve and not solves:
        is_explicit = usual(got[old(stencil.neighbours[0])]) > 0 and not too_wide
        why = "That is an explicit step." if is_explicit else "Is it A @ b, not a solve?"
        words = f"Nothing is solved: each new value comes from old values alone. {why}"
        return Finding(Kind.STEP, words)
    one_on_diagonal = constant_part(got[new(stencil.centre)]) != 0
    one_beside_it = any(constant_part(got[term]) != 0 for term in new_neighbours)
    if should_solve and one_beside_it and not one_on_diagonal:
        words = "The diagonal sits on a neighbour: the matrix's bands are in the wrong order."
        return Finding(Kind.STEP, words)
    if too_wide:
        return Finding(
            Kind.IN_PLACE,
            "The stencil reaches past the nearest neighbours. Is an index wrong, or a number "
            "added to a whole matrix? Are two updates combined, or made in place one after "
            "the other?",
        )
    return None


def inner_findings(got: EquationRow, right: EquationRow, stencil: Stencil) -> list[Finding]:
    """The answers to the four questions."""
    mended, findings = _mend_time_levels(got, right, stencil)
    parts = []
    for level in _LEVELS:
        findings += _wrong_shape(mended, right, stencil, level)
        at_this_level = _second_differences(mended, right, stencil, level)
        parts += [part for part in at_this_level if part.got.any() or part.right.any()]
    findings += _wrong_weights(parts)
    findings += _wrong_lone_terms(mended, right)
    return list(dict.fromkeys(findings))  # On a plate, both axes may show the same thing.


def remark_on_sum(
    equation: Equation, got: EquationRow, right: EquationRow, stencil: Stencil
) -> str:
    """What the step does to a uniform body, if it does not leave it alone. `got` is its row."""
    mended, _ = _mend_time_levels(got, right, stencil)
    gain = sum(usual(mended[term]) for term in mended.weights if term.node)
    if same(gain, 0):
        return ""
    on_right = [part for term in equation if term.name == OLD for part in equation[term]]
    on_left = [part for term in equation if term.name == NEW for part in equation[term]]
    sums, left_sum = written_weight(on_right), written_weight(times(-1, on_left))
    if left_sum != "1":
        sums += f" on the right and {left_sum} on the left"
    verb = "heats" if gain > 0 else "cools"
    return f"The weights add up to {sums}, so a uniform body {verb} itself in a short step."


def _compare(subject: Subject, got: Values, right: Values) -> list[Finding]:
    return [fault.finding() for fault in differences(subject, got, right)]


# Is each value taken at the right time level?

UPDATED_IN_PLACE = Finding(
    Kind.IN_PLACE,
    "A new value stands where an old one should: the array is updated in place, so each node "
    "sees a neighbour that has already changed. Write into one array, and read from another.",
)
ONE_ARRAY = (
    "From the second step on, the old state and the new are one array, so it is updated in "
    "place. `u = new` makes a second name, and no copy: copy it, or swap the two arrays."
)
_ONE_SWEEP = Finding(
    Kind.STEP, "An old value stands where a new one should: one sweep is not a solve."
)


def _mend_time_levels(
    got: EquationRow, right: EquationRow, stencil: Stencil
) -> tuple[EquationRow, list[Finding]]:
    """The row with each neighbour put back at its right time level, and what had to be mended.

    A loop that overwrites its array is a sweep. When it comes to node j, the neighbour behind
    it is new already, and the one ahead is still old. That spoils either kind of step:

                    the sweep has              we mend it to
        explicit    r·new[j−1] + r·u[j+1]      r·u[j−1] + r·u[j+1]
        implicit    r·new[j−1] + r·u[j+1]      r·new[j−1] + r·new[j+1]
    """
    rising = [(axis.back, axis.forth) for axis in stencil.axes]
    falling = [(axis.forth, axis.back) for axis in stencil.axes]
    findings = []
    for behind, ahead in rising + falling:  # The loop may run either way along an axis.
        is_sweep = got.has(new(behind)) and not got.has(new(ahead))
        should_be_explicit = not right.has(new(behind))
        # Weight that has strayed from new[j+1] to u[j+1] makes it outweigh u[j−1].
        old_value_stands_in = usual(got[old(ahead)]) > usual(got[old(behind)])
        if is_sweep and should_be_explicit:
            got = _mend_source(got, behind)
            got = got.with_new_as_old(behind)
            findings.append(UPDATED_IN_PLACE)
        elif is_sweep and old_value_stands_in:
            # Give the neighbour ahead the same two weights as the one behind.
            got = got.with_weights({new(ahead): got[new(behind)], old(ahead): got[old(behind)]})
            findings.append(_ONE_SWEEP)
    return got, findings


def _mend_source(got: EquationRow, behind: Move) -> EquationRow:
    """The row with the source that the student wrote, which a sweep can make look too small.

    Say that a sweep has r = 0.25, and that a source then adds 8 to every node. The sweep read
    the neighbour behind before it got its 8, so

        new[j] = 0.25·(new[j−1] − 8) + … + 8 = 0.25·new[j−1] + … + 6.

    The row shows 6, and we get the 8 back by dividing by 1 − r. But a source that is added
    inside the loop shows as 8, and must be left alone. To tell which we have, divide and look:
    a true source doubles when Δt does, and one with a stray 1/(1 − r) does not.
    """
    r = got[new(behind)]
    divided = got[_SOURCE] / (1 - r)
    at_dt, at_twice_dt, _ = as_one_grows(divided, "dt")
    if same(at_twice_dt, 2 * at_dt):
        return got.with_weights({_SOURCE: divided})
    return got


# Has each second difference the shape 1, −2, 1?


def _second_differences(
    got: EquationRow, right: EquationRow, stencil: Stencil, level: _Level
) -> list[_SecondDifference]:
    """The second difference along each axis, at one time level.

    We read its weight off a neighbour: 3r·u[j−1] + (1 − 6r)·u[j] + 3r·u[j+1] has the weight 3r.
    In 3r·u[j−1] + (1 − 2r)·u[j] + 3r·u[j+1] we read 3r too, but for the neighbours only.
    """
    weights = _neighbour_weights(got, right, stencil, level)
    neighbours_only = _only_neighbours_are_wrong(got, right, stencil, level)
    parts = []
    for axis, weight in zip(stencil.axes, weights):
        right_weight = right[Term(level.name, axis.back)]
        lopsided = not same(got[Term(level.name, axis.back)], got[Term(level.name, axis.forth)])
        parts.append(
            _SecondDifference(level, axis, weight, right_weight, neighbours_only, lopsided)
        )
    return parts


def _wrong_shape(
    got: EquationRow, right: EquationRow, stencil: Stencil, level: _Level
) -> list[Finding]:
    """At one time level: are the two neighbours alike, and does the middle go with them?"""
    lopsided = Subject(f"The weight of one {level.adjective} neighbour, beside the other's,")
    findings = []
    for axis in stencil.axes:
        trusted, other = _trusted_and_other(got, right, axis, level)
        findings += _compare(lopsided, got[other], got[trusted])
    if _only_neighbours_are_wrong(got, right, stencil, level):
        return findings  # The middle is not to blame, and the next question names them.
    weights = _neighbour_weights(got, right, stencil, level)
    return findings + _wrong_middle(
        got[Term(level.name, stencil.centre)], weights, level, stencil
    )


def _trusted_and_other(
    got: EquationRow, right: EquationRow, axis: Direction, level: _Level
) -> tuple[Term, Term]:
    """The two neighbours along an axis. If they differ, we go by the first.

    That is the one at j − 1, unless it is missing or the one at j + 1 has the right weight.
    """
    back, forth = Term(level.name, axis.back), Term(level.name, axis.forth)
    if not got.has(back) or same(got[forth], right[forth]):
        return forth, back
    return back, forth


def _neighbour_weights(
    got: EquationRow, right: EquationRow, stencil: Stencil, level: _Level
) -> list[Values]:
    """The trusted neighbour's weight along each axis: [r] on a rod, [rx, ry] on a plate."""
    pairs = [_trusted_and_other(got, right, axis, level) for axis in stencil.axes]
    return [got[trusted] for trusted, _ in pairs]


def _excess(middle: Values, weights: list[Values], level: _Level) -> Values:
    """By how much the middle weight exceeds the one that its neighbours call for.

    Old neighbours of weight r call for 1 − 2r. So a middle weight of 1 − r has an excess of r.
    """
    return middle - (level.own_weight - 2 * np.sum(weights, axis=0))


def _only_neighbours_are_wrong(
    got: EquationRow, right: EquationRow, stencil: Stencil, level: _Level
) -> bool:
    """Whether the middle weight is the right one, and yet does not go with its neighbours."""
    middle = Term(level.name, stencil.centre)
    excess = _excess(got[middle], _neighbour_weights(got, right, stencil, level), level)
    return same(got[middle], right[middle]) and not same(excess, 0)


def _wrong_middle(
    middle: Values, weights: list[Values], level: _Level, stencil: Stencil
) -> list[Finding]:
    """Neighbours of weight r call for 1 − 2r in the middle. Is the 1 wrong, or the −2r?

    Say that the student has 3 − r, which is an excess of 2 + r. We put its constant part down
    to the 1, and the rest to the r term. So they have 3 for the 1, and −r for the −2r.
    """
    excess = _excess(middle, weights, level)
    constant_excess = constant_part(excess)

    right_one = np.full_like(middle, level.own_weight)
    their_one = right_one + constant_excess
    about_one = _compare(Subject(f"The 1 in {level.middle}"), their_one, right_one)

    right_r_term = -2 * np.sum(weights, axis=0)
    their_r_term = right_r_term + excess - constant_excess
    if multiples := _unequal_multiples(their_r_term, weights):
        return about_one + _wrong_r_terms_by_axis(multiples, weights, level, stencil)
    subject = Subject(f"The r term of {level.middle}")
    return about_one + _compare(subject, their_r_term, right_r_term)


def _unequal_multiples(r_term: Values, weights: list[Values]) -> list[float]:
    """[a, b], if a plate's r term is a·rx + b·ry and a differs from b. Otherwise [].

    So −2rx − ry gives [−2, −1]. But −rx − ry gives [], since that is one mistake and not two.
    """
    multiples, *_ = np.linalg.lstsq(np.transpose(weights), r_term, rcond=None)
    fits = same(multiples @ weights, r_term)
    all_equal = same(multiples, multiples[0])  # So they are on a rod, which has only one.
    return list(multiples) if fits and not all_equal else []


def _wrong_r_terms_by_axis(
    multiples: list[float], weights: list[Values], level: _Level, stencil: Stencil
) -> list[Finding]:
    """Compare a·rx with −2rx, and b·ry with −2ry."""
    findings = []
    for axis, multiple, weight in zip(stencil.axes, multiples, weights):
        subject = Subject(f"The r{axis.letter} term of {level.middle}")
        findings += _compare(subject, multiple * weight, -2 * weight)
    return findings


# Has each second difference the right weight?


def _wrong_weights(parts: list[_SecondDifference]) -> list[Finding]:
    """There is one second difference in all, or one for each time level, or for each axis."""
    if all(same(part.got, part.right) for part in parts):
        return []
    on_plate = any(part.axis.letter == "y" for part in parts)
    if len(parts) == 2 and not any(part.neighbours_only for part in parts):
        first, second = parts
        findings = _wrong_axes(first, second) if on_plate else _wrong_levels(first, second)
        if findings:
            return findings
        if _in_proportion(first, second):  # One mistake has spoilt both alike.
            return _compare(_SECOND_DIFFERENCE, first.got, first.right)

    findings = []
    for part in parts:
        where = (
            f"along {part.axis.letter}" if on_plate else f"at the {part.level.adjective} level"
        )
        findings += _wrong_weight(part, where if len(parts) > 1 else "")
    return findings


def _wrong_weight(part: _SecondDifference, where: str) -> list[Finding]:
    neighbours = "The other neighbour's weight" if part.is_lopsided else part.level.neighbours
    whole = Subject(neighbours) if part.neighbours_only else _SECOND_DIFFERENCE
    subject = Subject(f"{whole.name} {where}".strip(), hints=whole.hints)
    return _compare(subject, part.got, part.right)


def _wrong_levels(at_new: _SecondDifference, at_old: _SecondDifference) -> list[Finding]:
    """The mistakes that we know in sharing r between the two time levels."""
    total = at_new.right + at_old.right
    theta = usual(at_new.got) / usual(total)
    if same(at_new.got + at_old.got, total) and same(at_new.got, theta * total):
        known = [name for its_theta, name in _SCHEMES.items() if same(theta, its_theta)]
        scheme = known[0] if known else f"the θ-scheme with θ = {theta:.3g}"
        words = f"This is {scheme}: the new time level gets {theta:.0%} of the weight."
        return [Finding(Kind.STEP, words)]
    if not at_old.got.any():
        words = "The second difference of the old values is missing, as in implicit Euler."
        return [Finding(Kind.STEP, words), *_wrong_weight(at_new, "at the new level")]
    return _swapped(at_new, at_old, "θ and 1 − θ are swapped.")


def _wrong_axes(along_x: _SecondDifference, along_y: _SecondDifference) -> list[Finding]:
    """The mistakes that we know in giving rx and ry to the two axes."""
    if _out_of_proportion(along_x, along_y) and same(along_x.got, along_y.got):
        return [Finding(Kind.STEP, "The same r serves both directions, but Δx and Δy differ.")]
    return _swapped(along_x, along_y, "x and y are swapped.")


def _swapped(first: _SecondDifference, second: _SecondDifference, words: str) -> list[Finding]:
    """If each has the other's weight: these words, and whatever else is wrong with both."""
    swapped_back = first._replace(got=second.got), second._replace(got=first.got)
    if _out_of_proportion(first, second) and _in_proportion(*swapped_back):
        return [
            Finding(Kind.STEP, words),
            *_compare(_SECOND_DIFFERENCE, second.got, first.right),
        ]
    return []


def _in_proportion(first: _SecondDifference, second: _SecondDifference) -> bool:
    """Whether got/right is the same for both. It is multiplied out, since a weight may be 0."""
    return same(first.right * second.got, second.right * first.got)


def _out_of_proportion(first: _SecondDifference, second: _SecondDifference) -> bool:
    """Whether neither is missing, and yet they are not in proportion."""
    present = all(part.got[part.right != 0].all() for part in (first, second))
    return present and not _in_proportion(first, second)


# Is the source right?


def _wrong_lone_terms(got: EquationRow, right: EquationRow) -> list[Finding]:
    """The terms that belong to no node: the source, and any that has strayed in."""
    subjects = {
        _SOURCE: Subject("The source term", hints=_SOURCE_HINTS),
        CONSTANT: Subject("A constant"),
    }
    findings = []
    for term in sorted(got.terms | right.terms):
        if not term.node:
            subject = subjects.get(term, Subject(f"A term in `{term.name}`"))
            findings += _compare(subject, got[term], right[term])
    return findings
