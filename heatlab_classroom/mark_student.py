"""Mark one student: run their notebook again, against our own checker."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from . import review_flags, sandbox, syntax
from .download import Files, is_notebook
from .handout import Handout
from .notebooks import Cell, code_of, digest_of, holds_solutions, read_cells, title_of
from .questions import work_by_task
from .results import Mark, Result
from .submissions import Submission
from .transcript import Transcript

# What Canvas or a browser adds to a name that it has seen before: solvers-1, or solvers (2).
_COPY_NUMBER = re.compile(r"(?P<stem>.+?)(?:-| ?\()(?P<number>\d+)\)?")
_DOCUMENTS = {".pdf", ".docx", ".doc", ".odt", ".html", ".zip", ".rar", ".7z"}
_KNOWN_GOOD = 'import heatlab as hl\nhl.check("explicit_order", 2)'


class Attempt(NamedTuple):
    """A notebook with its marks. `cells` is empty if there was none to run."""

    result: Result
    cells: list[Cell]
    outputs: dict[int, list[dict]]


class StudentMarker:
    def __init__(self, handout: Handout, seconds: float, sealed: bool) -> None:
        self.handout, self.seconds, self.sealed = handout, seconds, sealed
        self.handout_files = handout.files()

    def try_the_machine(self) -> None:
        """Raise `BrokenMachine` unless a right answer gets its mark here."""
        job = {"sources": [_KNOWN_GOOD], "variables": {"explicit_order": []}, "folder": ""}
        events = sandbox.run_cells(job | {"seconds": max(60, self.seconds)}, {}, self.sealed)
        ran = Transcript.of(events, ["explicit_order"])
        if not ran.marks["explicit_order"].passed:
            raise sandbox.BrokenMachine(f"A right answer did not pass: {ran.outputs}")

    def notebooks_among(self, files: Files) -> dict[str, list[Cell]]:
        """The files that answer our handout, whatever they are called."""
        read = {name: read_cells(data) for name, data in files.items()}
        return {
            n: cells for n, cells in read.items() if cells and self.handout.is_copied_in(cells)
        }

    def mark(self, files: Files) -> Attempt:
        """The student's best notebook, with a note on each other file that may matter."""
        notebooks = self.notebooks_among(files)
        unmarked = [_why_unmarked(name, files[name]) for name in files if name not in notebooks]
        if not notebooks:
            notes = [*(words for words, _ in unmarked), "Nothing to mark."]
            marks = dict.fromkeys(self.handout.edition.answers, Mark())
            result = Result(marks, notes, [" ".join(notes)], True)
            return Attempt(result, [], {})
        attempts = [self._run(name, cells, files) for name, cells in notebooks.items()]
        best = max(attempts, key=lambda attempt: (attempt.result.core, attempt.result.total))
        remarks = [words for words, may_hold_work in unmarked if may_hold_work]
        if len(attempts) > 1:
            names = ", ".join(notebooks)
            remarks.append(f"Several notebooks ({names}): {best.result.notebook} is the best.")
        best.result.notes += remarks
        best.result.look += remarks
        return best

    def describe(
        self, result: Result, student: str, submission: Submission, outputs: dict
    ) -> None:
        """Fill in what the class's pages need. An earlier release kept none of it."""
        notebooks = self.notebooks_among(submission.files)
        result.notebook = result.notebook or next(iter(notebooks), "")
        cells = notebooks.get(result.notebook, [])
        result.student, result.id, result.late = student, submission.id, submission.late
        result.optional = [
            n for n in self.handout.edition_of(cells).optional if n in result.marks
        ]
        result.work = work_by_task(
            self.handout, result.notebook, cells, submission.files, outputs
        )
        result.fingerprint = digest_of(
            " ".join(cell.digest for cell in cells if cell.source.strip())
        )
        result.held_solutions = holds_solutions(cells)

    def _run(self, name: str, cells: list[Cell], files: Files) -> Attempt:
        edition, code = self.handout.edition_of(cells), code_of(cells)
        folder = PurePosixPath(name).parent
        job = {
            "sources": code,
            "variables": _variables(edition.answers, code),
            "folder": str(folder),
            "seconds": self.seconds,
        }
        given = {str(folder / path): data for path, data in self.handout_files.items()}
        events = self._events(job, given | _under_original_names(files) | files)
        try:
            ran = Transcript.of(events, list(edition.answers))
        except (ValueError, KeyError, TypeError):  # The class must go on.
            notes = [f"{name} garbled the marker's report: mark it yourself."]
            marks = dict.fromkeys(edition.answers, Mark())
            return Attempt(Result(marks, notes, list(notes), True, name), cells, {})

        code += [
            data.decode(errors="replace") for n, data in files.items() if n.endswith(".py")
        ]
        notes = [f"In [{n + 1}] met {', '.join(names)}." for n, names in ran.errors().items()]
        result = Result(
            ran.marks, notes + ran.interruptions(), notebook=name, optional=edition.optional
        )
        if syntax.reaches_for_the_answers(code):
            result.flags = ["FLAG: it reaches into the checker's answers."]
        lost = review_flags.signs_of_lost_marks(cells, ran, result)
        result.technical = bool(lost)
        result.look = [
            *result.flags,
            *lost,
            *review_flags.older_copy(edition, self.handout),
            *review_flags.possible_losses(ran, result.counted, cells, files),
            *review_flags.missing_figures(ran),
            *review_flags.signs_of_short_cuts(code, ran, self.handout),
        ]
        return Attempt(result, cells, ran.outputs)

    def _events(self, job: dict, files: Files) -> list[dict]:
        try:
            return sandbox.run_cells(job, files, self.sealed)
        except sandbox.BrokenMachine:  # Two kernels that start together can clash on a port.
            return sandbox.run_cells(job, files, self.sealed)


def _variables(answers: dict[str, str], code: list[str]) -> dict[str, list[str]]:
    """Where to look for each answer: under the handout's name, and under the student's own."""
    pairs = [*answers.items(), *syntax.checks_in(code)]
    return {
        name: list(dict.fromkeys(own for asked, own in pairs if asked == name and own))
        for name in answers
    }


def _under_original_names(files: Files) -> Files:
    """solvers-1.py once more, as solvers.py. Of several, the highest number is the latest."""
    numbered = []
    for name, data in files.items():
        path = PurePosixPath(name)
        if match := _COPY_NUMBER.fullmatch(path.stem):
            original = path.with_name(match["stem"] + path.suffix)
            numbered.append((int(match["number"]), str(original), data))
    return {name: data for _, name, data in sorted(numbered)}


def _why_unmarked(name: str, data: bytes) -> tuple[str, bool]:
    """A note on a file, and whether it may hold work that the teacher would want to see."""
    if (cells := read_cells(data)) is not None:
        return f"{name} is the wrong notebook: {title_of(cells)[:60]!r}.", False
    if is_notebook(name):
        return f"{name} is damaged or cut short.", True
    return f"{name} is not a notebook.", PurePosixPath(name).suffix.lower() in _DOCUMENTS
