"""What must hold for any initial state, grid and step."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import trapezoid

import heatlab as hl

pytestmark = pytest.mark.filterwarnings("ignore:This run still rings")
values = st.integers(-1000, 1000).map(lambda n: n / 100)
states = st.lists(values, min_size=3, max_size=20).map(np.array)
thetas = st.sampled_from([0, 0.2, 0.5, 0.7, 1])
fractions = st.floats(0.05, 1)
durations = st.floats(0.3, 40)  # In steps.
boundaries = st.one_of(
    st.builds(hl.Temperature, values),
    st.builds(hl.Flux, values),
    st.builds(hl.Convection, st.floats(0, 1), values),
)


def run_for(rod, steps, r, theta, solver=hl.solve, **options):
    J = len(rod.initial) - 1
    return solver(rod, J, steps * r / J**2, r=r, scheme=theta, **options)


def stable_r(theta, fraction):
    return fraction * min(0.75 * hl.theory.stability_limit(theta), 30)


@given(states, thetas, fractions, values, values)
def test_maximum_principle(u, theta, fraction, left, right):
    r = fraction * (0.5 / (1 - theta) if theta < 1 else 100)
    run = run_for(
        hl.Rod(u, left=hl.Temperature(left), right=hl.Temperature(right)), 20, r, theta
    )
    assert run.u.max() <= run.u[0].max() + 1e-10
    assert run.u.min() >= run.u[0].min() - 1e-10


@given(states, thetas, fractions, values, values)
def test_linearity(u, theta, fraction, a, flux):
    def final(initial, flux, source):
        rod = hl.Rod(initial, left=hl.Flux(flux), source=source)
        return run_for(rod, 10, stable_r(theta, fraction), theta).u[-1]

    combined = final(a * u + u[::-1], a * flux + 1, 2 * a - 3)
    assert combined == approx(a * final(u, flux, 2) + final(u[::-1], 1, -3), abs=1e-8)


@given(states, thetas, fractions, durations, values, values, values, st.booleans())
def test_heat_is_accounted_for(u, theta, fraction, steps, left, right, source, damped):
    rod = hl.Rod(u, conductivity=4, left=hl.Flux(left), right=hl.Flux(right), source=source)
    run = run_for(rod, steps, stable_r(theta, fraction), theta, damped_start=damped)
    gained = trapezoid(run.u - u, run.x)
    assert gained == approx((left + right + source) * run.t / 4, abs=1e-9)


@given(states, thetas, fractions, durations, st.booleans(), st.lists(fractions, min_size=1))
def test_closed_form_equals_the_march(u, theta, fraction, steps, damped, shares):
    r = stable_r(theta, fraction)
    times = np.array(shares) * steps * r / (len(u) - 1) ** 2
    for snapshots in None, times:
        march, closed = (
            run_for(
                hl.Rod(u), steps, r, theta, solver, damped_start=damped, snapshots=snapshots
            )
            for solver in (hl.solve, hl.closed_form)
        )
        assert closed.u == approx(march.u, abs=1e-10)
        assert (list(closed.t), closed.steps) == (list(march.t), march.steps)


@given(states, thetas, st.floats(0.1, 20), st.floats(0, 50), st.booleans())
def test_closed_form_stops_where_the_march_does(u, theta, r, limit, damped):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hl.StabilityWarning)
        march, closed = (
            run_for(
                hl.Rod(u), 5.5, r, theta, solver, stop_above=limit + 0.0031, damped_start=damped
            )
            for solver in (hl.solve, hl.closed_form)
        )
    assert (closed.finished, closed.steps) == (march.finished, march.steps)
    assert closed.u == approx(march.u, abs=1e-4)


@given(states, thetas, fractions, durations, boundaries, st.lists(fractions), st.booleans())
def test_output_never_changes_the_march(u, theta, fraction, steps, left, shares, damped):
    rod = hl.Rod(u, left=left, right=hl.Temperature(np.sin), source=lambda x, t, u: t - u / 9)
    r = stable_r(theta, fraction)
    plain = run_for(rod, steps, r, theta, snapshots=2, damped_start=damped)
    times = np.unique([*shares, 1]) * plain.t[-1]
    watched = run_for(rod, steps, r, theta, snapshots=times, damped_start=damped)
    assert np.array_equal(watched.u[-1], plain.u[-1])
    assert np.array_equal(watched.t, np.unique(times))


@pytest.mark.parametrize("scheme", ["explicit", 0.7, "adi"])
@given(states, boundaries, boundaries, st.booleans())
def test_a_plate_insulated_on_two_sides_is_a_rod(scheme, u, low, high, along_x):
    J, shut = len(u) - 1, hl.Flux(0)
    options = {"t_end": 1.1 / J**2, "dt": 0.1 / J**2}
    rod = hl.Rod(u, left=low, right=high, source=3)
    line = hl.solve(rod, J, scheme=0.5 if scheme == "adi" else scheme, **options).u[-1]
    sheet = np.tile(u, (4, 1))
    if along_x:
        plate = hl.Plate(sheet.T, 1, 5, 1, 1, low, high, shut, shut, 3)
        found = hl.solve(plate, (J, 3), scheme=scheme, **options).u[-1].T
    else:
        plate = hl.Plate(sheet, 5, 1, 1, 1, shut, shut, low, high, 3)
        found = hl.solve(plate, (3, J), scheme=scheme, **options).u[-1]
    assert found == approx(np.tile(line, (4, 1)), abs=1e-10)


@given(st.integers(1, 10**6), st.integers(1, 999), st.integers(1, 9))
def test_rounding_adds_no_sliver_of_a_step(steps, digits, exponent):
    dt, t_end = float(f"{digits}e-{exponent}"), float(f"{digits * steps}e-{exponent}")
    run = hl.closed_form(hl.Rod(1), 4, t_end, dt=dt, scheme="implicit", snapshots=2)
    assert (run.steps, run.dt, run.t[-1]) == (steps, dt, t_end)
