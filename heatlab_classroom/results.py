"""One student's marks, and the folder in which finished ones wait for the rest of the class."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

from heatlab._support.files import write_whole

from .download import Files


class Mark(NamedTuple):
    passed: bool = False
    message: str = "No answer was found."
    findings: tuple[str, ...] = ()
    attempted: bool = False
    checked: bool = False  # False if we found nothing at all to check.


@dataclass
class Result:
    """`look` holds the reasons for the teacher to open this one.

    `technical` means that the marks tell more about how it ran than about the mathematics.
    """

    marks: dict[str, Mark]
    notes: list[str] = field(default_factory=list)
    look: list[str] = field(default_factory=list)
    technical: bool = False
    notebook: str = ""  # The file that was marked.

    @property
    def total(self) -> int:
        return len([mark for mark in self.marks.values() if mark.passed])

    @property
    def is_full(self) -> bool:
        return self.total == len(self.marks)


def page_name(student: str) -> str:
    """Safe on any system, and different for any two students."""
    return re.sub(r"\W+", "_", student)[:50] + f"-{_digest([student])[:6]}.html"


class Finished:
    """A file for each student who is done. Its name is a digest of their work."""

    def __init__(self, out: Path) -> None:
        self.folder = out / ".finished"

    def _path(self, student: str, answers: dict[str, str], files: Files) -> Path:
        return self.folder / _digest([student, answers, *files.items()])

    def keep(self, student: str, answers: dict[str, str], files: Files, result: Result) -> None:
        write_whole(self._path(student, answers, files), json.dumps(asdict(result)).encode())

    def find(self, student: str, answers: dict[str, str], files: Files) -> Result | None:
        try:
            stored = json.loads(self._path(student, answers, files).read_bytes())
        except (OSError, ValueError):
            return None
        stored["marks"] = {name: Mark(*mark) for name, mark in stored["marks"].items()}
        if "look" in stored:
            return Result(**stored)
        result = Result(stored["marks"], stored["notes"])  # As heatlab 0.2 kept it.
        if not result.is_full or result.notes:
            result.look = [
                "An earlier release marked this one, and forgave less: see its page."
            ]
        return result


def _digest(things: list) -> str:
    return hashlib.sha256(ascii(things).encode()).hexdigest()
