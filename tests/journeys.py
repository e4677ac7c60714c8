"""A timetable's trains in forms that are easy to compare."""

import pytest

from pegasus.formats.timetables import read_timetable
from pegasus.railway.timetable import clock


def journeys(timetable):
    return {
        timetable.train_names.label(train): [
            (timetable.station_names.label(call.station), call.arrival, call.departure)
            for call in (timetable.calls[position] for position in positions)
        ]
        for train, positions in timetable.trains.items()
    }


def told(text, warn=lambda problem: pytest.fail(str(problem)), **answers):
    """Each train on a line, with a lone time written once."""
    return [
        f"{train}: "
        + ", ".join(
            f"{station} " + "-".join(clock(t) for t in dict.fromkeys(times) if t is not None)
            for station, *times in calls
        )
        for train, calls in journeys(read_timetable(text, "f", warn, **answers)).items()
    ]
