"""The tests' cases reach every order of the railway program and the loader."""

from computer.assembler.test_loader import ENTRY, FIRST
from faults.cases import FROM_TAPE, bad_tapes, good_jobs, on_a_used_drum, untidy_tapes

from pegasus import Operator, StopReason, Tape
from pegasus.checking.campaign.coverage import Coverage, Goal, Way, needing_bad_tapes
from pegasus.checking.comparison import first_difference
from pegasus.computer.machine.addresses import A_ORDER
from pegasus.computer.operating import loader
from pegasus.formats.samples import paper_job
from pegasus.reconstruction.program import railway_program
from pegasus.reconstruction.tapes import preloaded_operator

PROGRAM = railway_program()


def named(coverage, goals):
    return {f"{coverage.orders[goal.number].name} {goal.way}" for goal in goals}


def test_every_order_and_both_sides_of_every_jump_are_reached():
    coverage = Coverage(PROGRAM, loader())
    coverage.follow(Operator([PROGRAM.tape])).run()
    for job in good_jobs()[:40]:
        operator = coverage.follow(preloaded_operator(job, PROGRAM))
        assert first_difference(job, PROGRAM, operator) is None
        operator.run(1)
    job, tapes = untidy_tapes()
    assert (
        first_difference(job, PROGRAM, coverage.follow(PROGRAM.preloaded(tapes, FROM_TAPE))) is None
    )
    assert named(coverage, coverage.missed) == named(coverage, needing_bad_tapes(coverage))

    bad = [(label, PROGRAM.preloaded(tapes, FROM_TAPE)) for label, tapes in bad_tapes()]
    bad.append(("not_a_program_tape", Operator([Tape.from_text("12")])))
    bad.append(("bad_checksum", Operator([Tape(FIRST + ENTRY)])))
    for label, operator in bad:
        stop = coverage.follow(operator).run(1_000_000)
        assert label in (PROGRAM.label_at(stop.place), loader().label_at(stop.place))
        assert operator.run(10) == stop
    assert named(coverage, coverage.missed) == set()


def test_the_program_does_not_count_on_a_clear_drum():
    for job in good_jobs()[:20]:
        assert (
            first_difference(
                job, PROGRAM, on_a_used_drum(preloaded_operator(job, PROGRAM), PROGRAM)
            )
            is None
        )


def test_only_one_conditional_jump_is_not_counted_as_having_two_sides():
    jumps = [each for each in Coverage(PROGRAM, loader()).orders if each.order.f // 8 == 6]
    one_way = [each for each in jumps if not each.forks and each.order[1:3] != (0, 0o60)]
    # It is there to clear OVR, and its target is the next order.
    assert [each.line.text.split()[:3] for each in one_way] == [["sound", "0", "64"]]


def test_the_traps_see_what_single_shots_see_and_change_nothing():
    job, coverage = paper_job(), Coverage(PROGRAM)
    followed, stepped = (
        coverage.follow(preloaded_operator(job, PROGRAM)),
        preloaded_operator(job, PROGRAM),
    )
    followed.run()

    numbers = {(o.at.drum_address, o.at.half): n for n, o in enumerate(coverage.orders)}
    machine, seen, going = stepped.machine, set(), True
    while going:
        number = numbers.get((machine.place.drum_address, int(machine.place.address < A_ORDER)))
        going = stepped.run(1).reason is StopReason.BUDGET
        if number is not None:
            on = machine.place.address == coverage.orders[number].following
            seen |= {Goal(number, Way.OBEYED), Goal(number, Way.GOES_ON if on else Way.JUMPS)}
    assert coverage.missed == coverage.goals - seen
    ours, theirs = followed.machine.state, machine.state
    assert (ours.punched, ours.orders, ours.beats) == (theirs.punched, theirs.orders, theirs.beats)
