"""Walls, cylinders and spheres, and plates whose sides vary."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

import heatlab as hl

COPPER, IRON = hl.Layer(0.4, 401 / 3.4392e6, 401), hl.Layer(0.4, 80.2 / 3.5179e6, 80.2)
SHUT = hl.Flux(0)
sizes = st.floats(0.05, 2)
layers = st.lists(
    st.builds(hl.Layer, st.floats(0.001, 2), sizes, sizes), min_size=1, max_size=4
)
schemes = st.sampled_from(["explicit", "implicit", "crank-nicolson", 0.3])


def orders(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


def test_copper_on_iron_as_in_tmap8_ver_1fc():
    wall = hl.Wall(0, [COPPER, IRON], hl.Temperature(600), hl.Temperature(0))
    run = hl.solve(wall, 800, 150, dt=0.1, scheme=0.5, damped_start=True)
    assert run.u[-1, [90, 250, 350]] == approx([378.25, 109.53, 40.42], abs=0.01)
    assert hl.solve(wall, 8, 1e15, dt=1e15, scheme=1).u[-1, 4] == approx(500)


def test_the_egg():
    egg = hl.Sphere(4.3, 0.0275, 1.46e-7, 0.607, hl.Convection(800, 100))
    run = hl.solve(egg, 200, 1200, dt=1, scheme=0.5, damped_start=True, snapshots="all")
    assert np.interp(74, run.u[500:, 0], run.t[500:]) == approx(1104.5, abs=0.1)


def test_a_cylinder_against_its_bessel_series():
    run = hl.solve(hl.Cylinder(1), 200, 0.1, dt=5e-4, scheme=0.5, damped_start=True)
    roots = jn_zeros(0, 20)
    series = j0(np.outer(run.x, roots)) @ (2 / roots / j1(roots) * np.exp(-0.1 * roots**2))
    assert run.u[-1] == approx(series, abs=3e-5)


def two_layer_mode():
    """The slowest mode of 1/3 with D = 1, λ = 1, then 2/3 with D = 1/4, λ = 3; and its rate."""
    mu = brentq(
        lambda m: np.cos(m / 3) * np.sin(4 * m / 3) + 6 * np.sin(m / 3) * np.cos(4 * m / 3),
        1,
        2,
    )
    size = np.sin(mu / 3) / np.sin(4 * mu / 3)
    return lambda x: np.where(x < 1 / 3, np.sin(mu * x), size * np.sin(2 * mu * (1 - x))), mu**2


MODE, RATE = two_layer_mode()
ROOT = jn_zeros(0, 1)[0]
MODES = [
    (hl.Wall(MODE, [hl.Layer(1 / 3, 1, 1), hl.Layer(2 / 3, 0.25, 3)]), RATE),
    (hl.Cylinder(lambda x: j0(ROOT * x)), ROOT**2),
    (hl.Sphere(np.sinc), np.pi**2),
    (hl.Sphere(lambda x: np.sinc(x / 2), surface=hl.Convection(1, 0)), np.pi**2 / 4),
]


@pytest.mark.parametrize(("body", "rate"), MODES)
def test_second_order_in_space_and_time_the_centre_included(body, rate):
    def error(J, steps):
        run = hl.solve(body, J, 0.2, dt=0.2 / steps, scheme=0.5)
        return np.abs(run.u[-1] - run.u[0] * np.exp(-0.2 * rate)).max()

    # Quadrupled, so that the joint keeps its place between two nodes.
    assert orders([error(J, 2000) for J in (40, 160, 640)]) / 2 == approx(2, abs=0.1)
    assert orders([error(6000, steps) for steps in (4, 8, 16)]) == approx(2, abs=0.1)


@given(layers, st.integers(2, 30))
def test_the_steady_wall_is_exact_wherever_the_joints_fall(layers, J):
    wall = hl.Wall(0, layers, hl.Flux(1), hl.Convection(2, 5))
    run = hl.solve(wall, J, 3e6, dt=1e6, scheme="implicit")
    joints = np.cumsum([0, *(layer.thickness for layer in layers)])
    resistance = np.cumsum([0, *(layer.thickness / layer.conductivity for layer in layers)])
    assert run.u[-1] == approx(5.5 + resistance[-1] - np.interp(run.x, joints, resistance))


@pytest.mark.filterwarnings(
    "ignore:(Layer|A joint)"
)  # Its heat is right even where it is thin.
@given(layers, st.integers(2, 30), schemes)
def test_a_wall_keeps_all_the_heat_that_it_is_given(layers, J, scheme):
    wall = hl.Wall(0, layers, hl.Flux(3), hl.Flux(-1), source=2)
    dt = hl.solve(wall, J, 1e-9, cfl=0.9).dt
    run = hl.solve(wall, J, 20 * dt, dt=dt, scheme=scheme)
    joints = np.cumsum([0, *(layer.thickness for layer in layers)])
    stored = np.cumsum([0, *(a.thickness * a.conductivity / a.diffusivity for a in layers)])
    faces = np.r_[0, (run.x[1:] + run.x[:-1]) / 2, run.x[-1]]
    heat = np.diff(np.interp(faces, joints, stored)) @ run.u[-1]
    assert heat == approx((2 + 2 * joints[-1]) * 20 * dt, rel=1e-9)


@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson"])
@pytest.mark.parametrize(("shape", "n"), [(hl.Cylinder, 2), (hl.Sphere, 3)])
def test_round_bodies_keep_their_heat_and_settle_on_a_parabola(shape, n, scheme):
    run = hl.solve(shape(0, 2, 3, 5, hl.Flux(7), source=1), 9, 0.3, cfl=0.9, scheme=scheme)
    faces = np.r_[0, (run.x[1:] + run.x[:-1]) / 2, 2]
    heat = 5 / 3 * np.diff(faces**n) / n @ run.u[-1]
    assert heat == approx(0.3 * (7 * 2 ** (n - 1) + 2**n / n), rel=1e-12)
    run = hl.solve(shape(0, source=1), 9, 6, cfl=0.9, scheme=scheme)
    assert run.u[-1] == approx((1 - run.x**2) / (2 * n))


@given(schemes, st.sampled_from([SHUT, hl.Temperature(np.cos), hl.Convection(2, np.sin)]))
def test_a_wall_of_one_layer_is_the_rod(scheme, end):
    rest = {"left": end, "right": hl.Flux(np.cos), "source": lambda x, t, u: x - u**2}
    rod, wall = hl.Rod(np.sin, 2, 3, 5, **rest), hl.Wall(np.sin, [hl.Layer(2, 3, 5)], **rest)
    a, b = (hl.solve(body, 7, 0.1, r=0.3, scheme=scheme).u for body in (rod, wall))
    assert a == approx(b, abs=1e-11)


@pytest.mark.parametrize(
    "body",
    [hl.Wall(1, [COPPER, IRON], hl.Convection(1e5, 0)), hl.Cylinder(np.cos), hl.Sphere(np.cos)],
)
@pytest.mark.filterwarnings("ignore:This run is stable, but it overshoots")
def test_cfl_1_is_the_true_limit(body):
    dt = hl.solve(body, 21, 1e-9, cfl=1).dt
    assert np.abs(hl.solve(body, 21, 2000 * dt, cfl=0.99).u).max() < 1.9
    with pytest.warns(hl.StabilityWarning, match="limit cfl = 1 "):
        assert np.abs(hl.solve(body, 21, 2000 * dt, cfl=1.05).u).max() > 1e6


@pytest.mark.parametrize(
    ("shape", "r", "gamma"), [(hl.Cylinder, 0.413, 2), (hl.Sphere, 0.314, 3.32199)]
)
def test_known_limits_of_r_and_of_the_reactor(shape, r, gamma):
    assert hl.solve(shape(0), 50, 1e-9, cfl=1).r == approx(r, abs=5e-4)
    for share in 0.998, 1.002:
        body = shape(0, source=lambda x, t, v, share=share: share * gamma * np.exp(v))
        run = hl.solve(body, 100, 40, dt=0.05, scheme="implicit", stop_above=10)
        assert run.finished == (share < 1)


def test_a_sphere_saves_and_plays(tmp_path):
    run = hl.solve(hl.Sphere(1, 2), 8, 0.1, cfl=0.9, snapshots=3)
    run.save(tmp_path / "ball.dat")
    assert np.loadtxt(tmp_path / "ball.dat")[:, 0] == approx(np.linspace(0, 2, 9))
    assert hl.animate(run).children


def lopsided(x, y, t):
    return np.exp(-5 * t) * np.sin(x + 0.3) * np.cos(2 * y + 0.4) + np.exp(x + t)


@pytest.mark.parametrize("scheme", ["crank-nicolson", "adi"])
@pytest.mark.parametrize("mixed", [False, True])
def test_sides_that_vary_in_place_and_time_keep_second_order(scheme, mixed):
    sides = {
        "left": hl.Temperature(lambda s, t: lopsided(0, s, t)),
        "right": hl.Temperature(lambda s, t: lopsided(1, s, t)),
        "bottom": hl.Temperature(lambda s, t: lopsided(s, 0, t)),
        "top": hl.Temperature(lambda s, t: lopsided(s, 0.7, t)),
    }
    if mixed:  # Slopes by a complex step, which is exact to rounding.
        sides["left"] = hl.Flux(lambda s, t: -lopsided(1e-20j, s, t).imag * 1e20)
        sides["top"] = hl.Convection(
            2, lambda s, t: lopsided(s, 0.7, t) + lopsided(s, 0.7 + 1e-20j, t).imag * 1e20 / 2
        )
    plate, errors = hl.Plate(lambda x, y: lopsided(x, y, 0), 1, 0.7, **sides), []
    for n in 1, 2, 4:
        run = hl.solve(plate, (12 * n, 10 * n), 0.4, dt=0.04 / n, scheme=scheme)
        errors.append(np.abs(run.u[-1] - lopsided(run.x[:, None], run.y, 0.4)).max())
    assert orders(errors) == approx(2, abs=0.15)


def test_an_optional_parameter_leaves_a_function_of_time():
    run = hl.solve(hl.Plate(0, left=hl.Temperature(lambda t, a=2: a * t)), 4, 0.5, cfl=0.9)
    assert run.u[-1, 0, 1:-1] == approx(1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hl.Wall(0, []), "at least one layer"),
        (lambda: hl.Layer(-1, 1, 1), "thickness must be positive"),
        (lambda: hl.Wall(0, [0.1]), r"list of Layer.*\[0.1\]"),
        (lambda: hl.Wall(0, COPPER), "list of Layer"),
        (lambda: hl.Rod(0, left=hl.Flux(lambda s, t: s)), "only a plate"),
        (lambda: hl.Sphere(0, radius=0), "radius must be positive"),
        (lambda: hl.solve(hl.Sphere(0), 5, 1, dt=1, scheme="adi"), "for plates"),
        (lambda: hl.closed_form(hl.Sphere(0), 5, 1, dt=1), "not a Sphere"),
        (
            lambda: hl.solve(hl.Plate(0, top=hl.Flux(lambda s, t: s * np.nan)), 5, 1, r=0.1),
            "top",
        ),
    ],
)
def test_errors_name_their_cause(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
