//! The exponential of a small number: by rectangular splitting, or at high precision by Brent's bit-burst method.

use super::{Ball, Integer, Magnitude};
use crate::halt;

/// The precision from which the bit-burst method is the faster.
pub const BURST_BITS: u64 = 12_000;

/// How many terms of the series leave less than `2^-bits`, for an argument below `2^-smallness`, and at most 1/2.
fn term_count(smallness: f64, bits: u64) -> i64 {
    let (mut count, mut gained) = (0, 0.0);
    while gained < bits as f64 + 2.0 {
        count += 1;
        gained += smallness + (count as f64).log2();
    }
    count
}

/// Smith's scheme: with a table of the first powers, most terms cost a division by a word and a sum.
pub fn by_rectangles(x: &Ball) -> Ball {
    let bits = x.bits();
    let count = term_count(-(x.upper().exponent() + 1) as f64, bits);
    let width = count.isqrt().max(1);
    let mut powers = vec![Ball::integer(1i64, bits)];
    for _ in 0..width {
        powers.push(&powers[powers.len() - 1] * x);
    }
    let mut sum = Ball::integer(0i64, bits);
    for index in (0..count).rev() {
        halt::poll();
        if (index + 1) % width == 0 {
            sum = sum * &powers[width as usize];
        }
        sum = sum / (index + 1) + &powers[(index % width) as usize];
    }
    sum.widened(Magnitude::power_of_two(-(bits as i64)))
}

/// The terms from `start` to before `end` of the series at `numer/2^shift`, each over the term before the first,
/// sum to `total/(factorials * 2^(shift*(end-start)))`.
struct Stretch {
    total: Integer,
    factorials: Integer,
}

/// `squares` holds `numer` to the powers 1, 2, 4 and so on. The left part's length is always one of those.
fn stretch(squares: &[Integer], shift: u64, start: i64, end: i64) -> Stretch {
    if end - start == 1 {
        return Stretch {
            total: squares[0].clone(),
            factorials: start.into(),
        };
    }
    let level = (end - start - 1).ilog2();
    let middle = start + (1 << level);
    let (left, right) = (
        stretch(squares, shift, start, middle),
        stretch(squares, shift, middle, end),
    );
    Stretch {
        total: (&(left.total * &right.factorials) << (shift * (end - middle) as u64))
            + &squares[level as usize] * right.total,
        factorials: left.factorials * right.factorials,
    }
}

/// The argument is cut into pieces of doubling length. A long piece is small, and so needs few terms.
pub fn by_bursts(x: &Ball) -> Ball {
    let bits = x.bits();
    let (mut numer, mut denom, mut rest) = (
        Ball::integer(1i64, bits),
        Ball::integer(1i64, bits),
        x.clone(),
    );
    let mut shift = 32;
    while rest.upper().exponent() > -(bits as i64) / 6 {
        let piece = rest.scaled(shift as i64).floor_of_midpoint();
        rest = rest - Ball::integer(piece.clone(), bits).scaled(-(shift as i64));
        if !piece.is_zero() {
            let count = term_count(shift as f64 - piece.bits() as f64, bits);
            let mut squares = vec![piece];
            while 1 << squares.len() < count {
                squares.push(squares[squares.len() - 1].pow(2));
            }
            let Stretch { total, factorials } = stretch(&squares, shift, 1, count + 1);
            let factorials = Ball::integer(factorials, bits);
            let sum = Ball::integer(total, bits).scaled(-(shift as i64) * count) + &factorials;
            let tail = factorials.upper().scaled(-(bits as i64));
            (numer, denom) = (numer * sum.widened(tail), denom * factorials);
        }
        shift *= 2;
    }
    numer * by_rectangles(&rest) / denom
}

#[test]
fn both_methods_agree_with_the_plain_series() {
    for (bits, numer) in [
        (70, 1),
        (300, -5),
        (BURST_BITS / 4, 7),
        (BURST_BITS + 50, -3),
    ] {
        let x = (Ball::integer(2i64, bits).sqrt() * numer)
            .scaled(-9)
            .midpoint();
        let plain = (1..bits as i64 / 6)
            .rev()
            .fold(Ball::from(1), |sum, index| sum * &x / index + 1);
        for fast in [by_rectangles(&x), by_bursts(&x)] {
            assert!(fast.is_accurate(bits - 12) && (fast - &plain).sign().unwrap_or(0) == 0);
        }
    }
}
