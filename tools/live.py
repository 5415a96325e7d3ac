"""Build the live course: JupyterLite, in which Python runs inside the reader's browser."""

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

import heatlab
from heatlab._support.warning import OUR_PACKAGES
from heatlab_classroom.copying import copy_course

PYODIDE = "https://cdn.jsdelivr.net/pyodide/v0.27.7/full/"  # Its official distribution.
FROM_PYODIDE = ["numpy", "scipy", "matplotlib", "ipython", "jedi", "ssl", "micropip"]
FROM_HERE = ["ipywidgets", "comm", "tqdm", "openpyxl", "et_xmlfile"]  # All pure Python.
RUNTIME = [
    "pyodide.js",
    "pyodide.mjs",
    "pyodide.asm.js",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
]
START_UP = """
__import__("logging").getLogger("matplotlib.font_manager").setLevel("ERROR")  # Its cache.
__import__("tqdm").tqdm.monitor_interval = 0  # There are no threads here.
"""
# These two would take the arrow keys away from the sliders.
ARROWS = {
    "ArrowLeft": "notebook:move-cursor-heading-above-or-collapse",
    "ArrowRight": "notebook:move-cursor-heading-below-or-expand",
}
APPS = "lab", "notebooks", "tree"  # Links lead to the second. Older ones lead to the first.
# What the kernel says of itself. If a notebook says anything else, JupyterLite corrects and
# saves it as soon as it is opened, and that copy then hides every later one of ours.
KERNEL = {
    "kernelspec": {"name": "python", "display_name": "Python (Pyodide)", "language": "python"},
    "language_info": {
        "codemirror_mode": {"name": "python", "version": 3},
        "file_extension": ".py",
        "mimetype": "text/x-python",
        "name": "python",
        "nbconvert_exporter": "python",
        "pygments_lexer": "ipython3",
        "version": "3.8",
    },
}
NOTICES = {
    "en": {
        "loading": "Python is loading. It takes about half a minute, and the first cell as "
        "long again; on a slow line, more the first time. You can read meanwhile.",
        "cannot load": "Python cannot be loaded. Check the network, and reload the page. A "
        "school's filter may be blocking it. The book's sliders work without it.",
        "plain http": "This site is on plain http, so Python cannot see any file, such as "
        "parameters.toml or an upload. Use its https address, or tell your teacher.",
    },
    "fr": {
        "loading": "Python se charge. Comptez une demi-minute, puis autant pour la première "
        "cellule\u00a0; davantage la première fois si la connexion est lente. Vous pouvez "
        "déjà lire.",
        "cannot load": "Python ne peut pas être chargé. Vérifiez le réseau et rechargez la "
        "page. Un filtre le bloque peut-être. Les curseurs du livre fonctionnent sans lui.",
        "plain http": "Ce site est servi en simple http\u00a0: Python n'y voit aucun fichier, "
        "ni parameters.toml ni ceux que vous déposez. Utilisez son adresse https, ou prévenez "
        "votre enseignant.",
    },
}
LOCALES = {"en": "en", "fr": "fr_FR"}
# The way from one language's live course to the other's. Each has its own store in a browser.
OTHER_LANGUAGE = {
    "en": {"name": "Français", "code": "fr", "folder": "../../fr/live/"},
    "fr": {"name": "English", "code": "en", "folder": "../../../live/"},
}
COMMAND_MODE = ".jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite) :focus"


def write_wheel(folder: Path, name: str, version: str, files: dict[str, bytes]) -> str:
    """Its file keeps its name, as a page that was open before an update still asks for it."""
    info = f"{name}-{version}.dist-info"
    about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
    files = files | {
        f"{info}/METADATA": about.encode(),
        f"{info}/WHEEL": b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/RECORD": b"",
    }
    path = folder / f"{name}-0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for member, contents in files.items():
            wheel.writestr(member, contents)
    return path.name


def write_wheels(folder: Path) -> list[str]:
    """heatlab without its notebooks, and the installed packages that Pyodide lacks."""
    folder.mkdir(parents=True)
    root = Path(heatlab.__file__).parents[1]
    sources = [path for name in OUR_PACKAGES for path in root.glob(f"{name}/**/*.py")]
    ours = {path.relative_to(root).as_posix(): path.read_bytes() for path in sources}
    ours["heatlab_start_up.py"] = START_UP.encode()
    names = [write_wheel(folder, "heatlab", heatlab.__version__, ours)]
    for name in FROM_HERE:
        files = {
            file.as_posix(): file.read_binary()
            for file in metadata.files(name) or []
            if (file.suffix == ".py" and "tests" not in file.parts) or "LICEN" in file.name
        }
        names.append(write_wheel(folder, name, metadata.version(name), files))
    return names


def copy_pyodide(source: Path, target: Path) -> None:
    """The runtime, and only those packages that the course needs."""
    try:
        lock = json.loads((source / "pyodide-lock.json").read_bytes())["packages"]
        needed = list(FROM_PYODIDE)
        for name in needed:
            needed += [
                other
                for other in lock[name.replace("_", "-")]["depends"]
                if other not in needed
            ]
        target.mkdir()
        packages = [lock[name.replace("_", "-")]["file_name"] for name in needed]
        for file in *RUNTIME, "pyodide-lock.json", *packages:
            shutil.copyfile(source / file, target / file)
    except OSError as error:
        sys.exit(f"--pyodide needs an unpacked Pyodide 0.27.7, but: {error}")


def write_settings(source: Path, python: str, wheels: list[str], language: str) -> None:
    kernel = {
        "pyodideUrl": python,
        "loadPyodideOptions": {
            # The kernel's worker fetches these, from extensions/@jupyterlite/<name>/static/.
            "packages": FROM_PYODIDE + [f"../../../../wheels/{name}" for name in wheels],
            "env": {"PYTHONSTARTUP": "/lib/python3.12/site-packages/heatlab_start_up.py"},
        },
    }
    settings = {
        "appName": "heatlab",
        "exposeAppInBrowser": True,
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
    }
    shortcuts = [
        {"command": command, "keys": [key], "selector": COMMAND_MODE, "disabled": True}
        for key, command in ARROWS.items()
    ]
    overrides = {
        "@jupyterlab/shortcuts-extension:shortcuts": {"shortcuts": shortcuts},
        "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 10},
        "@jupyterlab/translation-extension:plugin": {"locale": LOCALES[language]},
    }
    (source / "jupyter-lite.json").write_text(json.dumps({"jupyter-config-data": settings}))
    (source / "overrides.json").write_text(json.dumps(overrides))


def add_notices(target: Path, python: str, wheels: list[str], language: str) -> None:
    """`python` is Pyodide's address, which may start from the top of the live course."""
    shutil.copy(Path(__file__).with_name("live_notice.js"), target / "notice.js")
    given = {
        "words": NOTICES[language],
        "other": OTHER_LANGUAGE[language],
        "python": f"../{python}" if python.startswith(".") else python,
        "wheels": [f"../wheels/{name}" for name in wheels],
    }
    scripts = (
        f"<script>window.heatlab = {json.dumps(given)}</script>"
        '<script type="module" src="../notice.js"></script></head>'
    )
    for app in APPS:
        page = target / app / "index.html"
        page.write_text(page.read_text("utf-8").replace("</head>", scripts, 1), "utf-8")


def build(target: Path, solutions: bool, pyodide: Path | None, language: str = "en") -> None:
    python = f"{'./pyodide/' if pyodide else PYODIDE}pyodide.js"
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder)
        copy_course(source / "files", solutions, language)
        for path in source.glob("files/*.ipynb"):
            notebook = json.loads(path.read_bytes())
            notebook["metadata"] |= KERNEL
            path.write_text(json.dumps(notebook))
        wheels = write_wheels(source / "wheels")
        write_settings(source, python, wheels, language)
        command = [
            sys.executable,
            "-m",
            "jupyterlite_core",
            "build",
            "--output-dir",
            str(target),
        ]
        command += ["--no-sourcemaps", "--no-unused-shared-packages"]
        command += [f"--apps={app}" for app in APPS]
        built = subprocess.run(command, cwd=source, capture_output=True)
        if built.returncode:
            said = (built.stdout + built.stderr).decode(errors="replace")
            sys.exit(f"The live course was not built:\n{said}")
        shutil.copytree(source / "wheels", target / "wheels")
    add_notices(target, python, wheels, language)
    if pyodide:
        copy_pyodide(pyodide, target / "pyodide")
