"""Textbook problems, generated afresh from a seed. Each has Yacas code, SymPy's way, and a judge of an answer."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

import mpmath
import sympy as s
from notation import x, y, yacas

POINTS = [s.Rational(13, 100), s.Rational(37, 100), s.Rational(71, 100)]


@dataclass
class Problem:
    code: str
    sympy: Callable[[], Any]
    # Takes our answer and SymPy's, which is None if it gave none. Gives None if it cannot tell.
    judge: Callable[[Any, Any], bool | None]


def close(a: Any, b: Any, digits: int = 12) -> bool:
    if isinstance(a, list):
        return len(a) == len(b) and all(close(p, q, digits) for p, q in zip(a, b, strict=True))
    a, b = s.sympify(a), s.sympify(b)
    if a.has(s.oo, -s.oo, s.nan) or b.has(s.oo, -s.oo, s.nan):
        return bool(a == b)
    names = sorted(a.free_symbols | b.free_symbols, key=str)
    places = [{name: point + s.Rational(at, 7) for at, name in enumerate(names)} for point in POINTS]
    values = [(s.N(a.subs(place), digits + 20), s.N(b.subs(place), digits + 20)) for place in places]
    return all(abs(p - q) * 10**digits <= abs(q) + s.Rational(1, 10**6) for p, q in values)


def same(ours: Any, theirs: Any) -> bool | None:
    return None if theirs is None else close(ours, theirs)


def same_set(ours: Any, theirs: Any) -> bool | None:
    def covers(some: Any, others: Any) -> bool:
        return all(any(close(a, b) for a in some) for b in others)

    return None if theirs is None else covers(ours, theirs) and covers(theirs, ours)


class Generator(Random):
    def number(self, size: int = 5) -> Any:
        return s.Integer(self.choice([n for n in range(-size, size + 1) if n]))

    def positive(self) -> Any:
        return abs(self.number())

    def polynomial(self, degree: int, *names: Any) -> Any:
        terms = [self.number() * self.choice(names or [x]) ** power for power in range(degree)]
        return sum(terms, self.positive() * x**degree)

    def quadratic(self) -> Any:
        return self.polynomial(2)

    def linear(self) -> Any:
        return self.polynomial(1)

    def wave(self) -> Any:
        return self.choice([s.sin, s.cos])(self.positive() * x)

    def rational(self) -> Any:
        denominator = self.linear() ** self.randint(1, 2) * self.choice([self.linear, self.quadratic])()
        return self.polynomial(self.randint(0, 4)) / denominator

    def matrix(self, size: int, *extras: Any) -> Any:
        return s.Matrix(size, size, lambda *_: self.choice([self.number(), self.number(), 0, *extras]))

    def integrand(self) -> Any:
        a, b, n = self.positive(), self.positive(), self.randint(1, 3)
        return self.choice(
            [
                self.rational(),
                self.polynomial(n) * self.choice([self.wave(), s.exp(self.number() * x), s.log(x), s.atan(x)]),
                s.exp(self.number() * x) * self.wave(),
                s.sin(x) ** self.randint(0, 5) * s.cos(x) ** self.randint(-3, 4),
                self.wave() * self.wave(),
                x**n * s.sqrt(a * x + b) ** self.choice([1, -1]),
                x ** self.randint(-2, 3) * s.sqrt(a**2 + self.choice([1, -1]) * x**2) ** self.choice([1, -1, -3]),
                1 / (a + b + self.choice([s.sin, s.cos])(x) * self.choice([a, -a])),
                s.exp(n * x) / (a + s.exp(x)),
                s.log(x) ** n * x ** self.randint(-3, 2),
                self.choice([s.exp, s.sin, s.sqrt, s.log])(a * x**2 + b) * x,
                self.choice([s.exp, s.cos, s.atan])(s.sqrt(x)),
                self.linear() / s.sqrt(x**2 + a * x + a * a + b),
            ]
        )

    def vanishing(self) -> Any:
        u = self.number() * x ** self.randint(1, 2)
        return self.choice(
            [s.sin(u), s.tan(u), 1 - s.cos(u), s.exp(u) - 1, s.log(1 + u), s.sqrt(1 + u) - 1, s.atan(u), u - s.sin(u)]
        )


def factor(g: Generator) -> Problem:
    p = s.expand(s.prod(g.polynomial(g.randint(1, 3), x, g.choice([x, y])) for _ in range(g.randint(2, 3))))

    def judge(ours: Any, theirs: Any) -> bool:
        count = sum(power for base, power in ours if base.free_symbols)
        whole = s.prod(base**power for base, power in ours)
        return close(whole, p) and (theirs is None or count == sum(power for _, power in theirs[1]))

    return Problem(f"Factors({yacas(p)})", lambda: s.factor_list(p), judge)


def gcd(g: Generator) -> Problem:
    common = g.polynomial(2, x, y)
    a, b = (s.expand(common * g.polynomial(g.randint(1, 3), x, y)) for _ in range(2))
    return Problem(f"Gcd({yacas(a)},{yacas(b)})", lambda: s.gcd(a, b), lambda p, q: same(p**2, q and q**2))


def simplify(g: Generator) -> Problem:
    root = s.sqrt(g.positive() + 1)
    f = g.choice(
        [
            g.rational() + g.rational(),
            g.wave() ** 2 * g.wave() + s.sin(2 * x) / s.cos(x),
            (g.number() + root) ** 3 / (7 + root),
            s.exp(g.linear()) / (s.exp(x) + s.exp(-x)),
        ]
    )
    return Problem(f"Simplify({yacas(f)})", lambda: s.simplify(f), lambda ours, _: close(ours, f))


def apart(g: Generator) -> Problem:
    f = g.rational()
    return Problem(f"Apart({yacas(f)},x)", lambda: s.apart(f, x), lambda ours, _: close(ours, f))


def determinant(g: Generator) -> Problem:
    m = g.matrix(g.randint(2, 5), x, s.Rational(1, 2))
    return Problem(f"Determinant({yacas(m.tolist())})", m.det, same)


def inverse(g: Generator) -> Problem:
    size = g.randint(2, 4)
    m = g.matrix(size, s.sqrt(2)) + 21 * s.eye(size)
    return Problem(f"Inverse({yacas(m.tolist())})", lambda: m.inv().tolist(), same)


def eigenvalues(g: Generator) -> Problem:
    m = g.matrix(g.randint(2, 3))
    return Problem(f"EigenValues({yacas(m.tolist())})", lambda: list(m.eigenvals()), same_set)


def digits(g: Generator) -> Problem:
    z = g.number(40) / 7 + s.Rational(1, 11) + g.choice([0, 0, s.I * g.number() / 3])
    functions = {"Sin": "sin", "Exp": "exp", "Ln": "log", "ArcTan": "atan", "ArcSin": "asin", "Gamma": "gamma"}
    functions |= {"Zeta": "zeta", "Erf": "erf", "Erfc": "erfc", "LambertW": "lambertw", "Digamma": "digamma"}
    name, count = g.choice(sorted(functions)), g.randint(5, 80)

    def by_mpmath() -> Any:
        with mpmath.workdps(count + 30):
            return s.sympify(getattr(mpmath, functions[name])(mpmath.mpmathify(s.N(z, count + 30))))

    return Problem(f"N({name}({yacas(z)}),{count})", by_mpmath, lambda ours, theirs: close(ours, theirs, count - 1))


def primes(g: Generator) -> Problem:
    n = g.randrange(2, 10 ** g.randint(3, 22))
    return Problem(f"Factors({n})", lambda: sorted(map(list, s.factorint(n).items())), lambda a, b: b and a == b)


def integral(g: Generator) -> Problem:
    f = g.integrand()
    return Problem(f"Integrate(x) {yacas(f)}", lambda: s.integrate(f, x), lambda ours, _: close(ours.diff(x), f))


def definite(g: Generator) -> Problem:
    f = g.integrand()
    low, high = g.choice([(0, 1), (s.Rational(1, 2), 1), (0, s.pi / 4), (1, 2)])

    def judge(ours: Any, theirs: Any) -> bool | None:
        try:
            value, error = mpmath.quad(s.lambdify(x, f, "mpmath"), [float(low), float(high)], error=True)
        except ZeroDivisionError:
            value, error = 0, 1
        return close(ours, value, 6) if error < 1e-9 else None if ours.has(s.nan) else same(ours, theirs) or None

    return Problem(f"Integrate(x,{yacas(low)},{yacas(high)}) {yacas(f)}", lambda: s.integrate(f, (x, low, high)), judge)


def limit(g: Generator) -> Problem:
    a, b = g.positive(), g.number()
    f, point = g.choice(
        [
            (g.vanishing() / g.vanishing(), 0),
            (1 / g.vanishing() - 1 / g.vanishing(), 0),
            ((1 + g.vanishing()) ** (1 / g.vanishing()), 0),
            (s.sqrt(a * a * x**2 + b * x) - a * x, s.oo),
            ((g.linear() / g.linear()) ** (a * x), s.oo),
            (x**a * s.log(x) ** b / s.exp(s.sqrt(x)) + g.quadratic() / g.quadratic(), s.oo),
        ]
    )
    return Problem(f"Limit(x,{yacas(point)},Right) {yacas(f)}", lambda: s.limit(f, x, point, "+"), same)


def series(g: Generator) -> Problem:
    f, order = g.choice([s.exp, s.cos, lambda u: 1 / (1 + u)])(g.vanishing()) * g.vanishing() / x, g.randint(3, 6)
    return Problem(f"Taylor(x,0,{order}) {yacas(f)}", lambda: s.series(f, x, 0, order + 1).removeO(), same)


def summation(g: Generator) -> Problem:
    a, ratio = g.positive(), g.number() / 7
    term, is_finite = g.choice(
        [
            (g.polynomial(g.randint(1, 4)), True),
            (g.linear() * ratio**x, g.random() < 0.5),
            (1 / ((x + a) * (x + a + g.positive())), g.random() < 0.5),
            (g.linear() * ratio**x / s.factorial(x), False),
            (ratio**x / (x + a), False),
        ]
    )

    def judge(ours: Any, _: Any) -> bool:
        if is_finite:
            return all(close(ours.subs(y, n), sum(term.subs(x, k) for k in range(1, n + 1))) for n in (1, 4, 9))
        return close(ours, mpmath.nsum(s.lambdify(x, term, "mpmath"), [1, mpmath.inf]), 8)

    end = y if is_finite else s.oo
    return Problem(f"Sum(x,1,{yacas(end)},{yacas(term)})", lambda: s.summation(term, (x, 1, end)), judge)


def equation(g: Generator) -> Problem:
    a, b = g.positive(), g.positive()
    f = g.choice(
        [
            s.expand(g.linear() * g.quadratic()),
            x**4 + g.number() * x**2 + g.number(),
            1 / g.linear() + 1 / g.linear() - g.number(),
            s.sqrt(a * x + b * b) - x - g.choice([b, 2 * b, -b]),
            s.exp(2 * x) - (a + b) * s.exp(x) + a * b,
            s.log(x + a) + s.log(x) - s.log(b * (a + b)),
        ]
    )
    code = f"[Local(s); s := Solve({yacas(f)}==0,x); If(IsList(s), MapSingle(Lambda({{e}},e[2]),s), s);]"
    return Problem(code, lambda: s.solve(f, x), same_set)


def system(g: Generator) -> Problem:
    first = g.choice([x**2 + y**2, x * y, x**2 - y, x + 7 * y]) - g.positive()
    sides = [first, g.number() * x + g.number() * y + g.number()]
    solved = f"Solve({yacas(sides)},{{x,y}})"
    code = f"[Local(s); s := {solved}; If(IsList(s), {{x,y}} Where s, s);]"
    return Problem(code, lambda: [[found[x], found[y]] for found in s.solve(sides, [x, y], dict=True)], same_set)


def differential(g: Generator) -> Problem:
    slope, bend, unknown = s.Symbol("y'"), s.Symbol("y''"), s.Function("f")(x)
    force = g.choice([0, g.linear(), s.exp(g.number(2) * x), g.wave()])
    side = g.choice(
        [
            bend + g.number(4) * slope + g.number(4) * y - force,
            slope + g.number() * y - force,
            x * slope + g.number(3) * y - x ** g.randint(0, 3),
            slope - g.linear() * y**2,
            slope + y - g.number() * y**2,
            x**2 * bend + g.number(3) * x * slope + g.number(4) * y,
        ]
    )

    def with_function(f: Any) -> Any:
        return side.subs({bend: f.diff(x, 2), slope: f.diff(x), y: f}, simultaneous=True)

    def judge(ours: Any, _: Any) -> bool:
        return len(ours.free_symbols - {x}) == 1 + side.has(bend) and close(with_function(ours) + 1, 1)

    return Problem(f"OdeSolve({yacas(side)}==0)", lambda: s.dsolve(with_function(unknown), unknown), judge)


ALGEBRA = [factor, gcd, simplify, apart, determinant, inverse, eigenvalues, digits, primes]
CALCULUS = [integral, definite, limit, series, summation, equation, system, differential]
