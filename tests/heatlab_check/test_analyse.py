"""hl.analyse, against the amplification factors and limits known by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import heatlab as hl

XI = np.linspace(0, np.pi, 9)
S = 4 * np.sin(XI / 2) ** 2


def d2(u):
    return np.pad(np.diff(u, 2), 1)


def theta_step(theta):
    def step(u, r, left, right):
        weight = theta(r) if callable(theta) else theta
        second = np.apply_along_axis(d2, 0, np.eye(len(u)))
        known = np.r_[left, (u + (1 - weight) * r * d2(u))[1:-1], right]
        return np.linalg.solve(np.eye(len(u)) - weight * r * second, known)

    return step


def sweep(u, r):
    for j in range(1, len(u) - 1):
        u[j] += r * (u[j - 1] - 2 * u[j] + u[j + 1])
    return u


def layered(start, stop):
    def step(u, r):
        x = np.linspace(0, 1, len(u) - 1)
        D = np.where((start <= x) & (x <= stop), 3, 1)
        return u + r * np.pad(np.diff(D * np.diff(u)), 1)

    return step


def careful(u, r):
    assert r <= 0.5
    return u + r * d2(u)


@pytest.mark.parametrize(
    ("step", "g", "limit"),
    [
        (careful, 1 - 0.3 * S, 0.5),
        (lambda u, r: (u + r * d2(u)).astype(np.float32), 1 - 0.3 * S, 0.5),
        (lambda u, r: u + r * (d2(u) - d2(d2(u)) / 12), 1 - 0.3 * (S + S**2 / 12), 3 / 8),
        (lambda u, r: u + r * d2(u + r / 2 * d2(u)), 1 - 0.3 * S + (0.3 * S) ** 2 / 2, 0.5),
        (theta_step(1), 1 / (1 + 0.3 * S), np.inf),
        (theta_step(0.5), (1 - 0.15 * S) / (1 + 0.15 * S), np.inf),
        (theta_step(0.49), (1 - 0.153 * S) / (1 + 0.147 * S), 25),
        (theta_step(lambda r: 0.5 - 1 / (12 * r)), 1 - 0.3 * S / (1 + S / 15), np.inf),
        (lambda u, r: u - np.expm1(-2 * r) / 2 * d2(u), 1 + np.expm1(-0.6) / 2 * S, np.inf),
        (lambda u, r: u - r * d2(u), 1 + 0.3 * S, 0),
        (sweep, (0.4 + 0.3 * np.exp(1j * XI)) / (1 - 0.3 * np.exp(-1j * XI)), 1),
    ],
)
def test_known_schemes(step, g, limit):
    analysis = hl.analyse(step)
    assert analysis.amplification(XI, 0.3) == approx(g, abs=1e-5)
    assert analysis.limit == approx(limit, rel=1e-5)
    assert "<img" in analysis._repr_html_()


@settings(max_examples=10)
@given(st.floats(0, 1))
@pytest.mark.slow
def test_any_theta_scheme_is_read_as_the_theorem_has_it(theta):
    analysis = hl.analyse(theta_step(theta))
    assert analysis.amplification(XI, 2) == approx(
        hl.theory.amplification(XI, 2, theta), abs=2e-3
    )
    assert "It approximates the heat" in repr(analysis)


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (careful, "new[j] = r·u[j−1] + (1 − 2r)·u[j] + r·u[j+1]\nIt approximates"),
        (careful, "leaves out the ends"),
        (theta_step(1), "−r·new[j−1] + (1 + 2r)·new[j] − r·new[j+1] = u[j]"),
        (sweep, "new[j] = r·new[j−1] + (1 − 2r)·u[j] + r·u[j+1]"),
        (lambda u, r: u + 2 * r * d2(u), "as if D were 2 times"),
        (lambda u, r: u + r * (d2(u) + u), "multiplied by 1.1"),
        (lambda u, r: u + r * (np.roll(u, 1) - u), "lopsided"),
    ],
)
def test_what_it_says(step, words):
    assert words in repr(hl.analyse(step))


@pytest.mark.parametrize(
    ("step", "why"),
    [
        (lambda u, r: u + r * d2(u**2), "not linear"),
        (lambda u, r: u + r * d2(d2(d2(u))), "five points"),
        (lambda u, r: u + np.random.default_rng().random(len(u)), "two results"),
        (layered(0.75, 1), "weights differ between nodes"),
        (layered(0.02, 0.04), "weights differ between nodes"),
        (lambda u, r: u + r * np.linspace(1, 1.1, len(u)) * d2(u), "weights differ"),
        (lambda u, r: u[1:], "shape"),
        (lambda u, r: 1 / 0, "ZeroDivisionError"),
        (lambda u: u, r"function of \(u, r\)"),
        (3, r"function of \(u, r\)"),
    ],
)
def test_a_step_that_cannot_be_read_says_why(step, why):
    with pytest.raises(ValueError, match=why):
        hl.analyse(step)
