//! Other forms of the same value.

use std::slice::from_ref;

use crate::algebra::poly::Fraction;
use crate::library::prelude::*;
use crate::symbolic::bridge::Generators;
use crate::symbolic::simplify::{self, factorials, logarithms, radicals, trigonometric};
use crate::tidy::functions::transform;

fn together(expr: &Expr) -> Expr {
    let mut generators = Generators::rational(&[], from_ref(expr));
    let Some(fraction) = generators.read_reduced(expr) else {
        return expr.clone();
    };
    let scale = Rational::from(fraction.numer.content().denom().clone());
    generators.write_poly(&fraction.numer.scaled(&scale))
        / (generators.write_poly(&fraction.denom) * Expr::from(scale))
}

fn rational_in(expr: &Expr, x: &Expr) -> Option<Fraction> {
    let mut generators = Generators::rational(from_ref(x), from_ref(expr));
    generators.read_in_first(expr)
}

functions! { "Simplification", ev;
    /// The smallest form that is found, with the laws of fractions, roots, powers, factorials and angles.
    /// Simplify((x^2-1)/(x-1)+Sin(x)^2+Cos(x)^2) ==> x+2
    algebraic Simplify(expr: Expr) { simplify::simplify(&expr) }

    /// Takes roots of numbers out of other roots, and out of denominators.
    /// RadSimp(Sqrt(3+2*Sqrt(2))) ==> Sqrt(2)+1
    exact RadSimp(expr: Expr) { expr.map_members(&|expr| simplify::normal(&transform(expr, &radicals::denest))) }

    /// Cancels factorials whose arguments differ by integers.
    /// FactorialSimplify((n+1)! / n!) ==> n+1
    exact FactorialSimplify(expr: Expr) { expr.map_members(&|expr| simplify::simplify(&factorials::align(expr))) }

    /// Splits logarithms of products, quotients, powers and integers. Their factors are taken to be positive.
    /// LnExpand(Ln(x^2/y)) ==> 2*Ln(x)-Ln(y)
    exact LnExpand(expr: Expr) { logarithms::expand(&expr) }

    /// Joins a sum of logarithms into one. Their arguments are taken to be positive.
    /// LnCombine(2*Ln(x)-Ln(y)) ==> Ln(x^2/y)
    exact LnCombine(expr: Expr) { logarithms::combine(&expr) }

    /// Turns products and powers of sines and cosines into sums.
    /// TrigSimpCombine(2*Sin(x)*Cos(x)) ==> Sin(2*x)
    algebraic TrigSimpCombine(expr: Expr) {
        expr.map_members(&|expr| trigonometric::combine(&trigonometric::without_tangents(expr)))
    }

    /// A quotient of polynomials in partial fractions.
    /// Apart(2/(x^2-1), x) ==> 1/(x-1)-1/(x+1)
    algebraic Apart(expr: Expr, variable: Option<Expr>) {
        let first = || Generators::rational(&[], from_ref(&expr)).exprs().first().cloned();
        variable.or_else(first).map_or(Some(expr.clone()), |x| simplify::apart(&expr, &x))
    }

    /// A sum over one denominator, in lowest terms.
    /// Together(1/x+1/y) ==> (x+y)/(x*y)
    algebraic Together(expr: Expr, _variable: Option<Expr>) { expr.map_members(&together) }

    /// The same as `Together`.
    /// ExpandFrac(a+b/c) ==> (a*c+b)/c
    algebraic ExpandFrac(expr: Expr) { expr.map_members(&together) }

    /// Cancels the common factor of a numerator and a denominator.
    /// GcdReduce((x^2-4)/(x+2), x) ==> x-2
    algebraic GcdReduce(expr: Expr, _variable: Expr) { expr.map_members(&together) }

    /// Replaces a part of an expression, and simplifies.
    /// Eliminate(y, 2*x, (x+y)/x) ==> 3
    algebraic Eliminate(part: Expr, replacement: Expr, expr: Expr) {
        simplify::simplify(&ev.evaluate(&expr.substituted(&part, &replacement))?)
    }

    /// Whether it is a quotient of polynomials in the variable.
    /// IsRationalFunction(1/(x+a), x) ==> True
    fn IsRationalFunction(expr: Expr, variable: Expr) { rational_in(&expr, &variable).is_some() }

    /// Whether it is a quotient of polynomials whose denominator has the higher degree.
    /// IsPureRationalFunction(x^3/(x+1), x) ==> False
    fn IsPureRationalFunction(expr: Expr, variable: Expr) {
        rational_in(&expr, &variable).is_some_and(|fraction| fraction.numer.degree(0) < fraction.denom.degree(0))
    }
}
