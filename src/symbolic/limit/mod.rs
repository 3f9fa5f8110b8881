//! Limits. Most are read from the first term of a series. Those with exponentials, logarithms or oscillation that
//! a series in one variable cannot hold go to Gruntz's method.

mod accumulated;
pub mod convergence;
mod gruntz;
mod prepare;
pub mod sequences;

use super::Context;
use super::functions::ABS;
use super::series::Local;
use super::simplify::simplify;
use super::sum::by_binet;
use super::term::Term;

fn by_series(term: &Term, x: &Term, point: &Term, side: i64, cx: &Context) -> Option<Term> {
    let local = Local::new(term, x, point, side, cx);
    let Some(leading) = local.leading()? else {
        return Some(Term::zero());
    };
    match cx.sign(&leading.exponent)? {
        1 => Some(Term::zero()),
        _ if leading.coefficient.has(&local.logarithm) => None,
        0 => Some(leading.coefficient),
        _ => Some(Term::infinity() * cx.sign(&leading.coefficient)?),
    }
}

/// The limit as `x` goes to the point, from above if `side` is 1 and from below if it is -1.
/// It is `Undefined` where it is proved not to exist.
pub fn one_sided(term: &Term, x: &Term, point: &Term, side: i64, cx: &Context) -> Option<Term> {
    if !term.has(x) {
        return Some(term.clone());
    }
    if !term.is_finite() || !(point.is_finite() || point.infinity_sign().is_some()) {
        return None;
    }
    let size_of_power = |part: &Term| {
        let power = Some(part.argument_of(&ABS)?.as_power())
            .filter(|power| power.exponent.is_number() && !power.exponent.is_integer())?;
        Some(power.base.then(&ABS).pow(power.exponent))
    };
    let term = &term.transform(&size_of_power);
    let far_out = || match point.infinity_sign() == Some(1) && term.hides(x) {
        true => accumulated::limit(term, x, cx)
            .or_else(|| gruntz::limit(&by_binet(term, x), x, point, side, cx)),
        false => None,
    };
    let value = by_series(term, x, point, side, cx)
        .or_else(|| gruntz::limit(term, x, point, side, cx))
        .or_else(far_out)?;
    Some(simplify(&value, &cx.facts))
}

/// `Undefined` if the sides differ.
pub fn two_sided(term: &Term, x: &Term, point: &Term, cx: &Context) -> Option<Term> {
    let above = one_sided(term, x, point, 1, cx)?;
    if !point.is_finite() || above.is_undefined() {
        return Some(above);
    }
    let below = one_sided(term, x, point, -1, cx)?;
    Some(if agree(&above, &below, cx)? {
        above
    } else {
        Term::undefined()
    })
}

fn agree(a: &Term, b: &Term, cx: &Context) -> Option<bool> {
    Some(a == b || (a.is_finite() && b.is_finite() && cx.is_zero(&(a - b))?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn limits_from_above_are_found() {
        for (text, point, value) in [
            ("(Sin(Tan(x))-Tan(Sin(x)))/x^7", "0", "-1/30"),
            ("Exp(x+Exp(-x))-Exp(x)", "Infinity", "1"),
            ("(2^x+3^x)^(1/x)", "Infinity", "3"),
            ("x/(x!)^(1/x)", "Infinity", "Exp(1)"),
            ("Ln(-3-I*x)", "0", "Ln(3)-I*Pi"),
            ("Cos(x)/10^10", "Infinity", "Undefined"),
            ("x*(2+Sin(x))", "Infinity", "Infinity"),
            ("x*Exp(x^2)*Erfc(x)", "Infinity", "1/Sqrt(Pi)"),
        ] {
            assert_eq!(
                one_sided(
                    &parse(text),
                    &parse("x"),
                    &parse(point),
                    1,
                    &Context::plain()
                ),
                Some(parse(value)),
                "{text}"
            );
        }
    }
}
