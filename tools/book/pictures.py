"""A lesson's pictures, made quick to fetch."""

import base64
import io

from nbformat import NotebookNode
from PIL import Image


def stored_png(cell: NotebookNode) -> bytes:
    """The one picture in a cell's outputs."""
    (png,) = [
        out.data["image/png"] for out in cell.outputs if "image/png" in out.get("data", {})
    ]
    return base64.b64decode(png)


def light(picture: Image.Image) -> bytes:
    """As WebP, with few colours. A heat map needs 256, and a line drawing far fewer."""
    colours = picture.convert("RGB")
    is_drawing = colours.getcolors(maxcolors=3000) is not None
    reduced = colours.quantize(
        64 if is_drawing else 256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
    )
    file = io.BytesIO()
    reduced.save(file, "webp", lossless=True)
    return file.getvalue()
