"""The built-in plugin. It is found by entry point and uses the same hooks as any other."""

from collections.abc import Iterable

from tariff_engine.plugins import Reader, hookimpl


@hookimpl
def tariff_readers() -> Iterable[Reader]:
    from tariff_engine.builtin.readers import READERS

    return READERS
