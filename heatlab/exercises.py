"""Exercises that check themselves. The checker is next door, in `heatlab_check`."""

from heatlab_check.check import Feedback, check

__all__ = ["Feedback", "check"]
