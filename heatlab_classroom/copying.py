"""Copy the course, in English or in French, and never over a student's file."""

import contextlib
import json
import os
import sys
from pathlib import Path

from heatlab._support.files import write_whole

from .notebooks import holds_solutions, read_cells, title_of
from .translation import read_entries, translate

_PACKAGE = Path(__file__).parent
# A wheel carries the lessons inside the package; a checkout has them beside it.
COURSE = (
    _PACKAGE / "notebooks"
    if (_PACKAGE / "notebooks").is_dir()
    else _PACKAGE.parent / "notebooks"
)
LANGUAGES = {"en": "English", "fr": "French"}


def french_file(notebook: Path) -> Path:
    return COURSE / "fr" / f"{notebook.stem}.md"


def contents_of(path: Path, solutions: bool = True, language: str = "en") -> bytes:
    """One of the course's files, as a student gets it."""
    if path.suffix != ".ipynb" or (solutions and language == "en"):
        return path.read_bytes()
    notebook = json.loads(path.read_bytes())
    if not solutions:
        cells = notebook["cells"]
        notebook["cells"] = [
            c for c in cells if "solution" not in c["metadata"].get("tags", [])
        ]
    if language == "fr":
        translate(notebook, read_entries(french_file(path)))
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode()


def copy_course(folder: Path, solutions: bool, language: str = "en") -> None:
    """Copy whichever lessons, labs and figures the folder lacks."""
    patterns = "*.ipynb", "*.toml", "figures/*.*"
    files = [file.relative_to(COURSE) for pattern in patterns for file in COURSE.glob(pattern)]
    missing = [file for file in files if not os.path.lexists(folder / file)]
    _refuse_to_mix(folder, language)
    try:
        for file in missing:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            write_whole(folder / file, contents_of(COURSE / file, solutions, language))
    except OSError as error:
        sys.exit(
            f"heatlab: cannot write the lessons into {folder}: {error.strerror}. "
            "Choose a folder that you may write to."
        )
    kept = len(files) - len(missing)
    print(f"Copied {len(missing)} files into {folder}; {kept} were there already and are kept.")
    if not solutions and any(map(_holds_solutions, folder.glob("*.ipynb"))):
        print("Some kept files hold solutions: use an empty folder for handouts.")


def _holds_solutions(copy: Path) -> bool:
    return copy.is_file() and holds_solutions(read_cells(copy.read_bytes()) or [])


def _refuse_to_mix(folder: Path, language: str) -> None:
    """Both languages use the same file names, so the first would hide the second."""
    found = [_language_of(folder / path.name) for path in COURSE.glob("*.ipynb")]
    (other,) = LANGUAGES.keys() - {language}
    if found.count(other) > found.count(language):
        sys.exit(
            f"heatlab: {folder} holds the {LANGUAGES[other]} course, whose files have the same "
            f"names. Choose another folder for the {LANGUAGES[language]} one."
        )


def _language_of(copy: Path) -> str | None:
    """By its title, which outlasts any editor. None if it is absent, or that does not tell."""
    with contextlib.suppress(OSError):
        title = title_of(read_cells(copy.read_bytes()) or [])
        ours = {key: contents_of(COURSE / copy.name, language=key) for key in LANGUAGES}
        fitting = [
            key for key, data in ours.items() if title_of(read_cells(data) or []) == title
        ]
        return fitting[0] if len(fitting) == 1 else None
    return None
