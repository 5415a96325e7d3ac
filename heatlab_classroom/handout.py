"""The notebook that was set: its exercises, its questions, its solutions and its files."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from . import syntax
from .copying import COURSE, contents_of
from .download import Files
from .notebooks import Cell, code_of, holds_solutions, read_cells, title_of
from .tasks import tasks_in

# What each released notebook asked. `python -m tools.release --editions` writes it.
EDITIONS_FILE = Path(__file__).with_name("editions.json")
_PYTHON_BLOCK = re.compile(r"```python\n(.*?)```", re.S)
_LARGEST_FILE_GIVEN = 50_000_000


@dataclass(frozen=True)
class Edition:
    """One version of a notebook. `answers` maps each check's name to the variable it checks."""

    title: str
    answers: dict[str, str]
    prose: list[str]  # A digest of each Markdown cell, by which a copy is recognised.
    optional: list[str]  # The checks of a lab's optional tasks.

    @classmethod
    def of(cls, cells: list[Cell]) -> "Edition":
        answers = dict(syntax.checks_in(code_of(cells)))
        prose = [cell.digest for cell in cells if cell.kind == "markdown"]
        extras = [cell for task in tasks_in(cells) if task.is_optional for cell in task.cells]
        optional = [check.name for check in syntax.checks_in(code_of(extras))]
        return cls(title_of(cells), answers, prose, optional)


class Handout:
    """`notebook` is the start of a notebook's name, or the path of a teacher's copy."""

    def __init__(self, notebook: str, language: str = "en") -> None:
        course = {path: _cells(path) for path in sorted(COURSE.glob("*.ipynb"))}
        french = {path: read_cells(contents_of(path, language="fr")) or [] for path in course}
        self.path, self.is_teachers = _find(notebook, list(course)), Path(notebook).is_file()
        self.cells = (
            french[self.path]
            if language == "fr" and not self.is_teachers
            else _cells(self.path)
        )
        self.edition = Edition.of(self.cells)
        if not self.edition.answers:
            raise ValueError(f"{self.path.name} holds no exercise to mark.")

        # Each of the course's notebooks is known by its titles: today's, and the released ones.
        released = json.loads(EDITIONS_FILE.read_bytes())
        titles = {
            path: {title_of(cells), title_of(french[path])}
            | {old["title"] for old in released.get(path.name, [])}
            for path, cells in course.items()
        }
        original = next((path for path in course if self.edition.title in titles[path]), None)
        self.editions, self.twins = [self.edition], [self.cells]
        if original:
            self.editions += [Edition.of(course[original]), Edition.of(french[original])]
            self.editions += [Edition(**old) for old in released.get(original.name, [])]
            self.twins += [course[original], french[original]]
        self.french_title = title_of(french[original]) if original else ""
        self.our_prose = {digest for edition in self.editions for digest in edition.prose}
        self.titles = {edition.title for edition in self.editions}
        self.other_titles = set().union(*titles.values()) - self.titles

        # A handout may lack its solutions, and then the course's own serve.
        self.with_solutions = self.cells
        if original and not holds_solutions(self.cells):
            in_french = self.edition.title == self.french_title
            self.with_solutions = french[original] if in_french else course[original]
        solutions = [cell.source for cell in self.with_solutions if "solution" in cell.tags]
        shown = syntax.functions_in(code_of(self.cells))
        solved = syntax.functions_in(_PYTHON_BLOCK.findall("\n".join(solutions)))
        self.model_functions = solved.keys() - shown.keys()

    def is_copied_in(self, cells: list[Cell]) -> bool:
        """Whether a notebook is an answer to this one: by its title, or else by its code."""
        title = title_of(cells)
        if title in self.titles or title in self.other_titles:
            return title in self.titles
        code = "\n".join(code_of(cells))
        answers = [pair for edition in self.editions for pair in edition.answers.items()]
        # Plain text, since the cell that holds the sign may be one that Python cannot read.
        signs = [
            sign for name, own in answers for sign in (f'"{name}"', f"'{name}'", f"def {own}(")
        ]
        return any(sign in code for sign in signs)

    def edition_of(self, cells: list[Cell]) -> Edition:
        """The version whose text a copy shares most of. If in doubt, the one that was set."""
        prose = {cell.digest for cell in cells if cell.kind == "markdown"}
        return max(self.editions, key=lambda edition: len(prose.intersection(edition.prose)))

    def model_answer(self, question: Cell) -> str:
        """What the solution after the question says, past its last program."""
        is_below = False
        for cell in self.with_solutions:
            is_below |= cell.first_line == question.first_line or bool(
                cell.id and cell.id == question.id
            )
            if is_below and "solution" in cell.tags:
                words = cell.source.rpartition("```")[2].rpartition("</summary>")[2]
                return words.replace("</details>", "").strip()
        return ""

    def files(self) -> Files:
        """What came with the notebook: any file near it that it names, or imports."""
        text = "\n".join(cell.source for cell in self.cells)
        folder = self.path.parent
        found = {"parameters.toml": (COURSE / "parameters.toml").read_bytes()}
        for path in [*folder.glob("*"), *folder.glob("*/*")]:
            name = path.relative_to(folder).as_posix()
            imported = f"import {path.stem}" in text or f"from {path.stem} " in text
            named = name in text or (name == f"{path.stem}.py" and imported)
            is_data = path.suffix not in ("", ".ipynb") and path.is_file()
            if named and is_data and path.stat().st_size < _LARGEST_FILE_GIVEN:
                found[name] = path.read_bytes()
        return found


def _find(notebook: str, course: list[Path]) -> Path:
    if Path(notebook).is_file():
        return Path(notebook)
    paths = [path for path in course if path.name.startswith(notebook)]
    if len(paths) != 1:
        raise ValueError(f"{notebook!r} must start just one of {[p.stem for p in course]}.")
    return paths[0]


def _cells(path: Path) -> list[Cell]:
    cells = read_cells(path.read_bytes())
    if cells is None:
        raise ValueError(f"{path} is not a notebook.")
    return cells
