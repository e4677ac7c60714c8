"""Results as JSON and as CSV. Both are written piece by piece, so a long job is never in memory."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping

from pegasus.railway.results import Histogram, Result, Run, Times, cell_label


def json_lines(
    results: Iterable[Result], rest: Callable[[], Mapping[str, object]]
) -> Iterator[str]:
    """A run or a histogram to a line. `rest` gives the keys that are known only at the end."""
    histograms: list[Histogram] = []

    def runs() -> Iterator[object]:
        for result in results:
            if isinstance(result, Run):
                yield [times._asdict() for times in result.calls]
            else:
                histograms.append(result)

    yield '{"runs": ['
    yield from json_items(runs())
    yield '], "histograms": ['
    yield from json_items(histogram._asdict() for histogram in histograms)
    yield "], " + json.dumps(rest()).removeprefix("{")


def json_items(items: Iterable[object]) -> Iterator[str]:
    """The inside of a JSON list, an item to a line."""
    last = None
    for item in items:
        if last:
            yield last + ","
        last = json.dumps(item)
    if last:
        yield last


def csv_lines(results: Iterable[Result], timetables: bool) -> Iterator[str]:
    """A row for each call, or for each cell of the histograms if no timetables are printed."""
    yield (
        _row("run", *Times._fields)
        if timetables
        else "train,station,cell,minutes_from,minutes_to,count"
    )
    for result in results:
        if isinstance(result, Run):
            yield from (_row(result.number, *times) for times in result.calls)
        elif not timetables:
            for cell, count in enumerate(result.cells):
                # Not the label itself, since a spreadsheet would take 1-4 for a date.
                least, _, most = cell_label(cell).rstrip("+").partition("-")
                yield _row(result.train, result.station, cell, least, most if cell else 0, count)


def _row(*values: object) -> str:
    return ",".join("" if value is None else str(value) for value in values)
