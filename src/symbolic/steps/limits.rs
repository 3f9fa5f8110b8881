//! Limits by the laws of limits, and where those meet an indeterminate form, by cancelling, conjugates, the highest
//! power, l'Hôpital's rule and logarithms.

use super::{Step, Teacher};
use crate::expr::{Symbol, sym};
use crate::halt::effort;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{ABS, COS, EXP, LN, SIN, Smoothness};
use crate::symbolic::series::Local;
use crate::symbolic::simplify::{lighter, simplify, trigonometric, weight};
use crate::symbolic::term::{Factor, Kernels, Term};

const DEEPEST: usize = 8;

#[derive(Clone, Copy)]
pub struct Approach<'a> {
    pub teacher: Teacher<'a>,
    pub point: &'a Term,
    /// 1 from above and -1 from below, or 0 from both sides.
    pub side: i64,
}

impl Approach<'_> {
    fn sides(&self) -> Vec<i64> {
        match (self.point.infinity_sign(), self.side) {
            (Some(sign), _) => vec![-sign],
            (_, 0) => vec![1, -1],
            (_, side) => vec![side],
        }
    }

    /// The sign that a term has close to the point, if it has one.
    fn sign_near(&self, term: &Term) -> Option<i64> {
        let Teacher { x, cx, .. } = self.teacher;
        let sign = |side: i64| {
            let local = Local::new(term, x, self.point, side, cx);
            let weights = local
                .leading()??
                .coefficient
                .coefficients_in(&local.logarithm)?;
            Some(cx.sign(weights.last()?)? * if weights.len() % 2 == 0 { -1 } else { 1 })
        };
        let signs: Vec<_> = self.sides().into_iter().map(sign).collect::<Option<_>>()?;
        cx.facts
            .sign(term)
            .or(Some(signs[0]).filter(|first| signs.iter().all(|sign| sign == first)))
    }

    fn is_zero(&self, value: &Term) -> bool {
        self.teacher.cx.facts.is_zero(value).is_yes()
    }

    fn of_power(&self, term: &Term, Factor { base, exponent }: &Factor) -> Option<Term> {
        let (lower, upper) = (self.by_laws(base)?, self.by_laws(exponent)?);
        if exponent.has(self.teacher.x) {
            let logarithm = if base.has(self.teacher.x) {
                self.by_laws(&base.then(&LN))?
            } else {
                base.then(&LN)
            };
            return Some(self.product(&[upper, logarithm])?.then(&EXP));
        }
        match (self.teacher.cx.sign(&upper)?, self.is_zero(&lower)) {
            (-1, true) => Some(Term::infinity() * self.sign_near(term)?),
            (_, true) => Some(Term::zero()),
            _ => Some(lower.pow(upper)),
        }
    }

    fn product(&self, values: &[Term]) -> Option<Term> {
        if values.iter().all(Term::is_finite) {
            return Some(values.iter().cloned().product());
        }
        let signs: Vec<_> = values
            .iter()
            .map(|value| {
                value
                    .infinity_sign()
                    .or_else(|| self.teacher.cx.sign(value))
            })
            .collect::<Option<_>>()?;
        Some(signs.into_iter().product::<i64>())
            .filter(|sign| *sign != 0)
            .map(|sign| Term::infinity() * sign)
    }

    /// The limit, from those of the parts. `None` for an indeterminate form.
    fn by_laws(&self, term: &Term) -> Option<Term> {
        let x = self.teacher.x;
        let each = |parts: Vec<Term>| {
            parts
                .iter()
                .map(|part| self.by_laws(part))
                .collect::<Option<Vec<_>>>()
        };
        let value = if !term.has(x) || term == x {
            term.substitute(x, self.point)
        } else if term.is_sum() {
            let values = each(term.terms())?;
            let infinite = values.iter().filter(|value| !value.is_finite()).cloned();
            Some(infinite.sum::<Term>())
                .filter(|sum| !sum.is_zero())
                .unwrap_or_else(|| values.into_iter().sum())
        } else if let Some((function, [inner])) = term.call() {
            let (inner, is_continuous) = (self.by_laws(inner)?, !function.has_jumps());
            let inner = if self.is_zero(&inner) {
                Term::zero()
            } else {
                inner
            };
            Some(inner.then(function)).filter(|_| is_continuous)?
        } else if !term.as_power().exponent.is_one() {
            self.of_power(term, &term.as_power())?
        } else if term.factors().len() > 1
            && term
                .factors()
                .iter()
                .all(|factor| factor.base.is_constant() && factor.base.is_plainly_positive())
        {
            let logarithm: Term = term
                .factors()
                .iter()
                .map(|factor| &factor.exponent * factor.base.then(&LN))
                .sum();
            self.by_laws(&logarithm.factored())?
                .then(&EXP)
                .scaled(&term.coefficient())
        } else if term.factors().len() > 1 || !term.separate(x).0.is_one() {
            self.product(&each(
                term.factors()
                    .iter()
                    .map(Factor::to_term)
                    .chain([term.coefficient().into()])
                    .collect(),
            )?)?
        } else {
            return None;
        };
        (value.is_finite() || value.infinity_sign().is_some()).then_some(value)
    }

    fn pending(&self, body: &Term) -> Term {
        let side = [(-1, "Left"), (1, "Right")]
            .into_iter()
            .find(|(side, _)| *side == self.side)
            .map(|(_, name)| Term::from(Symbol::new(name)));
        Term::opaque(
            sym::Limit,
            [self.teacher.x.clone(), self.point.clone()]
                .into_iter()
                .chain(side)
                .chain([body.clone()])
                .collect(),
        )
    }

    /// A step to another term with the same limit, and the working of that.
    fn via(
        &self,
        reason: impl Into<String>,
        f: &Term,
        next: Term,
        depth: usize,
    ) -> Option<Vec<Step>> {
        let rest = self.work(
            Some(&next).filter(|next| *next != f && next.is_finite())?,
            depth + 1,
        )?;
        Some([vec![Step::new(reason, self.pending(&next))], rest].concat())
    }

    fn without_sizes(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let size = f
            .parts(&|part| part.is_call_of(&ABS) && part.has(self.teacher.x))
            .pop()?;
        let inner = size.argument_of(&ABS)?;
        let value = inner * self.sign_near(inner)?;
        self.via(
            format!(
                "Near the point, {} is {}",
                self.teacher.show(&size),
                self.teacher.show(&value)
            ),
            f,
            f.substitute(&size, &value),
            depth,
        )
    }

    fn by_squeezing(&self, f: &Term) -> Option<Vec<Step>> {
        let (waves, rest) = f.partition_factors(|factor| {
            (factor.base.is_call_of(&SIN) || factor.base.is_call_of(&COS))
                && !factor.is_below()
                && self.by_laws(&factor.base).is_none()
        });
        let reason = format!(
            "Squeeze theorem: {} stays between -1 and 1, and {} tends to 0",
            self.teacher.show(&waves),
            self.teacher.show(&rest)
        );
        (self.teacher.cx.facts.range(&waves).is_some()
            || waves
                .factors()
                .iter()
                .all(|factor| factor.base.children()[0].is_plainly_real()))
        .then(|| self.by_laws(&rest))?
        .filter(Term::is_zero)
        .map(|zero| vec![Step::new(reason, zero)])
    }

    fn by_cancelling(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let (numer, denom) = f.as_quotient();
        let (x, reduced) = (self.teacher.x, f.factored());
        let is_rational = |term: &Term| Kernels::rational_in(x, term).is_some();
        if !self.point.is_finite() || !denom.has(x) || self.by_laws(&reduced).is_none() {
            return None;
        }
        let [above, below] = [&numer, &denom].map(|term| self.teacher.show(&term.factored()));
        let reason = if is_rational(f) {
            format!("Factor, which gives {above} over {below}, and cancel")
        } else {
            "Cancel the common factor".into()
        };
        self.via(reason, f, reduced, depth)
    }

    /// For a difference of two parts, of which one or both are square roots.
    fn by_conjugate(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let is_root = |term: &Term| {
            term.factors()
                .iter()
                .any(|factor| factor.has(self.teacher.x) && factor.exponent == Term::fraction(1, 2))
        };
        let is_troubled =
            |sum: &Term| sum.is_sum() && self.by_laws(sum).is_none_or(|value| self.is_zero(&value));
        let (sum, root) = f
            .factors()
            .into_iter()
            .filter(|factor| is_troubled(&factor.base) && factor.exponent.is_integer())
            .find_map(|factor| {
                Some((
                    factor.clone(),
                    factor.base.terms().into_iter().find(is_root)?,
                ))
            })?;
        let conjugate = &root * 2 - &sum.base;
        let product = (root.square() - (&sum.base - &root).square()).expand();
        let next = (f / sum.to_term() * product.pow(&sum.exponent)).factored()
            / conjugate.pow(&sum.exponent);
        self.via(
            format!(
                "Multiply above and below by the conjugate {}, and cancel",
                self.teacher.show(&conjugate)
            ),
            f,
            next,
            depth,
        )
    }

    /// An algebraic term as a power of the variable's size, and a factor that has a limit at infinity.
    fn with_highest_power(&self, term: &Term, size: &Term) -> Option<(Term, Term)> {
        let x = self.teacher.x;
        let Factor { base, exponent } = term.as_power();
        if !term.has(x) || term == x {
            return Some(if term == x {
                (Term::one(), x / size)
            } else {
                (Term::zero(), term.clone())
            });
        }
        if !exponent.is_one() {
            let (degree, rest) = self
                .with_highest_power(&base, size)
                .filter(|_| exponent.is_number())?;
            return Some((degree * &exponent, rest.pow(exponent)));
        }
        let parts = if term.is_sum() {
            term.terms()
        } else {
            term.factors().iter().map(Factor::to_term).collect()
        };
        let parts: Vec<_> = parts
            .iter()
            .map(|part| self.with_highest_power(Some(part).filter(|part| *part != term)?, size))
            .collect::<Option<_>>()?;
        if !term.is_sum() {
            return Some((
                parts.iter().map(|(degree, _)| degree.clone()).sum(),
                parts
                    .into_iter()
                    .map(|(_, rest)| rest)
                    .product::<Term>()
                    .scaled(&term.coefficient()),
            ));
        }
        let highest = parts
            .iter()
            .map(|(degree, _)| degree)
            .max_by_key(|degree| degree.number().cloned())?;
        Some((
            highest.clone(),
            parts
                .iter()
                .map(|(degree, rest)| rest * size.pow(degree - highest))
                .sum(),
        ))
    }

    fn by_highest_power(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let size = self.teacher.x * self.point.infinity_sign()?;
        let (degree, rest) = self.with_highest_power(f, &size)?;
        let next = Some(size.pow(degree) * rest).filter(|next| self.by_laws(next).is_some())?;
        self.via(
            format!(
                "Take the highest power of {} out of each sum, and cancel",
                self.teacher.show(self.teacher.x)
            ),
            f,
            next,
            depth,
        )
    }

    /// For a quotient of sums of exponentials.
    fn by_largest_term(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let (numer, denom) = f.as_quotient();
        denom
            .terms()
            .iter()
            .map(|term| term.separate(self.teacher.x).1)
            .filter(|_| denom.is_sum() && !self.point.is_finite())
            .find_map(|largest| {
                let divided = |sum: &Term| sum.distribute(&largest.recip());
                let next = Some(divided(&numer) / divided(&denom))
                    .filter(|next| self.by_laws(next).is_some())?;
                self.via(
                    format!("Divide above and below by {}", self.teacher.show(&largest)),
                    f,
                    next,
                    depth,
                )
            })
    }

    fn by_hopital(&self, f: &Term, [numer, denom]: [Term; 2], depth: usize) -> Option<Vec<Step>> {
        let Teacher { x, cx, .. } = self.teacher;
        let size = |term: &Term| {
            let by_inverse = || {
                self.by_laws(&term.recip())
                    .filter(Term::is_zero)
                    .map(|_| Term::infinity())
            };
            self.by_laws(term)
                .or_else(by_inverse)
                .or_else(|| Some(self.by_highest_power(term, DEEPEST)?.pop()?.form))
        };
        let ends = [size(&numer)?, size(&denom)?];
        let form = match ends {
            _ if ends.iter().all(|end| self.is_zero(end)) => "0/0",
            _ if !ends.iter().any(Term::is_finite) => "Infinity/Infinity",
            _ => return None,
        };
        let quotient = derivative(&numer, x, cx) / derivative(&denom, x, cx);
        let next = if self.by_laws(&quotient).is_some() {
            quotient
        } else {
            lighter(quotient.clone(), simplify(&quotient, &cx.facts))
        };
        let reason = format!(
            "L'Hôpital's rule, for {} over {}, which has the form {form}",
            self.teacher.show(&numer),
            self.teacher.show(&denom)
        );
        (weight(&next) <= 4 * weight(f) + 30).then(|| self.via(reason, f, next, depth))?
    }

    /// The ways to see a product as a quotient: as it is written, and with one factor kept above, a logarithm first.
    fn quotients(&self, f: &Term) -> Vec<[Term; 2]> {
        let (numer, denom) = f.as_quotient();
        let mut factors = f.factors();
        factors.retain(|factor| factor.has(self.teacher.x) && !factor.is_below());
        factors.sort_by_key(|factor| {
            (
                !factor.base.is_call_of(&LN),
                factor.base.is_call_of(&EXP),
                factor.base == *self.teacher.x,
            )
        });
        let kept = factors
            .iter()
            .map(|factor| [factor.to_term(), factor.to_term() / f]);
        [[numer, denom]]
            .into_iter()
            .chain(kept)
            .filter(|[_, denom]| denom.has(self.teacher.x))
            .take(3)
            .collect()
    }

    /// The limit of a continuous function is the function of the limit.
    fn within(
        &self,
        reason: String,
        inner: &Term,
        outer: &dyn Fn(&Term) -> Term,
        depth: usize,
    ) -> Option<Vec<Step>> {
        let mut steps = vec![Step::new(reason, outer(&self.pending(inner)))];
        steps.extend(
            self.work(inner, depth + 1)?
                .into_iter()
                .map(|step| step.map(|form| outer(&form))),
        );
        Some(steps).filter(|steps| {
            steps
                .last()
                .is_some_and(|last| last.form.is_finite() || last.form.infinity_sign().is_some())
        })
    }

    fn of_composition(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let (x, (constant, shape)) = (self.teacher.x, f.separate(self.teacher.x));
        let Factor { base, exponent } = shape.as_power();
        if base.has(x) && exponent.has(x) {
            let reason =
                "Write the power as the exponential of its logarithm, and take the limit of that"
                    .into();
            return self.within(
                reason,
                &(exponent * base.then(&LN)),
                &|value| &constant * value.then(&EXP),
                depth,
            );
        }
        match shape.call() {
            Some((function, [inner])) if function.smoothness == Smoothness::Analytic => self
                .within(
                    format!("{} is continuous, so take the limit inside", function.name),
                    inner,
                    &|value| &constant * value.then(function),
                    depth,
                ),
            None if !exponent.is_one() && !exponent.has(x) => self.within(
                "Take the limit inside the power".into(),
                &base,
                &|value| &constant * value.pow(&exponent),
                depth,
            ),
            _ => None,
        }
    }

    /// Terms that have a limit are taken by themselves.
    fn of_sum(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let (plain, rest) =
            f.partition_terms(|term| self.by_laws(term).is_some_and(|value| value.is_finite()));
        let value = self
            .by_laws(&plain)
            .filter(|_| !plain.is_zero() && !rest.is_zero())?;
        self.within(
            format!(
                "The part {} tends to {}",
                self.teacher.show(&plain),
                self.teacher.show(&value)
            ),
            &rest,
            &|limit| limit + &value,
            depth,
        )
    }

    fn as_one_logarithm(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let mut product = Term::one();
        for term in f.terms() {
            let (count, shape) = term.separate(self.teacher.x);
            product = product
                * shape
                    .argument_of(&LN)
                    .filter(|argument| self.sign_near(argument) == Some(1))?
                    .pow(count);
        }
        self.via("Combine the logarithms", f, product.then(&LN), depth)
    }

    fn by_sides(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        let [left, right] =
            [-1, 1].map(|side| Some(Approach { side, ..*self }.work(f, depth + 1)?.pop()?.form));
        let (left, right) = (left?, right?);
        let reason = format!(
            "The limit is {} from the left, and {} from the right",
            self.teacher.show(&left),
            self.teacher.show(&right)
        );
        let is_equal = left == right
            || (left.is_finite() && self.teacher.cx.facts.is_zero(&(&left - &right)).known()?);
        Some(vec![Step::new(
            reason,
            if is_equal { left } else { Term::undefined() },
        )])
    }

    fn work(&self, f: &Term, depth: usize) -> Option<Vec<Step>> {
        effort::spend(2000);
        let teacher = self.teacher;
        if let Some(value) = self.by_laws(f) {
            let (x, point) = (teacher.show(teacher.x), teacher.show(self.point));
            let is_put_in =
                self.point.is_finite() && f.substitute(teacher.x, self.point).is_finite();
            let reason = if is_put_in {
                format!("Put in {x} = {point}")
            } else {
                format!("Take the limit of each part, as {x} tends to {point}")
            };
            return Some(vec![Step::new(reason, value)]);
        }
        if depth > DEEPEST {
            return None;
        }
        let as_one_quotient = || {
            let plain = trigonometric::without_tangents(f);
            self.via(
                "Bring over a common denominator",
                f,
                Some(plain.normal()).filter(|form| f.is_sum() && !form.is_sum())?,
                depth,
            )
        };
        (self.without_sizes(f, depth))
            .or_else(|| self.by_squeezing(f))
            .or_else(|| self.by_cancelling(f, depth))
            .or_else(|| self.by_highest_power(f, depth))
            .or_else(|| self.by_conjugate(f, depth))
            .or_else(|| self.by_largest_term(f, depth))
            .or_else(|| self.of_composition(f, depth))
            .or_else(|| self.of_sum(f, depth))
            .or_else(|| f.is_sum().then(|| self.as_one_logarithm(f, depth))?)
            .or_else(as_one_quotient)
            .or_else(|| {
                self.quotients(f)
                    .into_iter()
                    .find_map(|quotient| self.by_hopital(f, quotient, depth))
            })
            .or_else(|| {
                self.via(
                    "Write the tangent as a quotient",
                    f,
                    trigonometric::without_tangents(f),
                    depth,
                )
            })
            .or_else(|| (depth == 0 && self.sides().len() == 2).then(|| self.by_sides(f, depth))?)
    }

    pub fn limit(&self, f: &Term) -> Option<Vec<Step>> {
        self.work(f, 0)
    }
}
