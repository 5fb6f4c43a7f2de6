"""The built-in table readers."""

from tariff_engine.builtin.readers.delimited import read_delimited
from tariff_engine.plugins import Reader

READERS = (Reader("delimited text", (".csv", ".tsv", ".tab", ".txt"), lambda *_: True, read_delimited, fallback=True),)
