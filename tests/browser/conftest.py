import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import App, chromium_path, launch, serving
from tests.support import skip_outside_ci


@pytest.fixture(scope="package")
def browser():
    if chromium_path() is None:
        skip_outside_ci("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="package")
def server():
    with serving() as process:
        yield process
        assert "Traceback" not in process.log()


@pytest.fixture(autouse=True)
def close_tabs(browser):
    yield
    for page in browser.pages:
        page.close()


@pytest.fixture
def visit(browser, server):
    """Opens a path as a new visitor."""
    return lambda path="", **window: App(browser, server.url, **window).open(path)
