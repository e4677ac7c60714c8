"""The part of a frame that a program of one's own needs: its registers, and its next order."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from pegasus.computer.assembler.disassemble import order_text
from pegasus.computer.machine import State
from pegasus.computer.machine.addresses import A_ORDER, ACCUMULATORS, ORDINARY
from pegasus.computer.machine.words import split_pair
from pegasus.console.desk import Desk
from pegasus.console.explaining import next_order_sentence
from pegasus.console.pacing import SPEEDS
from pegasus.console.program_end import is_written_as_orders


def workbench(desk: Desk) -> dict[str, Any] | None:
    if desk.setup.job:
        return None
    timeline, s = desk.debugger.timeline, desk.debugger.machine.state
    readable = not desk.busy or bool(SPEEDS[desk.pacer.speed].orders and not desk.flat_out)
    has_moved = timeline.now not in (timeline.first, desk.entered)
    before = timeline.at(timeline.now - 1).machine.state if readable and has_moved else s
    if ended := desk.ended:
        sentence = "The program has ended. Step back, or press RUN to run it again."
    else:
        sentence = (
            next_order_sentence(desk.debugger) if readable else "It is going too fast to tell."
        )
    half = 0 if s.control & A_ORDER else 1
    return {
        "accumulators": [_word(desk, before, n) for n in ACCUMULATORS],
        "store": [_word(desk, before, n) for n in ORDINARY],
        "ovr_changed": before.ovr != s.ovr,
        "next": None if ended else {"word": s.control % A_ORDER, "half": half},
        "sentence": sentence,
        "readable": readable,
        "ended": ended,
        "entered": desk.entered,
    }


def _word(desk: Desk, before: State, n: int) -> dict[str, Any]:
    value, old = desk.debugger.machine.register(n), before.registers[n]
    return {
        "value": value,
        "orders": _orders(value),
        "written_as_orders": is_written_as_orders(desk.debugger, n),
        "was": old if old != value else None,
    }


@lru_cache(1024)
def _orders(word: int) -> list[str]:
    return [order_text(order) for order in split_pair(word)]
