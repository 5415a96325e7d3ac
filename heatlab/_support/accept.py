"""Turn what a user passed into floats and arrays, or say what is wrong with it."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np

THETAS = {"explicit": 0.0, "implicit": 1.0, "crank-nicolson": 0.5}
CEILING = 1e100  # No value may pass this, so that even its square is finite.


def number(name: str, value: Any) -> float:
    """Accept one finite real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):
        raise TypeError(f"{name} must be a number, not {reprlib.repr(value)}.")
    result = float(str(value) if isinstance(value, np.float32) else value)  # 0.01 means 0.01.
    if not abs(result) < CEILING:
        raise ValueError(f"{name} must be a finite number (below {CEILING:g}), not {value}.")
    return result


def positive(name: str, value: Any, or_zero: bool = False) -> float:
    """Accept one number above zero."""
    result = number(name, value)
    if result < 0 or (result == 0 and not or_zero):
        wanted = "zero or positive" if or_zero else "positive"
        raise ValueError(f"{name} must be {wanted}, not {value}.")
    return result


def count(name: str, value: Any, least: int) -> int:
    """Accept a whole number, even one written 1e3."""
    result = number(name, value)
    if result < least or not math.isclose(result, round(result), rel_tol=1e-12):
        raise ValueError(f"{name} must be a whole number, at least {least}, not {value}.")
    return round(result)


def choice(name: str, value: Any, options: Collection[str], otherwise: str = "") -> str:
    """Accept one of the options; suggest the nearest to a misspelt one."""
    if isinstance(value, str) and value in options:
        return value
    nearest = difflib.get_close_matches(str(value).lower(), list(options), n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    listed = ", ".join(map(repr, options))
    raise ValueError(f"{name} must be one of {listed}{otherwise}, not {value!r}.{hint}")


def theta(scheme: Any, on_plate: bool = False) -> float:
    """The weight θ of the new time level in a scheme, given by name or by number."""
    if isinstance(scheme, str):
        if scheme == "adi" and not on_plate:
            raise ValueError("scheme='adi' is for plates only; here, use 'crank-nicolson'.")
        known = THETAS | {"adi": 0.5} if on_plate else THETAS
        return known[choice("scheme", scheme, known, " or a number θ from 0 to 1")]
    weight = number("scheme (θ)", scheme)
    if not 0 <= weight <= 1:
        raise ValueError(f"scheme, as a number θ, must be from 0 to 1, not {scheme}.")
    return weight


def array(name: str, values: Any) -> np.ndarray:
    """Copy real numbers into a new array of floats."""
    try:
        result = np.asarray(values)
    except ValueError:  # Rows of unequal length.
        result = np.asarray(None)
    if result.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be real numbers, not {reprlib.repr(values)}.")
    return result.astype(float)


def finite_array(name: str, values: Any) -> np.ndarray:
    """As `array`, with no NaN or infinity."""
    result = array(name, values)
    wrong = ~(np.abs(result) < CEILING)
    if wrong.any():
        where = f" at index {np.argwhere(wrong)[0].tolist()}" if result.ndim else ""
        raise ValueError(
            f"{name} must be finite (below {CEILING:g}), but is {result[wrong][0]}{where}."
        )
    return result
