//! Reduced Gröbner bases in the lexicographic order, by Buchberger's algorithm with both of his criteria.

use std::collections::BTreeSet;

use super::{Monomial, Poly};
use crate::number::Rational;

fn leader(poly: &Poly) -> &Monomial {
    &poly.0[0].0
}

/// The quotients of a division by several polynomials, and the remainder.
pub fn divide(poly: &Poly, divisors: &[Poly]) -> (Vec<Poly>, Poly) {
    let (mut rest, mut done, mut quotients) =
        (poly.clone(), 0, vec![Poly::default(); divisors.len()]);
    while let Some((monomial, value)) = rest.0.get(done) {
        match divisors
            .iter()
            .enumerate()
            .find_map(|(at, divisor)| Some((at, monomial.over(leader(divisor))?)))
        {
            Some((at, shift)) => {
                let factor = value / divisors[at].leading_coefficient();
                rest = &rest - divisors[at].times_term(&shift, &factor);
                quotients[at].0.push((shift, factor));
            }
            None => done += 1,
        }
    }
    (quotients, rest)
}

/// With the greatest leading monomial first.
pub fn basis(polys: &[Poly]) -> Vec<Poly> {
    let (mut basis, mut pairs) = (Vec::<Poly>::new(), BTreeSet::new());
    let common = |a: &Poly, b: &Poly| leader(a).combine(leader(b), u32::max);
    let mut waiting = polys.to_vec();
    loop {
        for poly in std::mem::take(&mut waiting) {
            let new = divide(&poly, &basis).1.monic();
            if !new.is_zero() {
                pairs.extend(
                    basis
                        .iter()
                        .enumerate()
                        .map(|(at, old)| (common(old, &new), at, basis.len())),
                );
                basis.push(new);
            }
        }
        let Some((multiple, i, j)) = pairs.pop_first() else {
            break;
        };
        let is_done = |a: usize, b: usize| {
            !pairs.contains(&(common(&basis[a], &basis[b]), a.min(b), a.max(b)))
        };
        let is_chained = (0..basis.len()).any(|k| {
            k != i
                && k != j
                && leader(&basis[k]).divides(&multiple)
                && is_done(i, k)
                && is_done(j, k)
        });
        if !is_chained && multiple != leader(&basis[i]).times(leader(&basis[j])) {
            let raised = |poly: &Poly| {
                poly.times_term(
                    &multiple.over(leader(poly)).unwrap_or_default(),
                    &Rational::ONE,
                )
            };
            waiting.push(raised(&basis[i]) - raised(&basis[j]));
        }
    }
    basis.sort_by(|a, b| leader(a).cmp(leader(b)));
    let mut reduced: Vec<Poly> = Vec::new();
    for poly in basis {
        if !reduced
            .iter()
            .any(|kept| leader(kept).divides(leader(&poly)))
        {
            reduced.push(divide(&poly, &reduced).1.primitive());
        }
    }
    reduced.reverse();
    reduced
}
