"""Check that a user's function takes the arguments that we shall pass to it.

We pass them by position, so their names cannot change a result. But a name shows what its
author had in mind: `source=lambda t, x, u: ...` would get x in `t`, and earns a warning.
"""

import difflib
import functools
import inspect
import re
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from . import accept
from .warning import warn

# Such as x, r, x_1, pos or radius.
_POSITION_NAME = re.compile(r"[xyzrs]_?\d?|pos\w*|radius", re.IGNORECASE)
# Such as u, T, Ts, T_wall, u0 or temperature. Capitals matter here, since t is the time.
_TEMPERATURE_NAME = re.compile(r"[uUT](_\w+|s|\d)?|(?i:temp(erature)?(_\w+)?)")
_USE_CONVECTION = "For a flux that depends on the temperature, use Convection(h, ambient)."

# For an argument that a body does not have, the one that it may have in its place.
_IN_ITS_PLACE = {
    "diameter": ["radius"],
    "length": ["radius", "width", "layers"],
    "thickness": ["length", "layers"],
    "left": ["surface"],
    "right": ["surface"],
    "surface": ["right"],
    "diffusivity": ["layers"],
    "conductivity": ["layers"],
}

_Class = TypeVar("_Class", bound=type)


def names_unknown_arguments(cls: _Class) -> _Class:
    """Decorate a dataclass, so that an argument which it lacks gets advice."""
    own = list(inspect.signature(cls).parameters)
    plain_init = cls.__init__  # type: ignore[misc]

    @functools.wraps(plain_init)
    def init(self: object, *arguments: object, **keywords: object) -> None:
        for name in keywords:
            if name not in own:
                likely = [other for other in _IN_ITS_PLACE.get(name, []) if other in own]
                likely += difflib.get_close_matches(name, own, n=1)
                hint = f" Did you mean `{likely[0]}`?" if likely else ""
                half = " It is half the diameter." if name == "diameter" and likely else ""
                raise TypeError(
                    f"A {cls.__name__} has no `{name}`: it takes {', '.join(own)}.{hint}{half}"
                )
        plain_init(self, *arguments, **keywords)

    cls.__init__ = init  # type: ignore[misc]
    return cls


def check_function(name: str, function: Callable, arguments: list[str]) -> None:
    """Insist that the function can be called with these arguments, and seems to expect them."""
    listed = ", ".join(arguments)
    wanted = f"{name} must be a function of ({listed}), as in `lambda {listed}: ...`"
    if isinstance(function, np.ufunc) and function.nin != len(arguments):
        raise TypeError(f"{wanted}, but np.{function.__name__} takes {function.nin}.")
    try:
        inspect.signature(function).bind(*arguments)
    except ValueError:
        return  # Some built-in functions do not tell their signature.
    except TypeError:
        raise TypeError(f"{wanted}, but it takes {inspect.signature(function)}.") from None

    for parameter, given in zip(_parameters(function), arguments):
        in_wrong_order = parameter.name in arguments
        # `lambda x, k=2: ...` was written for a rod, and a plate would overwrite its k.
        overwrites_default = given == "y" and parameter.default is not parameter.empty
        if parameter.name != given and (in_wrong_order or overwrites_default):
            warn(f"{wanted}: its parameter `{parameter.name}` will be given {given}.")
            return


def varies_along_side(value: object) -> bool:
    """Whether a boundary's value is f(s, t), which its two required parameters tell."""
    return callable(value) and len(_required_names(value)) == 2


def check_boundary_value(name: str, value: object) -> None:
    """Accept a number, f(t) or f(s, t)."""
    if not callable(value):
        accept.number(name, value)
        return
    check_function(name, value, ["s", "t"] if varies_along_side(value) else ["t"])
    names = _required_names(value)
    if len(names) == 2 and _TEMPERATURE_NAME.fullmatch(names[0]):
        warn(
            f"{name} is called with the position along the side, and the time, so `{names[0]}` "
            f"will be s. If that is what you mean, write `lambda s, t: ...`. {_USE_CONVECTION}"
        )
    elif names:
        _warn_if_not_a_time(name, parameter=names[-1])


def _warn_if_not_a_time(name: str, parameter: str) -> None:
    """This parameter will be given the time: warn if it is named like something else."""
    if _POSITION_NAME.fullmatch(parameter):
        advice = "For a value that varies along a side of a plate, write `lambda s, t: ...`."
    elif _TEMPERATURE_NAME.fullmatch(parameter):
        advice = _USE_CONVECTION
    else:
        return
    warn(
        f"{name} is called with the time, so `{parameter}` will be t. "
        f"If that is what you mean, write `lambda t: ...`. {advice}"
    )


def _required_names(function: Callable) -> list[str]:
    """The names of the parameters that have no default."""
    return [p.name for p in _parameters(function) if p.default is p.empty]


def _parameters(function: Callable) -> list[inspect.Parameter]:
    """The parameters that can be filled by position, as far as the function tells."""
    by_position = inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD
    if isinstance(function, np.ufunc):  # Such as np.sin: it tells only how many it takes.
        return [inspect.Parameter(f"input{k}", by_position[0]) for k in range(function.nin)]
    if isinstance(function, np.vectorize):
        function = function.pyfunc
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [parameter for parameter in parameters if parameter.kind in by_position]
