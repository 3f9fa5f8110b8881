"""Times yacas-rs beside each peer that is installed. It needs GNU time, and a release build."""

import argparse
import math
import shutil
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

import applied
import kernels
import matrices
import solvers
from measure import PROGRAM, ROOT, cost, script_cost, table

import algebra

# Sized for CPython, and too large to give to Yacas.
BEYOND_YACAS = {"enclosed", "escape", "numerals", "quadrature", "sieve"}
LOOP = "For(i := 1, i <= n, i++)"
ACCENTS = f's := ""; {LOOP} s := s : "é";'
DEEP = f"e := x; {LOOP} e := (e+i)*x;"


def table_of(body: str) -> str:
    return f"Table({body}, i, 1, n, 1)"


def deep(form: str) -> Callable[[int], str]:
    return lambda _: f"{DEEP} {form}(e);"


# Code for a size, and the usual size.
GROWTH: dict[str, tuple[Callable[[int], str], int]] = {
    "Append": (lambda _: f"l := {{}}; {LOOP} l := Append(l, i);", 200_000),
    "`:`": (lambda _: f"l := {{}}; {LOOP} l := i : l;", 200_000),
    "walk by Tail": (lambda _: "l := 1 .. n; While(l != {}) l := Tail(l);", 300_000),
    "walk by index": (lambda _: f"l := 1 .. n; s := 0; {LOOP} s := s+l[i];", 300_000),
    "sum of n terms": (lambda n: "+".join(f"{k}*x{k}" for k in range(n)) + ";", 10_000),
    "n rules on constants": (lambda _: f"{LOOP} `(f(@i) <-- @i); {LOOP} f(i);", 10_000),
    "Association": (lambda _: f"a := Association'Create(); {LOOP} Association'Set(a, Mod(i*7919, n), i);", 30_000),
    "parse and print n bytes": (lambda n: "Write(Hold({" + "f(x,1)+2," * (n // 9) + "}));", 200_000),
    "`s := s+i*x^i`": (lambda _: f"s := 0; {LOOP} s := s+i*x^i;", 10_000),
    "`s := s*(x-i)`": (lambda _: f"s := 1; {LOOP} s := s*(x-i);", 10_000),
    "`s := i*x^i+s`": (lambda _: f"s := 0; {LOOP} s := i*x^i+s; NrArgs(s[1]);", 10_000),
    "`s := (x-i)*s`": (lambda _: f"s := 1; {LOOP} s := (x-i)*s; NrArgs(s[1]);", 10_000),
    "`s := s*i*(x-i)/(i+1)`": (lambda _: f"s := 1; {LOOP} s := s*i*(x-i)/(i+1); NrArgs(s[1]);", 10_000),
    "`e := Sin(e)`": (lambda _: f"e := x; {LOOP} e := Sin(e);", 5_000),
    "Where with n equations": (lambda _: f"Add({table_of('i*c[i]')}) Where {table_of('c[i] == i')};", 5_000),
    "append to a string": (lambda _: f's := ""; {LOOP} s := s : "ab";', 200_000),
    "prepend to a string": (lambda _: f's := ""; {LOOP} s := "ab" : s;', 200_000),
    "join at both ends": (lambda _: f's := ""; {LOOP} s := "(" : s : ")";', 200_000),
    "drop a string's first character": (lambda _: f"{ACCENTS} {LOOP} s := StringMid'Get(2, n-i, s);", 100_000),
    "index a string beyond ASCII": (lambda _: f"{ACCENTS} {LOOP} s[i];", 100_000),
    "StringMid'Get": (lambda _: f"{ACCENTS} {LOOP} StringMid'Get(i, 1, s);", 100_000),
    "StringMid'Set": (lambda _: f'{ACCENTS} {LOOP} s := StringMid\'Set(i, "è", s);', 100_000),
    "`:` then Tail": (lambda _: f"l := 1 .. n; {LOOP} [ l := i : l; l := Tail(l); ];", 200_000),
    "Append then Delete": (lambda _: f"l := 1 .. n; {LOOP} [ l := Append(l, i); l := Delete(l, n+1); ];", 200_000),
    "`Concat({i}, l)`": (lambda _: f"l := {{}}; {LOOP} l := Concat({{i}}, l);", 200_000),
    "Replace": (lambda _: f"l := 1 .. n; {LOOP} l := Replace(l, i, 0);", 200_000),
    "Replace in a function": (lambda _: f"f(l, i) := Replace(l, i, 0); l := 1 .. n; {LOOP} l := f(l, i);", 100_000),
    "`a[key]`": (lambda _: f"a := {{}}; {LOOP} a[String(i)] := i; {LOOP} a[String(i)];", 30_000),
    "Assoc": (lambda _: f"a := {{}}; {LOOP} If(Assoc(i, a) = Empty, DestructiveAppend(a, {{i, i}}));", 30_000),
    **{form: (deep(form), 5_000) for form in ("CForm", "RForm", "PythonForm", "TeXForm")},
    "n lines of output": (lambda _: f"{LOOP} Echo(i);", 100_000),
}


def language(runs: int) -> dict[str, float]:
    rows, ratios = [], dict[str, list[float]]()
    for path in sorted((ROOT / "bench/programs").glob("*.ys")):
        ours, peers = cost([PROGRAM, str(path)], runs), {}
        peers["CPython"] = cost([sys.executable, str(path.with_suffix(".py"))], runs)
        if shutil.which("yacas") and path.stem not in BEYOND_YACAS:
            peers["Yacas"] = cost(["yacas", "-pc", str(path)], 1)
        for peer, theirs in peers.items():
            if theirs.output.split()[0] != ours.output:
                sys.exit(f"{path.name}: {peer} prints {theirs.output}, but yacas-rs {ours.output}")
            ratios.setdefault(peer, []).append(theirs.seconds / ours.seconds)
        rows.append([path.stem, ours, *(peers.get(peer, "-") for peer in ("CPython", "Yacas"))])
    table("Language", ["program", "yacas-rs", "CPython", "Yacas"], rows)
    print(f"\nStarting, evaluating 1+1 and ending: {cost([PROGRAM, '-i', '1+1'], 10 * runs)}")
    return {f"language, against {peer}": statistics.geometric_mean(values) for peer, values in ratios.items()}


def growth(runs: int) -> dict[str, float]:
    rows = []
    for name, (code, size) in GROWTH.items():
        usual, large = (script_cost(f"n := {n}; {code(n)}", runs) for n in (size, 10 * size))
        rows.append([name, size, usual, large, f"{large.seconds / usual.seconds:.1f}"])
    usual, large = (cost([PROGRAM], runs, "Length({\n" + "1,\n" * n + "1})\n") for n in (20_000, 200_000))
    rows.append(["a list of n lines, piped", 20_000, usual, large, f"{large.seconds / usual.seconds:.1f}"])
    table("Growth", ["job", "n", "at n", "at 10 n", "ratio of times"], rows)
    return {}


def chart(ratios: dict[str, float]) -> str:
    """Bars from a ratio of 1, on a logarithmic scale."""
    height = 30 * len(ratios) + 44
    parts = [f'<rect width="640" height="{height}" fill="#fff"/><text x="10" y="20">Times as fast (log scale)</text>']
    for row, (name, ratio) in enumerate(ratios.items()):
        top, length = 34 + 30 * row, 100 * math.log10(ratio)
        left, right = 350 + min(length, 0), 350 + max(length, 0)
        parts.append(
            f'<text x="10" y="{top + 15}">{name}</text><text x="{right + 6:.0f}" y="{top + 15}">{ratio:.3g}</text>'
        )
        parts.append(f'<rect x="{left:.0f}" y="{top}" width="{abs(length):.0f}" height="20" fill="#0072b2"/>')
    size = f'width="640" height="{height}" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])


def main() -> None:
    parts = {"language": language, "algebra": algebra.report, "kernel": kernels.report, "growth": growth}
    parts["applied"] = applied.report
    parts["solvers"] = solvers.report
    everything = parts | {"matrices": matrices.report, "endurance": kernels.endurance}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(everything)}; by default all but the last two")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--chart", type=Path, help="write the geometric means as SVG")
    options = parser.parse_args()
    ratios = {name: ratio for part in options.parts or parts for name, ratio in everything[part](options.runs).items()}
    print("", *(f"{name}: {ratio:.3g} times as fast" for name, ratio in ratios.items()), sep="\n")
    if options.chart:
        options.chart.write_text(chart(ratios))


if __name__ == "__main__":
    main()
