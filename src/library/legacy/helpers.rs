//! Helpers of Yacas's own library that programs have come to rely on.

use crate::algebra::differential::{Level, Tower};
use crate::algebra::integers::is_prime;
use crate::algebra::poly::{Dense, Fraction, Poly, classical};
use crate::expr::Call;
use crate::library::prelude::*;
use crate::tidy::bridge::Generators;
use crate::tidy::scalar;

/// Where the table of small primes ends in Yacas.
const LARGEST_SMALL_PRIME: i64 = 65537;

/// The least `n` for which the size of the number is below `2^n`, or 0 for 0.
fn bit_count(number: &Rational) -> i64 {
    if number.is_zero() {
        return 0;
    }
    let estimate = number.numer().bits() as i64 - number.denom().bits() as i64;
    estimate + i64::from(number.abs() >= Rational::from(2).pow(estimate))
}

fn bits_per_digit(base: usize) -> Result<f64> {
    if base < 2 {
        return Err(wrong(2, "a base of at least 2"));
    }
    Ok((base as f64).log2())
}

/// Bisects a rising function on 1 to `count`. Gives the last place where it is not positive, or 0, and whether it is zero there.
fn bisect(ev: &mut Evaluator, count: usize, function: &Callable) -> Result<(usize, bool)> {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low + (high - low).div_ceil(2);
        let value = ev.apply(function, &[middle.into()])?;
        match scalar::to_rational(&value).map(|value| value.sign()) {
            Some(0) => return Ok((middle, true)),
            Some(1) => high = middle - 1,
            Some(_) => low = middle,
            None => return Err(wrong(2, "a function that gives numbers")),
        }
    }
    Ok((low, false))
}

/// Two polynomials in `x`, of which the second is not zero.
fn read_pair(exprs: [Expr; 2], x: Symbol) -> Option<(Generators, [Dense<Fraction>; 2])> {
    let mut generators = Generators::rational(&[x.into()], &exprs);
    let [a, b] = exprs.map(|expr| generators.read_in_first(&expr)?.dense(0));
    Some((generators, [a?, b.filter(|b| !b.is_zero())?]))
}

functions! { "Helpers for older programs", ev;
    /// The sum of a matrix's diagonal, or of the items of a vector.
    /// Tr({{1,2},{3,4}}) ==> 5
    rule Tr(tensor: List) {
        let mut diagonal = Vec::new();
        for (at, row) in tensor.iter().enumerate() {
            let mut entry = Some(row.clone());
            while let Some(items) = entry.as_ref().and_then(|entry| entry.items_of(sym::List)) {
                halt::poll();
                entry = items.get(at).cloned();
            }
            diagonal.extend(entry);
        }
        diagonal.into_iter().sum::<Expr>()
    }

    /// A copy of a list or a call that carries a tag. Assignments pass the tag on, and results and copies have none.
    /// ExtraInfo'Set(f(x), "checked") ==> f(x)
    fn "ExtraInfo'Set"(value: std::rc::Rc<Call>, tag: Expr) { ev.memory.tags.attach(&value, tag) }

    /// The tag that `ExtraInfo'Set` has given to a value, or `False`.
    /// ExtraInfo'Get(ExtraInfo'Set(f(x), "checked")) ==> "checked"
    fn "ExtraInfo'Get"(value: Expr) { ev.memory.tags.get(&value).unwrap_or(Expr::FALSE) }

    /// The least `n` for which the size of the number is below `2^n`. It is 0 for 0.
    /// {MathBitCount(255), MathBitCount(0.3)} ==> {8,-1}
    fn MathBitCount(number: Rational) { bit_count(&number) }

    /// How many digits in a base so many bits hold, rounded down.
    /// BitsToDigits(100, 10) ==> 30
    fn BitsToDigits(bits: usize, base: usize) { (bits as f64 / bits_per_digit(base)?).floor() as usize }

    /// How many bits so many digits in a base need, rounded up.
    /// DigitsToBits(10, 10) ==> 34
    fn DigitsToBits(digits: usize, base: usize) { (digits as f64 * bits_per_digit(base)?).ceil() as usize }

    /// Whether a number has a whole value.
    /// {FloatIsInt(2.0), FloatIsInt(2.5)} ==> {True,False}
    fn FloatIsInt(number: Rational) { number.is_integer() }

    /// The place from 1 to `count` at which a rising function is zero, or -1.
    /// BSearch(10, {{i}, i^2-49}) ==> 7
    fn BSearch(count: usize, function: Callable) {
        let (place, is_zero) = bisect(ev, count, &function)?;
        if is_zero { place as i64 } else { -1 }
    }

    /// The last place from 1 to `count` at which a rising function is not positive, or 1.
    /// FindIsq(10, {{i}, i^2-50}) ==> 7
    fn FindIsq(count: usize, function: Callable) { bisect(ev, count, &function)?.0.max(1) }

    /// Whether it is a prime of at most 65537.
    /// {IsSmallPrime(65537), IsSmallPrime(65539)} ==> {True,False}
    rule IsSmallPrime(n: Integer) { n.saturated() <= LARGEST_SMALL_PRIME && is_prime(&n) }

    /// The test of `IsPrime`, which includes that of Miller and Rabin.
    /// RabinMiller(561) ==> False
    rule RabinMiller(n: Integer) { is_prime(&n) }

    /// The Euler numbers from the zeroth to the `n`th.
    /// EulerArray(4) ==> {1,0,-1,0,5}
    exact EulerArray(n: usize) {
        halt::check_items(n);
        (0..=n).map(|k| ev.call(Symbol::new("Euler"), &[k.into()])).collect::<Result<Vec<_>>>()?
    }

    /// Quotient and remainder, after `a` is multiplied by the power of `b`'s leading coefficient that keeps fractions out.
    /// PolyPseudoDivide(x^3+x+1, 2*x+1, x) ==> {4*x^2-2*x+5,3}
    algebraic PolyPseudoDivide(a: Expr, b: Expr, x: Symbol) {
        let (generators, [a, b]) = need!(read_pair([a, b], x));
        let (quotient, rest) = classical::pseudo_divide(&a, &b);
        Vec::from([quotient, rest].map(|poly| generators.write_dense(&poly, &x.into())))
    }

    /// The resultant, and the subresultant remainder sequence up to its zero. `a` has at least the degree of `b`.
    /// SubResultant(x^2+1, x^2-1, x) ==> {4,{x^2+1,x^2-1,-2,0}}
    algebraic SubResultant(a: Expr, b: Expr, x: Symbol) {
        let (generators, polys) = need!(read_pair([a, b], x));
        if polys[0].is_zero() || polys[0].degree() < polys[1].degree() {
            return Err(wrong(1, "a polynomial of at least the degree of the second"));
        }
        let written = |poly: &Dense<Fraction>| generators.write_dense(poly, &x.into());
        let resultant = ev.call(Symbol::new("Resultant"), &[written(&polys[0]), written(&polys[1]), x.into()])?;
        let sequence = classical::subresultants(&polys[0], &polys[1]);
        vec![resultant, Expr::list(sequence.iter().map(written).chain([Expr::ZERO]))]
    }

    /// `{g, h}`, where `a/b` is the derivative of `g`, plus `h`, whose denominator is square-free.
    /// HermiteReduce(x+1, x^2, x) ==> {-1/x,1/x}
    algebraic HermiteReduce(a: Expr, b: Expr, x: Symbol) {
        let (generators, [a, b]) = need!(read_pair([a, b], x));
        let parts = need!(Tower(&[Level::first()]).hermite_reduce(&(a.sparse(0) / b.sparse(0))));
        Vec::from(parts.map(|part| generators.write(&part)))
    }

    /// The factor `x-r` of each rational root with its multiplicity, after what is left of the polynomial.
    /// BinaryFactors((2*x+1)^2*(x^2+1)) ==> {{4*x^2+4,1},{x+1/2,2}}
    algebraic BinaryFactors(polynomial: Expr) {
        let mut generators = Generators::rational(&[], std::slice::from_ref(&polynomial));
        let whole = need!(generators.read_reduced(&polynomial).filter(|_| generators.exprs().len() < 2));
        let whole = whole.numer.scaled(&need!(whole.denom.constant()).recip());
        let (mut rest, mut pairs) = (whole.clone(), Vec::new());
        let pair = |factor: &Poly, count: u32| Expr::list([generators.write_poly(factor), i64::from(count).into()]);
        for (factor, count) in whole.factors().powers.into_iter().rev() {
            if factor.degree(0) == 1 {
                rest = rest.divide(&factor.monic().pow(count)).expect("a factor divides");
                pairs.push(pair(&factor.monic(), count));
            }
        }
        if rest != Poly::from(1) {
            pairs.insert(0, pair(&rest, 1));
        }
        pairs
    }
}
