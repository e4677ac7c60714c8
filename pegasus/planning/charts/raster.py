"""Charts as PNG, drawn from their SVG. The browser does not import this."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from functools import cache

from resvg_py import svg_to_bytes

from pegasus.errors import InputError, Problem, printable
from pegasus.planning.charts.canvas import Canvas
from pegasus.planning.charts.lettering import FONTS

# resvg takes sans-serif for one particular font, and draws no text if it finds none that is named.
_OTHERS = "Arial, Helvetica, Noto Sans, Open Sans, Cantarell, Ubuntu, FreeSans, Nimbus Sans"
_STYLE = f"text {{ font-family: {FONTS}, {_OTHERS}, Noto Sans CJK JP, serif, monospace }}"


def png(chart: Canvas) -> bytes:
    """With two dots to a pixel, for print and for fine screens."""
    _check_for_font()
    return _render(chart)


def lacking_glyphs(names: Iterable[str]) -> bool:
    """Whether a PNG would show boxes for some of these names, going by a letter of each script."""
    letters = {each for each in printable("".join(names)) if not each.isascii()}
    scripts = {unicodedata.name(each, "?").split()[0]: each for each in sorted(letters)}
    _check_for_font()
    return _drawn("\U00040000") in map(_drawn, scripts.values())  # unassigned


@cache
def _check_for_font() -> None:
    if _drawn("A") == _drawn(" "):
        advice = "Install DejaVu Sans (on Debian, fonts-dejavu-core), or use --svg."
        raise InputError(Problem("PNG charts", None, f"there is no font for their text. {advice}"))


def _drawn(letter: str) -> bytes:
    canvas = Canvas((0.25, 0.25))
    canvas.text((2, 12), "?", 16)
    canvas.elements[-1].text = letter  # as it is, printable or not
    return _render(canvas)


def _render(canvas: Canvas) -> bytes:
    return svg_to_bytes(canvas.svg().decode(), zoom=2, style_sheet=_STYLE)
