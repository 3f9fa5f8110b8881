//! A rational function times powers of rational functions, with fractional or symbolic exponents.
//!
//! Such a weight is known by its logarithmic derivative, up to a factor that is constant between branch points. So it
//! is split into powers of irreducible polynomials, Hermite's reduction takes out the exact part, and the few integrals
//! that are left are elementary, elliptic or hypergeometric. The factor is put back at the end, so no branch is lost.

use super::Integrator;
use super::reduction::reduce;
use crate::algebra::poly::partial::partial_fractions;
use crate::number::Rational;
use crate::symbolic::simplify::lighter;
use crate::symbolic::term::{Domain, Factor, Kernels, Term};

pub(super) fn product(factors: &[Factor]) -> Term {
    factors.iter().map(Factor::to_term).product()
}

/// The least integer that is not below the number in an exponent.
fn whole_part(exponent: &Term) -> Term {
    let number = exponent
        .terms()
        .iter()
        .find_map(|term| term.number().cloned())
        .unwrap_or(Rational::ZERO);
    (-(-number).floor()).into()
}

impl Integrator<'_> {
    /// The factors with an exponent that is constant and not whole, and the others.
    pub(super) fn split_weight(&self, f: &Term) -> (Term, Term) {
        f.partition_factors(|factor| {
            factor.base.has(self.x) && !factor.exponent.is_integer() && !factor.exponent.has(self.x)
        })
    }

    /// Whether a factor of the base of a power is better negated. It should be positive at 0, or where the base is if
    /// that is a parabola. The root of the quotient of its factors is then real.
    fn is_turned(&self, factor: &Term, base: &Term) -> bool {
        let at = |place: &Term| factor.substitute(self.x, place);
        let sample = match base.coefficients_in(self.x).as_deref() {
            Some([c, b, a]) if [c, b, a].into_iter().all(Term::is_number) && c.looks_negative() => {
                if a.looks_negative() {
                    at(&(-b / (a * 2)))
                } else {
                    self.derivative(factor)
                }
            }
            _ => at(&Term::zero()),
        };
        sample.looks_negative()
    }

    /// Adds the irreducible factors of a power to the others.
    fn gather_branches(&self, base: &Term, exponent: &Term, branches: &mut Vec<Factor>) {
        let factors: Vec<_> = base
            .factored()
            .factors()
            .into_iter()
            .filter(|factor| factor.has(self.x))
            .collect();
        for factor in &factors {
            let exponent = (&factor.exponent * exponent).expand();
            if !factor.base.is_sum() && factor.base.as_power().exponent != Term::one()
                || factor.base.factors().len() > 1
            {
                self.gather_branches(&factor.base, &exponent, branches);
                continue;
            }
            match branches
                .iter_mut()
                .find(|known| !(&known.base / &factor.base).normal().has(self.x))
            {
                Some(known) => known.exponent = &known.exponent + exponent,
                None if factors.len() == 1 && factor.exponent.is_one() && base.is_sum() => branches
                    .push(Factor {
                        base: base.clone(),
                        exponent,
                    }),
                None => {
                    branches.push(Factor {
                        base: if self.is_turned(&factor.base, base) {
                            -&factor.base
                        } else {
                            factor.base.clone()
                        },
                        exponent,
                    });
                }
            }
        }
    }

    /// Powers of different irreducible terms, whose product is a locally constant multiple of the weight.
    pub(super) fn branches(&self, weight: &Term) -> Vec<Factor> {
        let mut branches = Vec::new();
        for factor in weight.factors() {
            self.gather_branches(&factor.base, &factor.exponent, &mut branches);
        }
        branches.retain(|branch| !branch.exponent.is_zero());
        branches
    }

    /// Term by term, for a sum of powers of the one linear base.
    fn in_powers_of(&self, rational: &Term, branch: &Factor, weight: &Term) -> Option<Term> {
        let ([slope, offset], t) = (self.linear(&branch.base)?, Term::dummy("u", Domain::Real));
        let of_term = |term: &Term| {
            let (constant, power) = term.separate(&t);
            let count = if power.is_one() {
                Term::zero()
            } else {
                Some(power.as_power())
                    .filter(|power| power.base == t)?
                    .exponent
            };
            Some(
                constant * branch.base.pow(&count + 1) * weight
                    / ((count + &branch.exponent + 1) * &slope),
            )
        };
        let (kernels, fraction) =
            Kernels::rational_in(&t, &rational.substitute(self.x, &((&t - offset) / &slope)))?;
        let below = kernels.write_poly(&fraction.denom);
        let coefficients = fraction.numer.dense(0);
        let terms = (0..)
            .zip(coefficients.coefficients())
            .filter(|(_, value)| !value.is_zero());
        terms
            .map(|(power, value): (i64, _)| {
                of_term(&(kernels.write_factored(value) * t.pow(power) / below.factored()))
            })
            .sum()
    }

    pub(super) fn powers(&self, f: &Term) -> Option<Term> {
        let (given, rational) =
            Some(self.split_weight(f)).filter(|(weight, _)| !weight.is_one())?;
        let wholes: Term = given
            .factors()
            .iter()
            .map(|factor| factor.base.pow(whole_part(&factor.exponent)))
            .product();
        let (given, mut rational) = (given / &wholes, rational * wholes);
        let mut branches = self.branches(&given);
        if !branches
            .iter()
            .all(|branch| branch.base.coefficients_in(self.x).is_some())
        {
            return None;
        }
        // From here on each exponent is above -1 and not above 0, if it is a number.
        let mut weight = given;
        for branch in &mut branches {
            let whole = whole_part(&branch.exponent);
            (rational, weight) = (
                rational * branch.base.pow(&whole),
                weight / branch.base.pow(&whole),
            );
            branch.exponent = &branch.exponent - whole;
        }
        branches.retain(|branch| !branch.exponent.is_zero());
        if branches.is_empty() {
            return Some(self.inner(&rational)? * weight);
        }
        let growth: Term = branches
            .iter()
            .map(|branch| &branch.exponent * self.derivative(&branch.base) / &branch.base)
            .sum();
        let mut kernels = Kernels::new(
            std::slice::from_ref(self.x),
            &[rational.clone(), growth.clone()],
        );
        let (fraction, growth) = (
            kernels.read_in_first(&rational)?,
            kernels.read_in_first(&growth)?,
        );
        let by_terms = if let [only] = &branches[..] {
            self.in_powers_of(&rational, only, &weight)
        } else {
            None
        };
        if by_terms.is_some() && (!branches[0].exponent.is_number() || branches[0].base == *self.x)
        {
            return by_terms;
        }
        let (exact, left) = reduce(&fraction, &growth, &partial_fractions(&fraction, 0).1)?;
        let algebraic = self.with_bases_of(&kernels.write_factored(&exact), &weight);
        if left.is_zero() {
            return Some(
                by_terms.map_or(algebraic.clone(), |by_terms| lighter(algebraic, by_terms)),
            );
        }
        // The root of a quotient is better taken as it stands.
        let (roots, _) = self.split_weight(&weight);
        let is_quotient = branches.len() == 2 && roots.as_power().base.as_quotient().1.has(self.x);
        let as_it_stands =
            is_quotient.then(|| self.by_inverse(&(kernels.write_factored(&left) * &weight)));
        let reduced = algebraic
            + as_it_stands
                .flatten()
                .or_else(|| self.remainder(&left, &kernels, &branches, &weight))?;
        let direct = reduced
            .any(&mut |part| part.is_hypergeometric())
            .then(|| self.as_one_series(f));
        Some(
            direct
                .flatten()
                .map_or(reduced.clone(), |direct| lighter(direct, reduced)),
        )
    }

    /// Gauss's function with no reduction before it, for a product of two powers.
    fn as_one_series(&self, f: &Term) -> Option<Term> {
        let mut pair = <[Factor; 2]>::try_from(self.branches(f)).ok()?;
        pair.sort_by_key(|branch| branch.exponent.is_integer());
        Some(self.of_two_powers(&pair[0], &pair[1])? * f / product(&pair))
    }

    /// The product, with the weight's own bases taken out of the rational part where that is shorter.
    fn with_bases_of(&self, rational: &Term, weight: &Term) -> Term {
        let (mut rational, mut weight) = (rational.clone(), weight.clone());
        for base in weight.factors().into_iter().map(|factor| factor.base) {
            for step in [1, -1] {
                while let Some(rest) = Some((&rational / base.pow(step)).factored())
                    .filter(|rest| rest.size() < rational.size())
                {
                    (rational, weight) = (rest, weight * base.pow(step));
                }
            }
        }
        rational * weight
    }
}
