"""A user's file: where it belongs, and its text for a box. The commands' own readers decide."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from io import StringIO
from math import inf

from pegasus.computer.assembler import assemble_text
from pegasus.computer.assembler.program_tape import is_program_tape
from pegasus.computer.debugger.snapshot import FORMAT
from pegasus.computer.tape.files import as_tape, as_text, meant_as_image
from pegasus.console.desk import Desk
from pegasus.context import file_context
from pegasus.errors import InputError, Problem, collecting
from pegasus.files import is_unicode
from pegasus.railway.reading import OLD_WORKBOOK, WORKBOOK
from pegasus.railway.timetable import Timetable
from pegasus.railway.writing import write_delays, write_histograms, write_timetable
from pegasus.reconstruction.loading import (
    as_timetable,
    load_delays,
    load_histograms,
    load_timetable,
)


@dataclass(frozen=True)
class Upload:
    data: bytes
    name: str
    box: str = ""  # the field that it was given to, if any
    beside: str = "job"  # the kind of work that is in view
    timetable_text: str = ""  # the form's, which a list refers to

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((WORKBOOK, OLD_WORKBOOK))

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
    if name.lower().endswith(".peg"):
        return "source", True
    if upload.box and not (upload.is_workbook and upload.box in ("source", "data")):
        return upload.box, True
    if upload.beside == "program" and desk.waiting and not (desk.setup.job or upload.is_workbook):
        return "reader", True
    refused: dict[str, float] = {}

    def is_timetable() -> bool:
        timetable = load_timetable(data, name)
        return len(timetable.calls) > len(timetable.trains)  # any two columns make one with no leg

    def is_histogram_list() -> bool:
        # Its reader takes two columns of a wider file, which may be another kind with a few errors.
        warnings: list[Problem] = []
        listed = load_histograms(data, name, upload.timetable, warnings.append)
        is_wider = any(each.cause.endswith("is not read") for each in warnings)
        return bool(listed) and not (is_wider and 2 * min(refused.values()) < len(listed))

    readers: dict[str, Callable[[], object]] = {"timetable": is_timetable}
    if upload.beside == "job":
        readers["delays"] = lambda: load_delays(data, name, upload.timetable)
        readers["histograms"] = is_histogram_list
    elif not upload.is_workbook:
        readers = {"source": lambda: assemble_text({name: as_text(data, name)})} | readers
        readers["data"] = lambda: as_tape(data, name)
    for box, read in readers.items():
        if not refused.setdefault(box, _lines_refused(read)):
            return box, True
    return min(refused, key=refused.__getitem__), False


def _lines_refused(read: Callable[[], object]) -> float:
    """Count the lines with errors. A file that is refused whole, or has nothing in it, is worst."""
    problems: list[Problem] = []
    with collecting(problems), file_context(warn=lambda problem: None):
        if not read():
            return inf
    lines = {problem.line for problem in problems}
    return inf if None in lines else len(lines)


def open_upload(upload: Upload, desk: Desk) -> dict[str, object]:
    """Put a file in the machine if it belongs there. Otherwise return its box and its text."""
    data, name = upload.data, upload.name
    match place := place_of(upload, desk)[0]:
        case "snapshot":
            desk.restore(data, name)
        case "program tape":
            desk.load_program_tape(as_tape(data, name))
        case "reader":
            desk.load_tape(as_tape(data, name))
        case _ if upload.is_workbook:
            return {"place": place, "text": _workbook_as_text(upload, place)}
        case _:
            return {"place": place, "text": as_text(data, name)}
    return {"place": place}


def has_code_page(upload: Upload) -> bool:
    """Return whether it is text that does not say its encoding, which the user may then choose."""
    data = upload.data
    return not (upload.is_workbook or meant_as_image(data, upload.name) or is_unicode(data))


def _workbook_as_text(upload: Upload, box: str) -> str:
    data, name = upload.data, upload.name
    if box == "histograms":
        return write_histograms(load_histograms(data, name, upload.timetable), upload.timetable)
    if box == "delays":
        return write_delays(load_delays(data, name, upload.timetable), upload.timetable)
    return write_timetable(load_timetable(data, name), ".txt").decode()
