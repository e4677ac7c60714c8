"""Cases as the page's forms have them, and a teacher's exercise as a site has it."""

from __future__ import annotations

import json
from io import StringIO
from typing import Any

from pegasus.context import file_context
from pegasus.course.cases import Case, JobCase, TapeCase
from pegasus.course.exercise import Exercise, Recorded, Source, Step
from pegasus.course.trial import Trial
from pegasus.formats.results import job_files
from pegasus.railway.job import FIGURES
from pegasus.reconstruction.contract import PAPERS_FIXED_DELAY
from pegasus.reconstruction.loading import load_job, with_switches


def as_form(case: Case) -> dict[str, str]:
    """Return the fields of the page's form that, with the case's handswitches, give the case."""
    if isinstance(case, TapeCase):
        return {"data": case.data}
    form = {file.partition(".")[0]: text for file, text in job_files(case.job).items()}
    figures = {figure: getattr(case.job, figure) for figure in FIGURES}
    if case.job.fixed_delay is None:
        figures["fixed_delay"] = PAPERS_FIXED_DELAY
    return form | {figure: str(value) for figure, value in figures.items()}


def from_form(form: dict[str, str], **fields: Any) -> Case:
    if "data" in form:
        return TapeCase(**fields, data=form["data"])
    options: dict[str, Any] = {
        field: int(text) if field in FIGURES else StringIO(text) for field, text in form.items()
    }
    with file_context(warn=lambda problem: None):  # a generated job is odd on purpose
        return JobCase(**fields, job=with_switches(load_job(**options), fields["switches"]))


def read_published(text: str) -> Exercise:
    """Read a teacher's exercise as a site has it: with the expected printouts, and no solution.

    Only the build that wrote such a file reads it, so it has no version.
    """
    whole = json.loads(text)
    listed, sample = (
        {from_form(**each["case"]): Trial(**each["trial"]) for each in whole.pop(key)}
        for key in ("cases", "sample")
    )
    whole["solution"] = Recorded(whole.pop("words"), [*sample], listed | sample)
    whole["start"] = Source("start.peg", whole["start"])
    whole["steps"] = [Step(**each) for each in whole["steps"]]
    whole["keep"] = {int(number): held for number, held in whole["keep"].items()}
    return Exercise(**whole, cases=[*listed])
