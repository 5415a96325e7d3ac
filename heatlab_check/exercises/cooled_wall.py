"""Lab B's last program: a wall with a source, a heated end and a cooled end, all changing."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem

from ..engine.arithmetic import number
from ..engine.histories import History, Part
from ..engine.slips import Factor, Settings, Slip
from ..engine.supervision import Supervised
from .explicit_parts import (
    HEATED_END_SLIPS,
    ONE_ARRAY_SLIP,
    PartSwitch,
    heated_end_change,
    inner_nodes,
    own_dx,
    own_r,
    written_end,
)
from .shared import LARGE, LONG, SMALL

_Switch = Enum(
    "_Switch", "SPACING SOURCE_DT SOURCE_SCALE SOURCE END_SOURCE AMBIENT SOURCE_TIME"
)


def _our_source(x: Any, t: Any) -> Any:
    """lambda x, t: 20 + 9 * x**2 + 50 * t * (1 + x)"""
    return 20 + 9 * x**2 + 50 * t * (1 + x)


def _our_flux(t: Any) -> Any:
    """lambda t: 5 + 30 * t"""
    return 5 + 30 * t


def _our_ambient(t: Any) -> Any:
    """lambda t: 9 + 40 * t**2"""
    return 9 + 40 * t**2


class WallCase(NamedTuple):
    """The arguments of `cooled_wall`, in order."""

    u: np.ndarray
    dt: Any
    steps: int
    length: float
    diffusivity: float
    conductivity: float
    h: float
    source: Callable = _our_source
    flux: Callable = _our_flux
    ambient: Callable = _our_ambient

    @property
    def start(self) -> np.ndarray:
        return self.u

    @property
    def intervals(self) -> int:
        return len(self.u) - 1

    @property
    def dx(self) -> float:
        return self.length / self.intervals


# The model of one step, from the time t.


def _clock(settings: Settings, switch: Enum, t: Any, wall: WallCase) -> Any:
    return settings[switch](t, wall) if switch in settings else t


def _heating(settings: Settings, wall: WallCase, t: Any) -> np.ndarray:
    """Δt·(D/λ)·p, at every node."""
    spacing = (
        settings[_Switch.SPACING](settings, wall) if _Switch.SPACING in settings else wall.dx
    )
    p = wall.source(
        spacing * np.arange(len(wall.u)), _clock(settings, _Switch.SOURCE_TIME, t, wall)
    )
    dt = settings.get(_Switch.SOURCE_DT, lambda wall: wall.dt)(wall)
    scale = settings.get(_Switch.SOURCE_SCALE, lambda D, k: D / k)
    return settings.get(_Switch.SOURCE, 1) * dt * scale(wall.diffusivity, wall.conductivity) * p


def _heating_inside(
    settings: Settings, wall: WallCase, old: np.ndarray, new: Any, t: Any
) -> np.ndarray:
    return _heating(settings, wall, t)[..., 1:-1]


def _heated_end(
    settings: Settings, wall: WallCase, old: np.ndarray, new: Any, t: Any
) -> np.ndarray:
    q = wall.flux(_clock(settings, PartSwitch.TIME, t, wall))
    r, dx = own_r(settings, wall), own_dx(settings, wall)
    heating = settings.get(_Switch.END_SOURCE, 1) * _heating(settings, wall, t)[..., :1]
    return heated_end_change(settings, old, new, q, r, dx, wall.conductivity) + heating


def _cooled_end(
    settings: Settings, wall: WallCase, old: np.ndarray, new: Any, t: Any
) -> np.ndarray:
    """The heated end in a mirror, with the flux h·(ambient − u)."""
    ambient = settings.get(_Switch.AMBIENT, 1) * wall.ambient(
        _clock(settings, PartSwitch.TIME, t, wall)
    )
    q = wall.h * (ambient - old[:, -1:])
    r, dx = own_r(settings, wall), own_dx(settings, wall)
    heating = settings.get(_Switch.END_SOURCE, 1) * _heating(settings, wall, t)[..., -1:]
    old, new = old[:, ::-1], new[:, ::-1]
    return heated_end_change(settings, old, new, q, r, dx, wall.conductivity) + heating


def _written_heating(wall: WallCase, old: np.ndarray, j: int, t: float) -> str:
    sizes = wall.dt, wall.diffusivity, wall.conductivity, wall.source(j * wall.dx, t)
    return " + {}·({}/{})·{}".format(*map(number, sizes))


def _written_end(wall: WallCase, old: np.ndarray, j: int, t: float) -> str:
    if j == 0:
        neighbour, flux = old[1], number(wall.flux(t))
    else:
        neighbour, flux = (
            old[-2],
            f"{number(wall.h)}·({number(wall.ambient(t))} − {number(old[j])})",
        )
    return written_end(wall, old[j], neighbour, flux, wall.conductivity) + _written_heating(
        wall, old, j, t
    )


def _clock_slips(function: str, switch: Enum, kind: Kind) -> list[Slip]:
    clocks = {
        "is read at the end of each step. It should be at its start, t = n·Δt.": (
            lambda t, wall: t + wall.dt
        ),
        "is read one step too early.": lambda t, wall: t - wall.dt,
        "is read at t = 0 always. Does your time advance?": lambda t, wall: 0.0,
        "is given the step's number n, and not its time n·Δt.": lambda t, wall: t / wall.dt,
    }
    return [Slip(f"`{function}` {words}", {switch: c}, kind) for words, c in clocks.items()]


def _source_slip(words: str, switch: Enum, value: Callable) -> Slip:
    return Slip(words, {switch: value}, Kind.STEP)


def _end_source_slips(end: str) -> list[Slip | Factor]:
    words = f"The {end} end gets no source. It needs its Δt·(D/λ)·p, as every node does."
    return [
        Slip(words, {_Switch.END_SOURCE: 0}, Kind.ENDS),
        Factor(f"The source term at the {end} end", _Switch.END_SOURCE, Kind.ENDS),
    ]


def _cooling_slip(words: str, switch: Enum, value: float) -> Slip:
    return Slip(f"At the cooled end, {words}", {switch: value}, Kind.ENDS)


_SOURCE_SLIPS: list[Slip | Factor] = [
    _source_slip("The source term lacks its factor D/λ.", _Switch.SOURCE_SCALE, lambda D, k: 1),
    _source_slip("The source term has λ/D for D/λ.", _Switch.SOURCE_SCALE, lambda D, k: k / D),
    _source_slip(
        "The source term lacks its factor D.", _Switch.SOURCE_SCALE, lambda D, k: 1 / k
    ),
    _source_slip("The source term is not divided by λ.", _Switch.SOURCE_SCALE, lambda D, k: D),
    _source_slip("The source term lacks its factor Δt.", _Switch.SOURCE_DT, lambda wall: 1),
    _source_slip(
        "The source is read at places from 0 to 1, and not from 0 to `length`.",
        _Switch.SPACING,
        lambda settings, wall: 1 / wall.intervals,
    ),
    _source_slip(
        "The places x at which the source is read have that Δx too.", _Switch.SPACING, own_dx
    ),
    Slip(
        "The source is multiplied by r, where it should be by Δt·D/λ.",
        {
            _Switch.SOURCE_DT: lambda wall: wall.dt / wall.dx**2,
            _Switch.SOURCE_SCALE: lambda D, k: D,
        },
        Kind.STEP,
    ),
    *_clock_slips("source", _Switch.SOURCE_TIME, Kind.STEP),
    Factor("The source term", _Switch.SOURCE, Kind.STEP),
]
_COOLING_SLIPS: list[Slip | Factor] = [
    _cooling_slip(
        "the bracket is multiplied by r, where it should be by 2r.", PartSwitch.END_WEIGHT, 1
    ),
    _cooling_slip(
        "the convection has the wrong sign: heat enters at h·(ambient − u).",
        PartSwitch.FLUX,
        -1,
    ),
    _cooling_slip("the fluid is taken to be at 0: `ambient` is left out.", _Switch.AMBIENT, 0),
    _cooling_slip("the convection is not divided by λ.", PartSwitch.POWER_OF_CONDUCTIVITY, 0),
    _cooling_slip("the convection lacks its factor Δx.", PartSwitch.FLUX_DX, 0),
    _cooling_slip(
        "the difference u[-2] − u[-1] has the wrong sign.", PartSwitch.DIFFERENCE, -1
    ),
    Slip(
        "The cooled end reads new[-2], where the explicit scheme needs the old value.",
        {PartSwitch.NEW_NEIGHBOUR: True},
        Kind.IN_PLACE,
    ),
    *_clock_slips("ambient", PartSwitch.TIME, Kind.ENDS),
    Factor("The convection at the cooled end", PartSwitch.FLUX, Kind.ENDS),
]
_HEATING_SLIPS = [*_clock_slips("flux", PartSwitch.TIME, Kind.ENDS), *HEATED_END_SLIPS]
_PARTS = [
    inner_nodes(_heating_inside, [ONE_ARRAY_SLIP, *_SOURCE_SLIPS], _written_heating),
    Part(
        slice(0, 1), _heated_end, [*_HEATING_SLIPS, *_end_source_slips("heated")], _written_end
    ),
    Part(
        slice(-1, None),
        _cooled_end,
        [*_COOLING_SLIPS, *_end_source_slips("cooled")],
        _written_end,
    ),
]
_CASES = [
    # The first three share no size, or it could pass for a constant factor.
    WallCase(SMALL, dt=0.125, steps=3, length=2.4, diffusivity=0.9, conductivity=4.0, h=3.0),
    WallCase(LARGE, dt=0.0625, steps=5, length=4.9, diffusivity=1.3, conductivity=2.2, h=1.7),
    WallCase(
        LONG[:13], dt=0.03125, steps=4, length=3.0, diffusivity=0.55, conductivity=0.8, h=1.9
    ),
    # In these two, a sum of Δt or np.arange miscounts the steps.
    WallCase(LONG[:9], dt=0.1, steps=10, length=3.0, diffusivity=0.4, conductivity=1.9, h=0.8),
    WallCase(LONG[:17], dt=0.1, steps=12, length=5.0, diffusivity=0.3, conductivity=0.7, h=1.1),
]
_INTEGERS = Finding(
    Kind.RESULT,
    "It is right if `u` holds floats, but not if it holds integers. A copy of such an array "
    "holds only integers too. Look at where you make your new array.",
)


WALL = History(
    _PARTS,
    _CASES,
    _CASES[0],
    "Each row follows from the last, inside the wall and at both its ends.",
)


def examine_wall(answer: Supervised) -> str:
    """Praise a right program; raise a `Problem` for a wrong one."""
    WALL.examine(answer)
    on_integers = replace(WALL, cases=[_CASES[0]._replace(u=SMALL.astype(int))])
    if not answer.attempt(on_integers.examine, answer):
        raise Problem(findings=[_INTEGERS])
    return WALL.praise
