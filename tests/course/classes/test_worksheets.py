"""The teacher's worksheet, and the upload that is made from it."""

import csv
import io
from pathlib import Path

import pytest
from downloads import (
    MOODLE,
    PARTLY,
    RIGHT,
    WORD,
    WRONG,
    Graded,
    grade,
    moodle_folder,
    moodle_row,
    save,
    solution,
    table,
)
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

GRADE, COMMENTS = 4, 9
PUNCHES = solution("punch-a-digit")


def handed_in(*texts):
    return {f"{moodle_folder(n)}/a.peg": text for n, text in enumerate(texts, 1)}


def sheet(*rows, header=MOODLE, end="\n"):
    return end.join([header, *rows, ""])


def grades(graded, column=GRADE, delimiter=","):
    return {who: it for (who, at), it in graded.changes(delimiter).items() if at == column}


def test_only_grades_and_comments_change_and_everyone_has_one_row(pegasus):
    rows = [
        moodle_row(1, status="Submitted for grading - 2 days 1 hour late"),
        moodle_row(2, 'Student "2", the\r\nsecond\u200b', comment="Come and see me."),
        moodle_row(3, "=1+1"),
        moodle_row(5, " Student 5 ", "No submission - Assignment is overdue by: 1 day"),
    ]
    text = "\ufeff" + sheet(*rows, end="\r\n")
    graded = grade(pegasus, handed_in(RIGHT, PARTLY, WORD, RIGHT), text)
    assert graded.totals == {"1": "3", "2": "2", "3": "0", "5": "", "4": "3"}
    changes, three = graded.changes(), [f"Participant {n}" for n in (1, 2, 3)]
    assert set(changes) == {(who, column) for who in three for column in (GRADE, COMMENTS)}
    assert list(grades(graded).values()) == ["100.00", "66.67", "0.00"]
    assert changes[three[1], COMMENTS].startswith("Come and see me. Automatic marking: count-up e")
    upload = Path("out/upload.csv").read_bytes()
    assert (upload[:3], upload.count(b"\r\n")) == (b"\xef\xbb\xbf", text.count("\r\n"))
    assert graded.column("late") == {"1": "true", "2": "", "3": "", "5": "", "4": ""}
    assert graded.rows["3"]["name"] == "'=1+1"
    for said in ("No work (1):\n  Student 5 (5)", "Not in the worksheet (1):\n  Student 4 (4)"):
        assert said in graded.summary
    assert "Work that could not be read (1):\n  =1+1 (3)" in graded.summary
    assert Path("sheet.csv").read_bytes() == text.encode()


_cells = st.text(st.sampled_from("ab,;\t\"' \r\n=é学\u2028\x85"), max_size=6)


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(st.integers(1, 9), st.tuples(_cells, _cells), min_size=1),
    st.sets(st.integers(1, 9), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
)
def test_any_cell_comes_back_as_it_was(pegasus, enrolled, submitted, delimiter, end):
    rows = [["Identifier", "Full name", "Grade", "Maximum Grade", "Online text"]]
    rows += [[f"Participant {n}", name, "", "10", text] for n, (name, text) in enrolled.items()]
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator=end, quoting=1)
    writer.writerows(rows)
    files = {f"{moodle_folder(n, name='Participant')}/a.peg": PUNCHES for n in submitted}
    graded = grade(pegasus, files, text.getvalue(), "punch-a-digit")
    assert sorted(map(int, graded.rows)) == sorted({*enrolled, *submitted})
    expected = {(f"Participant {n}", 2): "10.00" for n in submitted if n in enrolled}
    assert graded.changes(delimiter) == expected


def test_marking_again_replaces_only_its_own_comment(pegasus):
    rows = moodle_row(1, comment="Before."), moodle_row(2), moodle_row(3, grade="55.00")
    grade(pegasus, handed_in(PARTLY, RIGHT), sheet(*rows))
    again = Path("out/upload.csv").read_text("utf-8").replace('marking.)"', 'marking.) After."', 1)
    graded = grade(pegasus, handed_in(RIGHT, RIGHT, ""), again)
    comment = "Before. After. Automatic marking: count-up earns 3 of 3. (End of automatic marking.)"
    assert graded.changes() == {("Participant 1", GRADE): "100.00", ("Participant 1", 9): comment}
    assert "has 100.00 in place of 66.67" in graded.rows["1"]["note"]
    assert "keeps the grade '55.00'" in graded.rows["3"]["note"]  # the teacher has marked it
    assert "Had a grade already (2)" in graded.summary


TRANSLATED = {
    "Teilnehmer/in{}": "ID;Vollständiger Name;Status;Bewertung;Bestwertung;Änderbar;"
    "Zuletzt geändert (Abgabe);Zuletzt geändert (Bewertung);Feedback als Kommentar",
    "参加者 {}": "識別子;氏名;ステータス;評点;最大評点;変更可能;更新（提出）;更新（評定）;コメント",
}


@pytest.mark.parametrize("word", TRANSLATED)
@pytest.mark.parametrize("has_comments", [True, False])
def test_translated_headings_with_semicolons_and_decimal_commas(pegasus, word, has_comments):
    header = TRANSLATED[word] if has_comments else TRANSLATED[word].rpartition(";")[0]
    rows = [f"{word.format(n)};Σπουδαστής {n};-;;20,00;Ja;-;-" + ";" * has_comments for n in (1, 2)]
    graded = grade(pegasus, handed_in(PARTLY), sheet(*rows, header=header))
    assert grades(graded, 3, ";") == {word.format(1): "13,33"}
    assert [at for _, at in graded.changes(";")] == [3, 8][: 1 + has_comments]
    assert graded.column("name") == {"1": "Σπουδαστής 1", "2": "Σπουδαστής 2"}


def test_blind_marking(pegasus):
    rows = [f"Participant {n},Submitted for grading,,5.00,-" for n in (1, 2)]
    header = "Identifier,Status,Grade,Maximum Grade,Last modified (grade)"
    files = {f"{moodle_folder(2, name='Participant')}/a.peg": RIGHT}
    graded = grade(pegasus, files, sheet(*rows, header=header))
    assert graded.changes() == {("Participant 2", 2): "5.00"}
    assert graded.column("name") == {"1": "", "2": "Participant"}


@pytest.mark.parametrize(
    "header",
    ["Identifier,Full name,Status,Group,Grade,Maximum Grade", "ID,Nom,Statut,Groupe,Note,Max"],
)
def test_a_groups_number_is_no_participants(pegasus, header):
    teams = ["A_team", "A_team", "R&D: 2", "Default group", "Idle", "Twin 1", "Twin_1"]
    rows = [f"Participant {n},Student {n},-,{team},,3.00" for n, team in enumerate(teams, 1)]
    files = {
        "A team_3_assignsubmission_file/a.peg": RIGHT,
        "Ramp;D 2_5_assignsubmission_file/a.peg": PARTLY,
        "Default group_assignsubmission_file/a.peg": WRONG,
        "Gone_4_assignsubmission_file/a.peg": RIGHT,
        "Twin 1_9_assignsubmission_file/a.peg": RIGHT,  # which may be either's
    }
    graded = grade(pegasus, files, sheet(*rows, header=header))
    assert list(grades(graded).values()) == ["3.00", "3.00", "2.00", "0.00"]
    assert list(graded.rows) == [*"1234567", "Gone", "9"]
    assert set(graded.feedback) == {name.replace("a.peg", "feedback.txt") for name in files}
    assert "that of the group 'A team'" in graded.rows["2"]["note"]


def test_numbers_under_other_names_are_not_trusted(pegasus):
    rows = moodle_row(1, "Élève A"), moodle_row(2, "Élève B")
    graded = grade(pegasus, handed_in(RIGHT, PARTLY), sheet(*rows))
    assert (graded.changes(), "none of its students is in" in graded.warnings) == ({}, True)
    assert graded.totals == {"1": "", "2": "", "Student 1": "3", "Student 2": "2"}

    graded = grade(pegasus, handed_in(RIGHT, PARTLY), sheet(moodle_row(1), rows[1]))
    assert list(grades(graded).values()) == ["100.00", "66.67"]
    assert "Another name in the worksheet (1):\n  Élève B (2)" in graded.summary


def test_a_draft_and_a_locked_grade_are_noted(pegasus):
    rows = moodle_row(1, status="Draft (not submitted)"), moodle_row(2).replace("Yes", "No")
    first, second = grade(pegasus, handed_in(RIGHT, RIGHT), sheet(*rows)).column("note").values()
    assert ("only as a draft" in first, "has locked the grade" in second) == (True, True)


def test_a_folder_for_each_member_of_a_group(pegasus):
    rows = [f"Participant {n},Student {n},Team,,3.00" for n in (1, 2)]
    files = {f"{moodle_folder(n, name=f'Team-Student {n}')}_/a.peg": RIGHT for n in (1, 2)}
    header = "Identifier,Full name,Group,Grade,Maximum Grade"
    assert grade(pegasus, files, sheet(*rows, header=header)).totals == {"1": "3", "2": "3"}


CANVAS = """\
Student;ID;SIS User ID;SIS Login ID;Section;Essay (70);Lab 1 (71);Current Score
;;;;;;Manual Posting;
    Points Possible;;;;;10,00;7,50;(read only)
1, Student;11;A1;s1@example.org;Lab A;9,00;;90,00
2, Student;12;A2;s2@example.org;Lab A;;EX;
3, Студент;13;A3;s3@example.org;Lab A;;1,00;
4, Student;14;A4;s4@example.org;Lab A;;;
"""
UPLOADS = {"s1_11_5_a.peg": PARTLY, "s2_12_6_a.peg": RIGHT, "с3_LATE_13_7_a.peg": RIGHT}


@pytest.mark.parametrize("column", ["'Lab 1 (71)'", "'lab 1'"])
@pytest.mark.parametrize("is_european", [True, False])
def test_canvas(pegasus, column, is_european):
    text, delimiter, mark = CANVAS, ";", ","
    if not is_european:
        rows = (row.replace(",00", ".00").replace(",50", ".50") for row in CANVAS.splitlines())
        csv.writer(written := io.StringIO()).writerows(row.split(";") for row in rows)
        text, delimiter, mark = written.getvalue(), ",", "."
    graded = grade(pegasus, UPLOADS, text, f"count-up --column {column}")
    expected = {("1, Student", 6): f"5{mark}00", ("3, Студент", 6): f"7{mark}50"}
    assert graded.changes(delimiter) == expected
    assert graded.totals == {"11": "2", "12": "3", "13": "3", "14": ""}
    assert (graded.rows["13"]["name"], graded.rows["13"]["late"]) == ("3, Студент", "true")
    assert "keeps the grade 'EX'" in graded.rows["12"]["note"]


def test_canvas_with_one_assignment_and_names_in_two_columns(pegasus):
    text = "LastName,FirstName,ID,Section,Lab (7),Final Score\n"
    text += '  Points Possible,,,,"1,500.00",(read only)\n1,Student,11.0,A,,0\n'
    graded = grade(pegasus, {"s1_11_5_a.peg": PARTLY}, text)
    assert (graded.changes(), graded.rows["11"]["name"]) == ({("1", 4): "1000.00"}, "1, Student")


def test_plain_folders_are_matched_to_a_worksheet_only_where_it_is_sure(pegasus):
    files = {"student_1/a.peg": WRONG, "A1.peg": RIGHT, "s3.peg": PARTLY, "Lab A.peg": RIGHT}
    graded = grade(pegasus, files, CANVAS, "count-up --column 'Lab 1'")
    assert graded.totals == {"11": "3", "12": "", "13": "2", "14": "", "Lab A": "3"}

    rows = moodle_row(1), moodle_row(2, "Student"), moodle_row(3, "Student")
    graded = grade(
        pegasus, {"Student 1.pegasus (2).json": RIGHT, "Student.peg": RIGHT}, sheet(*rows)
    )
    assert graded.totals == {"1": "3", "2": "", "3": "", "Student": "3"}
    assert f"{moodle_folder(1)}/feedback.txt" in graded.feedback


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: f"Lab 1,,,,\n\n{text}\n,,,,\n".encode(),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.upper().encode(),
        lambda text: "\n".join(",".join(it.split(",")[::-1]) for it in text.split("\n")).encode(),
        lambda text: text.replace("Yes", "x" * 200_000).encode(),
    ],
)
def test_a_worksheet_as_it_may_be_saved(pegasus, saved):
    grade(pegasus, handed_in(PARTLY), saved(sheet(moodle_row(1), moodle_row(2))))
    assert Path("out/upload.csv").read_text("utf-8").count("66.67") == 1


@pytest.mark.parametrize(
    ("files", "text", "options", "said"),
    [
        (UPLOADS, CANVAS, "", "give --column one of 'Essay (70)' and 'Lab 1 (71)'"),
        (UPLOADS, CANVAS, "--column Lab", "no column is headed 'Lab'"),
        (UPLOADS, CANVAS, "--column 'Current Score'", "are '(read only)', so no grade"),
        (UPLOADS, CANVAS.replace("7,50", "1,000"), "--column 'Lab 1'", "so no grade can be"),
        (UPLOADS, CANVAS.replace("Points", ""), "", "no row of 'Points Possible'"),
        (UPLOADS, sheet(moodle_row(11)), "", "from Canvas, but the worksheet is from Moodle"),
        ({"a_s_attempt_2026-01-01-10-00-00.txt": ""}, sheet(moodle_row(1)), "", "for Blackboard"),
        (None, "id,name\n1,Student 1\n", "", "neither Moodle's grading worksheet nor Canvas's"),
        (None, sheet("(number),(text)", moodle_row(1)), "", "sheet.csv:2: '(number)' is no"),
        (
            None,
            sheet(*map(moodle_row, (1, 2)), "Participant 3,,,,,9"),
            "",
            ":4: its maximum is '9'",
        ),
        (None, sheet(), "", "with students in it"),
        (None, sheet(moodle_row(1), "Total,,,,3"), "", "sheet.csv:3: 'Total' is no participant"),
        (None, sheet(moodle_row(1) + '"', moodle_row(2)), "", "sheet.csv:2: a quotation mark"),
        (None, sheet(moodle_row(1)).replace("100.00", "Pass"), "", "graded in points"),
        (None, sheet(moodle_row(1)), "--column 'Maximum Grade'", "does not hold grades"),
        (None, sheet(moodle_row(1)), "--column 'Feedback comments'", "does not hold grades"),
        (None, sheet(moodle_row(1)), "--column 'Full name'", "does not hold grades"),
        (None, "A,B,C,D,E\nT 1,,5,5,-\n", "", "not plain which column"),
        (None, sheet(moodle_row(1, "é")).encode("cp1252"), "", "sheet.csv:2: this is not UTF-8"),
    ],
)
def test_a_worksheet_that_is_refused(pegasus, files, text, options, said):
    Path("sheet.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    line = (
        f"grade {save(files or handed_in(RIGHT))} count-up --worksheet sheet.csv {options} -o out"
    )
    assert said in pegasus(line, 2).stderr
    assert not Path("out").exists()


def test_nothing_that_was_read_is_overwritten(pegasus):
    grade(pegasus, handed_in(RIGHT), sheet(moodle_row(1)), as_zip=False)
    before = Path("out/upload.csv").read_bytes()
    refused = pegasus("grade class count-up --worksheet out/upload.csv -o out", 2)
    assert "already uses this file" in refused.stderr
    assert "already uses this file" in pegasus("grade out/feedback.zip count-up -o out", 2).stderr
    for inside in ("class", "class/out"):
        assert "within the download" in pegasus(f"grade class count-up -o {inside}", 2).stderr
    assert "it is older" in pegasus("grade class count-up -o out").stderr
    assert Path("out/upload.csv").read_bytes() == before


def test_the_teachers_own_files_may_lie_in_the_download(pegasus):
    save({"Student 1.peg": RIGHT, "sheet.csv": sheet(moodle_row(1))}, as_zip=False)
    pegasus("exercises count-up -o class/mine")
    done = pegasus("grade class class/mine --worksheet class/sheet.csv -o out")
    assert Graded(done).totals == {"1": "3"}
    assert table("out/upload.csv")[1][GRADE] == "100.00"
