"""The kernel beside ipykernel, and under load. Memory is read from /proc, so this needs Linux."""

import contextlib
import importlib.util
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.connect import write_connection_file
from measure import PROGRAM, ROOT, table

OURS = [PROGRAM, "kernel"]


@contextlib.contextmanager
def kernel(command: list[str]) -> Iterator[tuple[Any, int, float]]:
    """A client, the kernel's process id, and the seconds from its launch to its first reply."""
    import zmq
    from jupyter_client.blocking.client import BlockingKernelClient

    with tempfile.TemporaryDirectory() as folder:
        file, _ = write_connection_file(f"{folder}/kernel.json", ip=f"{folder}/socket", transport="ipc", key=b"bench")
        client = BlockingKernelClient(connection_file=file)
        client.load_connection_file()
        # By default a client retries only every 100 ms, which would hide the time that is measured.
        client.context.setsockopt(zmq.RECONNECT_IVL, 1)
        client.start_channels(hb=False)
        start = time.perf_counter()
        process = subprocess.Popen([*command, file], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=folder)
        try:
            client.kernel_info(reply=True, timeout=120)
            yield client, process.pid, time.perf_counter() - start
        finally:
            client.stop_channels()
            process.kill()
            process.wait()


def megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def own_megabytes(pid: int) -> float:
    """Without the pages of programs and libraries, which all processes share."""
    resident, shared = map(int, Path(f"/proc/{pid}/statm").read_text().split()[1:3])
    return (resident - shared) * os.sysconf("SC_PAGE_SIZE") / 2**20


def forget_cached_pages(program: str) -> None:
    """Linux maps a file that was just written in larger pieces than one that it has read, and counts them all as resident."""
    with open(program, "rb") as file:
        os.fsync(file)
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def timed(client: Any, code: str) -> float:
    start = time.perf_counter()
    client.execute_interactive(code, output_hook=lambda _: None, stop_on_error=False, timeout=120)
    return time.perf_counter() - start


def figures(command: list[str], many_lines: str) -> list[float]:
    with kernel(command) as (client, pid, ready):
        idle = [megabytes(pid), own_megabytes(pid)]
        round_trip = statistics.median(timed(client, "1+1") for _ in range(200))
        return [ready * 1000, round_trip * 1000, timed(client, many_lines) * 1000, *idle]


def report(runs: int) -> dict[str, float]:
    kernels = {"yacas-rs": (OURS, "For(i := 1, i <= 100000, i++) Echo(i)")}
    if importlib.util.find_spec("ipykernel"):
        kernels["ipykernel"] = ([sys.executable, "-m", "ipykernel_launcher", "-f"], "for i in range(100000): print(i)")
    for command, _ in kernels.values():
        forget_cached_pages(command[0])
    columns = [list(map(min, zip(*(figures(*kind) for _ in range(runs)), strict=True))) for kind in kernels.values()]
    names = ["launch to kernel_info, ms", "round trip of 1+1, ms", "100,000 lines, ms", "idle memory, MB"]
    names.append("of which its own, MB")
    rows = [[name, *(f"{column[at]:.2f}" for column in columns)] for at, name in enumerate(names)]
    table("Kernel", ["", *kernels], rows)
    return {"kernel start, against ipykernel": columns[1][0] / columns[0][0]} if len(columns) > 1 else {}


def endurance(_: int) -> dict[str, float]:
    notebooks = [nbformat.read(path, 4) for path in sorted((ROOT / "notebooks").glob("*.ipynb"))]

    def run_notebook(number: int) -> bool:
        cells = [cell for cell in notebooks[number % len(notebooks)].cells if cell.cell_type == "code"]
        client = clients[number]
        replies = [client.execute(cell.source, reply=True, stop_on_error=False, timeout=120) for cell in cells]
        failures = [any(output.output_type == "error" for output in cell.outputs) for cell in cells]
        return [reply["content"]["status"] == "error" for reply in replies] == failures

    with contextlib.ExitStack() as stack, ThreadPoolExecutor(50) as pool:
        started = [stack.enter_context(kernel(OURS)) for _ in range(50)]
        clients, start = [client for client, _, _ in started], time.perf_counter()
        passed, seconds = sum(pool.map(run_notebook, range(50))), time.perf_counter() - start
        memory = sum(megabytes(pid) for _, pid, _ in started)
    print(f"\n{passed} of 50 kernels ran a notebook at once, in {seconds:.1f} s and {memory:.0f} MB in all.")

    with kernel(OURS) as (client, pid, _ready):
        for number in range(100_000):
            client.execute(f"f(x) := x+{number}; LocalSymbols(t) [t := Expand(f(y)^3);]; Echo({number})")
            if number % 100 == 99:
                for _reply in range(100):
                    client.get_shell_msg(timeout=120)
                while client.iopub_channel.socket.poll(0):
                    client.iopub_channel.socket.recv_multipart()
            if number % 20_000 == 19_999:
                print(f"After {number + 1} cells: {megabytes(pid):.1f} MB", flush=True)
    return {}
