"""Ångström's method."""

from heatlab_measure.fit import Measurement, angstrom

__all__ = ["Measurement", "angstrom"]
