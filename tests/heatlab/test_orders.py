"""Measured orders of accuracy, against made-up exact solutions with no symmetry."""

import itertools

import numpy as np
import pytest
from pytest import approx

import heatlab as hl

D, LAMBDA, H = 0.7, 2.5, 3.0
KINDS = ["temperature", "flux", "convection"]


def boundary(kind, value, inward_slope):
    """The condition of this kind that a side with this history satisfies."""
    if kind == "temperature":
        return hl.Temperature(value)
    if kind == "flux":
        return hl.Flux(lambda t: -LAMBDA * inward_slope(t))
    return hl.Convection(H, lambda t: value(t) - LAMBDA * inward_slope(t) / H)


def rod_solution(x, t):
    return np.sin(1.3 * x + 2 * t + 0.4)


def made_up_rod(left, right, nonlinear=True, length=1.2):
    def slope(x, t):
        return 1.3 * np.cos(1.3 * x + 2 * t + 0.4)

    def source(x, t, u):
        true = rod_solution(x, t)
        needed = LAMBDA / D * (2 / 1.3 * slope(x, t) + D * 1.3**2 * true)
        return needed + nonlinear * 3 * (u**2 - true**2)

    return hl.Rod(
        lambda x: rod_solution(x, 0), length, D, LAMBDA, source=source,
        left=boundary(left, lambda t: rod_solution(0, t), lambda t: slope(0, t)),
        right=boundary(right, lambda t: rod_solution(length, t), lambda t: -slope(length, t)),
    )  # fmt: skip


def order(errors):
    return hl.theory.observed_orders(0.5 ** np.arange(len(errors)), errors)[-1]


@pytest.mark.parametrize("scheme", ["explicit", 0.3, "crank-nicolson", "implicit"])
@pytest.mark.parametrize(("left", "right"), list(itertools.product(KINDS, KINDS)))
def test_rod_is_second_order_in_dx(scheme, left, right):
    runs = [hl.solve(made_up_rod(left, right), J, 0.1, r=0.4, scheme=scheme) for J in (16, 32)]
    errors = [np.abs(run.u[-1] - rod_solution(run.x, 0.1)).max() for run in runs]
    assert order(errors) == approx(2, abs=0.1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("scheme", "damped", "expected"),
    [("implicit", False, 1), (0.8, False, 1), ("crank-nicolson", False, 2), (0.5, True, 2)],
)
def test_rod_order_in_dt(scheme, damped, expected, kind):
    rod, errors = made_up_rod(kind, kind), []
    for dt in 0.025, 0.0125:
        run = hl.solve(rod, 2000, 0.5, dt=dt, scheme=scheme, damped_start=damped)
        errors.append(np.abs(run.u[-1] - rod_solution(run.x, 0.5)).max())
    assert order(errors) == approx(expected, abs=0.12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scheme", ["explicit", 0.3])
def test_conditionally_stable_schemes_are_first_order_in_dt(scheme, kind):
    # Differences between runs on one grid cancel the error in Δx.
    rod = made_up_rod(kind, kind)
    u = [hl.solve(rod, 8, 0.2, dt=0.004 / n, scheme=scheme).u[-1] for n in (1, 2, 4)]
    assert order(np.abs(np.diff(u, axis=0)).max(axis=1)) == approx(1, abs=0.03)


@pytest.mark.parametrize("r", [1 / 6, 1.0])
def test_the_special_theta_is_fourth_order_in_dx(r):
    rod, errors = hl.Rod(lambda x: np.sin(np.pi * x)), []
    for J in 20, 40:
        run = hl.solve(rod, J, 0.1, r=r, scheme=0.5 - 1 / (12 * r))
        errors.append(np.abs(run.u[-1] - run.u[0] * np.exp(-(np.pi**2) / 10)).max())
    assert order(errors) == approx(4, abs=0.05)


WIDTH, HEIGHT = 1.3, 0.8


def made_up_plate(kinds):
    """Each side needs one value along its length, so the bump is flat and zero there."""

    def bump(s):  # With its second derivative.
        return s**2 * (1 - s) ** 2 * (1 + s), 2 - 6 * s - 12 * s**2 + 20 * s**3

    def level(t):
        return np.sin(3 * t + 0.3)

    def solution(x, y, t):
        return level(t) + 40 * np.cos(2 * t) * bump(x / WIDTH)[0] * bump(y / HEIGHT)[0]

    def source(x, y, t, u):
        (f, fxx), (g, gyy) = bump(x / WIDTH), bump(y / HEIGHT)
        rate = 3 * np.cos(3 * t + 0.3) - 80 * np.sin(2 * t) * f * g
        laplacian = 40 * np.cos(2 * t) * (fxx * g / WIDTH**2 + f * gyy / HEIGHT**2)
        return LAMBDA / D * (rate - D * laplacian) + 2 * (u**2 - solution(x, y, t) ** 2)

    sides = [boundary(kind, level, lambda t: 0.0) for kind in kinds]
    plate = hl.Plate(lambda x, y: solution(x, y, 0), WIDTH, HEIGHT, D, LAMBDA, *sides, source)
    return plate, solution


def tilted_plate(kinds):
    """Flux through every side moves in time and differs from side to side."""

    def solution(x, y, t):
        return np.sin(2 * t + 1) * (x**3 + x) + np.cos(3 * t) * (2 * y - y**3)

    def source(x, y, t, u):
        rate = 2 * np.cos(2 * t + 1) * (x**3 + x) - 3 * np.sin(3 * t) * (2 * y - y**3)
        return LAMBDA / D * (rate - D * 6 * (x * np.sin(2 * t + 1) - y * np.cos(3 * t)))

    slopes = [
        lambda t: np.sin(2 * t + 1),
        lambda t: -np.sin(2 * t + 1) * (3 * WIDTH**2 + 1),
        lambda t: 2 * np.cos(3 * t),
        lambda t: -np.cos(3 * t) * (2 - 3 * HEIGHT**2),
    ]
    sides = [boundary(kind, None, slope) for kind, slope in zip(kinds, slopes)]
    plate = hl.Plate(lambda x, y: solution(x, y, 0), WIDTH, HEIGHT, D, LAMBDA, *sides, source)
    return plate, solution


PLATES = [
    made_up_plate(["temperature"] * 4),
    made_up_plate(["temperature", "flux", "convection", "temperature"]),
    made_up_plate(["convection", "temperature", "temperature", "flux"]),
    made_up_plate(["flux", "convection", "flux", "convection"]),
    tilted_plate(["flux"] * 4),
]


@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson", "adi"])
@pytest.mark.parametrize(("plate", "solution"), PLATES)
def test_plate_is_second_order_in_dx(scheme, plate, solution):
    errors = []
    for n in 2, 4:
        step = {"dt": 0.02 / n} if scheme in ("crank-nicolson", "adi") else {"cfl": 0.8}
        run = hl.solve(plate, (7 * n, 5 * n), 0.06, scheme=scheme, **step)
        errors.append(np.abs(run.u[-1] - solution(run.x[:, None], run.y, 0.06)).max())
    assert order(errors) == approx(2, abs=0.15)


@pytest.mark.parametrize(("scheme", "expected"), [("implicit", 1), (0.5, 2), ("adi", 2)])
@pytest.mark.parametrize(("plate", "solution"), PLATES)
@pytest.mark.slow
def test_plate_order_in_dt(scheme, expected, plate, solution):
    u = [hl.solve(plate, (14, 10), 0.3, dt=0.01 / n, scheme=scheme).u[-1] for n in (1, 2, 4)]
    assert order(np.abs(np.diff(u, axis=0)).max(axis=(1, 2))) == approx(expected, abs=0.08)


@pytest.mark.parametrize("scheme", ["crank-nicolson", "adi"])
def test_sides_that_move_differently_keep_second_order_in_dt(scheme):
    plate = hl.Plate(
        0, WIDTH, HEIGHT, D, LAMBDA,
        left=hl.Temperature(lambda t: np.sin(4 * t) ** 2),
        right=hl.Convection(H, lambda t: t**2),
        bottom=hl.Temperature(lambda t: -(t**3)),
        top=hl.Flux(lambda t: 5 * t**2),
    )  # fmt: skip
    u = [hl.solve(plate, (14, 10), 0.3, dt=0.01 / n, scheme=scheme).u[-1] for n in (1, 2, 4)]
    assert order(np.abs(np.diff(u, axis=0)).max(axis=(1, 2))) == approx(2, abs=0.1)
