"""The labs' numbers are right by another method, and any fair route to them passes."""

import math

import numpy as np
import pytest
from common import assert_found
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from walls import wall

import heatlab as hl
from heatlab_check.check import _EXERCISES
from heatlab_check.exercises import lab_b

D, CONDUCTIVITY = 1.13e-4, 390
HOUR = 3600


# The checked numbers, each by a method that is not the lab's.


def test_the_pulse_by_its_cosine_series():
    m = (np.arange(200) + 0.5) * np.pi / 0.1
    t = np.arange(11, 40, 0.01)[:, None]
    modes = np.cos(m * 0.05) / m**2 * (np.exp(-D * m**2 * (t - 10)) - np.exp(-D * m**2 * t))
    peak = 2 * 2e5 / (CONDUCTIVITY * 0.1) * modes.sum(axis=1).max()
    assert _EXERCISES["pulse_peak"].right == approx(peak, rel=2e-4)


def test_the_rescue_by_the_method_of_lines():
    def run(v, face, duration):
        def rate(t, v):
            return np.diff(np.r_[face, v, face], 2) * 50**2 + 1.5 * np.exp(v)

        def explodes(t, v):
            return v.max() - 10

        explodes.terminal = True
        options = {"method": "LSODA", "lband": 1, "uband": 1, "rtol": 1e-7, "atol": 1e-9}
        return solve_ivp(rate, (0, duration), v, events=explodes, **options)

    def excess(t_c):
        return run(run(np.zeros(99), 0, t_c).y[:, -1], -1, 5 - t_c).y[49, -1] - 5

    last = brentq(excess, 0.7, 0.9, xtol=5e-5)
    assert last == approx(0.783, abs=1e-3)  # The solution's figure for a very fine grid.
    assert run(np.zeros(99), 0, 2).t[-1] == approx(lab_b._IGNITION, rel=1e-3)


def test_the_thermostat_by_its_modes():
    m, dt = (np.arange(400) + 0.5) * np.pi / 0.5, 0.02
    decay, at_sensor = np.exp(-D * m**2 * dt), np.cos(m * 0.2)
    full = 2 * 25e3 / (CONDUCTIVITY * 0.5 * m**2)
    left_out = 25e3 * 0.5 / CONDUCTIVITY - full.sum()  # These modes follow the heater at once.
    sizes, at_heater = 0 * m, []
    for _ in range(round(2400 / dt)):
        is_on = sizes @ at_sensor < 10
        sizes = full + (sizes - full) * decay if is_on else sizes * decay
        at_heater.append(sizes.sum() + (left_out if is_on else 0))
    swing = np.ptp(at_heater[-round(600 / dt) :])
    assert _EXERCISES["thermostat_swing"].right == approx(swing, rel=1e-3)


def test_the_hot_edge_by_its_sine_series():
    kx, ky = np.arange(1, 60)[:, None] * np.pi / 0.2, np.arange(1, 60, 2) * np.pi / 0.1
    along_y = 4 * 80 / (ky * 0.1) * np.sin(ky * 0.05)
    steady = 1 / (2 * np.cosh(ky * 0.1))
    squares = kx**2 + ky**2
    fading = 2 / 0.2 * kx / squares * np.sin(kx * 0.1) * np.exp(-D * squares * 15)
    rise = along_y @ (steady - fading.sum(axis=0))
    assert _EXERCISES["hot_edge_rise"].right == approx(rise, rel=3e-4)


def setting(x, t):
    return 1200 * t / (10 * HOUR) * np.exp(1 - t / (10 * HOUR)) + 0 * x


def air(t):
    return 15 + 6 * np.sin(2 * np.pi * t / (24 * HOUR))


def test_the_slab_by_crank_nicolson():
    ends = {"left": hl.Flux(0), "right": hl.Convection(h=12, ambient=air)}
    concrete = {"length": 0.8, "diffusivity": 8e-7, "conductivity": 2}
    slab = hl.Rod(15, **concrete, **ends, source=lambda x, t, u: setting(x, t))
    run = hl.solve(slab, 200, 96 * HOUR, dt=200, scheme="crank-nicolson", snapshots="all")
    difference = run.u[:, 0] - run.u[:, -1]
    assert _EXERCISES["slab_difference"].right == approx(difference.max(), rel=2e-4)
    assert run.t[difference.argmax()] / HOUR == approx(67, abs=0.5)


# The checked numbers, by each fair reading of the task, on its grid and on finer ones.


def copper_bar(length, J, dt, duration, flux):
    """The rises. The flux is a function of the step's number and of the state."""
    dx, u = length / J, np.zeros((round(duration / dt) + 1, J + 1))
    for n in range(len(u) - 1):
        ghost = u[n, 1] + 2 * flux(n, u[n]) * dx / CONDUCTIVITY
        u[n + 1, :-1] = u[n, :-1] + D * dt / dx**2 * np.diff(np.r_[ghost, u[n]], 2)
    return u


@pytest.mark.parametrize("extra_steps", [-1, 0, 1])  # As from t <= 10, or a rounded clock.
@pytest.mark.parametrize(("J", "dt"), [(20, 0.1), (20, 0.02), (40, 0.025)])
def test_any_fair_pulse_passes(J, dt, extra_steps):
    last = round(10 / dt) + extra_steps
    u = copper_bar(0.1, J, dt, 40, lambda n, u: 2e5 if n < last else 0)
    assert hl.check("pulse_peak", u[:, J // 2].max())
    assert not hl.check("pulse_peak", u[-1, J // 2])


def test_any_fair_rescue_passes_and_none_that_explodes():
    J, dt = 20, 0.004

    def explodes(steps_before_the_chiller):
        v = np.zeros(J + 1)
        for n in range(round(5 / dt)):
            v[[0, -1]] = -1 if n >= steps_before_the_chiller else 0
            v[1:-1] += dt * (np.diff(v, 2) * J**2 / 4 + 1.5 * np.exp(v[1:-1]))
            if v[J // 2] > 10:
                return True
        return False

    last = next(n for n in range(round(0.79 / dt), 0, -1) if not explodes(n))
    assert explodes(last + 1)
    assert _EXERCISES["last_rescue"].right == approx(last * dt)
    # A rule may act a step or two late, and so need an earlier t_c.
    for steps in -2, -1.5, -1, -0.5, 0:
        assert hl.check("last_rescue", (last + steps) * dt)
    for steps in -3, 0.25, 1, 2, 3.75:
        assert not hl.check("last_rescue", (last + steps) * dt)


@pytest.mark.parametrize(("J", "dt"), [(50, 0.4), (50, 0.25), (100, 0.1)])
@pytest.mark.parametrize("reads_ahead", [False, True])  # In `new`, and not in `old`.
def test_any_fair_thermostat_passes(J, dt, reads_ahead):
    j, r = round(0.4 * J), D * dt * (J / 0.5) ** 2

    def flux(n, u):
        ahead = r * (u[j - 1] - 2 * u[j] + u[j + 1]) if reads_ahead else 0
        return 25e3 if u[j] + ahead < 10 else 0

    u = copper_bar(0.5, J, dt, 2400, flux)
    assert hl.check("thermostat_swing", np.ptp(u[-round(600 / dt) :, 0]))
    assert not hl.check("thermostat_swing", np.ptp(u[:, 0]))


def test_the_swing_with_the_nearer_sensor_is_recognised():
    u = copper_bar(0.5, 50, 0.4, 2400, lambda n, u: 25e3 if u[10] < 10 else 0)
    assert_found(hl.check("thermostat_swing", np.ptp(u[-1500:, 0])), "sensor at 10 cm")


@pytest.mark.parametrize(("grid", "dt"), [((50, 20), 0.04), ((100, 40), 0.01)])
def test_any_fair_hot_edge_passes(grid, dt):
    copper = {"width": 0.2, "height": 0.1, "diffusivity": D, "conductivity": CONDUCTIVITY}
    plate = hl.Plate(0, **copper, left=hl.Temperature(80))
    # A rule heats the edge only after the first step, and a count may be off by one.
    run = hl.solve(plate, grid, 15 + dt, dt=dt, snapshots=15 + dt * np.arange(-2, 2))
    assert all(hl.check("hot_edge_rise", u[grid[0] // 2, grid[1] // 2]) for u in run.u)


@pytest.mark.parametrize("J", [10, 11, 16, 20, 40])
@pytest.mark.parametrize("share_of_the_limit", [1, 0.5, 0.1])
def test_the_slab_passes_on_ten_intervals_or_more(J, share_of_the_limit):
    dx = 0.8 / J
    longest = dx**2 / 8e-7 / (2 * (1 + 12 * dx / 2))
    steps = math.ceil(96 * HOUR / (share_of_the_limit * longest))
    data = 0.8, 8e-7, 2, 12, setting, lambda t: 0, air
    u = wall()(np.full(J + 1, 15), 96 * HOUR / steps, steps, *data)
    assert hl.check("slab_difference", (u[:, 0] - u[:, -1]).max())


def test_the_sensors_rise_is_that_of_the_exact_series():
    length, diffusivity, x, tau = 0.075, 1.2e-5, 0.04, 45
    t, k_pi = np.linspace(50, 200, 1501), np.pi * np.arange(1, 500)[:, None]
    # u is the straight line between the ends, plus modes that the hot end's slope drives.
    rate = diffusivity * (k_pi / length) ** 2
    gap = rate - 1 / tau
    start = 1 / gap + 1 / (tau * gap**2)
    driven = (start - t / tau / gap) * np.exp(-t / tau) - start * np.exp(-rate * t)
    modes = -2 / k_pi * np.sin(k_pi * x / length) * driven
    rise = 500 * np.e / tau * (t * np.exp(-t / tau) * (1 - x / length) + modes.sum(axis=0))
    assert _EXERCISES["sensor_rise"].right() == pytest.approx(rise.max(), rel=2e-5)
