"""Pictures that are quick to fetch."""

import io

from PIL import Image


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
