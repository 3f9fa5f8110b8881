//! Pseudo-random numbers by SplitMix64. Its whole state is one word, so a program can hold it in a list.

use crate::number::Integer;

#[derive(Clone, Copy)]
pub struct Generator(pub u64);

impl Default for Generator {
    fn default() -> Self {
        Self(0x2545_f491_4f6c_dd1d)
    }
}

impl Generator {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }

    /// A spare word makes the bias negligible.
    pub fn integer_below(&mut self, bound: &Integer) -> Integer {
        let words = 0..bound.bits() / 64 + 2;
        words
            .fold(Integer::ZERO, |high, _| {
                (&high << 64) + Integer::from(self.word())
            })
            .modulo(bound)
    }
}
