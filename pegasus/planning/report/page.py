"""The report: one page that needs no other file, no script and no network."""

from __future__ import annotations

import math
from base64 import b64encode
from collections.abc import Mapping
from pathlib import PurePath

from jinja2 import Environment, PackageLoader, StrictUndefined

from pegasus.errors import printable
from pegasus.formats.samples import paper_job
from pegasus.planning import charts
from pegasus.planning.charts.canvas import Canvas
from pegasus.planning.charts.graph import Graph
from pegasus.planning.charts.placing import MOST_STATIONS, MOST_TRAINS, choose_line, longest_train
from pegasus.planning.display import percent, percent_range
from pegasus.planning.figures import Figures, Lateness
from pegasus.planning.report import answer, changes
from pegasus.planning.report.gathering import Findings
from pegasus.railway.results import Histogram, Run
from pegasus.railway.timetable import Timetable, clock
from pegasus.wording import counted

CHARTS = ("time-distance", "histograms")
WIDTH = 10  # inches, which is the width of the page's column
# So that a nation's page can be read, and mailed. The CSV and the JSON have everything.
MAX_CALLS_SHOWN, MOST_HISTOGRAMS = 1000, 64
WORST_TRAINS, WORST_HISTOGRAMS = 10, 20  # which are shown if there are more
OFF_SCALE = 0.005  # the share of a histogram's runs that its last bar may gather
FEWEST_BARS = 6


def sentences(report: Findings) -> tuple[list[str], list[str]]:
    """The answer, and the cautions that go with it."""
    figures, comparison = report.figures, report.comparison
    if not comparison:
        return answer.answer(figures), list(answer.cautions(figures))
    cautions = [*changes.cautions(comparison), *answer.cautions(figures, "In the new timetable")]
    return changes.answer(comparison, "--json"), cautions


def train_to_follow(figures: Figures) -> int:
    """The longest. If there is not room for everything, it is the most delayed."""
    timetable = figures.job.timetable
    crowded = len(timetable.stations) > MOST_STATIONS or len(timetable.trains) > MOST_TRAINS
    if crowded and figures.trains and figures.trains[0].mean:
        return figures.trains[0].call.train
    return longest_train(timetable)


def draw(report: Findings, along: int) -> dict[str, Canvas]:
    """The charts by name, each as tall as its contents need."""
    figures, (histograms, minutes) = report.figures, _histograms(report.figures)
    height = min(12.5, max(2.8, 0.4 + 1.5 * math.ceil(len(histograms) / 5)))
    panels = charts.histograms(figures.job.timetable, histograms, (WIDTH, height), minutes)
    job, graphs = figures.job, [_graph(figures.job.timetable, figures.worst_run, along)]
    if report.comparison and report.old_run:
        old_along = report.comparison.old_trains.get(along)
        graphs.append(_graph(report.comparison.old, report.old_run, old_along))
        graphs[0].share_clock(graphs[1])
    for graph in graphs:
        graph.draw(job.changing_time, job.compulsory_stop)
    drawn = [graphs[0].canvas, panels, *(graph.canvas for graph in graphs[1:])]
    return dict(zip((*CHARTS, "old"), drawn, strict=False))


def _graph(timetable: Timetable, run: Run, along: int | None) -> Graph:
    line = choose_line(timetable, along)
    height = max(3.5, min(8, 1.5 + 0.35 * len(line.stations)), 1.2 + 0.13 * len(line.stations))
    return Graph(Canvas((WIDTH, height)), timetable, run.calls, line)


def _histograms(figures: Figures) -> tuple[list[Histogram], int]:
    """Return those to draw, on a scale that fits their delays, and the minutes to a bar."""
    shown = list(range(len(figures.histograms)))
    if len(shown) > MOST_HISTOGRAMS:
        means = {(each.call.train, each.call.station): each.mean for each in figures.calls[::-1]}
        shown.sort(key=lambda at: -means[figures.histograms[at][:2]])
        del shown[WORST_HISTOGRAMS:]
    few = OFF_SCALE * figures.job.runs
    fine = all(figures.by_minute[at].cells[-1] <= few for at in shown)
    histograms = [(figures.by_minute if fine else figures.histograms)[at] for at in shown]
    cells = len(histograms[0].cells) if histograms else 0
    ends = range(FEWEST_BARS - 1, cells)
    last = next((n for n in ends if all(sum(h.cells[n:]) <= few for h in histograms)), cells - 1)
    cut = [h._replace(cells=[*h.cells[:last], sum(h.cells[last:])]) for h in histograms]
    return cut, 1 if fine else 4


def _calls_by_train(figures: Figures) -> dict[int, list[Lateness]]:
    """Every train's if there is room, or else the most delayed trains'."""
    by_train: dict[int, list[Lateness]] = {}
    for each in figures.calls:
        by_train.setdefault(each.call.train, []).append(each)
    if len(figures.calls) <= MAX_CALLS_SHOWN:
        return by_train
    shown, room = {}, MAX_CALLS_SHOWN
    for train in (each.call.train for each in figures.trains[:WORST_TRAINS]):
        if (room := room - len(by_train[train])) < 0:
            break
        shown[train] = by_train[train]
    return shown


def page(
    report: Findings, drawn: Mapping[str, Canvas], along: int, opening: tuple[list[str], list[str]]
) -> bytes:
    environment = Environment(
        loader=PackageLoader("pegasus.planning.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        clock=clock,
        counted=counted,
        percent=percent,
        percent_range=percent_range,
        times=changes.times,
        worse_first=lambda rows: sorted(rows, key=lambda row: row[1].better_or_worse() != "worse"),
        base_name=lambda file: printable(PurePath(file).name),
        printable=printable,
        minutes="{:.1f}".format,
        commas="{:,}".format,
    )
    figures, comparison = report.figures, report.comparison
    job, timetable = figures.job, figures.job.timetable
    histograms, bar_minutes = _histograms(figures)
    text = environment.get_template("page.html").render(
        figures=figures,
        job=job,
        timetable=timetable,
        figures_used=answer.figures_used(job),
        answer=opening[0],
        cautions=opening[1],
        comparison=comparison,
        measures=comparison and changes.shown_measures(comparison),
        score_meaning=comparison and changes.score_meaning(comparison),
        times=comparison and comparison.most_moved(MAX_CALLS_SHOWN),
        stands_out=answer.stands_out(figures),
        new_answer=answer.answer(figures),
        calls_by_train=_calls_by_train(figures),
        histograms=len(histograms),
        bar_minutes=bar_minutes,
        # As images, so that no chart's styles and ids can reach another or the page.
        images={name: b64encode(chart.svg()).decode() for name, chart in drawn.items()},
        line=choose_line(timetable, along),
        engine=report.engine,
        confirmation=report.engine == "auto" and answer.confirmation(report.confirmed_runs),
        fixed=job.is_fixed,
        from_paper=timetable == paper_job().timetable,
    )
    return (text + "\n").encode()
