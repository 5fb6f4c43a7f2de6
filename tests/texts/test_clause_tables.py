"""docs/clauses/ is generated from the rule files. `pytest --snapshot-update` writes it again."""

from pathlib import Path

import pytest

from tariff_engine.rulebook.versions import installed_library

FOLDER = Path(__file__).parents[2] / "docs" / "clauses"
VERSIONS = [*installed_library().versions, *installed_library().proposals]


@pytest.mark.parametrize("version", VERSIONS)
def test_the_table_is_current(harbour, request, version):
    harbour.run("show", version, "-o", "table.md")
    page, current = FOLDER / f"{version}.md", Path("table.md").read_text(encoding="utf-8")
    if request.config.getoption("--snapshot-update"):
        page.write_text(current, encoding="utf-8")
    is_current = page.exists() and page.read_text(encoding="utf-8") == current
    assert is_current, f"Run: tariff show {version} -o docs/clauses/{version}.md"


def test_no_table_outlives_its_version():
    assert {page.stem for page in FOLDER.glob("*.md")} <= set(VERSIONS)
