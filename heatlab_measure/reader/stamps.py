"""From time stamps (dates and clock times) to seconds since the first row.

A single cell cannot tell whether 01/02/2026 is in February or January. So each date is read
both ways, and the choice is made afterwards, from the whole column.
"""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from heatlab._support.warning import warn

from .cells import MISSING, Unreadable, match_stamp
from .column import Column
from .options import Options

_MINUTE, _HOUR, _DAY = 60, 3600, 86400  # In seconds.
_SAME_CLOCK_TIME = 1e-6  # Seconds. Clocks that differ by less do so only by rounding.
_LONGEST_PLAIN_GAP = _DAY / 2  # Rows further apart may be daily, or monthly: we cannot tell.
_LIKE_THE_OTHERS = 1.5  # The step across midnight may be this many times the longest other one.
_CLOCK_WORDS = {"heure", "uhrzeit", "clock"}  # Headings for the time of day.
_TWO_FIELDS = re.compile(r"\d+:\d\d")  # "12:30". With a fraction, it is minutes and seconds.
_BEFORE_FRACTION = re.compile(r",|:(?=\d{3}$)")  # The last mark of "0:05,25" or "0:00:05:250".


class _Stamps(NamedTuple):
    """One column of stamps. A day is 0 if the cell has no date, and NaN if it cannot be."""

    day_if_day_first: np.ndarray
    day_if_month_first: np.ndarray
    seconds: np.ndarray  # Since midnight.

    @property
    def has_dates(self) -> bool:
        """Does any cell hold a date?"""
        return bool(np.nan_to_num([self.day_if_day_first, self.day_if_month_first]).any())

    @property
    def has_clock(self) -> bool:
        """Does any cell hold a clock time, other than midnight?"""
        return bool(np.nan_to_num(self.seconds).any())


# Reading the cells


def starts_with_hours(column: Column, columns: list[Column], unit: str | None) -> bool | None:
    """Is a bare 12:30 in this column hours and minutes? None if nothing tells."""
    if unit := unit or column.time_unit:
        return unit == "h"
    if any(other.is_date for other in columns) or _CLOCK_WORDS.intersection(column.words):
        return True
    return None


def read_stamps(cells: Sequence[str], hours_first: bool | None) -> np.ndarray:
    """A row of three numbers for each cell: the fields of `_Stamps`, in order.

    `hours_first` is the answer of `starts_with_hours`.

    >>> read_stamps(["0:01:30", "13/02/2026 1:00 AM"], hours_first=None).tolist()
    [[0.0, 0.0, 90.0], [739660.0, nan, 3600.0]]
    """
    return np.array([_read_stamp(cell.strip(), hours_first) for cell in cells])


def _read_stamp(cell: str, hours_first: bool | None) -> tuple[float, float, float]:
    """One cell's day, read both ways, and its seconds since midnight."""
    if cell.lower() in MISSING:
        return np.nan, np.nan, np.nan
    stamp = match_stamp(cell)
    if not stamp:
        raise Unreadable(f"{cell!r} is not a date or clock time. Mend the cell, or empty it.")
    seconds = _clock_seconds(cell, stamp, hours_first) if stamp["clock"] else 0.0
    if_day_first, if_month_first = _day_numbers(stamp["date"]) if stamp["date"] else (0, 0)
    return if_day_first, if_month_first, seconds


def _clock_seconds(cell: str, stamp: re.Match, hours_first: bool | None) -> float:
    """The seconds since midnight. A time zone is taken off, so summer time makes no jump."""
    clock, am_or_pm = stamp["clock"], stamp["am_or_pm"]
    seconds = 0.0
    for field in _BEFORE_FRACTION.sub(".", clock).split(":"):
        seconds = 60 * seconds + float(field)

    if _TWO_FIELDS.fullmatch(clock):  # So far, it has been read as minutes and seconds.
        if stamp["date"] or am_or_pm or hours_first:
            seconds *= 60
        elif hours_first is None:
            raise Unreadable(
                f"{cell!r} may be hours:minutes or minutes:seconds. Name the first field's "
                "unit: time_unit='h' or time_unit='min'."
            )
    if am_or_pm:
        seconds %= 12 * _HOUR  # 12:30 AM is 0:30.
        if am_or_pm.upper() == "PM":
            seconds += 12 * _HOUR
    if stamp["zone_sign"]:
        offset = _HOUR * int(stamp["zone_hours"]) + _MINUTE * int(stamp["zone_minutes"])
        seconds -= offset if stamp["zone_sign"] == "+" else -offset
    return seconds


@lru_cache(maxsize=16)  # Row after row has the same date.
def _day_numbers(date: str) -> tuple[float, float]:
    """The date's day number if the day comes first, and if the month does."""
    fields = re.split("[-/.]", date)
    left, middle, right = map(int, fields)
    starts_with_year = len(fields[0]) == len("2026")
    if starts_with_year:
        if_day_first = if_month_first = _day_number(year=left, month=middle, day=right)
    else:
        year = 2000 + right if right < 100 else right  # "26" is 2026.
        if_day_first = _day_number(year, month=middle, day=left)
        if_month_first = _day_number(year, month=left, day=middle)
    if np.isnan(if_day_first) and np.isnan(if_month_first):
        raise Unreadable(f"there is no such date as {date!r}. Mend the cell.")
    return if_day_first, if_month_first


def _day_number(year: int, month: int, day: int) -> float:
    """The day's number, counted from the year 1; NaN if there is no such date."""
    try:
        return datetime.date(year, month, day).toordinal()
    except ValueError:
        return np.nan


# From whole columns to seconds


def seconds_from_stamps(
    values: dict[int, np.ndarray], columns: list[Column], options: Options, notes: list[str]
) -> np.ndarray:
    """Seconds since the first row.

    `values` has what `read_stamps` gave, by column number, with the main time column first.
    """
    stamps = {i: _Stamps(*array.T) for i, array in values.items()}
    main, *others = stamps
    date, clock = _date_and_clock_columns(stamps, columns)
    seconds = stamps[clock].seconds

    for i in set(others) - {date, clock}:
        # A second clock is a rival, unless the user or the headings prefer the main one.
        is_outranked = columns[main].is_time and not columns[i].is_time
        is_rival = stamps[i].has_clock and options.time is None and not is_outranked
        if is_rival and np.any(np.abs(stamps[i].seconds - seconds) > _SAME_CLOCK_TIME):
            raise ValueError(f"its clock times differ. Choose one: time={clock} or time={i}.")
        notes.append(f"{columns[i].name!r} holds dates or clock times, and is left out.")

    if date is None:
        seconds = _unwind_clock(seconds, columns[clock].shows_hours, notes)
    else:
        seconds = seconds + _DAY * _days(stamps[date], seconds, options.day_first, notes)
    notes.append("Dates and clock times are turned into seconds since the first row.")
    return seconds - seconds[np.isfinite(seconds)][0]


def _date_and_clock_columns(
    stamps: dict[int, _Stamps], columns: list[Column]
) -> tuple[int | None, int]:
    """The column that gives the date, if any does, and the one that gives the clock time.

    The main column gives what it can. The half that it lacks may come from a column next to
    it, or one with a plain name like "Time". A "Time of maximum" further off is neither.
    """
    main, *others = stamps
    partners = [
        i
        for i in others
        if abs(i - main) == 1 or (columns[i].is_time and len(columns[i].words) == 1)
    ]
    bare_dates = (i for i in partners if stamps[i].has_dates and not stamps[i].has_clock)
    bare_clocks = (i for i in partners if stamps[i].has_clock and not stamps[i].has_dates)
    date = main if stamps[main].has_dates else next(bare_dates, None)
    clock = main if stamps[main].has_clock else next(bare_clocks, main)
    return date, clock


def _unwind_clock(seconds: np.ndarray, shows_hours: bool, notes: list[str]) -> np.ndarray:
    """Add a turn of the dial wherever a clock with no date starts again, as at midnight.

    >>> _unwind_clock(np.array([86390.0, 0.0, 10.0]), True, notes=[]).tolist()
    [86390.0, 86400.0, 86410.0]
    """
    known = np.isfinite(seconds)
    shown = seconds[known]
    dial = (
        _DAY if shows_hours or shown.max() >= _HOUR else _HOUR
    )  # Excel's mm:ss shows no hours.
    # A small step back is not a new turn but a fault, which is reported later.
    steps = np.diff(shown, prepend=shown[0])
    falls_back = steps < -dial / 2
    if falls_back.any():
        notes.append(f"Where the clock falls back, {dial // _HOUR} h are taken to have passed.")
        gap, usual = dial + steps[falls_back].max(), steps.max()
        if usual > 0 and gap > _LIKE_THE_OTHERS * usual:
            warn(
                f"{notes[-1]} That leaves a gap of {gap:g} s, where no other is over "
                f"{usual:g} s. Is it two recordings? If so, put them in two files."
            )
    unwound = seconds.copy()
    unwound[known] += dial * np.cumsum(falls_back)
    return unwound


def _days(
    dates: _Stamps, seconds: np.ndarray, day_first: bool | None, notes: list[str]
) -> np.ndarray:
    """Days since the first, by whichever of day/month and month/day makes sense.

    If both can be, the shorter recording is believed: from 01/02 to 02/02 is one day, and
    not a month. That holds only if the rows then follow one another closely.
    """
    known = np.isfinite(dates.day_if_day_first) | np.isfinite(dates.day_if_month_first)
    allowed = {}
    if day_first in (None, True):
        allowed["day/month"] = dates.day_if_day_first
    if day_first in (None, False):
        allowed["month/day"] = dates.day_if_month_first
    possible = {
        order: days - days[known][0]
        for order, days in allowed.items()
        if np.isfinite(days[known]).all()
    }
    if not possible:
        raise ValueError("its dates do not all fit one order of day and month. See day_first=.")

    shortest = min(possible, key=lambda order: np.ptp(possible[order][known]))
    days = possible[shortest]
    if all(np.array_equal(days, other, equal_nan=True) for other in possible.values()):
        return days
    if np.nanmax(np.abs(np.diff(days * _DAY + seconds))) > _LONGEST_PLAIN_GAP:
        raise ValueError(
            "its dates may be day/month or month/day. Give day_first=True or False."
        )
    notes.append(f"Dates are read as {shortest}: the other order would leave a month's gap.")
    return days
