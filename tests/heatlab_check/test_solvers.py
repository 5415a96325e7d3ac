"""Lab A's programs: every right route passes, and a wrong one is told just what it did."""

import itertools
import math
import re

import numpy as np
import pytest
from common import GRIDS, assert_found, d2
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded, solveh_banded
from scipy.sparse.linalg import cg, spsolve

import heatlab as hl

THETAS = {"explicit_solver": 0, "implicit_solver": 1, "crank_nicolson_solver": 0.5}


def equal(t_end, dt):
    n = math.ceil(t_end / dt)
    return [t_end / n] * n


def by_the_clock(t_end, dt):
    t = 0
    while t < t_end:
        yield min(dt, t_end - t)
        t += min(dt, t_end - t)


def summed(t_end, dt):
    t, dt = 0, equal(t_end, dt)[0]
    while t < t_end:
        t += dt
        yield dt


def divided_again(t_end, dt):
    dt = equal(t_end, dt)[0]
    return [dt] * int(t_end / dt)


def ranged(t_end, dt):
    dt = equal(t_end, dt)[0]
    return [dt for _ in np.arange(0, t_end, dt)]


RIGHT_CLOCKS = {
    "equal": equal,
    "by the clock": by_the_clock,
    "int plus one": lambda T, dt: [T / (int(T / dt) + 1)] * (int(T / dt) + 1),
    "rest last": lambda T, dt: [dt] * int(T / dt) + [T - int(T / dt) * dt],
}
WRONG_CLOCKS = {
    "ends before": lambda T, dt: [dt] * int(T / dt),
    "goes past": lambda T, dt: [dt] * math.ceil(T / dt),
    "nearest whole": lambda T, dt: [dt] * round(T / dt),
    "one step too few": lambda T, dt: equal(T, dt)[1:],
    "one step too many": lambda T, dt: equal(T, dt) + equal(T, dt)[:1],
}
ROUNDED_CLOCKS = {
    summed: "too many",
    ranged: "too many",
    divided_again: "too few",
    lambda T, dt: [dt] * int(T / dt) + [T % dt]: "too many",
}


def theta_step(theta, slip=""):
    def step(u, dt, dx):
        r = {"Δt/Δx,": dt / dx, "factor of 3": 3 * dt / dx**2}.get(slip, dt / dx**2)
        r, n = dx / dt**2 if slip == "Δx/Δt²" else r, len(u)
        known = u.copy()
        known[1:-1] += (1 - theta) * r * d2(u)
        if slip == "middle weight":
            known[1:-1] += r * u[1:-1]
        if slip == "first inner node":
            known[1] = u[1]
        matrix = np.eye(n) + theta * r * (2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1))
        bands = np.array([np.full(n - 2, -theta * r), np.full(n - 2, 1 + 2 * theta * r)])
        if slip == "set to 0 afterwards":
            inner = np.linalg.solve(matrix, known)[1:-1]
        elif slip == "own bands":
            inner = cho_solve_banded((bands, False), known[1:-1])
        elif slip == "as if it were the matrix":
            inner = solveh_banded(cholesky_banded(bands), known[1:-1])
        elif slip == "loose tolerance":
            inner = cg(sparse.csr_matrix(matrix[1:-1, 1:-1]), known[1:-1], rtol=1e-4)[0]
        else:
            inner = np.linalg.solve(matrix[1:-1, 1:-1], known[1:-1])
        return np.pad(inner, 1)

    return step


def solver(step, clock=equal, grid=lambda J: np.linspace(0, 1, J + 1)):
    def solve(f, J, t_end, cfl):
        u = f(grid(J))
        for dt in clock(t_end, cfl / 2 / J**2):
            u = step(u, dt, 1 / J)
        return u

    return solve


@pytest.mark.parametrize("clock", RIGHT_CLOCKS)
@pytest.mark.parametrize("name", THETAS)
def test_every_way_of_landing_passes(name, clock):
    feedback = hl.check(name, solver(theta_step(THETAS[name]), RIGHT_CLOCKS[clock]))
    assert feedback.passed, feedback


@pytest.mark.parametrize(("first", "second"), list(itertools.product(RIGHT_CLOCKS, repeat=2)))
@pytest.mark.slow
def test_a_damped_start_by_chaining_two_solvers_passes(first, second):
    implicit = solver(theta_step(1), RIGHT_CLOCKS[first])
    crank_nicolson = solver(theta_step(0.5), RIGHT_CLOCKS[second])

    def damped(f, J, t_end, cfl):
        dt = cfl / 2 / J**2
        u = implicit(f, J, 2 * dt, cfl / 2)
        return crank_nicolson(lambda x: u, J, t_end - 2 * dt, cfl)

    feedback = hl.check("damped_solver", damped)
    assert feedback.passed
    assert "two steps or more" in feedback.message


def in_halves(step):
    return lambda u, dt, dx: step(step(u, dt / 2, dx), dt / 2, dx)


@pytest.mark.parametrize("clock", [*RIGHT_CLOCKS, *WRONG_CLOCKS])
@pytest.mark.slow
def test_damping_that_never_ends(clock):
    answer = solver(in_halves(theta_step(1)), (RIGHT_CLOCKS | WRONG_CLOCKS)[clock])
    loop_slips = [clock] if clock in WRONG_CLOCKS else []
    assert_found(hl.check("damped_solver", answer), "The damping goes on", *loop_slips)


@pytest.mark.parametrize(
    ("name", "step"),
    [
        ("damped_solver", theta_step(1)),
        ("damped_solver", in_halves(theta_step(0.5))),
        ("implicit_solver", in_halves(theta_step(1))),
        ("crank_nicolson_solver", in_halves(theta_step(1))),
    ],
)
@pytest.mark.slow
def test_other_mistakes_are_not_taken_for_endless_damping(name, step):
    feedback = hl.check(name, solver(step))
    assert not feedback.passed
    assert "The damping goes on" not in feedback.message


STEP_SLIPS = [
    ("explicit_solver", "Δt/Δx,"),
    ("explicit_solver", "middle weight"),
    ("explicit_solver", "first inner node"),
    ("implicit_solver", "factor of 3"),
    ("implicit_solver", "set to 0 afterwards"),
    ("implicit_solver", "own bands"),
    ("crank_nicolson_solver", "as if it were the matrix"),
]


@pytest.mark.parametrize("clock", ["", *WRONG_CLOCKS])
@pytest.mark.parametrize(("name", "slip"), [("implicit_solver", ""), *STEP_SLIPS])
@pytest.mark.slow
def test_the_loop_and_the_step_are_told_apart(name, slip, clock):
    answer = solver(theta_step(THETAS[name], slip), WRONG_CLOCKS.get(clock, equal))
    feedback, slips = hl.check(name, answer), [words for words in (slip, clock) if words]
    if slips:
        assert_found(feedback, *slips)
    else:
        assert feedback.passed


@pytest.mark.parametrize("slip", ["Δx/Δt²", "loose tolerance"])
def test_slips_that_wipe_out_or_blur_the_step(slip):
    assert_found(hl.check("implicit_solver", solver(theta_step(1, slip))), slip)


@pytest.mark.parametrize("clock", ROUNDED_CLOCKS)
@pytest.mark.parametrize("name", THETAS)
def test_a_count_that_rounding_spoils(name, clock):
    feedback = hl.check(name, solver(theta_step(THETAS[name]), clock))
    assert_found(feedback, f"Rounding makes it take one step {ROUNDED_CLOCKS[clock]}")


@pytest.mark.parametrize("grid", GRIDS)
def test_a_grid_that_rounding_spoils(grid):
    feedback = hl.check("explicit_solver", solver(theta_step(0), grid=lambda J: grid(0, 1, J)))
    assert "That comes from rounding" in feedback.findings[0]


def two_names(first=0, extra=0):
    def solve(f, J, t_end, cfl):
        n, u, new = (
            math.ceil(2 * t_end * J**2 / cfl),
            f(np.linspace(0, 1, J + 1)),
            np.zeros(J + 1),
        )
        for _ in range(n + extra):
            for j in range(1 + first, J):
                new[j] = u[j] + t_end / n * J**2 * (u[j - 1] - 2 * u[j] + u[j + 1])
            u = new
        return u

    return solve


def test_a_mistake_that_starts_at_the_second_step():
    assert_found(hl.check("explicit_solver", two_names()), "From the second step on")
    feedback = hl.check("explicit_solver", two_names(first=1, extra=-1))
    assert_found(feedback, "From the second step on", "first inner node", "one step too few")


@settings(max_examples=8)
@given(st.floats(0.3, 0.95) | st.floats(1.05, 1.9), st.sampled_from(list(WRONG_CLOCKS)))
@pytest.mark.slow
def test_a_factor_that_is_named_is_the_true_one(factor, clock):
    def step(u, dt, dx):
        return theta_step(1)(u, factor * dt, dx)

    feedback = hl.check("implicit_solver", solver(step, WRONG_CLOCKS[clock]))
    assert_found(feedback, "by a factor of", clock)
    named = float(re.search(r"factor of (\d+\.?\d*)", feedback.message)[1])
    assert named == pytest.approx(max(factor, 1 / factor), rel=2e-3)


def test_a_factor_that_changes_with_the_grid_is_not_named():
    answer = solver(lambda u, dt, dx: theta_step(0)(u, dt * dx**0.5, dx))
    feedback = hl.check("explicit_solver", answer)
    assert not feedback.passed
    assert "factor" not in feedback.message


def test_when_nothing_can_be_named_the_first_steps_are_shown():
    def odd(u, dt, dx):
        return theta_step(0)(u + u**2, dt, dx)

    feedback = hl.check("explicit_solver", solver(odd))
    assert feedback.findings == ()
    lines = feedback.message.splitlines()
    right = [
        [float(v) for v in line.split()[1:]] for line in lines if line.split()[0] == "right"
    ]
    assert right == [[0, 6, 11, 8, 0], [0, 5.75, 9, 6.75, 0], [0, 5.125, 7.625, 5.625, 0]]
    (mark,) = [n for n, line in enumerate(lines) if "the first that differs" in line]
    assert lines[mark - 2].split()[:4] == ["t", "=", "1Δt:", "yours"]
    assert lines[mark].rindex("^") == lines[mark - 1].index("6")


@pytest.mark.parametrize(
    ("wrap", "words"),
    [
        (lambda u: (np.linspace(0, 1, len(u)), u), "tuple of 2"),
        (lambda u: np.array([u, u, u]), "as a history does"),
        (lambda u: u[1:-1], "boundary nodes"),
        (lambda u: u.astype(int), "integers"),
    ],
)
def test_what_is_returned(wrap, words):
    right = solver(theta_step(0))
    assert_found(hl.check("explicit_solver", lambda *given: wrap(right(*given))), words)


def test_ends_that_are_reset_only_after_the_loop():
    ring = solver(lambda u, dt, dx: u + dt / dx**2 * (np.roll(u, 1) - 2 * u + np.roll(u, -1)))
    feedback = hl.check("explicit_solver", lambda *given: np.pad(ring(*given)[1:-1], 1))
    assert_found(feedback, "only after the last step")


def test_a_right_step_in_an_unknown_loop_is_said_to_be_right():
    answer = solver(theta_step(0), lambda T, dt: [dt / 3, *[dt] * int(T / dt)])
    assert (
        "A full step in the middle of a run is right"
        in hl.check("explicit_solver", answer).message
    )


def test_a_step_that_is_right_only_when_short_is_not_called_right():
    def five_sweeps(u, dt, dx):
        r, new = dt / dx**2, u.copy()
        for _ in range(5):
            new[1:-1] = (u[1:-1] + r * (new[:-2] + new[2:])) / (1 + 2 * r)
        return new

    feedback = hl.check("implicit_solver", solver(five_sweeps))
    assert_found(feedback, "fixed number of sweeps")
    assert "middle of a run is right" not in feedback.message


def test_the_stand_in_solver_passes_task_4():
    import tomllib

    def run_from_file(parameters, results):
        with open(parameters, "rb") as file:
            given = tomllib.load(file)
        rod = hl.Rod(hl.exact.STATES[given["initial"]])
        run = hl.closed_form(rod, given["intervals"], given["t_end"], cfl=given["cfl"])
        np.savetxt(results, np.column_stack([run.x, run.u[-1]]))

    assert hl.check("run_from_file", run_from_file).passed


def sparse_solver(theta, land="short", slip=""):
    def solve(f, J, t_end, cfl):
        x = np.arange(J + 1) / (J + 1) if slip == "nodes" else np.linspace(0, 1, J + 1)
        r = cfl if slip == "cfl" else cfl / 2
        count = t_end * (J + 1 if slip == "dx" else J) ** 2 / r
        steps = {
            "short": [r] * int(count) + [count % 1 * r],
            "equal": [r * count / math.ceil(count)] * math.ceil(count),
            "down": [r] * int(count),
            "up": [r] * math.ceil(count),
            "longer": [r * count / round(count)] * round(count),
        }[land]
        K = sparse.diags([-1.0, 2, -1], [-1, 0, 1], (J - 1, J - 1), format="csc")
        K, one = K.toarray() if slip == "dense" else K, sparse.identity(J - 1, format="csc")
        u = start = np.array([f(place) for place in x[1:-1]])
        for r in steps:
            u = start if slip == "restart" else u
            new_r = -r if slip == "sign" else r
            matrix = sparse.csc_matrix(one + theta * new_r * K)
            u = spsolve(matrix, u - (1 - theta) * r * (K @ u))
        return [0, *u, 0]

    return solve


def sweeping(f, J, t_end, cfl):
    u, n = f(np.linspace(0, 1, J + 1)), math.ceil(2 * t_end * J**2 / cfl)
    for _ in range(n):
        for j in range(1, J):
            u[j] += t_end * J**2 / n * (u[j - 1] - 2 * u[j] + u[j + 1])
    return u


@pytest.mark.parametrize("land", ["short", "equal"])
@pytest.mark.parametrize(
    ("name", "theta"), [("explicit", 0), ("implicit", 1), ("crank_nicolson", 0.5)]
)
def test_either_way_of_landing_passes(name, theta, land):
    feedback = hl.check(f"{name}_solver", sparse_solver(theta, land))
    assert feedback.passed, feedback
    assert "dense" not in feedback.message


def test_a_dense_matrix_passes_and_is_told_its_cost():
    feedback = hl.check("implicit_solver", sparse_solver(1, slip="dense"))
    assert feedback.passed
    assert re.search(r"dense.*GB at J = 10,000", feedback.message)


@pytest.mark.parametrize(
    ("name", "answer", "patterns"),
    [
        ("explicit_solver", sparse_solver(0, "down"), ["ends before t_end"]),
        ("explicit_solver", sparse_solver(0, "up"), ["goes past t_end"]),
        ("explicit_solver", sparse_solver(0, "longer"), ["longer than was asked"]),
        ("explicit_solver", sparse_solver(0, slip="cfl"), ["Δt is twice"]),
        ("explicit_solver", sparse_solver(0, slip="dx"), [r"Δx = 1/\(J \+ 1\)"]),
        ("explicit_solver", sparse_solver(0, slip="nodes"), ["your grid is wrong"]),
        ("explicit_solver", sparse_solver(0, slip="restart"), ["from the initial state"]),
        ("explicit_solver", sweeping, ["in place"]),
        ("implicit_solver", sparse_solver(1, "equal", "restart"), ["from the initial state"]),
        ("implicit_solver", sparse_solver(1, slip="sign"), ["wrong sign"]),
        (
            "crank_nicolson_solver",
            sparse_solver(1, "down"),
            ["ends before", "of implicit Euler"],
        ),
        ("damped_solver", sparse_solver(0.5), ["0 implicit half steps"]),
        (
            "parabola_series",
            lambda x, t: hl.exact.solution("parabola", x, t, modes=5),
            ["k = 1, 3, 5\\."],
        ),
        (
            "parabola_series",
            lambda x, t: hl.exact.solution("parabola", x, t / np.pi, modes=9),
            [r"exponent.*\(π\)"],
        ),
        (
            "run_from_file",
            lambda a, b: np.savetxt(b, np.zeros((2, 11))),
            ["shape", "same whatever"],
        ),
    ],
)
def test_a_wrong_program_is_told_what_it_did(name, answer, patterns):
    feedback = hl.check(name, answer)
    assert len(feedback.findings) == len(patterns), feedback
    assert all(map(re.search, patterns, feedback.findings)), feedback


def test_the_library_is_no_answer_and_still_works_afterwards():
    def borrowed(f, J, t_end, cfl):
        return hl.solve(hl.Rod(f), J, t_end, cfl=cfl).u[-1]

    assert "do not count" in hl.check("explicit_solver", borrowed).message
    assert len(borrowed(np.sin, 4, 0.1, 0.9)) == 5


def test_an_interrupt_reaches_the_student_and_leaves_the_library_whole():
    def interrupted(f, J, t_end, cfl):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hl.check("explicit_solver", interrupted)
    assert hl.solve(hl.Rod(1), 4, 0.1, cfl=0.9).finished
