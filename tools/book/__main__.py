"""Build the web book, from the lessons' stored outputs, and the live course: run.py site"""

import argparse
import shutil
import sys
import time
from pathlib import Path

from sphinx.cmd.build import build_main

from .. import live
from . import explorers
from .finishing import finish
from .pages import ROOT, Pages
from .words import FOLDERS

BUILD = ROOT / "build"
SITE = BUILD / "site"

SETTINGS = {
    "project": "heatlab",
    "html_title": "heatlab",
    "html_theme": "furo",
    "html_theme_options": {
        "top_of_page_buttons": [],
        "light_css_variables": {
            "color-brand-primary": "#9C2A1E",
            "color-brand-content": "#9C2A1E",
            "color-brand-visited": "#6B2470",
        },
        "dark_css_variables": {
            "color-brand-primary": "#FFB454",
            "color-brand-content": "#FFB454",
            "color-brand-visited": "#E5A6E8",
        },
    },
    "html_favicon": "static/icon.svg",
    "html_show_sphinx": False,
    "mathjax_options": {"async": "async"},  # Only a site that is built without npm loads it.
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_static_path": ["static"],
    "html_css_files": ["book.css", "explorer.css"],
    # Not modules, which a browser refuses to a page that is opened from a file.
    "html_js_files": [
        (f"{name}.js", {"defer": "defer"}) for name in ("explorer", "answers", "book")
    ],
    "pygments_style": "a11y-high-contrast-light",
    "pygments_dark_style": "a11y-high-contrast-dark",
    "extensions": ["myst_nb"],
    "myst_enable_extensions": ["dollarmath"],
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
}


def build_book(pages: Pages, target: Path, solutions: bool) -> None:
    """It is built beside the site, since myst-nb leaves a folder of its own next to it."""
    pages.write(solutions)
    settings = SETTINGS | {
        "language": pages.language,
        "nb_code_prompt_show": pages.words["show code"],
        "nb_code_prompt_hide": pages.words["hide code"],
    }
    text = "".join(f"{name} = {value!r}\n" for name, value in settings.items())
    (pages.source / "conf.py").write_text(text, "utf-8")
    work = BUILD / "site-work" / pages.language
    shutil.rmtree(work, ignore_errors=True)
    folders = "--doctree-dir", str(work / "doctrees"), str(pages.source), str(work / "book")
    if build_main(["--fail-on-warning", "--quiet", *folders]):
        sys.exit("The book was not built: see the warnings above.")
    finish(work / "book", pages.language)
    shutil.copytree(work / "book", target, dirs_exist_ok=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.py site")
    parser.add_argument("--no-solutions", action="store_true", help="leave the solutions out")
    parser.add_argument("--pyodide", type=Path, metavar="DIR", help="serve Python from here")
    options = parser.parse_args()
    solutions = not options.no_solutions
    shutil.rmtree(SITE, ignore_errors=True)

    print("Recording every state of every explorer ...", flush=True)
    started = time.perf_counter()
    described = explorers.record_all(SITE / "explorers", kept=BUILD / "explorers")
    size = sum(path.stat().st_size for path in SITE.glob("explorers/*/*"))
    print(f"That took {time.perf_counter() - started:.0f} s, and made {size / 1e6:.1f} MB.")

    for language, folder in FOLDERS.items():
        pages = Pages(BUILD / "site-source" / language, language, described)
        build_book(pages, SITE / folder, solutions)
        live.build(SITE / folder / "live", solutions, options.pyodide, language)
    print("The site is in build/site. To see it: python -m http.server --directory build/site")


if __name__ == "__main__":
    main()
