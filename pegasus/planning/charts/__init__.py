"""The charts that the report and the console both show. They need no numpy.

A size is in inches, at 96 pixels to the inch. Charts are legible from about 6 by 2.6.
"""

from __future__ import annotations

from collections.abc import Sequence

from pegasus.planning.charts.canvas import QUIET, Canvas
from pegasus.planning.charts.graph import Graph
from pegasus.planning.charts.panels import Panels
from pegasus.planning.charts.placing import choose_line
from pegasus.railway.job import Job
from pegasus.railway.results import Histogram, Times
from pegasus.railway.timetable import Timetable


def time_distance(
    timetable: Timetable,
    calls: Sequence[Times],
    changing_time: int,
    along: int | None = None,
    size: tuple[float, float] = (10, 5),
    compulsory_stop: int = Job.compulsory_stop,
) -> Canvas:
    """Scheduled against actual running in one run, with connections kept and missed.

    An actual time is None until it has been worked out. The graph follows the line of the train
    `along`, or of the longest. `compulsory_stop` gives the arrival of a pre-train that has none.
    """
    if along is not None and along not in timetable.trains:
        raise ValueError(f"the timetable has no train {along}")
    canvas = Canvas(size)
    graph = Graph(canvas, timetable, calls, choose_line(timetable, along))
    graph.draw(changing_time, compulsory_stop)
    return canvas


def histograms(
    timetable: Timetable,
    histograms: Sequence[Histogram],
    size: tuple[float, float] = (10, 4),
    minutes: int = 4,
) -> Canvas:
    """A panel for each histogram, all to the same scales, with so many `minutes` to a cell."""
    canvas = Canvas(size)
    if histograms:
        Panels(canvas, timetable, histograms, minutes).draw()
    else:
        canvas.text((canvas.width / 2, canvas.height / 2), "No histograms", 12, QUIET, "middle")
    return canvas
