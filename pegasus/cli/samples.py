"""The command that gives an installed user the files that a checkout has."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pegasus.cli.terminal import print_stderr
from pegasus.errors import Problem, raise_if_any
from pegasus.files import listed, read_bytes, write_folder
from pegasus.shipped import PROGRAM, TAPES
from pegasus.wording import counted


def samples(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.")] = Path(),
) -> None:
    """Copy the sample tapes and the Pegasus programs to tapes/ and program/ in a folder.

    Examples:
        pegasus samples
    """
    real = folder.resolve()  # `new/..` leads somewhere only once `new` has been made
    files = {
        str(path.relative_to(source.parent)): path.read_bytes()
        for source in (TAPES, PROGRAM)
        for path in listed(source, "**/*.*")
    }
    raise_if_any(
        [
            Problem(str(folder / name), None, "this would be overwritten: choose another folder")
            for name, data in files.items()
            if (real / name).is_file() and read_bytes(real / name) != data
        ]
    )
    missing = {name: data for name, data in files.items() if not (real / name).is_file()}
    write_folder(folder, missing)
    print_stderr(
        f"Wrote {counted(len(missing), 'file')} to {folder / 'tapes'} and {folder / 'program'}."
    )
