"""Who handed in what. One layout serves for the whole download, and a doubt stops us."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import NamedTuple

from .download import Files, is_notebook

# Such as Ann Li_12_assignsubmission_file/lab.ipynb, with or without that folder. The
# default group has no id.
_MOODLE = re.compile(
    r"(?:.*?/)??(?P<name>[^/]+?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+[_/]*(?P<file>.+)",
    re.S,
)
_CANVAS = re.compile(
    r"""(?:.*/)?
    (?P<late_anon> LATE_(?=anon_) )?              # LATE_anon_qT7xK_901_lab.ipynb
    (?P<name> [^/]+? ) _ (?P<late> LATE_ )?       # liann_LATE_12_901_lab.ipynb
    (?P<id> \d+ | (?<=anon_)[^\W_]+ | (?<=anon_LATE_)[^\W_]+ ) _
    (?: (?P<upload> \d+ )_ | (?=(?:text|link)\.html$) )       # liann_12_text.html
    (?P<file> [^/]+ )""",
    re.S | re.VERBOSE,
)
# Such as Lab_ann_attempt_2026-01-05_lab.ipynb, or 123-456 - Ann Li - lab.ipynb.
_OTHER_PLATFORM = re.compile(r"_attempt_|_submission_|^\d+-\d+ - ", re.IGNORECASE)
# A file with no digit and none of these words, such as heather.ipynb, has its author's name.
_NAMED_AFTER_THE_WORK = re.compile(
    r"(?<![^\W_])((heat)?lab[ab]?|tp[ab]?|heat|chaleur|lesson|draft|brouillon|final|untitled)"
    r"(?![^\W_])|\d",
    re.IGNORECASE,
)
_WHOLE_SUBMISSIONS = {".ipynb", ".zip", ".pdf", ".docx", ".doc", ".odt", ".rar", ".7z"}


class Owner(NamedTuple):
    """Whose a file is, and its path among that student's files."""

    name: str
    file: str
    id: str = ""
    late: bool = False


class UnclearLayout(ValueError):
    """The layout cannot be told, or the chosen one would mix up students."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"{reason} Nothing was marked. Say how the download is laid out, with --layout "
            "moodle, canvas, folders (one for each student) or files (one for each student). "
            "If it is none of these, sort it into a folder for each student first."
        )


def choose_layout(files: Files) -> str:
    """The name of the one layout that fits every file; or raise `UnclearLayout`."""
    if any(map(_MOODLE.fullmatch, files)):
        _insist_that_all(files, _MOODLE.fullmatch, "Moodle's names")
        return "moodle"
    wrapper = _wrapper(files)
    paths = [path.removeprefix(wrapper) for path in files]
    if all("/" in path for path in paths):
        _insist_on_a_folder_each(paths)
        return "folders"
    _insist_that_all(files, lambda path: "/" not in path.removeprefix(wrapper), "no folder")
    if any(map(_CANVAS.fullmatch, paths)):
        _insist_on_canvas(paths, inside_a_folder=bool(wrapper))
        return "canvas"
    if wrapper:
        if sum(map(_is_work, paths)) > 1 or _may_be_several_authors(paths):
            raise UnclearLayout(
                f"{wrapper} may be one student's folder, or may hold a file for each."
            )
        return "folders"
    _insist_on_a_file_each(paths)
    return "files"


def owners(files: Files, layout: str) -> dict[str, Owner | None]:
    """Whose each file is. None means that its name does not fit the layout."""
    if layout == "moodle":
        return {path: _by_moodle(path) for path in files}
    if layout == "canvas":
        return _by_canvas(files)
    return _by_folder(files) if layout == "folders" else _by_file(files)


def _is_work(path: str) -> bool:
    return is_notebook(path) or path.lower().endswith(".zip")


def _may_be_several_authors(paths: list[str]) -> bool:
    """Whether one folder holds several pieces of work, such as ann.ipynb and bo.pdf."""
    files = [PurePosixPath(path) for path in paths]
    stems = {file.stem for file in files if file.suffix.lower() in _WHOLE_SUBMISSIONS}
    return len(stems) > 1 and not any(map(_NAMED_AFTER_THE_WORK.search, stems))


def _wrapper(files: Files) -> str:
    """The folders that hold everything, such as "downloads/class/"; or ""."""
    shared = []
    for folders in zip(*(path.split("/")[:-1] for path in files)):
        if len(set(folders)) > 1:
            break
        shared.append(f"{folders[0]}/")
    return "".join(shared)


def _insist_that_all(files: Files, fits: Callable[[str], object], what: str) -> None:
    if misfit := next((path for path in files if not fits(path)), None):
        raise UnclearLayout(f"Some files have {what}, and others do not, such as {misfit}.")


def _insist_on_a_folder_each(paths: list[str]) -> None:
    work = defaultdict(list)
    for path in filter(_is_work, paths):
        folder, _, rest = path.partition("/")
        work[folder].append(PurePosixPath(rest))
    folders = {path.partition("/")[0] for path in paths}
    if (
        len(work) == 1
        and len(folders) > 1
        and all(p.endswith(".py") or _is_work(p) for p in paths)
    ):
        raise UnclearLayout(
            f"Only {next(iter(work))}/ holds a notebook: is all this one student's?"
        )
    for folder, inside in work.items():
        if len({path.parts[0] for path in inside if len(path.parts) > 1}) > 1:
            raise UnclearLayout(
                f"{folder}/ has notebooks in several folders: is it a group of students?"
            )
        if _may_be_several_authors([str(path) for path in inside]):
            raise UnclearLayout(
                f"{folder}/ holds several notebooks: is it a group of students?"
            )
    names = Counter(path.name for inside in work.values() for path in inside)
    if work and all(len(inside) > 1 for inside in work.values()) and max(names.values()) == 1:
        raise UnclearLayout(
            "Every folder holds several notebooks: is each a group of students?"
        )


def _insist_on_canvas(paths: list[str], inside_a_folder: bool) -> None:
    """TP_3_2026_heat.ipynb has the shape of Canvas's names too. So look closer."""
    _insist_that_all(dict.fromkeys(paths, b""), _CANVAS.fullmatch, "Canvas's names")
    found = [match for path in paths if (match := _CANVAS.fullmatch(path))]
    uploads = [match["upload"] for match in found if match["upload"]]
    students = {(match["name"], match["id"]) for match in found}
    like_canvas = (
        all(name == name.lower() for name, _ in students)
        and len({number for _, number in students}) == len(students)
        and len(set(uploads)) == len(uploads)
        and not any(upload.startswith("0") for upload in uploads)
    )
    may_be_a_class = sum(map(_is_work, paths)) > 1 or inside_a_folder
    if not like_canvas or (len(students) == 1 and may_be_a_class):
        raise UnclearLayout(f"Names such as {paths[0]} may be Canvas's, or the students' own.")


def _insist_on_a_file_each(paths: list[str]) -> None:
    stems = {PurePosixPath(path).stem for path in paths if _is_work(path)}
    for path in map(PurePosixPath, paths):
        if path.suffix.lower() not in _WHOLE_SUBMISSIONS and path.stem not in stems:
            raise UnclearLayout(f"It is not clear whose {path} is.")
    for stem in sorted(stems):
        for other in stems:
            if other.startswith(stem) and other.removeprefix(stem)[:1] in list(" _-(."):
                raise UnclearLayout(f"{stem} and {other} may be one student, or two.")
    if stamped := next(filter(_OTHER_PLATFORM.search, paths), None):
        raise UnclearLayout(f"{stamped} seems to come from a platform that we do not know.")


def _by_moodle(path: str) -> Owner | None:
    match = _MOODLE.fullmatch(path)
    return Owner(match["name"], match["file"], match["id"] or "") if match else None


def _by_canvas(files: Files) -> dict[str, Owner | None]:
    found: dict[str, Owner | None] = dict.fromkeys(files)
    first_seen: dict[tuple, str] = {}
    for path in files:
        if match := _CANVAS.fullmatch(path):
            earlier = first_seen.setdefault(match.group("name", "id", "upload", "file"), path)
            if earlier != path:
                raise UnclearLayout(
                    f"As Canvas's names, {earlier} and {path} would be the same file."
                )
            found[path] = Owner(
                match["name"],
                match["file"],
                match["id"],
                bool(match["late"] or match["late_anon"]),
            )
    return found


def _by_folder(files: Files) -> dict[str, Owner | None]:
    wrapper = _wrapper(files)
    inside = [path.removeprefix(wrapper) for path in files]
    folders_with_work = {
        path.partition("/")[0] for path in inside if "/" in path and _is_work(path)
    }
    if wrapper and len(folders_with_work) < 2 and not all("/" in path for path in inside):
        # It is all one student's, and the innermost of the shared folders has their name.
        name = wrapper.rstrip("/").rpartition("/")[2]
        return {path: Owner(name, rest) for path, rest in zip(files, inside)}
    split = [rest.partition("/") for rest in inside]
    return {
        path: Owner(folder, rest) if rest else None
        for path, (folder, _, rest) in zip(files, split)
    }


def _by_file(files: Files) -> dict[str, Owner | None]:
    wrapper = _wrapper(files)
    paths = {path: PurePosixPath(path.removeprefix(wrapper)) for path in files}
    return {path: Owner(str(rest.with_suffix("")), rest.name) for path, rest in paths.items()}
