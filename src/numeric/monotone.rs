//! The zero of a rising function on the whole line, to any precision.

use crate::halt;
use crate::number::{Ball, Magnitude};

/// The search for a change of sign goes as far as 2 to this power.
const MOST_DOUBLINGS: i64 = 40;

struct Probe {
    place: Ball,
    value: Ball,
}

/// A point within about `2^-bits` of the zero. `value_at` may give a ball around zero only if the point is as close.
///
/// It is the Illinois variant of the rule of false position, with a halving where that makes too little headway.
pub fn zero_of_rising(bits: u64, value_at: impl Fn(&Ball) -> Option<Ball>) -> Option<Ball> {
    let working = bits + 64;
    let probe = |place: Ball| {
        halt::poll();
        let place = place.with_bits(working).midpoint();
        let value = value_at(&place)?;
        Some(Probe {
            place,
            value: if value.sign().is_some() {
                value.midpoint()
            } else {
                Ball::integer(0i64, working)
            },
        })
    };
    let mut older = probe(Ball::integer(0i64, working))?;
    let side = older.value.sign()?;
    let mut doublings = -2..MOST_DOUBLINGS;
    let mut newer = loop {
        let next = probe(Ball::integer(-side, working).scaled(doublings.next()?))?;
        if side == 0 || next.value.sign() != Some(side) {
            break next;
        }
        older = next;
    };
    let (mut steps_aside, tolerance) = (0, Magnitude::power_of_two(-(bits as i64)));
    while !newer.value.is_zero() && (&newer.place - &older.place).upper() > tolerance {
        let width = &older.place - &newer.place;
        let step = if steps_aside > 2 {
            width.scaled(-1)
        } else {
            width * &newer.value / (&newer.value - &older.value)
        };
        let next = probe(&newer.place + step)?;
        if next.value.sign() == newer.value.sign() {
            older.value = older.value.scaled(-1);
            steps_aside += 1;
        } else {
            older = newer;
            steps_aside = 0;
        }
        newer = next;
    }
    Some(newer.place)
}

#[test]
fn it_finds_a_logarithm() {
    for target in [1i64, 2, 1_000_000_007] {
        let target = Ball::integer(target, 600);
        let found = zero_of_rising(500, |x| Some(x.exp() - &target)).unwrap();
        assert!((found - target.ln()).upper() < Magnitude::power_of_two(-490));
    }
}
