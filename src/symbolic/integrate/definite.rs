//! Definite integrals. The range is cut wherever the integrand or its antiderivative is not analytic, and limits are
//! taken at the cuts.

use std::cell::RefCell;
use std::cmp::Ordering;

use super::kinks::with_squares_shown;
use super::known::Known;
use super::stretches::{Stretch, Survey, split};
use super::{Integrator, Jumps, antiderivative, continuous_antiderivative};
use crate::halt::effort::{self, SECOND};
use crate::numeric::quadrature;
use crate::symbolic::functions::{EXP, HEAVISIDE, LN};
use crate::symbolic::limit::convergence::{self, Tail};
use crate::symbolic::simplify::trigonometric::CIRCULAR;
use crate::symbolic::simplify::{factorials, lighter, simplify, weight};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Condition, Domain, Relation, Term};
use crate::symbolic::{Context, limit};

/// A value up to this size is not worth a second method.
const PLAIN_SIZE: usize = 16;

struct Problem<'a> {
    /// A real dummy.
    x: Term,
    cx: &'a Context<'a>,
    /// How many other integrals have led to this one.
    depth: usize,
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
                // A formula may lack a value at an end where it has a limit.
                Some(primitive.substitute(&self.x, end)).filter(Term::is_finite)
            } else {
                self.value_at(&primitive, end, side)
            }
        };
        Some(at(to, -1)? - at(from, 1)?)
    }

    /// For a real integrand without poles, by the antiderivative whose jumps are cancelled. The range may then hold
    /// any number of periods.
    fn by_continuous_antiderivative(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let facts = &self.cx.facts;
        let may_have_pole = |part: &Term| match part.call() {
            Some((function, _)) => function.poles.is_some() || !function.is_real_everywhere(),
            None => {
                part.as_power().is_below() && !facts.is_nowhere_zero(&part.as_power().base).is_yes()
                    || !part.as_power().exponent.is_number()
            }
        };
        let is_real = |term: &Term| facts.is_surely_real(term);
        if ![f, from, to]
            .into_iter()
            .all(|term| term.is_finite() && is_real(term))
            || f.any(&mut |part| part.has(&self.x) && may_have_pole(part))
        {
            return None;
        }
        let found = continuous_antiderivative(f, &self.x, self.cx)?;
        let at = |end: &Term| facts.refine(&found.formula.substitute(&self.x, end));
        let is_sound = found.jumps == Jumps::NoneFound && is_real(&found.formula);
        Some(simplify(&(at(to) - at(from)), facts)).filter(|value| is_sound && value.is_finite())
    }

    /// What the user's rules and the table give for a range from 0 to infinity, or for the whole line.
    fn by_rules(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let is_even = || *from == -to && f.substitute(&self.x, &-&self.x) == *f;
        if to.is_finite() || !(from.is_zero() || is_even()) {
            return None;
        }
        let (constant, rest) = f.separate(&self.x);
        Some(
            constant
                * self.cx.rules.integral_from_zero(&rest, &self.x)?
                * if from.is_zero() { 1 } else { 2 },
        )
    }

    /// Up to infinity with a kink in every period, as the sum of the integrals over the periods.
    fn by_periods(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let period_of = |part: &Term| {
            let (_, [inner]) = part
                .call()
                .filter(|(function, _)| function.is_piecewise())?
            else {
                return None;
            };
            let (line, turn) = match CIRCULAR.angle(inner) {
                Some(angle) => (angle, Term::pi() * 2),
                None => (inner, Some(Term::one()).filter(|_| part.is_stair())?),
            };
            let [slope, _] = line.linear_in(&self.x)?;
            (self.cx.sign(&slope)? > 0).then(|| turn / slope)
        };
        let period = period_of(f.parts(&|part| period_of(part).is_some()).first()?)?;
        if to.infinity_sign() != Some(1) || !from.is_finite() || self.depth > 0 {
            return None;
        }
        let k = Term::dummy("k", Domain::Whole);
        let cx = self
            .cx
            .assuming(&Condition::Is(k.clone(), Relation::NonNegative));
        let moved = moved_by_periods(f, &self.x, &k, &period, &cx);
        let one = at_depth(&moved, &self.x, [from, &(from + period)], 1, &cx)?;
        // The sums could settle while the integral still swings within each period.
        let fades = limit::one_sided(
            &f.replace(&|part| period_of(part).map(|_| self.x.clone())),
            &self.x,
            to,
            1,
            self.cx,
        );
        let total = sum(&one.expand(), &k, &Term::zero(), to, self.cx)?;
        let is_tame = fades.is_some_and(|end| end.is_zero())
            || self.cx.facts.is_nonnegative(f)
            || one.any(&mut |part| part.is_call_of(&EXP) && part.has(&k));
        Some(total).filter(|total| total.is_finite() && is_tame)
    }

    /// Whether it converges at the ends of all stretches.
    fn tail(&self, stretches: &[(Stretch, Term)]) -> Option<Tail> {
        let mut total = Term::zero();
        for (stretch, form) in stretches {
            for (end, side) in [(&stretch.from, 1), (&stretch.to, -1)] {
                if !(end.is_finite() && self.is_analytic_at(form, end, self.cx))
                    && let Tail::Diverges(value) =
                        convergence::of_integral(form, &self.x, end, side, self.cx)?
                {
                    total = total + value;
                }
            }
        }
        Some(if total.is_zero() {
            Tail::Converges
        } else {
            Tail::Diverges(total)
        })
    }

    /// By the methods that need no antiderivative, once it is known to converge.
    fn without_antiderivative(&self, f: &Term, stretches: &[(Stretch, Term)]) -> Option<Term> {
        if let Tail::Diverges(value) = self.tail(stretches)? {
            return Some(value);
        }
        let known = Known {
            x: &self.x,
            cx: self.cx,
            depth: self.depth,
        };
        let (from, to) = (&stretches.first()?.0.from, &stretches.last()?.0.to);
        let by_stretches = || {
            stretches
                .iter()
                .map(|(stretch, form)| {
                    known
                        .over(form, &stretch.from, &stretch.to)
                        .or_else(|| self.over_stretch(form, stretch))
                })
                .sum()
        };
        match stretches {
            [(_, form)] => known.over(form, from, to),
            _ if stretches.iter().all(|(_, form)| form == f) => {
                known.over(f, from, to).or_else(by_stretches)
            }
            _ => by_stretches(),
        }
        .filter(Term::is_finite)
    }

    /// By antiderivatives, unless another method gives a plainer value.
    fn over_stretches(&self, f: &Term, stretches: &[(Stretch, Term)]) -> Option<Term> {
        let finished =
            |value: Term| simplify(&lighter(factorials::reflect(&value), value), &self.cx.facts);
        let by_antiderivatives = || {
            stretches
                .iter()
                .map(|(stretch, form)| self.over_stretch(form, stretch))
                .sum::<Option<Term>>()
                .map(finished)
        };
        let is_series = |value: &Term| value.any(&mut |part| part.is_hypergeometric());
        let is_plain = |value: &Term| {
            !value.is_finite()
                || (value.size() <= PLAIN_SIZE
                    && !is_series(value)
                    && (f.has(&Term::i()) || !value.has(&Term::i())))
        };
        let otherwise = |cx: &Context| {
            let problem = Problem {
                x: self.x.clone(),
                cx,
                depth: self.depth,
            };
            problem.without_antiderivative(f, stretches).map(finished)
        };
        // A formula may fail to be finite for reasons of its own, so the tests of convergence have the last word.
        let is_credible = |value: &Term| {
            let tail = |cx: &Context| {
                Problem {
                    x: self.x.clone(),
                    cx,
                    depth: self.depth,
                }
                .tail(stretches)
            };
            value.is_finite()
                || self
                    .cx
                    .with_question(|cx| effort::bounded(SECOND / 8, || tail(cx)))
                    .0
                    != Some(Tail::Converges)
        };
        let by_antiderivatives = || by_antiderivatives().filter(is_credible);
        match effort::bounded(SECOND / 8, by_antiderivatives) {
            Some(value) if is_plain(&value) => Some(value),
            Some(value) => {
                let (other, _) = self
                    .cx
                    .with_question(|cx| effort::bounded(SECOND / 4, || otherwise(cx)));
                let values = [value].into_iter().chain(other.filter(Term::is_finite));
                values.min_by_key(|value| (is_series(value), weight(value)))
            }
            None => effort::bounded(2 * SECOND, || otherwise(self.cx))
                .or_else(|| effort::bounded(SECOND, by_antiderivatives)),
        }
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
                [
                    sample.put_in(&pair[0]).to_f64()?,
                    sample.put_in(&pair[1]).to_f64()?,
                ],
                &[],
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
        let has_impulse = |term: &Term| term.has_impulse_in(&self.x);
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
        let value = stretches
            .as_ref()
            .and_then(|stretches| self.over_stretches(f, stretches))
            .or_else(|| self.by_rules(f, from, to))
            .or_else(|| self.by_periods(f, from, to))
            .or_else(|| self.by_continuous_antiderivative(f, from, to))?;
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
        // Far out, machine numbers overflow, and that can make a divergent integral settle.
        let is_checked = value.is_finite() || (from.is_finite() && to.is_finite());
        if is_checked
            && effort::bounded(SECOND / 2, || self.is_plausible(f, &ends, &value)) == Some(false)
        {
            None
        } else {
            Some(value)
        }
    }
}

/// The term at `x+k*period` for a whole `k`, with the turns taken out of its waves and its stairs.
pub fn moved_by_periods(f: &Term, x: &Term, k: &Term, period: &Term, cx: &Context) -> Term {
    f.substitute(x, &(x + k * period)).transform(&|part| {
        let (function, [inner]) = part.call()? else {
            return None;
        };
        let (turns, rest) = inner.expand().partition_terms(|term| term.has(k));
        Some(if part.is_stair() && cx.facts.is_whole(&turns).is_yes() {
            turns + rest.then(function)
        } else {
            cx.facts.apply(function, vec![turns + rest])
        })
    })
}

/// `Infinity` or `Undefined` where it diverges.
pub fn definite(f: &Term, variable: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    at_depth(f, variable, [from, to], 0, cx)
}

/// The ends of the range, and between them each point at which the integrand is not analytic.
pub fn smooth_ends(f: &Term, x: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Vec<Term>> {
    let stretches = split(f, x, &Stretch::new(x, from, to, cx))?;
    Some(
        [from.clone()]
            .into_iter()
            .chain(stretches.into_iter().map(|(stretch, _)| stretch.to))
            .collect(),
    )
}

pub(super) fn at_depth(
    f: &Term,
    variable: &Term,
    [from, to]: [&Term; 2],
    depth: usize,
    cx: &Context,
) -> Option<Term> {
    let is_usable = |end: &Term| end.is_finite() || end.infinity_sign().is_some();
    if !is_usable(from) || !is_usable(to) || !f.is_finite() || f.hides(variable) {
        return None;
    }
    let problem = Problem {
        x: Term::dummy("x", Domain::Real),
        cx,
        depth,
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
            ("Cos(3*x)/(x^2+4)", "-Infinity", "Infinity", "Pi*Exp(-6)/2"),
            ("x^3/(Exp(x)-1)", "0", "Infinity", "Pi^4/15"),
            ("Ln(Sin(x))", "0", "Pi/2", "-Pi*Ln(2)/2"),
            ("x^2/(1+2^x)", "-1", "1", "1/3"),
            ("Exp(Cos(x))", "0", "2*Pi", "2*Pi*BesselI(0,1)"),
            ("Cos(x)/(x^2-4)", "-Infinity", "Infinity", "Undefined"),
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
