"""Lesson 02's parameter file."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from ._support import accept, files
from .exact import STATES

_MOST_BYTES = 1_000_000  # Four settings take a few lines; this much is some other file.
_CHECKS = {
    "intervals": lambda value: accept.count("intervals", value, least=2),
    "t_end": lambda value: accept.positive("t_end", value),
    "cfl": lambda value: accept.positive("cfl", value),
    "initial": lambda value: accept.choice("initial", value, STATES),
}


def read_parameters(path: str | os.PathLike) -> dict[str, Any]:
    """Read `intervals`, `t_end`, `cfl` and `initial` (a state's name) from a TOML file."""
    text, _ = files.decode(files.read_bytes(path, most_bytes=_MOST_BYTES))
    name = Path(path).name
    try:
        given = tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))
    except tomllib.TOMLDecodeError as error:
        line = _faulty_line(text, error)
        raise ValueError(
            f"{name}: cannot read {line!r}. {error}. Write each key once, as in cfl = 0.9 "
            '(with a decimal point) and initial = "square" (with straight quotes).'
        ) from None
    try:
        given = _plain(given)
        if missing := [key for key in _CHECKS if key not in given]:
            raise ValueError(f"no value for {', '.join(missing)}. Add a line `key = value`.")
        return {key: check(given[key]) for key, check in _CHECKS.items()}
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name}: {error}") from None


def _faulty_line(text: str, error: tomllib.TOMLDecodeError) -> str:
    """The line to quote. Before Python 3.14, only the error's message holds its number."""
    if found := re.search(r"line (\d+)", str(error)):
        return text.split("\n")[int(found[1]) - 1]
    return text.rstrip().split("\n")[-1]  # The fault is at the end of the file.


def _plain(given: dict[str, Any]) -> dict[str, Any]:
    """The same settings in lower case, and with numbers out of their quotes."""
    settings: dict[str, Any] = {}
    for written, value in given.items():
        key = accept.choice("each key", re.sub(r"[\s-]", "_", written.strip().lower()), _CHECKS)
        if key in settings:
            raise ValueError(f"{key} is given twice. Keep one.")
        if isinstance(value, str):
            try:
                value = float(value)
            except ValueError:
                value = re.sub(r"(?<=[a-z])[\s_-]+", " ", value.strip().lower())
        settings[key] = value
    return settings
