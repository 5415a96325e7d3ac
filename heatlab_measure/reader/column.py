"""A column, and what its heading says: whether it is time, and in which unit.

Headings may be in English, French or German. The patterns here are for words in lower case
and without accents, as `_words` gives them.
"""

import re
import unicodedata
from dataclasses import dataclass

from .cells import Content

SECONDS_IN = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0, "d": 86400.0}
_TIME_UNIT_SPELLINGS = {
    "s": r"s|secs?|seconde?s?|sek|sekunden?",
    "ms": r"ms|msec|millis|milliseconde?s?|millisekunden?",
    "us": r"us|μs|micros|microseconde?s?|mikrosekunden?",
    "min": r"mins?|mn|minute[sn]?|m(m|in|n):s\w*",  # The last is for "mm:ss".
    "h": r"h|hrs?|hours?|heures|std|stunden?|hh?:m[\w:]*",  # The last is for "hh:mm:ss".
    "d": r"d|days|j|jours|tage",
}
_ALSO_STATISTICS = ("min", "std")  # A minimum and a deviation, as well as minutes and Stunden.

# A word for time, such as "elapsed", "temps2" or "uhrzeit". LabVIEW's is "X_Value".
_TIME_WORD = re.compile(
    r"\b(times?|timestamp|datetime|date|elapsed|duration|clock|(run|up)time|x value"
    r"|temps|tps|duree|heure|horodatage|\w*zeit|zeit(stempel|punkt)|datum|dauer"
    r"|tiempo|tempo|tijd)\d*\b"
)
# A word for a column that counts the rows, such as "no", "index" or "sample".
_COUNTER_WORD = re.compile(
    r"[in]|idx?|n[or]|num\w*|index|indice|rn|rec(ord)?|scan|sweep|samples?|readings?|row"
    r"|line|item|points?|seq\w*|count\w*|ligne|mesure|echantillon|zeile|messung|lfd|data"
)
# A word for temperature, such as "°c", "degrees" or "temp".
_TEMPERATURE_WORD = re.compile(r"°\w|deg\w*|celsius|k|c|temp|temperature?")
# A sensor's unit, such as "°c" or "mv"; or anything in brackets.
_SENSOR_UNIT = re.compile(r"[°º].*|oc|deg\w*|celsius|kelvin|[ckfvaw%]|m[va]|[(\[].*[)\]]")
# The "ms" of "Time (ms)", "Time [ms]" or "t / ms".
_UNIT_IN_NAME = re.compile(r"[(\[](?P<in_brackets>.+)[)\]]|/ *(?P<after_slash>\S+)$")
# Between "Time" and "MS" in "TimeMS".
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_WORD = re.compile(r"°?[^\W_]+(?::\w+)*")  # "time", "t1", "°c" or "hh:mm:ss".


@dataclass
class Heading:
    """The words above a column."""

    name: str = ""
    unit: str = ""  # From a row of units.

    @property
    def words(self) -> list[str]:
        """The words of the name and of the unit."""
        return _words(f"{self.name} {self.unit}")

    @property
    def is_temperature(self) -> bool:
        """Does any word speak of temperature?"""
        return any(map(_TEMPERATURE_WORD.fullmatch, self.words))

    @property
    def is_counter(self) -> bool:
        """Is it like "Sample no.", with only words for counting? "#", with none, is too."""
        return bool(self.name) and all(map(_COUNTER_WORD.fullmatch, self.words))

    @property
    def is_date(self) -> bool:
        """Does it say that the column holds dates?"""
        return "date" in self.words or "datum" in self.words

    @property
    def stated_unit(self) -> str:
        """Whatever the heading sets apart as a unit, known or not; else "".

        >>> Heading("Time (ticks)").stated_unit
        'ticks'
        """
        if self.unit:
            return self.unit
        if found := _UNIT_IN_NAME.search(self.name):
            return found["in_brackets"] or found["after_slash"]
        return ""

    @property
    def time_unit(self) -> str | None:
        """The key in `SECONDS_IN` of the unit of time that the heading names, if any.

        A stated unit is tried first, then the words of the name, from the last backwards.

        >>> Heading("time_millis").time_unit
        'ms'
        """
        words = _words(self.name)
        # A lone letter is a unit only at the end: not the d of "Temps d'acquisition".
        possible = [word for word in words[:-1] if len(word) > 1] + words[-1:]
        for word in [*_words(self.stated_unit), *reversed(possible)]:
            if unit := _as_time_unit(word):
                return unit
        return None

    @property
    def is_time(self) -> bool:
        """Does it say that the column holds times?

        >>> [Heading(name).is_time for name in ["Durée", "millis", "t", "T", "T (s)", "T min"]]
        [True, True, True, False, True, False]
        """
        words = self.words
        if self.is_temperature or not words:
            return False
        first, *others = words
        if first == "t":
            return self._t_stands_for_time()
        is_only_a_unit = not others and len(first) > 1 and first not in _ALSO_STATISTICS
        if is_only_a_unit and self.time_unit:
            return True
        return bool(_TIME_WORD.search(" ".join(words)))

    def _t_stands_for_time(self) -> bool:
        """A stated unit decides. With none, "t" and "t_ms" are time; "T" and "T_h" are not."""
        if self.stated_unit:
            return any(map(_as_time_unit, _words(self.stated_unit)))
        return self.name == "t" or (self.name.startswith("t") and self.time_unit is not None)


@dataclass
class Column(Heading):
    """One column of the table: its heading, and what is known of its cells."""

    kind: Content = Content.EMPTY  # What most of its filled cells hold.
    is_sparse: bool = False  # Nearly empty.
    shows_hours: bool = False  # A clock with three fields, such as 0:59:58.
    label: str = ""  # What tells it from other columns of the same name, such as "Run 2".


def filled_width(columns: list[Column]) -> int:
    """The number of columns, but for empty ones at the end, as a trailing separator makes."""
    return max(i for i, column in enumerate(columns) if column.kind is not Content.EMPTY) + 1


def is_unit(cell: str) -> bool:
    """Could this cell stand in a row of units?"""
    plain = unicodedata.normalize("NFKC", cell).lower()  # The one sign ℃ becomes ° and c.
    return bool(_SENSOR_UNIT.fullmatch(plain) or _as_time_unit(plain))


def _as_time_unit(word: str) -> str | None:
    """The key in `SECONDS_IN` of the unit that this word spells, if any."""
    for unit, spellings in _TIME_UNIT_SPELLINGS.items():
        if re.fullmatch(spellings, word):
            return unit
    return None


def _words(text: str) -> list[str]:
    """The words of a text, in lower case and without accents.

    >>> _words("MaxTempérature_1 (°C)")
    ['max', 'temperature', '1', '°c']
    """
    spaced = _CAMEL_CASE_JOINT.sub(" ", text)
    letters_and_accents = unicodedata.normalize("NFKD", spaced)
    plain = "".join(sign for sign in letters_and_accents if not unicodedata.combining(sign))
    return _WORD.findall(plain.lower())
