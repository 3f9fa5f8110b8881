//! Arithmetic modulo an odd number, without allocation where the number fits in a few words.

use crate::number::Integer;

pub trait Ring {
    type Element: Clone;

    fn element(&self, n: &Integer) -> Self::Element;
    /// The value, up to a factor that is coprime to the modulus.
    fn multiple(&self, a: &Self::Element) -> Integer;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
}

/// Any integer is the ring of the residues modulo itself.
impl Ring for Integer {
    type Element = Self;

    fn element(&self, n: &Self) -> Self {
        n % self
    }

    fn multiple(&self, a: &Self) -> Self {
        a.clone()
    }

    fn add(&self, a: &Self, b: &Self) -> Self {
        a + b
    }

    fn sub(&self, a: &Self, b: &Self) -> Self {
        a - b
    }

    fn mul(&self, a: &Self, b: &Self) -> Self {
        a * b % self
    }
}

/// Montgomery's form, for a modulus below `2^(64*N-1)`.
pub struct Montgomery<const N: usize> {
    modulus: Integer,
    words: [u64; N],
    /// The negative inverse of the lowest word.
    factor: u64,
}

fn words<const N: usize>(n: &Integer) -> [u64; N] {
    std::array::from_fn(|word| {
        (0..64).fold(0, |value, bit| {
            value | u64::from(n.bit(64 * word as u64 + bit)) << bit
        })
    })
}

#[inline(always)]
fn chain<const N: usize>(
    a: &[u64; N],
    b: &[u64; N],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> ([u64; N], bool) {
    let (mut result, mut carry) = ([0; N], false);
    for at in 0..N {
        (result[at], carry) = step(a[at], b[at], carry);
    }
    (result, carry)
}

impl<const N: usize> Montgomery<N> {
    pub fn new(modulus: &Integer) -> Self {
        let words: [u64; N] = words(modulus);
        let inverse = (0..6).fold(1u64, |inverse, _| {
            inverse.wrapping_mul(2u64.wrapping_sub(words[0].wrapping_mul(inverse)))
        });
        Self {
            modulus: modulus.clone(),
            words,
            factor: inverse.wrapping_neg(),
        }
    }

    #[inline(always)]
    fn lowered(&self, a: [u64; N]) -> [u64; N] {
        let (difference, is_below) = chain(&a, &self.words, u64::borrowing_sub);
        if is_below { a } else { difference }
    }
}

impl<const N: usize> Ring for Montgomery<N> {
    type Element = [u64; N];

    fn element(&self, n: &Integer) -> [u64; N] {
        words(&(n << (64 * N as u64)).modulo(&self.modulus))
    }

    fn multiple(&self, a: &[u64; N]) -> Integer {
        a.iter().rev().fold(Integer::ZERO, |high, &word| {
            (&high << 64) + Integer::from(word)
        })
    }

    #[inline(always)]
    fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        self.lowered(chain(a, b, u64::carrying_add).0)
    }

    #[inline(always)]
    fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (difference, is_below) = chain(a, b, u64::borrowing_sub);
        if is_below {
            chain(&difference, &self.words, u64::carrying_add).0
        } else {
            difference
        }
    }

    #[inline(always)]
    fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut sum = [0; N];
        for &word in b {
            let (low, mut carry) = a[0].carrying_mul_add(word, sum[0], 0);
            let multiplier = low.wrapping_mul(self.factor);
            let mut reduction_carry = multiplier.carrying_mul_add(self.words[0], low, 0).1;
            for at in 1..N {
                let low;
                (low, carry) = a[at].carrying_mul_add(word, sum[at], carry);
                (sum[at - 1], reduction_carry) =
                    multiplier.carrying_mul_add(self.words[at], low, reduction_carry);
            }
            sum[N - 1] = carry + reduction_carry;
        }
        self.lowered(sum)
    }
}

#[test]
fn it_agrees_with_plain_residues_up_to_the_largest_modulus_of_each_width() {
    fn check<const N: usize>(random: &mut crate::algebra::random::Generator) {
        let limit = &Integer::ONE << (64 * N as u64 - 1);
        let bits = random.pick(&[4, 64 * N as u64 - 3]);
        let modulus = limit - 1 - random.signed(bits).abs() * 2;
        let ring = Montgomery::<N>::new(&modulus);
        let (a, b) = (
            random.integer_below(&modulus),
            &modulus - 1 - random.signed(bits).abs(),
        );
        let (x, y) = (ring.element(&a), ring.element(&b));
        assert_eq!(ring.add(&x, &y), ring.element(&(&a + &b)));
        assert_eq!(ring.sub(&x, &y), ring.element(&(&a + &modulus - &b)));
        assert_eq!(ring.mul(&x, &y), ring.element(&(&a * &b)));
    }
    crate::algebra::samples::for_seeds(100, |random| {
        check::<1>(random);
        check::<2>(random);
        check::<3>(random);
        check::<4>(random);
    });
}
