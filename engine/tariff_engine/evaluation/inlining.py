"""Decides which rules are written into their users' code. The rest become functions that remember their values."""

from collections import Counter
from collections.abc import Iterable
from functools import cache

from tariff_engine.evaluation.folding import ConstantFolder
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.terms import Term

# A formula of this many steps costs about as much as looking its value up.
_SHORT = 14
_NEVER_SHORT = terms.Select | terms.Members | terms.AllRows | terms.Switch | terms.OnDay


class InliningPlan:
    """A rule is inlined if it is short, or if that cannot make it run more often."""

    def __init__(self, folder: ConstantFolder, roots: Iterable[str]) -> None:
        self.folder = folder
        self.size = cache(self._size)
        # The rules that are wanted on other days.
        self.on_other_days: set[str] = set()
        self._runs: Counter[str] = Counter()
        for key in roots:
            self._count(key, 2)

    def inlines(self, key: str) -> bool:
        if self.folder.reuses(key):
            return False
        body = self.folder.body(key)
        is_switched = isinstance(body, terms.Conditional) and any(
            isinstance(term, terms.Switch) for term in body.branches[0][0].walk()
        )
        return self.size(key) <= _SHORT or (self._runs[key] == 1 and not is_switched)

    def default_of(self, term: Term) -> str | None:
        """The rule that fills the blanks of the column that this term reads, if it has any."""
        if isinstance(term, terms.InputValue) and (key := default_key(term.key)) in self.folder.rules:
            return key if self.folder.data.has_blanks("input", term.key) else None
        return None

    def _size(self, key: str) -> int:
        def size(term: Term) -> int:
            used = term.key if isinstance(term, terms.RuleValue) else self.default_of(term)
            if used and not self.folder.reuses(used) and self.size(used) <= _SHORT:
                return self.size(used) + isinstance(term, terms.InputValue)
            if isinstance(term, _NEVER_SHORT) or terms.is_aggregate(term):
                return _SHORT + 1
            return not isinstance(term, terms.Variable | terms.Constant)

        return sum(map(size, self.folder.body(key).walk()))

    def _count(self, key: str, times: int) -> None:
        is_new = key not in self._runs
        self._runs[key] += times
        if is_new and not self.folder.reuses(key):
            self._visit(self.folder.body(key), set(self.folder.rules[key].variables), self.size(key) <= _SHORT)

    def _visit(self, term: Term, variables: set[str], repeated: bool) -> None:
        if isinstance(term, terms.RuleValue):
            passed = {argument.name for argument in term.arguments if isinstance(argument, terms.Variable)}
            self._count(term.key, 2 if repeated or passed != variables else 1)
        elif isinstance(term, terms.OnDay):
            self.on_other_days.add(term.key)
            if not self.folder.on:
                self._count(term.key, 2)
        elif default := self.default_of(term):
            self._count(default, 2)
        for position, child in enumerate(term.children):
            self._visit(child, variables, repeated or (isinstance(term, terms.Select) and position > 0))
