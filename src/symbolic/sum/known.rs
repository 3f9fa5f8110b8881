//! A polynomial times the terms of the exponential, the hyperbolic or the binomial series.

use super::Summation;
use crate::symbolic::functions::{BINOMIAL, EXP, FACTORIAL};
use crate::symbolic::simplify::factorials;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::trigonometric::{CIRCULAR, HYPERBOLIC};
use crate::symbolic::term::{Condition, Domain, Factor, Kernels, Relation, Term, formula};

/// The sums of `z^(slope*k)/(slope*k+offset)!`.
const SECTIONS: &[(i64, i64, &str)] = &[
    (3, 0, "(Exp(z)+2*Exp(-z/2)*Cos(Sqrt(3)*z/2))/3"),
    (3, 1, "(Exp(z)+2*Exp(-z/2)*Sin(Sqrt(3)*z/2-Pi/6))/(3*z)"),
    (3, 2, "(Exp(z)-2*Exp(-z/2)*Sin(Sqrt(3)*z/2+Pi/6))/(3*z^2)"),
    (4, 0, "(Cosh(z)+Cos(z))/2"),
    (4, 1, "(Sinh(z)+Sin(z))/(2*z)"),
    (4, 2, "(Cosh(z)-Cos(z))/(2*z^2)"),
    (4, 3, "(Sinh(z)-Sin(z))/(2*z^3)"),
];

const MOST_MISSING_TERMS: i64 = 8;

/// The coefficients of a power series, and its sum.
struct Known {
    coefficient: Term,
    sum: Term,
}

impl Summation<'_> {
    /// The sum from `from` on. `is_finite` says that a binomial series ends, so that it converges everywhere.
    pub(super) fn known_series(&self, term: &Term, from: i64, is_finite: bool) -> Option<Term> {
        let ((z, rest), w) = (
            self.geometric_split(term)?,
            Term::dummy("z", Domain::Complex),
        );
        let inverse_factorial =
            |slope: i64, offset: i64| (self.k * slope + offset).then(&FACTORIAL).recip();
        let trio = if z.looks_negative() {
            CIRCULAR
        } else {
            HYPERBOLIC
        };
        let root = (&w * trio.sign).sqrt();
        let mut known = vec![
            Known {
                coefficient: inverse_factorial(1, 0),
                sum: w.then(&EXP),
            },
            Known {
                coefficient: inverse_factorial(2, 0),
                sum: root.then(trio.even),
            },
            Known {
                coefficient: inverse_factorial(2, 1),
                sum: root.then(trio.odd) / &root,
            },
        ];
        known.extend(SECTIONS.iter().map(|(slope, offset, sum)| Known {
            coefficient: inverse_factorial(*slope, *offset),
            sum: formula(sum).substitute(&formula("z"), &w.pow(Term::fraction(1, *slope))),
        }));
        for choice in
            rest.parts(&|part| part.argument_of(&BINOMIAL).is_some_and(|n| !n.has(self.k)))
        {
            let n = choice.argument_of(&BINOMIAL)?;
            if is_finite
                || (self.cx.facts.is_whole(n).is_yes() && self.cx.facts.is_nonnegative(n))
                || self.excess(&z)? < 0
            {
                known.push(Known {
                    coefficient: Term::apply(&BINOMIAL, vec![n.clone(), self.k.clone()]),
                    sum: (&w + 1).pow(n),
                });
            }
        }
        // No sum depends on which root is taken, so the plainest will do.
        let at_z = |sum: Term| {
            let in_root = |part: &Term| {
                let Factor { base, exponent } = part.as_power();
                let degree = exponent
                    .number()
                    .filter(|_| base == w || base == -&w)?
                    .denom()
                    .small()?;
                let radicand = base.substitute(&w, &z);
                let plain = match degree {
                    1 => return None,
                    _ if degree == 2 => either_root(&radicand),
                    _ => {
                        let roots = radicand
                            .factors()
                            .into_iter()
                            .map(|factor| factor.base.pow(factor.exponent / degree));
                        let scale = Term::from(radicand.coefficient());
                        let side = if degree == 3 && scale.looks_negative() {
                            -1
                        } else {
                            1
                        };
                        (scale * side).pow(Term::fraction(1, degree))
                            * roots.product::<Term>()
                            * side
                    }
                };
                Some(plain.pow(exponent * degree))
            };
            sum.replace(&in_root).substitute(&w, &z)
        };
        let attempt = |shift: i64, Known { coefficient, sum }: &Known| {
            let (kernels, weight) = Kernels::rational_in(
                self.k,
                &factorials::align(&(self.moved(&rest, -shift) / coefficient)),
            )?;
            let weights = weight.dense(0)?;
            let start = Some(from + shift).filter(|start| *start >= 0)?;
            let skipped = self.between(
                &(kernels.write(&weight) * coefficient * z.pow(self.k)),
                0,
                start,
            )?;
            Some((at_z(self.weighted(sum, &w, &weights, &kernels)) - skipped) / z.pow(shift))
        };
        [0, 1, -1, 2, -2, 3, -3, 4]
            .into_iter()
            .find_map(|shift| known.iter().find_map(|known| attempt(shift, known)))
    }

    /// With each `Bin(u,m)` for a small whole `m` as the polynomial in `u` that it is.
    pub(super) fn with_polynomial_choices(&self, term: &Term) -> Option<Term> {
        let polynomial = |part: &Term| {
            let (_, [u, count]) = part.call().filter(|_| part.is_call_of(&BINOMIAL))? else {
                return None;
            };
            let count = count
                .small()
                .filter(|count| (0..=MOST_MISSING_TERMS).contains(count))?;
            Some((0..count).map(|step| (u - step) / (step + 1)).product())
        };
        Some(term.replace(&polynomial)).filter(|changed| changed != term)
    }

    /// A sum that lacks a few terms at the ends of a row of Pascal's triangle.
    pub(super) fn by_whole_row(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let missing = |gap: Term| {
            gap.expand()
                .small()
                .filter(|count| (0..=MOST_MISSING_TERMS).contains(count))
        };
        let with_choice = |choice: &Term| {
            let (_, [n, lower]) = choice.call()? else {
                return None;
            };
            let [slope, offset] = lower.linear_in(self.k).filter(|_| !n.has(self.k))?;
            let shift = if slope.is_one() { offset.small()? } else { 0 };
            let last = if slope.is_one() {
                n.clone()
            } else {
                to.clone()
            };
            let (before, after) = (missing(from + shift)?, missing(&last - to - shift)?);
            let (row, zero) = (self.moved(term, -shift), Term::zero());
            let whole = self
                .binomial_sum(&row, &zero, &last)
                .or_else(|| self.half_binomial_sum(&row, &zero, &last))
                .or_else(|| {
                    self.by_zeilberger(Some(&row).filter(|_| before + after > 0)?, &zero, &last)
                })?;
            let extra = (0..before)
                .map(Term::from)
                .chain((0..after).map(|step| &last - step));
            let extra: Term = extra
                .map(|index| factorials::align(&row.substitute(self.k, &index)))
                .sum();
            Some(whole - extra).filter(Term::is_finite)
        };
        let factors = term.factors();
        factors
            .iter()
            .map(|factor| &factor.base)
            .filter(|base| base.is_call_of(&BINOMIAL))
            .find_map(with_choice)
    }

    /// A sum over every second binomial coefficient, as the mean of two sums over all of them.
    pub(super) fn half_binomial_sum(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let choice = term
            .factors()
            .into_iter()
            .find(|factor| factor.base.is_call_of(&BINOMIAL))?
            .base;
        let (_, [n, lower]) = choice.call()? else {
            return None;
        };
        let rest = (lower - self.k * 2)
            .small()
            .filter(|rest| (0..2).contains(rest))?;
        let facts = self.cx.facts.assuming(&Condition::All(vec![
            Condition::Is(to.clone(), Relation::Whole),
            Condition::Is(to.clone(), Relation::NonNegative),
        ]));
        let is_covered = facts.is_nonnegative(n) && facts.is_nonnegative(&(to * 2 + rest + 1 - n));
        if !from.is_zero() || n.has(self.k) || !is_covered || !facts.is_whole(n).is_yes() {
            return None;
        }
        let all = term
            .substitute(self.k, &((self.k - rest) / 2))
            .transform(&|part| part.call().map(|_| part.map(Term::expand)));
        let signed = &all * Term::from(-1).pow(self.k + rest);
        Some((self.binomial_sum(&all, from, n)? + self.binomial_sum(&signed, from, n)?) / 2)
    }

    /// A finite sum that is a whole binomial series, since its other terms are zero.
    pub(super) fn binomial_sum(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let choice = Term::apply(&BINOMIAL, vec![to.clone(), self.k.clone()]);
        if from.is_zero() && *term == choice.square() {
            return Some(Term::apply(&BINOMIAL, vec![to * 2, to.clone()]));
        }
        let closed = self.known_series(
            Some(term).filter(|term| term.factors().iter().any(|factor| factor.base == choice))?,
            from.small()?,
            true,
        )?;
        // The end is whole, so a power of a quotient is a quotient of powers.
        Some(closed.transform(&|part| {
            let power = Some(part.as_power()).filter(|power| {
                power.base.is_sum() && to.variables().iter().any(|n| power.exponent.has(n))
            })?;
            let (numer, denom) = power.base.normal().as_quotient();
            Some(numer.pow(&power.exponent) * denom.pow(-power.exponent))
        }))
    }
}
