"""Exported formulas are run by a C compiler, by R and by Python, and must give the values that `N` gives."""

import json
import math
import os
import random

import numpy as np
import pytest
import scipy.special
from support import PROGRAM, need, succeed

POINT = {"x": 0.75, "y": -2.25}
COUNT = 300 * int(os.environ.get("YACAS_RS_SCALE", "1"))
LEAVES = ["x", "y", "x", "y", "1", "2", "3", "7", "(-2)", "100000", "0.5", "1.25e2", "Pi", "GoldenRatio"]
# Each is real wherever its arguments are, and none jumps at a value that the leaves can give exactly.
FORMS = [
    *["($+$)", "($-$)", "($*$)", "($/$)", "(-$)"] * 3,
    *["($^2)", "($^(-1))", "(Abs($)^(1/3))", "Sqrt(Abs($))", "Ln(1+Abs($))", "Exp(Sin(ArcTan($)))", "Tanh($)"],
    *["Sec(ArcTan($)/2)", "ArcSinh($)", "Erf($)", "Erfc(Tanh($))", "(Tanh($)+2)!", "Gamma(2+Tanh($))"],
    *["Max($,$,$)", "Min({$,$})", "Sign($+0.0137)", "Round(3*Tanh($)+0.0137)", "Floor(Tanh($)+0.0137)"],
    *["Mod(9*Tanh($)+0.0137,2)", "If($>0.0137,$,$)", "If(Not $<0.0137 And x>0 Or y>1,If($<0.0137,1,2),$)"],
]
HELD = ["1/(2+3)", "If(x>0,1,3)/2", "100000*100000", "2^100/3^50", "Sqrt(2^70)", "-2^2", "(-2)^2", "2^3^2", "x-(y-1)"]
HELD += ["Mod(7,4)/2", "Div(-7,2)", "Rem(-7,2)", "Round(-2.5)", "Round(2.5)", "x/(y*x)", "if (x<0) 1 else 1/2"]
TIDIED = ["x/25!", "2^64*x", "x*(3^700+1)/3^699", "-x/3", "x*(-2/3)", "Pi*x", "x!", "Max(x,y,5)", "Beta(x,3/2)"]
SPECIAL = {
    "C": [],
    "R": ["BesselJ(1/3,x)", "BesselI(2,x)", "Digamma(x)", "IncompleteGamma(x,3/2)", "Bin(x,2)", "Abs(x+3-2*I)"],
    "Python": ["Zeta(x+2)", "LambertW(x)", "FresnelSin(x)", "FresnelCos(y)", "Erfi(x)", "LnGamma(x)"],
}
SPECIAL["R"] += ["Determinant({{x,y},{1,2}}*{{1,2},{3,x}})", "({{x,y},{3,4}})[1][2]"]
SPECIAL["R"] += ["RegularizedGammaP(1/3,x)", "RegularizedGammaQ(1/3,x)", "RegularizedBeta(x,1/3,5/2)"]
SPECIAL["Python"] += SPECIAL["R"]


def random_formula(generator, depth):
    if depth == 0 or generator.random() < 0.1:
        return generator.choice(LEAVES)
    first, *rest = generator.choice(FORMS).split("$")
    return first + "".join(random_formula(generator, depth - 1) + piece for piece in rest)


def answers(lines):
    return succeed(PROGRAM, "--secure", input="\n".join(lines) + "\n").stdout.splitlines()


def run_c(codes, folder):
    variables = "".join(f"double {name} = {value};" for name, value in POINT.items())
    prints = "".join(f'printf("%.17g\\n", (double) ({code}));\n' for code in codes)
    (folder / "a.c").write_text(f"#include <math.h>\n#include <stdio.h>\nint main(void) {{{variables}\n{prints}}}")
    succeed(need("cc"), "-std=c99", "-pedantic-errors", "a.c", "-lm", cwd=folder)
    return succeed(folder / "a.out").stdout.split()


def run_r(codes, folder):
    variables = "".join(f"{name} <- {value}\n" for name, value in POINT.items())
    (folder / "a.R").write_text(variables + "".join(f'cat(sprintf("%.17g\\n", {code}))\n' for code in codes))
    return succeed(need("Rscript"), "a.R", cwd=folder).stdout.split()


def run_python(codes, _folder):
    return [eval(code, {"np": np, "scipy": scipy} | POINT) for code in codes]


@pytest.mark.parametrize(("language", "execute"), [("C", run_c), ("R", run_r), ("Python", run_python)])
def test_exported_formulas_have_the_value_that_n_gives(language, execute, tmp_path):
    generator = random.Random(os.environ.get("YACAS_RS_SEED", "1"))
    formulas = [random_formula(generator, 3) for _ in range(COUNT)]
    chosen = [f"Hold({formula})" for formula in HELD + SPECIAL[language]] + TIDIED
    formulas = chosen + [f"Hold({formula})" for formula in formulas]
    point = "; ".join(f"{name} := {round(value * 4)}/4" for name, value in POINT.items())
    values = answers([point, *(f"TrapError(N(Eval({formula}), 17), failed)" for formula in formulas)])[1:]
    assert len(values) == len(formulas)

    # A formula that divides by zero has no value to compare.
    def is_finite(formula):
        return not any(word in formula for word in ("Infinity", "Undefined", "failed"))

    assert all(map(is_finite, values[: len(chosen)]))
    cases = [(formula, float(value)) for formula, value in zip(formulas, values, strict=True) if is_finite(value)]
    assert len(cases) > 0.9 * len(formulas)
    codes = [json.loads(code) for code in answers(f"{language}Form({formula})" for formula, _ in cases)]
    wrong = [
        (formula, code, value, found)
        for (formula, value), code, found in zip(cases, codes, execute(codes, tmp_path), strict=True)
        if not math.isclose(float(found), value, rel_tol=1e-7, abs_tol=1e-9)
    ]
    assert not wrong


@pytest.mark.parametrize(("language", "execute"), [("C", run_c), ("R", run_r)])
def test_an_else_stays_with_its_if(language, execute, tmp_path):
    program = "Hold([For(y := 0, y < 3, y++) If(y > 0, If(y > 1, x := x+10), x := x+100);])"
    code = json.loads(succeed(PROGRAM, "-i", f"{language}Form({program})").stdout, strict=False)
    # C has no block that gives a value, so it runs between two of the harness's statements.
    codes = [f'x)); {code} printf("%g\\n", (double) (x'] if language == "C" else [f"{{{code}; x}}"]
    assert float(execute(codes, tmp_path)[-1]) == 110.75
