"""The columns' names and units, from the rows just above the data.

    Copper bar, run 2           a title, which is skipped with a note
    Time    Near    Far         the names
    ms      °C      °C          the units
    0       24.0    21.5        the data

Any of the first three may be missing. Each row that gives one heading to each column is a
candidate. One candidate is chosen for the names, and one below it for the units.
"""

import re
from collections import Counter
from dataclasses import dataclass

from .cells import Content, kind
from .column import Column, Heading, filled_width, is_unit
from .options import Options
from .rows import Row, list_lines

_HEADER_ROWS = 4  # Names, units and remarks stand at most this far above the data.
_WORDS_IN_A_SENTENCE = 4  # "Time of the run" is a title, where "Time Near Far" is names.
_READING = re.compile(r"-?\d+[.,]\d+")  # "20.5". A whole number may be a sensor's name.
# "(s)", "[s]", "°C" or "/s"; or the 1 of "Sensor 1".
_END_OF_A_HEADING = re.compile(r"[(\[°/].*|\d")


@dataclass
class _Candidate:
    """A row that could hold the names or the units."""

    line: int
    headings: list[str]  # One for each column.
    names_time: bool  # Whether a heading such as "Time" is among them.

    @property
    def is_mostly_units(self) -> bool:
        """Are at least half of its headings units? Not all need be ones that we know."""
        filled = [heading for heading in self.headings if heading]
        units = [heading for heading in filled if is_unit(heading)]
        return len(units) >= len(filled) / 2


def name_columns(
    columns: list[Column], above: list[Row], options: Options, notes: list[str]
) -> list[Row]:
    """Set each column's name and unit, from the non-blank rows `above` the data.

    Returns the rows that stand where a header would, but were not used.
    """
    nearest = above[-_HEADER_ROWS:]
    candidates = [
        _Candidate(row.line, headings, names_time(headings, columns))
        for row in nearest
        if (headings := _as_headings(row, columns, options))
    ]

    names = _choose_names(candidates)
    names_line = names.line if names else 0  # With no names, every line counts as below them.
    _refuse_misfits(nearest, candidates, names_line, columns)
    if names:
        for column, heading in zip(columns, names.headings):
            column.name = heading

    units = _choose_units([row for row in candidates if row.line > names_line], columns)
    if units:
        for column, heading in zip(columns, units.headings):
            column.unit = "" if heading == "#" else heading  # A count has no unit.

    used_lines = [row.line for row in (names, units) if row]
    if names:
        used_lines += _label_namesakes(columns, nearest, names.line)
    for i, column in enumerate(columns):
        if not column.name and column.kind is not Content.EMPTY:
            column.name = f"column {i}"

    _note_skipped([row for row in above if row.line not in used_lines], notes)
    return [row for row in nearest if row.line not in used_lines]


def names_time(cells: list[str], columns: list[Column]) -> bool:
    """Is this a full row of names, with one such as "Time" over a column of values?

    That is the surest sign of a header. A row like "Date, 01/02/2026" is only a setting.
    """
    has_time = any(
        column.kind is not Content.TEXT
        and kind(cell) is Content.TEXT
        and Heading(cell.strip()).is_time
        for cell, column in zip(cells, columns)
    )
    return has_time and len(cells) >= filled_width(columns) and not _holds(Content.STAMP, cells)


def _holds(wanted: Content, cells: list[str]) -> bool:
    """Is any of the cells of this kind?"""
    return any(kind(cell) is wanted for cell in cells)


# Which rows are candidates


def _as_headings(row: Row, columns: list[Column], options: Options) -> list[str] | None:
    """One heading for each column, or None if the row cannot be cut that way."""
    for cells in _ways_to_cut(row, _may_hash_be_a_name(row, columns, options)):
        if len(cells) > len(columns):
            cells = _rejoin(cells)
        if _fits(cells, columns) and not _is_remark(row, cells, columns):
            return [cell.strip() for cell in cells]
    return None


def _may_hash_be_a_name(row: Row, columns: list[Column], options: Options) -> bool:
    """May a lone # at the start of this row be the name of a column that counts the rows?

    Cut at its spaces, the remark "# copper bar" starts with a lone # too. That must not
    keep the first column from being the time, if nothing else gives the time.
    """
    return (
        not row.is_cut_at_spaces
        or options.time is not None
        or options.step is not None
        or names_time(row.cells, columns)
        or any(column.kind is Content.STAMP for column in columns)
    )


def _ways_to_cut(row: Row, may_hash_be_a_name: bool) -> list[list[str]]:
    """The row's cells; for a # line, also its text cut at spaces and at commas.

    numpy.savetxt writes its header as a # line, which need not share the data's separator.
    """
    cells = [cell.strip() for cell in row.cells]
    if not row.is_comment:
        return [cells]
    first, *others = cells
    first = first.lstrip("# ")
    if not first and may_hash_be_a_name:
        first = "#"
    text = " ".join(row.cells).lstrip("# ")
    return [[first, *others], text.split(), text.split(",")]


def _rejoin(cells: list[str]) -> list[str]:
    """Put together the headings that were cut at their own spaces.

    >>> _rejoin(["Time", "(s)", "Sensor", "1", "T", "/", "K"])
    ['Time (s)', 'Sensor 1', 'T / K']
    """
    joined: list[str] = []
    for cell in cells:
        if joined and (_END_OF_A_HEADING.fullmatch(cell) or joined[-1].endswith("/")):
            joined[-1] += " " + cell
        else:
            joined.append(cell)
    return joined


def _fits(cells: list[str], columns: list[Column]) -> bool:
    """Is there a cell for each column, and are enough of them filled to make a header?"""
    width = filled_width(columns)
    if len(cells) < width:
        return False
    spare = cells[len(columns) :]
    # LabVIEW adds "Comment" to its names.
    if spare and spare[0].lower() not in ("", "comment"):
        return False
    if any(map(is_unit, cells)):
        return True
    # A title fills one cell, and a spreadsheet pads it with empty ones. So half the cells
    # must be filled; and if there are only two, both.
    filled = [cell for cell in cells if cell]
    return len(filled) >= (2 if width == 2 else width / 2)


def _is_remark(row: Row, cells: list[str], columns: list[Column]) -> bool:
    """Does the row, cut into these cells, fit the columns only by chance?"""
    if row.is_comment:
        return _holds(Content.NUMBER, cells)  # As in "# period 500".
    return len(columns) == 2 and kind(cells[0]) is Content.STAMP  # As in "10:15:00 -> Ready".


# Which candidates hold the names and the units


def _choose_names(candidates: list[_Candidate]) -> _Candidate | None:
    """Of the likeliest rows of names, the nearest to the data that is above the units."""
    likeliest = _likeliest_names(candidates)
    unit_lines = [row.line for row in candidates if row.is_mostly_units]
    if unit_lines:
        # What stands under the units is a remark, unless there is nothing else to take.
        likeliest = [row for row in likeliest if row.line < max(unit_lines)] or likeliest
    return max(likeliest, key=lambda row: row.line, default=None)


def _likeliest_names(candidates: list[_Candidate]) -> list[_Candidate]:
    """The rows that show the best sign of being names. The signs are tried from the surest."""
    worded = [row for row in candidates if not row.is_mostly_units]
    if naming_time := [row for row in worded if row.names_time]:
        return naming_time

    lines_of_units = [row.line for row in candidates if all(map(is_unit, row.headings))]
    if just_above_units := [row for row in worded if row.line + 1 in lines_of_units]:
        return just_above_units

    # Names can pass for units, as "Time, A, C" do. If two such rows name time, as "Time" and
    # "seconds" both do, the upper one has the names.
    for row in candidates:
        if row.names_time:
            return [row]
    return worded


def _choose_units(below_names: list[_Candidate], columns: list[Column]) -> _Candidate | None:
    """The first row that is mostly units, or that has a unit in the time column."""
    for row in below_names:
        under_time = [cell for cell, column in zip(row.headings, columns) if column.is_time]
        if row.is_mostly_units or any(map(is_unit, under_time)):
            return row
    return None


# Sensors that share a name


def _label_namesakes(columns: list[Column], nearest: list[Row], names_line: int) -> list[int]:
    """Label the sensors that share a name, from a row next to the names that tells them apart.

        Run 1           Run 2           the labels
        Time    Temp    Time    Temp    the names

    Returns the line of the labels in a list, which is empty if there is none.
    """
    sensors = {
        i: c for i, c in enumerate(columns) if c.kind is Content.NUMBER and not c.is_time
    }
    counts = Counter(column.name for column in sensors.values())
    namesakes = {i: c for i, c in sensors.items() if c.name and counts[c.name] > 1}
    names = {column.name for column in namesakes.values()}

    row_above = [row for row in nearest if row.line < names_line][-1:]
    rows_below = [row for row in nearest if row.line > names_line]
    for row in row_above + rows_below:
        labels = _as_labels(row, columns)
        labelled_names = {(column.name, labels[i]) for i, column in namesakes.items()}
        if len(labelled_names) > len(names):
            for i, column in namesakes.items():
                column.label = labels[i]
            return [row.line]
    return []


def _as_labels(row: Row, columns: list[Column]) -> list[str]:
    """A label for each column. Each holds until the next, as a merged cell of a sheet does."""
    cells = row.cells
    if row.is_cut_at_spaces:  # Empty cells are lost, so only a full row shows where each is.
        cells = _rejoin(cells) if len(_rejoin(cells)) == len(columns) else []
    labels, label = [], ""
    for i in range(len(columns)):
        if i < len(cells) and cells[i].strip():
            label = cells[i].strip()
        labels.append(label)
    return labels


# What becomes of the other rows


def _refuse_misfits(
    rows: list[Row], candidates: list[_Candidate], names_line: int, columns: list[Column]
) -> None:
    """Raise an error for a row that it would be dangerous to skip, or to take for names.

    A header with too few names may say that time is in ms. A damaged first row of data
    holds readings. Neither should be lost with no more than a note.
    """
    candidate_at = {candidate.line: candidate for candidate in candidates}
    for row in rows:
        if row.line < names_line:
            continue
        candidate = candidate_at.get(row.line)
        if candidate is None and _is_meant_as_names(row):
            filled = [cell for cell in row.cells if cell]
            raise ValueError(
                f"line {row.line} has {len(filled)} names, but the rows below have "
                f"{filled_width(columns)} cells. Give each column one name, and quote any "
                "cell that holds the separator."
            )
        if candidate and _is_damaged_data(candidate):
            raise ValueError(
                f"line {row.line}, {row.excerpt}, is neither names nor numbers. "
                "Mend it, or start it with # to skip it."
            )


def _is_damaged_data(row: _Candidate) -> bool:
    """Is this a row like "ca 0, 20.5", which holds a reading and does not name time?"""
    return not row.names_time and any(map(_READING.fullmatch, row.headings))


def _is_meant_as_names(row: Row) -> bool:
    """Is this row, which does not fit the columns, a header all the same, and not a title?

    >>> _is_meant_as_names(Row(1, ["Time", "Near"]))
    True
    >>> _is_meant_as_names(Row(1, ["Time", "of", "the", "run"]))
    False
    """
    words = [cell.strip("# ") for cell in row.cells if cell.strip("# ")]
    if not words or any(kind(word) is not Content.TEXT for word in words):
        return False
    first = Heading(words[0])
    if first.name.endswith(":"):  # A setting, such as "Date: unknown".
        return False
    if first.is_time and len(words) > 1 and not row.is_comment:
        return bool(first.stated_unit) or first.name == "t" or len(words) < _WORDS_IN_A_SENTENCE
    # Any other row matters only if it gives time a unit other than the seconds we would assume.
    headings = map(Heading, _rejoin(" ".join(words).split()))
    return any(
        heading.is_time and heading.stated_unit and heading.time_unit not in (None, "s")
        for heading in headings
    )


def find_lost_header(unused: list[Row]) -> Row | None:
    """The nearest of these rows to name time, if together they look like a header.

    A title may speak of time too. A header also gives units, or has two times in one row.

    >>> find_lost_header([Row(1, ["Time", "of", "the", "run"])]) is None
    True
    >>> find_lost_header([Row(1, ["Time"]), Row(2, ["(s)", "Near", "Far"])]).line
    1
    """
    header, looks_like_one = None, False
    for row in unused:
        words = " ".join(row.cells).split()
        is_setting = any(word.endswith((":", "=")) for word in words)
        if row.is_comment or is_setting or _holds(Content.NUMBER, _rejoin(words)):
            continue
        times = [word for word in words if Heading(word).is_time]
        if times:
            header = row
        if len(times) > 1 or any(Heading(word).stated_unit for word in words):
            looks_like_one = True
    return header if looks_like_one else None


def _note_skipped(skipped: list[Row], notes: list[str]) -> None:
    """Tell the user which rows above the data were not used, quoting the first."""
    if skipped:
        lines = list_lines([row.line for row in skipped])
        notes.append(f"Skipped {lines} above the table: {skipped[0].text!r}.")


def too_few_names(unused: list[Row], columns: list[Column], sample: list[Row]) -> list[str]:
    """The warning, if a header was lost because decimal commas cut its numbers in two."""
    if not unused or unused[-1].is_cut_at_spaces:
        return []
    header, width = unused[-1], filled_width(columns)
    names = [cell for cell in header.cells if cell.strip()]
    numbers = [cell for cell in sample[0].cells if kind(cell) is Content.NUMBER]
    could_be_halves = [cell for cell in numbers if cell.strip("-+ ").isdigit()]
    is_nameless = all(column.name in ("", f"column {i}") for i, column in enumerate(columns))
    is_short = len(names) > 1 and 0 < width - len(names) <= len(could_be_halves) / 2
    if not is_nameless or not is_short or _holds(Content.NUMBER, names):
        return []
    return [
        f"Line {header.line} has {len(names)} names, but the rows have {width} cells. "
        "If a comma is both the separator and the decimal mark, then each number such as "
        "17,96 has been cut in two: export the file with semicolons or with decimal points."
    ]
