"""What came of checking some timetables: as text, as JSON and as JUnit XML."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from pegasus.checking.check import Verdict
from pegasus.checking.diagnosis.replay import Moment
from pegasus.checking.junit import JUnitCase, junit_xml


@dataclass(frozen=True)
class Outcome:
    file: Path
    verdict: Verdict
    debug: str | None = None  # the command that opens this job in the debugger, if it fits

    def lines(self) -> list[str]:
        diagnosis = self.verdict.diagnosis
        return list(diagnosis.lines(self._stopping_at)) if diagnosis else [self.verdict.message]

    def _stopping_at(self, moment: Moment) -> str | None:
        return self.debug and f"{self.debug} --at {moment.orders}"

    def as_json(self) -> dict[str, object]:
        def order(at: Moment) -> dict[str, object]:
            return {"source": at.source, "orders": at.orders, "debug": self._stopping_at(at)}

        difference, error = None, self.verdict.error
        if diagnosis := self.verdict.diagnosis:
            found, cause = diagnosis.difference, diagnosis.cause
            difference = {
                "message": found.message,
                "run": found.run,
                **{key: found.call and getattr(found.call, key) for key in ("train", "station")},
                **{key: getattr(found, key) for key in ("field", "emulator", "model")},
                "rule": diagnosis.rule,
                "stored": diagnosis.stored and order(diagnosis.stored),
                "cause": cause
                and {"routine": cause.routine.name, "finding": cause.finding, **order(cause.start)},
                "wrong_functions": [f"{code:02o}" for code in diagnosis.wrong_functions],
            }
        return {
            "timetable": str(self.file),
            "agree": self.verdict.agree,
            "difference": difference,
            "error": error and str(error),
        }


def as_json(outcomes: list[Outcome]) -> dict[str, object]:
    checks = [outcome.as_json() for outcome in outcomes]
    return {"agree": all(each["agree"] for each in checks), "checks": checks}


def as_junit(outcomes: list[Outcome]) -> str:
    def case(outcome: Outcome) -> JUnitCase:
        if error := outcome.verdict.error:
            return JUnitCase(str(outcome.file), "error", str(error).splitlines())
        return JUnitCase(str(outcome.file), "" if outcome.verdict else "failure", outcome.lines())

    return junit_xml("pegasus check", list(map(case, outcomes)))
