"""The Lorenz system, Robertson's reactions and a nonlinear fit, beside SciPy with Python callbacks.

SciPy gets its quickest method, at the loosest tolerance that is as accurate as the digits that yacas-rs shows. Each
system times the job itself.
"""

import re
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from applied import listed
from measure import script_cost, table
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit, least_squares

Values = Any
Job = Callable[[float], Values]
TOLERANCES = [10.0**-digits for digits in range(4, 14)]


def error(found: Values, reference: Values) -> float:
    return float(np.max(np.abs(np.asarray(found) / reference - 1)))


def timed(job: Job, tolerance: float, runs: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        job(tolerance)
        return time.perf_counter() - start

    return min(once() for _ in range(runs))


def row(name: str, script: str, reference: Values, jobs: dict[str, Job], runs: int) -> list[str]:
    """The script prints its time, and then the values that the reference has."""
    outputs = (re.findall(r"-?[\d.]+(?:e-?\d+)?", script_cost(script, 1).output) for _ in range(runs))
    seconds, *values = min([float(number) for number in output] for output in outputs)
    ours = error(values, reference)
    rivals = []
    for method, job in jobs.items():
        tolerance = next((each for each in TOLERANCES if error(job(each), reference) <= ours), TOLERANCES[-1])
        rivals.append((timed(job, tolerance, runs), error(job(tolerance), reference), method))
    spent, theirs, method = min(rivals)
    return [name, f"{seconds * 1000:.1f} ms", f"{ours:.0e}", f"{spent * 1000:.1f} ms", f"{theirs:.0e}", method]


def flow_script(equations: str, start: Sequence[float], end: float) -> str:
    conditions = listed(f"{name}(0) == {value}" for name, value in zip("xyz", start, strict=True))
    call = f"NOdeSolve({equations}, {{x,y,z}}, t, {conditions}, {{{end}}})"
    return f"Echo(GetTime(rows := {call})); Echo(Tail(rows[1]));"


def lorenz(runs: int) -> list[str]:
    def rates(_: float, state: Values) -> list[float]:
        x, y, z = state
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]

    def by(method: str) -> Job:
        return lambda tolerance: solve_ivp(rates, [0, 10], [1, 1, 1], method, rtol=tolerance, atol=tolerance).y[:, -1]

    script = flow_script("{x' == 10*(y-x), y' == x*(28-z)-y, z' == x*y-8/3*z}", [1, 1, 1], 10)
    jobs = {method: by(method) for method in ("DOP853", "LSODA")}
    return row("Lorenz, to t = 10", script, by("DOP853")(3e-14), jobs, runs)


def robertson(runs: int) -> list[str]:
    def rates(_: float, state: Values) -> list[float]:
        x, y, z = state
        return [-0.04 * x + 1e4 * y * z, 0.04 * x - 1e4 * y * z - 3e7 * y * y, 3e7 * y * y]

    def slopes(_: float, state: Values) -> list[list[float]]:
        _, y, z = state
        return [[-0.04, 1e4 * z, 1e4 * y], [0.04, -1e4 * z - 6e7 * y, -1e4 * y], [0, 6e7 * y, 0]]

    def by(method: str) -> Job:
        def job(tolerance: float) -> Values:
            return solve_ivp(rates, [0, 1e5], [1, 0, 0], method, jac=slopes, rtol=tolerance, atol=tolerance / 1e8).y[
                :, -1
            ]

        return job

    equations = "{x' == -0.04*x+10^4*y*z, y' == 0.04*x-10^4*y*z-3*10^7*y^2, z' == 3*10^7*y^2}"
    jobs = {method: by(method) for method in ("LSODA", "Radau")}
    return row("Robertson, to t = 100,000", flow_script(equations, [1, 0, 0], 100_000), by("Radau")(1e-13), jobs, runs)


def fit(runs: int) -> list[str]:
    def model(t: Values, a: float, k: float, w: float, p: float) -> Values:
        return a * np.exp(-k * t) * np.cos(w * t + p)

    def slopes(t: Values, a: float, k: float, w: float, p: float) -> Values:
        decay = np.exp(-k * t)
        cosine, sine = decay * np.cos(w * t + p), decay * np.sin(w * t + p)
        return np.stack([cosine, -a * t * cosine, -a * t * sine, -a * sine], axis=1)

    times = np.linspace(0.001, 10, 10_000).round(3)
    heights = (model(times, 2.5, 0.3, 4, 0.7) + np.random.default_rng(1).normal(0, 0.05, len(times))).round(4)
    start = [2, 0.5, 3.8, 0.5]

    def by(jacobian: Callable[..., Values] | None) -> Job:
        return lambda tolerance: curve_fit(model, times, heights, start, jac=jacobian, xtol=tolerance, ftol=0)[0]

    # Gauss and Newton's steps carry the reference on, where the sum of squares no longer shows a gain.
    reference = least_squares(lambda at: model(times, *at) - heights, start).x
    for _ in range(20):
        reference -= np.linalg.lstsq(slopes(times, *reference), model(times, *reference) - heights)[0]
    points = listed(f"{{{t:.3f},{height:.4f}}}" for t, height in zip(times, heights, strict=True))
    starts = listed(f"{name} == {value}" for name, value in zip("akwp", start, strict=True))
    script = f"points := {points}; Echo(GetTime(found := Fit(points, a*Exp(-k*t)*Cos(w*t+p), t, {starts})));"
    jobs = {"curve_fit": by(None), "curve_fit with a Jacobian": by(slopes)}
    return row(
        "a damped wave, fitted to 10,000 points", script + " Echo({a,k,w,p} Where found);", reference, jobs, runs
    )


def report(runs: int) -> dict[str, float]:
    header = ["job", "yacas-rs", "its relative error", "SciPy", "its relative error", "its method"]
    table("Numerical solutions", header, [job(runs) for job in (lorenz, robertson, fit)])
    return {}
