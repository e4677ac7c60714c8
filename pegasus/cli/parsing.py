"""Where typer is adapted: a flag is shown with no value, and a repeated option is named."""

from __future__ import annotations

from collections import Counter
from typing import Any

from typer.core import TyperCommand, TyperGroup

from pegasus.cli.terminal import print_stderr


class _BareFlags:
    def get_params(self, ctx: Any) -> Any:
        params = super().get_params(ctx)  # type: ignore[misc]
        for flag in (each for each in params if getattr(each, "is_flag", False)):
            flag.metavar = " "  # or else the help has <bool>, as if it took a value
        return params


class PegasusCommand(_BareFlags, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse as usual, and warn of an option that takes one value and is given several."""
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for each, times in Counter(given).items():
            if times > 1 and not (each.multiple or getattr(each, "is_flag", False)):
                print_stderr(f"warning: {each.opts[0]} is repeated, and only the last is used")
        return super().parse_args(ctx, args)


class PegasusGroup(_BareFlags, TyperGroup):
    pass
