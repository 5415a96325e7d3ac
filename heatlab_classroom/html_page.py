"""The frame of every page that the marker writes. It lets nothing run, and loads nothing."""

from collections.abc import Iterable
from html import escape

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'none'"
_STYLE = """
body { font: 16px/1.45 sans-serif; max-width: 60em; margin: auto; padding: 1em }
body { overflow-wrap: anywhere }
img { max-width: 100%; max-height: 90vh }
table { border-collapse: collapse; max-width: 100% }
td, th { border-top: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top }
td, th { overflow-wrap: break-word } td:first-child { min-width: 8em }
pre { white-space: pre-wrap; margin: .3em 0; font-size: 13px }
math[display=block] { overflow-x: auto; overflow-y: hidden }
.text_cell_render, .answer, .model { overflow-x: auto }
.model { background: #e7f5ef; border-left: 4px solid #009e73; padding: .1em .8em }
.answer { border-top: 1px solid #ccc; padding: .3em 0 } .answer p { margin: .3em 0 }
.answer img { display: block; max-height: 24em }
.blank { color: #666; font-style: italic }
.input_prompt { color: #303f9f; font: 13px monospace; margin-top: 1em }
.output_prompt { display: none }
.input_area { background: #f5f5f5; padding: .2em .6em }
.output_error, .output_stderr { background: #fdd; padding: .2em .6em }
"""


def page(title: str, body: Iterable[str], style: str = "") -> bytes:
    head = (
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title><style>{style}{_STYLE}</style><h1>{escape(title)}</h1>"
    )
    return "\n".join([head, *body, "</html>"]).encode(errors="replace")


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    """The cells are HTML already."""
    lines = ["<tr>" + "".join(f"<th>{heading}</th>" for heading in headings) + "</tr>"]
    lines += ["<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows]
    return f"<table>{''.join(lines)}</table>"


def link(address: str, text: str) -> str:
    return f'<a href="{escape(address)}">{escape(text)}</a>'
