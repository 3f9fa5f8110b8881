//! The school methods of integration, tried in the order in which a student would: the table, partial fractions,
//! substitution, identities and parts.

use super::table::Square;
use super::{BY_MACHINE, Step, Teacher, pending_body};
use crate::expr::sym;
use crate::halt::effort::{self, SECOND};
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, EXP, LN, SIN, TAN};
use crate::symbolic::integrate::antiderivative;
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::logarithms::real_near;
use crate::symbolic::simplify::{lighter, logarithms, trigonometric};
use crate::symbolic::solve::real::is_clear_of_zero;
use crate::symbolic::stretches::singular_parts;
use crate::symbolic::term::{Domain, Factor, Term};

/// How many integrals may wait for the one that is being worked out.
const DEEPEST: usize = 14;

/// The search for one integral.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub teacher: Teacher<'a>,
    /// The integrands that wait for this one. One that comes back is solved for.
    pub waiting: &'a [Term],
    /// How many more substitutions may be made.
    pub substitutions: usize,
}

fn open_integrals(form: &Term) -> Vec<Term> {
    form.parts(&|part| pending_body(part, sym::Integrate).is_some())
}

impl Search<'_> {
    pub fn integral_of(&self, f: &Term) -> Term {
        self.teacher.pending(sym::Integrate, f)
    }

    fn termwise(&self, sum: &Term) -> Term {
        sum.terms().iter().map(|term| self.integral_of(term)).sum()
    }

    /// Carries a working on, until no integral is left but those that wait.
    fn finished(&self, mut steps: Vec<Step>) -> Option<Vec<Step>> {
        loop {
            let current = steps.last()?.form.clone();
            let is_new = |open: &Term| {
                pending_body(open, sym::Integrate).is_some_and(|body| !self.waiting.contains(body))
            };
            let Some(next) = open_integrals(&current).into_iter().find(is_new) else {
                return Some(steps);
            };
            let working = self.work(pending_body(&next, sym::Integrate)?)?;
            steps.extend(
                working
                    .into_iter()
                    .map(|step| step.map(|form| current.substitute(&next, &form))),
            );
        }
    }

    fn rewritten(&self, reason: &str, f: &Term, form: Term) -> Option<Vec<Step>> {
        (form != *f).then(|| vec![Step::new(reason, self.termwise(&form))])
    }

    /// For a linear term over a power of a quadratic.
    fn over_quadratic(&self, f: &Term) -> Option<Vec<Step>> {
        let (teacher, x) = (self.teacher, self.teacher.x);
        let (power, numer) = f.partition_factors(|factor| {
            teacher.degree(&factor.base) == Some(2) && factor.is_below()
        });
        let Factor { base, exponent } = power.as_power();
        let Square {
            scale,
            shifted,
            level,
        } = teacher.completed_square(&base)?;
        let [slope, offset] = numer.linear_in(x)?;
        if !slope.is_zero() {
            let (rise, share) = (derivative(&base, x, teacher.cx), &slope / (&scale * 2));
            let rest =
                Some((offset - slope * (&shifted - x)).normal()).filter(|rest| !rest.is_zero())?;
            let reason = format!(
                "Split the numerator into a multiple of the derivative {} and a constant",
                teacher.show(&rise)
            );
            return Some(vec![Step::new(
                reason,
                share * self.integral_of(&(rise * &power)) + rest * self.integral_of(&power),
            )]);
        }
        let lower = -exponent
            .small()
            .filter(|count| *count < -1 && !level.is_zero())?
            - 1;
        let reduced = (shifted * base.pow(-lower)
            + self.integral_of(&base.pow(-lower)) * (2 * lower - 1))
            / (scale * level * 2 * lower);
        Some(vec![Step::new(
            "The reduction formula for a power of a quadratic",
            reduced.expand(),
        )])
    }

    fn by_partial_fractions(&self, f: &Term) -> Option<Vec<Step>> {
        let mut steps = self.teacher.partial_fractions(f)?;
        let last = steps.last()?.form.clone();
        if last == *f {
            return None;
        }
        steps = steps
            .into_iter()
            .map(|step| step.map(|form| self.integral_of(&form)))
            .collect();
        if last.is_sum() {
            steps.push(Step::new(
                "Sum rule: take each term by itself",
                self.termwise(&last),
            ));
        }
        Some(steps)
    }

    fn by_identity(&self, f: &Term) -> Option<Vec<Step>> {
        let x = self.teacher.x;
        let is_wave = |factor: &Factor| {
            (factor.base.is_call_of(&SIN) || factor.base.is_call_of(&COS))
                && factor.exponent.small().is_some_and(|power| power > 0)
        };
        let (waves, rest) = f.partition_factors(is_wave);
        if waves.is_one()
            || rest.any(&mut |part| {
                trigonometric::CIRCULAR
                    .angle(part)
                    .is_some_and(|angle| angle.has(x))
            })
        {
            return None;
        }
        let reason = if waves.factors().len() == 1 {
            "Lower the power, by the formulas for the double angle"
        } else {
            "Write the product of sines and cosines as a sum"
        };
        self.rewritten(reason, f, trigonometric::combine(&waves).distribute(&rest))
    }

    /// For powers of a tangent, and for those of a secant or a cosecant that no substitution makes short.
    fn by_lowering(&self, f: &Term) -> Option<Vec<Step>> {
        let (power, rest) =
            f.partition_factors(|factor| factor.is_below() || factor.base.is_call_of(&TAN));
        let Factor { base, exponent } = power.as_power();
        let ((function, [angle]), count) = (base.call()?, exponent.small()?) else {
            return None;
        };
        let [slope, _] = angle.linear_in(self.teacher.x)?;
        if *function == TAN && count > 1 && rest.is_one() {
            let lower = base.pow(count - 2);
            return self.rewritten(
                "Use Tan(u)^2 = 1/Cos(u)^2-1",
                f,
                &lower / angle.then(&COS).square() - lower,
            );
        }
        let (other, sign) = [(&COS, &SIN, 1), (&SIN, &COS, -1)]
            .into_iter()
            .find(|(own, ..)| *own == function)
            .map(|(_, other, sign)| (angle.then(other), sign))?;
        if count % 2 == 0 || count > 0 {
            return None;
        }
        if rest.is_one() {
            let reduced = other * base.pow(count + 1) * sign / slope
                + self.integral_of(&base.pow(count + 2)) * (-count - 2);
            return Some(vec![Step::new(
                format!(
                    "The reduction formula for a power of 1/{}, from integration by parts",
                    function.name
                ),
                reduced / (-count - 1),
            )]);
        }
        let even = rest
            .as_power()
            .exponent
            .small()
            .filter(|even| even % 2 == 0 && rest.as_power().base == other)?;
        self.rewritten(
            "Use Sin(u)^2+Cos(u)^2 = 1",
            f,
            ((Term::one() - base.square()).pow(even / 2) * power).expand(),
        )
    }

    /// The lower its rank, the sooner a factor is the one to differentiate: logarithms and inverse functions, then
    /// polynomials, then waves.
    fn rank(&self, factor: &Factor) -> Option<usize> {
        factor.exponent.small().filter(|power| *power > 0)?;
        match factor.base.call() {
            Some((function, _)) if *function == LN || function.name.starts_with("Arc") => Some(0),
            None if self.teacher.degree(&factor.base).is_some() => Some(1),
            Some((function, _)) if ["Sin", "Cos", "Sinh", "Cosh"].contains(&function.name) => {
                Some(2)
            }
            _ => None,
        }
    }

    fn by_parts(&self, f: &Term) -> Option<Vec<Step>> {
        let (teacher, x) = (self.teacher, self.teacher.x);
        let rank = f
            .factors()
            .iter()
            .filter_map(|factor| self.rank(factor))
            .min()?;
        let (u, rest) = f.partition_factors(|factor| self.rank(factor) == Some(rank));
        let is_endless = match rank {
            0 => false,
            1 => {
                rest.is_one()
                    || rest
                        .factors()
                        .iter()
                        .any(|factor| factor.base.has(x) && factor.base.call().is_none())
            }
            _ => {
                u.factors().len() > 1
                    || !u.as_power().exponent.is_one()
                    || !(rest.is_one() || rest.is_call_of(&EXP) || !rest.as_power().base.has(x))
            }
        };
        if is_endless {
            return None;
        }
        let v = Search {
            waiting: &[],
            substitutions: self.substitutions.min(1),
            ..*self
        }
        .work_within(&rest, self.waiting.len() + 6)?
        .pop()?
        .form;
        let product = derivative(&u, x, teacher.cx) * &v;
        let reason = format!(
            "Integrate by parts: differentiate {} and integrate {}",
            teacher.show(&u),
            teacher.show(&rest)
        );
        Some(vec![Step::new(
            reason,
            u * v - self.integral_of(&lighter(product.clone(), product.normal())),
        )])
    }

    /// Where a working has led back to its own integral, that is an equation for it.
    fn solved_for_itself(&self, f: &Term, mut steps: Vec<Step>) -> Option<Vec<Step>> {
        let (own, last) = (self.integral_of(f), &steps.last()?.form);
        if last.has(&own) {
            let unknown = Term::dummy("integral", Domain::Complex);
            let [share, rest] = last
                .substitute(&own, &unknown)
                .expand()
                .linear_in(&unknown)?;
            let weight = Some((Term::one() - share).normal()).filter(|weight| {
                !weight.has(self.teacher.x) && self.teacher.cx.is_zero(weight) == Some(false)
            })?;
            let reason = format!(
                "The integral of {} has come back: bring it to the left, and divide by {}",
                self.teacher.show(f),
                self.teacher.show(&weight)
            );
            steps.push(Step::new(reason, rest.distribute(&weight.recip())));
        }
        Some(steps)
    }

    /// As if so many integrals were waiting.
    pub fn work_within(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let waiting = vec![Term::zero(); depth];
        Search {
            waiting: &waiting,
            ..*self
        }
        .work(f)
    }

    /// The working of an integral. Its last form holds no integral, other than those that wait.
    fn work(&self, f: &Term) -> Option<Vec<Step>> {
        effort::spend(2000);
        let (teacher, x) = (self.teacher, self.teacher.x);
        if self.waiting.len() > DEEPEST {
            return None;
        }
        if !f.has(x) {
            return Some(vec![Step::new("The integral of a constant", f * x)]);
        }
        if f.is_sum() || !f.separate(x).0.is_one() {
            let reason = if f.is_sum() {
                "Sum rule: take each term by itself"
            } else {
                "Take out the constant factor"
            };
            return self.finished(vec![Step::new(reason, self.termwise(f))]);
        }
        let waiting = [self.waiting, std::slice::from_ref(f)].concat();
        let inner = Search {
            waiting: &waiting,
            ..*self
        };
        let is_reducible =
            teacher.degree(&f.recip()) == Some(2) && f.factored().factors().len() > 1;
        let is_plain_sum = f
            .factors()
            .iter()
            .all(|factor| factor.exponent.is_one() || factor.base == *x)
            && f.expand().terms().iter().all(|term| {
                term.factors()
                    .iter()
                    .all(|factor| factor.base == *x || !factor.has(x))
            });
        let rules: [&dyn Fn() -> Option<Vec<Step>>; 16] = [
            &|| {
                teacher
                    .by_table(f)
                    .filter(|_| !is_reducible)
                    .map(|step| vec![step])
            },
            &|| (!is_plain_sum).then(|| inner.by_plain_substitution(f))?,
            &|| {
                inner
                    .rewritten("Multiply out", f, f.expand())
                    .filter(|_| is_plain_sum)
            },
            &|| inner.by_partial_fractions(f),
            &|| inner.over_quadratic(f),
            &|| inner.rewritten("Multiply out", f, f.expand()),
            &|| inner.by_lowering(f),
            &|| inner.by_odd_power(f),
            &|| inner.by_identity(f),
            &|| {
                inner.rewritten(
                    "Use the laws of logarithms",
                    f,
                    logarithms::split(f, &teacher.cx.facts).expand(),
                )
            },
            &|| inner.by_parts(f),
            &|| inner.by_inverted_substitution(f),
            &|| inner.by_trigonometric_substitution(f),
            &|| {
                inner.rewritten(
                    "Write the hyperbolic functions with exponentials",
                    f,
                    trigonometric::hyperbolic_as_exponential(f).expand(),
                )
            },
            &|| {
                inner.rewritten(
                    "Write all in sines and cosines of one angle",
                    f,
                    trigonometric::expand(f).expand(),
                )
            },
            &|| inner.by_half_angle(f),
        ];
        rules
            .iter()
            .find_map(|rule| self.solved_for_itself(f, inner.finished(rule()?)?))
    }
}

impl Teacher<'_> {
    fn school_integral(&self, f: &Term) -> Option<Vec<Step>> {
        effort::bounded(SECOND, || {
            Search {
                teacher: *self,
                waiting: &[],
                substitutions: 3,
            }
            .work(f)
        })
    }

    /// A term of a sum that no school method takes is left to the general algorithm, and its step says so.
    pub fn integral(&self, f: &Term) -> Option<Vec<Step>> {
        if !f.is_sum() {
            return self.school_integral(f);
        }
        let mut current: Term = f
            .terms()
            .iter()
            .map(|term| self.pending(sym::Integrate, term))
            .sum();
        let mut steps = vec![Step::new(
            "Sum rule: take each term by itself",
            current.clone(),
        )];
        for open in open_integrals(&current) {
            let body = pending_body(&open, sym::Integrate)?;
            let working = self.school_integral(body).or_else(|| {
                Some(vec![Step::new(
                    BY_MACHINE,
                    antiderivative(body, self.x, self.cx)?,
                )])
            })?;
            steps.extend(
                working
                    .into_iter()
                    .map(|step| step.map(|form| current.substitute(&open, &form))),
            );
            current = steps.last()?.form.clone();
        }
        Some(steps)
    }

    /// The same working between two ends.
    /// A step whose parts are singular, and so may diverge by themselves, is joined to the next.
    pub fn definite_integral(&self, f: &Term, [from, to]: [&Term; 2]) -> Option<Vec<Step>> {
        let (x, mut working) = (self.x, self.integral(f)?);
        let is_regular = |term: &Term| {
            let clear = |part: &Term| {
                !part.has(x)
                    || is_clear_of_zero(part, x, from, to)
                    || self.cx.facts.is_nowhere_zero(part).is_yes()
            };
            from.is_finite()
                && to.is_finite()
                && singular_parts(term, x).is_some_and(|parts| parts.iter().all(clear))
        };
        let between_ends = |form: &Term| {
            let (open, finished) = form
                .expand()
                .partition_terms(|term| !open_integrals(term).is_empty());
            let mut value = Some(finished.substitute(x, to) - finished.substitute(x, from))
                .filter(|_| is_regular(&finished))?;
            for term in open.terms() {
                let (weight, integral) = term.separate(x);
                let body =
                    pending_body(&integral, sym::Integrate).filter(|body| is_regular(body))?;
                value = value
                    + weight
                        * Term::opaque(
                            sym::Integrate,
                            vec![x.clone(), from.clone(), to.clone(), body.clone()],
                        );
            }
            Some(value)
        };
        let mut last = working.pop()?;
        if last
            .form
            .parts(&|part| part.is_call_of(&LN))
            .iter()
            .all(is_regular)
        {
            let real = real_near(
                &last.form,
                std::slice::from_ref(x),
                std::slice::from_ref(from),
                self.cx,
            );
            if real != last.form {
                last.reason +=
                    ". A logarithm is taken of the size of its argument, which is negative here";
                last.form = real;
            }
        }
        let mut ends = Vec::new();
        let side = if self
            .cx
            .facts
            .compare(from, to)
            .is_some_and(|order| order.is_gt())
        {
            -1
        } else {
            1
        };
        for (end, side) in [(to, -side), (from, side)] {
            let put_in = Some(last.form.substitute(x, end))
                .filter(|value| end.is_finite() && value.is_finite());
            ends.push(put_in.or_else(|| one_sided(&last.form, x, end, side, self.cx))?);
        }
        let (mut steps, mut reasons) = (Vec::new(), Vec::new());
        for step in working {
            reasons.push(step.reason);
            if let Some(form) = between_ends(&step.form) {
                steps.push(Step::new(std::mem::take(&mut reasons).join(". "), form));
            }
        }
        reasons.push(last.reason);
        reasons.push(format!(
            "The antiderivative {} is {} at the upper end and {} at the lower",
            self.show(&last.form),
            self.show(&ends[0]),
            self.show(&ends[1])
        ));
        steps.push(Step::new(reasons.join(". "), &ends[0] - &ends[1]));
        Some(steps)
    }
}
