"""What came of checking one timetable: as text, as JSON and as JUnit XML."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from pegasus.cli.options import JobOptions
from pegasus.cli.terminal import BAD_INPUT, FAULT, pasteable, wrapped
from pegasus.debugger.diagnosis import Diagnosis
from pegasus.debugger.replay import Moment
from pegasus.errors import InputError, printable, printable_as_is


@dataclass(frozen=True)
class Outcome:
    file: Path
    verdict: str
    diagnosis: Diagnosis | None = None
    debug: str = ""  # the command that opens this job in the debugger
    error: Exception | None = None  # bad input, or a fault that the model has too

    @property
    def status(self) -> int:
        if isinstance(self.error, InputError):
            return BAD_INPUT
        return FAULT if self.error or self.diagnosis else 0

    def lines(self, named: bool = False) -> list[str]:
        lines = [f"{printable_as_is(self.file)}: {self.verdict}" if named else self.verdict]
        if not (diagnosis := self.diagnosis):
            return lines
        cause, stored = diagnosis.cause, diagnosis.stored
        if diagnosis.difference.message not in self.verdict:
            lines += wrapped(f"It begins in {diagnosis.difference.message}.")
        if diagnosis.rule:
            lines += wrapped(f"The rule that should apply: {diagnosis.rule}.")
        if stored:
            lines += ["The emulator's value was stored by this order:", *self._order(stored)]
        if cause:
            lines += wrapped(f"The first wrong step is in {cause.routine.name}: {cause.finding}.")
            if not (stored and cause.start.orders <= stored.orders < cause.end):
                lines += ["That step begins with this order:", *self._order(cause.start)]
        if lacking := ", ".join(diagnosis.lacking):
            lines += wrapped(f"To find the faulty order, the program must define {lacking}.")
        return lines

    def _order(self, moment: Moment) -> list[str]:
        line = moment.line
        source = (
            f"{printable_as_is(_source(moment))}: {printable(line.text)}" if line else moment.place
        )
        return [f"  {source}", f"  {self._stopping_at(moment)}"]

    def _stopping_at(self, moment: Moment) -> str:
        return f"{self.debug} --at {moment.orders}"

    def as_json(self) -> dict[str, object]:
        def order(moment: Moment) -> dict[str, object]:
            return {
                "source": _source(moment),
                "orders": moment.orders,
                "debug": self._stopping_at(moment),
            }

        difference = None
        if diagnosis := self.diagnosis:
            found, cause = diagnosis.difference, diagnosis.cause
            difference = {
                "message": found.message,
                "run": found.run,
                "train": found.call.train if found.call else None,
                "station": found.call.station if found.call else None,
                "field": found.field,
                "emulator": found.emulator,
                "model": found.model,
                "rule": diagnosis.rule,
                "stored": order(diagnosis.stored) if diagnosis.stored else None,
                "cause": cause
                and {"routine": cause.routine.name, "finding": cause.finding, **order(cause.start)},
            }
        return {
            "timetable": str(self.file),
            "agree": not diagnosis and self.status != BAD_INPUT,
            "difference": difference,
            "error": self.error and str(self.error),
        }


def command_line(command: str, file: Path, options: JobOptions, program: Path | None) -> str:
    changed = ["--program", str(program)] if program else []
    return pasteable(command, file, *options.arguments(), *changed)


def _source(moment: Moment) -> str | None:
    return f"{moment.line.file}:{moment.line.number}" if moment.line else None


def junit(outcomes: list[Outcome]) -> str:
    suite = ElementTree.Element(
        "testsuite",
        name="pegasus check",
        tests=str(len(outcomes)),
        failures=str(sum(bool(each.diagnosis) for each in outcomes)),
        errors=str(sum(bool(each.error) for each in outcomes)),
    )
    for each in outcomes:
        case = ElementTree.SubElement(
            suite, "testcase", classname="pegasus.check", name=printable_as_is(each.file)
        )
        if each.status:
            lines = str(each.error).splitlines() if each.error else each.lines()
            kind = "error" if each.error else "failure"
            detail = ElementTree.SubElement(case, kind, message=printable(lines[0]))
            # XML cannot hold control characters. A command has none, and must keep its spaces.
            detail.text = "\n".join(map(printable_as_is, lines))
    ElementTree.indent(suite)
    text: bytes = ElementTree.tostring(suite)  # in ASCII, whatever the terminal's encoding
    return '<?xml version="1.0"?>\n' + text.decode()
