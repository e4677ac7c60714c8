"""A Ferranti Pegasus emulator. The names here are its public interface: see docs/api.md."""

from pegasus.api import (
    check,
    debug,
    import_gtfs,
    mark,
    read_timetable,
    report,
    retime,
    simulate,
    trace,
)
from pegasus.checking.check import Verdict
from pegasus.computer.assembler import Program, assemble, assemble_text
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.machine import Machine, Place, Stop, StopReason
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.errors import InputError
from pegasus.formats.timetables import Timetable
from pegasus.planning.retiming.outcome import Retiming
from pegasus.planning.runs import Runs
from pegasus.railway.results import Fault

__all__ = [
    "Fault",
    "InputError",
    "Machine",
    "Operator",
    "Place",
    "Program",
    "Retiming",
    "Runs",
    "Stop",
    "StopReason",
    "Tape",
    "Timetable",
    "Verdict",
    "assemble",
    "assemble_text",
    "check",
    "debug",
    "import_gtfs",
    "mark",
    "punch_program",
    "read_timetable",
    "report",
    "retime",
    "simulate",
    "trace",
]
