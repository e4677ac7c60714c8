"""The command that answers the planner's question."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from pegasus.cli.engines import Engine, EngineOption, results
from pegasus.cli.options import JobOptions, TimetableFile
from pegasus.cli.terminal import progress_bar, show, tell, wrapped
from pegasus.errors import InputError, Problem, printable, printable_as_is
from pegasus.files import blaming, refuse_to_overwrite, write_files
from pegasus.wording import counted


def _saving(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="Beside the page")


def report(
    timetable: TimetableFile,
    options: JobOptions,
    engine: EngineOption = Engine.AUTO,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = Path("report.html"),
    along: Annotated[
        int | None,
        typer.Option(metavar="TRAIN", help="List this train's stations first in the graph."),
    ] = None,
    svg: Annotated[Path | None, _saving("--svg", "DIR", "Save the charts as SVG.")] = None,
    png: Annotated[Path | None, _saving("--png", "DIR", "Save the charts as PNG.")] = None,
    csv: Annotated[Path | None, _saving("--csv", "DIR", "Save the figures as CSV.")] = None,
    json: Annotated[Path | None, _saving("--json", "FILE", "Save the figures as JSON.")] = None,
) -> None:
    """Write a page on which trains run late, and which connections are missed.

    Without --histograms, there is one for each train's last arrival.

    Examples:
        pegasus report tapes/paper-timetable.txt --runs 1000 -o report.html
        pegasus report tapes/paper-timetable.txt --delays tapes/paper-delays.csv
        pegasus report timetable.xlsx --runs 1000 --png charts --csv figures
    """
    job = options.job(timetable)
    if along is not None and along not in job.timetable.trains:
        trains = ", ".join(map(str, sorted(job.timetable.trains)))
        raise typer.BadParameter(f"there is no train {along}, only {trains}.", param_hint="--along")

    from pegasus.report import charts, page, tables
    from pegasus.report.answer import answer, cautions
    from pegasus.report.figures import for_report, gather
    from pegasus.report.sheet import lacking_glyphs

    svgs = {svg / f"{name}.svg": name for name in page.CHARTS} if svg else {}
    pngs = {png / f"{name}.png": name for name in page.CHARTS} if png else {}
    csvs = {csv / f"{name}.csv": name for name in tables.COLUMNS} if csv else {}
    paths = [output, *svgs, *pngs, *csvs, *([json] if json else [])]
    refuse_to_overwrite(filter(None, [timetable, options.histograms, options.delays]), paths)
    _check_places(paths)

    job = for_report(job)
    with progress_bar(job.runs) as progress:
        figures = gather(job, results(job, engine, progress))
    drawn, texts = page.draw(figures, along), tables.as_csv(figures)
    files = {output: page.page(figures, drawn, engine.value, along)}
    files |= {path: charts.svg(drawn[name]) for path, name in svgs.items()}
    files |= {path: charts.png(drawn[name]) for path, name in pngs.items()}
    files |= {path: texts[name] for path, name in csvs.items()}
    files |= {json: tables.as_json(figures, engine.value)} if json else {}
    for path in files:
        with blaming(path.parent, "make"):
            path.parent.mkdir(parents=True, exist_ok=True)
    write_files(files)

    warnings = list(cautions(figures))
    names = [*job.timetable.train_names.values(), *job.timetable.station_names.values()]
    if png and any(map(lacking_glyphs, names)):
        warnings.append("The PNG charts' font lacks letters of some names. Try --svg.")
    show(map(_wrapped, answer(figures)))
    for warning in warnings:
        tell(_wrapped(f"warning: {warning}"))
    others = f", and {counted(len(files) - 1, 'other file')}" if len(files) > 1 else ""
    tell(f"Wrote {printable_as_is(output)}{others}.")


def _check_places(paths: list[Path]) -> None:
    """Before a long job, and not after it."""
    for path in paths:
        with blaming(path, "write"):
            if path.is_dir():
                raise InputError(Problem(str(path), None, "it is a folder: name a file to write"))
            for folder in path.parents:
                if folder in paths or (folder.exists() and not folder.is_dir()):
                    raise InputError(Problem(str(folder), None, "it is a file: name a folder"))


def _wrapped(text: str) -> str:
    return "\n".join(wrapped(printable(text)))
