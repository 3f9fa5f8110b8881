"""Installs the built kernel where only the tests see it."""

import os
import subprocess

import pytest
from jupyter_client.manager import start_new_kernel
from support import PROGRAM, Kernel


@pytest.fixture(scope="session", autouse=True)
def installed(tmp_path_factory):
    home = tmp_path_factory.mktemp("jupyter")
    for name in ("DATA_DIR", "CONFIG_DIR", "RUNTIME_DIR"):
        os.environ[f"JUPYTER_{name}"] = str(home / name)
    subprocess.run([PROGRAM, "install"], check=True)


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
