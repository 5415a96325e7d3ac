"""Find the lessons' explorers and animations, and record them all, on every core."""

import ast
import contextlib
import hashlib
import inspect
import io
import os
import shutil
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import nbformat

import heatlab as hl
from heatlab_classroom.copying import COURSE

from .recording import Recorder, Sweep, file_of

_SWEEPS_PER_TASK = 44  # Enough to outweigh making the figure, and few enough to share the work.


class Place(NamedTuple):
    """The cell of a lesson that shows an explorer or an animation."""

    notebook: str
    cell: str


def shown_by(source: str) -> ast.Call | None:
    """The call to hl.explore.… or hl.animate with which a cell ends, if it does."""
    statements = ast.parse(source).body
    last = statements[-1] if statements else None
    if isinstance(last, ast.Expr) and isinstance(last.value, ast.Call):
        called = ast.unparse(last.value.func)
        if called.startswith("hl.explore.") or called == "hl.animate":
            return last.value
    return None


def does_more(source: str, than: int) -> bool:
    """Whether a cell holds more statements than so many, not counting imports."""
    return (
        len([each for each in ast.parse(source).body if not isinstance(each, ast.Import)])
        > than
    )


def places() -> list[Place]:
    return [
        Place(path.name, cell.id)
        for path in sorted(COURSE.glob("*.ipynb"))
        for cell in nbformat.read(path, 4).cells
        if cell.cell_type == "code" and shown_by(cell.source)
    ]


def source_at(place: Place) -> str:
    return _sources_up_to(place)[-1]


def _sources_up_to(place: Place) -> list[str]:
    cells = nbformat.read(COURSE / place.notebook, 4).cells
    above = cells[: [cell.id for cell in cells].index(place.cell) + 1]
    return [cell.source for cell in above if cell.cell_type == "code"]


@lru_cache(maxsize=1)
def explorer_at(place: Place) -> tuple[str, Any]:
    """Its name, and the widget. An animation needs the cells above it to be run first."""
    call = shown_by(source_at(place))
    assert call
    names: dict[str, Any] = {"hl": hl}
    used = {node.id for node in ast.walk(call) if isinstance(node, ast.Name)}
    if used != {"hl"}:
        _run(_sources_up_to(place), names)
    return ast.unparse(call.func).rpartition(".")[2], eval(ast.unparse(call), names)


def _run(sources: list[str], names: dict[str, Any]) -> None:
    matplotlib.use("agg")
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
        matplotlib.rc_context(),
    ):
        shutil.copy(COURSE / "parameters.toml", folder)
        for source in sources:
            exec(source, names)


@lru_cache(maxsize=1)
def recorder_at(place: Place) -> Recorder:
    return Recorder(explorer_at(place)[1])


def _drawing_code() -> list[bytes]:
    paths = [*Path(hl.__file__).parent.rglob("*.py"), Path(__file__).with_name("recording.py")]
    return [matplotlib.__version__.encode(), *(path.read_bytes() for path in sorted(paths))]


def describe(place: Place) -> dict[str, Any]:
    """For the page. Two cells that differ only in where the controls start share a folder."""
    name, recorder = explorer_at(place)[0], recorder_at(place)
    stops = [control.values for control in recorder.controls]
    # A folder's name changes with all that goes into it. So neither a browser nor the next
    # build can take an old file for a new one.
    lesson = _sources_up_to(place) if name == "animate" else []
    digest = hashlib.sha256(repr([stops, lesson, _drawing_code()]).encode()).hexdigest()[:8]
    # An explorer's keywords come in the order of its controls. A film has none to set.
    keywords = (
        []
        if name == "animate"
        else list(inspect.signature(getattr(hl.explore, name)).parameters)
    )
    return recorder.description() | {
        "folder": f"{name}-{digest}",
        "keywords": keywords[: len(stops)],
    }


def record(place: Place, sweeps: list[Sweep], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for sweep in sweeps:
        recorder_at(place).write(sweep, folder)


def _plan(place: Place, kept: Path) -> tuple[dict[str, Any], list[Sweep]]:
    """The description, and the sweeps still to do. An animation is done now, to run it once."""
    description, recorder = describe(place), recorder_at(place)
    folder = kept / description["folder"]
    todo = [sweep for sweep in recorder.sweeps() if not (folder / file_of(sweep)).exists()]
    if explorer_at(place)[0] != "animate":
        return description, todo
    record(place, todo, folder)
    return description, []


def record_all(target: Path, kept: Path) -> dict[Place, dict[str, Any]]:
    """Write a folder for each, and return their descriptions. `kept` spares the next build."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Each core has a process already.
    everywhere = places()
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        plans = dict(zip(everywhere, pool.map(_plan, everywhere, [kept] * len(everywhere))))
        folders = {found["folder"]: (place, todo) for place, (found, todo) in plans.items()}
        tasks = [
            pool.submit(record, place, todo[k : k + _SWEEPS_PER_TASK], kept / folder)
            for folder, (place, todo) in folders.items()
            for k in range(0, len(todo), _SWEEPS_PER_TASK)
        ]
        for task in tasks:
            task.result()
    for folder in kept.iterdir():
        if folder.name in folders:
            shutil.copytree(folder, target / folder.name)
        else:
            shutil.rmtree(folder)
    return {place: description for place, (description, _) in plans.items()}
