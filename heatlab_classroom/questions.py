"""questions.html: each written question, the model answer, and every student's answer."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from . import prose
from .download import Files
from .handout import Handout, Question
from .html_page import link, page
from .notebooks import Cell
from .results import page_name

PLACEHOLDERS = [
    "*Double-click here, and write your answer.*",
    "*Double-cliquez ici, et écrivez votre réponse.*",
]


class Script(NamedTuple):
    """The notebook that was marked for a student, if any."""

    name: str
    cells: list[Cell]
    files: Files


def questions_page(handout: Handout, scripts: dict[str, Script]) -> bytes:
    questions = handout.questions()
    our_prose = {digest for edition in handout.editions for digest in edition.prose}
    found = {s: _answers(script, questions, our_prose) for s, script in scripts.items()}
    body = [f"<p>Back to {link('summary.html', 'the class')}.</p>"]
    if not questions:
        body.append("<p>This notebook has no written questions.</p>")
    for number, question in enumerate(questions, 1):
        asked = question.cell.first_line
        body += [f"<h2>Question {number}</h2>", prose.as_html(asked)]
        if question.model_answer:
            model = prose.as_html(f"**The model answer.**\n\n{question.model_answer}")
            body.append(f'<div class="model">{model}</div>')
        body += [_entry(s, found[s].pop(asked, None), scripts[s]) for s in scripts]
    # What is left was asked by another release's notebook.
    for asked in dict.fromkeys(asked for answers in found.values() for asked in answers):
        body += ["<h2>A question that the handout does not have</h2>", prose.as_html(asked)]
        body += [_entry(s, found[s][asked], scripts[s]) for s in scripts if asked in found[s]]
    return page("The written answers", body)


def _entry(student: str, answer: str | None, script: Script) -> str:
    if not script.cells:
        answer = '<p class="blank">No notebook.</p>'
    elif answer is None:
        answer = '<p class="blank">The question is not in this notebook: see its page.</p>'
    elif not answer:
        answer = '<p class="blank">Left blank.</p>'
    return f'<div class="answer"><b>{link(page_name(student), student)}</b>{answer}</div>'


def _answers(script: Script, questions: list[Question], our_prose: set[str]) -> dict[str, str]:
    """The student's answers as HTML, by the first line of each question."""

    def is_students_prose(cell: Cell) -> bool:
        is_prose = cell.kind != "code" and cell.digest not in our_prose
        is_ours = cell.source.startswith("<details>") or "exercise" in cell.tags
        return is_prose and not is_ours and _asked_in(cell, questions) is None

    answers: dict[str, str] = {}
    for place, cell in enumerate(script.cells):
        if (asked := _asked_in(cell, questions)) is not None:
            # An answer may go on in cells of the student's own, below the question's.
            added = takewhile(is_students_prose, script.cells[place + 1 :])
            known = [wording for question in questions for wording in question.wordings]
            html = "".join(_as_html([cell, *added], [asked, *known], script))
            answers[asked] = answers.get(asked, "") + html
    return answers


def _asked_in(cell: Cell, questions: list[Question]) -> str | None:
    """The question that a cell holds. It is known by its words, or else by the cell's id."""
    if cell.kind == "code":
        return None
    for question in questions:
        if cell.first_line.startswith(tuple(question.wordings)):
            return question.cell.first_line
    for question in questions:
        if cell.id and cell.id == question.cell.id:
            return question.cell.first_line
    return cell.first_line if "written" in cell.tags else None


def _as_html(cells: list[Cell], wordings: list[str], script: Script) -> Iterator[str]:
    """The student's own words: without the question, and without our prompt to answer it."""
    for cell in cells:
        text = cell.source.strip()
        for wording in wordings:
            text = text.removeprefix(wording)
        for placeholder in PLACEHOLDERS:
            text = text.replace(placeholder, "")
        if text.strip():
            yield prose.as_html(
                text.strip(), prose.pictures_for(cell, script.name, script.files)
            )
