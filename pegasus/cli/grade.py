"""The command that takes a class from its download to its gradebook."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pegasus import api
from pegasus.cli.course import SeedOption
from pegasus.cli.options import option
from pegasus.cli.terminal import print_stderr, show, wrapped
from pegasus.railway.job import Job
from pegasus.wording import with_and


def grade(
    download: Annotated[
        Path,
        typer.Argument(
            metavar="DOWNLOAD",
            help="A zip or a folder: from Moodle, Canvas or Blackboard, or with a file or a folder"
            " for each student.",
        ),
    ],
    exercises: Annotated[
        list[str], typer.Argument(metavar="EXERCISE...", help="Shipped names, or folders.")
    ],
    output: Annotated[Path, option("DIR", "Where to write the results.", "--output", "-o")],
    worksheet: Annotated[
        Path | None, option("FILE", "Moodle's grading worksheet or Canvas's gradebook, to fill in.")
    ] = None,
    column: Annotated[
        str | None, option("NAME", "Its column for the grades, if that is not plain.")
    ] = None,
    seed: SeedOption = Job.seed,
) -> None:
    """Grade a whole class, from its download.

    It writes marks.csv, feedback.zip for the students, and class.html, which shows where they are
    stuck. With a worksheet it writes upload.csv too. The exit status is 0 whatever the marks.

    Examples:
        pegasus grade class.zip count-up -o graded
        pegasus grade class.zip count-up departure-time --worksheet grades.csv -o graded
    """
    from pegasus.course.classes.grades import check_folder  # slow to import

    check_folder(output, download, has_upload=bool(worksheet))
    grades = api.grade(download, exercises, worksheet=worksheet, column=column, seed=seed)
    written = [each.name for each in grades.write(output)]
    show(str(grades).split("\n"))
    print_stderr("\n".join(["", *wrapped(f"Wrote {with_and(written, 4)} to {output}.")]))
