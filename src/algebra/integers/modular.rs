//! Congruences: remainders, square roots, orders and logarithms. Each modulus is positive.

use rustc_hash::FxHashMap;

use super::factoring::divide_out;
use super::{factorize, jacobi, power_modulo, totient};
use crate::halt::{self, progress::Steps};
use crate::number::Integer;

/// The most baby steps that are kept.
const LARGEST_TABLE: i64 = 1 << 22;

/// The least number with both residues, and the modulus to which it is unique.
pub fn chinese_remainder([a, m]: [&Integer; 2], [b, n]: [&Integer; 2]) -> Option<[Integer; 2]> {
    let [gcd, weight, _] = m.extended_gcd(n);
    let lcm = m / &gcd * n;
    Some([
        (a + (b - a).div_exact(&gcd)? * weight * m).modulo(&lcm),
        lcm,
    ])
}

/// One root of a unit modulo an odd prime, by Tonelli and Shanks.
pub fn square_root_modulo_prime(a: &Integer, prime: &Integer) -> Option<Integer> {
    if jacobi(a, prime) != 1 {
        return None;
    }
    let mut twos = (prime - 1).trailing_zeros();
    let odd = &(prime - 1) >> twos;
    let non_residue = (2i64..).map(Integer::from).find(|n| jacobi(n, prime) < 0)?;
    let mut generator = power_modulo(&non_residue, &odd, prime);
    // The root's square is `a` times the error, whose order is a power of two that falls at each step.
    let (mut root, mut error) = (
        power_modulo(a, &((&odd + 1) / 2), prime),
        power_modulo(a, &odd, prime),
    );
    while !error.is_one() {
        let squares =
            std::iter::successors(Some(error.clone()), |power| Some(power * power % prime));
        let order = squares.take_while(|power| !power.is_one()).count() as u64;
        let step = power_modulo(&generator, &(&Integer::ONE << (twos - order - 1)), prime);
        generator = &step * &step % prime;
        (root, error, twos) = (root * step % prime, error * &generator % prime, order);
    }
    Some(root)
}

/// All roots of a unit modulo a prime power.
fn unit_roots(unit: &Integer, prime: &Integer, exponent: u64) -> Vec<Integer> {
    let modulus = prime.pow(exponent);
    let is_root = |root: &Integer, modulus: &Integer| ((root * root - unit) % modulus).is_zero();
    if prime.is_even() {
        let mut root = Integer::ONE;
        for bits in 4..=exponent {
            if !is_root(&root, &(&Integer::ONE << bits)) {
                root = root + (&Integer::ONE << (bits - 2));
            }
        }
        let half = &modulus / 2;
        let mut roots = [&root + &half, &half - &root, -&root, root]
            .map(|root| root.modulo(&modulus))
            .to_vec();
        roots.retain(|root| is_root(root, &modulus));
        roots.sort();
        roots.dedup();
        return roots;
    }
    let Some(mut root) = square_root_modulo_prime(unit, prime) else {
        return Vec::new();
    };
    while !is_root(&root, &modulus) {
        let inverse = (&root * 2)
            .inverse_modulo(&modulus)
            .expect("twice a unit is a unit");
        root = (&root - (&root * &root - unit) * inverse).modulo(&modulus);
    }
    vec![&modulus - &root, root]
}

/// The roots modulo a prime power, as residues modulo a divisor of it.
fn root_classes(a: &Integer, prime: &Integer, exponent: u64) -> (Vec<Integer>, Integer) {
    let mut unit = a.modulo(&prime.pow(exponent));
    if unit.is_zero() {
        return (vec![Integer::ZERO], prime.pow(exponent.div_ceil(2)));
    }
    let taken = divide_out(&mut unit, prime);
    let roots = if taken % 2 == 1 {
        Vec::new()
    } else {
        unit_roots(&unit, prime, exponent - taken)
    };
    (
        roots
            .iter()
            .map(|root| root * prime.pow(taken / 2))
            .collect(),
        prime.pow(exponent - taken / 2),
    )
}

pub fn is_square_modulo(a: &Integer, modulus: &Integer) -> bool {
    factorize(modulus)
        .iter()
        .all(|(prime, exponent)| !root_classes(a, prime, *exponent).0.is_empty())
}

/// In rising order.
pub fn square_roots(a: &Integer, modulus: &Integer) -> Vec<Integer> {
    let mut classes: Vec<_> = factorize(modulus)
        .iter()
        .map(|(prime, exponent)| root_classes(a, prime, *exponent))
        .collect();
    classes.sort_by_key(|(roots, _)| roots.len());
    let (mut roots, mut period) = (vec![Integer::ZERO], Integer::ONE);
    for (others, other_period) in classes {
        halt::check_items(roots.len() * others.len());
        let pairs = roots
            .iter()
            .flat_map(|root| others.iter().map(move |other| (root, other)));
        let joined = pairs
            .filter_map(|(root, other)| chinese_remainder([root, &period], [other, &other_period]));
        roots = joined.map(|[root, _]| root).collect();
        period = period * other_period;
    }
    halt::sort_by(&mut roots, Ord::cmp);
    let repeats = if roots.is_empty() {
        0
    } else {
        (modulus / &period).saturated()
    };
    halt::check_items(roots.len().saturating_mul(repeats as usize));
    let period = &period;
    (0..repeats)
        .flat_map(|turn| roots.iter().map(move |root| period * turn + root))
        .collect()
}

/// `None` unless it is a unit.
pub fn order(a: &Integer, modulus: &Integer) -> Option<Integer> {
    if !a.gcd(modulus).is_one() {
        return None;
    }
    let mut order = totient(modulus);
    for (prime, _) in factorize(&order) {
        while let Some(smaller) = order.div_exact(&prime)
            && power_modulo(a, &smaller, modulus).is_one()
        {
            order = smaller;
        }
    }
    Some(order)
}

/// The least. Only 1, 2, 4, the powers of an odd prime and their doubles have one.
pub fn primitive_root(modulus: &Integer) -> Option<Integer> {
    if modulus.saturated() <= 4 {
        return Some(modulus - 1);
    }
    if modulus.trailing_zeros() > 1 || factorize(&(modulus >> modulus.trailing_zeros())).len() > 1 {
        return None;
    }
    let size = totient(modulus);
    let parts: Vec<_> = factorize(&size)
        .iter()
        .map(|(prime, _)| &size / prime)
        .collect();
    let generates = |root: &Integer| {
        root.gcd(modulus).is_one()
            && parts
                .iter()
                .all(|part| !power_modulo(root, part, modulus).is_one())
    };
    (2i64..).map(Integer::from).find(generates)
}

/// For a base of known order, by Shanks's baby and giant steps.
fn search_logarithm(
    a: &Integer,
    base: &Integer,
    order: &Integer,
    modulus: &Integer,
) -> Option<Integer> {
    let stride = (order.root(2) + 1).saturated().min(LARGEST_TABLE);
    halt::check_items(4 * stride as usize);
    let (mut babies, mut power) = (FxHashMap::default(), Integer::ONE);
    for exponent in 0..stride {
        halt::poll();
        babies.entry(power.clone()).or_insert(exponent);
        power = power * base % modulus;
    }
    let (giant, mut rest) = (power.inverse_modulo(modulus)?, a.clone());
    let count = (order / stride).saturated();
    let steps = Steps::new(count as usize + 1);
    for step in 0..=count {
        halt::poll();
        steps.begin_next();
        if let Some(&exponent) = babies.get(&rest) {
            return Some(Integer::from(step) * stride + exponent);
        }
        rest = rest * &giant % modulus;
    }
    None
}

/// For a base that is a unit, one prime of its order at a time, by Pohlig and Hellman.
fn unit_logarithm(a: &Integer, base: &Integer, modulus: &Integer) -> Option<Integer> {
    let (order, inverse) = (order(base, modulus)?, base.inverse_modulo(modulus)?);
    let (mut found, mut known) = (Integer::ZERO, Integer::ONE);
    for (prime, exponent) in factorize(&order) {
        let small_base = power_modulo(base, &(&order / &prime), modulus);
        for _ in 0..exponent {
            let rest = a * power_modulo(&inverse, &found, modulus);
            let target = power_modulo(&rest, &(&order / &known / &prime), modulus);
            found = found + search_logarithm(&target, &small_base, &prime, modulus)? * &known;
            known = known * &prime;
        }
    }
    (power_modulo(base, &found, modulus) == a.modulo(modulus)).then_some(found)
}

/// The least exponent that takes the base to `a`.
pub fn logarithm(a: &Integer, base: &Integer, modulus: &Integer) -> Option<Integer> {
    // While the base shares a factor with the modulus, that is divided out of `scale*base^x == a`.
    let (mut a, mut modulus, mut scale, mut skipped) =
        (a.clone(), modulus.clone(), Integer::ONE, 0);
    loop {
        halt::poll();
        if ((&scale - &a) % &modulus).is_zero() {
            return Some(Integer::Small(skipped));
        }
        let common = base.gcd(&modulus);
        if common.is_one() {
            return Some(
                unit_logarithm(&(a * scale.inverse_modulo(&modulus)?), base, &modulus)? + skipped,
            );
        }
        (a, modulus) = (a.div_exact(&common)?, modulus / &common);
        (scale, skipped) = (scale * (base / common) % &modulus, skipped + 1);
    }
}

#[test]
fn each_function_agrees_with_a_search() {
    for m in 1..=100i64 {
        let modulus = Integer::from(m);
        let powers = |base: i64| {
            std::iter::successors(Some(1 % m), move |power| Some(power * base % m))
                .take(m as usize + 1)
        };
        let plain_order = |a: i64| {
            powers(a)
                .skip(1)
                .position(|power| power == 1 % m)
                .map(|at| Integer::from(at + 1))
        };
        for a in 0..m {
            let roots: Vec<_> = (0..m)
                .filter(|root| root * root % m == a)
                .map(Integer::from)
                .collect();
            assert_eq!(square_roots(&a.into(), &modulus), roots);
            assert_eq!(order(&a.into(), &modulus), plain_order(a));
            for base in [0, 2, 6, 7] {
                assert_eq!(
                    logarithm(&a.into(), &base.into(), &modulus),
                    powers(base).position(|power| power == a).map(Integer::from)
                );
            }
        }
        assert_eq!(
            primitive_root(&modulus),
            (0..m)
                .find(|&a| plain_order(a) == Some(totient(&modulus)))
                .map(Integer::from)
        );
    }
}
