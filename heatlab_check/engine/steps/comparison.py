"""Compare a student's step with the right one, node by node, on one grid.

First find the nodes that the step skips. Then read its equation at one node in the middle, and
compare that with the right one. Last, look for nodes that obey neither of these two equations.
"""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind

from ...equations.equation import NEW, OLD, Equation, Node, Term, times, written
from ...equations.reading import EquationReader, moved
from ...equations.samples import Samples
from .differences import Fault
from .ends import NEVER_SET, Rows, faults_at_an_end, faults_near_an_end
from .inner import PLATE, ROD, inner_findings, remark_on_sum, wrong_form
from .rows import (
    EquationRow,
    Move,
    constant_part,
    distance,
    move_between,
    new,
    row_of,
    same,
    seen_from,
)


class Report(NamedTuple):
    """What one grid shows. `remark_on_sum` is to follow the findings about the inner row."""

    skipped: Sequence[Finding]
    inner: Sequence[Finding] = ()
    remark_on_sum: str = ""
    ends: Sequence[Finding] = ()
    evidence: str = ""


class _Inner(NamedTuple):
    """The student's equation at a node in the middle. It is the fitted one times `scale`."""

    node: Node
    equation: Equation
    scale: float


class _Shown(NamedTuple):
    """An equation as it is written out, and whether it has a wrong or a missing term."""

    text: str
    is_faulty: bool


class _Side(Enum):
    LEFT = auto()
    RIGHT = auto()
    TOP_OR_BOTTOM = auto()


class Comparison:
    """A student's step and the right one, both read on the same grid and the same input."""

    def __init__(self, theirs: EquationReader, ours: EquationReader) -> None:
        self.theirs, self.ours, self.shape = theirs, ours, ours.shape
        self.is_rod = len(self.shape) == 1
        self.stencil = ROD if self.is_rod else PLATE
        self.middle = tuple(size // 2 for size in self.shape)
        # `left` and `right` are the new values of the ends; but beside a `dx` they are fluxes.
        self.ends_are_given = "left" in ours.names and "dx" not in ours.names

    def report(self) -> Report:
        inside = [node for node in np.ndindex(self.shape) if self._depth(node) > 0]
        idle = [node for node in inside if self._is_idle(node)]
        skipped = [skipped_nodes(idle, inside)] if idle else []
        inner = self._read_inner([node for node in inside if node not in idle])
        if inner is None:
            return Report(skipped)

        got = self._row(inner.equation, inner.node)
        right = self._row(self._right_equation(inner.node), inner.node)
        odd = self._odd_nodes(inner, idle)
        if malformed := wrong_form(got, right, self.stencil):
            findings, remark = [malformed], ""
            odd = [node for node in odd if self._depth(node) == 0]  # The rest would repeat it.
        else:
            findings = inner_findings(got, right, self.stencil)
            remark = remark_on_sum(inner.equation, got, right, self.stencil)

        equations = {node: self._read_odd(node, inner) for node in odd}
        ends = self._findings_at_ends(equations, inner)
        return Report(skipped, findings, remark, ends, self._evidence(equations, inner))

    # Reading the student's equations.

    def _depth(self, node: Node) -> int:
        """How many moves it is to the nearest end."""
        return min(min(k, size - 1 - k) for k, size in zip(node, self.shape))

    def _is_idle(self, node: Node) -> bool:
        """Whether the node keeps its old value, or the 0 that a new array came with."""
        samples = self.theirs.samples()
        after = samples[Term(NEW, node)]
        return same(after, samples[Term(OLD, node)]) or same(after, 0)

    def _read_inner(self, updated: list[Node]) -> _Inner | None:
        """The equation of the updated node nearest to the middle, if it has one."""
        if not updated:
            return None
        node = min(updated, key=lambda node: distance(move_between(self.middle, node)))
        equation = self.theirs.equation_at(node)
        if equation is None:
            return None
        scale = _scale_as_written(self._row(equation, node)) if self.is_rod else 1
        return _Inner(node, _scaled(equation, scale), scale)

    def _odd_nodes(self, inner: _Inner, idle: list[Node]) -> list[Node]:
        """The nodes that obey neither the right equation nor the student's inner one."""

        def is_explained(node: Node) -> bool:
            if self.theirs.samples().obey(self._right_equation(node)):
                return True
            if self._depth(node) == 0:
                return False
            at_or_beside_idle = any(distance(move_between(node, each)) <= 1 for each in idle)
            return at_or_beside_idle or self._obeys_inner_equation(node, inner)

        # Of a plate, the row and the column through the inner node will do.
        in_line = [
            node
            for node in np.ndindex(self.shape)
            if np.count_nonzero(move_between(inner.node, node)) == 1
        ]
        return [node for node in in_line if not is_explained(node)]

    def _obeys_inner_equation(self, node: Node, inner: _Inner) -> bool:
        """Whether the equation that the student uses in the middle holds at this node too."""
        equation = self._shifted(inner.equation, move_between(inner.node, node))
        return any(samples.obey(equation) for samples in self._samples_with_ends_as_read())

    def _shifted(self, equation: Equation, move: Move) -> Equation:
        """The same equation at another node. A move of −4 turns u[4] into u[0], and so on."""
        shifted: Equation = {}
        for term, weight in equation.items():
            if term.node:
                shifted[Term(term.name, moved(term.node, move, self.shape))] = weight
            else:
                shifted[term] = weight
        return shifted

    def _samples_with_ends_as_read(self) -> list[Samples]:
        """The student's samples, once for each guess at the ends that their inner nodes read.

        These need not be the ends that went in or came out, since a step may overwrite them.
        That gets a finding of its own, and the node beside the end must not be blamed as well.
        """
        samples = self.theirs.samples()
        if self._sets_wrong_ends():
            # Say that u[0] is 20, and the step sets that end to 100. Node 1 read 20 if the end
            # was set last, but 100 if it was set first.
            return [samples, samples.with_old_ends(samples.new_ends)]
        if self.ends_are_given:
            # Say that `left` is 20. Node 1 may have read it, even if new[0] comes back as 0.
            given = np.transpose([samples[Term("left")], samples[Term("right")]])
            return [samples.with_new_ends(given)]
        return [samples]

    def _sets_wrong_ends(self) -> bool:
        """Whether a rod's ends come back wrong, and not just as the 0 of a new array."""
        if not self.is_rod:
            return False
        got, right = self.theirs.samples().new_ends, self.ours.samples().new_ends
        return bool(np.all(got != 0)) and not same(got, right)

    def _read_odd(self, node: Node, inner: _Inner) -> Equation | None:
        equation = self.theirs.equation_at(node)
        if equation and self._depth(node) > 0:
            return _scaled(equation, inner.scale)
        return equation

    def _right_equation(self, node: Node) -> Equation:
        equation = self.ours.equation_at(node)
        assert equation, "Our own step must be linear, and reach only to its neighbours."
        return equation

    def _aliases(self, node: Node) -> dict[Term, Term]:
        """To an inner node, `left` and `right` are other names for the new ends."""
        if not self.ends_are_given or self._depth(node) == 0:
            return {}
        (size,) = self.shape
        return {Term("left"): Term(NEW, (0,)), Term("right"): Term(NEW, (size - 1,))}

    def _row(self, equation: Equation, node: Node) -> EquationRow:
        return row_of(equation, node, self._aliases(node))

    # Saying what is wrong with them.

    def _findings_at_ends(
        self, equations: dict[Node, Equation | None], inner: _Inner
    ) -> list[Finding]:
        """The faults of the odd nodes. One that shows on several sides is named once."""
        sides: dict[Fault, set[_Side]] = defaultdict(set)
        for node, equation in equations.items():
            outward = self._outward(node, inner)
            for fault in self._faults(node, equation, inner, outward):
                sides[fault].add(_side(outward))
        return [fault.finding(_place(where)) for fault, where in sides.items()]

    def _outward(self, node: Node, inner: _Inner) -> Move:
        """One move towards the nearer end of the line that joins a node to the inner one."""
        (axis,) = np.flatnonzero(move_between(inner.node, node))
        along = self.stencil.axes[axis]
        return along.back if node[axis] < self.middle[axis] else along.forth

    def _faults(
        self, node: Node, equation: Equation | None, inner: _Inner, outward: Move
    ) -> list[Fault]:
        depth = self._depth(node)
        if equation is None:
            return [NEVER_SET] if depth == 0 else []
        got, right = self._row(equation, node), self._row(self._right_equation(node), node)
        further_in = self._row(inner.equation, inner.node)
        if depth == 0:
            inward = tuple(-step for step in outward)
            return faults_at_an_end(Rows(got, right, further_in), inward)
        to_end = tuple(depth * step for step in outward)
        if not self.ends_are_given:  # Then the end is the same at both time levels.
            got, further_in = got.with_new_as_old(to_end), further_in.with_new_as_old(to_end)
        return faults_near_an_end(Rows(got, right, further_in), to_end)

    def _evidence(self, equations: dict[Node, Equation | None], inner: _Inner) -> str:
        """The student's equations; or nothing, if there is no fault in them to point at."""
        shown = {inner.node: self._shown(inner.equation, inner.node, centre=inner.node)}
        for node, equation in equations.items():
            if equation:
                shown[node] = self._shown(equation, node, centre=None)
        if not any(each.is_faulty for each in shown.values()):
            return ""
        in_order = [shown[node].text for node in sorted(shown)]
        return "\n".join(["Your code solves (^ marks any term that is wrong):", *in_order])

    def _shown(self, equation: Equation, node: Node, centre: Node | None) -> _Shown:
        """The equation, with a mark under each term whose weight is not the right one."""
        got, right = self._row(equation, node), self._row(self._right_equation(node), node)
        in_row = {term: seen_from(node, term, self._aliases(node)) for term in equation}
        wrong = [term for term, seen in in_row.items() if not same(got[seen], right[seen])]
        missing = right.terms - got.terms
        text = written(equation, self.shape, centre, marked=wrong)
        if missing and not wrong:
            text += "   ← a term is missing"
        return _Shown(text, is_faulty=bool(wrong or missing))


def _scale_as_written(row: EquationRow) -> float:
    """What to multiply a rod's fitted equation by, to get the one that the student wrote.

    The fit divides an equation by whatever makes the weight of new[j] equal −1 at r = 0. As a
    rule that is 1, and nothing changes. But say that a student types 0.25 in place of r:

                    new[j−1]   new[j]      new[j+1]   sum
        right       r          −(1 + 2r)   r          −1
        written     0.25       −1.5        0.25       −1
        fitted      1/6        −1          1/6        −2/3

    Whatever is typed for r, the written weights add up to −1. So we multiply the fitted ones
    by −1/sum, which here is 1.5.
    """
    before = constant_part(row[new((-1,))])
    middle = constant_part(row[new((0,))])
    after = constant_part(row[new((1,))])
    r_is_typed = before != 0 and after != 0  # A true r would leave them nothing at r = 0.
    total = before + middle + after
    if r_is_typed and not same(total, 0):
        return -1 / total
    return 1


def _scaled(equation: Equation, scale: float) -> Equation:
    return {term: times(scale, weight) for term, weight in equation.items()}


def skipped_nodes(idle: Sequence[Node], inside: Sequence[Node]) -> Finding:
    return Finding(Kind.STEP, _words_for_skipped(idle, inside))


def _words_for_skipped(idle: Sequence[Node], inside: Sequence[Node]) -> str:
    updated = [node for node in inside if node not in idle]
    if not updated:
        return "No inner node is updated. Are the new values stored, and returned?"
    if all(row == 1 for row, *_ in updated):
        return "All is skipped after the first row. Is `return` inside the loop?"
    first, *_, last = inside
    if len(first) > 1:
        return "A row or column of inner nodes is skipped. Check the ends of your ranges."
    which = {
        (first,): "The first inner node is",
        (last,): "The last inner node is",
        (first, last): "The first and the last inner node is",
    }.get(tuple(idle), "Some inner nodes are")
    return f"{which} skipped. Where does your range start and stop?"


def _side(outward: Move) -> _Side:
    along_x, *_ = outward
    return {-1: _Side.LEFT, 1: _Side.RIGHT, 0: _Side.TOP_OR_BOTTOM}[along_x]


def _place(sides: set[_Side]) -> str:
    if _Side.TOP_OR_BOTTOM in sides:
        return "at the edges"
    if sides == {_Side.LEFT, _Side.RIGHT}:
        return "at each end"
    return "at the left end" if _Side.LEFT in sides else "at the right end"
