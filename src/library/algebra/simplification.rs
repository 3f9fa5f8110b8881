//! Other forms of the same value.

use crate::algebra::poly::Fraction;
use crate::library::prelude::*;
use crate::symbolic::simplify::{self, factorials, logarithms, radicals, trigonometric};
use crate::symbolic::term::{Kernels, Term};
use crate::tidy::forms::{self, through_terms};

/// Changes each formula as a term, and keeps the terms of the result apart.
fn in_terms(
    ev: &mut Evaluator,
    expr: &Expr,
    change: impl Fn(&Term) -> Option<Term>,
) -> Option<Expr> {
    ev.at_desk(|desk| {
        desk.keeps_decimals.set(true);
        let failed = std::cell::Cell::new(false);
        let changed = expr.map_members(&|member| match change(&desk.read(member)) {
            Some(term) => desk.write_terms(&term),
            None => {
                failed.set(true);
                member.clone()
            }
        });
        (!failed.get()).then_some(changed)
    })
}

fn simplified(ev: &mut Evaluator, expr: &Expr) -> Expr {
    if expr.is_list() {
        return expr.map(|item| simplified(ev, item));
    }
    if expr.arguments::<2>(sym::Equation).is_some() {
        return Expr::call(
            sym::Equation,
            [simplified(ev, &forms::difference(expr)), Expr::ZERO],
        );
    }
    let facts = ev.assumptions.facts().clone();
    ev.at_desk(|desk| {
        let term = desk.read(expr);
        if term.is_finite() || term.is_undefined() {
            desk.write(&simplify::thoroughly(&term, &facts))
        } else {
            expr.clone()
        }
    })
}

fn together(expr: &Expr) -> Expr {
    let Some((kernels, fraction)) = Kernels::of(&[], &expr.into()) else {
        return expr.clone();
    };
    let scale = Rational::from(fraction.numer.content().denom().clone());
    let write = |poly| {
        crate::tidy::write::Writer::default()
            .keeping_terms()
            .write(&kernels.write_poly(poly))
    };
    write(&fraction.numer.scaled(&scale)) / (write(&fraction.denom) * Expr::from(scale))
}

fn joined_logarithms(expr: &Expr) -> Expr {
    match logarithms::combine(&expr.into()) {
        Some((argument, others)) => Expr::from(&argument).then(sym::Ln) + Expr::from(&others),
        None => expr.clone(),
    }
}

fn rational_in(expr: &Expr, x: &Expr) -> Option<Fraction> {
    let (_, fraction) =
        Kernels::rational_in(&x.into(), &expr.into()).filter(|_| forms::is_formula(expr))?;
    Some(fraction)
}

functions! { "Simplification", ev;
    /// The smallest form that is found, with the laws of fractions, roots, powers, factorials and angles.
    /// Simplify((x^2-1)/(x-1)+Sin(x)^2+Cos(x)^2) ==> x+2
    algebraic Simplify(expr: Expr) { simplified(ev, &expr) }

    /// Takes roots of numbers out of other roots, and out of denominators.
    /// RadSimp(Sqrt(3+2*Sqrt(2))) ==> Sqrt(2)+1
    exact RadSimp(expr: Expr) { in_terms(ev, &expr, |term| Some(term.transform(&radicals::denest).normal())) }

    /// Cancels factorials whose arguments differ by integers.
    /// FactorialSimplify((n+1)! / n!) ==> n+1
    exact FactorialSimplify(expr: Expr) { simplified(ev, &through_terms(&expr, &factorials::align)) }

    /// Splits logarithms of products, quotients, powers and integers. Their factors are taken to be positive.
    /// LnExpand(Ln(x^2/y)) ==> 2*Ln(x)-Ln(y)
    exact LnExpand(expr: Expr) { in_terms(ev, &expr, |term| Some(logarithms::expand(term))) }

    /// Joins a sum of logarithms into one. Their arguments are taken to be positive.
    /// LnCombine(2*Ln(x)-Ln(y)) ==> Ln(x^2/y)
    exact LnCombine(expr: Expr) { expr.map_members(&joined_logarithms) }

    /// Turns products and powers of sines and cosines into sums.
    /// TrigSimpCombine(2*Sin(x)*Cos(x)) ==> Sin(2*x)
    algebraic TrigSimpCombine(expr: Expr) {
        in_terms(ev, &expr, |term| Some(trigonometric::combine(&trigonometric::without_tangents(term))))
    }

    /// Writes the sines and cosines of sums and of multiples with those of single angles.
    /// TrigExpand(Sin(2*x)) ==> 2*Cos(x)*Sin(x)
    algebraic TrigExpand(expr: Expr) { in_terms(ev, &expr, |term| Some(trigonometric::expand_within(term, &Rational::ONE).expand())) }

    /// A quotient of polynomials in partial fractions.
    /// Apart(2/(x^2-1), x) ==> 1/(x-1)-1/(x+1)
    algebraic Apart(expr: Expr, variable: Option<Expr>) {
        in_terms(ev, &expr, |term| match variable.as_ref().map(Term::from).or_else(|| term.variables().into_iter().next()) {
            Some(x) => simplify::apart(term, &x),
            None => Some(term.clone()),
        })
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
        let replaced = ev.evaluate(&expr.substituted(&part, &replacement))?;
        simplified(ev, &replaced)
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
