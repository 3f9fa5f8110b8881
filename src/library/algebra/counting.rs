//! Factorials, and the numbers of combinatorics.

use super::elementary::value;
use crate::algebra::combinatorics::{
    self, arrangements, binomial, factorial, progression_product, triangle,
};
use crate::library::prelude::*;
use crate::number::check_bits;
use crate::tidy::{numeric, scalar};

const LONGEST_SYMBOLIC_PRODUCT: usize = 100;

functions! { "Combinatorics", ev;
    /// The factorial. For other numbers than integers it is `Gamma(n+1)`.
    /// {5!, (1/2)!} ==> {120,Sqrt(Pi)/2}
    rule "!"(n: Expr) { value(ev, sym::Factorial, n)? }

    /// The product of every second integer, from `n` down.
    /// 9!! ==> 945
    rule "!!"(n: i64) {
        (n >= -1).then(|| progression_product(&(2 - n % 2).into(), 2, (n.saturating_add(1) / 2) as u64))
    }

    /// The product of the numbers from one to another in steps of 1.
    /// 4 *** 7 ==> 840
    exact "***"(from: Expr, to: Expr) {
        let count = need!(numeric::floor(&(to - &from))).saturated().saturating_add(1).max(0);
        match from.integer() {
            Some(first) => progression_product(&first, 1, count as u64).into(),
            None => {
                halt::check_items(count as usize);
                (0..count).inspect(|_| halt::poll()).map(|step| &from + step).product::<Expr>()
            }
        }
    }

    /// The number of permutations that leave no item in its place.
    /// Subfactorial(6) ==> 265
    rule Subfactorial(n: usize) { arrangements::derangements(n) }

    /// The number of ways to choose `k` things from `n`.
    /// {Bin(10, 4), Bin(1/2, 2)} ==> {210,(-1)/8}
    exact Bin(n: Expr, k: Expr) {
        match (n.integer(), k.integer()) {
            (Some(n), Some(k)) => binomial(&n, &k).into(),
            (_, Some(k)) if k.is_negative() => Expr::ZERO,
            _ if n == k => Expr::ONE,
            (_, k) => {
                let most = if scalar::is_scalar(&n) { LONGEST_SYMBOLIC_PRODUCT.pow(2) } else { 1 };
                let k = need!(k.and_then(|k| k.small()).filter(|&k| k as usize <= most));
                (0..k).map(|step| &n - step).product::<Expr>() / Expr::from(factorial(k as u64))
            }
        }
    }

    /// The number of permutations of `n` things with `k` rises.
    /// Eulerian(4, 1) ==> 11
    rule Eulerian(n: usize, k: usize) { triangle(n, k, |n, k, left, above| left * (n - k) + above * (k + 1)) }

    /// A Stirling number of the first kind, with its sign.
    /// StirlingNumber1(5, 2) ==> -50
    rule StirlingNumber1(n: usize, k: usize) { triangle(n, k, |n, _, left, above| left - above * (n - 1)) }

    /// The number of ways to split `n` things into `k` sets.
    /// StirlingNumber2(5, 2) ==> 15
    rule StirlingNumber2(n: usize, k: usize) { triangle(n, k, |_, k, left, above| left + above * k) }

    /// The number of ways to split `n` things into sets.
    /// BellNumber(5) ==> 52
    rule BellNumber(n: usize) { arrangements::bell_number(n) }

    /// The number of ways to write `n` as a sum of positive integers, or of exactly so many.
    /// {PartitionsP(10), PartitionsP(10, 3)} ==> {42,8}
    rule PartitionsP(n: usize, parts: Option<usize>) {
        match parts {
            Some(parts) => arrangements::partitions_into(n, parts),
            None => combinatorics::partitions(n),
        }
    }

    /// A Fibonacci number. The first two are 1.
    /// Fibonacci(12) ==> 144
    rule Fibonacci(n: i64) { combinatorics::fibonacci(n.unsigned_abs()).0 * if n < 0 && n % 2 == 0 { -1 } else { 1 } }

    /// A Catalan number.
    /// CatalanNumber(5) ==> 42
    rule CatalanNumber(n: usize) { binomial(&(Integer::from(n) * 2), &n.into()) / (Integer::from(n) + 1) }

    /// The sum of `1/k`, or of `1/k^order`, for `k` up to `n`.
    /// HarmonicNumber(4) ==> 25/12
    exact HarmonicNumber(n: usize, order: Option<i64>) {
        check_bits(n as f64);
        combinatorics::harmonic(1, n as u64, order.unwrap_or(1))
    }

    /// 1 if the arguments, or the items of a list, are all equal, and otherwise 0. One alone is compared with 0.
    /// KroneckerDelta(2, 2) ==> 1
    rule KroneckerDelta(values: Vec<Expr>) {
        let values = match &values[..] {
            [only] if !only.is_list() => vec![only.clone(), Expr::ZERO].into(),
            _ => super::arithmetic::spread(values),
        };
        let gaps: Vec<_> =
            values.windows(2).map(|pair| numeric::vanishes(&(&pair[0] - &pair[1]))).collect();
        if gaps.contains(&Some(false)) { Some(0i64) } else { (!gaps.contains(&None)).then_some(1) }
    }

    /// The sign of a permutation, or 0 if an index is repeated.
    /// LeviCivita({1,3,2}) ==> -1
    rule LeviCivita(indices: List) {
        let indices: Vec<_> = need!(indices.iter().map(Expr::small).collect());
        arrangements::permutation_sign(&indices)
    }

    /// Every order of the items of a list.
    /// Permutations({a,b}) ==> {{a,b},{b,a}}
    fn Permutations(list: List) {
        halt::check_items((1..=list.len()).fold(list.len(), usize::saturating_mul));
        arrangements::permutations(&list)
    }
}
