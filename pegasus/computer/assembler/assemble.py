"""From source files to a program."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from pegasus.computer.assembler.block_reads import check_block_read, unread_blocks
from pegasus.computer.assembler.encoding import encode_order, encode_word
from pegasus.computer.assembler.layout import Layout
from pegasus.computer.assembler.library import with_library
from pegasus.computer.assembler.names import Names
from pegasus.computer.assembler.program import EntryPoint, Program, SourceLine
from pegasus.computer.assembler.syntax import collecting_errors, parse
from pegasus.computer.machine.addresses import BLOCK
from pegasus.computer.machine.words import DUMMY, Order, make_pair
from pegasus.computer.tape.files import read_text
from pegasus.context import warn
from pegasus.errors import InputError, Problem, quoted, raise_if_any
from pegasus.files import listed, source_lines


def assemble(*paths: str | PathLike[str]) -> Program:
    """Assemble files as one program. A folder stands for its `.peg` files, in order of name."""
    files: list[Path] = []
    for path in map(Path, paths):
        found = listed(path, "*.peg") if path.is_dir() else [path]
        if not found:
            raise InputError(Problem(str(path), None, "there is no .peg file in this folder"))
        files += found
    return assemble_text({str(file): read_text(file, errors="replace") for file in files})


def assemble_text(source: str | Mapping[str, str]) -> Program:
    """Assemble one text, or several by their file names."""
    texts = {"<source>": source} if isinstance(source, str) else source
    name = next(iter(texts), "<source>")
    lines = [
        SourceLine(file, number, text)
        for file, whole in texts.items()
        for number, text in enumerate(source_lines(whole, file), 1)
    ]
    problems: list[Problem] = []
    statements = []
    for line in lines:
        with collecting_errors(problems, line):
            statements.append(parse(line))
    statements = with_library(statements, problems)

    names = Names()
    names.define_constants([each for each in statements if each.kind == "="], problems)
    layout = Layout(statements, names, problems)
    raise_if_any(problems)  # addresses may be wrong, so the second pass would only add noise
    words = _encode(layout, names, problems)
    entry = _entry(layout, names, problems)
    raise_if_any(problems)
    if entry is None:
        raise InputError(Problem(name, None, "there is no order to begin with"))

    blocks = {
        block: [words.get(BLOCK * block + position, 0) for position in range(BLOCK)]
        for block in sorted(layout.owners)
    }
    lines += [statement.line for statement in statements]  # which adds the library's
    locations = dict.fromkeys(lines) | {statement.line: at for statement, at in layout.placed}
    program = Program(name, blocks, entry, names.labels, names.constants, locations)
    for warning in unread_blocks(program, names):
        warn(warning)
    return program


def _encode(layout: Layout, names: Names, problems: list[Problem]) -> dict[int, int]:
    words: dict[int, int] = {}
    pairs: dict[int, list[Order]] = {}
    for statement, at in layout.placed:
        with collecting_errors(problems, statement.line):
            if at.half is None:
                words[at.drum_address] = encode_word(statement, names)
            elif statement.kind == "order":
                order = encode_order(statement.operand, names)
                check_block_read(order, statement, at, names)
                pairs.setdefault(at.drum_address, [DUMMY, DUMMY])[at.half] = order
    for address, (a, b) in pairs.items():
        words[address] = make_pair(a, b, go=address not in layout.stop_pairs)
    return words


def _entry(layout: Layout, names: Names, problems: list[Problem]) -> EntryPoint | None:
    if layout.enter:
        at = names.labels.get(layout.enter.operand)
        if at is None or at.address is None:
            cause = f"{quoted(layout.enter.operand)} is not a label in a routine"
            problems.append(layout.enter.line.problem(cause))
            return None
        return EntryPoint(at.section, at.address)
    for _, at in layout.placed:
        if at.half is not None and at.address is not None:
            return EntryPoint(at.section, at.address)
    return None
