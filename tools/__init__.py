"""Scripts for starting and for maintaining the course; no part of the installed package."""
