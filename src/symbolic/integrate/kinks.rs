//! Integrands with corners, jumps and impulses. Each side of a kink is integrated, and the sides are joined.

use super::Integrator;
use crate::number::Rational;
use crate::symbolic::Context;
use crate::symbolic::functions::{
    ABS, ARC_COS, ARC_SIN, COS, DIRAC_DELTA, HEAVISIDE, MAX, MIN, SIGN, SIN, TAN,
};
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::{lighter, trigonometric};
use crate::symbolic::solve::real::zeros_between;
use crate::symbolic::term::{Condition, Domain, Factor, Kind, Relation, Term};

/// Shows the absolute values that hide in roots of squares, such as `Sqrt(x^2+2*x+1)` and `Sqrt(1-Cos(x))`.
pub(super) fn with_squares_shown(f: &Term, x: &Term, cx: &Context) -> Term {
    f.transform(&|part| {
        let power = Some(part.as_power()).filter(|power| {
            power.base.has(x) && (&power.exponent * 2).is_integer() && !power.exponent.is_integer()
        })?;
        let mut radicands = vec![power.base.clone()];
        if power.base.is_sum() && trigonometric::occurs_in(&power.base) {
            radicands.extend(
                [Rational::ZERO, Rational::of(1, 2)]
                    .iter()
                    .flat_map(|measure| trigonometric::in_one_function(&power.base, measure)),
            );
        }
        let has_root_of_sum = |form: &Term| {
            form.factors().iter().any(|factor| {
                factor.base.is_sum() && factor.base.has(x) && !factor.exponent.is_integer()
            })
        };
        let mut forms = radicands
            .iter()
            .map(|radicand| cx.facts.refine_outermost(&radicand.pow(&power.exponent)));
        let own = forms.next()?;
        forms.flatten().find(|form| !has_root_of_sum(form)).or(own)
    })
}

/// 1 where the condition holds and 0 where it does not, but for single points.
fn indicator(condition: &Condition) -> Option<Term> {
    match condition {
        Condition::Is(term, Relation::Positive | Relation::NonNegative) => {
            Some(term.then(&HEAVISIDE))
        }
        Condition::Is(_, Relation::Zero) => Some(Term::zero()),
        Condition::Is(_, Relation::NonZero) => Some(Term::one()),
        Condition::Is(..) => None,
        Condition::All(parts) => parts.iter().map(indicator).product(),
        Condition::Any(parts) => Some(
            Term::one()
                - parts
                    .iter()
                    .map(|part| Some(Term::one() - indicator(part)?))
                    .product::<Option<Term>>()?,
        ),
    }
}

/// The same function but for single points, with each kink in `x` as a `Sign`.
pub fn in_signs(f: &Term, x: &Term) -> Term {
    f.transform(&|part| match part.kind() {
        _ if !part.has(x) => None,
        Kind::Piecewise(pieces) => {
            let (mut sum, mut left) = (Term::zero(), Term::one());
            for piece in pieces {
                let holds = indicator(&piece.condition)
                    .filter(|_| piece.condition.terms().iter().all(|term| term.has(x)))?;
                sum = sum + &piece.value * &left * &holds;
                left = left * (Term::one() - holds);
            }
            Some(in_signs(&sum, x))
        }
        Kind::Apply(function, arguments) if **function == ABS && !part.has(&Term::i()) => {
            Some(&arguments[0] * arguments[0].then(&SIGN))
        }
        Kind::Apply(function, arguments) if [&HEAVISIDE, &MIN, &MAX].contains(function) => {
            Some(in_signs(&function.defined(arguments)?, x))
        }
        _ => None,
    })
}

impl Integrator<'_> {
    fn all_zeros(&self, term: &Term) -> Option<Vec<Term>> {
        match self.linear(term) {
            Some([slope, offset]) => Some(vec![(-offset / slope).normal()]),
            None => zeros_between(term, self.x, &-Term::infinity(), &Term::infinity(), self.cx),
        }
    }

    /// The sign of a continuous term, as a product of signs of linear ones.
    fn sign_by_zeros(&self, term: &Term) -> Option<Term> {
        let is_continuous = !term.any(&mut |part| {
            part.has(self.x)
                && (part.as_power().is_below()
                    || part
                        .call()
                        .is_some_and(|(function, _)| function.poles.is_some()))
        });
        let zeros = self
            .all_zeros(term)
            .filter(|_| is_continuous && self.cx.facts.is_surely_real(term))?;
        let sign_at = |place: Term| {
            self.cx
                .facts
                .sign(&term.substitute(self.x, &place))
                .filter(|sign| *sign != 0)
        };
        let mut above = sign_at(zeros.last().map_or_else(Term::zero, |last| last + 1))?;
        let mut product = Term::from(above);
        for (at, zero) in zeros.iter().enumerate().rev() {
            let below = sign_at(if at == 0 {
                zero - 1
            } else {
                (&zeros[at - 1] + zero) / 2
            })?;
            if below != above {
                product = product * (self.x - zero).then(&SIGN);
            }
            above = below;
        }
        Some(product)
    }

    /// The sign of a rational function, as the product of the signs of its factors. `None` if it has just one.
    fn sign_by_factors(&self, term: &Term) -> Option<Term> {
        let (constant, varying) = term.normal().factored().separate(self.x);
        let facts = self.cx.facts.with_real_unknowns();
        if varying.is_sum() || !facts.is_surely_real(&constant) {
            return None;
        }
        let mut product = facts.apply(&SIGN, vec![constant]);
        for Factor { base, exponent } in varying.factors() {
            if base.coefficients_in(self.x).is_none() || !facts.is_surely_real(&base) {
                return None;
            }
            if !exponent.integer()?.is_even() {
                product = product * base.then(&SIGN);
            }
        }
        Some(product)
    }

    /// An impulse takes the value of the other factors at each simple zero of its argument.
    pub(super) fn impulses(&self, f: &Term) -> Option<Vec<(Term, Term)>> {
        let (impulse, rest) = f.partition_factors(|factor| factor.base.is_call_of(&DIRAC_DELTA));
        let argument = impulse.argument_of(&DIRAC_DELTA)?;
        let weight = rest / self.cx.facts.apply(&ABS, vec![self.derivative(argument)]);
        let at_zero = |zero: Term| {
            Some((
                Some(weight.substitute(self.x, &zero)).filter(Term::is_finite)?,
                zero,
            ))
        };
        let zeros = self.all_zeros(argument)?.into_iter().filter(|zero| {
            self.cx
                .facts
                .is_zero(&argument.substitute(self.x, zero))
                .is_yes()
        });
        zeros.map(at_zero).collect()
    }

    pub(super) fn across_kinks(&self, f: &Term) -> Option<Term> {
        if f.has_impulse_in(self.x) {
            return Some(
                self.impulses(f)?
                    .into_iter()
                    .map(|(weight, place)| weight * (self.x - place).then(&HEAVISIDE))
                    .sum(),
            );
        }
        let signed = in_signs(f, self.x);
        let sign = signed
            .parts(&|part| part.is_call_of(&SIGN) && part.has(self.x))
            .into_iter()
            .next()?;
        let inner = sign.argument_of(&SIGN)?;
        let line = self.linear(inner);
        if line.is_none()
            && let Some(product) = self
                .sign_by_zeros(inner)
                .or_else(|| self.sign_by_factors(inner))
        {
            return self.inner(&signed.substitute(&sign, &product));
        }
        if line.is_none()
            && trigonometric::occurs_in(inner)
            && let Some(found) = self.by_inner_derivative(f)
        {
            return Some(found);
        }
        let [mut above, mut below] = [
            self.inner(&signed.substitute(&sign, &Term::one()))?,
            self.inner(&signed.substitute(&sign, &(-1).into()))?,
        ];
        if let Some([slope, offset]) = line {
            let place = (-offset / slope).normal();
            above = &above - self.level(&above, &place);
            below = &below - self.level(&below, &place);
        }
        let jump = self.simplify(&(&above - &below));
        if let Some(triangle) = self.triangle_wave(inner, &jump) {
            return Some(self.simplify(&((above + below) / 2)) + triangle);
        }
        Some(self.joined_sides(f, inner, [above, below], jump))
    }

    /// What has the slope of `jump*Sign(wave)/2`, for a linear `jump` and a sine or a cosine.
    fn triangle_wave(&self, wave: &Term, jump: &Term) -> Option<Term> {
        let (angle, triangle) = match (wave.argument_of(&SIN), wave.argument_of(&COS)) {
            (Some(angle), _) => (angle, angle.then(&COS).then(&ARC_COS)),
            (_, angle) => (angle?, angle?.then(&SIN).then(&ARC_SIN)),
        };
        let ([height, _], [frequency, _]) = (jump.linear_in(self.x)?, self.linear(angle)?);
        Some(height * triangle / (frequency * 2))
    }

    /// Takes a `Floor` or a `Ceil` for the constant that it is between its steps.
    pub(super) fn between_stairs(&self, f: &Term) -> Option<Term> {
        let stair = f.parts(&|part| part.is_stair() && part.has(self.x)).pop()?;
        let level = Term::dummy("level", Domain::Real);
        let found = self.inner(&f.substitute(&stair, &level))?;
        // A formula may fail for some levels, as that for a power does for the exponent -1.
        let found = Some(found).filter(|found| found.coefficients_in(&level).is_some())?;
        Some(found.substitute(&level, &stair))
    }

    /// The value of an antiderivative at a kink, or 0 if it has no finite one.
    fn level(&self, side: &Term, place: &Term) -> Term {
        let value = side.substitute(self.x, place);
        // A hypergeometric series at 1 may diverge.
        let is_at_one = |part: &Term| {
            part.is_hypergeometric() && part.children().last().is_some_and(Term::is_one)
        };
        if value.any(&mut |part| is_at_one(part)) {
            return Term::zero();
        }
        if value.is_finite() {
            return value;
        }
        one_sided(side, self.x, place, 1, self.cx)
            .filter(Term::is_finite)
            .unwrap_or_else(Term::zero)
    }

    /// One formula from those for a positive and a negative `inner`. It is written with steps if the integrand is.
    fn joined_sides(&self, f: &Term, inner: &Term, [above, below]: [Term; 2], jump: Term) -> Term {
        if f.any(&mut |part| {
            part.is_call_of(&HEAVISIDE) || matches!(part.kind(), Kind::Piecewise(_))
        }) {
            return if f.has(&(-inner).then(&HEAVISIDE)) {
                above - jump * (-inner).then(&HEAVISIDE)
            } else {
                below + jump * inner.then(&HEAVISIDE)
            };
        }
        let slope = self.simplify(&(&jump / inner));
        let has_new_pole = slope.as_quotient().1.size() > jump.as_quotient().1.size()
            || slope.any(&mut |part| part.is_call_of(&TAN) && !jump.has(part));
        let mut kinked = jump * inner.then(&SIGN);
        // The size of what is not real has a value, and the formula would be wrong there.
        if !has_new_pole && self.cx.facts.is_surely_real(inner) {
            kinked = lighter(slope * inner.then(&ABS), kinked);
        }
        self.simplify(&((above + below) / 2)) + kinked / 2
    }
}
