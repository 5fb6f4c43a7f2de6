"""Reads a version's name, such as `BASE+PROPOSAL@DATE+NAME=VALUE`, into its parts."""

import os
import re
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path

from attrs import Factory

from tariff_engine.core.problems import refusal
from tariff_engine.core.records import define
from tariff_engine.rulebook.library import SUFFIX

WITHOUT, INSIST, THEN = "without", "insist", "then"
_DATED = re.compile(r"(.+?) *@ *([0-9][0-9/.-]*)")
_FIRST_OF_MONTH = re.compile(r"([0-9]{4})-([0-9]{1,2})(-0?1)?")


@define
class VersionName:
    # Bases, proposals and `then`, each with the day from which it applies.
    parts: list[tuple[str, date]] = Factory(list)
    without: list[str] = Factory(list)
    # For each parameter or reading, its value as typed from each day.
    settings: dict[str, dict[date, str]] = Factory(dict)
    insisted: list[str] = Factory(list)


def read_version_name(version: str, exists: Callable[[str], bool]) -> VersionName:
    """`exists` says whether a text names a file, in which case any + in it is part of that name."""
    result = VersionName()
    for text in _split(version, exists):
        dated = None if exists(text) else _DATED.fullmatch(text)
        part, since = (dated[1], _first_of_month(dated[2], text)) if dated else (text, date.min)
        name, equals, value = part.partition("=")
        if not equals or part.endswith(SUFFIX):
            result.parts.append((part, since))
        elif name in (WITHOUT, INSIST) and dated:
            raise refusal(f'"{name}" cannot have a date, as it has in {text}.', f"Write {part}.")
        elif name in (WITHOUT, INSIST):
            (result.without if name == WITHOUT else result.insisted).extend(value.split(","))
        elif result.settings.setdefault(name, {}).setdefault(since, value) != value:
            raise refusal(f"{version} sets {name} twice.", "Keep one value, or give each a date: NAME=VALUE@DATE.")
    if not result.parts or not all(name for name, _ in result.parts):
        remedy = "Write a base, then any proposals and settings: BASE+PROPOSAL+NAME=VALUE. See `tariff versions`."
        raise refusal(f'"{version}" is not the name of a version.', remedy)
    return result


def with_paths(version: str, folder: Path, rewritten: Callable[[Path], str]) -> str:
    """The name with each path in it, which starts from `folder`, rewritten."""

    def exists(text: str) -> bool:
        return is_path(text) and os.path.exists(folder / os.path.expanduser(text))

    parts = []
    for text in _split(version, exists):
        name = text if exists(text) else _undated(text)
        is_file = is_path(name) and ("=" not in name or name.endswith(SUFFIX))
        parts.append(rewritten(folder / os.path.expanduser(name)) + text[len(name) :] if is_file else text)
    return "+".join(parts)


def is_path(name: str) -> bool:
    return name.endswith(SUFFIX) or "/" in name or os.sep in name


def _split(version: str, exists: Callable[[str], bool]) -> Iterator[str]:
    pieces = version.split("+")
    while pieces:
        joined = ("+".join(pieces[:count]).strip() for count in range(len(pieces), 1, -1))
        text = next((each for each in joined if exists(each) or exists(_undated(each))), pieces[0].strip())
        del pieces[: text.count("+") + 1]
        yield text


def _undated(text: str) -> str:
    return dated[1] if (dated := _DATED.fullmatch(text)) else text


def _first_of_month(text: str, part: str) -> date:
    if (match := _FIRST_OF_MONTH.fullmatch(text)) and int(match[1]) > 1 and 1 <= int(match[2]) <= 12:
        return date(int(match[1]), int(match[2]), 1)
    example = f"{text[:7]}-01" if re.match(r"[0-9]{4}-(0[1-9]|1[0-2])-", text) else "2021-06-01"
    cause = f"In {part}, the date must be the first of a month, written year-month-day."
    raise refusal(cause, f"Write, for instance, {part.rpartition('@')[0]}@{example}.")
