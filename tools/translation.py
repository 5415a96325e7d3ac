"""Say what the French text lacks: python -m tools.translation [03 lab_a ...]

For each entry that is missing or stale, it prints the heading to use, and the English.
"""

import ast
import copy
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from heatlab_classroom.copying import COURSE, french_file
from heatlab_classroom.translation import (
    PYTHON_BLOCK,
    Entry,
    Key,
    english_entries,
    put_in,
    read_entries,
)

_FENCED = re.compile(r"^```.*?^```", re.S | re.M)
_WORDS_IN_A_FORMULA = re.compile(r"\\text\{[^{}]*\}")  # These alone may be translated.
# What must be the same in both languages, though it may come in another order.
_SHARED = {
    "formulas": re.compile(r"\$\$.*?\$\$|\$[^$]*\$", re.S),
    "pieces of code": re.compile(r"`[^`\n]+`"),
    "links": re.compile(r"(?<=\]\()[^)]+"),
    "folds and headings": re.compile(r"</?details>|</?summary>|^#+ ", re.M),
}


def faults(path: Path) -> Iterator[str]:
    """A paragraph for each cell of a notebook whose French is missing, stale or unfaithful."""
    entries = read_entries(french_file(path))
    for number, cell in enumerate(json.loads(path.read_bytes())["cells"]):
        for key, english in english_entries(cell).items():
            french = entries.pop(key, None)
            place = f"{path.name}, cell {number} ({key.part} {key.cell})"
            if french is None or french.digest != english.digest:
                heading = f"<!-- {key.part} {key.cell} {english.digest} -->"
                state = "stale" if french else "missing"
                yield f"{place} is {state}. Translate:\n{heading}\n{english.words}\n"
            else:
                yield from (f"{place}: {fault}" for fault in _differences(cell, key, french))
    for key in entries:
        yield f"{path.name} has no {key.part} {key.cell} any more: remove that entry."


def _differences(cell: dict[str, Any], key: Key, french: Entry) -> Iterator[str]:
    merged = copy.deepcopy(cell)
    try:
        put_in(merged, key.part, french.words)
    except ValueError as error:
        yield f"its `python` blocks or its comments do not match the English: {error}"
        return
    before, after = "".join(cell["source"]), "".join(merged["source"])
    if _programs(before, key.part) != _programs(after, key.part):
        yield "its code differs from the English."
    if key.part == "text":
        for what, pattern in _SHARED.items():
            english, ours = _found(pattern, before), _found(pattern, after)
            if english != ours:
                yield f"its {what} lack {list(english - ours)} and add {list(ours - english)}."


def _programs(source: str, part: str) -> list[str]:
    """Python by its syntax tree, and any other fenced block as it stands."""
    if part != "text":
        return [ast.dump(ast.parse(source))]
    others = [block for block in _FENCED.findall(source) if not block.startswith("```python")]
    return [*(ast.dump(ast.parse(code)) for code in PYTHON_BLOCK.findall(source)), *others]


def _found(pattern: re.Pattern, source: str) -> Counter[str]:
    prose = _WORDS_IN_A_FORMULA.sub(r"\\text{}", _FENCED.sub("", source))
    return Counter("".join(piece.split()) for piece in pattern.findall(prose))


if __name__ == "__main__":
    chosen = [
        p
        for p in sorted(COURSE.glob("*.ipynb"))
        if p.name.startswith(tuple(sys.argv[1:]) or "")
    ]
    found = [fault for path in chosen for fault in faults(path)]
    print("\n".join(found) or "The French is up to date.")
    sys.exit(1 if found else 0)
