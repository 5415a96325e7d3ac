"""What each column of a table holds, and in which row the data start.

Loggers write all sorts of things above their data:

    Rate;10             a setting, which holds a number but is not data
    Time;Near;Far       the names
    0;24.0;21.5         the first row of data
    1;24.7;21.8

So the columns are judged first, from rows well down the file. The data then start at the
first row that agrees with those columns.
"""

import re
from collections.abc import Sequence
from statistics import mode

from .cells import Content, kind
from .column import Column, filled_width, is_unit
from .header import names_time
from .rows import Row

_THREE_FIELDS = re.compile(r"\d:\d\d:\d\d(?!\d)")  # "0:59:58", but not "59:58:250".
_SPARSE_SHARE = 1 / 5  # A column with fewer cells filled is for events, such as "Logged".
_MOST_NUMERIC_ROWS_ABOVE_NAMES = 2  # Such as the date of the run, and the sensors' positions.


def find_columns(sample: list[Row]) -> list[Column]:
    """The table's columns, as yet unnamed, judged from the file's first non-blank rows."""
    numeric = [row.cells for row in sample if _is_mostly_values(row)]
    if not numeric:
        raise ValueError(f"no table of numbers was found in its first {len(sample)} lines.")
    first_third = (len(numeric) - 1) // 3  # Passed over, as settings may hold numbers too.
    later = numeric[first_third:]
    usual_width = mode(map(len, later))
    regular = [cells for cells in later if len(cells) == usual_width]

    cells_by_column = list(zip(*regular))
    columns = [_column_of(cells) for cells in cells_by_column]
    # A unit may follow each number, as in "500 ms  20.2 C". It belongs to the column before.
    typical_row = regular[0]
    for column, cell_to_the_right in zip(columns, typical_row[1:]):
        if is_unit(cell_to_the_right.strip()):
            column.unit = cell_to_the_right.strip()
    return columns


def _is_mostly_values(row: Row) -> bool:
    """Does the row hold numbers or time stamps, and no fewer of them than cells of text?"""
    kinds = [kind(cell) for cell in row.cells]
    values = kinds.count(Content.NUMBER) + kinds.count(Content.STAMP)
    return not row.is_comment and values > 0 and values >= kinds.count(Content.TEXT)


def _column_of(cells: Sequence[str]) -> Column:
    """An unnamed column, of the kind that is commonest among its filled cells."""
    filled = [found for found in map(kind, cells) if found is not Content.EMPTY]
    return Column(
        kind=mode(filled) if filled else Content.EMPTY,
        is_sparse=len(filled) / len(cells) < _SPARSE_SHARE,
        shows_hours=any(map(_THREE_FIELDS.search, cells)),
    )


def first_data_row(sample: list[Row], columns: list[Column]) -> int:
    """The index in `sample` of the row where the data start."""
    like_data = [i for i, row in enumerate(sample) if _is_like_data(row, columns)]
    if not like_data:
        raise ValueError("its rows do not agree on what each column holds. Is it one table?")
    settings_end = _end_of_settings(sample, like_data, columns)
    like_data = [i for i in like_data if i >= settings_end]
    start = like_data[0]

    # A few rows of numbers above the names are not data. Many are, and then the names are
    # a header that the logger repeats in the middle of its data.
    names = next((i for i, row in enumerate(sample) if names_time(row.cells, columns)), None)
    if names is not None:
        above = [i for i in like_data if i < names]
        below = [i for i in like_data if i > names]
        if below and len(above) <= _MOST_NUMERIC_ROWS_ABOVE_NAMES:
            start = below[0]

    if start == 0 and _has_pandas_header(sample, columns):
        return 1
    return start


def _end_of_settings(sample: list[Row], like_data: list[int], columns: list[Column]) -> int:
    """The index in `sample` before which rows are settings, however like data they look.

    If the data leave their first column empty, a setting such as "Samples;60;60" looks like
    data with a remark in that column. It is a setting if the names come after it.
    """
    if columns[0].kind is not Content.EMPTY:
        return 0
    without_remark = (i for i in like_data if kind(sample[i].cells[0]) is not Content.TEXT)
    surely_data = next(without_remark, 0)
    return max((i for i in range(surely_data) if _is_all_names(sample[i], columns)), default=0)


def _is_all_names(row: Row, columns: list[Column]) -> bool:
    """Does the row name time, or have a word over every column of numbers?"""
    if row.is_comment or len(row.cells) < filled_width(columns):
        return False
    kinds = {kind(cell) for cell, col in zip(row.cells, columns) if col.kind is Content.NUMBER}
    return kinds == {Content.TEXT} or names_time(row.cells, columns)


def _is_like_data(row: Row, columns: list[Column]) -> bool:
    """Could this be a row of data, if perhaps a damaged one?

    A damaged row has to count, so that it is reported later, and not skipped as a title.
    """
    if row.is_comment:
        return False
    telling = [
        (cell, column) for cell, column in zip(row.cells, columns) if _tells(cell, column)
    ]
    kinds = [kind(cell) for cell, _ in telling]
    if not kinds or kinds[0] is Content.TEXT or names_time(row.cells, columns):
        return False
    if (
        Content.TEXT in kinds and Content.NUMBER not in kinds
    ):  # As in "10:15:00 -> Probe ready".
        return False
    if len(row.cells) == 1 and len(columns) > 1:  # A number on a line of its own.
        return False
    if len(telling) == 1:  # A lone value must be of the right kind: no date above numbers.
        [(cell, column)] = telling
        return kind(cell) is column.kind
    return kinds.count(Content.TEXT) <= len(kinds) / 2


def _tells(cell: str, column: Column) -> bool:
    """Does this cell help to tell whether its row is data?

    A gap does not. Nor does a cell in a column of text, or a remark in an empty column.
    """
    found = kind(cell)
    is_remark = found is Content.TEXT and column.kind is Content.EMPTY
    return found is not Content.EMPTY and column.kind is not Content.TEXT and not is_remark


def _has_pandas_header(sample: list[Row], columns: list[Column]) -> bool:
    """Is the top row 0, 1, 2, …, which is what pandas calls columns that have no names?

    Those could be readings too, so the row under them must differ by having decimals.
    """
    if len(sample) < 2:
        return False
    top, second, *_ = sample
    numbering = [str(i) for i in range(len(columns))]
    is_numbering = [cell for cell in top.cells if cell] == numbering
    return is_numbering and any("." in cell for cell in second.cells)
