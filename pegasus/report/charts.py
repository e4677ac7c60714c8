"""The charts that the report and the console both show. Any thread may call these.

A size is in inches, at 96 pixels to the inch. Charts are legible from about 6 by 2.6.
"""

from __future__ import annotations

from collections.abc import Sequence
from io import BytesIO

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from pegasus.railway.job import Job
from pegasus.railway.results import Histogram, Times
from pegasus.railway.timetable import Timetable
from pegasus.report.graph import Graph
from pegasus.report.panels import Panels
from pegasus.report.placing import longest_train
from pegasus.report.sheet import DPI, QUIET, Sheet, drawing


def time_distance(
    timetable: Timetable,
    calls: Sequence[Times],
    changing_time: int,
    along: int | None = None,
    size: tuple[float, float] = (10, 5),
    compulsory_stop: int = Job.compulsory_stop,
) -> Figure:
    """Scheduled against actual running in one run, with connections kept and missed.

    An actual time is None until it has been worked out. The stations of the train `along`, or of
    the longest, come first. `compulsory_stop` gives the arrival of a pre-train that has none.
    """
    if along is not None and along not in timetable.trains:
        raise ValueError(f"the timetable has no train {along}")
    with drawing():
        sheet = Sheet(size)
        graph = Graph(sheet, timetable, calls, along or longest_train(timetable))
        graph.draw(changing_time, compulsory_stop)
        return sheet.figure


def histograms(
    timetable: Timetable, histograms: Sequence[Histogram], size: tuple[float, float] = (10, 4)
) -> Figure:
    """A panel for each histogram, all to the same scales."""
    with drawing():
        sheet = Sheet(size)
        if histograms:
            Panels(sheet, timetable, histograms).draw()
        else:
            sheet.text((sheet.width / 2, sheet.height / 2), "No histograms", 12, QUIET, "center")
        return sheet.figure


def svg(figure: Figure) -> bytes:
    file = BytesIO()
    with drawing():
        nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        FigureCanvasSVG(figure).print_figure(file, format="svg", metadata=nothing)
    return file.getvalue()


def png(figure: Figure) -> bytes:
    """With two dots to a pixel, for print and for fine screens."""
    file = BytesIO()
    with drawing():
        FigureCanvasAgg(figure).print_figure(file, format="png", dpi=2 * DPI)
    return file.getvalue()
