"""The report: one page that needs no other file, no script and no network."""

from __future__ import annotations

import math
from base64 import b64encode
from collections.abc import Mapping
from itertools import groupby
from pathlib import PurePath

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from pegasus.errors import printable
from pegasus.railway.samples import paper_job
from pegasus.railway.timetable import clock
from pegasus.report import charts
from pegasus.report.answer import answer, cautions, percent
from pegasus.report.figures import Figures, is_fixed
from pegasus.report.placing import longest_train
from pegasus.wording import counted

CHARTS = ("time-distance", "histograms")
WIDTH = 10  # inches, which is the width of the page's column


def draw(figures: Figures, along: int | None = None) -> dict[str, Figure]:
    """The charts by name, each as tall as its contents need."""
    job, timetable = figures.job, figures.job.timetable
    stations = len({call.station for call in timetable.calls})
    graph = charts.time_distance(
        timetable,
        figures.worst_run.calls,
        job.changing_time,
        along,
        (WIDTH, min(8, max(3.5, 1.5 + 0.35 * stations))),
        job.compulsory_stop,
    )
    height = min(12.5, max(2.8, 0.4 + 1.5 * math.ceil(len(figures.histograms) / 5)))
    panels = charts.histograms(timetable, figures.histograms, (WIDTH, height))
    return dict(zip(CHARTS, (graph, panels), strict=True))


def page(figures: Figures, drawn: Mapping[str, Figure], engine: str, along: int | None) -> bytes:
    environment = Environment(
        loader=PackageLoader("pegasus.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        clock=clock,
        counted=counted,
        percent=percent,
        printable=printable,
        minutes="{:.1f}".format,
        commas="{:,}".format,
    )
    job, timetable = figures.job, figures.job.timetable
    by_train = groupby(figures.calls, lambda each: each.call.train)
    text = environment.get_template("page.html").render(
        figures=figures,
        job=job,
        timetable=timetable,
        file=PurePath(timetable.file).name,
        stations=len({call.station for call in timetable.calls}),
        answer=answer(figures),
        cautions=list(cautions(figures)),
        calls_by_train={train: list(calls) for train, calls in by_train},
        # As images, so that neither chart's styles and ids can reach the other or the page.
        images={name: b64encode(charts.svg(chart)).decode() for name, chart in drawn.items()},
        along=along or longest_train(timetable),
        engine=engine,
        fixed=is_fixed(job),
        from_paper=timetable == paper_job().timetable,
    )
    return (text + "\n").encode()
