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

from pegasus.cli.debug.session import COMMANDS, lookup
from pegasus.debugger.debugger import Debugger, Refusal, Unit


def typed_lines(debugger: Debugger, prompt: str) -> Iterator[str]:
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
    with suppress(Refusal, IndexError):
        return lookup(line.split()[0]) in (COMMANDS["step"], COMMANDS["back"])
    return False


def completer(debugger: Debugger) -> Completer:
    def words(*choices: str) -> Completer:
        return WordCompleter(list(choices), WORD=True, ignore_case=True)

    calls = (
        [f"{train}/{station}" for train, station in debugger.railway.names.index]
        if debugger.railway
        else []
    )
    places = words(*sorted(debugger.symbols.labels), *calls)
    options: dict[str, Completer | None] = dict.fromkeys(COMMANDS)
    options |= dict.fromkeys(("break", "watch", "word", "set", "list", "assert"), places)
    options |= dict.fromkeys(("step", "back"), words(*Unit))
    options |= dict.fromkeys(("load", "save", "restore"), PathCompleter(expanduser=True))
    options |= {"help": words(*COMMANDS), "continue": words("back")}
    return NestedCompleter(options)
