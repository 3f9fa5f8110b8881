//! Making an antiderivative continuous.
//!
//! A formula with the right derivative may still jump where one of its parts is not analytic. Numbers show at which of
//! those places it does, limits give the heights, and steps of the opposite height are added.

mod crossings;
mod search;
mod stairs;
mod steps;
mod tangents;

use super::{Integrator, in_signs};
use crate::halt::effort::{self, SECOND};
use crate::symbolic::Context;
use crate::symbolic::term::Term;
use search::{Gaps, Seams};

/// The signs of so many terms in the parameters may be told apart.
const MOST_QUESTIONS: usize = 3;

pub struct Antiderivative {
    pub formula: Term,
    pub jumps: Jumps,
}

/// The jumps of a formula at places where the integrand is real and has an integral.
#[derive(Debug, PartialEq)]
pub enum Jumps {
    NoneFound,
    AtZerosOf(Term),
    /// The search for them could not be finished.
    Possible,
}

/// Whether a formula with steps in it is seen to jump near 0, for some choice of the parameters.
pub fn is_seen_to_jump(formula: &Term, x: &Term, cx: &Context) -> bool {
    let seams = Seams {
        x,
        integrand: &Term::zero(),
        primitive: formula,
        cx,
        is_kinked: false,
        gaps: &Gaps::default(),
    };
    formula.any(&mut |part| part.is_step() && part.has(x))
        && matches!(seams.audit(), Jumps::AtZerosOf(_))
}

impl Integrator<'_> {
    /// Whether it is a quotient of polynomials whose coefficients are real constants.
    fn is_plain_fraction(&self, f: &Term) -> bool {
        !f.any(&mut |part| match part.has(self.x) {
            true => {
                part.call().is_some()
                    || part.switches().is_some()
                    || !part.as_power().exponent.is_integer()
            }
            false => *part == Term::i() || part.is_variable(),
        })
    }

    /// The jumps that belong to an antiderivative.
    fn steps_of_impulses(&self, f: &Term) -> Option<Term> {
        let has_impulse = |term: &Term| term.has_impulse_in(self.x);
        if !has_impulse(f) {
            return Some(Term::zero());
        }
        let (impulses, _) = f.expand().partition_terms(has_impulse);
        impulses
            .terms()
            .iter()
            .map(|term| self.across_kinks(term))
            .sum()
    }

    /// An antiderivative of `f` that differs from the one found by steps, and has no jump where `f` is real.
    /// If the steps are not found, there is none for an integrand with kinks, and any other keeps its jumps.
    pub(super) fn continuous(&self, found: &Term, f: &Term) -> Option<Antiderivative> {
        // Rioboo's real form is continuous by its construction.
        if self.is_plain_fraction(f) && !found.has_unknown_call() {
            return Some(Antiderivative {
                formula: found.clone(),
                jumps: Jumps::NoneFound,
            });
        }
        let is_kinked = in_signs(f, self.x).any(&mut |part| part.is_step() && part.has(self.x));
        let primitive = self.with_tangents_unwound(found);
        let meant = self.steps_of_impulses(f)?;
        let seams = Seams {
            x: self.x,
            integrand: f,
            primitive: &(&primitive - &meant),
            cx: self.cx,
            is_kinked,
            gaps: &Gaps::default(),
        };
        let allowance = if is_kinked { SECOND } else { SECOND / 4 };
        let steps = effort::bounded(allowance, || seams.steps_by_cases(MOST_QUESTIONS));
        let is_settled = steps.is_some() && seams.is_within_reach() && !seams.gaps.in_zeros.get();
        let formula = &primitive + steps.or((!is_kinked).then(Term::zero))?;
        let primitive = &(&formula - &meant);
        let seams = Seams { primitive, ..seams };
        let is_torn =
            || effort::bounded(SECOND / 4, || Some(seams.jumps_at_a_crossing())) != Some(false);
        let audited = if is_settled {
            Jumps::NoneFound
        } else {
            seams.audit()
        };
        let jumps = match audited {
            Jumps::NoneFound if is_torn() => Jumps::Possible,
            jumps => jumps,
        };
        Some(Antiderivative { formula, jumps })
    }
}

#[cfg(test)]
mod tests {
    use super::super::short_antiderivative;
    use crate::numeric::quadrature;
    use crate::symbolic::Context;
    use crate::symbolic::term::{Term, parse};

    #[test]
    fn the_rise_of_an_antiderivative_is_the_area() {
        let (x, a) = (parse("x"), parse("a"));
        for text in [
            "1/(2+Cos(x))",
            "1/(3+Sin(x)+Cos(x))",
            "Sqrt(1-Cos(x))",
            "Abs(Sin(a*x+1))",
            "x*Abs(Cos(x))",
            "Exp(-x)*Abs(Sin(x))",
            "ArcSin(Sin(x))",
            "x*Floor(x)",
            "Floor(ArcTan(x+4))",
            "Abs(x^3-a)",
            "Abs(x^2-a)",
            "Abs(Exp(x)-a)",
        ] {
            let found = short_antiderivative(&parse(text), &x, &Context::plain())
                .expect(text)
                .formula;
            for value in [Term::fraction(3, 2), Term::fraction(-2, 3)] {
                let [f, found] = [&parse(text), &found].map(|term| term.substitute(&a, &value));
                let f = f.compile(std::slice::from_ref(&x)).unwrap();
                let area: f64 = (-400..700)
                    .map(|at| f64::from(at) / 100.0)
                    .map(|from| {
                        quadrature::integrate(&mut |x| f(&[x]), [from, from + 0.01], &[], 1e-6)
                            .value
                    })
                    .sum();
                let rise = found.substitute(&x, &7.into()) - found.substitute(&x, &(-4).into());
                assert!((rise.to_f64().expect(text) - area).abs() < 1e-4, "{text}");
            }
        }
    }

    #[test]
    fn the_step_of_an_impulse_stays() {
        let found = short_antiderivative(
            &parse("x*DiracDelta(x-2)+Sign(x)"),
            &parse("x"),
            &Context::plain(),
        );
        assert_eq!(found.unwrap().formula, parse("2*Heaviside(x-2)+Abs(x)"));
    }

    #[test]
    fn a_kink_whose_place_has_no_name_leaves_no_formula() {
        let found = short_antiderivative(&parse("Abs(Cos(x)-x)"), &parse("x"), &Context::plain());
        assert!(found.is_none());
    }

    #[test]
    fn a_hidden_kink_whose_place_has_no_name_is_reported() {
        let found = short_antiderivative(
            &parse("Sqrt((x+1-ArcTan(2*x))^2)"),
            &parse("x"),
            &Context::plain(),
        );
        assert!(matches!(found.unwrap().jumps, super::Jumps::AtZerosOf(_)));
    }

    #[test]
    fn a_jump_that_is_left_is_named() {
        let found = short_antiderivative(&parse("1/(a+b*Cos(x))"), &parse("x"), &Context::plain());
        assert_eq!(
            found.unwrap().jumps,
            super::Jumps::AtZerosOf(parse("Cos(x/2)"))
        );
    }
}
