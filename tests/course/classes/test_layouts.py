"""Each system's download, with no worksheet."""

import os
import unicodedata
from pathlib import Path

import pytest
from downloads import (
    ADDS,
    PARTLY,
    RIGHT,
    WORD,
    WRONG,
    Graded,
    address,
    grade,
    moodle_folder,
    typed,
    zipped,
)

from pegasus.course.classes import entries

both_ways = pytest.mark.parametrize("as_zip", [True, False], ids=["zip", "folder"])


@both_ways
@pytest.mark.parametrize("joint", ["/", "_/", "_"], ids=["folders", "before 4.1", "no folders"])
def test_moodle(pegasus, joint, as_zip):
    names = {1: "Student 1", 2: "学生 2", 3: "Étudiant 3", 4: ". Student", 5: "Participant"}
    stem = {n: moodle_folder(n, "onlinetext" if n in (2, 3) else "file", names[n]) for n in names}
    files = {
        f"{stem[1]}{joint}my_answer.peg": RIGHT,
        f"{moodle_folder(1, 'onlinetext')}{joint}onlinetext.html": "<p>See my file.</p>",
        f"{stem[2]}{joint}onlinetext.html": typed(PARTLY),
        f"{stem[3]}{joint}onlinetext.html": f"<p>Voilà : {address('count-up', RIGHT)}</p>",
        f"{stem[4]}{joint}answer.peg": WRONG,
        f"{stem[5]}{joint}answer.peg~": RIGHT,
        f"__MACOSX/._{stem[1]}": b"\0",
    }
    graded = grade(pegasus, files, as_zip=as_zip)
    assert graded.totals == {"1": "3", "2": "2", "3": "3", "4": "0", "5": "0"}
    assert graded.column("name") == {str(number): name for number, name in names.items()}
    assert set(graded.feedback) == {f"{each}{joint}feedback.txt" for each in stem.values()}
    assert not (graded.folder / "upload.csv").exists()


def canvas_page(body):
    return f"<html>\n<head>\n  <title>Lab 1 10</title>\n</head>\n<body>\n<h1>Lab: A</h1>\n{body}"


@both_ways
def test_canvas(pegasus, as_zip):
    shared = address("count-up", RIGHT)
    refresh = f'<meta http-equiv="Refresh" content="0; url={shared}"><a href="{shared}">Here</a>'
    slip = RIGHT.replace("1 2 41", "2 2 41")
    files = {
        "student1_11_901_answer.peg": WRONG,
        "student1_11_902_answer-1.peg": RIGHT,
        "student2_LATE_12_903_1_2_answer.peg": PARTLY,
        "студент3_13_text.html": canvas_page(f"<div>\n  {typed(slip)}\n</div>\n</body>"),
        "student_four_LATE_14_link.html": canvas_page(refresh),
        "anon_aB3xZ_904_answer.peg": RIGHT,
        "_16_905_answer.peg": RIGHT,
    }
    graded = grade(pegasus, files, as_zip=as_zip)
    assert graded.totals == {
        "11": "3",
        "12": "2",
        "13": "0",
        "14": "3",
        "anon_aB3xZ": "3",
        "16": "3",
    }
    assert [number for number, late in graded.column("late").items() if late] == ["12", "14"]
    assert (graded.rows["13"]["name"], graded.rows["14"]["name"]) == ("студент3", "student_four")
    assert {"student1_11_902_feedback.txt", "student2_LATE_12_903_feedback.txt"} < {
        *graded.feedback
    }
    line = slip.split("\n").index("           2 2 41") + 1  # as the student sees it
    assert f"Line {line} is one change from right" in graded.feedback["студент3_13_feedback.txt"]
    assert "only for a named student's upload: send it to 3 students" in graded.warnings


def receipt(name, username, text="There is no student submission text data for this assignment."):
    return (
        f"Name: {name} ({username})\r\nAssignment: Lab_1\r\nDate Submitted: Monday\r\n\r\n"
        f"Submission Field:\r\n{text}\r\n\r\nComments:\r\nI used 16 1 00\r\nand 0 0 77\r\n\r\n"
        "Files:\r\n\tOriginal filename: answer.peg\r\n"
    )


@both_ways
def test_blackboard(pegasus, as_zip):
    def stem(username, day=1):
        return f"Lab_1_{username}_attempt_2026-03-0{day}-10-00-00"

    files = {
        f"{stem('s1', 2)}.txt": receipt("Student 1", "s1"),
        f"{stem('s1', 2)}_answer.peg": PARTLY,
        f"{stem('s1')}.txt": receipt("Student 1", "s1"),
        f"{stem('s1')}_answer.peg": RIGHT,
        f"{stem('a_2')}.txt": receipt("Öğrenci 2", "a_2", typed(RIGHT)),
        f"{stem('b_2')}.txt": receipt("Student (3)", "b_2", RIGHT),
        f"{stem('s4')}.txt": receipt("Student 4", "s4", address("count-up", RIGHT)),
        f"{stem('s5')}.txt": receipt("Student 5", "s5"),
        f"{stem('s6')}_answer.txt": RIGHT,
    }
    graded = grade(pegasus, files, as_zip=as_zip)
    assert graded.totals == {"s1": "2", "a_2": "3", "b_2": "3", "s4": "3", "s5": "0", "s6": "3"}
    assert (graded.rows["a_2"]["name"], graded.rows["b_2"]["name"]) == ("Öğrenci 2", "Student (3)")
    assert "Of 2 attempts, only the latest" in graded.rows["s1"]["note"]
    assert graded.rows["s5"]["note"] == "No answer was found in what was handed in."
    assert f"{stem('s1', 2)}_feedback.txt" in graded.feedback


PLAIN = {
    "Student 1/answer.peg": RIGHT,
    "Student 2.peg": PARTLY,
    "s.3.pegasus.json": "{}",
    "Student 4/": "",
    "Student 5/Thumbs.db": b"\0",
    "Student 6.zip": zipped({"work/a.peg": RIGHT}),
    "Student 7.docx": WORD,
    ".DS_Store": b"\0",
}
PLAIN_TOTALS = {f"Student {n}": total for n, total in zip("124567", "320030", strict=True)}


@both_ways
def test_a_file_or_a_folder_for_each_student(pegasus, as_zip):
    graded = grade(pegasus, PLAIN, as_zip=as_zip)
    assert graded.totals == PLAIN_TOTALS | {"s.3": "0"}
    assert all(row["note"] for row in graded.rows.values() if row["total"] == "0")
    assert set(graded.feedback) == {f"{each}/feedback.txt" for each in graded.rows}


@pytest.mark.parametrize(
    ("files", "as_zip", "totals"),
    [
        ({"class/a.peg": RIGHT, "class/b.peg": WRONG}, True, {"a": "3", "b": "0"}),
        ({"class/a.peg": RIGHT, "class/b.peg": WRONG}, False, {"a": "3", "b": "0"}),
        ({"a/1.peg": WRONG, "a/2.peg": RIGHT}, True, {"a": "3"}),
        ({"x/all/a/1.peg": RIGHT, "x/all/b/1.peg": WRONG}, True, {"a": "3", "b": "0"}),
        ({"all/a/1.peg": RIGHT, "all/b/1.peg": WRONG}, False, {"a": "3", "b": "0"}),
        ({"a/1.peg": WRONG, "a/2.peg": RIGHT}, False, {"a": "3"}),
        ({"a/1.peg": RIGHT}, True, {"a": "3"}),
        ({"a/count-up.peg": RIGHT, "a/notes.txt": "Hello"}, True, {"a": "3"}),
        ({f"x/y/{moodle_folder(n)}/a.peg": RIGHT for n in (1, 2)}, False, {"1": "3", "2": "3"}),
        (
            {"a_2026_1_x.peg": RIGHT, "b_2026_1_x.peg": WRONG},
            True,
            {"a_2026_1_x": "3", "b_2026_1_x": "0"},
        ),
        (
            {"CS1_26_1_a.peg": RIGHT, "CS1_26_2_b.peg": WRONG},
            True,
            {"CS1_26_1_a": "3", "CS1_26_2_b": "0"},
        ),
        ({"x_1_26_a.peg": RIGHT, "x_2_26_b.peg": WRONG}, True, {"x_1_26_a": "3", "x_2_26_b": "0"}),
        ({"lab_1_26_a.peg": RIGHT, "lab_1_27_b.peg": WRONG}, True, {"1": "3"}),
        (
            {"A Markers.peg": RIGHT, "A Backwards.peg": WRONG},
            True,
            {"A Markers": "3", "A Backwards": "0"},
        ),
        ({"a_hand-in.pegasus.json": RIGHT, "b.peg.txt": WRONG}, True, {"a": "3", "b": "0"}),
        (
            {"hand-in.json": RIGHT, "hand-in (1).json": WRONG},
            True,
            {"hand-in": "3", "hand-in (1)": "0"},
        ),
        ({"count-up/a.peg": RIGHT, "backwards/b.peg": WRONG}, True, {"a": "3", "b": "0"}),
        ({"a\\1.peg": RIGHT, "b\\1.peg": WRONG}, True, {"a": "3", "b": "0"}),
    ],
)
def test_whose_a_file_is(pegasus, files, as_zip, totals):
    graded = grade(pegasus, files, as_zip=as_zip)
    assert graded.totals == totals
    assert ("the work of one student" in graded.warnings) == (len(files) > len(totals))


@pytest.mark.parametrize(
    "name", ["{0}_{1}.peg", "{1} - {0}.peg", "{1}/{0}.peg", "{0}/{1}/start.peg"]
)
def test_an_exercises_name_is_no_part_of_a_students(pegasus, name):
    answers = [("a", "count-up", RIGHT), ("a", "Add_Two_Digits", ADDS), ("b", "count-up", PARTLY)]
    files = {name.format(who, exercise): text for who, exercise, text in answers}
    graded = grade(pegasus, files, options="count-up add-two-digits", as_zip=False)
    assert graded.totals == {"a": "4", "b": "2"}


def test_files_beside_a_systems_own(pegasus):
    files = {f"{moodle_folder(n)}/a.peg": RIGHT for n in (1, 2)}
    graded = grade(pegasus, files | {"index.html": "<p>A list</p>", "By mail.peg": PARTLY})
    assert graded.totals == {"1": "3", "2": "3", "By mail": "2"}
    assert "'index.html' is not named as a student's work is" in graded.warnings


def test_names_from_a_zip_that_does_not_flag_its_utf_8(pegasus):
    name = unicodedata.normalize("NFD", "Élève").encode()
    data = zipped({"#" * len(name) + "x.peg": RIGHT, "Zo@.peg": RIGHT})
    Path("a.zip").write_bytes(data.replace(b"#" * len(name), name).replace(b"Zo@", b"Zo\x89"))
    assert list(Graded(pegasus("grade a.zip count-up -o out")).rows) == ["Élèvex", "Zoë"]


def test_a_class_within_a_download_is_not_one_students_best(pegasus):
    whole = {f"{moodle_folder(n)}/a.peg": RIGHT for n in (1, 2)}
    monday = {f"Monday/{name}": text for name, text in whole.items()}
    graded = grade(pegasus, monday | {"Tuesday.zip": zipped(whole), "a.peg": RIGHT})
    assert graded.totals == {"Monday": "0", "Tuesday": "0", "a": "3"}
    assert "whole class's work from Moodle" in graded.rows["Tuesday"]["note"]
    refused = pegasus("grade tapes/class count-up -o out", 2).stderr
    assert "'download' in it has a whole class's work from Moodle" in refused

    nested = {"Set 1/a/1.peg": RIGHT, "Set 1/b/1.peg": WRONG, "c/count-up/1.peg": RIGHT}
    graded = grade(pegasus, nested | {"c/backwards/1.peg": WRONG})
    assert "taken as one student, but has several folders: 'Set 1'." in graded.warnings


@pytest.mark.posix
def test_no_link_is_followed_and_no_pipe_is_opened(pegasus):
    for name in "abc":
        Path("class", name).mkdir(parents=True)
    Path("class/a/answer.peg").symlink_to(Path("program/exercises/count-up/solution.peg").resolve())
    os.mkfifo("class/b/answer.peg")
    Path("class/c" + "/d" * 30).mkdir(parents=True)
    Path("class/linked").symlink_to("../program/exercises/count-up")
    graded = Graded(pegasus("grade class count-up -o out"))
    assert graded.totals == dict.fromkeys(["a", "b", "c", "linked"], "0")
    for name, said in (("a", "symbolic link"), ("b", "a pipe"), ("c", "more than 20 deep")):
        assert said in graded.rows[name]["note"]


def test_what_is_no_download(pegasus, monkeypatch):
    Path("empty").mkdir()
    Path("cut.zip").write_bytes(zipped(PLAIN)[:-30])
    Path("many.zip").write_bytes(zipped(PLAIN))
    monkeypatch.setattr(entries, "MAX_DOWNLOAD_FILES", 7)
    for name, said in {
        "missing.zip": "cannot read it",
        "empty": "there is no student's work in it",
        "cut.zip": "this is neither a folder nor a whole zip",
        "many.zip": "it has more than 7 files",
    }.items():
        assert pegasus(f"grade {name} count-up -o out", 2).stderr.startswith(f"{name}: {said}")
    assert not Path("out").exists()
