"""Where typer is adapted: help that fits a narrow terminal, and a warning for a repeated option."""

from __future__ import annotations

import re
import shutil
import textwrap
from collections import Counter
from typing import Any

from typer.core import TyperCommand, TyperGroup

from pegasus.cli.terminal import print_stderr

NARROWEST_TABLE = 80  # columns


class _NarrowHelp:
    def format_help(self: Any, ctx: Any, formatter: Any) -> None:
        width = shutil.get_terminal_size().columns
        if width >= NARROWEST_TABLE:
            for flag in self.get_params(ctx):
                if getattr(flag, "is_flag", False):
                    flag.metavar = " "  # or else <bool> suggests that it takes a value
            super().format_help(ctx, formatter)  # type: ignore[misc]
            return

        def write(text: str, indent: str = "") -> None:
            for paragraph in text.split("\n\n"):
                lines = textwrap.wrap(
                    paragraph,
                    width,
                    initial_indent=indent,
                    subsequent_indent=indent,
                    break_long_words=False,
                    break_on_hyphens=False,
                )
                formatter.write("\n".join(lines) + "\n")

        write(" ".join(["Usage:", ctx.command_path, *self.collect_usage_pieces(ctx)]))
        write("\n\n" + (self.help or "") + "\n\n")
        entries = [each.get_help_record(ctx) for each in self.get_params(ctx)]
        for name, command in getattr(self, "commands", {}).items():
            entries.append((name, command.help.partition("\n\n")[0]))
        for name, about in filter(None, entries):
            write(re.sub(" <.*>", "", name))  # the type means nothing to a user
            write(about, "    ")
        if self.epilog:
            write("\n\n" + self.epilog)


class PegasusCommand(_NarrowHelp, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse as usual, and warn of an option that takes one value and is given several."""
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for each, times in Counter(given).items():
            if times > 1 and not (each.multiple or getattr(each, "is_flag", False)):
                print_stderr(f"warning: {each.opts[0]} is repeated, and only the last is used")
        return super().parse_args(ctx, args)


class PegasusGroup(_NarrowHelp, TyperGroup):
    pass
