"""Inequalities, all the roots in a range, and differential equations with conditions."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from compose import HIDDEN_ZEROS, Composer
from kinds import Judge, Problem, close, real_root, steady
from mpmath import mp
from scipy.integrate import solve_ivp
from values import NAMES, NoValueError, Number, Point, bounded, finite, integral, items, real, value

RELATIONS: dict[str, Callable[..., bool]] = {
    "==": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "!==": operator.ne,
}
RANGES = ["0 1", "-1 2", "-3 3", "0 7", "1/2 5", "-5 -1"]
AIRY: Point = {
    "AiryAi": bounded(mp.airyai),
    "AiryBi": bounded(mp.airybi),
    "AiryAiPrime": bounded(lambda x: mp.airyai(x, derivative=1)),
    "AiryBiPrime": bounded(lambda x: mp.airybi(x, derivative=1)),
}


def only_real(function: Callable[..., Number]) -> Callable[..., Number]:
    def checked(*arguments: Number) -> Number:
        result = function(*arguments)
        # mpmath would go on from `Ln(0)`, and give `1/Ln(0)` the value 0. A tiny result is not real for being tiny.
        if not mp.isfinite(result) or abs(mp.im(result)) > mp.eps * 10**6 * abs(result):
            raise NoValueError
        return mp.re(result)

    return checked


# With these, a formula has a value only where each of its parts is real.
REAL_PARTS: Point = {
    name: only_real(NAMES[name]) for name in ["power", "Sqrt", "Ln", "ArcSin", "ArcCos", "ArcTanh", "ArcCosh"]
}


def real_formula(c: Composer, *depths: int, x: str = "x", avoid: str = r"\bI\b") -> str:
    while re.search(avoid, formula := c.formula(c.random.choice(depths), x)):
        pass
    return formula


def real_constant(c: Composer) -> str:
    while "I" in (constant := c.constant()):
        pass
    return constant


def ends_of(part: str) -> list[str]:
    """The formulas that bound a part of the line."""
    return [side for side in re.split(r" ?And |<=|==|<", part) if side.strip() not in ("x", "True")]


def membership(parts: list[str], point: Point) -> Callable[[Number], bool]:
    """The test for lying in one of the parts of the line. Each end is worked out once."""
    ends = {end: real(finite(end, point)) for part in parts for end in ends_of(part)}

    def holds(comparison: str, x: Number) -> bool:
        left, sign, right = re.split("(<=|==|<)", comparison)
        return bool(RELATIONS[sign](ends.get(left, x), ends.get(right, x)))

    return lambda x: any(part == "True" or all(holds(each, x) for each in re.split(" ?And ", part)) for part in parts)


def truth_of(gap: str, sign: str, point: Point, may_tie: bool) -> bool:
    """Whether a comparison with 0 holds. Where a part is not real, only an order of what is not real is sure to fail."""
    try:
        is_noisy = any(zero in gap for zero in HIDDEN_ZEROS)
        found = steady(gap, lambda: point | REAL_PARTS) if is_noisy else finite(gap, point | REAL_PARTS)
    except NoValueError:
        if sign != "!==" and abs(mp.im(steady(gap, lambda: point))) > 1e-20:
            return False
        raise
    if abs(found) < 1e-25 and not (may_tie and found == 0):
        raise NoValueError
    return bool(RELATIONS[sign](found, 0))


def inequality(c: Composer) -> Problem:
    def comparison() -> tuple[str, str]:
        right = c.pick("0", real_constant(c), real_constant(c), real_formula(c, 0, 1))
        return f"{real_formula(c, 1, 1, 2, 2, 3)}-({right})", c.pick("<", "<=", ">", ">=", "<", ">=", "!==")

    comparisons = [comparison() for _ in range(c.random.choice([1, 1, 1, 2]))]
    if c.chance(0.8 if re.search("Sin|Cos|Tan|Floor", str(comparisons)) else 0.15):
        low, high = c.pick(*RANGES).split()
        comparisons += [(f"x-({low})", c.pick(">", ">=")), (f"x-({high})", c.pick("<", "<="))]
    joint = "," if len(comparisons) != 2 or c.chance(0.6) else " Or "

    def judge(answer: str, point: Point) -> bool | None:
        parts = items(answer)
        is_in = membership(parts, point)
        ends = [real(finite(end, point)) for part in parts for end in ends_of(part)]
        places = [(mp.mpf(k) * 0.53 + 0.011, False) for k in range(-10, 14)]
        places += [(mp.mpf(far), False) for far in (-47.3, -11.9, 12.7, 61.1)]
        places += [(end + side * 1e-9 * (1 + abs(end)), False) for end in ends for side in (1, -1)]
        places += [((low + high) / 2, False) for low, high in pairwise(ends) if not close(low, high, 20)]
        # Only an end that has no rounding can be tried itself.
        places += [(end, True) for end in ends if end * 64 == mp.nint(end * 64) and abs(end) < 100]
        is_rounded = re.search(r"Exp|Tanh|Erf|Pi|Sqrt\(2|/1000|/3|Sin\(", str(comparisons))
        verdicts = []
        for x, is_end in places:
            if is_end and is_rounded:
                continue
            try:
                truths = [truth_of(gap, sign, point | {"x": x}, is_end) for gap, sign in comparisons]
            except NoValueError:
                continue
            verdicts.append((all(truths) if joint == "," else any(truths)) == is_in(x))
        return all(verdicts) if verdicts else None

    return Problem("Solve({" + joint.join(f"{gap} {sign} 0" for gap, sign in comparisons) + "},x)", judge)


def is_root(f: str, point: Point, root: Number, error: Number) -> bool:
    """Whether the function is small next to the place, or changes its sign there."""
    values = []
    for nudge in (0, error, -error):
        try:
            values.append(finite(f, point | {"x": root + nudge}))
        except NoValueError:
            continue
    # At its very jump a step has a value of its own, which a rounded place misses.
    if not values or (len(values) < 3 and re.search("Heaviside|Sign", f)):
        raise NoValueError
    spread = max(abs(a - b) for a in values for b in values)
    is_small = bool(min(map(abs, values)) <= 2 * spread + 1e-12)
    if not is_small and len(values) == 2:
        # Right beside a pole at a short number, the sign may change once more.
        with mp.workdps(200):
            closer = [finite(f, point | {"x": root + side * mp.mpf(10) ** -150}) for side in (1, -1)]
        is_small = any(mp.re(near * far) < 0 for near, far in zip(closer, values, strict=True))
    if not is_small and error > 1e-20 and spread > 1e-3 * min(map(abs, values)):
        raise NoValueError  # a root can be nearer to a singular point than its digits tell
    return is_small


def has_real_parts(f: str, point: Point) -> bool:
    try:
        finite(f, point | REAL_PARTS)
    except NoValueError:
        return False
    return True


def roots_between(f: str, point: Point, low: Number, high: Number) -> list[Number]:
    grid = [low + (high - low) * (k + mp.mpf("0.137")) / 37 for k in range(37)]
    found = (real_root(f, point, *ends) for ends in pairwise(grid))
    return [root for root in found if root is not None and has_real_parts(f, point | {"x": root})]


def nearest_turn(family: str, point: Point, wanted: Number) -> Number:
    """The member of an evenly spaced family that lies nearest, however many turns away."""
    first, second = (finite(family, point | {"n1": mp.mpf(n)}) for n in (0, 1))
    turn = mp.nint(mp.re((wanted - first) / (second - first))) if second != first else 0
    return finite(family, point | {"n1": mp.mpf(turn)})


def all_roots(c: Composer) -> Problem:
    way = c.pick("Solve", "Solve", "SolveAll", "NSolve")
    avoid = r"\b[Iab]\b" if way == "NSolve" else r"\bI\b"
    right = c.pick("0", "1", "1/2", "2", "(-1)", real_formula(c, 0, 1, avoid=avoid))
    f = f"{real_formula(c, 1, 2, 2, 3, avoid=avoid)}-({right})"
    low, high = c.pick(*RANGES).split()

    def judge(answer: str, point: Point) -> bool | None:
        parts, ends = items(answer), [value(low, point), value(high, point)]
        ranges = [part for part in parts if not part.startswith("x==")]
        texts = [part[3:] for part in parts if part not in ranges]
        if texts == ["x"]:
            return all(is_root(f, point, end + mp.mpf("0.137"), 1e-30) for end in ends)
        error = mp.mpf(10) ** (-8 if way == "NSolve" else -30)
        turns = [[point | {"n1": mp.mpf(n)} for n in range(-40, 41)] if "n1" in text else [point] for text in texts]
        roots = [finite(text, at) for text, each in zip(texts, turns, strict=True) for at in each]
        if not all(is_root(f, point, root, error * abs(root)) for root in roots if abs(root) < 20):
            return False
        if way == "SolveAll" and re.search("40|25|1000", f) and re.search(r"(Sqrt|Ln|Exp|\^)", answer):
            return None  # the turns of an uneven family that were listed may not reach across the range
        if way != "SolveAll" and not all(ends[0] - 1e-9 <= real(root) <= ends[1] + 1e-9 for root in roots):
            return False
        families = [text for text in texts if "n1" in text]
        return all(
            any(close(wanted, root, 7) for root in roots + [nearest_turn(text, point, wanted) for text in families])
            or membership(ranges, point)(wanted)
            for wanted in roots_between(f, point, *ends)
        )

    questions = {
        "Solve": f"Solve({{{f}==0,{low}<=x,x<={high}}},x)",
        "SolveAll": f"SolveAll({f}==0,x)",
        "NSolve": f"NSolve({f}==0,x,{low},{high})",
    }
    return Problem(questions[way], judge)


@dataclass
class Solution:
    formula: str
    point: Point
    extra_digits: int

    def at(self, x: Number) -> Number:
        point = self.point | AIRY | {"x": mp.mpf(x)}
        with mp.extradps(self.extra_digits):
            found = finite(self.formula, point)
            if self.extra_digits and "Integrate" in self.formula:
                # More digits do not reach a quadrature, so its error must not matter, and another rule must agree.
                nudged = {"integral": lambda f, a, b: integral(f, a, b, "tanh-sinh") * (1 + mp.mpf("1e-9"))}
                if not close(found, finite(self.formula, point | nudged), 4):
                    raise NoValueError
            return found


def patiently(judge: Callable[[str, Point, int], bool | None]) -> Judge:
    """Thousands of digits can cancel in a right formula, so one that seems wrong is judged again with many more."""

    def twice(answer: str, point: Point) -> bool | None:
        verdict = judge(answer, point, 0)
        return judge(answer, point, 4000) if verdict is False else verdict

    return twice


def derivatives(solution: Solution, x: Number) -> list[Number]:
    """The value and the first two derivatives, by differences."""
    with mp.workdps(100):
        step = mp.mpf(10) ** -20
        below, here, above = (solution.at(x + k * step) for k in (-1, 0, 1))
        if abs(here) > 1e30 or abs(above - here) > 1e12 * step:
            raise NoValueError
        return [here, (above - below) / (2 * step), (above - 2 * here + below) / step**2]


def followed(rates: list[str], names: list[str], point: Point, state: list[Number], span: list[float]) -> list[float]:
    """The state at the end of a span, along which the rates must be real and moderate."""

    def slopes(x: float, state: list[float]) -> list[float]:
        here = point | REAL_PARTS | {"x": mp.mpf(x)} | dict(zip(names, map(mp.mpf, state), strict=True))
        found = [float(real(finite(rate, here))) for rate in rates]
        if max(map(abs, found)) > 1e3:
            raise NoValueError
        return found

    if re.search(r"\b(40|25)\b", str(rates)) and abs(span[1] - span[0]) > 0.1:
        raise NoValueError  # the errors of the steps would grow beyond the solution
    start = [float(real(entry)) for entry in state]
    tolerance = 1e-7 if abs(span[1] - span[0]) > 0.1 else 1e-10
    with mp.workdps(15):
        path = solve_ivp(slopes, span, start, rtol=tolerance, atol=tolerance / 100, max_step=abs(span[1] - span[0]) / 6)
    if not path.success:
        raise NoValueError
    return list(path.y[:, -1])


def has_pole_between(rate: str, point: Point, start: float, end: float) -> bool:
    """Steps can pass a pole of a linear equation's coefficient unawares, where what it multiplies vanishes."""
    state = point | dict.fromkeys("yu", mp.mpf("0.83")) | dict.fromkeys("pv", mp.mpf("1.37"))
    places = (start + (end - start) * (k + 0.37) / 4000 for k in range(4000))
    sizes = sorted(abs(finite(rate, state | {"x": mp.mpf(x)})) for x in places)
    return bool(sizes[-1] > 50 * sizes[-100])


def with_constants(answer: str, point: Point) -> Point:
    return point | {name: mp.mpf("0.83") for name in re.findall(r"\bC\d+", answer)}


def coefficient(c: Composer) -> str:
    return real_constant(c) if c.chance(0.55) else real_formula(c, 0, 0, 1)


def forcing(c: Composer) -> str:
    return c.pick("0", real_formula(c, 0, 1), real_formula(c, 1, 2), f"{real_formula(c, 0, 1)}*Heaviside(x-3/2)")


def first_order_rate(c: Composer) -> str:
    inner = c.pick("(y/x)", "(x+y)", "(2*x-y+1)", "(x*y)", "((x+y+1)/(x-y+2))")
    return c.pick(
        f"{coefficient(c)}*{real_formula(c, 0, 1, 1, 2, x='y')}",
        f"{coefficient(c)}*{real_formula(c, 0, 1, 1, 2, x='y')}",
        f"{coefficient(c)}*y+{coefficient(c)}*y^{c.pick('2', '3', '(1/2)', '(-1)')}",
        f"{coefficient(c)}*y^2+{coefficient(c)}*y+{coefficient(c)}",
        f"{real_formula(c, 0, 1, x=inner)}{c.pick('', '', '+y/x', '*y/x')}",
        f"({real_formula(c, 0, 1)}+{real_formula(c, 0, x='y')})/({real_formula(c, 0)}+{real_formula(c, 0, 1, x='y')})",
    )


def initial_values(c: Composer) -> Problem:
    """An equation of first or second order, in which `p` stands for the slope."""
    order, is_linear = c.random.choice([1, 1, 2]), c.chance(0.45)
    if is_linear:
        rate = "+".join([*(f"{coefficient(c)}*{name}" for name in "yp"[:order]), forcing(c)])
    elif order == 1:
        rate = first_order_rate(c)
    else:
        in_y, in_p = real_formula(c, 0, 1, x="y"), real_formula(c, 0, 1, x="p")
        rate = c.pick(in_y, f"{coefficient(c)}*{in_p}", f"{in_y}*p", f"{in_y}*p^2")
    place = c.pick("0", "0", "1", "(-1)", "1/2")
    starts = [c.pick("0", "1", "2", "(-1)", "1/2", "(-3)", "b") for _ in range(order)]
    rates = ["p", rate][-order:]

    def holds_beside(solution: Solution, side: int) -> bool | None:
        point = solution.point
        x = value(place, point)
        try:
            at_start, beside = (derivatives(solution, x + side * mp.mpf(step)) for step in ("1e-18", "1e-5"))
            here = point | {"x": x + side * mp.mpf("1e-5"), "y": mp.chop(beside[0], 1e-60), "p": mp.chop(beside[1])}
            wanted = finite(rate, here)
        except NoValueError:
            return None
        is_met = all(close(value(start, point), found, 3) for start, found in zip(starts, at_start, strict=False))
        return is_met and close(wanted, beside[order], 9)

    def follows_steps(solution: Solution, distances: tuple[float, ...]) -> bool | None:
        point, verdict = solution.point, None
        x, state = float(value(place, point)), [value(start, point) for start in starts]
        for end in (x + distance for distance in distances):
            try:
                if not close(followed(rates, ["y", "p"][:order], point, state, [x, end])[0], solution.at(end), 3):
                    return None if has_pole_between(rate, point, x, end) else False
            except NoValueError:
                continue
            verdict = True
        return verdict

    def is_right(branch: str, point: Point, extra_digits: int) -> bool | None:
        x, state = float(value(place, point)), [value(start, point) for start in starts]
        if "==" in branch:
            gap = "({})-({})".format(*branch.split("=="))
            end = x + 0.00173  # no constant of a problem puts a singular point just there
            later = followed(rates, ["y", "p"][:order], point, state, [x, end])[0]
            with mp.workdps(150 + extra_digits):
                gaps = [finite(gap, point | {"x": mp.mpf(end), "y": mp.mpf(later) + k * 1e-7}) for k in (0, 1)]
            return bool(abs(gaps[0]) < abs(gaps[1] - gaps[0]) + 1e-7)
        solution = Solution(branch, point, extra_digits)
        if "Integrate" in branch:
            return follows_steps(solution, (0.013, 1.77, -1.21) if is_linear else (0.013,))
        sides = [holds_beside(solution, side) for side in (1, -1)]
        if True not in sides:
            return None if None in sides else False
        # A linear equation has one solution as far as its coefficients are regular, also across a jump.
        verdict = follows_steps(solution, (1.77, -1.21) if is_linear else ())
        return verdict is not False

    @patiently
    def judge(answer: str, point: Point, extra_digits: int) -> bool | None:
        point = with_constants(answer, point)  # a singular start can leave a family
        branches = items(answer) if answer[0] == "{" else [answer]
        verdicts = [is_right(branch, point, extra_digits) for branch in branches]
        return False if False in verdicts or answer == "{}" else (None if None in verdicts else True)

    primes = ["", "'", "''"]
    conditions = ",".join(f"y{primes[at]}({place})=={start}" for at, start in enumerate(starts))
    equation = f"y{primes[order]} == " + re.sub(r"\bp\b", "y'", rate)
    return Problem(f"OdeSolve({equation},y,x,{{{conditions}}})", judge)


def boundary_values(c: Composer) -> Problem:
    rate = f"{real_constant(c)}*y+{c.pick('0', real_constant(c))}*p+{forcing(c)}"
    ends = c.pick("0 1", "0 Pi", "1 2", "-1 2").split()
    given = [(c.random.randrange(2), end, c.pick("0", "1", "(-2)")) for end in ends]

    @patiently
    def judge(answer: str, point: Point, extra_digits: int) -> bool | None:
        if answer == "{}" or "Integrate" in answer:
            return None
        solution = Solution(answer, with_constants(answer, point), extra_digits)
        low, high = (value(end, point) for end in ends)
        found = [derivatives(solution, end) for end in (low + 1e-18 * mp.one, high - 1e-18 * mp.one)]
        # A condition on the slope at a jump of the forcing holds on both sides, since the slope is continuous.
        if not all(close(value(want, point), at[order], 5) for (order, _, want), at in zip(given, found, strict=True)):
            return False
        # Over the whole range, a growing solution would magnify the errors of the steps.
        places = [low + (high - low) * part for part in (1e-18, 0.27, 0.52, 0.77, 1 - 1e-15)]
        states = [derivatives(solution, place)[:2] for place in places]
        return all(
            close(followed(["p", rate], ["y", "p"], point, start, [float(end) for end in span])[0], reached[0], 3)
            for span, (start, reached) in zip(pairwise(places), pairwise(states), strict=True)
        )

    conditions = ",".join("y" + "'" * order + f"({end})=={want}" for order, end, want in given)
    return Problem("OdeSolve(y'' == " + re.sub(r"\bp\b", "y'", rate) + f",y,x,{{{conditions}}})", judge)


def system(c: Composer) -> Problem:
    def weight() -> str:
        return c.pick("0", real_constant(c), real_constant(c), real_constant(c), coefficient(c))

    rates = [f"{weight()}*u+{weight()}*v+{c.pick('0', '0', forcing(c))}" for _ in range(2)]
    place, starts = c.pick("0", "0", "1"), [c.pick("0", "1", "(-2)") for _ in rates]

    @patiently
    def judge(answer: str, point: Point, extra_digits: int) -> bool | None:
        x = float(value(place, point))
        wanted = followed(rates, ["u", "v"], point, [value(start, point) for start in starts], [x, x + 1.77])
        found = [Solution(part[3:], point, extra_digits).at(x + 1.77) for part in items(answer)]
        if all(close(*pair, 3) for pair in zip(wanted, found, strict=True)):
            return True
        return None if any(has_pole_between(rate, point, x, x + 1.77) for rate in rates) else False

    conditions = f"{{u({place})=={starts[0]},v({place})=={starts[1]}}}"
    return Problem(f"OdeSolve({{u' == {rates[0]},v' == {rates[1]}}},{{u,v}},x,{conditions})", judge)


KINDS: list[Callable[[Composer], Problem]] = [inequality, all_roots, initial_values, boundary_values, system]
