//! Polynomials.

use crate::algebra::poly::{self, Fraction, groebner};
use crate::library::language::sequences;
use crate::library::prelude::*;
use crate::tidy::bridge::{Generators, expand};
use crate::tidy::forms::{difference, linear};
use crate::tidy::polynomial::{
    Univariate, can_be_variable, in_powers_of, interpolant, polynomials,
};

pub fn check_variable(expr: &Expr, position: usize) -> Result<()> {
    if can_be_variable(expr) {
        Ok(())
    } else {
        Err(wrong(position, "a variable"))
    }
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
    rule PAdicExpand(n: Expr, base: Expr) { in_powers_of(&n, &base) }

    /// The polynomial of least degree through the points with these `x` and `y` values.
    /// LagrangeInterpolant({0,1,2}, {1,3,7}, x) ==> x^2+x+1
    algebraic LagrangeInterpolant(xs: List, ys: List, x: Expr) {
        if xs.len() != ys.len() {
            return Err(wrong(2, format!("a list of {} values", xs.len())));
        }
        if sequences::distinct(xs.0.clone().each()).len() < xs.len() {
            return Err(wrong(1, "a list of distinct values"));
        }
        interpolant(&xs, &ys, &x)
    }
}
