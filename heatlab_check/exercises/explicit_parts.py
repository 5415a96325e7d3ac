"""Models of the explicit step in Lab B, part by part, and the slips that each part invites.

A model gives new − old. `case` has the fields `dt`, `dx` and `diffusivity`; `old` and `new`
hold a row for each step. Only a slip reads `new`.
"""

from typing import Any

import numpy as np

from heatlab._support.findings import Kind

from ..engine.slips import Factor, Settings, Slip

R_SLIPS: list[Slip | Factor] = [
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
    Factor("The second difference", "r", Kind.STEP),
]
INNER_SLIPS: list[Slip | Factor] = [
    *R_SLIPS,
    Slip(
        "The array is updated in place, so each node sees a left neighbour that has already "
        "changed. Write into one array, and read from another.",
        {"in place from": 0},
        Kind.IN_PLACE,
    ),
    Slip(
        "From the second step on, the old state and the new are one array, so each node sees a "
        "neighbour that has already changed. `u = new` makes a second name, and no copy.",
        {"in place from": 1},
        Kind.IN_PLACE,
    ),
    Slip(
        "The first inner node is skipped. Where does your range start?", {"skips": 0}, Kind.STEP
    ),
    Slip(
        "The last inner node is skipped. Where does your range stop?", {"skips": -1}, Kind.STEP
    ),
    Slip("In the second difference, the middle value lacks its 2.", {"middle": -1}, Kind.STEP),
    Slip(
        "In the second difference, the middle value has the wrong sign.",
        {"middle": 2},
        Kind.STEP,
    ),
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


def inner_change(
    settings: Settings, case: Any, old: np.ndarray, new: Any, heating: np.ndarray | float = 0.0
) -> np.ndarray:
    """r·δ²u at the inner nodes, and the heating."""
    left = old[:, :-2].copy()
    if (first := settings.get("in place from")) is not None:
        left[first:, 1:] = new[first:, 1:-2]
    difference = left + settings.get("middle", -2) * old[:, 1:-1] + old[:, 2:]
    change = own_r(settings, case) * difference + heating
    if "skips" in settings:
        change[:, settings["skips"]] = 0
    return change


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
