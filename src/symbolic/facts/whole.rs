//! Whether a term is a whole number.

use super::{Facts, Verdict, constant};
use crate::number::{Integer, Rational};
use crate::symbolic::functions::{ABS, BINOMIAL, CEIL, FACTORIAL, FLOOR, MAX, MIN, SIGN};
use crate::symbolic::term::{Domain, Kind, Term};

/// The most combinations of residues that are tried.
const MOST_RESIDUES: i64 = 4096;

/// The integers `start+step*k`.
#[derive(Clone)]
pub struct Lattice {
    pub start: i64,
    pub step: i64,
}

impl Lattice {
    const ALL: Self = Self { start: 0, step: 1 };

    /// The `n` for which `scale*n+offset` is whole, if those are integers.
    pub fn of(scale: &Term, offset: &Term) -> Option<Self> {
        Some(Self {
            start: (-offset / scale).small()?,
            step: scale.recip().small()?.abs(),
        })
    }
}

impl Facts {
    /// The values of a variable that is known to be whole.
    pub fn lattice(&self, variable: &Term) -> Option<Lattice> {
        if matches!(variable.kind(), Kind::Dummy(dummy) if dummy.domain == Domain::Whole) {
            return Some(Lattice::ALL);
        }
        let stated = self
            .known
            .as_ref()?
            .lattices
            .iter()
            .filter(|(known, _)| known == variable);
        stated
            .map(|(_, lattice)| lattice.clone())
            .max_by_key(|lattice| lattice.step)
    }

    /// The same for a part that is no sum, product or whole power.
    fn lattice_of_kernel(&self, kernel: &Term) -> Option<Lattice> {
        let is_whole = |term: &Term| self.is_whole(term).is_yes();
        let power = kernel.as_power();
        let is_integer = match kernel.call() {
            _ if kernel.is_variable() => return self.lattice(kernel),
            Some((function, [z])) if [&FLOOR, &CEIL, &SIGN].contains(&function) => {
                self.with_real_unknowns().is_surely_real(z)
            }
            Some((function, arguments)) => {
                [&ABS, &FACTORIAL, &BINOMIAL, &MIN, &MAX].contains(&function)
                    && arguments.iter().all(is_whole)
            }
            None if power.base.small() == Some(-1) && is_whole(&power.exponent) => {
                return Some(Lattice { start: 1, step: 2 });
            }
            None => {
                !power.exponent.is_number()
                    && is_whole(&power.base)
                    && is_whole(&power.exponent)
                    && self.is_nonnegative(&power.exponent)
            }
        };
        is_integer.then_some(Lattice::ALL)
    }

    /// Yes if it is whole for all values, and no if it is whole for none.
    pub fn is_whole(&self, term: &Term) -> Verdict {
        if let Some(number) = term.number() {
            return Verdict::by(number.is_integer(), true);
        }
        if !term.is_finite() {
            return Verdict::No;
        }
        if term.is_constant() {
            let gap = constant::floor(term)
                .and_then(|floor| constant::is_zero(&(term - Term::from(floor))));
            return gap.unwrap_or(if self.is_real(term).is_no() {
                Verdict::No
            } else {
                Verdict::Unknown
            });
        }
        let has_whole_part =
            term.any(&mut |part| part.call().is_some() || self.lattice(part).is_some());
        if has_whole_part {
            self.is_whole_polynomial(&term.expand())
                .unwrap_or(Verdict::Unknown)
        } else {
            Verdict::Unknown
        }
    }

    /// A polynomial's fractional part repeats with the common denominator, so each residue is tried.
    fn is_whole_polynomial(&self, polynomial: &Term) -> Option<Verdict> {
        let mut kernels: Vec<Term> = Vec::new();
        for factor in polynomial.terms().iter().flat_map(Term::factors) {
            let kernel = if factor
                .exponent
                .small()
                .is_some_and(|n| (1..100).contains(&n))
            {
                factor.base
            } else {
                factor.to_term()
            };
            if !kernels.contains(&kernel) {
                kernels.push(kernel);
            }
        }
        let lattices: Vec<_> = kernels
            .iter()
            .map(|kernel| self.lattice_of_kernel(kernel))
            .collect::<Option<_>>()?;
        let period = polynomial.content().denom().small()?;
        let count = period
            .checked_pow(kernels.len() as u32)
            .filter(|count| *count <= MOST_RESIDUES)?;
        let mut whole_count = 0;
        for combination in 0..count {
            let value = |(at, lattice): (usize, &Lattice)| {
                Term::from(lattice.start)
                    + Term::from(lattice.step) * (combination / period.pow(at as u32) % period)
            };
            let values: Vec<_> = lattices.iter().enumerate().map(value).collect();
            whole_count += i64::from(
                polynomial
                    .substitute_all(&kernels, &values)
                    .number()?
                    .is_integer(),
            );
        }
        Some(Verdict::by(whole_count == count, whole_count == 0))
    }

    /// The floor, if it is the same for all values.
    pub fn floor(&self, term: &Term) -> Option<Integer> {
        if term.is_constant() {
            return constant::floor(term);
        }
        let range = self.range(term).filter(super::Range::is_bounded)?;
        let floor = constant::floor(&range.low.value)?;
        let order = constant::compare(&range.high.value, &(&floor + 1).into())?;
        (order.is_lt() || (order.is_eq() && range.high.is_open)).then_some(floor)
    }

    /// `(-1)^exponent`, without the terms of the exponent whose parity is known.
    pub fn alternating(&self, exponent: &Term) -> Term {
        let is_even = |term: &Term| self.is_whole(&term.scaled(&Rational::of(1, 2))).is_yes();
        let exponent = exponent.expand();
        if is_even(&exponent) || is_even(&(&exponent - 1)) {
            return if is_even(&exponent) {
                Term::one()
            } else {
                (-1).into()
            };
        }
        let (mut sign, mut rest) = (1, Vec::new());
        for term in exponent.terms() {
            let (coefficient, stem) = term.split_coefficient();
            if is_even(&(&term - 1)) {
                sign = -sign;
            } else if !is_even(&term) {
                rest.push(
                    if coefficient.is_integer() && self.is_whole(&stem).is_yes() {
                        stem
                    } else {
                        term
                    },
                );
            }
        }
        Term::from(-1).pow(rest.into_iter().sum::<Term>()) * sign
    }
}
