"""What `solve` promises besides accuracy."""

import math
import re
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from pytest import approx

import heatlab as hl
from heatlab import exact, stencil
from heatlab._support import progress

ROD = hl.Rod(exact.square)


def test_dt_r_and_cfl_are_three_names_for_one_step():
    rod = hl.Rod(1, length=2, diffusivity=3)
    for step in {"dt": 0.004}, {"r": 0.3}, {"cfl": 0.6}:
        run = hl.solve(rod, 10, 0.01, snapshots="all", **step)
        assert (run.dt, run.r, run.cfl) == approx((0.004, 0.3, 0.6))
        assert run.t == approx([0, 0.004, 0.008, 0.01])
    assert hl.solve(hl.Plate(1), (10, 20), 0.01, cfl=1).dt == approx(1 / (2 * (100 + 400)))


def test_snapshots():
    assert len(hl.solve(ROD, 20, 1, cfl=0.9).t) == 201
    assert hl.solve(ROD, 20, 1, dt=0.001, snapshots=3).t == approx([0, 0.5, 1])
    run = hl.solve(ROD, 20, 1, cfl=0.9, snapshots=[0.0123])
    assert list(run.t) == [0.0123]
    assert run.u[0] == approx(hl.solve(ROD, 20, 0.0123, cfl=0.9).u[-1], abs=1e-15)


def test_fixed_sides_hold_from_the_start_and_share_corners():
    assert list(hl.solve(hl.Rod(5, left=hl.Temperature(1)), 2, 1, cfl=1).u[0]) == [1, 5, 0]
    plate = hl.Plate(9, left=hl.Temperature(2), bottom=hl.Temperature(4), top=hl.Flux(1))
    for scheme in "explicit", "implicit", "adi":
        for u in hl.solve(plate, (3, 4), 0.1, cfl=0.9, scheme=scheme).u:
            assert (u[0, 0], u[0, -1], u[-1, 0], u[-1, -1]) == (3, 2, 2, 0)


@pytest.mark.parametrize(
    ("changes", "steady"),
    [
        ({"left": hl.Temperature(80)}, lambda x: 80 - 30 * x),
        ({"left": hl.Flux(12)}, lambda x: 20 + 12 * (2 - x) / 4),
        ({"right": hl.Flux(12)}, lambda x: 20 + 12 * x / 4),
        ({"source": 16}, lambda x: 20 + 16 * x * (2 - x) / 8),
        ({"right": hl.Convection(2, 60)}, lambda x: 20 + 10 * x),
    ],
)
def test_steady_states(changes, steady):
    ends = {"left": hl.Temperature(20), "right": hl.Temperature(20)}
    rod = hl.Rod(20, length=2, diffusivity=3, conductivity=4, **ends | changes)
    run = hl.solve(rod, 7, 100, dt=5, scheme="implicit")
    assert run.u[-1] == approx(steady(run.x))


@pytest.mark.parametrize("solver", [hl.solve, hl.closed_form])
def test_an_unstable_run_warns_once_and_stops_before_overflow(solver):
    with pytest.warns(hl.StabilityWarning, match=r"limit cfl = 1 \(r = 0\.5\)") as caught:
        run = solver(ROD, 30, 10, cfl=1.5)
    (warning,) = caught
    assert warning.filename == __file__
    assert not run.finished
    assert 1e99 < np.abs(run.u[-1]).max() < 1e100
    assert run.t[-1] == approx(run.steps * run.dt)
    advised = float(re.search(r"dt = (\S+)\.$", str(warning.message))[1])
    assert advised == approx(1 / 1800, rel=1e-5)
    assert solver(ROD, 30, 1, dt=advised).finished


def test_the_limit_allows_for_theta_convection_sinks_and_plates():
    assert hl.solve(ROD, 10, 1, r=1, scheme=0.25).finished
    cooled = hl.Rod(1, right=hl.Convection(30, 0))
    for body, options in [
        (ROD, {"r": 1.1, "scheme": 0.25}),
        (cooled, {"r": 0.3}),
        (hl.Rod(1, source=lambda x, t, u: -100 * u), {"r": 0.45}),
        (hl.Plate(1), {"r": 0.28}),
    ]:
        with pytest.warns(hl.StabilityWarning):
            assert np.abs(hl.solve(body, 10, 5, **options).u[-1]).max() > 100


def test_stop_above_keeps_the_first_state_past_it():
    rod = hl.Rod(0, left=hl.Flux(0), right=hl.Flux(0), source=1)
    run = hl.solve(rod, 4, 1, dt=0.01, stop_above=0.255, snapshots=[0.1, 0.9])
    assert (run.finished, run.steps) == (False, 26)
    assert run.t == approx([0.1, 0.26])
    assert run.u[:, 2] == approx([0.1, 0.26])


def test_a_run_that_ends_very_early_still_has_a_history():
    rod = hl.Rod(0, left=hl.Flux(0), right=hl.Flux(0), source=1)
    run = hl.solve(rod, 4, 1000, dt=0.01, stop_above=0.255)
    assert run.u[:, 2] == approx(np.arange(27) / 100)


def test_plain_python_values_and_functions_work():
    vector = hl.Rod(np.sin, source=lambda x, t, u: np.where(x < 0.5, np.cos(u), 0))
    scalar = hl.Rod(math.sin, source=lambda x, t, u: math.cos(u) if x < 0.5 else 0)
    first, second = (
        hl.solve(rod, np.int64(8), np.float32(1), cfl=0.9) for rod in (vector, scalar)
    )
    assert first.u == approx(second.u)
    assert hl.solve(ROD, 4, 1, dt=np.float32(0.01)).steps == 100
    assert hl.solve(hl.Rod([0, 1, 0]), 2, 0.0625, r=0.25).u[-1, 1] == 0.5


def test_the_callers_array_is_left_alone():
    initial = np.ones(5)
    for scheme in "explicit", "implicit":
        hl.solve(hl.Rod(initial), 4, 1, cfl=1, scheme=scheme)
    assert (initial == 1).all()


def test_matrices_are_factored_once_and_once_more_for_a_short_last_step(monkeypatch):
    calls, factor = [], stencil.dpttrf
    monkeypatch.setattr(stencil, "dpttrf", lambda *a: calls.append(a) or factor(*a))
    hl.solve(ROD, 20, 1.005, dt=0.01, scheme="crank-nicolson")
    assert len(calls) == 2


def test_memory_does_not_grow_with_the_steps():
    peaks = []
    for t_end in 0.01, 0.2:
        tracemalloc.start()
        hl.solve(ROD, 200, t_end, cfl=0.9)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_default_snapshots_of_a_large_plate_fit_in_128_mb():
    run = hl.solve(hl.Plate(1), 600, 5e-5, cfl=1)
    assert len(run.t) < run.steps
    assert run.u.nbytes <= 128e6


def test_a_slow_run_shows_its_progress_and_a_quick_one_does_not(monkeypatch, capsys):
    hl.solve(ROD, 20, 0.1, cfl=0.9)
    assert "".join(capsys.readouterr()) == ""
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    hl.solve(ROD, 20, 0.1, cfl=0.9)
    assert "/89" in "".join(capsys.readouterr())


def test_closed_form_takes_a_million_million_steps():
    run = hl.closed_form(hl.Rod(lambda x: np.sin(np.pi * x)), 50, 0.1, dt=1e-13)
    rate = 50**2 * 4 * math.sin(math.pi / 100) ** 2
    assert run.steps == 10**12
    assert run.u[-1] == approx(run.u[0] * math.exp(-rate / 10), abs=1e-11)


def test_import_loads_no_plotting_library():
    code = "import sys, heatlab; print({'matplotlib', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
