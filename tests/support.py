"""What the tests share."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PROGRAM = ROOT / "target/release/yacas-rs"
BIN = Path(sys.executable).parent
PATIENCE = 60


def need(tool):
    """The path of a program. Without it the test is skipped, except in CI."""
    found = shutil.which(tool)
    if not found:
        (pytest.fail if os.environ.get("YACAS_RS_SKIP_NOTHING") else pytest.skip)(f"{tool} is not installed")
    return found


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def succeed(*command, **options):
    done = run(*command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@contextlib.contextmanager
def server(command, port_option, **options):
    """Runs a Jupyter server on a free port of loopback, and gives its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    process = subprocess.Popen([*command, f"{port_option}={port}"], **options)
    try:
        for _ in range(10 * PATIENCE):
            with contextlib.suppress(urllib.error.URLError, ConnectionError):
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{port}/api")
                break
            time.sleep(0.1)
        yield f"127.0.0.1:{port}"
    finally:
        process.terminate()
        process.wait()


@dataclass
class Kernel:
    manager: object
    client: object

    def outputs(self, code, on_output=lambda message: None):
        """The content of what a cell publishes, by the type of message."""
        found = {}

        def keep(message):
            found.setdefault(message["msg_type"], []).append(message["content"])
            on_output(message)

        self.client.execute_interactive(code, output_hook=keep, timeout=PATIENCE)
        return found

    def result(self, code):
        found = self.outputs(code)
        assert "error" not in found, found["error"]
        return found["execute_result"][0]["data"]

    def text(self, code):
        return self.result(code)["text/plain"]

    def error(self, code):
        return self.outputs(code)["error"][0]["evalue"]
