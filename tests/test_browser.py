"""Work the boards in a real browser: pages from files, and the lab under Voilà.

Every request to anywhere else is blocked. Screenshots go to each test's `tmp_path`.
"""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import saddlepoint_lit as sp
from saddlepoint_lit.figures.game import game_board
from saddlepoint_lit.figures.replay import play

CHROMIUM = (
    os.environ.get("CHROMIUM")
    or shutil.which("chromium")
    or shutil.which("chromium-browser")
)
ROOT = Path(__file__).parent.parent
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
PAGES_WITH_BOARDS = {"lab"}
A = [[50, 61, 20], [35, 40, 10], [90, 70, 30]]

pytestmark = pytest.mark.skipif(
    not (CHROMIUM or os.environ.get("REQUIRE_BROWSER")),
    reason="the browser tests need Chromium, and none was found",
)


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path):
    "Open a URL, a file or a board. A board's script must raise no error."
    pages, errors = [], []

    def visit(target, width=1000, **options):
        if hasattr(target, "to_html"):
            (tmp_path / "board.html").write_text(target.to_html(), encoding="utf-8")
            target = tmp_path / "board.html"
        url = target.as_uri() if isinstance(target, Path) else target
        page = browser.new_page(viewport={"width": width, "height": 900}, **options)
        page.route(lambda to: not to.startswith(("file:", url)), lambda r: r.abort())
        if url.startswith("file:"):
            page.on("pageerror", lambda error: errors.append(f"{url}: {error}"))
        page.goto(url, timeout=120_000)
        pages.append(page)
        return page

    yield visit
    for page in pages:
        page.close()
    assert not errors


def cell(board, k):
    return board.locator(".sp-cells span").nth(k)


def test_stepping_by_mouse_and_keyboard(visit, tmp_path):
    board = play(A, method="heap")
    page = visit(board)
    caption, title = page.locator(".sp-caption"), page.locator(".sp-title")
    expect(page.locator(".sp-cells")).to_have_text("504030")
    page.get_by_role("button", name="Next").click()
    expect(caption).to_have_text(board.captions[1])
    expect(page.locator(".sp-row-bounds span")).to_have_text(["50", "40", "90"])
    expect(page.locator(".sp-facts")).to_contain_text("L = 40U = 50")

    page.locator(".sp-row-names span").nth(2).hover()
    expect(page.locator(".sp-note")).to_have_text(
        "Row 3 holds 90, above U = 50, so it is out."
    )
    expect(page.locator(".sp-witness")).to_have_attribute("d", "M0 2h1v1h-1z")
    page.screenshot(path=tmp_path / "pointing.png")
    page.locator(".sp-cells").focus()
    for key in "ArrowDown", "ArrowRight":
        page.keyboard.press(key)
    expect(page.locator(".sp-note")).to_have_text("Row 1, column 2: not read.")
    page.get_by_label("Show unread entries").check()
    expect(cell(page, 1)).to_have_text("61")

    page.get_by_role("slider").press("End")
    expect(page.locator(".sp-proof")).to_have_attribute("d", "M0 1h3v1H0zM1 0h1v3h-1z")
    expect(page.locator(".sp-out")).to_have_attribute("d", "")
    page.get_by_role("button", name="Previous").press("Enter")
    expect(title).to_contain_text("confirm")
    page.get_by_role("slider").press("ArrowLeft")
    page.get_by_role("button", name="Play").click()
    expect(title).to_have_text("The answer")
    expect(page.get_by_role("button", name="Play")).to_be_visible()


@pytest.mark.parametrize("size", [12, 120])
def test_touch_on_a_dark_phone(visit, tmp_path, size):
    ranks = (100 * sp.families.stored("planted", size)).astype(int)
    page = visit(play(ranks, step=-2), width=400, has_touch=True)
    page.add_style_tag(content="body { background: #111; color: rgb(238, 238, 238) }")
    expect(page.locator(".sp-cells")).to_have_css("color", "rgb(238, 238, 238)")
    page.locator(".sp-cells").tap(position={"x": 1, "y": 1})
    expect(page.locator(".sp-note")).to_contain_text("Row 1, column 1: ")
    page.get_by_role("button", name="Next").tap()
    expect(page.locator(".sp-title")).to_have_text("The answer")
    assert page.locator(".sp-scroll").evaluate("e => e.scrollWidth <= e.clientWidth")
    page.screenshot(path=tmp_path / "phone.png")


def test_labels_stay_text(visit):
    labels = ["</script><b>x</b>", "it's $5 & $6", "<img src=x>"]
    page = visit(play(sp.StoredMatrix(A, row_labels=labels)))
    expect(page.locator(".sp-row-names span")).to_have_text(labels)
    expect(page.locator("b, img")).to_have_count(0)


def test_a_still_shows_without_scripts(visit):
    page = visit(play(A), java_script_enabled=False)
    assert page.get_by_alt_text("saddlepoint is 40").bounding_box()["width"] > 400


def test_the_game_needs_no_kernel(visit, tmp_path):
    board = game_board(4, budget=2, seed=1)
    entries = board.scene.values[board.scene.ranks].tolist()
    deciding = next(k for k, entry in enumerate(entries) if abs(entry) == 1)
    right = "Value 0" if entries[deciding] == -1 else "No saddlepoint"
    others = [k for k in range(16) if k != deciding]
    page = visit(board)
    for k in others[0], others[0], others[1], deciding:
        cell(page, k).click()
    expect(page.locator(".sp-caption")).to_contain_text("No reads are left")
    expect(cell(page, deciding)).to_have_text("")
    page.reload()
    cell(page, deciding).click()
    expect(page.locator(".sp-caption")).to_contain_text("You found")
    page.get_by_role("button", name=right).click()
    expect(page.locator(".sp-words")).to_contain_text("RightReads left: 1Won 1 of 1")
    expect(page.locator(".sp-cells span")).to_have_text(list(map(str, entries)))
    page.screenshot(path=tmp_path / "game.png")
    page.get_by_role("button", name="New game").click()
    expect(page.locator(".sp-words")).to_contain_text("Game 2 of 16Reads left: 2")


def test_every_board_on_the_site_responds(visit, tmp_path):
    program = "from build_site import *; build(Path(sys.argv[1]), [])"
    command = sys.executable, "-c", program, tmp_path / "site"
    tools = {**os.environ, "PYTHONPATH": str(ROOT / "tools")}
    subprocess.run(command, cwd=ROOT, env=tools, check=True)
    found = set()
    for path in sorted((tmp_path / "site").rglob("*.html")):
        text = path.read_text(encoding="utf-8")
        if not (count := text.count("' data-board='{\"")):
            continue
        assert text.count("export function mountAll") == 1
        found.add(path.stem.split("_")[0])
        boards = visit(path, width=400).locator(".sp-board")
        expect(boards).to_have_count(count)
        for k, board in enumerate(boards.all()):
            before, slider = board.inner_text(), board.get_by_role("slider")
            if slider.count():
                slider.press("End" if slider.input_value() == "1" else "Home")
            else:
                board.locator(".sp-cells").click()
            assert board.inner_text() != before, path.name
            assert board.bounding_box()["width"] <= 400
            board.screenshot(path=tmp_path / f"{path.stem}-{k}.png")
        boards.page.close()
    assert found >= PAGES_WITH_BOARDS


@pytest.fixture
def lab_url():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = "--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}"
    command = sys.executable, "-m", "voila", ROOT / "nbs/lab.ipynb", *options
    server = subprocess.Popen(command)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                is_up = probe.connect_ex(("127.0.0.1", port)) == 0
            if is_up or server.poll() is not None:
                break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/"
    finally:
        server.terminate()
        server.wait(30)


def work_the_solver(panel):
    message, box = panel.locator(".message"), panel.locator("textarea")
    cell(panel, 0).click()
    expect(panel.locator(".sp-caption")).to_contain_text("Storm surge, and up to 95")
    cell(panel, 8).dblclick()
    panel.get_by_label("New entry").fill("50")
    panel.page.keyboard.press("Enter")
    expect(message).to_contain_text("No saddlepoint")
    assert box.input_value().endswith("28\t50\n")

    height = panel.bounding_box()["height"]
    box.press_sequentially("Pumps\t1")
    expect(message).to_contain_text("Cannot read")
    expect(cell(panel, 8)).to_have_text("50")
    assert panel.bounding_box()["height"] == height

    box.fill(",$5 to $10,b\n<b>up</b>,7,8\ndown,1,2")
    expect(panel.locator(".sp-row-names span")).to_have_text(["<b>up</b>", "down"])
    expect(panel.locator(".sp-col-names span")).to_have_text(["$5 to $10", "b"])
    with panel.page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Upload").click()
    chooser.value.set_files(ROOT / "examples/price_war.nfg")
    expect(message).to_contain_text("'Discount'")
    assert "Discount" in box.input_value()


def work_the_stepper(panel):
    panel.get_by_role("button", name="Next").click()
    expect(panel.locator(".sp-title").first).to_contain_text("Step 5 of")
    panel.get_by_label("Compare with").select_option("heap")
    expect(panel.locator(".sp-cells")).to_have_count(2)
    left, right = (board.bounding_box() for board in panel.locator(".sp-board").all())
    assert left["x"] + left["width"] <= right["x"]
    panel.get_by_label("Matrix", exact=True).select_option("your own matrix")
    expect(panel.locator(".sp-cells span")).to_have_count(2 * 12)
    panel.locator(".sp-board").last.get_by_role("slider").press("End")
    expect(panel.locator(".sp-caption").last).to_contain_text("saddlepoint is 40")


def work_the_pivot_lab(panel):
    expect(panel.locator(".sp-col-names [data-state=out]")).to_have_count(25)
    chart = panel.locator("img").get_attribute("src")
    panel.get_by_role("button", name="Printed").click()
    expect(panel.locator(".sp-caption")).to_contain_text("failed, because")
    expect(panel.locator("img")).not_to_have_attribute("src", chart)


def work_the_game(panel):
    panel.get_by_label("Opponent").select_option("adversary")
    expect(panel.locator(".sp-caption")).to_contain_text("adversary answers 0")
    for k in range(8):
        panel.locator(".sp-cells").hover(position={"x": 44 * k + 20, "y": 15})
        panel.page.mouse.down()
        panel.page.mouse.up()
        expect(panel).to_contain_text(f"Reads left: {20 - k}")
    expect(panel.locator(".sp-cells")).to_have_text("00000002")
    panel.get_by_role("button", name="No saddlepoint").click()
    expect(panel.locator(".sp-caption")).to_contain_text("with 0. The value is 0")


def work_the_scaling_lab(panel):
    chart = panel.locator("img").get_attribute("src")
    panel.get_by_label("Largest n").select_option("1,048,576")
    panel.get_by_role("button", name="Run").click()
    expect(panel.locator("img")).not_to_have_attribute("src", chart)
    panel.get_by_role("button", name="Stop").click()
    expect(panel.locator(".message")).to_contain_text("Stopped after")


PANELS = {
    "solver": work_the_solver,
    "stepper": work_the_stepper,
    "pivot-lab": work_the_pivot_lab,
    "game": work_the_game,
    "scaling-lab": work_the_scaling_lab,
}


def test_each_widget_responds(visit, lab_url, tmp_path):
    page = visit(lab_url)
    expect(page.locator(".scaling-lab img")).to_be_visible(timeout=120_000)
    for name, work in PANELS.items():
        work(panel := page.locator(f".{name}"))
        panel.screenshot(path=tmp_path / f"{name}.png")
