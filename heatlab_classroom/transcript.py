"""What happened when one notebook was run, put together from the runner's events."""

from collections import defaultdict
from dataclasses import dataclass, field

from .results import Mark

_ENDINGS = {
    "time": "the time limit, which --timeout sets",
    "death": "a dead kernel",
    "memory": "MemoryError",
}


@dataclass
class Transcript:
    """Code cells are numbered from 0 here, and from 1 wherever a teacher reads of them."""

    marks: dict[str, Mark]
    outputs: dict[int, list[dict]] = field(default_factory=dict)
    endings: dict[int, str] = field(default_factory=dict)  # Of the cells that were cut short.
    guesses: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    finished: bool = False

    @classmethod
    def of(cls, events: list[dict], exercises: list[str]) -> "Transcript":
        transcript = cls(dict.fromkeys(exercises, Mark()))
        for event in events:
            if "check" in event:
                transcript._note_check(**event["check"])
            elif "fatal" in event:
                died = Mark(False, "The kernel died while this was checked.", (), True, True)
                transcript.marks[event["fatal"]] = died
            elif "cell" in event:
                transcript.outputs[event["cell"]] = event["outputs"]
                if event["ended_by"]:
                    transcript.endings[event["cell"]] = _ENDINGS[event["ended_by"]]
            elif "finished" in event:
                transcript.finished = True
        return transcript

    def _note_check(self, name: str, mark: list, guess: str) -> None:
        """Of several tries, a pass counts; else the last that was an attempt at all."""
        passed, message, findings, attempted = mark
        new = Mark(bool(passed), str(message), tuple(map(str, findings)), bool(attempted), True)
        old = self.marks[name]
        if not old.passed and (new.attempted or not old.attempted):
            self.marks[name] = new
            if guess:
                self.guesses[name].add(guess)

    def interruptions(self) -> list[str]:
        """A sentence for each cell that was cut short, or else for the run if that was."""
        cut = [f"In [{n + 1}] was cut short by {ending}." for n, ending in self.endings.items()]
        if not self.finished:
            cut.append(
                "The run was stopped before its end. A longer --timeout allows it more time."
            )
        return cut

    def errors(self) -> dict[int, list[str]]:
        """For each cell that went wrong but ran to its end, the names of its errors."""
        found = {}
        for number, outputs in sorted(self.outputs.items()):
            names = [str(output["ename"])[:40] for output in outputs if "ename" in output]
            if names and number not in self.endings:
                found[number] = list(dict.fromkeys(names))
        return found
