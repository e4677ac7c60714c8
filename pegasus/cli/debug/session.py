"""The table of commands, and obeying a line."""

from __future__ import annotations

import difflib
import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from pegasus.computer.debugger.debugger import CommandError
from pegasus.errors import as_typed, quoted
from pegasus.reconstruction.debugger import RailwayDebugger

Action = Callable[..., Iterable[str]]  # given the debugger and the words after the command's name


@dataclass(frozen=True)
class Command:
    usage: str
    action: Action
    whole: bool  # whether it takes the rest of the line as it was typed, such as a file's name

    @property
    def about(self) -> str:
        return inspect.cleandoc(self.action.__doc__ or "")


class FailedAssertion(Exception):
    pass


class Quit(Exception):
    pass


# The modules beside this one that declare commands, in the order in which help lists them.
TOPICS = ("step", "breakpoints", "trains", "inspect", "modify", "assertions", "session")
COMMANDS: dict[str, Command] = {}
_COMMENT = re.compile(r"""(?<!\S)(?:("[^"]*"|'[^']*')|#.*)""")  # unless it is within quotes
SHORT_NAMES = {
    "s": "step",
    "c": "continue",
    "b": "break",
    "l": "list",
    "q": "quit",
    "exit": "quit",
    "?": "help",
}


def command(usage: str, whole: bool = False) -> Callable[[Action], Action]:
    """Its docstring's first line is for the list of commands, and the rest for its own help."""

    def declare(action: Action) -> Action:
        COMMANDS[usage.split()[0]] = Command(usage, action, whole)
        return action

    return declare


def obey(debugger: RailwayDebugger, line: str) -> Iterator[str]:
    name, *rest = _COMMENT.sub(r"\1", line).split(maxsplit=1) or [""]
    if not name:
        return
    found = lookup(name)
    words = [each.strip() for each in rest] if found.whole else _words("".join(rest).lower())
    try:
        inspect.signature(found.action).bind(debugger, *words)
    except TypeError:
        raise CommandError(f"expected: {found.usage}") from None
    try:
        yield from found.action(debugger, *words)
    except CommandError as error:
        raise CommandError(as_typed(str(error), line)) from None


def _words(text: str) -> list[str]:
    """A name with spaces may be put in double quotes."""
    return [word.replace('"', "") for word in re.findall(r'(?:"[^"]*"|\S)+', text)]


def lookup(name: str) -> Command:
    """By its name, its short name, or enough of its name to tell."""
    typed, name = name, SHORT_NAMES.get(name.lower(), name.lower())
    begun = [name] if name in COMMANDS else [each for each in COMMANDS if each.startswith(name)]
    if len(begun) > 1:
        raise CommandError(f"{quoted(typed)} could be {' or '.join(begun)}")
    if not begun:
        raise unknown("command", typed, COMMANDS, "type help for a list")
    return COMMANDS[begun[0]]


def unknown(kind: str, name: str, known: Iterable[str], otherwise: str) -> CommandError:
    # People seldom mistype the first letter.
    folded = name.lower()
    near = sorted(difflib.get_close_matches(folded, list(known)), key=lambda it: it[0] != folded[0])
    advice = f"did you mean {near[0]}?" if near else otherwise
    return CommandError(f"there is no {kind} {quoted(name)}: {advice}")


@command("help [COMMAND]")
def help_(debugger: RailwayDebugger, name: str = "") -> Iterator[str]:
    """List the commands, or explain one."""
    if name:
        yield from (lookup(name).usage, *lookup(name).about.splitlines())
        return
    listed = sorted(
        COMMANDS.values(), key=lambda each: TOPICS.index(each.action.__module__.split(".")[-1])
    )
    yield from (f"{each.usage:24}{each.about.splitlines()[0]}" for each in listed)
    yield "A command may be cut short. Tab completes, and Enter alone repeats a step."


@command("quit")
def quit_(debugger: RailwayDebugger) -> Iterator[str]:
    """Leave the debugger."""
    raise Quit
