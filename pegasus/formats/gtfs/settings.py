"""The figures of a job that suit an imported timetable. They are our choices."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise
from statistics import fmean

from pegasus.formats.gtfs.feed import Feed
from pegasus.railway.job import MINUTES, Job
from pegasus.railway.linking.visits import Link, Visit
from pegasus.railway.timetable import DAY, Timetable

RECOVERY = range(5, 11)  # per cent
PAPERS_LEG = 12  # the mean minutes from one station to the next in the paper's timetable


def booked_stop(visit: Visit) -> int:
    return visit.stop.departure - visit.stop.arrival


def compulsory_stop(visits: Collection[Visit]) -> int:
    return min([Job.compulsory_stop, *(booked_stop(each) for each in visits if each.is_on_the_way)])


def settings(feed: Feed, visits: list[Visit], links: Collection[Link]) -> dict[str, int]:
    """The paper's figures, lowered until no train is late unless it is delayed."""
    figures = {"compulsory_stop": compulsory_stop(visits)}
    if meetings := [link for link in links if not link.crossing]:
        figures["changing_time"] = _changing_time(feed, meetings)
        # A train booked to stand for m or longer would never wait. The paper allows m - c more.
        booked = [booked_stop(link.waiting) for link in meetings if link.waiting.at]
        longest = max([figures["compulsory_stop"], *booked])
        figures["maximum_stop"] = min(MINUTES[-1], longest + Job.maximum_stop - Job.compulsory_stop)
    pairs = pairwise(visits)
    leg = fmean(there.stop.arrival - here.stop.departure for here, there in pairs if there.at)
    scale = min(1, leg / PAPERS_LEG)
    figures["mean"] = int(Job.mean * scale)
    figures["deviation"] = max(1, round(Job.deviation * scale))
    return figures


def study_settings(timetable: Timetable) -> dict[str, int]:
    """For a report: delays that grow with the leg, and a margin that can win half back."""
    minutes: dict[tuple[int, int], list[int]] = defaultdict(list)
    for here, there in pairwise(timetable.calls):
        if here.departure is not None and there.arrival is not None:
            minutes[here.station, there.station].append((there.arrival - here.departure) % DAY)
    # What trains are allowed beyond the fastest on the same leg is a sign of their margins.
    total = sum(map(sum, minutes.values()))
    spare = total - sum(len(times) * min(times) for times in minutes.values())
    recovery = min(RECOVERY[-1], max(RECOVERY[0], round(100 * spare / max(1, total))))
    stops = {
        name: value
        for name, value in timetable.options.items()
        if name not in ("mean", "deviation")
    }
    runs = 1000 if len(timetable.calls) <= 50_000 else 100
    return {"runs": runs, "delay_percent": 2 * recovery, "recovery": recovery, **stops}


def _changing_time(feed: Feed, meetings: list[Link]) -> int:
    """The program has one for all connections, and a train booked with less would leave late."""
    asked = [link.changing_time for link in meetings if link.changing_time is not None]
    tightest = min(meetings, key=lambda link: link.slack)
    minutes = min(max(asked, default=Job.changing_time), tightest.slack, MINUTES[-1])
    if asked and minutes < max(asked):
        feed.warn(
            f"min_transfer_time asks for up to {max(asked)} minutes, but the changing time is"
            f" {minutes}: {tightest.waiting} is booked to leave {tightest.slack} after"
            f" {tightest.pre_train}"
        )
    return minutes
