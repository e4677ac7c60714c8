"""The commands for the course: exercises and mark."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from pegasus.checking.workers import in_parallel
from pegasus.cli.options import option
from pegasus.cli.suggest import suggested_command
from pegasus.cli.terminal import FAULT, print_stderr, progress_bar, show, warn, wrapped
from pegasus.course.answers import answer_files, mark_file
from pegasus.course.catalogue import all_exercises, find_exercise
from pegasus.course.formats import FORMATS
from pegasus.course.marking import Mark, Marker
from pegasus.errors import printable_as_is
from pegasus.files import copy_to_folder, listed, note_inputs, read_bytes
from pegasus.railway.job import SEEDS, Job
from pegasus.wording import counted


def exercises(
    name: Annotated[
        str | None, typer.Argument(metavar="[EXERCISE]", help="A shipped name, or a folder.")
    ] = None,
    output: Annotated[
        Path | None, option("DIR", "Copy the whole exercise there.", "--output", "-o")
    ] = None,
) -> None:
    """List the course's exercises, or print the task of one.

    Examples:
        pegasus exercises
        pegasus exercises punch-a-digit
        pegasus exercises departure-time -o my-exercise
    """
    if name is None:
        if output:
            raise typer.BadParameter("--output needs the name of an exercise to copy.")
        course = enumerate(all_exercises().values(), 1)
        show(f"{number:2}  {each.name:17}{each.title}" for number, each in course)
        print_stderr("To begin: pegasus exercises punch-a-digit -o punch")
        return
    exercise, folder = find_exercise(name)
    for fault in exercise.faults:
        warn(replace(fault, cause=f"{fault.cause}. Until then, no answer can be marked"))
    if output:
        paths = filter(Path.is_file, listed(folder, "**/*"))
        files = {str(path.relative_to(folder)): read_bytes(path) for path in paths}
        written = counted(copy_to_folder(output, files), "file")
    show(
        map(printable_as_is, [f"# {exercise.title}", "", *exercise.task.expandtabs().splitlines()])
    )
    if output:
        command = suggested_command("mark", Path(name), output / "start.peg")
        print_stderr(f"\nWrote {written} to {output}. Edit start.peg, and then: {command}")


def mark(
    exercise: Annotated[
        str, typer.Argument(metavar="EXERCISE", help="A shipped name or a folder.")
    ],
    answers: Annotated[
        list[Path],
        typer.Argument(
            metavar="ANSWER...",
            help="Source, a file saved by the page, a text with a share link, or a folder of them.",
        ),
    ],
    seed: Annotated[
        int, option("N", "Decides what the generated jobs are.", min=0, max=SEEDS[-1])
    ] = Job.seed,
    format: Annotated[
        Literal["text", "csv", "junit", "json"], option("NAME", "text, csv, junit or json.")
    ] = "text",
) -> None:
    """Mark answers to an exercise.

    An answer passes if, on every case, it punches what the solution punches and ends as the
    solution ends. The exit status is 1 if any answer does not pass.

    Examples:
        pegasus mark punch-a-digit answer.peg
        pegasus mark departure-time answers --format csv
    """
    marker = Marker(find_exercise(exercise)[0], seed)
    files, marks = list(answer_files(answers)), list[Mark]()
    note_inputs(files)
    marker.prepare()
    if seed != Job.seed and not marker.generated:
        print_stderr("warning: this exercise has no generated jobs, so the seed has no effect")
    # A worker cannot open our own descriptors, such as /dev/stdin or the shell's <(...).
    shared = not any(each.is_relative_to(top) for each in files for top in ("/dev", "/proc"))
    workers = len(files) if marker.generated and shared else 1
    with (
        in_parallel(partial(mark_file, marker), files, workers) as results,
        progress_bar(len(files), "answers", printing=format == "text") as progress,
    ):
        for result in results:
            marks.append(_with_debug_command(result, exercise, seed))
            progress(len(marks))
            if format == "text":
                show(_text(marks[-1]))
    if format != "text":
        show([FORMATS[format](marker, marks)])
    if len(marks) > 1:
        print_stderr(f"{sum(map(bool, marks)):,} of {len(marks):,} passed.")
    raise typer.Exit(0 if all(marks) else FAULT)


def _with_debug_command(mark: Mark, exercise: str, seed: int) -> Mark:
    if not mark.failure:
        return mark
    chosen = None if seed == Job.seed else seed
    command = suggested_command("debug", Path(mark.file), exercise=exercise, seed=chosen)
    return replace(mark, lines=[*mark.lines, "To step into it:", f"  {command}"])


def _text(mark: Mark) -> list[str]:
    lines = [f"{printable_as_is(mark.file)}: {'passed' if mark else 'FAILED'}"]
    for line in map(printable_as_is, mark.lines):
        lines += [f"  {line}".rstrip()] if line[:1] in " " else wrapped(line, "  ", hang=False)
    return lines
