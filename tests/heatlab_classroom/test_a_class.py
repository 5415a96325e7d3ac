"""A simulated class hands in Lab A: figures, the core, handouts and a late submission."""

import csv
import json
import sys

import pytest
from bs4 import BeautifulSoup

from heatlab_classroom import cli, copying, sandbox
from heatlab_classroom.handout import Handout
from heatlab_classroom.mark_class import mark_class
from heatlab_classroom.results import page_name

LAB = copying.COURSE / "lab_a_three_schemes.ipynb"
PLOT = "plt.plot([1, 2]); plt.show()"
FIGURES = [
    f"for n in range(50):\n    print(n, flush=True)\n{PLOT}",
    f"from ipywidgets import interact\n@interact(k=(1, 3))\ndef draw(k):\n    {PLOT}",
    f"%config InlineBackend.figure_format = 'svg'\n{PLOT}",
    f"%matplotlib notebook\n{PLOT}",
    f"plt.switch_backend('agg')\n{PLOT}",
]
# It passes the core's first check, and is quicker than the real thing.
SOLVER = """
def explicit_solver(f, intervals, t_end, cfl):
    u, n = f(np.linspace(0, 1, intervals + 1)), int(2 * t_end * intervals**2 / cfl) + 1
    for _ in range(n):
        u[1:-1] += t_end / n * intervals**2 * np.diff(u, 2)
    return u
"""


def hand_in(path, *added, solutions=False):
    """The lab in French, with these code cells added to Task 2."""
    notebook = json.loads(copying.contents_of(LAB, solutions, "fr"))
    cells = notebook["cells"]
    place = next(
        k
        for k, cell in enumerate(cells)
        if "".join(cell["source"]).startswith("def explicit_solver")
    )
    cells[place + 1 : place + 1] = [{"cell_type": "code", "source": code} for code in added]
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(notebook))


def rows_of(out):
    with open(out / "marks.csv", encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    hand_in(folder / "in" / "ann.ipynb", *FIGURES)
    hand_in(folder / "in" / "bo.ipynb", SOLVER)
    hand_in(folder / "in" / "cy.ipynb", SOLVER, "# Mine.", solutions=True)
    mark_class("lab_a", folder / "in", folder / "out", trust=True, seconds=120)
    return folder / "out"


@pytest.mark.slow
def test_every_way_of_drawing_is_shown_on_the_page_and_with_the_answers(out):
    assert len(parsed(out / page_name("ann")).select(".output_area img")) == len(FIGURES)
    ann = parsed(out / "questions.html").select_one(".answer")
    assert len(ann("img")) == len(FIGURES)


@pytest.mark.slow
def test_the_labs_own_sketches_are_shown_though_nobody_hands_them_in(out):
    page = parsed(out / page_name("bo"))
    assert page.select("img[src^='data:image/svg+xml']")
    assert "not handed in" not in page.text


@pytest.mark.slow
def test_untried_optional_tasks_need_no_look_but_a_copy_with_solutions_does(out):
    rows = rows_of(out)
    assert (rows["bo"]["core"], rows["bo"]["look"]) == ("1", "")
    assert "holds the solutions" in rows["cy"]["look"]
    assert "1 of 7 in the core" in parsed(out / page_name("bo")).text
    assert "holds the solutions" not in parsed(out / page_name("cy")).text


@pytest.mark.slow
def test_a_french_class_gets_its_questions_in_french(out):
    english, french = (Handout("lab_a", language) for language in ("en", "fr"))
    headings = [h.text for h in parsed(out / "questions.html").select("h2[id]")]
    assert all(any(h in c.source for c in french.cells) for h in headings)
    assert not any(h in c.source for h in headings for c in english.cells)


@pytest.mark.slow
def test_a_late_twin_is_added_and_the_teachers_own_changes_are_kept(out):
    with open(out / "marks.csv", "a") as file:
        file.write("my remark")
    before = (out / "marks.csv").read_bytes()
    hand_in(out.parent / "late" / "di.ipynb", SOLVER)
    mark_class("lab_a", out.parent / "late", out, trust=True, seconds=120, jobs=1)
    rows = rows_of(out)
    assert list(rows) == ["ann", "bo", "cy", "di"]
    assert "identical to that of bo" in rows["di"]["look"]
    assert (out / "earlier-1" / "marks.csv").read_bytes() == before
    assert len(parsed(out / "questions.html")("img")) == len(FIGURES)
    for notebook, words in ("lab_a", "marked there already"), ("03", "another notebook"):
        with pytest.raises(ValueError, match=f"never overwritten.*{words}"):
            mark_class(notebook, out.parent / "late", out, trust=True, seconds=120)


def test_the_course_opens_from_handouts_and_replaces_nothing(tmp_path, monkeypatch, capsys):
    opened = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "_open_lab", lambda folder, options: opened.append(options))
    for arguments in ["--no-solutions", "--no-browser"], [], ["--no-solutions"]:
        monkeypatch.setattr(sys, "argv", ["heatlab", *arguments])
        cli.main()
        assert b"<b>Solution</b>" not in (tmp_path / "heat-course" / LAB.name).read_bytes()
    assert opened == [["--no-browser"], [], []]
    assert "hold solutions" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("quota", "count"), [("max 100000", 6), ("250000 100000", 2), ("1 9", 1)]
)
def test_a_containers_quota_limits_the_jobs(tmp_path, monkeypatch, quota, count):
    (tmp_path / "cpu.max").write_text(quota)
    monkeypatch.setattr(sandbox, "_PROCESSOR_QUOTA", tmp_path / "cpu.max")
    monkeypatch.setattr(sandbox.os, "sched_getaffinity", lambda _: range(6), raising=False)
    assert sandbox.processors() == count
