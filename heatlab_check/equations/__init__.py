"""Read the equations of a student's step. Nothing here knows any exercise."""
