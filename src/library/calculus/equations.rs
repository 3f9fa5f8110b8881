//! Equations and roots.

use rustc_hash::FxHashSet;

use crate::algebra::poly::roots::{self, Sturm};
use crate::algebra::poly::{Dense, Fraction};
use crate::halt::effort::{SECOND, bounded};
use crate::library::algebra::numerical::approximate;
use crate::library::algebra::polynomials::Univariate;
use crate::library::language::sequences;
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::shape;
use crate::symbolic::simplify;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::solve::{self, difference};
use crate::tidy::functions::{rationalize, substitute};
use crate::tidy::order::compare;
use crate::tidy::{numeric, scalar};

const MOST_NEWTON_STEPS: usize = 200;

fn equation(name: Symbol, value: Expr) -> Expr {
    Expr::call(sym::Equation, [name.into(), value])
}

/// The sides of the equations in a list, or joined by `And`. `None` if any is an inequality or the like.
fn sides(equations: &Expr) -> Option<Vec<Expr>> {
    match equations.parts() {
        Some((sym::List | sym::And, items)) => Some(
            equations
                .as_call()?
                .descend(|| items.iter().map(sides).collect::<Option<Vec<_>>>())?
                .concat(),
        ),
        Some((
            sym::Less
            | sym::Greater
            | sym::LessOrEqual
            | sym::GreaterOrEqual
            | sym::Inequation
            | sym::Or
            | sym::Not,
            _,
        )) => None,
        _ => match difference(equations) {
            side if side.is_list() => sides(&side),
            side => (side.truth().is_none() && shape::is_finite(&side)).then(|| vec![side]),
        },
    }
}

fn solutions(equations: &Expr, unknowns: &[Symbol]) -> Result<Option<Vec<Vec<Expr>>>> {
    if equations.truth().is_some() {
        return Err(wrong(1, "an equation, written with == and not with ="));
    }
    let sides = need!(sides(equations));
    Ok(bounded(4 * SECOND, || match (&sides[..], unknowns) {
        ([side], &[unknown]) if !simplify::normal(side).is_zero() => Some(
            solve::solve(side, unknown)?
                .into_iter()
                .map(|value| vec![value])
                .collect(),
        ),
        _ => solve_system(&sides, unknowns),
    }))
}

fn unknowns(names: &Expr) -> Result<Vec<Symbol>> {
    let items = names.items_or_itself();
    let names: Option<Vec<_>> = items
        .iter()
        .map(|item| {
            item.symbol()
                .filter(|&name| !name.is_constant() || name == sym::gamma)
        })
        .collect();
    let is_distinct = |names: &Vec<Symbol>| FxHashSet::from_iter(names).len() == names.len();
    names
        .filter(is_distinct)
        .ok_or_else(|| wrong(2, "a variable without a value, or a list of different ones"))
}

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

/// The value of a part that makes an expression zero.
fn such_that(expr: &Expr, part: &Expr) -> Option<Expr> {
    let unknown = Symbol::new("$unknown");
    let mut found = bounded(4 * SECOND, || {
        solve::solve(
            &difference(expr).substituted(part, &unknown.into()),
            unknown,
        )
    })?;
    found.retain(|value| {
        !part
            .variables()
            .iter()
            .any(|&name| value.contains(&name.into()))
    });
    found.into_iter().rev().min_by_key(Expr::size)
}

functions! { "Equations", ev;
    /// The solutions of an equation, or of a list of them for a list of unknowns. `{}` means that there are none.
    /// Polynomials get all complex roots, other equations the real ones, and periodic ones those of one period.
    /// {Solve(x^2 == 4, x), Solve({x+y == 3, x-y == 1}, {x,y})} ==> {{x==(-2),x==2},{{x==2,y==1}}}
    algebraic Solve(equations: Expr, variables: Expr) {
        let names = unknowns(&variables)?;
        let stated = |values: Vec<Expr>| {
            let mut stated: Vec<_> = names.iter().zip(values).map(|(&name, value)| equation(name, value)).collect();
            if variables.is_list() { stated.into() } else { stated.remove(0) }
        };
        need!(solutions(&equations, &names)?).into_iter().map(stated).collect::<Items>()
    }

    /// One solution of an equation, or for lists, the list of the values in each solution.
    /// OldSolve(2*x+3 == 11, x) ==> 4
    algebraic OldSolve(equations: Expr, variables: Expr) {
        if variables.is_list() {
            solutions(&equations, &unknowns(&variables)?)?.map(Expr::from)
        } else {
            such_that(&equations, &variables)
        }
    }

    /// A value of a variable, or of any part, that makes an expression zero.
    /// SuchThat(2*Sin(y)-b, Sin(y)) ==> b/2
    algebraic SuchThat(expr: Expr, part: Expr) { such_that(&expr, &part) }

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
        let found = Sturm::new(&need!(numeric_polynomial(&polynomial))).roots(context::digits() + 10);
        approximate(ev, found.into())?
    }

    /// The number of distinct real roots of a polynomial.
    /// NumRealRoots(x^3-2*x) ==> 3
    rule NumRealRoots(polynomial: Expr) {
        let poly = need!(numeric_polynomial(&polynomial));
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
        let (side, mut current) = (difference(&expr), start);
        let step = &side / ev.call(sym::Deriv, &[variable.into(), side.clone()])?;
        let digits = context::digits() + 10 + need!(scalar::to_rational(&accuracy)).denom().digits();
        for _ in 0..MOST_NEWTON_STEPS {
            let mut value = |expr: &Expr| context::exactly(|| ev.numerically(digits, |ev| ev.evaluate(expr)));
            let here = rationalize(&current);
            let change = if value(&substitute(&side, variable, &here))?.is_zero() {
                Expr::ZERO
            } else {
                value(&substitute(&step, variable, &here))?
            };
            let is_outside = |end: &Option<Expr>, side| {
                end.as_ref().is_some_and(|end| compare(&(&here - rationalize(&change)), end) == Some(side))
            };
            if !shape::is_finite(&change)
                || is_outside(&least, std::cmp::Ordering::Less)
                || is_outside(&most, std::cmp::Ordering::Greater)
            {
                break;
            }
            current = here - rationalize(&change);
            if need!(compare(&change.then(sym::Abs), &accuracy)).is_le() {
                return approximate(ev, current).map(Some);
            }
            current = value(&current)?;
        }
        Expr::named("Fail")
    }
}
