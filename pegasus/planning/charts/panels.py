"""Histograms of lateness, as small panels that share their scales."""

from __future__ import annotations

import math
from collections.abc import Sequence

from pegasus.planning.charts.canvas import BLUE, FAINT, QUIET, RULE, Box, Canvas, Point
from pegasus.planning.charts.lettering import fitted, width_of
from pegasus.railway.results import Histogram
from pegasus.railway.timetable import Timetable

ON_TIME = "#c5d9ee"  # paler, and outlined, so that it differs in grey too


class Panels:
    def __init__(
        self, canvas: Canvas, timetable: Timetable, histograms: Sequence[Histogram], minutes: int
    ) -> None:
        self.canvas, self.timetable, self.histograms = canvas, timetable, histograms
        used = [cell for each in histograms for cell, count in enumerate(each.cells) if count]
        self.minutes, self.last = minutes, len(histograms[0].cells) - 1  # which has no upper end
        self.cells = min(self.last + 1, max(6, max(used, default=0) + 2))
        self.tallest = _round_up(max(max(each.cells) for each in histograms))

        count = len(histograms)
        self.columns = max(range(1, count + 1), key=self._merit)
        rows = math.ceil(count / self.columns)
        self.columns = math.ceil(count / rows)
        room = min(canvas.width / self.columns / 11, canvas.height / rows / 8)
        self.font = max(9, min(12, room))
        self.left, self.top = 8 + width_of(f"{self.tallest:,}", self.font), 2 * self.font + 2
        self.across = (canvas.width - self.left) / self.columns
        self.gap = min(18, max(5, self.across / 10))
        # The minutes are written under every panel if there is room, or else under the lowest.
        self.numbered = (canvas.height - self.top) / rows >= 7.5 * self.font
        self.axis = 1.6 * self.font
        self.down = (canvas.height - self.top - (0 if self.numbered else self.axis)) / rows
        self.titles = self._titles()

    def _merit(self, columns: int) -> float:
        """The size of a panel in a pleasing shape, when there are so many abreast."""
        rows = math.ceil(len(self.histograms) / columns)
        return min(self.canvas.width / columns / 1.35, (self.canvas.height - 35) / rows)

    def _titles(self) -> list[list[str]]:
        """The fullest form that fits every panel."""
        table, room = self.timetable, self.across - self.gap
        keys = [(each.train, each.station) for each in self.histograms]
        if (table.train_names or table.station_names) and room >= 80 and self.down >= 64:
            return self._fitted([self._names(*key) for key in keys], room)
        forms = ("Train {} at station {}", "Train {} at {}", "{} at {}")
        widest = max(88, *map(max, keys))
        fitting = (f for f in forms if width_of(f.format(widest, widest), self.font) <= room - 5)
        form = next(fitting, "{}/{}")
        if (
            table.train_names.unnumbered or table.station_names.unnumbered
        ):  # our numbers mean nothing
            labels = (
                f"{table.train_names.label(t)}/{table.station_names.label(s)}" for t, s in keys
            )
            return self._fitted([[each] for each in labels], room)
        return self._fitted([[form.format(*key)] for key in keys], self.across - 2)

    def _fitted(self, titles: Sequence[Sequence[str]], room: float) -> list[list[str]]:
        """Shorten each line of each title, so that it differs from that line of the others."""
        lines = list(zip(*titles, strict=True))
        return [
            [fitted(text, self.font, room, lines[line]) for line, text in enumerate(title)]
            for title in titles
        ]

    def _names(self, train: int, station: int) -> tuple[str, str]:
        table = self.timetable
        return (
            table.train_names.label(train) if train in table.train_names else f"Train {train}",
            "at " + table.station_names.get(station, f"station {station}"),
        )

    def draw(self) -> None:
        canvas, count = self.canvas, len(self.histograms)
        frames = [self._frame(number) for number in range(count)]
        canvas.lines([[(left, top), (right, top)] for left, top, right, _ in frames], FAINT)
        on_time: list[Box] = []
        late: list[Box] = []
        ticks: list[list[Point]] = []
        for number, (histogram, frame) in enumerate(zip(self.histograms, frames, strict=True)):
            left, top, right, bottom = frame
            for line, title in enumerate(reversed(self.titles[number])):
                canvas.text((left, top - (0.85 + 1.2 * line) * self.font), title, self.font)
            bar = (right - left) / self.cells
            for cell, runs in enumerate(histogram.cells):
                if runs:  # however rare, it must not vanish
                    height = max(1, (bottom - top) * runs / self.tallest)
                    x, end = left + cell * bar, left + (cell + 1) * bar - (1 if bar >= 4 else 0)
                    (late if cell else on_time).append((x, bottom - height, end, bottom))
            if number % self.columns == 0:
                self._count_axis(frame)
            ticks += self._minute_axis(frame, self.numbered or number + self.columns >= count)
        canvas.boxes(late, BLUE)
        canvas.boxes(on_time, ON_TIME, BLUE)
        bases = [[(left, bottom), (right, bottom)] for left, _, right, bottom in frames]
        canvas.lines(bases + ticks, RULE)
        self._key()

    def _frame(self, number: int) -> Box:
        row, column = divmod(number, self.columns)
        left, top = self.left + column * self.across, self.top + row * self.down
        title = (0.4 + 1.2 * len(self.titles[0])) * self.font
        below = self.axis + 0.8 * self.font if self.numbered else min(8, self.down / 12)
        return left, top + title, left + self.across - self.gap, top + self.down - below

    def _count_axis(self, frame: Box) -> None:
        left, top, _, bottom = frame
        self.canvas.text((left - 4, top), f"{self.tallest:,}", self.font, QUIET, "end")
        if bottom - top > 3 * self.font:
            self.canvas.text((left - 4, bottom - 2), "0", self.font, QUIET, "end")

    def _minute_axis(self, frame: Box, numbered: bool) -> list[list[Point]]:
        """A tick stands under a cell of one minute, and at the end of a wider one."""
        left, _, right, bottom = frame
        bar = (right - left) / self.cells
        least = max(
            width_of(str(self.minutes * self.cells), self.font) + 5,
            (right - left) / (12 if len(self.histograms) < 4 else 4),
        )
        step = next(
            (each for each in (1, 2, 5, 10, 15, 20, 25, 30, 40, 50) if each * bar >= least), 50
        )
        ticks = []
        for cell in range(0, min(self.cells, self.last), step):
            x = left + (cell + (1 if cell and self.minutes > 1 else 0.5)) * bar
            if x + width_of(str(self.minutes * cell), self.font) / 2 <= right + self.gap - 6:
                ticks.append([(x, bottom), (x, bottom + 2.5)])
                if numbered:
                    at = x, bottom + 3 + 0.6 * self.font
                    self.canvas.text(at, str(self.minutes * cell), self.font, QUIET, "middle")
        return ticks

    def _key(self) -> None:
        size, x, y = max(10, self.font), self.left, self.font
        for text, colour in (("on time", ON_TIME), ("late", BLUE)):
            self.canvas.boxes([(x, y - 4, x + 8, y + 4)], colour, BLUE)
            self.canvas.text((x + 13, y), text, size)
            x += 26 + width_of(text, size)
        text = "Across: minutes late. Up: runs."
        if not self.titles[0][0].startswith("Train") and len(self.titles[0]) == 1:
            text += " Titles: train and station."
        if any(each.cells[-1] for each in self.histograms):
            text += f" Last bar: {self.minutes * (self.last - 1) + 1}+."
        self.canvas.text((x, y), text, size, QUIET)


def _round_up(count: int) -> int:
    """A round number for the top of the scale."""
    power: int = 10 ** max(0, len(str(count)) - 2)
    steps = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100)
    return next(step * power for step in steps if step * power >= count)
