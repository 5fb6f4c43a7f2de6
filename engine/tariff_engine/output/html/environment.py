"""The template engine, with the filters that the shared macros use. Whatever a template prints is escaped."""

from importlib.resources import files

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from tariff_engine.analysis.outcomes import has_total
from tariff_engine.analysis.results import adds_up
from tariff_engine.analysis.rule_diff import setting_text
from tariff_engine.core.problems import counted, listed
from tariff_engine.core.types import signed, spoken
from tariff_engine.core.words import capital, words
from tariff_engine.facts.model import key_label
from tariff_engine.output import outlines, study_summary
from tariff_engine.output.html import charts, phrases, study, winners_table
from tariff_engine.output.text import comparisons, explanations, formats, readings, statements, wordings

_FILTERS = {
    "abridged": wordings.abridged,
    "adds_up": adds_up,
    "capital": capital,
    "curve_caption": phrases.curve_caption,
    "duration_curve": charts.duration_curve,
    "cell": formats.cell_for_people,
    "column_groups": study.column_groups,
    "counted": counted,
    "extremes": phrases.extremes,
    "figure": phrases.figure,
    "findings_tables": statements.findings_tables,
    "grouped_bars": charts.grouped_bars,
    "has_total": has_total,
    "heading": formats.heading,
    "key_label": key_label,
    "largest_change": phrases.largest_change,
    "listed": listed,
    "percentage": phrases.percentage,
    "remarks": outlines.remarks,
    "setting_text": setting_text,
    "shown_cells": study.shown_cells,
    "signed": signed,
    "spoken": spoken,
    "step_chart": charts.step_chart,
    "step_headline": explanations.headline,
    "study_cautions": study_summary.cautions,
    "study_headline": study_summary.headline,
    "study_subtitle": study_summary.subtitle,
    "versions_table": study_summary.versions_table,
    "summary_layout": study.summary_layout,
    "summary": comparisons.comparison_summary,
    "waterfall": charts.waterfall,
    "winners_table": winners_table.winners_table,
    "words": words,
    "worth": readings.worth,
}


def environment(*loaders: BaseLoader) -> Environment:
    """Templates are sought in `loaders`, then among the shared ones. Keep it: it compiles each template once."""
    made = Environment(
        loader=ChoiceLoader([*loaders, PackageLoader(__name__.rpartition(".")[0])]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    made.filters.update(_FILTERS)
    made.globals["asset"] = asset
    return made


def asset(name: str) -> Markup:
    """One of the shared style sheets or scripts, such as `style.css`."""
    return Markup(files(__name__.rpartition(".")[0]).joinpath("assets", name).read_text(encoding="utf-8"))
