import os
import signal
import subprocess
import sys
import time
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from processes import started

from pegasus.checking.campaign.campaign import Campaign
from pegasus.checking.campaign.generating import generate, largest_job
from pegasus.checking.campaign.shrinking import shrinking
from pegasus.cli.campaign import save
from pegasus.formats.timetables import read_timetable
from pegasus.railway.model import Model, order_of_processing, running_delays
from pegasus.railway.timetable import DAY
from pegasus.reconstruction.contract import LATEST
from pegasus.reconstruction.loading import load_job
from pegasus.reconstruction.program import railway_program

JOBS = [generate(1963, number) for number in range(1, 501)]


def features(job):
    table, calls, model = job.timetable, job.timetable.calls, Model(job)
    yield "trains", len(table.trains)
    yield "histograms", None if job.histograms is None else len(job.histograms)
    yield "switches", job.print_timetables, job.fixed_delay is None, job.delays is None
    yield "calls", len(calls)
    yield "calls twice", len(table.index) < len(calls)
    yield "hundreds of calls", len(calls) > 300
    for before, call in pairwise(calls):
        if before.train == call.train:
            yield "plain after midnight", before.departure - call.arrival > DAY // 2
            yield "+ after midnight", before.departure < DAY <= call.arrival

    chains = {}
    for position in order_of_processing(table):
        awaited = model.pre_trains.get(position)
        if awaited is not None and awaited > position and not table.is_first(awaited):
            yield "chain", chains.setdefault(position, 1 + chains.get(awaited - 1, 0))
        if awaited is not None and model.pre_trains.get(awaited) == position:
            yield "crossing pair", calls[position].crossing and calls[awaited].crossing

    arrivals, departures = model.times(next(running_delays(job)))
    yield "arrival past the limit by", max(arrivals) - LATEST
    yield "departure past the limit by", max(departures) - LATEST
    yield "negative arrival", min(arrivals) < 0
    for key in job.histograms or ():
        yield "lateness", arrivals[table.index[key]] - calls[table.index[key]].arrival
    for position, awaited in model.pre_trains.items():
        call, arrival, other = calls[position], arrivals[position], arrivals[awaited]
        provisional = max(call.departure, arrival + job.compulsory_stop)
        connection, longest = other + job.changing_time, arrival + job.maximum_stop
        yield "c", arrival + job.compulsory_stop - call.departure
        if call.crossing:
            yield "crossing", other - provisional
        else:
            yield "meeting", min(connection, longest) - provisional
            yield ("w and m", connection - longest) if longest > provisional + 1 else ()


def test_the_generator_makes_every_kind_of_case():
    seen = Counter(feature for job in JOBS for feature in set(features(job)))
    ties = ["c", "crossing", "meeting", "w and m"]
    ties += ["arrival past the limit by", "departure past the limit by"]
    kinds = ["calls twice", "hundreds of calls", "crossing pair", "negative arrival"]
    kinds += ["plain after midnight", "+ after midnight"]
    wanted = [
        *((tie, by) for tie in ties for by in (-1, 0, 1)),
        *((kind, True) for kind in kinds),
        *(("trains", count) for count in (1, 2, 31)),
        *(("histograms", count) for count in (None, 0, 1, 8, 9, 64)),
        *(("switches", h0, h2, h3) for h0 in (0, 1) for h2 in (0, 1) for h3 in (0, 1)),
        *(("lateness", minutes) for minutes in (0, 1, 4, 5, 248, 249)),
        ("chain", 4),
        ("calls", 961),
    ]
    assert [feature for feature in wanted if not seen[feature]] == []


@pytest.mark.slow
def test_every_generated_timetable_is_one_that_the_reader_takes():
    for job in JOBS:
        assert read_timetable(job.timetable.text().encode(), "t.txt") == job.timetable


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_saved_job_is_read_back_as_it_was(tmp_path):
    for number, job in enumerate(JOBS[:80]):
        file, options, _ = save(job, tmp_path / str(number), None)
        assert load_job(file, **options) == job


def test_the_jobs_depend_on_the_seed_alone():
    script = "from pegasus.checking.campaign.generating import generate; print(generate(1963, 7))"
    other = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert other.stdout.strip() == str(JOBS[6]) != str(generate(1964, 7))


@pytest.mark.slow
def test_the_findings_do_not_depend_on_the_cores(caplog):
    loaded = railway_program()
    one, three = (Campaign(loaded, 5).run(25, cores) for cores in (1, 3))
    assert one == three
    assert one.failure is None
    assert not caplog.text  # of a worker that could not be used


def test_a_campaign_says_what_it_never_reached(pegasus):
    result = pegasus("campaign --jobs 1 --seed 3")
    assert result.stdout.startswith("The reference model agrees on 1 job from seed 3.\nReached")
    assert "They need bad tapes, and a campaign feeds only good ones." in result.stdout
    (line,) = [line for line in result.stdout.splitlines() if "02-departure-time.peg" in line]
    assert "128-129" in line.partition("never reached")[2].partition(";")[0]  # arrival_too_late
    assert "loader.peg" not in result.stdout  # all that is left of it is its error stops
    assert not result.stderr  # no bar, since this is no terminal


@pytest.mark.slow
def test_a_failure_is_shrunk_and_saved_with_a_command_that_repeats_it(pegasus, change):
    change("changing_time 1 01", "changing_time 1 03", "my program")
    line = """campaign --program 'my program' -o "it's here" """
    said = pegasus(line, 1).stdout
    assert "It still fails with 2 trains, 2 calls and 1 run" in said
    assert "The first wrong step is in the Departure Time Routine" in said

    (folder,) = Path("it's here").iterdir()
    command = (folder / "command.txt").read_text()
    assert said.endswith(f"  {command}")
    assert pegasus(command.removeprefix("pegasus "), 1).stdout in said

    again = pegasus(f"{line} --cores 1", 1).stdout
    assert again == said.replace(folder.name, f"{folder.name}.2")


def test_a_failure_that_needs_random_delays_keeps_them(pegasus, change):
    change("48 5 40", "47 5 40")
    said = pegasus("campaign --program mine --cores 1", 1).stdout
    assert "It still fails with 1 train, 2 calls and 1 run" in said
    assert "--delays" not in said


def test_shrinking_keeps_only_what_the_failure_needs():
    def fails(job):
        return any(call.waits and call.crossing for call in job.timetable.calls) and job.mean > 2

    large = replace(JOBS[-1], mean=9)
    *_, small = shrinking(large, fails)
    assert len(small.timetable.calls) == 2
    assert small == type(small)(small.timetable, mean=9)


def test_shrinking_gives_up_on_a_failure_that_needs_a_full_table(monkeypatch):
    monkeypatch.setattr("pegasus.checking.campaign.shrinking._EFFORT", 5000)
    tried = []

    def fails(job):
        tried.append(len(job.timetable.calls))
        return tried[-1] > 900

    *_, small = shrinking(largest_job(), fails)
    assert len(small.timetable.calls) > 900
    assert sum(tried) < 5000 + 2 * 961


@pytest.mark.parametrize("options", ["--jobs 0", "--seed -1", "--cores 0", "--program nowhere"])
def test_bad_options(pegasus, options):
    assert pegasus(f"campaign {options}", 2).stderr


@pytest.mark.parametrize(("send", "number"), [("killpg", signal.SIGINT), ("kill", signal.SIGTERM)])
@pytest.mark.posix
@pytest.mark.sweep(2)
def test_a_terminal_has_a_bar_and_a_signal_ends_everything_quietly(send, number):
    import pty
    import select

    ours, theirs = pty.openpty()
    terminal = {"stderr": theirs, "environment": {"TERM": "xterm", "COLUMNS": "80"}}
    process = started("campaign", "--jobs", "1000000", start_new_session=True, **terminal)
    shown, end = b"", time.monotonic() + 60
    try:
        while b"jobs" not in shown and time.monotonic() < end:
            shown += os.read(ours, 4096) if select.select([ours], [], [], 1)[0] else b""
        getattr(os, send)(process.pid, number)
        # The workers share this pipe, so it ends only when they all have.
        assert process.communicate(timeout=30)[0] == b""
        while select.select([ours], [], [], 0)[0]:
            shown += os.read(ours, 4096)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        os.close(ours)
        os.close(theirs)
    assert process.returncode == 128 + number
    assert b"of 1000000" in shown
    assert b"Traceback" not in shown
