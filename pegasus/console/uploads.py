"""A user's file: where it goes, and its text for a box. The commands' own readers read it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from io import StringIO
from typing import Literal

from pegasus.computer.assembler.program_tape import is_program_tape
from pegasus.computer.debugger.snapshot import FORMAT
from pegasus.computer.tape.files import as_tape, as_text
from pegasus.console.desk import Desk
from pegasus.context import file_context
from pegasus.errors import InputError, Problem
from pegasus.formats.lists import write_delays, write_histograms
from pegasus.formats.sources import is_workbook, refuse_other_format
from pegasus.formats.timetables import write_timetable
from pegasus.railway.timetable import Timetable
from pegasus.reconstruction.loading import (
    as_timetable,
    load_delays,
    load_histograms,
    load_timetable,
)
from pegasus.reconstruction.program import railway_sources

_JOB_BOXES = {"timetable": "timetable", "histogram": "histograms", "delay": "delays"}  # by word
_ROWS: tuple[Literal["trains", "stations"], ...] = ("trains", "stations")


@dataclass(frozen=True)
class Upload:
    data: bytes
    name: str
    box: str = ""  # the field that it was given to, if any
    beside: str = "job"  # the kind of work that is in view
    timetable_text: str = ""  # the form's, which a list refers to
    rows: str = ""  # what each row of a grid is, if the user has said
    sheets: Sequence[str] = ()

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data, self.name)

    @property
    def boxes(self) -> list[str]:
        """The boxes that could hold it, less the files of the 1963 program."""
        return [*_JOB_BOXES.values(), *(() if self.is_workbook else ("source", "data"))]


def place_of(upload: Upload, desk: Desk) -> str:
    """Return the field that a file goes to, or "snapshot", "program tape" or "reader"."""
    data, name, box = upload.data, upload.name, upload.box
    if data.startswith(b"{") and FORMAT.encode() in data:
        return "snapshot"
    if is_program_tape(data):
        return "program tape"
    refuse_other_format(name)
    if box in upload.boxes:
        return box
    if not upload.is_workbook and (files := [it for it in (name, box) if it in railway_sources()]):
        return files[0]
    if name.lower().endswith(".peg"):
        return "source"
    is_table = upload.is_workbook or name.lower().endswith((".csv", ".tsv"))
    is_tape = upload.beside == "program" and not is_table
    if is_tape and desk.waiting and not desk.setup.job:
        return "reader"
    if words := re.findall("|".join(_JOB_BOXES), name.lower()):
        return _JOB_BOXES[words[-1]]
    return "data" if is_tape else "timetable"


def open_upload(upload: Upload, place: str, desk: Desk) -> dict[str, str]:
    """Put a file in the machine if that is its place. Otherwise return its text."""
    match place:
        case "snapshot":
            desk.restore(upload.data, upload.name)
        case "program tape":
            desk.load_program_tape(as_tape(upload.data, upload.name))
        case "reader":
            desk.load_tape(as_tape(upload.data, upload.name))
        case _:
            return {"text": _text(upload, place)}
    return {}


def _text(upload: Upload, box: str) -> str:
    """Return text as it is, and a workbook or a grid whose sides were in doubt as a list."""
    data, name = upload.data, upload.name
    rows = next((each for each in _ROWS if each == upload.rows), None)
    if box == "timetable" and (upload.is_workbook or rows):
        timetable = load_timetable(data, name, rows=rows, sheets=upload.sheets)
        return write_timetable(timetable, ".txt").decode("utf-8-sig")
    if not upload.is_workbook:
        is_source = box == "source" or box in railway_sources()
        return as_text(data, name, "replace" if is_source else "strict")
    table = _timetable_in_form(upload)
    if box == "histograms":
        return write_histograms(load_histograms(data, name, table), table)
    return write_delays(load_delays(data, name, table), table)


def _timetable_in_form(upload: Upload) -> Timetable:
    try:
        with file_context(warn=lambda _: None, ask=lambda _: ""):  # the form has said all that
            return as_timetable(StringIO(upload.timetable_text))
    except InputError:
        cause = "a list is read against the timetable, which has errors: mend those first"
        raise InputError(Problem(upload.name, None, cause)) from None
