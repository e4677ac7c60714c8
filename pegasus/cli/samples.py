"""The command that gives an installed user the files that a checkout has."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pegasus.cli.terminal import print_stderr
from pegasus.files import copy_to_folder, listed
from pegasus.shipped import PROGRAM, TAPES
from pegasus.wording import counted


def samples(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.")] = Path(),
) -> None:
    """Copy the sample tapes, a sample class and the programs to tapes/ and program/ in a folder.

    Examples:
        pegasus samples
    """
    files = {
        str(path.relative_to(source.parent)): path.read_bytes()
        for source in (TAPES, PROGRAM)
        for path in listed(source, "**/*.*")
    }
    written = counted(copy_to_folder(folder, files), "file")
    print_stderr(f"Wrote {written} to {folder / 'tapes'} and {folder / 'program'}.")
