"""What a `route_type` stands for, among the reference's values and the extended ones."""

from __future__ import annotations

from pegasus.formats.gtfs.values import whole

_PLAIN = {0: "tram", 1: "metro", 2: "train", 3: "bus", 4: "ferry", 5: "tram", 6: "aerial lift"}
_PLAIN |= {7: "funicular", 11: "trolleybus", 12: "monorail"}
_BY_HUNDREDS = {1: "train", 2: "coach or bus", 3: "train", 4: "metro", 5: "metro", 6: "metro"}
_BY_HUNDREDS |= {7: "bus", 8: "trolleybus", 9: "tram", 10: "ferry", 11: "aircraft", 12: "ferry"}
_BY_HUNDREDS |= {13: "aerial lift", 14: "funicular", 15: "taxi", 16: "other", 17: "other"}

RAILWAYS = ("train", "metro", "tram", "monorail", "funicular")


def mode(route_type: str) -> str:
    """Empty if it is not known."""
    number = whole(route_type)
    return "" if number is None else _PLAIN.get(number) or _BY_HUNDREDS.get(number // 100, "")
