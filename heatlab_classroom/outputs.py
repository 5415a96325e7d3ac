"""A cell's outputs, made anew from their text and their pictures, so that nothing can run."""

import base64
import contextlib
import re

from nbformat import NotebookNode, v4

_MOST_CHARACTERS = 6000  # Of one output's text.
_PICTURES = "image/png", "image/jpeg", "image/gif", "image/svg+xml"
_HARMLESS = {"text/plain", "text/html", "text/markdown", "text/latex", "application/json"}
_DRAWS = re.compile(r"<(img|svg|video|script|canvas|iframe)\b", re.I)  # In HTML.
_NOT_SHOWN = "[A figure, a film or a widget stood here, which this page cannot show.]"


def pictures_in(outputs: list[dict]) -> list[str]:
    """Each as an <img>, in which even an SVG can run nothing."""
    found = []
    for output in outputs:
        with contextlib.suppress(Exception):  # A student's code can display anything at all.
            kind = next(kind for kind in _PICTURES if kind in output["data"])
            data = output["data"][kind]
            contents = data.encode() if kind == "image/svg+xml" else base64.b64decode(data)
            address = f"data:{kind};base64,{base64.b64encode(contents).decode()}"
            found.append(f'<img src="{address}" alt="A figure.">')
    return found


def cannot_be_shown(output: dict) -> bool:
    data = output.get("data")
    if not isinstance(data, dict) or pictures_in([output]):
        return False
    return bool(data.keys() - _HARMLESS or _DRAWS.search(str(data.get("text/html", ""))))


def inert(output: dict) -> NotebookNode | None:
    """Its HTML and its scripts are left behind."""
    with contextlib.suppress(Exception):
        if output["output_type"] == "stream":
            name = "stderr" if output["name"] == "stderr" else "stdout"
            return v4.new_output("stream", name=name, text=_short(output["text"]))
        if output["output_type"] == "error":
            lines = [_short("\n".join(output["traceback"]), keep_end=True)]
            return v4.new_output("error", ename="", evalue="", traceback=lines)
        if pictures := pictures_in([output]):
            return v4.new_output("display_data", {"text/html": pictures[0]})
        text = _NOT_SHOWN if cannot_be_shown(output) else output["data"]["text/plain"]
        return v4.new_output("display_data", {"text/plain": _short(text)})
    return None


def _short(text: str, keep_end: bool = False) -> str:
    if len(text) <= _MOST_CHARACTERS:
        return text
    return f"…{text[-_MOST_CHARACTERS:]}" if keep_end else f"{text[:_MOST_CHARACTERS]}…"
