"""The value of a Yacas formula, by mpmath alone."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable
from functools import lru_cache
from types import CodeType
from typing import Any

from mpmath import mp

Number = Any
Point = dict[str, Number]

# Beyond this size an exponential or an angle would take mpmath too long.
LARGEST_ARGUMENT = mp.mpf(10) ** 90


class NoValueError(Exception):
    """The formula has no value here, or none that can be computed."""


def real(x: Number) -> Number:
    """The number, if its imaginary part is no more than rounding."""
    if abs(mp.im(x)) > mp.eps * 10**6 * (1 + abs(x)):
        raise NoValueError
    return mp.re(x)


def bounded(function: Callable[..., Number], limit: Number = LARGEST_ARGUMENT) -> Callable[..., Number]:
    def checked(*arguments: Number) -> Number:
        if any(abs(argument) > limit for argument in arguments):
            raise NoValueError
        return function(*arguments)

    return checked


def power(base: Number, exponent: Number) -> Number:
    if abs(exponent) > LARGEST_ARGUMENT:
        raise NoValueError
    return mp.power(base, exponent)


def exponential(x: Number) -> Number:
    if 0 < abs(x) < mp.eps**2:
        raise NoValueError  # the argument would be lost, also at a somewhat higher precision
    return mp.exp(x)


def piecewise(*pieces: Callable[[], list[Any]]) -> Number:
    for piece in pieces:
        value, holds = piece()
        if holds:
            return value()
    raise NoValueError


def roots(polynomial: Callable[[Number], Number]) -> list[Number]:
    """The roots, in the order of RootOf. The coefficients are read from the digits of one large value."""
    with mp.workdps(2000):
        base, coefficients = 10**40, []
        rest = int(mp.nint(polynomial(mp.mpf(base))))
        while rest:
            coefficients.append((rest + base // 2) % base - base // 2)
            rest = (rest - coefficients[-1]) // base
    found = mp.polyroots(coefficients[::-1], maxsteps=500, extraprec=4 * mp.prec)
    return sorted(found, key=lambda z: (mp.im(z) != 0, round(float(mp.re(z)), 9), mp.im(z)))


def integral(body: Callable[[Number], Number], low: Number, high: Number, method: str = "gauss-legendre") -> Number:
    """To a few digits only."""
    with mp.workdps(15):
        total, error = mp.quad(body, [low, high], error=True, method=method, maxdegree=4)
    if not error < 1e-9 * (1 + abs(total)):
        raise NoValueError
    return total


NAMES: dict[str, Any] = {
    "integral": integral,
    "number": mp.mpf,
    "power": power,
    "real": real,
    "Pi": mp.pi,
    "I": mp.j,
    "gamma": mp.euler,
    "Catalan": mp.catalan,
    "Infinity": mp.inf,
    "Undefined": mp.nan,
    "Complex": lambda a, b: a + mp.j * b,
    "Piecewise": piecewise,
    "RootOf": lambda polynomial, index: roots(polynomial)[int(index) - 1],
    "RootSum": lambda polynomial, body: sum(body(root) for root in roots(polynomial)),
    "Exp": bounded(exponential),
    "Sqrt": mp.sqrt,
    "Ln": mp.log,
    "Abs": abs,
    "Re": mp.re,
    "Im": mp.im,
    "Arg": mp.arg,
    "Sign": lambda x: mp.sign(real(x)),
    "Floor": lambda x: mp.floor(real(x)),
    "Heaviside": lambda x: (mp.sign(real(x)) + 1) / 2,
    "Max": lambda *xs: max(map(real, xs)),
    "Min": lambda *xs: min(map(real, xs)),
    "Bin": mp.binomial,
    "Factorial": bounded(mp.factorial),
    "HarmonicNumber": mp.harmonic,
    "Gamma": bounded(lambda a, *x: mp.gammainc(a, *x) if x else mp.gamma(a)),
    "PolyGamma": lambda n, x: mp.psi(int(n), x),
    "LambertW": lambda x, branch=0: mp.lambertw(x, int(branch)),
    "FresnelSin": bounded(lambda x: mp.fresnels(x * mp.sqrt(2 / mp.pi))),
    "FresnelCos": bounded(lambda x: mp.fresnelc(x * mp.sqrt(2 / mp.pi))),
    "Hypergeometric": mp.hyper,
    "ExpIntegralE": bounded(mp.expint),
    "AiryAi": bounded(mp.airyai),
    "AiryBi": bounded(mp.airybi),
    "KroneckerDelta": lambda i, j=0: mp.mpf(i == j),
    "Ceil": lambda x: mp.ceil(real(x)),
    "EllipticK": mp.ellipk,
    "EllipticE": mp.ellipe,
    "EllipticF": mp.ellipf,
}
for _name in [
    "Sin",
    "Cos",
    "Tan",
    "Sinh",
    "Cosh",
    "Tanh",
    "Erf",
    "Erfc",
    "Erfi",
    "Zeta",
    "Digamma",
    "PolyLog",
    "Si",
    "Ci",
    "Shi",
    "Chi",
    "Ei",
    "Li",
]:
    NAMES[_name] = bounded(getattr(mp, _name.lower()))
for _name in ["Sin", "Cos", "Tan", "Sinh", "Cosh", "Tanh"]:
    NAMES["Arc" + _name] = getattr(mp, "a" + _name.lower())
for _name in "JYIK":
    NAMES["Bessel" + _name] = bounded(getattr(mp, "bessel" + _name.lower()))


def call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def function_of(names: list[str], body: ast.expr) -> ast.expr:
    return ast.Lambda(ast.arguments([], [ast.arg(name) for name in names], None, [], [], None, []), body)


class Translation(ast.NodeTransformer):
    """Makes Python's reading of a formula compute in mpmath."""

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return node if isinstance(node.value, bool) else call("number", ast.Constant(str(node.value)))

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        return call("Factorial", self.visit(node.value))

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return call("power", node.left, node.right) if isinstance(node.op, ast.Pow) else node

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        gap = ast.BinOp(node.left, ast.Sub(), node.comparators[0])
        if isinstance(node.ops[0], ast.Eq | ast.NotEq):
            is_zero = ast.Lt() if isinstance(node.ops[0], ast.Eq) else ast.Gt()
            return ast.Compare(call("Abs", gap), [is_zero], [ast.Constant(1e-12)])
        return ast.Compare(call("real", gap), node.ops, [ast.Constant(0)])

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        name, arguments = ast.unparse(node.func), node.args
        if name == "Piecewise":
            pairs = [piece.elts for piece in arguments if isinstance(piece, ast.List)]
            lazy = [ast.List([function_of([], value), holds], ast.Load()) for value, holds in pairs]
            return call(name, *(function_of([], piece) for piece in lazy))
        if name in ("RootOf", "RootSum"):
            variable = [ast.unparse(arguments[1])]
            last = function_of(variable, arguments[2]) if name == "RootSum" else arguments[2]
            return call(name, function_of(variable, arguments[0]), last)
        return node


def with_integrals_as_calls(formula: str) -> str:
    """An integral with limits stands before its integrand, which reaches to the end of the bracket around it."""
    while (start := formula.rfind("Integrate(")) >= 0:
        head = items(formula[start + len("Integrate") :])
        begin = start + len("Integrate(" + ",".join(head) + ")")
        end, depth = begin, 0
        while end < len(formula) and (depth or formula[end] not in ")},="):
            depth += (formula[end] in "({") - (formula[end] in ")}")
            end += 1
        variable, low, high = head
        formula = f"{formula[:start]}integral(lambda {variable}: {formula[begin:end]},{low},{high}){formula[end:]}"
    return formula


def in_python(formula: str) -> str:
    formula = with_integrals_as_calls(formula)
    text = re.sub(r"(\d+)!(?!=)", r"(\1)!", formula.replace("!==", "!="))
    text = re.sub(r"\d+\.\d*(e-?\d+)?", r'"\g<0>"', text)  # Python would round a decimal to a float
    text = re.sub(r"!(?!=)", ".factorial", text).replace("^", "**").replace("{", "[").replace("}", "]")
    return re.sub(r"\b(And|Or)\b", lambda word: f" {word[0].lower()} ", text)


@lru_cache(maxsize=64)
def compiled(formula: str) -> CodeType:
    tree = Translation().visit(ast.parse(in_python(formula).strip(), mode="eval"))
    return compile(ast.fix_missing_locations(tree), "formula", "eval")


def value(formula: str, point: Point) -> Any:
    """A number, a truth value or a list. A name that mpmath has no meaning for is an error of the hunter's."""
    try:
        return eval(compiled(formula), NAMES | point)
    except (ZeroDivisionError, OverflowError, ValueError, mp.NoConvergence) as error:
        raise NoValueError from error


def finite(formula: str, point: Point) -> Number:
    result = value(formula, point)
    if not mp.isfinite(result):
        raise NoValueError
    return result


def items(text: str) -> list[str]:
    """The items of the list or the bracket with which a text begins."""
    found, depth, start = [], 0, 1
    for at, character in enumerate(text):
        depth += (character in "({") - (character in ")}")
        if (character == "," and depth == 1) or (depth == 0 and at > 1):
            found.append(text[start:at].strip())
            start = at + 1
        if depth == 0:
            break
    return found
