//! Definite integrals. The range is cut wherever the integrand or its antiderivative is not analytic, and limits are
//! taken at the cuts.

use std::cell::RefCell;
use std::cmp::Ordering;

use super::kinks::with_squares_shown;
use super::stretches::{Stretch, Survey, split};
use super::{Integrator, antiderivative};
use crate::numeric::quadrature;
use crate::symbolic::functions::{DIRAC_DELTA, EXP, GAMMA, HEAVISIDE, LN};
use crate::symbolic::simplify::simplify;
use crate::symbolic::term::{Domain, Term};
use crate::symbolic::{Context, limit};

struct Problem<'a> {
    /// A real dummy.
    x: Term,
    cx: &'a Context<'a>,
}

impl Problem<'_> {
    fn is_analytic_at(&self, term: &Term, point: &Term, cx: &Context) -> bool {
        let survey = Survey { x: &self.x, cx };
        let is_clear = |hazard: &Term| {
            let value = hazard.substitute(&self.x, point);
            value.is_finite() && self.cx.facts.is_generically_zero(&value).is_no()
        };
        survey.parts(term).iter().all(|part| {
            survey
                .hazards(part)
                .is_some_and(|hazards| hazards.iter().all(is_clear))
        })
    }

    /// The value as the variable comes from the given side.
    fn value_at(&self, primitive: &Term, point: &Term, side: i64) -> Option<Term> {
        if point.is_finite() && self.is_analytic_at(primitive, point, self.cx) {
            return Some(self.cx.facts.refine(&primitive.substitute(&self.x, point)))
                .filter(Term::is_finite);
        }
        limit::one_sided(primitive, &self.x, point, side, self.cx)
    }

    fn primitive(&self, f: &Term, cx: &Context) -> Option<Term> {
        Some(antiderivative(f, &self.x, cx)?.transform(&Term::over_roots))
    }

    /// Over a stretch within which the integrand is analytic.
    fn over_stretch(&self, f: &Term, stretch: &Stretch) -> Option<Term> {
        let mut sum = Term::zero();
        for (part, primitive) in split(&self.primitive(f, &stretch.cx)?, &self.x, stretch)? {
            let real_logarithm = |call: &Term| {
                let argument = call.argument_of(&LN).filter(|argument| {
                    argument.has(&self.x) && part.cx.facts.sign(argument) == Some(-1)
                })?;
                Some((-argument).then(&LN) + Term::pi() * Term::i())
            };
            let primitive = primitive.transform(&real_logarithm);
            sum = sum + self.value_at(&primitive, &part.to, -1)?
                - self.value_at(&primitive, &part.from, 1)?;
        }
        Some(sum)
    }

    /// Where the order of the ends is not known, but the antiderivative is continuous along the whole line.
    fn along_the_line(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let primitive = self.primitive(f, self.cx)?;
        let survey = Survey {
            x: &self.x,
            cx: self.cx,
        };
        let is_entire = |term: &Term| {
            term.parts(&|part| part.has(&self.x)).iter().all(|part| {
                part.as_power().exponent.small().is_some_and(|n| n > 0)
                    && part
                        .call()
                        .is_none_or(|(function, _)| function.cuts.is_empty())
                    && survey
                        .hazards(part)
                        .is_some_and(|hazards| hazards.is_empty())
            })
        };
        if [from, to].iter().any(|end| end.has(&Term::i())) && !is_entire(&primitive) {
            return None;
        }
        let line = Stretch::new(&self.x, &-Term::infinity(), &Term::infinity(), self.cx);
        // A question that arises here need not concern the range at all.
        let (stretches, _) = line.cx.with_question(|cx| {
            let stretches = split(
                &primitive,
                &self.x,
                &Stretch {
                    cx: cx.clone(),
                    ..line.clone()
                },
            )?;
            Some(
                stretches
                    .into_iter()
                    .map(|(stretch, form)| (stretch.to, form))
                    .collect::<Vec<_>>(),
            )
        });
        for pair in stretches?.windows(2) {
            let [(cut, before), (_, after)] = pair else {
                continue;
            };
            let gap = self.value_at(before, cut, -1)? - self.value_at(after, cut, 1)?;
            if !self.cx.facts.is_zero(&gap).is_yes() {
                return None;
            }
        }
        let at = |end: &Term, side: i64| {
            if end.is_finite() && !end.is_constant() {
                Some(primitive.substitute(&self.x, end))
            } else {
                self.value_at(&primitive, end, side)
            }
        };
        Some(at(to, -1)? - at(from, 1)?)
    }

    /// `x^(s-1)*Exp(-a*x^n)` from 0 to infinity.
    fn by_gamma(&self, f: &Term) -> Option<Term> {
        let (exponential, power) = f.partition_factors(|factor| factor.base.is_call_of(&EXP));
        let (decay, offset) = exponential
            .argument_of(&EXP)?
            .expand()
            .partition_terms(|term| term.has(&self.x));
        let (rate, shape) = (-decay).factored().separate(&self.x);
        let exponent_of = |term: &Term| match term.as_power() {
            _ if term.is_one() => Some(Term::zero()),
            power => Some(power.exponent)
                .filter(|exponent| power.base == self.x && !exponent.has(&self.x)),
        };
        let degree = exponent_of(&shape)
            .filter(|degree| self.cx.sign(degree).is_some_and(|sign| sign != 0))?;
        let s = (exponent_of(&power)? + 1) / &degree;
        if self.cx.sign(&rate)? <= 0 || self.cx.sign(&s)? <= 0 {
            return Some(Term::infinity());
        }
        Some(offset.then(&EXP) * s.then(&GAMMA) / (rate.pow(s) * &degree * self.cx.sign(&degree)?))
    }

    /// Known values, where there is no antiderivative.
    fn without_antiderivative(&self, f: &Term, stretch: &Stretch) -> Option<Term> {
        let (from, to, facts) = (&stretch.from, &stretch.to, &self.cx.facts);
        let mirrored = f.substitute(&self.x, &-&self.x);
        if *from == -to && to.is_finite() {
            let is_smooth =
                split(f, &self.x, stretch)?.len() == 1 && self.is_analytic_at(f, to, self.cx);
            return (is_smooth && facts.is_zero(&(mirrored + f)).is_yes()).then(Term::zero);
        }
        if *from == -to && facts.is_zero(&(mirrored - f)).is_yes() {
            return Some(
                self.without_antiderivative(f, &Stretch::new(&self.x, &Term::zero(), to, self.cx))?
                    * 2,
            );
        }
        if !from.is_zero() || to.is_finite() {
            return None;
        }
        let of_term = |term: &Term| {
            let (constant, rest) = stretch.cx.facts.refine(term).separate(&self.x);
            let value = self
                .cx
                .rules
                .integral_from_zero(&rest, &self.x)
                .or_else(|| self.by_gamma(&rest))?;
            Some(if value.is_finite() {
                constant * value
            } else {
                value * self.cx.sign(&constant)?
            })
        };
        of_term(f).or_else(|| {
            f.expand()
                .terms()
                .iter()
                .map(|term| of_term(term).filter(Term::is_finite))
                .sum()
        })
    }

    /// A result is refused if quadrature settles on another value, for one choice of the parameters.
    fn is_plausible(&self, f: &Term, ends: &[Term], value: &Term) -> Option<bool> {
        let sample = self
            .cx
            .facts
            .samples(
                &[
                    ends,
                    &[
                        f.substitute(&self.x, &Term::fraction(13, 31)),
                        value.clone(),
                    ],
                ]
                .concat(),
            )
            .next()?;
        let (function, exact) = (
            sample.put_in(f).compile(std::slice::from_ref(&self.x))?,
            sample.put_in(value).to_f64()?,
        );
        let (mut found, mut error, mut size) = (0.0, 0.0, 0.0);
        for pair in ends.windows(2) {
            let estimate = quadrature::integrate(
                &mut |x| function(&[x]),
                sample.put_in(&pair[0]).to_f64()?,
                sample.put_in(&pair[1]).to_f64()?,
                1e-7,
            );
            (found, error, size) = (
                found + estimate.value,
                error + estimate.error,
                size + estimate.size,
            );
        }
        (error < 1e-6 * size).then(|| (found - exact).abs() < 1e-4 * size)
    }

    /// The part that the impulses in one term give.
    fn of_impulses(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let impulses = Integrator {
            x: &self.x,
            cx: self.cx,
            depth: 0,
            tried: &RefCell::default(),
        }
        .impulses(term)?;
        let step = |gap: Term| self.cx.facts.apply(&HEAVISIDE, vec![gap]);
        Some(
            impulses
                .into_iter()
                .map(|(weight, place)| weight * (step(to - &place) - step(from - place)))
                .sum(),
        )
    }

    fn integral(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let has_impulse =
            |term: &Term| term.any(&mut |part| part.is_call_of(&DIRAC_DELTA) && part.has(&self.x));
        if has_impulse(f) {
            let (impulses, rest) = f.expand().partition_terms(has_impulse);
            let sifted: Option<Term> = impulses
                .terms()
                .iter()
                .map(|term| self.of_impulses(term, from, to))
                .sum();
            return Some(sifted? + self.integral(&rest, from, to)?);
        }
        if f.is_zero() {
            return Some(Term::zero());
        }
        if self.cx.facts.compare(from, to).is_none()
            && let Some(value) = self.along_the_line(f, from, to)
        {
            return Some(simplify(&value, &self.cx.facts));
        }
        match self.cx.compare(from, to)? {
            Ordering::Equal => return Some(Term::zero()),
            Ordering::Greater => return Some(-self.integral(f, to, from)?),
            Ordering::Less => {}
        }
        let whole = Stretch::new(&self.x, from, to, self.cx);
        let stretches = split(f, &self.x, &whole);
        let by_stretches = stretches.as_ref().and_then(|stretches| {
            stretches
                .iter()
                .map(|(stretch, form)| self.over_stretch(form, stretch))
                .sum()
        });
        let value = simplify(
            &by_stretches.or_else(|| self.without_antiderivative(f, &whole))?,
            &self.cx.facts,
        );
        let mut ends = vec![from.clone()];
        ends.extend(stretches.map_or_else(
            || vec![to.clone()],
            |stretches| {
                stretches
                    .into_iter()
                    .map(|(stretch, _)| stretch.to)
                    .collect()
            },
        ));
        if self.is_plausible(f, &ends, &value) == Some(false) {
            None
        } else {
            Some(value)
        }
    }
}

/// `Infinity` or `Undefined` where it diverges.
pub fn definite(f: &Term, variable: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    let is_usable = |end: &Term| end.is_finite() || end.infinity_sign().is_some();
    if !is_usable(from) || !is_usable(to) || !f.is_finite() || f.hides(variable) {
        return None;
    }
    let problem = Problem {
        x: Term::dummy("x", Domain::Real),
        cx,
    };
    problem.integral(
        &with_squares_shown(&f.substitute(variable, &problem.x), &problem.x, cx),
        from,
        to,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn poles_jumps_and_cuts_within_the_range_are_found() {
        for (f, from, to, value) in [
            ("1/x^2", "-1", "1", "Infinity"),
            ("1/x", "-1", "1", "Undefined"),
            ("1/(2+Cos(x))", "0", "2*Pi", "2*Pi/Sqrt(3)"),
            ("Sqrt(2-2*Cos(x))", "0", "2*Pi", "8"),
            ("1/(3+Exp(I*x))", "0", "2*Pi", "2*Pi/3"),
            ("Ln(I*x-1)", "-1", "1", "Ln(2)+Pi/2-2"),
        ] {
            let cx = Context::plain();
            let found = definite(&parse(f), &parse("x"), &parse(from), &parse(to), &cx).expect(f);
            assert!(
                found == parse(value) || cx.facts.is_zero(&(&found - parse(value))).is_yes(),
                "{f} gave {found:?}"
            );
        }
    }
}
