//! Limits, series, sums and products.

use super::Bound;
use crate::halt::effort::{SECOND, bounded};
use crate::library::algebra::arithmetic::fold;
use crate::library::algebra::polynomials::Univariate;
use crate::library::language::control::tabulate;
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::series::{reverted, taylor};
use crate::symbolic::shape;
use crate::symbolic::{Knowledge, limit, simplify, sum};
use crate::tidy::functions::substitute;
use crate::tidy::numeric;

/// From so many terms on, a closed form is looked for first.
const LONGEST_DIRECT_SUM: i64 = 1_000_000;

type ClosedForm = fn(&Expr, Symbol, &Expr, &Expr, &dyn Knowledge) -> Option<Expr>;

fn power_series(coefficients: &[Expr], distance: &Expr) -> Expr {
    let term = |(power, value): (usize, &Expr)| {
        let value = if value.rational().is_some() {
            value.clone()
        } else {
            simplify::simplify(value)
        };
        if power == 0 {
            value
        } else {
            value * distance.pow(power)
        }
    };
    coefficients.iter().enumerate().map(term).sum()
}

/// For functions that are only known by name, the derivatives stay in the result.
fn taylor_by_name(
    expr: &Expr,
    x: Symbol,
    centre: &Expr,
    order: usize,
    knowledge: &dyn Knowledge,
) -> Option<Vec<Expr>> {
    let derivatives = std::iter::successors(Some(expr.clone()), |known| {
        Some(derivative(known, x, knowledge))
    });
    let at_centre = |(power, slope): (usize, Expr)| {
        let value = (!slope.any(&mut |part| part.has_head(sym::Deriv)))
            .then(|| substitute(&slope, x, centre))
            .filter(shape::is_finite)?;
        Some(value / Expr::from(power).then(sym::Factorial))
    };
    let is_users = expr.any(&mut |part| {
        part.head()
            .is_some_and(|head| !numeric::is_approximable(head))
    });
    is_users.then(|| {
        derivatives
            .take(order + 1)
            .enumerate()
            .map(at_centre)
            .collect()
    })?
}

fn accumulate(
    ev: &mut Evaluator,
    head: Symbol,
    variable: Symbol,
    [from, to]: [Expr; 2],
    body: &Node,
) -> Result<Option<Expr>> {
    let (operator, closed_form): (_, ClosedForm) = if head == sym::Sum {
        (sym::Plus, sum::sum)
    } else {
        (sym::Times, sum::product)
    };
    let count = numeric::floor(&(&to - &from)).map(|count| count.saturated());
    if count.is_none_or(|count| count > LONGEST_DIRECT_SUM) {
        let symbolic = |ev: &mut Evaluator| {
            let term = ev.block(|ev| {
                ev.scopes.declare(variable, None);
                context::exactly(|| ev.eval(body))
            })?;
            Bound {
                variable: variable.into(),
                values: vec![from.clone(), to.clone(), term],
            }
            .solve(ev, head, |k, ends, term, knowledge| {
                closed_form(term, k, &ends[0], &ends[1], knowledge)
            })
        };
        // A program's value for an unknown says nothing of its values for numbers.
        let is_formula = !body.source().any(&mut |part| {
            part.head()
                .is_some_and(|head| !numeric::is_approximable(head))
        });
        match count {
            None if body.source().any(&mut |part| {
                matches!(part.head(), Some(sym::If | sym::LowerIf | sym::Prog))
            }) =>
            {
                return Ok(None);
            }
            None => return symbolic(ev),
            Some(_)
                if is_formula
                    && let Some(closed) = symbolic(ev)?.filter(|closed| !closed.has_head(head)) =>
            {
                return Ok(Some(closed));
            }
            Some(_) => {}
        }
    }
    let terms = need!(tabulate(ev, body, variable, [from, to, Expr::ONE])?);
    fold(ev, operator, &terms).map(Some)
}

fn limit(ev: &mut Evaluator, bound: &Bound, side: Option<i64>) -> Result<Option<Expr>> {
    bound.solve(ev, sym::Limit, |x, others, expr, knowledge| {
        bounded(3 * SECOND, || match side {
            _ if !expr.contains(&x.into()) => Some(expr.clone()),
            Some(side) => limit::one_sided(expr, x, &others[0], side, knowledge),
            None => limit::two_sided(expr, x, &others[0], knowledge),
        })
    })
}

functions! { "Limits, series and sums", ev;
    /// The limit. If the two sides differ it is `Undefined`.
    /// {Limit(x, 0) Sin(x)/x, Limit(n, Infinity) (1+1/n)^n} ==> {1,Exp(1)}
    rule Limit(variable: Code, point: Expr, expr: Code) {
        let bound = Bound::read(ev, &variable, &[&point], &expr)?;
        limit(ev, &bound, None)?
    }

    /// The limit from one side, `Left` or `Right`.
    /// Limit(x, 0, Left) 1/x ==> -Infinity
    rule Limit(variable: Code, point: Expr, side: Expr, expr: Code) {
        let sign = [("Left", -1), ("Right", 1)]
            .into_iter()
            .find(|known| side == Expr::named(known.0))
            .ok_or_else(|| wrong(3, "Left or Right"))?
            .1;
        let bound = Bound::read(ev, &variable, &[&point, &side], &expr)?;
        limit(ev, &bound, Some(sign))?
    }

    /// The Taylor polynomial around a point, up to a degree.
    /// Taylor(x, 0, 4) Sin(x)/x ==> 1-x^2/6+x^4/120
    rule Taylor(variable: Code, centre: Expr, degree: usize, expr: Code) {
        Bound::read(ev, &variable, &[&centre, &degree.into()], &expr)?.solve(
            ev,
            Symbol::new("Taylor"),
            |x, others, expr, knowledge| {
                let coefficients = taylor(expr, x, &others[0], degree, knowledge)
                    .or_else(|| taylor_by_name(expr, x, &others[0], degree, knowledge))?;
                Some(power_series(&coefficients, &(Expr::from(x) - &others[0])))
            },
        )?
    }

    /// The Taylor polynomial of the inverse function, around the value that the function has at a point.
    /// InverseTaylor(x, 0, 3) Exp(x)-1 ==> x-x^2/2+x^3/3
    rule InverseTaylor(variable: Code, centre: Expr, degree: usize, expr: Code) {
        Bound::read(ev, &variable, &[&centre, &degree.into()], &expr)?.solve(
            ev,
            Symbol::new("InverseTaylor"),
            |x, others, expr, knowledge| {
                let own = taylor(expr, x, &others[0], degree.max(1), knowledge)?;
                Some(power_series(
                    &reverted(&own, &[others[0].clone(), Expr::ONE], degree + 1)?,
                    &(Expr::from(x) - &own[0]),
                ))
            },
        )?
    }

    /// The `h` in `y` with `h(f(x)) == g(x)` near `x = 0`, with so many terms.
    /// ReversePoly(x+x^2, x, x, y, 3) ==> y-y^2
    algebraic ReversePoly(f: Expr, g: Expr, x: Symbol, y: Expr, terms: usize) {
        let [f, g] = [f, g].map(|expr| ev.consult(|knowledge| taylor(&expr, x, &Expr::ZERO, terms.max(1), knowledge)));
        let (f, g) = (need!(f), need!(g));
        power_series(&need!(reverted(&f, &g, terms)), &(y - &f[0]))
    }

    /// A polynomial without its terms from a degree on.
    /// BigOh((1+x)^6, x, 3) ==> 15*x^2+6*x+1
    algebraic BigOh(polynomial: Expr, variable: Expr, degree: usize) {
        let read = need!(Univariate::read(&polynomial, Some(variable)));
        read.generators.write_dense(&need!(read.dense()).coefficients().iter().take(degree).cloned().collect(), &read.x)
    }

    /// The sum of the body as a local variable runs through a range.
    /// An end may be an unknown, and the upper one `Infinity`.
    /// {Sum(k, 1, n, k), Sum(k, 1, Infinity, 1/k^2)} ==> {(n*(n+1))/2,Pi^2/6}
    rule Sum(variable: HeldName, from: Expr, to: Expr, body: Code) {
        accumulate(ev, sym::Sum, *variable, [from, to], &body)?
    }

    /// The sum of the items of a list.
    /// Sum({1,2,3}) ==> 6
    rule Sum(terms: List) { fold(ev, sym::Plus, &terms)? }

    /// Like `Sum`, for a product.
    /// Product(k, 1, n, k) ==> n!
    rule Product(variable: HeldName, from: Expr, to: Expr, body: Code) {
        accumulate(ev, sym::Product, *variable, [from, to], &body)?
    }

    /// The product of the items of a list.
    /// Product({2,3}) ==> 6
    rule Product(factors: List) { fold(ev, sym::Times, &factors)? }
}
