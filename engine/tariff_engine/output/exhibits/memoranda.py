"""The memorandum of readings: where the text bears two meanings, which we take, and what the other is worth."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from tariff_engine.analysis.readings import Alternative, assumptions_of, readings_of
from tariff_engine.analysis.worksheet.phrases import label_of
from tariff_engine.analysis.worksheet.sheet import citation
from tariff_engine.core.periods import when_in_words
from tariff_engine.core.problems import counted
from tariff_engine.core.words import capital, words
from tariff_engine.output.exhibits.model import (
    Exhibit,
    ExhibitBlock,
    ExhibitColumn,
    ExhibitRow,
    ExhibitTable,
    Paragraph,
    Styled,
    Subheading,
)
from tariff_engine.output.text.readings import ReadingsAnswer, worth
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.texts.cited_texts import CitedTexts
from tariff_engine.texts.listing import clause_listing, identity


def memorandum(answer: ReadingsAnswer) -> Exhibit:
    book, priced = answer.book, answer.alternatives
    readings = list({each.reading.key: each.reading for each in priced or ()}.values()) or readings_of(
        book, answer.document
    )
    assumptions = assumptions_of(book, answer.document)
    cited = CitedTexts(book, answer.texts) if answer.texts else None
    opening = (
        f"The text can be read in more than one way at {counted(len(readings), 'place')}. For each, this gives the "
        "words in doubt, the options, and the one that the rules take. "
        + (
            "They are in order of the money that another option would move. "
            if priced
            else "No data was given, so none is priced. "
        )
        + "The gaps that the rules fill by assumption are listed last."
    )
    blocks: list[ExhibitBlock] = [Paragraph(opening)]
    if readings:
        blocks += [Subheading("Summary"), _summary(book, readings, priced), Subheading("Readings")]
    for number, reading in enumerate(readings, 1):
        blocks += [Subheading(f"{number}. {label_of(reading)}", 2), *_reading(book, reading, priced, cited)]
    order = {identity(entry.clause): at for at, entry in enumerate(clause_listing(book))}
    assumptions.sort(key=lambda rule: order.get(identity(rule.clause), 0) if rule.clause else len(order))
    rows = []
    for title, rules in groupby(assumptions, lambda rule: rule.clause.text_title if rule.clause else "Under no clause"):
        rows.append(ExhibitRow([title], "heading"))
        for rule in rules:
            heading = rule.clause.heading if rule.clause else ""
            rows.append(ExhibitRow([heading, label_of(rule, whole_table=True), " ".join(rule.assumptions)]))
    columns = [ExhibitColumn("Clause", width=2), ExhibitColumn("Rule", width=2), ExhibitColumn("Assumption", width=5)]
    blocks += [Subheading("Assumptions"), ExhibitTable(columns, rows) if rows else Paragraph("There are none.")]
    subtitle = f"Under {book.version}, {when_in_words(answer.on) if answer.on else 'for every date'}"
    return Exhibit("Memorandum of readings", subtitle, blocks)


def _cited(rule: Rule, book: Rulebook) -> str:
    return citation(rule.clause, book) if rule.clause else ""


def _summary(book: Rulebook, readings: Sequence[Rule], priced: Sequence[Alternative] | None) -> ExhibitTable:
    rows = []
    for number, reading in enumerate(readings, 1):
        others = [words(option) for option in reading.type.options if option != reading.value]
        if priced is not None:
            others = [
                f"{words(each.option)}: {worth(each, naming=False)}" for each in priced if each.reading is reading
            ]
        rows.append(
            ExhibitRow([str(number), label_of(reading), _cited(reading, book), words(reading.value), "\n".join(others)])
        )
    widths = {"Reading": 25, "Clause": 22, "Taken": 12, "Otherwise": 14 if priced is None else 36}
    return ExhibitTable(
        [ExhibitColumn("No.", True, 5), *(ExhibitColumn(name, width=each) for name, each in widths.items())], rows
    )


def _reading(
    book: Rulebook, reading: Rule, priced: Sequence[Alternative] | None, cited: CitedTexts | None
) -> Iterator[ExhibitBlock]:
    yield from [Paragraph([Styled("Clause. ", "bold"), f"{reading.clause}."])] * bool(reading.clause)
    if locator := reading.locator:
        yield Paragraph([Styled("The words in doubt. ", "bold"), f"“{locator.replace('_', '…')}”"])
        for quotation in cited.sentences_with(locator, reading.clause) if cited and reading.clause else ():
            text, (start, end) = quotation.words, quotation.marked
            source = Styled(f" ({quotation.source})", "quiet")
            yield Paragraph([text[:start], Styled(text[start:end], "bold"), text[end:], source], "quote")
    meanings = dict(reading.option_meanings)
    values = {each.option: capital(worth(each)) for each in priced or () if each.reading is reading}
    is_set = reading.key in book.settings
    taken = "Taken for this run." if is_set else "Taken: our default."
    columns = [ExhibitColumn("Option", width=1.3), *[ExhibitColumn("Meaning", width=4)] * bool(meanings)]
    columns.append(
        ExhibitColumn("Worth, on these data" if priced is not None else "", width=4 if priced is not None else 1.5)
    )
    rows = [
        ExhibitRow(
            [
                words(option),
                *[meanings.get(option, "")] * bool(meanings),
                taken if option == reading.value else values.get(option, ""),
            ]
        )
        for option in reading.type.options
    ]
    yield ExhibitTable(columns, rows)
    default = reading.formula.partition("=")[2].split()[0].strip(",")
    yield Paragraph([Styled("Our default, and why. ", "bold"), f"We take “{words(default)}”. {reading.summary}"])
