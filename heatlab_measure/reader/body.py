"""The rows of data, turned into one array of numbers for each column.

Not every row under the header is data:

    0,24.0,21.5         data
    Battery is low      harmless, like an empty line or a comment: skipped, with a note
    1,24.7,21.8         data
    2,25.2              broken, since a cell is lacking

Broken rows at the very end are dropped with a note, as a logger may stop in mid-line. With
good data after it, a broken row is an error: the file is damaged, and the user must look.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .cells import Content, Unreadable, kind
from .column import Column, Heading, filled_width
from .rows import Row, list_lines

_BLOCK_ROWS = 500  # Rows are converted in blocks: singly is slow, and all at once fills memory.
_MOST_CLOSING_LINES = 20  # More than these are not a logger's summary, but data that we missed.
_ROWS_COMPARED = 20  # The last row is compared with these few, as readings drift in length.
_ROWS_TO_SHOW_A_FIXED_LENGTH = 8  # Fewer cells could be of one length by chance.
_WORD = re.compile(r"[^\W\d]{2,}")  # Two letters or more.

ColumnParser = Callable[[Sequence[str]], np.ndarray]  # Turns a column's cells into an array.
_Block = dict[int, list[str]]  # Some rows of data: their cells, by line number.
_Findings = defaultdict[str, list[int]]  # For each note to the user, the lines it concerns.


class DataColumns(NamedTuple):
    """The rows that were kept."""

    lines: np.ndarray  # Each row's line number in the file.
    values: dict[int, np.ndarray]  # By column number.


def read_body(
    rows: Iterable[Row],
    columns: list[Column],
    readers: dict[int, ColumnParser],
    has_line_end: bool,
    notes: list[str],
) -> DataColumns:
    """Read the columns that have a reader, from the rows that are data.

    `has_line_end` tells whether the file's last line was finished.
    """
    findings: _Findings = defaultdict(list)
    sieve = _Sieve(columns, findings)
    converted: list[DataColumns] = []
    block: _Block = {}
    previous_block: _Block = {}  # In case the last block is too short to judge its end by.
    for row in rows:
        cells = sieve.data_cells(row)
        if cells is None:
            continue
        # A full block waits for one more row, so the file's last row is still in `block`
        # when the loop ends.
        if len(block) == _BLOCK_ROWS:
            converted.append(_convert(block, columns, readers, findings))
            previous_block, block = block, {}
        block[row.line] = cells

    if sieve.broken:
        sieve.drop_closing_lines()
    elif block and not has_line_end:
        last_line = max(block)
        if _ends_in_mid_cell(previous_block | block, columns):
            findings["Dropped at the end, as cut short"].append(last_line)
            del block[last_line]
        else:
            findings["Kept, though it has no line end and may be cut short"].append(last_line)
    if block:
        converted.append(_convert(block, columns, readers, findings))

    notes.extend(f"{finding}: {list_lines(lines)}." for finding, lines in findings.items())
    if not converted:
        raise ValueError("it holds no complete row of numbers.")
    return DataColumns(
        lines=np.concatenate([part.lines for part in converted]),
        # Popping frees each column's pieces as soon as they are joined.
        values={i: np.concatenate([part.values.pop(i) for part in converted]) for i in readers},
    )


# Which rows are data


class _Sieve:
    """Is shown the rows in order, and tells data from harmless rows and broken ones."""

    def __init__(self, columns: list[Column], findings: _Findings) -> None:
        self.findings = findings
        self.broken: list[Row] = []  # Since the last row of data.
        self.width = len(columns)
        self.needed = filled_width(columns)  # A row may lack the empty columns at the end.
        self.names = [column.name for column in columns[: self.needed]]
        # Two cells are enough to judge a row by: its first value, which is a number or a
        # time stamp, and its first number. Often they are the same cell.
        numeric = [i for i, column in enumerate(columns) if column.kind is Content.NUMBER]
        stamped = [i for i, column in enumerate(columns) if column.kind is Content.STAMP]
        self.first_value = min(numeric + stamped, default=0)
        self.first_number = min(numeric, default=self.first_value)

    def data_cells(self, row: Row) -> list[str] | None:
        """Exactly one cell for each column, if the row is data; otherwise None."""
        cells = row.cells
        is_plainly_data = (  # A quick test, which spares most rows the slower ones.
            len(cells) == self.width
            and cells[self.first_value][:1].isdigit()
            and " " not in cells[self.first_number].strip()
        )
        if not is_plainly_data:
            if reason := self._reason_to_skip(row):
                self.findings[reason].append(row.line)
                return None
            beside = self._kind_beside_table(row)
            if beside is Content.TEXT:
                self.findings["Ignored a remark beside the table"].append(row.line)
            is_too_long = beside not in (None, Content.TEXT)
            if len(cells) < self.needed or is_too_long or self._starts_with_text(row):
                self.broken.append(row)
                return None
            padding = [""] * (self.width - len(cells))
            cells = cells[: self.width] + padding
        if self.broken:  # And here is data after it.
            raise self._error_at_first_broken_row()
        return cells

    def drop_closing_lines(self) -> None:
        """Forgive the broken rows that end the file, unless they look like lost data.

        Being cut short cannot give a row of numbers more cells than the others have.
        """
        has_overlong_data = any(
            len(row.cells) > self.needed and not self._starts_with_text(row)
            for row in self.broken
        )
        if has_overlong_data or len(self.broken) > _MOST_CLOSING_LINES:
            raise self._error_at_first_broken_row()
        lines = [row.line for row in self.broken]
        self.findings["Dropped at the end, as cut short or not data"] = lines

    def _reason_to_skip(self, row: Row) -> str | None:
        """The note to give if the row is harmless; None if it is data, or broken."""
        if row.is_blank or row.is_comment:
            return "Skipped as empty or a comment"
        if [cell.strip() for cell in row.cells[: self.needed]] == self.names:
            return "Skipped as a repeat of the header"
        if self._is_message(row):
            return "Skipped as a message, not data"
        return None

    def _is_message(self, row: Row) -> bool:
        """Is this a line like "Battery is low", with words in place of the first number?

        A single word, like "ERR", is rather a damaged reading. Words that name time may be
        the header of another table. Neither is safe to skip.
        """
        *before, in_place_of_number = map(kind, row.cells[: self.first_number + 1])
        if in_place_of_number is not Content.TEXT or Content.NUMBER in before:
            return False
        text = " ".join(row.cells).strip()
        return len(_WORD.findall(text)) > 1 and not Heading(text).is_time

    def _kind_beside_table(self, row: Row) -> Content | None:
        """What comes first to the right of the last column; None if all is blank there."""
        for cell in row.cells[self.width :]:
            if cell.strip():
                return kind(cell)
        return None

    def _starts_with_text(self, row: Row) -> bool:
        """Is there text where the row's first value should be?"""
        return kind(row.cells[self.first_value]) is Content.TEXT

    def _error_at_first_broken_row(self) -> ValueError:
        """An error that says which line is wrong, how, and what to do."""
        row = self.broken[0]
        if len(row.cells) == self.needed:
            fault = "holds text where the others have numbers"
        else:
            fault = f"has {len(row.cells)} cells where the others have {self.needed}"
        return ValueError(
            f"line {row.line} {fault}: {row.excerpt}. Mend it, or start it with # to skip it."
        )


# Whether the last row is whole


def _ends_in_mid_cell(rows: _Block, columns: list[Column]) -> bool:
    """Did the logger stop before it had finished the last of these rows?

    That shows in the table's last column, where the row's cell is then short, or empty.
    """
    last_column = filled_width(columns) - 1
    *above, last = (cells[last_column].strip() for cells in rows.values())
    return _is_cut_short(last, above[-_ROWS_COMPARED:])


def _is_cut_short(cell: str, above: list[str]) -> bool:
    """Is this cell a mere beginning, to judge by the cells above it?

    Being shorter is not enough, since a logger may write 22.0 as 22.

    >>> _is_cut_short("2", above=["20.5", "21.25"])
    True
    >>> _is_cut_short("22", above=["20.5", "21.25"])
    False
    """
    lengths = {len(other) for other in above}
    if not above or len(cell) >= min(lengths):
        return False
    if kind(cell) is not kind(above[-1]):  # Such as the "-" of "-3.5".
        return True
    if len(lengths) == 1 and len(above) >= _ROWS_TO_SHOW_A_FIXED_LENGTH:
        return True
    return cell.isdigit() and len(cell) < min(len(_whole_part(other)) for other in above)


def _whole_part(number: str) -> str:
    """What stands before the decimal point or comma."""
    whole, _, _ = number.replace(",", ".").partition(".")
    return whole


# From text to numbers


def _convert(
    block: _Block, columns: list[Column], readers: dict[int, ColumnParser], findings: _Findings
) -> DataColumns:
    """Turn some rows of data into arrays, a column at a time."""
    lines = list(block)
    values = {}
    for i, read in readers.items():
        cells = [row[i] for row in block.values()]
        try:
            values[i] = read(cells)
        except Unreadable:
            values[i] = _read_singly(read, cells, lines, columns[i], findings)
    return DataColumns(np.array(lines), values)


def _read_singly(
    read: ColumnParser,
    cells: Sequence[str],
    lines: list[int],
    column: Column,
    findings: _Findings,
) -> np.ndarray:
    """Read cell by cell, to find the line of one that cannot be read.

    Such a cell is an error, except in a nearly empty column, where loggers put remarks.
    """
    values = []
    for line, cell in zip(lines, cells):
        try:
            values.append(read([cell]))
        except Unreadable as error:
            if column.is_time or not column.is_sparse:
                raise ValueError(f"line {line}, {column.name}: {error}") from None
            findings["Ignored a remark in a nearly empty column"].append(line)
            values.append(read([""]))  # A missing value.
    return np.concatenate(values)
