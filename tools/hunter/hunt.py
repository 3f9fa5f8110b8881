#!/usr/bin/env python3
"""Hunts for wrong answers: composes problems at random, and judges each answer with mpmath, within its provisos.

It fails if an answer is wrong, if the program faults or does not answer, or if too few are answered and judged.
"""

from __future__ import annotations

import argparse
import re
import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from random import Random
from typing import NoReturn

import analysis
import equations
import kinds
import numerical
import tables
from compose import Composer
from kinds import Problem
from mpmath import mp
from values import NoValueError, Point, items, value

KINDS = [*kinds.KINDS, *analysis.KINDS, *tables.KINDS, *equations.KINDS, *numerical.KINDS]
BATCH = 50
SECONDS_PER_BATCH = 120
SECONDS_PER_JUDGEMENT = 3
PARAMETERS = ["0.7317", "-0.6143", "2.3719", "-1.8371", "0.2293", "5.4111", "-3.3179", "1.2871"]
UNEVALUATED = re.compile(
    r"\b(Limit|Taylor|Integrate|Sum|SumConverges|Product|Rank|Deriv|Residue|\w*(Series|Solve\w*|Transform))\(|Unknown"
)
VERDICTS = ["right", "unjudged", "unanswered", "wrong", "fault"]


def answers(program: Path, problems: list[Problem]) -> list[str]:
    lines = [f'Echo({{TrapError(Provisos({problem.question}), "error: ":GetCoreError())}});' for problem in problems]
    lines = [line + ' Echo("@@");' for line in lines]
    # The limit is on processor time, so that a busy machine makes no faults.
    limited = ["sh", "-c", f'ulimit -t {SECONDS_PER_BATCH}; exec "$@"', "sh", str(program), "-i", "".join(lines)]
    output = subprocess.run(limited, stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout
    found = [" ".join(part.split()) for part in output.decode().split("@@")[:-1]]
    if len(found) < len(problems):
        return [*found, "error: a fault: no answer", *answers(program, problems[len(found) + 1 :])]
    return found


def points(question: str, provisos: list[str], random: Random) -> list[Point]:
    """Up to two sets of values for the parameters that meet the provisos."""
    names = [name for name in "ab" if re.search(rf"\b{name}\b", question)]
    found: list[Point] = []
    for _ in range(24 if names else 1):
        point = dict(zip(names, map(mp.mpf, random.sample(PARAMETERS, len(names))), strict=True))
        try:
            if len(found) < 2 and point not in found and all(value(proviso, point) for proviso in provisos):
                found.append(point)
        except (NoValueError, NameError):  # the last for a proviso on the variable itself
            continue
    return found


def give_up(*_: object) -> NoReturn:
    raise TimeoutError


def verdict(problem: Problem, answer: str, random: Random) -> tuple[str, str]:
    if answer.startswith("error"):
        return "fault" if "a fault" in answer or "too deep" in answer else "unanswered", ""
    # The solution of a differential equation may hold an integral.
    is_solution = problem.question.startswith("OdeSolve")
    if UNEVALUATED.search(re.sub(r"Integrate\(\w,", "", answer) if is_solution else answer):
        return "unanswered", ""
    result, provisos = items(answer)
    overall = "unjudged"
    signal.signal(signal.SIGPROF, give_up)
    for point in points(problem.question, items(provisos), random):
        mp.dps = 40
        signal.setitimer(signal.ITIMER_PROF, SECONDS_PER_JUDGEMENT)
        try:
            holds = problem.judge(result, point)
        except (NoValueError, TimeoutError, RecursionError):  # the last for a sum of hundreds of terms
            holds = None
        except NameError as error:
            # A function may be one that mpmath lacks, but a variable should not be left in the answer.
            holds = False if re.fullmatch(r"[a-z]|C\d+", error.name or "") else None
        except TypeError:
            holds = False  # the answer is not of the right kind, such as a list for a number
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        if holds is False:
            return "wrong", " at " + ", ".join(f"{name}={mp.nstr(number, 5)}" for name, number in point.items())
        overall = "right" if holds else overall
    return overall, ""


def warns_of_jump(program: Path, question: str) -> bool:
    command = [str(program), "-i", f"Provisos({question})"]
    return b"can jump" in subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False).stderr


def hunt(program: Path, seed: int, names: list[str], batch: int) -> Counter[tuple[str, str]]:
    random = Random(f"{seed}/{batch}")
    makers = [random.choice([kind for kind in KINDS if kind.__name__ in names]) for _ in range(BATCH)]
    problems = [make(Composer(random)) for make in makers]
    counts: Counter[tuple[str, str]] = Counter()
    for make, problem, answer in zip(makers, problems, answers(program, problems), strict=True):
        outcome, where = verdict(problem, answer, random)
        if outcome == "right" and problem.unless_noted:
            further, where = verdict(Problem(problem.question, problem.unless_noted), answer, random)
            if further == "wrong":
                outcome = "unjudged" if warns_of_jump(program, problem.question) else "wrong"
        counts[make.__name__, outcome] += 1
        if outcome in ("wrong", "fault"):
            print(f"{outcome}: {problem.question}\n    gave {answer}{where}", flush=True)
    return counts


def main() -> int:
    names = [kind.__name__ for kind in KINDS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=Path(__file__).parents[2] / "target/release/yacas-rs")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--kinds", nargs="+", choices=names, default=names)
    parser.add_argument("--least-right", type=float, default=50, help="the percentage that must be judged right")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs) as pool:
        run = partial(hunt, options.program, options.seed, options.kinds)
        counts = sum(pool.map(run, range(max(1, options.count // BATCH))), Counter[tuple[str, str]]())
    totals = {outcome: sum(counts[name, outcome] for name in names) for outcome in VERDICTS}
    print(f"{'':16}" + "".join(f"{outcome:>12}" for outcome in VERDICTS))
    for name in options.kinds:
        print(f"{name:16}" + "".join(f"{counts[name, outcome]:12}" for outcome in VERDICTS))
    print(f"{'all':16}" + "".join(f"{totals[outcome]:12}" for outcome in VERDICTS))
    is_enough = 100 * totals["right"] >= options.least_right * sum(totals.values())
    return 0 if is_enough and not totals["wrong"] and not totals["fault"] else 1


if __name__ == "__main__":
    sys.exit(main())
