"""The `tariff` command."""

import atexit
import gc
from collections.abc import Sequence

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
# What a shell reports for a program ended by Ctrl-C, and by a closed pipe.
INTERRUPTED, PIPE_CLOSED = 130, 141


def main(arguments: Sequence[str] | None = None) -> None:
    # A run makes many long lists and few cycles, so collections would only walk them again: on import and at exit too.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        from tariff_engine.cli.group import tariff
    except KeyboardInterrupt:
        raise SystemExit(INTERRUPTED) from None
    tariff.main(arguments, prog_name="tariff")
