"""marks.csv and summary.html. Students' text stays text."""

import csv
import io
import re
from collections import Counter
from html import escape

from .html_page import link, page, table
from .results import Result, page_name

# A spreadsheet would run "=1+1" as a formula, and strip the zeros from "007".
_TAKEN_FOR_A_FORMULA_OR_NUMBER = re.compile(r"\s*[=+\-@]|0\d")
_FINDINGS_LISTED = 15


def in_order(results: dict[str, Result]) -> dict[str, Result]:
    return {student: results[student] for student in sorted(results, key=str.casefold)}


def _all_exercises(exercises: list[str], results: dict[str, Result]) -> list[str]:
    """The handout's, and then any that only another release's notebook has."""
    return list(dict.fromkeys([*exercises, *(n for r in results.values() for n in r.marks)]))


def marks_csv(results: dict[str, Result], exercises: list[str]) -> bytes:
    """With a byte-order mark, by which Excel knows UTF-8."""
    others = _all_exercises(exercises, results)[len(exercises) :]
    writer = csv.writer(out := io.StringIO())
    writer.writerow(
        ["student", "total", *exercises, "notes", "id", "late", "look", *others, "core"]
    )
    for student, result in in_order(results).items():
        writer.writerow(
            [
                _as_text(student),
                result.total,
                *(_as_mark(result, name) for name in exercises),
                _as_text(" ".join(result.flags + result.notes)),
                _as_text(result.id),
                "LATE" if result.late else "",
                _as_text(" ".join(result.look)),
                *(_as_mark(result, name) for name in others),
                result.core,
            ]
        )
    return out.getvalue().encode("utf-8-sig", "replace")


def _as_mark(result: Result, name: str) -> str:
    """Blank, if this student's notebook never had the exercise."""
    if name not in result.marks:
        return ""
    return "1" if result.marks[name].passed else "0"


def _as_text(cell: str) -> str:
    return f"'{cell}" if _TAKEN_FOR_A_FORMULA_OR_NUMBER.match(cell) else cell


def summary_page(results: dict[str, Result], exercises: list[str]) -> bytes:
    results = in_order(results)
    sound = [result for result in results.values() if not result.technical]

    def name_and_total(student: str) -> list[str]:
        result = results[student]
        return [
            link(page_name(student), student),
            result.score.replace(" of ", "&nbsp;of&nbsp;"),
        ]

    to_open = [
        [*name_and_total(student), "<br>".join(map(_wrappable, result.look))]
        for student, result in results.items()
        if result.look
    ]
    everyone = [[*name_and_total(s), "late" if results[s].late else ""] for s in results]
    body = [
        f"<p>{len(results)} students. Read "
        f"{link('questions.html', 'their written answers')}.</p>",
        f"<h2>Who needs a look: {len(to_open)}</h2>",
        table(["student", "marks", "why"], to_open) if to_open else "",
        "<h2>Passes</h2>",
        f"<p>Left out: {len(results) - len(sound)} whose notebooks did not run properly "
        "here, and optional checks that were not attempted.</p>",
        table(
            ["exercise", "passes", "rate"],
            _pass_rates(_all_exercises(exercises, results), sound),
        ),
        "<h2>The commonest findings</h2>",
        table(["exercise", "students", "finding"], _commonest_findings(sound)),
        "<h2>Students</h2>",
        table(["student", "marks", ""], everyone),
    ]
    return page("The class", body)


def _wrappable(text: str) -> str:
    """A file's name may be longer than the page is wide."""
    return f'<span style="overflow-wrap: anywhere">{escape(text)}</span>'


def _pass_rates(exercises: list[str], results: list[Result]) -> list[list[str]]:
    rows = []
    for name in exercises:
        marks = [result.counted[name] for result in results if name in result.counted]
        passes = len([mark for mark in marks if mark.passed])
        if marks:
            rows.append(
                [escape(name), f"{passes} of {len(marks)}", f"{passes / len(marks):.0%}"]
            )
    return rows


def _commonest_findings(results: list[Result]) -> list[list[str]]:
    counts = Counter(
        (name, finding)
        for result in results
        for name, mark in result.marks.items()
        for finding in set(mark.findings)
    )
    commonest = counts.most_common(_FINDINGS_LISTED)
    return [[escape(name), str(count), escape(finding)] for (name, finding), count in commonest]
