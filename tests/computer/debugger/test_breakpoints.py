from examples import effort
from hypothesis import given
from hypothesis import strategies as st

from pegasus import Machine, Tape
from pegasus.computer.debugger.next_order import destinations
from pegasus.computer.machine.addresses import WRITABLE
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import DUMMY, HIGHEST, LOWEST, Order, make_pair
from pegasus.formats.samples import paper_job
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.program import railway_program
from pegasus.reconstruction.tapes import operator_for

PROGRAM = railway_program()


def test_a_breakpoint_does_not_fire_when_another_routine_is_in_its_registers():
    labels = PROGRAM.labels
    assert (
        labels["departure_time"].address == labels["read_line"].address == labels["new_run"].address
    )
    debugger = RailwayDebugger(operator_for(paper_job()), PROGRAM)
    debugger.add(*PROGRAM.breakpoints(["departure_time"]))
    moments = []
    while debugger.forward(10**6).hits:
        assert PROGRAM.label_at(debugger.machine.place) == "departure_time"
        moments.append(debugger.timeline.now)
    assert len(set(moments)) == 25  # once for each call

    backwards = []
    while debugger.back(10**6).hits:
        backwards.append(debugger.timeline.now)
    assert backwards[::-1] == moments


@effort(6)
@given(
    st.builds(
        Order,
        st.integers(0, 127),
        st.integers(0, 7),
        st.sampled_from(sorted(FUNCTIONS)),
        st.integers(0, 7),
    ),
    st.randoms(use_true_random=False).map(lambda random: random.getrandbits(64)),
)
def test_an_order_changes_only_what_it_is_said_to_write(order, seed):
    machine = Machine()
    machine.load_tape(Tape([5]))
    s = machine.state
    for n in WRITABLE:
        s.registers[n] = LOWEST + hash((seed, n)) % (HIGHEST - LOWEST)
    s.drum[:] = range(1, len(s.drum) + 1)
    s.registers[64] = make_pair(order, DUMMY)
    registers, drum = destinations(s)
    before = s.copy()
    machine.step()
    assert {n for n, word in enumerate(s.registers) if word != before.registers[n]} <= set(
        registers
    )
    assert [address for address, word in enumerate(s.drum) if word != before.drum[address]] == list(
        drum
    )
