"""Reasons to distrust the times that were read. Each is the text of a warning."""

import numpy as np

from .cells import Content
from .column import Column
from .options import Options
from .rows import Row

_FEWEST_ROWS_TO_SHOW_COUNTING = 3  # Two rows make only one step, which may be 1 by chance.
_WILD_STEP = 20  # Times the usual step. A few lost rows are common, and no reason to warn.
_NEARLY_A_YEAR = 300 * 86400  # Seconds. Between two stamps, this is a day read as a year.


def wild_step(t: np.ndarray, lines: np.ndarray, time_column: Column) -> list[str]:
    """A misread clock shows as one step that is quite unlike the others."""
    steps = np.diff(t)
    if not steps.any():
        return []
    usual, longest = np.median(steps[steps > 0]), steps.max()
    if time_column.kind is Content.STAMP and longest > _NEARLY_A_YEAR:
        cause = "A year of two digits is read last: if yours is first, write 2021-04-08."
    elif longest > _WILD_STEP * usual:
        cause = "Unless the logger paused, the times are misread, or this is two recordings."
    else:
        return []
    return [
        f"At line {lines[steps.argmax() + 1]} the time jumps by {longest:g} s, where the usual "
        f"step is {usual:g} s. {cause} step= sets the file's times aside."
    ]


def time_warnings(
    t: np.ndarray,
    time_column: Column,
    sensors: dict[str, np.ndarray],
    lost_header: Row | None,
    options: Options,
) -> list[str]:
    """For a column that nothing names as time: reasons to think that we guessed wrongly."""
    if (
        options.time is not None
        or time_column.is_time
        or time_column.kind is not Content.NUMBER
    ):
        return []
    to_warn_of = []
    has_unit = options.time_unit or time_column.time_unit
    if not has_unit and _goes_up_by_one(t):
        to_warn_of.append(
            "The first column goes up by 1: if it only counts the rows, give step=."
        )
    if lost_header:
        to_warn_of.append(
            f"The header in line {lost_header.line}, {lost_header.text!r}, was skipped with "
            "its units, as it does not give one name to each column. Mend it, or give time=."
        )
    for name, readings in sensors.items():
        if len(t) > 1 and np.array_equal(readings, t):
            to_warn_of.append(f"{name!r} equals the time, so it may be no sensor.")
    return to_warn_of


def _goes_up_by_one(t: np.ndarray) -> bool:
    """Could these be the numbers of rows? Most steps decide, as rows may be lost or repeated.

    >>> _goes_up_by_one(np.array([1, 2, 3, 5, 6]))
    True
    """
    steps = np.diff(t)
    is_mostly_one = np.count_nonzero(steps == 1) > len(steps) / 2
    return len(t) >= _FEWEST_ROWS_TO_SHOW_COUNTING and bool(is_mostly_one)
