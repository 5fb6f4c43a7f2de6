import pytest

from browser import chromium, page
from workbench.serving import served

__all__ = ["chromium", "page"]


@pytest.fixture(scope="module")
def address():
    """A workbench on the example fleet."""
    with served() as found:
        yield found


@pytest.fixture(scope="module")
def client():
    from tariff_engine.web.app import Workbench

    with Workbench() as workbench:
        workbench.app.testing = True
        yield workbench.app.test_client()
