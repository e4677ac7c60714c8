"""The campaign command."""

from __future__ import annotations

import os
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

from pegasus.checking.campaign.campaign import Campaign
from pegasus.checking.check import check_job
from pegasus.checking.formats import Outcome
from pegasus.cli.check import outcome_lines
from pegasus.cli.options import ChangedProgram, JobOptions, option
from pegasus.cli.suggest import suggested_command
from pegasus.cli.terminal import FAULT, progress_bar, show, wrapped
from pegasus.context import file_context
from pegasus.errors import printable, printable_as_is
from pegasus.files import write_folder
from pegasus.formats.results import job_files
from pegasus.railway.job import FIGURES, SEEDS, Job
from pegasus.reconstruction.loading import load_job
from pegasus.reconstruction.program import changed_program, railway_program
from pegasus.wording import counted


def campaign(
    jobs: Annotated[int, option("N", "How many jobs to generate.", min=1, max=10**9)] = 1000,
    seed: Annotated[
        int, option("N", "Decides what the jobs are.", min=0, max=SEEDS[-1])
    ] = Job.seed,
    program: ChangedProgram = None,
    cores: Annotated[int | None, option("N", "Use no more cores than this.", min=1)] = None,
    output: Annotated[
        Path, option("DIR", "Save a failure in a new folder here.", "--output", "-o")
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
    trial = Campaign(changed_program(program) or railway_program(), seed)
    with progress_bar(jobs, "jobs") as progress:
        result = trial.run(jobs, cores, progress)
    if not result.failure:
        show([f"The reference model agrees on {counted(jobs, 'job')} from seed {seed}."])
        for text, indent in trial.gaps(result):
            show(wrapped(printable(text), indent))
        return

    job = trial.job(result.failure)
    show([f"Job {result.failure} from seed {seed} fails. It has {_size(job)}."])
    job = trial.shrunk(job)
    show([f"It still fails with {_size(job)}:", ""])
    show([f"  {line}".rstrip() for line in job.timetable.text().splitlines()[:-1]])
    folder = _new_folder(output, f"failure-{seed}-{result.failure}")
    file, options, repeat = save(job, folder, program)

    # From the saved files, so that any message has their names and lines.
    with file_context(warn=lambda problem: None):  # a generated job is odd on purpose
        verdict = check_job(load_job(file, **options), trial.program, "interpreter").verdict()
    debug = suggested_command("debug", file, **options, program=program)
    show(outcome_lines(Outcome(file, verdict, debug)))
    show(["", f"It is saved in {printable_as_is(folder)}. To repeat it:", f"  {repeat}"])
    raise typer.Exit(FAULT)


def _size(job: Job) -> str:
    calls, trains = len(job.timetable.calls), len(job.timetable.trains)
    return f"{counted(trains, 'train')}, {counted(calls, 'call')} and {counted(job.runs, 'run')}"


def _new_folder(parent: Path, name: str) -> Path:
    """Return a folder that does not exist, so that no earlier failure is written over."""
    folders = (parent / (f"{name}.{copy}" if copy > 1 else name) for copy in count(1))
    return next(folder for folder in folders if not os.path.lexists(parent.resolve() / folder.name))


def save(job: Job, folder: Path, program: Path | None) -> tuple[Path, dict[str, Any], str]:
    """Write a job's files, and return the timetable, the options and the command to check it."""
    files, timetable = job_files(job), folder / "timetable.txt"
    options = JobOptions(
        histograms=None if job.histograms is None else folder / "histograms.txt",
        delays=None if job.delays is None else folder / "delays.csv",
        no_timetables=not job.print_timetables,
        runs=job.runs if job.runs > 1 else None,
        **{name: getattr(job, name) for name in FIGURES if name != "runs"},
    ).given()
    repeat = suggested_command("check", timetable, **options, program=program)
    files["command.txt"] = repeat + "\n"
    write_folder(folder, {name: text.encode() for name, text in files.items()})
    return timetable, options, repeat
