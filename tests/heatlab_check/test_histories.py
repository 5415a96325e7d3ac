"""Lab B's rules and loops: a right one passes, and a wrong one is told just what it did."""

import itertools
import math
import re

import numpy as np
import pytest
from common import GRIDS, assert_found, d2
from walls import WALL_MISTAKES, wall

import heatlab as hl


def summed_times(steps, dt):
    t = 0
    while t < steps * dt:
        yield t
        t += dt


TIMES = [
    summed_times,
    lambda steps, dt: np.arange(0, steps * dt, dt),
    lambda steps, dt: np.arange(0, steps * dt + dt, dt)[:-1],
    lambda steps, dt: dt * np.arange(int(steps * dt / dt)),
]


def counted(steps, dt):
    return dt * np.arange(steps)


def march(times=counted):
    def run(u, steps, dt, step, rule):
        history = [u.astype(float)]
        for t in times(steps, dt):
            history.append(step(history[-1]))
            rule(history[-1], history[-2], t)
        return np.array(history)

    return run


def reactor(*slips, times=counted, grid=lambda a, b, J: np.linspace(a, b, J + 1)):
    def run(gamma, J, dt, steps):
        v, dx = [0 * grid(-1, 1, J)], 2 / (J + 1 if "number of nodes" in slips else J)
        for _ in times(steps, dt):
            source = gamma * np.exp(v[-1]) * (1 if "lacks its factor Δt" in slips else dt)
            if "ends get the source" not in slips:
                source[[0, -1]] = 0
            v.append(v[-1] + np.pad(dt / dx**2 * d2(v[-1]), 1) + source)
        return np.array(v)

    return run


def bar(*slips, times=counted, grid=lambda a, b, J: np.linspace(a, b, J + 1)):
    def run(flux, period, J, dt, steps):
        u, dx = [20 + 0 * grid(0, 0.5, J)], 0.5 / (J + 1 if "number of nodes" in slips else J)
        r = 1.13e-4 * dt / dx**2
        for t in times(steps + ("Row 0" in slips), dt):
            wave = np.cos(2 * np.pi * t / period)
            q = flux * (1 + wave / 2 if "brackets" in slips else (1 + wave) / 2)
            new = u[-1] + np.pad(r * d2(u[-1]), 1)
            weight = r if "lacks its factor 2" in slips else 2 * r
            new[0] += weight * (u[-1][1] - u[-1][0] + q * dx / 390)
            u.append(new)
        return np.array(u[-(steps + 1) :] if "Row 0" in slips else u)

    return run


def heated_rod(times):
    def run(u, dx, dt, steps, D, k, source):
        for t in times(steps, dt):
            u = u + np.pad(dt * D * (d2(u) / dx**2 + source(t) / k), 1)
        return u

    return run


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize(
    ("name", "make"),
    [("march", march), ("reactor", reactor), ("driven_bar", bar), ("heated_rod", heated_rod)],
)
def test_every_loop_has_a_case_that_exposes_rounding(name, make, times):
    assert hl.check(name, make(times=counted)).passed
    assert "Rounding makes it take" in hl.check(name, make(times=times)).findings[-1]


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize(("name", "make"), [("reactor", reactor), ("driven_bar", bar)])
def test_every_grid_has_a_case_that_exposes_rounding(name, make, grid):
    assert "comes from rounding" in hl.check(name, make(grid=grid)).findings[-1]


def up_to_two(*slips):
    return [*itertools.combinations(slips, 1), *itertools.combinations(slips, 2)]


@pytest.mark.parametrize("slips", up_to_two("number of nodes", "lacks its factor Δt"), ids=str)
def test_the_reactor(slips):
    assert_found(hl.check("reactor", reactor(*slips)), *slips)


def test_a_run_that_grows_until_it_crashes_is_read_from_its_first_steps():
    def overflows(gamma, J, dt, steps):
        v = reactor("lacks its factor Δt")(gamma, J, dt, steps)
        math.exp(np.nanmax(v[np.isfinite(v)]))
        return v

    feedback = hl.check("reactor", overflows)
    assert_found(feedback, "lacks its factor Δt")
    assert "OverflowError" in feedback.message


def test_a_slip_that_hides_another_leads_to_no_false_finding():
    # With the ends heated too, v stays uniform, and nothing can be known of r.
    slips = "ends get the source", "number of nodes"
    assert_found(hl.check("reactor", reactor(*slips)), slips[0])


@pytest.mark.parametrize(
    "slips", up_to_two("number of nodes", "brackets", "lacks its factor 2", "Row 0"), ids=str
)
def test_the_driven_bar(slips):
    assert_found(hl.check("driven_bar", bar(*slips)), *slips)


def loop(slip=""):
    def march(u, steps, dt, step, rule):
        u = start = u.astype(float)
        history = [u if slip == "alias" else u.copy()]
        for n in range(steps):
            new = step(start if slip == "restart" else u)
            if slip != "no rule":
                rule(new, u, (n + 1) * dt if slip == "late" else n * dt)
            if slip == "alias":
                u[:] = new
            else:
                u = new
            history.append(u)
        return history[1:] if slip == "short" else history

    return march


def heated_end(slip=""):
    def rule(new, old, t, flux, right, r, dx, k):
        beside, q = (new if slip == "new" else old)[1], flux(0 if slip == "frozen" else t)
        new[0] += (r if slip == "half" else 2 * r) * (beside - old[0] + q * dx / k)
        new[-1] = right
        return ...  # Left from the blank cell.

    return rule


def reactor_by_list(slip=""):
    def run(gamma, J, dt, steps):
        v, r = [np.zeros(J + 1)], dt * (J if slip == "width" else J / 2) ** 2
        for _ in range(steps):
            source = gamma * np.exp(v[0 if slip == "frozen" else -1][1:-1])
            v.append(v[-1] + np.pad(r * np.diff(v[-1], 2) + dt * source, 1))
        return v

    return run


def bar_by_ghost(slip=""):
    def run(flux, period, J, dt, steps):
        u, dx = np.full((steps + 1, J + 1), 20.0), 0.5 / J
        r = 1.13e-4 * dt / dx**2
        for n in range(steps):
            t = {"frozen": 0, "late": (n + 1) * dt, "number": n}.get(slip, n * dt)
            rise = flux * (1 + math.cos(2 * math.pi * t / period)) / 2 * dx / 390
            ghost = u[n, 1] + (-2 if slip == "sign" else 2) * rise
            u[n + 1, :-1] = u[n, :-1] + r * np.diff([ghost, *u[n]], 2)
            if slip == "one-sided":
                u[n + 1, 0] = u[n + 1, 1] + rise
        return u

    return run


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("march", loop()),
        ("plate_march", loop()),
        ("reactor", reactor_by_list()),
        ("heated_end", heated_end()),
        ("driven_bar", bar_by_ghost()),
    ],
)
def test_plain_programs_pass(name, answer):
    assert hl.check(name, answer).passed


@pytest.mark.parametrize(
    ("name", "answer", "patterns"),
    [
        ("march", loop("alias"), ["Every row of the history is the same"]),
        ("march", loop("restart"), ["starts from the initial state"]),
        ("march", loop("late"), ["not the start of each step"]),
        ("march", loop("no rule"), ["`rule` is called 0 times"]),
        ("plate_march", loop("short"), ["7 rows"]),
        ("reactor", reactor_by_list("frozen"), ["source is never recomputed"]),
        ("reactor", reactor_by_list("width"), ["Δx is 1/J"]),
        ("driven_bar", bar_by_ghost("frozen"), ["never recomputed"]),
        ("driven_bar", bar_by_ghost("late"), ["at the end of each step"]),
        ("driven_bar", bar_by_ghost("number"), ["step's number"]),
        ("driven_bar", bar_by_ghost("sign"), ["wrong sign"]),
        ("driven_bar", bar_by_ghost("one-sided"), ["one-sided"]),
        (
            "fixed_ends",
            lambda new, old, t, a, b: np.r_[a, new[1:-1], b],
            ["`new` is unchanged"],
        ),
        (
            "fixed_ends",
            lambda new, old, t, a, b: new.put([0, 1], [a, b]),
            ["inner", "right end"],
        ),
        ("heated_end", heated_end("new"), [r"reads new\[1\]"]),
        (
            "heated_end",
            heated_end("half"),
            ["lacks its factor 2"],
        ),
        ("heated_end", heated_end("frozen"), ["at t = 0 always"]),
    ],
)
def test_a_wrong_program_is_told_what_it_did(name, answer, patterns):
    feedback = hl.check(name, answer)
    assert len(feedback.findings) == len(patterns), feedback
    assert all(map(re.search, patterns, feedback.findings)), feedback


def node_by_node(u, dt, steps, length, D, k, h, source, flux, ambient):
    dx, t, rows = length / (len(u) - 1), 0, [list(u)]
    for _ in range(steps):
        v = rows[-1]
        flows = [flux(t), *(k * (a - b) / dx for a, b in itertools.pairwise(v))]
        flows.append(h * (v[-1] - ambient(t)))
        widths = [dx / 2, *[dx] * (len(v) - 2), dx / 2]
        powers = [
            (flows[j] - flows[j + 1]) / widths[j] + source(j * dx, t) for j in range(len(v))
        ]
        rows.append([value + dt * D / k * p for value, p in zip(v, powers)])
        t += dt
    return rows


@pytest.mark.parametrize(
    "program", [wall(), wall(("astype(float)", "astype(np.float32)")), node_by_node]
)
def test_a_right_wall_passes(program):
    feedback = hl.check("cooled_wall", program)
    assert feedback.passed, feedback


@pytest.mark.parametrize("mistake", WALL_MISTAKES)
def test_a_wrong_wall_is_told_what_it_did(mistake):
    before, after, words = WALL_MISTAKES[mistake]
    feedback = hl.check("cooled_wall", wall((before, after)))
    assert_found(feedback, *words)
    assert "the first that differs" in feedback.message
    assert "cannot name" not in feedback.message


@pytest.mark.parametrize(
    "mistakes",
    [
        ("D/λ", "bare left", "bare right"),
        ("nodes", "h sign"),
        ("late source", "flux sign", "right 2"),
        ("unsquared", "Δt", "no fluid"),
    ],
)
def test_several_mistakes_in_a_wall_are_told_apart(mistakes):
    chosen = [WALL_MISTAKES[name] for name in mistakes]
    feedback = hl.check("cooled_wall", wall(*((before, after) for before, after, _ in chosen)))
    assert_found(feedback, *(each for *_, words in chosen for each in words))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("u.astype(float)", "u.copy()"), "if it holds integers"),
        (("[old.copy()]", "[0 * old]"), "Row 0 is not"),
        (("old = new", "u[:] = old = new"), "initial array is changed"),
        (("np.array(history)", "old"), "not the whole history"),
        (("in range(steps)", "in np.arange(0, steps * dt, dt) / dt"), "Rounding"),
    ],
)
def test_a_fault_in_the_loop_around_the_wall(edit, words):
    feedback = hl.check("cooled_wall", wall(edit))
    assert not feedback.passed
    assert any(words in finding for finding in feedback.findings), feedback


@pytest.mark.parametrize(
    "edit",
    [
        ("(ambient(t) - old[-1])", "(ambient(t) - old[-2])"),
        ("(ambient(t) - old[-1])", "(ambient(t) - old[0])"),
        ("heating[-1]", "heating[0]"),
        ("dt * D / k *", "dt * dx * D / k *"),
        ("dt * D / k *", "r * D / k *"),
        ("heating[0]", "2 * r * heating[0]"),
        ("+ h *", "+ h * dx *"),
        ("heating[1:-1]", "heating[:-2]"),
        ("flux(t)", "flux(t + dt / 2)"),
        ("source(x, t)", "source(t, x)"),
    ],
)
def test_a_mistake_that_is_on_no_list_gets_values_and_no_cause(edit):
    feedback = hl.check("cooled_wall", wall(edit))
    assert_found(feedback)
    assert "the first that differs" in feedback.message
