"""Diagnostics as data, so that each front end can draw them its own way."""

from collections.abc import Iterable
from textwrap import dedent

from attrs import field

from tariff_engine.core.records import frozen


@frozen
class Place:
    """Somewhere in a rule file (line and span) or in a table (row and column)."""

    file: str
    line: int | None = None
    row: int | None = None
    column: str | None = None
    excerpt: str = ""
    span: tuple[int, int] | None = None
    note: str = ""
    # The whole text of a rule file, and where in it the place starts and ends.
    text: str = field(default="", eq=False, repr=False)
    offsets: tuple[int, int] | None = None

    def __str__(self) -> str:
        parts = [self.file]
        if self.line is not None:
            parts.append(f"line {self.line}")
        if self.row is not None:
            parts.append(f"row {self.row}")
        if self.column is not None:
            parts.append(f"column {self.column}")
        return ", ".join(parts)


@frozen
class Fix:
    """Text to put in place of whole lines of a rule file. `title` tells it from other fixes of the same problem."""

    file: str
    first_line: int
    last_line: int
    text: str
    title: str = ""


@frozen
class Problem:
    """What is wrong, what to do about it, and every place involved. A notice is a problem that stops nothing."""

    cause: str
    remedy: str = ""
    places: tuple[Place, ...] = ()
    fixes: tuple[Fix, ...] = ()

    @property
    def message(self) -> str:
        """The cause and the remedy, in one line."""
        return f"{self.cause} {self.remedy}".strip()

    def __str__(self) -> str:
        lines = [self.cause]
        for place in self.places:
            lines.append(f"  at {place}" + (f" ({place.note})" if place.note else ""))
            if place.excerpt:
                lines.append(f"    | {place.excerpt}")
            if place.excerpt and place.span:
                start, end = place.span
                lines.append("    | " + " " * start + "^" * max(1, end - start))
        if self.remedy:
            lines.append(f"  {self.remedy}")
        for fix in self.fixes:
            lines.append(f"  {fix.title or 'Corrected'}:")
            lines += [f"    | {line}" for line in dedent(fix.text).splitlines()]
        return "\n".join(lines)


class TariffError(Exception):
    """Bad rules, data or usage. `problems` holds everything found, and `notices` what may explain them."""

    def __init__(self, *problems: Problem, notices: Iterable[Problem] = ()) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        self.notices = tuple(notices)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


def refusal(cause: str, remedy: str, *places: Place, fixes: Iterable[Fix] = ()) -> TariffError:
    return TariffError(Problem(cause, remedy, places, tuple(fixes)))


def closest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A remedy for a mistyped name: the nearest known one, else `otherwise`, else the choices."""
    names = list(known)
    if match := closest(word, names):
        return f"Did you mean {match}?"
    return otherwise or f"Choose from {listed(sorted(names), 'or', most=20)}."


def listed(words: Iterable[str], conjunction: str = "and", most: int = 8) -> str:
    """`a, b and c`, cut short where there are many."""
    items = list(words)
    if len(items) > most:
        items[most:] = [f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
