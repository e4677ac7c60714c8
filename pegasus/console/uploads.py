"""A user's file: where it belongs, and its text for a box. The commands' own readers decide."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from io import StringIO

from pegasus.computer.assembler.program_tape import is_program_tape
from pegasus.computer.debugger.snapshot import FORMAT
from pegasus.computer.tape.files import as_tape, as_text, meant_as_image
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


@dataclass(frozen=True)
class Upload:
    data: bytes
    name: str
    box: str = ""  # the field that it was given to, if any
    beside: str = "job"  # the kind of work that is in view
    timetable_text: str = ""  # the form's, which a list refers to

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data, self.name)

    @cached_property
    def timetable(self) -> Timetable:
        try:
            with file_context(warn=lambda problem: None):  # the form has given them
                return as_timetable(StringIO(self.timetable_text))
        except InputError:
            cause = "a list is read against the timetable, which has errors: mend those first"
            raise InputError(Problem(self.name, None, cause)) from None


def place_of(upload: Upload, desk: Desk) -> tuple[str, bool]:
    """Return a field's name or "snapshot", "program tape" or "reader", and whether that is sure."""
    data, name = upload.data, upload.name
    if data.startswith(b"{") and FORMAT.encode() in data:
        return "snapshot", True
    if is_program_tape(data):
        return "program tape", True
    if files := [each for each in (name, upload.box) if each in railway_sources()]:
        return "source" if upload.box == "source" else files[0], True
    if name.lower().endswith(".peg"):
        return "source", True
    refuse_other_format(name)
    if upload.box and not (upload.is_workbook and upload.box in ("source", "data")):
        return upload.box, True
    if upload.beside == "program" and desk.waiting and not (desk.setup.job or upload.is_workbook):
        return "reader", True
    return "timetable" if upload.beside == "job" or upload.is_workbook else "data", True


def open_upload(upload: Upload, desk: Desk) -> dict[str, object]:
    """Put a file in the machine if it belongs there. Otherwise return its box and its text."""
    data, name = upload.data, upload.name
    place, sure = place_of(upload, desk)
    if not sure and meant_as_image(data, name):
        cause = "this tape is not a program, a timetable or a list that fits the timetable"
        raise InputError(Problem(name, None, f"{cause}: to see its text, open it in a box"))
    match place:
        case "snapshot":
            desk.restore(data, name)
        case "program tape":
            desk.load_program_tape(as_tape(data, name))
        case "reader":
            desk.load_tape(as_tape(data, name))
        case _ if upload.is_workbook and place not in railway_sources():
            return {"place": place, "text": _workbook_as_text(upload, place)}
        case _:
            return {"place": place, "text": as_text(data, name)}
    return {"place": place}


def has_code_page(upload: Upload) -> bool:
    """Return whether it is text that does not say its encoding, which the user may then choose."""
    data = upload.data
    return not (upload.is_workbook or meant_as_image(data, upload.name))


def _workbook_as_text(upload: Upload, box: str) -> str:
    data, name = upload.data, upload.name
    if box == "histograms":
        return write_histograms(load_histograms(data, name, upload.timetable), upload.timetable)
    if box == "delays":
        return write_delays(load_delays(data, name, upload.timetable), upload.timetable)
    return write_timetable(load_timetable(data, name), ".txt").decode()
