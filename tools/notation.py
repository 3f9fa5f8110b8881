"""SymPy's expressions as Yacas text, and back."""

import re
from typing import Any

import sympy as s

x, y = s.symbols("x y")

NAMES = {"log": "Ln", "atan": "ArcTan", "asin": "ArcSin", "acos": "ArcCos", "pi": "Pi", "oo": "Infinity"}
NAMES |= {"nan": "Undefined", "factorial": "Factorial", "polylog": "PolyLog", "atanh": "ArcTanh"}
NAMES |= {name: name.title() for name in ("sin", "cos", "tan", "exp", "sqrt", "sinh", "cosh", "tanh", "erf", "gamma")}
MEANINGS = {ours: getattr(s, theirs) for theirs, ours in NAMES.items()} | {"Complex": lambda re, im: re + s.I * im}


def yacas(value: Any) -> str:
    if isinstance(value, list):
        return "{" + ",".join(map(yacas, value)) + "}"
    text = re.sub(r"[a-z]+", lambda word: NAMES.get(word[0], word[0]), str(value)).replace("**", "^")
    return re.sub(r"\bE\b", "Exp(1)", text).replace("Factorial(x)", "(x!)")


def from_yacas(text: str) -> Any:
    return s.sympify(text.replace("{", "[").replace("}", "]"), locals=MEANINGS, rational=True)
