"""Definite integrals of the sort that tables list: products of a few plain factors, with parameters."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

from analysis import product_of
from compose import Composer
from kinds import Problem, close, quadrature
from mpmath import mp
from mpmath.calculus.quadrature import GaussLegendre
from values import NoValueError, Number, Point, finite, items, value

# In the factors, `@` stands for a rate and `#` for an exponent or an order.
RATES = ["1", "1", "2", "3", "1/2", "a", "b"]
EXPONENTS = ["0", "1", "1", "2", "1/2", "(-1/2)", "(-1)", "(-2)", "1/3", "a"]
WAVES = ["Sin(@*x)", "Cos(@*x)", "BesselJ(0,@*x)", "BesselJ(1,@*x)", "BesselJ(#,@*x)", "Sin(@*x)/x"]
DECAYS = ["Exp(-@*x)", "Exp(-@*x^2)", "1/Cosh(@*x)", "x/Sinh(@*x)", "1/(Exp(@*x)+1)", "BesselK(0,@*x)", "Erfc(@*x)"]
ALGEBRAIC = ["x^#", "x^#", "1/(x^2+@^2)", "(x^2+@)^(-1/2)", "(x+@)^#", "Ln(x)", "ArcTan(@*x)", "1/(1+x^3)"]
FACTORS = {
    "0 Infinity": [*WAVES, *DECAYS, *ALGEBRAIC, "Exp(-@*Sqrt(x^2+1))", "Exp(-@/x)", "Tanh(@*x)"],
    "1 Infinity": ["Exp(-@*x)", "x^#", "(x^2-1)^#", "(x-1)^#", "Ln(x)", "1/(x^2+@^2)"],
    "0 1": [
        "x^#",
        "(1-x)^#",
        "(1-x^2)^#",
        "Ln(x)",
        "Ln(1-x)",
        "1/(1+x^2)",
        "1/(1+@*x)",
        "(1-x^@)",
        "Cos(@*x)",
        "1/Ln(x)",
    ],
    "-1 1": ["(1-x^2)^#", "(1-x)^#", "(1+x)^#", "Exp(@*x)", "Cos(@*x)", "x^2", "1/(@+x)", "Abs(x)^#"],
    "0 Pi/2": ["Sin(x)^#", "Cos(x)^#", "Tan(x)^#", "Ln(Sin(x))", "x", "1/(1+@*Sin(x)^2)", "Cos(2*x)", "Cos(@*Sin(x))"],
    "0 Pi": ["Sin(x)^#", "Cos(2*x)", "x", "1/(@+Cos(x))", "Ln(@+Cos(x))", "Exp(@*Cos(x))", "(1-2*@*Cos(x)+4)^#"],
}
WINDOWS = (30, 42)


def through_windows(f: str, point: Point) -> Number | None:
    """The integral from 0 to infinity of what may oscillate, if two smooth cut-offs agree on it."""
    start = quadrature(f, point, mp.mpf(0), mp.mpf(2))
    if start is None or mp.isnan(start):
        return start
    with mp.workdps(15):
        nodes = GaussLegendre(mp).calc_nodes(3, mp.prec)
        places = [(middle + node, weight) for middle in range(3, 60, 2) for node, weight in nodes]
        terms = [(x, weight * finite(f, point | {"x": x})) for x, weight in places]
        near, far = (start + mp.fsum(term * mp.exp(-((x / width) ** 8)) for x, term in terms) for width in WINDOWS)
    # A window also gives a value to a wave that never fades.
    fades = max(abs(term) for _, term in terms[-72:]) < 0.9 * max(abs(term) for _, term in terms[72:144])
    return far if fades and abs(near - far) < 2e-5 else None


def table_integral(c: Composer) -> Problem:
    ends = c.pick(*FACTORS, "0 Infinity", "0 Infinity", "0 Infinity")
    low, high = ends.split()
    factors = c.random.sample(FACTORS[ends], k=c.random.choice([2, 2, 2, 3]))
    f = "*".join(
        factor.replace("@", f"({c.pick(*RATES)})").replace("#", f"({c.pick(*EXPONENTS)})") for factor in factors
    )

    def judge(answer: str, point: Point) -> bool | None:
        is_waving = ends == "0 Infinity" and any(factor in WAVES for factor in factors)
        found = through_windows(f, point) if is_waving else quadrature(f, point, value(low, point), +value(high, point))
        # A weak singularity can look like a pole, so only values are judged.
        return None if found is None or mp.isnan(found) else close(found, value(answer, point), 3)

    return Problem(f"Integrate(x,{low},{high}) {f}", judge)


def integral_with_whole_parameter(c: Composer) -> Problem:
    waves = ["Cos(n*x)", "Sin(n*x)", "Cos(n*x)", "Sin(x)^(2*n)", "Cos(x)^n", "Exp(I*n*x)", "Sin((2*n+1)*x)"]
    others = ["1", "x", "Sin(3*x)", "Cos(2*x)", "Exp(Cos(x))", "1/(5-4*Cos(x))", "1/(3+Sin(x))", "Cos(x)/(2+Cos(x))^2"]
    powers = ["x^n", "(1-x^2)^n", "x^(2*n)", "(1-x^n)/(1-x)", "1/(2+x)", "1/Sqrt(1-x^2)", "Ln(1-x)", "1/(1+x^2)"]
    f, ranges = product_of(c, powers), ("0 1", "-1 1", "-1 0")
    if c.chance(0.6):
        f, ranges = f"{c.pick(*waves)}*{c.pick(*others)}", ("0 Pi", "0 2*Pi", "-Pi Pi")
    low, high = c.pick(*ranges).split()

    def judge(answer: str, point: Point) -> bool | None:
        verdicts = []
        for here in (point | {"n": mp.mpf(n)} for n in (1, 2, 3)):
            result, provisos = items(answer)
            with contextlib.suppress(NoValueError):
                found = quadrature(f, here, +value(low, here), +value(high, here))
                if found is not None and mp.isfinite(found) and all(value(each, here) for each in items(provisos)):
                    verdicts.append(close(found, finite(result, here), 5))
        return all(verdicts) if verdicts else None

    return Problem(f"Assuming(IsPositiveInteger(n)) Provisos(Integrate(x,{low},{high}) {f})", judge)


KINDS: list[Callable[[Composer], Problem]] = [table_integral, integral_with_whole_parameter]
