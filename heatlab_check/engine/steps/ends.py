"""Name what is wrong with the equation of an end node, or of a node near one.

A mistake in the inner equation shows in these rows too, and has been named already. So a weight
is at fault here only if it is neither the right one nor the student's own inner one.
"""

from typing import NamedTuple

from heatlab._support.findings import Kind

from ...equations.equation import NEW, OLD, Term
from .differences import Fault, Hints, Subject, differences
from .rows import EquationRow, Move, distance, new, old, same, usual

_WIDEST_STENCIL = 2  # A value from further off than this has come from the other end.
_OTHER_END = {Term("left"): Term("right"), Term("right"): Term("left")}


class Rows(NamedTuple):
    """The student's row at a node, the right one there, and the student's row further in."""

    got: EquationRow
    right: EquationRow
    inner: EquationRow


def _fault(opening: str, rest: str) -> Fault:
    """The place, such as "at the left end", will go between the two halves."""
    return Fault(Kind.ENDS, opening, rest)


_SWAPPED = Fault(Kind.ENDS, "The left and right ends", " are swapped.", takes_a_place=False)
_WRAPPED = _fault(
    "A value from the far end is used", ": the rod wraps round, as np.roll and u[-1] do."
)


# A node near an end.

_OLD_VALUES_REPLACED = _fault(
    "The old values are missing from the row",
    ". Does the boundary term replace the right-hand side (=) where it should add to it?",
)
_NO_BOUNDARY_TERM = _fault(
    "The boundary term is missing from the right-hand side",
    ", so the next node feels an end at 0.",
)
_WRONG_TIME_LEVEL = _fault(
    "The boundary term",
    " is taken at one time level only, or at the wrong one: `u` holds the old ends, and `left` "
    "and `right` are the new.",
)
_NO_MATRIX_ENTRY = _fault(
    "A matrix entry is missing", ". Is a band shifted, or a loop too short?"
)


class _KnownMistake(NamedTuple):
    """A mistake that we know by sight, and the terms whose wrong weights it explains."""

    fault: Fault
    explains: set[Term]


def faults_near_an_end(rows: Rows, to_end: Move) -> list[Fault]:
    """What sets the row of an inner node apart from the rest. `to_end` leads to the end.

    At node 1, `to_end` is (-1,). Say that an implicit step has these weights there:

                    new[0]   new[1]      new[2]   u[1]
        right       r        −(1 + 2r)   r        1
        got         0        −(1 + 2r)   3r       1

    Two terms are wrong. A mistake that we know explains new[0]: the boundary term is missing.
    That leaves new[2], of which we can only say that its weight is 3 times too large.
    """
    wrong = _wrong_terms(rows)
    if fault := _use_of_the_far_end(rows.got, wrong, to_end):
        return [fault]

    faults = []
    if known := _known_mistake(rows, wrong, to_end):
        faults.append(known.fault)
        wrong -= known.explains
    for term in sorted(wrong):
        faults += _wrong_weight(rows, term, to_end)
    return faults


def _wrong_terms(rows: Rows) -> set[Term]:
    """The terms whose weight is neither the student's own inner one nor the right one."""
    got, right, inner = rows
    return {
        term
        for term in got.terms | inner.terms
        if not same(got[term], inner[term]) and not same(got[term], right[term])
    }


def _use_of_the_far_end(got: EquationRow, wrong: set[Term], to_end: Move) -> Fault | None:
    """The fault, if the row has a value from the other end of the rod."""
    far = [term for term in wrong if distance(term.node) > _WIDEST_STENCIL]
    if not far:
        return None
    has_new_far_end = any(term.name == NEW for term in far)
    lacks_new_near_end = usual(got[new(to_end)]) == 0
    if has_new_far_end and lacks_new_near_end:  # Node 1 has `right` in place of `left`, say.
        return _SWAPPED
    return _WRAPPED


def _known_mistake(rows: Rows, wrong: set[Term], to_end: Move) -> _KnownMistake | None:
    """The first mistake that fits. The examples are at node 1; b is the right-hand side."""
    got, _, inner = rows
    own_old_value = old((0,) * len(to_end))
    boundary = {new(to_end), old(to_end)}
    wrong_at_boundary = wrong & boundary

    # b[0] = r * left, for b[0] += r * left: u[1] is gone, with any other old value.
    if own_old_value in wrong and not got.has(own_old_value):
        old_values = {term for term in wrong if term.name == OLD}
        return _KnownMistake(_OLD_VALUES_REPLACED, explains=old_values)
    # Nothing is added to b[0]: the row has neither new[0] nor u[0].
    if wrong_at_boundary and not any(got.has(term) for term in boundary):
        return _KnownMistake(_NO_BOUNDARY_TERM, explains=boundary)
    # b[0] += r * u[0]: the row has u[0], where the rows further in would have new[0].
    if any(got.has(term) != inner.has(term) for term in wrong_at_boundary):
        return _KnownMistake(_WRONG_TIME_LEVEL, explains=boundary)
    return None


def _wrong_weight(rows: Rows, term: Term, to_end: Move) -> list[Fault]:
    got, right, inner = rows
    if term.name == NEW and not got.has(term):
        return [_NO_MATRIX_ENTRY]
    if not term.node:
        name = f"`{term.name}`"
    elif term.node == to_end:
        name = "The boundary term"
    elif distance(term.node) == 0:
        name = "The diagonal"
    else:
        name = "A neighbour's weight"
    expected = inner[term] if inner.has(term) else right[term]
    return differences(Subject(name, Kind.ENDS), got[term], expected)


# An end node.

NEVER_SET = _fault("The value", " follows from nothing: is it ever set?")
_LOST = _fault("The ends are lost: the result is 0", ". Follow their values through your code.")
_OLD_VALUE_STAYS = _fault(
    "The old value stays", ", so `left` or `right` is ignored: the wrong time level."
)
_HEATED = _fault("The source is added", " too, where the value should stay.")
_NOT_HELD = _fault(
    "The node", " has no boundary row: it moves with its neighbours, and is not held."
)
_WRONG_VALUE = _fault("The value", " is not the one to be held there.")


def faults_at_an_end(rows: Rows, inward: Move) -> list[Fault]:
    """What is wrong with an end that is held at a value, or driven by a flux."""
    got, right, _ = rows
    centre = (0,) * len(inward)
    used = got.terms - {new(centre)}  # What the end's new value is made from.
    # `left` or `right`, if the step is given this end's value or its flux.
    datum = next((term for term in _OTHER_END if right.has(term)), None)

    if not used:
        return [_LOST]
    if datum and _OTHER_END[datum] in used and datum not in used:
        return [_SWAPPED]
    if any(distance(term.node) > _WIDEST_STENCIL for term in used):
        return [_WRAPPED if len(used) > 1 else _SWAPPED]
    if used == {old(centre)} and same(got[old(centre)], 1):
        return [_OLD_VALUE_STAYS]
    if datum and right.has(old(inward)):
        return _faults_at_a_flux_end(rows, inward, flux=datum)
    if used == {old(centre), Term("p")}:
        return [_HEATED]
    if used & {old(inward), new(inward)} or not same(got[new(centre)], -1):
        return [_NOT_HELD]
    return [_WRONG_VALUE]


_ONE_SIDED = _fault(
    "The difference", " is one-sided, and so only first order. Centre it, by a ghost."
)
_READS_NEW_VALUE = _fault(
    "The node", " reads its neighbour's new value, where it needs the old one."
)
_NEIGHBOUR_WEIGHT = Subject("The end node's weight on its neighbour", Kind.ENDS)
_OWN_WEIGHT = Subject("The end node's own weight", Kind.ENDS)
_FLUX_TERM = Subject(
    "The flux term",
    Kind.ENDS,
    Hints(parameters={"conductivity": "A flux is not a gradient: go back to Fourier's law."}),
)


def _faults_at_a_flux_end(rows: Rows, inward: Move, flux: Term) -> list[Fault]:
    """The right row is new[0] = (1 − 2r)·u[0] + 2r·(u[1] + flux·Δx/λ), from a ghost node."""
    got, right, inner = rows
    middle = old((0,))
    neighbour, right_neighbour = got[old(inward)] + got[new(inward)], right[old(inward)]
    their_r = inner[old(inward)] + inner[new(inward)]

    # The two one-sided forms: new[0] = new[1] + …, and new[0] = (1 − r)·u[0] + r·u[1] + ….
    copies_neighbour = same(neighbour, 1)
    ghost_copies_end = same(neighbour, their_r) and same(got[middle], 1 - their_r)
    faults = []
    if copies_neighbour or ghost_copies_end:
        faults.append(_ONE_SIDED)
    elif not same(neighbour, right_neighbour) and not same(neighbour, 2 * their_r):
        faults += differences(_NEIGHBOUR_WEIGHT, neighbour, right_neighbour)
        neighbour = right_neighbour  # That is named, so judge the flux as if it were mended.
    elif not same(got[middle], inner[middle]) and not same(got[middle], right[middle]):
        faults += differences(_OWN_WEIGHT, got[middle], right[middle])

    if got.has(new(inward)) and not copies_neighbour:
        faults.append(_READS_NEW_VALUE)
    # In every form, the flux has Δx/λ times the weight of the neighbour.
    expected = right[flux] * neighbour / right_neighbour
    return faults + differences(_FLUX_TERM, got[flux], expected)
