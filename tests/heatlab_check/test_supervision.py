"""A check comes back, and a program's own prints and figures stay out of it."""

import sys
import time

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import ImageColor

import heatlab as hl
from heatlab_check.engine import supervision, watchdog


@pytest.fixture
def short_limit(monkeypatch):
    monkeypatch.setattr(supervision, "SECONDS_PER_CALL", 0.5)


def right(f, J, t_end, cfl):
    u, n = f(np.linspace(0, 1, J + 1)), int(2 * t_end * J**2 / cfl) + 1
    for _ in range(n):
        u[1:-1] += t_end / n * J**2 * np.diff(u, 2)
    return u


def waits_for_equality(f, J, t_end, cfl):
    t = 0.0
    while t != t_end:
        t += cfl / 2 / J**2


def swallows_everything(f, J, t_end, cfl):
    while True:
        try:
            for _ in range(10):
                J += 1
        except BaseException:
            pass


def floods(u, r):
    while True:
        print(u)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("explicit_solver", waits_for_equality),
        ("implicit_solver", swallows_everything),
        ("explicit_step", floods),
        ("reactor", waits_for_equality),
        ("order", waits_for_equality),
    ],
)
@pytest.mark.slow
def test_an_endless_loop_gets_a_finding(short_limit, capsys, name, answer):
    tracer = sys.gettrace()
    feedback = hl.check(name, answer)
    assert "still running" in feedback.findings[0]
    assert f"in {answer.__name__}" in feedback.message
    assert capsys.readouterr().out == ""
    assert sys.gettrace() is tracer


@pytest.mark.parametrize("loop", ["while True: pass", "while 1: continue", "while f: pass"])
@pytest.mark.slow
def test_an_endless_loop_on_one_line(short_limit, loop):
    names = {}
    exec(f"def spins(f, J, t_end, cfl):\n    {loop}", names)
    assert "still running" in hl.check("explicit_solver", names["spins"]).findings[0]


def test_the_loops_numbers_are_shown(short_limit):
    assert (
        "t_end = 0.02, cfl = 0.9, t = "
        in hl.check("explicit_solver", waits_for_equality).message
    )


def test_a_right_program_passes_though_its_calls_add_up_to_more_than_the_limit(monkeypatch):
    monkeypatch.setattr(supervision, "SECONDS_PER_CALL", 0.7)

    def slow(*given):
        started = time.thread_time()
        while time.thread_time() < started + 0.1:
            pass
        return right(*given)

    assert hl.check("explicit_solver", slow).passed


@pytest.mark.parametrize("scale", [1, 2])
@pytest.mark.slow
def test_prints_and_figures_are_hidden_and_are_no_dense_matrix(capsys, scale):
    def shows(f, J, t_end, cfl):
        u = right(f, J, t_end, scale * cfl)
        print(u)
        print("done", file=sys.stderr)
        plt.figure()
        plt.plot(u)
        plt.show()
        return u

    plt.switch_backend("agg")
    plt.close("all")  # An earlier test may have left a figure open.
    show, mine = plt.show, plt.figure()
    feedback = hl.check("explicit_solver", shows)
    assert feedback.passed == (scale == 1)
    assert "dense" not in feedback.message
    assert "hidden during a check" in feedback.message
    assert tuple(capsys.readouterr()) == ("", "")
    assert (plt.show, plt.get_fignums()) == (show, [mine.number])
    plt.close(mine)


@pytest.mark.parametrize(
    "fails", [lambda: np.random.default_rng().normal(size=-1), lambda: ImageColor.getrgb("?")]
)
def test_an_error_inside_any_installed_package_is_shown_at_the_students_line(fails):
    assert "in <lambda>" in hl.check("explicit_step", lambda u, r: fails()).message


def test_attempted_is_a_field():
    assert not hl.check("ostrich_egg", ...).attempted
    assert hl.check("ostrich_egg", 1).attempted
    assert not hl.check("march", lambda u, steps, dt, step, rule: ...).attempted


def a_step_short(f, J, t_end, cfl):
    u = f(np.linspace(0, 1, J + 1))
    for _ in range(int(2 * t_end * J**2 / cfl)):
        u[1:-1] += cfl / 2 * np.diff(u, 2)
    return u


def test_a_machine_fifty_times_slower_names_the_same_cause(monkeypatch):
    usual = hl.check("explicit_solver", a_step_short)
    monkeypatch.setattr(watchdog, "_processor_time", lambda: 50 * time.thread_time())
    assert hl.check("explicit_solver", a_step_short) == usual
    assert len(usual.findings) == 1 and "cut short" not in usual.message


def test_a_search_that_is_cut_short_says_so_and_still_shows_the_table(monkeypatch):
    def draws(*given):
        plt.subplots()
        return a_step_short(*given)

    plt.switch_backend("agg")
    monkeypatch.setattr(supervision, "SEARCH", watchdog.Effort(work=2e5, seconds=1000))
    assert hl.check("explicit_solver", a_step_short).findings
    feedback = hl.check("explicit_solver", draws)
    assert "cut short" in feedback.message and "Take any plotting" in feedback.message
    assert "the first that differs" in feedback.message


@pytest.mark.slow
def test_a_long_pause_as_at_a_breakpoint_does_not_condemn_a_right_solver(short_limit):
    pauses = [3]

    def paused(*given):
        time.sleep(pauses.pop() if pauses else 0)
        return right(*given)

    assert hl.check("explicit_solver", paused).passed


def test_an_endless_loop_that_sleeps_is_stopped_too(short_limit):
    def dozes(u, r):
        while True:
            time.sleep(0.05)

    assert "still running" in hl.check("explicit_step", dozes).findings[0]
