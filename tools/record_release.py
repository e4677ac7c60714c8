"""Keep what a release writes and prints, for tests/released to hold later ones to.

Usage: python tools/record_release.py PEGASUS tests/released/COMMIT.zip
PEGASUS is the release's own command, installed from that commit. Run this with .venv's Python.
"""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal
from zipfile import ZIP_DEFLATED, ZipFile

from browsing import chromium, console, press, view, wait_until_ready
from playwright.sync_api import Page

PAPER = "tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt"
KINDS = ("txt", "csv", "xlsx")
# Timetables that leave something open. A release may refuse to run one, but must keep it as it is.
DOUBTFUL = {
    "sides": ",Ash,Birch,Cove\nFlyer,9:00,9:20,9:45\nGoods,10:00,10:30,11:10\n",
    "direction": "train,station,arrival,departure,pre-train\nFlyer,Ash,,9:00,\n"
    "Flyer,Birch,9:20,,\nGoods,Birch,,9:25,Flyer\nGoods,Cove,9:50,,\n",
}
GIVEN = {
    "names.csv": "train,station,arrival,departure,pre-train,direction\n"
    '"The ""Flyer""","Newport, IoW",,9:00,,\n"The ""Flyer""",Halt #2,9:20,9:22,,\n'
    '"The ""Flyer""",Brașov,9:45,,,\n=Zoë,Brașov,,9:50,"The ""Flyer""",0\n'
    "=Zoë,Halt #2,10:10,10:11,,\n=Zoë,St Mary's,10:30,,,\n",
    **{f"own-{name}/line.csv": text for name, text in DOUBTFUL.items()},
    **{f"own-{name}/task.md": "Write the routine again.\n" for name in DOUBTFUL},
    **{
        f"own-{name}/exercise.toml": 'version = 1\ntitle = "Our line"\n'
        'replaces = "02-departure-time.peg"\n\n[[case]]\ntimetable = "line.csv"\n'
        for name in DOUBTFUL
    },
    "save.txt": "step 58000\nsave snapshot.json\n",
    "restore.txt": "restore snapshot.json\ntimetable\nback 500\ncontinue\nprintout\n",
    "large.txt": "".join(
        f"{n} 1 - 9.{n:02}\n{n} 2 10.{n:02} 10.{n + 3:02} {n + 1 if n < 33 else 0} 0\n"
        f"{n} 3 11.{n:02} -\n"
        for n in range(1, 34)
    ),
    "feed/routes.txt": "route_id,route_short_name,route_type\nR,Coast,2\n",
    "feed/calendar_dates.txt": "service_id,date,exception_type\nS,20260311,1\n",
    "feed/stops.txt": "stop_id,stop_name\nA,Åsen\nB,Birch Hill\nC,Cove\n",
    "feed/trips.txt": "route_id,service_id,trip_id\nR,S,up\nR,S,down\n",
    "feed/stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "up,23:40:00,23:40:00,A,1\nup,23:55:00,23:58:00,B,2\nup,24:15:00,24:15:00,C,3\n"
    "down,23:41:00,23:41:00,C,1\ndown,23:56:00,23:59:00,B,2\ndown,24:16:00,24:16:00,A,3\n",
}
WRITING = [
    "samples",
    "asm program/examples/primes.peg",
    "tape encode tapes/paper-timetable.txt -o timetable.bin",
    f"run {PAPER} --delays tapes/paper-delays.csv --export job",
    f"debug {PAPER} --runs 2 --script save.txt",
    "vectors --write vectors.json --count 1",
    "import-gtfs feed --date 2026-03-11 --route R --single-track -o imported.txt",
    "convert tapes/grid.csv --single-track -o stored.xlsx",
    "retime tapes/paper-timetable.txt --train 16 --allow 3 -o retimed.txt",
    *(f"convert tapes/grid.csv --grid -o grid.{kind}" for kind in KINDS),
    *(f"convert tapes/paper-timetable.txt --grid -o numbers-grid.{kind}" for kind in KINDS),
    *(f"retime stored.xlsx --allow 2 --runs 50 --grid -o retimed-grid.{kind}" for kind in KINDS),
    *(f"convert names.csv -o names-list.{kind}" for kind in KINDS),
    *(f"convert names.csv --grid -o names-grid.{kind}" for kind in KINDS),
    "import-gtfs feed --date 2026-03-11 --route R --single-track -o imported.csv",
    "tape encode tapes/paper-timetable.txt -o timetable.tape",
    "asm program/examples/primes.peg -o primes.tape",
    "exercises add-two-digits -o digits",
    "exercises maximum-wait -o wait",
]
READING = [
    "demo",
    "exec primes.bin",
    "disasm primes.bin",
    "exec program/examples/add-up.peg --tape program/examples/add-up.txt",
    "exec job/program.bin --tape job/parameters.bin --tape job/timetable.bin"
    " --tape job/histograms.bin --tape job/delays.bin --switch 3",
    "tape decode job/output.bin",
    "vectors vectors.json",
    f"debug {PAPER} --runs 2 --script restore.txt",
    f"check {PAPER} --runs 3 --program program/railway",
    f"check {PAPER} --format json",
    "trace tapes/paper-timetable.txt --fixed-delay 8 --program program/railway",
    "trace imported.txt --format json",
    "run timetable.bin",
    f"run {PAPER} --delays tapes/paper-delays.csv",
    f"run {PAPER} --runs 20 --no-timetables --format csv",
    *(
        f"run {job} --runs 3 --seed 7 --engine {engine} --format {kind}"
        for job in (PAPER, "imported.txt")
        for engine in ("interpreter", "model")
        for kind in ("text", "csv", "json")
    ),
    "run stored.xlsx --runs 3 --delay-percent 10 --format csv",
    "run retimed.txt --runs 2",
    *(
        f"run {name}.{kind} --runs 2 --engine model --format csv"
        for name in ("grid", "numbers-grid", "retimed-grid", "names-list", "names-grid")
        for kind in KINDS
    ),
    "run imported.csv --runs 2 --engine model --format csv",
    "run timetable.tape",
    "exec primes.tape",
    "mark digits digits/solution.peg digits/start.peg --format json",
    "mark wait wait/start.peg --format json",
    "trace tapes/meeting.txt --fixed-delay 10 --format json",
    "check tapes/meeting.txt tapes/crossing.txt --format junit",
    f"check {PAPER} --runs 2 --format csv",
    "check large.txt --runs 2 --format json",
    *(f"check {PAPER} --program faulty --format {kind}" for kind in ("text", "json", "junit")),
    "check large.txt --program faulty --format json",
    "retime tapes/paper-timetable.txt --train 16 -o out/new.txt --format json",
    *(f"convert tapes/grid.csv --single-track -o out/calls.{kind}" for kind in ("txt", "csv")),
    *(
        f"report {job} -o out/page.html --json out/figures.json --csv out"
        for job in (
            f"{PAPER} --runs 200",
            f"{PAPER} --delays tapes/paper-delays.csv --engine interpreter",
            "stored.xlsx --runs 100 --delay-percent 10 --recovery 5",
            "large.txt --runs 20 --fixed-delay 2",
            "retimed.txt --against tapes/paper-timetable.txt --runs 200",
        )
    ),
]
TYPED = {
    "source": "; Zoë's echo\n16 1 00\n16 1 10\n0 0 77\n",
    "data": "7",
    "timetable": "Flyer Åsen --.-- 10.00\nFlyer Cove 10.30 --.--\n",
    "seed": "77",
}


def record(pegasus: Path, archive: Path) -> None:
    with TemporaryDirectory() as scratch, ZipFile(archive, "w", ZIP_DEFLATED) as kept:
        folder = Path(scratch)
        for name, text in GIVEN.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text, "utf-8")
        for line in WRITING:
            subprocess.check_output([pegasus, *shlex.split(line)], cwd=folder)
        for name in DOUBTFUL:
            for file in ("start.peg", "solution.peg"):
                source = folder / "program/railway/02-departure-time.peg"
                shutil.copy(source, folder / f"own-{name}" / file)
            line = f"exercises own-{name} -o doubtful/{name}"
            subprocess.check_output([pegasus, *shlex.split(line)], cwd=folder)
        routine = shutil.copytree(folder / "program/railway", folder / "faulty")
        routine /= "02-departure-time.peg"
        routine.write_text(routine.read_text().replace("changing_time 1 01", "changing_time 1 03"))

        printed, statuses, written = {}, {}, {}
        for line in READING:
            (out := folder / "out").mkdir()
            done = subprocess.run([pegasus, *shlex.split(line)], cwd=folder, stdout=subprocess.PIPE)
            printed[line], statuses[line] = done.stdout.decode(), done.returncode
            files = (path for path in out.iterdir() if path.suffix != ".html")
            written[line] = {f"out/{path.name}": path.read_bytes().decode() for path in files}
            shutil.rmtree(out)
        records = {"printed": printed, "statuses": statuses, "written": written}
        for name, value in (records | {"browser": browser_work(pegasus)}).items():
            kept.writestr(f"{name}.json", json.dumps(value))
        for path in sorted(folder.rglob("*.*")):
            kept.write(path, path.relative_to(folder))


def browser_work(pegasus: Path) -> dict[str, object]:
    """Type work into the release's page, and return what it saves, shares and files."""
    os.environ["PEGASUS"], links, files, doubtful = str(pegasus), {}, {}, {}
    with chromium() as browser:
        with console() as address:
            page = browser.new_page()
            page.goto(address)
            wait_until_ready(page)
            for title, names in (("Your program", "source data"), ("Timetable", "timetable seed")):
                kept = _typed_in(page, title, {name: TYPED[name] for name in names.split()})
                links[kept["link"]] = files[kept["file"]] = names.split()
        for name, text in DOUBTFUL.items():
            with console() as address:
                page = browser.new_page()
                page.goto(address)
                wait_until_ready(page)
                fields = {"timetable": text, "histograms": "", "delays": ""}
                doubtful[name] = _typed_in(page, "Timetable", fields) | {"text": text}
                press(page, "Punch the tapes and load them")
                page.locator("#desk-view, #timetable-view .error").locator(
                    "visible=true"
                ).wait_for()
                if page.locator("#desk-view").is_visible():  # only what loads has a snapshot
                    doubtful[name]["snapshot"] = _download(page, "link", "snapshot")
    work = {"typed": TYPED, "links": links, "files": files, "storage": kept["storage"]}
    return work | {"doubtful": doubtful}


def _typed_in(page: Page, title: str, fields: dict[str, str]) -> dict[str, Any]:
    """Fill a form, and return its link, its file, and all that the browser then holds."""
    view(page, title)
    for name, text in fields.items():
        page.locator(f"[name={name}]").fill(text)
    press(page, "Share…")
    page.locator("#share").wait_for()
    link = "#" + page.get_by_label("The link").input_value().partition("#")[2]
    page.locator("#share").get_by_role("button", name="Close").click()
    file = _download(page, "button", "Save as a file")
    storage = page.evaluate("({...localStorage})")
    storage.pop("pegasus / token", None)  # which is this server's, and no part of the work
    return {"link": link, "file": file, "storage": storage}


def _download(page: Page, role: Literal["button", "link"], name: str) -> str:
    with page.expect_download() as started:
        page.get_by_role(role, name=name, exact=True).click()
    return started.value.path().read_text("utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
