"""A matplotlib figure to draw on in pixels, from its top left corner.

It has no Axes and no layout engine, which would take most of the time that the console can spare.
"""

from __future__ import annotations

import threading
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from pegasus.errors import printable

DPI = 96
POINTS = 72 / DPI  # in a pixel
INK, QUIET, RULE, FAINT = "#1c2430", "#556070", "#9aa3af", "#e4e7ec"
BLUE, GREEN, RED = "#1f5f9f", "#17703f", "#c01c28"

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, right, bottom

_SETTINGS: Any = {
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if "backend" not in key},
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # which are as wide as each other
    "text.hinting": "no_hinting",  # which would make text wider than it was measured to be
    "svg.fonttype": "none",  # text stays text, and a browser finds fonts for any script
    "svg.hashsalt": "pegasus",  # the same chart is the same bytes
}
_TURN = threading.RLock()


@contextmanager
def drawing() -> Iterator[None]:
    """Our settings in place of the user's. They are global, so threads take turns."""
    with _TURN, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


class Sheet:
    def __init__(self, size: tuple[float, float]) -> None:
        self.figure = Figure(figsize=size, dpi=DPI, facecolor="white")
        self.width, self.height = size[0] * DPI, size[1] * DPI
        upright = Affine2D().scale(1 / self.width, -1 / self.height).translate(0, 1)
        self._pixels = upright + self.figure.transFigure
        self._layer = 0

    def _next(self) -> dict[str, Any]:
        """What is drawn later lies on top."""
        self._layer += 1
        return {"transform": self._pixels, "zorder": self._layer}

    def text(
        self, at: Point, text: str, size: float, colour: str = INK, ha: str = "left", **style: Any
    ) -> None:
        """One line, with the middle of its capitals at this height."""
        style |= {"fontsize": size * POINTS, "color": colour, "ha": ha, "parse_math": False}
        self.figure.text(at[0], at[1] + 0.36 * size, text, **style, **self._next())

    def lines(
        self, lines: Sequence[Sequence[Point]], colour: Any, width: float = 1, **style: Any
    ) -> None:
        style |= {"colors": colour, "linewidths": width * POINTS}
        self.figure.add_artist(LineCollection(lines, **style, **self._next()))

    def boxes(self, boxes: Sequence[Box], colour: Any, edge: Any = "none", **style: Any) -> None:
        corners = [[(a, b), (c, b), (c, d), (a, d)] for a, b, c, d in boxes]
        style |= {"facecolors": colour, "edgecolors": edge, "linewidths": POINTS}
        self.figure.add_artist(PolyCollection(corners, **style, **self._next()))

    def marks(self, points: Sequence[Point], size: float, **style: Any) -> None:
        across, down = [x for x, _ in points], [y for _, y in points]
        style |= {"linestyle": "none", "markersize": size * POINTS}
        self.figure.add_artist(Line2D(across, down, **style, **self._next()))


def width_of(text: str, size: float) -> float:
    return size * sum(map(_advance, text))


def fitted(text: str, size: float, room: float) -> str:
    """A name on one line. If it is too long its middle goes, since either end may tell it apart."""
    text = printable(text)
    if width_of(text, size) <= room:
        return text
    for keep in range(min(len(text) - 1, int(4 * room / size)), 0, -1):
        tail = keep // 3
        short = f"{text[: keep - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"
        if width_of(short, size) <= room:
            return short
    return "…"


def lacking_glyphs(text: str) -> bool:
    """Whether a PNG would show boxes for some of these characters."""
    return not all(_font().get_char_index(ord(character)) for character in printable(text))


@cache
def _font() -> FT2Font:
    font = FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")))
    font.set_size(100, 72)
    return font


@cache
def _advance(character: str) -> float:
    """In ems."""
    if unicodedata.east_asian_width(character) == "W" or not _font().get_char_index(ord(character)):
        return 1.0
    return _font().load_char(ord(character)).linearHoriAdvance / 65536 / 100
