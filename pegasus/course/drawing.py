"""Drawn cases: tapes from a pattern, handswitches by chance, and generated jobs.

Each kind has a sample, which is always the same and which a site holds. As many more are held
back, and come from a seed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from random import Random
from typing import Any

from pegasus.checking.campaign.generating import edge_jobs, generate
from pegasus.computer.tape.files import as_tape
from pegasus.course.cases import JobCase, TapeCase
from pegasus.errors import InputError, Problem, quoted
from pegasus.railway.job import Job

FEW = 100  # cases. A range with no more is tried whole.
SAMPLED_TAPES, SAMPLED_JOBS = 25, 60
MAX_REPEATS = 2000  # in drawing one tape
_STAR = 20  # the most repeats of * and +
_ATTEMPTS = 2000  # draws, since two may give the same tape
_HELD_BACK_CALLS = 12  # in all of a job's runs. The sample has the large jobs, which are slow.

_Drawn = tuple[str, tuple[int, ...]]  # a tape, and the handswitches that are set


@dataclass(frozen=True)
class DrawnJobs:
    """The jobs of a campaign, with those that are written for rare faults."""

    @cached_property
    def sample(self) -> list[JobCase]:
        jobs = {f"edge job {n}": job for n, job in enumerate(edge_jobs(), 1)}
        jobs |= {f"generated job {n}": generate(Job.seed, n) for n in range(1, SAMPLED_JOBS + 1)}
        return [JobCase.of(name, job) for name, job in jobs.items()]

    def held_back(self, seed: int) -> list[JobCase]:
        jobs = (generate(seed, number) for number in count(1))
        small = (job for job in jobs if len(job.timetable.calls) * job.runs <= _HELD_BACK_CALLS)
        numbered = enumerate(islice(small, SAMPLED_JOBS), SAMPLED_JOBS + 1)
        return [JobCase.of(f"generated job {number}", job) for number, job in numbered]


@dataclass(frozen=True)
class DrawnTapes:
    """Cases like `model`, but with any tape of a pattern, and with some more handswitches."""

    model: TapeCase
    pattern: str
    switches: Sequence[int]  # each is set or clear by chance
    file: str
    line: int | None

    @cached_property
    def sample(self) -> list[TapeCase]:
        return list(map(self._case, self._sampled))

    def held_back(self, seed: int) -> list[TapeCase]:
        if self._whole_range:
            return []
        fresh = self._distinct(Random(f"{seed} {self.model.name}"), self._sampled)
        return list(map(self._case, islice(fresh, SAMPLED_TAPES)))

    @cached_property
    def _sampled(self) -> list[_Drawn]:
        if self._whole_range:
            return self._whole_range
        random = Random(self.model.name)
        ends = [self._draw(_Extreme(random, pick)) for pick in (min, max)]
        sample = list(dict.fromkeys(ends))
        sample += islice(self._distinct(random, sample), SAMPLED_TAPES - len(sample))
        return sample

    @cached_property
    def _whole_range(self) -> list[_Drawn]:
        """Every case, or none if they are more than a few."""
        chooser, found = _InTurn(), dict[_Drawn, None]()
        for _ in range(_ATTEMPTS):
            found[self._draw(chooser)] = None
            if len(found) > FEW:
                break
            if not chooser.advance():
                return list(found)
        return []

    def _distinct(self, random: Random, known: Sequence[_Drawn]) -> Iterator[_Drawn]:
        seen = set(known)
        for _ in range(_ATTEMPTS):
            if (drawn := self._draw(_Chooser(random))) not in seen:
                seen.add(drawn)
                yield drawn

    def _draw(self, chooser: _Chooser) -> _Drawn:
        from rstr.xeger import Xeger

        chooser.repeats = 0
        try:
            tape = Xeger(chooser, star_plus_limit=_STAR).xeger(self.pattern)  # type: ignore[arg-type]
        except OverflowError:
            cause = f"the pattern has more than {MAX_REPEATS:,} repeats: limit them, as in {{1,5}}"
            raise self._refusal(cause) from None
        except (LookupError, RecursionError):
            raise self._refusal("no tape can be drawn from the pattern: simplify it") from None
        switches = {*self.model.switches, *(it for it in self.switches if chooser.randint(0, 1))}
        return tape, tuple(sorted(switches))

    def _case(self, drawn: _Drawn) -> TapeCase:
        tape, switches = drawn
        try:
            as_tape(tape, "tape")
        except InputError as error:
            advice = r". For a full stop write \." if re.search(r"(?<!\\)\.", self.pattern) else ""
            cause = f"the pattern gives {quoted(tape)}, but {error.problems[0].cause}{advice}"
            raise self._refusal(cause) from None
        name = f"a tape drawn from {self.model.name}"
        return replace(self.model, name=name, data=tape, switches=list(switches))

    def _refusal(self, cause: str) -> InputError:
        return InputError(Problem(self.file, self.line, f"{self.model.name}: {cause}"))


class _Chooser:
    """Makes the library's choices by chance. It has the two methods of `Random` that are used."""

    repeats = 0

    def __init__(self, random: Random) -> None:
        self._random = random

    def choice(self, options: Sequence[Any]) -> Any:
        # The library takes the characters of [^0-9] from a set, whose order varies.
        ordered = sorted(set(options)) if isinstance(options[0], str) else options
        return ordered[self._index(len(ordered))]

    def randint(self, least: int, most: int) -> int:
        number = self._number(least, most)
        self.repeats += number
        if self.repeats > MAX_REPEATS:
            raise OverflowError
        return number

    def _number(self, least: int, most: int) -> int:
        return least + self._index(most - least + 1)

    def _index(self, size: int) -> int:
        return self._random.randrange(size)


class _Extreme(_Chooser):
    """Makes the shortest tape, with `min`, or the longest, with `max`."""

    def __init__(self, random: Random, pick: Any) -> None:
        super().__init__(random)
        self._pick = pick

    def choice(self, options: Sequence[Any]) -> Any:
        if isinstance(options[0], str):
            return super().choice(options)
        return self._pick(options, key=lambda branch: self._pick(branch.getwidth()))

    def _number(self, least: int, most: int) -> int:
        return int(self._pick(least, most))


class _InTurn(_Chooser):
    """Makes every sequence of choices in turn, as an odometer shows every number."""

    def __init__(self) -> None:
        self._planned: Iterator[int] = iter(())
        self._made: list[tuple[int, int]] = []  # each index, and how many there were

    def _index(self, size: int) -> int:
        self._made.append((next(self._planned, 0), size))
        return self._made[-1][0]

    def advance(self) -> bool:
        """Plan the next sequence, and return whether there is one."""
        made, self._made = self._made, []
        while made and made[-1][0] + 1 == made[-1][1]:
            made.pop()
        plan = [index for index, _ in made]
        self._planned = iter([*plan[:-1], *(index + 1 for index in plan[-1:])])
        return bool(plan)
