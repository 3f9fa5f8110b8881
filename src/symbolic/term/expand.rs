//! Multiplying out, and reading a term as a polynomial whose coefficients are terms.

use super::{Kind, Term};
use crate::halt::effort;

/// Beyond this degree a term does not count as a polynomial with a list of coefficients.
const HIGHEST_DEGREE: usize = 2000;

fn convolve(a: &[Term], b: &[Term]) -> Option<Vec<Term>> {
    let length = a.len() + b.len() - 1;
    if length > HIGHEST_DEGREE {
        return None;
    }
    let coefficient = |power: usize| {
        let range = power.saturating_sub(b.len() - 1)..a.len().min(power + 1);
        range.map(|at| &a[at] * &b[power - at]).sum()
    };
    Some((0..length).map(coefficient).collect())
}

impl Term {
    /// The product of each term of one with each term of the other.
    pub fn times_out(&self, other: &Self) -> Self {
        if self.is_number() || other.is_number() || !(self.is_sum() || other.is_sum()) {
            return self * other;
        }
        let others = other.terms();
        let mut products = Vec::new();
        for term in self.terms() {
            effort::spend(others.len());
            products.extend(others.iter().map(|other| &term * other));
        }
        products.into_iter().sum()
    }

    fn has_sum_above_the_line(&self) -> bool {
        let Kind::Product(_, factors) = self.kind() else {
            return false;
        };
        factors
            .iter()
            .any(|factor| factor.base.is_sum() && factor.exponent.small().is_some_and(|n| n > 0))
    }

    /// Multiplies out. Denominators, roots and the arguments of functions stay as they are.
    pub fn expand(&self) -> Self {
        if self.is_sum() {
            return self.map(Self::expand);
        }
        if !self.has_sum_above_the_line() {
            return self.clone();
        }
        let (sums, mut product) = self.partition_factors(|factor| {
            factor.base.is_sum() && factor.exponent.small().is_some_and(|n| n > 0)
        });
        let rest = std::mem::replace(&mut product, Self::one());
        for factor in sums.factors() {
            let base = self.descend(|| factor.base.expand());
            for _ in 0..factor.exponent.small().unwrap_or_default() {
                product = product.times_out(&base);
            }
        }
        let product = product.times_out(&rest);
        // The square of the root of a sum is a sum again.
        if product.terms().iter().any(Self::has_sum_above_the_line) {
            product.expand()
        } else {
            product
        }
    }

    /// The coefficients of a polynomial in `x`, from the constant one up. The last may be a hidden zero.
    pub fn coefficients_in(&self, x: &Self) -> Option<Vec<Self>> {
        if self == x {
            return Some(vec![Self::zero(), Self::one()]);
        }
        if !self.has(x) {
            return Some(vec![self.clone()]);
        }
        let mut coefficients = match self.kind() {
            Kind::Sum(..) => {
                let parts: Option<Vec<_>> = self
                    .terms()
                    .iter()
                    .map(|term| term.coefficients_in(x))
                    .collect();
                let parts = parts?;
                let length = parts.iter().map(Vec::len).max()?;
                (0..length)
                    .map(|power| {
                        parts
                            .iter()
                            .filter_map(|part| part.get(power).cloned())
                            .sum()
                    })
                    .collect()
            }
            Kind::Product(..) => {
                let (constant, varying) = self.separate(x);
                let mut product = vec![constant];
                for factor in varying.factors() {
                    let count = factor
                        .exponent
                        .small()
                        .filter(|count| (1..HIGHEST_DEGREE as i64).contains(count))?;
                    if factor.base == *x {
                        product.splice(0..0, vec![Self::zero(); count as usize]);
                        continue;
                    }
                    let base = self.descend(|| factor.base.coefficients_in(x))?;
                    for _ in 0..count {
                        product = convolve(&product, &base)?;
                    }
                }
                product
            }
            _ => return None,
        };
        while coefficients.len() > 1 && coefficients.last().is_some_and(Self::is_zero) {
            coefficients.pop();
        }
        Some(coefficients)
    }

    /// The slope and the offset, if it is of degree 1 or 0 in `x`.
    pub fn linear_in(&self, x: &Self) -> Option<[Self; 2]> {
        let is_high =
            |part: &Self| part.as_power().exponent.small().is_some_and(|n| n > 2) && part.has(x);
        if self != x && self.any(&mut |part| is_high(part)) {
            return None;
        }
        match &self.coefficients_in(x)?[..] {
            [offset] => Some([Self::zero(), offset.clone()]),
            [offset, slope] => Some([slope.clone(), offset.clone()]),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::parse;

    #[test]
    fn products_are_multiplied_out() {
        assert_eq!(
            parse("(x+1)^2/y-(1+Sqrt(x+2))^2*a").expand(),
            parse("x^2/y+2*x/y+1/y-3*a-a*x-2*a*Sqrt(x+2)")
        );
    }

    #[test]
    fn coefficients_are_found() {
        let x = parse("x");
        assert_eq!(
            parse("(a*x+1)^2*x").coefficients_in(&x),
            Some(["0", "1", "2*a", "a^2"].map(parse).to_vec())
        );
        assert_eq!(parse("x*Sin(x)").coefficients_in(&x), None);
    }
}
