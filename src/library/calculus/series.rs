//! Limits and series.

use super::{ALLOWANCE, Bound, Problem, digits, explore_list};
use crate::eval::{Desk, Reach};
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::series::{Monomial, residue, reverted, series, taylor, taylor_in_several};
use crate::symbolic::term::Term;
use crate::symbolic::{Context, approximate, limit};
use crate::tidy::polynomial::Univariate;

/// The terms in the order given. The powers of the distance stay whole, as in `x-1-(x-1)^2/2`.
fn in_powers(desk: &Desk, terms: impl Iterator<Item = Monomial>, distance: &Expr) -> Expr {
    let stand_in = if distance.has_head(sym::Plus) || distance.has_head(sym::Minus) {
        Expr::named("$distance")
    } else {
        distance.clone()
    };
    let term = |Monomial {
                    coefficient,
                    exponent,
                }| match exponent.small().map(usize::try_from) {
        Some(Ok(power)) => desk.write(&coefficient) * stand_in.nth_power(power),
        _ if exponent.looks_negative() => {
            desk.write(&coefficient) / stand_in.pow(desk.write(&-exponent))
        }
        _ => desk.write(&coefficient) * stand_in.pow(desk.write(&exponent)),
    };
    let sum: Expr = terms
        .filter(|term| !term.coefficient.is_zero())
        .map(term)
        .sum();
    if stand_in == *distance {
        sum
    } else {
        sum.substituted(&stand_in, distance)
    }
}

fn power_series(desk: &Desk, coefficients: &[Term], distance: &Expr) -> Expr {
    let terms = (0..)
        .zip(coefficients)
        .map(|(power, value): (i64, _)| Monomial {
            coefficient: value.clone(),
            exponent: power.into(),
        });
    in_powers(desk, terms, distance)
}

fn general_series(desk: &Desk, cx: &Context, problem: &Problem, degree: i64) -> Option<Expr> {
    let (x, point) = (problem.x, &problem.others[0]);
    let listed = |cx: &Context| {
        let terms = series(problem.body, x, point, 1, degree, cx)?;
        Some(Term::opaque(
            sym::List,
            terms
                .into_iter()
                .flat_map(|term| [term.coefficient, term.exponent])
                .collect(),
        ))
    };
    let pairs = explore_list(desk, cx, &listed)?;
    let side = point.infinity_sign();
    let terms = pairs.chunks(2).map(|pair| Monomial {
        coefficient: pair[0].clone(),
        exponent: &pair[1] * if side.is_some() { -1 } else { 1 },
    });
    Some(in_powers(
        desk,
        terms,
        &side.map_or_else(|| distance(desk, x, point), |side| desk.write(&(x * side))),
    ))
}

fn in_several_variables(ev: &mut Evaluator, bound: &Bound, degree: usize) -> Result<Option<Expr>> {
    let names: Option<Vec<_>> = need!(bound.variable.items_of(sym::List))
        .iter()
        .map(Expr::symbol)
        .collect();
    let names = names.ok_or_else(|| wrong(1, "a list of variables"))?;
    ev.exactly(&bound.values, true, |ev, values| {
        let centre = values[0]
            .items_of(sym::List)
            .filter(|centre| centre.len() == names.len())
            .ok_or_else(|| wrong(2, "a list with a value for each variable"))?;
        Ok(ev.at_desk(|desk| {
            let variables: Vec<_> = names.iter().map(|&name| desk.variable(name)).collect();
            let centre: Vec<_> = centre.iter().map(|value| desk.read(value)).collect();
            let stand_ins: Vec<_> = names
                .iter()
                .map(|name| Term::from(Symbol::new(&format!("{}$", name.name()))))
                .collect();
            let parts = halt::effort::bounded(ALLOWANCE, || {
                taylor_in_several(
                    &desk.read(&values[2]),
                    &variables,
                    &centre,
                    &stand_ins,
                    degree,
                    &desk.context(),
                )
            })?;
            let sum: Expr = parts
                .iter()
                .flat_map(Term::terms)
                .map(|term| desk.write(&term))
                .sum();
            Some((0..names.len()).fold(sum, |sum, at| {
                sum.substituted(
                    &desk.write(&stand_ins[at]),
                    &distance(desk, &variables[at], &centre[at]),
                )
            }))
        }))
    })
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
    explore_list(desk, cx, &listed)
}

fn distance(desk: &Desk, x: &Term, centre: &Term) -> Expr {
    if centre.is_finite() {
        desk.write(x) - desk.write(centre)
    } else {
        Expr::ONE / desk.write(x)
    }
}

/// From one side, or from both if that is 0. Inside `N`, a limit that has no closed form is found from values.
fn limit_from(ev: &mut Evaluator, bound: &Bound, side: i64) -> Result<Option<Expr>> {
    let lattice = ev.assumptions.facts().lattice(&bound.name()?.into());
    let exact = need!(bound.explore(ev, sym::Limit, |problem, cx| {
        let (body, x, point) = (problem.body, problem.x, &problem.others[0]);
        match (lattice.as_ref().zip(point.infinity_sign()), side) {
            (Some((lattice, sign)), _) => {
                let index = x * lattice.step * sign + lattice.start;
                limit::sequences::limit(&body.substitute(x, &index), x, cx)
            }
            (None, 0) => limit::two_sided(body, x, point, cx),
            (None, _) => limit::one_sided(body, x, point, side, cx),
        }
    })?);
    let (Some(x), [point, .., body]) = (bound.variable.symbol(), &bound.values[..]) else {
        return Ok(Some(exact));
    };
    if !(exact.has_head(sym::Limit) && context::is_numeric()) {
        return Ok(Some(exact));
    }
    let found = digits::of(ev, |desk, bits| {
        let (body, x, point, cx) = (
            desk.read(body),
            desk.variable(x),
            desk.read(point),
            desk.context(),
        );
        match side {
            0 => approximate::two_sided_limit(&body, &x, &point, bits, &cx),
            _ => approximate::limit(&body, &x, &point, side, bits, &cx),
        }
    })?;
    Ok(found.or(Some(exact)))
}

functions! { "Limits and series", ev;
    /// The limit. If the two sides differ it is `Undefined`.
    /// At infinity, a variable that is assumed to be an integer makes it the limit of a sequence.
    /// {Limit(x, 0) Sin(x)/x, Limit(n, Infinity) (1+1/n)^n} ==> {1,Exp(1)}
    rule Limit(variable: Code, point: Expr, expr: Code) {
        let bound = Bound::read(ev, &variable, &[&point], &expr, Some(Reach::Near(point.clone(), 0)))?;
        limit_from(ev, &bound, 0)?
    }

    /// The limit from one side, `Left` or `Right`.
    /// Limit(x, 0, Left) 1/x ==> -Infinity
    rule Limit(variable: Code, point: Expr, side: Expr, expr: Code) {
        let sign = match side.symbol().map(Symbol::name).as_deref() {
            Some("Left") => -1,
            Some("Right") => 1,
            _ => return Err(wrong(3, "Left or Right")),
        };
        let bound = Bound::read(ev, &variable, &[&point, &side], &expr, Some(Reach::Near(point.clone(), sign)))?;
        limit_from(ev, &bound, sign)?
    }

    /// The Taylor polynomial around a point, up to a degree. At `Infinity` it is one in `1/x`.
    /// With lists of variables and of their values, the degree is the total one.
    /// Taylor(x, 0, 4) Sin(x)/x ==> 1-x^2/6+x^4/120
    rule Taylor(variable: Code, centre: Expr, degree: usize, expr: Code) {
        let bound = Bound::read(ev, &variable, &[&centre, &degree.into()], &expr, None)?;
        if bound.variable.is_list() {
            return in_several_variables(ev, &bound, degree);
        }
        bound.each(ev, Symbol::new("Taylor"), |desk, cx, problem| {
            let coefficients = coefficients(desk, cx, &problem, degree)?;
            Some(power_series(desk, &coefficients, &distance(desk, problem.x, &problem.others[0])))
        })?
    }

    /// The series up to a power of `x-point`, from above, or of `1/x` at `Infinity`.
    /// It may have poles, fractional powers and logarithms.
    /// Series(x, 0, 1) 1/Sin(x) ==> 1/x+x/6
    rule Series(variable: Code, point: Expr, degree: i64, expr: Code) {
        Bound::read(ev, &variable, &[&point, &degree.into()], &expr, None)?
            .each(ev, Symbol::new("Series"), |desk, cx, problem| general_series(desk, cx, &problem, degree))?
    }

    /// The coefficient of `1/(x-point)` in the Laurent series.
    /// Residue(z, 0) Exp(2*z)/z^3 ==> 2
    rule Residue(variable: Code, point: Expr, expr: Code) {
        Bound::read(ev, &variable, &[&point], &expr, Some(Reach::Anywhere))?.explore(ev, Symbol::new("Residue"), |problem, cx| {
            let z = Term::dummy("z", crate::symbolic::term::Domain::Complex);
            Some(crate::symbolic::simplify::simplify(&residue(&problem.body.substitute(problem.x, &z), &z, &problem.others[0], cx)?, &cx.facts))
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
