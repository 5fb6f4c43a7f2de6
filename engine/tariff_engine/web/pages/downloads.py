"""The packet and the workbooks, made in memory."""

from tariff_engine.output.pages.packet import packet_html
from tariff_engine.problems import refusal
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.web.scene import Reply, Scene
from tariff_engine.web.screen import offered_topics

PACKET, WORKBOOK = "packet.html", "packet.xlsx"


def packet(scene: Scene) -> Reply:
    books, command = _books(scene), report_command(scene, PACKET)
    return Reply(packet_html(books, scene.dataset, scene.on, _names(scene), command, scene.texts), filename=PACKET)


def workbook(scene: Scene) -> Reply:
    from tariff_engine.output.workbook import packet_workbook

    books, command = _books(scene), report_command(scene, WORKBOOK)
    return Reply(packet_workbook(books, scene.dataset, scene.on, _names(scene), command), filename=WORKBOOK)


def template(scene: Scene) -> Reply:
    from tariff_engine.output.workbook import template_workbook

    return Reply(template_workbook(scene.after), filename="template.xlsx")


def report_command(scene: Scene, file: str) -> str:
    options = [word for name in _names(scene) for word in ("--show", name)]
    options += scene.text_options if file == PACKET else []
    return scene.command("report", [scene.before, scene.after], *options, "-o", file)


def _books(scene: Scene) -> list[Rulebook]:
    if scene.before.version == scene.after.version:
        raise refusal("A packet compares two versions, and these are the same.", "Add a proposal, or change the base.")
    return [scene.before, scene.after]


def _names(scene: Scene) -> list[str]:
    """The result on screen, if the packet would not otherwise have it."""
    view = scene.choices.view
    return [view] if view and view not in [topic.key for topic in offered_topics(scene)] else []
