"""The student's values beside the right ones, with a mark under the first that parts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_LABEL, _COLUMN = 16, 12  # Widths, in characters.
_TOLERANCE = 2e-5  # Of the largest right value in the row.


class TableRow(NamedTuple):
    label: str
    yours: np.ndarray
    right: np.ndarray

    def parts_at(self, room: float | None = None) -> int | None:
        """The first place at which the two differ by more than `room`, or than rounding."""
        room = _TOLERANCE * np.abs(self.right).max() if room is None else room
        close = np.abs(self.yours - self.right) <= room
        return None if close.all() else int(close.argmin())


def side_by_side(
    start: np.ndarray,
    rows: Sequence[TableRow],
    nodes: np.ndarray | None = None,
    room: float | None = None,
) -> str:
    """A column for each node; a line for the start, and two for each row."""
    lines = [_line("node", np.arange(len(start)) if nodes is None else nodes)]
    lines.append(_line("start", start))
    marked = False
    for row in rows:
        lines += [_line(f"{row.label}: yours", row.yours), _line("right", row.right)]
        place = row.parts_at(room)
        if place is not None and not marked:
            indent = " " * (_LABEL + _COLUMN * place + 2)
            lines.append(f"{indent}{'^' * (_COLUMN - 2)} the first that differs")
            marked = True
    return "\n".join(lines)


def after(steps: float) -> str:
    """A row's label."""
    return "1 step" if steps == 1 else f"{steps:g} steps"


def _line(label: str, values: np.ndarray) -> str:
    numbers = (f" {value + 0.0:{_COLUMN - 1}.7g}" for value in values)  # + 0.0 turns −0 into 0.
    return f"{label:>{_LABEL}}" + "".join(numbers)
