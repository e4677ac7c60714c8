"""The commands for any Pegasus program: asm, disasm and exec."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pegasus.cli.options import EmulatorOption, ProgramOptions, option
from pegasus.cli.terminal import FAULT, INTERRUPTED, duration, on_ctrl_c, print_stderr, show
from pegasus.computer.assembler import assemble
from pegasus.computer.assembler.disassemble import disassemble
from pegasus.computer.assembler.listing import listing as make_listing
from pegasus.computer.assembler.program_tape import punch_program
from pegasus.computer.engines import choose
from pegasus.computer.machine import Machine, StopReason
from pegasus.computer.machine.addresses import ACCUMULATORS
from pegasus.computer.machine.machine import DEFAULT_BUDGET
from pegasus.computer.operating import Printout, describe, loader, ran_past_advice, ran_past_the_end
from pegasus.computer.tape.files import read_tape
from pegasus.files import check_outputs, write_files
from pegasus.wording import counted

_ADVICE = {
    StopReason.NO_TAPE: "Give it more with --tape.",
    StopReason.BUDGET: "If the program is not looping, allow more with --budget.",
    StopReason.OPTIONAL_STOP: "Pass over such stops with --inhibit-optional-stop.",
}


def asm(
    sources: Annotated[
        list[Path],
        typer.Argument(metavar="SOURCE...", help="Source files, or a folder of .peg files."),
    ],
    output: Annotated[
        Path | None,
        option("TAPE", "By default, the first source's name with .bin.", "--output", "-o"),
    ] = None,
    listing: Annotated[
        Path | None, option("FILE", "By default, the tape's name with .lst.")
    ] = None,
) -> None:
    """Assemble a program, and write its tape and its listing.

    Examples:
        pegasus asm program/examples/primes.peg
        pegasus asm program/railway -o railway.bin --listing railway.lst
    """
    program = assemble(*sources)
    tape = punch_program(program)
    output = output or Path(sources[0].resolve().stem + ".bin")
    listing = listing or output.parent / f"{output.stem}.lst"
    check_outputs([output, listing])
    write_files({output: bytes(tape), listing: make_listing(program).encode()})
    size = f"{counted(len(program.blocks), 'drum block')} in {counted(len(tape), 'character')}"
    print_stderr(f"Wrote {output} ({size}) and {listing}.")


def disasm(tape: Annotated[Path, typer.Argument(metavar="TAPE", help="A program tape.")]) -> None:
    """Print source that assembles to a program tape.

    Examples:
        pegasus disasm primes.bin
    """
    show(disassemble(read_tape(tape)).splitlines())


def exec_(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="PROGRAM...", help="Source files, a folder of them, or a program tape."
        ),
    ],
    options: ProgramOptions,
    budget: Annotated[
        int, option("ORDERS", "Give up after this many orders.", min=1)
    ] = DEFAULT_BUDGET,
    punch: Annotated[Path | None, option("FILE", "Keep the punched tape, as an image.")] = None,
    engine: EmulatorOption = "auto",
) -> None:
    """Load any program through the tape reader, and run it until it stops.

    What it punches is printed. The exit status is 1 unless the program reaches a stop of its own.
    Ctrl-C is the STOP key: what has been punched is still shown and kept.

    Examples:
        pegasus exec program/examples/primes.peg
        pegasus exec program/examples/add-up.peg --tape program/examples/add-up.txt
        pegasus exec program/examples/square-root.peg --switch 18
    """
    program, operator = options.operator(files)
    check_outputs([punch] if punch else [])
    machine, printout = operator.machine, Printout(operator, budget)
    machine.engine = choose(engine)
    try:
        with on_ctrl_c(machine.stop):
            show(printout)
    finally:  # even if the pipe was closed
        if punch:
            write_files({punch: bytes(machine.output)})
    stop = printout.stop
    effort = f"{counted(machine.orders, 'order')}, an estimated {duration(machine.seconds)}"
    print_stderr(f"Stopped: {describe(stop, program)}\nAfter {effort}. {_accumulators(machine)}")
    if stop.reason is StopReason.STOP_KEY:
        raise typer.Exit(INTERRUPTED)
    if ran_past_the_end(stop, operator, program):
        print_stderr(ran_past_advice(stop, program))
        raise typer.Exit(FAULT)
    if stop.reason in _ADVICE:
        print_stderr(_ADVICE[stop.reason])
    own_stop = stop.reason in (StopReason.STOP_ORDER, StopReason.OPTIONAL_STOP)
    if not own_stop or loader().line_at(stop.place):
        raise typer.Exit(FAULT)


def _accumulators(machine: Machine) -> str:
    held = [f"X{x}={machine.register(x)}" for x in ACCUMULATORS if machine.register(x)]
    return " ".join(held + ["OVR"] * machine.ovr) or "The accumulators are zero."
