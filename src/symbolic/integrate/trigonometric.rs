//! Integrands with sines and cosines.

use super::Integrator;
use super::exponential::exponent_of;
use crate::symbolic::functions::{ARC_TAN, COS, SIN, TAN};
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR};
use crate::symbolic::term::{Domain, Term};

/// `weight*exponential*wave(angle)`. The exponent and the angle are linear, with the slopes `rate` and `frequency`.
pub struct Wave {
    pub weight: Term,
    pub exponential: Term,
    pub rate: Term,
    pub is_sine: bool,
    pub angle: Term,
    pub frequency: Term,
}

impl Wave {
    /// Writes a term as a sum of waves. The weights may be anything.
    pub fn all(f: &Term, x: &Term) -> Option<Vec<Self>> {
        let flat =
            trigonometric::combine_where(&trigonometric::hyperbolic_as_exponential(f), &|wave| {
                wave.has(x)
            });
        flat.terms().iter().map(|term| Self::of(term, x)).collect()
    }

    pub fn to_term(&self) -> Term {
        &self.weight * &self.exponential * self.angle.then(if self.is_sine { &SIN } else { &COS })
    }

    fn of(term: &Term, x: &Term) -> Option<Self> {
        let (exponential, rest) = term.partition_factors(|factor| exponent_of(factor, x).is_some());
        let exponent: Term = exponential
            .factors()
            .iter()
            .filter_map(|factor| exponent_of(factor, x))
            .sum();
        let (wave, weight) = rest.partition_factors(|factor| {
            factor.exponent.is_one()
                && factor.has(x)
                && (factor.base.is_call_of(&SIN) || factor.base.is_call_of(&COS))
        });
        let angle = if wave.is_one() {
            Term::zero()
        } else {
            CIRCULAR.angle(&wave)?.clone()
        };
        let ([rate, _], [frequency, _]) = (exponent.linear_in(x)?, angle.linear_in(x)?);
        Some(Self {
            weight,
            exponential,
            rate,
            is_sine: wave.is_call_of(&SIN),
            angle,
            frequency,
        })
    }
}

/// A term in the sine and the cosine of one linear angle.
struct InOneAngle {
    term: Term,
    angle: Term,
    slope: Term,
}

impl InOneAngle {
    fn at(&self, sine: Term, cosine: Term) -> Term {
        self.term.substitute_all(
            &[self.angle.then(&SIN), self.angle.then(&COS)],
            &[sine, cosine],
        )
    }
}

impl Integrator<'_> {
    /// The terms of the integral of one wave with a polynomial weight, by repeated parts.
    fn by_repeated_parts(&self, wave: Wave) -> Option<Term> {
        let Wave {
            mut weight,
            exponential,
            rate,
            is_sine,
            angle,
            frequency,
        } = wave;
        weight.coefficients_in(self.x)?;
        let norm = (rate.square() + frequency.square()).expand();
        if self.cx.is_zero(&norm)? {
            return if frequency.is_zero() {
                Some(self.inner(&weight)? * exponential * angle.then(&COS))
            } else {
                None
            };
        }
        let (mut sine, mut cosine) = (
            Term::from(i64::from(is_sine)),
            Term::from(i64::from(!is_sine)),
        );
        let mut terms = Vec::new();
        while !weight.is_zero() {
            (sine, cosine) = (
                ((&rate * &sine + &frequency * &cosine) / &norm).normal(),
                ((&rate * cosine - &frequency * sine) / &norm).normal(),
            );
            terms.extend(
                [(&sine, &SIN), (&cosine, &COS)]
                    .map(|(size, function)| &weight * size * &exponential * angle.then(function)),
            );
            weight = -self.derivative(&weight);
        }
        Some(terms.into_iter().sum())
    }

    /// Polynomials times exponentials times products of sines and cosines.
    pub(super) fn wave_times_exponential(&self, f: &Term) -> Option<Term> {
        if !trigonometric::occurs_in(f) {
            return None;
        }
        if trigonometric::expand(f) == *f
            && let Some(found) = self.in_sine_or_cosine(f)
        {
            return Some(found);
        }
        let sum: Option<Term> = Wave::all(f, self.x)?
            .into_iter()
            .map(|wave| self.by_repeated_parts(wave))
            .sum();
        // The terms of each wave are gathered.
        let is_shape = |factor: &crate::symbolic::term::Factor| {
            factor.has(self.x) && factor.to_term().coefficients_in(self.x).is_none()
        };
        let mut terms: Vec<_> = sum?
            .terms()
            .iter()
            .map(|term| term.partition_factors(is_shape))
            .collect();
        terms.sort();
        let gathered = |group: &[(Term, Term)]| {
            let weight: Term = group.iter().map(|(_, weight)| weight.clone()).sum();
            let (shape, _) = &group[0];
            if shape.is_one() {
                weight
            } else {
                self.simplify(&weight) * shape
            }
        };
        Some(terms.chunk_by(|(a, _), (b, _)| a == b).map(gathered).sum())
    }

    fn in_one_angle(&self, f: &Term) -> Option<InOneAngle> {
        let is_wave = |part: &Term| CIRCULAR.angle(part).is_some_and(|angle| angle.has(self.x));
        let angles = |term: &Term| {
            term.parts(&is_wave)
                .iter()
                .filter_map(|wave| CIRCULAR.angle(wave).cloned())
                .collect::<Vec<_>>()
        };
        let is_single = |angles: &[Term]| angles.iter().all(|angle| *angle == angles[0]);
        let term = if is_single(&angles(f)) {
            trigonometric::without_tangents(f)
        } else {
            trigonometric::expand(f)
        };
        let angle = Some(angles(&term))
            .filter(|angles| is_single(angles))?
            .pop()?;
        let [slope, _] = self.linear(&angle)?;
        let found = InOneAngle { term, angle, slope };
        let [sine, cosine] = ["s", "c"].map(|label| Term::dummy(label, Domain::Real));
        if found.at(sine, cosine).has(self.x) {
            None
        } else {
            Some(found)
        }
    }

    /// The integrand in `t` with `other^2` replaced by its square, unless an odd power of `other` is left.
    pub(super) fn without(&self, g: &Term, other: &Term, square: &Term) -> Option<Term> {
        let mut kernels = crate::symbolic::term::Kernels::new(&[], &[g.clone(), square.clone()]);
        let (fraction, value) = (kernels.read(g)?, kernels.read(square)?);
        kernels.relate(other, 2, value);
        Some(kernels.write_factored(&kernels.reduce(&fraction)?)).filter(|g| !g.has(other))
    }

    /// For an integrand that is odd in the other of the two.
    fn in_sine_or_cosine(&self, f: &Term) -> Option<Term> {
        let form = self.in_one_angle(f)?;
        let [t, other] = ["t", "r"].map(|label| Term::dummy(label, Domain::Real));
        let choices = [
            (form.at(t.clone(), other.clone()), &SIN),
            (-form.at(other.clone(), t.clone()), &COS),
        ];
        let in_t = |(g, function)| {
            Some((
                self.without(
                    &(g / (&other * &form.slope)),
                    &other,
                    &(Term::one() - t.square()),
                )?,
                function,
            ))
        };
        let mut choices: Vec<_> = choices.into_iter().filter_map(in_t).collect();
        choices.sort_by_key(|(g, _)| g.expand().size());
        choices
            .into_iter()
            .find_map(|(g, function)| self.in_new_variable(&g, &t, &form.angle.then(function)))
    }

    /// A rational function of sines and cosines. The last resort is the tangent of the half angle.
    pub(super) fn trigonometric(&self, f: &Term) -> Option<Term> {
        let form = self.in_one_angle(f)?;
        let has_root = !self.split_weight(f).0.is_one();
        let [t, cosine] = ["t", "c"].map(|label| Term::dummy(label, Domain::Real));
        let square = t.square() + 1;
        let by_tangent = || {
            let g = self.without(
                &(form.at(&t * &cosine, cosine.clone()) / (&square * &form.slope)),
                &cosine,
                &square.recip(),
            )?;
            self.in_new_variable(&g, &t, &form.angle.then(&TAN))
        };
        let by_half_angle = || {
            let g = form.at(&t * 2 / &square, (Term::one() - t.square()) / &square) * 2
                / (&square * &form.slope);
            self.in_new_variable(&g.normal(), &t, &(&form.angle / 2).then(&TAN))
        };
        let found = self.in_sine_or_cosine(f).or_else(by_tangent).or_else(|| {
            by_half_angle().filter(|found| !has_root || found.size() < 10 * f.size())
        })?;
        Some(found.replace(&|part| part.argument_of(&ARC_TAN)?.argument_of(&TAN).cloned()))
    }
}
