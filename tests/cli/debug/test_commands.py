import re
import signal
from pathlib import Path

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st
from processes import started
from prompt_toolkit.application import create_app_session
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from pegasus import InputError
from pegasus.cli.debug import conversation, prompt
from pegasus.cli.debug.session import COMMANDS, FailedAssertion, obey
from pegasus.computer.debugger.debugger import CommandError
from pegasus.formats.samples import paper_replay
from pegasus.reconstruction.debugger import RailwayDebugger
from pegasus.reconstruction.program import railway_program
from pegasus.reconstruction.tapes import operator_for

DEBUG = "debug tapes/paper-timetable.txt --delays tapes/paper-delays.csv"


def paper():
    return RailwayDebugger(operator_for(paper_replay()), railway_program(), paper_replay())


@pytest.mark.parametrize(
    ("commands", "said"),
    [
        (
            "b must_wait; c; assert main == 16; step box; assert main == 16",
            "Breakpoint 1: must_wait.",
        ),
        ("break 01-train:83; c; assert at must_wait", "Breakpoint 1: 01-train-search.peg:84"),
        ("break 16 27; c; assert at unmarked; assert 16/28.marker == 1", "train 16 at station 27."),
        (
            "break marked; c; c; c; continue back; assert 11/23.marker == 0",
            "Marked: train 11 at station 22",
        ),
        (
            "watch 15/27; c; assert 15/27.departure == 00.11+",
            "SCHEDULED 71 2 wrote it, at 02-departure-time",
        ),
        ("step run; watch 15/27; c; assert run == 2", "at 05-new-run.peg"),
        ("step 2 runs; watch run_number; continue back", "was 1, and is 2"),
        ("step box; watch x7; c; c", "X7 was 31, and is"),
        (
            "break must_wait; c; step box; timetable",
            "The main train is train 16.\nLeft waiting: 15/27 for 16.",
        ),
        ("break must_wait; c; timetable", "Train 16 becomes the main train.\nLeft waiting: 15/27"),
        ("step 3 calls; step 2 boxes; timetable", "The search is passing over marked words."),
        ("step 3 calls; step box", "back to the top of the table, with 3 marked words to pass"),
        ("step call; step 2; timetable 11", "> * B129.0"),
        ("break 15/27; c; c; timetable", "Left waiting: 16/24 for 15."),
        (
            "step box; word 15/27",
            "|  15   |   27    |   00.00+    |   00.04+    |    16     |  meeting  |",
        ),
        ("step box; store", "U4  from drum block 0, parameters"),
        ("step box; list", "from_the_top:\n>"),
        ("list must_wait", "; the pre-train becomes the main train"),
        ("step 200; tape", "The main reader has read"),
        (
            "step 7; back 3; assert orders == 4; goto 900; assert orders == 900",
            "",
        ),
        ("step call; set compulsory_stop 30; step call; assert 11/22.departure == 23.55", ""),
        ("step box; set x5 0b101; acc", "X5              5"),
        (
            "switch 0; c; assert at nothing_to_print; switch 0; c; assert printed RUN 4",
            "",
        ),
        ("step 9; switch h7 on; back 5; assert h7 == 0; step 5; assert h7 == 1", "H7 is on."),
        ("c; printout 2", "17 21   00.35  --.--    00.41  --.--"),
        ("help watch", "watch 15/27"),
    ],
)
def test_commands(pegasus, commands, said):
    assert said in pegasus(DEBUG, input=commands.replace(";", "\n")).stdout


def test_assert_has_the_main_train_that_is_shown():
    debugger, seen = paper(), set()
    for line in ["break must_wait", "continue", "back 30", *["step"] * 60, *["step box"] * 30]:
        list(obey(debugger, line))
        table = "\n".join(obey(debugger, "timetable"))
        if shown := re.search(r"main train is train (\d+)|Train (\d+) becomes", table):
            seen.add(train := shown[1] or shown[2])
            assert list(obey(debugger, f"assert main == {train}")) == ["That holds."]
    assert {"15", "16"} <= seen


@pytest.mark.parametrize("line", ["assert printed", "assert printed #1"])
def test_an_assertion_of_no_text_does_not_hold(line):
    with pytest.raises(CommandError, match="assert printed TEXT"):
        list(obey(paper(), line))


def test_no_line_is_wider_than_80_columns(pegasus, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    views = ["timetable", "list", "acc", "store u0", "word x4", "tape", "story", "help"]
    script = [*(f"help {name}" for name in COMMANDS), "step 12 calls", *(["step box"] * 90), *views]
    assert max(map(len, pegasus(DEBUG, input="\n".join(script)).stdout.splitlines())) <= 80


def test_any_program(pegasus):
    Path("p.peg").write_text("loop: 16 1 00\ntotal 1 11\n16 1 10\nloop 0 60\ntotal: +0\n")
    Path("data.txt").write_text("25")
    script = "c;load data.txt;watch total;c;c;assert total == 7;step box;assert at loop;step call"
    result = pegasus("debug p.peg", 2, input=script.replace(";", "\n"))
    assert "Stopped: no tape in the reader" in result.stdout
    assert "Printed: 25" in result.stdout
    assert (
        result.stderr == "standard input:9: this program has no call to step to: step by orders\n"
    )


@pytest.mark.parametrize(
    ("source", "commands", "status"),
    [
        ("good 0 60;bad: 9 0 77;good: 0 0 77", "break good;c;assert at bad", 1),
        (
            "go 0 60;halt: 0 0 77;go: halt 0 60",
            "break go;c;step;assert at halt;back;assert at go",
            0,
        ),
        (".stop;1 1 41;0 0 77;1 1 41;end: 0 0 77;end 0 60", "goto 99999;assert x1 == 2", 0),
        ("32 1 02;900 71;end: 0 0 77", "c;assert ovr == 1;set ovr 0;c;assert at end", 0),
    ],
    ids=["jumped over", "not ended yet", "goto runs on", "OVR cleared"],
)
def test_stops(pegasus, source, commands, status):
    Path("p.peg").write_text(source.replace(";", "\n"))
    said = pegasus("debug p.peg", status, input=commands.replace(";", "\n"))
    assert ("assertion failed" in said.stderr) == bool(status)


def test_an_error_stop_is_in_no_box(pegasus):
    said = pegasus(DEBUG, input="step box\nset B129.1 0\ncontinue").stdout.partition("Stopped")[2]
    assert "pre_train_absent" in said
    assert "Box" not in said


def test_a_program_tape_has_breakpoints_by_drum_address(pegasus):
    Path("p.peg").write_text("1 1 40\n2 1 40\n3 1 40\n0 0 77")
    pegasus("asm p.peg")
    assert (
        "> 2 1 40    ; x' = N"
        in pegasus("debug p.bin", input="break b0.0+\nc\nassert x1 == 1").stdout
    )


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        (
            "assert orders == 6",
            1,
            "assertion failed: orders == 6: the left is 5 and the right is 6",
        ),
        ("stpe", 2, "did you mean step?"),
        ("break must_wiat", 2, "did you mean must_wait?"),
        ("step 3 cals", 2, "did you mean call?"),
        ("break 15/28", 2, "train 15 does not call at station 28"),
        ("set x1", 2, "expected: set WORD VALUE"),
        ("set b896.0 1", 2, "cannot be written"),
        ("switch 20", 2, "H0 to H19"),
        ("save no/such/folder", 2, "cannot write"),
    ],
)
def test_a_script_says_what_failed_and_goes_on(pegasus, line, status, message):
    Path("s.txt").write_text(f"step 5  # a comment\n{line}\nassert orders == 5\nquit\nnonsense")
    result = pegasus(f"{DEBUG} --script s.txt", status)
    assert result.stderr.startswith("s.txt:2: ")
    assert message in result.stderr
    assert result.stderr.count("\n") == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_scripts_as_people_save_them(pegasus, encoding, end):
    data = f"# café{end}STEP\t5{end}{end}Back\u00a0 2{end}save Out".encode(encoding)
    Path("s.txt").write_bytes(data)
    pegasus(DEBUG, input="step 3\nsave clean")
    for options, piped in (("--script s.txt", None), ("", data)):
        pegasus(f"{DEBUG} {options}" + " --encoding cp1252" * (encoding == "cp1252"), input=piped)
        assert Path("Out").read_bytes() == Path("clean").read_bytes()
        Path("Out").unlink()


IN_A_RUN = paper().timeline
IN_A_RUN.go_to(61_000)
WORDS = "0 1 -1 99 x1 x0 4.3 9.9 b129.0 b9999.0 15/27 0/0 marked runs 01:5 :5 == on box u1 é \0 at"
words = st.sampled_from([*WORDS.split(), "main", "1e9", "0b", "23.05"])


@effort(3)
@given(
    st.sampled_from(sorted(set(COMMANDS) - {"quit", "save", "continue"})),
    st.lists(words, max_size=3),
)
def test_a_mangled_command_is_obeyed_or_refused(name, words):
    debugger = RailwayDebugger(IN_A_RUN.at(IN_A_RUN.now), railway_program(), paper_replay())
    try:
        said = list(obey(debugger, " ".join([name, *words])))
    except (CommandError, InputError, FailedAssertion) as refusal:
        said = [str(refusal)]
    assert said


def test_the_prompt_has_history_and_repeats_a_step():
    with create_pipe_input() as keys, create_app_session(keys, DummyOutput()):
        lines = prompt.typed_lines(paper(), conversation.PROMPT)
        for typed, line in [("step 5\r", "step 5"), ("\r", "step 5"), ("oops\x03where\r", "where")]:
            keys.send_text(typed)
            assert next(lines) == line
        keys.send_text("\r\x04")
        assert list(lines) == []


@pytest.mark.parametrize(
    ("typed", "offered"), [("wat", "watch"), ("break must", "must_wait"), ("step b", "box")]
)
def test_completion(typed, offered):
    completions = prompt.completer(paper()).get_completions(Document(typed), CompleteEvent())
    assert [each.text for each in completions] == [offered]


@pytest.mark.posix
def test_ctrl_c_interrupts_a_loop_and_the_session_goes_on(tmp_path):
    (tmp_path / "p.peg").write_text("loop: 1 1 41\nloop 0 60")
    with started("debug", tmp_path / "p.peg", text=True) as job:
        job.stdin.write("step 1000000000000\n")
        job.stdin.flush()
        while not job.stdout.readline().startswith("(pegasus) step"):
            pass
        job.send_signal(signal.SIGINT)
        said, errors = job.communicate("step 9000\nassert x1 > 0\n", timeout=60)
    assert (job.returncode, errors) == (130, "")
    assert "Stopped: STOP key" in said
