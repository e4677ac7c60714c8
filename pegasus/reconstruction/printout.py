"""The teleprinter's printout: reading it into results, and laying results out as it is."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from pegasus.errors import printable, quoted
from pegasus.railway.names import Names
from pegasus.railway.results import CELLS, Fault, Histogram, Result, Run, Times, cell_label
from pegasus.railway.timetable import DAY, Timetable, clock
from pegasus.wording import terminal_width

_TIME = r" +(--\.--|\d\d\.[0-5]\d\+?)"
_CALL = re.compile(r"(\d\d) (\d\d)" + 4 * _TIME)
_HEADINGS = re.compile(r"|TRAIN \+|MINS {3}( {3}NO OF)+|LATE {3}( {3}TIMES)+")
_CELLS_BY_LABEL = {cell_label(cell): cell for cell in range(CELLS)}
_MAX_LINE_LENGTH = 200


def decode(lines: Iterable[str | None], calls: int) -> Iterator[Result | None]:
    """Parse a printout whose timetables each have so many calls. None is passed through."""
    run: Run | None = None
    histograms: list[Histogram] = []
    columns: list[Histogram] = []
    for line in lines:
        if line is None:
            yield None
            continue
        if len(line) > _MAX_LINE_LENGTH:  # `int` refuses a number of thousands of digits
            raise Fault(f"the printout has a line of {len(line):,} characters: {quoted(line)}")
        if run and (match := _CALL.fullmatch(line)):
            train, station, *times = match.groups()
            run.calls.append(Times(int(train), int(station), *map(_minutes, times)))
            if len(run.calls) == calls:
                yield run
                run = None
        elif not run and (match := re.fullmatch(r"RUN (\d+)", line)):
            run = Run(int(match[1]), [])
        elif re.fullmatch(r"STATION( {3}\d\d \d\d)+", line):
            names = re.findall(r"(\d+) (\d+)", line)
            columns = [Histogram(int(train), int(station), [0] * CELLS) for train, station in names]
            histograms += columns
        elif not (_HEADINGS.fullmatch(line) or _count(line, columns)):
            raise Fault(f"the printout has a line that is out of place: {quoted(line)}")
    if run:
        raise Fault(f"the timetable of run {run.number} has {len(run.calls)} of its {calls} calls")
    yield from histograms


def complete_results(text: str, calls: int, finished: bool) -> Iterator[Result]:
    """Parse a printout that may break off. Histograms count only once the job has finished."""
    with suppress(Fault):  # in a run that is half printed
        for result in decode(text.split("\n")[:-1], calls):
            if result and (finished or isinstance(result, Run)):
                yield result


def _minutes(text: str) -> int | None:
    if text.startswith("-"):
        return None
    return 60 * int(text[:2]) + int(text[3:5]) + (DAY if text.endswith("+") else 0)


def _count(line: str, columns: list[Histogram]) -> bool:
    """Enter a row of the histograms, if that is what the line is."""
    label, *counts = line.split() or [""]
    if label not in _CELLS_BY_LABEL or len(counts) != len(columns):
        return False
    for histogram, count in zip(columns, counts, strict=True):
        if not count.isdigit():
            return False
        histogram.cells[_CELLS_BY_LABEL[label]] = int(count)
    return True


_ABREAST = _BLOCK = 8


def lay_out(results: Iterable[Result], timetable: Timetable, names: bool = False) -> Iterator[str]:
    """Yield results in the teleprinter's layout, widened for larger numbers and for names."""
    layout, histograms = _Layout(timetable, names or timetable.names_in_cells), []
    for result in results:
        if isinstance(result, Run):
            yield from layout.timetable(result)
        else:
            histograms.append(result)
    used = max(
        (cell for each in histograms for cell in range(CELLS) if each.cells[cell]), default=0
    )
    for start in range(0, len(histograms), _ABREAST):
        yield from layout.histograms(histograms[start : start + _ABREAST], used // _BLOCK + 1)


class _Layout:
    def __init__(self, own: Timetable, names: bool) -> None:
        self._named = names and bool(own.train_names or own.station_names)
        self._trains = _labels(own.trains, own.train_names if names else Names())
        self._stations = _labels(own.stations, own.station_names if names else Names())

    def _call(self, train: int, station: int) -> tuple[str, str]:
        """A faulty program may print a number that it never had."""
        return self._trains.get(train, f"{train:02}"), self._stations.get(station, f"{station:02}")

    def timetable(self, run: Run) -> Iterator[str]:
        yield f"RUN {run.number}"
        gap = "  " if self._named else " "
        for times, following in zip(run.calls, [*run.calls[1:], None], strict=True):
            due, leaves, arrival, departure = map(clock, times[2:])
            call = gap.join(self._call(times.train, times.station))
            yield f"{call}   {due:6} {leaves:6}   {arrival:6} {departure}"
            if following is None or following.train != times.train:
                yield ""

    def histograms(self, columns: list[Histogram], blocks: int) -> Iterator[str]:
        calls = [[label.strip() for label in self._call(*each[:2])] for each in columns]
        # Names would make the columns too wide side by side, so the train's goes above.
        heads = calls if self._named else [["", " ".join(call)] for call in calls]
        widths = [3 + max(5, *map(terminal_width, head)) for head in heads]

        def row(label: str, items: Iterable[object]) -> str:
            cells = zip(map(str, items), widths, strict=True)
            return f"{label:7}" + "".join(
                " " * (size - terminal_width(text)) + text for text, size in cells
            )

        yield row("TRAIN +", (train for train, _ in heads)).rstrip()
        yield row("STATION", (station for _, station in heads))
        yield row("MINS", ["NO OF"] * len(columns))
        yield row("LATE", ["TIMES"] * len(columns))
        for cell in range(_BLOCK * blocks):
            yield row(cell_label(cell), (each.cells[cell] for each in columns))
            if (cell + 1) % _BLOCK == 0:
                yield ""


def _labels(numbers: Collection[int], names: Names) -> dict[int, str]:
    """Return the label of each number, all padded to one width."""
    unnumbered = names.unnumbered
    digits = max((len(str(each)) for each in numbers if each not in unnumbered), default=0)
    labels = {
        each: ("" if each in unnumbered else f"{each:02}".rjust(digits) + " " * (each in names))
        + printable(names.get(each, ""))
        for each in numbers
    }
    width = max(map(terminal_width, labels.values()), default=0)
    return {each: label + " " * (width - terminal_width(label)) for each, label in labels.items()}
