//! Products of powers of variables, and their packing into one machine integer.

use smallvec::SmallVec;

use crate::halt;

/// The exponent of each variable, without trailing zeros. Its order is the lexicographic one.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash, Default, Debug)]
pub struct Monomial(pub(super) SmallVec<[u32; 6]>);

impl Clone for Monomial {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Monomial {
    pub fn new(exponents: impl IntoIterator<Item = u32>) -> Self {
        Self(exponents.into_iter().collect()).trimmed()
    }

    #[inline]
    fn trimmed(mut self) -> Self {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
        self
    }

    #[inline]
    pub fn get(&self, variable: usize) -> u32 {
        self.0.get(variable).copied().unwrap_or(0)
    }

    #[inline]
    pub fn set(&mut self, variable: usize, exponent: u32) {
        while self.0.len() <= variable {
            self.0.push(0);
        }
        self.0[variable] = exponent;
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }

    pub fn with(&self, variable: usize, exponent: u32) -> Self {
        let mut changed = self.clone();
        changed.set(variable, exponent);
        changed
    }

    /// Each variable that occurs, with its exponent.
    pub fn powers(&self) -> impl Iterator<Item = (usize, u32)> {
        self.0
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, exponent)| exponent > 0)
    }

    #[inline]
    pub fn combine(&self, other: &Self, combine: impl Fn(u32, u32) -> u32) -> Self {
        let mut combined = if self.0.len() >= other.0.len() {
            self
        } else {
            other
        }
        .clone();
        for (at, exponent) in combined.0.iter_mut().enumerate() {
            *exponent = combine(self.get(at), other.get(at));
        }
        combined.trimmed()
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b| {
            a.checked_add(b)
                .unwrap_or_else(|| halt::too_large("a degree may be at most 4 billion"))
        })
    }

    pub fn divides(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().zip(&other.0).all(|(a, b)| a <= b)
    }

    pub fn over(&self, divisor: &Self) -> Option<Self> {
        divisor
            .divides(self)
            .then(|| self.combine(divisor, |a, b| a - b))
    }

    pub fn degree(&self) -> u64 {
        self.0.iter().map(|&exponent| u64::from(exponent)).sum()
    }
}

/// A way to hold monomials while many are multiplied and compared. Keys have the order of their monomials.
pub(super) trait Layout {
    type Key: Ord + Clone;

    fn pack(&self, monomial: &Monomial) -> Self::Key;
    fn unpack(&self, key: &Self::Key) -> Monomial;
    fn times(&self, a: &Self::Key, b: &Self::Key) -> Self::Key;
}

/// For degrees that no machine integer holds.
pub(super) struct Unpacked;

impl Layout for Unpacked {
    type Key = Monomial;

    fn pack(&self, monomial: &Monomial) -> Monomial {
        monomial.clone()
    }

    fn unpack(&self, key: &Monomial) -> Monomial {
        key.clone()
    }

    fn times(&self, a: &Monomial, b: &Monomial) -> Monomial {
        a.times(b)
    }
}

/// The exponents as the digits of one word, each in a base of its own. A product is then a sum.
pub(super) struct Packed {
    bases: Vec<u64>,
    /// Every key is below this.
    pub size: u64,
}

impl Packed {
    /// For the divisors of one monomial.
    pub fn up_to(degrees: &Monomial) -> Option<Self> {
        let bases: Vec<_> = degrees
            .0
            .iter()
            .map(|&degree| u64::from(degree) + 1)
            .collect();
        let size = bases
            .iter()
            .try_fold(1u64, |size, &base| size.checked_mul(base))?;
        Some(Self { bases, size })
    }
}

impl Layout for Packed {
    type Key = u64;

    fn pack(&self, monomial: &Monomial) -> u64 {
        let digits = self.bases.iter().enumerate();
        digits.fold(0, |key, (at, base)| {
            key * base + u64::from(monomial.get(at))
        })
    }

    fn unpack(&self, key: &u64) -> Monomial {
        let (mut exponents, mut rest) = (SmallVec::from_elem(0, self.bases.len()), *key);
        for (exponent, base) in exponents.iter_mut().zip(&self.bases).rev() {
            (*exponent, rest) = ((rest % base) as u32, rest / base);
        }
        Monomial(exponents).trimmed()
    }

    #[inline]
    fn times(&self, a: &u64, b: &u64) -> u64 {
        a + b
    }
}
