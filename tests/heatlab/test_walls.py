"""No plausible but wrong number: a wall's heat and power are right, or the user is told."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import heatlab as hl

SHUT = hl.Flux(0)
THIN = "ignore:(Layer|A joint)"


def steel(thickness):
    return hl.Layer(thickness, 1.1e-5, 35)


def foam(thickness):
    return hl.Layer(thickness, 7e-7, 0.03)


def settled(wall, J):
    return hl.solve(wall, J, 1e9, dt=1e8, scheme="implicit", snapshots=2).u[-1]


def by_layer(layers, values):
    joints = np.cumsum([layer.thickness for layer in layers])[:-1]
    return lambda x, *_: np.array(values)[np.searchsorted(joints, x, side="right")]


walls = st.lists(
    st.tuples(st.sampled_from([steel, foam]), st.floats(0.0002, 0.05), st.floats(-50, 200)),
    min_size=2,
    max_size=5,
)


@pytest.mark.parametrize("J", [7, 25, 50, 51, 333])
def test_hot_steel_on_foam_settles_where_the_energy_balance_says(J):
    wall = hl.Wall(
        lambda x: np.where(x < 0.002, 100, 20), [steel(0.002), foam(0.098)], SHUT, SHUT
    )
    hot, cold = 0.002 * 35 / 1.1e-5, 0.098 * 0.03 / 7e-7
    assert settled(wall, J) == approx((100 * hot + 20 * cold) / (hot + cold), rel=1e-5)


@pytest.mark.filterwarnings(THIN)
@given(walls, st.integers(2, 40))
def test_a_walls_heat_and_power_are_right_on_any_grid(made_of, J):
    layers = [material(thickness) for material, thickness, _ in made_of]
    values = [value for *_, value in made_of]
    thickness = np.array([layer.thickness for layer in layers])
    capacity = thickness * [layer.conductivity / layer.diffusivity for layer in layers]
    data = by_layer(layers, values)
    heat = capacity @ values
    assert settled(hl.Wall(data, layers, SHUT, SHUT), J) == approx(
        heat / capacity.sum(), abs=0.05
    )
    # With the left face shut, all the power leaves by the right, through h = 2.
    wall = hl.Wall(0, layers, SHUT, hl.Convection(2, 0), source=data)
    assert 2 * settled(wall, J)[-1] == approx(thickness @ values, abs=1e-5)


HEATER = [foam(0.05), steel(0.001), foam(0.05)]


@pytest.mark.parametrize("J", [20, 50, 51, 100, 200])
def test_a_thin_heater_gives_its_true_power_and_no_needless_warning(J):
    wall = hl.Wall(0, HEATER, source=by_layer(HEATER, [0, 1e5, 0]))
    x = np.linspace(0, 0.101, J + 1)
    exact = 50 / 0.03 * np.minimum(0.05, np.minimum(x, 0.101 - x))
    assert settled(wall, J) == approx(exact, abs=0.01)


@pytest.mark.parametrize(("joint", "peak"), [(0.01, 28.3333), (0.0103, 28.2993)])
@pytest.mark.filterwarnings(THIN)
def test_a_film_heater_on_the_node_of_a_cell_with_a_joint(joint, peak):
    # 1000 W/m² leave by two resistances: 0.01, and (joint − 0.01) + (0.02 − joint)/0.2.
    layers = [hl.Layer(joint, 1e-6, 1), hl.Layer(0.02 - joint, 1e-7, 0.2)]
    held = hl.Temperature(20)
    wall = hl.Wall(20, layers, held, held, lambda x, t, u: 1e6 * np.isclose(x, 0.01))
    assert settled(wall, 20).max() == approx(peak, abs=1e-3)


def test_a_source_that_forgets_the_joint_itself_loses_no_power():
    layers = [steel(0.01), foam(0.01)]
    wall = hl.Wall(
        0,
        layers,
        SHUT,
        hl.Convection(2, 0),
        lambda x, t, u: 500 * (x < 0.01) + 700 * (x > 0.01),
    )
    assert 2 * settled(wall, 20)[-1] == approx(12)


def test_a_heater_far_from_any_node_warns():
    layers = [foam(0.044), steel(0.001), foam(0.055)]
    with pytest.warns(UserWarning, match="Layer 2.*intervals = 100 "):
        settled(hl.Wall(0, layers, source=by_layer(layers, [0, 1e5, 0])), 10)


def test_a_source_may_still_be_an_array_with_a_value_for_each_node():
    layers, power = [steel(0.033), foam(0.067)], np.full(11, 5.0)
    per_node, uniform = (hl.Wall(0, layers, source=p) for p in (lambda x, t, u: power, 5))
    assert settled(per_node, 10) == approx(settled(uniform, 10))


@pytest.mark.parametrize("J", [10, 20])
def test_a_thin_coat_in_a_fire_warns_and_names_a_grid_that_is_right(J):
    wall = hl.Wall(20, [foam(0.001), steel(0.099)], hl.Convection(25, 800), SHUT)
    with pytest.warns(UserWarning, match="Layer 1 is 0.001 thick") as caught:
        hl.solve(wall, J, 60, dt=0.1, scheme="implicit")
    assert caught[0].filename == __file__
    enough = int(re.search(r"intervals = (\d+)", str(caught[0].message))[1])
    assert hl.solve(wall, enough, 60, dt=0.1, scheme="implicit").u[-1, 0] == approx(379, abs=2)


@pytest.mark.parametrize(
    "wall",
    [
        hl.Wall(20, [steel(0.008), foam(0.092)], hl.Temperature(100), hl.Temperature(20)),
        hl.Wall(20, [steel(0.009), foam(0.091)], hl.Convection(25, 100), SHUT),
        hl.Wall(
            lambda x: 100.0 * (abs(x - 0.0015) < 0.0005),
            [foam(0.001), steel(0.001), foam(0.098)],
        ),
    ],
)
def test_a_joint_that_spoils_a_cell_warns_and_names_a_better_grid(wall):
    def last(J):
        run = hl.solve(wall, J, 300, dt=1.5, scheme="implicit")
        return np.interp([0.005, 0.01], run.x, run.u[-1])

    with pytest.warns(UserWarning, match="that matters") as caught:
        coarse = last(20)
    better, true = (
        last(int(re.search(r"intervals = (\d+)", str(caught[0].message))[1])),
        last(2000),
    )
    assert np.abs(better - true).max() < np.abs(coarse - true).max() / 3


def test_a_thin_layer_that_does_not_matter_does_not_warn():
    fire = hl.Convection(25, 800)
    same, whole = [steel(0.001), steel(0.099)], [steel(0.1)]
    a, b = (
        hl.solve(hl.Wall(20, layers, fire, SHUT), 5, 60, dt=1).u for layers in (same, whole)
    )
    assert a == approx(b)
    held = hl.Wall(20, [foam(0.001), steel(0.099)], hl.Temperature(100), hl.Temperature(20))
    assert hl.solve(held, 20, 600, dt=3, scheme="implicit").finished
    foil = hl.Wall(20, [steel(1e-5), foam(0.1)], fire, SHUT)
    assert hl.solve(foil, 50, 600, dt=1, scheme="implicit").finished


def test_an_overshoot_warns_quotes_a_kept_value_and_names_a_step_without_one():
    egg = hl.Sphere(4.3, 0.0275, 1.46e-7, 0.607, hl.Convection(800, 100))
    with pytest.warns(hl.StabilityWarning, match="overshoots: u reaches 13[78]") as caught:
        run = hl.solve(egg, 10, 1000, cfl=0.9)
    assert f"{run.u.max():.4g}" in str(caught[0].message)
    assert hl.solve(egg, 10, 1000, cfl=0.9, snapshots=2).u.max() <= 100  # And so no warning.
    dt = float(re.search(r"dt = (\S+)", str(caught[0].message))[1])
    u = hl.solve(egg, 10, 1000, dt=dt, snapshots="all").u
    assert 4.3 - 1e-9 <= u.min() <= u.max() <= 100


def test_an_overshoot_that_comes_later_or_on_a_plate():
    quench = hl.Convection(100, lambda t: 1.0 * (t < 0.2))
    with pytest.warns(hl.StabilityWarning, match="overshoots.*between 0 and 1"):
        hl.solve(hl.Rod(1, left=quench, right=SHUT), 10, 0.21, r=0.085, snapshots="all")
    with pytest.warns(hl.StabilityWarning, match="overshoots"):
        hl.solve(hl.Plate(1, left=hl.Convection(100, 0)), 10, 0.01, r=0.07)


def test_a_rise_that_the_data_explain_is_no_overshoot():
    for surface in hl.Flux(5), hl.Flux(np.cos), hl.Temperature(lambda t: np.sin(9 * t)):
        assert hl.solve(hl.Sphere(0, surface=surface), 10, 0.5, cfl=0.9).u.max() > 0.5


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hl.Sphere(0, left=SHUT), "A Sphere has no `left`.*`surface`"),
        (lambda: hl.Cylinder(0, diameter=1), "A Cylinder has no `diameter`.*half"),
        (lambda: hl.Wall(0, [steel(1)], diffusivity=1), "`layers`"),
        (lambda: hl.Rod(0, lenght=1), "Did you mean `length`"),
        (lambda: hl.Sphere(), r"^Sphere\.__init__"),
        (lambda: hl.Wall(0, {steel(1), foam(1)}), "set, which has no order"),
    ],
)
def test_a_slip_in_making_a_body(make, message):
    with pytest.raises(TypeError, match=message):
        make()


@pytest.mark.parametrize(
    ("body", "advised"),
    [
        (hl.Rod(1), True),
        (hl.Rod(1, left=SHUT), False),
        (hl.Wall(1, [hl.Layer(1, 1, 1)]), False),
    ],
)
def test_closed_form_is_advised_only_where_it_applies(body, advised):
    with pytest.raises(ValueError, match="hours") as caught:
        hl.solve(body, 1000, 1e5, cfl=0.9)
    assert ("closed_form" in str(caught.value)) == advised


def test_an_animation_opens_after_a_held_surface_has_had_an_effect_and_marks_the_joints():
    from heatlab.explore._engine.widget import _canvas_for

    wall = hl.Wall(20, [steel(0.03), foam(0.07)], hl.Temperature(100), SHUT)
    film = hl.animate(hl.solve(wall, 50, 3000, dt=10, scheme="implicit"))
    assert film._controls["k"].value > 0
    (ax,) = _canvas_for(film._scene, film._width).figure.axes
    assert [line.get_xdata()[0] for line in ax.lines if line.get_label() == "joint"] == [0.03]
