"""Problems on expansions, transforms, special functions, and the digits that `N` gives."""

from __future__ import annotations

import re
from collections.abc import Callable

from compose import SMOOTH, Composer
from kinds import Problem, antiderivative_of, close, end_of, quadrature, steady
from mpmath import mp
from values import NoValueError, Number, Point, finite, value

SPECIAL = [
    *(f"{name}(@)" for name in ["Si", "Ci", "Shi", "Chi", "Ei", "Li", "Erf", "Erfc", "Erfi", "Gamma", "Zeta"]),
    *(f"{name}(@)" for name in ["AiryAi", "AiryBi", "EllipticK", "EllipticE", "LambertW", "Digamma"]),
    *(f"Bessel{kind}(#,@)" for kind in "JYIK"),
    *["ExpIntegralE(#,@)", "Gamma(#,@)", "PolyGamma(2,@)", "PolyLog(2,@)", "PolyLog(3,@)", "LambertW(@,-1)"],
    *["EllipticF(#,@)", "EllipticE(@,1/3)", "Hypergeometric({#},{5/2},@)", "Hypergeometric({#,1/3},{3/2},@)"],
]


def special_call(c: Composer, argument: str) -> str:
    return c.pick(*SPECIAL).replace("#", c.pick("0", "1", "2", "1/2", "4/3", "(-1/2)")).replace("@", argument)


def product_of(c: Composer, factors: list[str]) -> str:
    return "*".join(c.random.choices(factors, k=c.random.choice([1, 2, 2, 3])))


def generalized_series(c: Composer) -> Problem:
    place, degree = c.pick("0", "0", "1", "-2", "Infinity", "Infinity"), c.random.randrange(3)
    f = special_call(c, c.leaf("x")) if c.chance(0.25) else c.some()

    def judge(answer: str, point: Point) -> bool:
        def scaled_gap(digits: int) -> Number:
            def at() -> Point:
                step = mp.mpf(10) ** -digits
                return point | {"x": 1 / step if place == "Infinity" else value(place, point) + step}

            with mp.workdps(420):
                exact = steady(f, at)
                # The terms of an asymptotic series share a factor that is no power.
                has_scale = place == "Infinity" and re.search(r"Exp\(.*x|\^\(?x", answer)
                if not has_scale and abs(exact) > mp.mpf(10) ** 250:
                    raise NoValueError
                if has_scale:
                    return abs(exact - finite(answer, at())) / (1 + abs(exact))
                return abs(exact - finite(answer, at())) * mp.mpf(10) ** (digits * degree)

        if place == "Infinity" and re.search(r"Floor.*(Tanh|Erf)", f):
            raise NoValueError  # no precision tells these from 1 so far out
        near, nearer = scaled_gap(20), scaled_gap(40)
        return bool(nearer < 1e-20 or nearer < near / 3)

    return Problem(f"Series(x,{place},{degree}) {f}", judge)


def series_in_two_variables(c: Composer) -> Problem:
    f = c.function(f"({c.formula(c.random.randrange(2))}{c.pick('+', '*', '-')}{c.leaf('y')})")
    (first, second), degree = (c.pick("0", "1", "-2") for _ in "xy"), c.random.randrange(1, 3)

    def judge(answer: str, point: Point) -> bool:
        with mp.workdps(500):
            step = mp.mpf(10) ** -100  # a branch point can be as near as Tanh(40) is to 1
            size = 1 + abs(finite(answer, point | {"x": mp.mpf(7), "y": mp.mpf(5)}))
            places = [
                point | {"x": int(first) + across * step, "y": int(second) + up * step}
                for across, up in ((1, 3), (-2, 1), (1, -5))
            ]
            return all(abs(finite(f, at) - finite(answer, at)) < size * step**degree / 10**4 for at in places)

    return Problem(f"Taylor({{x,y}},{{{first},{second}}},{degree}) {f}", judge)


def rational_in(c: Composer, s: str) -> str:
    """A proper fraction whose poles are within 6 of zero."""
    numbers = ["1", "2", "3", "1/2", "(-1)", "(-2)", "(-1/2)", "4", "a"]
    bases = [s, f"({s}+@)", f"({s}+@)", f"({s}^2+@)", f"({s}^2+{s}+@)", f"({s}+@)^2", f"({s}^2+@)^2"]
    below = [base.replace("@", c.pick(*numbers)) for base in c.random.choices(bases, k=c.random.choice([1, 2, 2, 3]))]
    above = c.pick("1", s, f"({s}+{c.constant()})") if len(below) > 1 else c.constant()
    return f"{above}/({'*'.join(below)})"


def inverse_laplace_transform(c: Composer) -> Problem:
    extra = c.pick(*["1"] * 5, "Exp(-s)", "(1-Exp(-2*s))", "1/Sqrt(s)", "Sqrt(s+1)/s", "Ln(s)/s", "Exp(-Sqrt(s))")
    if c.chance(0.15):
        extra = c.pick(
            "1/(1-Exp(-2*s))", "Tanh(s)", "1/(Exp(s)+2)", "1/Sqrt(s^2+2*s+5)", "ArcTan(1/s)", "Exp(-Sqrt(s+1))"
        )
    image = f"{extra}*{rational_in(c, 's')}"

    def judge(answer: str, point: Point) -> bool | None:
        found = quadrature(f"({answer})*Exp(-8*x)", point, mp.mpf(0), mp.mpf(16))
        return None if found is None else close(1000 * found, 1000 * finite(image, point | {"s": mp.mpf(8)}), 4)

    return Problem(f"InverseLaplaceTransform(s,x,{image})", judge)


def fourier_transform(c: Composer) -> Problem:
    rate, shift = c.pick("1", "2", "3/2", "a^2+1"), c.pick("0", "0", "1", "(-1/2)")
    u = f"(x-{shift})"
    decays = [f"Exp(-({rate})*{u}^2)", f"Exp(-({rate})*Abs({u}))", f"Heaviside({u})*Exp(-({rate})*x)"]
    decays += [f"Heaviside(-{u})*Exp(({rate})*x)", f"Heaviside(1-Abs({u}))", "Max(1-Abs(x),0)", "1/Cosh(x)"]
    factors = ["1", "1", "x", "x^2", "Sign(x)", "Abs(x)", "Cos(2*x)", "Sin(x+1)", "Exp(I*x)", c.constant()]
    f = f"{c.pick(*decays)}*{c.pick(*factors)}*{c.pick(*factors)}"
    name, sign, scale = c.random.choice([("Fourier", "-", "1"), ("InverseFourier", "", "1/(2*Pi)")])
    frequency = c.pick("0.37", "-0.81")

    def judge(answer: str, point: Point) -> bool | None:
        found = quadrature(f"{scale}*{f}*Exp({sign}I*({frequency})*x)", point, mp.mpf(-34), mp.mpf(34))
        return None if found is None else close(found, finite(answer, point | {"w": mp.mpf(frequency)}), 5)

    return Problem(f"{name}Transform(x,w,{f})", judge)


def generating_sum(term: str, point: Point, z: int) -> Number:
    terms = [finite(term, point | {"k": mp.mpf(k)}) / mp.mpf(z) ** k for k in range(24)]
    if max(map(abs, terms[-3:])) > 1e-24:
        raise NoValueError
    return mp.fsum(terms)


def z_transform(c: Composer) -> Problem:
    term = c.summand()

    def judge(answer: str, point: Point) -> bool:
        with mp.workdps(200):  # large powers of z cancel in it
            found = finite(answer, point | {"z": mp.mpf(9001)})
        return close(generating_sum(term, point, 9001), found, 20)

    return Problem(f"ZTransform(k,z,{term})", judge)


def inverse_z_transform(c: Composer) -> Problem:
    image = f"{c.pick('1', 'z', 'z', 'z', '1/z^2')}*{rational_in(c, 'z')}"

    def judge(answer: str, point: Point) -> bool:
        return close(generating_sum(answer, point, 200), finite(image, point | {"z": mp.mpf(200)}), 20)

    return Problem(f"InverseZTransform(z,k,{image})", judge)


def fourier_series(c: Composer) -> Problem:
    f, (low, high) = c.formula(c.random.choice([0, 1, 1])), c.pick("-Pi Pi", "0 2*Pi", "-1 1", "0 2").split()

    def judge(answer: str, point: Point) -> bool | None:
        ends = +value(low, point), +value(high, point)
        turn = f"Exp({c.pick('1', '-1', '0')}*2*Pi*I*x/({high}-({low})))"
        left = quadrature(f"({f}-({answer}))*{turn}", point, *ends)
        if left is None or not mp.isfinite(left):
            return None if left is None else False
        return bool(abs(left) < 1e-5 * (1 + abs(finite(answer, point | {"x": mp.mpf(0.3)}))))

    return Problem(f"FourierSeries(x,{low},{high},1) {f}", judge)


def convergence(c: Composer) -> Problem:
    factors = ["1/k", "1/Sqrt(k)", "k^a", "Ln(k+1)", "1/Ln(k+1)^2", "Sin(1/k)", "(1-Cos(1/k))", "2^k", "Exp(-k)"]
    factors += ["k!", "1/k^k", "(Sqrt(k+1)-Sqrt(k))", "ArcTan(k)", "Exp(a*k)", "(1+1/k)^(-k^2)", "k^2", "Exp(-Sqrt(k))"]
    size, is_alternating = product_of(c, factors), c.chance(0.3)

    def judge(answer: str, point: Point) -> bool | None:
        with mp.workdps(200):
            near, far = (mp.log(abs(finite(size, point | {"k": mp.mpf(10) ** power})), 10) for power in (30, 40))
        margin = (near - far) / 10 - (0 if is_alternating else 1)
        return None if abs(margin) < 0.1 else bool(value(answer, point)) == (margin > 0)

    return Problem(f"SumConverges(k,{'(-1)^k*' * is_alternating}{size})", judge)


def finite_product(c: Composer) -> Problem:
    shift = c.pick("1", "2", "1/2", "(-7/2)", "(-4)", "a")
    factors = ["k", f"(k+{shift})", f"1/(k+{shift})", f"(1-{shift}/k^2)", f"{c.constant()}^k", "(2*k-1)", "(1+1/k)"]
    factors.append(c.pick(f"Cos({c.constant()}/2^k)", "Cos(Pi*2^k/16)", f"(1+{c.pick('a', '(-1)', 'I')}^(2^k))"))
    term, start = product_of(c, [*factors, c.constant(), "(3-k)", f"Sqrt(k+{shift})"]), c.random.randrange(1, 3)

    def judge(answer: str, point: Point) -> bool:
        def check(n: int) -> bool:
            direct = mp.fprod(finite(term, point | {"k": mp.mpf(k)}) for k in range(start, n + 1))
            return close(direct, value(answer, point | {"n": mp.mpf(n)}), 12)

        return all(check(start + count) for count in (0, 1, 2, 7))

    return Problem(f"Product(k,{start},n,{term})", judge)


def sequence_limit(c: Composer) -> Problem:
    angle = c.pick("Pi*n", "Pi*n/2", "2*Pi*n/3", "Pi*Sqrt(n^2+n)", "Pi*Sqrt(4*n^2+1)", "Pi*n^2", "n", "Pi*n^2/(n+2)")
    wave = c.pick("Sin(@)", "Cos(@)", "Sin(@)^2", "Exp(I*@)", "Abs(Sin(@))").replace(
        "@", f"({angle}{c.pick('', '+1/n')})"
    )
    factors = [wave, wave, "(-1)^n", "I^n", "n", "1/n", "n/(n+1)", "(n-2*Floor(n/2))", "(1+(-1)^n/n)^n"]
    term = product_of(c, factors) + c.pick("", "", "+(-1)^n", f"+{c.constant()}")

    def judge(answer: str, point: Point) -> bool | None:
        with mp.workdps(200):
            terms = [finite(term, point | {"n": mp.mpf(10**30 + step)}) for step in range(12)]
        claimed = value(answer, point)
        if mp.isfinite(claimed):
            return all(close(claimed, each, 9) for each in terms)
        if mp.isinf(claimed):
            return all(mp.re(each) * mp.sign(claimed) > 1e9 for each in terms)
        return not all(close(terms[0], each, 9) for each in terms)

    return Problem(f"Assuming(IsInteger(n)) Limit(n,Infinity) {term}", judge)


def limit_of_sum(c: Composer) -> Problem:
    f = c.formula(c.random.choice([1, 1, 2]))

    def judge(answer: str, point: Point) -> bool | None:
        area, count = quadrature(f, point, mp.mpf(0), mp.mpf(1)), 211
        mean = mp.fsum(finite(f, point | {"x": mp.mpf(k) / count}) for k in range(1, count + 1)) / count
        is_settled = area is not None and mp.isfinite(area) and close(area, mean, 1)
        return close(area, value(answer, point), 4) if is_settled else None

    return Problem("Limit(n,Infinity) Sum(k,1,n," + re.sub(r"\bx\b", "(k/n)", f) + ")/n", judge)


def antiderivative_with_root(c: Composer) -> Problem:
    def polynomial(degree: int) -> str:
        powers = [degree, *c.random.sample(range(1, degree), k=min(degree - 1, c.random.randrange(2))), 0]
        return "(" + "+".join(f"{c.pick('1', '1', '(-1)', '2', '3', '(-4)', '8')}*x^{power}" for power in powers) + ")"

    above, below = (c.pick("1", "x", polynomial(1), polynomial(2), polynomial(2), polynomial(3)) for _ in "ab")
    exponent = c.pick("1/2", "-1/2", "-1/2", "-1/2", "-1/3", "-2/3", "-1/4", "-1", "-1")
    return antiderivative_of(f"{above}/{below}*{polynomial(c.random.randrange(2, 5))}^({exponent})")


def antiderivative_of_derivative(c: Composer) -> Problem:
    """The integrand is the program's own derivative, so the answer must be the formula again, up to constants."""
    first, second = (c.pick("Exp(@)", "Ln(@)", "ArcTan(@)", "Exp(1/@)", "@").replace("@", c.leaf("x")) for _ in "ab")
    f = c.pick("#*@/(@+x)", "Ln(#+@)", "#/(1+@)", "@*Exp(#)", "ArcTan(#/@)").replace("#", first).replace("@", second)
    slope = "(" + re.sub(r"\bx\b", "(x+h)", f) + f"-{f})/h"

    def judge(answer: str, point: Point) -> bool | None:
        return antiderivative_of(slope).judge(answer, point | {"h": mp.mpf(10) ** -30})

    return Problem(f"Integrate(x) Together(D(x) {f})", judge)


def special_value(c: Composer) -> Problem:
    parts = ["1/3", "(-2/7)", "5/2", "(-7/3)", "11", "(-43/2)", "140", "1/1000"]
    f = special_call(c, c.pick(*parts) + c.pick("", "", f"+{c.pick(*parts)}*I"))

    def judge(answer: str, point: Point) -> bool:
        expected = steady(f, lambda: point)
        return bool(abs(expected - finite(answer, point)) <= abs(expected) * mp.mpf(10) ** -23)

    return Problem(f"N({f},25)", judge)


def digits_of_limit(c: Composer) -> Problem:
    inner = c.pick("x", "(2*x)", "(x^2+x)", "(-x)")
    f, side = c.function(c.pick(*SMOOTH, "Si(@)", "BesselJ(1,@)").replace("@", inner)), c.random.choice([1, -1])
    f += c.pick("", "/x", "*x", "*Ln(x^2)")

    def judge(answer: str, point: Point) -> bool | None:
        end = end_of(f, "0", side, point)
        return None if end is None or not mp.isfinite(end) else close(end, value(answer, point), 8)

    return Problem(f"N(Limit(x,0,{'Right' if side > 0 else 'Left'}) {f},12)", judge)


def digits_of_integral(c: Composer) -> Problem:
    f, (low, high) = re.sub(r"\b[ab]\b", "3", c.formula(2)), c.pick("0 1", "-1 2", "1 Infinity").split()

    def judge(answer: str, point: Point) -> bool | None:
        found, claimed = quadrature(f, point, value(low, point), value(high, point)), value(answer, point)
        if found is None:
            return None
        return not mp.isfinite(claimed) if mp.isnan(found) else close(found, claimed, 4)

    return Problem(f"N(Integrate(x,{low},{high}) {f})", judge)


def digits_of_sum(c: Composer) -> Problem:
    factors = ["1/(k^2+1)", "1/(k^3+2*k+5)", "ArcTan(1/k^2)", "Exp(-k/3)", "Sin(1/k)^2", "k/(k^4+3)", "1/k!"]
    term = c.pick("", "(-1)^k*") + product_of(c, factors)

    def judge(answer: str, point: Point) -> bool | None:
        def pair(k: Number) -> Number:
            return sum(finite(term, point | {"k": 2 * k + odd}) for odd in (0, 1))

        with mp.workdps(15):
            return close(mp.nsum(pair, [1, mp.inf]), finite(answer, point), 10)

    return Problem(f"N(Sum(k,2,Infinity,{term}),14)", judge)


KINDS: list[Callable[[Composer], Problem]] = [
    generalized_series,
    series_in_two_variables,
    inverse_laplace_transform,
    fourier_transform,
    z_transform,
    inverse_z_transform,
    fourier_series,
    convergence,
    finite_product,
    sequence_limit,
    limit_of_sum,
    antiderivative_with_root,
    antiderivative_of_derivative,
    special_value,
    digits_of_limit,
    digits_of_integral,
    digits_of_sum,
]
