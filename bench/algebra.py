"""Algebra beside SymPy and PARI/GP. Each system times the job itself, so start-up does not count."""

import importlib.util
import shutil
import statistics
import sys
from dataclasses import replace

from measure import PROGRAM, Cost, cost, table

ENTRY = "(i^3*j+7*i*j^2+j^5+i^j)"
# Yacas code, then SymPy's and PARI's.
JOBS = {
    "expand": ("Expand((x+y+z+w+1)^15)", "expand((x+y+z+w+1)**15)", "(x+y+z+w+1)^15"),
    "gcd": (
        "Gcd(Expand((x+y+z+1)^6*(x-y+2)^4), Expand((x+y+z+1)^4*(x*z+y-3)^5))",
        "gcd(expand((x+y+z+1)**6*(x-y+2)**4), expand((x+y+z+1)**4*(x*z+y-3)**5))",
        "gcd((x+y+z+1)^6*(x-y+2)^4, (x+y+z+1)^4*(x*z+y-3)^5)",
    ),
    "factor x^120-1": ("Factor(x^120-1)", "factor(x**120-1)", "factor(x^120-1)"),
    "factor in 3 variables": (
        "Factor(Expand((x+y+z+1)^6*(x-2*y*z+3)^3))",
        "factor(expand((x+y+z+1)**6*(x-2*y*z+3)**3))",
        "factor((x+y+z+1)^6*(x-2*y*z+3)^3)",
    ),
    "factor 2^128+1": ("Factor(2^128+1)", "factorint(2**128+1)", "factor(2^128+1)"),
    "determinant 100x100": (
        f"Determinant(Table(Table(Mod(Mod({ENTRY}, 101), 19)-9, j, 1, 100, 1), i, 1, 100, 1))",
        f"Matrix([[{ENTRY.replace('^', '**')}%101%19-9 for j in range(1,101)] for i in range(1,101)]).to_DM().det()",
        f"matdet(matrix(100, 100, i, j, {ENTRY}%101%19-9))",
    ),
    "series": ("Taylor(x, 0, 14) Tan(Sin(x))", "series(tan(sin(x)), x, 0, 15)", "tan(sin(x+O(x^15)))"),
    "integral": ("Integrate(x) x^3*Exp(2*x)*Sin(3*x)", "integrate(x**3*exp(2*x)*sin(3*x), x)", ""),
    "rational integral": ("Integrate(x) (x+2)/(x^3-8)^2", "integrate((x+2)/(x**3-8)**2, x)", ""),
    "100000 digits of Pi": ("N(Pi, 100000)", "pi.evalf(100000)", "localprec(100000); Pi"),
}
SYMPY = """from sympy import *
from time import perf_counter
x, y, z, w = symbols("x y z w")
start = perf_counter()
{}
print(perf_counter() - start)"""
# PARI's clock counts milliseconds, so quick jobs are repeated. Slow ones are not, since PARI remembers Pi.
PARI = (
    "start = getwalltime(); runs = 0; "
    "until(spent > if(runs == 1, 3, 100), {}; runs++; spent = getwalltime()-start); print(spent/runs/1e3)"
)


def own_time(command: list[str], given: str = "") -> Cost:
    found = cost(command, 1, given)
    return replace(found, seconds=float(found.output.replace(" E", "e")))


def report(runs: int) -> dict[str, float]:
    rows, ratios = [], dict[str, list[float]]()
    for name, (yacas, sympy, pari) in JOBS.items():
        ours = min(own_time([PROGRAM, "-i", f"GetTime({yacas})"]) for _ in range(runs))
        peers = {
            "SymPy": importlib.util.find_spec("sympy") and own_time([sys.executable, "-c", SYMPY.format(sympy)]),
            "PARI": pari and shutil.which("gp") and own_time(["gp", "-qf", "-s", "200M"], PARI.format(pari)),
        }
        rows.append([name, ours, *(peer or "-" for peer in peers.values())])
        for peer, theirs in peers.items():
            if isinstance(theirs, Cost):
                ratios.setdefault(peer, []).append(theirs.seconds / ours.seconds)
    table("Algebra", ["job", "yacas-rs", "SymPy", "PARI/GP"], rows)
    return {f"algebra, against {peer}": statistics.geometric_mean(values) for peer, values in ratios.items()}
