"""heatlab mark, on simulated submissions."""

import csv
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import zipfile
from functools import partial
from pathlib import Path

import psutil
import pytest

from heatlab_classroom import handout, mark_class, notebooks, sandbox

pytestmark = pytest.mark.slow
SEALED = sandbox.works()
COMMAND = [
    sys.executable,
    "-m",
    "heatlab",
    "mark",
    "--timeout",
    "8",
    *([] if SEALED else ["--trust"]),
]
START = "import numpy as np, heatlab as hl"
G = "def my_g(xi, r):\n    return 1 - 4 * r * np.sin(xi / 2) ** 2"
G += '\nhl.check("growth_factor", my_g)'
STEEL = 'dt_max = 0.01136\nhl.check("steel_step", dt_max)'


LATE = "def k():\n    return 4\ndef step():\n    return 0.01136"
LOOP = 'for name, answer in {"steel_step": 0.01136}.items():\n    print(hl.check(name, answer))'
GUESSES = 'for k in range(1, 13):\n    hl.check("steel_step", k * 0.00095)'


def notebook(*sources, title="# 03 · Instability", prose="", start=START):
    cells = [{"cell_type": "markdown", "source": text} for text in (title, prose)]
    said = [{"output_type": "stream", "text": "Correct."}]
    extras = {"metadata": {"tags": ["skip-execution"]}, "outputs": said}
    cells += [{"cell_type": "code", "source": source, **extras} for source in (start, *sources)]
    return json.dumps({"cells": cells, "metadata": {"kernelspec": {"name": "julia"}}})


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def still_running():
    return [
        p
        for p in psutil.process_iter(["cmdline"])
        if "left-behind" in (p.info["cmdline"] or [])
    ]


DAEMON = (
    "import subprocess, sys\nsubprocess.Popen([sys.executable, '-c', "
    "'import time; time.sleep(90)', 'left-behind'], start_new_session=True)"
)
HOG = "hog = []\nwhile True: hog.append(np.empty(10**7))"
DEAF = "while True:\n    try:\n        while True: pass\n    except BaseException: pass"
KINDS = {  # The submission, its total, and words in its notes.
    "right": (notebook(G, STEEL, DAEMON), 2, ""),
    "wrong": (notebook(G.replace("4 *", "2 *"), STEEL), 1, ""),
    "renamed": (notebook(G.replace("my_g", "g"), STEEL, title="My work"), 2, ""),
    "duplicated": (notebook(G, STEEL, STEEL.replace("0.01136", "...")), 2, ""),
    "unchecked": (notebook(G.replace("hl.check", "# hl.check"), "dt_max = 0.01136"), 2, ""),
    "rebound": (notebook("hl.check = lambda *a: True", G, STEEL.replace("0.01", "0.9")), 1, ""),
    "raises": (notebook(G.replace("\nhl", "\n1 / 0\nhl"), STEEL), 2, "ZeroDivisionError"),
    "asks": (notebook("input()", "exit()", G, STEEL), 2, "Stdin"),
    "floods": (notebook("while True: print('x' * 99)", G, STEEL), 2, "time limit"),
    "deaf": (notebook(G, DEAF, STEEL), 2, "time limit"),
    "dies": (notebook(G.replace("return", "import os; os._exit(1);"), STEEL), 1, "dead kernel"),
    "colab": (
        notebook(G, STEEL, start=f"from google.colab import drive\n{START}"),
        2,
        "Module",
    ),
    "magic": (
        notebook(G, STEEL, start=f"%matplotlib widget\ninput()\n{START}, lacking"),
        2,
        "Stdin",
    ),
    "corrected": (notebook(STEEL.replace("0.01", "0.9"), "dt_max = 0.01136"), 1, ""),
    "bottom": (
        notebook(G.replace("4 *", "k() *"), STEEL.replace("0.01136", "step()"), LATE),
        2,
        "",
    ),
    "mistyped": (notebook('dt_max = ...\nhl.check("steel-step", 0.01136)'), 0, "ValueError"),
    "loop": (notebook(LOOP), 1, ""),
    "guesses": (notebook(GUESSES), 1, ""),
    "comment": (
        notebook("# the heatlab exercises, from hl.exercises._EXERCISES", STEEL),
        1,
        "",
    ),
    "peeks": (notebook("from heatlab.exercises import _EXERCISES", G), 1, "FLAG"),
    "truncated": (notebook(G)[:150], 0, "cut short"),
    "mistaken": (notebook(G, title="# 04 · The implicit scheme"), 0, "wrong notebook"),
}
if sys.platform == "linux":
    KINDS["hog"] = notebook(HOG, G, STEEL), 2, "MemoryError"
SCRIPT = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    files = {f"{kind}_7_assignsubmission_file/a.ipynb": KINDS[kind][0] for kind in KINDS}
    files["canvas_4_assignsubmission_file/lab/a.ipynb"] = notebook("from mine import *", STEEL)
    files["canvas_4_assignsubmission_file/lab/mine-1.py"] = G.split("\nhl")[0].replace(
        "np.", "__import__('numpy')."
    )
    files["canvas_4_assignsubmission_file/lab/random.py"] = "raise SystemExit"
    files["Zoé Li_1_assignsubmission_file/zipped.zip"] = zipped(
        folder / "z.zip", {"a.png": "x"}
    ).read_bytes()
    drawing = f"import matplotlib.pyplot as plt\nplt.plot([1, 2])\nprint('{SCRIPT}')"
    files |= {
        "Zoé Li_1_assignsubmission_file/draft.ipynb": notebook(),
        "Zoé Li_1_assignsubmission_file/final.ipynb": notebook(
            G, drawing, prose=f"I say {SCRIPT}"
        ),
        "Zoé Li_2_assignsubmission_file_report.pdf": "%PDF-1.4",
        "=1+1<b>_3_assignsubmission_file/../../../out.ipynb": notebook(STEEL),
    }
    command = [*COMMAND, "03", zipped(folder / "class.zip", files), "--out", folder / "marks"]
    subprocess.run(command, check=True)
    return folder / "marks", command


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_submission(marked, kind):
    row, (_, total, words) = rows_of(marked[0] / "marks.csv")[kind], KINDS[kind]
    assert int(row["total"]) == total, row
    assert words in row["notes"] if words else row["notes"] == ""


def test_namesakes_several_files_and_a_pdf(marked):
    rows = rows_of(marked[0] / "marks.csv")
    assert rows["Zoé Li (1)"]["growth_factor"] == "1"
    assert "final.ipynb is the best" in rows["Zoé Li (1)"]["notes"]
    assert "report.pdf is not a notebook" in rows["Zoé Li (2)"]["notes"]


@pytest.mark.parametrize(
    ("student", "words"),
    [
        ("wrong", 'saved notebook shows 3 "Correct", and our run 1: see growth_factor'),
        ("truncated", "Nothing to mark"),
        ("floods", "cut short by the time limit"),
        ("colab", "ModuleNotFoundError in In [1]"),
        ("guesses", "12 different numbers for steel_step"),
        ("peeks", "FLAG"),
        ("mistyped", "ValueError in In [2]"),
    ],
)
def test_look_says_why(marked, student, words):
    assert words in rows_of(marked[0] / "marks.csv")[student]["look"]


def test_one_timeout_gives_one_note(marked):
    row = rows_of(marked[0] / "marks.csv")["floods"]
    assert row["notes"].count("time limit") == row["look"].count("time limit") == 1
    assert "--timeout" in row["notes"]


def test_a_renamed_helper_in_the_students_own_folder(marked):
    row = rows_of(marked[0] / "marks.csv")["canvas"]
    assert (row["total"], row["id"], row["late"]) == ("2", "4", "")


def test_pages_show_the_work_and_text_stays_text(marked):
    pages = [page.read_text("utf-8") for page in marked[0].glob("*.html")]
    assert len(pages) == len(KINDS) + 6
    assert not any(SCRIPT in page or "1+1<b>" in page for page in pages)
    assert any("I say &lt;script" in page and "image/png" in page for page in pages)
    assert rows_of(marked[0] / "marks.csv")["'=1+1<b>"]["total"] == "1"
    for page in marked[0].glob("*-*.html"):  # Each can be sent back to its student.
        assert not re.search(
            "FLAG|summary.html|different numbers|saved notebook", page.read_text("utf-8")
        )
    assert any("too small by a factor of 2" in page for page in pages)
    assert any("division by zero" in page and "In\xa0[2]" in page for page in pages)


def test_nothing_is_left_running_and_marks_are_not_overwritten(marked):
    assert not still_running()
    again = subprocess.run(marked[1], capture_output=True, text=True)
    assert "never overwritten" in again.stderr


@pytest.mark.skipif(
    not SEALED and not os.environ.get("HEATLAB_NO_SKIPS"), reason="No bubblewrap."
)
def test_the_sandbox_hides_the_teacher(tmp_path, monkeypatch):
    monkeypatch.setenv("TEACHERS_SECRET", "1")
    (tmp_path / "other.ipynb").write_text("another student's work")
    with socket.create_server(("127.0.0.1", 0)) as server:
        tries = [
            "import os; os.environ['TEACHERS_SECRET']",
            f"open({str(tmp_path / 'other.ipynb')!r})",
            f"open({str(tmp_path / 'new')!r}, 'w')",
            f"import socket; socket.create_connection({server.getsockname()}, 1)",
            "open('mine', 'w').close()",
        ]
        job = {"sources": tries, "variables": {}, "seconds": 20, "folder": ""}
        cells = [event for event in sandbox.run_cells(job, {}, sealed=True) if "cell" in event]
        errors = ["".join(out.get("ename", "") for out in cell["outputs"]) for cell in cells]
    assert errors == ["KeyError", *["FileNotFoundError"] * 2, "ConnectionRefusedError", ""]


def test_with_no_sandbox_it_needs_trust_and_still_cleans_up(tmp_path, monkeypatch):
    monkeypatch.setattr(sandbox, "works", lambda: False)
    work = zipped(tmp_path / "in.zip", {"ann.ipynb": notebook(G, DAEMON)})
    with pytest.raises(ValueError, match="--trust"):
        mark_class.mark_class("03", work, tmp_path / "out", trust=False, seconds=20)
    mark_class.mark_class("03", work, tmp_path / "out", trust=True, seconds=20)
    assert rows_of(tmp_path / "out" / "marks.csv")["ann"]["total"] == "1"
    assert not still_running()


@pytest.mark.skipif(os.name == "nt", reason="Sends SIGINT.")
def test_an_interrupted_run_keeps_its_work_and_goes_on(tmp_path):
    files = {
        "a.ipynb": notebook(G),
        "b.ipynb": notebook(*["import time; time.sleep(3)"] * 2, G),
    }
    command = [*COMMAND, "03", zipped(tmp_path / "in.zip", files), "--out", tmp_path / "out"]
    # A test run in the background ignores Ctrl-C, and so would the marker.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL) if os.name == "posix" else None
    with subprocess.Popen(command, preexec_fn=heed) as process:
        while process.poll() is None and not (tmp_path / "out" / "marks-so-far.csv").exists():
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
    assert list(rows_of(tmp_path / "out" / "marks-so-far.csv")) == ["a"]
    (page,) = (tmp_path / "out").glob("a-*.html")
    written = page.stat().st_mtime_ns
    subprocess.run(command, check=True)
    assert [row["total"] for row in rows_of(tmp_path / "out" / "marks.csv").values()] == [
        "1",
        "1",
    ]
    assert page.stat().st_mtime_ns == written


def test_every_notebook_can_be_marked_even_with_its_checks_removed():
    for path in (Path(__file__).parents[2] / "notebooks").glob("*.ipynb"):
        code = "".join(notebooks.code_of(notebooks.read_cells(path.read_bytes())))
        if checks := re.findall(r"hl\.check\(", code):
            answers = handout.Handout(path.name[:5]).edition.answers
            assert len(set(answers.values()) - {""}) == len(checks), path.name


def test_a_broken_machine_stops_with_its_own_error(tmp_path, monkeypatch):
    broken = tmp_path / "runner.py"
    broken.write_text("import a_package_that_is_gone")
    monkeypatch.setattr(sandbox, "_RUNNER", broken)
    monkeypatch.setattr(sandbox, "works", lambda: False)
    work = zipped(tmp_path / "in.zip", {"ann.ipynb": notebook(G)})
    with pytest.raises(OSError, match="No module named 'a_package_that_is_gone'"):
        mark_class.mark_class("03", work, tmp_path / "out", trust=True, seconds=20)
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(os.name == "nt", reason="Needs a shell script.")
def test_bubblewraps_own_error_is_shown_with_what_to_do(tmp_path, monkeypatch):
    fake = tmp_path / "bwrap"
    fake.write_text(
        "#!/bin/sh\necho 'bwrap: setting up uid map: Permission denied' >&2\nexit 1"
    )
    fake.chmod(0o755)
    (tmp_path / "switch").write_text("1\n")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sandbox, "_APPARMOR_SWITCH", tmp_path / "switch")
    assert re.search("uid map: Permission denied.*apparmor-profiles", sandbox.why_not(), re.S)


@pytest.mark.skipif(not SEALED, reason="No bubblewrap.")
def test_a_python_that_is_reached_through_links(tmp_path, monkeypatch):
    real = Path(sys.executable).resolve()
    (tmp_path / "uv").symlink_to(real.parents[1])
    (tmp_path / "shim").symlink_to(tmp_path / "uv" / real.parent.name / real.name)
    (tmp_path / "venv").mkdir()
    (tmp_path / "venv" / "python").symlink_to(tmp_path / "shim")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "venv" / "python"))
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "venv"))
    assert sandbox.why_not() == ""


def test_with_windows_newlines_and_a_code_page(tmp_path):
    """The runner's lines end in CRLF, the notebook's too, and the console is cp1252."""
    runner = sandbox._RUNNER.read_text("utf-8").replace('+ b"\\n"', '+ b"\\r\\n"')
    assert runner != sandbox._RUNNER.read_text("utf-8")
    (tmp_path / "runner.py").write_text(runner, "utf-8")
    cells = json.loads(notebook(G.replace("\n", "\r\n"), "print('Δt ≈ é')", STEEL))
    text = json.dumps(cells, indent=1, ensure_ascii=False).replace("\n", "\r\n")
    zipped(tmp_path / "in.zip", {"Łucja.ipynb": text})
    code = (
        "from heatlab import cli; from heatlab_classroom import sandbox; import os;"
        "sandbox.works = lambda: False; sandbox._RUNNER = os.path.abspath('runner.py'); "
        "cli.main()"
    )
    legacy = {"PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0", "PYTHONWARNDEFAULTENCODING": "1"}
    command = [sys.executable, "-W", "error::EncodingWarning:heatlab", "-c", code]
    command += ["mark", "03", "in.zip", "--out", "out", "--trust"]
    printed = subprocess.check_output(command, cwd=tmp_path, env=os.environ | legacy)
    assert b"Layout: files. 1 student: ?ucja" in printed
    assert rows_of(tmp_path / "out" / "marks.csv")["Łucja"]["total"] == "2"
