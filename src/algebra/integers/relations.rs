//! Fractions near a number, and integer relations among several.

use crate::halt;
use crate::halt::effort;
use crate::number::{Integer, Rational};

pub fn continued_fraction(value: &Rational) -> impl Iterator<Item = Integer> + use<> {
    let (mut numer, mut denom) = (value.numer().clone(), value.denom().clone());
    std::iter::from_fn(move || {
        effort::spend(1);
        let whole = (!denom.is_zero()).then(|| numer.div_floor(&denom))?;
        (numer, denom) = (denom.clone(), numer.modulo(&denom));
        Some(whole)
    })
}

/// There must be at least one term, and all later ones must be positive.
pub fn from_continued_fraction(terms: &[Integer]) -> Rational {
    let (numer, denom) = terms
        .iter()
        .rev()
        .fold((Integer::ONE, Integer::ZERO), |(numer, denom), term| {
            (term * &numer + denom, numer)
        });
    Rational::new(numer, denom)
}

/// The fraction with the least denominator from `low` to `high`.
pub fn simplest_between(mut low: Rational, mut high: Rational) -> Rational {
    let mut terms = Vec::new();
    loop {
        effort::spend(1);
        let ceiling = -(-&low).floor();
        if Rational::from(ceiling.clone()) <= high {
            terms.push(ceiling.max(high.floor().min(Integer::ZERO)));
            return from_continued_fraction(&terms);
        }
        let whole = Rational::from(low.floor());
        terms.push(low.floor());
        (low, high) = ((high - &whole).recip(), (low - whole).recip());
    }
}

fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    effort::spend(a.len());
    a.iter()
        .zip(b)
        .fold(Rational::ZERO, |sum, (a, b)| sum + a * b)
}

fn subtract(target: &mut [Rational], factor: &Rational, other: &[Rational]) {
    target
        .iter_mut()
        .zip(other)
        .for_each(|(value, part)| *value = &*value - factor * part);
}

/// Small integers whose combination of the values is near zero, by the lattice reduction of Lenstra, Lenstra and
/// Lovász.
pub fn relation(values: &[Integer]) -> Vec<Integer> {
    halt::check_items(2 * values.len() * values.len());
    let row = |(at, value): (usize, &Integer)| {
        (0..values.len())
            .map(|column| Rational::from(i64::from(column == at)))
            .chain([value.clone().into()])
            .collect()
    };
    let mut basis: Vec<Vec<Rational>> = values
        .iter()
        .enumerate()
        .inspect(|_| halt::poll())
        .map(row)
        .collect();
    let mut orthogonal: Vec<(Vec<Rational>, Rational)> = Vec::new();
    while orthogonal.len() < basis.len() {
        let at = orthogonal.len();
        let (mut projected, mut last_ratio) = (basis[at].clone(), Rational::ZERO);
        for (earlier, (direction, norm)) in orthogonal.iter().enumerate().rev() {
            let ratio = dot(&basis[at], direction) / norm;
            let (whole, other) = (
                Rational::from((&ratio + Rational::of(1, 2)).floor()),
                basis[earlier].clone(),
            );
            subtract(&mut basis[at], &whole, &other);
            let own = dot(&projected, direction) / norm;
            subtract(&mut projected, &own, direction);
            last_ratio = if earlier + 1 == at {
                ratio - whole
            } else {
                last_ratio
            };
        }
        let norm = dot(&projected, &projected);
        if orthogonal
            .last()
            .is_some_and(|(_, before)| norm < (Rational::of(99, 100) - last_ratio.pow(2)) * before)
        {
            basis.swap(at, at - 1);
            orthogonal.pop();
        } else {
            orthogonal.push((projected, norm));
        }
    }
    basis[0][..values.len()]
        .iter()
        .map(|value| value.numer().clone())
        .collect()
}
