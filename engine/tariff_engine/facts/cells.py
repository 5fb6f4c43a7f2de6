"""One cell's text to one typed value."""

import re
from functools import cached_property
from typing import Any

from tariff_engine.core.numbers import ONE, ZERO, Number
from tariff_engine.core.problems import listed
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import MERGED, UNCALCULATED
from tariff_engine.core.types import spoken
from tariff_engine.core.units import BUILT_IN, Measures
from tariff_engine.core.words import capital
from tariff_engine.facts.dates import Order, read_date
from tariff_engine.facts.faults import BadValue
from tariff_engine.facts.names import nearly_spelled, quoted, squash, tidy, untypeset
from tariff_engine.facts.numerals import POINT, not_a_number, read_numeral, read_unit
from tariff_engine.rulebook.schema import Input

BLANKS = frozenset({"", "n/a", "na", "n.a.", "n.a", "<na>", "null", "nan", "not applicable"})
_DASHES = frozenset({"-", "--", "---"})
DITTOS = frozenset({'"', "''", "〃", "ditto", "same", "same as above"})
_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0"), False),
}
_ERROR = re.compile(r"#(?:N/A|NAME\?|GETTING_DATA|[A-Z/0_]+!|#+)|Err:[0-9]{3}")
# The apostrophe that keeps a spreadsheet from running text, and the formula that keeps it from dropping zeros.
_PROTECTED = re.compile(r"""'('*\s*[-=+@].*|0[0-9]+)|="([^"]*)\"""")


def read_value(text: str, input: Input, measures: Measures) -> Any:
    """One value in the input's own unit, or None for a blank. Raises ValueError with the cause and a remedy."""
    try:
        return CellReader(input, measures).read(text)
    except BadValue as bad:
        raise ValueError(f"{quoted(text)} {bad.fault}. {bad.remedy}") from None


def check_limits(input: Input, value: Any) -> Any:
    """The value, if the input allows it."""
    for limit in input.limits:
        if not limit.allows(value):
            hint = capital(limit.hint) + "." * (limit.hint[-1:] not in ".?!")
            given, bound = (spoken(each, input.type) for each in (value, limit.bound))
            fault = f"is {given}, but must be {limit.relation} {bound}"
            raise BadValue(fault, hint or "Check the figure and its unit.")
    if input.whole and value.denominator != 1:
        raise BadValue(f"is {spoken(value, input.type)}, but must be a whole number", "Give a whole number.")
    return value


@frozen
class CellReader:
    """How the cells of one column are read."""

    input: Input
    measures: Measures
    # From the header's unit to the input's.
    factor: Number = ONE
    decimal_mark: str = POINT
    date_order: Order = "month"

    def read(self, text: str) -> Any:
        text = tidy(text)
        if protected := _PROTECTED.fullmatch(text):
            text = (protected[1] or protected[2]).strip()
        kind, folded = self.input.type.kind, untypeset(text).casefold()
        if (
            folded in self.declared_blanks
            or re.sub(r"(?<=[0-9])(?:[.,]0+| 00:00:00)$", "", folded) in self.declared_blanks
        ):
            return None
        if kind != "text":
            text = next((group[0] for group in self.input.synonyms if folded in map(str.casefold, group)), text)
        if text.startswith(("#", "Err:")):
            _refuse_error(text)
        if kind == "choice" and (option := self._options.get(squash(text))):
            return option
        if folded in BLANKS:
            return None
        if folded in _DASHES:
            return self._dash()
        match kind:
            case "number":
                return check_limits(self.input, self._number(text))
            case "date":
                return read_date(text, self.date_order)
            case "yes/no":
                if folded not in _YES_NO:
                    raise BadValue("is neither yes nor no", "Write yes or no.")
                return _YES_NO[folded]
            case "choice":
                raise self._not_an_option(text)
        if folded in DITTOS:
            raise BadValue("points to the row above, which sorting would change", "Write the name in full.")
        if not text.isprintable() or "\ufffd" in text:
            raise BadValue("holds a damaged or unprintable character", "Type it again.")
        return text

    @cached_property
    def declared_blanks(self) -> frozenset[str]:
        return frozenset(tidy(blank).casefold() for blank in self.input.blanks)

    @cached_property
    def _options(self) -> dict[str, str]:
        return {squash(spelling): option for spelling, option in self._spellings if squash(spelling)}

    @property
    def _spellings(self) -> tuple[tuple[str, str], ...]:
        return (*self.input.spellings, *((option, option) for option in self.input.type.options))

    @cached_property
    def _factors(self) -> dict[tuple[bool, str], Number]:
        """By the unit that a cell carries. A column repeats a few of them many times."""
        return {(False, ""): self.factor}

    def _dash(self) -> None:
        # Accounting formats show zero as a dash. That matters only where a blank would pass, and not as zero.
        passes = self.input.optional or self.input.default
        if self.input.type.kind == "number" and passes and not re.fullmatch(r"\$?0[^0-9]*", self.input.default):
            raise BadValue("could mean zero or no value", "Write 0, or leave the cell blank.")

    def _number(self, text: str) -> Number:
        if untypeset(text).replace(" ", "") == "$-":
            return ZERO
        value, dollars, unit = read_numeral(text, self.decimal_mark)
        if (dollars, unit) not in self._factors:
            self._factors[dollars, unit] = self._own_factor(dollars, unit)
        return value * self._factors[dollars, unit]

    def _own_factor(self, dollars: bool, written: str) -> Number:
        wanted = self.input.type.unit
        unit = read_unit("$ " * dollars + written, self.measures)
        if unit is None:
            raise not_a_number()
        # A bare dollar sign is a cell format: it says nothing of `per year`.
        if unit == BUILT_IN["$"] and wanted.is_money:
            return self.factor
        factor = self.measures.factor(unit, wanted)
        if factor is None:
            raise BadValue(f"is in {unit.label}, but must be {self.input.type}", "Check the figure and its column.")
        return factor

    def _not_an_option(self, text: str) -> BadValue:
        choices = listed(self.input.type.options, "or", most=20)
        # Only a slip is worth a suggestion: a short code that looks like another usually means something else.
        near = {option for spelling, option in self._spellings if len(text) > 2 and nearly_spelled(text, [spelling])}
        return BadValue(f"is not one of {choices}", f"Did you mean {near.pop()}?" if len(near) == 1 else "Choose one.")


def _refuse_error(text: str) -> None:
    if text == UNCALCULATED:
        raise BadValue(
            "stands for a formula with no stored value",
            "Open the workbook in a spreadsheet program, recalculate it and save it, or type the value.",
        )
    if text == MERGED:
        raise BadValue(
            "stands for a number merged across cells, which could be each one's or their total",
            "Unmerge the cells, and give each its own figure.",
        )
    if _ERROR.fullmatch(text):
        raise BadValue("is a spreadsheet error", "Mend the formula, or type the value.")
