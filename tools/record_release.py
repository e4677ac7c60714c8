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
from zipfile import ZIP_DEFLATED, ZipFile

from browsing import chromium, console, press, view, wait_until_ready

PAPER = "tapes/paper-timetable.txt --histograms tapes/paper-histograms.txt"
GIVEN = {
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
    """Type a job and a program into the release's page, and return what it saves and shares."""
    os.environ["PEGASUS"], links = str(pegasus), {}
    with console() as address, chromium() as browser:
        page = browser.new_page()
        page.goto(address)
        wait_until_ready(page)
        for title, names in (("Your program", "source data"), ("Timetable", "timetable seed")):
            view(page, title)
            for name in names.split():
                page.locator(f"[name={name}]").fill(TYPED[name])
            press(page, "Share…")
            page.locator("#share").wait_for()
            links[page.get_by_label("The link").input_value().removeprefix(address)] = names.split()
            press(page, "Close")
        return {"typed": TYPED, "links": links, "storage": page.evaluate("({...localStorage})")}


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
