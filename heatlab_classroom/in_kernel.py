"""The marker's half inside a student's kernel. It reports each check, and outlasts errors."""

import ast
import sys
import time
from typing import Any

from IPython.core.pylabtools import print_figure
from IPython.display import Image, display

import heatlab
import heatlab.exercises

MARK = "application/x-heatlab-mark+json"  # The type of output that carries a check's result.
_MOST_REPORTS = 200  # Of failures in one exercise: a loop of guesses may make millions.
_TOO_SLOW_TO_RETRY = 5.0  # Seconds. Such an answer has run into the checker's own time limit.


class CheckReporter:
    """`variables` maps each exercise to the names under which its answer may be found."""

    def __init__(self, shell: Any, variables: dict[str, list[str]]) -> None:
        self.shell, self.variables = shell, variables
        self.real_check = heatlab.check
        self.tried: dict[str, list[Any]] = {name: [] for name in variables}
        self.slow: list[Any] = []
        heatlab.check = heatlab.exercises.check = self.check
        shell.ask_exit = sys.exit  # Or exit() would end the kernel.
        shell.ast_transformers.append(_GoOnAfterErrors())
        shell.events.register("post_run_cell", _show_open_figures)

    def check(self, name: str, answer: Any, *after_commas: Any) -> Any:
        """What the student's `hl.check` now is."""
        answer = (answer, *after_commas) if after_commas else answer
        if isinstance(name, str) and name in self.variables:
            return self._judge(name, answer, asked=True)
        return self.real_check(name, answer)

    def look_for(self, names: list[str]) -> None:
        """Check any answer to these exercises that is new, though nobody asked."""
        for name in names:
            for answer in self._in_variables(name):
                if not _is_among(answer, self.tried[name]):
                    self._judge(name, answer, asked=False)

    def try_again(self, name: str) -> None:
        """At the end, a function may have the helpers that it lacked when it was checked."""
        for answer in {
            id(a): a for a in [*self.tried[name][-1:], *self._in_variables(name)]
        }.values():
            if not _is_among(answer, self.slow):
                self._judge(name, answer, asked=False)

    def _in_variables(self, name: str) -> list[Any]:
        known = self.shell.user_ns
        return [known[variable] for variable in self.variables[name] if variable in known]

    def _judge(self, name: str, answer: Any, asked: bool) -> Any:
        reported = len(self.tried[name]) < _MOST_REPORTS
        if reported:
            self.tried[name].append(answer)
            display({MARK: {"begins": name}}, raw=True)  # In case the kernel does not survive.
        started = time.perf_counter()
        found = self.real_check(name, answer)
        if time.perf_counter() - started > _TOO_SLOW_TO_RETRY:
            self.slow.append(answer)
        if reported or found.passed:
            mark = [found.passed, found.message, found.findings, found.attempted]
            guess = (
                repr(answer)[:40] if asked and found.attempted and not callable(answer) else ""
            )
            display({MARK: {"name": name, "mark": mark, "guess": guess}}, raw=True)
        return found


def _show_open_figures(_: Any) -> None:
    """The inline backend shows its figures and closes them. We do that for any other."""
    pyplot: Any = sys.modules.get("matplotlib.pyplot")
    for number in pyplot.get_fignums() if pyplot else []:
        if picture := print_figure(pyplot.figure(number), "png"):
            display(Image(picture))
        pyplot.close(number)


def _is_among(answer: Any, others: list[Any]) -> bool:
    return any(answer is other for other in others)


class _GoOnAfterErrors(ast.NodeTransformer):
    """Make each statement of a cell show its error, and leave the next to run all the same."""

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        statements = [single for each in cell.body for single in _one_import_each(each)]
        # The last is left as it is, so that the cell still displays its value.
        cell.body = [*map(_guarded, statements[:-1]), *statements[-1:]]
        return cell


def _one_import_each(statement: ast.stmt) -> list[ast.stmt]:
    if not isinstance(statement, ast.Import):
        return [statement]
    return [ast.copy_location(ast.Import([alias]), statement) for alias in statement.names]


def _guarded(statement: ast.stmt) -> ast.stmt:
    if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
        return statement
    template = "try: pass\nexcept (Exception, SystemExit): get_ipython().showtraceback()"
    (guard,) = ast.parse(template).body
    assert isinstance(guard, ast.Try)
    for node in ast.walk(guard):
        ast.copy_location(node, statement)
    guard.body = [statement]
    return guard
