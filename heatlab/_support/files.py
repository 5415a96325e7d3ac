"""Read a user's file however it was encoded, and write one whole or not at all."""

import codecs
import os
import shutil
from pathlib import Path


def read_bytes(path: str | os.PathLike, most_bytes: int) -> bytes:
    """The file's contents, or an error that says where we looked."""
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path must be the name of a file, not {path!r}.")
    file = Path(path).expanduser()
    if not file.is_file():
        raise FileNotFoundError(f"There is no file {path}; the current folder is {Path.cwd()}.")
    size = file.stat().st_size
    if size > most_bytes:
        raise ValueError(
            f"{file.name} holds {size / 1e6:.4g} MB, and the limit is {most_bytes / 1e6:g} MB. "
            "Keep only the part that you need."
        )
    return file.read_bytes()


def decode(data: bytes) -> tuple[str, str]:
    """The text, with \\n for every line end, and the name of its encoding."""
    head = data[:2000]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head[1::2].count(0) > len(head) / 3:
        encoding = "utf-16-le"
    elif head[::2].count(0) > len(head) / 3:
        encoding = "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding, "strict" if encoding == "utf-8-sig" else "replace")
    except UnicodeDecodeError:
        text, encoding = data.decode("cp1252", "replace"), "cp1252"
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), encoding


def write_whole(path: Path, contents: bytes) -> None:
    """Write under another name and then rename, so that a failure leaves the old file."""
    target = path.resolve()  # A link stays a link.
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(13, "The file is read-only", str(path))
    partial = target.with_name(f".{target.name[:50]}.{os.getpid()}.partial")
    try:
        partial.write_bytes(contents)
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
