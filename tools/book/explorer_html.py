"""An explorer's place in a page. It is laid out in full, so that nothing shifts as it loads."""

import json
from html import escape
from typing import Any

_SCRIPTS_WORDS = "play", "pause", "not loaded", "from a file", "full screen", "close"


def as_html(
    description: dict[str, Any],
    root: str,
    still: str,
    alt: str,
    live: str,
    words: dict[str, str],
) -> str:
    """`root` leads to the folders of sweeps. The `still` is for when the script fails."""
    settings = description | {"folder": f"{root}{description['folder']}/"}
    settings |= {"words": {key: words[key] for key in _SCRIPTS_WORDS}}
    size = 'width="{}" height="{}"'.format(*description["size"])
    buttons = {
        "play": description["plays"],
        "reset": not description["plays"] or len(description["controls"]) > 1,
        "panel": len(description["views"]) > 1,
        "full screen": True,
    }
    return "".join(
        [
            f'<div class="explorer {"" if description["keywords"] else "film"}" ',
            f'data-explorer="{escape(json.dumps(settings, ensure_ascii=False))}">',
            f'<canvas role="img" aria-label="{escape(alt)}" {size}></canvas>',
            f'<img src="{still}" alt="{escape(alt)}" {size} loading="lazy">',
            '<div class="verdict" role="status" tabindex="0">',
            f"<b></b><span>{words['loading']}</span></div>",
            '<fieldset class="controls" disabled>',
            *(_control(each, words) for each in description["controls"]),
            '<div class="buttons">',
            *(_button(name, words[name]) for name, wanted in buttons.items() if wanted),
            "</div></fieldset>",
            f'<p class="live"><a href="{live}">{words["open live"]}</a></p></div>',
        ]
    )


def _control(control: dict[str, Any], words: dict[str, str]) -> str:
    """A native slider, menu or tick box. Its value counts its stops."""
    label, start, texts = escape(control["label"]), control["start"], control["texts"]
    if control["kind"] == "menu":
        options = (
            f"<option{' selected' if k == start else ''}>{escape(text)}</option>"
            for k, text in enumerate(texts)
        )
        inside = f'<select aria-label="{label}">{"".join(options)}</select>'
    elif control["kind"] == "tick":
        inside = f'<input type="checkbox" aria-label="{label}"{" checked" if start else ""}>'
    else:
        # The slider itself tells a screen reader its value.
        return (
            f'<div class="control"><span class="name" aria-hidden="true">{label} '
            f'<span class="readout">{escape(texts[start])}</span></span>'
            + _button("less", "−", f"{words['less']} {label}")
            + f'<input type="range" aria-label="{label}" '
            + f'max="{len(texts) - 1}" value="{start}">'
            + _button("more", "+", f"{words['more']} {label}")
            + "</div>"
        )
    return f'<label class="control"><span class="name">{label}</span>{inside}</label>'


def _button(name: str, text: str, spoken: str = "") -> str:
    label = f' aria-label="{spoken}"' if spoken else ""
    return f'<button type="button" name="{name}"{label}>{text}</button>'
