//! Common divisors and factors of polynomials over the integers, from their images modulo primes.

use super::Polynomials;
use super::hensel::Tree;
use super::knapsack::{Knapsack, coefficient_bits, logarithmic_derivative};
use crate::algebra::integers::{divisors, factorize, is_prime, moebius, totient};
use crate::algebra::ring::{Integers, Remainders, Residues, Ring, WordField, kronecker};
use crate::halt::effort;
use crate::number::Integer;

const PRIMES_COMPARED: usize = 3;
/// With no more modular factors than this, another prime costs more than it can save.
const FEW_FACTORS: usize = 4;

/// With coprime coefficients, the leading one positive.
pub fn primitive(a: &[Integer]) -> Vec<Integer> {
    let sign = a.last().map_or(1, Integer::sign);
    let content = a
        .iter()
        .rev()
        .fold(Integer::ZERO, |content, value| content.gcd(value))
        * sign;
    a.iter().map(|value| value / &content).collect()
}

/// The primitive greatest common divisor of two polynomials other than zero, by Brown's modular algorithm.
pub fn gcd(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let leading = a[a.len() - 1].gcd(&b[b.len() - 1]);
    let mut found = Remainders::new(a.len() + 1);
    for field in WordField::largest() {
        let (polys, scale) = (Polynomials(field), field.integer(&leading));
        let image = polys.gcd(&polys.image(a), &polys.image(b));
        // No image has a lower degree than the true divisor, unless the prime divides its leading coefficient.
        if scale == 0 || image.len() > found.values.len() {
            continue;
        }
        if image.len() == 1 {
            break;
        }
        if image.len() < found.values.len() {
            found = Remainders::new(image.len());
        }
        found.include(field, &polys.scaled(&image, &scale));
        if found.look_settled() {
            let candidate = primitive(&found.values);
            if [a, b]
                .iter()
                .all(|whole| kronecker::divide(whole, &candidate).is_some())
            {
                return candidate;
            }
        }
    }
    vec![Integer::ONE]
}

/// The primitive polynomial with the same roots, each once. It must not be constant.
pub fn square_free_part(a: &[Integer]) -> Vec<Integer> {
    let repeated = gcd(a, &Polynomials(Integers).derivative(a));
    primitive(&kronecker::divide(a, &repeated).expect("a common divisor divides"))
}

/// The product of `(1-x^d)^Moebius(n/d)` over the divisors `d`, as a power series.
pub fn cyclotomic(n: u64) -> Vec<Integer> {
    if n == 1 {
        return vec![-Integer::ONE, Integer::ONE];
    }
    let radical: i64 = factorize(&n.into())
        .iter()
        .map(|(prime, _)| prime.saturated())
        .product();
    let length = totient(&radical.into()).saturated() as usize + 1;
    let stride = n as usize / radical as usize;
    crate::halt::check_items(length * stride);
    let mut series = vec![Integer::ZERO; length];
    series[0] = Integer::ONE;
    for divisor in divisors(&radical.into()) {
        effort::spend(length / 8);
        let step = divisor.saturated() as usize;
        if moebius(&(Integer::from(radical) / divisor)).is_one() {
            (step..length)
                .rev()
                .for_each(|at| series[at] = &series[at] - &series[at - step]);
        } else {
            (step..length).for_each(|at| series[at] = &series[at] + &series[at - step]);
        }
    }
    let mut stretched = vec![Integer::ZERO; (length - 1) * stride + 1];
    for (slot, value) in stretched.iter_mut().step_by(stride).zip(series) {
        *slot = value;
    }
    stretched
}

/// The factors of `x^n-1` or `x^n+1`.
fn factors_of_binomial(f: &[Integer]) -> Option<Vec<Vec<Integer>>> {
    let n = f.len() - 1;
    if !f[n].is_one() || !f[0].abs().is_one() || !f[1..n].iter().all(Integer::is_zero) {
        return None;
    }
    let period = if f[0].is_negative() { n } else { 2 * n };
    let orders = divisors(&period.into())
        .into_iter()
        .map(|order| order.saturated() as usize);
    let orders = orders.filter(|&order| period == n || !n.is_multiple_of(order));
    Some(orders.map(|order| cyclotomic(order as u64)).collect())
}

/// The factors modulo a prime that gives few. `None` if their degrees show the polynomial to be irreducible.
fn modular_factors(f: &[Integer]) -> Option<(WordField, Vec<Vec<u64>>)> {
    let mut tried = Vec::new();
    // Bit `d` tells whether a true factor can have the degree `d`.
    let mut possible = (&Integer::ONE << f.len() as u64) - 1;
    for prime in (13u64..).filter(|&n| is_prime(&n.into())) {
        let polys = Polynomials(WordField::new(prime));
        let image = polys.monic(&polys.image(f));
        if image.len() < f.len() || polys.gcd(&image, &polys.derivative(&image)).len() > 1 {
            continue;
        }
        let parts = polys.factors_by_degree(&image);
        let degrees = parts
            .iter()
            .flat_map(|(degree, product)| vec![*degree as u64; (product.len() - 1) / degree]);
        let degrees: Vec<_> = degrees.collect();
        possible = &possible
            & &degrees
                .iter()
                .fold(Integer::ONE, |sums, &degree| &sums | &(&sums << degree));
        if (&possible >> 1).trailing_zeros() as usize == f.len() - 2 {
            return None;
        }
        tried.push((degrees.len(), polys, parts));
        if degrees.len() <= FEW_FACTORS || tried.len() == PRIMES_COMPARED {
            break;
        }
    }
    let (_, polys, parts) = tried.into_iter().min_by_key(|(count, ..)| *count)?;
    let factors = parts
        .into_iter()
        .flat_map(|(degree, product)| polys.split(product, degree));
    Some((polys.0, factors.collect()))
}

/// The true factors, if each class of modular factors gives one. The largest is what the others leave.
fn combine(
    f: &[Integer],
    ring: &Residues,
    lifted: &[Vec<Integer>],
    mut classes: Vec<Vec<usize>>,
) -> Option<Vec<Vec<Integer>>> {
    classes.sort_by_key(|class| class.iter().map(|&at| lifted[at].len() - 1).sum::<usize>());
    classes.pop();
    let (polys, mut rest, mut found) = (Polynomials(ring.clone()), f.to_vec(), Vec::new());
    for class in classes {
        let members: Vec<_> = class.iter().map(|&at| lifted[at].clone()).collect();
        let product = polys.scaled(
            &polys.product(&members),
            &ring.integer(&rest[rest.len() - 1]),
        );
        let factor = primitive(&Vec::from_iter(
            product.iter().map(|value| value.centred(&ring.0)),
        ));
        Integers.divide(&rest[0], &factor[0])?;
        rest = kronecker::divide(&rest, &factor)?;
        found.push(factor);
    }
    found.push(rest);
    Some(found)
}

/// The irreducible factors of a primitive, square-free polynomial that is not constant.
pub fn factors(f: &[Integer]) -> Vec<Vec<Integer>> {
    if f.len() == 2 {
        return vec![f.to_vec()];
    }
    if f[0].is_zero() {
        return [vec![vec![Integer::ZERO, Integer::ONE]], factors(&f[1..])].concat();
    }
    if let Some(factors) = factors_of_binomial(f) {
        return factors;
    }
    let Some((field, modular)) = modular_factors(f) else {
        return vec![f.to_vec()];
    };
    let (mut tree, mut knapsack) = (Tree::new(field, &modular), Knapsack::new(modular.len()));
    let bounds: Vec<_> = coefficient_bits(f).into_iter().rev().collect();
    let mut columns = (modular.len() + 4).min(bounds.len());
    let first_bits = bounds[columns / 2] + 40;
    let mut polys = Polynomials(Residues(field.modulus().into()));
    loop {
        polys = Polynomials(Residues(polys.0.0.pow(2)));
        let (image, modulus) = (polys.image(f), &polys.0.0);
        tree.lift(&polys, polys.monic(&image));
        if modulus.bits() >= first_bits {
            let lifted = tree.leaves();
            let attempt = |knapsack: &Knapsack| combine(f, &polys.0, &lifted, knapsack.classes()?);
            if let Some(found) = attempt(&knapsack) {
                return found;
            }
            let data: Vec<_> = lifted
                .iter()
                .map(|g| logarithmic_derivative(&polys, &image, g, columns))
                .collect();
            for (column, &bits) in bounds.iter().enumerate().take(columns) {
                let values: Vec<_> = data
                    .iter()
                    .map(|coefficients| &coefficients[column])
                    .collect();
                if knapsack.include(&values, modulus, bits)
                    && let Some(found) = attempt(&knapsack)
                {
                    return found;
                }
            }
            columns = (2 * columns).min(bounds.len());
        }
        tree.lift_weights(&polys);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::ring::{Rationals, clear_denominators};
    use crate::algebra::samples::for_seeds;

    const POLYS: Polynomials<Integers> = Polynomials(Integers);

    #[test]
    fn the_modular_gcd_is_that_of_euclid() {
        for_seeds(40, |random| {
            let [a, b, common] = [0; 3].map(|_| {
                let (degree, bits) = (random.pick(&[0, 1, 9]), random.pick(&[1, 40, 150]));
                random.dense(degree, bits)
            });
            let (a, b) = (POLYS.mul(&a, &common), POLYS.mul(&b, &common));
            let plain = Polynomials(Rationals);
            assert_eq!(
                gcd(&a, &b),
                clear_denominators(&plain.gcd(&plain.image(&a), &plain.image(&b))).0
            );
        });
    }

    #[test]
    fn a_product_of_eisenstein_polynomials_comes_apart() {
        for_seeds(60, |random| {
            let mut wanted = Vec::new();
            for _ in 0..=random.below(5) {
                let (degree, bits) = (random.pick(&[1, 2, 5, 24]), random.pick(&[2, 20, 90]));
                let mut factor = POLYS.scaled(&random.dense(degree, bits), &2i64.into());
                (factor[0], factor[degree]) = (&factor[0] * 2 + 2, &factor[degree] + 1);
                wanted.push(primitive(&factor));
            }
            wanted.sort();
            wanted.dedup();
            let mut found = factors(&POLYS.product(&wanted));
            found.sort();
            assert_eq!(found, wanted);
        });
    }

    #[test]
    fn shifted_binomials_with_many_modular_factors_give_cyclotomic_polynomials() {
        for n in [12, 30, 48, 60] {
            let mut binomial = vec![Integer::ZERO; n + 1];
            (binomial[0], binomial[n]) = (-Integer::ONE, Integer::ONE);
            let shifted = |f: &Vec<Integer>| POLYS.shifted(f, &2i64.into());
            let mut wanted: Vec<_> = factors(&binomial).iter().map(shifted).collect();
            let mut found = factors(&shifted(&binomial));
            wanted.sort();
            found.sort();
            assert_eq!(found, wanted);
        }
    }
}
