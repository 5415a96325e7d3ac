"""The columns other than time, as one table, with notes on the readings that look wrong."""

import numpy as np

from .column import Column

_OVERLOAD = 1e20  # No reading is so large. A voltmeter writes 9.9e37 when out of its range.
# A lost sensor may write a mark such as −127. A value is suspect if it lies apart from all the
# others by this many times their range; and that range means little with few distinct values.
_FAR_IN_RANGES = 3
_FEWEST_DISTINCT_VALUES = 5


def sensor_table(
    values: dict[int, np.ndarray], columns: list[Column], order: np.ndarray, notes: list[str]
) -> tuple[list[str], np.ndarray]:
    """The sensors' names, and their readings as table[row, sensor], for the rows in `order`.

    `values` has the readings by column number. They are taken out of it, to save memory.
    """
    # A trailing separator makes a column with neither name nor values, which is dropped.
    # Such a column between two real ones is kept, so that they keep their places.
    real = [i for i in values if columns[i].name or np.isfinite(values[i]).any()]
    if not real:
        raise ValueError("it holds no column but time. If that is a sensor, give step=.")
    first, last = min(real), max(real)
    kept = [i for i in values if first <= i <= last]

    table = np.column_stack([values.pop(i)[order] for i in kept])
    names = [f"{columns[i].name} {columns[i].label}".strip() or f"column {i}" for i in kept]
    for name, readings in zip(names, table.T):
        overloaded = np.abs(readings) > _OVERLOAD
        if overloaded.any():
            mark = readings[overloaded][0]
            notes.append(f"{name!r} holds {mark:g}, taken for an overload mark.")
            readings[overloaded] = np.nan  # This changes `table` too.
        for value in _far_values(readings):
            notes.append(f"In {name!r}, {value:g} is far from all else: an overload mark?")
        if missing := np.count_nonzero(np.isnan(readings)):
            notes.append(f"{name!r} has no value in {missing:,} of its rows, read as NaN.")
    return names, table


def _far_values(readings: np.ndarray) -> list[float]:
    """The lowest value and the highest, each if it lies far from all the others.

    >>> _far_values(np.array([20.0, 21.0, -127.0, 22.0, -127.0, 23.0]))
    [-127.0]
    """
    distinct = np.unique(readings[np.isfinite(readings)])  # In rising order.
    if len(distinct) < _FEWEST_DISTINCT_VALUES:
        return []
    lowest, next_lowest = distinct[:2]
    next_highest, highest = distinct[-2:]
    too_far = _FAR_IN_RANGES * (next_highest - next_lowest)
    far = []
    if next_lowest - lowest > too_far:
        far.append(float(lowest))
    if highest - next_highest > too_far:
        far.append(float(highest))
    return far
