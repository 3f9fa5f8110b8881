"""In real JupyterLab: the debugger, sliders, and the room that results and plots take.

With YACAS_RS_UPDATE=1 it renews the picture of the debugger.
"""

import os
import random
import re

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright
from support import BIN, PATIENCE, ROOT, need, server, succeed
from test_lab import BROWSER_OPTIONS, LAB_OPTIONS

KERNELSPEC = {"name": "yacas", "display_name": "Yacas", "language": "yacas"}

TOO_WIDE = """outputs => outputs.filter(output => {
    const edge = output.getBoundingClientRect().right + 1;
    const parts = [...output.querySelectorAll('mjx-math, .mjx-math')];
    const hasError = output.querySelector('mjx-merror, .mjx-merror, .mjx-noError');
    return hasError || parts.some(part => part.getBoundingClientRect().right > edge);
}).map(output => output.closest('.jp-Cell').querySelector('.cm-content, .highlight').textContent)"""

MISPLACED_TEXT = """() => {
    const frame = document.querySelector('svg').getBoundingClientRect();
    const texts = [...document.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    const leaves = box => box.left < frame.left - 1 || box.right > frame.right + 1
        || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
    const isMisplaced = ([_, box], index) => leaves(box) || texts.slice(0, index).some(other => overlap(box, other[1]));
    return texts.length ? texts.filter(isMisplaced).map(([text]) => text) : ['no text at all'];
}"""


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=need("chromium"), args=BROWSER_OPTIONS)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with server([BIN / "jupyter-lab", *LAB_OPTIONS], "--port", cwd=folder) as address:
        yield folder, address


@pytest.fixture
def open_notebook(browser, lab, request):
    folder, address = lab
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(1000 * PATIENCE)

    def opened(*cells, name=None):
        name = name or request.node.name
        nbformat.write(
            nbformat.v4.new_notebook(cells=list(cells), metadata={"kernelspec": KERNELSPEC}), folder / f"{name}.ipynb"
        )
        page.goto(f"http://{address}/lab/workspaces/{name}/tree/{name}.ipynb")
        expect(page.locator("#jp-main-statusbar").get_by_text("Yacas | Idle")).to_be_visible()
        page.add_style_tag(content=".Toastify { display: none }")
        return page

    yield opened
    page.close()


def run_first_cell(page):
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Control+Enter")


def test_a_breakpoint_stops_and_shows_a_variable(open_notebook):
    page = open_notebook(
        nbformat.v4.new_code_cell("twice(_θ) <-- [\n  Local(m);\n  m := 2*θ;\n  m + 1;\n];\ntwice(617)"),
        nbformat.v4.new_code_cell("6*7"),
        name="rules",
    )
    # JupyterLab ignores all breakpoints if its debugger is turned on while it still connects to the kernel.
    page.locator(".jp-CodeCell .cm-content").last.click()
    page.keyboard.press("Control+Enter")
    expect(page.locator(".jp-OutputArea").last).to_contain_text("42")
    page.locator(".jp-DebuggerBugButton").click()
    gutter = page.locator(".cm-breakpoint-gutter").first
    expect(gutter).to_be_visible()
    line, column = page.locator(".cm-line").nth(3).bounding_box(), gutter.bounding_box()
    page.mouse.click(column["x"] + column["width"] / 2, line["y"] + line["height"] / 2)
    expect(page.locator(".jp-DebuggerBreakpoint")).to_have_count(1)
    run_first_cell(page)
    expect(page.locator(".jp-DebuggerCallstack-body")).to_contain_text("twice")
    expect(page.locator(".jp-DebuggerVariables-body:visible")).to_contain_text("1234")
    expect(page.locator(".jp-Notebook .jp-DebuggerEditor-highlight")).to_contain_text("m + 1")
    expect(page.locator(".jp-Notebook .cm-line span[class]").first).to_be_visible()
    if os.environ.get("YACAS_RS_UPDATE"):
        page.screenshot(path=ROOT / "docs/debugger.png")
    page.keyboard.press("F9")
    expect(page.locator(".jp-OutputArea").first).to_contain_text("1235")


def test_a_slider_moves_before_and_after_a_reload(open_notebook):
    page = open_notebook(nbformat.v4.new_code_cell('Interact({a, 1, 9}) Echo("is", a*1111)'))
    run_first_cell(page)
    output = page.locator(".jp-Cell-outputArea")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(output).to_contain_text("2222")
    with page.expect_response(lambda response: response.request.method == "PUT" and "/contents/" in response.url):
        page.keyboard.press("Control+s")
    page.reload()
    expect(output).to_contain_text("2222")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(output).to_contain_text("3333")


def wide_results():
    yield from ("Table(k^2,k,1,30,1)", "Solve(x^3+x+1==0,x)", "Taylor(x,0,25) Tan(x)", "HilbertMatrix(16)")
    chance = random.Random(1)
    shapes = [
        "{A, B}",
        "(A)/(B)",
        "Sqrt(A)*(B)",
        "Sin(A)^2 == B",
        "Exp(A)+Abs(B)",
        "(A)^(B)",
        "{{A, 1}, {2, B}}",
        "f(A, B)",
    ]
    terms = ["x^#", "#*alpha*y", "Sin(#*t)/z", "Sqrt(w+#)", "mass#", "BesselJ(#,x)", "#.25*W*M"]

    def a_sum():
        numbers = chance.sample(range(2, 999), chance.choice([2, 6, 14]))
        return "+".join(chance.choice(terms).replace("#", str(number)) for number in numbers)

    for shape in 4 * shapes:
        yield re.sub(r"\b[AB]\b", lambda _: a_sum(), shape)


@pytest.fixture
def wide_cells(kernel):
    cells = []
    for code in wide_results():
        result = nbformat.v4.new_output("display_data", kernel.result(code))
        assert "text/latex" in result.data, code
        cells.append(nbformat.v4.new_code_cell(code, outputs=[result]))
    return cells


def test_no_result_is_wider_than_its_cell(wide_cells, open_notebook):
    page = open_notebook(*wide_cells)
    # Only what is in view gets typeset.
    page.set_viewport_size({"width": 1280, "height": 12000})
    outputs = page.locator(".jp-RenderedLatex:has(mjx-math)")
    expect(outputs).to_have_count(len(wide_cells))
    page.evaluate("document.fonts.ready")
    assert outputs.evaluate_all(TOO_WIDE) == []


def test_no_result_is_wider_than_an_exported_page(wide_cells, browser, tmp_path):
    """An export loads MathJax 2, for which a copy from npm stands in."""
    succeed(need("npm"), "install", "--prefix", tmp_path, "mathjax@2.7.7")
    nbformat.write(nbformat.v4.new_notebook(cells=wide_cells), tmp_path / "wide.ipynb")
    mathjax = "--HTMLExporter.mathjax_url=node_modules/mathjax/MathJax.js?config=TeX-AMS_CHTML-full,Safe"
    succeed(BIN / "jupyter-nbconvert", "--to=html", mathjax, "wide.ipynb", cwd=tmp_path)
    page = browser.new_page(viewport={"width": 1000, "height": 900})
    page.route(re.compile("^http"), lambda route: route.abort())
    page.goto((tmp_path / "wide.html").as_uri())
    is_done = "MathJax.isReady && !MathJax.Hub.queue.pending && !MathJax.Hub.queue.queue.length"
    page.wait_for_function(is_done, timeout=1000 * PATIENCE)
    outputs = page.locator(".jp-RenderedLatex:has(.MathJax_CHTML)")
    expect(outputs).to_have_count(len(wide_cells))
    assert outputs.evaluate_all(TOO_WIDE) == []


def plots():
    chance = random.Random(2)
    words = ["the", "temperature", "of", "a", "Wide", "Molten", "Mass", "in", "kelvin", "against", "time"]

    def text():
        return '"' + " ".join(chance.choices(words, k=chance.choice([1, 3, 30]))) + '"'

    yield from ("Plot2D(x, 1000000:1000001)", "Plot2D(x^2, 0:0.0005)", "Plot2D(Table(Sin(k*x),k,1,12,1), 0:1)")
    yield "Plot2D(x^3, 0.001:100000, xscale=log, yscale=log)"
    for _ in range(12):
        start, width = chance.choice([0, -1, 123456, -(10**9)]), f"{chance.randint(1, 99)}*10^({chance.randint(-4, 9)})"
        span, labels = f"({start}):({start}+{width})", f"title={text()}, xlabel={text()}, ylabel={text()}"
        yield f"Plot2D({{x, x/2}}, {span}, {labels}, legend={{{text()}, {text()}}})"
        yield f"Plot3DS(x*y, {span}, 1:2, {labels}, zlabel={text()})"
        yield f"ContourPlot(x*y, {span}, 1:2, {labels})"


def test_no_text_of_a_plot_overlaps_or_leaves_it(kernel, browser):
    page, faults = browser.new_page(), {}
    for code in plots():
        found = kernel.outputs(code)
        assert "error" not in found, (code, found.get("error"))
        assert found["execute_result"][0]["data"]["text/html"] == "<span></span>", code
        page.set_content(found["display_data"][0]["data"]["image/svg+xml"])
        if misplaced := page.evaluate(MISPLACED_TEXT):
            faults[code] = misplaced
    assert faults == {}
