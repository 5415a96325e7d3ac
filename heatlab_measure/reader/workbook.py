"""From the bytes of an .xlsx workbook to rows of cells.

The cells are written out as text, so that one reader serves workbooks and text files alike.
"""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from statistics import median_high
from typing import Any

from .cells import Content, kind
from .rows import SAMPLE_ROWS, Row

_ZIP_SIGNATURE = b"PK\x03\x04"  # A workbook is a zip archive, and these start with it.
_MOST_UNPACKED_BYTES = 100_000_000  # A small archive can unpack to more than the memory holds.

# A sheet of remarks may hold a number or two. A table has them in several rows, and in a fair
# share of all its rows, even under a long list of settings.
_FEWEST_NUMERIC_ROWS = 2
_LEAST_NUMERIC_SHARE = 1 / 4

# An elapsed time past 24 h comes back as a date in the first year of the spreadsheet's
# calendar. There are two calendars; this is the moment from which each counts.
_CALENDAR_START = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}

_FAR_TO_THE_RIGHT = 100  # In columns. A cell this far beyond most rows is no part of the table.

_Table = dict[int, list[str]]  # The cells of each row that holds anything, by its number.


def is_workbook(data: bytes) -> bool:
    """Is this a workbook? Its first bytes tell, whatever the file is called."""
    return data.startswith(_ZIP_SIGNATURE)


def workbook_rows(data: bytes, notes: list[str]) -> Iterator[Row]:
    """The rows of the first sheet that holds a table of numbers."""
    import openpyxl  # Slow to load, and most files do not need it.

    try:
        _check_unpacked_size(data)
        with warnings.catch_warnings(action="ignore"):  # About styles, which we do not read.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            title, table = _first_table(book.worksheets)
    except Exception as error:  # A damaged archive can fail in any layer of openpyxl.
        raise ValueError(
            f"cannot read this as a workbook: {error}. Export it as CSV."
        ) from None
    if len(book.worksheets) > 1:
        notes.append(f"Of the sheets {book.sheetnames}, only {title!r} was read.")
    return _padded_rows(table) if table else iter([])


def _padded_rows(table: _Table) -> Iterator[Row]:
    """Every row down to the last filled one, with empty cells added up to the table's width."""
    widths = [len(cells) for cells in table.values()]
    widest_allowed = median_high(widths) + _FAR_TO_THE_RIGHT
    width = max(width for width in widths if width <= widest_allowed)
    for number in range(1, max(table) + 1):
        cells = table.get(number, [])
        yield Row(number, cells + [""] * (width - len(cells)))


def _check_unpacked_size(data: bytes) -> None:
    """Refuse a huge workbook before unpacking it."""
    unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if unpacked > _MOST_UNPACKED_BYTES:
        raise ValueError(
            f"it unpacks to {unpacked / 1e6:.0f} MB, and the limit is "
            f"{_MOST_UNPACKED_BYTES / 1e6:.0f} MB"
        )


def _first_table(sheets: list[Any]) -> tuple[str, _Table]:
    """The title and cells of the first sheet of numbers; failing that, of the last sheet."""
    title, table = "", {}
    for sheet in sheets:
        title, table = sheet.title, _filled_rows(sheet)
        if _holds_numbers(table):
            break
    return title, table


def _filled_rows(sheet: Any) -> _Table:
    """The rows that hold anything, each as far as its last value.

    A sheet also lists the cells that are only formatted, which may be a million rows down.
    """
    sheet.reset_dimensions()  # Some programs state them wrongly.
    table = {}
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        if values.count(None) < len(values):
            last = max(i for i, value in enumerate(values) if value is not None)
            table[number] = [_as_text(value) for value in values[: last + 1]]
    return table


def _holds_numbers(table: _Table) -> bool:
    """Is this sheet a table of numbers, rather than a title page or remarks?"""
    filled = [cells for number, cells in table.items() if number <= SAMPLE_ROWS and any(cells)]
    numeric = [cells for cells in filled if Content.NUMBER in map(kind, cells)]
    return len(numeric) >= max(_FEWEST_NUMERIC_ROWS, _LEAST_NUMERIC_SHARE * len(filled))


def _as_text(value: Any) -> str:
    """A cell's value, as a text file would hold it.

    >>> _as_text(datetime.datetime(1900, 1, 1, 2, 30))  # A day and 2½ hours have elapsed.
    '26:30:00.000000'
    """
    if isinstance(value, float):
        return f"{value:.17e}"  # In full, and never to be mistaken for thousands, as 1.234 is.
    if isinstance(value, datetime.datetime) and value.year in _CALENDAR_START:
        return _as_clock(value - _CALENDAR_START[value.year])
    if isinstance(value, datetime.timedelta):
        return _as_clock(value)
    return "" if value is None else str(value)


def _as_clock(elapsed: datetime.timedelta) -> str:
    """Hours:minutes:seconds, where the hours may pass 24."""
    minutes, seconds = divmod(elapsed.total_seconds(), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours:.0f}:{minutes:02.0f}:{seconds:09.6f}"
