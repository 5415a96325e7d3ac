"""A row of cells: what a line of text and a row of a workbook both become."""

from dataclasses import dataclass

from .cells import Content, kind

# A file's layout is worked out from this many rows: enough to get past a logger's longest
# list of settings, and few enough to be quick.
SAMPLE_ROWS = 1000
_LINES_LISTED = 3  # A note must stay short, though it may concern thousands of lines.
_CELLS_QUOTED = 8  # Enough for the user to recognise a row.
_CHARACTERS_QUOTED = 60  # Likewise.


@dataclass(slots=True)
class Row:
    """The cells of one line, still as text."""

    line: int  # Counted from 1, as in an editor.
    cells: list[str]
    is_cut_at_spaces: bool = False  # If so, its cells may be just the words of a sentence.

    @property
    def is_blank(self) -> bool:
        """Is there nothing in it but spaces and separators?"""
        return not "".join(self.cells).strip()

    @property
    def is_comment(self) -> bool:
        """Does it start with #? A spreadsheet's #N/A is a missing value, and does not count."""
        first = self.cells[0]
        return first.lstrip().startswith("#") and kind(first) is not Content.EMPTY

    @property
    def excerpt(self) -> list[str]:
        """The first few cells, to quote in an error."""
        return self.cells[:_CELLS_QUOTED]

    @property
    def text(self) -> str:
        """The start of the row, as one string, to quote in a note."""
        return " ".join(self.cells).strip()[:_CHARACTERS_QUOTED]


def list_lines(lines: list[int]) -> str:
    """Some line numbers, in words.

    >>> list_lines([7])
    'line 7'
    >>> list_lines([1, 2, 5, 8, 9])
    'lines 1, 2, 5 and 2 more'
    """
    word = "lines" if len(lines) > 1 else "line"
    listed = ", ".join(map(str, lines[:_LINES_LISTED]))
    if len(lines) > _LINES_LISTED:
        return f"{word} {listed} and {len(lines) - _LINES_LISTED:,} more"
    return f"{word} {listed}"
