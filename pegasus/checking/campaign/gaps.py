"""What was never reached, told in a few lines."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import groupby
from pathlib import PurePath

from pegasus.checking.campaign.coverage import Coverage, Goal, Way
from pegasus.checking.campaign.listing import ListedOrder
from pegasus.computer.machine.words import STOP
from pegasus.reconstruction.contract import STOPS


def error_stops(coverage: Coverage) -> list[ListedOrder]:
    """Those that only a bad tape should lead to."""
    stops = [each for each in coverage.orders if each.order.f == STOP]
    return [each for each in stops if each.label not in STOPS]


def needing_bad_tapes(coverage: Coverage) -> set[Goal]:
    """Each error stop, its jump back, and the sides of jumps that lead straight to it."""
    stops = error_stops(coverage)
    at_stop = {(each.at.section, each.at.address) for each in stops}
    after_stop = {(each.at.section, each.following) for each in stops}

    def needs_one(listed: ListedOrder, way: Way) -> bool:
        to = {Way.JUMPS: listed.order.n, Way.GOES_ON: listed.following}.get(way)
        here = listed.at.section, listed.at.address
        return here in at_stop or here in after_stop or (listed.at.section, to) in at_stop

    return {goal for goal in coverage.goals if needs_one(coverage.orders[goal.number], goal.way)}


def describe_gaps(coverage: Coverage, missed: Collection[Goal]) -> Iterator[tuple[str, str]]:
    """Lines, each with its indent."""
    bad = needing_bad_tapes(coverage).intersection(missed)
    rest = set(missed) - bad
    orders, sides = (
        f"{total - lacking:,} of {total:,}"
        for total, lacking in zip(_counts(coverage.goals), _counts(missed), strict=True)
    )
    yield f"Reached, with the loader: {orders} orders, and {sides} sides of jumps.", ""
    if bad:
        orders, sides = map(str, _counts(bad))
        yield (
            (
                f"The error stops account for {orders} of the orders left and {sides} of the sides."
                " They need bad tapes, and a campaign feeds only good ones."
            ),
            "",
        )
    if rest:
        yield f"{'The rest' if bad else 'What is left'}, by line:", ""
    # It goes without saying that a jump which is never reached goes neither way.
    worth_listing = sorted(
        goal
        for goal in rest
        if goal.way is Way.OBEYED or Goal(goal.number, Way.OBEYED) not in missed
    )
    for file, group in groupby(worth_listing, lambda goal: coverage.orders[goal.number].line.file):
        goals = list(group)
        kinds = [
            f"{way.value} {_lines(coverage, numbers)}"
            for way in Way
            if (numbers := [goal.number for goal in goals if goal.way is way])
        ]
        yield f"{PurePath(file).name}: {'; '.join(kinds)}", "  "


def _counts(goals: Collection[Goal]) -> tuple[int, int]:
    orders = sum(goal.way is Way.OBEYED for goal in goals)
    return orders, len(goals) - orders


def _lines(coverage: Coverage, numbers: list[int]) -> str:
    """Orders that follow one another are given as a stretch of lines."""
    stretches = []
    for _, stretch in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *others = (coverage.orders[number].line.number for _, number in stretch)
        stretches.append(f"{first}-{others[-1]}" if others else str(first))
    return ", ".join(stretches)
