"""Debian's Chromium, driven by Playwright. A conftest.py takes these with `from browser import chromium, page`."""

import contextlib
import shutil
from urllib.parse import urlsplit

import pytest

LAPTOP = {"width": 1280, "height": 900}


@pytest.fixture(scope="module")
def chromium():
    """One for each module, because a thread can run only one Playwright at a time."""
    program = shutil.which("chromium") or pytest.skip("Chromium is not installed: apt-get install chromium")
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium):
    """The test fails if the page logs an error, or asks for anything beyond this machine."""
    with watched_page(chromium) as opened:
        yield opened
    assert opened.errors == []


@contextlib.contextmanager
def watched_page(browser, **options):
    """`errors` gathers console errors, exceptions and outside requests, which are stopped. `requests` has every URL."""

    def is_outside(url):
        return urlsplit(url).hostname not in (None, "127.0.0.1", "localhost")

    def stop(route):
        page.errors.append(f"outside request: {route.request.url}")
        route.abort()

    with browser.new_context(**{"viewport": LAPTOP, **options}) as context:
        page = context.new_page()
        page.errors, page.requests = [], []
        page.on("console", lambda message: page.errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.on("request", lambda request: page.requests.append(request.url))
        context.route(is_outside, stop)
        yield page
