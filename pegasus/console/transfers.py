"""Files that go to and from the page. They are bytes with a name, and never a path."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable

from pegasus.computer.assembler.program_tape import is_program_tape
from pegasus.computer.debugger.snapshot import FORMAT
from pegasus.computer.tape import Teleprinter
from pegasus.computer.tape.files import as_tape, as_text
from pegasus.console.desk import Desk
from pegasus.context import warn
from pegasus.railway.reading import OLD_WORKBOOK, WORKBOOK, workbook_as_csv
from pegasus.railway.writing import write_timetable
from pegasus.reconstruction.loading import load_timetable


def opened(desk: Desk, data: bytes, name: str, field: str = "") -> dict[str, str]:
    """Load what can go straight into the machine. For the rest, give a field and its text."""
    is_workbook = data.startswith((WORKBOOK, OLD_WORKBOOK))
    if FORMAT.encode() in data[:50] and data.startswith(b"{"):
        desk.restore(data, name)
    elif is_program_tape(data):
        desk.load_program_tape(as_tape(data, name))
    elif name.lower().endswith(".peg"):
        return {"field": "source", "text": as_text(data, name)}
    elif is_workbook and field in ("histograms", "delays"):
        return {"field": field, "text": workbook_as_csv(data, name, warn)}
    elif is_workbook:
        text = write_timetable(load_timetable(data, name), ".txt").decode()
        return {"field": "timetable", "text": text}
    elif desk.waiting and not (field or desk.setup.job):
        desk.load_tape(as_tape(data, name))
    else:
        return {"field": field or "timetable", "text": as_text(data, name)}
    return {}


def printout(desk: Desk) -> bytes:
    return Teleprinter(shows_erase=True).print(desk.debugger.machine.state.punched).encode()


def tapes(desk: Desk) -> bytes:
    """The operator's pile in its order, and what has been punched."""
    operator, file = desk.debugger.timeline.present, io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, tape in enumerate(operator.tapes, 1):
            name = tape.name if tape.name.isascii() and tape.name.isalpha() else "tape"
            archive.writestr(f"{number}-{name}.bin", bytes(tape))
        archive.writestr("output.bin", operator.machine.state.punched)
    return file.getvalue()


DOWNLOADS: dict[str, Callable[[Desk], bytes]] = {
    "printout.txt": printout,
    "tapes.zip": tapes,
    "snapshot.json": lambda desk: desk.debugger.save(),
}
