"""The French course: complete, faithful in formulas and code, and marked like the English."""

import json
import shutil
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup

from heatlab_classroom import cli, copying, mark_class, translation
from heatlab_classroom.questions import PLACEHOLDERS
from tools import translation as tool

PATHS = sorted(copying.COURSE.glob("*.ipynb"))


def heatlab(*arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["heatlab", *map(str, arguments)])
        cli.main()


@pytest.fixture(scope="module")
def french(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cours")
    heatlab("copy", folder, "--lang", "fr")
    return folder


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_no_cell_is_missing_stale_or_unfaithful(path):
    assert not (found := list(tool.faults(path))), "\n".join(found)


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_a_copy_has_the_same_cells_and_outputs_and_other_words(path, french):
    english, copy = (nbformat.read(each, 4) for each in (path, french / path.name))
    nbformat.validate(copy)
    assert translation.UNTRANSLATED not in (french / path.name).read_text("utf-8")
    assert copy.cells[0].source.splitlines()[0] != english.cells[0].source.splitlines()[0]
    for before, after in zip(english.cells, copy.cells, strict=True):
        assert (before.id, before.get("outputs")) == (after.id, after.get("outputs"))
        if "written" in before.metadata.get("tags", []):
            assert after.source.endswith(PLACEHOLDERS[1])


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A copy of the course's sources, to spoil."""
    shutil.copytree(copying.COURSE, tmp_path / "notebooks")
    monkeypatch.setattr(copying, "COURSE", tmp_path / "notebooks")
    return tmp_path / "notebooks"


def test_a_changed_cell_is_named_and_is_copied_in_english_with_a_mark(course):
    path = course / PATHS[3].name
    notebook = nbformat.read(path, 4)
    notebook.cells[-1].source += " And more."
    nbformat.write(notebook, path)
    (fault,) = tool.faults(path)
    assert f"cell {len(notebook.cells) - 1} (text {notebook.cells[-1].id}) is stale" in fault
    last = json.loads(copying.contents_of(path, language="fr"))["cells"][-1]["source"]
    assert translation.UNTRANSLATED in last and last.endswith("And more.")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (r"r\le\frac12", r"r\ge\frac12", "formulas"),
        ("(02_explicit_scheme.ipynb)", "(02_schema.ipynb)", "links"),
        ("```python\n", "```python\nx = 1\n", "comments"),
    ],
)
def test_a_translation_that_changes_more_than_words_is_found(course, old, new, words):
    file = course / "fr" / f"{PATHS[3].stem}.md"
    file.write_text(file.read_text("utf-8").replace(old, new, 1), "utf-8")
    (fault,) = tool.faults(course / PATHS[3].name)
    assert words in fault


def test_french_handouts_lack_only_the_solutions(tmp_path, french):
    heatlab("--lang=fr", "copy", tmp_path, "--no-solutions")
    full, handout = (
        nbformat.read(folder / PATHS[2].name, 4).cells for folder in (french, tmp_path)
    )
    assert handout == [cell for cell in full if "solution" not in cell.metadata.get("tags", [])]
    assert len(handout) < len(full)


@pytest.mark.slow
def test_each_language_has_its_own_folder_and_never_hides_the_other(tmp_path, monkeypatch):
    opened = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "_open_lab", lambda *given: opened.append(given))
    heatlab("--no-browser", "--lang", "fr", "--port=1")
    heatlab()
    assert [(folder.name, options) for folder, options in opened] == [
        ("heat-course-fr", ["--no-browser", "--port=1"]),
        ("heat-course", []),
    ]
    with pytest.raises(SystemExit, match="holds the English course"):
        heatlab("copy", "heat-course", "--lang", "fr")
    with pytest.raises(SystemExit, match="holds the French course"):
        heatlab("copy", "heat-course-fr")


@pytest.mark.parametrize("set_in_french", [False, True])
@pytest.mark.slow
def test_one_class_in_two_languages(tmp_path, french, set_in_french):
    name = "lab_a_three_schemes.ipynb"
    (tmp_path / "class").mkdir()
    for student, folder in ("ann", copying.COURSE), ("zoe", french):
        notebook = nbformat.read(folder / name, 4)
        for number, cell in enumerate(notebook.cells):
            cell.id = f"{student}-{number}"  # As an editor that keeps no ids would leave them.
            for placeholder in PLACEHOLDERS:
                cell.source = cell.source.replace(placeholder, f"So says {student}.")
        nbformat.write(notebook, tmp_path / "class" / f"{student}.ipynb")
    handout = str(french / name) if set_in_french else "lab_a"
    mark_class.mark_class(handout, tmp_path / "class", tmp_path / "out", trust=True, seconds=60)
    page = BeautifulSoup((tmp_path / "out" / "questions.html").read_bytes(), "html.parser")
    answers = [" ".join(entry.stripped_strings) for entry in page.select(".answer")]
    assert len(answers) > 10
    assert [answer.split()[0] for answer in answers] == ["ann", "zoe"] * len(
        page.select("h2[id]")
    )
    assert " ".join(answers).count("So says zoe.") == len(page.select(".model"))
    assert {answer.replace(f" So says {answer[:3]}.", "") for answer in answers} == {
        "ann",
        "zoe",
    }
    assert "Who needs a look: 0" in (tmp_path / "out" / "summary.html").read_text("utf-8")
