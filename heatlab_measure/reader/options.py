"""What the user has said about a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    """The arguments of `read_recording`. None leaves the reader to work it out."""

    time: str | int | None  # The time column's name or number.
    step: float | None  # The seconds between rows.
    time_unit: str | None
    decimal: str | None  # "." or ",".
    day_first: bool | None  # Whether 01/02/2026 is the first of February.
