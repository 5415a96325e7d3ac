"""Read a table of temperatures against time, as a logger or a spreadsheet wrote it."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heatlab._support import accept, files

from .reader.body import ColumnParser, DataColumns, read_body
from .reader.cells import Content, likely_decimal_mark, read_numbers
from .reader.column import SECONDS_IN, Column
from .reader.header import find_lost_header, name_columns, too_few_names
from .reader.layout import find_columns, first_data_row
from .reader.limits import check_cell_count, check_shape
from .reader.options import Options
from .reader.rows import SAMPLE_ROWS, Row, list_lines
from .reader.sensors import sensor_table
from .reader.stamps import read_stamps, starts_with_hours
from .reader.text import text_rows
from .reader.time import find_time_columns, rows_in_order, take_seconds
from .reader.time_warnings import time_warnings, wild_step
from .reader.workbook import is_workbook, workbook_rows

_MOST_BYTES = 250_000_000  # Reading takes several times a file's size in memory.


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """`values[row, column]` at `t[row]` seconds; `notes` tells what was dropped or assumed."""

    t: np.ndarray
    names: list[str]
    values: np.ndarray
    notes: list[str]

    def __getitem__(self, wanted: str | Sequence[str]) -> np.ndarray:
        """One sensor's readings by its name, or a column for each name in a list."""
        if isinstance(wanted, (list, tuple)):
            return np.column_stack([self[name] for name in wanted])
        name = accept.choice("a sensor's name", wanted, self.names)
        if self.names.count(name) > 1:
            raise ValueError(f"Several columns are named {name!r}: use .values[:, number].")
        return self.values[:, self.names.index(name)]

    def plot(self) -> None:
        """Draw every column against time."""
        from .traces import draw_traces

        draw_traces(self.t, self.names, self.values)

    def __repr__(self) -> str:
        head = f"Recording of {len(self.t):,} rows, from t = {self.t[0]:g} to {self.t[-1]:g} s"
        return "\n".join([head, f"Columns: {self.names}", *(f"- {n}" for n in self.notes)])


def read_recording(
    path: str | os.PathLike,
    time: str | int | None = None,
    step: float | None = None,
    *,
    time_unit: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
) -> Recording:
    """Read a text file or an .xlsx workbook. An error names any option that is needed.

    time: the time column's name, or its number counting from 0.
    step: the seconds between rows, for a file with no usable time column.
    time_unit: "s", "ms", "us", "min", "h" or "d", whatever the header says.
    decimal: "." or ",".
    day_first: whether 01/02/2026 is the first of February.
    """
    options = _checked_options(time, step, time_unit, decimal, day_first)
    data = files.read_bytes(path, _MOST_BYTES)
    notes: list[str] = []  # Each stage adds what it drops or assumes.
    try:
        if is_workbook(data):
            rows, has_line_end = workbook_rows(data, notes), True
        else:
            rows, has_line_end = text_rows(data, options, notes)
        del data  # It may be large.

        columns, unused_header, sample, rows = _read_header(rows, options, notes)
        time_columns = find_time_columns(columns, options, notes)
        readers = _choose_readers(columns, sample, options, notes)
        if options.step is not None:  # The file's own times may be unreadable: do not try.
            readers = {i: read for i, read in readers.items() if i not in time_columns}
        body = read_body(rows, columns, readers, has_line_end, notes)
        body = _without_leading_zeros(body, notes)

        if options.step is None:
            t = take_seconds(body.values, columns, time_columns, options, notes)
            # A falling column that we only guessed to be time may be a cooling sensor.
            may_reverse = options.time is not None or columns[time_columns[0]].is_time
        else:
            t = options.step * np.arange(len(body.lines))
            may_reverse = False
            unused = "".join(f"; {columns[i].name!r} is left out" for i in time_columns)
            notes.append(f"Rows are taken to be {options.step:g} s apart{unused}.")
        order = rows_in_order(t, body.lines, may_reverse, notes)
        names, table = sensor_table(body.values, columns, order, notes)
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from None

    to_warn_of = too_few_names(unused_header, columns, sample)
    if options.step is None:
        sensors, lost_header = dict(zip(names, table.T)), find_lost_header(unused_header)
        main = columns[time_columns[0]]
        to_warn_of += time_warnings(t[order], main, sensors, lost_header, options)
        to_warn_of += wild_step(t[order], body.lines[order], main)
    if to_warn_of:
        notes += to_warn_of
        warnings.warn(" ".join(to_warn_of), stacklevel=2)
    return Recording(t[order], names, table, notes)


def _checked_options(
    time: str | int | None,
    step: float | None,
    time_unit: str | None,
    decimal: str | None,
    day_first: bool | None,
) -> Options:
    """Refuse a bad option before the file is read. `time` must wait for the columns' names."""
    if step is not None:
        step = accept.positive("step", step)
    if time_unit is not None:
        accept.choice("time_unit", time_unit, SECONDS_IN)
    if decimal is not None:
        accept.choice("decimal", decimal, [".", ","])
    return Options(time, step, time_unit, decimal, day_first)


class _Layout(NamedTuple):
    """What the top of a file shows, and the rows that are left to read."""

    columns: list[Column]
    unused_header: list[Row]  # The rows just above the data that gave no names or units.
    sample: list[Row]  # The first rows of data.
    rows: Iterator[Row]  # All the rows, from the first of the data on.


def _read_header(rows: Iterator[Row], options: Options, notes: list[str]) -> _Layout:
    """Find and name the columns, from the file's first rows.

    `rows` can be gone through only once, so those that we look at are put back in front.
    """
    seen, sample = [], []
    for row in rows:
        seen.append(row)
        if not row.is_blank:
            check_cell_count(row)
            sample.append(row)
        if len(sample) == SAMPLE_ROWS:
            break
    check_shape(sample)
    columns = find_columns(sample)
    start = first_data_row(sample, columns)
    unused_header = name_columns(columns, sample[:start], options, notes)
    put_back = [row for row in seen if row.line >= sample[start].line]
    return _Layout(columns, unused_header, sample[start:], chain(put_back, rows))


def _choose_readers(
    columns: list[Column], sample: list[Row], options: Options, notes: list[str]
) -> dict[int, ColumnParser]:
    """By column number, the function that turns its cells into numbers. Text gets none."""
    decimal = options.decimal
    if decimal is None:
        decimal = likely_decimal_mark(cell for row in sample for cell in row.cells)
        if decimal == ",":
            notes.append("The comma is taken as the decimal mark.")
    readers: dict[int, ColumnParser] = {}
    for i, column in enumerate(columns):
        if column.kind is Content.TEXT:
            notes.append(f"{column.name!r} holds text, and is left out.")
        elif column.kind is Content.STAMP:
            hours_first = starts_with_hours(column, columns, options.time_unit)
            readers[i] = partial(read_stamps, hours_first=hours_first)
        else:
            is_sure = options.decimal is not None
            readers[i] = partial(read_numbers, decimal=decimal, is_sure=is_sure)
    return readers


def _without_leading_zeros(body: DataColumns, notes: list[str]) -> DataColumns:
    """Drop the rows of zeros that some loggers write before their first measurement."""
    is_measured = np.zeros(len(body.lines), bool)
    for column in body.values.values():
        by_row = column.reshape(len(column), -1)  # A time stamp is three numbers to a row.
        is_measured |= np.nan_to_num(by_row).any(axis=1)
    first = int(is_measured.argmax())  # The first True; or 0, if the whole table is zeros.
    if first > 0:
        notes.append(f"Dropped as all zeros: {list_lines(body.lines[:first].tolist())}.")
    return DataColumns(
        body.lines[first:], {i: column[first:] for i, column in body.values.items()}
    )
