"""Run one student's cells. A script: it reads a job, and writes each event as a line."""

import ast
import contextlib
import json
import os
import sys
from dataclasses import dataclass
from threading import Timer
from typing import Any, BinaryIO

# jsonschema would spend a second or two on loading this, to check formats that no notebook has.
sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]

from jupyter_client.manager import KernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

_MARK = "application/x-heatlab-mark+json"  # As in in_kernel.py, which is slow to import.
_MOST_OUTPUTS, _MOST_CHARACTERS = 40, 4000  # Of each kind in a cell, and of each text.
_SECONDS_TO_OBEY = 3  # After an interrupt, before the kernel is killed.
_SPARE_SECONDS = 60  # For our own cells, since a busy machine is no fault of the student's.
_LARGEST_FILE = 200_000_000

# The kernel starts in an empty folder, so that no file of the student's can pass for a library.
_PREAMBLE = """
__marker__ = __import__("heatlab_classroom.in_kernel", fromlist=["*"]).CheckReporter(
    get_ipython(), {variables!r}
)
__import__("os").chdir({folder!r})
__import__("sys").path.insert(0, {folder!r})
"""


@dataclass
class Outcome:
    """What a cell did. `ended_by` is "time", "death", "memory", or "" if it ran to its end."""

    outputs: list[dict]
    reports: list[dict]
    ended_by: str

    def raised(self, name: str) -> bool:
        return any(output.get("ename") == name for output in self.outputs)


class _Client(NotebookClient):
    reports: list[dict]

    def output(self, outs: list, msg: dict, *rest: Any) -> Any:
        """Set the marker's reports aside, and keep only the start of a flood."""
        content = msg["content"]
        if _MARK in content.get("data", ()):
            self.reports.append(content["data"][_MARK])
            return None
        if "text" in content:
            content["text"] = content["text"][:_MOST_CHARACTERS]
        # Each kind has its own count, so that no flood of prints can push out a figure.
        alike = [out for out in outs if _kind(out) == _kind(content)]
        if len(alike) == _MOST_OUTPUTS and "text" in content:
            content["text"] = "[The rest of what this cell printed is left out.]\n"
        elif len(alike) == _MOST_OUTPUTS and _kind(content) == "picture":
            content["data"] = {"image/left-out": ""}  # Which the page says that it cannot show.
        return super().output(outs, msg, *rest) if len(alike) <= _MOST_OUTPUTS else None

    def from_widgets(self) -> list[dict]:
        """What was drawn inside a widget, as by @interact, since this was last asked."""
        found = []
        for widget in self.comm_objects.values():
            found += widget.outputs[:_MOST_OUTPUTS]
            widget.outputs = []
        return found


def _kind(output: dict) -> str:
    if "data" not in output:
        return "error" if "ename" in output else "text"
    return "picture" if any(kind.startswith("image/") for kind in output["data"]) else "display"


class _Kernel:
    """A kernel that is replaced when it is lost, and given the earlier cells again."""

    def __init__(self, preamble: str) -> None:
        self.earlier = [preamble]
        self._start()

    def _start(self) -> None:
        self.manager = KernelManager(client_class="jupyter_client.AsyncKernelClient")
        notebook = new_notebook(cells=[new_code_cell()])
        self.client = _Client(notebook, self.manager, allow_errors=True, timeout=None)
        self.client.start_new_kernel()
        self.client.start_new_kernel_client()
        self.process = self.manager.provisioner.process  # type: ignore[union-attr]
        preamble, *cells = self.earlier
        first = self._execute(preamble, _SPARE_SECONDS)
        errors = [f"{out['ename']}: {out['evalue']}" for out in first.outputs if "ename" in out]
        if errors or first.ended_by:
            sys.exit(f"The kernel could not load heatlab: {' '.join(errors) or first.ended_by}")
        for source in cells:
            self._execute(source, 2 * _SPARE_SECONDS)

    def _execute(self, source: str, seconds: float) -> Outcome:
        cell, self.client.reports = new_code_cell(source), []
        interrupt = Timer(seconds, self.manager.interrupt_kernel)
        kill = Timer(seconds + _SECONDS_TO_OBEY, self.process.kill)
        interrupt.start()
        kill.start()
        outcome = Outcome([], self.client.reports, "")
        try:
            self.client.execute_cell(cell, 0)
        except DeadKernelError:
            outcome.ended_by = "death"
        outcome.outputs = cell.outputs + self.client.from_widgets()
        if interrupt.finished.is_set():
            outcome.ended_by = "time"
        elif outcome.raised("MemoryError"):
            outcome.ended_by = "memory"
        interrupt.cancel()
        kill.cancel()
        return outcome

    def run(self, source: str, seconds: float, remember: bool = True) -> Outcome:
        outcome = self._execute(source, seconds)
        if remember:
            self.earlier.append(_definitions(source) if outcome.ended_by else source)
        if outcome.ended_by in ("death", "memory") or self.process.poll() is not None:
            self.process.kill()
            self._start()
        return outcome


def _definitions(source: str) -> str:
    """The part of a fatal cell that later cells may need, and that is safe to run again."""
    with contextlib.suppress(SyntaxError):
        kinds = ast.FunctionDef, ast.Import, ast.ImportFrom
        return "\n".join(ast.unparse(s) for s in ast.parse(source).body if isinstance(s, kinds))
    return ""


class _Run:
    """The student's cells in order, and then a second chance for what came too early."""

    def __init__(self, job: dict, report: BinaryIO) -> None:
        self.report, self.seconds = report, job["seconds"]
        self.open = list(job["variables"])  # The exercises that have not passed, and still may.
        self.kernel = _Kernel(_PREAMBLE.format(**job))
        self._tell(ready=True)

    def _tell(self, **event: Any) -> None:
        self.report.write(json.dumps(event).encode() + b"\n")
        self.report.flush()

    def _note(self, outcome: Outcome) -> None:
        under_way = None
        for report in outcome.reports:
            under_way = report.get("begins")
            if not under_way:
                self._tell(check=report)
                passed, *_ = report["mark"]
                self.open = [name for name in self.open if not passed or name != report["name"]]
        if under_way in self.open and outcome.ended_by == "death":
            self.open.remove(under_way)  # To try it again would only kill the next kernel.
            self._tell(fatal=under_way)

    def _ask(self, request: str) -> None:
        self._note(
            self.kernel.run(f"__marker__.{request}", self.seconds + _SPARE_SECONDS, False)
        )

    def cell(self, number: int, source: str) -> Outcome:
        outcome = self.kernel.run(source, self.seconds)
        self._note(outcome)
        self._tell(cell=number, outputs=outcome.outputs, ended_by=outcome.ended_by)
        if self.open:
            self._ask(f"look_for({self.open!r})")
        return outcome

    def everything(self, sources: list[str]) -> None:
        outcomes = [self.cell(number, source) for number, source in enumerate(sources)]
        for name in list(self.open):
            self._ask(f"try_again({name!r})")
        for number, outcome in enumerate(outcomes):
            if self.open and outcome.raised("NameError") and not outcome.ended_by:
                self.cell(number, sources[number])
        self._tell(finished=True)


def main() -> None:
    job = json.load(sys.stdin.buffer)
    report = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # The kernel is not to write into the report.
    with contextlib.suppress(ImportError, ValueError):  # Windows and macOS have no such limits.
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (_LARGEST_FILE, _LARGEST_FILE))
        resource.setrlimit(resource.RLIMIT_AS, (job["bytes"], job["bytes"]))
    run = _Run(job, report)
    run.everything(job["sources"])
    run.kernel.process.kill()
    os._exit(0)  # A polite shutdown would wait for the kernel that we have just killed.


if __name__ == "__main__":
    main()
