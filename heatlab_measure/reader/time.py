"""Which columns tell the time, the seconds that they stand for, and the order of the rows.

Columns are known by their numbers, which count from 0.
"""

import numbers
import re

import numpy as np

from heatlab._support import accept

from .cells import Content
from .column import SECONDS_IN, Column
from .options import Options
from .rows import list_lines
from .stamps import seconds_from_stamps

# Elapsed time, as a number, is usually finer than the clock beside it.
_PREFERRED_KINDS = [Content.NUMBER, Content.STAMP, Content.EMPTY]
_SENSOR_NAME = re.compile(r"T[_\d]")  # The start of "T1" or "T_near".
# Such as 20250417 or 202504172330. Seconds since 1970 will not look like this before 2030.
_DATE_AS_DIGITS = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d\d){0,3}")
# Two times are the same if they differ only by the rounding of a change of unit.
_ROUNDING_IN_SECONDS, _RELATIVE_ROUNDING = 1e-9, 1e-12

# A spreadsheet keeps dates and clock times as days: 46085.5 is noon on 4 March 2026.
_EARLIEST_DATE, _LATEST_DATE = 25_000, 75_000  # From 1968 to 2105.
# Intervals that a logger is set to, in seconds. As fractions of a day they are odd numbers.
_USUAL_INTERVALS = [0.5, 1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 180, 300]
# These fractions could be seconds too, as a video's 1/24 is. They count only beside a date.
_LONG_INTERVALS = [240, 360, 600, 720, 900, 1200, 1800, 3600, 7200, 14400]
_INTERVAL_TOLERANCE = 0.01  # The days are rounded, and a logger's clock is not exact.


# Which columns tell the time


def find_time_columns(columns: list[Column], options: Options, notes: list[str]) -> list[int]:
    """The columns that hold times, with the main one first. With `step`, there may be none."""
    usable = [i for i, column in enumerate(columns) if _could_be_time(column)]
    found = [i for i in usable if columns[i].is_time or columns[i].kind is Content.STAMP]
    clock_parts = _parts_of_split_clock(columns, found)
    found = [i for i in found if i not in clock_parts]

    if options.time is not None:
        chosen = _chosen_column(options.time, columns, usable)
        return [chosen] + [i for i in found if i != chosen]
    if found or options.step is not None:
        named = [i for i in found if columns[i].is_time]
        unnamed = [i for i in found if not columns[i].is_time]
        # Sorting keeps the order of equals: within a kind, those named as time stay ahead.
        return sorted(named + unnamed, key=lambda i: _PREFERRED_KINDS.index(columns[i].kind))
    if clock_parts:
        raise ValueError("its clock is split over several columns. Give step=.")
    _check_first_may_be_time(columns, usable)
    notes.append("No column is named as time, so the first is taken; time= or step= overrides.")
    return usable[:1]


def _could_be_time(column: Column) -> bool:
    """Numbers and stamps could. So could a named column that looks empty, as it ends early."""
    if column.kind is Content.EMPTY:
        return column.is_time
    return column.kind is not Content.TEXT


def _parts_of_split_clock(columns: list[Column], found: list[int]) -> list[int]:
    """Columns such as "hour", "minute" and "second", none of which is the time by itself."""
    parts = [i for i in found if _is_named_by_a_unit(columns[i])]
    units = {columns[i].time_unit for i in parts}
    return parts if len(units) > 1 else []


def _is_named_by_a_unit(column: Column) -> bool:
    """Is this a column of numbers whose whole heading is a word like "minute"?"""
    is_one_word = column.name.isalpha() and len(column.words) == 1
    return column.kind is Content.NUMBER and is_one_word and column.time_unit is not None


def _chosen_column(time: str | int, columns: list[Column], usable: list[int]) -> int:
    """The column that the user gave as `time=`, by its number or its name."""
    if isinstance(time, numbers.Integral) and not isinstance(time, bool) and time in usable:
        return int(time)
    names = [column.name for column in columns]
    otherwise = f", or a column's number from {usable[0]} to {usable[-1]}"
    return names.index(accept.choice("time", time, [names[i] for i in usable], otherwise))


def _check_first_may_be_time(columns: list[Column], usable: list[int]) -> None:
    """Refuse to fall back on the first column if the headings speak against it."""
    for column in columns:
        if column.is_time and column.kind is Content.TEXT:
            raise ValueError(
                f"the times in {column.name!r} are in no form that is known. Write them as "
                "numbers or as 2026-02-01 10:00:00, or give step=."
            )
    first = columns[usable[0]]
    if first.is_counter:
        raise ValueError(
            f"{first.name!r} counts the rows, and no column is named as time. "
            "Give the seconds between rows with step=, or name the time with time=."
        )
    if first.is_temperature or _SENSOR_NAME.match(first.name) or len(usable) == 1:
        raise ValueError(
            f"no column is named as time, and {first.name!r} does not look like one. "
            "Name it with time=, or give the seconds between rows with step=."
        )


# The seconds that they stand for


def take_seconds(
    values: dict[int, np.ndarray],
    columns: list[Column],
    time_columns: list[int],
    options: Options,
    notes: list[str],
) -> np.ndarray:
    """Each row's time in seconds. Columns are taken out of `values` to leave the sensors."""
    main, *others = time_columns
    stamps = {i: values.pop(i) for i in time_columns if columns[i].kind is Content.STAMP}
    if main in stamps:
        return seconds_from_stamps(stamps, columns, options, notes)

    unit = _unit_of(columns[main], values[main], options, notes)
    t = values.pop(main) * SECONDS_IN[unit]

    # Some programs give each sensor its own time column, as in "Time;T1;Time;T2".
    for i in others:
        name = columns[i].name
        if i in stamps:
            notes.append(f"{name!r} holds dates or clock times, and is left out.")
            continue
        other_t = values[i] * SECONDS_IN[options.time_unit or columns[i].time_unit or unit]
        if _agree(t, other_t):
            t = np.where(np.isnan(t), other_t, t)  # One sensor may run on after another stops.
            notes.append(f"Column {i}, {name!r}, repeats the time, and is left out.")
            del values[i]
        elif options.time is not None:
            notes.append(f"Column {i}, {name!r}, holds other times; it is kept as data.")
        else:
            raise ValueError(
                f"columns {main} and {i} ({columns[main].name!r}, {name!r}) hold "
                f"different times. Choose one: time={main} or time={i}."
            )
    return t


def _unit_of(column: Column, times: np.ndarray, options: Options, notes: list[str]) -> str:
    """The unit of a time column: the user's, else the heading's, else seconds."""
    if unit := options.time_unit or column.time_unit:
        notes.append(f"Time is {column.name!r}, read in {unit}.")
        return unit
    advice = f"Give time_unit=, one of {', '.join(map(repr, SECONDS_IN))}."
    if column.stated_unit:
        raise ValueError(
            f"{column.stated_unit!r} in {column.name!r} is not a known unit. {advice}"
        )
    if column.is_date:
        raise ValueError(f"{column.name!r} holds plain numbers, which may count days. {advice}")
    known = times[np.isfinite(times)]
    if known.size and all(_DATE_AS_DIGITS.fullmatch(f"{time:.15g}") for time in known):
        raise ValueError(
            f"the times in {column.name!r} look like the digits of dates and clock times, as "
            "in 202504172330. Write them as 2025-04-17 23:30, or give step=; or "
            'time_unit="s" if they are seconds.'
        )
    if _look_like_days(times):
        raise ValueError(
            f"the times in {column.name!r} have no unit, and look like a spreadsheet's count "
            'of days. Give time_unit="d" if they are days, or time_unit="s" if seconds.'
        )
    notes.append(f"Time is {column.name!r}, which has no unit and is assumed to be in s.")
    return "s"


def _look_like_days(times: np.ndarray) -> bool:
    """Do the steps between these times make better sense in days than in seconds?

    >>> _look_like_days(np.array([46085.5, 46085.500694, 46085.501389]))  # A minute apart.
    True
    >>> _look_like_days(np.array([46085.5, 46085.51, 46085.52]))  # Seconds since midnight.
    False
    """
    distinct = np.unique(times[np.isfinite(times)])
    if len(distinct) < 2:
        return False
    interval = np.median(np.diff(distinct)) * SECONDS_IN["d"]
    may_be_dates = distinct.min() > _EARLIEST_DATE and distinct.max() < _LATEST_DATE
    if may_be_dates and interval < SECONDS_IN["min"]:  # Else over 1,440 readings a second.
        return True
    usual = _USUAL_INTERVALS + _LONG_INTERVALS if may_be_dates else _USUAL_INTERVALS
    return bool(np.isclose(interval, usual, rtol=_INTERVAL_TOLERANCE).any())


def _agree(t: np.ndarray, other_t: np.ndarray) -> bool:
    """Are the times the same wherever both are known? A comparison with NaN is false."""
    tolerance = _ROUNDING_IN_SECONDS + _RELATIVE_ROUNDING * np.abs(t)
    return not np.any(np.abs(other_t - t) > tolerance)


# The order of the rows


def rows_in_order(
    t: np.ndarray, lines: np.ndarray, may_reverse: bool, notes: list[str]
) -> np.ndarray:
    """The indices of the rows that have a time, earliest first. `lines` are their numbers.

    Rows are never sorted: time that goes back is the sign of a wrong column, or of two
    recordings in one file. With `may_reverse`, a file may run backwards from end to end.
    """
    has_time = np.isfinite(t)
    if not has_time.all():
        notes.append(f"Dropped for want of a time: {list_lines(lines[~has_time].tolist())}.")
    order = np.flatnonzero(has_time)
    gaps = np.diff(t[order])
    line_after_gap = lines[order[1:]]

    if may_reverse and gaps.size and (gaps < 0).all():
        notes.append("The rows ran from last to first, and were reversed.")
        return order[::-1]
    going_back = line_after_gap[gaps < 0].tolist()
    stands_still = gaps.size > 0 and (gaps == 0).all()
    if going_back or stands_still or not has_time.any():
        where = f" at line {going_back[0]}" if going_back else ""
        raise ValueError(
            f"time does not advance{where}. Name the right column with time=, give step= if "
            "there is none, or decimal= if 1,000 is a thousand. Is it two recordings?"
        )
    if repeating := line_after_gap[gaps == 0].tolist():
        notes.append(f"A time is repeated: {list_lines(repeating)}.")
    return order
