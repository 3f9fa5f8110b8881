//! Guard digits: a few that a computed decimal keeps beyond those shown, for further arithmetic alone.
//!
//! Without them an iteration could step between two neighbours for ever, and never come within `10^-precision`.

use super::{Decimal, Integer};

pub const GUARD_DIGITS: u64 = 3;

#[derive(Clone)]
pub struct Guarded {
    pub value: Decimal,
    /// How many of its digits are shown.
    pub digits: u64,
}

impl Guarded {
    /// `round_to` gives the true value, rounded to so many digits. What is shown is as if rounded only once.
    pub fn computed(digits: u64, round_to: impl Fn(u64) -> Decimal) -> Self {
        let mut value = round_to(digits + GUARD_DIGITS);
        let is_tie = value.mantissa().digits() == digits + 1
            && value.mantissa().modulo(&Integer::from(10i64)) == Integer::from(5i64);
        if is_tie && value.rounded(digits) != round_to(digits) {
            let unit = Decimal::new(
                (-value.sign()).into(),
                value.exponent() + 1 - GUARD_DIGITS as i64,
            );
            value = value.add(&unit, digits + GUARD_DIGITS);
        }
        Self { value, digits }
    }

    pub fn shown(&self) -> Decimal {
        self.value.rounded(self.digits)
    }
}
