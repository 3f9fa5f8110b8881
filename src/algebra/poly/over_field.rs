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

/// The monic irreducible factors of a polynomial other than zero, with their exponents.
/// `split` gives the same in one variable.
pub fn factors<F: Field>(
    polys: &Polynomials<F>,
    poly: &Sparse<F::Element>,
    split: impl Fn(&[F::Element]) -> Vec<(Coefficients<F>, u32)>,
) -> Vec<(Sparse<F::Element>, u32)> {
    let layout = Packed::up_to(&degrees(poly))
        .unwrap_or_else(|| halt::too_large("the degrees are too high"));
    check_degree(layout.size as usize);
    let mut dense = vec![polys.0.zero(); layout.pack(&poly[0].0) as usize + 1];
    for (monomial, value) in poly {
        dense[layout.pack(monomial) as usize] = value.clone();
    }
    let unpacked = |dense: &[F::Element]| -> Sparse<F::Element> {
        let terms = dense
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, value)| !polys.0.is_zero(value));
        terms
            .map(|(key, value)| (layout.unpack(&(key as u64)), value.clone()))
            .collect()
    };
    let (parts, mut piles): (Vec<_>, Vec<_>) = split(&dense).into_iter().unzip();
    let product = |counts: &[u32]| {
        let copies = parts
            .iter()
            .zip(counts)
            .flat_map(|(part, &count)| vec![part.clone(); count as usize]);
        polys.product(&Vec::from_iter(copies))
    };
    let (mut found, mut size): (Vec<(Vec<u32>, u32)>, _) = (Vec::new(), 1);
    while piles.iter().any(|&pile| pile > 0) {
        let (rest, mut chosen) = (product(&piles), Vec::new());
        let room = degrees(&unpacked(&rest));
        // If the degrees add up, no digit was carried, and the product also holds in several variables.
        let mut is_factor = |counts: &[u32]| {
            let factor = product(counts);
            degrees(&unpacked(&factor)).times(&degrees(&unpacked(&polys.div_rem(&rest, &factor).0)))
                == room
        };
        if 2 * size > piles.iter().sum() {
            chosen = piles.clone();
        } else if !find_choice(&piles, size, &mut chosen, &mut is_factor) {
            size += 1;
            continue;
        }
        piles
            .iter_mut()
            .zip(&chosen)
            .for_each(|(pile, count)| *pile -= count);
        match found.iter_mut().find(|(known, _)| *known == chosen) {
            Some((_, exponent)) => *exponent += 1,
            None => found.push((chosen, 1)),
        }
    }
    found
        .into_iter()
        .map(|(counts, exponent)| (unpacked(&product(&counts)), exponent))
        .collect()
}
