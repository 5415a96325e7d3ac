"""A run that rings says so, and names a cure that works. A sound run is left in peace."""

import re
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import heatlab as hl

SLAB = hl.Rod(20, 0.2, 7e-7, 1.4, hl.Flux(0), hl.Convection(100, 80), source=1e3)
LAYERS = [
    hl.Layer(0.02, 2.78e-7, 0.25),
    hl.Layer(0.2, 5.29e-7, 0.8),
    hl.Layer(0.08, 1.25e-6, 0.035),
]
HOUSE = hl.Wall(20, LAYERS, hl.Convection(8, 20), hl.Convection(25, -10))


def steps_named(caught):
    return [float(dt) for dt in re.findall(r"dt = (\S+\d)", str(caught[0].message))]


def test_the_step_advised_for_an_unstable_run_is_good_and_the_edge_warns():
    with pytest.warns(hl.StabilityWarning, match="unstable") as caught:
        hl.solve(SLAB, 10, 36000, dt=300)
    good, edge = steps_named(caught)
    assert hl.solve(SLAB, 10, 36000, dt=good).u[-1, -1] == approx(79.56, abs=0.02)
    with pytest.warns(hl.StabilityWarning, match="rings.*near x = 0.2,") as caught:
        hl.solve(SLAB, 10, 36000, dt=edge)
    assert steps_named(caught) == [good]


@pytest.mark.parametrize("snapshots", [None, 2, [3600]])
@pytest.mark.parametrize("t_end", [86400, 86500])
def test_crank_nicolson_rings_at_a_cooled_face_until_it_is_damped(snapshots, t_end):
    settings = {"dt": 3600, "scheme": "crank-nicolson"}
    with pytest.warns(hl.StabilityWarning, match="rings.*damped_start=True") as caught:
        hl.solve(HOUSE, 60, t_end, snapshots=snapshots, **settings)
    assert [warning.filename for warning in caught] == [__file__]
    run = hl.solve(HOUSE, 60, t_end, damped_start=True, **settings)
    assert run.u[-1, -1] == approx(-9.55, abs=0.02)


def test_ringing_on_a_plate_and_after_a_damped_start():
    with pytest.warns(hl.StabilityWarning, match="rings"):
        hl.solve(hl.Plate(1), 30, 0.5, dt=0.05, scheme=0.5)
    switched = hl.Rod(0, left=hl.Temperature(lambda t: round(t / 0.05) % 2))
    with pytest.warns(hl.StabilityWarning, match="rings.*Use dt = "):
        hl.solve(switched, 100, 1, dt=0.05, scheme=0.5, damped_start=True)


@given(st.integers(10, 80), st.floats(1e-3, 0.05), st.floats(4, 30))
def test_a_warning_of_ringing_is_true_and_the_closed_form_gives_the_same(J, dt, steps):
    rod, counts = hl.Rod(hl.exact.square), []
    for solve in hl.solve, hl.closed_form:
        with warnings.catch_warnings(record=True, action="always") as caught:
            run = solve(rod, J, steps * dt, dt=dt, scheme=0.5, snapshots="all")
        counts.append(len(caught))
    assert counts[0] == counts[1]
    if caught:
        true = hl.closed_form(rod, J, steps * dt, cfl=0.1, snapshots=run.t[-5:])
        assert np.abs(run.u[-5:] - true.u).max() > 0.01


@pytest.mark.parametrize("seed", range(20))
def test_a_random_start_is_drawn_once(seed):
    random = np.random.default_rng(seed)
    rod = hl.Rod(lambda x: random.normal(size=len(x)), right=hl.Convection(5, 0))
    run = hl.solve(rod, 20, 0.1, cfl=0.9)
    assert run.u.max() == run.u[0].max()


def test_a_well_followed_swing_is_no_ringing():
    rod = hl.Rod(0, left=hl.Temperature(lambda t: np.sin(2 * np.pi * t)))
    assert hl.solve(rod, 20, 3, dt=1 / 8, scheme=0.5, damped_start=True).u.max() > 0.9
