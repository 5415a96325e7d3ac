"""What the tests of the solvers and of the histories share."""

import numpy as np

# Grids whose count of nodes rounding can spoil.
GRIDS = [
    lambda a, b, J: np.arange(a, b + (b - a) / J, (b - a) / J),
    lambda a, b, J: np.r_[np.arange(a, b, (b - a) / J), b],
    lambda a, b, J: np.r_[a, np.arange(a + (b - a) / J, b, (b - a) / J), b],
    lambda a, b, J: np.linspace(a, b, int((b - a) / ((b - a) / J)) + 1),
]


def d2(u):
    return u[:-2] - 2 * u[1:-1] + u[2:]


def assert_found(feedback, *words):
    assert not feedback.passed
    assert len(feedback.findings) == len(words), feedback
    for each in words:
        assert any(each in finding for finding in feedback.findings), feedback
