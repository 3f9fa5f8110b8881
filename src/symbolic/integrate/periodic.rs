//! Powers and roots of circular or hyperbolic functions of one angle, which one of the functions makes algebraic.

use super::Integrator;
use crate::symbolic::functions::{ELLIPTIC_E, ELLIPTIC_F, SIN};
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR, HYPERBOLIC, Trio};
use crate::symbolic::term::{Domain, Factor, Term};

/// A new variable `t`, and a companion whose square is rational in it.
struct Choice {
    /// The odd and the even function, in `t` and the companion.
    functions: [Term; 2],
    square: Term,
    /// The derivative of `t` in the angle.
    slope: Term,
    /// What `t` and the companion stand for.
    meanings: [Term; 2],
}

fn choices(trio: Trio, angle: &Term, t: &Term, other: &Term, is_complex: bool) -> Vec<Choice> {
    let (odd, even) = (angle.then(trio.odd), angle.then(trio.even));
    // With `I` times the tangent as the variable, a term such as `a+I*a*Tan(x)` has real coefficients.
    let unit = if is_complex { Term::i() } else { Term::one() };
    let secant_square = Term::one() - (t / &unit).square() * trio.sign;
    vec![
        Choice {
            functions: [t.clone(), other.clone()],
            square: t.square() * trio.sign + 1,
            slope: other.clone(),
            meanings: [odd.clone(), even.clone()],
        },
        Choice {
            functions: [other.clone(), t.clone()],
            square: (t.square() - 1) * trio.sign,
            slope: other * trio.sign,
            meanings: [even.clone(), odd],
        },
        Choice {
            functions: [t * other / &unit, other.clone()],
            square: secant_square.recip(),
            slope: secant_square * &unit,
            meanings: [unit * angle.then(trio.quotient), even],
        },
    ]
}

/// The integrand for one choice.
struct Algebraic {
    /// In `t` alone.
    integrand: Term,
    /// The locally constant factor by which it differs, in `t` and the companion.
    factor: Term,
    cost: usize,
    meanings: [Term; 2],
}

impl Integrator<'_> {
    fn angles(&self, f: &Term, trio: Trio) -> Vec<Term> {
        let mut angles: Vec<_> = f
            .parts(&|part| trio.angle(part).is_some() && part.has(self.x))
            .iter()
            .filter_map(|call| trio.angle(call).cloned())
            .collect();
        angles.sort();
        angles.dedup();
        angles
    }

    /// Among several angles, one that has an offset becomes the variable.
    pub(super) fn by_common_angle(&self, f: &Term) -> Option<Term> {
        let mut angles = Some([self.angles(f, CIRCULAR), self.angles(f, HYPERBOLIC)].concat())
            .filter(|angles| angles.len() > 1)?;
        let (_, below) = trigonometric::without_tangents(f).as_quotient();
        angles.sort_by_key(|angle| (!below.has(angle), angle.size()));
        let (angle, t) = (&angles[0], Term::dummy("u", Domain::Real));
        let [slope, offset] = self.linear(angle).filter(|[_, offset]| !offset.is_zero())?;
        let moved = f
            .substitute(self.x, &((&t - offset) / &slope))
            .transform(&|part| part.call().map(|_| part.map(Term::expand)));
        self.in_new_variable(&(moved / slope), &t, angle)
    }

    fn made_algebraic(
        &self,
        f: &Term,
        calls: &[Term; 2],
        choice: Choice,
        [t, other]: [&Term; 2],
    ) -> Option<Algebraic> {
        let in_t = Integrator { x: t, ..*self };
        let without_square = |term: &Term| {
            self.without(term, other, &choice.square)
                .or_else(|| Some(self.without(&(term / other), other, &choice.square)? * other))
        };
        let g = Some(f.substitute_all(calls, &choice.functions) / &choice.slope)
            .filter(|g| !g.has(self.x))?;
        let (given, rational) = g.partition_factors(|factor| {
            !factor.exponent.is_integer() && (factor.has(t) || factor.has(other))
        });
        let (odd_part, rational) =
            without_square(&rational)?.partition_factors(|factor| factor.base == *other);
        let flat = |factor: &Factor| {
            let base = if factor.base.is_sum() {
                without_square(&factor.base)?
            } else {
                factor.base.clone()
            };
            let base = base.transform(&|part| {
                (part.is_sum() && part.has(other)).then(|| without_square(part))?
            });
            (!base.any(&mut |part| part.is_sum() && part.has(other))).then(|| {
                base.substitute(other, &choice.square.sqrt())
                    .pow(&factor.exponent)
            })
        };
        let weight = given * odd_part;
        let branches = in_t.branches(
            &weight
                .factors()
                .iter()
                .map(flat)
                .product::<Option<Term>>()?,
        );
        let own = in_t.regrouped(&branches);
        let degree = |branch: &Factor| {
            if branch.exponent.is_integer() {
                0
            } else {
                branch
                    .base
                    .coefficients_in(t)
                    .map_or(9, |coefficients| coefficients.len() - 1)
            }
        };
        let cost = 1000 * branches.iter().map(degree).sum::<usize>() + rational.size();
        Some(Algebraic {
            integrand: rational * &own,
            factor: weight / own,
            cost,
            meanings: choice.meanings,
        })
    }

    /// `(a+b*Sin(u)^2)^(1/2)` and its inverse, also with a cosine, or with the first power of either.
    fn elliptic_wave(&self, f: &Term, angle: &Term) -> Option<Term> {
        let Factor { base, exponent } = f.as_power();
        let function = if exponent == Term::fraction(1, 2) {
            &ELLIPTIC_E
        } else {
            Some(&ELLIPTIC_F).filter(|_| exponent == Term::fraction(-1, 2))?
        };
        let [sine, cosine] = ["s", "c"].map(|label| Term::dummy(label, Domain::Real));
        let plain = base.substitute_all(
            &[angle.then(&SIN), angle.then(CIRCULAR.even)],
            &[sine.clone(), cosine.clone()],
        );
        // Each form is linear in the squared sine of some amplitude.
        let halved = |wave: &Term| plain.substitute(wave, &(Term::one() - sine.square() * 2));
        let (amplitude, form) = match (
            self.without(&plain, &cosine, &(Term::one() - sine.square())),
            plain.has(&cosine),
        ) {
            (Some(form), _) if form.coefficients_in(&sine)?.len() == 3 => (angle.clone(), form),
            (_, true) if !plain.has(&sine) => (angle / 2, halved(&cosine)),
            (_, false) => (angle / 2 - Term::pi() / 4, halved(&sine)),
            _ => return None,
        };
        let [level, odd, weight] = <[Term; 3]>::try_from(form.coefficients_in(&sine)?).ok()?;
        let m = Some((-weight / &level).normal())
            .filter(|m| odd.is_zero() && m.is_finite() && !m.is_one() && !m.has(self.x))?;
        let scale = if self.cx.facts.sign(&level) == Some(1) {
            level.pow(&exponent)
        } else {
            f / (base / level).pow(&exponent)
        };
        Some(
            scale * Term::apply(function, vec![amplitude.clone(), m]) / self.derivative(&amplitude),
        )
    }

    /// Rational functions of the circular functions are left to the methods that keep them continuous.
    pub(super) fn periodic(&self, f: &Term) -> Option<Term> {
        let trio = [CIRCULAR, HYPERBOLIC]
            .into_iter()
            .find(|trio| !self.angles(f, *trio).is_empty())?;
        let (has_weight, is_complex) = (!self.split_weight(f).0.is_one(), f.has(&Term::i()));
        let in_one = if self.angles(f, trio).len() == 1 {
            trigonometric::without_tangents(f)
        } else {
            trigonometric::expand(f)
        };
        let [angle] = &self.angles(&in_one, trio)[..] else {
            return None;
        };
        let [slope, _] = self
            .linear(angle)
            .filter(|_| has_weight || is_complex || trio.sign > 0)?;
        if let Some(found) = self.elliptic_wave(f, angle).filter(|_| trio.sign < 0) {
            return Some(found);
        }
        let [t, other] = ["t", "r"].map(|label| Term::dummy(label, Domain::Real));
        let calls = [angle.then(trio.odd), angle.then(trio.even)];
        let mut forms: Vec<_> = choices(trio, angle, &t, &other, is_complex)
            .into_iter()
            .filter_map(|choice| self.made_algebraic(&in_one, &calls, choice, [&t, &other]))
            .collect();
        forms.retain(|form| has_weight || form.cost < 1000);
        forms.sort_by_key(|form| form.cost);
        forms.into_iter().take(2).find_map(|form| {
            let found = self.in_new_variable(&(form.integrand / &slope), &t, &t)?;
            let whole = crate::symbolic::simplify::lighter(
                found.distribute(&form.factor),
                found * form.factor,
            );
            Some(whole.substitute_all(&[t.clone(), other.clone()], &form.meanings))
        })
    }
}
