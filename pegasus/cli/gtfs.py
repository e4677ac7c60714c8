"""The command that imports a real railway's timetable."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pegasus.cli.convert import say_written
from pegasus.cli.options import SingleTrackOption, option
from pegasus.cli.suggest import suggested_command, suggested_options
from pegasus.cli.terminal import print_stderr, show
from pegasus.errors import printable
from pegasus.files import check_outputs
from pegasus.planning.connections import close_waits
from pegasus.reconstruction.contract import LIMITS

if TYPE_CHECKING:
    from pegasus.formats.gtfs import Imported, Route

_TOO_LARGE = f"""\
The machine has room for {LIMITS.trains} trains and {LIMITS.stations} stations, so `run` and
`report` will use the model, and `check` will cut the job into pieces. To trace
a part, import fewer routes, a time window (--from-time, --to-time) or a range
of stations (--from-station, --to-station)."""

_narrowing = partial(option, panel="Narrowing it")


def import_gtfs(
    feed: Annotated[
        Path, typer.Argument(metavar="FEED", help="A folder or a zip.", show_default=False)
    ],
    date: Annotated[str, option("YYYY-MM-DD", "The day of service.")],
    route: Annotated[list[str] | None, option("ID", "A route to take. May be repeated.")] = None,
    all_rail: Annotated[
        bool, option("", "Take every route that runs on rails.", "--all-rail")
    ] = False,
    single_track: SingleTrackOption = False,
    output: Annotated[
        Path | None, option("FILE", "The timetable to write.", "--output", "-o")
    ] = None,
    from_time: Annotated[
        str | None, _narrowing("HH:MM", "Take trains that start at or after this.")
    ] = None,
    to_time: Annotated[
        str | None, _narrowing("HH:MM", "Take trains that start at or before this.")
    ] = None,
    from_station: Annotated[
        str | None, _narrowing("STATION", "One end of the stretch to take: a name or an ID.")
    ] = None,
    to_station: Annotated[str | None, _narrowing("STATION", "Its other end.")] = None,
) -> None:
    """Make a timetable from a day of a railway's GTFS feed.

    With no route, it lists the routes that run on the date. Otherwise it writes the timetable, and
    prints a command that runs it with figures that suit the line. A window of time takes trains
    from the days of service on either side too.

    Examples:
        pegasus import-gtfs feed.zip --date 2026-03-11
        pegasus import-gtfs feed.zip --date 2026-03-11 --route R1 --single-track -o line.txt
        pegasus import-gtfs feed.zip --date 2026-03-11 --all-rail -o nation.txt
        pegasus import-gtfs feed --date 2026-03-11 --route R1 --to-time 09:00 -o morning.txt
    """
    from pegasus.formats import gtfs

    if not (route or all_rail):
        show(_listing(gtfs.list_routes(feed, date)))
        print_stderr("Nothing is written yet. Give --route ID or --all-rail, and -o FILE.")
        return
    if output is None:
        raise typer.BadParameter("give the file to write.", param_hint="--output")
    check_outputs([output])
    routes, window = list(dict.fromkeys(map(str.strip, route or []))), (from_time, to_time)
    imported = gtfs.import_feed(
        feed, LIMITS, date, routes, all_rail, single_track, *window, from_station, to_station
    )
    timetable, options = imported.timetable, imported.timetable.options
    source = f"From a GTFS feed, for {datetime.date.fromisoformat(date)}."
    source += f" Routes: {', '.join(['all rail'] * all_rail + routes)}"
    timetable.write(output, [source, f"Options that suit it: {suggested_options(**options)}"])
    say_written(output, _counts(imported), close_waits(timetable, imported.left_out))
    if LIMITS.exceeded_by(timetable):
        print_stderr(_TOO_LARGE)
        if imported.narrower:
            print_stderr(f"For example:\n  {suggested_options(**imported.narrower)}")
    print_stderr(f"For a report:\n  {suggested_command('report', output, encoding=None)}")
    print_stderr("To run it, with the figures that a report takes:")
    show([suggested_command("run", output, **options, encoding=None)])  # it is UTF-8


def _listing(routes: Sequence[Route]) -> list[str]:
    rows = [("ROUTE", "TRAINS", "NAME")]
    for id, name, trains, mode in routes:
        kind = "" if mode in ("", "train") else f" ({mode})"
        rows.append((printable(id), f"{trains:,}", (name + kind).strip()))
    width = min(40, max(len(id) for id, _, _ in rows))
    return [f"{id:{width}}  {trains:>6}  {name}".rstrip() for id, trains, name in rows]


def _counts(imported: Imported) -> dict[str, int]:
    timetable, links, kinds = imported.timetable, imported.links, imported.vehicles.most_common()
    counts = {kind if kind == "train" else f"{kind} trip": count for kind, count in kinds}
    counts |= {"station": len(timetable.stations), "call": len(timetable.calls)}
    counts |= {"crossing": links["crossing"], "meeting": links["meeting"]}
    return counts | {"unit turnround": links["unit"]}
