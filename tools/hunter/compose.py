"""Random formulas, built up from parts that tend to trip a system: kinks, cuts, far shifts and hidden zeros."""

from __future__ import annotations

import re
from random import Random

CONSTANTS = ["1", "2", "3", "4", "1/2", "3/2", "(-1)", "(-2)", "(-3)", "(-1/2)"]
ODD_CONSTANTS = ["I", "(2*I)", "(-I)", "(1+I)", "(I-2)", "Pi", "Sqrt(2)", "40", "(-25)", "(1/1000)"]
HIDDEN_ZEROS = [
    "(Sin(1)^2+Cos(1)^2-1)",
    "(Sqrt(5+2*Sqrt(6))-Sqrt(2)-Sqrt(3))",
    "(Ln(6)-Ln(2)-Ln(3))",
    "(ArcTan(1/2)+ArcTan(1/3)-Pi/4)",
    "(Sin(2*a)-2*Sin(a)*Cos(a))",
    "(Exp(a+1)-Exp(1)*Exp(a))",
]
NEAR_ZEROS = ["Exp(-300)", "(1-Tanh(90))", "(1-Erf(12))", "(Sqrt(a^2)-a)", "(Abs(a-7)+a-7)", "10^(-50)"]
SMOOTH = ["Exp(@)", "Exp(-@)", "Sin(@)", "Cos(@)", "@^2", "@^3", "ArcTan(@)", "Cosh(@)", "Tanh(@)"]
SINGULAR = [
    "1/@",
    "1/@",
    "1/@^2",
    "Sqrt(@)",
    "Sqrt(@)",
    "1/Sqrt(@)",
    "Ln(@)",
    "Ln(@)",
    "@^(1/3)",
    "Tan(@)",
    "ArcSin(@)",
]
KINKED = ["Abs(@)", "Sign(@)", "Sqrt(@^2)", "Heaviside(@)", "Max(@,1)", "Floor(@)"]
RARE = ["Erf(@)", "Gamma(@)", "ArcTanh(@)", "ArcCosh(@)", "ArcCos(@)", "ArcSinh(@)", "2^@", "@^a", "@^(3/2)"]
# Functions that an identity relates, for some values of `#`.
RELATIVES = [
    *("Gamma(@)*Gamma(#-@)", "Gamma(@)*Gamma(@+#)/Gamma(2*@)", "Bin(@,a)+Bin(@,a+#)", "Erf(@)+#*Erfc(@)"),
    *("ArcSin(@)+#*ArcCos(@)", "ArcTan(@)+ArcTan(#/@)", "ArcTan(@)+ArcTan((#-@)/(1+#*@))", "Max(@,#)+Min(@,#)"),
    *("(Exp(I*@)+#*Exp(-I*@))", "(Exp(@)-#)/(Exp(@)+#)", "Sin(@)/(#+Cos(@))", "Floor(@+#)-Floor(@)"),
    *("(Sqrt(@)-#)/(@-#^2)", "Digamma(@)-Digamma(#-@)", "LambertW(@)*Exp(#*LambertW(@))", "Ln(@)-Ln(#*@)"),
]


class Composer:
    def __init__(self, random: Random) -> None:
        self.random = random

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def constant(self) -> str:
        if self.chance(0.14):
            return self.pick("a", "a", "(-a)", "b")
        if self.chance(0.02):
            return f"({self.pick(*CONSTANTS)}+{self.pick(*HIDDEN_ZEROS)})"
        return self.pick(*(ODD_CONSTANTS if self.chance(0.15) else CONSTANTS))

    def leaf(self, x: str) -> str:
        c, d = self.constant(), self.constant()
        return self.pick(x, x, f"({x}+{c})", f"({c}*{x})", f"({c}*{x}+{d})", f"({x}^2+{c})", f"({c}-{x}^2)")

    def function(self, inner: str) -> str:
        [family] = self.random.choices([SMOOTH, SINGULAR, KINKED, RARE], [8, 9, 3, 1])
        return "(" + self.pick(*family).replace("@", inner) + ")"

    def formula(self, depth: int, x: str = "x") -> str:
        if depth == 0:
            return self.leaf(x)
        if self.chance(0.5):
            return self.function(self.formula(depth - 1, x))
        other = self.constant() if self.chance(0.3) else self.formula(self.random.randrange(depth), x)
        operands = [self.formula(depth - 1, x), other]
        self.random.shuffle(operands)
        return "(" + self.pick("+", "-", "*", "*", "/").join(operands) + ")"

    def some(self, x: str = "x") -> str:
        return self.formula(self.random.choice([1, 1, 2, 2, 2, 3]), x)

    def disguised(self, formula: str) -> str:
        """The same value in another form, or one that only looks the same."""
        form = self.pick(
            "@+" + self.pick(*HIDDEN_ZEROS),
            "@+" + self.pick(*NEAR_ZEROS),
            "Sqrt(@^2)",
            "Ln(Exp(@))",
            "@*(Sin(x)^2+Cos(x)^2)",
            "((@+1)^2-@^2-1)/2",
            "@+Abs(x-30)+x-30",
        )
        return "(" + form.replace("@", formula) + ")"

    def summand(self) -> str:
        c = self.constant()
        shift = self.pick("1", "2", "3", "1/2", "(-7/2)", "(-4)")
        factors = [
            *(f"{c}^k", f"{c}^k", "(-1)^k", "k", "k^2", f"(k+{c})", f"1/(k+{shift})", f"1/(k+{shift})^2", "1/k!"),
            *(f"1/(k^2+{c})", f"k^{c}", f"Exp({c}*k)", "Sign(k-4)", "Abs(k-3)", "Bin(2*k,k)", f"Cos({c}*k)"),
            self.pick("Floor(k/2)", "Floor((2*k+1)/3)", "(-1)^Floor(k/2)", f"ArcTan({c}/(k^2+{shift}*k+1))"),
        ]
        product = "*".join(self.random.choices(factors, k=self.random.choice([1, 2, 2, 3])))
        if self.chance(0.1):
            return f"{product}-{self.constant()}*" + re.sub(r"\bk\b", self.pick("k", "(k+1)"), product)
        return f"{product}+{self.pick(*factors)}" if self.chance(0.15) else product
