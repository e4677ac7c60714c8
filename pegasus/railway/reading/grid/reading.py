"""Reading a grid's tables, each with its sides as the rules in `layout` choose them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from pegasus.errors import InputError
from pegasus.railway.reading.grid.columns import split_columns
from pegasus.railway.reading.grid.sides import Sides, has_digits, listed
from pegasus.railway.reading.grid.tables import divided_alike, find_tables
from pegasus.railway.reading.grid.trains import GridCalls, follow_trains
from pegasus.railway.reading.grid.words import CORNERS
from pegasus.railway.reading.layout import TABLE_RULES, Layout, choose
from pegasus.railway.reading.problem_log import ProblemLog
from pegasus.railway.reading.rows import Row


def read_grid(rows: Sequence[Row], log: ProblemLog) -> GridCalls:
    tables = find_tables(divided_alike(rows), log)
    found = [Sides(table, columns) for table in tables for columns in split_columns(table, log)]
    layouts = {sides: _layout(sides, log) for sides in found}
    doubtful = [sides for sides, layout in layouts.items() if layout is Layout.IN_DOUBT]

    def read(log: ProblemLog, doubt_means: Layout) -> GridCalls:
        grids = {
            sides: sides.train_rows
            if (doubt_means if layout is Layout.IN_DOUBT else layout) is Layout.TRAIN_ROWS
            else sides.station_rows
            for sides, layout in layouts.items()
        }
        for sides, grid in grids.items():
            if grid.faults:
                log.stop(sides.line, grid.faults[0])
            for cause in grid.warnings:
                log.warn(sides.line, cause, once=cause)
        for sides in doubtful[:1]:
            grid = grids[sides]
            noun = "stations, and each row for a train" if grid.is_turned else "trains"
            log.warn(
                sides.line,
                f"the headings, {listed(grid.top)}, are taken for {noun}: write {CORNERS}",
            )
        return follow_trains(grids, log)

    def succeeds(doubt_means: Layout) -> bool:
        with suppress(InputError):
            return bool(read(ProblemLog(log.file, lambda problem: None), doubt_means))
        return False

    may_turn = doubtful and all(sides.only_side_has_digits() for sides in doubtful)
    turns = may_turn and not succeeds(Layout.STATION_ROWS) and succeeds(Layout.TRAIN_ROWS)
    return read(log, Layout.TRAIN_ROWS if turns else Layout.STATION_ROWS)


def _layout(sides: Sides, log: ProblemLog) -> Layout:
    """Apply the rules, and say so if they refuse the table, or if its names belie its corner."""
    layout, grid = choose(TABLE_RULES, sides), sides.station_rows
    if layout is Layout.REFUSED:
        cause = f"either {listed(grid.top, 1)} or {listed(sides.train_rows.side, 1)} may be a train"
        cause += f", since Train may head either side: write {CORNERS}"
        log.stop(sides.line, cause if grid.top and grid.side else grid.faults[0])
    if sides.says_train_rows() and sides.side_is_like_stations() and not has_digits(grid.side):
        cause = f"as the corner says, the rows, {listed(grid.side)}, are taken for trains"
        log.warn(sides.line, f"{cause}: if they are stations, write Station there", once="corner")
    return layout
