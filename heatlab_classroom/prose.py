"""A student's Markdown as HTML that can do nothing: no script, no style, and no network.

Formulas become MathML, which a browser draws by itself. Pictures are put into the page.
"""

import base64
import mimetypes
import posixpath
import re
from html import escape
from urllib.parse import unquote

import nh3
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from .download import Files
from .notebooks import Cell

_TAGS = {
    "a", "b", "blockquote", "br", "center", "code", "dd", "del", "details", "div", "dl", "dt",
    "em", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "i", "img", "li", "ol", "p", "pre", "span",
    "strong", "sub", "summary", "sup", "table", "tbody", "td", "th", "thead", "tr", "u", "ul",
    "math", "menclose", "mfrac", "mi", "mn", "mo", "mover", "mpadded", "mphantom", "mroot",
    "mrow", "mspace", "msqrt", "mstyle", "msub", "msubsup", "msup", "mtable", "mtd", "mtext",
    "mtr", "munder", "munderover",
}  # fmt: skip
_ATTRIBUTES = {
    "img": {"src", "alt"},
    "math": {"display"},
    "mi": {"mathvariant"},
    "mo": {"stretchy", "fence", "form"},
    "mspace": {"width"},
    "mfrac": {"linethickness"},
}
# Any <, and the rest of the tag if it starts one. The <b and b> of "a<b and b>0" is no tag.
_TAG = re.compile(
    r"""<(?: /? (?P<name>[A-Za-z][\w-]*)
             (?: \s+ [\w:-]+ = (?: "[^"]*" | '[^']*' | [^\s>]+ ) )*
             \s* /?> )?""",
    re.VERBOSE,
)
_MISSING_PICTURE = re.compile(r"<img(?![^>]* src=)[^>]*>")  # Once its address is taken away.


def as_html(source: str, pictures: dict[str, str] | None = None) -> str:
    """`pictures` maps the addresses that the text may use to the pictures themselves."""
    try:
        html = MarkdownWithMath(_Renderer(escape=False, exclude_anchor_links=True)).render(
            source
        )
    except Exception:  # Such as text that is nested too deeply. It must still be shown.
        return f"<pre>{escape(source)}</pre>"

    def embedded(tag: str, attribute: str, value: str) -> str | None:
        if attribute != "src":
            return value
        picture = (pictures or {}).get(posixpath.normpath(unquote(value)), value)
        return picture if picture.startswith("data:image/") else None

    html = nh3.clean(
        _TAG.sub(_as_text_unless_allowed, html),
        tags=_TAGS,
        attributes=_ATTRIBUTES,
        attribute_filter=embedded,
        url_schemes={"data", "attachment"},
        link_rel=None,
    )
    return _MISSING_PICTURE.sub("[a picture that was not handed in]", html)


def _as_text_unless_allowed(tag: re.Match) -> str:
    """nh3 would drop <script> with all that is in it, and the teacher should see everything."""
    return tag[0] if (tag["name"] or "").lower() in _TAGS else escape(tag[0])


def pictures_for(cell: Cell, notebook: str, files: Files) -> dict[str, str]:
    """What was pasted into a cell, and the files that it names, as data: addresses."""
    found = {}
    for name, bundle in cell.attachments.items():
        for kind, data in bundle.items() if isinstance(bundle, dict) else ():
            found[f"attachment:{name}"] = f"data:{kind};base64,{''.join(map(str, data))}"
    for path, data in files.items():
        kind = mimetypes.guess_type(path)[0] or ""
        if kind.startswith("image/") and posixpath.basename(path) in unquote(cell.source):
            address = posixpath.relpath(path, posixpath.dirname(notebook) or ".")
            found[address] = f"data:{kind};base64,{base64.b64encode(data).decode()}"
    return found


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return _formula(body, "inline")

    def block_math(self, body: str) -> str:
        return _formula(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return _formula(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f'<img src="{escape(url)}" alt="{escape(text)}">'


def _formula(latex: str, display: str) -> str:
    for numbered in "equation*", "equation":
        latex = latex.replace(f"\\begin{{{numbered}}}", "").replace(f"\\end{{{numbered}}}", "")
    try:
        return convert(latex.replace("{aligned}", "{align*}"), display=display)
    except Exception:  # A formula with a slip in it is shown as it was typed.
        return f"<code>{escape(latex)}</code>"
