"""`hl.check`: find the exercise, have it judge the answer, and show the feedback."""

import difflib
import html
import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from importlib import import_module
from typing import Any

from heatlab._support.findings import NotAttempted, Problem

from . import exercises
from .engine.checker import Function, Number, Program

_GREEN, _RED, _GREY = "#009E73", "#D55E00", "#999999"


def _find_exercises() -> dict[str, Function | Number | Program]:
    """The `EXERCISES` of every file in exercises/ that is named lesson… or lab…, by name."""
    found: dict[str, Function | Number | Program] = {}
    for file in pkgutil.iter_modules(exercises.__path__):
        if file.name.startswith(("lesson", "lab")):
            more = import_module(f".{file.name}", exercises.__name__).EXERCISES
            if taken := found.keys() & more.keys():
                raise ValueError(f"{file.name}.py uses the name {taken.pop()!r} a second time.")
            for name, exercise in more.items():
                is_blind = file.name.startswith("lab") and isinstance(exercise, Number)
                found[name] = replace(exercise, tells_direction=False) if is_blind else exercise
    return found


_EXERCISES = _find_exercises()


@dataclass(frozen=True, repr=False)
class Feedback:
    """Whether an answer passed, and what to do next."""

    passed: bool
    message: str
    findings: tuple[str, ...] = ()  # A sentence for each mistake that was identified.
    attempted: bool = True  # False while the answer is still the `...` that it came with.

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        verdict, _, rest = html.escape(self.message).partition(". ")
        words, _, listing = rest.partition("\n")
        words = re.sub("`([^`]+)`", r"<code>\1</code>", words)
        colour = _GREEN if self.passed else _RED if self.attempted else _GREY
        # MathJax leaves <pre> alone, so a student's $ stays a $.
        block = '<pre style="white-space: pre-wrap; word-break: normal; margin: 0; {}">{}</pre>'
        return (
            f'<div role="status" style="border-left: 4px solid {colour}; padding: 2px 10px">'
            + block.format("font: inherit", f"<b>{verdict}.</b> {words}")
            + (block.format("white-space: pre; overflow-x: auto", listing) if listing else "")
            + "</div>"
        )


def _with_commas_kept(function: Callable[[str, Any], Feedback]) -> Callable[..., Feedback]:
    """In hl.check(name, 0,5), Python makes two answers of one. We put them together again."""

    @wraps(function)
    def checking(*given: Any, **named: Any) -> Feedback:
        return function(given[0], given[1:]) if len(given) > 2 else function(*given, **named)

    return checking


@_with_commas_kept
def check(name: str, answer: Any) -> Feedback:
    """Judge the answer to an exercise, a function or a number, by what it does."""
    if not isinstance(name, str):
        raise TypeError('The name comes first, in quotes: hl.check("name", answer).')
    if name not in _EXERCISES:
        (nearest,) = difflib.get_close_matches(name, _EXERCISES, n=1, cutoff=0)
        raise ValueError(f"There is no exercise named {name!r}. Did you mean {nearest!r}?")
    try:
        if answer is ...:
            raise NotAttempted
        return Feedback(True, f"Correct. {_EXERCISES[name].judge(answer)}")
    except NotAttempted as problem:
        return Feedback(False, f"Not attempted yet. {problem}", attempted=False)
    except Problem as problem:
        findings = tuple(finding.words for finding in problem.findings)
        return Feedback(False, f"Not yet. {problem}", findings)
