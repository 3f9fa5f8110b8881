//! Kronecker's substitution: at a large power of two, a polynomial is one integer whose digits are its coefficients.
//! So the fast products and quotients of integers serve polynomials too.

use super::{Ring, WordField, height_bits};
use crate::halt::effort;
use crate::number::{Integer, check_bits};

/// Zeroed words for so many digits, with two to spare.
fn blank(count: usize, width: u64) -> Vec<u64> {
    check_bits(count as f64 * width as f64);
    let words = count * width as usize / 64 + 3;
    effort::spend(words / 2);
    vec![0; words]
}

#[inline]
fn write_word(words: &mut [u64], offset: u64, word: u64) {
    let (at, shifted) = (offset as usize / 64, u128::from(word) << (offset % 64));
    words[at] |= shifted as u64;
    words[at + 1] |= (shifted >> 64) as u64;
}

/// From 1 to 64 bits.
#[inline]
fn read_word(words: &[u64], offset: u64, bits: u64) -> u64 {
    let word = |at: usize| u128::from(words.get(at).copied().unwrap_or(0));
    let at = offset as usize / 64;
    ((word(at + 1) << 64 | word(at)) >> (offset % 64)) as u64 & (u64::MAX >> (64 - bits))
}

fn read_digit(words: &[u64], offset: u64, width: u64, digit: &mut Vec<u64>) {
    digit.clear();
    let starts = (0..width).step_by(64);
    digit.extend(starts.map(|start| read_word(words, offset + start, (width - start).min(64))));
}

/// The value at `2^width`. No coefficient may be wider.
fn pack(coefficients: &[Integer], width: u64) -> Integer {
    let mut added = blank(coefficients.len(), width);
    let mut subtracted = added.clone();
    for (power, value) in (0..).zip(coefficients) {
        let target = if value.is_negative() {
            &mut subtracted
        } else {
            &mut added
        };
        for (at, word) in (0..).zip(value.words()) {
            write_word(target, power * width + 64 * at, word);
        }
    }
    Integer::from_words(&added) - Integer::from_words(&subtracted)
}

/// So many digits of least size, in the base `2^width`.
fn unpack(packed: &Integer, width: u64, count: usize) -> Vec<Integer> {
    let words: Vec<_> = packed.words().collect();
    let base = &Integer::ONE << width;
    let (mut digit, mut carry) = (Vec::new(), 0);
    let coefficient = |power: u64| {
        read_digit(&words, power * width, width, &mut digit);
        let mut value = Integer::from_words(&digit) + carry;
        carry = i64::from(value.bits() >= width);
        if carry == 1 {
            value = value - &base;
        }
        if packed.is_negative() { -value } else { value }
    };
    (0..count as u64).map(coefficient).collect()
}

/// A width that holds each coefficient of the product, with its sign.
fn product_width(a: &[Integer], b: &[Integer]) -> u64 {
    height_bits(a) + height_bits(b) + u64::from(a.len().min(b.len()).ilog2()) + 2
}

pub fn multiply(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let (width, count) = (product_width(a, b), a.len() + b.len() - 1);
    // One integer has a limit on its size, which a polynomial does not share.
    if count as u64 * width > 1 << 27 && count > 1 {
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let (low, high) = long.split_at(long.len() / 2);
        let mut product = multiply(low, short);
        product.resize(count, Integer::ZERO);
        super::Integers.add_multiple(
            &mut product[low.len()..],
            &Integer::ONE,
            &multiply(high, short),
        );
        return product;
    }
    unpack(&(pack(a, width) * pack(b, width)), width, count)
}

/// The quotient of two polynomials other than zero, if it has integer coefficients and leaves no remainder.
pub fn divide(a: &[Integer], b: &[Integer]) -> Option<Vec<Integer>> {
    let count = (a.len() + 1)
        .checked_sub(b.len())
        .filter(|&count| count > 0)?;
    let mut width = height_bits(a).max(height_bits(b)) + u64::from(a.len().ilog2()) + 8;
    loop {
        let packed = pack(a, width).div_exact(&pack(b, width))?;
        let quotient = unpack(&packed, width, count + 1);
        // If the product's digits cannot overlap, equal integers mean equal polynomials.
        if product_width(&quotient, b) <= width && packed.bits() < (count as u64 + 1) * width - 1 {
            return quotient[count]
                .is_zero()
                .then(|| quotient[..count].to_vec());
        }
        width *= 2;
    }
}

pub fn multiply_residues(field: &WordField, a: &[u64], b: &[u64]) -> Vec<u64> {
    let width = u64::from(2 * field.modulus().ilog2() + a.len().min(b.len()).ilog2() + 3);
    let packed = |residues: &[u64]| {
        let mut words = blank(residues.len(), width);
        for (power, &residue) in (0..).zip(residues) {
            write_word(&mut words, power * width, residue);
        }
        Integer::from_words(&words)
    };
    let words: Vec<_> = (packed(a) * packed(b)).words().collect();
    let mut digit = Vec::new();
    let coefficient = |power: u64| {
        if width <= 64 {
            return field.reduce_wide(read_word(&words, power * width, width).into());
        }
        read_digit(&words, power * width, width, &mut digit);
        let shift_in =
            |high: u64, &word: &u64| field.reduce_wide(u128::from(high) << 64 | u128::from(word));
        digit.iter().rev().fold(0, shift_in)
    };
    (0..(a.len() + b.len() - 1) as u64)
        .map(coefficient)
        .collect()
}

#[test]
fn it_agrees_with_the_schoolbook() {
    crate::algebra::samples::for_seeds(100, |random| {
        let [a, b] = [0; 2].map(|_| {
            let (degree, bits) = (
                random.pick(&[0, 1, 7, 8, 60]),
                random.pick(&[0, 1, 31, 63, 64, 300]),
            );
            random.dense(degree, bits)
        });
        let mut product = super::schoolbook(&super::Integers, &a, &b);
        assert_eq!(multiply(&a, &b), product);
        assert_eq!(divide(&product, &b), Some(a));
        product[0] = &product[0] + 1;
        assert!(b.len() == 1 || divide(&product, &b).is_none());
    });
}
