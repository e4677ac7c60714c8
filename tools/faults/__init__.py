"""Faults planted on purpose, to find out what the tests would miss."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
