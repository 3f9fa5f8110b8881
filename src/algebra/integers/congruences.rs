//! Systems of polynomial congruences: modulo each prime, then lifted to its power, and joined by Chinese remainders.

use super::{factorize, power_modulo};
use crate::algebra::matrix::{Factored, Matrix};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Residues, Ring};
use crate::algebra::univariate::Polynomials;
use crate::halt::{self, effort, stack};
use crate::number::{Integer, Rational};

type Solution = Vec<Integer>;

fn value_at(poly: &Poly, place: &[Integer], modulus: &Integer) -> Integer {
    effort::spend(poly.terms().len());
    let terms = poly.terms().iter().map(|(monomial, coefficient)| {
        let powers = monomial
            .powers()
            .map(|(at, power)| power_modulo(&place[at], &i64::from(power).into(), modulus));
        powers.fold(coefficient.numer().clone(), |product, power| {
            product * power
        })
    });
    terms
        .fold(Integer::ZERO, |sum, term| sum + term)
        .modulo(modulus)
}

fn residues(prime: &Integer) -> impl Iterator<Item = Integer> {
    (0..prime.saturated())
        .inspect(|_| halt::poll())
        .map(Integer::from)
}

/// All steps `d` in the variables from `first` on, with `value + gradient*d` zero modulo the prime for each equation.
fn linear_steps(
    system: &[Poly],
    values: Vec<Integer>,
    place: &[Integer],
    first: usize,
    prime: &Integer,
) -> Vec<Solution> {
    let (field, width) = (Residues(prime.clone()), place.len() - first);
    let row = |(poly, value): (&Poly, Integer)| {
        (first..place.len())
            .map(|at| value_at(&poly.derivative(at), place, prime))
            .chain([value])
            .collect()
    };
    let mut rows: Vec<Vec<_>> = system.iter().zip(values).map(row).collect();
    rows.push(vec![Integer::ZERO; width + 1]);
    // The last vector is a solution if it ends in 1, and the others solve the homogeneous system.
    let mut basis = Factored::new(&field, &Matrix(rows)).null_space();
    let mut found = Vec::from_iter(
        basis
            .pop()
            .filter(|last| last[width].is_one())
            .map(|last| last[..width].to_vec()),
    );
    for direction in &basis {
        if found.is_empty() {
            break;
        }
        halt::check_items(
            found
                .len()
                .saturating_mul(prime.saturated() as usize)
                .saturating_mul(width + 8),
        );
        let moved = |start: &Solution, times: Integer| {
            let mut step = start.clone();
            field.add_multiple(&mut step, &times, direction);
            step
        };
        found = found
            .iter()
            .flat_map(|start| residues(prime).map(move |times| moved(start, times)))
            .collect();
    }
    found
}

/// Adds the solutions that start with `known`. The system must have those values put in.
fn solve_modulo_prime(
    system: &[Poly],
    known: &[Integer],
    count: usize,
    prime: &Integer,
    found: &mut Vec<Solution>,
) {
    let reduced = |poly: &Poly| {
        poly.terms()
            .iter()
            .map(|(monomial, value)| (monomial.clone(), value.numer().modulo(prime).into()))
            .collect()
    };
    let system: Vec<Poly> = system
        .iter()
        .map(reduced)
        .filter(|poly: &Poly| !poly.is_zero())
        .collect();
    let next = known.len();
    if system.iter().all(|poly| {
        poly.terms()
            .iter()
            .all(|(monomial, _)| monomial.degree() <= 1)
    }) {
        let origin = vec![Integer::ZERO; count];
        let values = system
            .iter()
            .map(|poly| value_at(poly, &origin, prime))
            .collect();
        found.extend(
            linear_steps(&system, values, &origin, next, prime)
                .into_iter()
                .map(|rest| [known, &rest].concat()),
        );
        return halt::check_items(found.len() * (count + 8));
    }
    if system.iter().any(Poly::is_constant) {
        return;
    }
    let candidates: Box<dyn Iterator<Item = Integer>> =
        match system.iter().find(|poly| poly.variables() == [next]) {
            Some(poly) => {
                let factors = Polynomials(Residues(prime.clone()))
                    .factors(&poly.to_integers(next))
                    .into_iter();
                Box::new(
                    factors
                        .filter(|(factor, _)| factor.len() == 2)
                        .map(|(factor, _)| (-&factor[0]).modulo(prime)),
                )
            }
            None => Box::new(residues(prime)),
        };
    for value in candidates {
        let constant = Poly::from(Rational::from(value.clone()));
        let rest: Vec<_> = system
            .iter()
            .map(|poly| poly.substitute(next, &constant))
            .collect();
        stack::deeper(|| {
            solve_modulo_prime(&rest, &[known, &[value]].concat(), count, prime, found)
        });
    }
}

/// By Hensel's lifting: modulo the next power, a step by a multiple of this one changes each value linearly.
fn solve_modulo_power(
    system: &[Poly],
    count: usize,
    prime: &Integer,
    exponent: u64,
) -> Vec<Solution> {
    let (mut found, mut modulus) = (Vec::new(), prime.clone());
    solve_modulo_prime(system, &[], count, prime, &mut found);
    for _ in 1..exponent {
        let next = &modulus * prime;
        for place in std::mem::take(&mut found) {
            let values = system
                .iter()
                .map(|poly| value_at(poly, &place, &next) / &modulus)
                .collect();
            let steps = linear_steps(system, values, &place, 0, prime);
            found.extend(steps.iter().map(|step| {
                place
                    .iter()
                    .zip(step)
                    .map(|(old, step)| old + step * &modulus)
                    .collect()
            }));
            halt::check_items(found.len() * (count + 8));
        }
        modulus = next;
    }
    found
}

/// All solutions, rising, of polynomials with integer coefficients in so many variables.
pub fn solve(system: &[Poly], count: usize, modulus: &Integer) -> Vec<Solution> {
    let mut parts = Vec::new();
    for (prime, exponent) in factorize(modulus) {
        let own = solve_modulo_power(system, count, &prime, exponent);
        if own.is_empty() {
            return own;
        }
        parts.push((prime.pow(exponent), own));
    }
    let mut found = vec![vec![Integer::ZERO; count]];
    for (power, own) in parts {
        halt::check_items(
            found
                .len()
                .saturating_mul(own.len())
                .saturating_mul(count + 8),
        );
        // It is 1 modulo this power, and 0 modulo the others.
        let rest = modulus / &power;
        let unit = rest.inverse_modulo(&power).expect("the powers are coprime") * rest;
        let joined = |old: &Solution, new: &Solution| {
            old.iter()
                .zip(new)
                .map(|(old, new)| (old + new * &unit).modulo(modulus))
                .collect()
        };
        found = found
            .iter()
            .inspect(|_| halt::poll())
            .flat_map(|old| own.iter().map(move |new| joined(old, new)))
            .collect();
    }
    halt::sort_by(&mut found, Solution::cmp);
    found
}

/// The inverse of a square matrix: its adjugate times the inverse of its determinant, if that has one.
pub fn inverse(matrix: &Matrix<Integer>, modulus: &Integer) -> Option<Matrix<Integer>> {
    if modulus.is_one() {
        return Some(matrix.map(|_| Integer::ZERO));
    }
    let determinant = matrix.determinant();
    let scale = Rational::from(determinant.inverse_modulo(modulus)? * &determinant);
    let inverse = matrix
        .map(|entry| Rational::from(entry.clone()))
        .inverse()?;
    Some(inverse.map(|entry| (entry * &scale).numer().modulo(modulus)))
}

#[test]
fn it_agrees_with_trying_every_residue() {
    use crate::algebra::poly::Monomial;
    let mut random = crate::algebra::random::Generator(20);
    for modulus in (1..=36i64).chain([49, 64]) {
        for size in [1, 2, 2] {
            let mut term = |_| {
                (
                    Monomial::new([random.below(3) as u32, random.below(3) as u32]),
                    (random.below(13) as i64 - 6).into(),
                )
            };
            let system: Vec<Poly> = (0..size).map(|_| (0..3).map(&mut term).collect()).collect();
            let modulus = Integer::from(modulus);
            let pairs = residues(&modulus)
                .flat_map(|x| residues(&modulus).map(move |y| vec![x.clone(), y]));
            let wanted: Vec<_> = pairs
                .filter(|pair| {
                    system
                        .iter()
                        .all(|poly| value_at(poly, pair, &modulus).is_zero())
                })
                .collect();
            assert_eq!(solve(&system, 2, &modulus), wanted);
        }
    }
}

/// A power of a square matrix, by repeated squaring. The exponent is not negative.
pub fn power(matrix: &Matrix<Integer>, exponent: &Integer, modulus: &Integer) -> Matrix<Integer> {
    let reduced = |matrix: Matrix<Integer>| matrix.map(|entry| entry.modulo(modulus));
    let mut power = reduced(Matrix::identity_in(&Integers, matrix.height()));
    for bit in (0..exponent.bits()).rev() {
        halt::poll();
        power = reduced(power.times_in(&Integers, &power));
        if exponent.bit(bit) {
            power = reduced(power.times_in(&Integers, matrix));
        }
    }
    power
}
