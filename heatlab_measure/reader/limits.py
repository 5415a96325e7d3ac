"""How wide a file may be. A wider one is no logger's table, and would take long to read."""

from .rows import Row

# A spreadsheet may pad each row to all of its 16,384 columns. This is three times as many.
_MOST_COLUMNS = 50_000
_LONGEST_LINE = 1_000_000  # In characters: 20 for each of those columns.

# Thousands of values in a line or two are one sensor's readings, and not as many sensors.
_MANY_COLUMNS = 1000
_FEWEST_WIDE_ROWS = 10

_ADVICE = "Give each time a line of its own, and each sensor a column."


def check_line_lengths(lines: list[str]) -> None:
    """Refuse a line that is too long, before anything is looked for in it."""
    for number, line in enumerate(lines, start=1):
        if len(line.strip()) > _LONGEST_LINE:
            raise ValueError(
                f"line {number} has {len(line):,} characters, and the limit is "
                f"{_LONGEST_LINE:,}. {_ADVICE}"
            )


def check_cell_count(row: Row) -> None:
    """Refuse a row of too many cells, before they are looked at one by one."""
    if len(row.cells) > _MOST_COLUMNS:
        raise ValueError(
            f"line {row.line} has {len(row.cells):,} columns, and the limit is "
            f"{_MOST_COLUMNS:,}. {_ADVICE}"
        )


def check_shape(sample: list[Row]) -> None:
    """Refuse readings that run along a few lines, instead of down the columns.

    `sample` has the file's first non-blank rows. Its first wide row starts the table.
    """
    start = next(
        (i for i, row in enumerate(sample) if _filled_cells(row) > _MANY_COLUMNS), None
    )
    if start is not None and len(sample[start:]) < _FEWEST_WIDE_ROWS:
        row = sample[start]
        raise ValueError(
            f"line {row.line} has {_filled_cells(row):,} columns, and the limit is "
            f"{_MANY_COLUMNS:,} for a table of under {_FEWEST_WIDE_ROWS} rows. {_ADVICE}"
        )


def _filled_cells(row: Row) -> int:
    return len(row.cells) - row.cells.count("")
