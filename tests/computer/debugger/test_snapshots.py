import gzip
import hashlib
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pegasus import InputError
from pegasus.computer.debugger import snapshot
from pegasus.formats.samples import paper_job
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.program import railway_program
from pegasus.reconstruction.tapes import operator_for

DEBUG = "debug tapes/paper-timetable.txt --runs 2"


def saved_at(moment):
    debugger = RailwayDebugger(operator_for(paper_job()), railway_program())
    debugger.forward(moment)
    return debugger.save()


SAVED = saved_at(60_001)


def test_a_snapshot_of_version_1_still_opens_and_runs_on():
    """Saved while program/examples/add-up.peg was printing. Never make this file afresh."""
    data = gzip.decompress((Path(__file__).parents[2] / "data" / "snapshot-1.json.gz").read_bytes())
    operator = snapshot.load(data, "old")
    operator.run()
    assert (
        operator.machine.output.text()
        == (Path(__file__).parents[2] / "data" / "snapshot-1.txt").read_text()
    )


def test_restoring_in_another_process_goes_on_as_before_and_back_too(pegasus):
    pegasus(DEBUG, input="step 70000\nsave a\nstep 9000\nsave b\nback 20000\nsave c")
    pegasus(
        "debug tapes/meeting.txt",
        input="restore a\nsave a2\nstep 9000\nsave b2\nback 20000\nsave c2",
    )
    for name in "abc":
        assert Path(name).read_bytes() == Path(f"{name}2").read_bytes()


def test_restoring_undoes_an_experiment(pegasus):
    pegasus(DEBUG, input="step box\nsave k\nstep 100\nswitch 2 on\nrestore k\ncontinue\nsave a")
    pegasus(DEBUG, input="continue\nsave b")
    assert Path("a").read_bytes() == Path("b").read_bytes()


@pytest.mark.slow
def test_a_snapshot_whose_past_is_not_known_is_as_far_back_as_it_goes(pegasus):
    pegasus(DEBUG, input="step 60000\nset b600.0 5\nsave a")
    said = pegasus(DEBUG, input="restore a\nstep 5\nback 9\nassert orders == 60000").stdout
    assert "cannot go back from here" in said


def test_another_programs_snapshot_is_not_shown_with_our_source(pegasus):
    pegasus("debug program/examples/primes.peg", input="step 9000\nsave a")
    said = pegasus(DEBUG, input="restore a\nlist").stdout.partition("Restored")[2]
    assert "another program" in said
    assert ".peg" not in said


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (SAVED[:5000], "damaged or cut short"),
        (b"", "not a Pegasus snapshot"),
        (b"[" * 100_000, "not a Pegasus snapshot"),
        (SAVED.replace(b'"orders": 60001', b'"orders": 60002'), "this snapshot is damaged"),
        (SAVED.replace(b'"version": 1', b'"version": 2'), "version 2, which needs a newer pegasus"),
    ],
    ids=["cut", "empty", "nested", "altered", "newer"],
)
def test_a_bad_snapshot_is_refused_by_name_and_nothing_is_lost(pegasus, data, cause):
    Path("bad.json").write_bytes(data)
    result = pegasus(DEBUG, 2, input="step 500\nsave a\nrestore bad.json\nsave b")
    assert result.stderr.startswith("standard input:3: bad.json: ")
    assert cause in result.stderr
    assert Path("a").read_bytes() == Path("b").read_bytes()


anything = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(max_size=3), st.lists, max_leaves=4
)


@given(st.sampled_from(sorted(json.loads(SAVED)["machine"])), anything)
def test_a_forged_snapshot_is_refused_or_runs(key, value):
    whole = json.loads(SAVED)
    whole["machine"][key] = value
    whole["sha256"] = hashlib.sha256(json.dumps(whole["machine"]).encode()).hexdigest()
    try:
        operator = snapshot.load(json.dumps(whole).encode(), "forged")
    except InputError as error:
        outcome = str(error)
    else:
        outcome = str(operator.run(100))
    assert outcome == "forged: this snapshot is damaged" or " at " in outcome
