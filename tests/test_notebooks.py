"""The notebooks give the outputs that they are stored with, and Jupyter's tools handle them."""

import json
import re

import nbformat
import pytest
from support import BIN, PROGRAM, ROOT, need, server, succeed

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def outputs(path):
    """For each cell: what it printed, and its other outputs. Timing decides how text is split, and pixels and ids vary."""
    cells = [cell.outputs for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]

    def shown(output):
        varies = re.compile("image|pdf|widget").search
        return output.get("evalue") or {kind: bool(varies(kind)) or data for kind, data in output.data.items()}

    return [
        ("".join(part.get("text", "") for part in cell), [shown(part) for part in cell if "text" not in part])
        for cell in cells
    ]


def convert(notebook, folder, *options):
    return succeed(BIN / "jupyter-nbconvert", "--output-dir", folder, *options, notebook)


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_outputs_are_real(notebook, tmp_path):
    convert(notebook, tmp_path, "--to", "notebook", "--execute")
    assert outputs(tmp_path / notebook.name) == outputs(notebook)


@pytest.mark.parametrize("kind", ["html", "latex"])
def test_exports_are_quiet(kind, tmp_path):
    need("pandoc")
    assert "warning" not in convert(ROOT / "notebooks/rules.ipynb", tmp_path, "--to", kind).stderr.lower()


def test_a_plot_is_exported_to_latex_without_inkscape(tmp_path):
    need("pandoc")
    convert(ROOT / "notebooks/tour.ipynb", tmp_path, "--to", "latex", "--SVG2PDFPreprocessor.inkscape=absent")
    figures = list(tmp_path.glob("tour_files/*.pdf"))
    assert figures and all(figure.name in (tmp_path / "tour.tex").read_text() for figure in figures)


def test_a_script_export_prints_the_same(tmp_path):
    notebook = ROOT / "notebooks/control-flow.ipynb"
    convert(notebook, tmp_path, "--to", "script")
    printed = succeed(PROGRAM, tmp_path / "control-flow.ys").stdout
    assert printed and printed == "".join(text for text, _ in outputs(notebook))


def test_papermill(tmp_path):
    succeed(BIN / "papermill", ROOT / "notebooks/variables.ipynb", tmp_path / "out.ipynb")
    assert outputs(tmp_path / "out.ipynb") == outputs(ROOT / "notebooks/variables.ipynb")


def test_exports_are_highlighted(tmp_path):
    cell = nbformat.v4.new_code_cell('f(_x) <-- If(x, "a // b", 1.5e3); // why')
    language = {"name": "yacas", "pygments_lexer": "yacas"}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata={"language_info": language}), tmp_path / "a.ipynb")
    convert(tmp_path / "a.ipynb", tmp_path, "--to", "html")
    page = (tmp_path / "a.html").read_text()
    for kind, text in {"nf": "f", "nv": "_x", "k": "If", "s": '"a // b"', "m": "1.5e3", "c1": "// why"}.items():
        assert f'<span class="{kind}">{text}</span>' in page.replace("&quot;", '"')


def test_papermill_passes_parameters(tmp_path):
    cells = [nbformat.v4.new_code_cell("n := 0;", metadata={"tags": ["parameters"]})]
    cells.append(nbformat.v4.new_code_cell('WriteString(words); {n+1, rows, Assoc("k", table)}'))
    kernelspec = {"name": "yacas", "display_name": "Yacas", "language": "yacas"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec}), tmp_path / "in.ipynb")
    words = 'é"; Exit(); \\ \r\n\t//'
    values = json.dumps({"n": -3, "words": words, "rows": [[0.5, True], None], "table": {"k": 2}})
    succeed(BIN / "papermill", "in.ipynb", "out.ipynb", "-y", values, cwd=tmp_path)
    printed, [result] = outputs(tmp_path / "out.ipynb")[-1]
    assert (printed, result["text/plain"]) == (words, '{-2,{{0.5,True},Empty},{"k",2}}')


def test_behind_a_kernel_gateway():
    from tornado import escape, httpclient, ioloop, websocket

    async def ask(address):
        started = await httpclient.AsyncHTTPClient().fetch(
            f"http://{address}/api/kernels", method="POST", body='{"name": "yacas"}'
        )
        kernel = escape.json_decode(started.body)["id"]
        link = await websocket.websocket_connect(f"ws://{address}/api/kernels/{kernel}/channels")
        header = {"msg_id": "1", "msg_type": "execute_request", "session": "test", "version": "5.3"}
        request = {"header": header, "parent_header": {}, "metadata": {}, "content": {"code": "6*7"}}
        await link.write_message(escape.json_encode(request | {"channel": "shell"}))
        while (message := escape.json_decode(await link.read_message()))["msg_type"] != "execute_result":
            pass
        return message["content"]["data"]["text/plain"]

    with server([BIN / "jupyter-kernelgateway", "--ip=127.0.0.1"], "--port") as address:
        assert ioloop.IOLoop().run_sync(lambda: ask(address), timeout=60) == "42"
