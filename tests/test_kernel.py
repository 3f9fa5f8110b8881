"""What the kernel does beyond the protocol's minimum."""

import json
import re
from xml.etree import ElementTree

import pytest
from support import ROOT, need, succeed


@pytest.mark.parametrize(
    ("code", "latex"),
    [
        ("-3/4", r"- \frac{3}{4}"),
        ("2-3*I", r"2 - 3 \mathrm{i}"),
        ("alpha1^2*Sin(x)^2", r"\alpha _{1}^{2} \sin^{2}\left( x\right)"),
        ("Hold(x+(-3))", "x - 3"),
        ('{x, "50%_"}', r"\left\{ x,\, \text{50}\%\text{}\_\text{}\right\}"),
        ("True", None),
        ('"text"', None),
        ("Hold([a := 1;])", None),
        ("1 .. 3000", None),
        ("Typeset(False); 1/2", None),
    ],
)
def test_typesetting(kernel, code, latex):
    found = kernel.result(code).get("text/latex")
    assert (found and found.strip("$").removeprefix(r"\displaystyle").strip()) == latex


def test_katex_accepts_every_example(kernel, tmp_path):
    succeed(need("npm"), "install", "--prefix", tmp_path, "katex")
    examples = re.findall(r"Example: `` (.*) `` gives `` (.*) ``", (ROOT / "docs/reference.md").read_text())
    cells = [f"Hold({text})" for example in examples for text in example]
    cells += [r'{Atom("a_b#"), "\\ ^ ~ < { $", größe, y' + "''^2, 1.5e-9}"]
    cells += ["Table(k^2, k, 1, 40, 1)", "Sqrt(Expand((x+y+1)^6))/Exp(Expand((x-1)^20))", "HilbertMatrix(30)"]
    results = [found for cell in cells if (found := kernel.result(cell).get("text/latex"))]
    formulas = [part for found in results for part in re.split(r"\$\s+\$", found[1:-1])]
    assert len(formulas) > 500
    check = "for (const f of JSON.parse(fs.readFileSync(0))) require('katex').renderToString(f, {strict: false})"
    succeed(need("node"), "-e", check, input=json.dumps(formulas), cwd=tmp_path)


@pytest.mark.parametrize(("function", "pieces"), [("Tan(x)", 5), ("1/x", 2), ("Sqrt(x)", 1), ("If(x < 0, 0, 1)", 2)])
def test_poles_and_jumps_break_a_plot(kernel, function, pieces):
    picture = kernel.outputs(f"Plot2D({function}, -5:5)")["display_data"][0]["data"]
    paths = ElementTree.fromstring(picture["image/svg+xml"]).iter("{http://www.w3.org/2000/svg}path")
    assert sum(path.get("stroke") == "#0072b2" for path in paths) == pieces
    assert picture["image/png"].startswith("iVBOR")


@pytest.mark.parametrize(("name", "start"), [("p.svg", b"<svg"), ("p.PNG", b"\x89PNG"), ("p.pdf", b"%PDF")])
def test_the_ending_picks_a_plots_format(kernel, tmp_path, name, start):
    kernel.result(f'Histogram({{1, 2, 2}}, title="<&>", filename="{name}")')
    assert (tmp_path / name).read_bytes().startswith(start)


def test_text_in_a_grid_stays_text(kernel):
    found = kernel.outputs('Grid({{"<b>$1$</b>", x^2}})')
    assert "execute_result" not in found
    html = found["display_data"][0]["data"]["text/html"]
    assert "&lt;b&gt;<span>$</span>1<span>$</span>" in html and "x^{2}" in html


def test_letters_and_files_complete(kernel, tmp_path):
    (tmp_path / "rules.ys").touch()
    for code, match in ((r"1+\alpha", "α"), ('Load("ru', "rules.ys")):
        assert kernel.client.complete(code, reply=True)["content"]["matches"] == [match]
