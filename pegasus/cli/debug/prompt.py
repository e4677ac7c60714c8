"""The interactive prompt, with its history and completion."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import (
    Completer,
    DynamicCompleter,
    NestedCompleter,
    PathCompleter,
    WordCompleter,
)

from pegasus.cli.debug.operands import call_name
from pegasus.cli.debug.session import COMMANDS, lookup
from pegasus.computer.debugger.debugger import CommandError
from pegasus.errors import InputError
from pegasus.reconstruction.debugger import RailwayDebugger, Unit


def typed_lines(debugger: RailwayDebugger, prompt: str) -> Iterator[str]:
    """Ctrl-C clears the line, and Ctrl-D ends them."""
    session: PromptSession[str] = PromptSession(
        prompt,
        completer=DynamicCompleter(lambda: completer(debugger)),
        complete_while_typing=False,
        reserve_space_for_menu=4,
    )
    again = ""
    while True:
        try:
            line = session.prompt().strip() or again
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        again = line if _is_a_step(line) else ""
        yield from line.splitlines()


def _is_a_step(line: str) -> bool:
    with suppress(CommandError, IndexError):
        return lookup(line.split()[0]) in (COMMANDS["step"], COMMANDS["back"])
    return False


def completer(debugger: RailwayDebugger) -> Completer:
    def words(*choices: str) -> Completer:
        return WordCompleter(list(choices), WORD=True, ignore_case=True)

    calls = []
    with suppress(CommandError, InputError):
        calls = [call_name(debugger.view.names, *key) for key in debugger.view.names.index]
        calls = [f'"{name}"' if " " in name else name for name in calls]
    places = words(*sorted(debugger.symbols.labels), *calls)
    options: dict[str, Completer | None] = dict.fromkeys(COMMANDS)
    options |= dict.fromkeys(("break", "watch", "word", "set", "list", "assert"), places)
    options |= dict.fromkeys(("step", "back"), words(*Unit))
    options |= dict.fromkeys(("load", "save", "restore"), PathCompleter(expanduser=True))
    options |= {"help": words(*COMMANDS), "continue": words("back")}
    return NestedCompleter(options)
