"""Keeps uploads and drafts in memory. Nothing kept is ever altered, so no tab can disturb another."""

import threading
from collections import OrderedDict
from typing import Generic, TypeVar

Kept = TypeVar("Kept")


class Store(Generic[Kept]):
    """When it is full, what was used longest ago goes."""

    def __init__(self, most: int, most_bytes: int) -> None:
        self._most, self._most_bytes = most, most_bytes
        self._kept: OrderedDict[str, tuple[Kept, int]] = OrderedDict()
        self._lock = threading.Lock()

    def keep(self, key: str, value: Kept, size: int) -> None:
        with self._lock:
            self._kept[key] = value, size
            self._kept.move_to_end(key)
            total = sum(size for _, size in self._kept.values())
            while len(self._kept) > self._most or total > self._most_bytes:
                total -= self._kept.popitem(last=False)[1][1]

    def get(self, key: str) -> Kept | None:
        with self._lock:
            if key not in self._kept:
                return None
            self._kept.move_to_end(key)
            return self._kept[key][0]
