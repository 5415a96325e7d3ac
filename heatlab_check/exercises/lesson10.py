"""Two dimensions."""

from collections.abc import Callable
from enum import Enum

import numpy as np

from heatlab.march import solve
from heatlab.problem import Convection, Flux, Plate

from ..engine.arithmetic import by_hand, explicit_update, factor, second_difference
from ..engine.checker import Function, Number
from ..engine.formulas import Product, formula
from ..engine.slips import Settings, Slip
from ..engine.steps import read_step

_Switch = Enum("_Switch", "AREA")


def explicit_step_2d(u: np.ndarray, rx: float, ry: float) -> np.ndarray:
    along_x, along_y = np.diff(u[:, 1:-1], 2, axis=0), np.diff(u[1:-1], 2, axis=1)
    return u + np.pad(rx * along_x + ry * along_y, 1)


def _plate_by_hand(got: np.ndarray, i: int, j: int, u: np.ndarray, rx: float, ry: float) -> str:
    if i in (0, len(u) - 1) or j in (0, len(u.T) - 1):
        return "The first value that differs is on an edge, which should keep its values."
    arithmetic = (
        f"{explicit_update(u[:, j], i, rx)} + {factor(ry)}·{second_difference(u[i], j)}"
    )
    return by_hand(arithmetic, explicit_step_2d(u, rx, ry)[i, j], got[i, j])


_LIMIT = Product("Δt", 1 / 2, {"diffusivity": -1})


def _largest_step_2d(settings: Settings, dx: float, dy: float, diffusivity: float) -> float:
    area = settings.get(_Switch.AREA, lambda dx, dy: 1 / (1 / dx**2 + 1 / dy**2))(dx, dy)
    return _LIMIT(settings, diffusivity=diffusivity) * area


def _wrong_area(words: str, area: Callable[[float, float], float]) -> Slip:
    return Slip(words, {_Switch.AREA: area})


_RODS_LIMIT = "That is the rod's limit. On a plate both directions draw on the same node."
_EQUAL_SPACINGS = "r ≤ ¼ is the limit only when Δx = Δy."
_LIMIT_SLIPS = [
    _wrong_area(_RODS_LIMIT, lambda dx, dy: min(dx, dy) ** 2),
    _wrong_area(_RODS_LIMIT, lambda dx, dy: dx**2),
    _wrong_area(_EQUAL_SPACINGS, lambda dx, dy: min(dx, dy) ** 2 / 2),
    _wrong_area(_EQUAL_SPACINGS, lambda dx, dy: dx**2 / 2),
    _wrong_area(_EQUAL_SPACINGS, lambda dx, dy: dx * dy / 2),
    _wrong_area("It adds Δx² and Δy², where their inverses add.", lambda dx, dy: dx**2 + dy**2),
    _wrong_area("Δx and Δy are not squared.", lambda dx, dy: 1 / (1 / dx + 1 / dy)),
    _wrong_area(
        "It multiplies by 1/Δx² + 1/Δy², where it should divide. Check the brackets.",
        lambda dx, dy: 1 / dx**2 + 1 / dy**2,
    ),
    *_LIMIT.slips(),
]


def _most_power() -> float:
    def one_watt(x: np.ndarray, y: np.ndarray, t: float, u: np.ndarray) -> np.ndarray:
        return ((abs(x - 0.03) < 0.007) & (abs(y - 0.024) < 0.005)) / (0.014 * 0.01 * 0.002)

    shut, water = Flux(0), Convection(2000, 0)
    plate = Plate(0, 0.1, 0.06, 8.2e-5, 200, shut, water, shut, shut, one_watt)
    return (85 - 25) / solve(plate, (50, 30), 1e8, dt=1e8, scheme="implicit").u.max()


_GRIDS = [(7.0 * np.arange(n * m).reshape(n, m) ** 2 + 3) % 11 - 4 for n, m in [(4, 5), (7, 4)]]

EXERCISES = {
    "explicit_step_2d": Function(
        explicit_step_2d,
        [(_GRIDS[0], 0.1, 0.3), (_GRIDS[1], 0.35, 0.05)],
        read_step,
        _plate_by_hand,
    ),
    "largest_step_2d": formula(
        _largest_step_2d, [(0.1, 0.2, 0.5), (0.03, 0.01, 2.0)], _LIMIT_SLIPS
    ),
    "cooled_faces": Number(
        76.2, {79.8: "The plate has two faces.", 84.2: "No air cools it."}, rise_from=25
    ),
    "chip_power": Number(_most_power, {}, tolerance=0.03),
}
