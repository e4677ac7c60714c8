"""A Ferranti Pegasus emulator. The names here are its public interface: see docs/api.md."""

from pegasus.assembler import Program, assemble, assemble_text
from pegasus.assembler.program_tape import punch_program
from pegasus.errors import InputError
from pegasus.machine import Machine, Place, Stop, StopReason
from pegasus.operating import Operator
from pegasus.tape import Tape

__all__ = [
    "InputError",
    "Machine",
    "Operator",
    "Place",
    "Program",
    "Stop",
    "StopReason",
    "Tape",
    "assemble",
    "assemble_text",
    "punch_program",
]
