"""An answer box for each exercise of a lesson that takes one number."""

import json
from html import escape

from heatlab_check.check import _EXERCISES
from heatlab_check.engine.checker import Number
from heatlab_classroom import syntax


def answer_box(source: str, words: dict[str, str]) -> str:
    """For the code of an answer cell; or "" if it does not ask for a number.

    The replies are the exercise's own, so `static/answers.js` only has to look one up.
    """
    exercises = [(check.name, _EXERCISES[check.name]) for check in syntax.checks_in([source])]
    return "".join(
        _form(name, each, words) for name, each in exercises if isinstance(each, Number)
    )


def _form(name: str, exercise: Number, words: dict[str, str]) -> str:
    replies = [[float(r.low), float(r.high), r.passed, r.words] for r in exercise.replies()]
    return (
        f'<form class="answer screen-only" data-exercise="{name}" '
        f'data-replies="{escape(json.dumps(replies))}" '
        f'data-unread="{escape(words["no number"])}">'
        f'<label>{words["your answer"]} <input autocomplete="off" size="10"></label> '
        f'<button>{words["check"]}</button><p aria-live="polite"></p></form>'
    )
