//! The greatest common divisor of huge integers, by Schönhage's half-gcd.
//!
//! It is made of products and quotients, so an interrupt ends it. Each step is unimodular, so none can change the result.

use super::Integer;

/// Below this size the leading bits are not worth a recursion.
const LEAST_LEADING_BITS: u64 = 24;

/// A value, and the weights of the two first values whose sum it is.
type Row = [Integer; 3];

fn combination([_, p, q]: &Row, [a, b]: &[Row; 2]) -> Row {
    let row: Row = std::array::from_fn(|at| p * &a[at] + q * &b[at]);
    if row[0].is_negative() {
        row.map(|entry| -&entry)
    } else {
        row
    }
}

/// Euclid's steps from `a >= b >= 0`, until the lesser value has about half the bits of `a`.
fn halved(a: Integer, b: Integer) -> [Row; 2] {
    let target = a.bits() / 2 + 1;
    let mut rows = [
        [a, Integer::ONE, Integer::ZERO],
        [b, Integer::ZERO, Integer::ONE],
    ];
    while rows[1][0].bits() > target {
        let (size, [a, b]) = (rows[0][0].bits(), &rows);
        let leading = (2 * (size - target)).min(target);
        if size > 63 && leading >= LEAST_LEADING_BITS {
            let weights = halved(&a[0] >> (size - leading), &b[0] >> (size - leading));
            let mut next = weights.map(|weights| combination(&weights, &rows));
            next.sort_by(|a, b| b[0].cmp(&a[0]));
            if next[0][0] < a[0] {
                rows = next;
            }
        }
        if rows[1][0].bits() > target {
            let [a, b] = rows;
            let quotient = &a[0] / &b[0];
            let rest = std::array::from_fn(|at| &a[at] - &quotient * &b[at]);
            rows = [b, rest];
        }
    }
    rows
}

/// Two integers with the same divisors in common, of which the second has at most so many bits.
pub fn shortened(a: &Integer, b: &Integer, bits: u64) -> (Integer, Integer) {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b.bits() > bits {
        (a, b) = (b.clone(), a % b);
        if b.bits() > bits {
            [[a, ..], [b, ..]] = halved(a, b);
        }
    }
    (a, b)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn it_agrees_with_the_plain_method(digits in ["-?[0-9]{1,900}", "[09]{1,900}", "[0-9]{1,300}"]) {
            let [a, b, common] = digits.map(|digits| Integer::parse(&digits, 10).unwrap());
            let (a, b) = (a * &common, b * &common);
            prop_assert_eq!(shortened(&a, &b, 0), (a.gcd(&b), Integer::ZERO));
        }
    }
}
