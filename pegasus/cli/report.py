"""The command that answers the planner's question."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated

from pegasus import api
from pegasus.cli.options import (
    EngineOption,
    MissCostOption,
    RecoveryOption,
    StudyOptions,
    TimetableFile,
    option,
)
from pegasus.cli.terminal import print_stderr, show, wrapped
from pegasus.errors import printable_as_is
from pegasus.planning.figures import MISS_COST, PUNCTUAL
from pegasus.wording import counted

_saving = partial(option, panel="Beside the page")


def report(
    timetable: TimetableFile,
    options: StudyOptions,
    engine: EngineOption = "auto",
    output: Annotated[Path, option("FILE", "The page to write.", "--output", "-o")] = Path(
        "report.html"
    ),
    against: Annotated[
        Path | None, option("OLD", "Compare with this timetable, under the same delays.")
    ] = None,
    miss_cost: MissCostOption = MISS_COST,
    recovery: RecoveryOption = 0,
    punctual: Annotated[
        int, option("MINUTES", "The most that a punctual arrival is late.")
    ] = PUNCTUAL,
    along: Annotated[str | None, option("TRAIN", "The train whose line the graph follows.")] = None,
    svg: Annotated[Path | None, _saving("DIR", "Save the charts as SVG.", "--svg")] = None,
    png: Annotated[Path | None, _saving("DIR", "Save the charts as PNG.", "--png")] = None,
    csv: Annotated[Path | None, _saving("DIR", "Save the figures as CSV.", "--csv")] = None,
    json: Annotated[Path | None, _saving("FILE", "Save the figures as JSON.", "--json")] = None,
) -> None:
    """Write a page on punctuality, late trains and missed connections.

    It makes 1,000 runs, with stops and delays that suit the timetable, and says which it used.
    Without --histograms, there is one for each train's last arrival. With --engine auto, every
    run comes from the model, and the machine checks the first and the one that is drawn.

    Examples:
        pegasus report tapes/paper-timetable.txt -o report.html
        pegasus report tapes/paper-timetable.txt --delays tapes/paper-delays.csv
        pegasus report timetable.xlsx --png charts --csv figures
        pegasus report new.csv --against old.csv --delay-percent 10 --recovery 5
    """
    from pegasus.planning.report.report import checked_paths  # which needs numpy

    checked_paths(output, against is not None, svg=svg, png=png, csv=csv, json=json)
    keywords = options.given(engine=engine, recovery=recovery, miss_cost=miss_cost)
    made = api.report(timetable, against=against, punctual=punctual, along=along, **keywords)
    _, *others = made.write(output, svg=svg, png=png, csv=csv, json=json)
    show(part for line in str(made).splitlines() for part in wrapped(line) or [""])
    more = f", and {counted(len(others), 'other file')}" if others else ""
    print_stderr(f"Wrote {printable_as_is(output)}{more}.")
