"""The report's two charts and the paper's diagram, of what is in the machine now."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from pegasus.console.desk import Desk
from pegasus.planning import charts
from pegasus.planning.charts.canvas import DPI
from pegasus.planning.charts.diagram import Search, diagram
from pegasus.railway.results import Histogram, Times
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.contract import Variable
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.narration.search import SearchState

NAMES = ("graph", "histograms", "diagram")


class _Inputs(NamedTuple):
    """All that the charts are drawn from: a timetable, and one value for each chart."""

    timetable: Timetable
    graph: tuple[list[Times], int, int]  # with the changing time and the compulsory stop
    histograms: list[Histogram]
    diagram: Search


def chart(desk: Desk, name: str, pixels: tuple[int, int], along: int) -> bytes:
    search = search_of(desk.debugger, with_story=name == "diagram" and not desk.flat_out)
    timetable, (times, w, c), histograms, lit = _inputs(desk.debugger, search)
    size = pixels[0] / DPI, pixels[1] / DPI
    if name == "diagram":
        return diagram(timetable, lit, size).svg()
    if name == "histograms" or not times:
        return charts.histograms(timetable, histograms, size).svg()
    chosen = along if along in timetable.trains else None
    return charts.time_distance(timetable, times, w, chosen, size, c).svg()


def search_of(debugger: RailwayDebugger, with_story: bool) -> SearchState:
    """A changed program that lacks some labels has its table shown, but no place in it."""
    if debugger.whole:
        return debugger.search(with_story)
    view, machine = debugger.view, debugger.machine
    return SearchState(view.run(machine), tuple(view.entries(machine)), None)


def keys(debugger: RailwayDebugger, search: SearchState) -> dict[str, str | None]:
    """Return a key for each chart, which changes with its inputs. An empty chart has none."""
    inputs = _inputs(debugger, search)
    timetable = inputs.timetable  # whose own hash leaves out its names
    names = [(each, each.unnumbered) for each in (timetable.train_names, timetable.station_names)]
    common, own = hash((timetable, repr(names))), {name: getattr(inputs, name) for name in NAMES}
    return {name: str(hash((common, repr(it)))) if it else None for name, it in own.items()}


def _inputs(debugger: RailwayDebugger, search: SearchState) -> _Inputs:
    view, machine = debugger.view, debugger.machine
    w, c = (
        view.program.read(machine, label)
        for label in (Variable.CHANGING_TIME, Variable.COMPULSORY_STOP)
    )
    if not search.run:  # the table is not all there yet
        times = [
            Times(k.train, k.station, k.arrival, k.departure, None, None) for k in view.names.calls
        ]
        return _Inputs(view.names, (times, w, c), [], Search())
    marked = {row for row, entry in enumerate(search.table) if entry.marked}
    return _Inputs(
        replace(view.names, calls=tuple(entry.call for entry in search.table)),
        ([entry.times() for entry in search.table], w, c),
        view.histograms(machine),
        Search(marked, search.row, search.waiting_rows, search.main),
    )
