"""What came of checking one timetable: as text, as JSON and as JUnit XML."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from pegasus.checking.diagnosis.diagnosis import Diagnosis
from pegasus.checking.diagnosis.replay import Moment
from pegasus.cli.terminal import BAD_INPUT, FAULT, wrapped
from pegasus.errors import InputError, printable, printable_as_is


@dataclass(frozen=True)
class Outcome:
    file: Path
    verdict: str
    diagnosis: Diagnosis | None = None
    debug: str | None = None  # the command that opens this job in the debugger, if it fits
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
        for line in diagnosis.lines(self.verdict, self._stopping_at):
            lines += [line] if line.startswith(" ") else wrapped(line)
        return lines

    def _stopping_at(self, moment: Moment) -> str | None:
        return self.debug and f"{self.debug} --at {moment.orders}"

    def as_json(self) -> dict[str, object]:
        def order(moment: Moment) -> dict[str, object]:
            return {
                "source": moment.source,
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
