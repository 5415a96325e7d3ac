"""Read what a teacher downloaded: a folder, a zip or one notebook."""

import contextlib
import io
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path, PurePosixPath

MOST_BYTES = 1_000_000_000
_MOST_BYTES_IN_A_STUDENTS_ZIP = 100_000_000
_DEEPEST_ZIP = 2  # A zip inside a zip inside a submission is opened, and no further.
_CLUTTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}

Files = dict[str, bytes]  # By path, with / between the folders.


def read_download(source: Path, leave_out: Path | None = None) -> Files:
    """Every file in it. One that cannot be read is there too, but empty."""
    if source.is_dir():
        return _collect(_from_folder(source, leave_out))
    if source.is_file() and is_notebook(source.name):
        return _collect([(source.name, source.read_bytes())])
    if not zipfile.is_zipfile(source):
        raise ValueError(f"{source} is neither a folder, nor a zip file, nor a notebook.")
    with zipfile.ZipFile(source) as archive:
        _insist_on_size(source, sum(member.file_size for member in archive.infolist()))
        return _collect(_from_zip(archive))


def is_notebook(path: str) -> bool:
    return path.lower().endswith(".ipynb")


def with_zips_opened(files: Files, depth: int = _DEEPEST_ZIP) -> Files:
    """One student's files, with each zip replaced by its contents if it can be read."""
    opened: Files = {}
    for path, data in sorted(files.items(), key=lambda file: _is_zip(file[0])):  # Zips last.
        contents = _contents(data) if depth and _is_zip(path) else {}
        if not contents:
            opened[unused_name(path, opened)] = data
            continue
        contents = with_zips_opened(contents, depth - 1)
        folder = PurePosixPath(path).parent
        if any(str(folder / name) in opened for name in contents):
            folder /= PurePosixPath(path).stem
        for name, inner in contents.items():
            opened[unused_name(str(folder / name), opened)] = inner
    return opened


def unused_name(path: str, files: Files) -> str:
    """The path, or else "lab (2).ipynb" and so on, so that no file replaces another."""
    original, copy = PurePosixPath(path), 1
    while path in files:
        copy += 1
        path = str(original.with_name(f"{original.stem} ({copy}){original.suffix}"))
    return path


def _is_zip(path: str) -> bool:
    return path.lower().endswith(".zip")


def _contents(data: bytes) -> Files:
    with contextlib.suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(each.file_size for each in archive.infolist()) <= _MOST_BYTES_IN_A_STUDENTS_ZIP:
            return _collect(_from_zip(archive))
    return {}


def _insist_on_size(source: Path, size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(f"{source} holds more than the limit, {MOST_BYTES / 1e9:g} GB.")


def _from_folder(folder: Path, leave_out: Path | None) -> Iterator[tuple[str, bytes]]:
    paths = [
        path for path in folder.rglob("*") if not (leave_out and _lies_in(path, leave_out))
    ]
    _insist_on_size(folder, sum(path.lstat().st_size for path in paths))
    for path in paths:
        data = b""
        # A link could lead to one of the teacher's own files.
        if path.is_file() and not path.is_symlink():
            with contextlib.suppress(OSError):
                data = path.read_bytes()
        name = path.relative_to(folder).as_posix()
        yield f"{name}/" if path.is_dir() and not path.is_symlink() else name, data


def _lies_in(path: Path, folder: Path) -> bool:
    return (path.parent.resolve() / path.name).is_relative_to(folder.resolve())


def _from_zip(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    for member in archive.infolist():
        data = b""
        with contextlib.suppress(Exception):  # One damaged member must not stop the class.
            data = archive.read(member)
        yield member.filename, data


def _collect(named: Iterable[tuple[str, bytes]]) -> Files:
    """Leave out hidden files and clutter, unless a student's folder has nothing else."""
    files: Files = {}
    left_out = []
    for name, data in sorted(named, key=lambda file: file[0]):
        parts = _parts(name)
        visible = list(takewhile(lambda part: not _is_clutter(part), parts))
        if parts and visible == parts and not name.endswith(("/", "\\")):
            files[unused_name("/".join(parts), files)] = data
        elif visible and "__MACOSX" not in parts:
            left_out.append((PurePosixPath(*visible), parts[-1], data))
    folders = {folder for path in files for folder in PurePosixPath(path).parents}
    with_files = {PurePosixPath(path).parent for path in files}
    for folder, name, data in left_out:
        # A folder that stands among files is only part of a submission.
        is_lost = folder not in folders and folder.parent in folders - with_files
        if is_lost:
            name = name if is_notebook(name) else "(an empty folder)"
            files.setdefault(str(folder / name), data)
    return files


def _is_clutter(name: str) -> bool:
    hidden = name.startswith("._") or (name.startswith(".") and not is_notebook(name))
    return hidden or name in _CLUTTER


def _parts(name: str) -> list[str]:
    """The folders and the file, in readable letters, and with no way up or out."""
    with contextlib.suppress(UnicodeError):  # Some zips hold UTF-8 without saying so.
        name = name.encode("cp437").decode()
    name = unicodedata.normalize("NFC", name.encode(errors="replace").decode())
    return [part for part in name.replace("\\", "/").split("/") if part not in ("", ".", "..")]
