"""No client takes the kernel down, or holds up another."""

import contextlib
import json
import socket
import subprocess

import pytest
import zmq
from jupyter_client.manager import start_new_kernel
from support import PATIENCE, PROGRAM, Kernel, run

GREETING = b"\xff" + bytes(8) + b"\x7f\x03\x00NULL".ljust(55, b"\0")


@pytest.fixture
def logged():
    """A kernel whose log goes to a pipe, and that pipe."""
    manager, client = start_new_kernel(kernel_name="yacas", stderr=subprocess.PIPE)
    yield Kernel(manager, client), manager.provisioner.process.stderr
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def frame(flags, body):
    return bytes([flags, len(body)]) + body


def handshake(kind):
    return GREETING + frame(4, b"\x05READY\x0bSocket-Type" + len(kind).to_bytes(4) + kind)


def connected(kernel, port):
    return socket.create_connection((kernel.manager.ip, getattr(kernel.manager, f"{port}_port")), PATIENCE)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"GET / HTTP/1.1\r\n\r\n", "it does not speak ZMTP 3"),
        (GREETING + b"\x06" + (1 << 50).to_bytes(8), "a message is longer than 64 MB"),
        (handshake(b"DEALER") + frame(1, b"") * 2000, "a message has more than 1000 frames"),
        (handshake(b"DEALER") + frame(0, b"hello"), "it has no delimiter"),
        (handshake(b"DEALER") + frame(1, b"<IDS|MSG>") + frame(1, b"{}") * 4 + frame(0, b"{}"), "signature is wrong"),
    ],
    ids=["http", "huge", "frames", "delimiter", "signature"],
)
def test_nonsense_is_dropped_and_logged(logged, data, reason):
    kernel, log = logged
    with connected(kernel, "shell") as line:
        line.sendall(data)
        assert reason in log.readline().decode()
    assert kernel.text("1+1") == "2"


def test_a_log_that_nobody_reads_stalls_nothing(logged):
    kernel, _ = logged
    with connected(kernel, "control") as line:
        line.sendall(handshake(b"DEALER") + frame(0, b"hello") * 20_000 + frame(4, b"\x04PING\0\0"))
        answer = b""
        while b"PONG" not in answer:
            answer += line.recv(1000) or pytest.fail("the connection was closed")
    assert kernel.text("1+1") == "2"


def test_a_stuck_subscriber_is_cut_off_and_costs_no_output(logged):
    kernel, log = logged
    kernel.text('s := "a"; For(k := 0, k < 21, k++) s := s : s; True')
    with connected(kernel, "iopub") as line:
        line.sendall(handshake(b"SUB") + frame(0, b"\x01"))
        assert all(len(kernel.text("s")) == 2**21 + 2 for _ in range(60))
        assert "it has left 64 MB unread" in log.readline().decode()


def test_a_client_that_leaves_before_its_reply_harms_nobody(kernel):
    with zmq.Context() as context, contextlib.closing(context.socket(zmq.DEALER)) as line:
        line.connect(f"tcp://{kernel.manager.ip}:{kernel.manager.shell_port}")
        kernel.client.session.send(line, "execute_request", {"code": 'SystemCall("sleep 0.2"); left := 7'})
    while kernel.client.get_iopub_msg(timeout=PATIENCE)["msg_type"] != "execute_result":
        pass
    assert kernel.text("left") == "7"


def test_a_bad_start_gets_one_line(tmp_path):
    file = tmp_path / "connection.json"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ports = {f"{name}_port": taken.getsockname()[1] for name in ("shell", "iopub", "stdin", "control", "hb")}
        busy = json.dumps({"transport": "tcp", "ip": "127.0.0.1", "key": "", **ports})
        for text, reason in (("{", "connection file"), ("{}", "missing field"), ("\ufeff" + busy, "cannot listen")):
            file.write_text(text)
            done = run(PROGRAM, "kernel", file)
            assert (done.returncode, len(done.stderr.splitlines())) == (1, 1) and reason in done.stderr
