"""A timeline as a report, and as a chart."""

from tariff_engine.analysis.timeline import Timeline
from tariff_engine.core.problems import counted, refusal
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import DATE, spoken
from tariff_engine.core.words import capital, words
from tariff_engine.output.exhibits.formats import MadeFrom, exhibit_writers
from tariff_engine.output.text.formats import fitted
from tariff_engine.output.writers import Writers


@frozen
class TimelineAnswer:
    timeline: Timeline
    made_from: MadeFrom = None
    # How the data was altered, for a chart that stands alone.
    remarks: tuple[str, ...] = ()

    @property
    def subject(self) -> str:
        found = self.timeline
        whose = f" of {found.row}" if found.row else " in total" if found.key_columns and found.levels else ""
        return (found.rule.title or words(found.rule.name)) + whose


def timeline_report(answer: TimelineAnswer, for_people: bool) -> Report:
    found = answer.timeline
    is_number = found.type.kind == "number"
    sides = [Column(name, found.type) for name in ("before", "after", "difference")[: 2 + is_number]]
    rows = [
        (
            event.day,
            *event.key,
            event.before,
            event.after,
            *([event.after - event.before] if is_number else []),
            "\n".join(fitted(cause, 60) for cause in event.causes) if for_people else "; ".join(event.causes),
        )
        for event in found.events
    ]
    table = Table((Column("date", DATE, is_key=True), *found.key_columns, *sides, Column("why")), rows, found.rule.key)
    days = len({event.day for event in found.events})
    summary = [f"It changes on {counted(days, 'day')}." if days else "It does not change within the period."]
    if found.levels:
        first, last = (spoken(found.levels[at][1], found.type) for at in (0, -1))
        course = f"is {first} on {found.on.first}, and {last} on {found.on.last}" if days else f"is {first}"
        summary.insert(0, f"{capital(answer.subject)} {course}.")
    return Report(f"Under {found.book.version}, over {found.on}", (table,), tuple(summary))


def timeline_chart(answer: TimelineAnswer) -> str:
    from tariff_engine.output.html.charts import step_chart

    found = answer.timeline
    if not has_chart(found):
        raise refusal(f"{found.rule.key} has no one line to draw.", "Name a row, and a result that is a number.")
    title = " ".join([f"{answer.subject}, under {found.book.version}", *answer.remarks])
    return str(step_chart(found.levels, found.on.last, found.type, title))


def has_chart(found: Timeline) -> bool:
    return bool(found.levels) and found.type.kind == "number"


TIMELINE = Writers(
    timeline_report,
    {"svg": timeline_chart, **exhibit_writers("timelines:timeline_exhibit")},
    notices=lambda answer: answer.timeline.notices,
)
