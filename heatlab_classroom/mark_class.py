"""Mark a class: see who handed in what, try the machine, run everyone, and report."""

import contextlib
import itertools
import shutil
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from heatlab._support.files import write_whole

from . import reports, review_flags, sandbox
from .handout import Handout
from .mark_student import Attempt, StudentMarker
from .notebooks import read_cells, title_of
from .questions import questions_page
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
    jobs: int | None = None,
    language: str = "en",
) -> None:
    """Write marks.csv, summary.html, questions.html and a page for each student into `out`."""
    if any(out.glob("*")) and not Finished(out).folder.is_dir():
        raise _in_use(out)
    handout = Handout(notebook, language)
    layout, students = gather(submissions, layout, leave_out=out)
    if language != "fr" and _is_mostly_french(handout, students):
        handout = Handout(notebook, "fr")
    _announce(layout, students)
    marker = StudentMarker(handout, seconds, sealed=_choose_sandbox(trust))
    results, waiting = _sort_out(marker, students, out)
    sandbox.closed.clear()
    try:
        marker.try_the_machine()
        _keep_finished_marks(out, list(waiting))
        results |= _mark_everyone(marker, waiting, results, out, jobs or sandbox.processors())
    except sandbox.BrokenMachine as error:
        raise OSError(
            f"A notebook cannot be run on this machine, so the marking has stopped.\n{error}"
        ) from None
    finally:
        sandbox.closed.set()
        sandbox.stop()
    _write_reports(handout, results, out)


def _in_use(out: Path, advice: str = "Choose another.") -> ValueError:
    return ValueError(f"{out} is in use, and marks are never overwritten. {advice}")


def _is_mostly_french(handout: Handout, students: dict[str, Submission]) -> bool:
    files = (data for each in students.values() for data in each.files.values())
    titles = [title_of(read_cells(data) or []) for data in files]
    ours = [title for title in titles if title in handout.titles]
    return 2 * ours.count(handout.french_title) > len(ours)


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


def _sort_out(
    marker: StudentMarker, students: dict[str, Submission], out: Path
) -> tuple[dict[str, Result], dict[str, Submission]]:
    """Those whom `out` already holds, even if not in this download; and those still to mark."""
    finished, editions = Finished(out), marker.handout.editions
    earlier = finished.everyone()
    results = {result.student: result for result in earlier if result.student}
    waiting, nameless = {}, len([result for result in earlier if not result.student])
    for student, submission in students.items():
        # An earlier release may have begun this folder, with another edition's exercises.
        found = (finished.find(student, each.answers, submission.files) for each in editions)
        if result := next(filter(None, found), None):
            if not result.student:
                marker.describe(result, student, submission, outputs={})
                nameless -= 1
            results[student] = result
        else:
            waiting[student] = submission
    if not all(any(r.marks.keys() == e.answers.keys() for e in editions) for r in earlier):
        raise _in_use(out, "It holds another notebook's. Choose another.")
    if (out / "marks.csv").exists() and not waiting:
        raise _in_use(out, "Everyone in this download is marked there already.")
    if (out / "marks.csv").exists() and nameless:
        raise _in_use(out, "To add a late submission, give the whole class again, with it.")
    return results, waiting


def _keep_finished_marks(out: Path, late: list[str]) -> None:
    """The teacher may have written in them, so what is about to be replaced is moved aside."""
    if not (out / "marks.csv").exists():
        return
    folder = next(f for n in itertools.count(1) if not (f := out / f"earlier-{n}").exists())
    folder.mkdir()
    for name in *map(page_name, late), "summary.html", "questions.html", "marks.csv":
        if (out / name).exists():
            shutil.move(out / name, folder / name)
    print(
        f"The marks as they stood, with any changes of yours, are kept in {folder}.", flush=True
    )


def _mark_everyone(
    marker: StudentMarker,
    waiting: dict[str, Submission],
    done: dict[str, Result],
    out: Path,
    jobs: int,
) -> dict[str, Result]:
    """Each student's work is safe as soon as it is marked."""
    finished, pages, answers = (
        Finished(out),
        StudentPages(marker.handout),
        marker.handout.edition.answers,
    )
    finished.folder.mkdir(parents=True, exist_ok=True)
    results = {}
    with contextlib.closing(_attempts(marker, waiting, jobs)) as attempts:
        for student, attempt in tqdm(attempts, total=len(waiting), unit="student"):
            submission, results[student] = waiting[student], attempt.result
            attempt.result.look += [_STRAY] if submission.stray else []
            marker.describe(attempt.result, student, submission, attempt.outputs)
            write_whole(
                out / page_name(student), pages.page(student, submission.files, attempt)
            )
            finished.keep(answers, submission.files, attempt.result)
            with contextlib.suppress(PermissionError):  # Excel locks a file that it has open.
                write_whole(
                    out / "marks-so-far.csv", reports.marks_csv(done | results, list(answers))
                )
    return results


def _attempts(
    marker: StudentMarker, students: dict[str, Submission], jobs: int
) -> Generator[tuple[str, Attempt], None, None]:
    """Each student as they finish, with so many running at once."""
    pool = ThreadPoolExecutor(jobs)
    try:
        running = {
            pool.submit(marker.mark, each.files): name for name, each in students.items()
        }
        for job in as_completed(running):
            yield running.pop(job), job.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _write_reports(handout: Handout, results: dict[str, Result], out: Path) -> None:
    more = review_flags.beside_the_class(results, handout)
    results = {
        s: replace(r, look=r.look + more[s]) for s, r in reports.in_order(results).items()
    }
    exercises = list(handout.edition.answers)
    write_whole(out / "questions.html", questions_page(handout, results))
    write_whole(out / "summary.html", reports.summary_page(results, exercises))
    write_whole(out / "marks.csv", reports.marks_csv(results, exercises))
    with contextlib.suppress(OSError):
        (out / "marks-so-far.csv").unlink()
    to_open = len([result for result in results.values() if result.look])
    print(f"Marked {len(results)}, of whom {to_open} need a look. Open {out / 'summary.html'}.")
