"""An npm package, which is fetched once and kept in build/."""

import shutil
import subprocess
from pathlib import Path

_KEPT = Path(__file__).resolve().parents[1] / "build" / "npm"


def folder_of(package: str) -> Path:
    """`package` has its version, as in mathjax@3.2.2."""
    prefix = _KEPT / package
    folder = prefix / "node_modules" / package.partition("@")[0]
    if not folder.is_dir():
        options = "--silent", "--no-save", "--no-package-lock", "--ignore-scripts"
        command = [
            shutil.which("npm") or "npm",
            "install",
            *options,
            "--prefix",
            str(prefix),
            package,
        ]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return folder
