"""The command that imports a real railway's timetable."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from pegasus.cli.terminal import pasteable, show, tell, warn
from pegasus.errors import printable, printable_as_is, quoted
from pegasus.files import refuse_to_overwrite, write_files
from pegasus.gtfs import values
from pegasus.railway.timetable import DAY, Timetable
from pegasus.wording import counted


def _date(text: str) -> datetime.date:
    if not (day := values.day(text)):
        raise typer.BadParameter(f"{quoted(text)} is not a date such as 2026-03-11.")
    return datetime.date.fromordinal(day)


def _time(text: str) -> int:
    if (seconds := values.seconds(text.replace(".", ":"))) is None:
        raise typer.BadParameter(f"{quoted(text)} is not a time such as 06:30.")
    return seconds // 60


def _narrowing(metavar: str, help: str, **more: Any) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Narrowing it", **more)


def import_gtfs(
    feed: Annotated[
        Path, typer.Argument(metavar="FEED", help="A folder or a zip.", show_default=False)
    ],
    date: Annotated[
        datetime.date,
        typer.Option(metavar="YYYY-MM-DD", parser=_date, help="The day of service."),
    ],
    route: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="A route to take. May be repeated.")
    ] = None,
    single_track: Annotated[
        bool, typer.Option("--single-track", help="Trains wait for those coming the other way.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The timetable to write.")
    ] = None,
    from_time: Annotated[
        int | None, _narrowing("HH:MM", "Take trains that start at or after this.", parser=_time)
    ] = None,
    to_time: Annotated[
        int | None, _narrowing("HH:MM", "Take trains that start at or before this.", parser=_time)
    ] = None,
    from_station: Annotated[
        str | None, _narrowing("STATION", "One end of the stretch to take: a name or an ID.")
    ] = None,
    to_station: Annotated[str | None, _narrowing("STATION", "Its other end.")] = None,
) -> None:
    """Make a timetable from a day of a railway's GTFS feed.

    With no route, it lists the routes that run on the date. Otherwise it writes the timetable, and
    prints a command that runs it with figures that suit the line.

    Examples:
        pegasus import-gtfs feed.zip --date 2026-03-11
        pegasus import-gtfs feed.zip --date 2026-03-11 --route R1 --single-track -o line.txt
        pegasus import-gtfs feed --date 2026-03-11 --route R1 --to-time 09:00 -o morning.txt
    """
    from pegasus.gtfs.feed import Feed
    from pegasus.gtfs.importing import import_day
    from pegasus.gtfs.selection import Selection
    from pegasus.gtfs.services import routes_on

    if not route:
        show(_listing(routes_on(Feed(feed, warn), date)))
        tell("Nothing is written yet. Choose routes with --route ID, and a file with -o FILE.")
        return
    if output is None:
        raise typer.BadParameter("give the file to write.", param_hint="--output")
    if (from_station is None) != (to_station is None):
        raise typer.BadParameter("give both.", param_hint="--from-station and --to-station")
    if from_time is not None and to_time is not None and to_time < from_time:
        to_time += DAY  # a window across midnight
    ends = None if from_station is None or to_station is None else (from_station, to_station)

    source, routes = Feed(feed, warn), list(dict.fromkeys(map(str.strip, route)))
    refuse_to_overwrite(source.paths, [output])
    imported = import_day(source, date, routes, Selection(from_time, to_time, ends), single_track)
    options = [
        word
        for name, value in imported.settings.items()
        for word in ("--" + name.replace("_", "-"), str(value))
    ]
    heading = (
        f"# From a GTFS feed, for {date}. Routes: {printable(', '.join(routes))}\n"
        f"# Options that suit it: {' '.join(options)}\n"
    )
    write_files({output: (heading + imported.timetable.text()).encode()})
    tell(f"Wrote {printable_as_is(output)}: {_summary(imported.timetable)}.\nTo run it:")
    show([pasteable("run", output, *options)])


def _listing(routes: Sequence[tuple[str, str, int]]) -> list[str]:
    rows = [("ROUTE", "TRAINS", "NAME")]
    rows += [(printable(id), f"{trains:,}", name) for id, name, trains in routes]
    width = min(40, max(len(id) for id, _, _ in rows))
    return [f"{id:{width}}  {trains:>6}  {name}".rstrip() for id, trains, name in rows]


def _summary(timetable: Timetable) -> str:
    calls = timetable.calls
    counts = {
        "train": len({call.train for call in calls}),
        "station": len({call.station for call in calls}),
        "call": len(calls),
        "crossing": sum(call.crossing for call in calls),
        "meeting": sum(call.waits and not call.crossing for call in calls),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)
