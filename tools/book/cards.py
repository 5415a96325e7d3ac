"""The front page's card for each lesson: its title, its best picture and its question."""

import io
import shutil
import tomllib
from html import escape
from pathlib import Path

import nbformat
from PIL import Image

from .pictures import light, stored_png

CARDS = tomllib.loads(Path(__file__).with_name("cards.toml").read_text("utf-8"))


def picture_of(notebook: nbformat.NotebookNode, cell_id: str) -> Image.Image:
    (cell,) = [cell for cell in notebook.cells if cell.id == cell_id]
    return Image.open(io.BytesIO(stored_png(cell)))


def cards(paths: list[Path], static: Path, language: str) -> str:
    """The pictures are written into `static`."""
    html = []
    for path in paths:
        if card := CARDS.get(path.stem):
            notebook = nbformat.read(path, 4)
            if card["picture"].endswith(".svg"):
                name = f"card-{path.stem}.svg"
                shutil.copy(path.parent / "figures" / card["picture"], static / name)
            else:
                name = f"card-{path.stem}.webp"
                (static / name).write_bytes(light(picture_of(notebook, card["picture"])))
            title = notebook.cells[0].source.partition("\n")[0].removeprefix("# ")
            html.append(
                f'<a href="notebooks/{path.stem}.html">'
                f'<img src="_static/{name}" alt="" width="600" height="400" loading="lazy">'
                f"<b>{escape(title)}</b>{escape(card[language])}</a>"
            )
    return f'<div class="cards">{"".join(html)}</div>'
