"""Which character separates the cells of a text file, and cutting a line at it.

Each separator is tried on some lines of data. The right one gives rows of equal length, whose
cells can be read as numbers or clock times.
"""

import csv
import math
import re
from statistics import median_high, mode
from typing import NamedTuple

from .cells import Content, kind
from .column import is_unit
from .options import Options

# Of two that do equally well, the earlier is taken.
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_TRIAL_LINES = 100  # Enough to outvote a few damaged lines.
_TRIAL_CHARACTERS = 500_000  # Of very long lines, fewer are tried, to keep the trial quick.
_TRIAL_CELLS = 1000  # In each line, for the same reason.

# What a serial terminal puts before each line that it receives.
_TERMINAL_CLOCK = re.compile(
    r"""
    (?: \[ (?P<in_brackets>[^\]]+) \]       # "[10:15:00]"
      | (?P<before_arrow>\S{8,15}) [ ]->    # "10:15:00.123 ->"
    ) [ \t,;:]*
    """,
    re.VERBOSE,
)


class _Score(NamedTuple):
    """How well one separator did."""

    score: float  # The rows of the usual width, times the share of their cells that read.
    width: int  # The usual number of cells in a row.


def split_line(line: str, separator: str) -> list[str]:
    """A line's cells. A terminal's clock is a cell of its own, whatever follows it.

    >>> split_line('[10:15:00] 20.5,"on, at last"', ",")
    ['10:15:00', '20.5', 'on, at last']
    """
    may_have_clock = "[" in line or ">" in line  # Quicker to ask than the pattern.
    if may_have_clock and (found := _TERMINAL_CLOCK.match(line)):
        clock = found["in_brackets"] or found["before_arrow"]
        if kind(clock) is not Content.TEXT:
            return [clock, *split_line(line[found.end() :], separator)]
    if '"' in line:
        return _split_quoted(line, separator)
    if separator == " ":
        return line.split()  # Several spaces count as one.
    return line.split(separator)


def _split_quoted(line: str, separator: str) -> list[str]:
    """A line's cells, where a separator between quotes is part of its cell."""
    if separator == " ":
        line = line.strip()
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def find_separator(lines: list[str], options: Options) -> str:
    """The separator that makes the most readable, most regular table of these lines."""
    lines = [line for line in lines if not line.lstrip().startswith("#")]
    data = _likely_data(lines)
    trials = {separator: _try(separator, data) for separator in SEPARATOR_NAMES}
    if data and _spaces_belong_to_cells(data[-1]):
        del trials[" "]

    top_score = max(trial.score for trial in trials.values())
    winners = [separator for separator, trial in trials.items() if trial.score == top_score]
    # In a tie, prefer a separator that cuts the lines to one that leaves them whole.
    cutting = [separator for separator in winners if trials[separator].width > 1]
    best = cutting[0] if cutting else winners[0]

    reads_as_well_uncut = "\t" in winners  # Where there are no tabs, a tab cuts nothing.
    if best == "," and trials[","].width == 2 and reads_as_well_uncut:
        return "," if _comma_separates(lines, options) else "\t"
    return best


def _likely_data(lines: list[str]) -> list[str]:
    """Some late lines that hold digits, since titles and settings come first."""
    second_half = lines[len(lines) // 2 :]
    with_digits = [line for line in second_half if re.search(r"\d", line)]
    late = with_digits[-_TRIAL_LINES:] or lines
    usual_length = median_high(map(len, late)) if late else 1
    return late[-math.ceil(_TRIAL_CHARACTERS / usual_length) :]


def _try(separator: str, lines: list[str]) -> _Score:
    """Cut the lines at this separator, and score the table that results.

    >>> _try(";", ["0;20,5", "1;20,7", "2;off"])  # Three rows, with five cells in six read.
    _Score(score=2.5, width=2)
    """
    if not lines:
        return _Score(score=0, width=0)
    rows = [split_line(line, separator) for line in lines]
    width = mode(map(len, rows))
    regular = [cells for cells in rows if len(cells) == width]
    kinds = [kind(cell) for cells in regular for cell in cells[:_TRIAL_CELLS]]
    readable_share = (len(kinds) - kinds.count(Content.TEXT)) / max(1, len(kinds))
    return _Score(readable_share * len(regular), width)


def _spaces_belong_to_cells(line: str) -> bool:
    """Is this a line with tabs between its cells, and no reason to cut at spaces too?

    Cutting "Run 1" at its space would score well, by making a number that is no reading.
    Spaces may beat tabs only if they part numbers from units, or from one another.
    """
    cells = [cell for cell in line.split("\t") if cell.strip()]
    return len(cells) > 1 and not any(map(_is_several_values, cells))


def _is_several_values(cell: str) -> bool:
    """Is this cell like "20.5 21.3" or "500 ms": unreadable whole, but readable in pieces?"""
    if kind(cell) is not Content.TEXT or not cell[0].isdigit():
        return False
    return all(kind(piece) is not Content.TEXT or is_unit(piece) for piece in cell.split())


def _comma_separates(lines: list[str], options: Options) -> bool:
    """Are lines like 20,5 two whole numbers (True), or one with a decimal comma (False)?"""
    if options.decimal:
        return options.decimal == "."
    has_step = options.step is not None

    worded = [line for line in lines if kind(line) is Content.TEXT]
    if worded:
        header = worded[-1]
        if "," in header:  # Two names, so two columns.
            return True
        if has_step:  # One name, and no need of a time column.
            return False

    # With no step, the first of the two numbers would be the time, which does not repeat.
    times = [line.split(",")[0] for line in lines if kind(line) is Content.NUMBER]
    if not has_step and len(set(times)) == len(times):
        return True
    raise ValueError(
        f"a line such as {lines[-1]!r} may be two numbers or one. Say which is the decimal "
        "mark: decimal='.' for two; decimal=',' for one, with step= for its times."
    )
