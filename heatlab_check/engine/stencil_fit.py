"""Read the step of the inner nodes off a history, and describe it as we would any step.

We fit, by least squares over all the rows, weights of the form a + b·r in

    new[j] = (weights)·(u[j−1], u[j], u[j+1], new[j−1], new[j+1]) + size·(the source's heating).

There are many more equations than unknowns, so a fit that holds in all of them is no accident.
The weights then make a plain step(u, r), which `read_step` puts into words.
"""

from collections.abc import Callable, Sequence
from enum import Enum

import numpy as np

from heatlab._support.findings import Finding

from .slips import Explanation, Factor, Observation, Slip, agree, candidates, off_by
from .steps import read_step
from .steps.comparison import skipped_nodes

# Of an equation's largest value. Single precision fails this: it is too rough to read.
_TOLERANCE = 1e-11
_LEAST_SINGULAR_VALUE = 1e-6  # Of the largest. Below it, the rows do not settle every weight.
_DECIMALS = 8  # Of a weight, so that what is 0 but for rounding becomes 0.


def fit_stencil(
    own_r: Callable,
    r_switch: Enum,
    heating: Callable,
    slips: Sequence[Slip | Factor],
    seen: list[Observation],
) -> Explanation | None:
    """The step's faults, on top of one of the `slips` at most. See also `inner_nodes`."""
    source = next((slip for slip in slips if isinstance(slip, Factor)), None)
    named = [slip for slip in slips if isinstance(slip, Slip)]
    for guess in candidates(named, most=1):
        runs = []
        for (case, old, new, t), _ in seen:
            r = own_r(guess.settings, case)
            heat = heating(guess.settings, case, old, new, t)
            runs.append((old, new, r, heat))
        weights = _fit(runs, heats_later=False)
        if weights is None:
            weights = _fit(runs, heats_later=True)
        if weights is None:
            continue
        # Each of the five weights is a + b·r. The last number is the size of the source.
        pairs = np.round(weights[:-1], _DECIMALS).reshape(5, 2)
        size = weights[-1]

        findings = list(_in_words(pairs))
        skipped, *others = {_skipped(old, new) for old, new, _, _ in runs}
        if skipped and not others:  # Every step must skip the same nodes.
            findings.insert(0, skipped)
        found = list(guess.slips)
        found += [Slip(finding.words, {}, finding.kind) for finding in findings]
        if source and not agree(1, size):
            found.append(
                Slip(off_by(source.subject, size), {source.setting: size}, source.kind)
            )
        _, r_factor = pairs[0] + pairs[3]  # The ends may share it.
        return Explanation(found, {r_switch: r_factor}) if found else None
    return None


def _fit(runs: list[tuple], heats_later: bool) -> np.ndarray | None:
    """a and b for each of the five values, and then the size; or None if nothing fits.

    With `heats_later`, a sweep reads its neighbour's new value before the source is added. The
    nodes beside the ends are left out, since they may read an end at either time.
    """
    equations = []
    for old, new, r, heating in runs:
        heat = np.pad(heating + 0 * old[:, 1:-1], [(0, 0), (1, 1)])
        swept = new - heat if heats_later else new
        values = [old[:, 1:-3], old[:, 2:-2], old[:, 3:-1], swept[:, 1:-3], swept[:, 3:-1]]
        columns = [
            *(k * value for value in values for k in (1, r)),
            heat[:, 2:-2],
            new[:, 2:-2],
        ]
        equations.append(np.column_stack([column.ravel() for column in columns]))
    table = np.vstack(equations)
    table = table[table.any(axis=1)]
    table /= np.abs(table).max(axis=1, keepdims=True)  # So that each equation counts alike.
    terms, results = table[:, :-1], table[:, -1]
    if not np.isfinite(table).all():
        return None
    weights, _, rank, _ = np.linalg.lstsq(terms, results, rcond=_LEAST_SINGULAR_VALUE)
    is_determined = rank == terms.any(axis=0).sum() and len(table) > 2 * rank
    return (
        weights
        if is_determined and np.abs(terms @ weights - results).max() < _TOLERANCE
        else None
    )


def _skipped(old: np.ndarray, new: np.ndarray) -> Finding | None:
    """The nodes beside the ends that keep their value, or the 0 that a new array came with."""
    inside = [(j,) for j in range(1, old.shape[1] - 1)]
    idle = [
        (j,)
        for (j,) in (inside[0], inside[-1])
        if np.array_equal(new[:, j], old[:, j]) or not new[:, j].any()
    ]
    return skipped_nodes(idle, inside) if idle else None


def _in_words(pairs: np.ndarray) -> list[Finding]:
    def step(pairs: np.ndarray, u: np.ndarray, r: float) -> np.ndarray:
        left, middle, right, new_left, new_right = pairs @ [1, r]
        known = np.r_[u[0], left * u[:-2] + middle * u[1:-1] + right * u[2:], u[-1]]
        matrix = np.eye(len(u))
        matrix[1:-1] -= (new_left * np.eye(len(u), k=-1) + new_right * np.eye(len(u), k=1))[
            1:-1
        ]
        return np.linalg.solve(matrix, known)

    right_pairs = np.array([(0, 1), (1, -2), (0, 1), (0, 0), (0, 0)])
    return read_step(
        lambda u, r: step(pairs, u, r), lambda u, r: step(right_pairs, u, r)
    ).findings
