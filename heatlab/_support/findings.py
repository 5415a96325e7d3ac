"""What there is to tell a student about their code."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto


class Kind(Enum):
    """What a finding is about. Code decides on this, and never on the sentence."""

    RESULT = auto()  # What was returned: its type or its shape.
    STATE = auto()  # An array or a variable that outlives the call.
    TIME_LIMIT = auto()
    ROUNDING = auto()
    GRID = auto()
    LOOP = auto()
    STEP = auto()  # The equation of an inner node.
    IN_PLACE = auto()  # A new value is read where an old one should be.
    ENDS = auto()  # The equation of an end node, or of a node beside one.
    IGNORED = auto()  # An argument has no effect.
    MISSHAPEN = auto()  # A weight is wrong, and in no way that we can name.
    FORMULA = auto()


@dataclass(frozen=True)
class Finding:
    """One mistake that has been identified."""

    kind: Kind
    words: str


@dataclass(frozen=True)
class Diagnosis:
    """The findings, if any, and lines of evidence: an equation, or a table."""

    findings: list[Finding] = field(default_factory=list)
    evidence: str = ""


class Problem(Exception):
    """Why an answer fails: the findings, then other words, then lines of evidence."""

    def __init__(
        self, words: str = "", findings: Sequence[Finding] = (), evidence: str = ""
    ) -> None:
        self.words, self.findings, self.evidence = words, tuple(findings), evidence
        sentences = " ".join([*(finding.words for finding in findings), words]).strip()
        super().__init__(f"{sentences}\n{evidence}".rstrip())

    def has(self, kind: Kind) -> bool:
        return any(finding.kind is kind for finding in self.findings)

    def adding(
        self, words: str = "", findings: Sequence[Finding] = (), evidence: str = ""
    ) -> "Problem":
        """The same problem, with more to say."""
        return Problem(
            f"{self.words} {words}".strip(),
            [*self.findings, *findings],
            f"{self.evidence}\n{evidence}".strip("\n"),
        )


class NotAttempted(Exception):
    """The answer is still the `...` that the lesson came with."""

    def __init__(self) -> None:
        super().__init__("Replace the ... with your answer, then run the cell again.")
