"""Evaluate a user's function, such as an initial state or a source, at every node.

The quick way is one call, with whole arrays. But a function may have been written with a
single node in mind. What that one call does tells us which kind we have:

    the function               with whole arrays it     so we
    np.sin(x)                  gives a value per node   use them
    math.sin(x)                fails                    call it node by node
    3 * t,  u.mean(),  u[0]    gives one number         use it at every node
    np.min([x, 1 - x])         gives one number         call it node by node
    x * np.min([x, 1 - x])     gives a value per node   use them, and warn
    np.mean(x**2)              gives one number         call it node by node, and warn

In the fourth and the fifth, np.min was meant to choose between two numbers. Given arrays, it
returns the least value on the whole rod. `whole_array.py` tells that from u.mean().
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from . import accept
from .warning import warn
from .whole_array import ignores_its_arrays, summaries_made

# What math.sin(x) or `if x < 0.5` raises on an array.
_FAILS_ON_ARRAYS = TypeError, ValueError, AttributeError
# What len(x), x.size or x[0] raises on a single number.
_FAILS_ON_NUMBERS = TypeError, AttributeError, IndexError
_SPACING = 1.5  # Each comparison comes after this many times the calls of the one before.
_NODES_COMPARED = 9  # Calling it node by node is slow, so a comparison takes only a few.


class OnNodes:
    """A user's function, wrapped so that it always returns one value for each node.

    `name` is what errors call it. `takes_u` says that its last argument is the temperature.
    """

    def __init__(self, name: str, function: Callable, shape: tuple, takes_u: bool) -> None:
        self.name, self.function, self.shape, self.takes_u = name, function, shape, takes_u
        self.calls, self.next_comparison = 0, 0.0  # See `_compare_now_and_then`.
        self.always_zero = True

    def __call__(self, *arguments: Any) -> np.ndarray:
        copies = [a.copy() if isinstance(a, np.ndarray) else a for a in arguments]
        try:
            returned = self.function(*copies)  # It may change them, and ours must not change.
        except _FAILS_ON_ARRAYS as error:
            returned = self._second_try(arguments, error)
            self.next_comparison = math.inf
        values = accept.array(f"the values of {self.name}", returned)
        if values.ndim == 0:
            return self._from_one_number(values, arguments)
        if values.shape != self.shape:
            raise ValueError(
                f"{self.name} must return one value per node, shape {self.shape}, "
                f"not shape {values.shape}."
            )
        self._compare_now_and_then(values, arguments)
        return values

    def _compare_now_and_then(self, values: np.ndarray, arguments: tuple) -> None:
        """A source may show its slip only later: at t = 0, `t * …` is zero either way.

        So we compare when it first leaves zero, and again at ever longer intervals.
        """
        self.calls += 1
        switched_on = self.always_zero and values.any()
        if switched_on:
            self.always_zero = False
        if self.calls >= self.next_comparison or (
            switched_on and self.next_comparison < math.inf
        ):
            self.next_comparison = _SPACING * self.calls
            self._warn_if_nodes_mix(values, arguments)

    def _second_try(self, arguments: tuple, error_on_arrays: Exception) -> list:
        """Go node by node. If that fails too, raise the error that its author needs to see."""
        try:
            return self._node_by_node(arguments)
        except _FAILS_ON_NUMBERS as error:  # It seems written for arrays, after all.
            error_on_arrays.add_note(f"Called one node at a time, it failed too: {error}")
            raise error_on_arrays from None
        except Exception as error:  # Such as math.sqrt(-1): a true fault of the function.
            raise error from None

    def _from_one_number(self, number: np.ndarray, arguments: tuple) -> np.ndarray:
        """The values at the nodes, when the call with whole arrays gave just one number."""
        meant_for_all = ignores_its_arrays(self.function, arguments) or (
            self.takes_u and summaries_made(self.function, arguments, watch_last_only=True)
        )
        values = (
            None if meant_for_all else self._node_by_node_if_possible(arguments, self.shape)
        )
        if values is None:
            return np.full(self.shape, number)
        # A mean over x may be meant for the whole body. np.any(x > 0.5) is only a test.
        is_news = self.next_comparison < math.inf and not np.allclose(values, number)
        if is_news and any(s.dtype != bool for s in summaries_made(self.function, arguments)):
            self.next_comparison = math.inf
            warn(
                f"{self.name} makes one number, {number:.6g}, out of all the nodes, but other "
                "values node by node, and those are used. If you mean that number "
                "everywhere, return np.full_like(x, number)."
            )
        return values

    def _warn_if_nodes_mix(self, values: np.ndarray, arguments: tuple) -> None:
        """Warn if a node gets another value on its own than in the whole array."""
        picks = np.linspace(0, values.size - 1, _NODES_COMPARED).astype(int)
        few = tuple(a.ravel()[picks] if isinstance(a, np.ndarray) else a for a in arguments)
        alone = self._node_by_node_if_possible(few, picks.shape)
        room = 1e-6 * np.abs(values).max()  # Enough for single precision.
        if alone is None or np.allclose(alone, values.ravel()[picks], rtol=1e-5, atol=room):
            return
        self.next_comparison = math.inf  # Whatever the cause, we learn it now.
        again = self._node_by_node_if_possible(few, picks.shape)
        is_random = again is None or not np.array_equal(alone, again)
        if is_random or summaries_made(self.function, arguments):
            return  # Either explains the difference, and neither is a slip.
        warn(
            f"{self.name} gives other values on the whole array than node by node, and "
            "the whole array's are used. np.min, np.max and np.linalg.norm look at all "
            "nodes at once: write np.minimum, np.maximum or np.hypot, or pass "
            "np.vectorize(function)."
        )

    def _node_by_node(self, arguments: tuple) -> list:
        """Call the function once for each node, with plain numbers."""
        return np.frompyfunc(self.function, len(arguments), 1)(*arguments).tolist()

    def _node_by_node_if_possible(self, arguments: tuple, shape: tuple) -> np.ndarray | None:
        """The same as an array, or None if it needs whole arrays, as u[0] does."""
        try:
            return np.array(self._node_by_node(arguments), float).reshape(shape)
        except (*_FAILS_ON_NUMBERS, ValueError, ArithmeticError):
            return None
