"""Why a teacher should open a notebook that we have run. A low mark is never silent."""

from pathlib import PurePosixPath

from . import syntax
from .download import Files
from .handout import Edition, Handout
from .notebooks import Cell
from .transcript import Transcript

_MANY_GUESSES = 6  # Different numbers for one exercise, all left in the notebook.
# Errors that come from where or how a notebook is run, and not from its mathematics.
_OF_THE_SETTING = {
    "ModuleNotFoundError", "ImportError", "FileNotFoundError", "PermissionError", "OSError",
    "StdinNotImplementedError", "SyntaxError", "IndentationError", "NameError", "UsageError",
}  # fmt: skip


def signs_of_lost_marks(cells: list[Cell], ran: Transcript) -> list[str]:
    """Reasons to think that the student's own run went better than ours."""
    failed = [name for name, mark in ran.marks.items() if not mark.passed]
    if not failed:
        return []
    reasons = []
    saved, lost = _saved_passes(cells, failed)
    passes = len(ran.marks) - len(failed)
    if lost or saved > passes:
        names = f": see {', '.join(lost)}" if lost else ""
        reasons.append(
            f'The saved notebook shows {saved} "Correct", and our run {passes}{names}.'
        )
    if not ran.finished:
        reasons.append("Our run was stopped before the end of the notebook.")
    for number, ending in ran.endings.items():
        reasons.append(f"In [{number + 1}] was cut short by {ending}.")
    return reasons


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


def possible_losses(ran: Transcript, cells: list[Cell], files: Files) -> list[str]:
    """Troubles that may have cost a mark, though nothing shows that they did."""
    if all(mark.passed for mark in ran.marks.values()):
        return []
    reasons = []
    # Where an exercise is still blank, any error at all may be what kept its answer from us.
    some_blank = not all(mark.attempted for mark in ran.marks.values())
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
    if missing := [name for name, mark in ran.marks.items() if not mark.checked]:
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
