"""Distributions, tests, regression and optima agree with SciPy on seeded random inputs."""

import json
import os
import random
import re

import numpy as np
import pytest
from scipy import optimize, stats
from support import PROGRAM, succeed


def written(value):
    return str(np.asarray(value).tolist()).translate(str.maketrans("[]", "{}"))


def numbers(*calls):
    """The value of each call, as numbers in nested lists."""
    script = "".join(f"Write(N({call}, 14)); NewLine();\n" for call in calls)
    lines = succeed(PROGRAM, "-f", input=script).stdout.translate(str.maketrans("{}", "[]")).splitlines()
    assert len(lines) == len(calls)
    return [json.loads(re.sub(r"\.(?!\d)", "", line)) for line in lines]


def figures(test):
    return f"MapSingle(Lambda({{row}}, row[2]), {test})"


def families(rng):
    """Our parameters, and SciPy's distribution."""
    a, b = (round(10 ** rng.uniform(-0.5, 2.5), 2) for _ in range(2))
    p, m, n, k = rng.randint(1, 99) / 100, rng.randint(-50, 50) / 10, rng.randint(2, 400), rng.randint(2, 60)
    return {
        "Bernoulli": ([p], stats.bernoulli(p)),
        "Binomial": ([p, n], stats.binom(n, p)),
        "DiscreteUniform": ([-k, n], stats.randint(-k, n + 1)),
        "Geometric": ([p], stats.geom(p, loc=-1)),
        "NegativeBinomial": ([p, k], stats.nbinom(k, p)),
        "Poisson": ([a], stats.poisson(a)),
        "Hypergeometric": ([k, n, n + k + 9], stats.hypergeom(n + k + 9, n, k)),
        "Uniform": ([m, 6 + k], stats.uniform(m, 6 + k - m)),
        "Exponential": ([a], stats.expon(scale=1 / a)),
        "Gamma": ([a, b], stats.gamma(a, scale=1 / b)),
        "ChiSquare": ([n], stats.chi2(n)),
        "Beta": ([a + 1, b + 1], stats.beta(a + 1, b + 1)),
        "F": ([k, n + 4], stats.f(k, n + 4)),
        "Normal": ([m, a], stats.norm(m, a**0.5)),
        "LogNormal": ([m, p], stats.lognorm(p**0.5, scale=np.exp(m))),
        "t": ([a + 2], stats.t(a + 2)),
    }


@pytest.mark.parametrize("name", families(random.Random()))
def test_distributions(name):
    rng, calls, wanted = random.Random(name), [], []
    for share in [1.1e-6, 0.0131, 0.3137, 0.7219, 0.9991]:
        parameters, theirs = families(rng)[name]
        ours, is_discrete = f"{name}Distribution({written(parameters)[1:-1]})", hasattr(theirs, "pmf")
        x = float(theirs.ppf(share))
        calls.append(
            f"{{Quantile({ours}, {share}), PDF({ours}, {x}), CDF({ours}, {x}), Probability(x > {x}, x, {ours}),"
            f" Expectation({ours}), Variance({ours})}}"
        )
        density = theirs.pmf(x) if is_discrete else theirs.pdf(x)
        wanted.append([x, density, theirs.cdf(x - is_discrete), theirs.sf(x), theirs.mean(), theirs.var()])
    np.testing.assert_allclose(numbers(*calls), wanted, rtol=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_tests(seed):
    rng = np.random.default_rng(seed)
    a, b = (rng.normal(shift, 1 + shift, rng.integers(3, 200)).round(2) for shift in (0, seed))
    table = rng.integers(1, 90, rng.integers(2, 6, 2))
    one, two = stats.ttest_1samp(a, 0.25), stats.ttest_ind(a, b, equal_var=False)
    calls = [f"tTest({written(a)}, 0.25)", f"tTest({written(a)}, {written(b)})", f"ChiSquareTest({written(table)})"]
    wanted = [[*one, one.df], [*two, two.df], stats.chi2_contingency(table, correction=False)[:3]]
    np.testing.assert_allclose(numbers(*map(figures, calls)), wanted, rtol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_regression(seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(1, 9, 50).round(2)
    y = (seed * x + rng.normal(size=50)).round(3)
    for term, values in [("x", x), ("Ln(x)", np.log(x)), ("1/x", 1 / x)]:
        line = stats.linregress(values, y)
        [[weights, errors, determination], correlation] = numbers(
            f"Regression({written(np.c_[x, y])}, {{1, {term}}}, {{x}})", f"Correlation({written(values)}, {written(y)})"
        )
        wanted = [line.intercept, line.slope, line.intercept_stderr, line.stderr, line.rvalue**2, line.rvalue]
        np.testing.assert_allclose([*weights, *errors, determination, correlation], wanted, rtol=1e-9)


def test_linear_programs():
    rng, calls, wanted = np.random.default_rng(20), [], []
    for number in range(150):
        count, height = rng.integers(1, 9, 2)
        rows, bounds = rng.integers(-4, 7, (height + 1, count)), rng.integers(-3, 12, height + 1)
        costs, is_signed, equal = rng.integers(-5, 5, count), rng.random(count) < 0.2, number % 3 == 0
        names = "{" + ",".join(f"x{at}" for at in range(count)) + "}"
        relations = ["==" if equal else "<=", *["<="] * height]
        conditions = [
            f"Dot({written(a)}, {names}) {how} {b}" for a, how, b in zip(rows, relations, bounds, strict=True)
        ]
        conditions += [f"x{at} >= 0" for at in range(count) if not is_signed[at]]
        call = f"Minimize(Dot({written(costs)}, {names}), {{{', '.join(conditions)}}}, {names})"
        calls.append(f"TrapError({call}[1], Infinity)")
        ranges = [(None if signed else 0, None) for signed in is_signed]
        given = {"A_eq": rows[:1], "b_eq": bounds[:1]} if equal else {}
        found, feasible = (optimize.linprog(c, rows, bounds, bounds=ranges, **given) for c in (costs, 0 * costs))
        wanted.append(found.fun if found.success else -np.inf if feasible.success else np.inf)
    assert min(wanted) == -np.inf and max(wanted) == np.inf
    np.testing.assert_allclose(numbers(*calls), wanted, atol=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_no_point_of_a_grid_beats_a_polynomial_maximum(seed):
    rng = random.Random(seed)
    formula = "+".join(f"({rng.randint(-5, 5)})*x^{i}*y^{j}" for i in range(4) for j in range(4 - i))
    conditions = [["x^2+2*y^2 <= 2", "x+y <= 1"], ["x >= -1", "y >= -1", "x+y <= 0.5"], ["y >= x^2-1", "y <= 1"]][
        seed % 3
    ]
    call = f"Maximize({formula}, {{{', '.join(conditions)}}}, {{x,y}})"
    [[value, *place]] = numbers(f"[best := {call}; {{best[1], best[2][1][2], best[2][2][2]}};]")

    def at(text, x, y):
        return eval(text.replace("^", "**"), {"x": x, "y": y})

    grid = np.meshgrid(*[np.linspace(-1.5, 1.5, 1201)] * 2)
    highest = at(formula, *grid)[np.all([at(condition, *grid) for condition in conditions], axis=0)].max()
    assert highest - 1e-9 <= value <= highest + 0.2
    assert at(formula, *place) == pytest.approx(value)


def test_no_point_of_a_grid_beats_a_maximum_with_roots_and_logarithms():
    """Many of the problems are not concave, so that a stationary point need not be best."""
    rng = random.Random(os.environ.get("YACAS_RS_SEED", "1"))
    shapes = [
        "#*Ln(x)+#*Ln(y)",
        "#*Sqrt(x)+#*y",
        "x^(1/#)*y^(#/2)",
        "#*Sqrt(x)+#*Sqrt(y)",
        "Ln(x)+#*y^2",
        "#*Ln(x+y)-x*y",
    ]
    shapes += ["x*y*Exp(-#*x-y)", "Min(#*x,y)-Abs(x-#)", "-#/x-x*y-#/y", "Pi*x*y-#*x", "Exp(x*y/#)", "-Exp(x)-#*Exp(y)"]
    sides = ["#*x+#*y <= 6", "x+#*y <= 4", "x*y >= 1/#", "x*y <= #", "x^2+y^2 <= #", "x-y <= 1/#", "x+y >= 1/#"]

    def drawn(choices):
        return re.sub("#", lambda _: str(rng.randint(1, 4)), rng.choice(choices))

    def at(text, x, y):
        names = {"Ln": np.log, "Sqrt": np.sqrt, "Exp": np.exp, "Min": np.minimum, "Abs": np.abs, "Pi": np.pi}
        return eval(text.replace("^", "**"), names | {"x": x, "y": y})

    problems = [(drawn(shapes), [drawn(sides), "x+y <= 5", "x >= 0", "y >= 0"]) for _ in range(40)]
    figures = "If(IsList(best) And best[2] != {}, {best[1], best[2][1][2], best[2][2][2]}, {})"
    calls = [f"Maximize({formula}, {{{', '.join(conditions)}}}, {{x,y}})" for formula, conditions in problems]
    answers = numbers(*(f"[best := TrapError({call}, 0); {figures};]" for call in calls))
    assert sum(map(bool, answers)) >= len(problems) / 2
    grid = np.meshgrid(*[np.linspace(1e-6, 5, 1001)] * 2)
    for (formula, conditions), answer in zip(problems, answers, strict=True):
        if answer:
            value, *place = answer
            highest = at(formula, *grid)[np.all([at(condition, *grid) for condition in conditions], axis=0)].max()
            assert highest - 1e-9 <= value == pytest.approx(at(formula, *place)), (formula, conditions)
            assert all(at(re.sub("<=", "<= 1e-9+", side).replace(">=", ">= -1e-9+"), *place) for side in conditions)
