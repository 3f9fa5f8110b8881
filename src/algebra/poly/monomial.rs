//! Products of powers of variables.

use crate::halt;

/// The exponent of each variable, without trailing zeros. Its order is the lexicographic one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Monomial(pub(super) Vec<u32>);

impl Monomial {
    pub(super) fn new(mut exponents: Vec<u32>) -> Self {
        while exponents.last() == Some(&0) {
            exponents.pop();
        }
        Self(exponents)
    }

    pub fn get(&self, variable: usize) -> u32 {
        self.0.get(variable).copied().unwrap_or(0)
    }

    pub fn with(&self, variable: usize, exponent: u32) -> Self {
        Self::new(
            (0..self.0.len().max(variable + 1))
                .map(|at| {
                    if at == variable {
                        exponent
                    } else {
                        self.get(at)
                    }
                })
                .collect(),
        )
    }

    /// Each variable that occurs, with its exponent.
    pub fn powers(&self) -> impl Iterator<Item = (usize, u32)> {
        self.0
            .iter()
            .copied()
            .enumerate()
            .filter(|power| power.1 > 0)
    }

    pub(super) fn combine(&self, other: &Self, combine: impl Fn(u32, u32) -> u32) -> Self {
        Self::new(
            (0..self.0.len().max(other.0.len()))
                .map(|at| combine(self.get(at), other.get(at)))
                .collect(),
        )
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b| {
            a.checked_add(b)
                .unwrap_or_else(|| halt::too_large("a degree may be at most 4 billion"))
        })
    }

    pub(super) fn divides(&self, other: &Self) -> bool {
        self.powers()
            .all(|(variable, exponent)| exponent <= other.get(variable))
    }

    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        divisor
            .divides(self)
            .then(|| self.combine(divisor, |a, b| a - b))
    }

    pub fn degree(&self) -> u64 {
        self.0.iter().map(|&exponent| u64::from(exponent)).sum()
    }
}
