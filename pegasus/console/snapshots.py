"""The console's snapshots, which carry the form beside the machine: its names, or its source."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress

from pegasus.computer.tape import Tape
from pegasus.console import forms
from pegasus.console.forms import Form, Setup
from pegasus.context import file_context, warn
from pegasus.errors import InputError, Problem
from pegasus.railway.job import FIGURES

_EMPTY_LIST = Tape.from_text("L\n")


def with_form(snapshot: bytes, setup: Setup) -> bytes:
    work = {"work": {"kind": setup.kind, "form": setup.form}} if setup.kind else {}
    return (json.dumps(json.loads(snapshot) | work) + "\n").encode()


def setup_for(snapshot: bytes, name: str, tapes: list[Tape], present: Setup) -> Setup | None:
    """Return the setup of a form that punches a snapshot's tapes, if one can be found."""
    work = json.loads(snapshot).get("work")
    with suppress(TypeError, KeyError, AttributeError):
        if all(isinstance(text, str) for text in work["form"].values()) and (
            setup := _if_it_punches(tapes, work["kind"], work["form"])
            or _settled(tapes, work["form"], present)
        ):
            return setup
    if work is not None:
        warn(Problem(name, None, "the names or source in it do not fit its tapes, so are not used"))
    setups = (_if_it_punches(tapes, *each) for each in _guesses(name, tapes, present))
    return next(filter(None, setups), None)


def _settled(tapes: list[Tape], form: Form, present: Setup) -> Setup | None:
    """Return the setup of a job whose text the user has since settled to match its tapes.

    Raise InputError if the tapes hold a release's guess at the text, which must not be run.
    """
    if not form.keys() >= forms.BLANKS["job"].keys():
        return None
    texts = {box: present.form.get(box, "") for box in ("timetable", "histograms", "delays")}
    if setup := _if_it_punches(tapes, "job", form | texts):
        return setup
    if _punched(forms.set_up("job", form))[2:3] != tapes[2:3]:
        raise InputError(Problem("timetable", None, "its tape was punched from another reading"))
    return None


def _punched(setup: Setup) -> list[Tape]:
    return setup.debugger().timeline.present.tapes


def _guesses(name: str, tapes: list[Tape], present: Setup) -> Iterator[tuple[str, Form]]:
    """Yield forms for a snapshot that has none, the one that keeps most names first."""
    bare = _job_form(name, tapes)
    if present.kind:
        yield present.kind, present.form
    if present.kind == "job":
        yield "job", bare | {"timetable": present.form["timetable"]}
    yield "job", bare


def _if_it_punches(tapes: list[Tape], kind: str, form: Form) -> Setup | None:
    with suppress(InputError), file_context(warn=lambda problem: None):  # it has been loaded before
        ours = _punched(setup := forms.set_up(kind, form))
        if tapes == ours or (ours[3:4] == [_EMPTY_LIST] and tapes == ours[:3] + ours[4:]):
            return setup
    return None


def _job_form(title: str, tapes: list[Tape]) -> Form:
    """Return what would have been typed to punch these tapes, if they are a job's."""
    _, parameters, timetable, *lists = [tape.text() for tape in tapes] + [""] * (3 - len(tapes))
    figures = (str(int(each)) for each in re.findall("[0-9]{1,10}", parameters))
    form = dict(zip(FIGURES, figures, strict=False)) | {"title": title, "timetable": timetable}
    for at, text in enumerate(lists):
        runs = [run.splitlines() for run in text.split("L\n")[:-1]]
        if not at and len(runs) == 1 and all(len(line.split()) == 2 for line in runs[0]):
            form["histograms"] = text if runs[0] else ""
        else:
            lines = (f"{run} {line}\n" for run, listed in enumerate(runs, 1) for line in listed)
            form["delays"] = "run train station minutes\n" + "".join(lines)
    return form
