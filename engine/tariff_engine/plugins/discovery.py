"""Finds the entry points of installed plugins."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from importlib.machinery import PathFinder
from typing import NamedTuple

from tariff_engine.plugins.hooks import PROJECT

BUILT_IN = "builtin"
_BUILT_IN_MODULE = "tariff_engine.builtin"
_OWN_SECTION = f"[{PROJECT}]\n{BUILT_IN} = {_BUILT_IN_MODULE}"


class Found(NamedTuple):
    name: str
    module: str
    package: str
    load: Callable[[], object]


def installed_plugins() -> list[Found]:
    """The built-in one comes first."""
    if not _may_be_others():
        return [Found(BUILT_IN, _BUILT_IN_MODULE, "tariff-engine", partial(import_module, _BUILT_IN_MODULE))]
    from importlib.metadata import entry_points

    entries = sorted(entry_points(group=PROJECT), key=lambda entry: (entry.name != BUILT_IN, entry.name))
    return [Found(each.name, each.value, each.dist.name if each.dist else "", each.load) for each in entries]


def _may_be_others() -> bool:
    """Importing importlib.metadata is a fifth of a short run, so it is skipped where a glance shows no other plugin."""
    has_finder = any(hasattr(finder, "find_distributions") for finder in sys.meta_path if finder is not PathFinder)
    if has_finder or any(os.path.isfile(place) or place.endswith(".egg") for place in sys.path):
        return True
    return any(f"[{PROJECT}]" in text and not text.rstrip().endswith(_OWN_SECTION) for text in _entry_point_files())


def _entry_point_files() -> Iterator[str]:
    for place in sys.path:
        for name in _names_in(place or os.curdir):
            if name.lower().endswith((".dist-info", ".egg-info")):
                with suppress(OSError), open(os.path.join(place, name, "entry_points.txt"), errors="replace") as file:
                    yield file.read()


def _names_in(folder: str) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []
