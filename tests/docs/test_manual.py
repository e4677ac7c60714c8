"""The pages on the machine, the assembler and the API say what the code does."""

import doctest
import re
from pathlib import Path

import pytest
from bench import ASSIGNED

import pegasus
from pegasus import InputError, Operator, StopReason, Tape, assemble_text, punch_program
from pegasus.computer.assembler.library import routine_names
from pegasus.computer.machine.orders import FUNCTIONS

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def first_cells(name, heading):
    section = page(name).split(f"## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"^\| (.+?) \|", section, re.MULTILINE)[1:]


def test_the_order_table_covers_exactly_the_declared_functions():
    listed = [
        code
        for cell in first_cells("machine.md", "Order code")
        for first, last in re.findall(r"(\d\d)(?:–(\d\d))?", cell)
        for code in range(int(first, 8), int(last or first, 8) + 1)
    ]
    assert listed == sorted(FUNCTIONS) == ASSIGNED


def test_every_stop_is_explained():
    assert first_cells("machine.md", "Stops") == [f"`{reason.name}`" for reason in StopReason]


def test_the_assemblers_examples():
    text = page("assembler.md")
    sources = re.findall(r"```peg\n(.*?)```", text, re.DOTALL)
    printed = ["987654321", "4", "1155", "TWICE 42", "42"]
    for source, punched in zip(sources, printed, strict=True):
        operator = Operator([punch_program(assemble_text(source)), Tape.from_text("21\n")])
        assert operator.run().reason is StopReason.STOP_ORDER
        assert operator.machine.output.text() == punched
        assert f"`{punched}`" in text
    with pytest.raises(InputError) as caught:
        assemble_text({"count.peg": sources[0].replace("again 1", "agin 1")})
    assert str(caught.value) in text


def test_the_librarys_sizes():
    sizes = re.findall(r"^\| `(\w+)` \| (\d+) \|", page("assembler.md"), re.MULTILINE)
    assert sorted(name for name, _ in sizes) == routine_names()
    for name, size in sizes:
        places = filter(None, assemble_text(f".use {name}").lines.values())
        assert len({at.drum_address for at in places}) == int(size)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_api_examples():
    failed, tried = doctest.testfile(str(DOCS / "api.md"), module_relative=False, encoding="utf-8")
    assert tried
    assert not failed


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_api_reference_has_every_public_name_and_only_real_members():
    documented = re.findall(r"`(\w+)\.?(\w*)", " ".join(first_cells("api.md", "Reference")))
    returned = {"Report", "JobDebugger", "Mark", "Grades", "Student"}  # never made by hand
    assert {name for name, _ in documented} == {*pegasus.__all__, *returned}
    program, operator = assemble_text("0 0 77"), Operator([])
    stop = operator.run()
    samples = [program, operator, operator.machine, stop, stop.place, pegasus.Tape(), InputError()]
    runs = pegasus.simulate(DOCS.parent / "tapes/meeting.txt")
    samples += [runs, runs.timetable, pegasus.check(runs.timetable)]
    samples += [
        pegasus.retime(runs.timetable, within=0),
        pegasus.report(runs.timetable),
        pegasus.debug(runs.timetable),
        pegasus.mark("punch-a-digit", DOCS / "api.md"),
        grades := pegasus.grade(DOCS.parent / "tapes/class/download", "punch-a-digit"),
        grades.students[0],
    ]
    by_name = {type(sample).__name__: sample for sample in samples}
    assert [each for each in documented if each[1] and not hasattr(by_name[each[0]], each[1])] == []
