"""The body of run.py. It runs before anything is installed: standard library only."""

import hashlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
# Each command needs the optional dependencies of the same name.
COMMANDS = {"test": ["pytest", "-n", "2"], "site": ["tools.book"], "bench": ["tools.bench"]}


def venv_python() -> str:
    return str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def succeeds(*command: str, quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, cwd=ROOT, capture_output=quiet).returncode == 0
    except OSError:
        return False


def set_up(extra: str | None) -> None:
    """Install, unless the last install finished and nothing that it depends on has changed."""
    stamp, unfinished = VENV / "heatlab-installed.json", VENV / "heatlab-installing"
    key = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    try:
        extras = json.loads(stamp.read_text())[key]
    except (OSError, ValueError, KeyError):
        extras = None
    python = venv_python()
    intact = extras is not None and not unfinished.exists()
    if intact and extra in [None, *extras] and succeeds(python, "-c", "", quiet=True):
        return

    if not succeeds(python, "-m", "pip", "--version", quiet=True):
        print("Making a Python environment in .venv ...", flush=True)
        if not succeeds(sys.executable, "-m", "venv", "--clear", str(VENV)):
            sys.exit("Could not make .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    # An install that was cut short may have left a package half copied.
    again = ["--ignore-installed"] if unfinished.exists() else []
    extras = sorted({*(extras or []), *([extra] if extra else [])})
    target = f".[{','.join(extras)}]" if extras else "."
    print("Installing heatlab and what it needs. This takes a minute or two ...", flush=True)
    unfinished.touch()
    install = python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"
    if not succeeds(*install, *again, "--editable", target):
        sys.exit("The install failed; see above. Check the network, then run this again.")
    stamp.write_text(json.dumps({key: extras}))
    unfinished.unlink()


def main(arguments: list[str]) -> int:
    name = arguments[0] if arguments and arguments[0] in COMMANDS else None
    try:
        set_up(name)
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command again to finish the install.")
    module = [*COMMANDS[name], *arguments[1:]] if name else ["heatlab", *arguments]
    command = [venv_python(), "-m", *module]
    if name:
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for JupyterLab to answer.
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
