"""Turns of phrase that several parts need."""

from collections.abc import Iterable, Sequence
from itertools import islice
from unicodedata import combining, east_asian_width


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def with_and(items: Sequence[str], most: int) -> str:
    """Return "a, b and c", or the first few items "and the rest"."""
    *others, last = [*items[:most], "the rest"] if items[most:] else items or [""]
    return f"{', '.join(others)} and {last}" if others else last


def some(choices: Iterable[str]) -> str:
    """Return the choices for a message, or the first ten of a great many."""
    first = list(islice(choices, 32))
    return ", ".join(first if len(first) < 32 else [*first[:10], "and so on"])


def capital(text: str) -> str:
    """Capitalize the first letter, and leave those of any name alone."""
    return text[:1].upper() + text[1:]


def terminal_width(text: str) -> int:
    return sum(0 if combining(each) else 1 + (east_asian_width(each) in "WF") for each in text)


def which_runs(runs: Sequence[int]) -> str:
    """Return sorted run numbers in words, such as "runs 1 to 8 and 73"."""
    *others, last = (f"{run:,}" for run in runs)
    if len(runs) > 2 and runs[-2] == len(others):  # they begin with a stretch from the first
        whole = runs[-1] == len(runs)
        return f"runs 1 to {last}" if whole else f"runs 1 to {others[-1]} and {last}"
    return f"runs {', '.join(others)} and {last}" if others else f"run {last}"
