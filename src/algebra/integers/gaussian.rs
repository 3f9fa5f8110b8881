//! Gaussian integers.

use super::{factorize, is_prime, jacobi, power_modulo};
use crate::halt;
use crate::number::Integer;

#[derive(Clone)]
pub struct Gaussian(pub Integer, pub Integer);

impl Gaussian {
    pub fn norm(&self) -> Integer {
        &self.0 * &self.0 + &self.1 * &self.1
    }

    fn times(&self, other: &Self) -> Self {
        Self(
            &self.0 * &other.0 - &self.1 * &other.1,
            &self.0 * &other.1 + &self.1 * &other.0,
        )
    }

    fn conjugate(&self) -> Self {
        Self(self.0.clone(), -&self.1)
    }

    /// The nearest quotient, and the remainder.
    fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (Self(re, im), norm) = (self.times(&divisor.conjugate()), divisor.norm());
        let nearest = |part: Integer| (part * 2 + &norm).div_floor(&(&norm * 2));
        let quotient = Self(nearest(re), nearest(im));
        let taken = quotient.times(divisor);
        (quotient, Self(&self.0 - taken.0, &self.1 - taken.1))
    }

    /// The associate in the first quadrant.
    fn normalized(self) -> Self {
        let is_done = self.norm().is_zero() || (self.0.sign() > 0 && self.1.sign() >= 0);
        if is_done {
            self
        } else {
            Self(-self.1, self.0).normalized()
        }
    }

    pub fn gcd(mut self, mut other: Self) -> Self {
        while !other.norm().is_zero() {
            halt::poll();
            (self, other) = (other.clone(), self.div_rem(&other).1);
        }
        self.normalized()
    }

    pub fn lcm(self, other: Self) -> Self {
        let product = self.times(&other);
        if product.norm().is_zero() {
            product
        } else {
            product.div_rem(&self.gcd(other)).0.normalized()
        }
    }

    pub fn is_prime(&self) -> bool {
        let size = (&self.0 + &self.1).abs();
        if self.0.is_zero() || self.1.is_zero() {
            size.bit(0) && size.bit(1) && is_prime(&size)
        } else {
            is_prime(&self.norm())
        }
    }

    /// Primes with exponents, whose product is this number, which must not be zero.
    /// A unit goes into one of them if it can.
    pub fn factors(mut self) -> Vec<(Self, usize)> {
        let mut factors = Vec::new();
        for prime in factorize(&self.norm())
            .iter()
            .flat_map(|(prime, _)| Self::primes_over(prime))
        {
            let mut count = 0;
            while let Some((quotient, _)) =
                Some(self.div_rem(&prime)).filter(|(_, rest)| rest.norm().is_zero())
            {
                (self, count) = (quotient, count + 1);
            }
            factors.extend((count > 0).then_some((prime, count)));
        }
        match factors.iter_mut().find(|factor| factor.1 == 1) {
            Some(factor) => factor.0 = factor.0.times(&self),
            None if self.0.is_one() => {}
            None => factors.insert(0, (self, 1)),
        }
        factors
    }

    fn primes_over(prime: &Integer) -> Vec<Self> {
        let whole = Self(prime.clone(), Integer::ZERO);
        if prime.bit(1) {
            return vec![if prime.is_even() {
                Self(Integer::ONE, Integer::ONE)
            } else {
                whole
            }];
        }
        let non_residue = (2i64..)
            .map(Integer::from)
            .find(|n| jacobi(n, prime) < 0)
            .unwrap_or(Integer::ONE);
        let factor = whole.gcd(Self(
            power_modulo(&non_residue, &(prime / 4), prime),
            Integer::ONE,
        ));
        vec![factor.conjugate().normalized(), factor]
    }
}
