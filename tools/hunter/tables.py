"""Integrals, sums and products of the sort that tables list: products of a few plain factors, with parameters."""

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


def filled(c: Composer, factors: list[str]) -> str:
    return "*".join(
        each.replace("@", f"({c.pick(*RATES)})").replace("#", f"({c.pick(*EXPONENTS)})") for each in factors
    )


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
    f = filled(c, factors)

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


def binomial_sum(c: Composer) -> Problem:
    choices = ["Bin(n,k)", "Bin(n,k)", "Bin(2*n,k)", "Bin(n+k,k)", "Bin(2*k,k)", "Bin(a,k)", "Bin(b,n-k)", "Bin(n,2*k)"]
    choices += ["Bin(2*n-2*k,n-k)", "Bin(n-k,k)", "Bin(2*n+1,2*k+1)", "Bin(n+2,k+1)", "Bin(k,3)", "1/Bin(n,k)"]
    others = [
        "(-1)^k",
        "(-1)^k",
        "@^k",
        "(-@)^k",
        "k",
        "1/(k+1)",
        "1/(k+@)",
        "HarmonicNumber(k)",
        "(n-k)^2",
        "Cos(@*k)",
    ]
    term = filled(c, [c.pick(*choices), *c.random.choices(choices + 2 * others, k=c.random.choice([1, 1, 2]))])
    start, end = c.random.choice([0, 0, 0, 1]), c.pick("n", "n", "n", "n-1")

    def judge(answer: str, point: Point) -> bool:
        def check(here: Point) -> bool:
            direct = mp.fsum(finite(term, here | {"k": mp.mpf(k)}) for k in range(start, int(value(end, here)) + 1))
            return close(direct, value(answer, here), 12)

        return all(check(point | {"n": mp.mpf(start + (end != "n") + count)}) for count in (0, 1, 2, 3, 4, 11, 20))

    return Problem(f"Sum(k,{start},{end},{term})", judge)


def series_by_terms(term: Callable[[Number], Number], start: int) -> Number | None:
    """The sum, or NaN if the terms do not fade, or None if two methods do not agree on it."""
    near, far = (max(abs(term(mp.mpf(k + step))) for step in range(6)) for k in (200, 400))
    if far > 1e-9 and far > 0.9 * near:
        return mp.nan if far > 1.05 * near else None
    if far < 1e-25:
        return mp.fsum(term(mp.mpf(k)) for k in range(start, 400))

    def pair(k: Number) -> Number:
        return term(2 * k + start) + term(2 * k + start + 1)

    if not abs(pair(mp.mpf(200))) < 0.45 * abs(pair(mp.mpf(100))):
        return None
    with mp.workdps(15), contextlib.suppress(ValueError, ZeroDivisionError):
        first, second = (mp.nsum(pair, [skipped, mp.inf], method="levin", maxterms=40) for skipped in (0, 3))
        return first if close(first, second + sum(map(pair, map(mp.mpf, range(3)))), 9) else None
    return None


def table_series(c: Composer) -> Problem:
    factors = ["Bin(2*k,k)/4^k", "4^k/Bin(2*k,k)", "1/k!", "1/(2*k+1)!", "Gamma(k+@)/k!", "Bin(#,k)", "1/Bin(k+3,k)"]
    factors += ["1/(k+@)", "1/(k+@)^2", "1/(2*k+1)", "1/(k^2+@^2)", "k^#", "HarmonicNumber(k)", "Cos(@*k)", "Sin(@*k)"]
    ratio = c.pick("1", "1", "(-1)", "(-1)", "(1/2)", "(-1/3)", "a", "(1/a)", "2")
    term = f"{ratio}^k*{filled(c, c.random.sample(factors, k=c.random.choice([1, 2, 2, 3])))}"

    def judge(answer: str, point: Point) -> bool | None:
        total = series_by_terms(lambda k: finite(term, point | {"k": k}), 1)
        if total is None:
            return None
        with mp.workdps(80):
            claimed = value(answer, point)
        return not mp.isfinite(claimed) if mp.isnan(total) else close(total, claimed, 5)

    return Problem(f"Sum(k,1,Infinity,{term})", judge)


def infinite_product(c: Composer) -> Problem:
    factors = [
        "(1+@/k^2)",
        "(1-@/(k+1)^2)",
        "(k+@)/(k+1)",
        "(k+1)/(k+@)",
        "(1+@/k)*Exp(-@/k)",
        "(1+1/k^3)",
        "Cos(@/2^k)",
    ]
    term = filled(c, c.random.choices([*factors, "2^(@^k)", "(1+(-1)^k/(k+1))"], k=c.random.choice([1, 1, 2])))

    def judge(answer: str, point: Point) -> bool | None:
        factors = [finite(term, point | {"k": mp.mpf(k)}) for k in range(1, 1201)]
        near, far = mp.fprod(factors[:600]), mp.fprod(factors)
        return close(2 * far - near, value(answer, point), 3) if abs(far - near) < 0.004 * abs(far) else None

    return Problem(f"Product(k,1,Infinity,{term})", judge)


KINDS: list[Callable[[Composer], Problem]] = [
    table_integral,
    integral_with_whole_parameter,
    binomial_sum,
    table_series,
    infinite_product,
]
