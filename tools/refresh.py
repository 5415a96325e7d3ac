"""Run lessons from a clean kernel and store their outputs: python -m tools.refresh [03 ...]"""

import base64
import copy
import io
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
_VIEW = "application/vnd.jupyter.widget-view+json"
# Of a cell's metadata; "jupyter" folds its code. The rest only tells how it was last run.
_KEPT = "alt", "jupyter", "tags"
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def execute(notebook: NotebookNode) -> NotebookNode:
    """A copy with fresh outputs, run in a scratch folder."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(NOTEBOOKS / "parameters.toml", folder)
        client = NotebookClient(
            copy.deepcopy(notebook), record_timing=False, store_widget_state=False,
            coalesce_streams=True, resources={"metadata": {"path": folder}},
        )  # fmt: skip
        return client.execute(env=os.environ | {"TQDM_DISABLE": "1"})  # No progress bars.


def refresh(path: Path) -> bool:
    """Answer whether the file had to change."""
    old = nbformat.read(path, as_version=4)
    new = execute(old)
    new.metadata = nbformat.from_dict(_METADATA)
    for cell in new.cells:
        cell.metadata = {key: cell.metadata[key] for key in _KEPT if cell.metadata.get(key)}
        for output in cell.get("outputs", []):
            # With no kernel a widget shows "model not found", so only its picture stays.
            if output.get("data", {}).pop(_VIEW, None):
                picture = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
                output.metadata = {"image/png": {"width": picture.width // 2}}
    if _without_timings(new) == _without_timings(old):
        return False
    nbformat.write(new, path)
    return True


def _without_timings(notebook: NotebookNode) -> NotebookNode:
    """Cells tagged `timed` print other figures at each run, which is no change."""
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        if "timed" in cell.metadata.get("tags", []):
            cell.outputs = [
                re.sub(r"[\d.,e+\- ]+", " ", o.get("text", "")) for o in cell.outputs
            ]
    return notebook


if __name__ == "__main__":
    for lesson in sorted(NOTEBOOKS.glob("*.ipynb")):
        if lesson.name.startswith(tuple(sys.argv[1:]) or ""):
            print(lesson.name, "refreshed" if refresh(lesson) else "unchanged", flush=True)
