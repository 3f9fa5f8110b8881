"""A user's first minutes in real JupyterLab. With YACAS_RS_UPDATE=1 it renews the README's screenshot."""

import os

from playwright.sync_api import expect, sync_playwright
from support import BIN, PATIENCE, ROOT, need, server

LAB_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--IdentityProvider.token=",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
BROWSER_OPTIONS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--no-proxy-server"]


def use_the_notebook(page):
    def write(code):
        page.locator(".jp-CodeCell .cm-content").last.click()
        page.keyboard.insert_text(code)

    def execute(code):
        count = page.locator(".jp-CodeCell").count()
        write(code)
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".jp-CodeCell")).to_have_count(count + 1)
        return page.locator(".jp-CodeCell").nth(count - 1)

    page.locator('.jp-LauncherCard[data-category="Notebook"][title="Yacas"]').click()
    expect(page.locator(".jp-StatusBar-Widget, #jp-main-statusbar").get_by_text("Yacas | Idle")).to_be_visible()
    page.add_style_tag(content=".Toastify { display: none }")
    page.keyboard.press("Control+b")

    formula = execute("damped := Exp(-x/4)*Sin(2*x);\nIntegrate(x) damped")
    expect(formula.locator("mjx-container")).to_be_visible()
    expect(formula.locator(".cm-line span[class]").first).to_be_visible()
    expect(execute("Plot2D({damped, Exp(-x/4)}, 0:12)").locator(".jp-OutputArea img")).to_be_visible()
    if os.environ.get("YACAS_RS_UPDATE"):
        page.screenshot(path=ROOT / "docs/lab.png")

    expect(execute('θ := 20; "θ is " : String(θ+1)').locator(".jp-OutputArea")).to_contain_text("θ is 21")

    write("damp")
    page.keyboard.press("Tab")
    cell = page.locator(".jp-CodeCell .cm-content").last
    expect(page.locator(".jp-Completer-item").first.or_(cell.get_by_text("damped")).first).to_be_visible()
    if cell.inner_text() != "damped":
        page.keyboard.press("Enter")
    expect(cell).to_have_text("damped")

    page.keyboard.press("Control+a")
    page.keyboard.insert_text("Factor")
    page.keyboard.press("Shift+Tab")
    expect(page.locator(".jp-Tooltip")).to_contain_text("irreducible")
    page.keyboard.press("Control+a")
    page.keyboard.press("Backspace")

    endless = execute('kept := 41; Echo("go":"ing"); While(True) 1')
    expect(endless.locator(".jp-OutputArea")).to_contain_text("going")
    page.locator('.jp-NotebookPanel-toolbar [data-jp-item-name="interrupt"]').click()
    expect(endless.locator(".jp-OutputArea")).to_contain_text("interrupted")
    expect(execute('"kept is " : String(kept+1)').locator(".jp-OutputArea")).to_contain_text("kept is 42")


def test_jupyterlab(tmp_path):
    chromium = need("chromium")
    expect.set_options(timeout=1000 * PATIENCE)
    with server([BIN / "jupyter-lab", *LAB_OPTIONS], "--port", cwd=tmp_path) as address, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=BROWSER_OPTIONS)
        page = browser.new_page(viewport={"width": 1000, "height": 880})
        page.set_default_timeout(1000 * PATIENCE)
        page.goto(f"http://{address}/lab")
        use_the_notebook(page)
