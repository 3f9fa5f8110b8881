//! Laplace transforms of derivatives, shifts and convolutions, in terms of those of functions that have no definition.

use crate::expr::{Symbol, sym};
use crate::symbolic::Context;
use crate::symbolic::functions::EXP;
use crate::symbolic::term::{Call, Domain, Kind, Term};

pub(super) struct Rules<'a> {
    pub t: &'a Term,
    pub cx: &'a Context<'a>,
}

impl Rules<'_> {
    /// Of `f(t)` or one of its derivatives.
    fn of_call(&self, call: &Call, s: &Term) -> Option<Term> {
        let &[order] = call.orders.as_deref()? else {
            return None;
        };
        let slope = |order: u32| {
            Term::unknown(Call {
                orders: Some(vec![order]),
                ..call.clone()
            })
        };
        let arguments = vec![self.t.clone(), s.clone(), slope(0)];
        let image = Term::opaque(Symbol::new("LaplaceTransform"), arguments);
        let at_start = (0..order).map(|lower| slope(lower).substitute(self.t, &Term::zero()));
        (call.arguments[0] == *self.t)
            .then(|| at_start.fold(image, |image, value| image.distribute(s) - value))
    }

    /// Of the integral from 0 to `t` of `g(u)*h(t-u)`.
    fn of_convolution(&self, u: &Term, body: &Term, s: &Term) -> Option<Term> {
        let lag = Term::dummy("lag", Domain::Real);
        let body = body.substitute(self.t, &(u + &lag));
        let body = body.transform(&|part| part.call().map(|_| part.map(Term::expand)));
        let (late, early) = body.separate(u);
        let image = |f: Term, variable: &Term| {
            super::transform(&f.substitute(variable, self.t), self.t, s, self.cx)
        };
        Some(image(Some(early).filter(|early| !early.has(&lag))?, u)? * image(late, &lag)?)
    }

    /// Of one term.
    pub fn image(&self, term: &Term, s: &Term) -> Option<Term> {
        let (constant, varying) = term.separate(self.t);
        let (exponential, rest) = varying.partition_factors(|factor| factor.base.is_call_of(&EXP));
        let exponent = if exponential.is_one() {
            &Term::zero()
        } else {
            exponential.argument_of(&EXP)?
        };
        let ([rate, offset], Kind::Unknown(call)) = (exponent.linear_in(self.t)?, rest.kind())
        else {
            return None;
        };
        let image = match (call.name.symbol, &call.arguments[..]) {
            (sym::Integrate, [u, from, to, body]) if from.is_zero() && to == self.t => {
                self.of_convolution(u, body, &(s - rate))?
            }
            _ => self.of_call(call, &(s - rate))?,
        };
        Some(image.distribute(&(constant * offset.then(&EXP))))
    }
}
