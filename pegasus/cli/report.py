"""The command that answers the planner's question."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from pegasus.cli.engines import EngineName, EngineOption
from pegasus.cli.options import (
    JobOptions,
    MissCostOption,
    RecoveryOption,
    TimetableFile,
    find_train,
)
from pegasus.cli.terminal import print_stderr, show, warn, wrapped
from pegasus.errors import printable, printable_as_is
from pegasus.files import check_outputs, write_files
from pegasus.planning.figures import MISS_COST, PUNCTUAL
from pegasus.reconstruction.loading import read_timetable_file
from pegasus.wording import counted


def _saving(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="Beside the page")


def report(
    timetable: TimetableFile,
    options: JobOptions,
    engine: EngineOption = EngineName.AUTO,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = Path("report.html"),
    against: Annotated[
        Path | None,
        typer.Option(metavar="OLD", help="Compare with this timetable, under the same delays."),
    ] = None,
    miss_cost: MissCostOption = MISS_COST,
    recovery: RecoveryOption = 0,
    punctual: Annotated[
        int,
        typer.Option(
            metavar="MINUTES", min=0, max=1440, help="The most that a punctual arrival is late."
        ),
    ] = PUNCTUAL,
    along: Annotated[
        str | None,
        typer.Option(metavar="TRAIN", help="The train whose line the graph follows."),
    ] = None,
    svg: Annotated[Path | None, _saving("--svg", "DIR", "Save the charts as SVG.")] = None,
    png: Annotated[Path | None, _saving("--png", "DIR", "Save the charts as PNG.")] = None,
    csv: Annotated[Path | None, _saving("--csv", "DIR", "Save the figures as CSV.")] = None,
    json: Annotated[Path | None, _saving("--json", "FILE", "Save the figures as JSON.")] = None,
) -> None:
    """Write a page on punctuality, late trains and missed connections.

    Without --histograms, there is one for each train's last arrival. With --engine auto, every
    run comes from the model, and the machine confirms the first and the one that is drawn.

    Examples:
        pegasus report tapes/paper-timetable.txt --runs 1000 -o report.html
        pegasus report tapes/paper-timetable.txt --delays tapes/paper-delays.csv
        pegasus report timetable.xlsx --runs 1000 --png charts --csv figures
        pegasus report new.csv --against old.csv --runs 1000 --delay-percent 10 --recovery 5
    """
    job = options.job(timetable, recovery)
    old = read_timetable_file(against, warn) if against else None
    chosen = None if along is None else find_train(job.timetable, along, "--along")

    from pegasus.planning.report import page, tables
    from pegasus.planning.report.answer import confirmation
    from pegasus.planning.report.gathering import gather

    svgs = {svg / f"{name}.svg": name for name in page.CHARTS} if svg else {}
    pngs = {png / f"{name}.png": name for name in page.CHARTS} if png else {}
    csvs = {csv / f"{name}.csv": name for name in tables.COLUMNS} if csv else {}
    paths = [output, *svgs, *pngs, *csvs, *([json] if json else [])]
    check_outputs(paths, make_folders=True)

    found = gather(job, engine.value, punctual, old, miss_cost)
    chosen = chosen or page.train_to_follow(found.figures)
    answer, warnings = page.sentences(found)
    drawn, texts = page.draw(found, chosen), tables.as_csv(found.figures) if csv else {}
    files = {output: page.page(found, drawn, chosen, (answer, warnings))}
    files |= {path: drawn[name].svg() for path, name in svgs.items()}
    if png:
        from pegasus.planning.charts import raster

        files |= {path: raster.png(drawn[name]) for path, name in pngs.items()}
        names = [*job.timetable.train_names.values(), *job.timetable.station_names.values()]
        if raster.lacking_glyphs(names):
            warnings.append("Every font here lacks letters of some names in the PNG. Try --svg.")
    files |= {path: texts[name] for path, name in csvs.items()}
    files |= {json: tables.as_json(found)} if json else {}
    write_files(files, make_folders=True)

    if engine == EngineName.AUTO:
        answer.append(confirmation(found.confirmed_runs))
    show(map(_wrapped, answer))
    for warning in warnings:
        print_stderr(_wrapped(f"warning: {warning}"))
    others = f", and {counted(len(files) - 1, 'other file')}" if len(files) > 1 else ""
    print_stderr(f"Wrote {printable_as_is(output)}{others}.")


def _wrapped(text: str) -> str:
    return "\n".join(wrapped(printable(text)))
