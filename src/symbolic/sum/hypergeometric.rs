//! Series whose terms have a rational ratio.
//!
//! Parameters that differ by integers cancel into a rational weight. If what is left is a known series, the weight's
//! polynomial part is got by differentiating that, and each of its poles by integrating.

use super::Summation;
use crate::algebra::poly::partial::partial_fractions;
use crate::symbolic::functions::{FACTORIAL, LN, hypergeometric};
use crate::symbolic::integrate::{antiderivative, definite::definite};
use crate::symbolic::simplify::factorials;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Domain, Kernels, Term, formula};

/// Parameters further apart are not cancelled.
const LONGEST_GAP: i64 = 40;

/// The term `first*z^k` times the rising factorials of the upper parameters, over those of the lower ones.
#[derive(Clone)]
pub(super) struct Hypergeometric {
    pub first: Term,
    pub upper: Vec<Term>,
    pub lower: Vec<Term>,
    pub z: Term,
}

impl Summation<'_> {
    /// The ratio of each term to the one before, if it is a rational function.
    pub(super) fn ratio(&self, term: &Term, variable: &Term) -> Option<Term> {
        let quotient = factorials::align(&(term.substitute(variable, &(variable + 1)) / term));
        let (kernels, ratio) =
            Kernels::rational_in(variable, &quotient).filter(|(_, ratio)| !ratio.is_zero())?;
        Some(kernels.write(&ratio))
    }

    /// For a series that starts at 0, with a first term that is not zero.
    pub(super) fn as_hypergeometric(&self, term: &Term) -> Option<Hypergeometric> {
        let (numer, denom) = self.ratio(term, self.k)?.as_quotient();
        let parameters = |poly: &Term| {
            Some(
                roots_of(poly, self.k, self.cx)?
                    .iter()
                    .map(|root| -root)
                    .collect::<Vec<_>>(),
            )
        };
        let leading = |poly: &Term| poly.coefficients_in(self.k)?.pop();
        let first = Some(term.substitute(self.k, &Term::zero()))
            .filter(|first| first.is_finite() && !first.is_zero())?;
        let found = Hypergeometric {
            first,
            upper: parameters(&numer)?,
            lower: parameters(&denom)?,
            z: (leading(&numer)? / leading(&denom)?).normal(),
        };
        // A ratio that is infinite somewhere says nothing of the terms beyond.
        (!found.lower.iter().any(|b| self.is_pole(b))).then_some(found)
    }

    /// Whether a lower parameter is 0 or a negative integer, however it is written.
    fn is_pole(&self, b: &Term) -> bool {
        if let Some(number) = b.number() {
            return number.is_integer() && number.sign() <= 0;
        }
        let facts = &self.cx.facts;
        let sample = facts.samples(std::slice::from_ref(b)).next();
        let value = sample.and_then(|sample| sample.put_in(b).to_f64());
        value
            .is_some_and(|value| value < 0.5 && facts.is_zero(&(b - value.round() as i64)).is_yes())
    }

    /// The rising factorial of `a` over that of `b`, where they differ by an integer.
    fn quotient(&self, a: &Term, b: &Term) -> Option<Term> {
        let gap = (a - b)
            .expand()
            .small()
            .filter(|gap| gap.saturating_abs() <= LONGEST_GAP)?;
        let least = if gap > 0 { b } else { a };
        Some(
            (0..gap.abs())
                .map(|step| (self.k + least + step) / (least + step))
                .product::<Term>()
                .pow(gap.signum()),
        )
        .filter(Term::is_finite)
    }

    /// Cancels the parameters that can be, and gives the rational weight that they leave.
    fn cancel(&self, series: &mut Hypergeometric) -> Term {
        let mut weight = Term::one();
        for a in std::mem::take(&mut series.upper) {
            match series
                .lower
                .iter()
                .enumerate()
                .filter_map(|(at, b)| Some((at, self.quotient(&a, b)?)))
                .min_by_key(|(_, quotient)| quotient.size())
            {
                Some((at, quotient)) => {
                    series.lower.remove(at);
                    weight = weight * quotient;
                }
                None => series.upper.push(a),
            }
        }
        weight
    }

    /// The weight and the sum in `w` of a known series, of which this one is a weighted form.
    fn known_base(&self, series: &Hypergeometric, w: &Term) -> Option<(Term, Term)> {
        let at = |text: &'static str, a: &Term| {
            formula(text).substitute_all(&[formula("z"), formula("a")], &[w.clone(), a.clone()])
        };
        let (one, half) = (Term::one(), Term::fraction(1, 2));
        let is_falling = series.z.looks_negative();
        Some(match (&series.upper[..], &series.lower[..]) {
            ([], []) => (one.clone(), at("1/(1-z)", &one)),
            ([], [b]) if (b + &half).is_integer() => {
                let sum = if is_falling {
                    "1-Sqrt(Pi)*Sqrt(-z)*Exp(z)*Erfi(Sqrt(-z))"
                } else {
                    "1+Sqrt(Pi)*Sqrt(z)*Exp(z)*Erf(Sqrt(z))"
                };
                (self.quotient(&half, b)?, at(sum, &one))
            }
            ([], [b]) => (self.quotient(&one, b)?, at("Exp(z)", &one)),
            ([a], [b]) if b.is_integer() => (self.quotient(&one, b)?, at("(1-z)^(-a)", a)),
            ([a], [b]) => {
                let sum = if is_falling {
                    "1/(1-z)-Sqrt(-z)*ArcSinh(Sqrt(-z))/(1-z)^(3/2)"
                } else {
                    "1/(1-z)+Sqrt(z)*ArcSin(Sqrt(z))/(1-z)^(3/2)"
                };
                (
                    self.quotient(a, &one)? * self.quotient(&half, b)?,
                    at(sum, &one),
                )
            }
            ([], [b, c]) => {
                let (whole, other) = if b.is_integer() { (b, c) } else { (c, b) };
                let sum = if is_falling {
                    "Gamma(a)*BesselJ(a-1,2*Sqrt(-z))/Sqrt(-z)^(a-1)"
                } else {
                    "Gamma(a)*BesselI(a-1,2*Sqrt(z))/Sqrt(z)^(a-1)"
                };
                (self.quotient(&one, whole)?, at(sum, other))
            }
            _ => return None,
        })
    }

    /// The sum of `weight(k)*c(k)*z^k` from 0, where `known` is that of `c(k)*w^k`.
    pub(super) fn with_weight(
        &self,
        known: &Term,
        w: &Term,
        weight: &Term,
        z: &Term,
    ) -> Option<Term> {
        let (kernels, fraction) = Kernels::rational_in(self.k, weight)?;
        let (whole, partials) = partial_fractions(&fraction, 0);
        let mut sum = Some(self.weighted(known, w, &whole, &kernels).substitute(w, z))
            .filter(Term::is_finite)?;
        let t = Term::dummy("t", Domain::Real);
        for partial in &partials {
            // 1/(k+a)^m is the integral from 0 to 1 of t^(k+a-1)*(-Ln(t))^(m-1)/(m-1)!.
            let (base, order) = (
                Some(partial.base.dense(0)).filter(|base| base.degree() == 1)?,
                i64::from(partial.exponent),
            );
            let shift = Some(kernels.write(&(base.get(0) / base.leading())))
                .filter(|shift| self.cx.sign(shift) == Some(1))?;
            let is_whole = shift.is_integer();
            let integrand =
                t.pow(shift - 1) * (-t.then(&LN)).pow(order - 1) * known.substitute(w, &(z * &t));
            let integral = {
                // An algebraic antiderivative has no cut within the circle of convergence.
                let is_algebraic = |found: &Term| {
                    !found.any(&mut |part| part.call().is_some() && part.has(&t))
                        && !found.has(&t.sqrt())
                };
                let ends = |found: Term| {
                    Some(found.substitute(&t, &Term::one()) - found.substitute(&t, &Term::zero()))
                        .filter(Term::is_finite)
                };
                let plain = antiderivative(&integrand, &t, self.cx)
                    .filter(|found| is_whole && is_algebraic(found))
                    .and_then(ends);
                plain
                    .or_else(|| definite(&integrand, &t, &Term::zero(), &Term::one(), self.cx))
                    .filter(Term::is_finite)?
            };
            sum = sum
                + kernels.write(&(partial.numer.get(0) / base.leading().pow(order)?)) * integral
                    / Term::from(order - 1).then(&FACTORIAL);
        }
        Some(sum)
    }

    /// The sum where it converges, and its continuation elsewhere.
    pub(super) fn continued(&self, series: &Hypergeometric) -> Option<Term> {
        let (mut reduced, w) = (series.clone(), Term::dummy("z", Domain::Complex));
        let weight = self.cancel(&mut reduced);
        let closed = self
            .known_base(&reduced, &w)
            .and_then(|(own, known)| self.with_weight(&known, &w, &(weight * own), &series.z));
        let general = || {
            hypergeometric(
                [series.upper.clone(), vec![Term::one()]].concat(),
                series.lower.clone(),
                series.z.clone(),
            )
        };
        let general = || match series.lower.iter().position(Term::is_one) {
            Some(at) => hypergeometric(
                series.upper.clone(),
                [&series.lower[..at], &series.lower[at + 1..]].concat(),
                series.z.clone(),
            ),
            None => general(),
        };
        Some(&series.first * self.cx.facts.refine(&closed.or_else(general)?))
            .filter(Term::is_finite)
    }

    /// Whether it converges, by the ratio test and on the circle of convergence by Gauss's.
    pub(super) fn converges(&self, series: &Hypergeometric) -> Option<bool> {
        if series
            .upper
            .iter()
            .any(|a| self.cx.facts.is_whole(a).is_yes() && self.cx.facts.is_nonnegative(&-a))
        {
            return Some(true);
        }
        if series.upper.len() != series.lower.len() {
            return Some(series.upper.len() < series.lower.len());
        }
        match self.excess(&series.z)? {
            0 => {
                let decay = series.lower.iter().cloned().sum::<Term>()
                    - series.upper.iter().cloned().sum::<Term>();
                Some(
                    self.cx
                        .sign(&(self.cx.facts.parts(&decay)?.re - i64::from(series.z.is_one())))?
                        > 0,
                )
            }
            excess => Some(excess < 0),
        }
    }
}
