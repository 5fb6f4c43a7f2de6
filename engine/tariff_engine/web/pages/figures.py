"""Where a figure comes from: its explanation, a row's difference, and a change's effect."""

from collections.abc import Callable
from urllib.parse import urlencode

from tariff_engine.api import explain as api_explain
from tariff_engine.api.workbench import Dataset, Rulebook, TraceStep, key_label
from tariff_engine.api.workbench.comparing import change_effect
from tariff_engine.api.workbench.reading import CitedTexts
from tariff_engine.core.problems import Problem, TariffError, refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.output.outlines import OutlineNode, outline
from tariff_engine.web.links import Links, cell_url
from tariff_engine.web.rendering import render
from tariff_engine.web.shown import ShownComparison, shown_comparison
from tariff_engine.web.workspace import Reply, Workspace


@frozen
class LinkedExplanation:
    """`link` gives the address of a step's rule or cell, and `more` that of the page with a folded sum opened."""

    node: OutlineNode
    book: Rulebook
    cited_texts: CitedTexts | None
    link: Callable[[TraceStep], str]
    more: Callable[[OutlineNode], str]
    notices: tuple[Problem, ...]


def linked_explanation(
    workspace: Workspace, version: str, row: str, key: str, address: str = "", form: Dataset | None = None
) -> LinkedExplanation:
    """`address` is that of a page that shows this explanation alone. A `form` takes the place of the data."""
    fields = {"data": form, "on": workspace.on} if form else {}
    request = workspace.choosing(view=key).request(version, show=key, **fields)
    found, opened = api_explain.compute(request, version, row).explanation, workspace.query.getlist("open")
    links = Links(workspace, found.book)
    address = address or links.url("/explain", rule=key, row=row)

    def link(step: TraceStep) -> str:
        if step.place:
            return "" if form else cell_url(workspace, step.place)
        return links.rule(step.rule) if step.rule else ""

    def more(node: OutlineNode) -> str:
        return f"{address}&{urlencode({'open': [*opened, node.step.name]}, doseq=True)}"

    node = outline(found.steps[0], opened)
    return LinkedExplanation(node, found.book, workspace.cited_texts(found.book), link, more, found.notices)


def explain(workspace: Workspace) -> Reply:
    version, row = workspace.linked_version, workspace.query.get("row", "")
    key = workspace.query.get("rule", workspace.choices.view) or workspace.book(version).default_results[0]
    tree = linked_explanation(workspace, version, row, key)
    opened = [word for words in workspace.query.getlist("open") for word in ("--open", words)]
    command = workspace.command("explain", [version], *opened, row=row, show=key, texts=workspace.texts)
    back = "Compare it under both versions", workspace.url("/figure", row=row)
    return render(workspace, "explain.html", tree=tree, command=command, back=back, section="/")


def figure(workspace: Workspace) -> Reply:
    shown, name = _costed(workspace), workspace.query.get("row", "")
    workspace, comparison, attribution = shown.workspace, shown.found.comparison, shown.found.attribution
    assert comparison
    labels = [key_label(row.key) for row in comparison.rows]
    if name not in labels:
        raise refusal(f'There is no row "{name[:60]}".', suggest(name, labels, "Choose one from the comparison."))
    at = labels.index(name)
    row, shares = comparison.rows[at], attribution.shares[at] if attribution else {}
    sides = zip(("Before", "After"), workspace.versions, (row.before, row.after), strict=True)
    trees = {
        side: linked_explanation(workspace, version, name, shown.key)
        for side, version, value in sides
        if value is not None
    }
    return render(workspace, "figure.html", shown=shown, name=name, row=row, shares=shares, trees=trees)


def change(workspace: Workspace) -> Reply:
    shown = _costed(workspace)
    workspace = shown.workspace
    before, after = workspace.before, workspace.after
    effect = change_effect(before, after, shown.found, workspace.query.get("change", ""), workspace.texts)
    links = {"links": Links(workspace, after), "earlier_links": Links(workspace, before)}
    return render(workspace, "change.html", 200, shown=shown, effect=effect, **links)


def _costed(workspace: Workspace) -> ShownComparison:
    shown = shown_comparison(workspace)
    if not shown.found.comparison:
        raise TariffError(*shown.found.obstacles)
    return shown
