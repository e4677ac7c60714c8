"""The moments of the boxes of the run in hand."""

from dataclasses import replace

from panel_checker import next_run

from pegasus.formats.samples import paper_job
from pegasus.reconstruction.debugger import RailwayDebugger, Unit
from pegasus.reconstruction.narration.box_history import MAX_BOXES
from pegasus.reconstruction.program import changed_program


def test_they_are_those_of_the_run_in_hand_wherever_the_machine_is_in_it():
    debugger = RailwayDebugger.for_job(replace(paper_job(), runs=3))
    assert debugger.box_history.moments() == []
    runs = [list(next_run(debugger)) for _ in range(3)]
    debugger.forward(1_000_000)
    end = debugger.timeline.now
    for moment, run in ((end, 2), (0, 0), (runs[1][99], 1), (runs[0][-1] + 50, 0), (runs[2][0], 2)):
        debugger.go_to(moment)
        assert debugger.box_history.moments() == runs[run]


def test_a_change_to_the_machine_forgets_those_of_the_old_future():
    debugger = RailwayDebugger.for_job(paper_job())
    old = list(next_run(debugger))
    assert debugger.box_history.moments() == old
    debugger.go_to(old[40])
    debugger.change(lambda machine: machine.set_switch(2, True))
    assert debugger.box_history.moments() == old[:41]
    debugger.forward(1, debugger.marks(Unit.RUN))
    found = debugger.box_history.moments()
    debugger.go_to(0)
    assert found == list(next_run(debugger)) != old


def test_a_search_that_never_ends_gives_only_the_nearest(change):
    change("SIGN 1 06", "0 1 06")
    debugger = RailwayDebugger.for_job(paper_job(), changed_program("mine"))
    debugger.forward(500_000)
    moments = debugger.box_history.moments()
    assert MAX_BOXES <= len(moments) <= MAX_BOXES + 1
    debugger.forward(1)
    debugger.back(1, debugger.marks(Unit.BOX))
    assert moments[-1] == debugger.timeline.now
