"""The built-in table readers."""

from tariff_engine.plugins import Reader

READERS: tuple[Reader, ...] = ()
