"""Users' files as a job for this program: any may be a tape image, and the limits are checked."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from pegasus.computer.tape.files import as_text, meant_as_image
from pegasus.context import file_context, warn
from pegasus.errors import OptionError, Problem, Warn, collecting, raise_if_any
from pegasus.formats import timetables
from pegasus.formats.grid.sides import Rows
from pegasus.formats.lists import read_delays, read_histograms
from pegasus.formats.sources import Data, Source, read_source
from pegasus.railway.job import Delays, Job, checked_figures
from pegasus.railway.timetable import Key, Timetable
from pegasus.reconstruction.contract import LIMITS, Switch
from pegasus.reconstruction.limits import check_times, fits
from pegasus.reconstruction.translation import Translation


def load_timetable(
    data: Data, file: str, warn: Warn = warn, rows: Rows | None = None, sheets: Sequence[str] = ()
) -> timetables.Timetable:
    timetable = timetables.read_timetable(_text_if_tape(data, file), file, warn, rows, sheets)
    if fits(timetable):
        check_times(timetable)
    return timetable


def load_histograms(
    data: Data, file: str, timetable: Timetable, warn: Warn = warn
) -> tuple[Key, ...]:
    most = LIMITS.histograms if fits(timetable) else None
    return read_histograms(_text_if_tape(data, file), file, timetable, warn, most)


def load_delays(data: Data, file: str, timetable: Timetable, warn: Warn = warn) -> Delays:
    return read_delays(_text_if_tape(data, file), file, timetable, warn)


def as_timetable(
    source: Timetable | Source,
    argument: str = "timetable",
    rows: Rows | None = None,
    sheets: Sequence[str] = (),
) -> timetables.Timetable:
    """Return a timetable as it is, or read one, which then remembers the files read so far."""
    if isinstance(source, Timetable):
        return timetables.Timetable.of(source)
    with file_context() as context:
        timetable = load_timetable(*read_source(source, argument), warn, rows, sheets)
        return replace(timetable, inputs=frozenset(context.inputs))


def load_job(
    timetable: Timetable | Source,
    *,
    histograms: Source | None = None,
    delays: Source | None = None,
    no_timetables: bool = False,
    switches: Collection[int] | None = None,
    **options: Any,
) -> Job:
    """Read and validate a job, and warn of whatever in it will not be used. Every front calls this.

    With `switches`, the job has spare tapes, and the warnings are for those that they select.
    """
    figures, problems = checked_figures(options), list[Problem]()
    if "delay_percent" in figures and (_is_given(delays) or "fixed_delay" in figures):
        raise OptionError("delay_percent", "cannot be used with `fixed_delay` or `delays`")
    table, keys, listed, about = as_timetable(timetable), None, None, "delays"
    with collecting(problems):
        if _is_given(histograms):
            keys = load_histograms(*read_source(histograms, "histograms"), table)
    with collecting(problems):
        if _is_given(delays) and not (listed := _from_array(delays, table)):
            data, about = read_source(delays, about)
            listed = load_delays(data, about, table)
    raise_if_any(problems)
    figures.setdefault("runs", max(listed or [1]))
    job = Job(table, keys, not no_timetables, delays=listed, **figures)
    asked = job if switches is None else with_switches(job, switches)
    for cause in asked.warnings():
        warn(Problem(table.file if asked.delays is None else about, None, cause))
    return job


def check_punchable(job: Job) -> None:
    """Raise InputError if the job cannot go on the machine all at once. No tape is punched."""
    _ = Translation(job).job


def with_switches(job: Job, switches: Collection[int]) -> Job:
    """Return the job that these handswitches ask for, of one that has every tape."""
    return replace(
        job,
        print_timetables=Switch.NO_TIMETABLES not in switches,
        histograms=None if Switch.NO_HISTOGRAMS in switches else job.histograms,
        fixed_delay=job.fixed_delay if Switch.FIXED_DELAY in switches else None,
        delays=job.delays if Switch.DELAYS_FROM_TAPE in switches else None,
    )


def _is_given(source: object) -> bool:
    return bool(source) if isinstance(source, str) else source is not None


def _from_array(source: Any, timetable: Timetable) -> Delays | None:
    """Return the delays in an array or a list of lists, or None for any other source."""
    is_nested = isinstance(source, list) and source and isinstance(source[0], Sequence)
    if not (is_nested or hasattr(source, "dtype")):
        return None
    from pegasus.railway.array_delays import GivenDelays

    if (delays := GivenDelays(source, timetable)).has_unused:
        warn(Problem("delays", None, "no leg leads to a train's first call, so it has no delay"))
    return delays


def _text_if_tape(data: Data, file: str) -> Data:
    """Return a tape image as the text that it prints, and anything else as it is."""
    return as_text(data, file) if isinstance(data, bytes) and meant_as_image(data, file) else data
