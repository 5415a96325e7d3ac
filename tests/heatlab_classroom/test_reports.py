"""The marker's pages: maths is drawn, pictures are kept, and nothing of a student's can run."""

import dataclasses

import pytest
from bs4 import BeautifulSoup

from heatlab_classroom import prose, reports, syntax
from heatlab_classroom.handout import Handout
from heatlab_classroom.notebooks import Cell
from heatlab_classroom.questions import questions_page, work_by_task
from heatlab_classroom.results import Mark, Result
from heatlab_classroom.tasks import tasks_in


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


def test_signs_that_look_like_a_tag_are_kept():
    for text in "stable when a<b and b>0", "if r<i and x=1 or i>2", "so <!-- hidden --> too":
        assert parsed(prose.as_html(text)).text.strip() == text


def test_each_task_has_its_model_and_whatever_each_student_added():
    handout = Handout("lab_a")
    tasks = [t for t in tasks_in(handout.cells) if any("written" in c.tags for c in t.cells)]
    core = [task for task in tasks if not task.is_optional]
    (question,) = [cell for cell in core[0].cells if "written" in cell.tags]
    place, asked = handout.cells.index(question), question.first_line

    def result(source, *below, above=()):
        cells = list(handout.cells)
        cells[place : place + 1] = [
            *above,
            dataclasses.replace(question, source=source),
            *below,
        ]
        return Result({}, notebook="a", work=work_by_task(handout, "a", cells, {}, {}))

    blank = question.source
    results = {
        "ann": result(f"{asked}\n\nIn the cell."),
        "bo": result(blank, Cell("markdown", "Below it.")),
        "cy": result(f"{asked}\n\n{handout.model_answer(question)}"),
        "di": result("Over the question."),
        "ed": result(blank),
        "flo": Result({}),
        "gus": result(blank, Cell("code", "# As a <comment>.")),
        "hal": result(blank, Cell("code", "2 + 2"), Cell("markdown", "## So it is 4.")),
        "ida": result(blank, above=[Cell("markdown", "Above it.")]),
    }
    page = parsed(questions_page(handout, results))
    assert [h.text for h in page.select("h2[id]")] == [task.title for task in tasks]
    assert [page.select_one(a["href"]).text for a in page.select("li a")] == [
        t.title for t in tasks
    ]
    assert len(page.select(".model")) >= len(tasks) > len(core) > 3
    assert len(page.select(".answer")) == len(results) * len(core)
    said = {
        entry.b.text: entry.text.removeprefix(entry.b.text).strip()
        for entry in page.select(".answer")[: len(results)]
    }
    assert said.pop("cy") in page.text.partition("ann" + said["ann"])[0]
    assert said == {
        "ann": "In the cell.",
        "bo": "Below it.",
        "di": "Over the question.",
        "ed": "Left blank.",
        "flo": "No notebook.",
        "gus": "# As a <comment>.",
        "hal": "2 + 2So it is 4.",
        "ida": "Above it.",
    }


def test_the_core_leads_and_an_optional_check_counts_only_if_it_was_tried():
    done, wrong = Mark(True, attempted=True), Mark(False, attempted=True)
    results = {
        name: Result({"a": done, "b": extra}, optional=["b"])
        for name, extra in [("ann", Mark()), ("bo", done), ("cy", wrong)]
    }
    page = parsed(reports.summary_page(results, ["a", "b"]))
    rates, _, everyone = (
        [td.text.replace("\xa0", " ") for td in t("td")] for t in page("table")
    )
    assert rates == ["a", "3 of 3", "100%", "b", "1 of 2", "50%"]
    assert everyone[1::3] == [
        "1 of 1 in the core",
        "1 of 1 in the core, and 1 optional",
        "1 of 1 in the core",
    ]
    heading, _, bo, _ = reports.marks_csv(results, ["a", "b"]).decode("utf-8-sig").splitlines()
    assert (heading, bo) == ("student,total,a,b,notes,id,late,look,core", "bo,2,1,1,,,,,1")


def test_a_formula_on_one_line_is_never_called_a_copy():
    formula = "def f(x, t):\n    return " + " + ".join(["np.sin(k * np.pi * x) / k**3"] * 9)
    assert syntax.functions_in([formula]) == {}


def test_technical_failures_stay_out_of_the_pass_rates():
    results = {
        "ann": Result({"a": Mark(True)}),
        "bo": Result({"a": Mark(False, "", ("Too <big>.",))}),
        "cy": Result({"a": Mark()}, look=["Nothing to mark."], technical=True),
    }
    page = parsed(reports.summary_page(results, ["a"]))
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
