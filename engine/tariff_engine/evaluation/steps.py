"""A trace: how a value was reached, one step at a time. Each step's children are worked out only when asked for."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from tariff_engine.core.problems import Place
from tariff_engine.core.records import frozen
from tariff_engine.core.types import Type
from tariff_engine.rulebook.model import Rule


@frozen
class StepDetail:
    children: Sequence["TraceStep"] = ()
    # The formula as written or, where it has cases, the one that applied.
    formula: str = ""
    # For a sum and its like: how many rows there were, and how many counted.
    tally: str = ""


@frozen(eq=False)
class TraceStep:
    """`kind` is the rule's own, or `input`, `default`, `aggregate` (a sum and its like), or `item` (one row of one).

    A result over a `period` is made of a `stretch` for each run of days with one value.
    """

    kind: str
    name: str
    value: Any
    type: Type
    # The value with its unit, for people.
    text: str
    # Whose it is, such as `order 17`.
    row: str = ""
    rule: Rule | None = None
    # An input's cell.
    place: Place | None = None
    # It served only to choose between cases, or between rows.
    is_condition: bool = False
    # For an item: whether it passed the `where`, and whether it is the one that gives the result.
    is_counted: bool = True
    is_chosen: bool = False
    # For an item: how many days in a row it stands for, each with this value.
    times: int = 1
    # The day on which a rule or a sum was worked out.
    day: date | None = None
    # For a stretch that adds up: what its one child is multiplied by.
    weight: Any = None
    _open: Callable[[], StepDetail] = StepDetail

    @cached_property
    def detail(self) -> StepDetail:
        return self._open()

    @property
    def children(self) -> Sequence["TraceStep"]:
        return self.detail.children

    @property
    def identity(self) -> tuple[str, ...]:
        """Steps that share it are the same calculation, reached twice."""
        return self.kind, self.rule.key if self.rule else "", self.name, self.row, self.text
