"""Refuse what would take hours or gigabytes, or lose its answer to rounding."""

from dataclasses import dataclass

from ..grid import Grid
from .clock import Clock

_MOST_BYTES = 1e9
_MOST_SECONDS = 1800
_LIFT = "To run it anyway, pass allow_large=True."

# Orders of magnitude on an ordinary laptop. They need only tell minutes from hours.
_SECONDS_PER_STEP = 2e-6
_SECONDS_PER_NODE = {"explicit rod": 1e-9, "plate or implicit": 1e-8, "sparse LU": 1e-7}
_SOURCE_SECONDS_PER_CALL, _SOURCE_SECONDS_PER_NODE = 2e-5, 1e-8
_SOURCE_CALLS_PER_IMPLICIT_STEP = 5
_WORK_ARRAYS, _WORK_ARRAYS_OF_LU = 10, 200  # Each holds 8 bytes for every node.
_BYTES_PER_KEPT_TIME = 100

_LARGEST_FLOATING_R = 1e12  # Floats keep 16 digits, so 1 + 2r then has only 4 left for its 1.
_LEAST_ANCHORING_BIOT = 1e-6  # Weaker convection is as good as insulation.


@dataclass(frozen=True)
class Cost:
    """What decides the time and the memory that a run will take."""

    nodes: int
    on_plate: bool
    implicit: bool
    sparse_lu: bool
    source_function: bool
    has_closed_form: bool

    def refuse_gigabytes(self, kept: int) -> None:
        work_arrays = _WORK_ARRAYS_OF_LU if self.sparse_lu else _WORK_ARRAYS
        size = 8 * self.nodes * (kept + work_arrays) + _BYTES_PER_KEPT_TIME * kept
        if size > _MOST_BYTES:
            or_adi = ", or use ADI" if self.sparse_lu else ""
            raise ValueError(
                f"{kept:,} snapshots of {self.nodes:,} nodes need about {size / 1e9:.3g} GB. "
                f"Ask for fewer snapshots or intervals{or_adi}. {_LIFT}"
            )

    def seconds_per_step(self) -> float:
        if self.sparse_lu:
            kind = "sparse LU"
        elif self.on_plate or self.implicit:
            kind = "plate or implicit"
        else:
            kind = "explicit rod"
        seconds = _SECONDS_PER_STEP + _SECONDS_PER_NODE[kind] * self.nodes
        if not self.source_function:
            return seconds
        seconds += _SOURCE_SECONDS_PER_CALL + _SOURCE_SECONDS_PER_NODE * self.nodes
        return _SOURCE_CALLS_PER_IMPLICIT_STEP * seconds if self.implicit else seconds

    def refuse_hours(self, clock: Clock) -> None:
        seconds = clock.steps * self.seconds_per_step()
        if seconds > _MOST_SECONDS:
            or_sines = ", or try hl.closed_form" if self.has_closed_form else ""
            raise ValueError(
                f"dt = {clock.dt:.3g} makes {clock.steps:.3g} steps on {self.nodes:,} nodes: "
                f"about {seconds / 3600:.2g} hours. Take a larger dt with an implicit scheme, "
                f"fewer intervals or an earlier t_end{or_sines}. {_LIFT}"
            )


def refuse_if_singular(grid: Grid, clock: Clock) -> None:
    """Refuse an implicit step so long that rounding loses the body's mean temperature.

    Its matrix is I − θr·δ². δ² is blind to a constant added to u, unless an end is tied to a
    temperature: fixed, or convective (with `biot` = hΔx/λ). Without such an anchor, the mean
    rests on the I alone, which rounding drowns when r is huge.
    """
    for r, axis in zip(grid.ratios(min(clock.dt, clock.t_end)), grid.axes):
        anchored = any(
            end.fixed or end.biot > _LEAST_ANCHORING_BIOT for end in (axis.low, axis.high)
        )
        if r > _LARGEST_FLOATING_R and not anchored:
            raise ValueError(
                f"dt = {clock.dt:g} makes r = {r:.3g}: between flux ends, rounding would "
                "lose track of the heat. Take a smaller dt, so that r is below 1e12."
            )
