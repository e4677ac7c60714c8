"""The commands for paper tape."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pegasus.cli.commands import add, new_app
from pegasus.cli.options import option
from pegasus.cli.terminal import print_stderr, show
from pegasus.computer.tape import drawing
from pegasus.computer.tape.files import read_tape
from pegasus.files import write_files
from pegasus.wording import counted

TapeFile = Annotated[Path, typer.Argument(metavar="FILE", help="Text, or a tape image.")]


def encode(
    file: TapeFile,
    output: Annotated[
        Path | None, option("TAPE", "By default, the file's name with .bin.", "--output", "-o")
    ] = None,
) -> None:
    """Punch text as a tape image: one character, 0-31, to a byte.

    Lines that begin with # are comments, and are not punched.

    Examples:
        pegasus tape encode tapes/paper-timetable.txt -o timetable.bin
    """
    tape = read_tape(file)
    output = output or Path(file.stem + ".bin")
    write_files({output: bytes(tape)})
    print_stderr(f"Wrote {output} ({counted(len(tape), 'character')}).")


def decode(file: TapeFile) -> None:
    """Print a tape, as the teleprinter would.

    Examples:
        pegasus tape decode timetable.bin
    """
    show(read_tape(file).text().splitlines())


def draw(file: TapeFile) -> None:
    """Draw a tape's holes, with the value and the meaning of each row.

    Examples:
        pegasus tape draw tapes/paper-histograms.txt
    """
    show(drawing.draw(read_tape(file)))


app = new_app("Convert between text and five-hole tape, and draw the holes.")
add(app, encode, decode, draw)
