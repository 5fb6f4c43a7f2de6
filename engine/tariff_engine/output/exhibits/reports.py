"""The exhibits of `verify` and of `diff` with data, which set out what their tables already say."""

from tariff_engine.analysis.worksheet.phrases import label_of
from tariff_engine.core.periods import when_in_words
from tariff_engine.output.exhibits.blocks import notice_blocks, table_block
from tariff_engine.output.exhibits.model import Chart, Exhibit, ExhibitBlock, Paragraph, Styled, Subheading
from tariff_engine.output.html.charts import waterfall
from tariff_engine.output.text.diffs import DiffAnswer, diff_report
from tariff_engine.output.text.verdicts import VerifyAnswer
from tariff_engine.output.text.verifications import verification_report
from tariff_engine.texts.verification import NOT_PROVED


def verification_exhibit(answer: VerifyAnswer) -> Exhibit:
    result = answer.verification
    blocks: list[ExhibitBlock] = [Paragraph(Styled(answer.verdict, "bold")), Paragraph("This does not prove:")]
    blocks += (Paragraph(limit, "bullet") for limit in NOT_PROVED)
    blocks += (Paragraph(note) for note in result.notes)
    for table in verification_report(result).tables:
        blocks += [Subheading(table.title), table_block(table, captioned=False)]
    return Exhibit("Verification of the rules against the text", f"Version {result.version}, for every date", blocks)


def diff_exhibit(answer: DiffAnswer) -> Exhibit:
    report, first = diff_report(answer, for_people=True), answer.comparisons[0]
    blocks: list[ExhibitBlock] = [Paragraph(sentence) for sentence in report.summary]
    blocks += (Chart(waterfall(each), "The difference, by change") for each in answer.attributions if each.totals)
    labels: dict[str, str] = {each.rule.key: label_of(each.rule) for each in answer.comparisons}
    for table in report.tables:
        blocks += [Subheading(labels.get(table.title, table.title) or "Results"), table_block(table, captioned=False)]
    blocks += notice_blocks(answer.notices)
    subtitle = f"From {first.before.version} to {first.after.version}, {when_in_words(first.on)}"
    return Exhibit("Comparison of results", subtitle, blocks)
