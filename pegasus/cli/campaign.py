"""The campaign command."""

from __future__ import annotations

import os
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from pegasus.checking.comparison import disagreement
from pegasus.checking.diagnosis.diagnosis import diagnose
from pegasus.checking.loaded_program import LoadedProgram
from pegasus.cli.options import ChangedProgram, JobOptions
from pegasus.cli.outcomes import Outcome
from pegasus.cli.suggest import suggested_command
from pegasus.cli.terminal import FAULT, progress_bar, show, wrapped
from pegasus.errors import printable, printable_as_is
from pegasus.files import write_folder
from pegasus.railway.formats import job_files
from pegasus.railway.job import FIGURES, SEEDS, Job
from pegasus.reconstruction.loading import load_timetable
from pegasus.reconstruction.program import load_program
from pegasus.wording import counted


def campaign(
    jobs: Annotated[
        int, typer.Option(metavar="N", min=1, max=10**9, help="How many jobs to generate.")
    ] = 1000,
    seed: Annotated[
        int, typer.Option(metavar="N", min=0, max=SEEDS[-1], help="Decides what the jobs are.")
    ] = Job.seed,
    program: ChangedProgram = None,
    cores: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Use no more cores than this.")
    ] = None,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="DIR", help="Save a failure in a new folder here."),
    ] = Path(),
) -> None:
    """Compare the emulator with the reference model on generated jobs.

    Each job has its own timetable, parameters and handswitches. The first that fails is shrunk,
    explained and saved, and the exit status is 1. If none fails, it says which orders and which
    sides of jumps were never reached.

    Examples:
        pegasus campaign
        pegasus campaign --jobs 10000 --seed 7
        pegasus campaign --program my-railway -o failures
    """
    from pegasus.checking.campaign.campaign import (
        Campaign,  # multiprocessing is slow to import
    )
    from pegasus.checking.campaign.gaps import describe_gaps
    from pegasus.checking.campaign.generating import generate
    from pegasus.checking.campaign.shrinking import shrink
    from pegasus.checking.campaign.workers import all_cores

    loaded = LoadedProgram(load_program(program))
    trial = Campaign(loaded, seed)
    with progress_bar(jobs, "jobs") as progress:
        result = trial.run(jobs, min(cores or all_cores(), all_cores()), progress)
    if not result.failure:
        show([f"The reference model agrees on {counted(jobs, 'job')} from seed {seed}."])
        for text, indent in describe_gaps(trial.coverage, result.missed):
            show(wrapped(printable(text), indent))
        return

    job = generate(seed, result.failure)
    show([f"Job {result.failure} from seed {seed} fails. It has {_size(job)}."])
    job = shrink(job, loaded.difference)
    show([f"It still fails with {_size(job)}:", ""])
    show([f"  {line}".rstrip() for line in job.timetable.text().splitlines()[:-1]])
    folder = _new_folder(output, f"failure-{seed}-{result.failure}")
    file, options, repeat = save(job, folder, program)

    # As it will be read, so that any message has the saved file's name and lines.
    job = replace(job, timetable=load_timetable(job.timetable.text(), str(file)))
    if difference := loaded.difference(job):
        diagnosis = diagnose(job, loaded, difference)
        debug = suggested_command("debug", file, **options.given(), program=program)
        show(Outcome(file, disagreement(difference), diagnosis, debug).lines())
    show(["", f"It is saved in {printable_as_is(folder)}. To repeat it:", f"  {repeat}"])
    raise typer.Exit(FAULT)


def _size(job: Job) -> str:
    calls, trains = len(job.timetable.calls), len(job.timetable.trains)
    return f"{counted(trains, 'train')}, {counted(calls, 'call')} and {counted(job.runs, 'run')}"


def _new_folder(parent: Path, name: str) -> Path:
    """An earlier failure is never written over."""
    folders = (parent / (f"{name}.{copy}" if copy > 1 else name) for copy in count(1))
    return next(folder for folder in folders if not os.path.lexists(folder))


def save(job: Job, folder: Path, program: Path | None) -> tuple[Path, JobOptions, str]:
    """Write a job's files. It returns the timetable, the options and the command to check it."""
    files, timetable = job_files(job), folder / "timetable.txt"
    options = JobOptions(
        histograms=None if job.histograms is None else folder / "histograms.txt",
        delays=None if job.delays is None else folder / "delays.csv",
        no_timetables=not job.print_timetables,
        runs=job.runs if job.runs > 1 else None,
        **{name: getattr(job, name) for name in FIGURES if name != "runs"},
    )
    repeat = suggested_command("check", timetable, **options.given(), program=program)
    files["command.txt"] = repeat + "\n"
    write_folder(folder, {name: text.encode() for name, text in files.items()})
    return timetable, options, repeat
