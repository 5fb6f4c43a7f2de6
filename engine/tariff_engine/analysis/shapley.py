"""Shapley values: each player's average effect, over every order in which the players could be turned on."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import factorial
from typing import Any

from tariff_engine.evaluation.switching import Fork
from tariff_engine.values.numbers import ZERO, Number, number

Coalition = frozenset[int]


def leaves(tree: Any, on: tuple[int, ...] = (), off: tuple[int, ...] = ()) -> Iterator[tuple[Any, Any, Any]]:
    """Each value, with the players that are on for it and those that are off."""
    if type(tree) is Fork:
        yield from leaves(tree.off, on, (*off, tree.player))
        yield from leaves(tree.on, (*on, tree.player), off)
    else:
        yield tree, on, off


def of_tree(tree: Any) -> dict[int, Number]:
    """Exact. A tree is the sum of its leaves, and a leaf is a game simple enough to have a formula."""
    shares: dict[int, Number] = defaultdict(number)
    for value, on, off in leaves(tree):
        for player in on:
            shares[player] += value * _chance(len(on) - 1, len(off))
        for player in off:
            shares[player] -= value * _chance(len(on), len(off) - 1)
    return shares


def sampled(
    players: Sequence[int], orders: int, values: Callable[[Coalition], Sequence[Number]]
) -> list[dict[int, Number]]:
    """For each row, an estimate from so many orders, half of them the others reversed. It still adds up exactly."""
    generator = random.Random(0)
    drawn = [generator.sample(players, len(players)) for _ in range(orders // 2)]
    start = values(frozenset())
    shares = [dict.fromkeys(players, ZERO) for _ in start]
    for order in (*drawn, *(each[::-1] for each in drawn)):
        earlier = start
        for count, player in enumerate(order, 1):
            later = values(frozenset(order[:count]))
            for row, before, after in zip(shares, earlier, later, strict=True):
                row[player] += (after - before) / orders
            earlier = later
    return shares


@cache
def _chance(before: int, after: int) -> Number:
    """That in a random order, so many given players come before one, and so many others after it."""
    return number(factorial(before) * factorial(after), factorial(before + after + 1))
