//! Factoring by trial division, Brent's form of Pollard's rho, Lenstra's elliptic curves and the quadratic sieve.

use std::collections::BTreeMap;

use super::montgomery::{Montgomery, Ring};
use super::primes::{is_prime, sieve};
use super::sieve as quadratic;
use crate::halt::{self, progress::Stage};
use crate::number::Integer;

const TRIAL_LIMIT: i64 = 2000;
const RHO_STEPS: u64 = 1 << 16;
const RHO_BATCH: u64 = 128;
/// For factors of about 15, 20, 25, 30 and more digits: the bound of the first stage, and how many curves to try.
const CURVE_LEVELS: [(usize, usize); 5] = [
    (2000, 25),
    (11_000, 90),
    (50_000, 300),
    (250_000, 700),
    (1_000_000, usize::MAX),
];
/// From so many digits on, each level of curves is worth trying before the quadratic sieve.
const DIGITS_FOR_LEVELS: [u64; 4] = [52, 62, 72, 82];
/// The second stage goes this many times as far, in giant steps of this size.
const SECOND_STAGE: usize = 60;
const GIANT_STEP: usize = 1050;

/// Divides as often as it goes, and gives how often.
pub(super) fn divide_out(n: &mut Integer, divisor: &Integer) -> u64 {
    let Some(quotient) = n.div_exact(divisor) else {
        return 0;
    };
    *n = quotient;
    let pairs = divide_out(n, &(divisor * divisor));
    1 + 2 * pairs
        + n.div_exact(divisor).map_or(0, |quotient| {
            *n = quotient;
            1
        })
}

/// The small primes of a positive integer, and last whatever is left, as a power.
pub fn small_factors(n: &Integer) -> Vec<(Integer, u64)> {
    let (mut rest, mut factors) = (n.clone(), Vec::new());
    for divisor in [2, 3]
        .into_iter()
        .chain((6..TRIAL_LIMIT).step_by(6).flat_map(|n| [n - 1, n + 1]))
    {
        if rest.saturated() < divisor * divisor {
            break;
        }
        let count = divide_out(&mut rest, &divisor.into());
        factors.extend((count > 0).then(|| (divisor.into(), count)));
    }
    factors.extend((!rest.is_one()).then(|| {
        if rest.bits() < 22 || rest.bits() > 4000 {
            (rest, 1)
        } else {
            perfect_power(&rest)
        }
    }));
    factors
}

/// The least base of which it is a power, and the exponent.
pub fn perfect_power(n: &Integer) -> (Integer, u64) {
    let mut degrees = (2..=n.bits()).filter(|&degree| is_prime(&degree.into()));
    match degrees.find_map(|degree| Some((perfect_power(&n.exact_root(degree)?), degree))) {
        Some(((base, exponent), degree)) => (base, exponent * degree),
        None => (n.clone(), 1),
    }
}

/// The primes of a positive integer in rising order, with their exponents.
pub fn factorize(n: &Integer) -> Vec<(Integer, u64)> {
    let (mut waiting, mut primes) = (small_factors(n), BTreeMap::new());
    while let Some((n, count)) = waiting.pop() {
        if is_prime(&n) {
            *primes.entry(n).or_default() += count;
            continue;
        }
        if let (base, exponent @ 2..) = perfect_power(&n) {
            waiting.push((base, count * exponent));
            continue;
        }
        let factor = match n.bits() / 64 {
            0 => split(&Montgomery::<1>::new(&n), &n),
            1 => split(&Montgomery::<2>::new(&n), &n),
            2 => split(&Montgomery::<3>::new(&n), &n),
            3 => split(&Montgomery::<4>::new(&n), &n),
            4 | 5 => split(&Montgomery::<6>::new(&n), &n),
            _ => split(&n, &n),
        };
        waiting.extend([(n / &factor, count), (factor, count)]);
    }
    primes.into_iter().collect()
}

/// A proper factor of an odd composite that is no power.
fn split(ring: &impl Ring, n: &Integer) -> Integer {
    let is_proper = |factor: &Integer| !factor.is_one() && factor != n;
    // A small number's factors all turn up in one batch, so it takes single steps.
    let (batch, tries) = if n.bits() < 44 {
        (4, 1000)
    } else {
        (RHO_BATCH, 2)
    };
    let (stage, mut curve) = (Stage, 6);
    let can_sieve = (quadratic::FEWEST_BITS..=quadratic::MOST_BITS).contains(&n.bits());
    let levels = if can_sieve {
        DIGITS_FOR_LEVELS.partition_point(|&digits| digits <= n.digits())
    } else {
        CURVE_LEVELS.len()
    };
    let by_curves = || {
        CURVE_LEVELS
            .into_iter()
            .take(levels)
            .find_map(|(bound, curves)| {
                let is_prime = sieve(bound * SECOND_STAGE + 2 * GIANT_STEP);
                (1..=curves).find_map(|number| {
                    stage.note(format!(
                        "factoring {} digits, elliptic curve {number} with bound {bound}",
                        n.digits()
                    ));
                    curve += 1;
                    Some(Curve::try_one(ring, curve, bound, &is_prime).gcd(n)).filter(is_proper)
                })
            })
    };
    let by_rho = (1..=tries)
        .map_while(|offset| rho(ring, n, offset, batch))
        .find(is_proper);
    by_rho
        .or_else(by_curves)
        .unwrap_or_else(|| quadratic::factor(n))
}

/// A divisor above 1, which may be the number itself.
fn rho<R: Ring>(ring: &R, n: &Integer, offset: i64, batch: u64) -> Option<Integer> {
    let offset = ring.element(&offset.into());
    let (mut runner, mut marker, mut product) = (offset.clone(), offset.clone(), offset.clone());
    (1..RHO_STEPS).find_map(|step| {
        runner = ring.add(&ring.mul(&runner, &runner), &offset);
        product = ring.mul(&product, &ring.sub(&runner, &marker));
        if step.is_power_of_two() {
            marker = runner.clone();
        }
        (step % batch == 0)
            .then(halt::poll)
            .map(|()| ring.multiple(&product).gcd(n))
            .filter(|factor| !factor.is_one())
    })
}

/// A curve in Montgomery's form, with `(A+2)/4` as a fraction.
struct Curve<'a, R: Ring> {
    ring: &'a R,
    quarter: [R::Element; 2],
}

type Point<R> = [<R as Ring>::Element; 2];

impl<R: Ring> Curve<'_, R> {
    fn double(&self, [x, z]: &Point<R>) -> Point<R> {
        let ring = self.ring;
        let (sum, difference) = (ring.add(x, z), ring.sub(x, z));
        let (sum, difference) = (ring.mul(&sum, &sum), ring.mul(&difference, &difference));
        let (cross, scaled) = (
            ring.sub(&sum, &difference),
            ring.mul(&difference, &self.quarter[1]),
        );
        [
            ring.mul(&sum, &scaled),
            ring.mul(
                &cross,
                &ring.add(&scaled, &ring.mul(&cross, &self.quarter[0])),
            ),
        ]
    }

    fn add(&self, p: &Point<R>, q: &Point<R>, difference: &Point<R>) -> Point<R> {
        let ring = self.ring;
        let u = ring.mul(&ring.sub(&p[0], &p[1]), &ring.add(&q[0], &q[1]));
        let v = ring.mul(&ring.add(&p[0], &p[1]), &ring.sub(&q[0], &q[1]));
        let (sum, gap) = (ring.add(&u, &v), ring.sub(&u, &v));
        [
            ring.mul(&difference[1], &ring.mul(&sum, &sum)),
            ring.mul(&difference[0], &ring.mul(&gap, &gap)),
        ]
    }

    fn multiple(&self, point: &Point<R>, factor: usize) -> Point<R> {
        halt::poll();
        let (mut low, mut high) = (point.clone(), self.double(point));
        for bit in (0..factor.ilog2()).rev() {
            let sum = self.add(&low, &high, point);
            (low, high) = if factor >> bit & 1 == 1 {
                (sum, self.double(&high))
            } else {
                (self.double(&low), sum)
            };
        }
        low
    }

    /// Both stages on Suyama's curve for `sigma`. The result shares any factor that they find.
    fn try_one(ring: &R, sigma: i64, bound: usize, is_prime: &[bool]) -> Integer {
        let (u, v) = (Integer::from(sigma * sigma - 5), Integer::from(4 * sigma));
        let quarter =
            [(&v - &u).pow(3) * (&u * 3 + &v), u.pow(3) * &v * 16].map(|part| ring.element(&part));
        let curve = Curve { ring, quarter };
        let start = [u.pow(3), v.pow(3)].map(|part| ring.element(&part));
        let point = (2..=bound)
            .filter(|&n| is_prime[n])
            .fold(start, |point, prime| {
                curve.multiple(&point, prime.pow(bound.ilog(prime)))
            });
        let offsets = (1..GIANT_STEP / 2)
            .filter(|offset| [2, 3, 5, 7].iter().all(|prime| offset % prime != 0));
        let babies: Vec<_> = offsets
            .map(|offset| (offset, curve.multiple(&point, offset)))
            .collect();
        let (step, first) = (curve.multiple(&point, GIANT_STEP), bound / GIANT_STEP);
        let (mut giant, mut next, mut product) = (
            curve.multiple(&step, first),
            curve.multiple(&step, first + 1),
            point[1].clone(),
        );
        for centre in (first * GIANT_STEP..bound * SECOND_STAGE).step_by(GIANT_STEP) {
            halt::poll();
            for (_, baby) in babies
                .iter()
                .filter(|(offset, _)| is_prime[centre - offset] || is_prime[centre + offset])
            {
                product = ring.mul(
                    &product,
                    &ring.sub(
                        &ring.mul(&giant[0], &baby[1]),
                        &ring.mul(&baby[0], &giant[1]),
                    ),
                );
            }
            let after = curve.add(&next, &step, &giant);
            giant = std::mem::replace(&mut next, after);
        }
        ring.multiple(&product)
    }
}

#[test]
fn planted_primes_are_found_at_the_sizes_of_each_method() {
    crate::algebra::samples::for_seeds(8, |random| {
        let mut planted = BTreeMap::<Integer, u64>::new();
        // Trial division ends at 11 bits and rho at about 32. Beside a large prime, curves come before the sieve.
        for bits in [
            10,
            12,
            random.pick(&[24, 30]),
            random.pick(&[36, 42]),
            random.pick(&[20, 60, 200, 330]),
        ] {
            let mut prime = random.signed(bits).abs() + 2;
            while !is_prime(&prime) {
                prime = prime + 1;
            }
            *planted.entry(prime).or_default() += if bits < 40 {
                random.pick(&[1, 1, 2])
            } else {
                1
            };
        }
        let product = planted
            .iter()
            .fold(Integer::ONE, |product, (prime, &count)| {
                product * prime.pow(count)
            });
        assert_eq!(factorize(&product), Vec::from_iter(planted));
    });
}
