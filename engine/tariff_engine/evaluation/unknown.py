"""A value that could not be worked out. It spreads through arithmetic, so that one gap does not hide the next."""

from typing import Any, NoReturn


class Undecided(Exception):
    """A choice hangs on an unknown value, so nothing beyond it can be said to be needed."""


class _Unknown:
    def _same(self, *others: Any) -> Any:
        return self

    def _undecided(self, *others: Any) -> NoReturn:
        raise Undecided

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __neg__ = _same
    __eq__ = __lt__ = __le__ = __gt__ = __ge__ = _same
    __bool__ = __hash__ = __iter__ = __index__ = _undecided


UNKNOWN: Any = _Unknown()


def holds_unknown(values: Any) -> bool:
    return any(each is UNKNOWN or (type(each) in (list, tuple) and holds_unknown(each)) for each in values)
