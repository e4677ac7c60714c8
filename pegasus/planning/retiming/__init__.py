"""A better timetable, within six constraints. See docs/retiming.md.

`options` and `outcome`, which are what is asked and what comes of it, need no numpy.
"""
