"""Where typer is adapted: a flag is shown with no value, and a repeated option is refused."""

from __future__ import annotations

from collections import Counter
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup


class _BareFlags:
    def get_params(self, ctx: Any) -> Any:
        params = super().get_params(ctx)  # type: ignore[misc]
        for flag in (each for each in params if getattr(each, "is_flag", False)):
            flag.metavar = " "  # or else the help has <bool>, as if it took a value
        return params


class PegasusCommand(_BareFlags, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse as usual, but refuse a second value for an option, which would drop the first."""
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for each, times in Counter(given).items():
            if times > 1 and not (each.multiple or getattr(each, "is_flag", False)):
                raise typer.BadParameter(f"{each.opts[0]} takes one value: give it only once.", ctx)
        return super().parse_args(ctx, args)


class PegasusGroup(_BareFlags, TyperGroup):
    pass
