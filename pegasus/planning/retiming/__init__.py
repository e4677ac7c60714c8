"""A better timetable, within five constraints. See docs/retiming.md.

`options` and `outcome`, which are what is asked and what comes of it, need no numpy.
"""
