"""Mark a class: see who handed in what, try the machine, run everyone, and report."""

import contextlib
import os
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from heatlab._support.files import write_whole

from . import reports, sandbox
from .handout import Handout
from .mark_student import Attempt, StudentMarker
from .questions import Script, questions_page
from .results import Finished, Result, page_name
from .student_page import StudentPages
from .submissions import Submission, gather

_NAMES_PRINTED = 5
_STRAY = "Its name does not fit the layout, so we cannot tell whose it is."


def mark_class(
    notebook: str,
    submissions: Path,
    out: Path,
    trust: bool,
    seconds: float,
    layout: str | None = None,
) -> None:
    """Write marks.csv, summary.html, questions.html and a page for each student into `out`."""
    _insist_on_free(out)
    handout = Handout(notebook)
    layout, students = gather(submissions, layout, leave_out=out)
    _announce(layout, students)
    marker = StudentMarker(handout, seconds, sealed=_choose_sandbox(trust))
    sandbox.closed.clear()
    try:
        marker.try_the_machine()
        results = _mark_everyone(marker, students, out)
    except sandbox.BrokenMachine as error:
        raise OSError(
            f"A notebook cannot be run on this machine, so the marking has stopped.\n{error}"
        ) from None
    finally:
        sandbox.closed.set()
        sandbox.stop()
    _write_reports(marker, students, results, out)


def _insist_on_free(out: Path) -> None:
    """It must be new, or hold a marking that was interrupted."""
    interrupted = Finished(out).folder.is_dir() and not (out / "marks.csv").exists()
    if any(out.glob("*")) and not interrupted:
        raise ValueError(f"{out} is in use, and marks are never overwritten. Choose another.")


def _announce(layout: str, students: dict[str, Submission]) -> None:
    names = sorted(students, key=str.casefold)
    more = ", ..." if len(names) > _NAMES_PRINTED else ""
    count = "1 student" if len(names) == 1 else f"{len(names)} students"
    print(f"Layout: {layout}. {count}: {', '.join(names[:_NAMES_PRINTED])}{more}", flush=True)


def _choose_sandbox(trust: bool) -> bool:
    if sandbox.works():
        return True
    if not trust:
        raise ValueError(
            "Without bubblewrap, the students' code could read your files and use the network. "
            f"Mend it, or accept that risk with --trust.\n{sandbox.why_not()}"
        )
    print("There is no sandbox: the students' code runs with your rights.", flush=True)
    return False


def _mark_everyone(
    marker: StudentMarker, students: dict[str, Submission], out: Path
) -> dict[str, Result]:
    """Go on from whatever is finished. Each student's work is safe as soon as it is done."""
    finished, pages, handout = Finished(out), StudentPages(marker.handout), marker.handout
    finished.folder.mkdir(parents=True, exist_ok=True)
    results = {}
    for student, submission in students.items():
        for edition in handout.editions:  # An earlier release may have begun this folder.
            if result := finished.find(student, edition.answers, submission.files):
                results[student] = result
                break
    waiting = {student: each for student, each in students.items() if student not in results}
    with contextlib.closing(_attempts(marker, waiting)) as attempts:
        bar = tqdm(attempts, total=len(students), initial=len(results), unit="student")
        for student, attempt in bar:
            files, results[student] = students[student].files, attempt.result
            attempt.result.look += [_STRAY] if students[student].stray else []
            write_whole(out / page_name(student), pages.page(student, files, attempt))
            finished.keep(student, handout.edition.answers, files, attempt.result)
            so_far = reports.marks_csv(results, students, list(handout.edition.answers))
            with contextlib.suppress(PermissionError):  # Excel locks a file that it has open.
                write_whole(out / "marks-so-far.csv", so_far)
    return results


def _attempts(
    marker: StudentMarker, students: dict[str, Submission]
) -> Generator[tuple[str, Attempt], None, None]:
    """Each student as they finish, with one running on each core."""
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        jobs = {pool.submit(marker.mark, each.files): name for name, each in students.items()}
        for job in as_completed(jobs):
            yield jobs.pop(job), job.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _write_reports(
    marker: StudentMarker,
    students: dict[str, Submission],
    results: dict[str, Result],
    out: Path,
) -> None:
    exercises, scripts = list(marker.handout.edition.answers), {}
    for student, result in reports.in_order(results).items():
        files = students[student].files
        notebooks = marker.notebooks_among(files)
        name = result.notebook or next(iter(notebooks), "")
        scripts[student] = Script(name, notebooks.get(name, []), files)
    write_whole(out / "questions.html", questions_page(marker.handout, scripts))
    write_whole(out / "summary.html", reports.summary_page(results, students, exercises))
    write_whole(out / "marks.csv", reports.marks_csv(results, students, exercises))
    with contextlib.suppress(OSError):
        (out / "marks-so-far.csv").unlink()
    to_open = len([result for result in results.values() if result.look])
    print(f"Marked {len(results)}, of whom {to_open} need a look. Open {out / 'summary.html'}.")
