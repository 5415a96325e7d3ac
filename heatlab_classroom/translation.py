"""The French course. Only the words are translated; code and outputs exist once.

`notebooks/fr/` has a Markdown file for each notebook, made of entries such as

    <!-- text 26122375 9f3a01bc -->
    # 00 · Pour commencer

That line gives the part of a cell, the cell's id, and a digest of the English that was
translated. The parts are `text` (a Markdown cell), `comments` (those of a code cell, one on
each line) and `alt` (a figure's alternative text). In a text, a `python` block holds only its
comments.
"""

import contextlib
import io
import re
import tokenize
from pathlib import Path
from typing import Any, NamedTuple

from .notebooks import digest_of

HEADING = re.compile(r"^<!-- (text|comments|alt) (\S+) (\w+) -->\n", re.M)
# The lines inside a `python` block. The + stops an empty block from running on into the next.
PYTHON_BLOCK = re.compile(r"(?<=```python\n)((?:(?!```).*\n)*+)(?=```)")
UNTRANSLATED = "Ce passage n'est pas encore traduit : le voici en anglais."


class Key(NamedTuple):
    part: str
    cell: str


class Entry(NamedTuple):
    digest: str
    words: str


def read_entries(path: Path) -> dict[Key, Entry]:
    text = path.read_text("utf-8-sig") if path.is_file() else ""
    _, *pieces = HEADING.split(text)  # Four pieces for each entry.
    entries = zip(pieces[::4], pieces[1::4], pieces[2::4], pieces[3::4])
    return {
        Key(part, cell): Entry(digest, words.strip()) for part, cell, digest, words in entries
    }


def english_entries(cell: dict[str, Any]) -> dict[Key, Entry]:
    """What there is to translate in one cell, in the form that its translation takes."""
    source, found = "".join(cell["source"]), {}
    if cell["cell_type"] == "markdown":
        words = PYTHON_BLOCK.sub(lambda code: _only_comments(code[0]), source)
        found[Key("text", cell["id"])] = Entry(digest_of(source), words.strip())
    elif comments := _only_comments(source):
        found[Key("comments", cell["id"])] = Entry(digest_of(source), comments.strip())
    if alt := cell["metadata"].get("alt"):
        found[Key("alt", cell["id"])] = Entry(digest_of(alt), alt)
    return found


def translate(notebook: dict[str, Any], entries: dict[Key, Entry]) -> None:
    """Put the French into a notebook. What is missing or stale stays English, with a mark."""
    for cell in notebook["cells"]:
        for key, english in english_entries(cell).items():
            french = entries.get(key)
            try:
                if french is None or french.digest != english.digest:
                    raise ValueError("The translation is missing or stale.")
                put_in(cell, key.part, french.words)
            except ValueError:
                _mark_as_untranslated(cell, key.part)


def put_in(cell: dict[str, Any], part: str, words: str) -> None:
    """Raises ValueError if the translation has another number of programs, or of comments."""
    source = "".join(cell["source"])
    if part == "alt":
        cell["metadata"]["alt"] = " ".join(words.split())
    elif part == "comments":
        cell["source"] = _with_comments(source, words)
    else:
        pieces = PYTHON_BLOCK.split(words)  # Prose, comments, prose, comments, …
        blocks = zip(PYTHON_BLOCK.findall(source), pieces[1::2], strict=True)
        pieces[1::2] = [_with_comments(code, comments) for code, comments in blocks]
        cell["source"] = "".join(pieces)


def _mark_as_untranslated(cell: dict[str, Any], part: str) -> None:
    source = "".join(cell["source"])
    if part == "alt":
        cell["metadata"]["alt"] = f"{UNTRANSLATED} {cell['metadata']['alt']}"
    elif part == "comments":
        cell["source"] = f"# {UNTRANSLATED}\n{source}"
    elif source.startswith(("#", "**")):  # The marker knows a title or a question by its place.
        first_line, _, rest = source.partition("\n")
        cell["source"] = f"{first_line}\n\n> *{UNTRANSLATED}*\n{rest}"
    else:
        cell["source"] = f"> *{UNTRANSLATED}*\n\n{source}"


def _comments_in(code: str) -> list[tokenize.TokenInfo]:
    with contextlib.suppress(tokenize.TokenError, SyntaxError):
        tokens = list(tokenize.generate_tokens(io.StringIO(code).readline))
        return [token for token in tokens if token.type == tokenize.COMMENT]
    return []


def _only_comments(code: str) -> str:
    return "".join(f"{comment.string}\n" for comment in _comments_in(code))


def _with_comments(code: str, comments: str) -> str:
    """Each comment, in order, is replaced by a line of `comments`."""
    lines = code.split("\n")
    for old, new in zip(_comments_in(code), comments.strip().splitlines(), strict=True):
        if not new.startswith("#"):
            raise ValueError(f"{new!r} is not a comment.")
        row, column = old.start
        lines[row - 1] = lines[row - 1][:column] + new
    return "\n".join(lines)
