//! Square-free and complete factorization over the rationals.

use super::{Monomial, Poly, lift};
use crate::algebra::univariate::integer;
use crate::number::Rational;

/// A number times powers of primitive polynomials.
pub struct Factors {
    pub content: Rational,
    pub powers: Vec<(Poly, u32)>,
}

impl Factors {
    /// Puts the simplest first.
    pub fn sort(&mut self) {
        self.powers.sort_by(|(a, _), (b, _)| a.simplicity(b));
    }
}

impl Poly {
    /// The order in which factors are written. Neither may be zero.
    pub fn simplicity(&self, other: &Self) -> std::cmp::Ordering {
        let rank = |poly: &Self| {
            let (leading, _) = &poly.0[0];
            (
                poly.0.len() > 1,
                leading.degree(),
                poly.0.len(),
                std::cmp::Reverse(leading.clone()),
            )
        };
        rank(self)
            .cmp(&rank(other))
            .then_with(|| self.0.cmp(&other.0))
    }

    /// By Yun's algorithm. The factors are coprime, and each is primitive in all its variables.
    pub fn square_free_factors(&self) -> Factors {
        let (monomial, mut rest) = self.primitive().without_monomial();
        let single = |(variable, exponent)| (Self::power_of(variable, 1), exponent);
        let mut powers: Vec<_> = monomial.powers().map(single).collect();
        while let Some(&variable) = rest.variables().first() {
            let (content, primitive) = rest.split_content(variable);
            let (_, mut radical, mut slope) = primitive.cofactors(&primitive.derivative(variable));
            let mut exponent = 1;
            while !radical.is_constant() {
                let factor;
                (factor, radical, slope) =
                    radical.cofactors(&(slope - radical.derivative(variable)));
                if !factor.is_constant() {
                    powers.push((factor, exponent));
                }
                exponent += 1;
            }
            rest = content;
        }
        Factors {
            content: self.content(),
            powers,
        }
    }

    /// Into irreducible polynomials, the simplest first.
    pub fn factors(&self) -> Factors {
        let mut factors = self.square_free_factors();
        for (part, exponent) in std::mem::take(&mut factors.powers) {
            factors.powers.extend(
                irreducible(&part)
                    .into_iter()
                    .map(|factor| (factor, exponent)),
            );
        }
        factors.sort();
        factors
    }
}

/// A homogeneous polynomial factors as it does with one variable set to 1.
fn of_homogeneous(poly: &Poly, last: usize) -> Vec<Poly> {
    let plain: Poly = poly
        .0
        .iter()
        .map(|(monomial, value)| (monomial.with(last, 0), value.clone()))
        .collect();
    let restored = |factor: &Poly| {
        let degree = factor
            .0
            .iter()
            .map(|(monomial, _)| monomial.degree())
            .max()
            .unwrap_or(0);
        let filled = |monomial: &Monomial| monomial.with(last, (degree - monomial.degree()) as u32);
        Poly::from_iter(
            factor
                .0
                .iter()
                .map(|(monomial, value)| (filled(monomial), value.clone())),
        )
        .primitive()
    };
    irreducible(&plain.primitive())
        .iter()
        .map(restored)
        .collect()
}

/// The factors of a primitive, square-free polynomial that is a variable, or that no variable divides.
fn irreducible(poly: &Poly) -> Vec<Poly> {
    let variables = poly.variables();
    if let [_, .., last] = variables[..]
        && poly
            .0
            .iter()
            .all(|(monomial, _)| monomial.degree() == poly.0[0].0.degree())
    {
        return of_homogeneous(poly, last);
    }
    let cost = |&variable: &usize| {
        (
            poly.degree(variable) > 1,
            poly.leading_in(variable).0.len(),
            poly.degree(variable),
        )
    };
    let Some(main) = variables.iter().copied().min_by_key(cost) else {
        return Vec::new();
    };
    let (content, poly) = poly.split_content(main);
    let own = if poly.degree(main) == 1 {
        vec![poly]
    } else if poly.variables().len() == 1 {
        let factors = integer::factors(&poly.to_integers(main));
        factors
            .iter()
            .map(|factor| Poly::from_integers(factor, main))
            .collect()
    } else {
        lift::factors(&poly, main)
    };
    [irreducible(&content), own].concat()
}

#[test]
fn planted_factors_are_found() {
    crate::algebra::samples::for_seeds(60, |random| {
        let (variables, bits) = (random.pick(&[2, 3, 5]), random.pick(&[1, 6, 50]));
        let mut wanted = Factors {
            content: Rational::ONE,
            powers: Vec::new(),
        };
        for _ in 0..3 {
            // With coprime coefficients, a polynomial that is linear in some variable is irreducible.
            let linear = random.below(variables as u64) as usize;
            let [slope, offset] = [0; 2].map(|_| {
                random
                    .sparse(variables, 3, 3, bits)
                    .substitute(linear, &3.into())
            });
            let (_, slope, offset) = slope.cofactors(&offset);
            let factor = (&slope * Poly::power_of(linear, 1) + offset).primitive();
            if !slope.is_zero() && wanted.powers.iter().all(|(known, _)| *known != factor) {
                wanted.powers.push((factor, random.pick(&[1, 1, 2])));
            }
        }
        wanted.sort();
        let product = wanted
            .powers
            .iter()
            .fold(Poly::from(1), |product, (factor, count)| {
                product * factor.pow(*count)
            });
        assert_eq!(product.factors().powers, wanted.powers);
    });
}
