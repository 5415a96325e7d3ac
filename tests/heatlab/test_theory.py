import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import heatlab as hl
from heatlab import exact, theory


@pytest.mark.parametrize("state", exact.STATES)
def test_sine_coefficients_are_the_integrals(state):
    def integral(k):
        initial = exact.STATES[state]
        return quad(lambda x: 2 * initial(x) * np.sin(k * np.pi * x), 0, 1, points=[0.25, 0.75])

    expected = [integral(k)[0] for k in range(1, 23)]
    assert exact.sine_coefficients(state, 22) == approx(expected, abs=1e-9)


@pytest.mark.parametrize("state", exact.STATES)
@pytest.mark.parametrize("t", [1e-7, 9e-5, 1.1e-4, 0.3])
def test_the_solution_is_the_whole_series_however_short_the_time(state, t):
    x = np.array([0, 1e-4, 0.01, 0.2499, 0.5, 0.76, 0.999, 1])
    assert exact.solution(state, x, t) == approx(exact.solution(state, x, t, 9000), abs=1e-12)


@pytest.mark.parametrize("theta", [0, 0.3, 0.5, 1])
def test_amplification_is_what_one_step_does(theta):
    run = hl.solve(hl.Rod(lambda x: np.sin(7 * np.pi * x)), 10, 0.004, r=0.4, scheme=theta)
    assert run.u[1] == approx(theory.amplification(0.7 * np.pi, 0.4, theta) * run.u[0])


def test_eigenvalues_are_those_of_the_matrix():
    matrix = 2 * np.eye(8) - np.eye(8, k=1) - np.eye(8, k=-1)
    assert theory.eigenvalues(9) == approx(np.linalg.eigvalsh(matrix))


def test_stability_limits():
    assert [theory.stability_limit(s) for s in ("explicit", 0.25, 0.5)] == [0.5, 1, np.inf]
    limit = theory.stability_limit(0.2, intervals=4)
    assert theory.amplification(3 * np.pi / 4, limit, 0.2) == approx(-1)


def test_observed_orders():
    assert theory.observed_orders([9, 3, 2], [81, 9, 4]) == approx([2, 2])
    for sizes, errors in ([1], [1]), ([2, 1], [1, 0]), ([1, 1], [2, 1]), ([2, 1], [3, 2, 1]):
        with pytest.raises(ValueError, match="sizes"):
            theory.observed_orders(sizes, errors)
