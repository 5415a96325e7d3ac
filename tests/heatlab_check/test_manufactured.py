"""Lab B's manufactured solution: u = offset + X(x)·T(t), each given with its derivatives."""

import itertools
import math

import numpy as np
import pytest
from common import assert_found
from pytest import approx
from walls import WALL_MISTAKES, wall

import heatlab as hl


def wave(k, shift):
    return (
        lambda x: np.sin(k * x + shift),
        lambda x: k * np.cos(k * x + shift),
        lambda x: -(k**2) * np.sin(k * x + shift),
    )


def polynomial(*coefficients):
    p = np.polynomial.Polynomial(coefficients)
    return p, p.deriv(), p.deriv(2)


def exponential(rate):
    return tuple(lambda s, n=n: rate**n * np.exp(rate * s) for n in range(3))


SHAPES = {
    "wave": wave(2, 1),
    "short wave": wave(13, 0.4),
    "zero at an end": (
        lambda x: np.sin(x) + x**2,
        lambda x: np.cos(x) + 2 * x,
        lambda x: 2 - np.sin(x),
    ),
    "cubic": polynomial(1, -2, 0.5, 1),
    "steep": exponential(5),
    "root": (
        lambda x: (x + 0.2) ** 0.5,
        lambda x: (x + 0.2) ** -0.5 / 2,
        lambda x: -((x + 0.2) ** -1.5) / 4,
    ),
}
CLOCKS = {"decay": exponential(-1), "cycle": wave(2 * np.pi, 0), "line": polynomial(1, 3)}
DATA = {
    "source": "k / D * (u_t - D * u_xx)",
    "flux": "-k * u_x",
    "ambient": "u + k / h * u_x",
}


def manufactured(X=SHAPES["wave"], T=CLOCKS["decay"], offset=0, size=1, **formulas):
    def manufacture(length, D, k, h):
        def value(formula, x, t):
            u, u_x, u_xx = (size * f(x) * T[0](t) for f in X)
            u_t = size * X[0](x) * T[1](t)
            known = {"u": offset + u, "u_x": u_x, "u_xx": u_xx, "u_t": u_t, "x": x, "t": t}
            return eval(formula, known | {"D": D, "k": k, "h": h})

        data = DATA | formulas
        return (
            lambda x, t: value("u", x, t),
            lambda x, t: value(data["source"], x, t),
            lambda t: value(data["flux"], 0, t),
            lambda t: value(data["ambient"], length, t),
        )

    return manufacture


def last_order(program, manufacture):
    exact, *data = manufacture(1.5, 0.4, 3, 5)
    errors = []
    for J in 40, 80:
        x = np.linspace(0, 1.5, J + 1)
        u = program(exact(x, 0), 2 / J**2, J**2 // 2, 1.5, 0.4, 3, 5, *data)
        errors.append(np.abs(u[-1] - exact(x, 1)).max())
    return np.log2(errors[0] / errors[1])


@pytest.mark.parametrize(("shape", "clock"), list(itertools.product(SHAPES, CLOCKS)))
@pytest.mark.slow
def test_any_searching_solution_passes(shape, clock):
    for offset, size in (0, 1), (293, 0.1), (0, 1e-6), (20, 1e4):
        answer = manufactured(SHAPES[shape], CLOCKS[clock], offset, size)
        feedback = hl.check("manufacture", answer)
        assert feedback.passed, feedback


@pytest.mark.parametrize(("shape", "clock"), list(zip(SHAPES, itertools.cycle(CLOCKS))))
@pytest.mark.slow
def test_a_solution_that_passes_shows_order_two(shape, clock):
    order = last_order(wall(), manufactured(SHAPES[shape], CLOCKS[clock]))
    assert order == approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("mistake", "order"),
    [("bare left", 1), ("bare right", 1), ("nodes", 1), ("flux frozen", 0), ("D/λ", 0)],
)
def test_the_order_shows_a_bug_as_the_hint_says(mistake, order):
    before, after, _ = WALL_MISTAKES[mistake]
    assert last_order(wall((before, after)), manufactured()) == approx(order, abs=0.25)


def test_little_slope_at_the_cooled_end_hides_a_wrong_h():
    nearly_flat = manufactured(wave(3, 0.2))
    assert hl.check("manufacture", nearly_flat)
    assert last_order(wall(("+ h *", "+ 1.05 * h *")), nearly_flat) == approx(2, abs=0.25)


def test_the_order_misses_a_bug_that_needs_integers():
    truncating = wall(("u.astype(float)", "u.copy()"))
    assert last_order(truncating, manufactured()) == approx(2, abs=0.1)


def test_functions_of_single_numbers_and_typed_in_constants_pass():
    def manufacture(length, diffusivity, conductivity, h):
        return [
            lambda x, t: math.exp(x + t),
            lambda x, t: 4.5 * math.exp(x + t),
            lambda t: -3 * math.exp(t),
            lambda t: 1.6 * math.exp(1.5 + t),
        ]

    assert hl.check("manufacture", manufacture)


@pytest.mark.parametrize("offset", [0, 293])
@pytest.mark.parametrize(
    ("formulas", "words"),
    [
        ({"source": "u_t - D * u_xx"}, ["in kelvins per second"]),
        ({"source": "D / k * (u_t - D * u_xx)"}, ["needs λ/D"]),
        ({"source": "k / D * (u_t - u_xx)"}, ["needs u_t − D·u_xx"]),
        ({"source": "k / D * (u_t + D * u_xx)"}, ["u_xx has the wrong sign"]),
        ({"source": "k / D * (u_t - D * u_xx / 2)"}, ["u_xx is too small by a factor of 2"]),
        ({"source": "-k * u_xx"}, ["u_t is missing"]),
        ({"flux": "-u_x"}, ["lacks its factor λ"]),
        ({"ambient": "u"}, ["no heat would cross"]),
        ({"ambient": "u + h / k * u_x"}, ["needs λ/h"]),
        ({"flux": "k * u_x", "ambient": "u - k / h * u_x"}, ["`flux` has the", "+λ·u_x"]),
        ({"source": "k / D * (u_t - D * u_x)"}, []),
        ({"source": "u_t + D * u_xx"}, []),
        ({"flux": "-k * u_x + t"}, []),
        ({"ambient": "u + u_x / h"}, []),
    ],
)
def test_wrong_data_get_a_true_cause_or_none(formulas, words, offset):
    feedback = hl.check("manufacture", manufactured(offset=offset, **formulas))
    assert_found(feedback, *words)
    assert "your u needs" in feedback.message
    assert ("cannot name" in feedback.message) == (not words)


@pytest.mark.parametrize(
    ("X", "T", "words"),
    [
        (polynomial(0, 0, 1), polynomial(0, 1), ["The flux that"]),  # The lab's own example.
        (polynomial(1, 2), CLOCKS["decay"], ["not curved"]),
        (wave(np.pi / 3, 0), CLOCKS["decay"], ["no slope at x = L", "source at x = 0"]),
        (wave(2, 1), exponential(-1.6), ["source at x = 0", "source at x = L"]),
        (polynomial(1, 2, 3), CLOCKS["line"], ["no order to measure"]),
    ],
)
def test_a_solution_that_would_hide_a_bug_is_told_why(X, T, words):
    assert_found(hl.check("manufacture", manufactured(X, T)), *words)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda length, D, k, h: None, "four functions"),
        (lambda length, D, k, h: (1, 2, 3, 4), "four functions"),
        (lambda length, D, k, h: [lambda x, t: np.log(x) * t] * 4, "NaN or an infinity"),
        (lambda length, D, k, h: [lambda x, t: np.sqrt(x + t)] * 4, "smooth and gentle"),
        (lambda length, D, k, h: [lambda x, t: 0] * 4, "nowhere to hide"),
        (manufactured(flux="1 / 0"), "ZeroDivisionError"),
    ],
)
def test_what_is_no_manufactured_solution_is_refused_clearly(answer, words):
    feedback = hl.check("manufacture", answer)
    assert not feedback.passed
    assert words in feedback.message
