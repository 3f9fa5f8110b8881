//! The digits of a limit that has no closed form. They are those on which values ever nearer to the point agree.

use super::{Digits, Refusal, evaluate, integral, series, with_terms};
use crate::expr::sym;
use crate::number::{Ball, ComplexBall, Rational};
use crate::numeric::precise;
use crate::symbolic::Context;
use crate::symbolic::term::{Kind, Term, Valuation};

/// A longer sum is not added up.
const MOST_TERMS: i64 = 1 << 20;

/// The value of a constant, in which sums, products and integrals may stand.
fn value_of(term: &Term, bits: u64, cx: &Context) -> Digits {
    let is_closed = |part: &Term| part.bound_variable().is_some() && part.variables().is_empty();
    let mut given = Vec::new();
    for call in term.parts(&is_closed) {
        let value = value_of_call(&call, bits, cx)?;
        given.push((call, value));
    }
    let value = Valuation::new(bits, &given).value(term);
    value
        .filter(ComplexBall::is_finite)
        .ok_or(Refusal::Unsuited)
}

fn value_of_call(call: &Term, bits: u64, cx: &Context) -> Digits {
    let (Kind::Unknown(own), [k, from, to, body]) = (call.kind(), &call.children()[..]) else {
        return Err(Refusal::Unsuited);
    };
    if own.name.symbol == sym::Integrate {
        return integral(body, k, from, to, bits, cx);
    }
    let (is_product, first) = (
        own.name.symbol == sym::Product,
        from.small().ok_or(Refusal::Unsuited)?,
    );
    if to.infinity_sign() == Some(1) {
        return series(body, k, first, is_product, bits, cx);
    }
    let end = to
        .small()
        .and_then(|last| last.checked_add(1))
        .filter(|end| end.abs_diff(first) <= MOST_TERMS as u64);
    let empty = Ball::integer(i64::from(is_product), bits).into();
    with_terms(
        empty,
        body,
        k,
        first..end.ok_or(Refusal::Unsuited)?,
        is_product,
        bits,
    )
}

/// Richardson's method, for values that are dear. They are taken to be a power series in the root of the distance.
fn by_extrapolation(
    term: &Term,
    x: &Term,
    place: impl Fn(Term) -> Term,
    bits: u64,
    cx: &Context,
) -> Digits {
    let mut samples = Vec::new();
    for root in 4..bits as i64 / 3 + 14 {
        let value = value_of(
            &term.substitute(x, &place((root * root).into())),
            3 * bits,
            cx,
        )?;
        samples.push((Rational::of(1, root), value));
    }
    precise::extrapolated(&samples, bits).ok_or(Refusal::NoTrend)
}

/// From above if `side` is 1, and from below if it is -1.
pub fn limit(term: &Term, x: &Term, point: &Term, side: i64, bits: u64, cx: &Context) -> Digits {
    if term.variables() != [x.clone()] || !point.is_constant() {
        return Err(Refusal::Unsuited);
    }
    let place = |nearness: Term| match point.infinity_sign() {
        Some(sign) => nearness * sign,
        None => point + nearness.recip() * side,
    };
    let calls = term.parts(&|part| part.bound_variable().is_some());
    let is_only_an_end = |call: &Term| call.children().last().is_some_and(|body| !body.has(x));
    if !calls.is_empty() {
        let outside = term.replace(&|part| calls.contains(part).then(Term::pi));
        return match !outside.has(x) && calls.iter().all(is_only_an_end) {
            true => value_of(&term.substitute(x, point), bits, cx),
            false => by_extrapolation(term, x, place, bits, cx),
        };
    }
    let moved = term.substitute(x, &place(x.recip()));
    // The distances have unrelated digits, so that they cannot keep step with an oscillation.
    let values = [(13, 4), (17, 5), (23, 6)].map(|(digits, depth): (i64, i64)| {
        let distance = Ball::integer(digits, bits).scaled(-depth * (bits as i64 / 2 + 8));
        evaluate(&moved, x, &Term::zero(), &distance, bits + 16)
    });
    let [Some(first), Some(second), Some(third)] = values else {
        return Err(Refusal::Unsuited);
    };
    let agreed = |other: &ComplexBall| precise::settled(&third, other, third.upper(), bits);
    agreed(&first).and(agreed(&second)).ok_or(Refusal::NoTrend)
}

/// The digits that both sides have.
pub fn two_sided_limit(term: &Term, x: &Term, point: &Term, bits: u64, cx: &Context) -> Digits {
    let above = limit(term, x, point, 1, bits, cx)?;
    if !point.is_finite() {
        return Ok(above);
    }
    let below = limit(term, x, point, -1, bits, cx)?;
    precise::settled(&above, &below, above.upper(), bits - 4).ok_or(Refusal::NoTrend)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    fn digits(text: &str, point: &str) -> Result<f64, Refusal> {
        two_sided_limit(
            &parse(text),
            &parse("x"),
            &parse(point),
            50,
            &Context::plain(),
        )
        .map(|value| value.re.to_f64())
    }

    #[test]
    fn digits_are_found_only_where_the_values_settle() {
        assert!(
            (digits("(Zeta(x)-Zeta(2))/(x-2)", "2").unwrap() + 0.937_548_254_315_843_8).abs()
                < 1e-14
        );
        let zeta_of_a_half = digits("Sum(k,1,x,1/Sqrt(k))-2*Sqrt(x)", "Infinity").unwrap();
        assert!((zeta_of_a_half + 1.460_354_508_809_586_8).abs() < 1e-14);
        for text in ["Sin(1/x)", "Sign(x)", "1+1/Ln(x^2)"] {
            assert_eq!(digits(text, "0"), Err(Refusal::NoTrend), "{text}");
        }
    }
}
