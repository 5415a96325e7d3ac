"""A user's function is read as it was meant, or the user is told."""

import math

import numpy as np
import pytest
from pytest import approx

import heatlab as hl
from heatlab import sine_transform


def march(body):
    return hl.solve(body, 8, 0.02, cfl=0.5).u


@pytest.mark.parametrize(
    ("body", "for_one_node", "for_arrays"),
    [
        (hl.Rod, lambda x: np.min([x, 1 - x]), lambda x: np.minimum(x, 1 - x)),
        (hl.Rod, lambda x: np.prod([x, 1 - x]), lambda x: x * (1 - x)),
        (hl.Rod, lambda x: np.all([x > 0.2, x < 0.6]), lambda x: (x > 0.2) & (x < 0.6)),
        (hl.Rod, lambda x: 1 if np.any(x > 0.5) else 0, lambda x: x > 0.5),
        (hl.Rod, math.sin, np.sin),
        (
            hl.Plate,
            lambda x, y: np.exp(-np.linalg.norm([x - 0.5, y - 0.3])),
            lambda x, y: np.exp(-np.hypot(x - 0.5, y - 0.3)),
        ),
    ],
)
def test_an_initial_state_written_for_one_node(body, for_one_node, for_arrays):
    assert march(body(for_one_node)) == approx(march(body(for_arrays)))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (lambda x, t, u: np.max([u - 0.5, 0 * u]), lambda x, t, u: np.maximum(u - 0.5, 0)),
        (
            lambda x, t, u: t > 0.01 and np.min([x, 1 - x]),
            lambda x, t, u: (t > 0.01) * np.minimum(x, 1 - x),
        ),
        (lambda x, t, u: 3 * t, lambda x, t, u: 3 * t + 0 * x),
        (lambda x, t, u: -np.mean(u), lambda x, t, u: -np.mean(u) + 0 * x),
        (lambda x, t, u: -u[4], lambda x, t, u: -u[4] + 0 * x),
    ],
)
def test_a_source_that_returns_one_number(written, meant):
    assert march(hl.Rod(1, source=written)) == approx(march(hl.Rod(1, source=meant)))


def test_a_reduction_inside_an_array_result_warns_unless_it_is_plainly_meant():
    with pytest.warns(UserWarning, match="node by node.*np.minimum"):
        march(hl.Rod(lambda x: x * np.min([x, 1 - x])))
    assert march(hl.Rod(lambda x: x**2 / np.sum(x)))[0, 4] == approx(0.25 / 4.5)


@pytest.mark.parametrize(
    "source",
    [
        lambda x, t, u: t * x * np.min([x, 1 - x]),
        lambda x, t, u: x + (t > 0.01) * np.max([x, 1 - x]),
        lambda x, t, u: (0.012 < t < 0.017) * x * np.max([x, 1 - x]),
    ],
)
def test_a_reduction_that_shows_only_later_warns_once(source):
    with pytest.warns(UserWarning, match="node by node") as caught:
        march(hl.Rod(0, source=source))
    assert len(caught) == 1


@pytest.mark.parametrize(
    "body",
    [
        hl.Rod(lambda x: np.mean(100 * x * (1 - x))),
        hl.Rod(0, source=lambda x, t, u: np.max(x**2)),
        hl.Plate(lambda x, y: np.sum(x * y)),
    ],
)
def test_a_summary_of_the_positions_warns_once(body):
    with pytest.warns(UserWarning, match="out of all the nodes.*np.full_like") as caught:
        march(body)
    assert len(caught) == 1


def test_a_numpy_function_of_one_argument_is_no_plate():
    with pytest.raises(TypeError, match=r"function of \(x, y\).*np.sin takes 1"):
        hl.Plate(np.sin)
    assert march(hl.Plate(np.hypot))[0, 3, 4] == approx(5 / 8)


def test_the_error_shown_is_the_one_that_the_function_was_written_for():
    with pytest.raises(ValueError, match="broadcast"):
        march(hl.Rod(0, source=lambda x, t, u: np.ones(len(x) - 2) * x))
    with pytest.raises(ValueError, match=r"math domain|expected a"):
        march(hl.Rod(lambda x: math.sqrt(x - 2)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hl.Temperature(lambda x: x), "`x` will be t.*along a side"),
        (lambda: hl.Convection(1, lambda y: y), "`y` will be t"),
        (lambda: hl.Flux(lambda u: -u), "`u` will be t.*Convection"),
        (lambda: hl.Flux(lambda u, t: 10 * (20 - u)), "`u` will be s.*Convection"),
        (lambda: hl.Flux(lambda T_wall: -T_wall), "Convection"),
        (lambda: hl.Rod(0, source=lambda t, x, u: x), "`t` will be given x"),
        (lambda: hl.Plate(lambda x, k=2: k * x), "`k` will be given y"),
    ],
)
def test_a_parameter_whose_name_says_something_else_warns(make, message):
    with pytest.warns(UserWarning, match=message) as caught:
        make()
    assert [warning.filename for warning in caught] == [__file__]


def test_the_documented_way_to_add_a_plain_term():
    rod = hl.Rod(0, diffusivity=81, conductivity=81, source=lambda x, t, u: x)
    run = hl.solve(rod, 10, 10, dt=1, scheme="implicit")
    assert run.u[-1] == approx((run.x - run.x**3) / (6 * 81))


@pytest.mark.filterwarnings("ignore:This run still rings")
def test_closed_form_looks_at_few_states_while_modes_ring(monkeypatch):
    looks, dst = [], sine_transform.dst
    monkeypatch.setattr(
        sine_transform, "dst", lambda u, **k: looks.append(u.size) or dst(u, **k)
    )
    rod = hl.Rod(hl.exact.square)
    run = hl.closed_form(rod, 1000, 2e4, dt=1, scheme=0.5, stop_above=1.05, snapshots=2)
    assert run.finished
    assert sum(looks) / 999 < run.steps / 20
