"""Did a user's function mean to make one number out of all the nodes?

`np.mean(u)` does mean to. `np.max([u, 0 * u])` does not: it was written for a single node.
Their results cannot tell them apart, so each question here is an experiment. It calls the
function once more, with stand-ins for its arrays, and throws the result away.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np


def ignores_its_arrays(function: Callable, arguments: tuple) -> bool:
    """True for `lambda x, t, u: 3 * t`, which works just as well with None for x and u."""
    try:
        function(*(None if isinstance(a, np.ndarray) else a for a in arguments))
    except Exception:
        return False
    return True


def summaries_made(
    function: Callable, arguments: tuple, watch_last_only: bool = False
) -> list[np.ndarray]:
    """Each sum, mean or maximum that it takes of an array itself, as `np.mean(u)` does.

    There is none in `np.max([u, 0 * u])`, which takes the maximum of a *list*.
    """
    summaries: list[np.ndarray] = []

    class Watched(np.ndarray):
        """An ordinary array, but that it notes when one number is made out of it.

        Whatever NumPy computes from a Watched array is Watched too, and passes through the
        method below. Even a mean does, as an array with no dimensions; u[0] does not. A list of
        Watched arrays becomes a plain array, so its maximum goes unnoticed.
        """

        def __array_finalize__(self, made_from: Any) -> None:
            if self.ndim == 0:
                summaries.append(self)

    stand_ins = [a.copy() if isinstance(a, np.ndarray) else a for a in arguments]
    for k, argument in enumerate(stand_ins):
        is_last = k == len(stand_ins) - 1
        if isinstance(argument, np.ndarray) and (is_last or not watch_last_only):
            stand_ins[k] = argument.view(Watched)
    with contextlib.suppress(Exception):  # We want only the notes.
        function(*stand_ins)
    return summaries
