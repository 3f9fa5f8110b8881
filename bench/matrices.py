"""Matrices of decimals beside NumPy on one thread. Each side times the job itself, and the results must agree."""

import os
import statistics
import time
from collections.abc import Callable
from typing import Any

from measure import script_cost, table

SIZE = 300


def report(runs: int) -> dict[str, float]:
    # The setting counts only before NumPy is loaded.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy as np

    matrix = np.random.default_rng(1).uniform(-1, 1, (SIZE, SIZE)).round(8)
    rows = ",".join("{" + ",".join(f"{entry:.8f}" for entry in row) + "}" for row in matrix)
    # Our job, a number from its result `r`, and the same for NumPy.
    jobs: dict[str, tuple[str, str, Callable[[], Any], Callable[[Any], float]]] = {
        "eigenvalues": ("EigenValues(a)", "Max(N(Abs(r)))", lambda: np.linalg.eigvals(matrix), lambda r: max(abs(r))),
        "inverse": ("Inverse(a)", "r[2][3]", lambda: np.linalg.inv(matrix), lambda r: r[1, 2]),
        "SVD": ("SVD(a)", "r[2][5][5]", lambda: np.linalg.svd(matrix), lambda r: r.S[4]),
    }
    lines, ratios = [], []
    for name, (job, digest, theirs, their_digest) in jobs.items():
        timings = []
        for _ in range(runs):
            start = time.perf_counter()
            result = theirs()
            timings.append(time.perf_counter() - start)
        code = f"a := {{{rows}}};\n" + f"Echo(GetTime(r := {job}));\n" * runs + f"Echo({digest});"
        *own, value = map(float, script_cost(code, 1).output.split())
        if not np.isclose(value, their_digest(result), rtol=1e-7):
            raise SystemExit(f"{name}: {value} is not {their_digest(result)}")
        ratios.append(min(own) / min(timings))
        lines.append([name, f"{min(own) * 1e3:.1f} ms", f"{min(timings) * 1e3:.1f} ms", f"{ratios[-1]:.1f}"])
    table(f"Matrices of {SIZE} by {SIZE} decimals", ["job", "yacas-rs", "NumPy", "times as long"], lines)
    return {"decimal matrices, against NumPy": 1 / statistics.geometric_mean(ratios)}
