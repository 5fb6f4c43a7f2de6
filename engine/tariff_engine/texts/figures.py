"""Figures in running text, however they are spelled, with their exact values."""

import re
from collections.abc import Iterable, Iterator

from attrs import evolve

from tariff_engine.core import limits
from tariff_engine.core.dates import MONTHS
from tariff_engine.core.numbers import Number, number
from tariff_engine.core.records import frozen
from tariff_engine.texts.document import TextRange
from tariff_engine.texts.labels import label_of


@frozen
class WrittenFigure:
    """One figure as written.

    `values` are what it can be read as: 1600 is a count or the hour 16, and "thirty (31)" has none. `bare` is the
    figure without a percent sign or word. `parts` are the figures inside it, such as the 12 of 1/12. An `incidental`
    figure is a reference, a label or an ordinal: a locator may point at it, but no rule is expected to use it.
    """

    span: TextRange
    wording: str
    values: tuple[Number, ...]
    bare: TextRange | None = None
    parts: tuple["WrittenFigure", ...] = ()
    incidental: bool = False


def _ranked(words: str, first: int, step: int = 1) -> dict[str, int]:
    return {word: first + step * index for index, word in enumerate(words.split())}


_SMALL = _ranked("zero one two three four five six seven eight nine ten eleven twelve", 0) | _ranked(
    "thirteen fourteen fifteen sixteen seventeen eighteen nineteen", 13
)
_TENS = _ranked("twenty thirty forty fifty sixty seventy eighty ninety", 20, 10)
_SCALES = {"hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_ORDINALS = _ranked("first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth", 1)
_DENOMINATORS = {word: n for word, n in _ORDINALS.items() if n > 2} | {"half": 2, "quarter": 4, "hundredth": 100}
_IMPLIED = {"once": 1, "single": 1, "twice": 2, "double": 2, "both": 2, "half": number(1, 2), **_ORDINALS}
_MONTHS = _ranked(" ".join(MONTHS), 1)


def _any(words: Iterable[str]) -> str:
    return "(?:" + "|".join(sorted(words, key=len, reverse=True)) + ")"


_UNDER_100 = rf"(?:{_any(_TENS)}(?:[- ]{_any(list(_SMALL)[1:10])})?|{_any(_SMALL)})\b"
_WORDS = rf"{_UNDER_100}(?:(?:[- ]{_any(_SCALES)}\b)+(?:(?:[ ]and)?[- ]{_UNDER_100})?)*"
_DIGITS = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])(?:\.[0-9]+)?|[0-9]+(?:\.[0-9]+)?|(?<![\w.)])\.[0-9]+)"
_PERCENT = re.compile(r"[ -]?(?:%|percent\b|per cent\b)", re.IGNORECASE)
_FIGURE = re.compile(
    rf"""(?P<dotted>[0-9]+[A-Z]?(?:\.[0-9]+[A-Z]?){{2,}})
    |(?P<date>\b(?P<month>(?-i:{_any(_MONTHS)}))[ ](?P<day>[0-9]{{1,2}})(?:st|nd|rd|th)?\b
        (?:,[ ](?P<year>[0-9]{{4}})\b)?)
    |(?P<slashed>\b(?P<month_number>[0-9]{{1,2}})/(?P<day_number>[0-9]{{1,2}})/(?P<year_number>[0-9]{{4}})\b)
    |(?P<named_hour>\b(?:12(?::00)?[ ])?(?:noon|midnight)\b)
    |(?P<clock>\b(?P<hour>[01]?[0-9]|2[0-4])(?::(?P<minute>[0-5][0-9])\b|(?=[ ]?[ap]\.?m\b))
        (?:[ ]?(?P<half>[ap])\.?m\b)?)
    |(?P<fraction>\b(?P<top>[0-9]{{1,3}})[/⁄](?P<bottom>[1-9][0-9]{{0,3}})(?![0-9]|[.,][0-9])(?:th\b)?)
    |(?P<digits>(?P<minus>(?<![^\s(=])[-−])?(?P<amount>{_DIGITS})(?:[ ](?P<scale>{_any(_SCALES)})\b)?)
    |(?P<share>\b(?:(?P<wholes>{_UNDER_100})[ ]and[ ])?
        (?P<shares>{_any(_SMALL)}|(?<=and[ ])a)[- ](?P<of>{_any(_DENOMINATORS)})s?\b)
    |(?P<words>\b{_WORDS})
    |(?P<vulgar>[½¼¾])
    |(?P<implied>\b(?:{_any(_IMPLIED)}|(?-i:{_any(_MONTHS)}))\b)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_REFERRING = "sections?|subsections?|paragraphs?|schedules?|articles?|attachments?|manuals?|tiers?|segments?|notes?"
_REFERENCE = re.compile(
    rf"(?:\b(?:{_REFERRING}|tables?|parts?|orders?)[ ]?|§+[ ]?)[0-9][\w.()]*"
    r"(?:(?:,|,? or|,? and| through) [0-9]+[A-Z]?(?=[,.;)]| (?:or|and|of|above|below|as)\b))*"
    r"|(?:https?://|www\.)\S+|(?<![\w(.,$])[0-9]{1,2}\)(?<=[:;a-z] [0-9]\))",
    re.IGNORECASE,
)


def date_value(year: int, month: int, day: int) -> Number:
    """A date as one number, so that it is compared like any other figure."""
    return number((year * 100 + month) * 100 + day)


def find_figures(text: str) -> tuple[WrittenFigure, ...]:
    """Every figure in `text`, in order."""
    incidental = bytearray(len(text))
    for match in _REFERENCE.finditer(text):
        incidental[match.start() : match.end()] = b"\1" * len(match[0])
    for line in re.finditer(".+", text):
        if label := label_of(line[0]):
            incidental[line.start() : line.start() + label.length] = b"\1" * label.length
    figures: list[WrittenFigure] = []
    for figure in _read(text):
        if figures and (restated := _restated(figures[-1], figure, text)):
            figures[-1] = restated
        else:
            figures.append(evolve(figure, incidental=True) if incidental[figure.span.start] else figure)
    return tuple(figures)


def _read(text: str) -> Iterator[WrittenFigure]:
    for match in _FIGURE.finditer(text):
        if match["dotted"] or len(match["amount"] or "") > limits.DIGITS:
            continue
        figure = _figure(match)
        # Digits in a name, as in Baa1 or 6A, are not quantities.
        before, after = text[max(0, match.start() - 1) : match.start()], text[match.end() : match.end() + 2]
        in_name = match["digits"] and (before.isalpha() or re.match(r"[A-Z]\b", after))
        yield _as_percentage(figure, text) or (evolve(figure, incidental=True) if in_name else figure)


def _figure(match: re.Match[str]) -> WrittenFigure:
    def made(group: str | int, *values: Number) -> WrittenFigure:
        return WrittenFigure(TextRange(*match.span(group)), match[group], tuple(map(number, values)))

    word = match[0].lower()
    if match["date"] or match["slashed"]:
        groups = ("month", "day", "year") if match["date"] else ("month_number", "day_number", "year_number")
        parts = tuple(made(group, _MONTHS.get(match[group]) or int(match[group])) for group in groups if match[group])
        month, day, *year = (int(part.values[0]) for part in parts)
        return evolve(made(0, *(date_value(each, month, day) for each in year)), parts=parts)
    if match["named_hour"]:
        return made(0, 12) if "noon" in word else made(0, 24, 0)
    if match["clock"]:
        hour = int(match["hour"])
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"].lower() == "p")
        return made(0, hour + number(int(match["minute"] or 0), 60))
    if match["fraction"]:
        top, bottom = int(match["top"]), int(match["bottom"])
        return evolve(made(0, number(top, bottom)), parts=(made("top", top), made("bottom", bottom)))
    if match["digits"]:
        amount = number("0" + match["amount"].replace(",", "")) * _SCALES.get((match["scale"] or "").lower(), 1)
        if re.fullmatch(r"([01][0-9]|2[0-4])[0-5][0-9]", word):
            return made(0, amount, int(word[:2]) + number(int(word[2:]), 60))
        return made(0, -amount if match["minus"] else amount)
    if match["share"]:
        top, bottom = _SMALL.get(match["shares"].lower(), 1), _DENOMINATORS[match["of"].lower()]
        value = _spelled((match["wholes"] or "").lower()) + number(top, bottom)
        return evolve(made(0, value), parts=(made("shares", top), made("of", bottom)))
    if match["words"]:
        return made(0, _spelled(word))
    if match["vulgar"]:
        return made(0, number("¼½¾".index(word) + 1, 4))
    return evolve(made(0, _IMPLIED.get(word) or _MONTHS[match[0]]), incidental=True)


def _spelled(words: str) -> int:
    total = group = 0
    for word in re.findall("[a-z]+", words):
        if word == "hundred":
            group *= 100
        elif word in _SCALES:
            total, group = total + group * _SCALES[word], 0
        else:
            group += _SMALL.get(word) or _TENS.get(word, 0)
    return total + group


def _as_percentage(figure: WrittenFigure, text: str) -> WrittenFigure | None:
    if not figure.values or not (sign := _PERCENT.match(text, figure.span.end)):
        return None
    span = TextRange(figure.span.start, sign.end())
    return WrittenFigure(span, text[span.start : span.end], (figure.values[0] / 100,), bare=figure.span)


def _restated(words: WrittenFigure, digits: WrittenFigure, text: str) -> WrittenFigure | None:
    """Join "thirty (30)" into one figure, which has a value only if its halves agree."""
    between = text[words.span.end : digits.span.start]
    if not words.wording[0].isalpha() or words.incidental or not words.values or not digits.values:
        return None
    if not re.fullmatch(r"( dollars)? ?\(\$?", between) or text[digits.span.end : digits.span.end + 1] != ")":
        return None
    if digits.wording[0].isalpha():
        return None
    span = TextRange(words.span.start, digits.span.end + 1)
    agreed = tuple(value for value in digits.values if value in words.values)
    if digits.bare and not words.bare:
        agreed = tuple(value for value in digits.values if value * 100 in words.values)
    whole = WrittenFigure(span, text[span.start : span.end], agreed, bare=words.bare)
    return _as_percentage(whole, text) or whole
