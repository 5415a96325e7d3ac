"""Why a teacher should open a notebook that we have run. A low mark is never silent."""

from pathlib import PurePosixPath

from . import syntax
from .download import Files
from .handout import Edition, Handout
from .notebooks import Cell, holds_solutions
from .outputs import cannot_be_shown
from .results import Mark, Result
from .transcript import Transcript

_MANY_GUESSES = 6  # Different numbers for one exercise, all left in the notebook.
# Errors that come from where or how a notebook is run, and not from its mathematics.
_OF_THE_SETTING = {
    "ModuleNotFoundError", "ImportError", "FileNotFoundError", "PermissionError", "OSError",
    "StdinNotImplementedError", "SyntaxError", "IndentationError", "NameError", "UsageError",
}  # fmt: skip


def signs_of_lost_marks(cells: list[Cell], ran: Transcript, result: Result) -> list[str]:
    """Reasons to think that the student's own run went better than ours."""
    failed = [name for name, mark in ran.marks.items() if not mark.passed]
    saved, lost = _saved_passes(cells, failed)
    reasons = []
    if failed and (lost or saved > result.total):
        names = f": see {', '.join(lost)}" if lost else ""
        reasons.append(
            f'The saved notebook shows {saved} "Correct", and our run {result.total}{names}.'
        )
    return reasons + (ran.interruptions() if failed else [])


def _saved_passes(cells: list[Cell], failed: list[str]) -> tuple[int, list[str]]:
    """How many exercises the stored outputs show as passed; and which of those failed here."""
    named, unnamed = set(), 0
    for cell in cells:
        if cell.saved_passes:
            names = {check.name for check in syntax.checks_in([cell.source])}
            if 0 < len(names) <= cell.saved_passes:
                named |= names
            else:
                unnamed += cell.saved_passes
    return len(named) + unnamed, [name for name in failed if name in named]


def possible_losses(
    ran: Transcript, marks: dict[str, Mark], cells: list[Cell], files: Files
) -> list[str]:
    """Troubles that may have cost a mark, though nothing shows that they did."""
    if all(mark.passed for mark in marks.values()):
        return []
    reasons = []
    # Where an exercise is still blank, any error at all may be what kept its answer from us.
    some_blank = not all(mark.attempted for mark in marks.values())
    troubles = [
        f"{name} in In [{number + 1}]"
        for number, names in ran.errors().items()
        for name in names
        if some_blank or name in _OF_THE_SETTING
    ]
    if troubles:
        more = ", and more" if len(troubles) > 3 else ""
        reasons.append(f"Errors may have cost marks: {', '.join(troubles[:3])}{more}.")
    text = "\n".join(cell.source for cell in cells)
    programs = [PurePosixPath(name) for name in files if name.endswith(".py")]
    if some_blank and (unused := [p.name for p in programs if not _is_used(p.stem, text)]):
        reasons.append(f"The notebook never uses {', '.join(unused)}, which may hold answers.")
    if missing := [name for name, mark in marks.items() if not mark.checked]:
        reasons.append(f"No answer was found, not even a blank one, for {', '.join(missing)}.")
    return reasons


def _is_used(module: str, text: str) -> bool:
    name, *_ = module.replace(" ", "-").split("-")  # Without a number that Canvas has added.
    return any(use in text for use in (f"import {name}", f"from {name} ", f"{name}.py"))


def signs_of_short_cuts(code: list[str], ran: Transcript, handout: Handout) -> list[str]:
    """None of these changes a mark: that is for the teacher to decide."""
    reasons = []
    for name, guesses in ran.guesses.items():
        if len(guesses) >= _MANY_GUESSES:
            reasons.append(f"It tries {len(guesses)} different numbers for {name}.")
    functions = syntax.functions_in(code)
    if copied := [name for body, name in functions.items() if body in handout.model_functions]:
        reasons.append(f"The model solution, word for word: {', '.join(copied)}.")
    return reasons


def older_copy(edition: Edition, handout: Handout) -> list[str]:
    if edition.answers.keys() == handout.edition.answers.keys():
        return []
    return [
        f"This is another release's notebook, and is marked on its own {len(edition.answers)} "
        f"exercises, not on the handout's {len(handout.edition.answers)}."
    ]


def missing_figures(ran: Transcript) -> list[str]:
    """The rubric marks figures, so none may be lost in silence."""
    cells = [
        f"In [{n + 1}]"
        for n, outputs in ran.outputs.items()
        if any(map(cannot_be_shown, outputs))
    ]
    return (
        [f"Its page cannot show all that {', '.join(cells)} drew: open the notebook."]
        if cells
        else []
    )


def beside_the_class(results: dict[str, Result], handout: Handout) -> dict[str, list[str]]:
    """What shows only when the submissions are compared."""
    if handout.is_teachers:
        had_solutions, lacking = holds_solutions(handout.cells), "the handout"
    else:  # The teacher only named the notebook, so the class shows what was handed out.
        marked = [result for result in results.values() if result.notebook]
        solved = [result for result in marked if result.held_solutions]
        had_solutions, lacking = 2 * len(solved) >= len(marked), "most of the class's"
    reasons: dict[str, list[str]] = {student: [] for student in results}
    for student, result in results.items():
        if result.held_solutions and not had_solutions:
            reasons[student].append(f"This copy holds the solutions, and {lacking} did not.")
        twins = [
            other
            for other in results
            if other != student and results[other].fingerprint == result.fingerprint
        ]
        if twins and any(mark.attempted for mark in result.marks.values()):
            reasons[student].append(f"The notebook is identical to that of {', '.join(twins)}.")
    return reasons
