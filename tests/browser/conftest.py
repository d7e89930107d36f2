"""A real browser, in which a page can reach nothing but its own files or server.

Screenshots go to each test's `tmp_path`.
"""

import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = (
    os.environ.get("CHROMIUM")
    or shutil.which("chromium")
    or shutil.which("chromium-browser")
)
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@pytest.fixture(scope="module")
def browser():
    if not (CHROMIUM or os.environ.get("REQUIRE_BROWSER")):
        pytest.skip("the browser tests need Chromium, and none was found")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path):
    """Open a URL, a file or a board. In a file, no script may raise an error, and no
    request may fail or be blocked."""
    pages, errors = [], []

    def visit(target, width=1000, **options):
        if hasattr(target, "to_html"):
            (tmp_path / "board.html").write_text(target.to_html(), encoding="utf-8")
            target = tmp_path / "board.html"
        url = target.as_uri() if isinstance(target, Path) else target
        page = browser.new_page(viewport={"width": width, "height": 900}, **options)
        page.route(re.compile(f"^(?!file:|{re.escape(url)})"), lambda r: r.abort())
        if url.startswith("file:"):
            page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
            page.on("requestfailed", lambda to: errors.append(f"{page.url}: {to.url}"))
        page.goto(url, timeout=120_000)
        pages.append(page)
        return page

    yield visit
    for page in pages:
        page.close()
    assert not errors
