//! Antiderivatives. Each method is right by its construction, and each result is still differentiated and compared.

mod beta;
mod conics;
mod contour;
mod convolution;
mod curve;
pub mod definite;
mod exponential;
mod inverses;
mod jumps;
mod kinks;
mod known;
mod legendre;
mod logarithms;
mod mellin;
mod monomial;
mod one_exponential;
mod parallel;
mod periodic;
mod powers;
mod quadratic_root;
mod rational;
mod reduction;
mod remainder;
pub mod resonance;
mod risch;
mod shorten;
mod special;
mod stretches;
mod substitution;
pub mod table;
mod trigonometric;

pub use contour::{as_real, in_exponentials, poles};
pub use jumps::{Antiderivative, Jumps, is_seen_to_jump};
pub use kinks::in_signs;
pub use trigonometric::Wave;

use std::cell::RefCell;

use super::Context;
use super::derivative::derivative;
use super::functions::{ABS, CI, EI, LN, POLYLOG, SI, SIGN};
use super::simplify::{self, simplify, weight};
use super::term::{Factor, Term};
use crate::halt::effort::{self, SECOND};
use crate::number::Ball;

const DEEPEST: usize = 7;
/// At so many points a result is compared with its integrand.
const CHECK_POINTS: usize = 9;
/// A step within a method is checked less, since the method's result is checked too.
const INNER_CHECK_POINTS: usize = 3;
/// A difference below this confirms a result. A wider ball is computed again to more bits.
const NARROW: f64 = 1e-6;
const FINER_BITS: u64 = 256;
const ALLOWANCE: u64 = 4 * SECOND;

#[derive(Clone, Copy)]
struct Integrator<'a> {
    x: &'a Term,
    cx: &'a Context<'a>,
    depth: usize,
    /// The integrands under way or given up, so that none is tried twice.
    tried: &'a RefCell<Vec<Term>>,
}

type Method = fn(&Integrator, &Term) -> Option<Term>;

/// Short methods go first, so that a textbook's problem gets the textbook's answer.
const METHODS: &[Method] = &[
    |on, f| on.across_kinks(f),
    |on, f| on.between_stairs(f),
    |on, f| on.by_inner_derivative(f),
    |on, f| on.by_shift(f),
    |on, f| on.rational(f),
    |on, f| on.exponential(f),
    |on, f| on.wave_times_exponential(f),
    |on, f| on.by_common_angle(f),
    |on, f| on.periodic(f),
    |on, f| on.trigonometric(f),
    |on, f| on.quadratic_root(f),
    |on, f| on.legendre(f),
    |on, f| on.by_power(f),
    |on, f| on.powers(f),
    |on, f| on.by_inverse(f),
    |on, f| on.by_parts(f),
    |on, f| on.special(f),
    |on, f| on.by_binomial(f),
    |on, f| on.by_inverse_function(f),
    |on, f| on.by_rewriting(f),
    |on, f| on.by_euler(f),
    |on, f| on.by_linear_part(f),
    |on, f| on.by_scaling(f),
    |on, f| on.risch(f),
    |on, f| on.with_gauss_function(f),
    |on, f| on.by_complex_exponentials(f),
];

impl Integrator<'_> {
    fn derivative(&self, term: &Term) -> Term {
        derivative(term, self.x, self.cx)
    }

    fn simplify(&self, term: &Term) -> Term {
        simplify(term, &self.cx.facts)
    }

    /// The slope and the offset of what is linear in `x`, and not constant.
    fn linear(&self, term: &Term) -> Option<[Term; 2]> {
        term.linear_in(self.x)
            .filter(|[slope, _]| self.cx.facts.is_zero(slope).is_no())
    }

    /// An integral that a method leads to.
    fn inner(&self, f: &Term) -> Option<Term> {
        if self.depth >= DEEPEST || !f.is_finite() {
            return None;
        }
        Integrator {
            depth: self.depth + 1,
            ..*self
        }
        .integrate(f)
    }

    fn integrate(&self, f: &Term) -> Option<Term> {
        effort::spend(50 * f.size());
        if !f.has(self.x) {
            return Some(f * self.x);
        }
        if f.is_sum() {
            return f
                .terms()
                .iter()
                .map(|term| self.integrate(term))
                .sum::<Option<Term>>()
                .or_else(|| self.by_any_method(f));
        }
        let (constant, rest) = f.separate(self.x);
        let found = if rest.is_sum() {
            self.integrate(&rest)?
        } else {
            self.by_any_method(&rest)?
        };
        Some(found.distribute(&constant))
    }

    fn by_any_method(&self, f: &Term) -> Option<Term> {
        if self.tried.borrow().contains(f) {
            return None;
        }
        // The tables need no check, and a user's rule for a function of their own cannot be given one.
        if let Some(found) = self.by_table(f) {
            return Some(found);
        }
        if f.hides(self.x) {
            return None;
        }
        self.tried.borrow_mut().push(f.clone());
        // No one method may use up the work that the others need.
        let attempt = |method: &Method| {
            effort::bounded(ALLOWANCE / 3, || {
                method(self, f).filter(|found| self.is_antiderivative(found, f))
            })
        };
        let found = METHODS.iter().find_map(attempt)?;
        self.tried.borrow_mut().retain(|other| other != f);
        Some(found)
    }

    /// Whether no sample refutes it, and for a whole result, whether samples confirm it.
    fn is_antiderivative(&self, found: &Term, f: &Term) -> bool {
        if !found.is_finite() {
            return false;
        }
        let gap = self.derivative(found) - f;
        if gap.is_zero() {
            return true;
        }
        let count = if self.depth > 1 {
            INNER_CHECK_POINTS
        } else {
            CHECK_POINTS
        };
        let samples = self
            .cx
            .facts
            .samples(&[gap.clone(), self.x.clone()])
            .take(count);
        // On a branch cut a ball is too wide to refute anything, so each side of 0 needs one that is narrow.
        let (mut has_value, mut is_confirmed) = ([false; 2], [false; 2]);
        for sample in samples {
            let side = usize::from(sample.put_in(self.x).looks_negative());
            // A formula that has no value where the integrand has a real one is not confirmed there.
            has_value[side] |= self.depth <= 1
                && !is_confirmed[side]
                && sample
                    .value(f, Ball::MACHINE_BITS)
                    .is_some_and(|(value, _)| value.is_real());
            for bits in [Ball::MACHINE_BITS, FINER_BITS] {
                let Some((value, _)) = sample.value(&gap, bits) else {
                    if is_confirmed[side] || self.depth > 1 {
                        break;
                    }
                    // Cancellation can leave a divisor around 0, which more bits cure.
                    continue;
                };
                if value.excludes_zero() {
                    return false;
                }
                has_value[side] = true;
                is_confirmed[side] |= value.upper().to_f64() < NARROW;
                if is_confirmed[side] || self.depth > 1 {
                    break;
                }
            }
        }
        has_value.contains(&true) && (self.depth > 1 || has_value == is_confirmed)
    }

    /// Negates the argument of each logarithm that is never positive. That changes it by a constant.
    fn with_real_logarithms(&self, found: &Term) -> Term {
        let changed = |term: Term| {
            let (constant, rest) = term.separate(self.x);
            match rest.argument_of(&LN) {
                Some(u) if self.cx.facts.is_nonnegative(&-u) => constant * (-u).then(&LN),
                _ => term,
            }
        };
        found.terms().into_iter().map(changed).sum()
    }

    /// Differentiates logarithms and inverse functions, or else a polynomial, and integrates the rest.
    fn by_parts(&self, f: &Term) -> Option<Term> {
        let is_plain = |factor: &Factor| factor.exponent.small().is_some_and(|n| n > 0);
        // Its derivative is a plainer function than it is.
        let simplifies = |base: &Term| {
            let (varying, _) = base.partition_terms(|term| term.has(self.x));
            varying
                .separate(self.x)
                .1
                .call()
                .is_some_and(|(function, _)| {
                    function.period.is_none() && !function.derivatives.is_empty()
                })
        };
        let is_polynomial = |base: &Term| base.coefficients_in(self.x).is_some();
        let choices: [&dyn Fn(&Term) -> bool; 2] = [&simplifies, &is_polynomial];
        choices.into_iter().find_map(|is_chosen| {
            let (u, slope) =
                f.partition_factors(|factor| is_plain(factor) && is_chosen(&factor.base));
            // A new special function in the other factor would only lead round in a circle.
            let is_higher = |v: &Term| {
                v.any(&mut |part| {
                    [&POLYLOG, &EI, &SI, &CI]
                        .iter()
                        .any(|function| part.is_call_of(function))
                        || part.is_hypergeometric()
                })
            };
            let v = self
                .inner(&Some(slope).filter(|_| u.has(self.x))?)
                .filter(|v| !is_higher(v))?;
            let rest = self.derivative(&u) * &v;
            // Where the integral itself comes back, it is solved for.
            match (&rest / f).normal() {
                ratio if !ratio.has(self.x) && !(&ratio + 1).is_zero() => Some(u * v / (ratio + 1)),
                _ => Some(u * v - self.inner(&rest)?),
            }
        })
    }

    fn by_rewriting(&self, f: &Term) -> Option<Term> {
        let forms: [&dyn Fn(&Term) -> Term; 4] = [
            &Term::expand,
            &simplify::trigonometric::hyperbolic_as_exponential,
            &Term::normal,
            &|f| self.simplify(f),
        ];
        forms
            .into_iter()
            .find_map(|rewrite| self.inner(&Some(rewrite(f)).filter(|form| form != f)?))
    }
}

impl Integrator<'_> {
    /// A new variable counts as real, but what it stands for may not be so everywhere. Its signs and sizes are then
    /// written as the roots of squares that they came from.
    fn with_kinks_continued(&self, found: &Term, f: &Term) -> Term {
        let continued = found.transform(&|part| {
            let inner = part.argument_of(&SIGN).or(part.argument_of(&ABS))?;
            let is_own = f.has(&inner.then(&SIGN)) || f.has(&inner.then(&ABS));
            let size = Some(inner.square().sqrt())
                .filter(|_| inner.has(self.x) && !is_own && !self.cx.facts.is_surely_real(inner))?;
            Some(if part.is_call_of(&SIGN) {
                size / inner
            } else {
                size
            })
        });
        if continued != *found && self.is_antiderivative(&continued, f) {
            continued
        } else {
            found.clone()
        }
    }

    /// Without a constant, and with logarithms that are real if they can be.
    fn finished(&self, found: &Term, f: &Term) -> Term {
        let found = self.without_gamma_jumps(&self.with_kinks_continued(found, f));
        let (varying, _) = self
            .with_real_logarithms(&found)
            .partition_terms(|term| term.has(self.x));
        varying
    }

    /// The short methods may use up their work on the terms of a sum, so the two general ones have their own.
    fn first_found(&self, f: &Term) -> Option<Term> {
        let general = |method: Method| {
            effort::bounded(ALLOWANCE / 6, || {
                method(self, f).filter(|found| self.is_antiderivative(found, f))
            })
        };
        let found = effort::bounded(ALLOWANCE * 2 / 3, || self.inner(f))
            .or_else(|| general(|on, f| on.risch(f)))
            .or_else(|| general(|on, f| on.parallel(f)))?;
        Some(self.finished(&found, f)).filter(Term::is_finite)
    }

    /// The result of a later method if that is clearly lighter, as long as the best so far is heavy.
    fn lightest_found(&self, f: &Term, mut best: Term) -> Term {
        // Only the first method joins the sides of a kink.
        let is_kinked =
            in_signs(f, self.x).any(&mut |part| part.is_call_of(&SIGN) && part.has(self.x));
        if is_kinked || !shorten::is_heavy(&best, f) || self.is_routine(f) {
            return best;
        }
        let (constant, rest) = f.separate(self.x);
        for method in METHODS {
            if !shorten::is_heavy(&best, f) {
                break;
            }
            let again = Integrator {
                tried: &RefCell::new(vec![rest.clone()]),
                depth: 2,
                ..*self
            };
            let other = effort::bounded(SECOND / 20, || {
                let found = self.finished(&method(&again, &rest)?.distribute(&constant), f);
                let found = Some(found).filter(|found| weight(found) < 2 * weight(&best))?;
                Some(self.shortened(&found, f)).filter(|found| {
                    5 * weight(found) < 4 * weight(&best) && self.is_antiderivative(found, f)
                })
            });
            best = other.unwrap_or(best);
        }
        best
    }
}

/// Runs a search on the integrand, with the kinks shown that hide in its roots.
fn search<T>(
    f: &Term,
    x: &Term,
    cx: &Context,
    method: impl FnOnce(&Integrator, &Term) -> Option<T>,
) -> Option<T> {
    let integrator = Integrator {
        x,
        cx,
        depth: 0,
        tried: &RefCell::default(),
    };
    let prepared = || {
        Some(kinks::with_squares_shown(
            &inverses::without_inverse_exponents(f, x),
            x,
            cx,
        ))
    };
    method(&integrator, &effort::bounded(ALLOWANCE, prepared)?)
}

/// Without a constant. It may jump where one of its parts is not analytic.
pub fn antiderivative(f: &Term, x: &Term, cx: &Context) -> Option<Term> {
    search(f, x, cx, |integrator, f| integrator.first_found(f))
}

/// The same with its jumps cancelled.
pub fn continuous_antiderivative(f: &Term, x: &Term, cx: &Context) -> Option<Antiderivative> {
    search(f, x, cx, |integrator, f| {
        integrator.continuous(&integrator.first_found(f)?, f)
    })
}

/// An antiderivative to be shown: a long one is shortened, or replaced by that of another method, and its jumps are
/// cancelled.
pub fn short_antiderivative(given: &Term, x: &Term, cx: &Context) -> Option<Antiderivative> {
    search(given, x, cx, |integrator, f| {
        let found = integrator.first_found(f)?;
        let short = effort::bounded(SECOND / 4, || Some(integrator.shortened(&found, f)));
        let short = short.unwrap_or(found);
        let other = effort::bounded(SECOND / 3, || {
            Some(integrator.lightest_found(f, short.clone()))
        });
        integrator.continuous(&other.unwrap_or(short), given)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn no_divergent_constant_joins_the_sides_of_a_kink() {
        let found =
            antiderivative(&parse("Abs(x)*(1+x)^n/x^3"), &parse("x"), &Context::plain()).unwrap();
        let at_point = found.substitute_all(
            &[parse("x"), parse("n")],
            &[Term::fraction(-1, 2), Term::fraction(1, 4)],
        );
        assert!(at_point.to_complex_f64().is_some(), "{found:?}");
    }

    #[test]
    fn a_root_of_the_square_keeps_the_sign_of_the_variable() {
        let (f, x, cx) = (parse("x^2/Sqrt((x^2+2)^2+1)"), parse("x"), Context::plain());
        let found = antiderivative(&f, &x, &cx).unwrap();
        let gap = (derivative(&found, &x, &cx) - f).substitute(&x, &Term::fraction(-1, 2));
        assert!(
            gap.to_complex_f64()
                .unwrap()
                .iter()
                .all(|part| part.abs() < 1e-12)
        );
    }

    #[test]
    fn each_method_finds_its_integrals() {
        let (x, cx) = (parse("x"), Context::plain());
        for text in [
            "x*Exp(x^2)",
            "1/(x^3-2)",
            "x*Exp(x)/(x+1)^2",
            "x*Exp(x)*Sin(x)",
            "1/(3+5*Sin(x))",
            "x^2/Sqrt(4-x^2)",
            "1/(Sqrt(x)+x^(1/3))",
            "Ln(x)^3",
            "Abs(x-1)*x",
            "Sqrt(1-2*x)/(3+x)^(3/2)",
            "Sin(x)/x^2",
            "x^2/Ln(x)",
            "x/(Exp(x)+1)",
            "Sqrt(Tan(x))",
            "Sqrt(4-3*Sin(x)^2)",
            "(2*x^2+1)*Exp(x^2)*Ln(x)+Exp(x^2)",
            "Sqrt(x+Sqrt(x^2+1))",
            "1/((x+3)*Sqrt(x^2+2*x+1))",
        ] {
            let found = antiderivative(&parse(text), &x, &cx).expect(text);
            assert!(
                {
                    let gap = (derivative(&found, &x, &cx) - parse(text))
                        .substitute(&x, &Term::fraction(2, 7));
                    gap.to_complex_f64()
                        .is_some_and(|parts| parts.iter().all(|part| part.abs() < 1e-30))
                },
                "{text} gave {found:?}"
            );
        }
    }
}
