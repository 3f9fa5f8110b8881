//! The one series engine, with poles, fractional powers and logarithms, and Taylor polynomials on top of it.

mod arithmetic;
mod calls;
mod expansion;
mod forms;

pub use arithmetic::{Monomial, Precision, Series};
pub use expansion::{Coefficients, Expansion, Memory};
pub use forms::{is_entire_but_at_zero, residue, series, taylor_in_several};

use super::Context;
use super::facts::Facts;
use super::functions::LN;
use super::simplify::simplify;
use super::term::{Domain, Factor, Kind, Term};
use crate::algebra::poly::check_degree;

/// How far beyond what is asked for the terms may be computed, to make up for what cancels.
const MOST_SPARE_TERMS: i64 = 64;

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// All known terms cancelled where the first was needed.
    TooFewTerms,
    GaveUp,
}

type Result<T> = std::result::Result<T, Failure>;

/// A term near a point, from one side, in the distance `w` to it, or at infinity in the inverse of the variable.
pub struct Local<'a> {
    cx: &'a Context<'a>,
    term: Term,
    powers: [Factor; 1],
    /// Stands for `Ln(w)` in the coefficients.
    pub logarithm: Term,
    pub trusts_unknown_functions: bool,
    memory: Memory,
}

impl Coefficients for Local<'_> {
    fn sign(&self, coefficient: &Term) -> Option<i64> {
        if !coefficient.has(&self.logarithm) {
            return self.cx.sign(coefficient);
        }
        let weights = coefficient.coefficients_in(&self.logarithm)?;
        let sign = self.cx.sign(weights.last()?).filter(|sign| *sign != 0)?;
        Some(if weights.len() % 2 == 0 { -sign } else { sign })
    }

    fn is_zero(&self, coefficient: &Term) -> Option<bool> {
        self.cx.is_zero(coefficient)
    }

    fn is_invertible(&self, _: &Term) -> bool {
        true
    }

    fn is_tame(&self, coefficient: &Term) -> bool {
        !coefficient.has(&self.logarithm)
    }
}

impl<'a> Local<'a> {
    /// `side` is 1 from above and -1 from below. At infinity it does not count.
    pub fn new(term: &Term, x: &Term, point: &Term, side: i64, cx: &'a Context<'a>) -> Self {
        let w = Term::dummy("w", Domain::Positive);
        let path = match point.infinity_sign() {
            Some(sign) => w.recip() * sign,
            None => point + &w * side,
        };
        Self {
            cx,
            term: if term.hides(x) && !is_function_of_ends(term, x) {
                Term::undefined()
            } else {
                term.substitute(x, &path)
            },
            powers: [Factor {
                base: w,
                exponent: Term::one(),
            }],
            logarithm: Term::dummy("logarithm", Domain::Real),
            trusts_unknown_functions: false,
            memory: Memory::default(),
        }
    }

    fn expansion(&self, precision: Precision) -> Expansion<'_> {
        Expansion {
            cx: self.cx,
            coefficients: self,
            powers: &self.powers,
            logarithm: &self.logarithm,
            precision,
            trusts_unknown_functions: self.trusts_unknown_functions,
            memory: &self.memory,
        }
    }

    /// The first term that is not zero. The inner `None` means that the term is zero near the point.
    pub fn leading(&self) -> Option<Option<Monomial>> {
        leading_term(
            &self.term,
            &self.expansion(Precision {
                reach: None,
                most_terms: 0,
            }),
        )
    }

    /// The terms with exponents up to this one, with their coefficients simplified.
    pub fn up_to(&self, degree: i64) -> Option<Vec<Monomial>> {
        check_degree(degree.max(0) as usize);
        let (mut spare, mut terms_per_power) = (0, 1);
        while spare <= MOST_SPARE_TERMS {
            let reach = degree.max(0) + 1 + spare;
            let expansion = self.expansion(Precision {
                reach: Some(reach.into()),
                most_terms: (terms_per_power * reach + 1) as usize,
            });
            match expansion.of(&self.term) {
                Ok(series) if self.cx.compare(&series.order, &degree.into())?.is_gt() => {
                    return self.finish(series, degree);
                }
                Ok(_) | Err(Failure::TooFewTerms) => {
                    (spare, terms_per_power) = (2 * spare + 2, 2 * terms_per_power)
                }
                Err(Failure::GaveUp) => break,
            }
        }
        None
    }

    fn finish(&self, series: Series, degree: i64) -> Option<Vec<Monomial>> {
        let mut terms = Vec::new();
        for Monomial {
            coefficient,
            exponent,
        } in series.terms
        {
            if self.cx.compare(&exponent, &degree.into())?.is_gt() {
                break;
            }
            let coefficient = simplify(&coefficient, &self.cx.facts);
            if !coefficient.is_zero()
                && (exponent.small().is_some_and(|power| power >= 0)
                    || !self.is_zero(&coefficient)?)
            {
                terms.push(Monomial {
                    coefficient,
                    exponent,
                });
            }
        }
        Some(terms)
    }
}

/// Whether `x` stands in calls that are not smooth only as an end of an integral.
fn is_function_of_ends(term: &Term, x: &Term) -> bool {
    !term.any(&mut |part| match part.kind() {
        Kind::Unknown(call) if call.orders.is_none() && part.has(x) => {
            part.bound_variable().is_none()
        }
        _ => false,
    })
}

/// Expands with more and more terms, until one is left. The inner `None` means that the term is zero.
pub fn leading_term(term: &Term, expansion: &Expansion) -> Option<Option<Monomial>> {
    for most_terms in [2, 4, 9, 22] {
        let expansion = Expansion {
            precision: Precision {
                reach: None,
                most_terms,
            },
            memory: &Memory::default(),
            ..expansion.clone()
        };
        match expansion
            .of(term)
            .and_then(|series| expansion.leading(&series))
        {
            Ok(leading) => return Some(leading),
            Err(Failure::TooFewTerms)
                if most_terms == 4 && expansion.cx.facts.is_zero(term).is_yes() =>
            {
                return Some(None);
            }
            Err(Failure::TooFewTerms) => {}
            Err(Failure::GaveUp) => break,
        }
    }
    None
}

/// Whether it has a corner, or a root or a logarithm of zero. Such an edge may vanish as soon as the side is put in.
fn has_edge_at(term: &Term, x: &Term, point: &Term) -> bool {
    let vanishes = |inner: &Term| !Facts::none().is_zero(&inner.substitute(x, point)).is_no();
    term.any(&mut |part| match part.kind() {
        _ if !part.has(x) => false,
        Kind::Piecewise(_) => true,
        Kind::Apply(function, arguments) => {
            function.is_piecewise() || (**function == LN && vanishes(&arguments[0]))
        }
        _ => !part.as_power().exponent.is_integer() && vanishes(&part.as_power().base),
    })
}

/// The coefficients from the power 0 to `degree` of the distance to the point, or at infinity of `1/x`.
/// `None` where there is no such polynomial that is right on both sides.
pub fn taylor(
    term: &Term,
    x: &Term,
    point: &Term,
    degree: usize,
    cx: &Context,
) -> Option<Vec<Term>> {
    let from_side = |side: i64| {
        let local = Local {
            trusts_unknown_functions: true,
            ..Local::new(term, x, point, side, cx)
        };
        let terms = local.up_to(degree.try_into().ok()?)?;
        let mut coefficients = vec![Term::zero(); degree + 1];
        for Monomial {
            coefficient,
            exponent,
        } in terms
        {
            let power = usize::try_from(exponent.small()?)
                .ok()
                .filter(|_| !coefficient.has(&local.logarithm))?;
            coefficients[power] = coefficient * Term::from(side).pow(exponent);
        }
        Some((coefficients, local.memory.has_met_edge.get()))
    };
    let (above, has_met_edge) = from_side(point.infinity_sign().unwrap_or(1))?;
    if point.is_finite() && (has_met_edge || has_edge_at(term, x, point)) {
        let (below, _) = from_side(-1)?;
        if !above
            .iter()
            .zip(below)
            .all(|(a, b)| cx.facts.is_zero(&(a - b)).is_yes())
        {
            return None;
        }
    }
    Some(above)
}

/// So many coefficients of the `h` with `h(f(t)-f(0)) == g(t)`, by comparing coefficients.
pub fn reverted(f: &[Term], g: &[Term], length: usize, cx: &Context) -> Option<Vec<Term>> {
    if cx.is_zero(f.get(1)?)? {
        return None; // without a slope there is no inverse series
    }
    let get = |series: &[Term], at: usize| series.get(at).cloned().unwrap_or_else(Term::zero);
    let mut rest: Vec<_> = (0..length).map(|at| get(g, at)).collect();
    let mut power: Vec<_> = (0..length)
        .map(|at| Term::from(i64::from(at == 0)))
        .collect();
    let mut found = Vec::new();
    for degree in 0..length {
        let weight = (&rest[degree] / &power[degree]).normal();
        for (value, part) in rest.iter_mut().zip(&power) {
            *value = &*value - &weight * part;
        }
        power = (0..length)
            .map(|at| {
                (1..=at)
                    .map(|step| get(f, step) * &power[at - step])
                    .sum::<Term>()
                    .normal()
            })
            .collect();
        found.push(simplify(&weight, &cx.facts));
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    fn at_zero(text: &str, degree: usize) -> Option<Vec<Term>> {
        taylor(
            &parse(text),
            &parse("x"),
            &Term::zero(),
            degree,
            &Context::plain(),
        )
    }

    #[test]
    fn taylor_coefficients_are_found() {
        for (text, coefficients) in [
            ("x/(Exp(x)-1)", ["1", "-1/2", "1/12", "0"]),
            ("ArcTan(Sin(x))", ["0", "1", "0", "-1/2"]),
            ("Cos(Sqrt(x))", ["1", "-1/2", "1/24", "-1/720"]),
            ("(1+x)^a", ["1", "a", "a*(a-1)/2", "a*(a-1)*(a-2)/6"]),
            ("BesselJ(0,x)", ["1", "0", "-1/4", "0"]),
        ] {
            assert_eq!(
                at_zero(text, 3),
                Some(coefficients.map(parse).to_vec()),
                "{text}"
            );
        }
    }

    #[test]
    fn there_is_no_taylor_polynomial_at_a_pole_a_corner_or_across_a_cut() {
        for text in ["1/x", "Abs(x)", "Sqrt(x^2)", "x*Ln(x)", "Ln(I*x-2)"] {
            assert_eq!(at_zero(text, 2), None, "{text}");
        }
    }
}
