"""Diagnose any linear step: read its equations, and name what differs from the right ones.

`equations/reading.py` finds the equation that a step solves at a node. Then, in reading order:

- `rows.py` turns an equation into a row of numbers, which can be compared with another;
- `differences.py` says how one weight differs from the right one;
- `inner.py` and `ends.py` say which weights to compare, and know some mistakes by sight;
- `comparison.py` goes over the nodes of one grid, and collects what there is to say.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace

from heatlab._support.findings import Diagnosis, Finding

from ...equations.equation import Shape
from ...equations.reading import EquationReader
from .comparison import Comparison, Report

# Two grids of each kind, with no size in common. They are small, but leave the middle node
# more than two moves from any end.
_RODS: list[Shape] = [(11,), (14,)]
_PLATES: list[Shape] = [(7, 8), (10, 9)]


def read_step(answer: Callable, right: Callable, rates: Sequence[float] = ()) -> Diagnosis:
    """Every difference that can be named. If there are `rates`, r takes no other values.

    >>> import numpy as np
    >>> def right(u, r):
    ...     return u + r * np.pad(np.diff(u, 2), 1)
    >>> (finding,) = read_step(lambda u, r: right(u, 3 * r), right).findings
    >>> finding.words
    'The second difference is too large by a factor of 3.'

    The step is read twice, on two grids and with different random input, and a finding must
    hold both times. This one is off by a factor of 10 on one grid, but of 13 on the other:

    >>> read_step(lambda u, r: right(u, (len(u) - 1) * r), right)
    Diagnosis(findings=[], evidence='')

    The evidence is the step's equations, if they have a wrong or a missing term. This step
    skips a node, but the equation that it solves at the others is right:

    >>> skipping = read_step(lambda u, r: np.append(right(u[:-1], r), u[-1]), right)
    >>> [finding.words for finding in skipping.findings]
    ['The last inner node is skipped. Where does your range start and stop?']
    >>> skipping.evidence
    ''
    """
    names = list(inspect.signature(right).parameters)
    first_grid, second_grid = _PLATES if "rx" in names else _RODS

    def report(shape: Shape, seed: int) -> Report:
        theirs, ours = (
            EquationReader(step, names, shape, rates, seed) for step in (answer, right)
        )
        return Comparison(theirs, ours).report()

    first = report(first_grid, seed=0)
    if not (first.skipped or first.inner or first.ends):
        return Diagnosis()
    findings = _confirmed(first, report(second_grid, seed=1))
    return Diagnosis(findings, first.evidence if findings else "")


def _confirmed(first: Report, second: Report) -> list[Finding]:
    """The findings that both reports make."""
    skipped = [finding for finding in first.skipped if finding in second.skipped]
    inner = [finding for finding in first.inner if finding in second.inner]
    ends = [finding for finding in first.ends if finding in second.ends]
    if inner and first.remark_on_sum and first.remark_on_sum == second.remark_on_sum:
        last = inner.pop()
        inner.append(replace(last, words=f"{last.words} {first.remark_on_sum}"))
    return [*skipped, *inner, *ends]
