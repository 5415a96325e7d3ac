"""The form of a history, u[k, j]: its shape, and whether its rows are stored apart."""

from typing import Any

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem
from heatlab._support.student_code import as_array

from .functions import TRUNCATED


class WrongShape(Problem):
    """A history of the wrong size."""

    def __init__(self, shape: tuple, wanted: tuple) -> None:
        self.shape = shape
        words = f"The history has shape {shape}, but should have shape {wanted}."
        remark = _remark_on_shape(shape, wanted)
        super().__init__(findings=[Finding(Kind.RESULT, f"{words} {remark}".strip())])


def as_history(returned: Any, steps: int, shape: tuple) -> np.ndarray:
    """The history as floats, if it has a row of this shape for each time."""
    wanted = (steps + 1, *shape)
    if isinstance(returned, tuple) and len(returned) != steps + 1:
        words = f"The result is a tuple of {len(returned)} things. Return the history alone."
        raise Problem(findings=[Finding(Kind.RESULT, words)])
    u = as_array(returned, f"an array of shape {wanted}")
    if u.shape != wanted:
        raise WrongShape(u.shape, wanted)
    if np.asarray(returned).dtype.kind in "iu":
        raise Problem(findings=[TRUNCATED])
    return u


def extra_rows(outcome: np.ndarray | Problem, steps: int) -> int:
    """1 or −1 if a history has one row too many or too few; else 0."""
    if isinstance(outcome, WrongShape) and outcome.shape[:1] in [(steps,), (steps + 2,)]:
        return outcome.shape[0] - (steps + 1)
    return 0


def storage_fault(histories: list[np.ndarray]) -> Finding | None:
    """Whether the rows fail to differ from one another."""
    if all(np.all(u == u[0]) for u in histories):
        return Finding(
            Kind.STATE,
            "Every row of the history is the same. Either the state never changes, or the "
            "history holds one array many times over: store a copy of each state.",
        )
    if all(np.all(u[1:] == u[1]) for u in histories):
        return Finding(
            Kind.STATE,
            "The rows from 1 on are all the same. Either every step starts from the initial "
            "state, or the history holds one array many times over: store a copy of each "
            "state.",
        )
    return None


def _remark_on_shape(shape: tuple, wanted: tuple) -> str:
    rows, *state = wanted
    if list(shape) == state:
        return "That is one state, and not the whole history."
    if list(shape) == [*state, rows]:
        return "It is transposed: time is the first index."
    if len(shape) != len(wanted):
        return ""
    remarks = []
    if shape[0] != rows:
        remarks.append(f"{rows - 1} steps make {rows} rows, with the initial state.")
    if list(shape[1:]) != state and len(state) == 1:
        remarks.append("J intervals make J + 1 nodes, with the two ends.")
    return " ".join(remarks)
