import csv
import json
import re
from pathlib import Path

import pytest
from networks import network

from pegasus.formats.results import escape_formula
from pegasus.planning.report.tables import names
from pegasus.railway import arrays
from pegasus.railway.timetable import Timetable

PAPER = "report tapes/paper-timetable.txt --delays tapes/paper-delays.csv"
MEETING = "report tapes/meeting.txt"


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def page():
    return Path("report.html").read_text(encoding="utf-8")


def with_names(name):
    notes = "".join(f"# {kind} 2 = {name}\n" for kind in ("train", "station"))
    Path("named.txt").write_text(notes + Path("tapes/meeting.txt").read_text(), encoding="utf-8")
    return "report named.txt"


def test_the_page_opens_with_the_papers_findings_and_says_what_it_rests_on(pegasus):
    result = pegasus(PAPER)
    opening = page().partition("<h2>")[0]
    assert "One connection in 32 was missed: from train 16 to train 15 at station 27." in opening
    assert "Train 16 is most in need of retiming" in opening
    assert "4 runs are too few" in opening
    assert "warning: 4 runs are too few" in result.stderr
    assert "\x1b" not in result.stderr  # no progress bar in a pipe
    for words in ("emulated Ferranti Pegasus", "reconstruction", "reading of a damaged scan"):
        assert words in page()


def test_the_page_stands_alone_and_repeats_exactly(pegasus):
    pegasus(f"{MEETING} --engine model --seed 77")
    first = page()
    assert all(url.startswith("data:") for url in re.findall(r'(?:src|href)="(.*?)"', first))
    assert len(re.findall(r'<img src="[^"]+"\s+alt="[^"]+"', first)) == 2
    assert "with no emulator" in first
    assert "seed 77" in first
    assert "damaged scan" not in first
    pegasus(f"{MEETING} --engine model --seed 77 --no-timetables")
    assert page() == first


def test_the_csv_and_the_json_agree(pegasus):
    pegasus(f"{PAPER} --csv out --json out/figures.json")
    figures = json.loads(Path("out/figures.json").read_text())
    for table in names(compared=False):
        as_text = [{k: "" if v is None else str(v) for k, v in r.items()} for r in figures[table]]
        assert rows(f"out/{table}.csv") == as_text
    assert (figures["job"]["runs"], figures["job"]["delays"]) == (4, "listed")
    assert (figures["trains"][0]["train"], figures["trains"][0]["mean"]) == (16, 17)
    assert (figures["connections"][0]["station"], figures["connections"][0]["share"]) == (27, 0.25)
    assert len(figures["calls"]) == 25
    assert sum(row["count"] for row in figures["histograms"]) == 7 * 4


def test_the_charts_are_saved(pegasus):
    pegasus(f"{MEETING} --svg a/b --png a/b --along 2")
    for name in ("time-distance", "histograms"):
        assert Path(f"a/b/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert b"<svg" in Path(f"a/b/{name}.svg").read_bytes()
    assert "along the line of train 2" in page()


def test_names_are_never_markup_or_formulas(pegasus):
    name = '=<script>"Brașov"</script>'
    pegasus(f"{with_names(name)} --fixed-delay 10 --csv . --json figures.json")
    assert "<script" not in page()
    assert "train =&lt;script&gt;" in page().partition("<h2>")[0]
    (connection,) = rows("connections.csv")
    assert connection["station_name"] == connection["meeting_train_name"] == "'" + name
    assert Path("connections.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert json.loads(Path("figures.json").read_text())["calls"][-1]["train_name"] == "'" + name


@pytest.mark.parametrize(
    ("name", "written"),
    [
        *((start + "A1", f"'{start}A1") for start in "=+-@＝"),
        ("\t\r=A1", "'=A1"),
        ("a;=A1", "a;'=A1"),
        ('a, "@A1', "a,' \"@A1"),
        ("Cluj-Napoca, bay 1", "Cluj-Napoca, bay 1"),
    ],
)
def test_no_cell_can_begin_a_formula(name, written):
    assert escape_formula(name) == written


def test_a_png_that_lacks_letters_gets_a_warning(pegasus):
    tangut = "\U00017000"  # a script that few systems have
    assert "lacks letters" in pegasus(f"{with_names(tangut)} --png .").stderr
    assert "lacks letters" not in pegasus(f"{with_names('Brașov')} --png .").stderr


@pytest.mark.parametrize("text", ["1 1 --.-- --.--", "1 1 09.00 --.--", "1 1 --.-- 00.00"])
def test_a_timetable_of_one_call(pegasus, text):
    Path("one.txt").write_text(text)
    assert "Every train ran to time." in pegasus("report one.txt --csv . --svg .").stdout
    assert rows("histograms.csv") == []


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--along 9", 2, "the timetable has no train 9"),
        ("--json tapes/meeting.txt", 2, "already uses this file"),
        ("--json report.html", 2, "already uses this file"),
        ("--json tapes", 2, "tapes: it is a folder"),
        ("--csv tapes/crossing.txt", 2, "crossing.txt: it is a file"),
        ("--json new --svg new", 2, "new: it is a file"),
        ("--mean 255 --deviation 255 --runs 999 --csv new", 1, "after 10.06+"),
    ],
)
def test_a_failure_leaves_everything_as_it_was(pegasus, options, status, message):
    Path("report.html").write_text("old")
    before = set(Path().rglob("*"))
    assert message in pegasus(f"{MEETING} {options}", status).stderr
    assert page() == "old"
    assert set(Path().rglob("*")) == before


def test_the_machine_confirms_the_first_run_and_the_one_that_is_drawn(pegasus):
    said = pegasus(f"{MEETING} --runs 500 --json auto.json").stdout
    confirmed = json.loads(Path("auto.json").read_text())["confirmed_runs"]
    drawn = int(re.search(r"Run (\d+), the worst", page())[1])
    assert (confirmed[0], confirmed[-1]) == (1, drawn)
    for text in (said, page()):
        check = f"got the same times in runs 1 to 8 and {drawn}. That checks the arithmetic"
        assert check in " ".join(text.rpartition("passed on")[2].split())  # below the findings


@pytest.mark.parametrize(("engine", "confirmed"), [("model", []), ("interpreter", [1, 2, 3])])
def test_other_engines_do_every_run_themselves(pegasus, engine, confirmed):
    assert "same times" not in pegasus(f"{MEETING} --runs 3 --engine {engine} --json f").stdout
    assert json.loads(Path("f").read_text())["confirmed_runs"] == confirmed


@pytest.mark.parametrize("run", [1, 40])
def test_a_time_that_the_machine_does_not_confirm_stops_the_report(pegasus, monkeypatch, run):
    def faulty(*arguments, truly=arrays.batches):
        for batch in truly(*arguments):
            batch.arrivals[run - 1, -1] += 200  # which makes it the run that is drawn
            yield batch

    monkeypatch.setattr(arrays, "batches", faulty)
    assert f"run {run}" in pegasus(f"{MEETING} --runs 50", 1).stderr
    assert not Path("report.html").exists()


def test_the_page_says_how_delays_and_punctuality_were_chosen(pegasus):
    said = pegasus(f"{MEETING} --delay-percent 7.5 --recovery 5 --punctual 2 --json f").stdout
    assert re.search(r"Punctuality: \d+% .* no more than 2 minutes late", said)
    assert "a mean of 7.5% of the leg" in page()
    assert "a margin of 5% of the running time" in page()
    figures = json.loads(Path("f").read_text())
    assert (figures["job"]["delays"], figures["job"]["recovery"]) == ("percent", 5)
    assert figures["punctuality"]["minutes"] == 2


def test_a_train_is_chosen_and_shown_by_its_name(pegasus):
    Path("t.csv").write_text(
        "train,station,arrival,departure\nFlyer,Ash,,9:00\nFlyer,Elm,9:30,\n"
        "Owl,Elm,,9:40\nOwl,Ash,10:10,\n"
    )
    pegasus("report t.csv --along owl")
    assert "along the line of train Owl." in page()
    assert 'class="number">0' not in page()  # the numbers are only ours


def test_a_name_has_the_machines_number_only_if_another_shares_it(pegasus):
    notes = "# train 1 = Owl\n# train 2 = Owl\n# station 2 = Elm Jn.\n"
    Path("t.txt").write_text(notes + Path("tapes/meeting.txt").read_text())
    said = " ".join(pegasus("report t.txt --fixed-delay 10").stdout.split())
    assert "from train 2 (Owl) to train 1 (Owl) at station Elm Jn. " in said
    assert '<th scope="row" class="name"><bdi>Elm Jn.</bdi>' in page()


@pytest.mark.parametrize(
    ("delays", "bars", "last"),
    [
        ("--delay-percent 5", "a bar for each minute", range(5, 12)),
        ("--mean 30", "5 to 8", range(60, 99)),
    ],
)
def test_the_histograms_scale_fits_the_delays(pegasus, delays, bars, last):
    pegasus(f"{MEETING} --runs 2000 --engine model {delays} --svg .")
    assert bars in page()
    assert int(re.search(r"Last bar: (\d+)", Path("histograms.svg").read_text("utf-8"))[1]) in last


@pytest.mark.slow
def test_a_large_timetable_has_a_short_page_and_all_of_its_figures(pegasus):
    table = network(1, trains=450, stations=70)
    Path("large.txt").write_text(table.text())
    pegasus("report large.txt --runs 20 --engine model --json f")
    for words in (
        "The next 190 trains, of 450",
        "the 20 most delayed of 450",
        "most delayed trains",
    ):
        assert words in page()
    assert len(page()) < 800_000
    figures = json.loads(Path("f").read_text())
    assert (len(figures["trains"]), len(figures["calls"])) == (450, len(table.calls))
    Path("later.txt").write_text(Timetable(tuple(call.shifted(1) for call in table.calls)).text())
    pegasus("report later.txt --against large.txt --runs 20 --engine model --json f")
    assert "that moved most" in page()
    assert len(page()) < 1_200_000
    assert len(json.loads(Path("f").read_text())["times"]) == len(table.calls)
    assert "31" in pegasus("report large.txt --engine interpreter", 2).stderr
