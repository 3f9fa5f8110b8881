//! Changes of the variable.

use std::cell::RefCell;

use super::Integrator;
use super::exponential::exponent_of;
use crate::number::{Integer, Rational};
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::simplify::{lighter, trigonometric};
use crate::symbolic::term::{Domain, Kernels, Term, common_measure};

/// From this exponent on, a power of a linear term is not multiplied out.
const HIGH_POWER: i64 = 5;

fn new_variable() -> Term {
    Term::dummy("u", Domain::Real)
}

impl Integrator<'_> {
    /// Integrates `g` in the new variable `t`, and puts `u` in its place.
    pub(super) fn in_new_variable(&self, g: &Term, t: &Term, u: &Term) -> Option<Term> {
        if g.has(self.x) {
            return None;
        }
        let found = Integrator {
            x: t,
            tried: &RefCell::default(),
            ..*self
        }
        .inner(g)?;
        Some(found.substitute(t, u))
    }

    /// The parts that hold `x`, the largest first.
    fn parts(&self, f: &Term) -> Vec<Term> {
        let mut parts = f.parts(&|part| part != self.x && part.has(self.x));
        parts.sort_by_key(|part| std::cmp::Reverse(part.size()));
        parts
    }

    /// Where the integrand is a function of some part, times that part's derivative.
    pub(super) fn by_inner_derivative(&self, f: &Term) -> Option<Term> {
        let t = new_variable();
        let is_candidate = |u: &Term| {
            u != f
                && u.linear_in(self.x).is_none()
                && u.coefficient() == Rational::ONE
                && !(u.as_power().is_below() && u.as_power().base != *self.x)
        };
        self.parts(f)
            .into_iter()
            .filter(is_candidate)
            .find_map(|u| {
                let slope = Some(self.derivative(&u)).filter(|slope| !slope.is_zero())?;
                let g = f.substitute(&u, &t) / slope.substitute(&u, &t);
                let (outside, inside) = g.separate(self.x);
                self.in_new_variable(&(outside * inside.normal()), &t, &u)
            })
    }

    /// A high power of `a*x+b` is better not multiplied out.
    pub(super) fn by_shift(&self, f: &Term) -> Option<Term> {
        let (high, _) =
            f.partition_factors(|factor| factor.exponent.small().is_some_and(|n| n >= HIGH_POWER));
        let (base, t) = (high.as_power().base, new_variable());
        let [slope, offset] = self.linear(&base).filter(|[_, offset]| !offset.is_zero())?;
        self.with_inverse(f, &t, &base, &((&t - offset) / slope), &|part| {
            (*part == base).then(|| t.clone())
        })
    }

    /// A linear term that stands under a root or in a call, if it is the only one there.
    pub(super) fn by_linear_part(&self, f: &Term) -> Option<Term> {
        let (wrapped, _) = f.partition_factors(|factor| {
            factor.has(self.x) && Kernels::rational_in(self.x, &factor.to_term()).is_none()
        });
        let t = new_variable();
        let is_whole_argument = |u: &Term| {
            u != self.x && self.linear(u).is_some() && !wrapped.substitute(u, &t).has(self.x)
        };
        let inner = wrapped.parts(&is_whole_argument).pop()?;
        let [slope, offset] = self.linear(&inner)?;
        self.with_inverse(f, &t, &inner, &((&t - offset) / slope), &|part| {
            (*part == inner).then(|| t.clone())
        })
    }

    /// With `x` as a function of the new variable. The parts that are `known` become what is given, without detours.
    fn with_inverse(
        &self,
        f: &Term,
        t: &Term,
        u: &Term,
        inverse: &Term,
        known: &impl Fn(&Term) -> Option<Term>,
    ) -> Option<Term> {
        let g = f
            .replace(&|part| known(part).or_else(|| (part == self.x).then(|| inverse.clone())))
            * derivative(inverse, t, self.cx);
        self.in_new_variable(&lighter(g.normal(), g), t, u)
    }

    /// Takes a root or an exponential as the new variable.
    pub(super) fn by_inverse(&self, f: &Term) -> Option<Term> {
        let parts = self.parts(f);
        self.by_root(f, &parts).or_else(|| self.by_exponential(f))
    }

    /// The radicand is linear, a quotient of linear parts, or linear in an exponential.
    fn by_root(&self, f: &Term, parts: &[Term]) -> Option<Term> {
        let t = new_variable();
        let roots: Vec<_> = parts
            .iter()
            .map(Term::as_power)
            .filter(|power| power.exponent.is_number() && !power.exponent.is_integer())
            .collect();
        roots.iter().rev().find_map(|root| {
            let same = roots.iter().filter(|other| other.base == root.base);
            let degree = same
                .filter_map(|other| other.exponent.number())
                .fold(Integer::ONE, |lcm, exponent| lcm.lcm(exponent.denom()))
                .small()?;
            let inverse = self.inverse(&root.base, &t.pow(degree))?;
            let known = |part: &Term| {
                let power = Some(part.as_power())
                    .filter(|power| power.base == root.base && power.exponent.is_number())?;
                Some(t.pow(power.exponent * degree))
            };
            self.with_inverse(
                f,
                &t,
                &root.base.pow(Term::fraction(1, degree)),
                &inverse,
                &known,
            )
        })
    }

    /// The `x` at which `u` has this value, where there is just one.
    pub(super) fn inverse(&self, u: &Term, value: &Term) -> Option<Term> {
        if u == self.x {
            return Some(value.clone());
        }
        let (kernels, fraction) = Kernels::of(&[], &(u - value))?;
        let numer = fraction.numer;
        let [at] = kernels.holding(&numer, self.x)[..] else {
            return None;
        };
        if numer.degree(at) != 1 {
            return None;
        }
        let image = -kernels.write_poly(&numer.coefficient(at, 0))
            / kernels.write_poly(&numer.coefficient(at, 1));
        let (kernel, power) = (&kernels.terms()[at], kernels.terms()[at].as_power());
        match kernel.argument_of(&EXP) {
            Some(inner) => self.inverse(inner, &image.then(&LN)),
            None if kernel == self.x => Some(image),
            None if power.exponent.is_number() && !power.exponent.is_one() => {
                self.inverse(&power.base, &image.pow(power.exponent.recip()))
            }
            None => None,
        }
    }

    fn by_exponential(&self, f: &Term) -> Option<Term> {
        let f = trigonometric::hyperbolic_as_exponential(f);
        // The rate of the linear part of an exponent, and the other terms of that exponent.
        let rate = |part: &Term| {
            let (linear, others) = exponent_of(&part.as_power(), self.x)?
                .expand()
                .partition_terms(|term| term.has(self.x) && term.linear_in(self.x).is_some());
            self.linear(&linear).map(|[slope, _]| (slope, others))
        };
        let rates: Vec<_> = self
            .parts(&f)
            .iter()
            .filter_map(rate)
            .map(|(slope, _)| slope)
            .collect();
        let mut measure = Rational::ZERO;
        for slope in &rates {
            measure = common_measure(&measure, (slope / &rates[0]).normal().number()?);
        }
        let unit = rates.first()?.scaled(&measure);
        let unit = if unit.looks_negative() { -unit } else { unit };
        let t = Term::dummy(
            "u",
            if self.cx.facts.is_surely_real(&unit) {
                Domain::Positive
            } else {
                Domain::Complex
            },
        );
        let g = f.transform(&|part| {
            rate(part).map(|(slope, others)| {
                crate::symbolic::simplify::logarithms::exponential(&others)
                    * t.pow((slope / &unit).normal())
            })
        });
        self.in_new_variable(
            &(g / (&unit * &t)),
            &t,
            &crate::symbolic::simplify::logarithms::exponential(&(unit * self.x)),
        )
    }

    /// Euler's substitution `t = Sqrt(a)*x+root`, for any function of `x` and the root of one quadratic.
    pub(super) fn by_euler(&self, f: &Term) -> Option<Term> {
        let is_root = |part: &Term| {
            (part.as_power().exponent * 2)
                .small()
                .is_some_and(|halves| halves % 2 != 0)
        };
        let quadratic = |part: &Term| {
            <[Term; 3]>::try_from(part.as_power().base.coefficients_in(self.x)?)
                .ok()
                .filter(|_| is_root(part))
        };
        let radicand = f
            .parts(&|part| quadratic(part).is_some())
            .first()?
            .as_power()
            .base;
        let [c, b, a] =
            quadratic(&radicand.sqrt()).filter(|[.., a]| !self.is_likely_negative(a))?;
        let (t, slope) = (
            new_variable(),
            crate::symbolic::simplify::radicals::either_root(&a),
        );
        let inverse = (t.square() - c) / (b + &slope * &t * 2);
        let root = (&t - &slope * &inverse).normal();
        let g = f.replace(&|part| match part.as_power() {
            power if power.base == radicand && is_root(part) => Some(root.pow(power.exponent * 2)),
            _ => (part == self.x).then(|| inverse.clone()),
        });
        let g = g.transform(&|part| part.is_sum().then(|| part.normal()))
            * derivative(&inverse, &t, self.cx).normal();
        self.in_new_variable(&g, &t, &(slope * self.x + radicand.sqrt()))
    }
}
