"""Around the solver and the explorers: checks, snapshots, warnings, style."""
