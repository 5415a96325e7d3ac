"""Lab B's last program: a wall with a source, a heated end and a cooled end, all changing.

As in `engine/histories.py`, each part of the grid is explained from the student's own previous
row. Here, though, the start and the three functions are among the arguments.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from heatlab._support.findings import Finding, Kind, Problem
from heatlab._support.student_code import call

from ..engine.histories import CANNOT_NAME, Part, as_history, rounding_problem, storage_fault
from ..engine.rounding import exact_in_binary
from ..engine.slips import Explanation, Factor, Observation, Settings, Slip, agree, explain
from ..engine.supervision import Supervised
from ..engine.tables import TableRow, after, side_by_side
from .explicit_parts import (
    HEATED_END_SLIPS,
    INNER_SLIPS,
    heated_end_change,
    inner_change,
    own_dx,
    own_r,
)
from .shared import LARGE, LONG, SMALL

_TOLERANCE = 1e-4  # Of the greatest change from the initial state.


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
    dt: float
    steps: int
    length: float
    diffusivity: float
    conductivity: float
    h: float
    source: Callable = _our_source
    flux: Callable = _our_flux
    ambient: Callable = _our_ambient

    @property
    def intervals(self) -> int:
        return len(self.u) - 1

    @property
    def dx(self) -> float:
        return self.length / self.intervals


# The model of one step, from the time t. `old` and `new` each hold a single row.


def _clock(settings: Settings, switch: str, t: float, wall: WallCase) -> float:
    return settings[switch](t, wall) if switch in settings else t


def _heating(settings: Settings, wall: WallCase, t: float) -> np.ndarray:
    """Δt·(D/λ)·p, at every node."""
    spacing = settings["spacing"](settings, wall) if "spacing" in settings else wall.dx
    p = wall.source(spacing * np.arange(len(wall.u)), _clock(settings, "source time", t, wall))
    dt = settings.get("source dt", lambda wall: wall.dt)(wall)
    scale = settings.get("source scale", lambda D, k: D / k)
    return settings.get("source", 1) * dt * scale(wall.diffusivity, wall.conductivity) * p


def _inside(
    settings: Settings, wall: WallCase, old: np.ndarray, new: Any, t: float
) -> np.ndarray:
    return inner_change(settings, wall, old, new, _heating(settings, wall, t)[1:-1])


def _heated_end(
    settings: Settings, wall: WallCase, old: np.ndarray, new: Any, t: float
) -> np.ndarray:
    q = wall.flux(_clock(settings, "time", t, wall))
    r, dx = own_r(settings, wall), own_dx(settings, wall)
    heating = settings.get("end source", 1) * _heating(settings, wall, t)[0]
    return heated_end_change(settings, old, new, q, r, dx, wall.conductivity) + heating


def _cooled_end(
    settings: Settings, wall: WallCase, old: np.ndarray, new: Any, t: float
) -> np.ndarray:
    """The heated end in a mirror, with the flux h·(ambient − u)."""
    ambient = settings.get("ambient", 1) * wall.ambient(_clock(settings, "time", t, wall))
    q = wall.h * (ambient - old[:, -1:])
    r, dx = own_r(settings, wall), own_dx(settings, wall)
    heating = settings.get("end source", 1) * _heating(settings, wall, t)[-1]
    old, new = old[:, ::-1], new[:, ::-1]
    return heated_end_change(settings, old, new, q, r, dx, wall.conductivity) + heating


def _clock_slips(function: str, switch: str, kind: Kind) -> list[Slip]:
    clocks = {
        "is read at the end of each step. It should be at its start, t = n·Δt.": (
            lambda t, wall: t + wall.dt
        ),
        "is read one step too early.": lambda t, wall: t - wall.dt,
        "is read at t = 0 always. Does your time advance?": lambda t, wall: 0.0,
        "is given the step's number n, and not its time n·Δt.": lambda t, wall: t / wall.dt,
    }
    return [Slip(f"`{function}` {words}", {switch: c}, kind) for words, c in clocks.items()]


def _source_slip(words: str, switch: str, value: Callable) -> Slip:
    return Slip(words, {switch: value}, Kind.STEP)


def _end_source_slips(end: str) -> list[Slip | Factor]:
    words = f"The {end} end gets no source. It needs its Δt·(D/λ)·p, as every node does."
    return [
        Slip(words, {"end source": 0}, Kind.ENDS),
        Factor(f"The source term at the {end} end", "end source", Kind.ENDS),
    ]


def _cooling_slip(words: str, switch: str, value: float) -> Slip:
    return Slip(f"At the cooled end, {words}", {switch: value}, Kind.ENDS)


_SOURCE_SLIPS: list[Slip | Factor] = [
    _source_slip("The source term lacks its factor D/λ.", "source scale", lambda D, k: 1),
    _source_slip("The source term has λ/D for D/λ.", "source scale", lambda D, k: k / D),
    _source_slip("The source term lacks its factor D.", "source scale", lambda D, k: 1 / k),
    _source_slip("The source term is not divided by λ.", "source scale", lambda D, k: D),
    _source_slip("The source term lacks its factor Δt.", "source dt", lambda wall: 1),
    _source_slip(
        "The source is read at places from 0 to 1, and not from 0 to `length`.",
        "spacing",
        lambda settings, wall: 1 / wall.intervals,
    ),
    _source_slip(
        "The places x at which the source is read have that Δx too.", "spacing", own_dx
    ),
    Slip(
        "The source is multiplied by r, where it should be by Δt·D/λ.",
        {"source dt": lambda wall: wall.dt / wall.dx**2, "source scale": lambda D, k: D},
        Kind.STEP,
    ),
    *_clock_slips("source", "source time", Kind.STEP),
    Factor("The source term", "source", Kind.STEP),
]
_COOLING_SLIPS: list[Slip | Factor] = [
    _cooling_slip("the bracket is multiplied by r, where it should be by 2r.", "end weight", 1),
    _cooling_slip(
        "the convection has the wrong sign: heat enters at h·(ambient − u).", "flux", -1
    ),
    _cooling_slip("the fluid is taken to be at 0: `ambient` is left out.", "ambient", 0),
    _cooling_slip("the convection is not divided by λ.", "power of λ", 0),
    _cooling_slip("the convection lacks its factor Δx.", "flux dx", 0),
    _cooling_slip("the difference u[-2] − u[-1] has the wrong sign.", "difference", -1),
    Slip(
        "The cooled end reads new[-2], where the explicit scheme needs the old value.",
        {"new neighbour": True},
        Kind.IN_PLACE,
    ),
    *_clock_slips("ambient", "time", Kind.ENDS),
    Factor("The convection at the cooled end", "flux", Kind.ENDS),
]
_INSIDE = Part("An inner node", slice(1, -1), _inside, [*INNER_SLIPS, *_SOURCE_SLIPS])
_ENDS = [
    Part(
        "The heated end",
        slice(0, 1),
        _heated_end,
        [
            *_clock_slips("flux", "time", Kind.ENDS),
            *HEATED_END_SLIPS,
            *_end_source_slips("heated"),
        ],
    ),
    Part(
        "The cooled end",
        slice(-1, None),
        _cooled_end,
        [*_COOLING_SLIPS, *_end_source_slips("cooled")],
    ),
]
# A cause has to hold in all three. No size is shared, or it could pass for a constant factor.
_TELLING_CASES = [
    WallCase(SMALL, dt=0.125, steps=3, length=2.4, diffusivity=0.9, conductivity=4.0, h=3.0),
    WallCase(LARGE, dt=0.0625, steps=5, length=4.9, diffusivity=1.3, conductivity=2.2, h=1.7),
    WallCase(
        LONG[:7], dt=0.03125, steps=4, length=1.5, diffusivity=0.55, conductivity=0.8, h=1.9
    ),
]
_CASES = [
    *_TELLING_CASES,
    # In these two, a sum of Δt or np.arange miscounts the steps.
    WallCase(LONG[:9], dt=0.1, steps=10, length=3.0, diffusivity=0.4, conductivity=1.9, h=0.8),
    WallCase(LONG[:17], dt=0.1, steps=12, length=5.0, diffusivity=0.3, conductivity=0.7, h=1.1),
]
_INTEGERS = Finding(
    Kind.RESULT,
    "It is right if `u` holds floats, but not if it holds integers. A copy of such an array "
    "holds only integers too. Look at where you make your new array.",
)


def right_history(wall: WallCase) -> np.ndarray:
    u = np.zeros((wall.steps + 1, len(wall.u)))
    u[0] = wall.u
    for n in range(wall.steps):
        old = u[n : n + 1]
        for part in _INSIDE, *_ENDS:
            change = part.change({}, wall, old, old, n * wall.dt)  # Only a slip reads `new`.
            u[n + 1, part.columns] = (old[:, part.columns] + change)[0]
    return u


def examine_wall(answer: Supervised) -> str:
    """Praise a right program; raise a `Problem` for a wrong one."""
    for wall in _CASES:
        try:
            _examine_case(answer, wall)
        except Problem as problem:
            twin = wall._replace(dt=exact_in_binary(wall.dt))
            if twin.dt != wall.dt and _passes(answer, twin):
                problem = rounding_problem(problem, wall.steps)
            raise problem.adding(evidence=_called_with(wall)) from None
    whole = _CASES[0]._replace(u=SMALL.astype(int))
    try:
        _examine_case(answer, whole)
    except Problem as problem:
        if problem.has(Kind.TIME_LIMIT):
            raise
        raise Problem(findings=[_INTEGERS], evidence=_called_with(whole)) from None
    return "Each row follows from the last, inside the wall and at both its ends."


def _run(answer: Supervised, wall: WallCase) -> np.ndarray:
    given = wall._replace(u=wall.u.copy())
    u = as_history(call(answer, *given), wall.steps, wall.u.shape)
    if not np.array_equal(given.u, wall.u):
        words = "The caller's initial array is changed. Work on a copy of `u`."
        raise Problem(findings=[Finding(Kind.STATE, words)])
    return u


def _is_right(wall: WallCase, u: np.ndarray) -> bool:
    return agree(right_history(wall) - wall.u, u - wall.u, _TOLERANCE)


def _passes(answer: Supervised, wall: WallCase) -> bool:
    u = answer.attempt(_run, answer, wall)
    return u is not None and _is_right(wall, u)


def _examine_case(answer: Supervised, wall: WallCase) -> None:
    u = _run(answer, wall)
    if _is_right(wall, u):
        return
    runs = ((other, _run(answer, other)) for other in [wall, *_TELLING_CASES])
    problem = answer.attempt(lambda: _why_wrong(list(runs))) or Problem(CANNOT_NAME)
    raise problem.adding(evidence=_table(wall, u))


def _why_wrong(runs: list[tuple[WallCase, np.ndarray]]) -> Problem:
    """What holds in all of these runs."""
    if fault := storage_fault([u for _, u in runs]):
        return Problem(findings=[fault])
    if not any(agree(wall.u, u[0]) for wall, u in runs):
        return Problem(findings=[Finding(Kind.LOOP, "Row 0 is not the initial state, `u`.")])
    inside = _explain(_INSIDE, runs, shared={})
    explanations = [inside]
    explanations += [_explain(end, runs, inside.settings if inside else {}) for end in _ENDS]
    findings = [finding for found in explanations if found for finding in found.findings]
    if not findings:
        return Problem(CANNOT_NAME)
    more = "" if all(explanations) else "Something else is wrong too, which we cannot name."
    return Problem(more, findings)


def _explain(
    part: Part, runs: list[tuple[WallCase, np.ndarray]], shared: Settings
) -> Explanation | None:
    """The fewest slips that give every step of this part, with the `shared` ones or without."""
    seen = [
        Observation(
            (wall, u[[n]], u[[n + 1]], n * wall.dt), (u[[n + 1]] - u[[n]])[:, part.columns]
        )
        for wall, u in runs
        for n in range(wall.steps)
    ]
    tries = [explain(part.change, seen, part.slips, given=given) for given in (shared, {})]
    return min(filter(None, tries), key=lambda found: len(found.slips), default=None)


def _table(wall: WallCase, u: np.ndarray) -> str:
    """Five nodes, around the first value that is wrong."""
    right = right_history(wall)
    room = _TOLERANCE * np.abs(right - wall.u).max()
    row, node = np.argwhere(~(np.abs(u - right) <= room))[0]
    shown = np.arange(len(wall.u))[max(node - 4, 0) :][:5]
    steps = [k for k in (row - 1, row, row + 1) if 0 < k <= wall.steps or k == row]
    rows = [TableRow(after(k), u[k, shown], right[k, shown]) for k in steps]
    return side_by_side(wall.u[shown], rows, shown, room)


def _called_with(wall: WallCase) -> str:
    sizes = ", ".join(
        f"{name} = {value:g}"
        for name, value in wall._asdict().items()
        if isinstance(value, int | float)
    )
    return (
        f"Called with u = {wall.u.round(7).tolist()},\n{sizes},\n"
        f"source = {_our_source.__doc__},\n"
        f"flux = {_our_flux.__doc__}, ambient = {_our_ambient.__doc__}."
    )
