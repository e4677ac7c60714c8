"""`pegasus vectors`. The vectors here are worked out from docs/machine.md, not by the machine."""

import json
import re
from collections import defaultdict
from pathlib import Path

import pytest
from bench import ASSIGNED, TOP, need_numba, pair

DOCS = Path(__file__).parents[3] / "docs"


def vector(order, initial=(), **final):
    digits = pair("0 0 00", order) % 2**19
    return {"name": order, "order": digits, "initial": dict(initial), "final": final}


def holding(**words):
    return {"registers": {name[1:]: word for name, word in words.items()}}


def save(*vectors):
    Path("v.json").write_text(json.dumps(vectors))


RIGHT = [
    vector("0.0 1 01", holding(r1=TOP - 1, r64=1), **holding(r1=TOP), ovr=True),
    vector("0.0 1 00", holding(r1=5), **holding(r1=0)),  # the order is in no register
    vector("1 1 41", {"ovr": True}, **holding(r1=1)),  # OVR stays
    vector("33 1 00", **holding(r1=TOP // 2)),
    vector("32 1 10", holding(r1=5, r0=0, r32=TOP)),
    vector("15 1 00", holding(r15=TOP + 2**19), **holding(r1=TOP + 2**19)),
    *(vector(f"{n} 0 60", jump=n) for n in (0, 1, 63, 64, 65, 127)),
    vector("0.1 0 61", jump=None),
    vector("127 0 60 2", holding(r2=3 << 25), jump=2),
    vector("2 3 71", holding(r1=9), drum={"19": 9}),
    vector("2 3 71", holding(r1=9) | {"ovr": True}, stop="WRITE_WITH_OVERFLOW"),
    vector("2 3 71", holding(r1=9) | {"ovr": True}),
    vector("0 0 77", stop="STOP_ORDER"),
    vector("0 0 37", stop="UNASSIGNED_ORDER"),
    vector("16 1 00", holding(r1=4), stop="NO_TAPE"),
    vector("16 1 00", {"tape": [19, 1]}, **holding(r1=3), tape=[1], stop=None),
    vector("16 1 10", holding(r1=3), punched=[19]),
    vector("5 0 74", relays=5),
]


@pytest.mark.parametrize("engine", ["auto", "interpreter", "compiled"])
def test_right_vectors_pass(pegasus, engine):
    if engine == "compiled":
        need_numba()
    save(*RIGHT)
    total = 2 * len(RIGHT)
    result = pegasus(f"vectors v.json v.json --engine {engine}")
    assert result.stdout == f"{total} vectors: {total} passed, 0 failed.\n"


@pytest.mark.parametrize(
    ("wrong", "complaint"),
    [
        (vector("5 1 40", **holding(r1=6)), "register 1 (X1) is 5, but should be 6"),
        (vector("1.2 1 10", holding(r1=7)), "register 74 (1.2) is 7, but should stay 0"),
        (vector("0 0 00", **holding(r32=0)), f"register 32 is {TOP}, but should be 0"),
        (vector("2 3 71", holding(r1=9)), "drum word 19 (B2.3) is 9, but should stay 0"),
        (vector("32 1 02", **holding(r1=TOP)), "OVR is set, but should be clear"),
        (vector("0.1 0 60"), "jump is 65 (0.1), but should be null"),
        (vector("0.1 0 61", jump=0), "jump is null, but should be 0 (0.0+)"),
        (vector("0 0 77", stop=None), "stop is STOP_ORDER, but should be null"),
        (vector("17 0 10", punched=[]), "punched is [0], but should be []"),
    ],
)
def test_a_failure_names_the_vector_and_the_register(pegasus, wrong, complaint):
    save(RIGHT[0], wrong)
    assert pegasus("vectors v.json", status=1).stdout.splitlines() == [
        f"v.json: vector 2 ({wrong['name']}) fails:",
        f"  {complaint}",
        f"Function {wrong['name'][-2:]} is wrong in 1 vector.",
        "2 vectors: 1 passed, 1 failed.",
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"order": 2**19}, "order is 524288, but must be an integer from 0 to 524287"),
        ({"order": True}, "order is true, but must be an integer"),
        ({"order": "\x1b[2J"}, r'order is "\u001b[2J", but must be an integer'),
        ({"initial": []}, "initial is a list, but must be an object"),
        ({"initial": {"register": {}}}, "initial has the key 'register', not one of registers,"),
        ({"initial": holding(r1=-1)}, "initial.registers[1] is -1, but must be an integer from 0"),
        ({"initial": holding(r128=1)}, "initial.registers has the key '128', not a number from 0"),
        ({"initial": holding(r0=1)}, "initial register 0 is 1, but it is always 0"),
        ({"initial": holding(r33=0)}, f"initial register 33 is 0, but it is always {TOP // 2}"),
        ({"initial": holding(r15=1)}, "initial register 15 is 1, but the handswitches are only"),
        ({"initial": holding(r16=1)}, "initial register 16 is 1, but it holds nothing"),
        ({"initial": {"tape": [32]}}, "a character of initial.tape is 32, but must be"),
        ({"final": {"drum": {"8192": 0}}}, "final.drum has the key '8192'"),
        ({"final": holding(r1=2 * TOP)}, f"final.registers[1] is {2 * TOP}, but must be"),
        ({"final": {"ovr": 1}}, "final.ovr is 1, but must be true or false"),
        ({"final": {"jump": 128}}, "final.jump is 128, but must be an integer from 0 to 127"),
        ({"final": {"stop": []}}, "final.stop is a list, but must be null or STOP_ORDER"),
    ],
)
def test_a_malformed_vector(pegasus, change, cause):
    save(RIGHT[0], vector("0 0 00") | change)
    result = pegasus("vectors v.json", status=2)
    assert result.stderr.startswith(f"v.json: vector 2 ('0 0 00'): {cause}")
    assert not result.stdout


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("", "v.json:1: not JSON"),
        ("[\n{]", "v.json:2: not JSON"),
        ("{}", "v.json: a file of vectors must be a JSON list"),
        ("[]", "v.json: it holds no vectors"),
        ("[3]", "v.json: vector 1: it is 3, but must be an object"),
        ("[{}]", 'v.json: vector 1: "name" is missing'),
        ('[{"order": 1, "order": 2}]', "v.json: vector 1: it has the key 'order' twice"),
        pytest.param("[" * 10**5, "nested far too deeply", id="deep"),
        pytest.param("9" * 10**4, "far too long", id="long"),
        pytest.param(str([0] * 50), "v.json: and 30 more like those", id="many"),
    ],
)
def test_a_malformed_file(pegasus, text, error):
    Path("v.json").write_text(text)
    assert error in pegasus("vectors v.json", status=2).stderr


@pytest.mark.parametrize(
    "line",
    ["--seed 1", "none.json", "v.json --write w.json", "v.json --seed 1", "v.json --engine model"],
)
def test_bad_usage(pegasus, line):
    save(*RIGHT)
    assert pegasus(f"vectors {line}", status=2).stderr
    assert not Path("w.json").exists()


@pytest.mark.slow
def test_a_written_set_repeats_passes_and_reaches_the_edges(pegasus):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        pegasus(f"vectors --write {name}.json --seed {seed} --count 0")
    a, b, c = (Path(f"{name}.json").read_text() for name in "abc")
    assert a == b != c
    pegasus("vectors a.json")

    seen = defaultdict(set)
    for each in json.loads(a):
        f, final = each["order"] >> 3 & 63, each["final"]
        seen["overflow" if final["ovr"] and not each["initial"]["ovr"] else "fits"].add(f)
        seen["jump" if final["jump"] is not None else "no jump"].add(f)
        seen["modified" if each["order"] & 7 else "plain"].add(f)
        seen[final.get("stop")].add(f)
    assert seen["plain"] == seen["no jump"] == set(range(64))
    assert seen["modified"] == set(ASSIGNED) == seen["plain"] - seen["UNASSIGNED_ORDER"]
    assert seen["jump"] == set(range(0o60, 0o70))
    assert seen["WRITE_WITH_OVERFLOW"] == {0o71, 0o73}
    can_overflow = "01 02 03 04 11 12 13 14 20 21 22 23 24 25 26 41 43 44 50 54 56"
    assert seen["overflow"] == {int(f, 8) for f in can_overflow.split()}


def test_the_manuals_example(pegasus):
    page = (DOCS / "vectors.md").read_text(encoding="utf-8")
    [example] = re.findall(r"```json\n(.*?)```", page, re.DOTALL)
    Path("v.json").write_text(example)
    pegasus("vectors v.json")
    Path("v.json").write_text(example.replace("274877906944", "0"))
    assert pegasus("vectors v.json", status=1).stdout in page
