"""A page to send back to a student: their marks, and then their notebook as we ran it."""

from html import escape

from nbconvert import HTMLExporter
from nbformat import v4
from pygments.formatters import HtmlFormatter

from . import prose
from .copying import COURSE
from .download import Files
from .handout import Handout
from .html_page import page, table
from .mark_student import Attempt
from .notebooks import Cell
from .outputs import inert
from .results import Result

_CODE_COLOURS = HtmlFormatter().get_style_defs(".highlight")


class StudentPages:
    def __init__(self, handout: Handout) -> None:
        self.our_prose = handout.our_prose
        self.sketches = {  # Nobody hands these in.
            f"figures/{path.name}": path.read_bytes() for path in COURSE.glob("figures/*")
        }
        # We hand it Markdown cells that are safe HTML already, so it must leave them alone.
        filters = {"markdown2html": _as_it_is, "strip_files_prefix": _as_it_is}
        self.exporter = HTMLExporter(template_name="basic", filters=filters)

    def page(self, student: str, files: Files, attempt: Attempt) -> bytes:
        result = attempt.result
        marks = (
            [escape(name), _sign(result, name), f"<pre>{escape(mark.message)}</pre>"]
            for name, mark in result.marks.items()
        )
        body = [
            f"<p>Checks that pass: {result.score}.</p>",
            *(f"<p>{escape(note)}</p>" for note in result.notes),
            f"<p>Handed in: {escape(', '.join(files))}</p>",
            table(["exercise", "", "what the checker said"], marks),
        ]
        if attempt.cells:
            body += [f"<h2>{escape(result.notebook)}, as we ran it</h2>"]
            body += ["<p>The course's own hints and solutions are left out.</p><hr>"]
            body += [self._notebook(files, attempt)]
        return page(student, body, _CODE_COLOURS)

    def _notebook(self, files: Files, attempt: Attempt) -> str:
        cells, code_cells = [], 0
        for cell in attempt.cells:
            if cell.kind == "code":
                outputs = [inert(output) for output in attempt.outputs.get(code_cells, [])]
                code_cells += 1
                shown = [output for output in outputs if output]
                cells.append(
                    v4.new_code_cell(cell.source, execution_count=code_cells, outputs=shown)
                )
            elif cell.kind != "markdown":
                cells.append(v4.new_markdown_cell(f"<pre>{escape(cell.source)}</pre>"))
            elif not self._is_our_hint_or_solution(cell):
                pictures = prose.pictures_for(cell, "", self.sketches)
                pictures |= prose.pictures_for(cell, attempt.result.notebook, files)
                cells.append(v4.new_markdown_cell(prose.as_html(cell.source, pictures)))
        html, _ = self.exporter.from_notebook_node(v4.new_notebook(cells=cells))
        return html

    def _is_our_hint_or_solution(self, cell: Cell) -> bool:
        return cell.digest in self.our_prose and cell.source.startswith("<details>")


def _sign(result: Result, name: str) -> str:
    if name not in result.counted:
        return "optional"
    return "✓" if result.marks[name].passed else "✗"


def _as_it_is(text: str) -> str:
    return text
