"""The course's initial states, and the exact solutions that the schemes are measured against.

`solution` is for L = D = 1 with both ends at zero.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf, erfc

from ._support import accept

__all__ = [
    "STATES", "driven_bar", "parabola", "reactor_centres", "reactor_fold",
    "sine_coefficients", "solution", "square", "two_sines", "wave",
]  # fmt: skip

_FADED = 40  # exp(−40) is lost in rounding.
_SHORT_TIME = 1e-4  # Until then, each end or jump is unaware of the others.


def parabola(x: ArrayLike) -> np.ndarray:
    """x(1 − x)."""
    x = accept.array("x", x)
    return x * (1 - x)


def two_sines(x: ArrayLike) -> np.ndarray:
    """sin 2πx − 0.2 sin 20πx."""
    x = accept.array("x", x)
    return np.sin(2 * np.pi * x) - 0.2 * np.sin(20 * np.pi * x)


def square(x: ArrayLike) -> np.ndarray:
    """1 on ¼ < x < ¾, else 0."""
    x = accept.array("x", x)
    return np.where((x > 0.25) & (x < 0.75), 1.0, 0.0)


STATES: dict[str, Callable] = {"parabola": parabola, "two sines": two_sines, "square": square}


def _name(state: str | Callable) -> str:
    names = [name for name, function in STATES.items() if function is state]
    return names[0] if names else accept.choice("state", state, STATES)


def sine_coefficients(state: str | Callable, modes: int) -> np.ndarray:
    """b₁, b₂, … in the series Σ bₖ sin kπx of one of the three `STATES`."""
    k = np.arange(1, accept.count("modes", modes, least=1) + 1)
    odd = k % 2
    return {
        "parabola": odd * 8 / (k * np.pi) ** 3,
        "two sines": 1.0 * (k == 2) - 0.2 * (k == 20),
        "square": odd * 4 * np.cos(k * np.pi / 4) / (k * np.pi),
    }[_name(state)]


def solution(
    state: str | Callable, x: ArrayLike, t: float, modes: int | None = None
) -> np.ndarray:
    """u(x, t) from one of the three `STATES`; with `modes`, only that much of its series."""
    name, x = _name(state), accept.finite_array("x", x)
    t = accept.positive("t", t, or_zero=True)
    if modes is None:
        if t == 0:
            return STATES[name](x)
        if t < _SHORT_TIME and name != "two sines":
            return _early(name, x, t)
        modes = max(20, math.ceil(math.sqrt(_FADED / max(t, _SHORT_TIME)) / math.pi))
    b = sine_coefficients(name, modes)
    k_pi = (np.flatnonzero(b) + 1) * np.pi
    return np.sin(x[..., None] * k_pi) @ (b[b != 0] * np.exp(-(k_pi**2) * t))


def _early(name: str, x: np.ndarray, t: float) -> np.ndarray:
    """The same solution by error functions, where the series would need thousands of terms."""
    spread = 2 * math.sqrt(t)
    if name == "square":
        return (erf((x - 0.25) / spread) - erf((x - 0.75) / spread)) / 2
    z = np.array([x, 1 - x]) / spread
    near_ends = (1 + 2 * z**2) * erfc(z) - 2 * z * np.exp(-(z**2)) / math.sqrt(math.pi)
    return parabola(x) - 2 * t * (1 - near_ends.sum(axis=0))


def wave(x: ArrayLike, *, length: float, diffusivity: float, period: float) -> np.ndarray:
    """The complex amplitude W of the wave Re(W·exp(iωt)) in a bar held at zero at x = length.

    At x = 0 it is driven by −∂u/∂x = cos ωt: multiply by the flux's amplitude over λ.
    """
    x, length = accept.finite_array("x", x), accept.positive("length", length)
    area = accept.positive("diffusivity", diffusivity) * accept.positive("period", period)
    k = (1 + 1j) / math.sqrt(area / math.pi)
    # sinh k(L − x) / (k cosh kL), in a form that cannot overflow.
    return (np.exp(-k * x) - np.exp(k * (x - 2 * length))) / (k + k * np.exp(-2 * k * length))


def driven_bar(
    x: ArrayLike,
    t: float,
    *,
    length: float,
    diffusivity: float,
    conductivity: float,
    flux: float,
    period: float,
) -> np.ndarray:
    """The rise in a bar's temperature under flux·(1 + cos ωt)/2 at x = 0, from t = 0 on.

    The end x = length stays at the starting temperature.
    """
    x, t = accept.finite_array("x", x), accept.positive("t", t, or_zero=True)
    amplitude = wave(x, length=length, diffusivity=diffusivity, period=period)
    gradient = accept.number("flux", flux) / accept.positive("conductivity", conductivity) / 2
    if t == 0:
        return np.zeros_like(x)
    omega = 2 * math.pi / period
    modes = min(20_000, math.ceil(length / math.pi * math.sqrt(_FADED / (diffusivity * t))))
    mu = (np.arange(modes) + 0.5) * np.pi / length
    rate = diffusivity * mu**2
    sizes = 2 * diffusivity / length * (1 / rate + rate / (rate**2 + omega**2))
    transient = np.cos(x[..., None] * mu) @ (sizes * np.exp(-rate * t))
    return gradient * (length - x + (amplitude * np.exp(1j * omega * t)).real - transient)


# A steady reactor with centre value v has γ = 2(s/cosh s)², where cosh s = exp(v/2).


def reactor_fold() -> tuple[float, float]:
    """(γ, v): the largest γ with a steady state of v″ + γeᵛ = 0, and that state's centre."""
    from scipy.optimize import brentq  # Slow to import, and only the reactor needs it.

    s = brentq(lambda s: s * math.tanh(s) - 1, 1, 2, xtol=1e-15)
    return 2 * (s / math.cosh(s)) ** 2, 2 * math.log(math.cosh(s))


def reactor_centres(gamma: float) -> tuple[float, float]:
    """The centre values of the stable and of the unstable steady state."""
    from scipy.optimize import brentq

    gamma = accept.positive("gamma", gamma)
    gamma_fold, v_fold = reactor_fold()
    if gamma > gamma_fold:
        raise ValueError(f"No steady state for gamma = {gamma}: the limit is {gamma_fold:.8f}.")

    def excess(s: float) -> float:
        return s / math.cosh(s) - math.sqrt(gamma / 2)

    top = math.acosh(math.exp(v_fold / 2))
    if excess(top) <= 0:
        return v_fold, v_fold
    lower, upper = (brentq(excess, end, top, xtol=1e-15) for end in (0, 400))
    return 2 * math.log(math.cosh(lower)), 2 * math.log(math.cosh(upper))
