"""Results as JSON and as CSV. Both are written piece by piece, so a long job is never in memory."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial

from pegasus.errors import printable
from pegasus.railway.job import Job
from pegasus.railway.results import Histogram, Result, Run, Times, cell_minutes
from pegasus.railway.timetable import Timetable

NAMES = ("train_name", "station_name")

# A spreadsheet may split a line at semicolons, whatever the quotes say, so a cell can begin there.
_FORMULA = re.compile(r"""(^|[;,])(?=[\s"]*[-+=@－＋＝＠])""")


def escape_formula(name: str | None) -> str | None:
    """A name with an apostrophe wherever a spreadsheet might begin a formula."""
    return None if name is None else _FORMULA.sub(r"\1'", printable(name))


def names_of(timetable: Timetable, train: int, station: int) -> dict[str, str | None]:
    names = timetable.train_names.get(train), timetable.station_names.get(station)
    return dict(zip(NAMES, names, strict=True))


def json_lines(
    results: Iterable[Result], timetable: Timetable, rest: Callable[[], Mapping[str, object]]
) -> Iterator[str]:
    """A run or a histogram to a line. `rest` gives the keys that are known only at the end."""
    histograms: list[Histogram] = []
    names = cache(partial(names_of, timetable))

    def named(item: Times | Histogram) -> dict[str, object]:
        return item._asdict() | names(item.train, item.station)

    def runs() -> Iterator[object]:
        for result in results:
            if isinstance(result, Run):
                yield list(map(named, result.calls))
            else:
                histograms.append(result)

    yield '{"runs": ['
    yield from json_items(runs())
    yield '], "histograms": ['
    yield from json_items(map(named, histograms))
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


def csv_lines(results: Iterable[Result], job: Job, names: bool = False) -> Iterator[str]:
    """A row for each call, or for each cell of the histograms if no timetables are printed."""
    names = names or job.timetable.names_in_cells

    @cache
    def named(train: int, station: int) -> list[str]:
        texts = names_of(job.timetable, train, station).values() if names else []
        return [_quoted(escape_formula(text) or "") for text in texts]

    cells = ("train", "station", "cell", "minutes_from", "minutes_to", "count")
    yield _row(*(("run", *Times._fields) if job.print_timetables else cells), *NAMES * names)
    for result in results:
        if isinstance(result, Run):
            yield from (_row(result.number, *times, *named(*times[:2])) for times in result.calls)
        elif not job.print_timetables:
            key = result[:2]
            for cell, count in enumerate(result.cells):
                # Not its label, since a spreadsheet would take 1-4 for a date.
                yield _row(*key, cell, *cell_minutes(cell), count, *named(*key))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search('[",;]', text) else text


def _row(*values: object) -> str:
    return ",".join("" if value is None else str(value) for value in values)


def job_files(job: Job) -> dict[str, str]:
    """The texts from which a job can be read again, by their file names."""
    files = {"timetable.txt": job.timetable.text()}
    if job.histograms is not None:
        files["histograms.txt"] = "".join(f"{t:02} {s:02}\n" for t, s in job.histograms) + "L\n"
    if job.delays is not None:
        files["delays.csv"] = "run,train,station,minutes\n" + "".join(
            f"{run},{train},{station},{minutes}\n"
            for run, listed in job.delays.items()
            for (train, station), minutes in listed.items()
        )
    return files
