"""From the bytes of a text file to rows of cells."""

import re
from collections.abc import Iterator
from itertools import islice

from heatlab._support import files

from .limits import check_line_lengths
from .options import Options
from .rows import SAMPLE_ROWS, Row
from .separator import SEPARATOR_NAMES, find_separator, split_line

# NUL, Ctrl-Z and blank flash memory: what a logger leaves at the end when its power fails.
_PADDING = "\0\x1a\xff"
_CONTROL_CHARACTER = re.compile("[\x01-\x08\x0e-\x19]")  # Not tabs, nor line ends.
_NULS_BETWEEN_DIGITS = re.compile(r"(?<=\d)\0+(?=\d)")
_HEADING_LINES = 50  # Headings stand near the top. Lower down, a lone quote is only damage.

# The "T1: " of "T1: 20.5", or the "T1=" of "T1=20.5".
_LABEL = re.compile(
    r"""
    (?<![\w:])      # not in the middle of a word or a clock time,
    [^\W\d]\w*      # a word that starts with a letter,
    \s?[:=][ ]*     # a colon or an equals sign,
    (?=[-+]?\d)     # and then a number, which is no part of the label
    """,
    re.VERBOSE,
)


def text_rows(data: bytes, options: Options, notes: list[str]) -> tuple[Iterator[Row], bool]:
    """The rows of a text file, and whether its last line has a line end.

    A last line without one may have been cut short while the logger was writing it.
    """
    lines = _decode(data, notes).split("\n")
    check_line_lengths(lines)
    lines[:_HEADING_LINES] = _join_wrapped_headings(lines[:_HEADING_LINES])
    if _is_labelled(_sample(lines)):
        lines = [_LABEL.sub("", line) for line in lines]
    separator = find_separator(_sample(lines), options)
    notes.append(f"Cells are taken to be separated by {SEPARATOR_NAMES[separator]}.")

    after_last_line_end = lines[-1]
    if not after_last_line_end:
        lines.pop()
    # Lines are split only when asked for: a long file's cells would fill the memory.
    at_spaces = separator == " "
    rows = (Row(n, split_line(line, separator), at_spaces) for n, line in enumerate(lines, 1))
    return rows, not after_last_line_end.strip()


def _decode(data: bytes, notes: list[str]) -> str:
    """The file's text, without NUL bytes. A PDF, a picture and the like are refused."""
    text, encoding = files.decode(data)
    text = text.rstrip(_PADDING)
    has_nuls = "\0" in text
    if data.startswith(b"%PDF") or (has_nuls and _CONTROL_CHARACTER.search(text)):
        raise ValueError("this is not a text file. Export it as CSV or .xlsx.")
    if has_nuls:
        # Between two digits, something has been lost. Closing the gap would make a wrong
        # number, so a "?" keeps that cell unreadable.
        text = _NULS_BETWEEN_DIGITS.sub("?", text).replace("\0", "")
        notes.append("Stray NUL bytes were ignored.")
    if encoding == "cp1252":
        notes.append("The file is not UTF-8, so it was read as cp1252 (Western Windows).")
    return text


def _join_wrapped_headings(lines: list[str]) -> list[str]:
    """Join a line that leaves a quote open to the next, as a spreadsheet's heading may wrap.

    An empty line takes its place, so that the later lines keep their numbers.

    >>> _join_wrapped_headings(['"Time', '(min)",T1', '0,20.5'])
    ['', '"Time (min)",T1', '0,20.5']
    """
    joined = lines.copy()
    for i in range(len(joined) - 1):
        line, below = joined[i], joined[i + 1]
        quote_is_open = line.count('"') % 2 == 1
        if quote_is_open and '"' in below and not line.startswith("#"):
            joined[i], joined[i + 1] = "", f"{line} {below}"
    return joined


def _sample(lines: list[str]) -> list[str]:
    """The first lines that are not blank."""
    return list(islice((line for line in lines if line.strip()), SAMPLE_ROWS))


def _is_labelled(lines: list[str]) -> bool:
    """Do most lines label their numbers, as in "T1: 20.5"? A few would only be settings."""
    labelled = [line for line in lines if _LABEL.search(line)]
    return len(labelled) > len(lines) / 2
