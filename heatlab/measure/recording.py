"""The reader of loggers' files."""

from heatlab_measure.recording import Recording, read_recording

__all__ = ["Recording", "read_recording"]
