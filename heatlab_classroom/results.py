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
    """`notes` are fit for the student to read. `look` holds the teacher's reasons to open it.

    `technical` means that the marks tell more about how it ran than about the mathematics.
    """

    marks: dict[str, Mark]
    notes: list[str] = field(default_factory=list)
    look: list[str] = field(default_factory=list)
    technical: bool = False
    notebook: str = ""  # The file that was marked.
    optional: list[str] = field(default_factory=list)  # The checks outside a lab's core.
    flags: list[str] = field(default_factory=list)  # Notes that are for the teacher alone.
    # What the class's pages need, so that they can be written again without this submission.
    student: str = ""
    id: str = ""
    late: bool = False
    work: dict[str, str] | None = None  # By task, as HTML.
    fingerprint: str = ""  # Of the notebook's cells.
    held_solutions: bool = False

    @property
    def total(self) -> int:
        return len([mark for mark in self.marks.values() if mark.passed])

    @property
    def core(self) -> int:
        return len(
            [n for n, mark in self.marks.items() if mark.passed and n not in self.optional]
        )

    @property
    def counted(self) -> dict[str, Mark]:
        """All but the optional checks that were not attempted."""
        return {n: m for n, m in self.marks.items() if m.attempted or n not in self.optional}

    @property
    def score(self) -> str:
        if not self.optional:
            return f"{self.total} of {len(self.marks)}"
        core = f"{self.core} of {len(self.marks) - len(self.optional)} in the core"
        return (
            f"{core}, and {self.total - self.core} optional" if self.total > self.core else core
        )


def page_name(student: str) -> str:
    """Safe on any system, and different for any two students."""
    return re.sub(r"\W+", "_", student)[:50] + f"-{_digest([student])[:6]}.html"


class Finished:
    """A file for each student who is done. Its name is a digest of their work."""

    def __init__(self, out: Path) -> None:
        self.folder = out / ".finished"

    def _path(self, student: str, answers: dict[str, str], files: Files) -> Path:
        return self.folder / _digest([student, answers, *files.items()])

    def keep(self, answers: dict[str, str], files: Files, result: Result) -> None:
        path = self._path(result.student, answers, files)
        write_whole(path, json.dumps(asdict(result)).encode())

    def find(self, student: str, answers: dict[str, str], files: Files) -> Result | None:
        return _read(self._path(student, answers, files))

    def everyone(self) -> list[Result]:
        """The oldest first. An earlier release kept no names, so its `student` is ""."""
        paths = sorted(self.folder.glob("[!.]*"), key=lambda path: path.stat().st_mtime_ns)
        return list(filter(None, map(_read, paths)))


def _read(path: Path) -> Result | None:
    try:
        stored = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    stored["marks"] = {name: Mark(*mark) for name, mark in stored["marks"].items()}
    if "look" in stored:
        return Result(**stored)
    result = Result(stored["marks"], stored["notes"])  # As heatlab 0.2 kept it.
    if result.total < len(result.marks) or result.notes:
        result.look = ["An earlier release marked this one, and forgave less: see its page."]
    return result


def _digest(things: list) -> str:
    return hashlib.sha256(ascii(things).encode()).hexdigest()
