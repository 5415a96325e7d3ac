"""The laboratory: `recording.py` reads a logger's file and `fit.py` finds D."""
