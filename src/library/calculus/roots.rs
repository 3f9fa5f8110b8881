//! The roots of polynomials, and Newton's method.

use crate::algebra::poly::roots::{self, Sturm};
use crate::algebra::poly::{Dense, Fraction};
use crate::library::algebra::numerical::approximate;
use crate::library::language::sequences;
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::facts::Facts;
use crate::symbolic::solve::polynomial::square_free;
use crate::symbolic::term::Term;
use crate::tidy::forms::{difference, roots_of};
use crate::tidy::functions::rationalize;
use crate::tidy::newton::{Ending, Newton};
use crate::tidy::polynomial::Univariate;
use crate::tidy::{numeric, scalar};

fn roots(polynomial: &Expr, variable: Option<Expr>) -> Option<Vec<Expr>> {
    let side = difference(polynomial);
    roots_of(&side, &Univariate::read(&side, variable)?.x)
}

/// A polynomial, other than zero, with numbers as coefficients.
fn numeric_polynomial(polynomial: &Expr) -> Option<Dense<Rational>> {
    let read = Univariate::read(&rationalize(polynomial), None)?;
    let close = |value: &Fraction| {
        value.constant().or_else(|| {
            scalar::to_rational(&numeric::evaluate(
                &read.generators.write(value),
                3 * context::digits(),
            )?)
        })
    };
    read.dense()?
        .coefficients()
        .iter()
        .map(close)
        .collect::<Option<Dense<_>>>()
        .filter(|poly| !poly.is_zero())
}

/// The same without repeated factors, since rounding would split a multiple root or lose it.
fn with_simple_roots(polynomial: &Expr) -> Option<Dense<Rational>> {
    let term = Term::from(polynomial);
    match &term.variables()[..] {
        [x] if !term.coefficients_in(x)?.iter().all(Term::is_number) => {
            numeric_polynomial(&Expr::from(&square_free(&term, x, &Facts::none())?))
        }
        _ => numeric_polynomial(polynomial),
    }
}

functions! { "Roots", ev;
    /// The roots of a polynomial, each as often as it occurs. A single root comes without a list.
    /// PSolve(x^2-7*x+10, x) ==> {2,5}
    algebraic PSolve(polynomial: Expr, variable: Expr) {
        let mut roots = need!(roots(&polynomial, Some(variable)));
        if roots.len() == 1 { roots.remove(0) } else { roots.into() }
    }

    /// The distinct roots of a polynomial.
    /// Roots(x^3-3*x+2) ==> {-2,1}
    algebraic Roots(polynomial: Expr) {
        sequences::distinct(need!(roots(&polynomial, None)).into_iter())
    }

    /// The roots of a polynomial, each with how often it occurs.
    /// RootsWithMultiples(x^3-3*x+2) ==> {{-2,1},{1,2}}
    algebraic RootsWithMultiples(polynomial: Expr) {
        need!(roots(&polynomial, None))
            .chunk_by(Expr::eq)
            .map(|run| vec![run[0].clone(), run.len().into()])
            .collect::<Vec<_>>()
    }

    /// The distinct real roots of a polynomial, as decimals in rising order.
    /// FindRealRoots(x^3-x-1) ==> {1.324717957}
    rule FindRealRoots(polynomial: Expr) {
        let found = Sturm::new(&need!(with_simple_roots(&polynomial))).roots(context::digits() + 10);
        approximate(ev, found.into())?
    }

    /// The number of distinct real roots of a polynomial.
    /// NumRealRoots(x^3-2*x) ==> 3
    rule NumRealRoots(polynomial: Expr) {
        let poly = need!(with_simple_roots(&polynomial));
        Sturm::new(&poly).count_between(&-roots::bound(&poly), &roots::bound(&poly))
    }

    /// A number that no root of a polynomial exceeds in size.
    /// MaximumBound(x^2-7*x+10) ==> 11
    rule MaximumBound(polynomial: Expr) { roots::bound(&need!(numeric_polynomial(&polynomial))) }

    /// A positive number that every root but 0 exceeds in size.
    /// MinimumBound(x^2-4) ==> 4/5
    rule MinimumBound(polynomial: Expr) {
        roots::bound(&need!(numeric_polynomial(&polynomial)).coefficients().iter().rev().cloned().collect()).recip()
    }

    /// A zero by Newton's method, once a step is below the accuracy.
    /// It gives `Fail` if the steps leave the range, or do not settle.
    /// Newton(x^2-2, x, 1, 0.000001) ==> 1.414213562
    rule Newton(expr: Expr, variable: Symbol, start: Expr, accuracy: Scalar, least: Option<Expr>, most: Option<Expr>) {
        let side = difference(&expr);
        let slope = ev.call(sym::Deriv, &[variable.into(), side.clone()])?;
        let digits = context::digits() + 10 + need!(scalar::to_rational(&accuracy)).denom().digits();
        let search = Newton { step: &side / slope, side, variable, accuracy: accuracy.clone(), least, most };
        match search.run(start, &mut |expr| context::exactly(|| ev.numerically(digits, |ev| ev.evaluate(expr))))? {
            Ending::Root(root) => Some(approximate(ev, root)?),
            Ending::Lost => Some(Expr::named("Fail")),
            Ending::Symbolic => None,
        }
    }
}
