"""Which of a student's answers counts, and what the student and the teacher are told."""

import json
import re
import struct
import sys
import zlib
from pathlib import Path

import pytest
from downloads import (
    ADDS,
    MOODLE,
    PARTLY,
    RIGHT,
    WORD,
    WRONG,
    Graded,
    address,
    grade,
    hand_in,
    moodle_folder,
    moodle_row,
    save,
    solution,
    typed,
    zipped,
)
from processes import started

import pegasus as api
from pegasus.course.catalogue import SHIPPED, all_exercises

BOTH = "count-up add-two-digits"
SECOND = (Path(__file__).parents[1] / "second_answers/departure-time.peg").read_text("utf-8")
COPY = {f"mine/{it.name}": it.read_text("utf-8") for it in (SHIPPED / "count-up").iterdir()}
LINKS = [address("count-up", RIGHT), address("add-two-digits", ADDS)]

# A student's files, their two scores, and something of their note.
STUDENTS = {
    "both": ({"a.json": hand_in(("count-up", RIGHT), ("add-two-digits", ADDS))}, "31", ""),
    "best": ({"a.json": hand_in(*[("count-up", it) for it in (WRONG, PARTLY, "?")])}, "20", ""),
    "links": ({"a.html": "".join(f'<a href="{it}">{it}</a>' for it in LINKS)}, "31", ""),
    "cut link": ({"a.txt": f"{LINKS[0]}\n{LINKS[1][:-30]}"}, "30", "one of its links is damaged"),
    "unnamed": ({"1.peg": ADDS, "2.txt": RIGHT}, "31", ""),
    "only one": ({"1.peg": RIGHT}, "30", "No answer to add-two-digits."),
    "named": ({"Count_Up (2).peg": ADDS, "my add two digits.PEG": RIGHT}, "00", ""),
    "mislabelled": ({"a.txt": address("add-two-digits", RIGHT)}, "00", "No answer to count-up."),
    "not set": ({"a.txt": address("backwards", RIGHT)}, "00", "it is work for 'backwards'"),
    "notes": ({"notes.txt": "Done in room 1 10"}, "00", "it has no orders and no link"),
    "broken": ({"count-up.peg": "16 1 00\nnowhere 0 60"}, "00", "count-up does not assemble"),
    "near": ({"count-up.peg": RIGHT.replace("1 2 41", "2 2 41")}, "00", "one order from right"),
    "copy": ({"a.zip": zipped(COPY)}, "00", "a.zip/mine/solution.peg' is not an answer"),
    "edited copy": (COPY | {"mine/start.peg": PARTLY}, "20", "it came with the exercise"),
    "no settings": ({it: COPY[it] for it in ("mine/start.peg", "mine/solution.peg")}, "00", "came"),
    "greeting": (
        {"a.html": typed(f"Hi, this is no. 3:\n{RIGHT}Thanks,\nS 20261234\n--")},
        "30",
        "",
    ),
    "slip": ({"a.txt": f"Hello\n16 1 0O\n{RIGHT}"}, "00", "does not assemble"),
    "pasted": ({"a.html": typed(hand_in(("count-up", RIGHT)))}, "30", ""),
    "report": ({"1.peg": RIGHT, "2.peg": ADDS, "report.docx": WORD}, "31", "word processor"),
    "later": ({"a.json": hand_in(("count-up", RIGHT), version=2)}, "00", "a newer pegasus"),
    "many": ({f"{n}.peg": f"{n} 0 77" for n in range(60)}, "00", "limit of 50 answers"),
}


def test_which_answer_counts(pegasus):
    files = {
        f"{who}/{name}": it for who, (own, _, _) in STUDENTS.items() for name, it in own.items()
    }
    graded = grade(pegasus, files, options=BOTH)
    assert list(graded.rows["best"]) == [
        *("id", "name", "count-up", "add-two-digits"),
        *("total", "out_of", "late", "same_as", "note"),
    ]
    for who, (_, scores, note) in STUDENTS.items():
        row = graded.rows[who]
        assert row["count-up"] + row["add-two-digits"] == scores, row
        assert (row["total"], row["out_of"]) == (str(sum(map(int, scores))), "4")
        assert note in row["note"], row
        assert ("one order from right" in row["note"]) <= (
            who in ("near", "copy", "no settings", "named")
        ), row
    unreadable = graded.summary.split("could not be read")[1].split("\n\n")[0].split()
    assert ("later" in unreadable, "report" in unreadable) == (True, False)
    assert "  broken" in graded.summary.split("does not assemble")[1]
    assert not any(graded.column("same_as").values())  # these are too short to tell


@pytest.mark.slow
def test_a_file_of_the_1963_program_is_for_each_exercise_that_replaces_it(pegasus):
    files = {"a/02-departure-time.peg": solution("maximum-wait"), "b/departure-time.peg": "0 0 77"}
    a, b = api.grade(save(files), ["departure-time", "maximum-wait"]).students
    assert a.marks["maximum-wait"].passed
    assert [bool(each.file) for each in b.marks.values()] == [True, False]


def test_a_wrong_program_is_no_answer_to_a_routine(pegasus):
    graded = grade(pegasus, {"a.peg": WRONG}, options="count-up departure-time")
    assert graded.rows["a"]["note"] == "No answer to departure-time."


def test_the_same_orders(pegasus):
    disguised = re.sub(r"\b(store|known|held)\b", r"my_\1", re.sub(";.*", "; Mine.", SECOND))
    other = SECOND.replace("7 3 00", "7 3 00\n0 0 00")
    texts = SECOND, disguised, other, solution("departure-time"), "0 0 77", "0 0 77"
    files = {f"{moodle_folder(n)}/a.peg": text for n, text in enumerate(texts, 1)}
    graded = grade(pegasus, files, options="departure-time")
    same_as = ["Student 2 (2)", "Student 1 (1)", "", "solution", "", ""]
    assert list(graded.column("same_as").values()) == same_as
    assert list(graded.totals.values()) == list("444400")
    assert "The same orders as another (3)" in graded.summary
    assert not any("Student" in each or "same" in each for each in graded.feedback.values())


@pytest.mark.slow
def test_a_group_and_the_starts_own_orders_are_no_likeness(pegasus):
    rows = [f"Participant {n},Student {n},{team},,4" for n, team in enumerate("AAB", 1)]
    sheet = "\n".join(["Identifier,Full name,Group,Grade,Maximum Grade", *rows])
    graded = grade(pegasus, {"A_7_assignsubmission_file/a.peg": SECOND}, sheet, "departure-time")
    assert graded.column("same_as") == dict.fromkeys("123", "")

    pegasus("exercises departure-time -o nearly")
    Path("nearly/start.peg").write_text(SECOND.replace("7 3 00\n", ""))
    renamed = SECOND.replace("own_stop", "halt").replace("known", "sure").replace("store", "put")
    graded = grade(pegasus, {"a.peg": renamed, "b.peg": renamed}, options="nearly")
    assert (graded.totals, graded.column("same_as")) == ({"a": "4", "b": "4"}, {"a": "", "b": ""})


def test_feedback_has_the_steps_the_case_and_the_line_but_no_secret(pegasus, tmp_path):
    pegasus("exercises departure-time -o secret-folder/waits")
    slip = solution("departure-time").replace("wait_until 5 62", "wait_until 5 63")
    files = {f"{moodle_folder(1)}/a.peg": slip, f"{moodle_folder(2)}/a.peg": f"{slip}a: a: b"}
    sheet = "\n".join([MOODLE, moodle_row(1), moodle_row(2)])
    graded = grade(pegasus, files, sheet, str(tmp_path / "secret-folder/waits"))
    first, second = graded.feedback.values()
    for said in ("earns 2 of 4", "not yet  3. A meeting train", "  expected  '", "Its calls are"):
        assert said in first
    assert re.search(r"Line (\d+) is one change from right.*\n +\1  wait_until 5 63", first)
    assert "It does not assemble" in second
    told = first + second + " ".join(graded.changes().values())
    for secret in ("wait_until 5 62", "secret-folder", tmp_path.name, "class.zip", "Student"):
        assert secret not in told


def test_students_text_stays_text(pegasus):
    names = ["=cmd|x!A1", "<img src=x onerror=alert(1)>", "Élève\x1b[2J 3"]
    answers = {"=1+1.docx": WORD, "<b>.peg": "<script>alert(1)</script>", "@a.peg": RIGHT}
    files = {
        f"{moodle_folder(n, name=name)}/{file}": text
        for n, (name, (file, text)) in enumerate(zip(names, answers.items(), strict=True), 1)
    }
    graded = grade(pegasus, files, "\n".join([MOODLE, moodle_row(2, names[1]), moodle_row(7)]))
    assert graded.column("name") == {
        "1": "'=cmd|x!A1",
        "2": names[1],
        "3": "Élève [2J 3",
        "7": "Student 7",
    }
    assert Path("out/marks.csv").read_bytes().startswith(b"\xef\xbb\xbfid,name,")
    assert "&lt;b&gt;.peg" in graded.changes()["Participant 2", 9]
    assert "<" not in "".join(graded.changes().values())
    graded = grade(pegasus, files)
    assert "&lt;img src=x" in graded.page
    assert not re.search("<(img|script)|\x1b", graded.page + graded.summary.replace(names[1], ""))


def test_the_page_shows_where_the_class_is_stuck(pegasus):
    texts = RIGHT, PARTLY, PARTLY, WRONG, "nowhere 0 60", WORD
    page = grade(pegasus, {f"{n}.peg": text for n, text in enumerate(texts)}).page
    text = " ".join(re.sub(r"(?s)<style>.*</style>|<.*?>", " ", page).split())
    assert "2 students are stuck at “Any digit, with nothing for 0”, in count-up" in text
    assert "Does not assemble: 1. No answer: 1." in text
    assert re.search(r"from 1 to 9 2 3 1 1 fails case 1\.", text)
    assert re.search(r"nothing for 0 1 1 2 2 fail case 4\. Its hint: For 0", text)
    assert re.findall(r"From (\d): (\d)", page) == [("0", "3"), ("1", "0"), ("2", "2"), ("3", "1")]


def bomb(name, gigabytes=3):
    """Return a zip of one file of zeros. Deflated blocks that were flushed can be repeated."""
    packer, size = zlib.compressobj(9, wbits=-15), gigabytes * 2**30
    block = packer.compress(bytes(2**24)) + packer.flush(zlib.Z_FULL_FLUSH)
    data, name = block * (size >> 24) + packer.flush(), name.encode()
    facts = struct.pack("<HHHIIIIHH", 20, 0, 8, 0, 0, len(data), size, len(name), 0)
    local, entry = b"PK\3\4" + facts + name + data, b"PK\1\2\x14\0" + facts + bytes(14) + name
    return local + entry + b"PK\5\6" + struct.pack("<IHHIIH", 0, 1, 1, len(entry), len(local), 0)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere memory cannot be capped so")
def test_no_work_costs_another_student_their_mark(pegasus, tmp_path):
    nested = {"a.peg": RIGHT}
    deep = zipped({"2.zip": zipped({"3.zip": zipped({"4.zip": zipped(nested)})})})
    crowded = zipped({f"{n}": "" for n in range(6000)})
    locked = re.sub(rb"(PK\x01\x02....)\0", b"\\1\x01", zipped(nested), flags=re.DOTALL)
    class_ = [
        ("answer.peg", RIGHT, "3", ""),
        ("answer.docx", WORD, "0", "a word processor's document"),
        ("", "", "0", "No answer was found"),
        ("outer.zip", zipped({"inner.zip": zipped(nested)}), "3", ""),
        ("deep.zip", deep, "0", "nested more than 3 deep"),
        ("bomb.zip", bomb("a.peg"), "0", "it is larger than 2 MB"),
        ("bombs.zip", bomb("a.zip"), "0", "larger than 100 MB"),
        ("../../escaped.peg", RIGHT, "0", "its path has '..' in it"),
        ("path.zip", zipped({"../../escaped.peg": RIGHT}), "3", ""),
        ("endless.peg", "a: 16 1 10\na 0 60", "0", ""),
        ("crowded.zip", crowded, "0", "past the limits"),
        ("cut.zip", zipped(nested)[:40], "0", "not a whole zip"),
        ("locked.zip", locked, "0", "has a password"),
        ("odd.json", json.dumps({"format": "pegasus hand-in", "version": 1}), "0", "damaged"),
        ("surrogate.json", hand_in(("count-up", "\ud800 0 77")), "0", "does not assemble"),
        *[("answer.peg", PARTLY, "2", "")] * 6,
    ]
    save({f"{moodle_folder(n)}/{name}": data for n, (name, data, _, _) in enumerate(class_)})
    capped = ["sh", "-c", 'ulimit -v 1000000; exec "$0" "$@"', sys.executable, "-m", "pegasus"]
    (temporary := tmp_path / "temporary").mkdir()
    arguments = "grade", "class.zip", "count-up", "-o", "out"
    process = started(*arguments, command=capped, environment={"TMPDIR": str(temporary)}, text=True)
    process.stdout, process.stderr = process.communicate()
    assert (process.returncode, process.stderr.split()[0]) == (0, "Wrote"), process.stderr
    graded = Graded(process)
    for row, (_, _, total, note) in zip(graded.rows.values(), class_, strict=True):
        assert (row["total"], note in row["note"]) == (total, True), row
    assert "It has not stopped" in graded.feedback[f"{moodle_folder(9)}/feedback.txt"]
    assert not any(".." in name for name in graded.feedback)
    assert not [*tmp_path.parent.rglob("escaped.peg"), *temporary.iterdir()]


def test_the_api_and_the_sample_class(pegasus):
    sheet = "tapes/class/worksheet.csv"
    grades = api.grade(Path("tapes/class/download"), "count-up", worksheet=sheet)
    assert [each.total for each in grades.students] == [3, 3, 2, 3, 0, None, 2]
    assert (grades.out_of, grades.students[2].late, grades.students[5].marks) == (3, True, {})
    written = grades.write("out")
    assert [it.name for it in written] == ["marks.csv", "upload.csv", "feedback.zip", "class.html"]
    with pytest.raises(api.InputError, match="within the download"):
        grades.write("tapes/class/download/out")
    with pytest.raises(api.InputError, match="set twice"):
        api.grade("tapes/class/download", ["count-up", "program/exercises/count-up"])
    with pytest.raises(ValueError, match=r"^exercises is empty"):
        api.grade("tapes/class/download", [])
    assert "needs --worksheet" in pegasus("grade tapes/class count-up --column A -o a", 2).stderr


def test_mark_and_debug_take_a_hand_in(pegasus):
    start = all_exercises()["count-up"].start.text
    answers = [("count-up", start), ("count-up", WRONG), ("add-two-digits", ADDS)]
    Path("a.json").write_text(hand_in(*answers))
    assert api.mark("add-two-digits", "a.json")
    assert "is '33'" in api.mark("count-up", "a.json").message  # and not the start's '321'
    assert "but only to 'count-up' and 'add-two-digits'" in api.mark("backwards", "a.json").message
    assert "16 1 00" in pegasus("debug a.json --exercise count-up", input="list\n").stdout
    Path("a.json").write_text(hand_in(*answers, ("count-up", RIGHT)))
    Path("b.txt").write_text("\n".join(LINKS))
    assert "2 of 2 passed" in pegasus("mark count-up a.json b.txt").stderr


@pytest.mark.parametrize(
    ("files", "scores", "said"),
    [
        ({"notes.txt": "Hello", "a/1.peg": WRONG, "a/2.peg": RIGHT}, [2, 1], "is in a/2.peg"),
        ({"a.peg": PARTLY}, [2, 0], "Its data tape is '0'"),
        ({"a.peg": RIGHT.replace("1 2 41", "2 2 41")}, [0, 0], "is one change from right"),
        ({"a.docx": WORD}, [0, 0], "'a.docx' is not read"),
        ({"a/": ""}, [0, 0], "No answer to it was found"),
    ],
)
def test_gradescopes_results(pegasus, files, scores, said):
    folder = Path(save(files, as_zip=False)).resolve()
    done = pegasus(f"mark count-up {folder} --format gradescope --explain", int(0 in scores))
    results = json.loads(done.stdout)
    assert [(it["score"], it["max_score"], it["status"]) for it in results["tests"]] == [
        (score, most, "passed" if score else "failed")
        for score, most in zip(scores, (2, 1), strict=True)
    ]
    assert results["tests"][1]["name"] == "Any digit, with nothing for 0"
    assert results["score"] == sum(scores)
    assert (said in done.stdout.replace("\\n", " "), str(folder) in done.stdout) == (True, False)


def test_a_mistyped_autograder_gives_no_mark(pegasus):
    done = pegasus("mark count-up nowhere --format gradescope", 2)
    assert (done.stdout, done.stderr.startswith("nowhere: cannot read it")) == ("", True)
