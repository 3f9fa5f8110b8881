"""Compares yacas-rs with SymPy and mpmath on freshly generated problems. It fails on any wrong answer."""

import argparse
import re
import signal
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sympy
from notation import from_yacas
from problems import ALGEBRA, CALCULUS, Generator, Problem

PROGRAM = Path(__file__).parent.parent / "target/release/yacas-rs"
COLUMNS = ["problems", "SymPy solves", "we solve", "both solve", "wrong", "not judged"]
UNSOLVED = re.compile(r"Integrate|Limit|Sum|Solve|Taylor|EigenValues|Apart|Inverse|Factors|Gcd|Determinant")


class OutOfTime(BaseException):
    """SymPy catches ordinary exceptions."""


def within(seconds: float, work: Callable[[], Any]) -> Any:
    """None if the work gives up or takes too long."""

    def stop(*_: object) -> None:
        raise OutOfTime

    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        return work()
    except (OutOfTime, NotImplementedError, ValueError, TypeError, KeyError, sympy.PolynomialError):
        return None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def compare(problem: Problem, patience: float, seconds: dict[str, float]) -> Counter[str]:
    start = time.perf_counter()
    text = subprocess.run([PROGRAM, "-i", problem.code], capture_output=True, text=True, check=False).stdout.strip()
    middle = time.perf_counter()
    theirs = within(patience, problem.sympy)
    seconds["yacas-rs"] += middle - start
    seconds["SymPy"] += time.perf_counter() - middle
    if isinstance(theirs, sympy.Basic) and theirs.has(sympy.Integral, sympy.Sum, sympy.Limit):
        theirs = None
    we_solve, they_solve = bool(text) and not UNSOLVED.search(text), theirs is not None
    verdict = within(4 * patience, lambda: problem.judge(from_yacas(text), theirs)) if we_solve else True
    if verdict is False or (they_solve and not we_solve):
        print(f"{'wrong' if we_solve else 'unsolved'}: {problem.code}\n  ours: {text}\n  SymPy: {theirs}", flush=True)
    counts = [True, they_solve, we_solve, we_solve and they_solve, verdict is False, verdict is None]
    return Counter({column: int(count) for column, count in zip(COLUMNS, counts, strict=True)})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, default=65, help="problems of each kind")
    parser.add_argument("--seed", type=int, default=int(time.time()))
    parser.add_argument("--patience", type=float, default=3, help="seconds that SymPy gets for one problem")
    options = parser.parse_args()
    generator, wrong = Generator(options.seed), 0
    print(f"seed {options.seed}\n| kind | {' | '.join(COLUMNS)} |")
    for subject, kinds in (("algebra", ALGEBRA), ("calculus", CALCULUS)):
        total, seconds = Counter[str](), {"yacas-rs": 0.0, "SymPy": 0.0}
        for kind in kinds:
            counts = sum(
                (compare(kind(generator), options.patience, seconds) for _ in range(options.each)), Counter[str]()
            )
            print(f"| {kind.__name__} |", *(f"{counts[column]} |" for column in COLUMNS), flush=True)
            total += counts
        print(f"| all {subject} |", *(f"{total[column]} |" for column in COLUMNS))
        print(*(f"{name} took {spent:.1f} s." for name, spent in seconds.items()))
        wrong += total["wrong"]
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
