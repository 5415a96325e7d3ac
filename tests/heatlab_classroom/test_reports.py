"""The marker's pages: maths is drawn, pictures are kept, and nothing of a student's can run."""

import dataclasses

import pytest
from bs4 import BeautifulSoup

from heatlab_classroom import prose, reports, syntax
from heatlab_classroom.handout import Handout
from heatlab_classroom.notebooks import Cell
from heatlab_classroom.questions import Script, questions_page
from heatlab_classroom.results import Mark, Result
from heatlab_classroom.submissions import Submission


def parsed(html):
    return BeautifulSoup(html, "html.parser")


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        '<img src="data:image/png;base64,AA" onerror="alert(1)">',
        "[click](javascript:alert(1))",
        r"$\text{<script>alert(1)</script>}$ and $\href{javascript:alert(1)}{x}$",
        '<div style="position: fixed">x</div><meta http-equiv="refresh" content="0">',
    ],
)
def test_students_html_is_inert(text):
    tags = parsed(prose.as_html(text)).find_all()
    assert not {tag.name for tag in tags} & {"script", "meta"}
    assert {name for tag in tags for name in tag.attrs} <= {"src", "alt", "display"}


def test_maths_is_drawn():
    page = parsed(prose.as_html(r"If $r<\frac12$ then $$\Delta t \le 1$$ but $\frac{$ slips."))
    assert len(page.find_all("math")) == 2
    assert page.find("mfrac") and page.find("mo").text == "<"


def test_pictures_that_are_pasted_linked_or_missing():
    text = '![a](attachment:p.png) <img src="my%20photo.jpg" width="9000"> ![](gone.png)'
    cell = Cell("markdown", text, attachments={"p.png": {"image/png": "AAAA"}})
    pictures = prose.pictures_for(cell, "tp/lab.ipynb", {"tp/my photo.jpg": b"123"})
    page = parsed(prose.as_html(text, pictures))
    sources = [image["src"] for image in page.find_all("img")]
    assert sources == ["data:image/png;base64,AAAA", "data:image/jpeg;base64,MTIz"]
    assert "a picture that was not handed in" in page.text


def test_each_question_has_its_model_and_every_students_answer():
    handout = Handout("lab_a")
    first = handout.questions()[0]
    place = handout.cells.index(first.cell)

    def script(source, *more):
        cells = list(handout.cells)
        cells[place : place + 1] = [dataclasses.replace(first.cell, source=source), *more]
        return Script("lab.ipynb", cells, {})

    asked = first.cell.first_line
    scripts = {
        "ann": script(f"{asked}\n\nIn the cell."),
        "bo": script(first.cell.source, Cell("markdown", "Below it.")),
        "cy": script(f"{asked}\n\n{first.model_answer}"),
        "di": script("Over the question."),
        "ed": script(first.cell.source),
        "flo": Script("", [], {}),
    }
    page = parsed(questions_page(handout, scripts))
    assert len(page.select(".model")) == len(handout.questions()) > 5
    assert len(page.select(".answer")) == len(scripts) * len(handout.questions())
    ann, bo, cy, di, ed, flo = (entry.text.strip() for entry in page.select(".answer")[:6])
    assert [ann, bo, di] == ["annIn the cell.", "boBelow it.", "diOver the question."]
    assert cy.removeprefix("cy") in page.select_one(".model").text
    assert [ed, flo] == ["edLeft blank.", "floNo notebook."]


def test_technical_failures_stay_out_of_the_pass_rates():
    results = {
        "ann": Result({"a": Mark(True)}),
        "bo": Result({"a": Mark(False, "", ("Too <big>.",))}),
        "cy": Result({"a": Mark()}, look=["Nothing to mark."], technical=True),
    }
    page = parsed(reports.summary_page(results, dict.fromkeys(results, Submission()), ["a"]))
    look, rates, findings, _ = (
        [td.text for td in t.find_all("td")] for t in page.find_all("table")
    )
    assert look == ["cy", "0\xa0of\xa01", "Nothing to mark."]
    assert rates == ["a", "1 of 2", "50%"]
    assert findings == ["a", "1", "Too <big>."]


@pytest.mark.parametrize(
    ("code", "reaches"),
    [
        ("from heatlab.exercises import _EXERCISES as E", True),
        ("import heatlab as h\nh.exercises._lab_a", True),
        ("%time x = 1\nimport heatlab.exercises._lesson03", True),
        ("from heatlab_check.exercises.lab_b import EXERCISES", True),
        ("import heatlab_check.check as c", True),
        ("from heatlab import exercises; exercises.check('order', 2)", False),
        ("importlib.import_module('heatlab.exercises._lab_b')", True),
        ("from heatlab.exercises import check, Feedback", False),
        (
            "# heatlab exercises\nprint('heatlab.exercises._EXERCISES')\nmy._lab_results = 1",
            False,
        ),
    ],
)
def test_a_flag_comes_from_the_syntax_tree(code, reaches):
    assert syntax.reaches_for_the_answers([code]) == reaches


def test_a_model_solution_is_known_through_comments_and_spacing():
    handout = Handout("lab_b")
    (solution,) = [
        cell
        for cell in handout.cells
        if "def step_by_loop" in cell.source and "solution" in cell.tags
    ]
    code = solution.source.split("```python\n")[1].split("```")[0]
    copied, own = code.replace(":\n", ":  # mine\n"), code.replace("new", "v")
    assert syntax.functions_in([copied]).keys() <= handout.model_functions
    assert syntax.functions_in([own]).keys() - handout.model_functions
