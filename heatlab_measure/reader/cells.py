"""What one cell of a table holds, and the value of a cell that holds a number."""

import contextlib
import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto

import numpy as np
from dateutil import parser

# How loggers and spreadsheets write "no value", in lower case.
MISSING = {
    "", "nan", "-nan", "na", "n/a", "null", "none", "-", "--", "---",
    "#n/a", "#nv", "#div/0!", "#value!", "#valeur!", "#wert!", "#num!",
}  # fmt: skip

_LONGEST_VALUE = 500  # In characters. No number or date is so long, so we need not look.

# Such as "20.5", "−1,62E+2" and "1 234,5".
_NUMBER = re.compile(
    r"""
    [-+−]?
    (   ( \d+ | \d{1,3} ([ \xa0\u202f'.,]\d{3})+ )  # a whole part, perhaps in groups of three,
        ([.,]\d*)?                                  # and perhaps decimals;
      | [.,]\d+                                     # or decimals alone;
      | inf                                         # or infinity
    )
    (e[-+]?\d+)?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+")  # "1,234", but not "0,234".
_DOUBTFUL_VOTE = 0.001  # So small that such numbers hardly count beside ones that are clear.
_OTHER_MARK = {".": ",", ",": "."}

# A date, a clock time or both, such as "01/02/2026 10:15:00.25 PM +01:00".
_STAMP = re.compile(
    r"""
    (?=\d)
    (?P<date> \d{4} [-/.] \d\d? [-/.] \d\d?         # 2026-02-01
            | \d\d? [-/.] \d\d? [-/.] (?:\d\d){1,2} # 01/02/2026 or 1.2.26
    )?
    (?: ^ | $ | [T ,_]+ )                           # a gap, if there are both
    (?: (?P<clock> \d+ : [0-5]?\d (?: :[0-5]?\d )?  # 10:15 or 10:15:00
                   (?: [.,]\d+ | :\d{3} )?          # .25 or :250
        )
        [ ]? (?P<am_or_pm> [AP]M )?
        [ ]? (?: Z | UTC | (?P<zone_sign>[-+]) (?P<zone_hours>\d\d) :? (?P<zone_minutes>\d\d) )?
    )?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_MONTH_BEGINNINGS = {  # In English, French and German.
    "Jan": "j[aä]n", "Feb": "f[eé][bv]", "Mar": "m[aä]r|mrz", "Apr": "a[pv]r",
    "May": "ma[yi]", "Jun": "jun|juin",  "Jul": "jul|juil",   "Aug": "aug|ao[uû]",
    "Sep": "sep",    "Oct": "o[ck]t",    "Nov": "nov",        "Dec": "d[eé][cz]",
}  # fmt: skip
_LETTER = r"[^\W\d]"
_ANY_BEGINNING = "|".join(f"(?P<{name}>{ways})" for name, ways in _MONTH_BEGINNINGS.items())
# A whole word such as "déc." or "Dezember". The group that matches has the English name.
_MONTH = re.compile(rf"(?<!{_LETTER})(?:{_ANY_BEGINNING}){_LETTER}*\.?", re.IGNORECASE)


class Content(Enum):
    """What a cell holds."""

    EMPTY = auto()  # Nothing, or a word for nothing, such as "NaN".
    STAMP = auto()  # A date, a clock time or both.
    NUMBER = auto()
    TEXT = auto()


class Unreadable(Exception):
    """A cell cannot be read. Whoever catches this knows its line, and tells the user."""


def kind(cell: str) -> Content:
    """What the cell holds.

    >>> [kind(cell).name for cell in ["#N/A", "1 Feb 2026", "20,5", "off"]]
    ['EMPTY', 'STAMP', 'NUMBER', 'TEXT']
    """
    cell = cell.strip()
    if len(cell) > _LONGEST_VALUE:
        return Content.TEXT
    if cell.lower() in MISSING:
        return Content.EMPTY
    if _NUMBER.fullmatch(cell):
        return Content.NUMBER
    return Content.STAMP if match_stamp(cell) else Content.TEXT


def match_stamp(cell: str) -> re.Match | None:
    """The parts of a date or clock time, as the named groups of `_STAMP`; else None."""
    cell = cell.strip("[]() ")
    month = _MONTH.search(cell)
    if month and len(re.findall(r"\d+", cell)) > 1:  # A day and a year: "Mark 2" is no date.
        in_english = cell.replace(month.group(), f" {month.lastgroup} ")
        with contextlib.suppress(ValueError, OverflowError):
            # A zone's name, such as CET, is ambiguous: only an offset in figures is used.
            cell = parser.parse(in_english, tzinfos=lambda name, offset: offset).isoformat()
    return _STAMP.fullmatch(cell)


def likely_decimal_mark(cells: Iterable[str]) -> str:
    """Point or comma. Each number votes for its last mark, and a tie goes to the point.

    >>> likely_decimal_mark(["1.000", "2.000", "20,5"])
    ','
    """
    votes = {".": 0.0, ",": 0.0}
    for cell in cells:
        marks = re.findall("[.,]", cell)
        if marks and kind(cell) is Content.NUMBER:
            is_doubtful = _MAY_BE_THOUSANDS.fullmatch(cell.strip())
            votes[marks[-1]] += _DOUBTFUL_VOTE if is_doubtful else 1
    return "," if votes[","] > votes["."] else "."


def read_numbers(cells: Sequence[str], decimal: str, is_sure: bool) -> np.ndarray:
    """A column of numbers, with NaN for a missing one.

    `decimal` is the file's decimal mark, and `is_sure` tells whether the user gave it.

    >>> read_numbers(["20,5", "", "1.234,5"], decimal=",", is_sure=False).tolist()
    [20.5, nan, 1234.5]
    """
    # Python's float() is by far the quickest way. It is safe unless a cell has the other
    # mark, or an underscore: it would read "1_0" as 10. One search of all the cells tells.
    joined = "\0".join(cells)
    if "_" not in joined and _OTHER_MARK[decimal] not in joined:
        plain = joined.replace(",", ".").split("\0") if decimal == "," else cells
        if "" in plain:
            plain = [cell or "nan" for cell in plain]
        with contextlib.suppress(ValueError):
            return np.fromiter(map(float, plain), float, len(plain))
    return np.array([_read_number(cell.strip(), decimal, is_sure) for cell in cells])


def _read_number(cell: str, decimal: str, is_sure: bool) -> float:
    """One number, in any of the forms that `_NUMBER` allows."""
    if cell.lower() in MISSING:
        return np.nan
    if not _NUMBER.fullmatch(cell):
        raise Unreadable(f"{cell!r} is not a number. Mend the cell, or empty it.")
    digits = re.sub(r"[\s']", "", cell).replace("−", "-")
    marks = re.findall("[.,]", digits)
    mark = marks[-1] if marks else decimal  # The cell's own decimal mark comes last.
    if marks.count(mark) > 1:  # But only a mark of thousands repeats, as in "1,234,567".
        mark = _OTHER_MARK[mark]
    elif len(marks) == 1 and mark != decimal and _MAY_BE_THOUSANDS.fullmatch(digits):
        if not is_sure:  # As for "1,234" in a file that otherwise uses points.
            raise Unreadable(
                f"in {cell!r}, {mark!r} may mark decimals or thousands. "
                "Say which is the decimal mark: decimal='.' or decimal=','."
            )
        mark = decimal
    thousands_mark = _OTHER_MARK[mark]
    return float(digits.replace(thousands_mark, "").replace(",", "."))
