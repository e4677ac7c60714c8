"""Every mistake is reported with its file, line and cause."""

import pytest
from examples import effort
from hypothesis import given
from hypothesis import strategies as st

from pegasus import InputError, assemble, assemble_text, punch_program
from pegasus.computer.assembler.disassemble import disassemble
from pegasus.computer.assembler.listing import listing

# In these sources a bar ends a line.
MISTAKES = [
    ("total: 0", 1, "cannot read '0': a number begins with + or -"),
    ("1 2 1", 1, "the function F has two digits"),
    ("add one", 1, "cannot read 'add one': an order is N X F M"),
    ("9 1 40|again 16 1 10|again 1 67", 2, "a label needs a colon: if 'again' is one"),
    ("Again|Again 0 60", 1, "a label needs a colon: if 'Again' is one"),
    ("ten 1 00|ten +10", 2, "a label needs a colon"),
    ('0 0 77|title .text "A"', 2, "a label needs a colon"),
    ("ACTUAL 70", 1, "'ACTUAL' is not defined"),
    ("ACTUAL = 9|Actul 70", 2, "'Actul' is not defined; did you mean 'ACTUAL'?"),
    ("Add  ONE", 1, "cannot read 'Add ONE'"),
    ("X" * 70 + "/ 1 00", 1, f"cannot read '{'X' * 57}...'"),
    (".Org 5", 1, "'.Org' is not a directive"),
    ("n 1 00|.data Table|n: +1", 1, "give 'Table' a block"),
    ("+0xG", 1, "'0xG' is not a number"),
    ("0 0 77|.use SQRT", 2, "the library has no routine 'SQRT'; it has print_number, print_text,"),
    ("0 0 77|.use print_text|.use print_text", 3, "'print_text' has been asked for already"),
    ("print_text 0 60", 1, "for the library's routine, add the line .use print_text"),
    ("pre-train 0 60|pre-train: 0 0 77", 2, "'pre-train' cannot be a label here"),
    ("TOP = 0|TOP-1 70 3", 2, "to reach back, take from the modifier"),
    ("200 1 70 2", 1, "to name a word of the drum, and not a block, leave X out"),
    ("X5 1 00", 1, "'X5' is not defined; for the accumulator, write just 5"),
    ("12", 1, "a number begins with + or -"),
    ("0 1 07", 1, "the order code has no function 07"),
    ("0 1 08", 1, "the order code has no function 08"),
    ("0 00", 1, "X is missing"),
    ("128 1 40", 1, "N is 128, but must be from 0 to 127"),
    ("0 8 00", 1, "X is 8, but must be from 0 to 7"),
    ("0 1 00 8", 1, "M is 8, but must be from 0 to 7"),
    ("128 1 72", 1, "past drum block 127 only with a modifier"),
    ("1024 70", 1, "the address is 1024, but must be from 0 to 1023; a transfer"),
    ("1.8 1 00", 1, "'1.8' is not a number; an address is block.position"),
    ("1x 1 00", 1, "'1x' is not a number"),
    ("1/2 1 00", 1, "cannot read '1/2' as a number, a name or a sum"),
    ("+549755813888", 1, "the number is 549755813888, but must be from -274877906944"),
    ("+0b" + "1" * 9_000, 1, "the number is enormous"),
    ("+0o" + "7" * 9_000, 1, "the number is enormous"),  # more digits than Python will print
    ("+1.0", 1, "a fraction must be at least -1.0 and less than +1.0, not +1.0"),
    ("-1.0000000000001", 1, "a fraction must be at least -1.0"),
    (".modifier 8192", 1, "the modifier is 8192"),
    (".modifier 0, -1", 1, "the counter is -1"),
    ('.text "AB', 1, "a quotation mark is not closed"),
    (".text AB", 1, 'expected .text "CHARACTERS"'),
    ('.text "a"', 1, "the five-hole code has no 'a'; letters must be capitals"),
    ('.text ";"', 1, "the five-hole code has no ';'"),
    ('.text "ABCDEF"', 1, "a word holds 7 characters, and this needs 8"),
    (".org 5", 1, "'.org' is not a directive; there are .routine,"),
    (".pair 0 0 77", 1, ".pair stands on a line of its own"),
    ("0 0 77|.stop", 2, "no order follows .stop"),
    ("0 0 77|.stop|+1|0 0 77", 2, "no order follows .stop"),
    ("0 0 77|.stop|.routine r U0|0 0 77", 2, "no order follows .stop"),
    (".routine r", 1, "expected .routine NAME U0-U5 [at DRUM_BLOCK]"),
    (".routine r U3-U1", 1, "expected .routine NAME"),
    (".data d U6", 1, "expected .data NAME [U0-U5] [at DRUM_BLOCK]"),
    (".routine r U0-U1 at 1023|0 0 77", 1, "the drum block is 1024"),
    ("0 0 77|.data d U1 at 0|+1", 2, "drum block 0 already holds the program"),
    (".data a at 1|+1|.data b at 0" + "|+1" * 9, 12, "drum block 1 already holds 'a'"),
    (".routine r U2" + "|0 0 00" * 40, 18, "'r' outgrows its blocks here: it has room for 8 words"),
    (".routine r U2" + "|0 0 00" * 15 + "|+1", 17, "up to 2.7"),
    ("0 0 00|" * 97, 97, "the program outgrows its blocks here"),
    ("a: 0 0 77|A: 0 0 77", 2, "'A' is already defined, at f.peg:1"),
    ("a: 0 0 77|a = 1", 1, "'a' is already defined, at f.peg:2"),
    ("loop: lop 0 60", 1, "'lop' is not defined; did you mean 'loop'?"),
    ("0 0 77|end:", 2, "no order or word follows 'end'"),
    ("0 0 77|end:|.data d|+1", 2, "no order or word follows 'end'"),
    (".data empty U5|.routine r U0|0 0 77", 1, "no order or word follows 'empty'"),
    ("1 = 2", 1, "a constant is written NAME = VALUE"),
    ("a = a + 1", 1, "'a' is defined in terms of itself"),
    ("a = 2 * 274877906944", 1, "the constant is 549755813888"),
    ("k = here|here: 0 0 77", 1, "'here' is not a constant with a value"),
    (".data d at here|here: +1", 1, "'here' is not a constant with a value"),
    ("size = 1|k = sise", 2, "did you mean 'size'?"),
    ("d 1 00|.data d|+1", 1, "'d' is only on the drum: give 'd' a block"),
    ("r 2 72|.routine r U1|0 0 77", 1, "this block of 'r' is assembled for U1, not U2"),
    ("r+1 2 72|.routine r U1 at 9|0 0 77", 1, "drum block 10 is past the end of 'r'"),
    ("0 0 00|r 0 72|.routine r U0|0 0 77", 2, "replaces its own block, U0, so the next line"),
    (".enter a|.enter a|a: 0 0 77", 2, "a program has only one .enter"),
    ("0 0 77|.enter nowhere", 2, "'nowhere' is not a label in a routine"),
    (".enter d|.data d|+1", 1, "'d' is not a label in a routine"),
    ("", None, "there is no order to begin with"),
    (".routine r U0 at 896|0 0 77", None, "a tape cannot load the isolated store"),
    (".routine r U0-U1 at 127|0 0 77", None, "must lie within drum blocks 0 to 127"),
]


def problems(sources):
    with pytest.raises(InputError) as caught:
        punch_program(assemble_text({file: text.replace("|", "\n") for file, text in sources}))
    return caught.value.problems


@pytest.mark.parametrize(("source", "line", "cause"), MISTAKES, ids=lambda value: str(value)[:30])
def test_one_mistake_makes_one_problem(source, line, cause):
    (problem,) = problems([("f.peg", source)])
    assert (problem.file, problem.line) == ("f.peg", line)
    assert cause in problem.cause


@pytest.mark.parametrize(
    ("a", "b"), [('.what|0 0 77|"', "k = k"), (".enter x|0 0 77|0 0 07", "y 0 60")]
)
def test_the_mistakes_of_a_pass_are_listed_together_in_order(a, b):
    found = [(problem.file, problem.line) for problem in problems([("a", a), ("b", b)])]
    assert found == [("a", 1), ("a", 3), ("b", 1)]


def test_a_missing_file_and_an_empty_folder(tmp_path):
    with pytest.raises(InputError, match=r"none\.peg: cannot read it"):
        assemble(tmp_path / "none.peg")
    with pytest.raises(InputError, match=r"there is no \.peg file in this folder"):
        assemble(tmp_path)


SOUND = """k = 2 * 3
.enter go
.routine main U0-U1 at k
go: other 2 72
    word 1 00 2
    .stop
    0.1+ 0 60
word: -0.5
    .modifier table , k
.routine other U2
    table 70
.data table
    .text "A\\n"
"""
pieces = st.text(max_size=2) | st.sampled_from(
    [*SOUND.split(), *'\n\n\n;:"+-*.=07', "9" * 5000, "²", "\n.pair\n", "\n+0\n"]
)
edits = st.tuples(st.integers(0, len(SOUND)), st.integers(0, 12), pieces)


@pytest.mark.filterwarnings("ignore:.*nothing reads in")
@effort(4)
@given(st.lists(edits, max_size=3))
def test_mangled_source_assembles_soundly_or_is_refused(changes):
    source, found = SOUND, ()
    for at, cut, piece in changes:
        source = source[:at] + piece + source[at + cut :]
    try:
        program = assemble_text(source)
        tape = punch_program(program)
    except InputError as error:
        found = error.problems
    else:
        assert listing(program).startswith("<source>\n")
        assert punch_program(assemble_text(disassemble(tape))) == tape
    assert changes or not found
    assert all(1 <= (problem.line or 1) <= source.count("\n") + 1 for problem in found)
