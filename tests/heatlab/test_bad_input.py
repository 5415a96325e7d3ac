"""Every refusal names its cause."""

import math

import numpy as np
import pytest

import heatlab as hl

ROD = hl.Rod(1)
GOOD = {"intervals": 10, "t_end": 0.1}
NOT_SIZES = [0, -1, math.nan, math.inf, "1", True, 1j]


@pytest.mark.parametrize("value", NOT_SIZES)
@pytest.mark.parametrize("name", ["intervals", "t_end", "dt", "r", "cfl"])
@pytest.mark.parametrize("solver", [hl.solve, hl.closed_form])
def test_steps(solver, name, value):
    step = {"cfl": 0.9} if name in GOOD else {}
    with pytest.raises((ValueError, TypeError), match=f"^{name} must .*{value}"):
        solver(ROD, **GOOD | step | {name: value})


@pytest.mark.parametrize("value", NOT_SIZES)
@pytest.mark.parametrize(
    ("body", "name"),
    [(hl.Rod, name) for name in ("length", "diffusivity", "conductivity")]
    + [(hl.Plate, "width"), (hl.Plate, "height")],
)
def test_sizes(body, name, value):
    with pytest.raises((ValueError, TypeError), match=f"^{name} must .*{value}"):
        body(0, **{name: value})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "exactly one of dt, r and cfl.*none"),
        ({"dt": 0.1, "r": 0.2}, "dt=0.1 and r=0.2"),
        ({"r": 0.2, "scheme": 1.5}, "from 0 to 1, not 1.5"),
        ({"r": 0.2, "scheme": -0.1}, "from 0 to 1, not -0.1"),
        ({"r": 0.2, "scheme": "Crank-Nicholson"}, "Did you mean 'crank-nicolson'"),
        ({"r": 0.2, "scheme": "adi"}, "for plates"),
        ({"r": 0.2, "intervals": 2.5}, "whole number"),
        ({"r": 0.2, "snapshots": [0.2]}, "from 0 to t_end"),
        ({"r": 0.2, "snapshots": 0.05}, "put times in a list"),
        ({"r": 0.2, "snapshots": "every"}, "'all'"),
        ({"r": 0.2, "stop_above": math.nan}, "stop_above"),
        ({"dt": 1e-15}, r"1e\+14 steps.*hours.*implicit.*allow_large=True"),
        ({"r": 0.2, "intervals": 2000, "snapshots": "all"}, "GB.*fewer.*allow_large=True"),
        ({"dt": 0.1, "intervals": 10**10, "scheme": 1}, "GB"),
    ],
)
def test_requests(options, message):
    with pytest.raises(ValueError, match=message):
        hl.solve(ROD, **GOOD | options)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"initial": np.ones(10)}, r"shape \(10,\).*\(11,\).*J \+ 1 nodes"),
        ({"initial": [0, math.nan]}, r"initial must be finite.*index \[1\]"),
        ({"initial": "square"}, "initial must be real numbers"),
        ({"initial": lambda x: None}, "values of initial"),
        ({"initial": lambda x: x[1:]}, "one value per node"),
        ({"initial": lambda x, y: x}, r"function of \(x\)"),
        ({"left": 20}, r"left=hl.Temperature\(value\)"),
        ({"left": hl.Temperature(lambda t: math.nan)}, "left, at t = 0,.*nan"),
        ({"right": hl.Flux(lambda t: math.nan if t > 0.05 else 0)}, "right, at t = 0.05.*nan"),
        ({"source": lambda x: x}, r"function of \(x, t, u\)"),
        ({"source": lambda x, t, u: math.nan if t > 0.05 else 0}, "source must.*nan"),
    ],
)
@pytest.mark.parametrize("scheme", ["explicit", "implicit"])
def test_rods(changes, message, scheme):
    with pytest.raises((ValueError, TypeError), match=message):
        hl.solve(hl.Rod(**{"initial": 1} | changes), **GOOD, r=0.2, scheme=scheme)


def test_a_step_so_long_that_rounding_would_lose_the_heat():
    with pytest.raises(ValueError, match="smaller dt"):
        hl.solve(hl.Rod(1, left=hl.Flux(0), right=hl.Flux(0)), 10, 1e16, dt=1e16, scheme=1)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (hl.Rod(0, left=hl.Flux(0)), "left is Flux"),
        (hl.Rod(0, right=hl.Temperature(1)), "right is Temperature"),
        (hl.Rod(0, source=1), "source is 1"),
        (hl.Plate(0), "needs a Rod"),
    ],
)
def test_closed_form_says_what_it_cannot_do(body, message):
    with pytest.raises((ValueError, TypeError), match=f"{message}.*hl.solve"):
        hl.closed_form(body, **GOOD, r=0.2)
