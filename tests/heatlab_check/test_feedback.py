"""One slip gets the same words everywhere; the table can be followed; the obvious is first."""

import math
import re

import numpy as np
import pytest
from common import assert_found

import heatlab as hl
from heatlab_check.check import _EXERCISES
from heatlab_check.engine.checker import Number

RIGHT = "u[j] + r * (u[j - 1] - 2 * u[j] + u[j + 1])"
UPDATES = {
    "minus for plus": ("u[j] + r * (-u[j - 1] - 2 * u[j] + u[j + 1])", "range(1, J)"),
    "no own value": ("r * (u[j - 1] - 2 * u[j] + u[j + 1])", "range(1, J)"),
    "no 2": ("u[j] + r * (u[j - 1] - u[j] + u[j + 1])", "range(1, J)"),
    "middle's sign": ("u[j] + r * (u[j - 1] + 2 * u[j] + u[j + 1])", "range(1, J)"),
    "whole sign": ("u[j] - r * (u[j - 1] - 2 * u[j] + u[j + 1])", "range(1, J)"),
    "a third": ("u[j] + r / 3 * (u[j - 1] - 2 * u[j] + u[j + 1])", "range(1, J)"),
    "one neighbour twice": ("u[j] + r * (u[j + 1] - 2 * u[j] + u[j + 1])", "range(1, J)"),
    "lost bracket": ("u[j] + r * u[j - 1] - 2 * r * u[j] + u[j + 1] / 4", "range(1, J)"),
    "sweep": (RIGHT.replace("u[", "new["), "range(1, J)"),
    "backward sweep": (RIGHT.replace("u[", "new["), "range(J - 1, 0, -1)"),
    "first node": (RIGHT, "range(2, J)"),
    "last node": (RIGHT, "range(1, J - 1)"),
}
PROGRAMS = """
def explicit_step(u, r, heat=None):
    new, J = u.astype(float), len(u) - 1
    for j in {1}:
        new[j] = {0} + (0 if heat is None else heat[j])
    return new

def explicit_solver(f, intervals, t_end, cfl):
    u, count = f(np.linspace(0, 1, intervals + 1)), math.ceil(2 * t_end * intervals**2 / cfl)
    for _ in range(count):
        u = explicit_step(u, t_end / count * intervals**2)
    return u

def reactor(gamma, intervals, dt, steps):
    v = [np.zeros(intervals + 1)]
    for _ in range(steps):
        v.append(explicit_step(v[-1], dt * intervals**2 / 4, dt * gamma * np.exp(v[-1])))
    return np.array(v)

def cooled_wall(u, dt, steps, length, D, k, h, source, flux, ambient):
    x, dx, rows = np.linspace(0, length, len(u)), length / (len(u) - 1), [u.astype(float)]
    for n in range(steps):
        old, r, heat = rows[-1], D * dt / dx**2, dt * D / k * source(x, n * dt)
        new = explicit_step(old, r, heat)
        new[0] += 2 * r * (old[1] - old[0] + flux(n * dt) * dx / k) + heat[0]
        new[-1] += 2 * r * (old[-2] - old[-1] + h * (ambient(n * dt) - old[-1]) * dx / k)
        new[-1] += heat[-1]
        rows.append(new)
    return np.array(rows)
"""
NAMES = "explicit_step", "explicit_solver", "reactor", "cooled_wall"


def programs(update=RIGHT, nodes="range(1, J)"):
    names = {"np": np, "math": math}
    exec(PROGRAMS.format(update, nodes), names)
    return names


@pytest.mark.parametrize("slip", UPDATES)
@pytest.mark.slow
def test_a_slip_in_the_inner_nodes_has_the_same_words_everywhere(slip):
    ours = programs(*UPDATES[slip])
    said = {name: hl.check(name, ours[name]).findings for name in NAMES}
    assert said["explicit_step"]
    assert said == dict.fromkeys(NAMES, said["explicit_step"])


def test_one_neighbour_taken_twice_does_not_blame_both():
    feedback = hl.check(
        "explicit_step", programs(*UPDATES["one neighbour twice"])["explicit_step"]
    )
    assert_found(feedback, "one old neighbour", "other neighbour's weight is too large")


def worked_out(arithmetic):
    for glyph, text in zip("−·¼⅛½¾π", ["-", "*", "(1/4)", "(1/8)", "(1/2)", "(3/4)", "*pi"]):
        arithmetic = arithmetic.replace(glyph, text)
    return eval(arithmetic, vars(math).copy())


def driven_bar(flux, period, intervals, dt, steps):
    return 20 + np.arange(steps + 1)[:, None] * np.linspace(1, 0, intervals + 1) ** 2


def cubed(function):
    return lambda u, *rest: function(u, *rest) + np.pad(u[(slice(1, -1),) * u.ndim] ** 3, 1)


def wall_with(end):
    def run(*given):
        u = programs()["cooled_wall"](*given)
        u[1:, end] **= 2
        return u

    return run


UNNAMED = [
    *((name, programs(f"{RIGHT} + r * np.cos(u[j])")[name]) for name in NAMES),
    *((name, cubed(_EXERCISES[name].right)) for name in ["step_by_loop", "plate_step"]),
    *(("cooled_wall", wall_with(end)) for end in (0, -1)),
    ("driven_bar", driven_bar),
    ("heated_end", lambda new, old, t, flux, right, *_: new.put([0, -1], [old[1] ** 2, right])),
]


@pytest.mark.parametrize(("name", "answer"), UNNAMED)
def test_the_arithmetic_of_the_marked_value_is_right(name, answer):
    message = hl.check(name, answer).message
    arithmetic, value, yours = re.search(
        r"By hand: (.*) = (\S+)\. Yours is (\S+)\.", message
    ).groups()
    assert worked_out(arithmetic) == pytest.approx(float(value), rel=1e-5)
    assert float(value) != pytest.approx(float(yours))


@pytest.mark.parametrize("name", ["reactor", "cooled_wall"])
def test_what_cannot_be_named_is_no_finding(name):
    feedback = hl.check(name, programs(f"{RIGHT} + r * u[j] ** 3")[name])
    assert feedback.findings == ()
    assert "cannot name" in feedback.message


def stays_whole(f, intervals, t_end, cfl):
    u = f(np.linspace(0, 1, intervals + 1))
    for _ in range(int(2 * t_end * intervals**2 / cfl)):
        u[1:-1] += cfl / 2 * np.diff(u, 2)
    return u


def test_a_part_of_a_step_is_shown_by_the_labs_own_two_recipes():
    message = hl.check("explicit_solver", stays_whole).message
    assert "By hand: 6 + ⅛·(0 − 2·6 + 11) = 5.875. Yours is 6." in message
    assert "2 equal steps, with their own r, are right too: 5.734375." in message
    assert "5.546875" not in message


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("implicit_solver", programs()["explicit_solver"]),
        ("crank_nicolson_solver", programs()["explicit_solver"]),
        ("damped_solver", programs()["explicit_solver"]),
        ("implicit_step", lambda u, r, left, right: np.r_[left, u[1:-1] ** 2, right]),
        ("theta_step", lambda u, r, theta, left, right: np.r_[left, u[1:-1] ** 2, right]),
    ],
)
def test_an_implicit_steps_values_are_put_into_its_equation(name, answer):
    sides = re.findall(r"values: +(.*)", hl.check(name, answer).message)
    for side in sides:
        assert worked_out(side.split(" = ")[0]) == pytest.approx(
            worked_out(side.split(" = ")[-1]), rel=1e-5
        )
    left, right = (worked_out(side.split(" = ")[-1]) for side in sides)
    assert left != pytest.approx(right, rel=1e-4)


def test_a_formulas_rows_are_its_argument():
    message = hl.check("growth_factor", lambda xi, r: np.exp(-r * xi**2)).message
    assert [line.split()[0] for line in message.splitlines()[2:]] == ["xi", "0.5", "1.5", "3"]


def in_another_order(u, dt, dx, diffusivity, conductivity, p):
    return _EXERCISES["step_by_loop"].right(u, dx, dt, diffusivity, conductivity, p)


def with_a_blank(f, intervals, t_end, cfl):
    u = f(np.linspace(0, 1, intervals + 1))
    r = ...
    u[..., 1:-1] += r * np.diff(u, 2)
    return u


def with_an_empty_loop(gamma, intervals, dt, steps):
    v = np.zeros((steps + 1, intervals + 1))
    for _ in range(steps):
        ...
    return v[...]


def divides_by_zero(f, intervals, t_end, cfl):
    pivots = np.zeros(intervals + 1)
    factors = cfl / pivots
    return f(np.linspace(0, 1, intervals + 1)) / factors * factors


def counts_steps(f, intervals, t_end, cfl):
    return programs()["explicit_step"](f(np.linspace(0, 1, intervals + 1)), cfl / 2)


@pytest.mark.parametrize(
    ("name", "answer", "words", "evidence"),
    [
        ("step_by_slices", in_another_order, "your `dt` is given the value of `dx`", ""),
        ("explicit_solver", with_a_blank, "still there to replace, in `r = ...`", ""),
        ("reactor", with_an_empty_loop, "still there to replace", ""),
        ("implicit_solver", divides_by_zero, "NaN", "factors = cfl / pivots"),
        ("explicit_solver", counts_steps, "its clock", ""),
    ],
)
def test_the_obvious_comes_alone(name, answer, words, evidence):
    feedback = hl.check(name, answer)
    assert_found(feedback, words)
    assert evidence in feedback.message


def test_a_stale_global_comes_first_even_from_a_helper_and_a_work_array_is_not_stale():
    names = programs()
    names |= {"dx": 0.02, "u": np.zeros(200)}
    exec("def ratio(dt):\n    return [dt / dx**2 for _ in 'r'][0]", names)
    stale = eval(
        "lambda f, J, T, cfl: explicit_step(f(np.linspace(0, 1, J + 1)), ratio(T))", names
    )
    assert "`dx` from outside" in hl.check("explicit_solver", stale).findings[0]
    exec(
        "def step(v, r):\n    u[: len(v)] = v\n    return explicit_step(u[: len(v)] ** 3, r)",
        names,
    )
    assert "left over" not in hl.check("explicit_step", names["step"]).message


def test_a_conductivity_from_an_earlier_cell_is_named_before_its_effects():
    names = {"lam": 390}
    exec(
        "def rule(new, old, t, flux, right, r, dx, conductivity):\n"
        "    new[0] = old[0] + 2 * r * (old[1] - old[0] + flux(t) * dx / lam)\n"
        "    new[-1] = right",
        names,
    )
    assert "`lam` from outside" in hl.check("heated_end", names["rule"]).findings[0]


@pytest.mark.parametrize("pieces", [(0, 5), (69, 300), (1, 250, 500)])
def test_a_comma_in_a_number_gets_advice_for_both_of_its_meanings(pieces):
    for feedback in hl.check("steel_step", *pieces), hl.check("steel_step", pieces):
        assert_found(feedback, "as in 0.5, and put no mark between thousands")


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_the_advice_for_a_column_works_for_a_matrix():
    def column(*given):
        return np.matrix(programs()["explicit_solver"](*given)).T

    assert_found(hl.check("explicit_solver", column), "np.ravel(u)")
    assert hl.check("explicit_solver", lambda *given: np.ravel(column(*given))).passed


def test_a_lesson_says_which_way_and_a_lab_does_not():
    assert "too high" in hl.check("steel_step", 77).message
    assert "too low" in hl.check("steel_step", -77).message
    for name in "pulse_peak", "last_rescue", "slab_difference", "twice_too_warm":
        assert isinstance(_EXERCISES[name], Number)
        above, below = (hl.check(name, guess).message for guess in (777, -777))
        assert above == below.replace("-777", "777")


def test_ends_that_are_nan_are_not_said_to_be_zero():
    def step(u, r):
        return np.r_[np.nan, programs()["explicit_step"](u, r)[1:-1], np.nan]

    assert_found(hl.check("explicit_step", step), "is it ever set?")


def test_a_sweep_along_the_uniform_bar_is_not_blamed_on_a_second_name():
    sweep = programs(*UPDATES["sweep"])["explicit_step"]

    def bar(flux, period, J, dt, steps):
        rows, r = [np.full(J + 1, 20.0)], 1.13e-4 * dt * (2 * J) ** 2
        for n in range(steps):
            old, q = rows[-1], flux * (1 + math.cos(2 * math.pi * n * dt / period)) / 2
            rows.append(sweep(old, r))
            rows[-1][0] += 2 * r * (old[1] - old[0] + q / (2 * J) / 390)
        return np.array(rows)

    assert_found(hl.check("driven_bar", bar), "A new value stands where an old one should")
