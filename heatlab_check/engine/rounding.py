"""Counts that are off by one only because floats are rounded."""

import numpy as np

from heatlab._support.findings import Finding, Kind

DT_BARELY_CHANGES = "dt changes in its ninth decimal"  # To `exact_in_binary(dt)`.
A_NODE_BY_ROUNDING = (
    "That comes from rounding, and only for some J: np.arange with a step of Δx, or int() of a "
    "ratio of floats, can be wrong by one. Count in whole numbers, or use np.linspace."
)


def rounding_finding(extra_steps: int, is_right_if: str) -> Finding:
    """For a run that has been seen to become right after a change of no weight."""
    if not extra_steps:
        return Finding(
            Kind.ROUNDING,
            f"Rounding makes this run wrong: it is right if {is_right_if}. Count the steps in "
            "whole numbers, and look at any test that compares two floats.",
        )
    too_many = extra_steps > 0
    if too_many:
        usual = (
            "`while t < t_end` on a sum of floats does that, as ten times 0.1 adds up to less "
            "than 1. So can np.arange with a step of Δt, and `t_end % dt`."
        )
    else:
        usual = "int() of a ratio of floats does that, as 0.3 / 0.1 is a little less than 3."
    return Finding(
        Kind.ROUNDING,
        f"Rounding makes it take one step too {'many' if too_many else 'few'} here: it is "
        f"right if {is_right_if}. {usual} Count the steps in whole numbers.",
    )


def exact_in_binary(dt: float) -> float:
    """Nearly the same step, but one whose multiples and sums are never rounded."""
    return round(dt * 2**30) / 2**30


def nodes_by_rounding(low: float, high: float, intervals: int) -> set[int]:
    """The wrong numbers of nodes that the usual ways of counting with Δx give on this grid."""
    dx = (high - low) / intervals
    counts = {
        len(np.arange(low, high + dx, dx)),
        len(np.arange(low, high, dx)) + 1,
        len(np.arange(low + dx, high, dx)) + 2,
        int((high - low) / dx) + 1,
    }
    return counts - {intervals + 1}
