"""Where the data start, what each column is called, and which names mean time."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from ._cells import kind
from ._rows import Row

SECONDS_IN = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0, "d": 86400.0}
_SPELLINGS = {
    "s": r"s|secs?|seconde?s?|sek|sekunden?|mm:ss",
    "ms": r"ms|msec|millis|milliseconde?s?|millisekunden?",
    "us": r"us|μs|micros|microseconde?s?|mikrosekunden?",
    "min": r"mins?|mn|minute[sn]?|hh?:mm",
    "h": r"h|hrs?|hours?|heures|std|stunden?",
    "d": r"d|days?|j|jours?|tage?",
}
_TIME_WORD = re.compile(
    r"\b(time|timestamp|datetime|date|elapsed|clock|runtime|temps|duree|heure|horodatage"
    r"|zeit|messzeit|laufzeit|uhrzeit|zeitstempel|datum|dauer)\d*\b"
)
_OTHER_UNIT = re.compile(
    r"[°º].*|deg\w*|celsius|kelvin|[ckfvaw%]|m[va]|hh:mm:ss.*|[(\[].*[)\]]"
)


@dataclass
class Column:
    """One column of the table. `kind` is what most of its cells hold."""

    name: str
    kind: str
    unit: str = ""  # From a row of units.

    @property
    def words(self) -> list[str]:
        """The name and the unit as lower-case words without accents."""
        text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", f"{self.name} {self.unit}")
        plain = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
        return re.findall(r"°?[^\W_]+(?::\w+)*", plain.lower())

    @property
    def is_temperature(self) -> bool:
        return any(
            re.fullmatch(r"°\w|deg\w*|celsius|k|c|temp|temperature?", w) for w in self.words
        )

    @property
    def time_unit(self) -> str | None:
        """The key in `SECONDS_IN` of the unit of time that the header names."""
        words = (w for w in reversed(self.words) if len(w) > 1 or w != self.name.lower())
        return next(
            (u for w in words for u, s in _SPELLINGS.items() if re.fullmatch(s, w)), None
        )

    @property
    def stated_unit(self) -> str:
        """Whatever the header offers as a unit, known or not."""
        found = re.search(r"[(\[](.+)[)\]]|/ *(\S+)$", self.name)
        return self.unit or (found[1] or found[2] if found else "")

    @property
    def is_time(self) -> bool:
        words = self.words
        if self.is_temperature or not words:
            return False
        if words[0] == "t":  # A capital T is a temperature, unless its unit says otherwise.
            return self.time_unit is not None or (self.name.strip() == "t" and not self.unit)
        only_a_unit = len(words) == 1 and len(words[0]) > 3 and self.time_unit is not None
        return only_a_unit or bool(_TIME_WORD.search(" ".join(words)))


def read_header(sample: list[Row], notes: list[str]) -> tuple[list[Column], int]:
    """The columns, and the index in `sample` of the first row of data."""
    table = [cells for _, cells in sample if not is_comment(cells) and _mostly_data(cells)]
    if not table:
        raise ValueError(f"no table of numbers was found in its first {len(sample)} lines.")
    # Later rows have the say, since a preamble may hold numbers too.
    later = table[(len(table) - 1) // 3 :]
    width = Counter(map(len, later)).most_common(1)[0][0]
    columns = []
    for cells in zip(*(cells for cells in later if len(cells) == width)):
        kinds = Counter(found for found in map(kind, cells) if found != "empty")
        columns.append(Column("", kinds.most_common(1)[0][0] if kinds else "empty"))
    start = next((i for i, (_, cells) in enumerate(sample) if _fits(cells, columns)), None)
    if start is None:
        raise ValueError("its rows do not agree on what each column holds. Is it one table?")
    above = sample[:start]
    _name(columns, above)
    if above:
        first = " ".join(above[0][1]).strip()[:60]
        notes.append(f"Skipped {lines([n for n, _ in above])} above the table: {first!r}.")
    return columns, start


def lines(numbers: list[int]) -> str:
    """Some line numbers, in words."""
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:3]))}{more}"


def is_comment(cells: list[str]) -> bool:
    """A line that starts with #, unless that is a spreadsheet's #N/A."""
    return cells[0].lstrip().startswith("#") and kind(cells[0]) != "empty"


def _mostly_data(cells: list[str]) -> bool:
    kinds = Counter(map(kind, cells))
    return kinds["number"] + kinds["stamp"] >= max(1, kinds["text"])


def _fits(cells: list[str], columns: list[Column]) -> bool:
    """Is this a row of data, if perhaps a damaged one?"""
    pairs = [(kind(cell), c.kind) for cell, c in zip(cells, columns) if c.kind != "text"]
    found = [pair for pair in pairs if pair[0] != "empty"]
    if is_comment(cells) or not found or found[0][0] == "text":
        return False
    alone = len(cells) == 1 < len(columns) or (len(found) == 1 and found[0][0] != found[0][1])
    named = any(Column(cell, "").is_time for cell in cells if kind(cell) == "text")
    return not alone and not named and 2 * sum(k == "text" for k, _ in found) <= len(found)


def _name(columns: list[Column], above: list[Row]) -> None:
    """Take a row of units and a row of names off the end of `above`, if they are there."""
    used = max(i for i, column in enumerate(columns) if column.kind != "empty") + 1
    for n, cells in above[:-4:-1]:
        comment = is_comment(cells)
        cells = [cell.strip() for cell in cells]
        if comment and cells[0] != "#":
            cells[0] = cells[0].lstrip("# ")
        elif comment and len(cells) > len(columns):
            del cells[0]
        if len(cells) > len(columns):
            cells = _join_units(cells)
        filled = [cell for cell in cells if cell]
        fits = used <= len(cells) and not any(cells[len(columns) :])
        if comment and any(kind(cell) == "number" for cell in filled):
            continue
        if fits and filled and all(map(_is_unit, filled)) and not any(c.unit for c in columns):
            for column, cell in zip(columns, cells):
                column.unit = cell
            above.remove(next(row for row in above if row[0] == n))
        elif fits and 2 * len(filled) >= used + (used == 2):
            readings = [cell for cell in filled if re.fullmatch(r"-?\d+[.,]\d+", cell)]
            if readings and not any(Column(cell, "").is_time for cell in filled):
                raise ValueError(
                    f"line {n}, {cells[:8]}, is neither names nor numbers. "
                    "Mend it, or start it with # to skip it."
                )
            for column, cell in zip(columns, cells):
                column.name = cell
            above.remove(next(row for row in above if row[0] == n))
            break
        elif not comment and len(filled) > 1 and _looks_like_names(filled):
            raise ValueError(
                f"line {n} has {len(filled)} names, but the rows below have {used} cells. "
                "Give each column one name, and quote any cell that holds the separator."
            )
    for i, column in enumerate(columns):
        if not column.name and column.kind != "empty":
            column.name = f"column {i}"


def _join_units(cells: list[str]) -> list[str]:
    """Undo the splitting of "Time (s)" at its space."""
    joined: list[str] = []
    for cell in cells:
        if joined and (cell.startswith(("(", "[", "°", "/")) or joined[-1].endswith("/")):
            joined[-1] += " " + cell
        else:
            joined.append(cell)
    return joined


def _is_unit(cell: str) -> bool:
    spellings = "|".join(_SPELLINGS.values())
    plain = unicodedata.normalize("NFKC", cell).lower()
    return bool(_OTHER_UNIT.fullmatch(plain) or re.fullmatch(spellings, plain))


def _looks_like_names(cells: list[str]) -> bool:
    """A header that does not fit must not pass for a title, if it says where time is."""
    line = Column(" ".join(cells), "")
    first = Column(cells[0], "")
    says_time = first.is_time and (first.stated_unit or first.name == "t" or len(cells) < 4)
    has_unit = _TIME_WORD.search(" ".join(line.words)) and line.time_unit not in (None, "s")
    return (
        bool(says_time or has_unit)
        and all(kind(cell) == "text" for cell in cells[1:])
        and not cells[0].endswith(":")
    )
