"""Solve u = respond(heat(u)): an implicit step whose source depends on the new u.

`heat(u)` is what the source adds during the step, and `respond(added)` is the state
that the linear step reaches with that addition.
"""

from collections.abc import Callable

import numpy as np

_TOLERANCE = 1e-12  # Relative to the largest |u|.


class NoSolution(Exception):
    """The iteration did not settle."""


def by_substitution(respond: Callable, heat: Callable, u: np.ndarray) -> np.ndarray:
    """Feed each answer back in. It needs no new matrix, but only suits a gentle source."""
    added, last_change = heat(u), np.inf
    while True:
        new = respond(added)
        added, added_before = heat(new), added
        if np.array_equal(added, added_before):  # The source does not depend on u.
            return new
        change = np.abs(new - u).max()
        if not change < last_change / 3:
            raise NoSolution
        if change <= _TOLERANCE * np.abs(new).max():
            return new
        u, last_change = new, change


def by_newton(respond: Callable, heat: Callable, u: np.ndarray) -> np.ndarray:
    """Replace the source by its tangent, node by node; solve; repeat."""
    start_size = np.abs(u).max()
    for _ in range(100):
        added, nudge = heat(u), 1e-7 * (np.abs(u).max() or 1.0)
        slope = (heat(u + nudge) - added) / nudge
        if not np.isfinite(slope).all():
            break
        try:
            new = respond(added - slope * u, slope)
        except np.linalg.LinAlgError:  # The source feeds u faster than one step can follow.
            break
        # Newton's error is far below its last change, so a looser test will do.
        if np.abs(new - u).max() <= 1e3 * _TOLERANCE * max(np.abs(new).max(), start_size):
            return new
        u = new
    raise NoSolution
