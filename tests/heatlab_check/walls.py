"""Lab B's last program, and edits that spoil it."""

import numpy as np

WALL = """
def cooled_wall(u, dt, steps, length, D, k, h, source, flux, ambient):
    dx = length / (len(u) - 1)
    x = np.linspace(0, length, len(u))
    r = D * dt / dx**2
    old = u.astype(float)
    history = [old.copy()]
    for n in range(steps):
        t = n * dt
        new = old.copy()
        heating = dt * D / k * source(x, t)
        new[1:-1] += r * (old[:-2] - 2 * old[1:-1] + old[2:]) + heating[1:-1]
        new[0] += 2 * r * (old[1] - old[0] + flux(t) * dx / k) + heating[0]
        new[-1] += 2 * r * (old[-2] - old[-1] + h * (ambient(t) - old[-1]) * dx / k) + heating[-1]
        old = new
        history.append(old.copy())
    return np.array(history)
"""  # noqa: E501
WALL_MISTAKES = {
    "D/λ": ("dt * D / k *", "dt *", ["lacks its factor D/λ"]),
    "Δt": ("= dt * D / k", "= D / k", ["source term lacks its factor Δt"]),
    "r": ("dt * D / k *", "r *", ["source is multiplied by r"]),
    "late source": ("source(x, t)", "source(x, t + dt)", ["`source` is read at the end"]),
    "unit length": ("linspace(0, length", "linspace(0, 1", ["from 0 to 1"]),
    "nodes": ("(len(u) - 1)", "len(u)", ["over J + 1"]),
    "unsquared": ("dx**2", "dx", ["not squared"]),
    "bare left": (" + heating[0]", "", ["heated end gets no source"]),
    "bare right": (" + heating[-1]", "", ["cooled end gets no source"]),
    "half": ("heating[-1]", "heating[-1] / 2", ["cooled end is too small by a factor of 2"]),
    "flux sign": ("+ flux(t)", "- flux(t)", ["flux term has the wrong sign"]),
    "flux frozen": ("flux(t)", "flux(0)", ["`flux` is read at t = 0"]),
    "left 2": ("new[0] += 2 * r", "new[0] += r", ["heated end's change lacks its factor 2"]),
    "right 2": ("new[-1] += 2 * r", "new[-1] += r", ["multiplied by r"]),
    "h sign": ("+ h *", "- h *", ["convection has the wrong sign"]),
    "no fluid": ("ambient(t) -", "-", ["`ambient` is left out"]),
    "slope": ("old[-2] - old[-1]", "old[-1] - old[-2]", ["u[-2] − u[-1] has the wrong sign"]),
    "in place": ("new = old.copy()", "new = old", ["reads new[1]", "reads new[-2]"]),
    "late": ("t = n * dt", "t = (n + 1) * dt", ["`source` is", "`flux` is", "`ambient` is"]),
}


def wall(*edits):
    code = WALL
    for before, after in edits:
        assert code.count(before) == 1, before
        code = code.replace(before, after)
    names = {"np": np}
    exec(code, names)
    return names["cooled_wall"]
