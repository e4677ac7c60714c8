"""The clock, which counts beats. It gives an estimate, not a measurement of any real Pegasus."""

from __future__ import annotations

from pegasus.computer.machine.state import State

BEAT_SECONDS = 126e-6  # [S]
ORDER_BEATS = 2  # [S]
FETCH_BEATS = 1  # for each pair [R]
TRACK_WORDS = 128  # [S]; one passes the head in each beat [R]
READER_BEATS = round(1 / 200 / BEAT_SECONDS)  # 200 characters a second [R]
PUNCH_BEATS = round(1 / 33 / BEAT_SECONDS)  # 33 characters a second [S]


def wait_for_drum(s: State, address: int, words: int) -> None:
    """Wait for the first word to come round, then take a beat for each [R]."""
    s.beats += (address - s.beats) % TRACK_WORDS + words
