"""Importing one route from a feed, and from a feed ten times the size."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from benchmarks.measuring import Figure, command

TRIPS = STOPS = 20  # of each route
ROUTES = 500


def figures() -> Iterator[Figure]:
    peaks = []
    for routes in (ROUTES, 10 * ROUTES):
        with TemporaryDirectory() as folder:
            feed, output = Path(folder, "feed.zip"), Path(folder, "timetable.txt")
            _write_feed(feed, routes)
            options = ("--date", "2030-05-07", "--route", "r7", "--single-track")
            seconds, peak = command("import-gtfs", feed, *options, "-o", output)
        size = f"{routes * TRIPS * STOPS:,} stop times"
        yield Figure(f"import from {size}", seconds, "seconds")
        yield Figure(f"import from {size}, peak memory", peak, "MB")
        peaks.append(peak)
    yield Figure("memory for ten times the feed", peaks[1] / peaks[0], "times", at_most=1.1)


def _write_feed(path: Path, count: int) -> None:
    """Each route has its own stops and its own service, so that every file grows."""
    routes, trips, stops = range(count), range(TRIPS), range(STOPS)
    files = {
        "calendar_dates": ("service_id,date,exception_type", (f"s{r},20300507,1" for r in routes)),
        "routes": ("route_id,route_long_name", (f"r{r},Line {r}" for r in routes)),
        "stops": ("stop_id,stop_name", (f"p{r}-{s},Halt {s}" for r in routes for s in stops)),
        "trips": (
            "route_id,service_id,trip_id",
            (f"r{r},s{r},t{r}-{t}" for r in routes for t in trips),
        ),
        "stop_times": (
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time",
            (_stop_time(r, t, s) for r in routes for t in trips for s in stops),
        ),
    }
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, (header, rows) in files.items():
            archive.writestr(f"{name}.txt", "\n".join([header, *rows]))


def _stop_time(route: int, trip: int, sequence: int) -> str:
    stop = sequence if trip % 2 else STOPS - 1 - sequence
    time = f"{4 + trip}:{3 * sequence:02}:00"
    return f"t{route}-{trip},{sequence},p{route}-{stop},{time},{time}"
