"""The listing: each source line beside its two addresses and what it assembled to."""

from __future__ import annotations

from itertools import groupby

from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.assembler.program import Location, Program, order_at, word_at
from pegasus.computer.machine.addresses import drum_name, jump_name


def listing(program: Program) -> str:
    rows = []
    for file, lines in groupby(program.lines, lambda line: line.file):
        rows += [file, f"{'drum':8}{'store':6}{'contents':14}{'line':>5}"]
        for line in lines:
            at = program.lines[line]
            assembled = f"{_addresses(at)}{contents(program, at)}" if at else ""
            rows.append(f"{assembled:28}{line.number:5}  {line.text}")
        rows.append("")
    rows += ["Labels", f"{'drum':8}store"]
    rows += [f"{_addresses(at)}{name}" for name, at in sorted(program.labels.items())]
    return "".join(row.rstrip() + "\n" for row in rows)


def contents(program: Program, at: Location) -> str:
    order = order_at(program, at)
    return order_text(order) if order else f"{word_at(program, at.drum_address):+}"


def _addresses(at: Location) -> str:
    store = "" if at.address is None else jump_name(at.address)
    return f"{drum_name(at.drum_address) + ('+' if at.half else ''):8}{store:6}"
