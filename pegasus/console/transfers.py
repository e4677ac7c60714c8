"""Files that go to and from the page. They are bytes with a name, and never a path."""

from __future__ import annotations

import io
import zipfile

from pegasus.assembler.program_tape import MARK
from pegasus.console.desk import Desk
from pegasus.debugger.snapshot import FORMAT
from pegasus.files import as_tape, as_text, is_image
from pegasus.railway.reading import read_timetable


def opened(desk: Desk, data: bytes, name: str) -> dict[str, str]:
    """Load what has no text. For what has, give the field of a form that it belongs in."""
    if FORMAT.encode() in data[:50] and data.startswith(b"{"):
        desk.restore(data, name)
    elif is_image(data) and data.lstrip(b"\0").startswith(bytes([MARK])):
        desk.load_program_tape(as_tape(data, name))
    elif data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # a workbook
        return {"field": "timetable", "text": read_timetable(data, name).text()}
    else:
        field = "source" if name.lower().endswith(".peg") else "timetable"
        return {"field": field, "text": as_text(data, name)}
    return {}


def printout(desk: Desk) -> bytes:
    return desk.debugger.machine.output.text().encode()


def tapes(desk: Desk) -> bytes:
    """The operator's pile in its order, and what has been punched."""
    operator, file = desk.debugger.timeline.present, io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, tape in enumerate(operator.tapes, 1):
            name = tape.name if tape.name.isascii() and tape.name.isalpha() else "tape"
            archive.writestr(f"{number}-{name}.bin", bytes(tape))
        archive.writestr("output.bin", operator.machine.state.punched)
    return file.getvalue()


DOWNLOADS = {
    "printout.txt": printout,
    "tapes.zip": tapes,
    "snapshot.json": lambda desk: desk.debugger.save(),
}
