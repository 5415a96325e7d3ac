"""One node's equation, written out in numbers, so that a student can follow it on paper."""

import numpy as np

_FRACTIONS = {0.125: "⅛", 0.25: "¼", 0.5: "½", 0.75: "¾"}


def number(value: float) -> str:
    """In brackets if it is negative, since it follows a sign."""
    text = f"{float(value) + 0.0:.7g}".replace("-", "−")  # + 0.0 turns −0 into 0.
    return f"({text})" if value < 0 else text


def factor(value: float) -> str:
    return _FRACTIONS.get(round(value, 12), number(value))


def second_difference(u: np.ndarray, j: int) -> str:
    """
    >>> second_difference(np.array([0, 4, -16]), 1)
    '(0 − 2·4 + (−16))'
    """
    return f"({number(u[j - 1])} − 2·{number(u[j])} + {number(u[j + 1])})"


def explicit_update(u: np.ndarray, j: int, r: float) -> str:
    return f"{number(u[j])} + {factor(r)}·{second_difference(u, j)}"


def by_hand(arithmetic: str, right: float, yours: float) -> str:
    return f"By hand: {arithmetic} = {right:.7g}. Yours is {yours:.7g}."


def theta_step_by_hand(
    old: np.ndarray, yours: np.ndarray, j: int, r: float, theta: float
) -> str:
    """For a step from `old`, in which node j is the first that differs.

    An implicit step has no formula for one node. So we put the student's values into each
    node's equation, and show the one that fails most.
    """
    if j in (0, len(old) - 1):
        return "The marked value is an end, which is given and not computed."
    known = old[1:-1] + (1 - theta) * r * np.diff(old, 2)
    if theta == 0:
        return by_hand(explicit_update(old, j, r), known[j - 1], yours[j])
    solved = yours[1:-1] - theta * r * np.diff(yours, 2)
    j = 1 + int(np.abs(solved - known).argmax())
    on_right = number(old[j])
    if theta < 1:
        on_right = f"{explicit_update(old, j, (1 - theta) * r)} = {known[j - 1]:.7g}"
    return (
        f"Your values do not obey the equation of node {j}. Its two sides should be equal:\n"
        f"  from your new values: {number(yours[j])} − {factor(theta * r)}·"
        f"{second_difference(yours, j)} = {solved[j - 1]:.7g}\n"
        f"  from the old values:  {on_right}"
    )
