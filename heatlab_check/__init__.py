"""What stands behind `hl.check` and `hl.analyse`. Nothing here is public.

check.py, analyse.py   the two functions
exercises/             a file for each lesson and lab, with the answers
engine/                judging an answer, and finding why it is wrong
equations/             reading the equation of a step from what it does
"""
