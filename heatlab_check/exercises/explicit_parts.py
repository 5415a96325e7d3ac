"""Models of the explicit step in Lab B, part by part, and the slips that each part invites.

A model gives new − old. `case` has the fields `dt`, `dx` and `diffusivity`; `old` and `new`
hold a row for each step. Only a slip reads `new`.
"""

from collections.abc import Callable, Sequence
from enum import Enum
from functools import partial
from typing import Any

import numpy as np

from heatlab._support.findings import Kind

from ..engine.arithmetic import explicit_update, factor, number
from ..engine.histories import Part
from ..engine.slips import Factor, Settings, Slip
from ..engine.stencil_fit import fit_stencil
from ..engine.steps.inner import ONE_ARRAY

PartSwitch = Enum("PartSwitch", [
    "DX", "DIFFUSIVITY", "R_WITHOUT_DT", "POWER_OF_DX", "R", "ONE_ARRAY", "NEW_NEIGHBOUR",
    "DIFFERENCE", "FLUX_DX", "POWER_OF_CONDUCTIVITY", "FLUX", "ONE_SIDED", "END_WEIGHT",
    "OUTSIDE", "TIME",
])  # fmt: skip


INNER_SLIPS: list[Slip | Factor] = [
    Slip(
        "Your Δx is the length over J + 1, the number of nodes. It should be over J.",
        {PartSwitch.DX: lambda case: case.dx * case.intervals / (case.intervals + 1)},
        Kind.GRID,
    ),
    Slip(
        "Your Δx is the length over J − 1. It should be over J.",
        {PartSwitch.DX: lambda case: case.dx * case.intervals / (case.intervals - 1)},
        Kind.GRID,
    ),
    Slip(
        "Your Δx is 1/J, as if the length were 1.",
        {PartSwitch.DX: lambda case: 1 / case.intervals},
        Kind.GRID,
    ),
    Slip("In r, Δx is not squared.", {PartSwitch.POWER_OF_DX: 1}, Kind.STEP),
    Slip("r is not divided by Δx².", {PartSwitch.POWER_OF_DX: 0}, Kind.STEP),
    Slip("r lacks its factor Δt.", {PartSwitch.R_WITHOUT_DT: True}, Kind.STEP),
]
# The first step must change the inner nodes, or this cannot be told from a plain sweep.
ONE_ARRAY_SLIP = Slip(ONE_ARRAY, {PartSwitch.ONE_ARRAY: True}, Kind.IN_PLACE)

_ONE_SIDED = "The heated end is one-sided, and so only first order. Centre it, by a ghost."
HEATED_END_SLIPS: list[Slip | Factor] = [
    Slip(
        "The heated end's change lacks its factor 2: it is r·(…), where it should be 2r·(…).",
        {PartSwitch.END_WEIGHT: 1},
        Kind.ENDS,
    ),
    Slip(_ONE_SIDED, {PartSwitch.ONE_SIDED: True}, Kind.ENDS),
    Slip(_ONE_SIDED, {PartSwitch.ONE_SIDED: True, PartSwitch.NEW_NEIGHBOUR: True}, Kind.ENDS),
    Slip(
        "The heated end reads new[1], where the explicit scheme needs the old value.",
        {PartSwitch.NEW_NEIGHBOUR: True},
        Kind.IN_PLACE,
    ),
    Slip(
        "At the heated end, u[1] − u[0] has the wrong sign.",
        {PartSwitch.DIFFERENCE: -1},
        Kind.ENDS,
    ),
    Slip(
        "The flux term is not divided by λ.", {PartSwitch.POWER_OF_CONDUCTIVITY: 0}, Kind.ENDS
    ),
    Slip(
        "The flux term is multiplied by λ, and not divided.",
        {PartSwitch.POWER_OF_CONDUCTIVITY: 1},
        Kind.ENDS,
    ),
    Slip("The flux term lacks its factor Δx.", {PartSwitch.FLUX_DX: 0}, Kind.ENDS),
    Slip(
        "The flux term is divided by Δx, and not multiplied.",
        {PartSwitch.FLUX_DX: -1},
        Kind.ENDS,
    ),
    Slip(
        "The flux term stands outside the bracket that 2r multiplies.",
        {PartSwitch.OUTSIDE: True},
        Kind.ENDS,
    ),
    Slip(
        "The flux is taken at t = 0 always: it is never recomputed.",
        {PartSwitch.TIME: lambda t, case: 0 * t},
        Kind.ENDS,
    ),
    Factor("The flux term", PartSwitch.FLUX, Kind.ENDS),
]


def own_dx(settings: Settings, case: Any) -> float:
    return settings[PartSwitch.DX](case) if PartSwitch.DX in settings else case.dx


def own_r(settings: Settings, case: Any) -> float:
    diffusivity = settings.get(PartSwitch.DIFFUSIVITY, case.diffusivity)
    dt = 1 if settings.get(PartSwitch.R_WITHOUT_DT) else case.dt
    r = diffusivity * dt / own_dx(settings, case) ** settings.get(PartSwitch.POWER_OF_DX, 2)
    return settings.get(PartSwitch.R, 1) * r


def inner_change(settings: Settings, case: Any, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """r·δ²u at the inner nodes."""
    left = old[:, :-2].copy()
    if settings.get(PartSwitch.ONE_ARRAY):
        left[1:, 1:] = new[1:, 1:-2]
    return own_r(settings, case) * (left - 2 * old[:, 1:-1] + old[:, 2:])


def inner_nodes(
    heating: Callable[..., Any],
    slips: Sequence[Slip | Factor],
    written_heating: Callable[..., str],
) -> Part:
    """`heating(settings, case, old, new, t)` is what the source adds to each inner node."""

    def change(
        settings: Settings, case: Any, old: np.ndarray, new: np.ndarray, t: Any
    ) -> np.ndarray:
        return inner_change(settings, case, old, new) + heating(settings, case, old, new, t)

    def written(case: Any, old: np.ndarray, j: int, t: float) -> str:
        return explicit_update(old, j, own_r({}, case)) + written_heating(case, old, j, t)

    slips = [*INNER_SLIPS, *slips]
    return Part(
        slice(1, -1),
        change,
        slips,
        written,
        partial(fit_stencil, own_r, PartSwitch.R, heating, slips),
    )


def written_end(case: Any, end: float, neighbour: float, flux: str, conductivity: float) -> str:
    bracket = (
        f"{number(neighbour)} − {number(end)} + {flux}·{number(case.dx)}/{number(conductivity)}"
    )
    return f"{number(end)} + 2·{factor(own_r({}, case))}·({bracket})"


def heated_end_change(
    settings: Settings, old: np.ndarray, new: Any, q: Any, r: Any, dx: Any, conductivity: Any
) -> np.ndarray:
    """2r·(u₁ − u₀ + qΔx/λ), by the ghost node."""
    neighbour = (new if settings.get(PartSwitch.NEW_NEIGHBOUR) else old)[:, 1:2]
    difference = settings.get(PartSwitch.DIFFERENCE, 1) * (neighbour - old[:, :1])
    rise = (
        q
        * dx ** settings.get(PartSwitch.FLUX_DX, 1)
        * conductivity ** settings.get(PartSwitch.POWER_OF_CONDUCTIVITY, -1.0)
    )
    rise = settings.get(PartSwitch.FLUX, 1) * rise
    weight = (
        1 if settings.get(PartSwitch.ONE_SIDED) else settings.get(PartSwitch.END_WEIGHT, 2) * r
    )
    return weight * difference + (rise if settings.get(PartSwitch.OUTSIDE) else weight * rise)
