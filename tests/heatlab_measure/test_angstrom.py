"""Ångström's method on simulated bars, and on two public recordings where they are at hand."""

import itertools
import os
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import heatlab as hl
from heatlab_measure.spikes import find_spikes

D, PERIOD, LOSS = 1.13e-4, 400, 1e-3
X = np.array([0.02, 0.05, 0.1, 0.2, 0.3])
T = np.arange(0, 6 * PERIOD, 2.0)


def exact_wave(t=T, x=X, noise=0.02, seed=0, wander=0):
    """The periodic state of an endless bar with side loss, over a drift."""
    k, omega = np.sqrt((LOSS + 2j * np.pi / PERIOD) / D), 2 * np.pi / PERIOD
    wave = 5 * np.exp(1j * (omega * t[:, None] + 0.7) - k * x).real
    white, slow = np.random.default_rng(seed).normal(size=(2, *wave.shape))
    for n in range(1, len(t) * bool(wander)):
        slow[n] = 0.9 * slow[n - 1] + np.sqrt(1 - 0.81) * slow[n]
    return 20 + 8 * (1 - np.exp(-t / 900))[:, None] + wave + noise * white + wander * slow


def marched(drive, periods, delay=0):
    heater = hl.Flux(lambda t: 25e3 * drive(2 * np.pi * (t - delay) / PERIOD) * (t > delay))
    bar = hl.Rod(0, 1, D, 390, heater, hl.Flux(0), lambda x, t, u: -LOSS * 390 / D * u)
    run = hl.solve(bar, 200, periods * PERIOD, dt=2, scheme=0.5, snapshots="all")
    u = run.u[:, np.round(X * 200).astype(int)]
    return run.t, 20 + u + np.random.default_rng(1).normal(0, 0.02, u.shape)


@pytest.mark.parametrize(("periods", "delay"), [(3, 0), (8, 0), (9, 1000)])
@pytest.mark.parametrize("drive", [lambda a: 1 - np.cos(a), lambda a: np.sin(a) > 0])
def test_a_simulated_bar_from_a_cold_start(drive, periods, delay):
    t, u = marched(drive, periods, delay)
    assert hl.angstrom(t, u, X, PERIOD).diffusivity == approx(D, rel=0.02)
    rng = np.random.default_rng(2)
    kept = (rng.random(len(t)) < 0.4) & ((t < 900) | (t > 1000))
    u[rng.random(u.shape) < 0.05] = np.nan
    assert hl.angstrom(t[kept], u[kept], X, PERIOD).diffusivity == approx(D, rel=0.02)


def test_amplitudes_and_lags_come_in_the_order_given_even_past_a_whole_turn():
    x = np.array([0.95, 0.02, 0.1])
    k = np.sqrt((LOSS + 2j * np.pi / PERIOD) / D)
    u = exact_wave(x=x, noise=1e-5)
    for positions in x, 2 - x:
        found = hl.angstrom(T, u, positions, PERIOD)
        assert found.amplitudes == approx(5 * np.exp(-k.real * x), rel=0.01)
        assert found.lags == approx(k.imag * (x - 0.02), abs=0.01)
        assert found.lags[0] > 2 * np.pi
        assert found.diffusivity == approx(D, rel=0.002)


@pytest.mark.parametrize(
    ("x", "noise", "wander"), [(X, 0.1, 0), (X[[1, 3]], 0.1, 0), (X, 0.02, 0.1)]
)
@pytest.mark.slow
def test_the_uncertainty_covers_the_truth_as_often_as_it_should(x, noise, wander):
    t = T[::2]
    found = [hl.angstrom(t, exact_wave(t, x, noise, n, wander), x, PERIOD) for n in range(100)]
    misses = np.array([abs(m.diffusivity - D) / m.uncertainty for m in found])
    assert 0.58 <= np.mean(misses < 1) <= 0.85
    assert np.mean(misses < 2) >= 0.9


@pytest.mark.parametrize(
    ("reading", "words"),
    [(21.5, "dead"), (np.nan, "dead"), (np.random.default_rng(3).normal(size=len(T)), "noise")],
)
def test_a_useless_sensor_is_named_and_left_out(reading, words):
    u = exact_wave()
    u[:, 2] = reading
    with pytest.warns(UserWarning, match=f"column 2, at x = 0.1, is .*{words}"):
        found = hl.angstrom(T, u, X, PERIOD)
    assert found.diffusivity == approx(D, rel=0.02)
    assert np.isnan(found.lags[2])
    with pytest.raises(ValueError, match=f"Fewer than two.*column 1.*{words}"):
        hl.angstrom(T, u[:, 1:3], X[1:3], PERIOD)


@pytest.mark.parametrize("period", [40, 133.3, 200, 300, 380, 420, 800])
def test_a_wrong_period_is_refused_and_the_right_one_offered(period):
    with pytest.raises(ValueError, match=r"do not show a period.*about (39\d|40\d) s"):
        hl.angstrom(T, exact_wave(), X, period)


@pytest.mark.parametrize(("periods", "stated"), [(6, 404), (6, 392), (60, 404)])
def test_a_slightly_wrong_period_is_refined(periods, stated):
    t = np.arange(0, periods * PERIOD, 4.0)
    found = hl.angstrom(t, exact_wave(t), X, stated)
    assert found.diffusivity == approx(D, rel=0.004)
    assert re.search(rf"refined from {stated} s to (399\.[89]|400)", repr(found))


@pytest.mark.parametrize("factor", [0.5, 2, 1 / 60, 1000])
def test_wrong_times_are_suspected_too(factor):
    with pytest.raises(ValueError, match="step= and time_unit="):
        hl.angstrom(factor * T, exact_wave(), X, PERIOD)


@pytest.mark.parametrize("tail", [1.5, 3, 8])
@pytest.mark.parametrize("drive", [lambda a: 1 - np.cos(a), lambda a: np.sin(a) > 0])
def test_a_cooling_tail_is_named_and_left_out(drive, tail):
    t, u = marched(lambda a: drive(a) * (a < 12 * np.pi), 6 + tail)
    with pytest.warns(UserWarning, match=r"stop near t = 2\d\d\d s.*cooling tail"):
        assert hl.angstrom(t, u, X, PERIOD).diffusivity == approx(D, rel=0.02)


@pytest.mark.parametrize("length", [0.06, 0.1, 0.15])
@pytest.mark.parametrize("end", [hl.Flux(0), hl.Temperature(0)])
def test_a_short_bar_is_told_of_its_far_end(length, end):
    bar = hl.Rod(
        0, length, D, 390, hl.Flux(lambda t: 25e3 * np.sin(2 * np.pi * t / PERIOD)), end
    )
    run = hl.solve(bar, 40, 6 * PERIOD, dt=2, scheme=0.5, snapshots="all")
    nodes = [4, 14, 24, 34]
    noise = np.random.default_rng(0).normal(0, 0.01, (len(run.t), 4))
    with pytest.raises((ValueError, UserWarning), match="far end"):
        hl.angstrom(run.t, run.u[:, nodes] + noise, run.x[nodes], PERIOD)


def test_soil_under_clouds():
    soil = hl.read_recording(Path(__file__).with_name("recordings") / "soil_cloudy_days.csv")
    with pytest.warns(UserWarning) as said:
        found = hl.angstrom(soil.t, soil.values, [0.05, 0.1], 86400)
    assert found.diffusivity == approx(4e-7, rel=0.15)
    assert any("uneven" in str(warning.message) for warning in said)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(8))
def test_simulated_soil_with_a_different_sun_each_day(seed):
    sun = np.random.default_rng(seed).uniform(0.1, 1, 11)
    sky = hl.Flux(
        lambda t: 200 * sun[int(t / 86400)] * max(0, np.sin(t / 86400 * 2 * np.pi)) - 35
    )
    run = hl.solve(hl.Rod(0, 1, 4e-7, 1, sky), 100, 864e3, dt=1800, scheme=0.5, snapshots=241)
    found = hl.angstrom(run.t, run.u[:, [5, 10]], [0.05, 0.1], 86400)
    assert found.diffusivity == approx(4e-7, rel=0.15)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"positions": 1000 * X}, "look like millimetres"),
        ({"positions": X[[2, 4, 0, 1, 3]]}, "positions match the columns"),
        ({"positions": X[:3]}, "column for each of the 3 positions"),
        ({"positions": 0 * X}, "different places"),
        ({"t": T[:350], "temperatures": exact_wave()[:350]}, "1.75 periods.*at least two"),
        ({"t": T[:400] + 5000 * (T[:400] > 600), "temperatures": exact_wave()[:400]}, "gap of"),
        ({"t": -T}, "does not clearly fade and lag"),
        ({"t": T[::100], "temperatures": exact_wave()[::100]}, "too few samples"),
        ({"temperatures": exact_wave(x=0 * X)}, "does not clearly fade"),
        ({"period": -1}, "period must be positive"),
    ],
)
def test_no_meaningless_diffusivity(changes, words):
    good = {"t": T, "temperatures": exact_wave(), "positions": X, "period": PERIOD}
    with pytest.raises(ValueError, match=words):
        hl.angstrom(**good | changes)


def test_milliseconds_read_as_seconds():
    path = Path(__file__).with_name("recordings") / "millis_headed_time.csv"
    data = hl.read_recording(path)
    with pytest.raises(ValueError, match=r"1000 s apart.*time_unit="):
        hl.angstrom(data.t, data.values, [0, 0.08], 500)
    data = hl.read_recording(path, time_unit="ms")
    found = hl.angstrom(data.t, data.values, [0, 0.08], 500)
    assert found.diffusivity == approx(111.7e-6, abs=0.05e-6)


@pytest.mark.parametrize("rows", range(10))
def test_very_few_rows(rows):
    t = np.linspace(0, PERIOD * max(rows - 1, 0), rows)
    with pytest.raises(ValueError, match=r"too few samples|at least two periods"):
        hl.angstrom(t, exact_wave(t), X, PERIOD)


@pytest.mark.parametrize("reading", [np.inf, -np.inf, 1e300])
def test_an_infinite_reading_is_a_missing_one(reading):
    u = exact_wave()
    u[600:650, 0] = u[::7, 3] = reading
    assert hl.angstrom(T, u, X, PERIOD).diffusivity == approx(D, rel=0.005)
    u[:, 2] = reading
    with pytest.warns(UserWarning, match="column 2.*dead"):
        assert hl.angstrom(T, u, X, PERIOD).diffusivity == approx(D, rel=0.005)


def assert_only_these_are_left_out(t, u, rows, column, spikes):
    spiked, gapped = u.copy(), u.copy()
    spiked[rows, column], gapped[rows, column] = spikes, np.nan
    count = "a spike" if len(rows) == 1 else f"{len(rows)} spikes"
    with pytest.warns(UserWarning, match=f"column {column}.* has {count}.* left out"):
        found = hl.angstrom(t, spiked, X, PERIOD)
    assert found.diffusivity == hl.angstrom(t, gapped, X, PERIOD).diffusivity
    assert found.diffusivity == approx(D, rel=0.02)
    assert np.isfinite(spiked).all()  # The caller's array is not changed.


@pytest.mark.parametrize("mark", [-127, 85, -999, 0])
@pytest.mark.parametrize(
    "rows", [[700], [0], [1199], range(700, 705), range(600, 840), range(3, 1200, 7)]
)
@pytest.mark.parametrize("column", [0, 4])
def test_a_lost_sensor_s_marks_are_left_out(mark, rows, column):
    assert_only_these_are_left_out(T, exact_wave(), list(rows), column, mark)


def test_mixed_marks_from_a_coarse_sensor_under_square_heating():
    t, u = marched(lambda a: np.sin(a) > 0, periods=6)
    rows = [300, 301, 302, 555, 900, 901]
    assert_only_these_are_left_out(t, np.round(16 * u) / 16, rows, 1, [-127, 85, 0] * 2)


def test_wild_values_are_left_out_though_no_two_are_alike():
    rows = [*range(50, 1200, 100), *range(702, 710)]
    spikes = np.random.default_rng(4).uniform(40, 300, len(rows))
    assert_only_these_are_left_out(T, exact_wave(), rows, 3, spikes)


@pytest.mark.parametrize(
    "drive",
    [
        lambda cycles: cycles % 1 < 0.5,
        lambda cycles: 5 * (cycles % 1 < 0.1),
        lambda cycles: 1 + 0.1 * np.sin(2 * np.pi * cycles),
        lambda cycles: (cycles % 1 < 0.5) * (cycles > 3.2),
    ],
)
def test_honest_readings_are_no_spikes(drive):
    bar = hl.Rod(20, 1, 3.1e-5, 110, hl.Flux(lambda t: 6e4 * drive(t / PERIOD)), hl.Flux(0))
    run = hl.solve(bar, 200, 6 * PERIOD, dt=2, scheme="implicit", snapshots="all")
    noise = np.random.default_rng(5).normal(size=len(run.t))
    for node, stride, scatter, resolution in itertools.product(
        [0, 2, 10, 40], [1, 5, 20], [0, 0.05, 1], [1e-6, 0.0625, 0.5, 1]
    ):
        u = resolution * np.round((run.u[:, node] + scatter * noise) / resolution)
        assert not find_spikes(run.t[::stride] / PERIOD, u[::stride]).any()


RECORDINGS = Path(
    os.environ.get("HEATLAB_COPPER", Path(__file__).parents[3] / "shared/copper-bar")
)


@pytest.mark.parametrize(
    ("name", "period", "zeros", "amplitudes", "last_lag"),
    [
        ("Cu_1mHz.csv", 1000, "line 1.", [10.68, 9.42, 7.39, 4.71, 1.85], 1.506),
        ("Cu_2mHz.csv", 500, "and 2 more.", [10.09, 8.56, 6.16, 3.34, 0.94], 2.184),
    ],
)
def test_real_copper(name, period, zeros, amplitudes, last_lag):
    if not (RECORDINGS / name).is_file():
        pytest.skip(f"Set HEATLAB_COPPER to a folder with {name} of the phys305lab repository.")
    data = hl.read_recording(RECORDINGS / name, time=0)
    assert any("all zeros" in note and note.endswith(zeros) for note in data.notes)
    found = hl.angstrom(data.t, data.values[:, 2:7], [0.012, 0.035, 0.07, 0.15, 0.31], period)
    assert 102e-6 < found.diffusivity < 109e-6
    assert found.amplitudes == approx(amplitudes, rel=0.02)
    assert found.lags[-1] == approx(last_lag, abs=0.02)
