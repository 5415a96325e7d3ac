"""The `heatlab` command: copies of the course, and marks. Nothing here is public."""
