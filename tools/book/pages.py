"""Turn the course into Sphinx's sources: what a reader of the book should see, and no more."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from heatlab_classroom.copying import copy_course
from heatlab_classroom.questions import PLACEHOLDERS

from . import explorers
from .answers import answer_box
from .cards import cards
from .explorer_html import as_html
from .explorers import Place
from .pictures import stored_png
from .words import FOLDERS, WORDS

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FIRST_LESSON = "00_start_here.ipynb"
# Such as [the guide](docs/teaching.md).
_LINK_TO_A_PAGE = re.compile(r"\[(?P<words>[^]]+)\]\((?P<page>[\w/]+)\.md\)")
_ON_PAPER = re.compile(r"· (paper|papier)")  # In an exercise's line of level and kind.
_FRENCH_README = "[En français](README.fr.md)"  # In the book, the switch takes its place.
_LABS_FOLLOW = {"lab_a": "05", "lab_b": "09"}
_MANUAL = [
    "teaching", "marking", "site", "install", "help", "hub", "reference", "recordings",
    "checker", "performance", "maintaining",
]  # fmt: skip


def in_order(names: list[str]) -> list[str]:
    """The lessons, each lab after the lesson that it follows, and the formula sheet last."""
    return sorted(names, key=lambda name: (_LABS_FOLLOW.get(name[:5], name[:2]), name))


def live_address(root: str, notebook: str) -> str:
    return f"{root}live/notebooks/index.html?path={notebook}"


class Pages:
    """The book in one language. `described` holds each explorer's description."""

    def __init__(
        self, source: Path, language: str, described: dict[Place, dict[str, Any]]
    ) -> None:
        self.source, self.language, self.described = source, language, described
        self.words = WORDS[language]
        self.up = "../" * FOLDERS[language].count("/")  # From this book to the top of the site.

    def write(self, solutions: bool) -> None:
        """They are laid out as in the repository, so that their links hold."""
        shutil.rmtree(self.source, ignore_errors=True)
        copy_course(self.source / "notebooks", solutions, self.language)
        shutil.copytree(HERE / "static", self.source / "static")
        paths = {path.name: path for path in self.source.glob("notebooks/*.ipynb")}
        front = self._front_page([paths[name] for name in in_order(list(paths))])
        for path in paths.values():
            notebook = nbformat.read(path, as_version=4)
            notebook.cells = list(self.in_the_book(notebook.cells, path.name, solutions))
            self._add_live_link(notebook, path.name)
            switch = self._switch(f"notebooks/{path.stem}", root="../")
            notebook.cells[0].source = _under_title(notebook.cells[0].source, switch)
            nbformat.write(notebook, path)
        lessons = [f"notebooks/{name}" for name in in_order(list(paths))]
        front += _contents(self.words["lessons"], lessons)
        front += _contents(self.words["manual"], self._write_manual())
        (self.source / "index.md").write_text(front, "utf-8")

    def _write_manual(self) -> list[str]:
        """The manual is in English. The French book has its README, which leads there."""
        if self.language == "fr":
            text = _LINK_TO_A_PAGE.sub(
                self._to_english_book, (ROOT / "README.fr.md").read_text("utf-8")
            )
            pages = {"README.fr": _under_title(text, self._switch("README", root=""))}
        else:
            shutil.copytree(ROOT / "docs", self.source / "docs")
            text = (ROOT / "README.md").read_text("utf-8").replace(_FRENCH_README, "")
            pages = {"README": _under_title(text, self._switch("README.fr", root=""))}
            for name in _MANUAL:
                text = (ROOT / "docs" / f"{name}.md").read_text("utf-8")
                pages[f"docs/{name}"] = _under_title(text, self._switch("index", root="../"))
        for name, text in pages.items():
            (self.source / f"{name}.md").write_text(text, "utf-8")
        readme, *others = pages
        return [f"{self.words['about']} <{readme}>", *others]

    def _to_english_book(self, link: re.Match) -> str:
        return f'<a href="{self.up}{link["page"]}.html">{link["words"]}</a>'

    def _switch(self, page: str, root: str) -> str:
        """A link to this page of the other language's book."""
        (other,) = FOLDERS.keys() - {self.language}
        address = f"{root}{self.up}{FOLDERS[other]}{page}.html"
        link = (
            f'<a href="{address}" lang="{other}" hreflang="{other}">{WORDS[other]["name"]}</a>'
        )
        return f'<p class="language screen-only">{link}</p>'

    def _front_page(self, paths: list[Path]) -> str:
        cells = nbformat.read(paths[0], 4).cells
        cell = next(cell for cell in cells if Place(FIRST_LESSON, cell.id) in self.described)
        return (
            (HERE / f"front.{self.language}.md")
            .read_text("utf-8")
            .format(
                explorer=self._explorer(cell, FIRST_LESSON, root=""),
                live=live_address("", FIRST_LESSON),
                switch=self._switch("index", ""),
                cards=cards(paths, self.source / "static", self.language),
            )
        )

    def _add_live_link(self, notebook: NotebookNode, name: str) -> None:
        if any(cell.cell_type == "code" for cell in notebook.cells):
            link = f'<a href="{live_address("../", name)}"><b>{self.words["run live"]}</b></a>'
            paragraph = f'<p class="live">{link}{self.words["run live, why"]}</p>'
            notebook.cells[0].source = _under_title(notebook.cells[0].source, paragraph)

    def in_the_book(
        self, cells: list[NotebookNode], name: str, solutions: bool
    ) -> Iterator[NotebookNode]:
        """A number is answered in a box. An exercise in code leads to the live notebook."""
        address = live_address("../", name)
        link = f'<p class="live"><a href="{address}">{self.words["write code"]}</a></p>'
        # A box holds its answer, which a lab or a site with no solutions must not show.
        has_boxes, on_paper = solutions and not name.startswith("lab"), True
        for cell in cells:
            tags = cell.metadata.get("tags", [])
            if "exercise" in tags:
                on_paper = bool(_ON_PAPER.search(cell.source))
            is_asked = "answer" in tags or "practice" in tags
            box = answer_box(cell.source, self.words) if is_asked and has_boxes else ""
            if not box or explorers.does_more(cell.source, than=2):
                yield from self._cells(cell, name)
            if is_asked:
                yield nbformat.v4.new_markdown_cell(box if box and on_paper else box + link)

    def _cells(self, cell: NotebookNode, notebook: str) -> list[NotebookNode]:
        """What stands in the book for one cell of a notebook."""
        tags = cell.metadata.get("tags", [])
        if "notebook-only" in tags:
            return []
        if cell.cell_type == "markdown":
            for placeholder in PLACEHOLDERS:
                cell.source = cell.source.replace(placeholder, "")
            if "screen-only" in tags:
                cell.source = f'<div class="screen-only">\n\n{cell.source}\n\n</div>'
            return [cell]
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            cell.metadata["tags"] = [*tags, "hide-input"]
            del cell.metadata["jupyter"]
        if Place(notebook, cell.id) in self.described:
            explorer = nbformat.v4.new_markdown_cell(self._explorer(cell, notebook, root="../"))
            cell.outputs = [o for o in cell.outputs if "image/png" not in o.get("data", {})]
            return [cell, explorer] if explorers.does_more(cell.source, than=1) else [explorer]
        if "answer" in tags or "practice" in tags:
            cell.outputs = []  # They say only that nothing has been attempted.
        if "alt" in cell.metadata:
            cell.metadata["mystnb"] = {"image": {"alt": cell.metadata.alt}}
        return [cell]

    def _explorer(self, cell: NotebookNode, notebook: str, root: str) -> str:
        """`root` leads from the page to the top of this language's book."""
        still = f"{Path(notebook).stem}-{cell.id}.png"
        (self.source / "static" / still).write_bytes(stored_png(cell))
        return as_html(
            self.described[Place(notebook, cell.id)],
            root=f"{root}{self.up}explorers/",
            still=f"{root}_static/{still}",
            alt=cell.metadata.alt,
            live=live_address(root, notebook),
            words=self.words,
        )


def _under_title(text: str, html: str) -> str:
    return text.replace("\n", f"\n\n{html}\n", 1)


def _contents(caption: str, pages: list[str]) -> str:
    return "\n".join(
        ["", "```{toctree}", f":caption: {caption}", ":hidden:", "", *pages, "```\n"]
    )
