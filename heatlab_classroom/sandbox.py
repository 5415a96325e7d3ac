"""Run other people's code: in a folder of its own, and inside bubblewrap if that works here."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path, PurePosixPath
from typing import IO

import matplotlib
import psutil

from heatlab._support.warning import OUR_PACKAGES

from .download import Files

_ROOT = Path(__file__).parents[1]  # It holds our packages. In a clone, it holds much else.
_RUNNER = Path(__file__).with_name("runner.py")
_LIBRARIES = [path for path in sys.path if path.endswith("-packages")]
_SYSTEM = [
    "/usr", "/bin", "/sbin", "/lib", "/lib64", "/etc/ld.so.cache", "/etc/alternatives",
    "/etc/fonts",
]  # fmt: skip
_APPARMOR_SWITCH = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
_PROCESSOR_QUOTA = Path("/sys/fs/cgroup/cpu.max")
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')  # In a file's name. A colon names a drive.
_MOST_MEMORY = 3_000_000_000
_CELLS_WORTH_OF_TIME = 12  # A whole notebook gets this many times a cell's limit, and a minute.
_ERROR_LINES_SHOWN = 12

closed = threading.Event()  # Once set, no more is started.


class BrokenMachine(OSError):
    """The runner did not get as far as the student's code."""


def processors() -> int:
    """How many we may really use, which in a container may be fewer than the machine has."""
    count = (
        len(os.sched_getaffinity(0))
        if hasattr(os, "sched_getaffinity")
        else os.cpu_count() or 1
    )
    with contextlib.suppress(OSError, ValueError):  # With no quota, the file says "max".
        allowed, period = map(int, _PROCESSOR_QUOTA.read_bytes().split())
        count = min(count, max(1, allowed // period))
    return count


def works() -> bool:
    """Whether bubblewrap can run this Python here."""
    return not why_not()


def why_not() -> str:
    """What keeps bubblewrap from running this Python, and what to do about it; or ""."""
    if not shutil.which("bwrap"):
        return "It is not installed. It exists for Linux only: sudo apt install bubblewrap"
    with tempfile.TemporaryDirectory() as folder:
        command = [*_bubblewrap(folder), sys.executable, "-c", ""]
        try:
            tried = subprocess.run(command, capture_output=True)
        except OSError as error:
            return str(error)
    if tried.returncode == 0:
        return ""
    reason = f"It says: {tried.stderr.decode(errors='replace').strip()}"
    if _APPARMOR_SWITCH.is_file() and _APPARMOR_SWITCH.read_bytes().strip() == b"1":
        reason += (
            "\nAppArmor restricts it here, as Ubuntu 24.04 does by default. To allow it:\n"
            "  sudo apt install apparmor-profiles\n"
            "  sudo cp /usr/share/apparmor/extra-profiles/bwrap-userns-restrict "
            "/etc/apparmor.d/\n"
            "  sudo systemctl reload apparmor"
        )
    return reason


def _bubblewrap(folder: str) -> list[str]:
    """No network, and nothing to see but the system, Python, heatlab and the folder."""
    command = [shutil.which("bwrap") or "bwrap", "--unshare-all", "--die-with-parent"]
    command += ["--cap-drop", "ALL"]
    pythons = sys.base_prefix, os.path.realpath(sys.base_prefix), sys.prefix
    shown = [*_SYSTEM, *pythons, *_LIBRARIES, *(str(_ROOT / name) for name in OUR_PACKAGES)]
    for path in dict.fromkeys(shown):
        command += ["--ro-bind-try", path, path]
    for link in _links_to_python():
        if not any(link.is_relative_to(path) for path in shown):
            command += ["--symlink", os.path.realpath(link), str(link)]
    command += ["--dev", "/dev", "--proc", "/proc", "--bind", folder, folder, "--chdir", folder]
    return [*command, "--remount-ro", "/dev", "--remount-ro", "/"]


def _links_to_python() -> list[Path]:
    """A venv's Python is a link. It may lead through others, or through a linked folder."""
    path, passed = Path(sys.executable), []
    while path.is_symlink() and path not in passed:
        passed.append(path)
        path = Path(os.path.normpath(path.parent / path.readlink()))
    return passed if path == path.resolve() else [*passed, path]


def run_cells(job: dict, files: Files, sealed: bool) -> list[dict]:
    """The runner's events. `job["folder"]` is where, among the files, the notebook lies."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        tempfile.TemporaryFile() as report,
        tempfile.TemporaryFile() as errors,
    ):
        if closed.is_set():
            raise BrokenMachine("The marking was stopped.")
        work = Path(home, "work")
        folder = _local(work, job["folder"])
        _lay_out(files, work)
        folder.mkdir(parents=True, exist_ok=True)
        for fonts in Path(matplotlib.get_cachedir()).glob("fontlist*.json"):
            shutil.copy(fonts, home)  # Listing them again would take seconds.
        with contextlib.suppress(subprocess.TimeoutExpired):
            subprocess.run(
                [*(_bubblewrap(home) if sealed else []), sys.executable, "-P", str(_RUNNER)],
                input=json.dumps(job | {"folder": str(folder), "bytes": _MOST_MEMORY}).encode(),
                stdout=report,
                stderr=errors,
                cwd=home,
                env=_environment(home),
                timeout=60 + _CELLS_WORTH_OF_TIME * job["seconds"],
                start_new_session=True,
            )
        stop(home)
        events = _read_events(report)
        if not any(event.get("ready") for event in events):
            errors.seek(0)
            lines = errors.read(100_000).decode(errors="replace").strip().splitlines()
            raise BrokenMachine("\n".join(lines[-_ERROR_LINES_SHOWN:]) or "It said nothing.")
        return events


def _local(work: Path, name: str) -> Path:
    """Where a student's file goes. The name has no way up or out; Windows needs more care."""
    if os.name == "nt":
        name = _NOT_ON_WINDOWS.sub("_", name)
    return work.joinpath(*PurePosixPath(name).parts)


def _lay_out(files: Files, work: Path) -> None:
    for name, data in files.items():
        with contextlib.suppress(OSError, ValueError):  # A name that this system refuses.
            path = _local(work, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


def _environment(home: str) -> dict[str, str]:
    """None of the teacher's variables, but those without which Windows cannot start Python."""
    places = "HOME", "USERPROFILE", "APPDATA", "TMPDIR", "TEMP", "TMP", "MPLCONFIGDIR"
    variables = dict.fromkeys(places, home) | {
        "PYTHONPATH": os.pathsep.join([str(_ROOT), *_LIBRARIES]),
        "PATH": os.defpath,
        "PYTHONUTF8": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "PIP_NO_INDEX": "1",  # So that a student's `%pip install` fails at once.
        "HEATLAB_MARKING": f"{os.getpid()} {home}",
    }
    needed = ["SYSTEMROOT", "PATH"] if os.name == "nt" else []  # Conda's DLLs are on the PATH.
    return variables | {name: os.environ[name] for name in needed if name in os.environ}


def _read_events(report: IO[bytes]) -> list[dict]:
    """A line of JSON each, however the lines end. The last may have been cut short."""
    report.seek(0)
    events = []
    for line in report:
        with contextlib.suppress(ValueError):
            events.append(json.loads(line))
    return [event for event in events if isinstance(event, dict)]


def stop(folder: str = "") -> None:
    """Kill whatever was started from this folder, or from any of ours."""
    ours = f"{os.getpid()} {folder}"
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error):
            if process.environ().get("HEATLAB_MARKING", "").startswith(ours):
                process.kill()
