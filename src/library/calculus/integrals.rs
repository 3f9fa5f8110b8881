//! Integrals.

use super::numerical::area::by_quadrature;
use super::{Bound, digits, explore};
use crate::eval::Reach;
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::approximate;
use crate::symbolic::integrate::definite::definite;
use crate::symbolic::integrate::resonance;
use crate::symbolic::integrate::{short_antiderivative, table};
use crate::symbolic::term::Term;

fn has_impulse(f: &Expr) -> bool {
    f.any(&mut |part| part.has_head(Symbol::new("DiracDelta")))
}

/// An integral of integrals, with each by quadrature, since the closed form of an inner one may be far harder to
/// compute. `None` unless that gives all the digits.
fn nested(ev: &mut Evaluator, x: Symbol, from: &Expr, to: &Expr, f: &Expr) -> Result<Option<Expr>> {
    fn by_quadratures(f: &Expr) -> Expr {
        f.replaced(&|part| {
            let [variable, from, to, body] = part.arguments(sym::Integrate)?;
            Some(Expr::call(
                Symbol::new("NIntegrate"),
                vec![variable, from, to, by_quadratures(&body)],
            ))
        })
    }
    let inner = need!(Some(by_quadratures(f)).filter(|inner| inner != f));
    match ev.attempt(|ev| by_quadrature(ev, x, from, to, &inner)) {
        Ok(found) => Ok(found
            .filter(|found| found.digits >= context::digits())
            .map(|found| found.value)),
        Err(error) if error.kind.can_be_trapped() => Ok(None),
        Err(error) => Err(error),
    }
}

/// Machine arithmetic is tried first, and is the answer if it gives enough digits. Otherwise it is a check on those
/// that balls give.
fn numerically(
    ev: &mut Evaluator,
    x: Symbol,
    [from, to]: [&Expr; 2],
    f: &Expr,
    enough: u64,
) -> Result<Option<Expr>> {
    let quick = ev.attempt(|ev| by_quadrature(ev, x, from, to, f));
    let rough = match &quick {
        Ok(Some(value)) if value.digits >= enough => {
            return Ok(Some(value.value.clone()));
        }
        Ok(found) => found
            .as_ref()
            .and_then(|found| Some((Term::from(&found.value).to_f64()?, found.digits))),
        Err(error) if error.kind.can_be_trapped() => None,
        Err(_) => return quick.map(|_| None),
    };
    let precise = digits::of(ev, |desk, bits| {
        let [f, from, to] = [f, from, to].map(|part| desk.read(part));
        approximate::integral(&f, &desk.variable(x), &from, &to, bits, &desk.context())
    });
    let is_nearly_enough = rough.is_some_and(|(_, digits)| digits + 5 >= enough);
    let precise = match precise {
        Err(error) if is_nearly_enough && error.kind.can_be_trapped() => None,
        outcome => outcome?,
    };
    let agrees = |value: &Expr| {
        rough
            .zip(Term::from(value).to_f64())
            .is_none_or(|((rough, digits), value)| {
                (rough - value).abs() <= 0.1f64.powi(digits as i32 - 2) * value.abs()
            })
    };
    match precise.filter(agrees) {
        Some(value) => Ok(Some(value)),
        None => Ok(quick?.map(|found| found.value)),
    }
}

functions! { "Integrals", ev;
    /// An antiderivative, without a constant. Each result is checked by differentiating it.
    /// Steps are added where the formula would jump. If they are not found, a note says where it does.
    /// Integrate(x) x*Cos(x) ==> x*Sin(x)+Cos(x)
    rule Integrate(variable: Code, integrand: Code) {
        Bound::read(ev, &variable, &[], &integrand, None)?
            .each(ev, sym::Integrate, |desk, cx, problem| {
                let found = short_antiderivative(problem.body, problem.x, cx)?;
                desk.note_jumps(&found.jumps);
                Some(desk.write_terms(&found.formula))
            })?
    }

    /// A definite integral.
    /// One that diverges gives `Infinity` or `Undefined`. A note says for which parameters the value holds.
    /// Inside `N`, one that has no closed form is found by quadrature, at any precision.
    /// {Integrate(x, 0, Infinity) Exp(-x), Integrate(x, -1, 1) 1/x^2} ==> {1,Infinity}
    rule Integrate(variable: Code, from: Expr, to: Expr, integrand: Code) {
        let bound = Bound::read(ev, &variable, &[&from, &to], &integrand, Some(Reach::Between(from.clone(), to.clone())))?;
        let exact = need!(bound.each(ev, sym::Integrate, |desk, cx, problem| {
            let (f, x, [from, to]) = (problem.body, problem.x, [&problem.others[0], &problem.others[1]]);
            let value = explore(desk, &cx.expecting_positive(to - from), &|cx| definite(f, x, from, to, cx))?;
            desk.provide(&resonance::provisos(f, x, [from, to], &value, cx))?;
            Some(desk.write(&value))
        })?);
        let is_open = exact.has_head(sym::Integrate) && context::is_numeric() || digits::are_missing(&exact);
        match bound.variable.symbol().filter(|_| is_open && !has_impulse(&bound.values[2])) {
            Some(x) => match nested(ev, x, &from, &to, &integrand.source())? {
                Some(value) => value,
                None => numerically(ev, x, [&from, &to], &bound.values[2], context::digits())?.unwrap_or(exact),
            },
            None => exact,
        }
    }

    /// A definite integral by adaptive quadrature, to at most 13 digits. It is an error if the value does not settle.
    /// NIntegrate(x, 0, 1) Exp(-x^2) ==> 0.7468241328
    rule NIntegrate(variable: Code, from: Expr, to: Expr, integrand: Code) {
        let (x, f) = match ev.attempt(|ev| Bound::read(ev, &variable, &[], &integrand, Some(Reach::Anywhere))) {
            Ok(mut bound) => (bound.variable, bound.values.remove(0)),
            // A function with `If` in it needs numbers.
            Err(error) if error.kind.can_be_trapped() => (variable.source(), integrand.source()),
            Err(error) => return Err(error),
        };
        if has_impulse(&f) {
            return fail("an impulse has no values to sample: use Integrate");
        }
        if f.has_head(sym::Equation) {
            return fail("the integrand reaches over the ==: put the integral in brackets");
        }
        numerically(ev, x.symbol().ok_or_else(|| wrong(1, "a variable"))?, [&from, &to], &f, context::digits().min(10))?
    }

    /// The table of antiderivatives that `Integrate` starts from. Add rules to it to integrate your own functions.
    /// AntiDeriv(x, Cos(x)) ==> Sin(x)
    rule AntiDeriv(variable: Symbol, integrand: Expr) {
        ev.at_desk(|desk| {
            let x = desk.variable(variable);
            Some(desk.write_terms(&table::look_up(&desk.read(&integrand), &x)?))
        })
    }

    /// The table of integrals from 0 to `Infinity` that `Integrate` uses where there is no antiderivative.
    /// AntiDeriv'FromZero(x, Sin(x)/x) ==> Pi/2
    rule "AntiDeriv'FromZero"(_variable: Expr, _integrand: Expr) { None::<Expr> }
}
