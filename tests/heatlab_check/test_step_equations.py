"""The checker reads a step's equations, and names every slip in it and nothing else."""

import doctest
import itertools
import re
from types import SimpleNamespace

import IPython
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from IPython.core.autocall import ZMQExitAutocall
from numpy import pi
from scipy.linalg import solve_banded

import heatlab as hl
from heatlab._support.findings import Diagnosis, Kind
from heatlab_check.engine import steps
from heatlab_check.engine.steps import differences, read_step, rows
from heatlab_check.equations import equation, fitting, reading


def explicit(*slips):
    def step(u, r):
        r = 0.25 if "typed" in slips else 2 * r if "doubled" in slips else r
        new = np.zeros(len(u)) if "lost" in slips else u.astype(float)
        old = u.astype(float)
        for j in range(1, len(u) - (2 if "short" in slips else 1)):
            middle = 1 if "middle" in slips else 2
            new[j] = old[j] + r * (old[j - 1] - middle * old[j] + old[j + 1])
            if "sweep" in slips:
                old[j] = new[j]
            if "return" in slips:
                return new
        return new

    return step


def weighted(theta, *slips):
    def step(u, r, left, right):
        r = 0.25 if "typed" in slips else 2 * r if "doubled" in slips else r
        n, w = len(u) - 2, theta * r
        bands = np.ones((3, n)) * [[-w], [1 + 2 * w], [-w]]
        if "diagonal" in slips:
            bands[1] = 1 - 2 * w
        if "off" in slips:
            bands[[0, 2]] = w
        b = u[1:-1] + (0.0 if "no old" in slips else r - w) * np.diff(u, 2)
        ends = np.array([left, right])
        ends = 0 * ends if "no ends" in slips else u[[0, -1]] if "old ends" in slips else ends
        b[[0, -1]] = w * ends + (0 if "=" in slips else b[[0, -1]])
        if "A @ b" in slips:
            inner = np.convolve(b, bands[:, 0], "same")
        else:
            inner = solve_banded((1, 1), bands[[1, 0, 2]] if "order" in slips else bands, b)
        return np.r_[0, inner, 0] if "lost" in slips else np.r_[left, inner, right]

    return step


NAMES = {
    "typed": "does not depend on `r`",
    "doubled": "too large by a factor of 2",
    "lost": "ends are lost",
    "short": "last inner node is skipped",
    "middle": r"middle weight is too small by a factor of 2\..* uniform body heats",
    "sweep": "updated in place",
    "return": "`return` inside the loop",
    "diagonal": "diagonal has the wrong sign",
    "off": "off-diagonal entry.* wrong sign",
    "no old": "old values is missing",
    "no ends": "boundary term is missing|one time level",
    "old ends": "one time level",
    "=": r"replace the right-hand side \(=\)",
    "A @ b": "A @ b",
    "order": "wrong order",
}


def singles_and_pairs(*groups):
    """At most one slip from each group."""
    pairs = [p for a, b in itertools.combinations(groups, 2) for p in itertools.product(a, b)]
    return [(slip,) for group in groups for slip in group] + pairs


def assert_named(feedback, patterns):
    assert not feedback.passed
    assert len(feedback.findings) == len(patterns), feedback
    for pattern in patterns:
        assert any(re.search(pattern, finding) for finding in feedback.findings), feedback


@pytest.mark.parametrize(
    "slips",
    singles_and_pairs(["typed", "doubled", "middle"], ["lost"], ["short"], ["sweep"]),
    ids=str,
)
def test_explicit_slips(slips):
    assert_named(hl.check("explicit_step", explicit(*slips)), [NAMES[s] for s in slips])


@pytest.mark.parametrize(
    ("name", "theta"), [("implicit_step", 1), ("crank_nicolson_step", 0.5)]
)
@pytest.mark.parametrize(
    "slips",
    singles_and_pairs(
        ["typed", "doubled", "diagonal", "off"], ["lost"], ["no ends", "old ends", "="]
    )
    + singles_and_pairs(["A @ b", "order"], ["lost"]),
    ids=str,
)
@pytest.mark.slow
def test_implicit_slips(name, theta, slips):
    assert_named(hl.check(name, weighted(theta, *slips)), [NAMES[s] for s in slips])


def no_boundary_rows(u, r, left, right):
    one, beside = np.eye(len(u)), np.eye(len(u), k=1) + np.eye(len(u), k=-1)
    return np.linalg.solve((1 + 2 * r) * one - r * beside, np.r_[left, u[1:-1], right])


def plate(u, rx, ry):
    new = u.astype(float)
    new[1:-1, 1:-1] += rx * np.diff(u, 2, axis=0)[:, 1:-1] + ry * np.diff(u, 2, axis=1)[1:-1]
    return new


def aliased_from_the_second_step(u, dx, dt, steps, D, k, source):
    old, new = u.astype(float), u.astype(float)
    for n in range(steps):
        for j in range(1, len(u) - 1):
            curvature = (old[j - 1] - 2 * old[j] + old[j + 1]) / dx**2
            new[j] = old[j] + dt * D * (curvature + source(n * dt) / k)
        old = new
    return new


def ends_after_the_inside(u, r, dx, k, left, right):
    new = explicit()(u, r)
    new[[0, -1]] += 2 * r * (new[[1, -2]] - u[[0, -1]] + np.array([left, right]) * dx / k)
    return new


def heated(step, scaled=True, clock=1):
    def march(u, dx, dt, steps, D, k, source):
        for n in range(steps):
            u = step(u, D * dt / dx**2)
            u[1:-1] += dt * source(clock * n * dt) * (D / k if scaled else 1)
        return u

    return march


@pytest.mark.parametrize(
    ("name", "answer", "patterns"),
    [
        ("explicit_step", explicit("return"), [NAMES["return"]]),
        (
            "explicit_matrix",
            lambda J, r: np.eye(J - 1) + r * np.eye(J - 1, k=1) + r * np.eye(J - 1, k=-1),
            ["middle weight is missing"],
        ),
        ("implicit_step", no_boundary_rows, ["no boundary row"]),
        (
            "theta_step",
            lambda u, r, w, a, b: weighted(w, "no old")(u, r, a, b),
            [NAMES["no old"]],
        ),
        ("theta_step", lambda u, r, w, a, b: weighted(0.5)(u, r, a, b), ["is Crank–Nicolson"]),
        (
            "theta_step",
            lambda u, r, w, a, b: weighted(1 - w, "lost")(u, r, a, b),
            ["1 − θ", "lost"],
        ),
        ("explicit_step_2d", lambda u, rx, ry: plate(u, 2 * rx, 2 * ry), [NAMES["doubled"]]),
        (
            "explicit_step_2d",
            lambda u, rx, ry: np.pad(plate(u, ry, rx)[1:-1, 1:-1], 1),
            ["swapped", "lost"],
        ),
        ("heated_rod", heated(explicit("sweep")), [NAMES["sweep"]]),
        ("heated_rod", heated(explicit(), scaled=False, clock=0), ["D/λ", "frozen"]),
        ("curvature", lambda u, L: np.diff(u, 2) / (L / len(u)), ["L/N", "not squared"]),
        ("time_step", lambda cfl, L, N, D: cfl / 2 * (L / N - 1) ** 2 / D, ["brackets"]),
        (
            "time_step",
            lambda cfl, L, N, D: cfl * (L / (N - 1)) ** 2 * D,
            ["upside down", "of 2"],
        ),
        ("step_count", lambda t_end, dt: t_end / dt, ["not rounded"]),
        (
            "sine_mode",
            lambda x, t, k, L, D: np.sin(k * pi * x / L) * np.exp(-((k * pi) ** 2) * t),
            ["not depend on `length`", "not depend on `diffusivity`"],
        ),
        ("growth_factor", lambda xi, r: 1 - 2 * r * np.sin(xi) ** 2, ["term in r", "angle"]),
        (
            "two_sensors",
            lambda d, A, lag, P: pi / P * d / (np.log10(A) * lag),
            ["not squared", "ln 10"],
        ),
        ("explicit_step", lambda u, r: explicit()(u, r)[:, None], ["ravel"]),
        (
            "explicit_step",
            lambda u, r: explicit("sweep")(u, r).astype(u.dtype),
            ["in place", "integers"],
        ),
        (
            "explicit_matrix",
            lambda J, r: (1 + 2 * r) * np.eye(J) - r * (np.eye(J, k=1) + np.eye(J, k=-1)),
            ["Count the nodes", "sign"],
        ),
        ("growth_factor", lambda xi, r: 1 - 4 * r * np.sin((xi / 2) ** 2), ["brackets"]),
        ("heated_rod", aliased_from_the_second_step, ["From the second step on"]),
        ("flux_step", ends_after_the_inside, ["neighbour's new value"]),
        ("ostrich_egg", (34, 2), ["decimal point"]),
    ],
)
def test_other_slips(name, answer, patterns):
    assert_named(hl.check(name, answer), patterns)


def test_the_equation_is_shown_and_the_wrong_term_marked():
    assert hl.check("explicit_step", explicit("sweep")).message.splitlines()[2:4] == [
        "new[j] = r·new[j−1] + (1 − 2r)·u[j] + r·u[j+1]",
        "         ^^^^^^^^^^",
    ]


@settings(max_examples=15)
@given(st.integers(0, 2), st.sampled_from([0.999, 1.001]) | st.floats(1.01, 5))
def test_any_one_weight_a_thousandth_off_fails_with_a_finding(which, factor):
    def step(u, r):
        weights = np.array([r, -2 * r, r])
        weights[which] *= factor
        return u + np.pad(np.correlate(u, weights, "valid"), 1)

    feedback = hl.check("explicit_step", step)
    assert not feedback.passed
    assert len(feedback.findings) == 1


def test_a_factor_that_changes_with_the_grid_is_not_named():
    def by_the_grid(*slips):
        return lambda u, r: explicit(*slips)(u, r * (len(u) - 1))

    assert read_step(by_the_grid(), explicit()) == Diagnosis()
    assert_named(hl.check("explicit_step", by_the_grid("lost")), [NAMES["lost"]])


def test_a_finding_outlives_a_sum_of_weights_that_changes_with_the_grid():
    def step(u, r):
        return explicit("middle")(u, r * (len(u) - 1))

    (finding,) = read_step(step, explicit()).findings
    assert finding.words == "The r term of the middle weight is too small by a factor of 2."


@pytest.mark.parametrize(
    ("answer", "right", "kind"),
    [
        (explicit("doubled"), explicit(), Kind.STEP),
        (explicit("short"), explicit(), Kind.STEP),
        (explicit("typed"), explicit(), Kind.IGNORED),
        (lambda u, r: explicit()(u, r + r**2), explicit(), Kind.MISSHAPEN),
        (explicit("sweep"), explicit(), Kind.IN_PLACE),
        (explicit("lost"), explicit(), Kind.ENDS),
        (weighted(1, "no ends"), weighted(1), Kind.ENDS),
        (lambda u, rx, ry: np.pad(plate(u, rx, ry)[1:-1, 1:-1], 1), plate, Kind.ENDS),
        (lambda u, rx, ry: np.r_[plate(u, rx, ry)[:-2], u[-2:]], plate, Kind.STEP),
    ],
)
def test_a_finding_has_its_kind(answer, right, kind):
    assert [finding.kind for finding in read_step(answer, right).findings] == [kind]


def test_only_the_given_rates_are_tried():
    rates, tried = (0.03, 0.05, 0.07, 0.09), set()

    def step(u, r):
        tried.add(r)
        return explicit("doubled")(u, r)

    (finding,) = read_step(step, explicit(), rates).findings
    assert NAMES["doubled"] in finding.words
    assert tried == set(rates)


@pytest.mark.parametrize("module", [equation, fitting, reading, steps, rows, differences])
def test_the_worked_examples_are_right(module):
    result = doctest.testmod(module)
    assert result.attempted
    assert not result.failed


def jacobi(u, r, left, right):
    new, change = np.r_[left, u[1:-1], right], 1
    while change > 1e-6:
        better = (u[1:-1] + r * (new[:-2] + new[2:])) / (1 + 2 * r)
        change, new[1:-1] = abs(better - new[1:-1]).max(), better
    return new


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("implicit_step", jacobi),
        ("explicit_step", lambda u, r: explicit()(u.astype("f4"), r).astype("f4")),
        ("two_sensors", lambda d, A, lag, P: 3.14159 / P * d**2 / (np.log(A) * lag)),
        (
            "sine_mode",
            lambda x, t, k, L, D: (
                np.sin(k * 3.14159 * x / L) * np.exp(-D * (k * 3.14159 / L) ** 2 * t)
            ),
        ),
    ],
)
def test_honest_rounding_passes(name, answer):
    assert hl.check(name, answer).passed


def test_an_outside_name_is_blamed_only_on_evidence():
    names = {"np": np, "pi": pi, "T": 5, "HALF": 0.5, "r": 0.25, "step": explicit()}
    innocent = eval("lambda u, s: step(u.T, HALF * s * pi)", names)
    guilty = eval("lambda u, s: step(u, r)", names)
    assert "left over" not in hl.check("explicit_step", innocent).message
    assert "`r` from outside" in hl.check("explicit_step", guilty).message

    def unbound(u, r):
        return later

    assert "NameError" in hl.check("explicit_step", unbound).message
    later = None


def test_exit_in_an_answer_leaves_the_kernel_alone(monkeypatch):
    shell = SimpleNamespace(ask_exit=pytest.fail)
    monkeypatch.setattr(IPython, "get_ipython", lambda: shell)
    notebook_exit = ZMQExitAutocall(shell)
    assert "SystemExit" in hl.check("explicit_step", lambda u, r: notebook_exit()).message
    assert shell.ask_exit is pytest.fail
