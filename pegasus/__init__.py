"""A Ferranti Pegasus emulator. The names here are its public interface: see docs/api.md.

Each is imported at its first use, so that the command can take charge of Ctrl-C before any loads.
"""

TYPE_CHECKING = False  # even `typing` is too slow to import here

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

if TYPE_CHECKING:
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
else:
    _MODULES = {
        "Verdict": "checking.check",
        **dict.fromkeys(["Program", "assemble", "assemble_text"], "computer.assembler"),
        "punch_program": "computer.assembler.program_tape",
        **dict.fromkeys(["Machine", "Place", "Stop", "StopReason"], "computer.machine"),
        "Operator": "computer.operating",
        "Tape": "computer.tape",
        "InputError": "errors",
        "Timetable": "formats.timetables",
        "Retiming": "planning.retiming.outcome",
        "Runs": "planning.runs",
        "Fault": "railway.results",
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name not in __all__:
            raise AttributeError(f"module 'pegasus' has no attribute {name!r}")
        return getattr(import_module(f"pegasus.{_MODULES.get(name, 'api')}"), name)

    def __dir__() -> list[str]:
        return [*__all__, *globals()]
