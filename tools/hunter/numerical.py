"""Numerical solvers, on problems that are built backwards from their answers, with features too narrow to stumble on."""

from __future__ import annotations

import re
from collections.abc import Callable

from compose import Composer
from kinds import Problem
from mpmath import mp
from values import Number, Point, finite, items

# Functions of `@`, each with an antiderivative.
SHAPES = [
    ("Exp(-@^2)", "Sqrt(Pi)*Erf(@)/2"),
    ("1/Cosh(@)^2", "Tanh(@)"),
    ("1/(1+@^2)", "ArcTan(@)"),
    ("Exp(-Abs(@))", "Sign(@)*(1-Exp(-Abs(@)))"),
    ("Heaviside(1-@^2)", "Max(-1,Min(1,@))"),
    ("If(@>0 And @<1,1,0)", "Max(0,Min(1,@))"),
    ("Max(0,1-Abs(@))", "Max(-1,Min(1,@))*(1-Min(1,Abs(@))/2)"),
    ("(Tanh(@+1)-Tanh(@-1))", "Ln(Cosh(@+1)/Cosh(@-1))"),
    ("@/(1+@^2)^2", "(-1)/(2+2*@^2)"),
]
BACKGROUNDS = [("0", "0"), ("1", "x"), ("Sin(x)", "-Cos(x)"), ("Exp(-x/9)", "-9*Exp(-x/9)"), ("x/1000", "x^2/2000")]
PLACES = ["1/3", "Sqrt(2)", "Pi", "7", "(-1/7)", "0", "19/2"]
# Functions of `@` that are monotonic for positive arguments, and take those values nowhere else.
STEEP = ["Ln(@)", "1/@", "Sqrt(@)", "@^(1/3)", "1/Sqrt(@)", "@^3", "Ln(@)+@", "ArcTanh(1-@)"]
# Rising functions of `x` on the range from 0 to 3/2, each with its inverse.
INNER = [
    ("x", "@"),
    ("3*x-1", "(@+1)/3"),
    ("x^2-2", "Sqrt(@+2)"),
    ("Sin(x)-1/3", "ArcSin(@+1/3)"),
    ("Exp(x)-2", "Ln(@+2)"),
]


def shows(text: str, wanted: Number, fewest: int, scale: Number) -> bool:
    """Whether the digits of a decimal are right, but for two units in the last. One that is 0 must be tiny."""
    found = finite(text, {})
    if found == 0:
        return bool(abs(wanted) <= 1e-6 * scale)
    digits = max(fewest, len(re.sub(r"\D", "", text.split("e")[0]).strip("0")))
    unit = mp.mpf(10) ** (mp.floor(mp.log10(abs(found))) + 1 - digits)
    return bool(abs(found - wanted) <= 2 * unit)


def pulses(c: Composer) -> tuple[str, Callable[[str, str], Number]]:
    """A function with narrow features, and its integral between two ends."""
    function, primitive = c.pick(*(";".join(pair) for pair in BACKGROUNDS)).split(";")
    for _ in range(c.random.choice([1, 1, 2])):
        shape, whole = c.random.choice(SHAPES)
        rate, weight = 10 ** c.random.randrange(6), c.pick("1", "3", "(-2)", "1000")
        inner = f"({rate}*(x-{c.pick(*PLACES)}))"
        function += f"+{weight}*{shape.replace('@', inner)}"
        primitive += f"+{weight}*({whole.replace('@', inner)})/{rate}"
    # The hunter's own functions refuse large arguments.
    unbounded: Point = {"Erf": mp.erf, "Tanh": mp.tanh, "Cosh": mp.cosh, "Exp": mp.exp}

    def area(low: str, high: str) -> Number:
        # Far from a peak, hundreds of digits cancel.
        with mp.workdps(700):
            return mp.fsub(*(finite(primitive, unbounded | {"x": finite(end, {})}) for end in (high, low)))

    return function, area


def narrow_area(c: Composer) -> Problem:
    function, area = pulses(c)
    low, high = c.pick("0 1", "-1 10", "-20 100", "1/3 8", "-3 1000").split()

    def judge(answer: str, point: Point) -> bool | None:
        wanted = area(low, high)
        return shows(answer, wanted, 5, 1e-4) if abs(wanted) > mp.mpf("1e-600") or answer == "0" else None

    return Problem(f"NIntegrate(x,{low},{high}) ({function})", judge)


def narrow_forcing(c: Composer) -> Problem:
    function, area = pulses(c)
    low, high = c.pick("0 1", "-1 10", "-20 100", "8 -1").split()
    # In the second form the features lie in the state, and not in the time.
    question = c.pick(
        f"NOdeSolve(y'=={function},y,x,y({low})==0,{{{high}}})",
        f"NOdeSolve({{y'=={function},x'==1}},{{y,x}},t,{{y({low})==0,x({low})=={low}}},{{{high}}})",
    )

    def judge(answer: str, point: Point) -> bool:
        wanted = area(low, high)
        return shows(items(items(answer)[0])[1], wanted, 2, 1)

    return Problem(question, judge)


def boundary_layer(c: Composer) -> Problem:
    first, second = c.random.sample([-200, -60, -15, -2, 0, 1, 7, 30, 120], 2)
    left, right, place = c.pick("0", "1", "(-2)"), c.pick("1", "3", "(-1/2)"), c.pick("1/100", "1/2", "9/10", "199/200")

    def judge(answer: str, point: Point) -> bool:
        with mp.workdps(300):
            start, end, x = (finite(text, point) for text in (left, right, place))
            weight = (end - start * mp.exp(second)) / (mp.exp(first) - mp.exp(second))
            wanted = weight * mp.exp(first * x) + (start - weight) * mp.exp(second * x)
        return shows(items(items(answer)[0])[1], wanted, 1, 1)

    equation = f"y''-({first + second})*y'+({first * second})*y==0"
    return Problem(f"NOdeSolve({equation},y,x,{{y(0)=={left},y(1)=={right}}},{{{place}}})", judge)


def close_roots(c: Composer) -> Problem:
    """Each factor is zero at one place, next to a singular point or a root of higher order."""
    factors, roots = [], []
    for inner, inverse in c.random.sample(INNER, c.random.choice([1, 1, 2])):
        steep, gap = c.pick(*STEEP), f"(1/10^{c.pick('3', '9', '14', '25', '60')})"
        factors.append(f"({steep.replace('@', f'({inner})')}-({steep.replace('@', gap)}))")
        roots.append(inverse.replace("@", gap))
    product = "*".join(factors)
    equation = c.pick(product, f"Exp({product}/10^99)-1" if len(factors) == 1 and "/(" not in product else product)

    def judge(answer: str, point: Point) -> bool:
        found, wanted = [part[3:] for part in items(answer)], sorted(finite(root, point) for root in roots)
        return len(found) == len(wanted) and all(
            shows(own, root, 10, 0) for own, root in zip(found, wanted, strict=True)
        )

    return Problem(f"NSolve({equation}==0,x,0,3/2)", judge)


KINDS: list[Callable[[Composer], Problem]] = [narrow_area, narrow_forcing, boundary_layer, close_roots]
