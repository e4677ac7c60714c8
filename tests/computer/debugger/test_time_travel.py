from dataclasses import replace

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st

from pegasus import Operator, StopReason, Tape, assemble_text, punch_program
from pegasus.computer.debugger import timeline
from pegasus.computer.debugger.breakpoints import Pause
from pegasus.computer.debugger.snapshot import save
from pegasus.formats.samples import paper_job, paper_replay
from pegasus.reconstruction.debugger import RailwayDebugger, Unit
from pegasus.reconstruction.emulation import Emulation
from pegasus.reconstruction.narration.story import Story
from pegasus.reconstruction.program import railway_program
from pegasus.reconstruction.tapes import operator_for

JOB = replace(paper_job(), runs=2)
# Reads two tapes, mixes in the handswitches, keeps a sum on the drum, and punches.
ECHO = assemble_text("""
    .routine echo U0
    loop: 16 2 00
          15 3 00
          19 3 53
           3 2 06
    .stop
          16 2 10
         900   70
           2 1 01
         900   71
        loop 0 60
""")


def echo():
    return Operator([punch_program(ECHO), Tape(list(range(32)) * 6), Tape([7] * 300)])


def paper():
    return RailwayDebugger(operator_for(JOB), railway_program(), JOB)


def straight(operator, changes, end):
    """With no debugger at all."""
    for moment, switch, on in [*changes, (end, None, None)]:
        while operator.machine.orders < moment:
            operator.run(moment - operator.machine.orders)
        if switch is not None:
            operator.machine.set_switch(switch, on)
    return save(operator)


def wander(debugger, moves):
    """The changes that led to where it ends."""
    changes = []
    for move, amount in moves:
        now = debugger.timeline.now
        if move == "switch":
            on = not debugger.machine.switch(amount)
            debugger.change(lambda machine, n=amount, on=on: machine.set_switch(n, on))
            changes = [*(each for each in changes if each[0] <= now), (now, amount, on)]
        elif move == "back":
            debugger.back(amount)
            assert debugger.timeline.now == max(0, now - amount)
        elif move == "step":
            while (pause := debugger.forward(now + amount - debugger.timeline.now)) and (
                pause.stop.reason is StopReason.OPTIONAL_STOP
            ):
                pass
        else:
            (debugger.forward if amount > 0 else debugger.back)(abs(amount), debugger.marks(move))
    return [each for each in changes if each[0] <= debugger.timeline.now]


def moves(furthest, switches, *more):
    counts = st.integers(0, 5) | st.integers(0, furthest)
    steps = st.tuples(st.sampled_from(["step", "step", "back"]), counts)
    return st.lists(
        st.one_of(steps, steps, st.tuples(st.just("switch"), switches), *more), max_size=14
    )


@effort(0.4)
@given(
    st.sampled_from([0, 50_000, 57_000, 62_000, 90_000]),
    moves(
        30_000,
        st.integers(0, 3),
        st.tuples(st.sampled_from([Unit.BOX, Unit.CALL]), st.integers(-9, 9)),
    ),
)
def test_any_way_through_a_job_saves_the_same_bytes_as_going_straight(start, moves):
    debugger = paper()
    changes = wander(debugger, [("step", start), *moves])
    assert debugger.save() == straight(operator_for(JOB), changes, debugger.timeline.now)


@given(moves(2500, st.integers(15, 19)))
def test_the_same_with_few_checkpoints_and_every_order_on_tape(moves):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(timeline, "SPACING", 100)
        patch.setattr(timeline, "MAX_CHECKPOINTS", 5)
        debugger = RailwayDebugger(echo(), ECHO)
        changes = wander(debugger, moves)
        assert len(debugger.timeline._checkpoints) <= 5
    assert debugger.save() == straight(echo(), changes, debugger.timeline.now)


@pytest.mark.parametrize("unit", Unit)
def test_steps_back_retrace_steps_forward(unit):
    debugger, moments = RailwayDebugger(operator_for(paper_replay()), railway_program()), []
    for _ in range(4):
        assert debugger.forward(1, debugger.marks(unit)) is None
        moments.append(debugger.timeline.now)
    assert debugger.back(1, debugger.marks(unit)) is None
    assert debugger.timeline.now == moments[2]
    assert debugger.back(2, debugger.marks(unit)) is None
    assert debugger.timeline.now == moments[0]
    assert debugger.back(2, debugger.marks(unit)) == Pause()
    assert debugger.timeline.now == 0


def test_the_end_of_the_job_is_as_far_as_it_goes():
    debugger, emulation = paper(), Emulation(JOB, operator=operator_for(JOB))
    list(emulation.lines())
    for _ in range(2):
        assert railway_program().label_at(debugger.forward(10**9).stop.place) == "finished"
        assert debugger.machine.state == emulation.machine.state


@effort(0.15)
@given(moves(1500, st.just(2)))
@pytest.mark.slow
def test_the_story_is_that_of_the_way_that_led_here(moves):
    debugger = paper()
    debugger.forward(56_000)
    for move in moves:
        wander(debugger, [move])
        told = debugger.story.events()
        assert told == Story(debugger.timeline, debugger.view).events()


def test_a_change_in_the_past_begins_a_new_future():
    debugger = paper()
    debugger.forward(59_000)
    debugger.change(lambda machine: machine.set_switch(0))
    debugger.forward(10**9)
    assert "RUN" not in debugger.machine.output.text()
    debugger.go_to(58_000)
    assert debugger.change(lambda machine: machine.set_switch(9)) == 1
    debugger.forward(10**9)
    assert debugger.machine.output.text().count("RUN") == 2
