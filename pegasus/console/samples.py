"""The samples that the page offers. Beside its form, each names the handswitches that it needs."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from pegasus.console.forms import BLANKS, Form
from pegasus.files import listed
from pegasus.shipped import PROGRAM, TAPES


def sample_jobs() -> list[Form]:
    def job(title: str, timetable: str, **fields: str) -> Form:
        fields["timetable"] = timetable
        files = {name: (TAPES / it).read_text("utf-8") for name, it in fields.items() if "." in it}
        return BLANKS["job"] | fields | files | {"title": title}

    paper = {"histograms": "paper-histograms.txt", "delays": "paper-delays.csv", "runs": "4"}
    read, fixed = "(a language model's reading)", partial(job, switches="2")
    return [
        job(f"The paper's timetable {read}", "paper-timetable.txt", **paper),
        job(f"The paper's four runs {read}", "paper-timetable.txt", **paper, switches="3"),
        fixed("The compulsory stop", "compulsory-stop.txt", fixed_delay="4"),
        fixed("A missed connection", "meeting.txt", fixed_delay="10"),
        fixed("Crossing trains", "crossing.txt", fixed_delay="10"),
        job("A grid, with names (made up)", "grid.csv"),
        job(
            "The random delay itself",
            "two-stations.txt",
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
