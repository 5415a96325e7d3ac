"""A notebook as the marker reads it: leniently, since it may have come through any editor."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from heatlab._support.files import decode


@dataclass(frozen=True)
class Cell:
    kind: str  # "code", "markdown" or "raw".
    source: str
    id: str = ""
    tags: tuple[str, ...] = ()
    attachments: dict[str, Any] = field(default_factory=dict)
    saved_passes: int = 0  # How often its stored output says "Correct."

    @property
    def digest(self) -> str:
        return digest_of(self.source)

    @property
    def first_line(self) -> str:
        return self.source.strip().partition("\n")[0].strip()


def digest_of(text: str) -> str:
    """A short fingerprint, which blank space around the text does not change."""
    return hashlib.sha256(text.strip().encode(errors="replace")).hexdigest()[:8]


def read_cells(data: bytes) -> list[Cell] | None:
    """A notebook's cells, or None if it cannot be read."""
    try:
        text, _ = decode(data)
        return [_cell(cell) for cell in json.loads(text)["cells"]]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None


def title_of(cells: list[Cell]) -> str:
    for cell in cells:
        if cell.kind == "markdown" and cell.source.startswith("# "):
            return cell.first_line.removeprefix("# ")
    return "no title"


def holds_solutions(cells: list[Cell]) -> bool:
    """By the tag; or by the fold's title, which outlasts an editor that drops tags."""
    return any(
        "solution" in cell.tags or "<b>Solution</b></summary>" in cell.source for cell in cells
    )


def code_of(cells: list[Cell]) -> list[str]:
    return [cell.source for cell in cells if cell.kind == "code"]


def _cell(raw: dict) -> Cell:
    metadata = _or_empty(raw.get("metadata"), dict)
    source = "".join(raw["source"]).encode(errors="replace").decode().replace("\r\n", "\n")
    return Cell(
        kind=str(raw["cell_type"]),
        source=source,
        id=str(raw.get("id") or metadata.get("id") or ""),  # Colab keeps it in the metadata.
        tags=tuple(map(str, _or_empty(metadata.get("tags"), list))),
        attachments=_or_empty(raw.get("attachments"), dict),
        saved_passes=sum(map(_passes_shown, _or_empty(raw.get("outputs"), list))),
    )


def _or_empty(value: Any, kind: type) -> Any:
    return value if isinstance(value, kind) else kind()


def _passes_shown(output: Any) -> int:
    """All that a stored output keeps of a `Feedback` is its words, so we must read them."""
    output = _or_empty(output, dict)
    text = output.get("text") or _or_empty(output.get("data"), dict).get("text/plain") or ""
    lines = "".join(map(str, text if isinstance(text, list) else [text])).splitlines()
    return len([line for line in lines if line.startswith("Correct.")])
