"""A report as its caller has it: a summary, figures, a page and files. It needs numpy."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from pegasus.context import file_context, warn
from pegasus.errors import Problem, as_path, printable
from pegasus.files import check_outputs, note_inputs, write_files
from pegasus.planning.charts.canvas import Canvas
from pegasus.planning.report import changes, page, tables
from pegasus.planning.report.answer import confirmation, figures_used
from pegasus.planning.report.gathering import Findings
from pegasus.wording import capital

File = str | PathLike[str]


class Report:
    """A job's punctuality, late trains and missed connections, or a comparison of two."""

    def __init__(self, found: Findings, along: int | None, inputs: Iterable[Path | int]) -> None:
        self._found, self._inputs = found, set(inputs)
        self._along = along or page.train_to_follow(found.figures)
        self._answer, self._cautions = page.sentences(found)
        for caution in self._cautions:
            warn(Problem("", None, printable(caution)))

    def __repr__(self) -> str:
        return f"<Report on {self._found.figures.job.timetable.file!r}. {self._answer[0]}>"

    def __str__(self) -> str:
        found = self._found
        lines = [figures_used(found.figures.job), "", *map(printable, self._answer)]
        if found.comparison:
            lines += ["", *changes.figure_table(found.comparison)]
        if found.engine == "auto":
            lines += ["", confirmation(found.confirmed_runs)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        """Return the page in a frame, so that its styles and a notebook's do not mix."""
        style, text = "width: 100%; height: 700px; border: 0", html.escape(self._page().decode())
        return f'<iframe title="Report" sandbox style="{style}" srcdoc="{text}"></iframe>'

    @cached_property
    def figures(self) -> dict[str, Any]:
        """What `report --json` writes."""
        return dict(json.loads(tables.as_json(self._found)))

    def write(
        self,
        file: File,
        *,
        svg: File | None = None,
        png: File | None = None,
        csv: File | None = None,
        json: File | None = None,
    ) -> list[Path]:
        """Write the page, any folders of charts or tables, and any JSON. Return the files."""
        makers: dict[str, Callable[[str], bytes]] = {
            "page": lambda _: self._page(),
            "svg": lambda name: self._charts[name].svg(),
            "png": lambda name: self._pngs[name],
            "csv": (tables.as_csv(self._found) if csv else {}).__getitem__,
            "json": lambda _: tables.as_json(self._found),
        }
        with file_context():
            note_inputs(self._inputs)
            compared = bool(self._found.comparison)
            paths = checked_paths(file, compared, svg=svg, png=png, csv=csv, json=json)
            write_files({path: makers[kind](path.stem) for path, kind in paths}, make_folders=True)
        return [path for path, _ in paths]

    @cached_property
    def _charts(self) -> dict[str, Canvas]:
        return page.draw(self._found, self._along)

    @cached_property
    def _pngs(self) -> dict[str, bytes]:
        from pegasus.planning.charts import raster

        timetable = self._found.figures.job.timetable
        names = [*timetable.train_names.values(), *timetable.station_names.values()]
        if raster.lacking_glyphs(names):
            cause = "Every font here lacks letters of some names in the PNG. Try --svg."
            warn(Problem("", None, cause))
        return {name: raster.png(self._charts[name]) for name in page.CHARTS}

    def _page(self) -> bytes:
        unused = [capital(cause) + "." for cause in self._found.figures.job.warnings()]
        return page.page(
            self._found, self._charts, self._along, (self._answer, unused + self._cautions)
        )


def checked_paths(
    file: File, compared: bool, json: File | None, **folders: File | None
) -> list[tuple[Path, str]]:
    """Return each file of a report with its kind. Raise InputError if any may not be written."""
    paths = [(as_path("file", file), "page"), *([(as_path("json", json), "json")] if json else [])]
    for kind, folder in folders.items():
        names = tables.names(compared) if kind == "csv" else page.CHARTS
        paths += [(as_path(kind, folder) / f"{name}.{kind}", kind) for name in names if folder]
    check_outputs([path for path, _ in paths], make_folders=True)
    return paths
