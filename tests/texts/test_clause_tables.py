"""docs/clauses/ is generated from the rule files. `pytest --snapshot-update` writes it again."""

from pathlib import Path

import pytest

from support import INSTALLED

FOLDER = Path(__file__).parents[2] / "docs" / "clauses"


@pytest.mark.parametrize("version", INSTALLED)
def test_the_table_is_current(harbour, request, version):
    harbour.run("show", version, "-o", "table.md")
    page, current = FOLDER / f"{version}.md", Path("table.md").read_text(encoding="utf-8")
    if request.config.getoption("--snapshot-update"):
        page.write_text(current, encoding="utf-8")
    is_current = page.exists() and page.read_text(encoding="utf-8") == current
    assert is_current, f"Run: tariff show {version} -o docs/clauses/{version}.md"


def test_no_table_outlives_its_version():
    assert {page.stem for page in FOLDER.glob("*.md")} <= set(INSTALLED)
