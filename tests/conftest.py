"""Installs the built kernel and the Python package where only the tests see them."""

import os
import subprocess
import tomllib

import pytest
from jupyter_client.manager import start_new_kernel
from support import PROGRAM, ROOT, Kernel


@pytest.fixture(scope="session", autouse=True)
def installed(tmp_path_factory):
    home = tmp_path_factory.mktemp("jupyter")
    for name in ("DATA_DIR", "CONFIG_DIR", "RUNTIME_DIR"):
        os.environ[f"JUPYTER_{name}"] = str(home / name)
    subprocess.run([PROGRAM, "install"], check=True)

    record = home / "site/yacas_rs-0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: yacas-rs\nVersion: 0\n")
    groups = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
    (record / "entry_points.txt").write_text(
        "".join(f"[{name}]\nyacas = {group['yacas']}\n" for name, group in groups.items())
    )
    os.environ["PYTHONPATH"] = os.pathsep.join([str(record.parent), str(ROOT / "python")])


@pytest.fixture
def start_kernel(tmp_path):
    started = []

    def start(*options):
        started.append(Kernel(*start_new_kernel(kernel_name="yacas", cwd=tmp_path, extra_arguments=list(options))))
        return started[-1]

    yield start
    for kernel in started:
        kernel.client.stop_channels()
        kernel.manager.shutdown_kernel(now=True)


@pytest.fixture
def kernel(start_kernel):
    return start_kernel()
