"""The notebook that was set: its exercises, its questions, its solutions and its files."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from . import syntax
from .copying import COURSE, contents_of
from .download import Files
from .notebooks import Cell, code_of, read_cells, title_of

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

    @classmethod
    def of(cls, cells: list[Cell]) -> "Edition":
        answers = dict(syntax.checks_in(code_of(cells)))
        return cls(title_of(cells), answers, [c.digest for c in cells if c.kind == "markdown"])


class Question(NamedTuple):
    """A lab's written question. `cell` is as it was handed out."""

    cell: Cell
    wordings: list[str]  # In the handout, and in each of the course's languages.
    model_answer: str


class Handout:
    """`notebook` is the start of a notebook's name, or the path of a teacher's copy."""

    def __init__(self, notebook: str) -> None:
        course = {path: _cells(path) for path in sorted(COURSE.glob("*.ipynb"))}
        self.path = _find(notebook, list(course))
        self.cells = _cells(self.path)
        self.edition = Edition.of(self.cells)
        if not self.edition.answers:
            raise ValueError(f"{self.path.name} holds no exercise to mark.")

        # Each of the course's notebooks is known by its titles: today's, and the released ones.
        released = json.loads(EDITIONS_FILE.read_bytes())
        french = {path: read_cells(contents_of(path, language="fr")) or [] for path in course}
        titles = {
            path: {title_of(cells), title_of(french[path])}
            | {old["title"] for old in released.get(path.name, [])}
            for path, cells in course.items()
        }
        original = next((path for path in course if self.edition.title in titles[path]), None)
        self.editions, self.twins = [self.edition], []
        if original:
            self.editions += [Edition.of(course[original]), Edition.of(french[original])]
            self.editions += [Edition(**old) for old in released.get(original.name, [])]
            self.twins = [*course[original], *french[original]]
        self.titles = {edition.title for edition in self.editions}
        self.other_titles = set().union(*titles.values()) - self.titles

        # A handout may lack its solutions, and then the course's own serve.
        self.with_solutions = self.cells
        if original and not self._solved():
            in_french = self.edition.title == title_of(french[original])
            self.with_solutions = french[original] if in_french else course[original]
        solutions = [cell.source for cell in self.with_solutions if "solution" in cell.tags]
        shown = syntax.functions_in(code_of(self.cells))
        solved = syntax.functions_in(_PYTHON_BLOCK.findall("\n".join(solutions)))
        self.model_functions = solved.keys() - shown.keys()

    def _solved(self) -> bool:
        return any("solution" in cell.tags for cell in self.cells)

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

    def questions(self) -> list[Question]:
        """A question's model answer is what the next solution says after its last program."""
        answers: dict[str, str] = {}
        waiting: list[str] = []
        for cell in self.with_solutions:
            if "written" in cell.tags:
                waiting.append(cell.id or cell.first_line)
            elif "solution" in cell.tags:
                words = cell.source.rpartition("```")[2].rpartition("</summary>")[2]
                answers |= dict.fromkeys(waiting, words.replace("</details>", "").strip())
                waiting = []
        return [
            Question(cell, self._wordings(cell), answers.get(cell.id or cell.first_line, ""))
            for cell in self.cells
            if "written" in cell.tags
        ]

    def _wordings(self, cell: Cell) -> list[str]:
        """A teacher's copy may have lost its ids, so we find ours by its words."""
        ids = {twin.id for twin in self.twins if twin.first_line == cell.first_line}
        return [cell.first_line, *(twin.first_line for twin in self.twins if twin.id in ids)]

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
