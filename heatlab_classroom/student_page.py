"""A student's page: their marks, and then their notebook as we ran it, by nbconvert."""

import base64
import contextlib
from html import escape

from nbconvert import HTMLExporter
from nbformat import NotebookNode, v4
from pygments.formatters import HtmlFormatter

from . import prose
from .download import Files
from .handout import Handout
from .html_page import link, page, table
from .mark_student import Attempt
from .notebooks import Cell

_MOST_CHARACTERS = 6000  # Of one output's text.
_CODE_COLOURS = HtmlFormatter().get_style_defs(".highlight")


class StudentPages:
    def __init__(self, handout: Handout) -> None:
        self.our_prose = {digest for edition in handout.editions for digest in edition.prose}
        # We hand it Markdown cells that are safe HTML already, so it must leave them alone.
        filters = {"markdown2html": _as_it_is, "strip_files_prefix": _as_it_is}
        self.exporter = HTMLExporter(template_name="basic", filters=filters)

    def page(self, student: str, files: Files, attempt: Attempt) -> bytes:
        result = attempt.result
        marks = (
            [escape(name), "✓" if mark.passed else "✗", f"<pre>{escape(mark.message)}</pre>"]
            for name, mark in result.marks.items()
        )
        body = [
            f"<p>{result.total} of {len(result.marks)} checks pass. "
            f"Back to {link('summary.html', 'the class')}.</p>",
            *(f'<p class="look">{escape(reason)}</p>' for reason in result.look),
            *(f"<p>{escape(note)}</p>" for note in result.notes if note not in result.look),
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
                outputs = [_inert(output) for output in attempt.outputs.get(code_cells, [])]
                code_cells += 1
                shown = [output for output in outputs if output]
                cells.append(
                    v4.new_code_cell(cell.source, execution_count=code_cells, outputs=shown)
                )
            elif cell.kind != "markdown":
                cells.append(v4.new_markdown_cell(f"<pre>{escape(cell.source)}</pre>"))
            elif not self._is_our_hint_or_solution(cell):
                pictures = prose.pictures_for(cell, attempt.result.notebook, files)
                cells.append(v4.new_markdown_cell(prose.as_html(cell.source, pictures)))
        html, _ = self.exporter.from_notebook_node(v4.new_notebook(cells=cells))
        return html

    def _is_our_hint_or_solution(self, cell: Cell) -> bool:
        return cell.digest in self.our_prose and cell.source.startswith("<details>")


def _as_it_is(text: str) -> str:
    return text


def _inert(output: dict) -> NotebookNode | None:
    """An output made anew from its text or its picture. HTML and scripts are left behind."""
    with contextlib.suppress(Exception):  # A student's code can display anything at all.
        if output["output_type"] == "stream":
            name = "stderr" if output["name"] == "stderr" else "stdout"
            return v4.new_output("stream", name=name, text=_short(output["text"]))
        if output["output_type"] == "error":
            lines = [_short("\n".join(output["traceback"]), keep_end=True)]
            return v4.new_output("error", ename="", evalue="", traceback=lines)
        for kind in "image/png", "image/jpeg":
            if kind in output["data"]:
                picture = base64.b64encode(base64.b64decode(output["data"][kind])).decode()
                return v4.new_output("display_data", {kind: picture})
        return v4.new_output(
            "display_data", {"text/plain": _short(output["data"]["text/plain"])}
        )
    return None


def _short(text: str, keep_end: bool = False) -> str:
    if len(text) <= _MOST_CHARACTERS:
        return text
    return f"…{text[-_MOST_CHARACTERS:]}" if keep_end else f"{text[:_MOST_CHARACTERS]}…"
