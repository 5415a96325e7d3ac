"""A physicist's solver, from a blank page."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from heatlab._support.findings import Diagnosis, Finding, Kind, NotAttempted, Problem
from heatlab._support.student_code import as_numbers, call
from heatlab.exact import driven_bar, reactor_centres, reactor_fold

from ..engine.arithmetic import by_hand, explicit_update, factor, number, theta_step_by_hand
from ..engine.checker import Function, Number, Program
from ..engine.histories import History, Part
from ..engine.loops import examine_loop
from ..engine.slips import Factor, Observation, Settings, Slip, agree, explain
from ..engine.steps import read_step
from .cooled_wall import WallCase, examine_wall
from .explicit_parts import (
    HEATED_END_SLIPS,
    ONE_ARRAY_SLIP,
    PartSwitch,
    heated_end_change,
    inner_change,
    inner_nodes,
    own_dx,
    own_r,
    written_end,
)
from .lesson10 import EXERCISES as LESSON_10
from .manufactured import Constants, examine_manufactured
from .shared import LARGE, LONG, SMALL, explicit_step

_Switch = Enum("_Switch", "LAW SOURCE_WEIGHT SOURCE SPLIT HEATED_ENDS ANGLE SHAPE FAR_END")


_D, _CONDUCTIVITY = 1.13e-4, 390.0  # Copper.


# Task 1: the step.


def heat_step(
    u: np.ndarray, dx: float, dt: float, diffusivity: float, conductivity: float, p: np.ndarray
) -> np.ndarray:
    heating = np.pad(dt * diffusivity / conductivity * p[1:-1], 1)
    return explicit_step(u, diffusivity * dt / dx**2) + heating


def _heat_step_by_hand(
    got: np.ndarray,
    j: int,
    u: np.ndarray,
    dx: float,
    dt: float,
    D: float,
    conductivity: float,
    p: np.ndarray,
) -> str:
    if j in (0, len(u) - 1):
        return theta_step_by_hand(u, got, j, r=0, theta=0)
    heating = "{}·({}/{})·{}".format(*map(number, (dt, D, conductivity, p[j])))
    right = heat_step(u, dx, dt, D, conductivity, p)[j]
    return by_hand(f"{explicit_update(u, j, D * dt / dx**2)} + {heating}", right, got[j])


def _read_heat_step(answer: Callable, right: Callable) -> Diagnosis:
    def evenly_heated(f: Callable) -> Callable:
        return lambda u, dt, dx, diffusivity, conductivity, p: f(
            u, dx, dt, diffusivity, conductivity, np.full(len(u), p)
        )

    def with_source(f: Callable, p: np.ndarray) -> np.ndarray:
        return as_numbers(call(f, LARGE.copy(), 0.5, 0.1, 0.6, 4.0, p.copy()), LARGE.shape)

    found = read_step(evenly_heated(answer), evenly_heated(right))
    found = replace(
        found, evidence=found.evidence and f"If p is the same at every node:\n{found.evidence}"
    )
    even, uneven = np.full(8, 30.0), 30 * LONG[:8]
    right_if_even = agree(with_source(right, even), with_source(answer, even))
    if right_if_even and not agree(with_source(right, uneven), with_source(answer, uneven)):
        words = "It is right for an even source only: each node needs its own p."
        return Diagnosis([*found.findings, Finding(Kind.STEP, words)], found.evidence)
    return found


# Task 2: the rules for the ends.

_OLD, _STEPPED = np.array([3.0, 5, 4, 8, 6]), np.array([3.0, 4.5, 5, 7, 6])
_RIGHT = 7.5


class _Heater(NamedTuple):
    """The arguments of `heated_end` that vary, but for the arrays. The flux is 10 + t²."""

    t: float
    r: float
    dx: float
    conductivity: float


def _apply_rule(answer: Callable, old: np.ndarray, new: np.ndarray, *rest: Any) -> np.ndarray:
    """`new` as the rule leaves it. Whatever the rule, only the ends may change."""
    ruled = new.copy()
    returned = call(answer, ruled, old.copy(), *rest)
    if np.array_equal(ruled, new):
        if returned is ...:
            raise NotAttempted
        words = "`new` is unchanged. Set its entries; a copy is lost to the loop."
        raise Problem(findings=[Finding(Kind.STATE, words)])
    return ruled


def _faults_of_a_rule(ruled: np.ndarray, new: np.ndarray) -> list[Finding]:
    faults = []
    if not np.array_equal(ruled[1:-1], new[1:-1]):
        faults.append("An inner node is changed. The ends are new[0] and new[-1].")
    if not agree(_RIGHT, ruled[-1]):
        faults.append("The right end is not set to `right`.")
    return [Finding(Kind.ENDS, words) for words in faults]


def _examine_fixed_ends(answer: Callable) -> str:
    for size, left in (5, -1.25), (8, 2.5):
        old, new = LARGE[:size], LONG[:size]
        ruled = _apply_rule(answer, old, new, 2.0, left, _RIGHT)
        findings = _faults_of_a_rule(ruled, new)
        if not agree(left, ruled[0]):
            findings.append(Finding(Kind.ENDS, "The left end is not set to `left`."))
        if findings:
            evidence = (
                f"With left = {left} and right = {_RIGHT}, `new` went from "
                f"{new.round(3).tolist()} to {ruled.round(3).tolist()}."
            )
            raise Problem(findings=findings, evidence=evidence)
    return "It sets both ends, in place."


def _rule_model(settings: Settings, old: np.ndarray, new: np.ndarray, heater: _Heater) -> Any:
    t, r, dx, conductivity = heater
    q = 10 + settings.get(PartSwitch.TIME, lambda t, case: t)(t, None) ** 2
    return heated_end_change(settings, old[None], new[None], q, r, dx, conductivity).item()


def _examine_heated_end(answer: Callable) -> str:
    random = np.random.default_rng(0)
    cases = [(_OLD, _STEPPED, _Heater(t=2.0, r=0.25, dx=0.5, conductivity=4.0))]
    for size in range(5, 10):
        old, new = random.normal(size=(2, size))
        new[0] = old[0]  # As a step leaves it.
        cases.append((old, new, _Heater(*random.uniform(0.1, 0.5, 4).tolist())))
    seen = []
    findings: list[Finding] = []
    for old, new, (t, *sizes) in cases:
        ruled = _apply_rule(answer, old, new, t, lambda t: 10 + t**2, _RIGHT, *sizes)
        findings = findings or _faults_of_a_rule(ruled, new)
        seen.append(Observation((old, new, _Heater(t, *sizes)), ruled[0] - old[0]))
    found = explain(_rule_model, seen, HEATED_END_SLIPS)
    if found and not found.slips:
        if findings:
            raise Problem(findings=findings)
        return "It sets both ends, in place."
    (old, new, heater), change = next(
        s for s in seen if not agree(_rule_model({}, *s.case), s.values)
    )
    t, r, dx, conductivity = heater
    raise Problem(
        "" if found else "The left end is wrong, and we cannot name the cause.",
        [*(found.findings if found else []), *findings],
        f"With old[0] = {old[0]:.4g}, old[1] = {old[1]:.4g}, new[1] = {new[1]:.4g}, "
        f"t = {t:.4g}, flux(t) = 10 + t², r = {r:.4g}, dx = {dx:.4g} and conductivity = "
        f"{conductivity:.4g}, look at new[0].\n"
        + by_hand(
            f"{number(old[0])} + 2·{factor(r)}·({number(old[1])} − {number(old[0])} + "
            f"{number(10 + t**2)}·{number(dx)}/{number(conductivity)})",
            old[0] + _rule_model({}, old, new, heater),
            old[0] + change,
        ),
    )


# Task 4: the reactor.


class _ReactorCase(NamedTuple):
    gamma: float
    intervals: int
    dt: float
    steps: int

    @property
    def start(self) -> np.ndarray:
        return np.zeros(self.intervals + 1)

    @property
    def dx(self) -> float:
        return 2 / self.intervals

    @property
    def diffusivity(self) -> float:
        return 1.0


def _reaction(settings: Settings, case: _ReactorCase, v: np.ndarray) -> np.ndarray:
    """Δt·γ·eᵛ."""
    law = settings.get(_Switch.LAW, lambda gamma, v: gamma * np.exp(v))
    weight = settings.get(_Switch.SOURCE_WEIGHT, lambda case: case.dt)(case)
    return settings.get(_Switch.SOURCE, 1) * weight * law(case.gamma, v)


def _reaction_inside(
    settings: Settings, case: _ReactorCase, old: np.ndarray, new: Any, t: np.ndarray
) -> np.ndarray:
    v = old[:, 1:-1]
    if settings.get(_Switch.SPLIT):
        v = v + inner_change(settings, case, old, new)
    return _reaction(settings, case, v)


def _written_reaction(case: _ReactorCase, old: np.ndarray, j: int, t: float) -> str:
    return f" + {number(case.dt)}·{number(case.gamma)}·exp({old[j]:.7g})"


def _held(case: Any, old: np.ndarray, j: int, t: float) -> str:
    return "this end is held, so its value"


def _reactor_end(
    end: int, settings: Settings, case: _ReactorCase, old: np.ndarray, new: Any, t: np.ndarray
) -> np.ndarray:
    v = old[:, [end]]
    return _reaction(settings, case, v) if settings.get(_Switch.HEATED_ENDS) else 0 * v


def _law(words: str, law: Callable) -> Slip:
    return Slip(words, {_Switch.LAW: law}, Kind.STEP)


_SOURCE_SLIPS: list[Slip | Factor] = [
    _law(
        "The source is never recomputed: it keeps its first value, γ.", lambda g, v: g + 0 * v
    ),
    _law("Your source is eᵛ, without γ.", lambda gamma, v: np.exp(v)),
    _law("Your source is exp(γv), where it should be γ·exp(v).", lambda g, v: np.exp(g * v)),
    _law("Your source has exp(−v) for exp(v).", lambda gamma, v: gamma * np.exp(-v)),
    _law("Your source has 1 + v for exp(v).", lambda gamma, v: gamma * (1 + v)),
    Slip("The source lacks its factor Δt.", {_Switch.SOURCE_WEIGHT: lambda case: 1}, Kind.STEP),
    Slip(
        "The source is multiplied by r, where it should be by Δt.",
        {_Switch.SOURCE_WEIGHT: lambda case: case.dt / case.dx**2},
        Kind.STEP,
    ),
    Slip(
        "The source is computed after the diffusion, from values that have already changed. "
        "It should come from the old state.",
        {_Switch.SPLIT: True},
        Kind.STEP,
    ),
    Factor("The source term", _Switch.SOURCE, Kind.STEP),
]
_HEATED_ENDS = Slip(
    "The ends get the source too, so they do not stay at 0.",
    {_Switch.HEATED_ENDS: True},
    Kind.ENDS,
)
_REACTOR = History(
    span=(-1, 1),
    parts=[
        inner_nodes(_reaction_inside, [ONE_ARRAY_SLIP, *_SOURCE_SLIPS], _written_reaction),
        Part(slice(0, 1), partial(_reactor_end, 0), [_HEATED_ENDS], _held),
        Part(slice(-1, None), partial(_reactor_end, -1), [_HEATED_ENDS], _held),
    ],
    cases=[
        _ReactorCase(0.8, 8, 1 / 64, 40),
        _ReactorCase(0.5, 16, 3 / 512, 30),
        # In these, counting the steps with Δt, or the nodes with Δx, is off by one.
        _ReactorCase(0.5, 9, 0.02, 10),
        _ReactorCase(0.6, 6, 0.02, 29),
        _ReactorCase(0.3, 3, 0.1, 12),
        _ReactorCase(0.7, 49, 0.0007, 12),
        _ReactorCase(0.7, 93, 0.0002, 4),
    ],
    tiny_case=_ReactorCase(0.8, 4, 1 / 16, 3),
    praise="Each row follows from the last, with the source of that moment.",
)


# Task 5: the driven bar.


class _BarCase(NamedTuple):
    flux: float
    period: float
    intervals: int
    dt: float
    steps: int

    @property
    def start(self) -> np.ndarray:
        return np.full(self.intervals + 1, 20.0)

    @property
    def dx(self) -> float:
        return 0.5 / self.intervals

    @property
    def diffusivity(self) -> float:
        return _D


def _bar_heated_end(
    settings: Settings, case: _BarCase, old: np.ndarray, new: Any, t: np.ndarray
) -> np.ndarray:
    t = settings.get(PartSwitch.TIME, lambda t, case: t)(t, case)
    angle = settings.get(_Switch.ANGLE, lambda t, period: 2 * np.pi * t / period)(
        t, case.period
    )
    q = case.flux * settings.get(_Switch.SHAPE, lambda angle: (1 + np.cos(angle)) / 2)(angle)
    r, dx = own_r(settings, case), own_dx(settings, case)
    return heated_end_change(settings, old, new, q, r, dx, _CONDUCTIVITY)


def _written_bar_end(case: _BarCase, old: np.ndarray, j: int, t: float) -> str:
    flux = f"{number(case.flux)}·(1 + cos(2π·{number(t)}/{number(case.period)}))/2"
    return written_end(case, old[0], old[1], flux, _CONDUCTIVITY)


def _bar_far_end(
    settings: Settings, case: _BarCase, old: np.ndarray, new: Any, t: np.ndarray
) -> np.ndarray:
    return settings.get(_Switch.FAR_END, 20) - old[:, -1:]


def _flux_slip(words: str, switch: Enum, value: Callable) -> Slip:
    return Slip(words, {switch: value}, Kind.ENDS)


_FLUX_SLIPS = [
    _flux_slip(
        "The flux is taken at the end of each step. It should be at its start, t = n·Δt.",
        PartSwitch.TIME,
        lambda t, case: t + case.dt,
    ),
    _flux_slip(
        "The times are too far apart, as from np.linspace(0, steps * dt, steps).",
        PartSwitch.TIME,
        lambda t, case: t * case.steps / (case.steps - 1),
    ),
    _flux_slip(
        "The flux is taken one step too early.", PartSwitch.TIME, lambda t, case: t - case.dt
    ),
    _flux_slip(
        "The flux is given the step's number n, and not its time n·Δt.",
        PartSwitch.TIME,
        lambda t, case: t / case.dt,
    ),
    _flux_slip(
        "Your cosine's angle is t/P, without the 2π.", _Switch.ANGLE, lambda t, P: t / P
    ),
    _flux_slip("Your cosine's angle has π for 2π.", _Switch.ANGLE, lambda t, P: np.pi * t / P),
    _flux_slip(
        "Your cosine's angle has the period above.",
        _Switch.ANGLE,
        lambda t, P: 2 * np.pi * t * P,
    ),
    _flux_slip(
        "Your flux has a sine for the cosine.", _Switch.SHAPE, lambda a: (1 + np.sin(a)) / 2
    ),
    _flux_slip(
        "Your flux has 1 − cos for 1 + cos.", _Switch.SHAPE, lambda a: (1 - np.cos(a)) / 2
    ),
    _flux_slip("Your flux is q₀·cos, with no mean.", _Switch.SHAPE, np.cos),
    _flux_slip(
        "Your flux is q₀(1 + cos/2). Check the brackets: the 2 divides the 1 as well.",
        _Switch.SHAPE,
        lambda a: 1 + np.cos(a) / 2,
    ),
]
_WRONG_D = [
    Slip("r lacks its factor D.", {PartSwitch.DIFFUSIVITY: 1}, Kind.STEP),
    Slip(
        "r has the conductivity λ, where it needs D.",
        {PartSwitch.DIFFUSIVITY: _CONDUCTIVITY},
        Kind.STEP,
    ),
]
_COLD_END = Slip(
    "The right end is set to 0, and not held at 20 °C.", {_Switch.FAR_END: 0}, Kind.ENDS
)
_BAR = History(
    span=(0, 0.5),
    parts=[
        inner_nodes(lambda *_: 0.0, _WRONG_D, lambda *_: ""),
        Part(slice(0, 1), _bar_heated_end, [*HEATED_END_SLIPS, *_FLUX_SLIPS], _written_bar_end),
        Part(slice(-1, None), _bar_far_end, [_COLD_END], _held),
    ],
    cases=[
        _BarCase(2e4, 150.0, 8, 12.0, 40),
        _BarCase(9e3, 70.0, 5, 24.0, 30),
        # In these, counting the steps with Δt, or the nodes with Δx, is off by one.
        _BarCase(2e4, 110.0, 6, 3.3, 43),
        _BarCase(9e3, 70.0, 16, 3.3, 12),
        _BarCase(5e4, 3.0, 49, 0.1, 12),
        _BarCase(9e4, 2.0, 93, 0.1, 4),
    ],
    tiny_case=_BarCase(2e4, 200.0, 4, 50.0, 3),
    praise="Each row follows from the last, with the flux of that moment.",
)


def _bar_end() -> float:
    bar = {"length": 0.5, "diffusivity": _D, "conductivity": _CONDUCTIVITY}
    return 20 + float(driven_bar(0, 2400, **bar, flux=25e3, period=400))


_STEP = Function(
    heat_step,
    [(SMALL, 0.4, 0.1, 0.6, 4.0, 20 * SMALL[::-1]), (LONG, 0.2, 0.01, 1.5, 0.7, 50 * LONG**2)],
    _read_heat_step,
    _heat_step_by_hand,
)
_LOOP = "u, steps, dt, step, rule"

# The limits of ever finer grids. The tests find each again, by another method.
_PULSE_PEAK = 5.368
_IGNITION = 1.105
_SWING = 5.935
_HOT_EDGE_RISE = 2.854
_SLAB_DIFFERENCE = 30.68

_NOT_THE_RISE = "That is 20 more than ours. Is it the temperature? Give the rise above 20 °C."
_IN_TIME = "{got} is in time. We find 0.78; a rule that acts a step late finds 0.776."
_UNCOOLED = (
    "That is about when the reactor explodes if it is left alone. By then it is too late."
)
_HALF_THE_SWING = (
    "That is half of it. Is it the amplitude, or from the run with the sensor at 10 cm? "
    "Give the highest minus the lowest, with the sensor at 20 cm."
)


class _LastRescue(Number):
    """On the lab's grid. A fair program may find it two steps sooner, but never later."""

    def judge(self, answer: Any) -> str:
        praise = super().judge(answer)
        if float(as_numbers(answer, ())) > 0.78 + 1e-6:
            raise Problem("With 20 intervals and Δt = 0.004, that is too late: it explodes.")
        return praise


EXERCISES = {
    "step_by_loop": _STEP,
    "step_by_slices": _STEP,
    "step_by_matrix": _STEP,
    "fixed_ends": Program("new, old, t, left, right", _examine_fixed_ends),
    "heated_end": Program("new, old, t, flux, right, r, dx, conductivity", _examine_heated_end),
    "march": Program(_LOOP, partial(examine_loop, start=SMALL.astype(int))),
    "pulse_peak": Number(_PULSE_PEAK, {20 + _PULSE_PEAK: _NOT_THE_RISE}, 0.02),
    "reactor": Program("gamma, intervals, dt, steps", _REACTOR.examine),
    "last_rescue": _LastRescue(0.78, {_IGNITION: _UNCOOLED}, 0.011, praise=_IN_TIME),
    "driven_bar": Program("flux, period, intervals, dt, steps", _BAR.examine),
    "thermostat_swing": Number(_SWING, {_SWING / 2: _HALF_THE_SWING}, 0.02),
    "plate_step": LESSON_10["explicit_step_2d"],
    "plate_march": Program(_LOOP, partial(examine_loop, start=LONG[:12].reshape(3, 4))),
    "hot_edge_rise": Number(_HOT_EDGE_RISE, {20 + _HOT_EDGE_RISE: _NOT_THE_RISE}, 0.02),
    "manufacture": Program(", ".join(Constants._fields), examine_manufactured),
    "cooled_wall": Program(", ".join(WallCase._fields), examine_wall),
    "slab_difference": Number(_SLAB_DIFFERENCE, {}, 0.01),
    # Only the released lab asks for these.
    "heated_middle": Number(20 + 1e6 * 0.1**2 / (8 * _CONDUCTIVITY), {}, 0.001, rise_from=20),
    "reactor_threshold": Number(
        lambda: reactor_fold()[0],
        {0.9: "Just past the threshold the explosion comes late. Run for longer."},
        0.005,
    ),
    "reactor_settles": Number(lambda: reactor_centres(0.5)[0], {}, 0.005),
    "bar_end": Number(_bar_end, {}, 0.003, rise_from=20),
}
