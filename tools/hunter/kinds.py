"""The kinds of problem. Each is a question, and a judge of its answer that knows nothing of how it was found.

A judge gives True for an answer that is right, False for one that is wrong, and None where it cannot tell.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from compose import RELATIVES, SMOOTH, Composer
from jumps import first_jump
from mpmath import mp
from values import NoValueError, Number, Point, bounded, finite, items, real, value

Judge = Callable[[str, Point], bool | None]
PLACES = ["0.413", "1.619", "-0.743", "-2.477", "3.731", "-9.27", "47.3"]


@dataclass
class Problem:
    question: str
    judge: Judge
    # What else must hold, unless a note beside the answer warns that it does not.
    unless_noted: Judge | None = None


def close(a: Number, b: Number, digits: int) -> bool:
    return bool(abs(a - b) <= mp.mpf(10) ** -digits * (1 + abs(a)))


def steady(formula: str, point: Callable[[], Point]) -> Number:
    """The value, unless rounding has a say in it, as it has next to a pole or on a cut."""
    first = finite(formula, point())
    with mp.workdps(mp.dps + 37):
        second = finite(formula, point())
    if not close(first, second, 15):
        raise NoValueError
    return second


def everywhere(check: Callable[[Number], bool]) -> bool | None:
    """The verdict of a check at those of several places where it has one."""
    verdicts = []
    for place in PLACES:
        try:
            verdicts.append(check(mp.mpf(place)))
        except NoValueError:
            continue
    return all(verdicts) if verdicts else None


def end_of(f: str, place: str, side: int, point: Point) -> Number | None:
    """What the values tend to: a number, an infinity, or None if they do not show it."""

    def near(digits: int) -> Point:
        centre, step = value(place, point), mp.mpf(10) ** -digits
        return point | {"x": centre + side * step if mp.isfinite(centre) else mp.sign(centre) / step}

    with mp.workdps(420):
        first, second, third = (steady(f, lambda digits=digits: near(digits)) for digits in (37, 53, 70))  # type: ignore[misc]
    if close(first, second, 9) and close(second, third, 9):
        return third
    if 10**12 < abs(first) * 100 < abs(second) < abs(third) / 100 and abs(mp.im(third)) < abs(third) / 10**6:
        signs = {mp.sign(mp.re(each)) for each in (first, second, third)}
        return mp.inf * signs.pop() if len(signs) == 1 else None
    return None


def limit(c: Composer) -> Problem:
    f, place = c.some(), c.pick("0", "0", "0", "1", "-1", "2", "a", "Infinity", "Infinity", "-Infinity")
    if "Infinity" not in place and c.chance(0.4):
        at_place = re.sub(r"\bx\b", f"({place})", f)
        f = f"({f}-{at_place})/(x-({place}))"
    side = "" if "Infinity" in place else c.pick("", ",Left", ",Right")

    def judge(answer: str, point: Point) -> bool | None:
        ends = [end_of(f, place, sign, point) for sign in {"": [1, -1], ",Left": [-1], ",Right": [1]}[side]]
        if any(end is None for end in ends):
            return None
        claimed = value(answer, point)
        if not (ends[0] == ends[-1] or (all(map(mp.isfinite, ends)) and close(ends[0], ends[-1], 7))):
            return bool(mp.isnan(claimed))
        if mp.isnan(claimed) and mp.isinf(ends[0]):
            return None  # three values do not rule out an oscillation
        return bool(claimed == ends[0] or (mp.isfinite(ends[0]) and close(ends[0], claimed, 7)))

    return Problem(f"Limit(x,{place}{side}) {f}", judge)


def series(c: Composer) -> Problem:
    f, place, degree = c.some(), c.pick("0", "0", "1", "-2", "a"), c.random.randrange(1, 4)

    def judge(answer: str, point: Point) -> bool:
        with mp.workdps(260):
            step = mp.mpf(10) ** -40
            near = [lambda side=side: point | {"x": value(place, point) + side * step} for side in (1, -1)]
            size = 1 + abs(finite(answer, point | {"x": value(place, point) + 1}))
            return all(abs(steady(f, at) - finite(answer, at())) < size * step**degree / 10**4 for at in near)

    return Problem(f"Taylor(x,{place},{degree}) {f}", judge)


def antiderivative(c: Composer) -> Problem:
    return antiderivative_of(c.some())


def antiderivative_of(f: str) -> Problem:
    def judge(answer: str, point: Point) -> bool | None:
        def check(x: Number) -> bool:
            with mp.workdps(90):
                step = mp.mpf(10) ** -25
                rise = steady(answer, lambda: point | {"x": x + step}) - steady(answer, lambda: point | {"x": x - step})
                if max(abs(finite(answer, point | {"x": x})), abs(rise) / step**2) > 10**45:
                    raise NoValueError
                height = steady(f, lambda: point | {"x": x})
                if not close(height, finite(f, point | {"x": x + step}), 8):
                    raise NoValueError  # it changes too fast for the differences
                return close(height, rise / (2 * step), 12)

        return everywhere(check)

    return Problem(f"Integrate(x) {f}", judge, lambda answer, point: first_jump(f, answer, point) is None)


def quadrature(f: str, point: Point, low: Number, high: Number) -> Number | None:
    """The integral, cut wherever the composer likes to put trouble. It is NaN if it surely diverges."""
    likely = [mp.mpf(k) / 2 for k in range(-8, 14)] + [k * mp.pi / 2 for k in range(-2, 5)]
    likely += [sign * point[name] for name in point for sign in (1, -1)]
    cuts = sorted({low, high, *(place for place in likely if low < place < high)})
    for cut, side in ((cut, side) for cut in cuts for side in (1, -1)):
        with mp.workdps(60):
            steps = [side * mp.mpf(10) ** -digits for digits in (9, 13)]
            if mp.isfinite(cut) and low < cut + steps[0] < high:
                near, nearer = (abs(finite(f, point | {"x": cut + step}) * step) for step in steps)
                if nearer > 1e-40 and nearer > 0.9 * near:
                    return mp.nan

    def integrand(x: Number) -> Number:
        try:
            return finite(f, point | {"x": x})
        except NoValueError:
            if min(abs(x - cut) for cut in cuts) > 1e-12 and abs(x) < 1e10:
                raise
            return 0

    with mp.workdps(15):
        total, error = mp.quad(integrand, cuts, error=True, maxdegree=4)
    return total if error < 1e-8 and abs(total) < 1e8 else None


def integral(c: Composer) -> Problem:
    f = c.formula(c.random.choice([1, 1, 2, 2]))
    low, high = c.pick("0 1", "-1 1", "-1 2", "1 3", "0 Pi", "0 2*Pi", "0 a", "a 2", "0 Infinity", "1 Infinity").split()

    def judge(answer: str, point: Point) -> bool | None:
        ends = [+value(low, point), +value(high, point)]
        found, claimed = quadrature(f, point, min(ends), max(ends)), value(answer, point)
        if found is None:
            return None
        if mp.isnan(found) or not mp.isfinite(claimed):
            return bool(mp.isnan(found) and not mp.isfinite(claimed))
        return close(found * mp.sign(ends[1] - ends[0]), claimed, 4)

    return Problem(f"Integrate(x,{low},{high}) {f}", judge)


def finite_sum(c: Composer) -> Problem:
    term, start = c.summand(), c.random.randrange(3)

    def judge(answer: str, point: Point) -> bool:
        def check(n: int) -> bool:
            direct = sum(finite(term, point | {"k": mp.mpf(k)}) for k in range(start, n + 1))
            return close(direct, value(answer, point | {"n": mp.mpf(n)}), 12)

        with mp.workdps(200):  # the terms of a long closed form cancel
            return all(check(start + count) for count in (0, 1, 2, 9))

    return Problem(f"Sum(k,{start},n,{term})", judge)


def infinite_sum(c: Composer) -> Problem:
    term, start = c.summand(), c.random.randrange(1, 3)

    def judge(answer: str, point: Point) -> bool | None:
        terms = [finite(term, point | {"k": mp.mpf(k)}) for k in range(start, 241)]
        far = [max(abs(finite(term, point | {"k": mp.mpf(10**power + k)})) for k in range(4)) for power in (6, 9)]
        with mp.workdps(300):  # the first terms of a known series may be taken from its sum
            claimed = value(answer, point)
        if far[1] > 1e-12 and far[1] > 0.9 * far[0]:
            return not mp.isfinite(claimed)
        if far[1] > 1e-15 or max(map(abs, terms[-4:])) > 1e-2:
            return None
        return bool(
            abs(claimed - mp.fsum(terms)) < 600 * max(map(abs, terms[-4:])) + 1e-12 * (1 + max(map(abs, terms)))
        )

    return Problem(f"Sum(k,{start},Infinity,{term})", judge)


def residue(c: Composer) -> Problem:
    place = c.pick("0", "0", "1", "-2", "I", "a")
    inner = c.pick(*SMOOTH).replace("@", c.leaf("x"))
    below = c.pick("@", "@^2", "@^3", "Sin(@)", "(Exp(@)-1)^2").replace("@", f"(x-({place}))")
    f = f"{inner}/{below}"

    def judge(answer: str, point: Point) -> bool | None:
        def on_circle(radius: str) -> Number:
            steps = [mp.mpf(radius) * mp.expjpi(mp.mpf(k) / 8) for k in range(16)]
            return mp.fsum(finite(f, point | {"x": value(place, point) + step}) * step for step in steps) / 16

        around = [finite(inner, point | {"x": value(place, point) + 1j**turn * mp.mpf("1e-25")}) for turn in range(4)]
        if not all(close(around[0], other, 10) for other in around):
            return None  # on a cut of ArcTan, the circle would mix two branches
        found = on_circle("1e-5")
        return close(found, finite(answer, point), 10) if close(found, on_circle("1e-6"), 12) else None

    return Problem(f"Residue(x,{place}) {f}", judge)


def laplace_transform(c: Composer) -> Problem:
    rate = c.pick("1", "2", "1/2", "(-1)", "(-3/2)")
    factors = ["x", "x^2", "Sqrt(x)", "Heaviside(x-1)", "Abs(x-2)", "Ln(x)", f"Sin({rate}*x)/x"]
    factors += [
        c.pick("BesselJ(0,x)", "BesselI(1,x)", "Erf(Sqrt(x))", "Si(x)", "Exp(-1/x)", "Floor(x)", "Cos(Sqrt(x))")
    ]
    factors += [f"{name}({rate}*x+{c.pick('0', '1')})" for name in ("Exp", "Sin", "Cos", "Sinh")]
    f = "*".join(c.random.sample(factors, k=c.random.choice([1, 2, 2, 3])))

    def judge(answer: str, point: Point) -> bool | None:
        found = quadrature(f"{f}*Exp(-7*x)", point, mp.mpf(0), mp.mpf(40))
        return None if found is None else close(found, finite(answer, point | {"s": mp.mpf(7)}), 7)

    return Problem(f"LaplaceTransform(x,s,{f})", judge)


def first_order_recurrence(ratio: str, forcing: str, start: str) -> Problem:
    def judge(answer: str, point: Point) -> bool:
        terms = [finite(start, point)]
        for k in range(8):
            terms.append(finite(f"{ratio}*u+{forcing}", point | {"k": mp.mpf(k), "u": terms[-1]}))
        return all(close(term, finite(answer, point | {"k": mp.mpf(k)}), 10) for k, term in enumerate(terms))

    return Problem(f"RSolve(u(k+1)=={ratio}*u(k)+{forcing},u(k),{{u(0)=={start}}})", judge)


def recurrence(c: Composer) -> Problem:
    first, second = c.pick(c.constant(), c.constant(), "(k+1)", "(k+2)/(k+1)"), c.pick("1", c.constant())
    forcing, starts = c.pick("0", "1", "k", "2^k", "k*(-1)^k"), [c.constant(), c.constant()]

    if "k" in first or c.chance(0.3):
        return first_order_recurrence(first, forcing, starts[0])

    def judge(answer: str, point: Point) -> bool:
        terms = [finite(start, point) for start in starts]
        for k in range(7):
            weights = [finite(text, point | {"k": mp.mpf(k)}) for text in (first, second, forcing)]
            terms.append(weights[0] * terms[-1] + weights[1] * terms[-2] + weights[2])
        return all(close(term, finite(answer, point | {"k": mp.mpf(k)}), 10) for k, term in enumerate(terms))

    equation = f"u(k+2)=={first}*u(k+1)+{second}*u(k)+{forcing}"
    return Problem(f"RSolve({equation},u(k),{{u(0)=={starts[0]},u(1)=={starts[1]}}})", judge)


def real_root(f: str, point: Point, low: Number, high: Number) -> Number | None:
    """A root that a change of sign shows, unless that is a pole or a jump."""
    try:
        below, above = (real(finite(f, point | {"x": end})) for end in (low, high))
        if below * above >= 0 or min(abs(below), abs(above)) < 1e-20:
            return None
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if real(finite(f, point | {"x": middle})) * below > 0 else (low, middle)
        # A removable gap, such as that of x^2/x or of 1/(1+Tan(x)), is no root.
        finite(f, point | {"x": low, "Tan": lambda angle: bounded(lambda height: height, 1e10)(mp.tan(angle))})
        rounded = mp.nint(low * 1000) / 1000
        gaps = [
            place
            for place in (rounded, *point.values(), *(-each for each in point.values()))
            if abs(place - low) < 1e-12
        ]
        return low if all(abs(finite(f, point | {"x": x})) < 1e-13 for x in (low, high, *gaps)) else None
    except NoValueError:
        return None


def equation(c: Composer) -> Problem:
    f = f"{c.formula(c.random.choice([1, 2, 2]))}-{c.constant() if c.chance(0.7) else c.leaf('x')}"

    def judge(answer: str, point: Point) -> bool | None:
        if "<" in answer:
            return None  # whole ranges of roots are judged by the kind `all_roots`
        if items(answer) in (["x==x"], ["True"]):
            return everywhere(lambda x: abs(steady(f, lambda: point | {"x": x})) < 1e-12)
        texts = [solution.split("==", 1)[1] for solution in items(answer)]
        for text in texts:
            # On a cut, rounding picks the side, so the root is tried a little to each side too.
            with mp.workdps(120):
                root, residues = finite(text, point), []
                for nudge in (0, 1e-60j, -1e-60j, 1e-60, -1e-60):
                    residues.append(abs(finite(f, point | {"x": mp.chop(root, 1e-90) + nudge})))
            if min(residues) > 1e-12:
                return False
        if any(name in f for name in ("Sin", "Cos", "Tan")):
            return True  # only one period is promised
        grid = [mp.mpf(k) * 0.37 + 0.011 for k in range(-14, 14)]
        found = [real_root(f, point, low, high) for low, high in pairwise(grid)]
        return all(any(close(root, finite(text, point), 8) for text in texts) for root in found if root is not None)

    return Problem(f"Solve({f}==0,x)", judge)


def simplification(c: Composer) -> Problem:
    part = c.some()
    f = c.pick(
        c.formula(3), f"{c.disguised(part)}-{part}", f"{c.disguised(part)}/{part}", c.function(c.disguised(part))
    )
    if c.chance(0.2):
        f = c.pick(*RELATIVES).replace("@", c.leaf("x")).replace("#", c.pick("1", "2", "1/2", "(-1)")) + c.pick(
            "", "*x"
        )
    condition = c.pick("True", "True", "x>0", "x< -1", "IsReal(x)", "a>0")

    def judge(answer: str, point: Point) -> bool | None:
        def check(x: Number) -> bool:
            here = point | {"x": x}
            if "Real" not in condition and not value(condition, here):
                raise NoValueError
            with mp.workdps(200):
                if part in f and (size := abs(finite(part, here))) and not 1e-100 < size < 1e100:
                    raise NoValueError  # in a sum, it would swallow the rest, or be swallowed
                expected = steady(f, lambda: here)
                if answer == "Undefined":
                    return False
                found = steady(answer, lambda: here)
            if close(expected, found, 12):
                return True
            # What is far below the last digit of a sum can still decide a jump.
            with mp.workdps(5000):
                return close(finite(f, here), finite(answer, here), 12)

        return everywhere(check)

    return Problem(f"Assuming({condition}) Simplify({f})", judge)


def comparison(c: Composer) -> Problem:
    left, sign = c.formula(c.random.choice([0, 1, 2])), c.pick("<", "<=", ">", ">=")
    right = c.pick("0", "0", "1", c.disguised(left), c.formula(1))
    condition = c.pick("True", "x>0", "x>1", "x<0", "x>0 And x<1", "x>a", "x>1 And a>0 And b>0")

    def judge(answer: str, point: Point) -> bool | None:
        def check(x: Number) -> bool:
            if not value(condition, point | {"x": x}):
                raise NoValueError
            with mp.workdps(500):
                gap = mp.chop(real(steady(f"{left}-({right})", lambda: point | {"x": x})), mp.mpf(10) ** -330)
            if gap == 0 and any(name in left + right for name in ("Exp", "Cosh", "Tanh", "Erf", "Gamma", "2^")):
                raise NoValueError  # it may be too small for these digits
            if abs(x) > 3 and re.search(r"Floor.*(Tanh|Erf)", left + right):
                raise NoValueError  # these digits may not tell them from 1 so far out
            return str(value(f"gap{sign}0", {"gap": gap})) == answer

        return everywhere(check)

    return Problem(f"Assuming({condition}) Is({left}{sign}{right})", judge)


def rank(c: Composer) -> Problem:
    first, second, factor = c.formula(1), c.formula(1), c.leaf("x")
    last = c.disguised(f"({factor}*{second})")

    def judge(answer: str, point: Point) -> bool | None:
        def is_singular(x: Number, turn: int) -> bool:
            here = {name: number * turn for name, number in point.items()} | {"x": x}
            with mp.workdps(500):
                if max(abs(finite(entry, here)) for entry in (first, second)) > 1e25:
                    raise NoValueError  # rounding would hide a zero
                return bool(abs(finite(f"{first}*{last}-{second}*{factor}*{first}", here)) < mp.mpf(10) ** -300)

        verdicts = [everywhere(lambda x, turn=turn: is_singular(x, turn)) for turn in (1, -1, 40, -40)]  # type: ignore[misc]
        if False in verdicts:
            return answer == "2"
        return True if answer != "2" and any(verdicts) else None

    return Problem(f"Rank({{{{{first},{second}}},{{{factor}*{first},{last}}}}})", judge)


KINDS: list[Callable[[Composer], Problem]] = [
    limit,
    series,
    antiderivative,
    integral,
    finite_sum,
    infinite_sum,
    equation,
    simplification,
    comparison,
    rank,
    residue,
    laplace_transform,
    recurrence,
]
