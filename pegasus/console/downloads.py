"""The files that the page offers of what is in the machine."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable
from contextlib import suppress

from pegasus.computer.debugger.debugger import CommandError
from pegasus.computer.tape import Teleprinter
from pegasus.console.desk import Desk
from pegasus.console.snapshots import with_form
from pegasus.railway.results import Fault
from pegasus.reconstruction.run import translated_printout


def printout(desk: Desk) -> bytes:
    """Return what `pegasus run` or `pegasus exec` would have printed by now."""
    text = Teleprinter(shows_erase=True).print(desk.debugger.machine.state.punched)
    if not text:
        raise CommandError("nothing has been printed yet")
    if job := desk.setup.job:
        with suppress(Fault):  # what a changed program has garbled is left as it was printed
            text = translated_printout(job, text, finished=bool(desk.debugger.ending))
    if not text:
        raise CommandError("no run has been printed in full yet")
    return text.encode()


def tapes(desk: Desk) -> bytes:
    """Return a zip of the operator's pile, in its order, and of what has been punched."""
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
    "snapshot.json": lambda desk: with_form(desk.debugger.save(), desk.setup),
}
