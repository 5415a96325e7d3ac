"""A lab's tasks: where each begins, whether it is optional, and which cells belong to it."""

import re
from dataclasses import dataclass, field

from .notebooks import Cell

# The line under a task's heading, such as *About 25 minutes · optional*.
_OPTIONAL = re.compile(r"\A.*\n+\*.*· (optional|facultati(f|ve))\*")
_NUMBER = re.compile(r"## \w+ (\d+)")  # Of "## Task 3 · …", in any language.


@dataclass
class Task:
    """A heading of the second level, and the cells as far as the next."""

    cells: list[Cell] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.cells[0].first_line.lstrip("# ")

    @property
    def is_optional(self) -> bool:
        return bool(_OPTIONAL.match(self.cells[0].source))


def tasks_in(cells: list[Cell]) -> list[Task]:
    tasks: list[Task] = []
    for cell in cells:
        if not tasks or (cell.kind == "markdown" and cell.source.startswith("## ")):
            tasks.append(Task())
        tasks[-1].cells.append(cell)
    return tasks


def task_numbers(cells: list[Cell], versions: list[list[Task]]) -> list[int]:
    """For each cell of a student's copy, its place among the tasks. `versions` holds those.

    A cell of ours is known by its id, its first line, or the number in its heading. Any other
    belongs to the task of the cell above it.
    """
    by_id: dict[str, int] = {}
    by_line: dict[str, int] = {}
    by_number: dict[str, int] = {}
    for tasks in reversed(versions):
        for k, task in reversed(list(enumerate(tasks))):
            by_id |= {cell.id: k for cell in task.cells if cell.id}
            landmarks = [
                task.cells[0],
                *(cell for cell in task.cells if "written" in cell.tags),
            ]
            by_line |= {cell.first_line: k for cell in landmarks}
            by_number[_number_of(task.cells[0])] = k
    by_number.pop("", None)
    numbers = [0]
    for cell in cells:
        signs = (
            by_line.get(cell.first_line),
            by_id.get(cell.id),
            by_number.get(_number_of(cell)),
        )
        numbers.append(next((k for k in signs if k is not None), numbers[-1]))
    return numbers[1:]


def _number_of(cell: Cell) -> str:
    found = _NUMBER.match(cell.source) if "exercise" in cell.tags else None
    return found[1] if found else ""
