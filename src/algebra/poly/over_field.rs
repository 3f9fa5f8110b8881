//! Factors in several variables over any field in which those in one variable can be found.
//!
//! Kronecker's substitution makes one variable of all. Each true factor is then a product of some of the factors.

use super::monomial::{Layout, Packed};
use super::{Monomial, check_degree};
use crate::algebra::ring::Field;
use crate::algebra::univariate::{Coefficients, Polynomials};
use crate::halt::{self, effort};

/// The terms, greatest first.
pub type Sparse<T> = Vec<(Monomial, T)>;

fn degrees<T>(poly: &Sparse<T>) -> Monomial {
    poly.iter()
        .fold(Monomial::default(), |degrees, (monomial, _)| {
            degrees.combine(monomial, u32::max)
        })
}

/// Each way to take `size` things from piles of these sizes, until `visit` accepts one.
fn find_choice(
    piles: &[u32],
    size: u32,
    chosen: &mut Vec<u32>,
    visit: &mut impl FnMut(&[u32]) -> bool,
) -> bool {
    let Some((&pile, later)) = piles.split_first() else {
        return size == 0 && visit(chosen);
    };
    effort::spend(piles.len());
    let least = size.saturating_sub(later.iter().sum());
    for count in (least..=pile.min(size)).rev() {
        chosen.push(count);
        if halt::stack::deeper(|| find_choice(later, size - count, chosen, visit)) {
            return true;
        }
        chosen.pop();
    }
    false
}

/// The image in one variable of a polynomial, as the irreducible parts of which each true factor is a product.
struct Substituted<'a, F: Field> {
    polys: &'a Polynomials<F>,
    layout: Packed,
    parts: Vec<Coefficients<F>>,
}

impl<F: Field> Substituted<'_, F> {
    /// Back in several variables.
    fn unpacked(&self, dense: &[F::Element]) -> Sparse<F::Element> {
        let Polynomials(field) = self.polys;
        let terms = dense.iter().enumerate().rev();
        terms
            .filter(|(_, value)| !field.is_zero(value))
            .map(|(key, value)| (self.layout.unpack(&(key as u64)), value.clone()))
            .collect()
    }

    /// Of so many copies of each part.
    fn product(&self, counts: &[u32]) -> Coefficients<F> {
        let mut copies = Vec::new();
        for (part, &count) in self.parts.iter().zip(counts) {
            copies.extend(std::iter::repeat_n(part.clone(), count as usize));
        }
        self.polys.product(&copies)
    }

    /// The counts of a true factor that takes just `size` of the parts that are left, if there is one.
    fn factor_of_size(&self, left: &[u32], size: u32) -> Option<Vec<u32>> {
        let degrees_of = |dense: &[F::Element]| degrees(&self.unpacked(dense));
        let whole = self.product(left);
        let whole_degrees = degrees_of(&whole);
        // If the degrees add up, no digit was carried, and the product also holds in several variables.
        let mut is_factor = |counts: &[u32]| {
            let factor = self.product(counts);
            let (cofactor, _) = self.polys.div_rem(&whole, &factor);
            degrees_of(&factor).times(&degrees_of(&cofactor)) == whole_degrees
        };
        let mut chosen = Vec::new();
        find_choice(left, size, &mut chosen, &mut is_factor).then_some(chosen)
    }

    /// The counts of each true factor, as often as it divides. Smaller ones go first, so each is irreducible.
    fn true_factors(&self, mut left: Vec<u32>) -> Vec<Vec<u32>> {
        let (mut found, mut size) = (Vec::new(), 1);
        while 2 * size <= left.iter().sum() {
            let Some(counts) = self.factor_of_size(&left, size) else {
                size += 1;
                continue;
            };
            for (pile, count) in left.iter_mut().zip(&counts) {
                *pile -= count;
            }
            found.push(counts);
        }
        // If the rest had two factors, one would take at most half of its parts, and would have been found.
        if left.iter().any(|&pile| pile > 0) {
            found.push(left);
        }
        found
    }
}

/// The monic irreducible factors of a polynomial other than zero, with their exponents.
/// `split` gives the same in one variable.
pub fn factors<F: Field>(
    polys: &Polynomials<F>,
    poly: &Sparse<F::Element>,
    split: impl Fn(&[F::Element]) -> Vec<(Coefficients<F>, u32)>,
) -> Vec<(Sparse<F::Element>, u32)> {
    let Some(layout) = Packed::up_to(&degrees(poly)) else {
        halt::too_large("the degrees are too high");
    };
    check_degree(layout.size as usize);
    let (Polynomials(field), (leading, _)) = (polys, &poly[0]);
    let mut dense = vec![field.zero(); layout.pack(leading) as usize + 1];
    for (monomial, value) in poly {
        dense[layout.pack(monomial) as usize] = value.clone();
    }
    let (parts, counts) = split(&dense).into_iter().unzip();
    let image = Substituted {
        polys,
        layout,
        parts,
    };

    let mut distinct: Vec<(Vec<u32>, u32)> = Vec::new();
    for counts in image.true_factors(counts) {
        match distinct.iter_mut().find(|(known, _)| *known == counts) {
            Some((_, exponent)) => *exponent += 1,
            None => distinct.push((counts, 1)),
        }
    }
    let written =
        |(counts, exponent): (Vec<u32>, u32)| (image.unpacked(&image.product(&counts)), exponent);
    distinct.into_iter().map(written).collect()
}

#[test]
fn planted_factors_are_found_modulo_a_prime() {
    use super::Poly;
    use crate::algebra::ring::{Ring, WordField};
    let field = WordField::largest().next().unwrap();
    let polys = Polynomials(field);
    let image = |poly: &Poly| -> Sparse<u64> {
        let terms = poly
            .0
            .iter()
            .map(|(monomial, value)| (monomial.clone(), field.integer(value.numer())));
        terms.collect()
    };
    crate::algebra::samples::for_seeds(20, |random| {
        // `p(x)+y` is irreducible.
        let planted = |random: &mut crate::algebra::random::Generator, degree| {
            let y = Poly::term(Monomial::new([0, 1]), crate::number::Rational::ONE);
            Poly::from_integers(&random.dense(degree, 4), 0) + y
        };
        let (once, twice) = (planted(random, 3), planted(random, 2));
        let found = factors(&polys, &image(&(&once * &twice * &twice)), |line| {
            polys.factors(line)
        });
        let mut shapes: Vec<_> = found
            .iter()
            .map(|(factor, exponent)| (degrees(factor), *exponent))
            .collect();
        shapes.sort_by_key(|&(_, exponent)| exponent);
        assert!(shapes == [(once.degrees(), 1), (twice.degrees(), 2)]);
    });
}
