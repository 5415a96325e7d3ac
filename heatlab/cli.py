"""The `heatlab` command. It is next door, in `heatlab_classroom`."""

from heatlab_classroom.cli import main

__all__ = ["main"]
