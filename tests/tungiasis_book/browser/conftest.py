"""A browser, and the built site served on loopback."""

import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tungiasis_book.site.chromium import HOW_TO_GET_ONE, find_chromium, launch

ROOT = Path(__file__).parents[3]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        if os.environ.get("CI"):
            pytest.fail(f"Browser tests never skip in CI. {HOW_TO_GET_ONE}", pytrace=False)
        pytest.skip(HOW_TO_GET_ONE)
    with sync_playwright() as playwright:
        # A test's page is closed before the slowest compiler has repaid its work.
        chromium = launch(playwright, "--js-flags=--no-opt")
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A new tab. An error in a script or in the console fails the test."""
    with browser.new_context() as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        yield page
        assert errors == []


@pytest.fixture(scope="session")
def site():
    """The built site's folder. BOOK_SITE names another than _build/html."""
    folder = Path(os.environ.get("BOOK_SITE", ROOT / "_build" / "html")).resolve()
    if not (folder / "index.html").is_file():
        pytest.fail("The site is not built: run make book.", pytrace=False)
    return folder


@pytest.fixture(scope="session")
def site_url(site):
    """The site's address, with no slash at its end."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
