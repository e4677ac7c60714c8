"""A case that an answer fails, and how it differs from the solution there, in words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from pegasus.computer.machine import StopReason
from pegasus.course.cases import Case, JobCase
from pegasus.course.trial import Trial

_WIDEST = 60  # characters of a line, about the first that differs
_CALL = re.compile(r"(\d\d) (\d\d)(?: +\S\S\.\S+){3}")  # a line of a timetable, up to its departure
_COLUMNS = "The columns are train, station, scheduled in and out, and actual in and out."
_ENDINGS = {
    StopReason.NO_TAPE: "waits for more tape than there is",
    StopReason.OPTIONAL_STOP: "makes an optional stop",
    StopReason.UNASSIGNED_ORDER: "comes to a word that is no order",
    StopReason.WRITE_WITH_OVERFLOW: "stops at a write to the drum with the overflow set",
    StopReason.OUTSIDE_STORE: "jumps out of the computing store",
}


@dataclass(frozen=True)
class Failure:
    case: Case
    expected: Trial
    actual: Trial

    def summary(self) -> str:
        """Return the difference on one line."""
        said = [self._ending()]
        if difference := self._difference():
            said.append("Line {} should be {}, and is {}.".format(*difference))
        return " ".join([f"It fails {self.case.name}.", *filter(None, said)])

    def lines(self, with_hint: bool = True) -> Iterator[str]:
        """Yield the difference and the case. An indented line must not be wrapped."""
        case, difference, is_job = self.case, self._difference(), isinstance(self.case, JobCase)
        said = [f"It fails {case.name}.", *([] if is_job else case.lines()), self._ending()]
        if difference:
            is_call = is_job and _CALL.match(difference[1][1:])
            said += [f"Line {difference[0]} of the printout differs.", _COLUMNS if is_call else ""]
        yield " ".join(filter(None, said))
        if difference:
            yield f"  expected  {difference[1]}"
            yield f"  punched   {difference[2]}"
        # A hint is written for the case's likeliest mistake, which is neither of these.
        if with_hint and self.actual.is_but_for_spaces(self.expected):
            yield "On this case, the printout is right but for spaces or line ends."
        elif case.hint and with_hint and not self.actual.obeyed_data:
            yield f"Hint for this case: {' '.join(case.hint.split())}"
        yield from case.lines() if is_job else ()

    @property
    def wrong_departure(self) -> list[int]:
        """The run, train and station of the first wrong line, if only its departure is wrong."""
        run = 0
        for expected, punched in self._line_pairs():
            run += expected.startswith("RUN")
            if expected != punched:
                ours, theirs = _CALL.match(expected), _CALL.match(punched)
                is_alone = ours and theirs and ours[0] == theirs[0]
                is_wanted = is_alone and isinstance(self.case, JobCase)
                return [run, int(ours[1]), int(ours[2])] if ours and is_wanted else []
        return []

    def _line_pairs(self) -> Iterator[tuple[str, str]]:
        expected, actual = (it.printout.splitlines(True) for it in (self.expected, self.actual))
        return zip_longest(expected, actual, fillvalue="")

    def _ending(self) -> str:
        actual, expected = self.actual, self.expected
        if actual.ends_as(expected):
            return ""
        should = f"where the solution {_ends(expected)}"
        if actual.is_endless:
            spent = f"after {actual.orders:,} orders, where the solution takes {expected.orders:,}"
            return f"It has not stopped {spent}. It was last at {actual.where}."
        if actual.obeyed_data:
            return f"The word at {actual.where} is data, and is obeyed, {should}."
        if actual.ran_past and isinstance(self.case, JobCase):
            return f"At {actual.where} it runs into a word that is no order, {should}."
        if actual.ran_past:
            return f"It runs past its last order, or jumps beyond it, {should}."
        return f"At {actual.where} it {_ends(actual)}, {should}."

    def _difference(self) -> tuple[int, str, str] | None:
        """Return the number of the first line that differs, and the two versions of it."""
        for number, (expected, punched) in enumerate(self._line_pairs(), 1):
            if expected != punched:
                return number, _shown(expected, punched), _shown(punched, expected)
        return None


def _ends(trial: Trial) -> str:
    return _ENDINGS.get(StopReason(trial.reason), f"comes to stop {trial.number}")


def _shown(line: str, other: str) -> str:
    """Return a line in quotes, so that its spaces show, with its end if that is what differs."""
    if not line:
        return "nothing"
    text, others = line.removesuffix("\n"), other.removesuffix("\n")
    pairs = enumerate(zip_longest(text, others))
    first = next((at for at, (ours, theirs) in pairs if ours != theirs), len(text))
    start = max(0, first - _WIDEST // 2) if first >= _WIDEST else 0
    shown = "…" * bool(start) + text[start : start + _WIDEST] + "…" * bool(text[start + _WIDEST :])
    end = " and a line end" if line.endswith("\n") else " with no line end"
    return f"'{shown}'" + (end if text == others else "")
