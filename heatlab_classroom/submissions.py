"""Sort a download into students, and lose none of them and none of their files."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from .download import Files, read_download, unused_name, with_zips_opened
from .layouts import Owner, choose_layout, owners


@dataclass
class Submission:
    """One student's files. `stray` means that we could not tell whose they are."""

    files: Files = field(default_factory=dict)
    id: str = ""
    late: bool = False
    stray: bool = False


def gather(
    source: Path, layout: str | None = None, leave_out: Path | None = None
) -> tuple[str, dict[str, Submission]]:
    """The layout, and each student's submission, by a name that no other student has."""
    files = read_download(source, leave_out)
    if not files:
        raise ValueError(f"There are no submissions in {source}.")
    layout = layout or ("files" if source.suffix.lower() == ".ipynb" else choose_layout(files))
    found = owners(files, layout)
    if not any(found.values()):
        raise ValueError(f"No file in {source} is laid out as --layout {layout} expects.")

    students: dict[tuple[str, str], Submission] = {}
    for path, known in found.items():
        owner = known or Owner(name=path, file=path.rpartition("/")[2])
        blank = Submission(id=owner.id, stray=known is None)
        submission = students.setdefault((owner.name, owner.id), blank)
        submission.files[unused_name(owner.file, submission.files)] = files[path]
        submission.late |= owner.late

    namesakes = Counter(name for name, _ in students)
    named = {}
    for (name, number), submission in students.items():
        submission.files = with_zips_opened(submission.files)
        needs_number = number and (namesakes[name] > 1 or name == "anon")
        named[f"{name} ({number})" if needs_number else name] = submission
    return layout, named
