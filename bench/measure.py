"""Runs a process, and takes its time and its peak memory."""

import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
PROGRAM = str(ROOT / "target/release/yacas-rs")
# A child of Python would start with Python's own peak, so GNU time stands between.
TIME = ["/usr/bin/time", "--format", "%M"]


@dataclass(order=True)
class Cost:
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        places = 3 if self.seconds < 1e-3 else 1
        return f"{self.seconds * 1000:.{places}f} ms, {self.megabytes:.0f} MB"


def cost(command: Sequence[str], runs: int, given: str = "") -> Cost:
    """The quickest of so many runs."""

    def once() -> Cost:
        start = time.perf_counter()
        done = subprocess.run([*TIME, *command], input=given, capture_output=True, text=True, check=True)
        return Cost(time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024, done.stdout.strip())

    return min(once() for _ in range(runs))


def script_cost(code: str, runs: int) -> Cost:
    with tempfile.NamedTemporaryFile("w", suffix=".ys") as file:
        file.write(code)
        file.flush()
        return cost([PROGRAM, file.name], runs)


def table(title: str, header: list[str], rows: Sequence[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)
