//! Primes, divisors and Gaussian integers.

use super::congruences::whole;
use crate::algebra::integers::gaussian::Gaussian;
use crate::algebra::integers::kinds::{
    are_coprime, divisor_count, easter, is_carmichael, is_irregular_prime, ramanujan_sum,
    square_free_divisors,
};
use crate::algebra::integers::{self, divisor_sum, divisors, is_prime, moebius, totient};
use crate::library::prelude::*;
use crate::tidy::divisors::gaussian;

parameters! {
    Gaussian, "a Gaussian integer", |value| gaussian(value);
}

fn holds(value: &Expr, test: impl Fn(&Integer) -> bool) -> bool {
    value.integer().is_some_and(|n| n.sign() > 0 && test(&n))
}

functions! { "Number theory", ev;
    /// Whether it is a prime, by the Baillie-PSW test.
    /// IsPrime(2^89-1) ==> True
    fn IsPrime(n: Expr) { holds(&n, is_prime) }

    /// Whether it is an integer above 1 that is not prime.
    /// IsComposite(91) ==> True
    fn IsComposite(n: Expr) { holds(&n, |n| !n.is_one() && !is_prime(n)) }

    /// Whether no two of the integers, or of the items of a list, have a common factor.
    /// IsCoprime(14, 15) ==> True
    rule IsCoprime(values: Vec<Expr>) {
        are_coprime(&need!(super::arithmetic::spread(values).iter().map(Expr::integer).collect::<Option<Vec<_>>>()))
    }

    /// Whether no square above 1 divides it.
    /// IsSquareFree(30) ==> True
    rule IsSquareFree(n: Integer) { !n.is_zero() && !moebius(&n.abs()).is_zero() }

    /// Whether it is a power of a prime.
    /// IsPrimePower(243) ==> True
    fn IsPrimePower(n: Expr) { holds(&n, |n| !n.is_one() && is_prime(&integers::perfect_power(n).0)) }

    /// The prime and the exponent of a prime power, and `{n,1}` for any other number.
    /// GetPrimePower(343) ==> {7,3}
    rule GetPrimePower(n: Positive) {
        let (base, exponent) = Some(integers::perfect_power(&n)).filter(|power| is_prime(&power.0)).unwrap_or((n.0, 1));
        vec![base, exponent.into()]
    }

    /// The least prime above an integer.
    /// NextPrime(13) ==> 17
    rule NextPrime(n: Integer) { integers::next_prime(&n) }

    /// How many primes there are up to a number.
    /// PrimePi(100) ==> 25
    rule PrimePi(n: Expr) { integers::prime_count(need!(n.then(sym::Floor).integer()).saturated().max(0) as u64) as i64 }

    /// The `k`-th prime.
    /// Prime(25) ==> 97
    rule Prime(k: Expr) {
        let k = need!(whole(&k, 1, "a positive integer", |k| k.sign() > 0)?);
        integers::nth_prime(k.saturated() as u64) as i64
    }

    /// Whether `n` and `n+2` are both prime.
    /// IsTwinPrime(29) ==> True
    fn IsTwinPrime(n: Expr) { holds(&n, |n| is_prime(n) && is_prime(&(n + 2))) }

    /// Whether it is a prime that divides the numerator of a Bernoulli number before `B(n-1)`.
    /// IsIrregularPrime(37) ==> True
    fn IsIrregularPrime(n: Expr) { holds(&n, is_irregular_prime) }

    /// Whether it is a composite that passes Fermat's test for every coprime base.
    /// IsCarmichaelNumber(561) ==> True
    fn IsCarmichaelNumber(n: Expr) { holds(&n, is_carmichael) }

    /// Whether it is the sum of its proper divisors.
    /// IsPerfect(28) ==> True
    fn IsPerfect(n: Expr) { holds(&n, |n| divisor_sum(n) == n * 2) }

    /// Whether each is the sum of the other's proper divisors.
    /// IsAmicablePair(220, 284) ==> True
    rule IsAmicablePair(a: Positive, b: Positive) { divisor_sum(&a) == &*a + &*b && divisor_sum(&b) == &*a + &*b }

    /// The number of divisors.
    /// Divisors(12) ==> 6
    rule Divisors(n: Positive) { divisor_count(&n) }

    /// The sum of the divisors.
    /// DivisorsSum(12) ==> 28
    rule DivisorsSum(n: Positive) { divisor_sum(&n) }

    /// The number of divisors below the number itself.
    /// ProperDivisors(12) ==> 5
    rule ProperDivisors(n: Positive) { divisor_count(&n) - 1 }

    /// The sum of the divisors below the number itself.
    /// ProperDivisorsSum(12) ==> 16
    rule ProperDivisorsSum(n: Positive) { divisor_sum(&n) - &*n }

    /// The divisors, in rising order.
    /// DivisorsList(12) ==> {1,2,3,4,6,12}
    rule DivisorsList(n: Positive) { divisors(&n) }

    /// The divisors that no square divides.
    /// SquareFreeDivisorsList(12) ==> {1,2,3,6}
    rule SquareFreeDivisorsList(n: Positive) { square_free_divisors(&n) }

    /// The square-free divisors, each with its Möbius value.
    /// MoebiusDivisorsList(4) ==> {{1,1},{2,-1}}
    rule MoebiusDivisorsList(n: Positive) {
        square_free_divisors(&n).into_iter().map(|divisor| vec![divisor.clone(), moebius(&divisor)]).collect::<Vec<_>>()
    }

    /// The sum of the body, as a local variable runs through the divisors.
    /// SumForDivisors(d, 10, d^2) ==> 130
    rule SumForDivisors(variable: HeldName, n: Positive, body: Code) {
        let term = |divisor: Integer| ev.block(|ev| {
            ev.scopes.declare(*variable, Some(divisor.into()));
            ev.eval(&body)
        });
        let terms = divisors(&n).into_iter().map(term).collect::<Result<Vec<_>>>()?;
        super::arithmetic::fold(ev, sym::Plus, &terms)?
    }

    /// The Möbius function.
    /// Moebius(30) ==> -1
    rule Moebius(n: Positive) { moebius(&n) }

    /// How many of the integers up to `n` are coprime to it.
    /// Totient(36) ==> 12
    rule Totient(n: Positive) { totient(&n) }

    /// The sum of the `n`-th powers of the primitive `k`-th roots of unity.
    /// RamanujanSum(6, 3) ==> -2
    rule RamanujanSum(k: Positive, n: Integer) { ramanujan_sum(&k, &n) }

    /// Whether `a` is a square modulo `n`.
    /// IsQuadraticResidue(2, 7) ==> True
    rule IsQuadraticResidue(a: Integer, n: Positive) { integers::modular::is_square_modulo(&a, &n) }

    /// 1 for a square modulo an odd prime, -1 for any other unit, and 0 for a multiple.
    /// LegendreSymbol(2, 13) ==> -1
    rule LegendreSymbol(a: Integer, prime: Integer) {
        if prime.is_even() || !is_prime(&prime) {
            Err(wrong(2, "an odd prime"))
        } else {
            Ok(integers::jacobi(&a, &prime))
        }?
    }

    /// The product of the Legendre symbols over the primes of an odd number.
    /// JacobiSymbol(7, 15) ==> -1
    rule JacobiSymbol(a: Integer, n: Positive) {
        if n.is_even() { Err(wrong(2, "an odd number")) } else { Ok(integers::jacobi(&a, &n)) }?
    }

    /// `2^(2^n)+1`.
    /// FermatNumber(2) ==> 17
    rule FermatNumber(n: usize) { Expr::Int(2).pow(Expr::Int(2).pow(n)) + 1 }

    /// The number that is written with `n` ones.
    /// Repunit(3) ==> 111
    rule Repunit(n: usize) { Integer::power_of_ten(n as u64) / 9 }

    /// The digit that is left by summing the digits again and again.
    /// DigitalRoot(98765) ==> 8
    rule DigitalRoot(n: Integer) { (n.abs() - 1) % 9 + 1 }

    /// The month and the day of Easter Sunday in the Gregorian calendar.
    /// Easter(2024) ==> {3,31}
    rule Easter(year: Positive) { easter((&*year % 5_700_000).saturated()) }

    /// Whether both parts of a complex number are integers.
    /// IsGaussianInteger(2-I) ==> True
    fn IsGaussianInteger(z: Expr) { gaussian(&z).is_some() }

    /// Whether it is 1, -1, `I` or `-I`.
    /// IsGaussianUnit(-I) ==> True
    fn IsGaussianUnit(z: Expr) { gaussian(&z).is_some_and(|z| z.norm().is_one()) }

    /// Whether it is a prime among the Gaussian integers.
    /// {IsGaussianPrime(7), IsGaussianPrime(5)} ==> {True,False}
    fn IsGaussianPrime(z: Expr) { gaussian(&z).is_some_and(|z| z.is_prime()) }

    /// The square of the absolute value.
    /// GaussianNorm(3+4*I) ==> 25
    rule GaussianNorm(z: Gaussian) { z.norm() }

    /// A greatest common divisor of two Gaussian integers.
    /// GaussianGcd(5, 3+4*I) ==> Complex(2,1)
    rule GaussianGcd(a: Gaussian, b: Gaussian) { Expr::from(a.gcd(b)) }

    /// The Gaussian primes of a number, each with its exponent.
    /// GaussianFactors(3+4*I) ==> {{Complex(2,1),2}}
    rule GaussianFactors(z: Gaussian) {
        let pair = |(prime, count): (Gaussian, usize)| Expr::list([prime.into(), count.into()]);
        (!z.norm().is_zero()).then(|| z.factors().into_iter().map(pair).collect::<Items>())
    }
}
