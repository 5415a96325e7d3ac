"""Judge a manufactured solution of Lab B's wall, whichever u the student has chosen.

We differentiate their u numerically. That tells whether it would make a searching test, and
what its source, its flux and its ambient temperature have to be.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev

from heatlab._support.findings import Finding, Kind, NotAttempted, Problem
from heatlab._support.student_code import as_array, as_numbers, call

from ..engine.slips import Factor, Observation, Settings, Slip, explain
from ..engine.supervision import Supervised
from .cooled_wall import WALL, WallCase

_Switch = Enum(
    "_Switch",
    "SCALE U_XX POWER_OF_D WHOLE U_T POWER_OF_CONDUCTIVITY PLACE_OF_THE_SLOPE U SLOPE",
)


class Constants(NamedTuple):
    """The arguments of `manufacture`, in order."""

    length: float
    diffusivity: float
    conductivity: float
    h: float


_TEST_WALL = Constants(1.5, 0.4, 3.0, 5.0)  # As the lab gives it. It alone decides the verdict.
_OTHER_WALL = Constants(1.5, 0.7, 1.9, 0.8)  # A cause has to hold here too.
# Both ends, and no round numbers between them, at which a sine might vanish.
_PLACES = _TEST_WALL.length * np.array([0, 0.19, 0.43, 0.61, 0.87, 1])
_TIMES = np.array([0, 0.23, 0.58, 0.79, 1])

_DEGREE, _REACH = 10, 0.02  # A derivative is that of a polynomial through nearby values.
_NOISE = 1e-6  # Of the largest u. Those derivatives magnify its rounding error to less.
_TOLERANCE = 1e-4  # Of the range of the right values. π as 3.1416 is within it.
_ONLY_ROUNDING = 1e-12  # Of the largest u, after a short run.


class _Solution:
    """The student's four functions, each of which now gives finite numbers or a `Problem`."""

    def __init__(self, answer: Supervised, constants: Constants) -> None:
        returned = call(answer, *constants)
        if returned is ...:
            raise NotAttempted
        is_four = isinstance(returned, tuple | list) and len(returned) == 4
        if not (is_four and all(map(callable, returned))):
            raise Problem(
                "It should end with `return exact, source, flux, ambient`: four functions, "
                "without brackets after their names."
            )
        names = "exact", "source", "flux", "ambient"
        self.functions = dict(zip(names, map(Supervised, returned)))

    def along(self, name: str, x: np.ndarray, t: float) -> np.ndarray:
        """A function of (x, t), which may be written for arrays or for single numbers."""
        try:
            returned = call(self.functions[name], x.copy(), t)
        except Problem as problem:
            if problem.has(Kind.TIME_LIMIT):
                raise
            returned = [call(self.functions[name], place, t) for place in x]
        values = as_array(returned, "a number for each x")
        values = as_numbers(values, x.shape) if values.ndim else np.full(x.shape, values)
        return _finite(name, values, t)

    def at(self, name: str, t: float) -> float:
        """A function of t alone."""
        return float(_finite(name, as_numbers(call(self.functions[name], t), ()), t))

    def on_grid(self, name: str) -> np.ndarray:
        return np.array([self.along(name, _PLACES, t) for t in _TIMES])

    def in_time(self, name: str) -> np.ndarray:
        return np.array([self.at(name, t) for t in _TIMES])


def _finite(name: str, values: np.ndarray, t: float) -> np.ndarray:
    if not np.isfinite(values).all():
        raise Problem(f"`{name}` gives NaN or an infinity at t = {t:.3g}.")
    return values


class _Sample(NamedTuple):
    """u and its derivatives, with a row for each of `_TIMES` and a column for each place."""

    constants: Constants
    u: np.ndarray
    u_t: np.ndarray
    u_x: np.ndarray
    u_xx: np.ndarray

    @property
    def noise(self) -> float:
        return _NOISE * np.abs(self.u).max()

    def matches(self, right: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.abs(values - right) <= _TOLERANCE * np.ptp(right) + self.noise


def _sample(solution: _Solution, constants: Constants, reach: float = _REACH) -> _Sample:
    """It stays inside the wall and the run, since u may have no value outside them."""
    u = solution.on_grid("exact")
    u_t, u_x, u_xx = np.empty((3, *u.shape))

    def near(centre: float, end: float) -> np.ndarray:
        low, high = max(centre - reach, 0), min(centre + reach, end)
        return low + (high - low) * (1 + np.polynomial.chebyshev.chebpts1(_DEGREE + 1)) / 2

    for n, t in enumerate(_TIMES):
        times = near(t, _TIMES[-1])
        traces = np.array([solution.along("exact", _PLACES, time) for time in times])
        for j, x in enumerate(_PLACES):
            places = near(x, constants.length)
            profile = Chebyshev.fit(
                places, solution.along("exact", places, t) - u[n, j], _DEGREE
            )
            u_x[n, j], u_xx[n, j] = profile.deriv()(x), profile.deriv(2)(x)
            u_t[n, j] = Chebyshev.fit(times, traces[:, j] - u[n, j], _DEGREE).deriv()(t)
    return _Sample(constants, u, u_t, u_x, u_xx)


# What the three other functions have to be.


def _source(settings: Settings, sample: _Sample) -> np.ndarray:
    """p = (λ/D)·(u_t − D·u_xx)."""
    _, D, k, _ = sample.constants
    scale = settings.get(_Switch.SCALE, lambda D, k: k / D)(D, k)
    diffusion = (
        settings.get(_Switch.U_XX, 1) * D ** settings.get(_Switch.POWER_OF_D, 1) * sample.u_xx
    )
    return (
        settings.get(_Switch.WHOLE, 1)
        * scale
        * (settings.get(_Switch.U_T, 1) * sample.u_t - diffusion)
    )


def _flux(settings: Settings, sample: _Sample) -> np.ndarray:
    """q = −λ·u_x at x = 0."""
    k = sample.constants.conductivity ** settings.get(_Switch.POWER_OF_CONDUCTIVITY, 1)
    return -settings.get(_Switch.WHOLE, 1) * k * sample.u_x[:, 0]


def _ambient(settings: Settings, sample: _Sample) -> np.ndarray:
    """u + (λ/h)·u_x at x = L."""
    _, _, k, h = sample.constants
    scale = settings.get(_Switch.SCALE, lambda k, h: k / h)(k, h)
    slope = sample.u_x[:, settings.get(_Switch.PLACE_OF_THE_SLOPE, -1)]
    return (
        settings.get(_Switch.U, 1) * sample.u[:, -1]
        + settings.get(_Switch.SLOPE, 1) * scale * slope
    )


class _Derived(NamedTuple):
    """One of the functions that the student derives from u."""

    name: str
    read: Callable[[_Solution, str], np.ndarray]
    model: Callable[[Settings, _Sample], np.ndarray]
    slips: Sequence[Slip | Factor]


_SOURCE_SLIPS: list[Slip | Factor] = [
    Slip(
        "`source` gives u_t − D·u_xx, in kelvins per second. That is (D/λ)·p, and not yet p.",
        {_Switch.SCALE: lambda D, k: 1},
    ),
    Slip(
        "`source` has the factor D/λ, where it needs λ/D.", {_Switch.SCALE: lambda D, k: D / k}
    ),
    Slip("`source` has u_t − u_xx, where it needs u_t − D·u_xx.", {_Switch.POWER_OF_D: 0}),
    Slip(
        "`source` gives u_t − u_xx, as if D and λ were 1.",
        {_Switch.SCALE: lambda D, k: 1, _Switch.POWER_OF_D: 0},
    ),
    # A fitted factor is never quite 0, since our derivatives are not exact.
    Slip("In `source`, the term in u_xx is missing.", {_Switch.U_XX: 0}),
    Slip("In `source`, the term in u_t is missing.", {_Switch.U_T: 0}),
    Factor("`source`", _Switch.WHOLE),
    Factor("In `source`, the term in u_xx", _Switch.U_XX),
    Factor("In `source`, the term in u_t", _Switch.U_T),
]
_FLUX_SLIPS: list[Slip | Factor] = [
    Slip(
        "`flux` has the wrong sign: heat that enters at x = 0 flows down the slope.",
        {_Switch.WHOLE: -1},
    ),
    Slip("`flux` gives −u_x, and lacks its factor λ.", {_Switch.POWER_OF_CONDUCTIVITY: 0}),
    Slip(
        "`flux` gives the slope u_x, and not −λ times it.",
        {_Switch.POWER_OF_CONDUCTIVITY: 0, _Switch.WHOLE: -1},
    ),
    Factor("`flux`", _Switch.WHOLE),
]
_AMBIENT_SLIPS: list[Slip | Factor] = [
    Slip(
        "In `ambient`, the term in u_x has the wrong sign. At the right end, the flux into "
        "the wall is +λ·u_x.",
        {_Switch.SLOPE: -1},
    ),
    Slip(
        "`ambient` gives the wall's own temperature, so no heat would cross.",
        {_Switch.SLOPE: 0},
    ),
    Slip("`ambient` has h/λ, where it needs λ/h.", {_Switch.SCALE: lambda k, h: h / k}),
    Slip("`ambient` gives (λ/h)·u_x alone, and lacks u itself.", {_Switch.U: 0}),
    Slip(
        "`ambient` takes the slope at x = 0, and not at x = L.", {_Switch.PLACE_OF_THE_SLOPE: 0}
    ),
    Factor("In `ambient`, the term in u_x", _Switch.SLOPE),
]
_DERIVED = [
    _Derived("source", _Solution.on_grid, _source, _SOURCE_SLIPS),
    _Derived("flux", _Solution.in_time, _flux, _FLUX_SLIPS),
    _Derived("ambient", _Solution.in_time, _ambient, _AMBIENT_SLIPS),
]


def examine_manufactured(answer: Supervised) -> str:
    """Praise a searching u whose data are right; raise a `Problem` for any other."""
    solution = _Solution(answer, _TEST_WALL)
    sample = _sample(solution, _TEST_WALL)
    if not _is_smooth(sample, _sample(solution, _TEST_WALL, _REACH / 2)):
        raise Problem(
            "We cannot find the derivatives of your u reliably. Choose one that is smooth and "
            "gentle for 0 ≤ x ≤ L and 0 ≤ t ≤ 1, ends included."
        )
    if blind_spots := [Finding(Kind.FORMULA, words) for words in _blind_spots(sample)]:
        raise Problem("Choose a u that leaves a bug nowhere to hide.", blind_spots)
    _insist_on_the_right_data(answer, solution, sample)
    if _is_solved_exactly(solution, sample):
        words = (
            "Your three functions are right, but the scheme gets this u exactly, so there is "
            "no order to measure. Put in a sine or an exponential."
        )
        raise Problem(findings=[Finding(Kind.FORMULA, words)])
    return "The source and both ends fit your u, and it gives every term some work to do."


def _is_smooth(wide: _Sample, narrow: _Sample) -> bool:
    """Whether what we derive stays the same when it is found from nearer values."""
    return all(
        wide.matches(each.model({}, wide), each.model({}, narrow)).all() for each in _DERIVED
    )


def _blind_spots(sample: _Sample) -> Iterator[str]:
    def is_zero(values: Any) -> bool:
        return np.abs(values).max() <= sample.noise

    if is_zero(sample.u_xx):
        yield "Your u is not curved in x, so it cannot test the second difference."
    if is_zero(sample.u_x[:, -1]):
        yield "Your u has no slope at x = L, so it cannot test h."
    source = _source({}, sample)
    must_change = {
        "source at x = 0": source[:, 0],
        "source at x = L": source[:, -1],
        "flux": _flux({}, sample),
        "ambient temperature": _ambient({}, sample),
    }
    for name, values in must_change.items():
        if is_zero(np.ptp(values)):
            yield f"The {name} that your u needs does not change with time."


def _insist_on_the_right_data(answer: Supervised, solution: _Solution, sample: _Sample) -> None:
    findings, unnamed, tables = [], [], []
    for derived in _DERIVED:
        right, values = derived.model({}, sample), derived.read(solution, derived.name)
        if sample.matches(right, values).all():
            continue
        tables.append(_table(derived.name, right, values, sample))
        if cause := answer.attempt(_cause, answer, derived, Observation((sample,), values)):
            findings += cause
        else:
            unnamed.append(
                f"`{derived.name}` does not fit your u, and we cannot name the cause."
            )
    if tables:
        raise Problem(" ".join(unnamed), findings, "\n".join(tables))


def _cause(answer: Supervised, derived: _Derived, first: Observation) -> list[Finding]:
    """The one slip, if any, that gives the student's values for two sets of constants."""
    other = _Solution(answer, _OTHER_WALL)
    second = Observation((_sample(other, _OTHER_WALL),), derived.read(other, derived.name))
    found = explain(derived.model, [first, second], derived.slips, most=1)
    # `explain` alone would be too lenient with small changes on top of a large constant.
    if found and all(
        sample.matches(derived.model(found.settings, sample), values).all()
        for (sample,), values in (first, second)
    ):
        return found.findings
    return []


def _table(name: str, right: np.ndarray, values: np.ndarray, sample: _Sample) -> str:
    """The first few calls that give a wrong value."""
    lines = [f"{'':>22}{'yours':>14}{'your u needs':>14}"]
    for index in map(tuple, np.argwhere(~sample.matches(right, values))[:3]):
        n, *place = index
        arguments = ", ".join(f"{value:g}" for value in [*_PLACES[place], _TIMES[n]])
        needed = right[index] if abs(right[index]) > sample.noise else 0
        lines.append(f"{f'{name}({arguments})':>22}{values[index]:14.6g}{needed:14.6g}")
    return "\n".join(lines)


def _is_solved_exactly(solution: _Solution, sample: _Sample) -> bool:
    """Whether our own program, on a coarse grid, makes no error but rounding."""
    x = np.linspace(0, _TEST_WALL.length, 11)
    wall = WallCase(
        solution.along("exact", x, 0.0),
        dt=1 / 50,
        steps=50,
        **_TEST_WALL._asdict(),
        source=lambda x, t: solution.along("source", x, t),
        flux=lambda t: solution.at("flux", t),
        ambient=lambda t: solution.at("ambient", t),
    )
    exact = [solution.along("exact", x, n * wall.dt) for n in range(wall.steps + 1)]
    return np.abs(WALL.right(wall) - exact).max() <= _ONLY_ROUNDING * np.abs(sample.u).max()
