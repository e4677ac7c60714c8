"""The compiled engine beside the interpreter. Their whole states must stay equal."""

from dataclasses import replace
from random import Random
from threading import Thread

import pytest
from bench import ASSIGNED, EDGES, TOP, bench, need_numba, wrap
from examples import effort
from hypothesis import given
from jobs import jobs

from pegasus import Machine, StopReason, Tape
from pegasus.checking.campaign.generating import largest_job
from pegasus.computer.engines import choose
from pegasus.computer.machine import control
from pegasus.computer.machine.words import split_pair
from pegasus.computer.vectors.generating import generate
from pegasus.computer.vectors.vector import set_up
from pegasus.formats.samples import paper_job, paper_replay
from pegasus.railway.results import Fault
from pegasus.reconstruction.emulation import Emulation

STUCK = (StopReason.UNASSIGNED_ORDER, StopReason.WRITE_WITH_OVERFLOW, StopReason.OUTSIDE_STORE)


@pytest.fixture(autouse=True, scope="module")
def _numba():
    need_numba()


def twin(machine):
    other = Machine()
    other.state, other.engine = machine.state.copy(), choose("compiled")
    return other


def random_word(random):
    if random.random() < 0.3:
        return random.choice(EDGES)
    return random.randrange(-TOP, TOP) >> random.choice([0, random.randrange(39)])


def random_pair(random):
    def order():
        f = random.choice(ASSIGNED) if random.random() < 0.99 else random.randrange(64)
        n = random.choice(
            [random.randrange(128), random.randrange(8), random.randrange(64, 112), 15, 16, 17]
            if f < 0o30
            else [random.randrange(128), random.randrange(48), random.randrange(64, 112)]
        )
        return n << 12 | random.randrange(8) << 9 | f << 3 | random.choice([0, random.randrange(8)])

    return wrap((random.random() < 0.97) << 38 | order() << 19 | order())


def random_machine(random):
    """Orders in the store and all over the drum, and numbers in the accumulators."""
    machine = Machine()
    s = machine.state
    s.registers[1:8] = [random_word(random) for _ in range(7)]
    s.registers[64:112] = [random_pair(random) for _ in range(48)]
    s.drum[:] = random.choices([random_pair(random) for _ in range(100)], k=8192)
    return machine


def meddle(machine, stop, random):
    """Be an operator who gets the machine going again, whatever it takes."""
    s = machine.state
    if stop.reason is StopReason.NO_TAPE:
        machine.load_tape(Tape(random.choices(range(32), k=random.randrange(9))), s.relays & 1)
    elif stop.reason in STUCK or random.random() < 0.3:
        s.control, s.pair, s.ovr = random.randrange(48) + random.choice([0, 64]), None, False
        s.registers[random.randrange(1, 8)] = random_word(random)
        s.registers[random.randrange(64, 112)] = random_pair(random)
    machine.set_switch(random.randrange(20), random.random() < 0.5)
    machine.inhibit_optional_stop(random.random() < 0.5)


def shot_by_shot(machine, budget, seen):
    """Run the interpreter an order at a time, noting what the program does."""
    s = machine.state
    for _ in range(budget):
        at = s.control | 64
        word = s.registers[at % 128] if s.pair is None else s.pair
        order = split_pair(word)[s.control < 64]
        if stop := machine.step():
            return stop
        seen.add((order.f, bool(order.m)))
        if s.pair is not None and s.registers[at] != s.pair:
            seen.add("an a-order changed its own pair")
    return machine.run(0)


def test_generated_programs():
    seen = set()
    for seed in range(120):
        random = Random(seed)
        slow = random_machine(random)
        fast = twin(slow)
        for turn in range(60):
            budget = random.choice([1, 2, 3, 20, 200])
            stop = shot_by_shot(slow, budget, seen)
            assert fast.run(budget) == stop, (seed, turn)
            assert fast.state == slow.state, (seed, turn)
            seen.add(stop.reason)
            for machine in (slow, fast):
                meddle(machine, stop, Random(1000 * seed + turn))
    assert seen >= {(f, modified) for f in ASSIGNED[:-1] for modified in (False, True)}
    assert seen >= {*StopReason, "an a-order changed its own pair"} - {StopReason.STOP_KEY}


@pytest.mark.slow
def test_the_vectors():
    fast = choose("compiled")
    for vector in generate(seed=1, count=60):
        ours, theirs = (set_up(vector.order, vector.initial) for _ in range(2))
        assert fast.obey(ours, 1) == control.obey(theirs, 1), vector.name
        assert ours == theirs, vector.name


def test_only_stops_are_handed_back(monkeypatch):
    """Otherwise these tests could be comparing the interpreter with itself."""
    vectors, fast, handed_back = list(generate(seed=2, count=0)), choose("compiled"), []
    monkeypatch.setattr(control, "obey", lambda s, budget: handed_back.append(budget))
    for vector in vectors:
        handed_back.clear()
        fast.obey(set_up(vector.order, vector.initial), 1)
        assert bool(handed_back) == ("stop" in vector.final.extras), vector.name


def same_job(job):
    def ending(engine):
        emulation, lines = Emulation(job, engine=engine), []
        try:
            lines.extend(emulation.lines())
        except Fault as fault:
            lines.append(str(fault))
        return lines, emulation.machine.state, emulation.operator.loaded

    assert ending("compiled") == ending("interpreter")


@effort(0.3)
@given(jobs())
def test_generated_railway_jobs(job):
    same_job(job)


def test_the_papers_jobs():
    same_job(paper_replay())
    same_job(replace(paper_job(), runs=30))
    same_job(replace(paper_job(), fixed_delay=255))  # which ends at an error stop


def test_the_start_of_the_largest_job():
    slow, fast = (Emulation(largest_job(), engine=name) for name in ("interpreter", "compiled"))
    for _ in range(10):
        assert fast.operator.run(100_003) == slow.operator.run(100_003)
        assert fast.machine.state == slow.machine.state


def test_more_tape_than_the_compiled_loop_holds_at_once():
    slow = bench("17 1 00", "17 1 10", "16 1 10", "16 1 10", "0.0 0 60")
    slow.load_tape(Tape(Random(0).choices(range(32), k=40_000)))
    fast = twin(slow)
    assert fast.run() == slow.run()
    assert fast.state == slow.state
    assert len(fast.output) == 120_000
    slow = bench("16 1 10", "0.0 0 60")
    fast = twin(slow)
    assert fast.run(140_000) == slow.run(140_000)
    assert fast.state == slow.state


@pytest.mark.parametrize("reason", [StopReason.STOP_KEY, StopReason.STOP_ORDER])
def test_the_stop_key_and_the_handswitches_are_live(reason):
    machine, stops = twin(bench("15 1 00", "0.0 1 60", "0 0 77")), []
    thread = Thread(target=lambda: stops.append(machine.run(10**11)), daemon=True)
    thread.start()
    while thread.is_alive() and not machine.orders:
        thread.join(0.01)
    if reason is StopReason.STOP_KEY:
        machine.stop()
    else:
        machine.set_switch(3)
    thread.join(30)
    assert [stop.reason for stop in stops] == [reason]


def test_progress_is_reported_along_the_way():
    reports = []
    job = replace(paper_job(), runs=2000, print_timetables=False)
    list(Emulation(job, progress=reports.append, engine="compiled").lines())
    assert len(set(reports)) > 5
    assert reports == sorted(reports)
