"""questions.html: each task's questions and model answers, and what each student added."""

from collections import defaultdict
from collections.abc import Iterator
from html import escape

from . import prose
from .download import Files
from .handout import Handout
from .html_page import link, page
from .notebooks import Cell
from .outputs import pictures_in
from .results import Result, page_name
from .tasks import Task, task_numbers, tasks_in

PLACEHOLDERS = [
    "*Double-click here, and write your answer.*",
    "*Double-cliquez ici, et écrivez votre réponse.*",
]


def questions_page(handout: Handout, results: dict[str, Result]) -> bytes:
    tasks = {k: task for k, task in enumerate(tasks_in(handout.cells)) if _questions(task)}
    body = [f"<p>Back to {link('summary.html', 'the class')}.</p>"]
    if not tasks:
        body.append("<p>This notebook has no written questions.</p>")
    index = (f"<li>{link(f'#task-{k}', task.title)}</li>" for k, task in tasks.items())
    body.append(f"<ul>{''.join(index)}</ul>")
    for k, task in tasks.items():
        body.append(f'<h2 id="task-{k}">{escape(task.title)}</h2>')
        for question in _questions(task):
            body.append(prose.as_html(question.first_line))
            if model := handout.model_answer(question):
                model = prose.as_html(f"**The model answer.**\n\n{model}")
                body.append(f'<div class="model">{model}</div>')
        for student, result in results.items():
            work = (result.work or {}).get(str(k), "")
            if work or not task.is_optional:
                blank = "Left blank." if result.notebook else "No notebook."
                work = work or f'<p class="blank">{blank}</p>'
                name = link(page_name(student), student)
                body.append(f'<div class="answer"><b>{name}</b>{work}</div>')
    return page("The written answers", body)


def _questions(task: Task) -> list[Cell]:
    return [cell for cell in task.cells if "written" in cell.tags]


def work_by_task(
    handout: Handout, name: str, cells: list[Cell], files: Files, outputs: dict[int, list[dict]]
) -> dict[str, str]:
    """Whatever a student has added to each task, as HTML. `name` is the notebook's file."""
    ours = [cell for version in handout.twins for cell in version]
    untouched = handout.our_prose | {cell.digest for cell in ours}
    wordings = [cell.first_line for cell in ours if "written" in cell.tags]
    numbers = task_numbers(cells, [tasks_in(version) for version in handout.twins])
    shown = iter(outputs.get(n, []) for n in range(len(cells)))
    work: dict[str, str] = defaultdict(str)
    for k, cell in zip(numbers, cells):
        pictures = pictures_in(next(shown)) if cell.kind == "code" else []
        if cell.digest not in untouched:
            added = _as_html(cell, wordings, prose.pictures_for(cell, name, files))
            work[str(k)] += "".join([*added, *pictures])
    return dict(work)


def _as_html(cell: Cell, wordings: list[str], pictures: dict[str, str]) -> Iterator[str]:
    """Without our question, and without our prompt to answer it."""
    text = cell.source.strip()
    for ours in *wordings, *PLACEHOLDERS:
        text = text.replace(ours, "").strip()
    if not text:
        return
    if cell.kind == "markdown":
        yield prose.as_html(text, pictures)
    elif "answer" in cell.tags:  # A program, which would bury the words.
        yield f"<details><summary>Their program</summary><pre>{escape(text)}</pre></details>"
    else:
        yield f"<pre>{escape(text)}</pre>"
