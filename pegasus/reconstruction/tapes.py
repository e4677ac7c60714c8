"""A job as the machine meets it: handswitches and a pile of tapes. See docs/tapes.md."""

from __future__ import annotations

import json
from functools import partial
from pathlib import Path

from pegasus.computer.machine import Machine
from pegasus.computer.machine.words import modifier, unsigned
from pegasus.computer.operating import Operator, isolated_store
from pegasus.computer.tape import Tape
from pegasus.files import write_folder
from pegasus.railway.job import Job
from pegasus.reconstruction.contract import PAPERS_FIXED_DELAY, Label, Switch, Variable
from pegasus.reconstruction.program import RailwayProgram, railway_program
from pegasus.reconstruction.translation import Translation


def operator_for(job: Job, program: RailwayProgram | None = None) -> Operator:
    """Return an operator with the job's tapes, about to obey the loader's first order."""
    program = program or railway_program()
    operator = Operator([program.tape, *data_tapes(job)], handswitches(job))
    operator.passes_over = partial(_is_unwanted, program)
    return operator


def preloaded_operator(job: Job, program: RailwayProgram) -> Operator:
    return program.preloaded(data_tapes(job), handswitches(job))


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
    settings = {
        Switch.NO_TIMETABLES: not job.print_timetables,
        Switch.NO_HISTOGRAMS: job.histograms is None,
        Switch.FIXED_DELAY: job.fixed_delay is not None,
        Switch.DELAYS_FROM_TAPE: job.delay_kind.on_tape,
    }
    return [switch.value for switch, on in settings.items() if on]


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


def export_job(job: Job, operator: Operator, folder: Path) -> None:
    """Write a finished job as files, with which another Pegasus can repeat it."""
    files = {f"{tape.name}.bin": bytes(tape) for tape in operator.tapes}
    description = {
        "isolated_store": [unsigned(word) for word in isolated_store()],
        "handswitches": handswitches(job),
        "tapes": list(files),
        "output": "output.bin",
    }
    if legend := Translation(job).numbering.legend():
        description["legend"] = legend
    files["output.bin"] = bytes(operator.machine.state.punched)
    write_folder(folder, files | {"job.json": (json.dumps(description, indent=2) + "\n").encode()})
