//! Definite integrals in machine arithmetic, also nested ones.

use super::formulas::{formula_or_program, visible};
use crate::library::prelude::*;
use crate::library::sampler::Formula;
use crate::number::{Ball, Decimal, context};
use crate::numeric::quadrature::{self, Estimate};
use crate::symbolic::landmarks::{self, Mark};
use crate::symbolic::solve::place::value_at;
use crate::symbolic::term::Term;

/// Machine arithmetic gives no more.
const MOST_DIGITS: u64 = 13;
const FEWEST_DIGITS: u64 = 5;
const PROBES: u32 = 8;

pub struct Settled {
    pub value: Expr,
    pub digits: u64,
}

/// The variables but those that an inner numerical integral runs through.
fn free_variables(f: &Expr) -> Vec<Symbol> {
    let closed = f.replaced(&|part| {
        let [variable, from, to, body] = part.arguments(Symbol::new("NIntegrate"))?;
        let inner = free_variables(&body)
            .into_iter()
            .filter(|name| !variable.is(*name));
        Some(Expr::list(inner.map(Expr::from).chain([from, to])))
    });
    closed.variables()
}

/// A function of the last of some variables, with its landmarks. It is compiled once, however deeply integrals nest.
struct Integrand {
    body: Body,
    marks: Vec<Term>,
    compiled_marks: Vec<Mark>,
}

enum Body {
    Formula(Formula),
    Integral(Box<Integrand>, [Formula; 2]),
}

/// The value of an inner integrand, in which the variables stand for themselves, or its text if it needs numbers.
fn evaluated(ev: &mut Evaluator, body: &Expr, names: &[Symbol]) -> Expr {
    let value = ev.block(|ev| {
        for name in names {
            ev.scopes.declare(*name, None);
        }
        formula_or_program(ev, &Node::compile(body))
    });
    value.unwrap_or_else(|_| body.clone())
}

impl Integrand {
    fn new(ev: &mut Evaluator, f: &Expr, names: &[Symbol]) -> Self {
        let variables: Vec<_> = names.iter().copied().map(Term::from).collect();
        let (body, marks) = if let Some([variable, from, to, inner]) =
            f.arguments(Symbol::new("NIntegrate"))
            && let Some(y) = variable.symbol().filter(|y| !names.contains(y))
        {
            let all = [names, &[y]].concat();
            let inner = evaluated(ev, &inner, &all);
            let inner = Self::new(ev, &inner, &all);
            let ends = [from, to].map(|end| evaluated(ev, &end, names));
            let visible_ends = ends.each_ref().map(|end| visible(ev, end, names));
            let marks =
                landmarks::marks_of_integral(&inner.marks, &y.into(), &visible_ends, &variables);
            (
                Body::Integral(Box::new(inner), ends.map(|end| Formula::new(&end, names))),
                marks,
            )
        } else {
            (
                Body::Formula(Formula::new(f, names)),
                landmarks::marks(&visible(ev, f, names), &variables),
            )
        };
        Self {
            body,
            compiled_marks: Mark::all(&marks, &variables),
            marks,
        }
    }

    /// The integral for these values of the outer variables. Its error holds those of the inner ones.
    fn over(
        &mut self,
        ev: &mut Evaluator,
        outer: &[f64],
        [from, to]: [f64; 2],
        tolerance: f64,
    ) -> Estimate {
        let range = [from.min(to), from.max(to)];
        let breaks = landmarks::places(&self.compiled_marks, outer, range);
        let (mut place, mut inner_error, mut inner_size) = ([outer, &[0.0]].concat(), 0f64, 0f64);
        let mut value_at = |x: f64| {
            place[outer.len()] = x;
            let (inner, ends) = match &mut self.body {
                Body::Formula(formula) => return formula.at(ev, &place),
                Body::Integral(inner, ends) => {
                    (inner, ends.each_mut().map(|end| end.at(ev, &place)))
                }
            };
            if inner_error.is_infinite() || ends.iter().any(|end| end.is_nan()) {
                return f64::NAN;
            }
            // A place stands for about as much of the range as its distance from an end or a break.
            let weight = range
                .iter()
                .chain(&breaks)
                .map(|end| (x - end).abs())
                .fold(1.0 + x.abs(), f64::min);
            let share = weight / (range[1] - range[0]).min(1.0 + x.abs());
            let found = inner.over(
                ev,
                &place,
                ends,
                (tolerance / 10.0 / share.powf(0.75)).clamp(1e-14, quadrature::ROUGH),
            );
            let has_settled = found.error <= 1e-4 * found.size + 1e-280;
            if !has_settled && share > 1e-3 {
                inner_error = f64::INFINITY;
            } else if found.error.is_finite() {
                inner_error = inner_error.max(found.error * weight);
                inner_size = inner_size.max(found.size * weight);
            }
            match found {
                _ if !found.error.is_finite() => f64::NAN,
                _ if found.is_zero() => 0.0,
                _ => found.value,
            }
        };
        let found = quadrature::integrate(&mut value_at, [from, to], &breaks, tolerance);
        Estimate {
            error: found.error + 4.0 * (inner_error + f64::EPSILON * found.size),
            size: found.size.max(inner_size),
            ..found
        }
    }

    /// About what digits that cancel in machine arithmetic do to the integral, from a few values in balls. `term` is
    /// the same function.
    fn rounding(
        &mut self,
        ev: &mut Evaluator,
        term: &Term,
        x: Symbol,
        [from, to]: [f64; 2],
    ) -> f64 {
        let Body::Formula(formula) = &mut self.body else {
            return 0.0;
        };
        if !formula.is_quick() || !(to - from).is_finite() {
            return 0.0;
        }
        let gap = |count: u32| {
            let place = from + (to - from) * (f64::from(count) + 0.618_034) / f64::from(PROBES);
            let exact = value_at(term, &x.into(), &Ball::float(place, 192), 192)?;
            Some((formula.at(ev, &[place]) - exact.re.to_f64()).abs()).filter(|gap| gap.is_finite())
        };
        (0..PROBES).filter_map(gap).sum::<f64>() * (to - from).abs() / f64::from(PROBES)
    }

    /// Fails if the user's code did.
    fn finish(self) -> Result<()> {
        match self.body {
            Body::Formula(formula) => formula.finish(),
            Body::Integral(inner, ends) => inner
                .finish()
                .and(ends.into_iter().try_for_each(Formula::finish)),
        }
    }
}

/// With as many digits as have settled. `None` if the ends or the integrand hold unknowns.
pub fn by_quadrature(
    ev: &mut Evaluator,
    variable: Symbol,
    from: &Expr,
    to: &Expr,
    f: &Expr,
) -> Result<Option<Settled>> {
    let ends = [
        need!(Term::from(from).to_f64()),
        need!(Term::from(to).to_f64()),
    ];
    let has_unknowns = free_variables(f)
        .into_iter()
        .any(|name| name != variable && ev.scopes.peek(name).is_none());
    if let Some(slip) = ev.slip_in(f) {
        return fail(slip);
    }
    if has_unknowns {
        return Ok(None);
    }
    if ends[0] == ends[1] && Term::from(from) != Term::from(to) {
        return fail("machine numbers cannot tell the ends apart");
    }
    let wanted = context::digits().min(MOST_DIGITS);
    let mut integrand = Integrand::new(ev, f, &[variable]);
    let mut found = integrand.over(ev, &[], ends, 0.1f64.powi(wanted as i32 + 1));
    let term = visible(ev, f, &[variable]);
    found.error += integrand.rounding(ev, &term, variable, ends);
    integrand.finish()?;
    let error = found.error;
    let is_analytic = !term.has_kink() && !term.has_unknown_call() && ends[0] != ends[1];
    if found.size == 0.0
        && error.is_finite()
        && !term.is_zero()
        && (is_analytic || ends.iter().any(|end| end.is_infinite()))
    {
        return fail(
            "the integrand is zero, or too small for machine numbers, wherever it was tried",
        );
    }
    if found.is_zero() {
        return Ok(Some(Settled {
            value: Expr::ZERO,
            digits: MOST_DIGITS,
        }));
    }
    let settled = Some((found.value.abs() / error).log10() as u64)
        .filter(|&settled| settled >= FEWEST_DIGITS.min(wanted));
    match settled.zip(Decimal::from_f64(found.value)) {
        Some((settled, value)) => {
            let digits = settled.min(wanted);
            Ok(Some(Settled {
                value: value.rounded(digits).into(),
                digits,
            }))
        }
        None => fail(
            "the numerical integral has not converged: it may be infinite, not real, or oscillate too fast",
        ),
    }
}
