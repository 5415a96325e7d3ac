"""Lab A's whole solvers. Start at `verdict.py`; docs/checker.md follows one through."""
