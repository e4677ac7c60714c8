"""The options that set the machine up for a program of the user's own."""

# No postponed annotations here: typer reads these, by way of the dataclass's signature.
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from pegasus.cli.options import option
from pegasus.computer.assembler import Program, assemble
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.machine.addresses import SWITCHES
from pegasus.computer.operating import Operator
from pegasus.computer.tape.files import is_image, read_tape
from pegasus.files import read_bytes

_option = partial(option, panel="The program")


@dataclass(frozen=True)
class ProgramOptions:
    tape: Annotated[
        list[Path] | None,
        _option("FILE", "Data, as text or an image. Each is loaded as the last runs out."),
    ] = None
    second_tape: Annotated[Path | None, _option("FILE", "Data for the second reader.")] = None
    switch: Annotated[
        list[int] | None,
        _option("N", "Set a handswitch. Repeat it for others.", min=0, max=SWITCHES[-1]),
    ] = None
    inhibit_optional_stop: Annotated[
        bool, _option("", "Pass over optional stops.", "--inhibit-optional-stop")
    ] = False

    def operator(self, files: list[Path]) -> tuple[Program | None, Operator]:
        """Return the program, if it came as source, and a machine that is about to load it."""
        program = None if len(files) == 1 and _is_tape(files[0]) else assemble(*files)
        first = punch_program(program) if program else read_tape(files[0])
        operator = Operator([first, *map(read_tape, self.tape or ())], self.switch or ())
        operator.machine.inhibit_optional_stop(self.inhibit_optional_stop)
        if self.second_tape:
            operator.machine.load_tape(read_tape(self.second_tape), reader=1)
        return program, operator


def _is_tape(path: Path) -> bool:
    return not path.is_dir() and (path.suffix.lower() == ".bin" or is_image(read_bytes(path)))
