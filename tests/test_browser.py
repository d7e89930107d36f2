"""Work a control of each widget in a real browser, against Voilà on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = (
    os.environ.get("CHROMIUM")
    or shutil.which("chromium")
    or shutil.which("chromium-browser")
)
LAB = Path(__file__).parent.parent / "nbs/lab.ipynb"
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@pytest.fixture
def lab_url():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = subprocess.Popen(
        [
            sys.executable,
            "-m",
            "voila",
            LAB,
            "--no-browser",
            "--Voila.ip=127.0.0.1",
            f"--port={port}",
        ]
    )
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if (
                    probe.connect_ex(("127.0.0.1", port)) == 0
                    or server.poll() is not None
                ):
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/"
    finally:
        server.terminate()
        server.wait(30)


@pytest.mark.skipif(
    not (CHROMIUM or os.environ.get("REQUIRE_BROWSER")),
    reason="the browser test needs Chromium, and none was found",
)
def test_each_widget_responds(lab_url, tmp_path):
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(
            executable_path=CHROMIUM, args=FLAGS
        ).new_page(viewport={"width": 1000, "height": 900})
        page.route(
            "**/*",
            lambda route: (
                route.continue_()
                if route.request.url.startswith(lab_url)
                else route.abort()
            ),
        )
        page.goto(lab_url, timeout=120_000)

        def works(name, action, text):
            panel = page.locator(f".{name}")
            picture = panel.locator("img")
            expect(picture).to_be_visible()
            before = picture.get_attribute("src")
            expect(panel.locator(".message")).not_to_contain_text(text)
            action(panel)
            expect(panel.locator(".message")).to_contain_text(text)
            expect(picture).not_to_have_attribute("src", before)
            expect(picture).to_have_count(1)
            panel.screenshot(path=tmp_path / f"{name}.png")

        def guess(panel):
            panel.locator(".widget-gridbox button").first.click()
            expect(panel).to_contain_text("Reads left: 20")
            panel.get_by_role("button", name="No saddlepoint").click()

        def measure(panel):
            panel.locator("select").first.select_option(["race"])
            panel.get_by_role("button", name="Run").click()

        def upload(panel):
            with page.expect_file_chooser() as chooser:
                panel.get_by_role("button", name="Upload").click()
            chooser.value.set_files(LAB.parents[1] / "examples/price_war.nfg")

        works("solver", upload, "'Discount'")
        works(
            "solver",
            lambda panel: panel.locator("textarea").fill(
                ",$5 to $10,b\n<b>up</b>,7,8\ndown,1,2"
            ),
            "'<b>up</b>'",
        )
        works(
            "stepper",
            lambda panel: panel.locator(".widget-play button").first.click(),
            "last candidate",
        )
        works(
            "pivot-lab",
            lambda panel: panel.get_by_role("button", name="Printed").click(),
            "failed, because",
        )
        works("game", guess, "you have won")
        works("scaling-lab", measure, "4 runs")
