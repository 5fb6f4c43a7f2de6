"""The hooks that plugins implement."""

from collections.abc import Iterable

import pluggy

from tariff_engine.plugins.contracts import Function, Reader, RuleSet, Writer

PROJECT = "tariff_engine"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def tariff_functions() -> Iterable[Function]:
    """Functions for rule files to call."""
    raise NotImplementedError


@hookspec
def tariff_readers() -> Iterable[Reader]:
    """Readers of users' tables."""
    raise NotImplementedError


@hookspec
def tariff_writers() -> Iterable[Writer]:
    """Output formats."""
    raise NotImplementedError


@hookspec
def tariff_rule_sets() -> Iterable[RuleSet]:
    """Folders of versions and proposals."""
    raise NotImplementedError
