import math

import numpy as np
import pytest
from pytest import approx

import heatlab as hl
from heatlab import exact


def reactor(gamma, initial=0):
    return hl.Rod(initial, length=2, source=lambda x, t, v: gamma * np.exp(v))


def test_steady_branches_and_fold():
    assert exact.reactor_centres(0.5) == approx((0.32895242, 2.89553127), abs=5e-9)
    assert exact.reactor_centres(0.8) == approx((0.74645891, 1.77056956), abs=5e-9)
    gamma, centre = exact.reactor_fold()
    assert (gamma, centre) == approx((0.87845768, 1.18684217), abs=5e-9)
    assert exact.reactor_centres(gamma) == approx((centre, centre), abs=1e-6)
    with pytest.raises(ValueError, match=r"No steady state for gamma = 0\.88"):
        exact.reactor_centres(0.88)


@pytest.mark.parametrize(("gamma", "centre"), [(0.5, 0.32895242), (0.8, 0.74645891)])
def test_march_settles_on_the_lower_branch(gamma, centre):
    run = hl.solve(reactor(gamma), 100, 30, dt=0.2, scheme="implicit")
    assert run.finished
    assert run.u[-1, 50] == approx(centre, rel=1e-3)


@pytest.mark.parametrize(
    ("gamma", "time"), [(2, 0.67987), (1, 3.5447), (0.9, 9.934), (0.88, 40.42)]
)
def test_ignition_times(gamma, time):
    run = hl.solve(reactor(gamma), 200, 60, dt=time / 500, scheme=0.5, stop_above=10)
    assert not run.finished
    assert run.t[-1] == approx(time, rel=0.01)


@pytest.mark.parametrize("exp", [np.exp, math.exp])
@pytest.mark.parametrize("scheme", ["explicit", 0.3, "crank-nicolson", "implicit"])
def test_an_explosion_ends_cleanly(scheme, exp):
    rod = hl.Rod(0, length=2, source=lambda x, t, v: 2 * exp(v))
    with pytest.warns(hl.StabilityWarning, match="The run ended") as caught:
        run = hl.solve(rod, 20, 5, cfl=0.5, scheme=scheme)
    assert len(caught) == 1
    assert not run.finished
    assert np.isfinite(run.u).all()
    assert run.t[-1] == approx(0.68, abs=0.03)


@pytest.mark.parametrize("scheme", ["explicit", "crank-nicolson", "implicit", "adi"])
@pytest.mark.parametrize(("gamma", "settles"), [(6.6, True), (7.0, False)])
def test_square_reactor_has_its_published_threshold_near_6_808(scheme, gamma, settles):
    plate = hl.Plate(0, source=lambda x, y, t, v: gamma * np.exp(v))
    cfl = 0.9 if scheme == "explicit" else 10
    run = hl.solve(plate, 14, 2, cfl=cfl, scheme=scheme, stop_above=6)
    assert run.finished == settles
    assert np.isfinite(run.u).all()


def test_a_stiff_sink_is_solved_with_long_steps():
    rod = hl.Rod(5, left=hl.Flux(0), right=hl.Flux(0), source=lambda x, t, u: -1e3 * u**3)
    run = hl.solve(rod, 4, 0.5, dt=0.5, scheme="implicit")
    u = run.u[-1]
    assert u + 500 * u**3 == approx(5, rel=1e-8)


@pytest.mark.parametrize(
    ("intervals", "threshold"), [(10, 0.87387), (20, 0.87731), (100, 0.87841)]
)
def test_one_giant_implicit_step_finds_the_grids_own_threshold(intervals, threshold):
    for gamma in threshold - 1e-5, threshold + 1e-5:
        run = hl.solve(reactor(gamma), intervals, 1e9, dt=1e9, scheme="implicit", stop_above=10)
        assert run.finished == (gamma < threshold)


@pytest.mark.parametrize("gamma", [6.80, 6.81])
def test_and_the_published_threshold_of_the_square(gamma):
    plate = hl.Plate(0, source=lambda x, y, t, v: gamma * np.exp(v))
    run = hl.solve(plate, 30, 1e9, dt=1e9, scheme="implicit", stop_above=10)
    assert run.finished == (gamma < 6.808124)


@pytest.mark.parametrize(("floor", "day"), [(hl.Convection(10, 20), 11.3), (hl.Flux(0), 2.6)])
def test_the_sawdust_that_settles_between_held_faces_ignites_in_still_air(floor, day):
    air = hl.Convection(10, 20)
    pile = hl.Rod(20, 0.35, 2e-7, 0.2, floor, air, lambda x, t, T: 50 * np.exp(0.1 * (T - 20)))
    run = hl.solve(pile, 100, 30 * 86400, dt=864, scheme=0.5, stop_above=120)
    assert run.t[-1] / 86400 == approx(day, abs=0.05)


def test_the_open_piles_thickness_is_the_fold_of_the_exact_steady_states():
    s, half = np.linspace(0.5, 2, 1000), 0.2
    for _ in range(20):  # The Biot number depends on the thickness that is sought.
        biot = 10 * half / 0.2
        gamma = np.max(2 * (s / np.cosh(s)) ** 2 * np.exp(-2 * s * np.tanh(s) / biot))
        half = np.sqrt(gamma * 0.2 / (50 * 0.1))
    assert hl.check("open_pile", 2 * half).passed
