"""Warn in a way that points at the user's own line, and not at one of ours."""

import inspect
import warnings
from types import FrameType

OUR_PACKAGES = "heatlab", "heatlab_check", "heatlab_measure", "heatlab_classroom"


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """As `warnings.warn`, blaming the nearest caller outside heatlab."""
    frame, level = inspect.currentframe(), 1
    while frame and package_of(frame) in OUR_PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def package_of(frame: FrameType) -> str:
    """The top-level package whose code is running in this frame."""
    return frame.f_globals.get("__name__", "").partition(".")[0]
