"""Finish Sphinx's pages, so that they are light and do not shift as they load."""

import base64
import hashlib
import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from bs4.element import PreformattedString
from PIL import Image

from .. import npm
from .pictures import light
from .words import THEME_IN_FRENCH

MATHJAX = "mathjax@3.2.2"
_PREDICT = "Predict", "Prédisez"
_SVG_SIZE = re.compile(r'viewBox="[-\d.]+ [-\d.]+ (?P<width>[\d.]+) (?P<height>[\d.]+)"')
_FOR_SEARCHING = re.compile("documentation_options|doctools|sphinx_highlight|translations")
# What MathJax writes on each piece of a formula, and no browser needs.
_NEEDLESS = re.compile(
    r' (data-(c|mml-node|mjx-texclass)|xmlns(:xlink)?|focusable)="[^"]*"'
    r"|xlink:(?=href)|MJX-TEX-"
)


def finish(book: Path, language: str) -> None:
    pages = {
        path: BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for path in book.glob("**/*.html")
        if "_static" not in path.parts
    }
    for path, page in pages.items():
        _lighten_pictures(page, path.parent, book / "_images")
        _reserve_room_for_pictures(page, path.parent)
        if path.name != "search.html":
            for script in page.find_all("script", src=_FOR_SEARCHING):
                script.decompose()
        _set_predictions_apart(page)
        if language == "fr":
            _translate_the_theme(page)
    for picture in book.glob("_images/*.png"):
        picture.unlink()
    if shutil.which("npm"):
        _typeset(list(pages.values()))
    else:
        print("There is no npm, so readers' browsers will fetch MathJax from the web.")
    for path, page in pages.items():
        path.write_text(page.decode(formatter="minimal"), "utf-8")


def _lighten_pictures(page: BeautifulSoup, folder: Path, pictures: Path) -> None:
    """Each PNG, even one that is written into the page, becomes a small file of its own."""
    for image in page.select("article img"):
        source = str(image["src"])
        if source.startswith("data:image/png"):
            png = base64.b64decode(source.partition(",")[2])
            del image["width"]  # So that it too is given room, and waits its turn.
        elif "_images/" in source and source.endswith(".png"):
            png = (folder / source).read_bytes()
        else:
            continue
        file = pictures / f"{hashlib.sha256(png).hexdigest()[:16]}.webp"
        file.write_bytes(light(Image.open(io.BytesIO(png))))
        image["src"] = Path(os.path.relpath(file, folder)).as_posix()


def _reserve_room_for_pictures(page: BeautifulSoup, folder: Path) -> None:
    """With its size known, a picture can wait until the reader comes near it."""
    for image in page.select("article img:not([width])"):
        file = folder / str(image["src"])
        if file.suffix != ".svg":
            width, height = Image.open(file).size
        elif box := _SVG_SIZE.search(file.read_text("utf-8")):
            width, height = round(float(box["width"])), round(float(box["height"]))
        else:
            continue
        image.attrs |= {"width": str(width), "height": str(height), "loading": "lazy"}
        size = f"max-width: {width}px; aspect-ratio: {width} / {height}"
        image.wrap(page.new_tag("span", attrs={"class": "picture", "style": size}))


def _set_predictions_apart(page: BeautifulSoup) -> None:
    for word in page.select("article p > strong:first-child"):
        if word.text.startswith(_PREDICT) and word.parent:
            questions = word.parent.find_next_sibling()
            box = word.parent.wrap(page.new_tag("div", attrs={"class": "predict"}))
            if isinstance(questions, Tag) and questions.name in ("ol", "ul"):
                box.append(questions)


def _translate_the_theme(page: BeautifulSoup) -> None:
    for text in page.find_all(string=lambda text: text.strip() in THEME_IN_FRENCH):
        text.replace_with(text.replace(text.strip(), THEME_IN_FRENCH[text.strip()]))
    for attribute in "aria-label", "title":
        for tag in page.select(f"[{attribute}]"):
            tag[attribute] = THEME_IN_FRENCH.get(str(tag[attribute]), tag[attribute])


def _typeset(pages: list[BeautifulSoup]) -> None:
    """Sphinx leaves each formula as \\(TeX\\), or as \\[TeX\\] if it is displayed."""
    places = [page.select(".math") for page in pages]
    formulas = [
        [(tag.text.strip()[2:-2], tag.name == "div") for tag in tags] for tags in places
    ]
    command = [
        "node",
        str(Path(__file__).with_name("typeset.cjs")),
        str(npm.folder_of(MATHJAX)),
    ]
    answer = json.loads(subprocess.check_output(command, input=json.dumps(formulas).encode()))
    for page, tags, typeset in zip(pages, places, answer["pages"], strict=True):
        for script in page.find_all("script"):
            if "mathjax" in str(script).lower():
                script.decompose()
        for tag, drawn in zip(tags, typeset["drawn"], strict=True):
            if "<merror" in drawn:
                raise ValueError(f"MathJax cannot read {tag.text.strip()}")
            tag.clear()
            tag.append(_Markup(_NEEDLESS.sub("", drawn)))
        if tags and page.head and page.body:
            page.head.append(_Markup(f"<style>{answer['style']}</style>"))
            letters = _NEEDLESS.sub("", typeset["letters"])
            page.body.insert(0, _Markup(f'<svg style="display: none">{letters}</svg>'))


class _Markup(PreformattedString):
    """HTML that is written out as it stands. To parse it too would be slow."""
