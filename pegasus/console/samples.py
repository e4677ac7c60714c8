"""The samples that the page offers."""

from __future__ import annotations

from pathlib import Path

from pegasus.console.forms import BLANK_JOB, Form
from pegasus.files import listed
from pegasus.shipped import PROGRAM, TAPES


def sample_jobs() -> list[Form]:
    def job(title: str, **fields: str) -> Form:
        files = {
            name: (TAPES / value).read_text("utf-8")
            for name, value in fields.items()
            if "." in value
        }
        return BLANK_JOB | fields | files | {"title": title}

    paper = {
        "timetable": "paper-timetable.txt",
        "histograms": "paper-histograms.txt",
        "delays": "paper-delays.csv",
        "runs": "4",
    }
    return [
        job("The paper's timetable (a language model's reading)", **paper),
        job("The paper's four runs (a language model's reading)", **paper, delay_source="tape"),
        job(
            "The compulsory stop",
            timetable="compulsory-stop.txt",
            delay_source="fixed",
            fixed_delay="4",
        ),
        job("A missed connection", timetable="meeting.txt", delay_source="fixed", fixed_delay="10"),
        job("Crossing trains", timetable="crossing.txt", delay_source="fixed", fixed_delay="10"),
        job("A grid, with names (made up)", timetable="grid.csv"),
        job(
            "The random delay itself",
            timetable="two-stations.txt",
            histograms="two-stations-histogram.txt",
            runs="1000",
        ),
    ]


def sample_programs() -> list[Form]:
    first = Path(__file__).with_name("first.peg").read_text("utf-8")
    forms = [{"title": "A first program", "source": first, "data": ""}]
    for source in listed(PROGRAM / "examples", "*.peg"):
        data = source.with_suffix(".txt")
        texts = [path.read_text("utf-8") if path.exists() else "" for path in (source, data)]
        forms.append({"title": source.name, "source": texts[0], "data": texts[1]})
    return forms
