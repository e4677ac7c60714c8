"""Users' timetables, histogram lists and delays, however they were typed or saved.

Every command and the console read through here. See docs/files.md for what is accepted. There are
four stages, and `timetables.py` runs them in turn:

1. Bytes to cells: `rows`, with `comments` for text and `workbook` for .xlsx. First `foreign`
   refuses any other format.
2. Which layout it is, a list of calls or a grid: the rules in `layout`, which ask `head`.
3. Cells to calls. `table` (with `header`) makes records of a list, and `grid` makes them of a grid.
   Then `calls` reads each, with `names` and `values`.
4. What must hold between the calls: `checks`.

Histogram lists and delay files have one layout, and are finished in `lists`.
"""

from pegasus.railway.reading.foreign import WORKBOOK, refuse_foreign_format
from pegasus.railway.reading.kinds import apparent_kind
from pegasus.railway.reading.lists import read_delays, read_histograms
from pegasus.railway.reading.problem_log import Warn
from pegasus.railway.reading.rows import Data
from pegasus.railway.reading.sources import Source, read_source
from pegasus.railway.reading.timetables import read_timetable
from pegasus.railway.reading.values import BadValue, number

__all__ = ["WORKBOOK", "BadValue", "Data", "Source", "Warn", "number", "refuse_foreign_format"]
__all__ += ["apparent_kind", "read_delays", "read_histograms", "read_source", "read_timetable"]
