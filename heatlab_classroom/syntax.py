"""What a student's code says, read from its syntax tree. Comments do not count."""

import ast
import contextlib
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

_PUBLIC_IN_EXERCISES = {"check", "Feedback"}
_OUR_SECRETS = {"_EXERCISES", "__marker__"}
_LEAST_TELLING_SIZE = 70  # In nodes of the tree. Two people may well write the same short one.
_LEAST_STATEMENTS = 4  # A formula may be long, and yet have only one natural form.


class Check(NamedTuple):
    """A call such as hl.check("order", my_order). `variable` is "" if the answer is no name."""

    name: str
    variable: str


def nodes_in(sources: Iterable[str]) -> Iterator[ast.AST]:
    """Every node of each cell that Python can read, once its magics are turned into calls."""
    for source in sources:
        tree = ast.Module([], [])
        with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
            tree = ast.parse(TransformerManager().transform_cell(source))
        yield from ast.walk(tree)


def checks_in(sources: Iterable[str]) -> list[Check]:
    found = []
    for node in nodes_in(sources):
        if isinstance(node, ast.Call) and _last_name(node.func) == "check":
            given = dict(zip(["name", "answer"], node.args))
            given |= {keyword.arg: keyword.value for keyword in node.keywords if keyword.arg}
            name, answer = given.get("name"), given.get("answer")
            if isinstance(name, ast.Constant) and isinstance(name.value, str):
                found.append(
                    Check(name.value, answer.id if isinstance(answer, ast.Name) else "")
                )
    return found


def reaches_for_the_answers(sources: Iterable[str]) -> bool:
    """Whether it imports or touches the checker's insides. `check` itself is public."""
    nodes = list(nodes_in(sources))
    aliases = {"heatlab"} | {
        alias.asname or alias.name
        for node in nodes
        if isinstance(node, ast.Import)
        for alias in node.names
        if alias.name == "heatlab"
    }
    return any(_is_a_reach(node, aliases) for node in nodes)


def _is_a_reach(node: ast.AST, aliases: set[str]) -> bool:
    if isinstance(node, ast.Import):
        return any(_is_private(alias.name) for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        return any(_is_private(f"{node.module}.{alias.name}") for alias in node.names)
    if isinstance(node, ast.Call) and _last_name(node.func) in ("import_module", "__import__"):
        return any(_is_private(str(getattr(given, "value", ""))) for given in node.args)
    if isinstance(node, ast.Attribute) and node.attr.startswith("_"):
        package, _, rest = ast.unparse(node).partition(".")
        if package == "exercises" or (package in aliases and _is_private(f"heatlab.{rest}")):
            return True
    return _last_name(node) in _OUR_SECRETS


def _is_private(dotted: str) -> bool:
    if dotted.partition(".")[0] == "heatlab_check":
        return True
    inside = dotted.removeprefix("heatlab.exercises.")
    return inside != dotted and inside not in _PUBLIC_IN_EXERCISES


def _last_name(node: ast.AST) -> str:
    """`check`, for both check and hl.check."""
    return node.id if isinstance(node, ast.Name) else getattr(node, "attr", "")


def functions_in(sources: Iterable[str]) -> dict[str, str]:
    """The body of each function that is long enough to tell its author by, and its name."""
    found = {}
    for node in nodes_in(sources):
        if isinstance(node, ast.FunctionDef):
            body = node.body[1:] if ast.get_docstring(node) else node.body
            parts = [part for line in body for part in ast.walk(line)]
            statements = [part for part in parts if isinstance(part, ast.stmt)]
            if len(parts) >= _LEAST_TELLING_SIZE and len(statements) >= _LEAST_STATEMENTS:
                found["\n".join(map(ast.dump, body))] = node.name
    return found
