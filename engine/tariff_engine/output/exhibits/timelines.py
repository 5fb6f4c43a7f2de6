"""A timeline's chart, with its table."""

from attrs import evolve

from tariff_engine.output.exhibits.blocks import notice_blocks, table_block
from tariff_engine.output.exhibits.model import Chart, Exhibit, ExhibitBlock, Paragraph, Subheading
from tariff_engine.output.text.timelines import TimelineAnswer, has_chart, timeline_chart, timeline_report


def timeline_exhibit(answer: TimelineAnswer) -> Exhibit:
    report = timeline_report(answer, for_people=False)
    blocks: list[ExhibitBlock] = [Paragraph(" ".join(report.summary))]
    blocks += [Chart(timeline_chart(evolve(answer, remarks=())))] if has_chart(answer.timeline) else []
    blocks += [Subheading("Each change"), table_block(report.tables[0], captioned=False)]
    blocks += notice_blocks(answer.timeline.notices)
    return Exhibit(f"Timeline: {answer.subject}", report.title, blocks, landscape=True)
