"""The choices, and the totals, waterfall and winners and losers that follow from them."""

from tariff_engine.analysis.periods import read_day
from tariff_engine.web.pages.controls import controls_of
from tariff_engine.web.pages.downloads import PACKET, report_command
from tariff_engine.web.rendering import render
from tariff_engine.web.scene import Reply, Scene
from tariff_engine.web.screen import screen_of


def compare(scene: Scene) -> Reply:
    screen = screen_of(scene)
    scene = screen.scene
    return render(
        scene,
        "compare.html",
        screen=screen,
        controls=controls_of(scene, screen.key),
        usual_on=str(read_day(scene.supply.on or None)),
        every_row=scene.query.get("rows") == "all",
        report_command=report_command(scene, PACKET)
        if screen.comparison and scene.choices.base != scene.alternative
        else "",
    )
