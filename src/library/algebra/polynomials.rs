//! Polynomials.

use std::slice::from_ref;

use super::number_theory::gaussian;
use crate::algebra::integers::gaussian::Gaussian;
use crate::algebra::poly::{self, Dense, Fraction, Poly, groebner};
use crate::library::language::sequences;
use crate::library::prelude::*;
use crate::symbolic::term::common_measure;
use crate::tidy::Product;
use crate::tidy::bridge::{Generators, expand};
use crate::tidy::forms;
use crate::tidy::forms::difference;
use crate::tidy::forms::linear;

/// A call such as `Sin(x)` can, but `x^2` and `x*y` would not be found again once products are multiplied out.
fn can_be_variable(expr: &Expr) -> bool {
    let is_arithmetic = matches!(
        expr.head(),
        Some(sym::Plus | sym::Minus | sym::Times | sym::Divide | sym::List)
    );
    !is_arithmetic
        && !expr.is_number()
        && !expr
            .arguments(sym::Power)
            .is_some_and(|[_, exponent]| exponent.is_integer())
}

pub fn check_variable(expr: &Expr, position: usize) -> Result<()> {
    if can_be_variable(expr) {
        Ok(())
    } else {
        Err(wrong(position, "a variable"))
    }
}

/// An expression as a polynomial in the given variable, or else in its first.
pub struct Univariate {
    pub generators: Generators,
    pub fraction: Fraction,
    pub x: Expr,
}

impl Univariate {
    pub fn read(expr: &Expr, x: Option<Expr>) -> Option<Self> {
        let x = x.or_else(|| {
            Generators::rational(&[], from_ref(expr))
                .exprs()
                .iter()
                .find(|x| !x.variables().is_empty())
                .cloned()
        });
        let x = Some(x.unwrap_or_else(|| Expr::named("x"))).filter(can_be_variable)?;
        let mut generators = Generators::rational(from_ref(&x), from_ref(expr));
        let fraction = generators
            .read_in_first(expr)
            .filter(|fraction| fraction.denom.degree(0) == 0)?;
        Some(Self {
            generators,
            fraction,
            x,
        })
    }

    fn degree(&self) -> u32 {
        self.fraction.numer.degree(0)
    }

    fn coefficient(&self, power: u32) -> Expr {
        self.generators.write(&Fraction::new(
            &self.fraction.numer.coefficient(0, power),
            &self.fraction.denom,
        ))
    }

    pub fn dense(&self) -> Option<Dense<Fraction>> {
        self.fraction.dense(0)
    }

    fn write(&self, dense: &Dense<Fraction>) -> Expr {
        self.generators.write_dense(dense, &self.x)
    }
}

/// Expressions as polynomials with the same variables. Unless `is_loose`, each must be one in its plain unknowns.
pub fn polynomials(
    exprs: &[Expr],
    first: &[Expr],
    is_loose: bool,
) -> Option<(Generators, Vec<Poly>)> {
    let mut generators = Generators::rational(first, exprs);
    let read = |expr| {
        generators
            .read_reduced(expr)
            .filter(|fraction| fraction.denom.is_constant())
            .map(|fraction| fraction.numer)
    };
    let polys = exprs.iter().map(read).collect::<Option<_>>()?;
    (is_loose
        || generators
            .exprs()
            .iter()
            .all(|expr| expr.symbol().is_some_and(|name| !name.is_constant())))
    .then_some((generators, polys))
}

/// `None` unless the divisor has an unknown, since `Mod(n,2)` is not a question about polynomials.
pub fn long_division(a: &Expr, b: &Expr) -> Option<(Expr, Expr)> {
    let divisor = Univariate::read(b, None)
        .filter(|divisor| divisor.degree() > 0 && (a.is_number() || a.contains(&divisor.x)))?;
    let Univariate {
        mut generators,
        fraction,
        x,
    } = divisor;
    let dividend = generators.read_in_first(a)?;
    let (quotient, rest) = dividend.dense(0)?.div_rem(&fraction.dense(0)?);
    Some((
        generators.write_dense(&quotient, &x),
        generators.write_dense(&rest, &x),
    ))
}

pub fn common_divisor(values: &[Expr], is_multiple: bool) -> Option<Expr> {
    if let Some(numbers) = values
        .iter()
        .map(Expr::rational)
        .collect::<Option<Vec<_>>>()
    {
        let lcm = |a: Rational, b: &Rational| {
            Rational::new(a.numer().lcm(b.numer()), a.denom().gcd(b.denom()))
        };
        let first = numbers
            .first()
            .map_or(i64::from(is_multiple).into(), Rational::abs);
        return Some(
            numbers
                .iter()
                .fold(first, |common, next| {
                    if is_multiple {
                        lcm(common, next)
                    } else {
                        common_measure(&common, next)
                    }
                })
                .into(),
        );
    }
    if let Some(numbers) = values.iter().map(gaussian).collect::<Option<Vec<_>>>() {
        let join = if is_multiple {
            Gaussian::lcm
        } else {
            Gaussian::gcd
        };
        return numbers.into_iter().reduce(join).map(Expr::from);
    }
    if values.iter().all(|value| value.variables().is_empty()) {
        // Rational multiples of one constant.
        let (_, factors) = Product::of(values.iter().find(|value| !value.is_zero())?).into_parts();
        let unit = Product::from_parts(Expr::ONE, factors).finish();
        let ratios: Vec<_> = values
            .iter()
            .map(|value| (value / &unit).rational().map(Expr::from))
            .collect::<Option<_>>()?;
        return Some(common_divisor(&ratios, is_multiple)? * unit);
    }
    // `Gcd(n,6)` may be meant for integers, where the answer for polynomials would be wrong.
    let is_polynomial = |value: &Expr| value.is_zero() || !value.variables().is_empty();
    let (generators, polys) =
        polynomials(values, &[], false).filter(|_| values.iter().all(is_polynomial))?;
    let contents: Vec<_> = polys.iter().map(|poly| poly.content().into()).collect();
    let join = |a: Poly, b: &Poly| {
        if is_multiple {
            &a * a.cofactors(b).2
        } else {
            a.gcd(b)
        }
    };
    let common = polys
        .iter()
        .fold(Poly::from(i64::from(is_multiple)), join)
        .primitive();
    Some(
        generators.write_poly(&common.scaled(&common_divisor(&contents, is_multiple)?.rational()?)),
    )
}

/// A product that is left as it is written.
pub fn written_product(factors: impl Iterator<Item = (Expr, i64)>) -> Option<Expr> {
    let power = |(base, count): (Expr, i64)| {
        if count == 1 {
            base
        } else {
            Expr::call(sym::Power, [base, count.into()])
        }
    };
    factors
        .map(power)
        .reduce(|left, right| Expr::call(sym::Times, [left, right]))
}

/// The digits of a number or a polynomial in a base, the lowest first.
fn digits(n: &Expr, base: &Expr) -> Option<Vec<Expr>> {
    let divide = |n: &Expr| match (n.integer(), base.integer()) {
        (Some(n), Some(base)) => (!n.is_negative() && base > Integer::ONE)
            .then(|| ((&n / &base).into(), (n % base).into())),
        _ if !n.contains(&Univariate::read(base, None)?.x) && !base.is_number() => {
            Some((Expr::ZERO, n.clone()))
        }
        _ => long_division(n, base),
    };
    let (mut rest, mut digits) = (n.clone(), Vec::new());
    while !rest.is_zero() {
        halt::poll();
        let digit;
        (rest, digit) = divide(&rest)?;
        digits.push(digit);
    }
    Some(digits)
}

functions! { "Polynomials", ev;
    /// Multiplies out products and powers. With a variable, or a list of them, it gathers their powers.
    /// Expand((x+1)^3) ==> x^3+3*x^2+3*x+1
    algebraic Expand(expr: Expr, variables: Option<Expr>) {
        expand(&expr, &super::arithmetic::spread(variables.into_iter().collect()))
    }

    /// Multiplies out products and powers.
    /// ExpandBrackets((a+b)*(a-b)) ==> a^2-b^2
    algebraic ExpandBrackets(expr: Expr) { expand(&expr, &[]) }

    /// Multiplies out, and gathers the terms that have the same power of a variable, or of each in a list.
    /// Collect(a*x+y+b*x, x) ==> (a+b)*x+y
    algebraic Collect(expr: Expr, variables: Expr) {
        let variables = variables.items_or_itself();
        for variable in variables.iter() {
            check_variable(variable, 2)?;
        }
        expand(&expr, &variables)
    }

    /// The highest power of the variable, and `-Infinity` for zero.
    /// Degree(x^2*y^3, y) ==> 3
    exact Degree(polynomial: Expr, variable: Option<Expr>) {
        let read = need!(Univariate::read(&polynomial, variable));
        if read.fraction.is_zero() { -Expr::INFINITY } else { Expr::Int(read.degree().into()) }
    }

    /// The coefficient of a power of the variable, or of each in a list.
    /// Coef((x+2)^3, x, 1) ==> 12
    algebraic Coef(polynomial: Expr, variable: Expr, power: Expr) {
        check_variable(&variable, 2)?;
        let read = need!(Univariate::read(&polynomial, Some(variable)));
        let at = |power: &Expr| {
            Some(u32::try_from(power.integer()?.saturated()).map_or(Expr::ZERO, |power| read.coefficient(power)))
        };
        if power.is_list() { power.try_map(|power| at(power).ok_or(())).ok() } else { at(&power) }
    }

    /// The coefficient of the highest power.
    /// LeadingCoef(5-3*x^2) ==> -3
    algebraic LeadingCoef(polynomial: Expr, variable: Option<Expr>) {
        Univariate::read(&polynomial, variable).map(|read| read.coefficient(read.degree()))
    }

    /// The coefficient of the power 0.
    /// ConstantTerm((x+3)^2) ==> 9
    algebraic ConstantTerm(polynomial: Expr, variable: Option<Expr>) {
        need!(Univariate::read(&polynomial, variable)).coefficient(0)
    }

    /// The positive number that leaves coprime integer coefficients.
    /// Content(6*x^2+9) ==> 3
    algebraic Content(polynomial: Expr) { need!(polynomials(&[polynomial], &[], true)).1[0].content().abs() }

    /// The polynomial divided by its content.
    /// PrimitivePart(6*x^2+9) ==> 2*x^2+3
    algebraic PrimitivePart(polynomial: Expr) {
        let (generators, polys) = need!(polynomials(&[polynomial], &[], true));
        generators.write_poly(&polys[0].primitive().scaled(&polys[0].content().sign().into()))
    }

    /// The polynomial divided by its leading coefficient.
    /// Monic(3*x+6) ==> x+2
    algebraic Monic(polynomial: Expr, variable: Option<Expr>) {
        let read = need!(Univariate::read(&polynomial, variable));
        read.write(&need!(read.dense()).monic())
    }

    /// The polynomial in nested form.
    /// Horner(x^2+2*x+3, x) ==> (x+2)*x+3
    algebraic Horner(polynomial: Expr, variable: Option<Expr>) {
        let read = need!(Univariate::read(&polynomial, variable));
        let coefficients = need!(read.dense());
        coefficients
            .coefficients()
            .iter()
            .rev()
            .fold(Expr::ZERO, |sum, value| sum * &read.x + read.generators.write(value))
    }

    /// The value of the polynomial with these coefficients, the constant one first.
    /// EvaluateHornerScheme({1,2,3}, 10) ==> 321
    exact EvaluateHornerScheme(coefficients: List, x: Expr) {
        coefficients.iter().rev().fold(Expr::ZERO, |sum, value| value + &x * sum)
    }

    /// Whether an expression is a polynomial in the variable.
    /// CanBeUni(x, x^2+a) ==> True
    fn CanBeUni(variable: Expr, expr: Expr) { Univariate::read(&expr, Some(variable)).is_some() }

    /// Whether an expression is a polynomial in one variable.
    /// CanBeUni(x^2+1) ==> True
    fn CanBeUni(expr: Expr) {
        expr.variables().len() < 2 && Univariate::read(&expr, expr.variables().pop().map(Expr::from)).is_some()
    }

    /// Whether it is `a*x+b`. If so, `Matched'a()` and `Matched'b()` give the coefficients.
    /// [ MatchLinear(x, 3*x+2); {Matched'a(), Matched'b()}; ] ==> {3,2}
    fn MatchLinear(variable: Expr, expr: Expr) {
        ev.memory.linear_match = linear(&expr, &variable).filter(|[slope, _]| !slope.is_zero());
        ev.memory.linear_match.is_some()
    }

    /// The slope that `MatchLinear` last found.
    /// [ MatchLinear(x, 3*x); Matched'a(); ] ==> 3
    rule "Matched'a"() { ev.memory.linear_match.as_ref().map(|found| found[0].clone()) }

    /// The constant that `MatchLinear` last found.
    /// [ MatchLinear(x, x+2); Matched'b(); ] ==> 2
    rule "Matched'b"() { ev.memory.linear_match.as_ref().map(|found| found[1].clone()) }

    /// The greatest common divisor of two polynomials, either of which may be a number. A variable goes first in it.
    /// PolynomialGcd(x^3-8, x^2-4) ==> x-2
    algebraic PolynomialGcd(a: Expr, b: Expr, variable: Option<Symbol>) {
        let first = Vec::from_iter(variable.map(Expr::from));
        let (generators, polys) = need!(polynomials(&[a, b], &first, false));
        generators.write_poly(&polys[0].gcd(&polys[1]))
    }

    /// The resultant, which is zero where two polynomials have a common root in the variable.
    /// Resultant(x^2-a, x-2, x) ==> 4-a
    algebraic Resultant(a: Expr, b: Expr, variable: Expr) {
        let (generators, polys) = need!(polynomials(&[a, b], &[variable], true));
        let is_plain = polys.iter().all(|poly| !generators.hides_first(&poly.clone().into()));
        is_plain.then(|| generators.write_poly(&polys[0].resultant(&polys[1], 0)))
    }

    /// The discriminant, which is zero where a polynomial has a multiple root in the variable.
    /// Discriminant(a*x^2+b*x+c, x) ==> b^2-4*a*c
    algebraic Discriminant(polynomial: Expr, variable: Expr) {
        check_variable(&variable, 2)?;
        let read = Univariate::read(&polynomial, Some(variable)).filter(|read| read.degree() > 0);
        let read = read.ok_or_else(|| wrong(1, "a polynomial of degree 1 or more in the variable"))?;
        let Fraction { numer, denom } = &read.fraction;
        let value = Fraction::new(&numer.discriminant(0), &denom.pow(2 * read.degree() - 2));
        read.generators.write(&need!(read.generators.reduce(&value)))
    }

    /// The reduced Gröbner basis in the lexicographic order. A list of variables sets that order.
    /// Groebner({x*y-2, x-y-1}) ==> {x-y-1,y^2+y-2}
    algebraic Groebner(polynomials: List, variables: Option<List>) {
        let sides: Vec<_> = polynomials.iter().map(difference).collect();
        let (generators, polys) = need!(self::polynomials(&sides, variables.as_deref().map_or(&[], |list| list), true));
        groebner::basis(&polys).iter().map(|poly| generators.write_poly(poly)).collect::<Items>()
    }

    /// The polynomial whose roots are the primitive `n`-th roots of unity.
    /// Cyclotomic(6, x) ==> x^2-x+1
    exact Cyclotomic(n: Positive, x: Expr) {
        halt::check_items((n.saturated() as usize).saturating_mul(50));
        let mut generators = Generators::rational(&[], &[]);
        generators.index(&x);
        generators.write_poly(&poly::cyclotomic(n.saturated() as u32, 0))
    }

    /// An integer or a polynomial as a sum of powers of a base. The sum is left as it is written.
    /// PAdicExpand(100, 3) ==> 2*3^2+3^4+1
    rule PAdicExpand(n: Expr, base: Expr) {
        let digits = need!(digits(&n, &base));
        let term = |(power, digit): (usize, &Expr)| {
            let factors = [(digit.clone(), i64::from(!digit.is_one() || power == 0)), (base.clone(), power as i64)];
            written_product(factors.into_iter().filter(|factor| factor.1 > 0)).filter(|_| !digit.is_zero())
        };
        let terms = digits.iter().enumerate().skip(1).chain(digits.first().map(|digit| (0, digit))).filter_map(term);
        terms.reduce(|left, right| Expr::call(sym::Plus, [left, right])).unwrap_or(Expr::ZERO)
    }

    /// The polynomial of least degree through the points with these `x` and `y` values.
    /// LagrangeInterpolant({0,1,2}, {1,3,7}, x) ==> x^2+x+1
    algebraic LagrangeInterpolant(xs: List, ys: List, x: Expr) {
        if xs.len() != ys.len() {
            return Err(wrong(2, format!("a list of {} values", xs.len())));
        }
        if sequences::distinct(xs.0.clone().each()).len() < xs.len() {
            return Err(wrong(1, "a list of distinct values"));
        }
        let others = |at: usize| xs.iter().enumerate().filter(move |other| other.0 != at).map(|(_, other)| other);
        let term = |at: usize| {
            &ys[at]
                * others(at).inspect(|_| halt::poll()).map(|other| (&x - other) / (&xs[at] - other)).product::<Expr>()
        };
        forms::normal(&(0..xs.len()).map(term).sum())
    }
}
