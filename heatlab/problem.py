"""What is solved: ∂u/∂t = D Δu + (D/λ) p in a body, with its boundaries."""

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ._support import accept
from ._support.signatures import (
    check_boundary_value,
    check_function,
    names_unknown_arguments,
    varies_along_side,
)

InTime = float | Callable[..., ArrayLike]  # A number, f(t), or on a plate's side f(s, t).


@dataclass(frozen=True)
class Temperature:
    """A side held at `value` from t = 0 on: a number, f(t), or on a plate f(s, t).

    s is the position along the side: x on the bottom and top, y on the left and right.
    """

    value: InTime

    def __post_init__(self) -> None:
        check_boundary_value("Temperature's value", self.value)


@dataclass(frozen=True)
class Flux:
    """A side through which `value` W/m² flow *into* the body. `Flux(0)` insulates."""

    value: InTime

    def __post_init__(self) -> None:
        check_boundary_value("Flux's value", self.value)


@dataclass(frozen=True)
class Convection:
    """A side in contact with a fluid: the inward flux is h·(ambient − u)."""

    h: float
    ambient: InTime

    def __post_init__(self) -> None:
        accept.positive("h", self.h, or_zero=True)
        check_boundary_value("ambient", self.ambient)


Boundary = Temperature | Flux | Convection
_COLD = Temperature(0.0)
_MATERIAL = "diffusivity", "conductivity"


@names_unknown_arguments
@dataclass(frozen=True, eq=False)
class Rod:
    """Heat flow along 0 ≤ x ≤ length.

    `initial` is a number, a function of x, or one value per node. `source` is a power
    per volume: None, a number, or a function p(x, t, u) that is pointwise in u.

    The equation is u_t = D·u_xx + (D/λ)·p. So to solve u_t = D·u_xx + f, with no physical
    units in mind, pass source=f and make the conductivity equal to the diffusivity.
    """

    initial: ArrayLike | Callable
    length: float = 1.0
    diffusivity: float = 1.0
    conductivity: float = 1.0
    left: Boundary = _COLD
    right: Boundary = _COLD
    source: float | Callable | None = None

    def __post_init__(self) -> None:
        _check_body(self, ["x"], sizes=["length", *_MATERIAL], sides=["left", "right"])


@names_unknown_arguments
@dataclass(frozen=True, eq=False)
class Plate:
    """Heat flow on 0 ≤ x ≤ width, 0 ≤ y ≤ height.

    As `Rod`, with `initial(x, y)` and `source(x, y, t, u)`; arrays are indexed [i, j], with
    i along x. A fixed side owns its corners; two fixed sides share one by their mean.
    """

    initial: ArrayLike | Callable
    width: float = 1.0
    height: float = 1.0
    diffusivity: float = 1.0
    conductivity: float = 1.0
    left: Boundary = _COLD
    right: Boundary = _COLD
    bottom: Boundary = _COLD
    top: Boundary = _COLD
    source: float | Callable | None = None

    def __post_init__(self) -> None:
        sides = ["left", "right", "bottom", "top"]
        _check_body(self, ["x", "y"], sizes=["width", "height", *_MATERIAL], sides=sides)


@dataclass(frozen=True)
class Layer:
    """One material of a wall."""

    thickness: float
    diffusivity: float
    conductivity: float

    def __post_init__(self) -> None:
        for name in "thickness", *_MATERIAL:
            object.__setattr__(self, name, accept.positive(name, getattr(self, name)))


@names_unknown_arguments
@dataclass(frozen=True, eq=False)
class Wall:
    """Layers from left to right, in perfect contact. The rest is as for `Rod`."""

    initial: ArrayLike | Callable
    layers: Sequence[Layer]
    left: Boundary = _COLD
    right: Boundary = _COLD
    source: float | Callable | None = None

    def __post_init__(self) -> None:
        example = "as in layers=[hl.Layer(thickness, diffusivity, conductivity)]"
        if isinstance(self.layers, Set):
            raise TypeError(f"layers is a set, which has no order. Use a list, {example}.")
        layers = tuple(self.layers) if isinstance(self.layers, Iterable) else None
        if layers is None or not all(isinstance(layer, Layer) for layer in layers):
            raise TypeError(f"layers must be a list of Layer, {example}, not {self.layers!r}.")
        if not layers:
            raise ValueError(f"layers is empty: a wall needs at least one layer, {example}.")
        object.__setattr__(self, "layers", layers)
        _check_body(self, ["x"], sizes=[], sides=["left", "right"])


@dataclass(frozen=True, eq=False)
class _Round:
    initial: ArrayLike | Callable
    radius: float = 1.0
    diffusivity: float = 1.0
    conductivity: float = 1.0
    surface: Boundary = _COLD
    source: float | Callable | None = None

    def __post_init__(self) -> None:
        _check_body(self, ["x"], sizes=["radius", *_MATERIAL], sides=["surface"])


@names_unknown_arguments
@dataclass(frozen=True, eq=False)
class Cylinder(_Round):
    """A long solid cylinder. x is the distance from its axis; the rest is as for `Rod`."""


@names_unknown_arguments
@dataclass(frozen=True, eq=False)
class Sphere(_Round):
    """A solid ball. x is the distance from its centre; the rest is as for `Rod`."""


Body = Rod | Plate | Wall | Cylinder | Sphere


def given_value(side: Boundary) -> InTime:
    """The part of a boundary that may vary."""
    return side.ambient if isinstance(side, Convection) else side.value


def _obstacle_to_sines(rod: Rod) -> str | None:
    """The part of a rod that keeps its sine modes from simply decaying, if any."""
    for name in "left", "right":
        if getattr(rod, name) != _COLD:
            return name
    return "source" if rod.source else None


def _check_body(
    body: Body | _Round, axes: list[str], sizes: list[str], sides: list[str]
) -> None:
    """Refuse a body that makes no sense. `sizes` and `sides` name the fields to check."""

    def store(name: str, checked: object) -> None:
        object.__setattr__(body, name, checked)  # A frozen dataclass forbids plain assignment.

    for name in sizes:
        store(name, accept.positive(name, getattr(body, name)))
    for name in sides:
        side = getattr(body, name)
        if not isinstance(side, Boundary):
            raise TypeError(
                f"{name} must be Temperature(...), Flux(...) or Convection(...), "
                f"not {side!r}. For a fixed side, write {name}=hl.Temperature(value)."
            )
        if varies_along_side(given_value(side)) and not isinstance(body, Plate):
            raise TypeError(
                f"{name} is a function of (s, t), but only a plate has positions along a side. "
                f"On a {type(body).__name__} write a function of t, `lambda t: ...`."
            )
    if callable(body.initial):
        check_function("initial", body.initial, axes)
    else:
        store("initial", accept.finite_array("initial", body.initial))
    if callable(body.source):
        check_function("source", body.source, [*axes, "t", "u"])
    elif body.source is not None:
        store("source", accept.number("source", body.source))
