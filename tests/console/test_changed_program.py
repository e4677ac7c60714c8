"""The desk with a changed 1963 program, and marking in slices."""

import json
from dataclasses import replace

import pytest

from pegasus.console import samples
from pegasus.console.course import task_html
from pegasus.console.dispatcher import Dispatcher
from pegasus.course.catalogue import all_exercises
from pegasus.reconstruction.program import railway_sources

FILE = "02-departure-time.peg"
ORIGINAL, JOB = railway_sources()[FILE], samples.sample_jobs()[3]


class Page:
    def __init__(self):
        self.dispatcher = Dispatcher(lambda frame: None)
        self.command("move_switches", on=[2], off=[])
        self.command("speed", index=99, hurry=True)

    def ask(self, target, body=b""):
        reply = self.dispatcher.answer(target, body)
        assert reply.status == 200
        return json.loads(reply.body) if reply.kind == "application/json" else reply.body

    def command(self, name, **values):
        answer = self.ask(f"command/{name}", json.dumps(values).encode())
        while self.dispatcher.desk.busy or self.dispatcher.desk.side_work:
            self.dispatcher.work()
        return self.ask("frame") | answer

    def load(self, text):
        return self.command("load", kind="job", form=JOB | {FILE: text})


def test_it_runs_is_checked_and_goes_into_a_snapshot():
    page, changed = Page(), ORIGINAL.replace("maximum_stop 5 01", "changing_time 5 01")
    form = page.load(changed)["form"]
    assert [name for name in form if name.endswith(".peg")] == [FILE]
    assert "09.30  09.35" in page.command("run")["printout"]
    verdict = page.command("cross_check", form=form)["verdict"]
    assert f"on the program with {FILE} changed" in verdict
    assert "is 09.35 on the emulator and 09.38 in the model" in verdict
    other = Page()
    other.ask("upload?name=s.json", page.ask("download/snapshot.json"))
    assert other.ask("frame")["form"] == form
    assert FILE not in page.load(ORIGINAL)["form"]


def test_the_classroom_shows_the_accumulators_as_calls_and_times():
    page = Page()
    page.load(ORIGINAL)  # as an exercise may begin
    frame = page.command("run_to_file", file=FILE, call=[])
    assert (frame["search"]["box"], frame["accumulators"][1]) == ("departure_time", ["→ 1/1", ""])
    assert page.command("step", unit="box", back=False)["accumulators"][6] == ["540", "(09.00)"]


def test_with_a_label_gone_the_table_is_still_shown():
    page = Page()
    answer = page.load(ORIGINAL.replace("wait_until", "hold"))
    assert "does not define wait_until" in answer["warnings"][0]["cause"]
    frame = page.command("run_to_file", file=FILE, call=[])
    assert (len(frame["table"]), frame["search"]["box"]) == (6, None)
    assert "need these labels: wait_until" in frame["story"][0][0]
    for chart in ("graph", "diagram"):
        assert page.ask(f"chart/{chart}?width=600&height=300&along=0").startswith(b"<")
    assert "wait_until" in page.command("step", unit="box", back=False)["problems"][0]["cause"]
    assert "The job is finished" in page.command("run")["status"]["text"]
    assert "agrees" in page.command("cross_check", form=frame["form"])["verdict"]


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        (FILE, "compulsory:", "compulsory: 9 0 77", "An error: the machine stopped: stop order"),
        (FILE, "compulsory:", "compulsory: +0", "a word that is no order"),
        (FILE, "compulsory:", "a: TAPE 1 00\na 0 60\ncompulsory:", "more tape than the job has"),
        ("00-store.peg", "+0b0_00000_11111_0", "+0b0_00000_01111_0", "An error"),
    ],
)
def test_a_program_that_goes_wrong_says_how(file, old, new, said):
    page = Page()
    text = railway_sources()[file].replace(old, new)
    job = samples.sample_jobs()[0]
    assert "problems" not in page.command("load", kind="job", form=job | {file: text})
    assert said in page.command("run")["status"]["text"]


@pytest.mark.parametrize("label", ["departure_known", "arrival_known"])
@pytest.mark.slow
def test_a_loop_is_not_narrated_for_ever(label):
    page = Page()
    page.load(ORIGINAL.replace(f"{label}:", f"{label}: {label} 0 60"))
    debugger = page.dispatcher.desk.debugger
    debugger.forward(600_000)
    assert "seems to be in a loop" in page.ask("frame")["story"][-1][0]
    assert len(debugger.story.events(10**6)) < 1000


def test_errors_and_warnings_name_the_file_every_time():
    page = Page()
    (problem,) = page.load(ORIGINAL.replace("compulsory_stop 1", "Compulsry_stop 1"))["problems"]
    assert (problem["file"], problem["line"]) == (FILE, 39)
    unread = ORIGINAL.replace("departure_time+2 2 72", "")
    for _ in range(2):
        assert "nothing reads in" in page.load(unread)["warnings"][0]["cause"]


def test_a_file_goes_to_its_namesake_or_to_the_box_that_it_is_given_to():
    def place(name, box=""):
        return Page().ask(f"upload?name={name}&box={box}", b"0 0 77")["place"]

    assert (place(FILE), place("a.peg"), place("a.peg", FILE)) == (FILE, "source", FILE)
    assert (place(FILE, "source"), place(FILE, "00-store.peg")) == ("source", FILE)


def test_marking_can_be_stopped_and_its_case_is_the_one_that_failed():
    page, exercise = Page(), all_exercises()["departure-time"]
    body = json.dumps(
        {"exercise": exercise.name, "source": exercise.start.text, "explain": False}
    ).encode()
    page.ask("command/mark", body)
    assert page.command("stop")["mark"]["lines"] == ["The marking was stopped."]
    mark = page.command("mark", **json.loads(body))["mark"]
    assert mark["passed"] is False
    page.command("move_switches", on=[*map(int, mark["case"]["switches"].split())], off=[2])
    page.command("load", kind="job", form=mark["case"] | {FILE: exercise.start.text})
    (punched,) = (line.split("'")[1] for line in mark["lines"] if line.startswith("  punched"))
    assert punched in page.command("run")["printout"]
    assert (
        "no exercise 'x'"
        in page.command("mark", exercise="x", source="", explain=False)["problems"][0]["cause"]
    )


def test_a_task_is_only_ever_text(monkeypatch):
    exercise = all_exercises()["count-up"]
    task = "<script>1</script> ![a](b.png) [c](javascript:d)\n\n| e |\n|--:|\n| f |"
    monkeypatch.setitem(all_exercises(), "odd", replace(exercise, task=task))
    html = task_html("odd")
    assert [each for each in ("<script", "<img", 'href="java', "style=") if each in html] == []
    assert '<td class="right">f' in html
