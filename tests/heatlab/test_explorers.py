"""Move every control, as nbval does not."""

import gc
import io
import itertools
import re
import subprocess
import sys

import ipywidgets as widgets
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from pytest import approx

import heatlab as hl
from heatlab.explore import _boundaries, _plate
from heatlab.explore._engine import history, widget

ORDER = {
    "exact": ["time", "modes", "initial state"],
    "explicit": ["Δt", "Δx", "time", "initial state"],
    "stability": ["Δt", "Δx", "time", "initial state"],
    "implicit": ["Δt", "Δx"],
    "crank_nicolson": ["Δt", "Δx", "damped start"],
    "theta": ["θ", "Δt", "Δx"],
    "boundaries": ["material", "left end", "right end", "source", "time"],
    "reactor": ["γ", "initial heat"],
    "waves": ["period", "material", "time"],
    "plate": ["Δt", "Δx", "scheme", "time"],
    "copper": ["D", "side loss"],
    "bodies": ["shape", "Biot number", "time"],
}


def controls(explorer):
    found = explorer.children[0].children
    return {c.description: c for c in found if not isinstance(c, widgets.Play)}


def picture(explorer):
    return bytes(explorer.children[1].value)


def verdict(explorer):
    return re.sub("<.*?>", "", explorer.children[2].value)


def positions(control):
    """Both ends of a slider; everything on a menu."""
    if isinstance(control, widgets.Checkbox):
        return [False, True]
    if isinstance(control, widgets.Dropdown):
        return control.options
    return [control.options[0][1], control.options[-1][1]]


def test_every_explorer_is_listed():
    assert sorted(ORDER) == sorted(hl.explore.__all__)


@pytest.mark.parametrize("name", ORDER)
@pytest.mark.slow
def test_each_control_changes_the_picture(name):
    explorer = getattr(hl.explore, name)()
    assert list(controls(explorer)) == ORDER[name]
    first = picture(explorer)
    assert Image.open(io.BytesIO(first)).convert("RGB").size == (1680, 620)
    for control in controls(explorer).values():
        start, seen = control.value, set()
        for value in positions(control):
            control.value = value
            seen.add(picture(explorer))
        assert len(seen) == len(positions(control)), control.description
        control.value = start
        assert picture(explorer) == first


@pytest.mark.parametrize("name", ORDER)
@pytest.mark.slow
def test_every_corner_answers(name):
    explorer = getattr(hl.explore, name)()
    found = list(controls(explorer).values())
    corners = [positions(control) for control in found]
    if name == "boundaries":  # Its three menus have a test of their own.
        corners = [[values[0], values[-1]] for values in corners]
    for corner in itertools.product(*corners):
        for control, value in zip(found, corner):
            control.value = value
        assert not re.search(r"\bnan\b|\binf\b", verdict(explorer)), corner


@pytest.mark.parametrize("material", ["copper", "glass"])
def test_the_energy_budget_closes_for_every_pair_of_ends(material):
    for left, right in itertools.product(_boundaries._ENDS, repeat=2):
        _, (stored, *taken) = _boundaries.budget(material, left, right, 3e5)
        assert stored == approx(sum(taken), abs=1e-7)


@pytest.mark.parametrize(("name", "limit"), [("stability", 0.5), ("plate", 0.25)])
def test_one_key_press_crosses_the_explicit_limit_on_every_grid(name, limit):
    explorer = getattr(hl.explore, name)()
    dt, dx = controls(explorer)["Δt"], controls(explorer)["Δx"]
    for index in range(len(dx.options)):
        dx.index = index
        gaps = [value - limit * dx.value**2 for _, value in dt.options]
        dt.index = int(np.abs(gaps).argmin())
        assert re.match(r"Stable.*cfl = 1\.\s", verdict(explorer), re.S)
        dt.index += 1
        assert re.match("Unstable|Past cfl = 1", verdict(explorer))


def test_theta_crosses_one_half():
    explorer = hl.explore.theta(dt=0.01, dx=0.01)
    assert verdict(explorer).startswith("Stable")
    controls(explorer)["θ"].index -= 1
    assert verdict(explorer).startswith("Unstable")


@pytest.mark.parametrize(
    ("gamma", "heat", "words", "figure"),
    [
        (0.5, 0, "Settles", 0.32895242),
        (0.8, 1.5, "Settles", 0.74645891),
        (0.87, 0, "Settles", None),
        (0.878, 0, "too short to tell", None),
        (0.879, 0, "too short to tell", None),
        (0.88, 0, "Ignites", 40.42),
        (2, 0, "Ignites", 0.67987),
        (0.5, 3.5, "Ignites", None),
    ],
)
def test_the_reactor_tells_settling_from_ignition(gamma, heat, words, figure):
    text = verdict(hl.explore.reactor(gamma=gamma, initial_heat=heat))
    assert words in text
    if figure:
        shown = float(re.search(r"= (\d+\.\d+)", text)[1])
        assert shown == approx(figure, rel=0.001 if words == "Settles" else 0.01)


@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson", "adi"])
def test_the_plate_explorer_shows_what_solve_computes(scheme):
    plate = hl.Plate(_plate.state(0.002, 10, scheme, 0))
    run = hl.solve(plate, 10, 0.014, dt=0.002, scheme=scheme)
    assert _plate.state(0.002, 10, scheme, 7) == approx(run.u[-1], abs=1e-12)


def test_copper_fits_only_with_side_loss():
    assert verdict(hl.explore.copper(diffusivity=1.06e-4, side_loss=1e-3)).startswith("Both")
    assert verdict(hl.explore.copper(diffusivity=0.96e-4)).startswith("The amplitudes fit, but")
    assert verdict(hl.explore.copper(diffusivity=1.18e-4)).startswith("The lags fit, but")


def test_keywords_set_the_start_and_are_checked():
    found = controls(hl.explore.stability(dt=3.3e-5, dx=1 / 101, t=0.0037, initial="square"))
    assert [c.value for c in found.values()] == [3.3e-5, 1 / 101, 0.0037, "square"]
    for wrong in {"dt": 5}, {"dx": 0}, {"t": np.nan}, {"initial": "sqare"}, {"step": 3}:
        with pytest.raises((ValueError, TypeError), match=f"^{next(iter(wrong))} must"):
            hl.explore.stability(**wrong)


def test_the_time_slider_does_not_solve_again(monkeypatch):
    explorer = hl.explore.explicit()
    monkeypatch.setattr(history, "closed_form", None)
    controls(explorer)["time"].value = 0.1
    assert "t = 0.1" in verdict(explorer)


def my_step(u, r):
    if r > 0.5:
        raise ValueError("<b>too long</b>")
    return u + r * np.pad(np.diff(u, 2), 1)


@pytest.mark.parametrize("name", ["explicit", "stability"])
def test_a_students_step_drives_the_sliders_and_its_errors_stay_in_the_widget(name):
    explorer = getattr(hl.explore, name)(step=my_step)
    good = verdict(explorer)
    assert good == verdict(getattr(hl.explore, name)())
    dt = controls(explorer)["Δt"]
    dt.index += 3
    assert "raise ValueError(&quot;&lt;b&gt;too long" in verdict(explorer)
    dt.index -= 3
    assert verdict(explorer) == good


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (lambda u, r: None, "None"),
        (lambda u, r: u[1:], "shape"),
        (lambda u, r: u * np.nan, "differs"),
        (lambda u, r: my_step(u, r / 2), "differs"),
        (lambda u, r: ..., "Replace the ..."),
    ],
)
def test_a_wrong_step_is_reported(step, words):
    assert words in verdict(hl.explore.explicit(step=step))


@pytest.mark.parametrize("body", [hl.Rod(1), hl.Plate(lambda x, y: x, width=2)])
def test_animate_plays_a_run(body):
    explorer = hl.animate(hl.solve(body, 8, 0.1, cfl=0.9, snapshots=5))
    first, play = picture(explorer), explorer.children[0].children[-1]
    play.value = play.max
    assert verdict(explorer).startswith("t = 0.1\n")
    assert picture(explorer) != first


@pytest.mark.parametrize("body", [hl.Rod(0), hl.Plate(0)])
def test_animate_copes_with_one_flat_state(body):
    assert "0 to 0" in verdict(hl.animate(hl.solve(body, 2, 1, cfl=1, snapshots=[1])))


@pytest.mark.skipif(widgets.__version__ < "8", reason="Version 7 displays in its own way.")
def test_display_data_carries_the_picture():
    data = hl.explore.exact()._repr_mimebundle_()
    assert data["image/png"].startswith("iVBORw0KGgo")
    assert "application/vnd.jupyter.widget-view+json" in data


@pytest.mark.slow
def test_old_explorers_give_up_their_figures_but_still_work():
    first = hl.explore.copper()
    before = picture(first)
    for _ in range(8):
        hl.explore.copper()
    gc.collect()
    assert sum(type(thing) is Figure for thing in gc.get_objects()) <= 3
    controls(first)["D"].index += 1
    assert picture(first) != before


@pytest.mark.slow
def test_no_explorer_touches_pyplot():
    code = (
        "import sys, heatlab as hl; [getattr(hl.explore, n)() for n in hl.explore.__all__]; "
        "print('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize("name", ORDER)
@pytest.mark.slow
def test_a_frame_is_light_and_looks_like_the_full_colour_one(name):
    explorer = getattr(hl.explore, name)()
    for control in controls(explorer).values():
        control.value = positions(control)[-1]
        canvas = widget._canvas_for(explorer._scene, explorer._width)
        true = np.asarray(canvas.agg.buffer_rgba())[..., :3]
        sent = np.asarray(Image.open(io.BytesIO(picture(explorer))).convert("RGB"))
        off = np.abs(sent - true.astype(float)).max(axis=2)
        assert len(picture(explorer)) < 60_000
        assert off.mean() < 1
        assert (off > 16).mean() < 0.005  # Only where the soft edges of two inks cross.
