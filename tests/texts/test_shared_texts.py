"""The shipped rules against a real copy of the texts, where one lies beside the project."""

from pathlib import Path

import pytest

from tariff_engine.rulebook.versions import installed_library, load_version
from tariff_engine.texts.changes import compare_wording
from tariff_engine.texts.folder import Texts
from tariff_engine.texts.verification import verify

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "texts"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="there is no ../shared/texts")


@pytest.mark.parametrize("version", [*installed_library().versions, *installed_library().proposals])
def test_every_version_verifies(version):
    assert "\n\n".join(map(str, verify(load_version(version), Texts(FOLDER)).failures)) == ""


def test_every_change_between_the_two_schedules_has_a_redline():
    before, after = load_version("2013"), load_version("2019")
    by_change = compare_wording(before, after, Texts(FOLDER)).by_change
    assert set(by_change) == {change.name for change in after.changes}
    for name, redlines in by_change.items():
        assert any(redline.paragraphs for redline in redlines), name
        assert not any(redline.note for redline in redlines), name
