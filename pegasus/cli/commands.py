"""What every command has in common: its examples, its groups of options, and its way of failing."""

from __future__ import annotations

import functools
import inspect
import re
import shutil
from collections import Counter
from collections.abc import Callable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from pegasus.cli.options import option
from pegasus.cli.suggest import advice, option_name
from pegasus.cli.terminal import BAD_INPUT, FAULT, print_stderr, progress_bar, warn
from pegasus.context import file_context
from pegasus.errors import InputError, OptionError
from pegasus.files import note_inputs
from pegasus.railway.results import Fault

Command = Callable[..., None]


_Encoding = Annotated[
    str | None, option("NAME", "The code page of text that is not UTF-8, such as cp1250.")
]
_ENCODING = inspect.Parameter(
    "encoding", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_Encoding
)
_READS_NO_TEXT = ("demo", "samples", "console")
# A path under any other parameter's name is an input.
_OUTPUTS = {"output", "export", "folder", "listing", "punch", "write", "svg", "png", "csv", "json"}
# Typer's panels cut long names off in a narrow terminal, and its plain help does not.
_HAS_PANELS = shutil.get_terminal_size().columns >= 80


class _BareFlags:
    def get_params(self, ctx: Any) -> Any:
        params = super().get_params(ctx)  # type: ignore[misc]
        for flag in (each for each in params if getattr(each, "is_flag", False)):
            flag.metavar = " "  # or else the help has <bool>, as if it took a value
        return params


class _Group(_BareFlags, TyperGroup):
    pass


class _Command(_BareFlags, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse as usual, and warn of an option that takes one value and is given several."""
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for each, times in Counter(given).items():
            if times > 1 and not (each.multiple or getattr(each, "is_flag", False)):
                print_stderr(f"warning: {each.opts[0]} is repeated, and only the last is used")
        return super().parse_args(ctx, args)


def new_app(help: str) -> typer.Typer:
    return typer.Typer(
        cls=_Group,
        help=help,
        rich_markup_mode="rich" if _HAS_PANELS else None,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def add(app: typer.Typer, *commands: Command, panel: str | None = None) -> None:
    """Add commands. Each one's docstring ends with "Examples:" and an example to a line."""
    for command in commands:
        about, _, examples = inspect.cleandoc(command.__doc__ or "").partition("\n\nExamples:\n")
        paragraphs = [" ".join(each.split()) for each in about.split("\n\n")]
        lines = ["Examples:", *map(str.strip, examples.splitlines())]
        app.command(
            command.__name__.rstrip("_").replace("_", "-"),
            help="\n\n".join(paragraphs),
            short_help=paragraphs[0],
            # After \b, plain help does not wrap, and so breaks no option at its hyphen.
            epilog="\n\n".join(lines) if _HAS_PANELS else "\n".join(["\b", *lines]),
            rich_help_panel=panel,
            cls=_Command,
        )(_wrapped(command))


def _wrapped(command: Command) -> Command:
    """A parameter that is a dataclass stands for its fields, so commands can share options."""
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        group: Any = parameter.annotation
        if isinstance(group, type) and is_dataclass(group):
            groups[parameter.name] = group
            parameters += inspect.signature(group).parameters.values()
        else:
            parameters.append(parameter)
    if command.__name__ not in _READS_NO_TEXT:
        parameters.append(_ENCODING)

    @functools.wraps(command, assigned=("__name__",))
    def wrapper(**values: Any) -> None:
        given = (value for name, value in values.items() if name not in _OUTPUTS)
        inputs = [each for it in given for each in (it if isinstance(it, list) else [it])]
        for name, group in groups.items():
            values[name] = group(**{each: values.pop(each) for each in group.__dataclass_fields__})
        encoding = values.pop("encoding", None)
        ask = functools.partial(advice, can_answer="rows" in values)
        try:
            with file_context(encoding=encoding, warn=warn, ask=ask, progress_bar=progress_bar):
                note_inputs(each for each in inputs if isinstance(each, Path))
                command(**values)
        except OptionError as error:
            cause = re.sub(r"`(\w+)`", lambda name: option_name(name[1]), error.cause)
            raise typer.BadParameter(f"{option_name(error.name)} {cause}.") from None
        except (InputError, Fault) as error:
            print_stderr(str(error))
            raise typer.Exit(FAULT if isinstance(error, Fault) else BAD_INPUT) from None

    by_name = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in parameters]
    wrapper.__signature__ = inspect.Signature(by_name)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper
