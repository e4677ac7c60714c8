"""The machine's thread does its work when that is due, whether or not a request comes."""

from threading import Event

import pytest

from pegasus.console.dispatcher import Dispatcher
from pegasus.console.served.worker import Worker


@pytest.mark.slow
def test_a_wait_that_is_over_as_it_begins_does_not_last_for_ever(monkeypatch):
    """The moment is rare, so it is given many chances: each wait comes just after a request."""
    worker, done, rounds = Worker(print), Event(), []

    def waits():
        for count in range(100_000):
            rounds.append(count)
            worker.ask("nothing", b"")
            yield 0
            yield (count % 50 + 1) * 2e-8
        done.set()

    due, seen = waits(), 0
    monkeypatch.setattr(Dispatcher, "work", lambda self: next(due, None))
    worker.start()
    while not done.wait(10) and len(rounds) > seen:  # it may be slow, so long as it goes on
        seen = len(rounds)
    assert len(rounds) == 100_000
    worker.end()
