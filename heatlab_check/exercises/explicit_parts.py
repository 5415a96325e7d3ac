"""Models of the explicit step in Lab B, part by part, and the slips that each part invites.

A model gives new − old. `case` has the fields `dt`, `dx` and `diffusivity`; `old` and `new`
hold a row for each step. Only a slip reads `new`.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from heatlab._support.findings import Kind

from ..engine.arithmetic import explicit_update, factor, number
from ..engine.histories import Part
from ..engine.slips import Factor, Settings, Slip
from ..engine.stencil_fit import fit_stencil
from ..engine.steps.inner import ONE_ARRAY

INNER_SLIPS: list[Slip | Factor] = [
    Slip(
        "Your Δx is the length over J + 1, the number of nodes. It should be over J.",
        {"dx": lambda case: case.dx * case.intervals / (case.intervals + 1)},
        Kind.GRID,
    ),
    Slip(
        "Your Δx is the length over J − 1. It should be over J.",
        {"dx": lambda case: case.dx * case.intervals / (case.intervals - 1)},
        Kind.GRID,
    ),
    Slip(
        "Your Δx is 1/J, as if the length were 1.",
        {"dx": lambda case: 1 / case.intervals},
        Kind.GRID,
    ),
    Slip("In r, Δx is not squared.", {"power of dx": 1}, Kind.STEP),
    Slip("r is not divided by Δx².", {"power of dx": 0}, Kind.STEP),
    Slip("r lacks its factor Δt.", {"r without dt": True}, Kind.STEP),
    Slip(ONE_ARRAY, {"one array": True}, Kind.IN_PLACE),
]

_ONE_SIDED = "The heated end is one-sided, and so only first order. Centre it, by a ghost."
HEATED_END_SLIPS: list[Slip | Factor] = [
    Slip(
        "The heated end's change lacks its factor 2: it is r·(…), where it should be 2r·(…).",
        {"end weight": 1},
        Kind.ENDS,
    ),
    Slip(_ONE_SIDED, {"one-sided": True}, Kind.ENDS),
    Slip(_ONE_SIDED, {"one-sided": True, "new neighbour": True}, Kind.ENDS),
    Slip(
        "The heated end reads new[1], where the explicit scheme needs the old value.",
        {"new neighbour": True},
        Kind.IN_PLACE,
    ),
    Slip("At the heated end, u[1] − u[0] has the wrong sign.", {"difference": -1}, Kind.ENDS),
    Slip("The flux term is not divided by λ.", {"power of λ": 0}, Kind.ENDS),
    Slip("The flux term is multiplied by λ, and not divided.", {"power of λ": 1}, Kind.ENDS),
    Slip("The flux term lacks its factor Δx.", {"flux dx": 0}, Kind.ENDS),
    Slip("The flux term is divided by Δx, and not multiplied.", {"flux dx": -1}, Kind.ENDS),
    Slip(
        "The flux term stands outside the bracket that 2r multiplies.",
        {"outside": True},
        Kind.ENDS,
    ),
    Slip(
        "The flux is taken at t = 0 always: it is never recomputed.",
        {"time": lambda t, case: 0 * t},
        Kind.ENDS,
    ),
    Factor("The flux term", "flux", Kind.ENDS),
]


def own_dx(settings: Settings, case: Any) -> float:
    return settings["dx"](case) if "dx" in settings else case.dx


def own_r(settings: Settings, case: Any) -> float:
    diffusivity = settings.get("diffusivity", case.diffusivity)
    dt = 1 if settings.get("r without dt") else case.dt
    r = diffusivity * dt / own_dx(settings, case) ** settings.get("power of dx", 2)
    return settings.get("r", 1) * r


def inner_change(settings: Settings, case: Any, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """r·δ²u at the inner nodes."""
    left = old[:, :-2].copy()
    if settings.get("one array"):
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
        slice(1, -1), change, slips, written, partial(fit_stencil, own_r, heating, slips)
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
    neighbour = (new if settings.get("new neighbour") else old)[:, 1:2]
    difference = settings.get("difference", 1) * (neighbour - old[:, :1])
    rise = (
        q * dx ** settings.get("flux dx", 1) * conductivity ** settings.get("power of λ", -1.0)
    )
    rise = settings.get("flux", 1) * rise
    weight = 1 if settings.get("one-sided") else settings.get("end weight", 2) * r
    return weight * difference + (rise if settings.get("outside") else weight * rise)
