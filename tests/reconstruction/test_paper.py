"""The paper's appendix, as a language model read it from a damaged scan."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest
from jobs import cross_check

from pegasus.formats.samples import paper_job, paper_replay
from pegasus.railway.model import order_of_processing
from pegasus.railway.timetable import clock
from pegasus.reconstruction.emulation import Emulation

PRINTED = Path(__file__).parents[1] / "data" / "paper-printed.csv"


def test_the_emulator_gives_all_92_legible_times():
    runs = list(Emulation(paper_replay()).results())[:4]
    ours = {(run.number, c.train, c.station): c for run in runs for c in run.calls}
    rows = csv.DictReader(line for line in PRINTED.read_text().splitlines() if line[0] != "#")
    pairs = [
        (clock(getattr(ours[int(row["run"]), int(row["train"]), int(row["station"])], key)), time)
        for row in rows
        for key in ("arrival", "departure")
        if (time := row[key])
    ]
    assert len(pairs) == 92
    assert [ours for ours, _ in pairs] == [printed for _, printed in pairs]


def test_a_fixed_delay_of_8_gives_the_papers_histograms():
    run, *histograms = cross_check(replace(paper_job(), fixed_delay=8))
    lateness = [8, 8, 8, 25, 8, 28, 49, 8, 16, 24]
    calls = {(call.train, call.station): call for call in run.calls}
    counted = [calls[each.train, each.station] for each in histograms]
    assert [call.arrival - call.scheduled_arrival for call in counted] == lateness
    assert [each.cells.index(1) for each in histograms] == [2, 2, 2, 7, 2, 7, 13, 2, 4, 6]


def test_the_fixed_delay_printout_ends_at_row_57_to_60():
    lines = list(Emulation(replace(paper_job(), fixed_delay=8)).lines())
    assert lines[-2].split()[0] == "57-60"


@pytest.mark.parametrize(
    "line",
    [
        "11 21   --.--  23.00    --.--  23.00",
        "11 22   23.19  23.45    23.25  23.45",
        "11 23   23.59  --.--    00.08+ --.--",
        "STATION   14 24   16 26",
        "MINS      NO OF   NO OF",
        "LATE      TIMES   TIMES",
        "1-4           3       0",
    ],
)
def test_the_layout(line):
    assert line in Emulation(paper_replay()).lines()


def test_the_models_order_of_processing():
    table = paper_job().timetable
    order = [table.calls[position] for position in order_of_processing(table)]
    assert " ".join(f"{call.train}/{call.station}" for call in order) == (
        "11/21 11/22 11/23 12/23 12/24 14/20 14/22 14/24 14/25 14/26 13/29 13/28 15/29 "
        "16/22 16/28 16/27 16/26 15/27 15/25 15/24 16/24 17/23 17/21 16/21 16/20"
    )
