"""Wrong answers as students write them, apart from the checker's own; and right ones too."""

import math
import re

import numpy as np
import pytest
from common import assert_found
from scipy.optimize import brentq

import heatlab as hl


def said(name, answer):
    feedback = hl.check(name, answer)
    assert not feedback.passed
    return feedback.message


def loop(start=1, stop=1, make=lambda u: u.astype(float), in_place=False, weight=1):
    def step(u, r):
        new = make(u)
        old = new if in_place else u
        for j in range(start, len(u) - stop):
            new[j] = old[j] + weight * r * (old[j + 1] - 2 * old[j] + old[j - 1])
        return new

    return step


def aliased(u, r):
    new = u
    new[1:-1] = u[1:-1] + r * np.diff(u, 2)
    return new


def adds_to_a_copy(u, r):
    new = u.copy()
    new[1:-1] += r * np.diff(u, 2)
    return new


def implicit_rows(u, r):
    return np.r_[u[0], np.convolve(u, [-r, 1 + 2 * r, -r], "valid"), u[-1]]


def reuses_its_buffer(u, r, buffers={}):  # noqa: B006
    new = buffers.setdefault(len(u), np.empty(len(u)))
    new[:] = loop()(u, r)
    return new


def remembers_r(u, r, first=[]):  # noqa: B006
    first.append(r)
    return loop()(u, first[0])


def continues_from_last_call(u, r, last={}):  # noqa: B006
    last[len(u)] = loop()(last.get(len(u), u), r)
    return last[len(u)]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (loop(make=np.copy), "integers"),
        (adds_to_a_copy, "integers"),
        (loop(make=lambda u: np.array([0] * len(u))), "integers"),
        (loop(in_place=True), "in place"),
        (loop(make=lambda u: u), "in place"),
        (aliased, "changes the array"),
        (reuses_its_buffer, "left over"),
        (remembers_r, "`first`.*left over"),
        (continues_from_last_call, "left over"),
        (loop(start=2), "first inner node is skipped"),
        (loop(stop=2), "last inner node is skipped"),
        (loop(stop=2, make=np.zeros_like), "last inner node is skipped"),
        (loop(make=np.zeros_like), "ends are lost"),
        (loop(weight=-1), "wrong sign"),
        (implicit_rows, "wrong sign"),
        (loop(weight=0.5), "cfl"),
        (lambda u, r: u + r * (np.roll(u, 1) - 2 * u + np.roll(u, -1)), "wraps round"),
        (lambda u, r: None, "None.*return"),
        (lambda u, r: "u", "text"),
        (lambda u, r: u * np.nan, "NaN"),
        (lambda u, r: u[1:-1], r"shape \(3,\).*boundary nodes"),
        (lambda u, r: (u, r), "should be an array"),
        (lambda u, r: 1j * u, "real"),
        (lambda u: u, r"function of \(u, r\)"),
        (np.ones(3), "function itself"),
    ],
)
def test_explicit_step(answer, words):
    assert re.search(words, said("explicit_step", answer))


def dense(u, r, theta, left, right, sign=-1, old=1, new=1):
    """A θ step on the whole vector, with identity rows at the ends."""
    n = len(u)
    matrix, known = np.eye(n), np.array([left, *u[1:-1], right], float)
    u = np.r_[old * u[0], u[1:-1], old * u[-1]]
    for j in range(1, n - 1):
        matrix[j, j - 1 : j + 2] += theta * r * np.array([sign, 2, sign])
        known[j] += (1 - theta) * r * (u[j - 1] - 2 * u[j] + u[j + 1])
    matrix[1, 0] *= new
    matrix[-2, -1] *= new
    return np.linalg.solve(matrix, known)


def ghosts(left=1, right=1, use_conductivity=True):
    def step(u, r, dx, conductivity, flux_left, flux_right):
        scale = 2 * dx / (conductivity if use_conductivity else 1)
        wide = [u[1] + left * flux_left * scale, *u, u[-2] + right * flux_right * scale]
        return u + r * np.diff(wide, 2)

    return step


def one_sided(u, r, dx, conductivity, left, right):
    new = loop()(u, r)
    new[0], new[-1] = new[1] + left * dx / conductivity, new[-2] + right * dx / conductivity
    return new


def heating(scaled=True, clock=1):
    def march(u, dx, dt, steps, D, conductivity, source):
        for n in range(steps):
            u = loop()(u, D * dt / dx**2)
            u[1:-1] += dt * source(clock * n * dt) * (D / conductivity if scaled else 1)
        return u

    return march


def centre(low, high):
    def excess(v, gamma):
        return math.exp(-v / 2) * math.acosh(math.exp(v / 2)) - math.sqrt(gamma / 2)

    return lambda gamma: brentq(excess, low, high, args=(gamma,))


def sheet(u, rx, ry):
    new = u.astype(float)
    new[1:-1, 1:-1] += rx * np.diff(u, 2, axis=0)[:, 1:-1] + ry * np.diff(u, 2, axis=1)[1:-1]
    return new


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("step_count", lambda t, dt: len(np.arange(0, t, dt)), "too many, through rounding"),
        ("step_count", lambda t, dt: math.floor(t / dt), "too few"),
        ("step_count", lambda t, dt: np.rint(t / dt), "too few"),
        ("curvature", lambda u, L: np.diff(u, 2) / (L / len(u)) ** 2, "L/N"),
        ("curvature", lambda u, L: np.diff(u, 2) / (L / (len(u) - 1)), "not squared"),
        ("time_step", lambda cfl, L, N, D: cfl * (L / (N - 1)) ** 2 / D, "r and cfl"),
        ("implicit_step", lambda u, r, a, b: dense(u, r, 1, a, b, sign=1), "off-diagonal"),
        (
            "implicit_step",
            lambda u, r, a, b: dense(u, r, 1, a, b, new=0),
            "missing from the right",
        ),
        ("implicit_step", lambda u, r, a, b: dense(u, r, 1, u[0], u[-1]), "time level"),
        ("crank_nicolson_step", lambda u, r, a, b: dense(u, r, 1, a, b), "implicit Euler"),
        (
            "crank_nicolson_step",
            lambda u, r, a, b: dense(u, r, 0.5, a, b, old=0),
            "one time level",
        ),
        (
            "crank_nicolson_step",
            lambda u, r, a, b: dense(u, r, 0.5, a, b, old=0, new=0),
            "missing",
        ),
        (
            "crank_nicolson_step",
            lambda u, r, a, b: dense(np.r_[a, u[1:-1], b], r, 0.5, a, b),
            "one time level",
        ),
        ("theta_step", lambda u, r, w, a, b: dense(u, r, 1 - w, a, b), "1 − θ are swapped"),
        ("flux_step", ghosts(use_conductivity=False), "gradient"),
        ("flux_step", ghosts(left=-1), "left end has the wrong sign"),
        ("flux_step", ghosts(right=-1), "right end has the wrong sign"),
        ("flux_step", one_sided, "first order"),
        ("heated_rod", heating(scaled=False), "D/λ"),
        ("heated_rod", heating(clock=0), "frozen"),
        ("reactor_centre", centre(1.187, 30), "upper root"),
        ("explicit_step_2d", lambda u, rx, ry: sheet(u.T, rx, ry).T, "x and y are swapped"),
        ("explicit_step_2d", lambda u, rx, ry: sheet(u, rx, ry).T, "x and y swapped"),
        ("ostrich_egg", 100, "with the mass"),
        ("ostrich_egg", 50, "too high"),
        ("ostrich_egg", "34", "text"),
        ("ostrich_egg", None, "one number"),
        ("ostrich_egg", math.nan, "nan"),
        ("ostrich_egg", [1, 2], "one number"),
    ],
)
def test_known_mistakes(name, answer, words):
    assert words in said(name, answer)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("explicit_step", loop()),
        ("explicit_step", lambda v, s, extra=0: list(loop()(v, s))),
        ("implicit_step", lambda u, r, a, b: dense(u, r, 1, a, b)),
        ("crank_nicolson_step", lambda u, r, a, b: dense(u, r, 0.5, a, b)),
        ("theta_step", dense),
        ("reactor_centre", lambda gamma: round(centre(0, 1.186)(gamma), 5)),
        ("flux_step", ghosts()),
        ("heated_rod", heating()),
        ("reactor_centre", centre(0, 1.186)),
        ("explicit_step_2d", sheet),
        ("step_count", lambda t, dt: np.ceil(round(t / dt, 9))),
        ("ostrich_egg", np.float32(34)),
    ],
)
def test_a_right_answer_passes_however_it_is_written(name, answer):
    feedback = hl.check(name, answer)
    assert feedback.passed, feedback.message


@pytest.mark.parametrize("thickness", [0.235, 0.239, 0.24])
def test_another_fair_reading_passes_with_a_remark(thickness):
    feedback = hl.check("summer_store", thickness)
    assert feedback.passed
    assert not feedback.findings
    assert re.search(r"E/RT₀².* 0\.239 m.* 0\.235 m.* 0\.227 m", feedback.message)


@pytest.mark.parametrize("thickness", [0.223, 0.227, 0.2319])
def test_the_stated_reading_passes_without_that_remark(thickness):
    feedback = hl.check("summer_store", thickness)
    assert feedback.message == f"Correct. {thickness} is within 2 % of our 0.2274."


@pytest.mark.parametrize(
    ("thickness", "words"), [(0.22, "too low"), (0.245, "too high"), (0.1195, "half the")]
)
def test_what_no_reading_gives_is_refused(thickness, words):
    feedback = hl.check("summer_store", thickness)
    assert not feedback.passed
    assert words in feedback.message


def test_an_integer_array_that_truncates_only_the_new_ends():
    def step(u, r, left, right):
        ends = u.copy()
        ends[0], ends[-1] = left, right
        return dense(u, r, 1, ends[0], ends[-1])

    assert "integers" in said("implicit_step", step)


def test_an_unknown_mistake_gets_the_smallest_case_node_by_node():
    rows = said("explicit_step", lambda u, r: loop()(u, r) + (u == -2)).splitlines()
    assert rows[1] == "Called with u = [1.0, 4.0, -2.0, 3.0, 2.0], r = 0.4"
    assert [row.split() for row in rows if "differs" in row] == [["2", "2.4", "3.4", "differs"]]


def test_a_crash_shows_the_students_line_as_text():
    def crashes(u, r):
        return np.linalg.solve(u, "<script>")

    feedback = hl.check("explicit_step", crashes)
    assert "LinAlgError" in feedback.message
    assert 'return np.linalg.solve(u, "<script>")' in feedback.message
    assert "<script>" not in feedback._repr_html_()
    assert "&lt;script&gt;" in feedback._repr_html_()


def test_ctrl_c_interrupts():
    def interrupted(u, r):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hl.check("explicit_step", interrupted)


def test_an_untouched_exercise_is_not_a_failure():
    for name, answer in ("explicit_step", lambda u, r: ...), ("ostrich_egg", ...):
        assert said(name, answer).startswith("Not attempted yet.")


def test_a_misspelt_name_suggests_the_right_one():
    with pytest.raises(ValueError, match="Did you mean 'crank_nicolson_step'"):
        hl.check("crank_nicholson", dense)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("bar_end", 37.05 + 273.15, "kelvins"),
        ("bar_end", 17.05, "rise above 20"),
        ("heated_middle", 3.205, "rise above 20"),
        ("explicit_order", math.log(4), "ln 2"),
    ],
)
def test_a_number_in_the_wrong_terms(name, answer, words):
    assert_found(hl.check(name, answer), words)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("time_step", lambda cfl, L, N, D: cfl / 2 * np.sin(L / (N - 1)) ** 2 / D),
        ("growth_factor", lambda xi, r: np.exp(-r * xi**2)),
        ("sine_mode", lambda x, t, k, L, D: np.sin(k * np.pi * x / L) / (1 + D * t * k)),
        ("two_sensors", lambda d, A, lag, P: np.pi / P * d**2 / (np.log(A) + lag)),
        ("ground_wave", lambda x, t, D, P: np.cos(2 * np.pi * t / P) / (1 + x / D)),
    ],
)
@pytest.mark.slow
def test_a_formula_that_no_slip_reproduces_gets_no_finding(name, answer):
    feedback = hl.check(name, answer)
    assert feedback.findings == ()
    assert "differs" in feedback.message
