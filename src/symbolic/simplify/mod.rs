//! Other forms of the same value.

pub mod circle;
mod identities;
pub mod logarithms;
mod polygammas;
pub mod radicals;
mod sums;
pub mod trigonometric;
mod weight;

pub use super::functions::factorials;
pub use identities::{thoroughly, with_binomials};
pub use weight::{common_factor, lighter, lightest, weight};

use super::facts::Facts;
use super::term::{Kernels, Kind, Piece, Term};
use crate::algebra::integers::relations::simplest_between;
use crate::algebra::poly::Fraction;
use crate::algebra::poly::partial::partial_fractions;
use crate::halt::effort::{self, SECOND};
use crate::number::Rational;

/// The terms of a longer sum are not simplified one by one.
const MOST_SEPARATE_TERMS: usize = 30;

/// A form that is worth a little work.
fn attempt(form: impl FnOnce() -> Term) -> Option<Term> {
    effort::bounded(SECOND / 10, || Some(form()))
}

/// The ways to write one fraction.
fn writings(kernels: &Kernels, fraction: &Fraction) -> Vec<Term> {
    let mut forms = vec![kernels.write(fraction)];
    if fraction.denom.terms().len() == 1 && !fraction.denom.is_constant() {
        forms.push(
            kernels
                .write_poly(&fraction.numer)
                .distribute(&kernels.write_poly(&fraction.denom).recip()),
        );
    }
    if fraction.numer.terms().len() > 1 || fraction.denom.terms().len() > 1 {
        if !fraction.denom.is_constant() {
            let over_factors = || {
                kernels.write(&fraction.numer.primitive().into())
                    * kernels.write_factored(&Fraction::new(
                        &fraction.numer.content().into(),
                        &fraction.denom,
                    ))
            };
            forms.extend(attempt(over_factors));
        }
        // Of two equally light forms the first is taken: `x^2+x`, but `x*(x+1)/2`.
        let at = if fraction.numer.content().is_integer() {
            forms.len()
        } else {
            0
        };
        forms.splice(at..at, attempt(|| kernels.write_factored(fraction)));
    }
    forms
}

/// The forms that a term has under the relations that `relate` adds.
fn forms(term: &Term, relate: impl FnOnce(&mut Kernels)) -> Vec<Term> {
    let mut kernels = Kernels::new(&[], std::slice::from_ref(term));
    let reduced = effort::bounded(SECOND, || {
        let fraction = kernels.read(term)?;
        relate(&mut kernels);
        kernels.reduce(&fraction)
    });
    let Some(reduced) = reduced else {
        return Vec::new();
    };
    let rationalized = effort::bounded(SECOND / 10, || kernels.rationalize(&reduced))
        .filter(|other| *other != reduced);
    let written =
        |fraction: Fraction| effort::bounded(SECOND, || Some(writings(&kernels, &fraction)));
    [Some(reduced), rationalized]
        .into_iter()
        .flatten()
        .filter_map(written)
        .flatten()
        .collect()
}

fn trigonometric_forms(term: &Term, mut found: Vec<Term>) -> Vec<Term> {
    let mut starts = vec![trigonometric::without_tangents(term)];
    starts.extend(
        [0, 1]
            .into_iter()
            .filter_map(|measure| attempt(|| trigonometric::expand_within(term, &measure.into()))),
    );
    starts.dedup();
    for start in &starts {
        for keeps_sine in [false, true] {
            found.extend(forms(start, |kernels| {
                trigonometric::relate_squares(kernels, keeps_sine)
            }));
        }
    }
    let Some(best) = lightest(found.clone()) else {
        return found;
    };
    found.extend(attempt(|| trigonometric::combine(&best)));
    let (numer, denom) = best.as_quotient();
    if !denom.is_one() {
        found.extend(attempt(|| {
            trigonometric::combine(&numer) / trigonometric::combine(&denom)
        }));
    }
    found.extend(attempt(|| trigonometric::with_tangents(&best)));
    let exponential = trigonometric::hyperbolic_as_exponential(term);
    if exponential != *term {
        found.extend(forms(&exponential, |_| {}));
    }
    found
}

/// A function of an imaginary argument as its relative, as `Sin(I*x)` is `I*Sinh(x)`.
fn turned(call: &Term) -> Option<Term> {
    let (function, arguments) = call.call()?;
    let text = function
        .turned
        .filter(|_| function.cuts_for(arguments).is_empty())?;
    let z = Some(&arguments[function.main()]).filter(|z| z.has(&Term::i()))?;
    let height = Some(z.distribute(&-Term::i())).filter(|height| !height.has(&Term::i()))?;
    Some(function.at(text, &function.with_main(arguments, height)))
}

/// The lightest form of the whole, with its kernels as they are.
fn simplify_whole(term: &Term, facts: &Facts) -> Option<Term> {
    let plain = factorials::align(term);
    let mut found = forms(&plain, |_| {});
    if trigonometric::occurs_in(term) {
        found = trigonometric_forms(&plain, found);
    }
    let split = logarithms::split(term, facts);
    if split != *term {
        found.extend(forms(&split, |_| {}));
    }
    if term.has(&Term::i()) {
        let paired = circle::paired(term, facts);
        if paired != *term {
            found.extend(forms(&paired, |_| {}));
        }
    }
    let mirrored = term.replace(&|part| {
        let step = &crate::symbolic::functions::HEAVISIDE;
        let opposite = (-part
            .argument_of(step)
            .filter(|u| u.looks_negative() && u.is_plainly_real())?)
        .then(step);
        term.has(&opposite).then(|| Term::one() - opposite)
    });
    if mirrored != *term {
        found.extend(forms(&mirrored, |_| {}));
    }
    if factorials::occur_in(term) {
        found.extend(
            found
                .iter()
                .chain([term])
                .map(factorials::absorb)
                .collect::<Vec<_>>(),
        );
    }
    if facts.conditions().is_empty() {
        lightest(found)
    } else {
        lightest(found.iter().map(|form| facts.refine(form)))
    }
}

/// Whether the numerator and the denominator of a quotient have a common factor.
fn cancels(term: &Term) -> Option<bool> {
    let (numer, denom) = term.as_quotient();
    let mut kernels = Kernels::new(&[], std::slice::from_ref(term));
    Some(
        !kernels
            .read(&numer)?
            .numer
            .gcd(&kernels.read(&denom)?.numer)
            .is_constant(),
    )
}

/// A quotient that cancels is given in lowest terms even if that is somewhat longer.
fn improved(term: &Term, facts: &Facts) -> Term {
    let Some(form) = simplify_whole(term, facts) else {
        return term.clone();
    };
    let (new, old) = (weight(&form), weight(term));
    if new <= old || (new < 4 * old && effort::bounded(SECOND, || cancels(term)) == Some(true)) {
        form
    } else {
        term.clone()
    }
}

/// Simplifies what stands inside functions and fractional powers.
fn simplify_within(term: &Term, facts: &Facts) -> Term {
    term.replace(&|part| {
        let rebuilt = match part.kind() {
            Kind::Piecewise(pieces) => {
                let simplified = |piece: &Piece| Piece {
                    value: simplify(&piece.value, &facts.assuming(&piece.condition)),
                    ..piece.clone()
                };
                return Some(Term::piecewise(pieces.iter().map(simplified), facts));
            }
            Kind::Unknown(call)
                if matches!(
                    call.name.symbol,
                    crate::expr::sym::Hold | crate::expr::sym::Lambda
                ) =>
            {
                return Some(part.clone());
            }
            Kind::Apply(..) | Kind::Unknown(_) => part.map(|argument| simplify(argument, facts)),
            _ if !part.as_power().exponent.is_integer() => {
                part.map(|operand| simplify(operand, facts))
            }
            _ => return None,
        };
        let refined = facts.refine_outermost(&rebuilt).unwrap_or(rebuilt);
        Some(
            radicals::denest(&refined)
                .or_else(|| logarithms::as_power(&refined))
                .or_else(|| turned(&refined))
                .unwrap_or(refined),
        )
    })
}

/// Whether it divides by a sum that is zero in disguise.
fn divides_by_zero(term: &Term, facts: &Facts) -> bool {
    term.any(&mut |part| {
        let power = part.as_power();
        power.is_below() && power.base.is_sum() && facts.is_zero(&power.base).is_yes()
    })
}

/// The lightest form that is found. The value is the same wherever both forms have one.
pub fn simplify(term: &Term, facts: &Facts) -> Term {
    if term.size() == 1 && !matches!(term.kind(), Kind::Root(_)) || !term.is_finite() {
        return term.clone();
    }
    if divides_by_zero(term, facts) {
        return Term::undefined();
    }
    let elementary = effort::bounded(SECOND / 10, || polygammas::cancelled(term));
    let inner = simplify_within(elementary.as_ref().unwrap_or(term), facts);
    let inner = if inner.has_unknown_call() {
        lighter(inner.clone(), sums::linear(&inner))
    } else {
        inner
    };
    let inner = if facts.conditions().is_empty() {
        inner
    } else {
        facts.refine(&inner)
    };
    let (mut best, terms) = (improved(&inner, facts), inner.terms());
    let is_quotient = |term: &Term| {
        term.factors()
            .iter()
            .any(|factor| factor.is_below() && factor.base.is_sum())
    };
    if (2..MOST_SEPARATE_TERMS).contains(&terms.len()) && terms.iter().any(is_quotient) {
        best = lighter(
            best,
            terms
                .iter()
                .map(|term| {
                    if is_quotient(term) {
                        improved(term, facts)
                    } else {
                        term.clone()
                    }
                })
                .sum(),
        );
    }
    // The formulas for products of waves can leave imaginary angles.
    if best.any(&mut |part| turned(part).is_some()) {
        best = improved(&best.transform(&turned), facts);
    }
    if !best.is_constant() || !best.is_sum() {
        return best;
    }
    if facts.is_zero(&best).is_yes() {
        Term::zero()
    } else {
        hidden_fraction(&best).unwrap_or(best)
    }
}

/// The short fraction that the digits of a constant suggest.
fn suggested_fraction(constant: &Term) -> Option<Rational> {
    const BITS: u64 = 256;
    let value = super::term::Valuation::new(BITS, &[])
        .value(constant)
        .filter(|value| value.re.is_accurate(BITS / 2))?;
    if !value.im.lower().is_zero() || value.re.upper().exponent().abs() > 64 {
        return None;
    }
    let middle = value.re.midpoint_as_rational();
    let margin = middle.abs() * Rational::from(2).pow(-(BITS as i64) / 2);
    Some(simplest_between(&middle - &margin, middle + margin))
        .filter(|near| near.bits() <= BITS / 3)
}

/// The fraction that a sum of radicals is. Its digits suggest one, and algebraic numbers prove it.
fn hidden_fraction(sum: &Term) -> Option<Term> {
    suggested_fraction(sum)?;
    effort::bounded(SECOND, || super::facts::to_algebraic(sum)?.rational()).map(Term::from)
}

/// In partial fractions. `None` unless it is a rational function of `x`.
pub fn apart(term: &Term, x: &Term) -> Option<Term> {
    let (kernels, fraction) = Kernels::rational_in(x, term)?;
    let (whole, partials) = partial_fractions(&fraction, 0);
    let mut terms = vec![kernels.write_dense(&whole, x)];
    for partial in &partials {
        let numer = kernels.reduce(&partial.numer.sparse(0))?;
        let below = kernels.write_factored(&numer.denom.into())
            * kernels
                .write_poly(&partial.base)
                .pow(i64::from(partial.exponent));
        terms.push(
            (kernels.write_poly(&numer.numer.primitive()) / below).scaled(&numer.numer.content()),
        );
    }
    // Factors that differ as polynomials may share a root once `Sqrt(2)^2` is 2.
    Some(terms.into_iter().sum()).filter(Term::is_finite)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn the_lightest_form_is_found() {
        for (given, simple) in [
            ("(x^2-1)/(x-1)+Sin(x)^2+Cos(x)^2", "x+2"),
            ("2*Sin(x)*Cos(x)", "Sin(2*x)"),
            ("(n+1)! /(n-1)!", "n^2+n"),
            ("(n+2)/(n+2)!", "1/(n+1)!"),
            ("Sqrt(3+2*Sqrt(2))", "Sqrt(2)+1"),
            ("Sqrt(x^2)", "Sqrt(x^2)"),
            (
                "(3*Sin(x)^2+3*Cos(x)^2-3)/(Sin(x)^2+Cos(x)^2-1)",
                "Undefined",
            ),
        ] {
            assert_eq!(simplify(&parse(given), &Facts::none()), parse(simple));
        }
    }
}
