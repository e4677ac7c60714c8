"""A job as the machine meets it: handswitches and a pile of tapes. See docs/tapes.md."""

from __future__ import annotations

from functools import partial

from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.machine import Machine
from pegasus.computer.machine.words import modifier
from pegasus.computer.operating import Operator
from pegasus.computer.tape import Tape
from pegasus.railway.job import Job
from pegasus.reconstruction.contract import Label, Switch, Variable
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.translation import Translation

PAPERS_FIXED_DELAY = 8  # punched when none is asked for, since H2 may be set later


def operator_for(job: Job, program: RailwayProgram | None = None) -> Operator:
    """A machine ready to obey the loader's first order."""
    program = program or railway_program()
    tapes = [Tape(punch_program(program), "program"), *data_tapes(job)]
    operator = Operator(tapes, handswitches(job))
    operator.passes_over = partial(_is_unwanted, program)
    return operator


def _is_unwanted(program: RailwayProgram, machine: Machine, tape: Tape) -> bool:
    """If H1 is set once the tapes are ready, delays may be asked for with histograms on top."""
    needed = Variable.LINE_LINK, Label.DELAY_TAPE
    if tape.name != "histograms" or (
        program.lacking(needed) and not machine.switch(Switch.NO_HISTOGRAMS)
    ):
        return False
    asker = modifier(program.read(machine, Variable.LINE_LINK))
    return asker == program.location(Label.DELAY_TAPE).drum_address


def handswitches(job: Job) -> list[int]:
    settings = (
        not job.print_timetables,
        job.histograms is None,
        job.fixed_delay is not None,
        job.delay_kind.on_tape,
    )
    return [number for number, on in enumerate(settings) if on]


def data_tapes(job: Job) -> list[Tape]:
    job = Translation(job).job
    fixed = PAPERS_FIXED_DELAY if job.fixed_delay is None else job.fixed_delay
    rules = (job.compulsory_stop, job.changing_time, job.maximum_stop)
    texts = {
        "parameters": _line(job.runs, job.seed, fixed, *rules, job.mean, job.deviation),
        "timetable": job.timetable.text(names=False),
    }
    if job.histograms is not None:
        texts["histograms"] = "".join(_line(*key) for key in job.histograms) + "L\n"
    if job.delays is not None:
        texts["delays"] = "".join(
            "".join(_line(*key, minutes) for key, minutes in job.delays.get(run, {}).items())
            + "L\n"
            for run in range(1, job.runs + 1)
        )
    return [Tape.from_text(text, name) for name, text in texts.items()]


def _line(*numbers: int) -> str:
    return " ".join(f"{number:02}" for number in numbers) + "\n"
