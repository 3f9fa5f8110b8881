//! Factors in one variable over the integers: modular factors, Hensel lifting, and recombination.

use super::modular::{Prime, Residues};
use super::{Dense, Poly};
use crate::algebra::integers::{divisors, factorize, is_prime};
use crate::algebra::random::Generator;
use crate::halt;
use crate::halt::effort;
use crate::number::{Integer, Rational};

const PRIMES_COMPARED: usize = 4;
/// A true factor's value at each of these divides the polynomial's, which rejects most subsets cheaply.
const TEST_POINTS: [i64; 2] = [0, 3];

pub fn cyclotomic(n: u32, variable: usize) -> Poly {
    let stretched = |poly: &Poly, factor: u32| -> Poly {
        poly.terms()
            .iter()
            .map(|(monomial, value)| {
                (
                    monomial.with(variable, monomial.get(variable) * factor),
                    value.clone(),
                )
            })
            .collect()
    };
    let primes: Vec<_> = factorize(&i64::from(n).into())
        .iter()
        .map(|(prime, _)| prime.saturated() as u32)
        .collect();
    let first = Poly::power_of(variable, 1) - Poly::from(1);
    let square_free = primes.iter().fold(first, |poly, &prime| {
        stretched(&poly, prime).divide(&poly).unwrap_or_default()
    });
    stretched(&square_free, n / primes.iter().product::<u32>())
}

/// The factors of `x^n-1` or `x^n+1`, which have too many modular ones.
fn of_binomial(poly: &Poly, variable: usize) -> Option<Vec<Poly>> {
    let [(_, leading), (_, constant)] = poly.terms() else {
        return None;
    };
    let n = i64::from(poly.degree(variable));
    let period = if constant.sign() < 0 { n } else { 2 * n };
    let orders = || {
        divisors(&period.into())
            .into_iter()
            .map(|order| order.saturated())
            .filter(|order| period == n || n % order != 0)
    };
    (*leading == Rational::ONE && constant.abs() == Rational::ONE).then(|| {
        orders()
            .map(|order| cyclotomic(order as u32, variable))
            .collect()
    })
}

fn times(a: &[Integer], b: &[Integer], modulus: &Integer) -> Vec<Integer> {
    let mut product = vec![Integer::ZERO; a.len() + b.len() - 1];
    for (shift, x) in a.iter().enumerate() {
        effort::spend(b.len());
        product[shift..]
            .iter_mut()
            .zip(b)
            .for_each(|(sum, y)| *sum = x * y + &*sum);
    }
    product.iter().map(|sum| sum.modulo(modulus)).collect()
}

fn modular_factors(coefficients: &[Integer]) -> (Prime, Vec<Residues>) {
    let primes = (101..).filter(|&n: &u64| is_prime(&n.into())).map(Prime);
    let images = primes.map(|prime| (prime, prime.monic(&prime.reduce(coefficients))));
    let usable = images
        .filter(|(prime, image)| image.len() == coefficients.len() && prime.is_square_free(image));
    let count = |parts: &[(usize, Residues)]| {
        parts
            .iter()
            .map(|(degree, product)| (product.len() - 1) / degree)
            .sum::<usize>()
    };
    let tried = usable
        .take(if coefficients.len() < 12 {
            1
        } else {
            PRIMES_COMPARED
        })
        .map(|(prime, image)| (prime, prime.factors_by_degree(&image)));
    let (prime, parts) = tried
        .min_by_key(|(_, parts)| count(parts))
        .unwrap_or((Prime(2), Vec::new()));
    let mut random = Generator::default();
    (
        prime,
        parts
            .into_iter()
            .flat_map(|(degree, product)| prime.split(product, degree, &mut random))
            .collect(),
    )
}

/// Monic factors modulo a power of the prime that exceeds the bound, and that power.
fn lift(
    coefficients: &[Integer],
    prime: Prime,
    factors: &[Residues],
    bound_bits: u64,
) -> (Vec<Vec<Integer>>, Integer) {
    let image = prime.reduce(coefficients);
    let inverses: Vec<_> = factors
        .iter()
        .map(|factor| prime.inverse_modulo(&prime.div_rem(&image, factor).0, factor))
        .collect();
    let mut lifted: Vec<Vec<Integer>> = factors
        .iter()
        .map(|factor| factor.iter().map(|&value| value.into()).collect())
        .collect();
    let mut modulus = Integer::from(prime.0);
    while modulus.bits() <= bound_bits {
        let next = &modulus * prime.0 as i64;
        let product = lifted.iter().fold(
            coefficients[coefficients.len() - 1..].to_vec(),
            |product, factor| times(&product, factor, &next),
        );
        let error = prime.reduce(
            &coefficients
                .iter()
                .zip(product)
                .map(|(wanted, found)| (wanted - found) / &modulus)
                .collect::<Vec<_>>(),
        );
        for ((lifted, factor), inverse) in lifted.iter_mut().zip(factors).zip(&inverses) {
            let correction = prime.div_rem(&prime.times(&error, inverse), factor).1;
            lifted
                .iter_mut()
                .zip(correction)
                .for_each(|(value, step)| *value = &modulus * step as i64 + &*value);
        }
        modulus = next;
    }
    (lifted, modulus)
}

/// Splits a polynomial by trying products of its `parts`, fewest first.
/// `propose` gives the factor that a subset would be.
pub(super) fn recombine<T>(
    whole: &Poly,
    mut parts: Vec<T>,
    propose: impl Fn(&Poly, &[&T]) -> Option<Poly>,
) -> Vec<Poly> {
    let (mut rest, mut found, mut chosen) = (whole.clone(), Vec::new(), vec![0]);
    while 2 * chosen.len() <= parts.len() {
        effort::spend(chosen.len());
        let (size, candidate) = (
            chosen.len(),
            propose(
                &rest,
                &chosen.iter().map(|&at| &parts[at]).collect::<Vec<_>>(),
            ),
        );
        if let Some((quotient, factor)) =
            candidate.and_then(|factor| Some((rest.divide(&factor)?, factor)))
        {
            chosen.iter().rev().for_each(|&at| drop(parts.remove(at)));
            (rest, chosen) = (quotient, (0..size).collect());
            found.push(factor);
        } else if let Some(last) =
            (0..size).rfind(|&place| chosen[place] < parts.len() - size + place)
        {
            let start = chosen[last] + 1;
            chosen.splice(last.., start..start + size - last);
        } else {
            chosen = (0..=size).collect();
        }
    }
    found.push(rest.primitive());
    found
}

/// The polynomial must be primitive and square-free, with a constant term.
pub(super) fn factors(poly: &Poly, variable: usize) -> Vec<Poly> {
    if let Some(factors) = of_binomial(poly, variable) {
        return factors;
    }
    let coefficients: Vec<_> = poly
        .coefficients(variable)
        .iter()
        .map(|value| value.leading_coefficient().numer().clone())
        .collect();
    let (prime, modular) = modular_factors(&coefficients);
    if modular.len() < 2 {
        return vec![poly.clone()];
    }
    // Mignotte's bound, with room for the leading coefficient and for the values at the test points.
    let (height, leading) = (
        coefficients.iter().map(Integer::bits).max().unwrap_or(0),
        &coefficients[coefficients.len() - 1],
    );
    let (lifted, modulus) = lift(
        &coefficients,
        prime,
        &modular,
        height + leading.bits() + 2 * coefficients.len() as u64 + 16,
    );
    let half = &modulus / 2;
    let centred = |value: Integer| (value + &half).modulo(&modulus) - &half;
    let values = |factor: &[Integer]| {
        TEST_POINTS.map(|x| {
            factor
                .iter()
                .rev()
                .fold(Integer::ZERO, |sum, value| sum * x + value)
        })
    };
    let wholes = values(&coefficients).map(|value| value * leading);
    let parts = lifted
        .into_iter()
        .map(|factor| (values(&factor), factor))
        .collect();
    recombine(poly, parts, |rest, subset| {
        halt::poll();
        let leading = rest.leading_coefficient().numer().clone();
        let passes = |(at, whole): (usize, &Integer)| {
            let value = subset.iter().fold(leading.clone(), |product, part| {
                centred(product * &part.0[at])
            });
            whole.is_zero() || (!value.is_zero() && (whole % value).is_zero())
        };
        wholes.iter().enumerate().all(passes).then(|| {
            let product = subset.iter().fold(vec![leading.clone()], |product, part| {
                times(&product, &part.1, &modulus)
            });
            product
                .into_iter()
                .map(|value| Rational::from(centred(value)))
                .collect::<Dense<_>>()
                .sparse(variable)
                .primitive()
        })
    })
}
