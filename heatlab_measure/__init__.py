"""Lesson 11: `recording.py` reads a logger's file and `fit.py` finds D.

Use them as `hl.read_recording` and `hl.angstrom`. Nothing here is public by its own name.
"""
