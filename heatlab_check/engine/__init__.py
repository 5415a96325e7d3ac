"""Calling a student's code, reading what it does, and reporting that."""
