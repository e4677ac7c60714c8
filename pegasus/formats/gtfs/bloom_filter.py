"""Remembering any number of ids in a fixed amount of memory."""

from __future__ import annotations

from collections.abc import Iterable
from zlib import crc32

from bitarray import bitarray

_PLACES = 2**24


class BloomFilter:
    """A Bloom filter: no false negatives, and 1 false positive in 170 for every 100,000 ids."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._seen = bitarray(_PLACES)
        for id in ids:
            self._seen[_place(id)] = 1

    def __contains__(self, id: str) -> bool:
        return bool(self._seen[_place(id)])


def _place(id: str) -> int:
    return crc32(id.encode()) % _PLACES
