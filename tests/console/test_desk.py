"""The desk with no server, and with the passing of time given to it."""

import json
from contextlib import suppress
from pathlib import Path
from unittest.mock import Mock

import pytest

from pegasus.computer.debugger.debugger import CommandError
from pegasus.console import desk as desks
from pegasus.console import pictures, samples
from pegasus.console.desk import Desk
from pegasus.console.dispatcher import Dispatcher
from pegasus.console.downloads import DOWNLOADS
from pegasus.console.frames import frame
from pegasus.console.pacing import SPEEDS
from pegasus.console.status import status
from pegasus.context import file_context
from pegasus.reconstruction import tapes
from pegasus.reconstruction.contract import ACTIVITIES
from pegasus.reconstruction.flowchart import BOXES
from pegasus.reconstruction.program import railway_program
from pegasus.shipped import PROGRAM

NAMES = [speed.name for speed in SPEEDS]


def run(desk, speed="Flat out", seconds=1000, hurry=False):
    desk.speed(NAMES.index(speed), hurry)
    desk.run()
    for _ in range(seconds * 8):
        if desk.busy:
            desk.tick(1 / 8)
    return json.loads(json.dumps(frame(desk)))


def opened(sample, **fields):
    """Return a desk with a sample job and its handswitches, as the page opens one."""
    desk = Desk()
    desk.move_switches([*map(int, sample.get("switches", "").split())], [])
    desk.load("job", sample | fields)
    return desk


def step(desk, unit, back=False):
    desk.step(unit, back)
    while desk.busy:
        desk.tick(0)


@pytest.mark.parametrize(
    ("speed", "orders"), [("1 order a second", 11), ("300 orders a second", 3001)]
)
def test_counted_speeds(speed, orders):
    assert run(Desk(), speed, seconds=10)["clock"]["orders"] == orders  # the first is at once


@pytest.mark.parametrize(
    ("speed", "times"), [("The real machine (estimated)", 1), ("10 times the real machine", 10)]
)
def test_speeds_by_the_machines_own_clock(speed, times):
    assert run(Desk(), speed, 10)["clock"]["seconds"] == pytest.approx(10 * times, abs=0.1)


def test_hurrying_ends_where_the_search_begins():
    shown = run(Desk(), "1 order a second", seconds=2, hurry=True)
    assert shown["search"]["run"] == 1
    assert shown["search"]["box"] in ("from_the_top", "examine")


@pytest.mark.parametrize("form", samples.sample_jobs(), ids=lambda form: form["title"])
@pytest.mark.sweep(3)
def test_each_sample_job_finishes_and_can_be_drawn_at_any_time(form):
    with file_context(warn=(warnings := []).append):
        desk = opened(form, runs="4" if form["delays"] else "2")
    assert warnings == []
    for _ in range(2):
        for name in pictures.NAMES:
            assert b"<svg" in pictures.chart(desk, name, (800, 300), 0)
        assert run(desk)["status"]["text"].startswith("The job is finished")


@pytest.mark.parametrize("form", samples.sample_programs(), ids=lambda form: form["title"])
def test_each_sample_program_prints(form):
    desk = Desk()
    desk.load("program", form)
    shown = run(desk)
    assert (shown["status"]["lamp"], shown["railway"]) == ("order", False)
    assert shown["printout"]


@pytest.mark.parametrize("moment", [0, 30_000])
def test_h1_and_h3_set_in_time_get_the_right_tapes(pegasus, moment):
    desk = Desk()
    desk.debugger.forward(moment)
    desk.move_switches([3, 1], [])
    replay = pegasus("run tapes/paper-timetable.txt --delays tapes/paper-delays.csv").stdout
    assert run(desk)["printout"] == replay
    desk.start()
    assert (frame(desk)["printout"], frame(desk)["switches"]) == ("", [1, 3])
    assert run(desk)["printout"] == replay


def test_a_time_past_the_limit_lights_the_fault_lamp():
    desk = opened({"timetable": "1 1 --.-- 09.00+\n1 2 10.06+ --.--", "switches": "2"})
    status = run(desk)["status"]
    assert status["lamp"] == "fault"
    assert "in run 1, train 1 would reach station 2" in status["text"]


def test_a_snapshot_of_another_job_can_be_opened_and_run_on():
    first, second = opened(samples.sample_jobs()[3]), Desk()
    step(first, "call")
    second.restore(first.debugger.save(), "saved.json")
    assert frame(second)["table"] == frame(first)["table"]
    assert second.setup.job == first.setup.job
    assert run(second)["printout"] == run(first)["printout"] != ""


def test_a_jobs_snapshot_has_its_source_and_form_after_another_program():
    desk = Desk()
    step(desk, "call")
    saved, job = desk.debugger.save(), desk.setup.job
    desk.load("program", samples.sample_programs()[2])
    desk.restore(saved, "saved.json")
    assert (frame(desk)["search"]["box"], desk.setup.job) == ("set_marker", job)


def test_a_snapshot_with_no_form_and_no_histogram_tape_keeps_the_names_in_view(pegasus):
    pegasus("debug tapes/grid.csv --seed 5", input="step 60000\nsave saved.json")
    desk = opened(samples.sample_jobs()[5])
    desk.restore(Path("saved.json").read_bytes(), "saved.json")
    assert (desk.panel.switches, desk.setup.form["seed"]) == ([1], "5")
    run(desk)
    assert DOWNLOADS["printout.txt"](desk).decode() == pegasus("run tapes/grid.csv --seed 5").stdout


@pytest.mark.parametrize("work", [7, {"kind": "job"}, {"kind": "job", "form": {"timetable": "?"}}])
def test_a_snapshot_whose_form_is_unsound_still_opens_with_a_warning(work):
    desk = Desk()
    saved = json.loads(DOWNLOADS["snapshot.json"](desk)) | {"work": work}
    with file_context(warn=(warnings := []).append):
        desk.restore(json.dumps(saved).encode(), "saved.json")
    assert ["do not fit its tapes" in each.cause for each in warnings] == [True]
    assert run(desk)["printout"] == run(Desk())["printout"]


def test_an_unfinished_printout_with_names_has_only_what_is_complete():
    desk, seen = opened(samples.sample_jobs()[5], runs="2", histograms="2D01, Saltmoor"), {}
    while not desk.debugger.forward(1500):
        with suppress(CommandError):
            seen[DOWNLOADS["printout.txt"](desk).decode()] = None
    whole = DOWNLOADS["printout.txt"](desk).decode()
    assert list(seen) == [whole.partition("RUN 2")[0], whole.partition("TRAIN +")[0]]


def test_a_missing_tape_is_put_down_to_its_switch():
    desk = opened(samples.sample_jobs()[3])
    desk.move_switches([3], [])
    assert "clear H3" in run(desk)["status"]["text"]


def test_a_switch_moved_and_put_back_is_not_moved_again_by_the_history():
    desk = Desk()
    for on, off in (([2], []), ([], [2])):
        step(desk, "call")
        desk.move_switches(on, off)
    desk.go_to(0)
    assert run(desk)["printout"] == run(Desk())["printout"]


def test_a_new_timetable_is_not_blamed_for_the_samples_lists_and_keeps_h0():
    desk = Desk()
    desk.move_switches([0], [])
    desk.toggle_breakpoint(1, 84)
    older = "# As an earlier release had it\n" + desk.setup.form["histograms"]
    typed = {"timetable": "1 1 --.-- 10.00\n1 2 10.30 --.--", "histograms": older}
    with file_context(warn=(warnings := []).append):
        desk.load("job", desk.setup.form | typed)
    assert [each.file for each in warnings] == ["histograms", "delays"]
    assert (desk.panel.switches, frame(desk)["breakpoints"]) == ([0], [[1, 84]])


def test_a_step_that_never_comes_is_a_run_that_stop_ends():
    desk = Desk()
    desk.load("program", {"source": "a: 1 1 41\n0 0 00\n1 1 41\na+1 0 60"})
    desk.step("box", False)
    desk.step("box", False)
    desk.tick(0)
    assert frame(desk)["status"]["text"] == "Running on to the next box."
    desk.stop()
    assert not desk.busy


def test_the_teleprinter_shows_an_erase_as_a_heavy_asterisk():
    desk = Desk()
    desk.load("program", {"source": "15 1 40\n16 1 10\n4 1 40\n16 1 10\n0 0 77"})
    assert run(desk)["printout"] == "✱4"
    assert desk.debugger.machine.output.text() == "4"


def test_steps_asked_for_during_a_long_one_are_all_taken_in_turn():
    desk = Desk()
    for back in (False, False, False, True):
        desk.step("call", back)
    assert desk.busy  # it is still reading the tapes
    while desk.busy:
        desk.tick(0)
    assert sum(row["marked"] for row in frame(desk)["table"]) == 2


def test_a_long_step_back_goes_in_slices_and_ends_where_it_should():
    desk = Desk()
    desk.load("program", {"source": "127 1 40\n10 1 52\nhere: 0 0 00\n0.1+ 1 67\n0 0 77"})
    run(desk)
    desk.step("box", True)
    assert frame(desk)["status"]["text"] == "Going back to the last box."
    while desk.busy:
        desk.tick(0)
    assert desk.debugger.timeline.now == desk.entered + 2


def test_the_punch_runs_out(monkeypatch):
    monkeypatch.setattr(desks, "PUNCH_REEL", 50_000)
    desk = Desk()
    desk.load("program", {"source": "loop: 16 1 10\nloop 0 60"})
    assert "The punch has used" in run(desk)["status"]["text"]


def test_every_box_is_in_the_program_and_in_the_drawing():
    drawing = (PROGRAM.parent / "pegasus" / "console" / "static" / "flowcharts.js").read_text()
    for box in BOXES:
        assert {box.label, *box.also} <= set(railway_program().labels)
        assert f"  {box.label}: [" in drawing


def ask(target, body):
    return json.loads(Dispatcher(lambda frame: None).answer(target, body).body)


def as_job(form):
    return json.dumps({"kind": "job", "form": form}).encode()


def test_a_form_gets_the_warnings_that_a_command_gets(pegasus):
    with file_context(warn=(warnings := []).append):
        opened(samples.sample_jobs()[1], runs="9", mean="7")
    line = "run tapes/paper-timetable.txt --delays tapes/paper-delays.csv --runs 9 --mean 7"
    said = [each.partition("warning: ")[2] for each in pegasus(line).stderr.splitlines()]
    assert [each.cause for each in warnings] == said
    assert len(said) == 2


@pytest.mark.parametrize(("target", "times"), [("proofread", 0), ("command/load", 1)])
def test_tapes_are_punched_only_to_be_loaded(monkeypatch, target, times):
    dispatcher, punch = Dispatcher(lambda frame: None), Mock(wraps=tapes.data_tapes)
    monkeypatch.setattr(tapes, "data_tapes", punch)  # which takes seconds for a million runs
    answer = dispatcher.answer(target, as_job(samples.sample_jobs()[0]))
    assert json.loads(answer.body)["warnings"] == []
    assert punch.call_count == times


@pytest.mark.parametrize("target", ["proofread", "command/load"])
def test_a_form_that_is_too_large_for_the_machine_is_refused(target):
    timetable = "".join(f"{n} 1 --.-- 09.00\n{n} 2 09.10 --.--\n" for n in range(1, 41))
    (problem,) = ask(target, as_job({"timetable": timetable}))["problems"]
    assert problem["file"] == "timetable"
    assert "has 40 trains, but the machine has room for" in problem["cause"]


def test_a_snapshot_is_known_whatever_the_order_of_its_keys():
    whole = json.loads(DOWNLOADS["snapshot.json"](Desk()))
    body = json.dumps(dict(reversed(whole.items())), indent=1).encode()
    assert ask("upload?name=a.json", body)["place"] == "snapshot"


def test_every_routine_says_what_it_is_doing_whatever_its_file_is_called():
    program = railway_program()
    orders = (at for at in program.lines.values() if at and at.half is not None)
    assert {at.section.name for at in orders} == set(ACTIVITIES)

    desk, said = Desk(), {}
    while not desk.debugger.forward(100):
        desk.running = True
        said[status(desk)["text"]] = None
    assert list(said)[:4] == [
        "Reading the program tape.",
        "Reading the data tapes.",
        "Working out run 1.",
        "Punching the results.",
    ]
