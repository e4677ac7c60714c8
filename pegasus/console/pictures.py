"""The report's two charts, of what is in the machine now."""

from __future__ import annotations

from collections.abc import Callable

from pegasus.console.desk import Desk
from pegasus.debugger.debugger import Refusal
from pegasus.railway.results import Times


def chart(desk: Desk, name: str, size: tuple[float, float], along: int) -> Callable[[], bytes]:
    """Takes the figures at once. What it returns does the slow drawing, and in any thread."""
    view, machine = desk.debugger.railway, desk.debugger.machine
    if not view:
        raise Refusal("this program has no timetable")
    timetable, histograms = view.timetable(machine), view.histograms(machine)
    times = [entry.times() for entry in view.entries(machine)]
    w, c = (view.parameter(machine, label) for label in ("changing_time", "compulsory_stop"))
    if not view.run(machine):  # the table is not all there yet
        timetable, histograms = view.names, []
        times = [
            Times(k.train, k.station, k.arrival, k.departure, None, None) for k in timetable.calls
        ]

    def draw() -> bytes:
        from pegasus.report import charts  # matplotlib is slow to import

        if name == "histograms" or not times:
            return charts.svg(charts.histograms(timetable, histograms, size))
        chosen = along if along in timetable.trains else None
        return charts.svg(charts.time_distance(timetable, times, w, chosen, size, c))

    return draw
