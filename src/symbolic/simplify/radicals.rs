//! Square roots: within other roots, of complex constants, and of what has square factors.

use super::weight;
use crate::algebra::poly::{Fraction, Poly};
use crate::symbolic::facts::Facts;
use crate::symbolic::term::{Kernels, Term};

/// A radicand with more terms is not searched for a split.
const MOST_TERMS: usize = 4;

fn sign(constant: &Term) -> Option<i64> {
    Facts::none().sign(constant)
}

fn plain_sqrt(square: &Term) -> Term {
    let square = square.normal();
    denested(&square).unwrap_or_else(|| square.sqrt())
}

/// `Sqrt(a+b)` is `Sqrt((a+d)/2)+Sign(b)*Sqrt((a-d)/2)` with `d^2 = a^2-b^2`, which helps if `d` is simpler.
fn denested_by(a: &Term, b: &Term, count: usize) -> Option<Term> {
    let square = (a.square() - b.square()).normal();
    if square.terms().len() >= count || sign(&square)? <= 0 || sign(a)? <= 0 {
        return None;
    }
    let is_nested = |root: &Term| {
        root.any(&mut |part| {
            part.as_power().base.is_sum() && !part.as_power().exponent.is_integer()
        })
    };
    let flat_root = |value: &Term| Some(plain_sqrt(value)).filter(|root| !is_nested(root));
    let gap = flat_root(&square)?;
    let [larger, smaller] = [a + &gap, a - &gap].map(|twice| (twice / 2).normal());
    if larger.terms().len().max(smaller.terms().len()) >= count {
        return None;
    }
    Some(flat_root(&larger)? + flat_root(&smaller)? * sign(b)?)
}

/// The square root of a real constant sum, as a sum of plainer roots. Each subset of the terms is tried.
fn denested(radicand: &Term) -> Option<Term> {
    let terms = radicand.terms();
    if !(2..=MOST_TERMS).contains(&terms.len()) {
        return None;
    }
    (1..(1usize << terms.len()) - 1).find_map(|subset| {
        let a: Term = (0..terms.len())
            .filter(|at| subset >> at & 1 == 1)
            .map(|at| terms[at].clone())
            .sum();
        denested_by(&a, &(radicand - &a), terms.len())
    })
}

/// A power of the square root of a constant, with the root denested.
pub fn denest(root: &Term) -> Option<Term> {
    let power = root.as_power();
    let halves = (&power.exponent * 2)
        .small()
        .filter(|halves| halves % 2 != 0 && root.is_constant())?;
    let plain = if power.base.has(&Term::i()) {
        Some(constant_sqrt(&power.base)).filter(|plain| weight(plain) <= weight(&power.base) + 10)
    } else {
        denested(&power.base.normal())
    };
    Some(plain?.pow(halves))
}

/// The principal square root. That of a complex constant has separate real and imaginary parts.
pub fn constant_sqrt(z: &Term) -> Term {
    let Some(parts) = Facts::none().parts(z).filter(|_| z.is_constant()) else {
        return z.sqrt();
    };
    let (re, im) = (parts.re, parts.im);
    match (sign(&re), sign(&im)) {
        (Some(-1), Some(0)) => plain_sqrt(&-re).distribute(&Term::i()),
        (Some(_), Some(0)) => plain_sqrt(&re),
        (Some(_), Some(side)) => {
            let size = plain_sqrt(&(re.square() + im.square()));
            plain_sqrt(&((&size + &re) / 2))
                + plain_sqrt(&((size - re) / 2)).distribute(&(Term::i() * side))
        }
        _ => z.sqrt(),
    }
}

/// A square root, of either sign, with square factors taken out.
pub fn either_root(square: &Term) -> Term {
    if square.is_constant() {
        return constant_sqrt(&square.normal());
    }
    let Some((kernels, fraction)) = Kernels::of(&[], square) else {
        return square.sqrt();
    };
    if fraction.is_zero() {
        return Term::zero();
    }
    let factors = (&fraction.numer * &fraction.denom).square_free_factors();
    let part = |exponent: fn(u32) -> u32| {
        factors
            .powers
            .iter()
            .fold(Poly::from(1), |product, (base, count)| {
                product * base.pow(exponent(*count))
            })
    };
    let (outside, inside) = (
        kernels.write(&Fraction::new(&part(|count| count / 2), &fraction.denom)),
        kernels.write_poly(&part(|count| count % 2)),
    );
    let (size, side) = (
        Term::from(factors.content.abs()).sqrt(),
        factors.content.sign(),
    );
    if size.is_number() || !inside.is_sum() {
        return [outside, size, (inside * side).sqrt()]
            .into_iter()
            .product();
    }
    let whole = size.coefficient();
    (outside
        * inside
            .scaled(&(&factors.content / (&whole * &whole)))
            .sqrt())
    .scaled(&whole)
}
