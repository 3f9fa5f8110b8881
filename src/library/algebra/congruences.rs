//! Arithmetic modulo an integer.

use super::matrices::{Matrix, square};
use crate::algebra::integers::{congruences, modular, power_modulo};
use crate::library::prelude::*;

/// An argument that must be an integer of some kind. `None` while it has an unknown, which may yet become one.
pub fn whole(
    value: &Expr,
    position: usize,
    expected: &str,
    is_fit: impl Fn(&Integer) -> bool,
) -> Result<Option<Integer>> {
    match value.integer().filter(is_fit) {
        None if value.variables().is_empty() => Err(wrong(position, expected)),
        found => Ok(found),
    }
}

fn integer(value: &Expr, position: usize) -> Result<Option<Integer>> {
    whole(value, position, "an integer", |_| true)
}

fn positive(value: &Expr, position: usize) -> Result<Option<Integer>> {
    whole(value, position, "a positive integer", |n| n.sign() > 0)
}

/// `None` unless it is a matrix of integers.
pub fn matrix_power(base: &Expr, exponent: &Integer, modulus: &Integer) -> Result<Option<Expr>> {
    let mut base = need!(square(need!(Matrix::from_expr(base)))?.try_map(Expr::integer));
    if exponent.is_negative() {
        base = congruences::inverse(&base, modulus)
            .ok_or_else(|| wrong(1, "a matrix whose determinant is coprime to the modulus"))?;
    }
    give(congruences::power(&base, &exponent.abs(), modulus).map(|entry| Expr::from(entry.clone())))
}

functions! { "Congruences", ev;
    /// `base^exponent` modulo a positive integer, without computing the whole power. A negative exponent inverts.
    /// The base may be a square matrix.
    /// {PowerMod(7, 222, 13), PowerMod(7, -1, 13)} ==> {12,2}
    rule PowerMod(base: Expr, exponent: Integer, modulus: Positive) {
        if base.is_list() {
            return matrix_power(&base, &exponent, &modulus);
        }
        let mut base = need!(base.integer());
        if exponent.is_negative() {
            base = base.inverse_modulo(&modulus).ok_or_else(|| wrong(1, "coprime to the modulus, to have an inverse"))?;
        }
        power_modulo(&base, &exponent.abs(), &modulus)
    }

    /// The least number that is not negative, and leaves each residue by its modulus.
    /// ChineseRemainder({2,3}, {5,7}) ==> 17
    rule ChineseRemainder(residues: List, moduli: List) {
        if residues.len() != moduli.len() {
            return Err(wrong(2, format!("a list of {} moduli", residues.len())));
        }
        let [mut found, mut period] = [Integer::ZERO, Integer::ONE];
        for (residue, modulus) in residues.iter().zip(moduli.iter()) {
            let residue = need!(whole(residue, 1, "a list of integers", |_| true)?);
            let modulus = need!(whole(modulus, 2, "a list of positive integers", |n| n.sign() > 0)?);
            [found, period] = modular::chinese_remainder([&found, &period], [&residue, &modulus])
                .ok_or_else(|| wrong(1, "a list of residues that agree where the moduli share a factor"))?;
        }
        found
    }

    /// All square roots modulo a positive integer, rising.
    /// SqrtMod(4, 15) ==> {2,7,8,13}
    rule SqrtMod(a: Expr, modulus: Expr) { modular::square_roots(&need!(integer(&a, 1)?), &need!(positive(&modulus, 2)?)) }

    /// The least positive exponent that takes `a` to 1, modulo a positive integer.
    /// MultiplicativeOrder(2, 7) ==> 3
    rule MultiplicativeOrder(a: Expr, modulus: Expr) {
        modular::order(&need!(integer(&a, 1)?), &need!(positive(&modulus, 2)?))
            .ok_or_else(|| wrong(1, "coprime to the modulus"))?
    }

    /// The least number whose powers are all the residues that are coprime to the modulus.
    /// PrimitiveRoot(23) ==> 5
    rule PrimitiveRoot(modulus: Expr) {
        modular::primitive_root(&need!(positive(&modulus, 1)?))
            .ok_or_else(|| wrong(1, "2, 4, a power of an odd prime or twice one, to have a primitive root"))?
    }

    /// The least exponent that takes the base to `a`, modulo a positive integer.
    /// DiscreteLog(9, 2, 11) ==> 6
    rule DiscreteLog(a: Expr, base: Expr, modulus: Expr) {
        modular::logarithm(&need!(integer(&a, 1)?), &need!(integer(&base, 2)?), &need!(positive(&modulus, 3)?))
            .ok_or_else(|| wrong(1, "congruent to a power of the base"))?
    }
}
