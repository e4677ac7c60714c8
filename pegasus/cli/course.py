"""The commands for the course: exercises and mark."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal, NoReturn

import typer

from pegasus.checking.workers import in_parallel
from pegasus.cli.options import option
from pegasus.cli.suggest import suggested_command
from pegasus.cli.terminal import FAULT, INTERRUPTED, print_stderr, progress_bar, show, warn, wrapped
from pegasus.course.best_answer import mark_answer
from pegasus.course.catalogue import all_exercises, find_exercise
from pegasus.course.formats import FORMATS, Told
from pegasus.course.handed_in import HandedIn, handed_in
from pegasus.course.marking import Marker
from pegasus.course.marks import Mark
from pegasus.course.tutor import Tutor
from pegasus.errors import printable_as_is
from pegasus.files import copy_to_folder, deferring_signals, listed, note_inputs, read_bytes
from pegasus.railway.job import SEEDS, Job
from pegasus.wording import counted

SeedOption = Annotated[
    int, option("N", "Draw other cases to hold back from a site.", min=0, max=SEEDS[-1])
]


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
        list[str],
        typer.Argument(
            metavar="ANSWER...",
            help="Source, saved work, a hand-in, a share link or a text with one, or a folder.",
        ),
    ],
    explain: Annotated[
        bool, typer.Option("--explain", help="Have the tutor look for the faulty line.")
    ] = False,
    reveal: Annotated[
        bool, typer.Option("--reveal", help="As --explain, and give the mended order too.")
    ] = False,
    seed: SeedOption = Job.seed,
    format: Annotated[
        Literal["text", "csv", "junit", "json", "gradescope"],
        option("NAME", "text, csv, junit or json. Or gradescope, for one student's files."),
    ] = "text",
) -> None:
    """Mark answers to an exercise.

    An answer passes a step if, on each of its cases, it punches what the solution punches and ends
    as the solution ends. The exit status is 1 if any answer does not pass every step.

    Examples:
        pegasus mark punch-a-digit answer.peg
        pegasus mark count-up answer.peg --explain
        pegasus mark departure-time answers --format csv
    """
    if format == "gradescope":
        _for_gradescope(Marker(find_exercise(exercise)[0], seed), answers, explain, reveal)
    chosen, found = find_exercise(exercise)[0], list(handed_in(answers))
    note_inputs(Path(each.given) for each in found if not (each.is_link or each.fault))
    marker = Marker(chosen, seed, answers=len(found))
    marker.prepare()
    if seed != Job.seed and not marker.held_back:
        print_stderr("warning: this exercise holds no cases back, so the seed has no effect")
    tutor, tally, interrupted = Tutor(marker) if explain or reveal else None, Counter[bool](), False
    # A worker cannot open our own descriptors. A few small programs do not repay its start.
    is_shared = not any(each.is_descriptor for each in found)
    workers = len(found) // (1 if tutor else 10 if chosen.replaces else 25) if is_shared else 1

    def told() -> Generator[Told, None, None]:
        """Yield each mark as it is made. Ctrl-C ends them, so that those made are written."""
        nonlocal interrupted
        try:
            with (
                in_parallel(partial(_marked, marker, tutor, reveal), found, workers) as results,
                progress_bar(len(found), "answers", printing=format != "junit") as progress,
            ):
                for answer, (mark, lines) in zip(found, results, strict=True):
                    with deferring_signals():  # until this one's row is whole
                        tally[mark.passed] += 1
                        yield mark, [*lines, *_next_commands(mark, answer, exercise, seed)]
                    progress(tally.total())
        except KeyboardInterrupt:
            interrupted = True

    with closing(told()) as marks:
        for text in FORMATS.get(format, _as_text)(marker, marks):
            show([text])
    if interrupted:
        print_stderr(f"Interrupted: only {tally.total():,} of {len(found):,} are marked.")
        raise typer.Exit(INTERRUPTED)
    if len(found) > 1:
        print_stderr(f"{tally[True]:,} of {len(found):,} passed.")
    raise typer.Exit(FAULT if tally[False] else 0)


def _for_gradescope(marker: Marker, answers: list[str], explain: bool, reveal: bool) -> NoReturn:
    from pegasus.course.classes import gradescope  # no other format needs these
    from pegasus.course.classes.examiner import Examiner
    from pegasus.course.classes.work import WorkReader

    marker.prepare()
    work = WorkReader([marker.exercise]).read(gradescope.entries(answers))
    result, name = Examiner([marker], explain or reveal).mark(work), marker.exercise.name
    if reveal:
        result.marks[name] = result.marks[name].revealed()
    show([gradescope.results(result)])
    raise typer.Exit(0 if result.marks[name].passed else FAULT)


def _marked(marker: Marker, tutor: Tutor | None, reveal: bool, answer: HandedIn) -> Told:
    mark = mark_answer(marker, tutor, answer)
    mark = mark.revealed() if reveal else mark
    offer = ["To be given the mended order, add --reveal."]
    return mark, mark.lines + offer * (not reveal and any(each.mend for each in mark.faults or ()))


def _next_commands(mark: Mark, answer: HandedIn, exercise: str, seed: int) -> list[str]:
    if not mark.failure:
        return []
    chosen = None if seed == Job.seed else seed
    command = suggested_command("debug", Path(answer.given), exercise=exercise, seed=chosen)
    lead = "To look for the faulty line, add --explain. " * (mark.faults is None)
    return [f"{lead}To step into it:", f"  {command}"]


def _as_text(marker: Marker, marks: Iterable[Told]) -> Iterator[str]:
    for mark, told in marks:
        lines = [f"{printable_as_is(mark.file)}: {'passed' if mark else 'FAILED'}"]
        for line in map(printable_as_is, told):
            lines += [f"  {line}".rstrip()] if line[:1] in " " else wrapped(line, "  ", hang=False)
        yield "\n".join(lines)
