//! Limits and series.

use super::{Bound, Problem, explore};
use crate::eval::{Desk, Reach};
use crate::library::algebra::polynomials::Univariate;
use crate::library::prelude::*;
use crate::symbolic::series::{reverted, taylor};
use crate::symbolic::term::Term;
use crate::symbolic::{Context, limit};

/// The terms in rising order. The powers of the distance stay whole, as in `x-1-(x-1)^2/2`.
fn power_series(desk: &Desk, coefficients: &[Term], distance: &Expr) -> Expr {
    let stand_in = if distance.has_head(sym::Plus) || distance.has_head(sym::Minus) {
        Expr::named("$distance")
    } else {
        distance.clone()
    };
    let term = |(power, value): (usize, &Term)| desk.write(value) * stand_in.nth_power(power);
    let sum: Expr = coefficients
        .iter()
        .enumerate()
        .filter(|(_, value)| !value.is_zero())
        .map(term)
        .sum();
    if stand_in == *distance {
        sum
    } else {
        sum.substituted(&stand_in, distance)
    }
}

/// Taylor's coefficients for one case of the parameters.
fn coefficients(desk: &Desk, cx: &Context, problem: &Problem, degree: usize) -> Option<Vec<Term>> {
    crate::algebra::poly::check_degree(degree);
    let listed = |cx: &Context| {
        Some(Term::opaque(
            sym::List,
            taylor(problem.body, problem.x, &problem.others[0], degree, cx)?,
        ))
    };
    Some(explore(desk, cx, &listed)?.children()).filter(|found| found.len() == degree + 1)
}

fn distance(desk: &Desk, x: &Term, centre: &Term) -> Expr {
    if centre.is_finite() {
        desk.write(x) - desk.write(centre)
    } else {
        Expr::ONE / desk.write(x)
    }
}

functions! { "Limits and series", ev;
    /// The limit. If the two sides differ it is `Undefined`.
    /// {Limit(x, 0) Sin(x)/x, Limit(n, Infinity) (1+1/n)^n} ==> {1,Exp(1)}
    rule Limit(variable: Code, point: Expr, expr: Code) {
        Bound::read(ev, &variable, &[&point], &expr, Some(Reach::Near(point.clone(), 0)))?
            .explore(ev, sym::Limit, |problem, cx| limit::two_sided(problem.body, problem.x, &problem.others[0], cx))?
    }

    /// The limit from one side, `Left` or `Right`.
    /// Limit(x, 0, Left) 1/x ==> -Infinity
    rule Limit(variable: Code, point: Expr, side: Expr, expr: Code) {
        let sign = match side.symbol().map(Symbol::name).as_deref() {
            Some("Left") => -1,
            Some("Right") => 1,
            _ => return Err(wrong(3, "Left or Right")),
        };
        Bound::read(ev, &variable, &[&point, &side], &expr, Some(Reach::Near(point.clone(), sign)))?
            .explore(ev, sym::Limit, |problem, cx| limit::one_sided(problem.body, problem.x, &problem.others[0], sign, cx))?
    }

    /// The Taylor polynomial around a point, up to a degree. At `Infinity` it is one in `1/x`.
    /// Taylor(x, 0, 4) Sin(x)/x ==> 1-x^2/6+x^4/120
    rule Taylor(variable: Code, centre: Expr, degree: usize, expr: Code) {
        Bound::read(ev, &variable, &[&centre, &degree.into()], &expr, None)?.each(ev, Symbol::new("Taylor"), |desk, cx, problem| {
            let coefficients = coefficients(desk, cx, &problem, degree)?;
            Some(power_series(desk, &coefficients, &distance(desk, problem.x, &problem.others[0])))
        })?
    }

    /// The Taylor polynomial of the inverse function, around the value that the function has at a point.
    /// InverseTaylor(x, 0, 3) Exp(x)-1 ==> x-x^2/2+x^3/3
    rule InverseTaylor(variable: Code, centre: Expr, degree: usize, expr: Code) {
        Bound::read(ev, &variable, &[&centre, &degree.into()], &expr, None)?.each(ev, Symbol::new("InverseTaylor"), |desk, cx, problem| {
            let own = coefficients(desk, cx, &problem, degree.max(1)).filter(|_| problem.others[0].is_finite())?;
            let inverse = reverted(&own, &[problem.others[0].clone(), Term::one()], degree + 1, cx)?;
            Some(power_series(desk, &inverse, &distance(desk, problem.x, &own[0])))
        })?
    }

    /// The `h` in `y` with `h(f(x)) == g(x)` near `x = 0`, with so many terms.
    /// ReversePoly(x+x^2, x, x, y, 3) ==> y-y^2
    algebraic ReversePoly(f: Expr, g: Expr, x: Symbol, y: Expr, terms: usize) {
        ev.at_desk(|desk| {
            let (x, cx) = (desk.variable(x), desk.context());
            let at_zero = |expr: &Expr| taylor(&desk.read(expr), &x, &Term::zero(), terms.max(1), &cx);
            let (f, g) = (at_zero(&f)?, at_zero(&g)?);
            Some(power_series(desk, &reverted(&f, &g, terms, &cx)?, &(y - desk.write(&f[0]))))
        })
    }

    /// A polynomial without its terms from a degree on.
    /// BigOh((1+x)^6, x, 3) ==> 15*x^2+6*x+1
    algebraic BigOh(polynomial: Expr, variable: Expr, degree: usize) {
        let read = need!(Univariate::read(&polynomial, Some(variable)));
        read.generators.write_dense(&need!(read.dense()).coefficients().iter().take(degree).cloned().collect(), &read.x)
    }
}
