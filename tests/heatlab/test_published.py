"""Figures from the literature, and figures computed apart from this project."""

import math

import numpy as np
import pytest
from pytest import approx

import heatlab as hl
from heatlab import exact


def error(state, intervals, t_end, solver=hl.solve, **options):
    run = solver(hl.Rod(exact.STATES[state]), intervals, t_end, **options)
    return run.steps, np.abs(run.u[-1] - exact.solution(state, run.x, t_end)).max()


@pytest.mark.parametrize("solver", [hl.solve, hl.closed_form])
@pytest.mark.parametrize(
    ("state", "intervals", "t_end", "scheme", "cfl", "damped", "expected"),
    [
        ("parabola", 51, 0.1, "explicit", 0.9, False, 5.098e-5),
        ("two sines", 101, 0.05, "explicit", 0.9, False, 1.503e-4),
        ("square", 101, 0.01, "explicit", 0.9, False, 6.974e-3),
        ("square", 101, 0.01, "implicit", 0.9, False, 7.084e-3),
        ("square", 101, 0.01, "implicit", 1.1, False, 7.113e-3),
        ("square", 301, 0.5, "explicit", 0.9, False, 1.738e-5),
        ("square", 301, 0.5, "implicit", 100, False, 7.046e-5),
        ("two sines", 101, 0.2, "explicit", 0.9, False, 1.610e-6),
        ("two sines", 101, 0.2, "implicit", 150, False, 5.999e-4),
        ("two sines", 101, 0.2, "crank-nicolson", 150, False, 2.051e-3),
        ("two sines", 101, 0.2, "crank-nicolson", 150, True, 3.950e-6),
        ("two sines", 301, 0.2, "explicit", 0.9, False, 1.815e-7),
        ("two sines", 301, 0.2, "implicit", 150, False, 5.018e-5),
        ("two sines", 301, 0.2, "crank-nicolson", 150, False, 1.545e-7),
        ("two sines", 301, 0.2, "crank-nicolson", 150, True, 4.435e-8),
    ],
)
def test_errors(solver, state, intervals, t_end, scheme, cfl, damped, expected):
    _, found = error(
        state, intervals, t_end, solver, scheme=scheme, cfl=cfl, damped_start=damped
    )
    assert found == approx(expected, rel=5e-4)


def test_step_counts():
    assert error("parabola", 51, 0.1, cfl=0.9)[0] == 578
    assert error("square", 301, 0.5, cfl=0.9)[0] == 100_668
    assert error("square", 301, 0.5, cfl=100, scheme="implicit")[0] == 907


def test_exact_values():
    assert exact.solution("parabola", 0.5, 0.1) == approx(0.09616187, abs=5e-9)
    assert exact.solution(exact.square, 0.5, 0.01) == approx(0.92290001, abs=5e-9)


def test_burden_and_faires_table_12_5():
    rod = hl.Rod(lambda x: np.sin(np.pi * x))
    run = hl.solve(rod, 10, 0.5, dt=0.01, scheme="crank-nicolson")
    table = [0.00230512, 0.00438461, 0.00603489, 0.00709444, 0.00745954]
    assert run.u[-1, 1:6] == approx(table, abs=5e-9)


def test_onset_of_instability():
    assert hl.theory.amplification(100 * np.pi / 101, r=0.55) == approx(-1.1995, abs=5e-5)
    with pytest.warns(hl.StabilityWarning):
        run = hl.solve(hl.Rod(exact.parabola), 101, 0.005, cfl=1.1, snapshots="all")
    errors = np.abs(run.u - [exact.solution("parabola", run.x, t) for t in run.t])
    assert np.argmax(errors.max(axis=1) > 0.01 * 0.25) == 55
    assert np.argmax(errors.max(axis=1) > 0.1 * 0.25) == 69
    assert abs(run.x[errors[69].argmax()] - 0.5) == approx(0.42, abs=0.01)


def test_nafems_t3():
    drive = hl.Temperature(lambda t: 100 * math.sin(math.pi * t / 40))
    wall = hl.Rod(0, length=0.1, diffusivity=35 / (7200 * 440.5), conductivity=35, right=drive)
    run = hl.solve(wall, 200, 32, dt=0.1, scheme="crank-nicolson")
    assert run.u[-1, 160] == approx(36.6, abs=0.05)


BAR = {"length": 0.5, "diffusivity": 1.13e-4, "conductivity": 390}


def test_driven_copper_bar():
    rise = exact.driven_bar([0, 0.1, 0.2], 2400, flux=25e3, period=400, **BAR)
    assert 20 + rise == approx([37.051, 31.910, 28.491], abs=5e-4)
    amplitude = abs(exact.wave(0, length=0.5, diffusivity=1.13e-4, period=400)) * 12.5e3 / 390
    assert amplitude == approx(2.719, abs=5e-4)


def test_march_follows_the_driven_bar_for_forty_minutes_at_second_order():
    heater = hl.Flux(lambda t: 12.5e3 * (1 + math.cos(2 * math.pi * t / 400)))
    bar = hl.Rod(20, left=heater, right=hl.Temperature(20), **BAR)
    errors, times = [], np.arange(0, 2401, 20)
    for J in 100, 200, 400:
        run = hl.solve(
            bar, J, 2400, dt=100 / J, scheme=0.5, damped_start=True, snapshots=times
        )  # fmt: skip
        true = [20 + exact.driven_bar(run.x, t, flux=25e3, period=400, **BAR) for t in times]
        errors.append(np.abs(run.u - true).max())
    assert errors[0] < 0.005
    assert hl.theory.observed_orders([4, 2, 1], errors) == approx(2, abs=0.05)
