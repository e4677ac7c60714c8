"""The command that imports a real railway's timetable."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pegasus.cli.suggest import suggested_command, suggested_options
from pegasus.cli.terminal import print_stderr, progress_bar, show, warn
from pegasus.errors import printable, printable_as_is, quoted
from pegasus.files import check_outputs, write_files
from pegasus.railway.gtfs import values
from pegasus.railway.timetable import DAY
from pegasus.railway.writing import write_timetable
from pegasus.reconstruction.contract import LIMITS
from pegasus.wording import counted

if TYPE_CHECKING:
    from pegasus.railway.gtfs.importing import Imported
    from pegasus.railway.gtfs.services import Route

_TOO_LARGE = f"""\
The machine has room for {LIMITS.trains} trains and {LIMITS.stations} stations, so `run` and
`report` will use the model, and `check` will cut the job into pieces. To trace
a part, import fewer routes, a time window (--from-time, --to-time) or a range
of stations (--from-station, --to-station)."""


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
    all_rail: Annotated[
        bool, typer.Option("--all-rail", help="Take every route that runs on rails.")
    ] = False,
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
        pegasus import-gtfs feed.zip --date 2026-03-11 --all-rail -o nation.txt
        pegasus import-gtfs feed --date 2026-03-11 --route R1 --to-time 09:00 -o morning.txt
    """
    from pegasus.railway.gtfs.feed import Feed
    from pegasus.railway.gtfs.importing import import_day
    from pegasus.railway.gtfs.selection import Selection
    from pegasus.railway.gtfs.services import routes_on
    from pegasus.railway.gtfs.settings import study_settings

    if not (route or all_rail):
        show(_listing(routes_on(Feed(feed, warn), date)))
        print_stderr("Nothing is written yet. Give --route ID or --all-rail, and -o FILE.")
        return
    if output is None:
        raise typer.BadParameter("give the file to write.", param_hint="--output")
    if (from_station is None) != (to_station is None):
        raise typer.BadParameter("give both.", param_hint="--from-station and --to-station")
    if from_time is not None and to_time is not None and to_time < from_time:
        to_time += DAY  # a window across midnight
    ends = None if from_station is None or to_station is None else (from_station, to_station)

    routes = list(dict.fromkeys(map(str.strip, route or [])))
    selection = Selection(from_time, to_time, ends)
    with progress_bar(100, "per cent") as progress:
        source = Feed(feed, warn, progress)
        check_outputs([output])
        imported = import_day(source, date, routes, selection, single_track, LIMITS, all_rail)
    heading = (
        f"From a GTFS feed, for {date}. Routes: {', '.join(['all rail'] * all_rail + routes)}",
        f"Options that suit it: {suggested_options(**imported.settings)}",
    )
    write_files({output: write_timetable(imported.timetable, output.suffix, heading)})
    print_stderr(f"Wrote {printable_as_is(output)}: {_summary(imported)}.")
    if LIMITS.exceeded_by(imported.timetable):
        print_stderr(_TOO_LARGE)
        if imported.narrower:
            print_stderr(f"For example:\n  {suggested_options(**imported.narrower)}")
    study = study_settings(imported.timetable, imported.settings)
    print_stderr(
        "For a report, these values are a place to start, and not measurements of the line:"
    )
    print_stderr(f"  {suggested_command('report', output, **study, encoding=None)}\nTo run it:")
    show([suggested_command("run", output, **imported.settings, encoding=None)])  # it is UTF-8


def _listing(routes: Sequence[Route]) -> list[str]:
    rows = [("ROUTE", "TRAINS", "NAME")]
    for id, name, trains, mode in routes:
        kind = "" if mode in ("", "train") else f" ({mode})"
        rows.append((printable(id), f"{trains:,}", (name + kind).strip()))
    width = min(40, max(len(id) for id, _, _ in rows))
    return [f"{id:{width}}  {trains:>6}  {name}".rstrip() for id, trains, name in rows]


def _summary(imported: Imported) -> str:
    timetable, links = imported.timetable, imported.links
    counts = {
        kind if kind == "train" else f"{kind} trip": count
        for kind, count in imported.vehicles.most_common()
    }
    counts |= {"station": len(timetable.stations), "call": len(timetable.calls)}
    counts |= {"crossing": links["crossing"], "meeting": links["meeting"]}
    counts |= {"unit turnround": links["unit"]}
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)
