"""Rows that are parsed as they are walked."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any


class LazyRows(Sequence[Sequence[str]]):
    """Walking the rows keeps none of them. Only indexing or counting does."""

    def __init__(self, walk: Callable[[], Iterator[Sequence[str]]]) -> None:
        self._walk = walk

    def __iter__(self) -> Iterator[Sequence[str]]:
        return self._walk()

    def __len__(self) -> int:
        return len(self._kept)

    def __getitem__(self, position: Any) -> Any:
        return self._kept[position]

    @cached_property
    def _kept(self) -> list[Sequence[str]]:
        return list(self._walk())
