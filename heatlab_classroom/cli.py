"""The `heatlab` command: copy the lessons and open JupyterLab on them, or mark a class."""

import argparse
import io
import os
import signal
import sys
from importlib.metadata import version
from pathlib import Path

from heatlab import __version__
from heatlab._support import accept

from .copying import LANGUAGES, copy_course

_FOLDERS = {"en": "heat-course", "fr": "heat-course-fr"}


def main() -> None:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A student's name may not fit a code page.
    # The language may come anywhere, even among the options that go to JupyterLab.
    choice = argparse.ArgumentParser(prog="heatlab", add_help=False, allow_abbrev=False)
    choice.add_argument(
        "--lang", choices=list(LANGUAGES), default="en", help="the language of the lessons (en)"
    )
    chosen, arguments = choice.parse_known_args(sys.argv[1:])
    parser = _parser(choice)
    ours = "-h", "--help", "--version"
    if arguments and (arguments[0] in ours or not arguments[0].startswith("-")):
        options = parser.parse_args(arguments)
        if options.command == "mark":
            _mark(options, chosen.lang)
        else:
            copy_course(options.folder.expanduser(), not options.no_solutions, chosen.lang)
    else:
        folder = Path(_FOLDERS[chosen.lang])
        copy_course(folder, "--no-solutions" not in arguments, chosen.lang)
        arguments = [each for each in arguments if each != "--no-solutions"]
        _open_lab(folder.resolve(), arguments)


def _parser(language: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="heatlab",
        parents=[language],
        usage="heatlab [--lang fr] [--no-solutions] [JupyterLab options]\n"
        "       heatlab copy DIR [--lang fr] [--no-solutions]\n"
        "       heatlab mark NOTEBOOK SUBMISSIONS --out DIR",
        description=f"Copy any missing lessons into ./{_FOLDERS['en']} (or, in French, "
        f"./{_FOLDERS['fr']}) and open JupyterLab there. Options such as --no-browser and "
        "--port go to JupyterLab. With --no-solutions the copies are handouts. No file is "
        "overwritten.",
    )
    parser.add_argument("--version", action="version", version=f"heatlab {__version__}")
    commands = parser.add_subparsers(dest="command", prog="heatlab")
    copy = commands.add_parser("copy", help="only copy the lessons", parents=[language])
    copy.add_argument("folder", metavar="DIR", type=Path, help="where to put them")
    copy.add_argument("--no-solutions", action="store_true", help="make handouts")
    mark = commands.add_parser(
        "mark", help="mark a class's notebooks, by running them again", parents=[language]
    )
    mark.add_argument("notebook", help="the start of its name (03, lab_a), or your own file")
    mark.add_argument(
        "submissions", type=Path, help="a folder, a zip or a notebook; 1 GB at most"
    )
    mark.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="a new folder, or one to add to"
    )
    mark.add_argument("--trust", action="store_true", help="go on even with no sandbox")
    mark.add_argument("--timeout", type=float, default=60, help="seconds for a cell (60)")
    mark.add_argument(
        "--jobs", type=int, metavar="N", help="how many run at once (one for each processor)"
    )
    mark.add_argument(
        "--layout",
        choices=["moodle", "canvas", "folders", "files"],
        help="how the submissions are laid out, if that cannot be told",
    )
    return parser


def _mark(options: argparse.Namespace, language: str) -> None:
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]  # See runner.py.
    from .mark_class import mark_class

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Clean up as after Ctrl-C.
    try:
        seconds = accept.positive("--timeout", options.timeout)
        folders = options.submissions.expanduser(), options.out.expanduser()
        jobs = None if options.jobs is None else accept.count("--jobs", options.jobs, least=1)
        mark_class(
            options.notebook, *folders, options.trust, seconds, options.layout, jobs, language
        )
    except (ValueError, OSError) as error:
        sys.exit(f"heatlab: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. Finished work is kept: run the same command again to go on.")


def _open_lab(folder: Path, options: list[str]) -> None:
    # Our own kernel must win over any "python3" kernel installed elsewhere.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    # Our settings switch off the question about news, which would cover the first explorer.
    folders = [
        os.environ.get("JUPYTER_CONFIG_PATH", ""),
        str(Path(__file__).with_name("jupyter")),
    ]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    if version("ipywidgets").startswith("7."):  # Which suits Colab, but not JupyterLab 4.
        print("The sliders need a newer ipywidgets here: pip install --upgrade ipywidgets")
    from jupyterlab.labapp import LabApp

    defaults = {
        ("--ServerApp.root_dir", "--notebook-dir"): folder,
        ("--LabApp.default_url",): "/lab/tree/00_start_here.ipynb",
        ("--ServerApp.ip", "--ip"): "127.0.0.1",
        ("--ServerApp.allow_root", "--allow-root"): True,
    }
    given = {option.split("=")[0] for option in options}
    ours = [
        f"{names[0]}={value}" for names, value in defaults.items() if given.isdisjoint(names)
    ]
    LabApp.launch_instance([*ours, *options])
