"""Antiderivatives beside SymPy and Maxima, on a sample of a file whose lines each end in a tab and an integrand.

Each system times the call itself, with the parameters taken as positive where it would ask. A problem counts as
solved if no integral is left in the answer. The answers are not checked here.
"""

import argparse
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random

from measure import PROGRAM, table

SYMPY = """from sympy import *
from time import process_time
f = sympify({!r}, locals={{name: Symbol(name, positive=True) for name in {!r}}})
start = process_time()
print(integrate(f, Symbol("x")), process_time() - start)"""
MAXIMA = (
    "display2d: false$ linel: 100000$ assume_pos: true$ start: elapsed_run_time()$ "
    "print(integrate({}, x), elapsed_run_time() - start)$"
)


def spelled(integrand: str, constants: dict[str, str]) -> str:
    """Both peers write ArcSin as asin."""

    def name(word: re.Match[str]) -> str:
        return constants.get(word[0]) or (word[0].lower().replace("arc", "a") if len(word[0]) > 1 else word[0])

    return re.sub(r"[A-Za-z]\w*", name, integrand)


def ours(integrand: str) -> list[str]:
    return [PROGRAM, "-i", f"[ seconds := GetTime(found := Integrate(x) {integrand}); Echo(found, seconds); ];"]


def sympy(integrand: str) -> list[str]:
    parameters = set(re.findall(r"\b[A-HJ-Za-wyz]\d?\b", integrand))
    return [sys.executable, "-c", SYMPY.format(spelled(integrand, {"Ln": "log", "Abs": "Abs"}), parameters)]


def maxima(integrand: str) -> list[str]:
    text = spelled(integrand, {"Ln": "log", "Pi": "%pi", "I": "%i"})
    return ["maxima", "--very-quiet", "--batch-string", MAXIMA.format(text)]


def seconds_to_solve(command: list[str], limit: int) -> float | None:
    """The limit is on CPU time, with a second more for starting."""
    limited = ["sh", "-c", f'ulimit -t {limit + 1}; exec "$@"', "sh", *command]
    with subprocess.Popen(
        limited, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        lines = []
        for line in process.stdout or []:
            if line.startswith("Is "):  # Maxima asks about a sign, and would ask for ever
                process.kill()
                return None
            lines.append(line.strip())
    last = next((line for line in reversed(lines) if re.search(r" [\d.e-]+$", line)), None)
    if process.returncode or last is None or re.search(r"[Ii]ntegra(te|l)\(", last):
        return None
    return float(last.split()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seconds", type=int, default=5)
    options = parser.parse_args()
    lines = [line for line in options.file.read_text().splitlines() if not line.startswith("#")]
    integrands = [line.split("\t")[-1] for line in Random(1).sample(lines, options.count)]
    systems: dict[str, Callable[[str], list[str]]] = {"yacas-rs": ours, "SymPy": sympy}
    if shutil.which("maxima"):
        systems["Maxima"] = maxima
    times = {name: [seconds_to_solve(run(f), options.seconds) for f in integrands] for name, run in systems.items()}
    common = [at for at in range(options.count) if all(own[at] is not None for own in times.values())]
    rows = []
    for name, own in times.items():
        shared = [1000 * (own[at] or 0) for at in common]
        solved = sum(seconds is not None for seconds in own)
        rows.append([name, solved, f"{statistics.median(shared):.1f} ms", f"{sum(shared) / 1000:.2f} s"])
    header = ["system", f"solved of {options.count}", f"median on the {len(common)} that all solve", "total on those"]
    table("Antiderivatives", header, rows)


if __name__ == "__main__":
    main()
