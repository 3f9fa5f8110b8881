//! Rewrites a term in real exponentials, logarithms, and functions that are smooth where they are taken.

use std::cell::RefCell;

use super::gruntz::{Gruntz, StandIn};
use crate::symbolic::functions::{
    ABS, COS, DIRAC_DELTA, EXP, FLOOR, Function, IM, LN, RE, SIGN, SIN, Smoothness,
};
use crate::symbolic::series::Coefficients;
use crate::symbolic::simplify::trigonometric::{CIRCULAR, HYPERBOLIC};
use crate::symbolic::term::{Condition, Domain, Factor, Kind, Term};

fn stand_in(known: &RefCell<Vec<StandIn>>, origin: &Term) -> Term {
    let mut known = known.borrow_mut();
    if let Some(found) = known.iter().find(|known| known.origin == *origin) {
        return found.dummy.clone();
    }
    let dummy = Term::dummy("bounded", Domain::Real);
    known.push(StandIn {
        dummy: dummy.clone(),
        origin: origin.clone(),
    });
    dummy
}

impl Gruntz<'_> {
    pub(super) fn prepare(&self, term: &Term) -> Option<Term> {
        if !term.has(&self.x) && !self.is_bounded_unknown(term) || term.is_variable() {
            return Some(term.clone());
        }
        match term.kind() {
            Kind::Piecewise(pieces) => {
                for piece in pieces {
                    if self.holds(&piece.condition)? {
                        return self.prepare(&piece.value);
                    }
                }
                None
            }
            Kind::Apply(function, arguments) => {
                let arguments: Option<Vec<_>> = term.descend(|| {
                    arguments
                        .iter()
                        .map(|argument| self.prepare(argument))
                        .collect()
                });
                self.function(function, arguments?)
            }
            Kind::Unknown(_) => None,
            _ if term.as_power().exponent.is_one() => term.try_map(|part| self.prepare(part)),
            _ => self.power(&term.as_power()),
        }
    }

    /// The sign of what is real.
    fn real_sign(&self, term: &Term) -> Option<i64> {
        if self.is_real(term, self.cx) {
            self.sign(term)
        } else {
            None
        }
    }

    fn holds(&self, condition: &Condition) -> Option<bool> {
        match condition {
            Condition::All(parts) => parts
                .iter()
                .try_fold(true, |all, part| Some(all && self.holds(part)?)),
            Condition::Any(parts) => parts
                .iter()
                .try_fold(false, |any, part| Some(any || self.holds(part)?)),
            Condition::Is(term, relation) => {
                relation.holds_for_sign(self.real_sign(&self.prepare(term)?)?)
            }
        }
    }

    fn power(&self, Factor { base, exponent }: &Factor) -> Option<Term> {
        let (base, exponent) = (self.prepare(base)?, self.prepare(exponent)?);
        if exponent.small().is_some_and(|count| count > 0) {
            return Some(base.pow(exponent));
        }
        let may_be_zero =
            exponent.number().is_some_and(|size| size.sign() > 0) && !base.has(&self.x);
        if !self.is_invertible(&base) && !may_be_zero {
            return None;
        }
        if exponent.is_integer() {
            return Some(base.pow(exponent)).filter(Term::is_finite);
        }
        if !exponent.is_number()
            && (exponent.has(&self.x)
                || self.is_bounded_unknown(&exponent)
                || !self.cx.facts.is_surely_real(&exponent))
        {
            return self.function(&EXP, vec![(exponent * self.logarithm_of(&base)?).expand()]);
        }
        Some(match self.real_sign(&base) {
            Some(-1) => Term::from(-1).pow(&exponent) * (-base).pow(exponent),
            _ => base.pow(exponent),
        })
    }

    /// With the imaginary part shown.
    fn logarithm_of(&self, argument: &Term) -> Option<Term> {
        if !self.is_invertible(argument) {
            return None;
        }
        let logarithm = match self.real_sign(argument) {
            Some(-1) => (-argument).then(&LN) + Term::pi() * Term::i(),
            _ => argument.then(&LN),
        };
        Some(logarithm).filter(Term::is_finite)
    }

    fn exponential(&self, argument: &Term) -> Option<Term> {
        if self.is_real(argument, self.cx) {
            return Some(argument.then(&EXP));
        }
        let (imaginary, re) = argument
            .expand()
            .partition_terms(|term| term.has(&Term::i()));
        let mut parts = [re, imaginary.distribute(&-Term::i())];
        if !parts.iter().all(|part| self.is_real(part, self.cx)) {
            match self.cx.facts.parts(argument) {
                Some(found) => parts = [self.prepare(&found.re)?, self.prepare(&found.im)?],
                None => {
                    return self
                        .limit(argument)
                        .filter(Term::is_finite)
                        .map(|_| argument.then(&EXP));
                }
            }
        }
        let [re, im] = parts;
        Some(
            re.then(&EXP)
                * (self.function(&COS, vec![im.clone()])?
                    + self.function(&SIN, vec![im])? * Term::i()),
        )
    }

    fn step(&self, function: &'static Function, u: &Term) -> Option<Term> {
        if !u.has(&self.x) {
            return Some(u.then(function));
        }
        if *function != FLOOR {
            return match self.real_sign(u) {
                None if *function == ABS && self.is_real(u, self.cx) => {
                    // The size of what oscillates is bounded, and that of the other factors is known.
                    let (bounded, varying) = u.separate(&self.x);
                    Some(bounded.then(&ABS) * &varying * self.real_sign(&varying)?)
                }
                Some(sign) if *function == ABS => Some(u * sign),
                Some(sign) if *function == SIGN => Some(sign.into()),
                Some(1 | -1) if *function == DIRAC_DELTA => Some(Term::zero()),
                _ => None,
            };
        }
        let end = self
            .limit(u)
            .filter(|end| self.is_real(u, self.cx) && !self.is_bounded_unknown(end))?;
        if !end.is_finite() {
            return Some(u - stand_in(&self.remainders, &u.then(&FLOOR)));
        }
        let floor = Term::from(self.cx.facts.floor(&end)?);
        Some(
            &floor
                + if self.cx.is_zero(&(end - &floor))? {
                    self.sign(&(u - &floor))?.min(0)
                } else {
                    0
                },
        )
    }

    /// The arguments are prepared already.
    fn function(&self, function: &'static Function, arguments: Vec<Term>) -> Option<Term> {
        let call = Term::apply(function, arguments.clone());
        if !call.has(&self.x) && !self.is_bounded_unknown(&call) {
            return Some(call);
        }
        let z = &arguments[function.main()];
        let by_definition = || self.prepare(&function.defined(&arguments)?);
        match function {
            f if *f == EXP => return self.exponential(z),
            f if *f == LN => return self.logarithm_of(z),
            f if f.smoothness != Smoothness::Analytic => {
                return if f.definition.is_some() {
                    by_definition()
                } else {
                    self.step(f, z)
                };
            }
            f if f == CIRCULAR.quotient
                || [HYPERBOLIC.odd, HYPERBOLIC.even, HYPERBOLIC.quotient].contains(&f) =>
            {
                return by_definition();
            }
            _ if arguments
                .iter()
                .any(|other| other != z && other.has(&self.x))
                || !z.has(&self.x) && arguments.len() > 1 =>
            {
                return by_definition();
            }
            _ => {}
        }
        if function.expands_off_axis && self.leaves_the_real_axis(z) == Some(true) {
            let [re, im] = [&RE, &IM].map(|part| stand_in(&self.remainders, &call.then(part)));
            let far = function.near(
                &arguments,
                &Term::infinity(),
                self.length,
                &(re + im * Term::i()),
            )?;
            return self.prepare(&far);
        }
        let is_wave = *function == SIN || *function == COS;
        let Some(place) = self.limit(z) else {
            return if is_wave {
                self.bounded_wave(&call, z)
            } else {
                by_definition()
            };
        };
        if self.is_bounded_unknown(&place) {
            let is_entire = function.poles.is_none() && function.cuts.is_empty();
            return (is_entire
                || (function.is_real_everywhere()
                    && !function.cuts.is_empty()
                    && self.is_real(z, self.cx)))
            .then_some(call);
        }
        if !place.is_finite() && !self.is_real(z, self.cx) {
            return by_definition();
        }
        if is_wave && !place.is_finite() {
            return self
                .oscillation(function, z)
                .or_else(|| self.bounded_wave(&call, z));
        }
        let remainder = Term::dummy("remainder", Domain::Real);
        if let Some(near) = function.near(&arguments, &place, self.length, &remainder) {
            let near = if near.has(&remainder) {
                near.substitute(&remainder, &stand_in(&self.remainders, &call))
            } else {
                near
            };
            return self.prepare(&near);
        }
        let is_branch_point = function
            .cuts_for(&arguments)
            .iter()
            .flat_map(|cut| [cut.from, cut.to])
            .any(|end| {
                let end = crate::symbolic::term::formula(end);
                end.is_finite()
                    && [&place - &end, &place - end * Term::i()]
                        .iter()
                        .any(|gap| self.cx.facts.is_zero(gap).is_yes())
            });
        let is_regular = place.is_finite()
            && !is_branch_point
            && Term::apply(function, function.with_main(&arguments, place)).is_finite();
        if is_regular {
            Some(call)
        } else {
            by_definition()
        }
    }

    /// Whether it goes to infinity in a direction that is not real.
    fn leaves_the_real_axis(&self, z: &Term) -> Option<bool> {
        let parts = self
            .cx
            .facts
            .parts(Some(z).filter(|z| z.has(&Term::i()))?)?;
        self.limit(&self.prepare(&parts.im)?)?.infinity_sign()?;
        Some(
            self.limit(&self.prepare(&(parts.re / parts.im))?)?
                .is_finite(),
        )
    }

    /// A sine or a cosine of a real angle about which nothing else is known.
    fn bounded_wave(&self, call: &Term, angle: &Term) -> Option<Term> {
        self.is_real(angle, self.cx)
            .then(|| stand_in(&self.remainders, call).then(&SIN))
    }

    /// A wave whose angle grows without end. Angles that are multiples of each other, up to something that has a
    /// limit, share a phase.
    fn oscillation(&self, function: &'static Function, angle: &Term) -> Option<Term> {
        if self.is_bounded_unknown(angle) {
            return None;
        }
        let earlier: Vec<_> = self
            .phases
            .borrow()
            .iter()
            .map(|phase| (phase.dummy.clone(), phase.origin.clone()))
            .collect();
        let related = earlier.iter().find_map(|(phase, origin)| {
            let multiple = self
                .limit(&(angle / origin))
                .filter(|ratio| ratio.is_integer() && !ratio.is_zero())?;
            let rest = angle - origin * &multiple;
            self.limit(&rest)
                .filter(Term::is_finite)
                .map(|_| (phase * multiple, rest))
        });
        let (phase, rest) =
            related.unwrap_or_else(|| (stand_in(&self.phases, angle), Term::zero()));
        let [sine, cosine] = [&SIN, &COS].map(|wave| phase.then(wave));
        Some(if *function == SIN {
            sine * rest.then(&COS) + cosine * rest.then(&SIN)
        } else {
            cosine * rest.then(&COS) - sine * rest.then(&SIN)
        })
    }
}
