//! Division with a remainder, common divisors, bits and bases.

use super::arithmetic::spread;
use crate::algebra::integers::kinds::whole_logarithm;
use crate::algebra::integers::{self, expansions};
use crate::library::prelude::*;
use crate::number::check_bits;
use crate::number::context;
use crate::tidy::divisors::{Common, whole_quotient};
use crate::tidy::numeric;
use crate::tidy::polynomial::long_division;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Quotient,
    /// It has the sign of the dividend.
    Remainder,
    /// It has the sign of the divisor.
    Residue,
}

fn divide(ev: &mut Evaluator, head: Symbol, part: Part, a: Expr, b: Expr) -> Result<Option<Expr>> {
    if let (Some(dividends), Some(divisors)) = (a.items_of(sym::List), b.items_of(sym::List)) {
        if dividends.len() != divisors.len() {
            return Err(wrong(2, format!("a list of {} divisors", dividends.len())));
        }
        let pairs = dividends.each().zip(divisors.each());
        return give(
            pairs
                .map(|(a, b)| ev.call(head, &[a, b]))
                .collect::<Result<Items>>()?,
        );
    }
    if a.is_list() {
        return a
            .try_map(|item| ev.call(head, &[item.clone(), b.clone()]))
            .map(Some);
    }
    if b.is_zero() {
        return Err(wrong(2, "a divisor other than 0"));
    }
    if let (Some(a), Some(b)) = (a.integer(), b.integer()) {
        return give(match part {
            Part::Quotient => a / b,
            Part::Remainder => a % b,
            Part::Residue => a.modulo(&b),
        });
    }
    if !numeric::is_real_constant(&a) || !numeric::is_real_constant(&b) {
        if ev.assumptions.has_whole_variable(&b) {
            return Ok(None);
        }
        return ev.exactly(&[a, b], true, |_, pair| {
            let (quotient, rest) = need!(long_division(&pair[0], &pair[1]));
            give(if part == Part::Quotient {
                quotient
            } else {
                rest
            })
        });
    }
    let quotient = Expr::from(need!(whole_quotient(&a, &b, part != Part::Residue)));
    give(if part == Part::Quotient {
        quotient
    } else {
        a - quotient * b
    })
}

/// A variable that stands for a whole number is no polynomial's variable.
fn of_polynomials_or_numbers(ev: &Evaluator, values: Vec<Expr>, common: Common) -> Option<Expr> {
    let values = spread(values);
    if values
        .iter()
        .any(|value| ev.assumptions.has_whole_variable(value))
    {
        None
    } else {
        common.of(&values)
    }
}

fn shift(n: Integer, places: i64) -> Integer {
    check_bits(if n.is_zero() { 0.0 } else { places as f64 });
    if places >= 0 && !n.is_zero() {
        &n << places as u64
    } else {
        &n >> places.unsigned_abs().min(n.bits() + 1)
    }
}

struct Base(u32);

parameters! {
    Base, "a base from 2 to 36",
        |value| value.small().filter(|base| (2..=36).contains(base)).map(|base| Base(base as u32));
}

fn non_zero(divisor: Integer) -> Result<Integer> {
    if divisor.is_zero() {
        Err(wrong(2, "a divisor other than 0"))
    } else {
        Ok(divisor)
    }
}

functions! { "Division, bits and bases", ev;
    /// The quotient of numbers, rounded towards zero, or of polynomials.
    /// {Div(47, 5), Div(x^2, x+1)} ==> {9,x-1}
    rule Div(a: Expr, b: Expr) { divide(ev, sym::Div, Part::Quotient, a, b)? }

    /// The remainder of numbers, with the sign of the divisor, or of polynomials.
    /// {Mod(-47, 5), Mod(x^2, x+1)} ==> {3,1}
    rule Mod(a: Expr, b: Expr) { divide(ev, sym::Mod, Part::Residue, a, b)? }

    /// `Mod` as an operator. Alone, `%` is the last result.
    /// 17 % 5 ==> 2
    rule "%"(a: Expr, b: Expr) { divide(ev, sym::Percent, Part::Residue, a, b)? }

    /// What `Div` leaves. For numbers it has the sign of the dividend.
    /// Rem(-47, 5) ==> -2
    rule Rem(a: Expr, b: Expr) { divide(ev, Symbol::new("Rem"), Part::Remainder, a, b)? }

    /// The greatest common divisor of numbers or polynomials, or of the items of a list.
    /// {Gcd(84, 126), Gcd(x^2-1, x^3+1)} ==> {42,x+1}
    algebraic Gcd(values: Vec<Expr>) { of_polynomials_or_numbers(ev, values, Common::Divisor) }

    /// The least common multiple of numbers or polynomials, or of the items of a list.
    /// Lcm(1 .. 6) ==> 60
    algebraic Lcm(values: Vec<Expr>) { of_polynomials_or_numbers(ev, values, Common::Multiple) }

    /// The quotient of two integers, rounded towards zero.
    /// MathDiv(17, 5) ==> 3
    fn MathDiv(a: Integer, b: Integer) { a / non_zero(b)? }

    /// The remainder of two integers, with the sign of the divisor.
    /// MathMod(17, 5) ==> 2
    fn MathMod(a: Integer, b: Integer) { a.modulo(&non_zero(b)?) }

    /// The greatest common divisor of two integers.
    /// MathGcd(18, 48) ==> 6
    fn MathGcd(a: Integer, b: Integer) { a.gcd(&b) }

    /// Shifts the bits of an integer to the left.
    /// 3 << 4 ==> 48
    rule "<<"(n: Integer, places: i64) { shift(n, places) }

    /// Shifts the bits of an integer to the right.
    /// 1000 >> 3 ==> 125
    rule ">>"(n: Integer, places: i64) { shift(n, places.saturating_neg()) }

    /// The bits that both integers have.
    /// 12 & 10 ==> 8
    rule "&"(a: Integer, b: Integer) { &a & &b }

    /// The bits that either integer has.
    /// 12 | 10 ==> 14
    rule "|"(a: Integer, b: Integer) { &a | &b }

    /// The bits that just one of two integers has.
    /// BitXor(12, 10) ==> 6
    rule BitXor(a: Integer, b: Integer) { &a ^ &b }

    /// The number that digits stand for in a base.
    /// FromBase(16, "ff") ==> 255
    fn FromBase(base: Base, digits: Expr) {
        let text = digits.as_text().map_or_else(|| ev.print(&digits), str::to_owned);
        let number = expansions::from_base(&text, base.0).ok_or_else(|| wrong(2, format!("digits of base {}", base.0)))?;
        super::numerical::approximate(ev, number.into())?
    }

    /// The digits of a number in a base, as a string.
    /// ToBase(2, 45) ==> "101101"
    fn ToBase(base: Base, number: Rational) {
        let places = if number.is_integer() {
            0
        } else {
            (context::digits() as f64 / f64::from(base.0).log10()).ceil() as usize
        };
        expansions::in_base(&number, base.0, places)
    }

    /// The whole part of a logarithm.
    /// IntLog(999, 10) ==> 2
    rule IntLog(n: Positive, base: Positive) {
        if base.is_one() { None } else { Some(Integer::from(whole_logarithm(&n, &base))) }
    }

    /// The whole part of a root.
    /// IntNthRoot(999, 3) ==> 9
    rule IntNthRoot(n: Integer, degree: Positive) { (!n.is_negative()).then(|| n.root(degree.saturated() as u64)) }

    /// The `{f,r}` with `n == f^degree*r` and the greatest `f`.
    /// NthRoot(72, 2) ==> {6,2}
    rule NthRoot(n: Positive, degree: Positive) {
        let degree = degree.saturated() as u64;
        let outside = integers::multiplicative(&n, |prime, count| prime.pow(count / degree));
        vec![outside.clone(), &*n / outside.pow(degree)]
    }
}
