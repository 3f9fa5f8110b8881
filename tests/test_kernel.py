"""What the kernel does beyond the protocol's minimum."""

import json
import re
import socket
from xml.etree import ElementTree

import pytest
from support import PROGRAM, ROOT, need, run, succeed


@pytest.mark.parametrize(
    ("code", "latex"),
    [
        ("-3/4", r"- \frac{3}{4}"),
        ("2-3*I", "2 - 3 i"),
        ("alpha1^2*Sin(x)^2", r"\alpha _{1}^{2} \sin^{2}\left( x\right)"),
        ("Hold(x+(-3))", "x - 3"),
        ('{x, "50%_"}', r"\left\{ x,\, \text{50\%\_}\right\}"),
        ("True", None),
        ('"text"', None),
        ("Hold([a := 1;])", None),
        ("1 .. 1000", None),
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
    formulas = [found.strip("$") for cell in cells if (found := kernel.result(cell).get("text/latex"))]
    assert len(formulas) > 500
    check = "for (const f of JSON.parse(fs.readFileSync(0))) require('katex').renderToString(f, {strict: false})"
    succeed(need("node"), "-e", check, input=json.dumps(formulas), cwd=tmp_path)


@pytest.mark.parametrize(("function", "pieces"), [("Tan(x)", 5), ("1/x", 2), ("Sqrt(x)", 1), ("If(x < 0, 0, 1)", 2)])
def test_poles_and_jumps_break_a_plot(kernel, function, pieces):
    picture = kernel.outputs(f"Plot2D({function}, -5:5)")["display_data"][0]["data"]
    paths = ElementTree.fromstring(picture["image/svg+xml"]).iter("{http://www.w3.org/2000/svg}path")
    assert sum(path.get("stroke") == "#0072b2" for path in paths) == pieces
    assert picture["image/png"].startswith("iVBOR")


def test_letters_and_files_complete(kernel, tmp_path):
    (tmp_path / "rules.ys").touch()
    for code, match in ((r"1+\alpha", "α"), ('Load("ru', "rules.ys")):
        assert kernel.client.complete(code, reply=True)["content"]["matches"] == [match]


@pytest.mark.parametrize(
    "code",
    ["Factor((10^40+121)*(10^45+9))", "N(Pi, 10^7); While(True) 1", 'SystemCall("sleep 100")', "While(True) 3^(10^7)"],
)
def test_long_work_shows_life_and_can_be_interrupted(kernel, code):
    kernel.text("kept := 5")

    def interrupt(message):
        if message["msg_type"] == "display_data":
            kernel.manager.interrupt_kernel()

    found = kernel.outputs(code, interrupt)
    assert found["display_data"][0]["data"]["text/plain"].startswith("Running for")
    assert found["error"][0]["ename"] == "Interrupted"
    assert kernel.text("kept") == "5"


def test_the_memory_budget_keeps_the_state(start_kernel):
    kernel = start_kernel("--memory", "100")
    assert "memory budget of 100 MB" in kernel.error("kept := 5; l := {}; While(True) l := {l, {1, 2, 3}}")
    assert kernel.text("Clear(l); Length(1 .. 10^6) + kept") == "1000005"


def test_a_huge_result_is_shortened_but_kept(kernel):
    text = kernel.text("1 .. 10^6")
    assert len(text) < 20_000 and "shortened" in text
    assert kernel.text("Length(%)") == "1000000"


@pytest.mark.parametrize(
    "code",
    [
        'SystemCall("true")',
        'ToFile("a") 1',
        'Load("a")',
        'FindFile("a")',
        "TmpFile()",
        'Plot2D(x, filename="a.svg")',
        'ReadCmdLineString("")',
        'TrapError(Secure(Head({})), 0); Load("a")',
    ],
)
def test_a_secure_kernel_stays_closed(start_kernel, code):
    assert "Secure" in start_kernel("--secure").error(code)


def test_a_bad_start_gets_one_line(tmp_path):
    file = tmp_path / "connection.json"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ports = {f"{name}_port": taken.getsockname()[1] for name in ("shell", "iopub", "stdin", "control", "hb")}
        busy = json.dumps({"transport": "tcp", "ip": "127.0.0.1", "key": "", **ports})
        for text, reason in (("{", "connection file"), ("{}", "missing field"), ("\ufeff" + busy, "cannot listen")):
            file.write_text(text)
            done = run(PROGRAM, "kernel", file)
            assert (done.returncode, len(done.stderr.splitlines())) == (1, 1) and reason in done.stderr
