"""A regression, a linear program and reading a table, beside NumPy and SciPy. Each system times the job itself."""

import tempfile
import time
from collections.abc import Callable, Iterable

import numpy as np
from measure import script_cost, table
from scipy.optimize import linprog


def listed(items: Iterable[object]) -> str:
    return "{" + ",".join(map(str, items)) + "}"


def row(name: str, given: str, ours: str, theirs: Callable[[], float], runs: int) -> list[str]:
    """Both jobs give one number, on which they must agree."""
    script = f"{given} Echo(GetTime(result := {ours})); Echo(N(result));"
    seconds, value = min(tuple(map(float, script_cost(script, 1).output.split())) for _ in range(runs))
    start = time.perf_counter()
    wanted = theirs()
    spent = time.perf_counter() - start
    if not np.isclose(value, wanted):
        raise SystemExit(f"{name}: SciPy gives {wanted}, but yacas-rs {value}")
    return [name, f"{seconds * 1000:.0f} ms", f"{spent * 1000:.0f} ms"]


def report(runs: int) -> dict[str, float]:
    random = np.random.default_rng(1)
    data = random.normal(10, 3, (100_000, 3)).round(4)
    design = np.c_[np.ones(len(data)), data[:, :2], data[:, 0] * data[:, 1]]
    uses, stocks, gains = (
        random.integers(1, 100, (50, 100)),
        random.integers(5000, 9000, 50),
        random.integers(40, 60, 100),
    )
    names = listed(f"x{at}" for at in range(100))
    limits = [f"Dot({listed(use)},{names})<={stock}" for use, stock in zip(uses, stocks, strict=True)]
    rows = [
        row(
            "regression, 100,000 rows and 4 terms",
            f"data := {listed(map(listed, data))};",
            "Regression(data, {1,x,y,x*y}, {x,y})[1][1]",
            lambda: float(np.linalg.lstsq(design, data[:, 2])[0][0]),
            runs,
        ),
        row(
            "linear program, 50 by 100",
            f"limits := {listed([*limits, *(f'x{at}>=0' for at in range(100))])};",
            f"Maximize(Dot({listed(gains)},{names}), limits, {names})[1]",
            lambda: -float(linprog(-gains, uses, stocks).fun),
            runs,
        ),
    ]
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        np.savetxt(file.name, random.normal(0, 100, (100_000, 10)), "%.4f", ",")
        ours, theirs = f'ReadCSV("{file.name}")[100000][10]', lambda: np.loadtxt(file.name, delimiter=",")[-1, -1]
        rows.append(row("`ReadCSV`, a million cells", "", ours, theirs, runs))
    table("Statistics and optimisation", ["job", "yacas-rs, exact", "SciPy, in floats"], rows)
    return {}
