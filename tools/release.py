"""Look back at the released commits.

python -m tools.release DIR          unpack their notebooks, to run them on today's library
python -m tools.release --editions   tell the marker what each of those notebooks asked
"""

import io
import json
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import asdict
from pathlib import Path

from heatlab_classroom.handout import EDITIONS_FILE, Edition
from heatlab_classroom.notebooks import read_cells

ROOT = Path(__file__).resolve().parents[1]
RELEASES = ["5264620", "dd7be57", "d68b2d4"]
IN_FRENCH_TOO = RELEASES[2:]


class NoHistory(Exception):
    """This copy of the project cannot look back at a release."""


def unpack(commit: str, folder: Path, *parts: str) -> None:
    """Write some folders of a released commit. It needs git, and the clone's history."""
    command = ["git", "archive", "--format=zip", commit, *parts]
    try:
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except OSError:
        raise NoHistory(f"Release {commit} is not tested: git is not installed.") from None
    except subprocess.CalledProcessError:
        raise NoHistory(
            f"Release {commit} is not tested: this copy lacks the git history. "
            "Use a full clone, or run `git fetch --unshallow`."
        ) from None
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)


def french_copy(commit: str, folder: Path) -> Path:
    """The French course, as that release's own command wrote it."""
    unpack(commit, folder)
    command = [sys.executable, "-m", "heatlab", "copy", "french", "--lang", "fr"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return folder / "french"


def editions() -> dict[str, list[dict]]:
    """What the marker needs to know of each released notebook, the newest first."""
    found: dict[str, list[dict]] = {}
    for commit in reversed(RELEASES):
        with tempfile.TemporaryDirectory() as folder:
            unpack(commit, Path(folder), "notebooks")
            paths = sorted(Path(folder, "notebooks").glob("*.ipynb"))
            if commit in IN_FRENCH_TOO:
                paths += sorted(french_copy(commit, Path(folder)).glob("*.ipynb"))
            for path in paths:
                edition = Edition.of(read_cells(path.read_bytes()) or [])
                found.setdefault(path.name, []).append(asdict(edition))
    return found


def main(folder: Path) -> None:
    for commit in RELEASES:
        try:
            unpack(commit, folder / commit, "notebooks")
        except NoHistory as reason:
            print(reason)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        if sys.argv[1] == "--editions":
            EDITIONS_FILE.write_bytes(json.dumps(editions()).encode() + b"\n")
        else:
            main(Path(sys.argv[1]))
    except NoHistory as reason:
        sys.exit(str(reason))
