//! Common divisors and multiples, and whole quotients, of numbers and polynomials.

use super::polynomial::polynomials;
use super::{Product, complex, complex_parts, numeric, scalar};
use crate::algebra::integers::gaussian::Gaussian;
use crate::algebra::poly::Poly;
use crate::expr::{Expr, sym};
use crate::number::{Integer, Rational};
use crate::symbolic::term::common_measure;

pub fn gaussian(value: &Expr) -> Option<Gaussian> {
    let (re, im) = complex_parts(value);
    Some(Gaussian(re.integer()?, im.integer()?))
}

impl From<Gaussian> for Expr {
    fn from(Gaussian(re, im): Gaussian) -> Self {
        complex(re.into(), im.into())
    }
}

/// The quotient of two real constants, rounded down or towards zero. `None` if that cannot be told.
pub fn whole_quotient(a: &Expr, b: &Expr, is_towards_zero: bool) -> Option<Integer> {
    let exact = |x: &Expr| scalar::to_rational(x).map_or_else(|| x.clone(), Expr::from);
    let ratio = exact(a) / exact(b);
    let rounds_up = is_towards_zero && numeric::sign(&ratio) == Some(-1);
    ratio
        .then(if rounds_up { sym::Ceil } else { sym::Floor })
        .integer()
}

#[derive(Clone, Copy)]
pub enum Common {
    /// The greatest.
    Divisor,
    /// The least.
    Multiple,
}

impl Common {
    /// Of fractions, of Gaussian integers, of rational multiples of one constant, or of polynomials.
    pub fn of(self, values: &[Expr]) -> Option<Expr> {
        if let Some(fractions) = values
            .iter()
            .map(Expr::rational)
            .collect::<Option<Vec<_>>>()
        {
            return Some(self.of_fractions(&fractions).into());
        }
        if let Some(numbers) = values.iter().map(gaussian).collect::<Option<Vec<_>>>() {
            let join = match self {
                Self::Divisor => Gaussian::gcd,
                Self::Multiple => Gaussian::lcm,
            };
            return numbers.into_iter().reduce(join).map(Expr::from);
        }
        if values.iter().all(|value| value.variables().is_empty()) {
            return self.of_multiples(values);
        }
        self.of_polynomials(values)
    }

    /// That of no values at all.
    fn neutral(self) -> i64 {
        match self {
            Self::Divisor => 0,
            Self::Multiple => 1,
        }
    }

    fn of_fractions(self, fractions: &[Rational]) -> Rational {
        let mut common = fractions
            .first()
            .map_or(self.neutral().into(), Rational::abs);
        for next in fractions {
            common = match self {
                Self::Divisor => common_measure(&common, next),
                Self::Multiple => Rational::new(
                    common.numer().lcm(next.numer()),
                    common.denom().gcd(next.denom()),
                ),
            };
        }
        common
    }

    fn of_multiples(self, values: &[Expr]) -> Option<Expr> {
        let (_, factors) = Product::of(values.iter().find(|value| !value.is_zero())?).into_parts();
        let unit = Product::from_parts(Expr::ONE, factors).finish();
        let ratios: Option<Vec<_>> = values
            .iter()
            .map(|value| (value / &unit).rational())
            .collect();
        Some(Expr::from(self.of_fractions(&ratios?)) * unit)
    }

    fn of_polynomials(self, values: &[Expr]) -> Option<Expr> {
        // `Gcd(n,6)` may be meant for integers, where the answer for polynomials would be wrong.
        if values
            .iter()
            .any(|value| !value.is_zero() && value.variables().is_empty())
        {
            return None;
        }
        let (generators, polys) = polynomials(values, &[], false)?;
        let mut common = Poly::from(self.neutral());
        for next in &polys {
            common = match self {
                Self::Divisor => common.gcd(next),
                Self::Multiple => {
                    let (_, _, lacking) = common.cofactors(next);
                    common * lacking
                }
            };
        }
        let contents: Vec<_> = polys.iter().map(Poly::content).collect();
        Some(generators.write_poly(&common.primitive().scaled(&self.of_fractions(&contents))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::{Term, parse};

    #[test]
    fn the_divisor_times_the_multiple_is_the_product() {
        for pair in [["4/9", "10/3"], ["6*Pi", "4*Pi"], ["2*x^2-2", "6*x^2+6*x"]] {
            let [a, b] = pair.map(parse);
            let of =
                |common: Common| Term::from(&common.of(&[Expr::from(&a), Expr::from(&b)]).unwrap());
            assert!(!of(Common::Divisor).is_one());
            assert_eq!(
                (of(Common::Divisor) * of(Common::Multiple)).expand(),
                (&a * &b).expand()
            );
        }
        assert!(
            Common::Divisor
                .of(&[Expr::named("n"), Expr::Int(6)])
                .is_none()
        );
    }
}
