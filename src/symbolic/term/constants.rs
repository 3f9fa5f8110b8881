//! The field of fractions in kernels, with the relations of the roots among them.

use super::Kernels;
use crate::algebra::poly::{Fraction, Fractions};
use crate::algebra::ring::{Field, Ring};
use crate::halt;
use crate::number::Integer;

/// Elements are reduced, and have no root in the denominator, so that zero is seen to be zero.
#[derive(Clone, Copy)]
pub struct Constants<'k>(pub &'k Kernels);

impl Constants<'_> {
    /// Ends the search if the roots are not independent, since then the elements make no field.
    pub fn element(self, value: &Fraction) -> Fraction {
        self.0
            .reduce(value)
            .and_then(|reduced| self.0.rationalize(&reduced))
            .unwrap_or_else(|| halt::too_large("the roots have a hidden relation"))
    }
}

impl Ring for Constants<'_> {
    type Element = Fraction;

    fn integer(&self, n: &Integer) -> Fraction {
        Fractions.integer(n)
    }

    fn is_zero(&self, a: &Fraction) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction {
        a + b
    }

    fn sub(&self, a: &Fraction, b: &Fraction) -> Fraction {
        a - b
    }

    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.element(&(a * b))
    }

    fn divide(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        Some(self.element(&Fractions.divide(a, b)?))
    }

    fn pivot_cost(&self, a: &Fraction) -> i64 {
        Fractions.pivot_cost(a)
    }
}

impl Field for Constants<'_> {}

#[cfg(test)]
mod tests {
    use super::super::parse;
    use super::*;

    #[test]
    fn a_root_times_itself_is_its_radicand() {
        let (kernels, root) = Kernels::of(&[], &parse("Sqrt(1+a^2)+a")).unwrap();
        let inverse = Constants(&kernels).inverse(&root);
        assert_eq!(kernels.write(&inverse), parse("Sqrt(1+a^2)-a"));
    }
}
