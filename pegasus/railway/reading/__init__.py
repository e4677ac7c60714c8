"""Users' timetables, histogram lists and delays, however they were typed or saved.

Every command and the console read through here. See docs/files.md for what is accepted.
"""

from pegasus.railway.reading.findings import Warn
from pegasus.railway.reading.lists import read_delays, read_histograms
from pegasus.railway.reading.timetables import read_timetable

__all__ = ["Warn", "read_delays", "read_histograms", "read_timetable"]
