//! The probabilities of ranges and of events.

use super::Distribution;
use super::families::Tails;
use crate::halt;
use crate::number::context;
use crate::symbolic::cases::explore;
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::{
    ARC_TAN, BETA_REGULARIZED, CEIL, EXP, FLOOR, GAMMA_P, GAMMA_Q, SIGN,
};
use crate::symbolic::simplify::simplify;
use crate::symbolic::stretches::{Stretch, holds_at, stretches};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Condition, Domain, Relation, Term};
use crate::symbolic::{Context, Outcome};

/// The most terms of a finite sum that is written out in place of a regularized function.
const LONGEST_SUM: i64 = 1000;
/// The same, where each term holds an unknown.
const LONGEST_FORMULA: i64 = 20;
/// The most values that are tried one by one.
const MOST_VALUES: i64 = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    AtMost,
    Above,
}

/// The sum of so many terms that start with 1, where term `k` is `ratio(k)` times the one before.
fn ratio_sum(count: i64, ratio: impl Fn(i64) -> Term) -> Term {
    let mut term = Term::one();
    let mut next = |k: i64| {
        if k > 0 {
            term = &term * ratio(k);
        }
        term.clone()
    };
    (0..count).map(&mut next).sum()
}

/// The count, if a sum of that length in these terms is worth writing out.
fn short(count: &Term, within: &[Term]) -> Option<i64> {
    let longest = if within.iter().all(Term::is_number) {
        LONGEST_SUM
    } else {
        LONGEST_FORMULA
    };
    count.small().filter(|count| (1..=longest).contains(count))
}

/// Writes the regularized functions in plainer ones, where a parameter is whole.
pub(super) fn in_closed_form(term: &Term) -> Term {
    let beta = |x: &Term, a: &Term, count: i64| {
        x.pow(a) * ratio_sum(count, |k| (a + (k - 1)) * (-x + 1) / k)
    };
    term.transform(&|part| match part.call()? {
        (function, arguments @ [x, a, b]) if *function == BETA_REGULARIZED => {
            match [a, b].map(|count| short(count, arguments)) {
                [Some(count), other] if other.is_none_or(|other| count < other) => {
                    Some(-beta(&(-x + 1), b, count) + 1)
                }
                [_, count] => Some(beta(x, a, count?)),
            }
        }
        (function, arguments @ [a, x]) if *function == GAMMA_P || *function == GAMMA_Q => {
            match short(a, arguments) {
                Some(count) => {
                    let upper = (-x).then(&EXP) * ratio_sum(count, |k| x / k);
                    Some(if *function == GAMMA_Q {
                        upper
                    } else {
                        -upper + 1
                    })
                }
                None if a.to_f64().is_none_or(|a| a <= LONGEST_SUM as f64) => {
                    function.defined(arguments)
                }
                None => None,
            }
        }
        _ => None,
    })
}

/// Student's distribution function less 1/2, for a whole number of degrees (Abramowitz and Stegun, 26.7.3 and 4).
fn student_from_centre(degrees: i64, x: &Term) -> Term {
    let (n, total, odd) = (Term::from(degrees), x.square() + degrees, degrees % 2);
    let sum = ratio_sum(degrees / 2, |k| {
        &n / &total * Term::fraction(2 * k - 1 + odd, 2 * k + odd)
    });
    if odd == 1 {
        ((x / n.sqrt()).then(&ARC_TAN) + x * n.sqrt() / &total * sum) / Term::pi()
    } else {
        x * sum / (total.sqrt() * 2)
    }
}

impl Distribution {
    /// The sum of the probabilities of the integers in a range within the support.
    fn summed(&self, from: &Term, to: &Term, longest: i64) -> Option<Term> {
        let count = (to - from + 1).small().filter(|count| *count <= longest)?;
        Some(
            (0..count)
                .inspect(|_| halt::poll())
                .map(|step| self.plain_density(&(from + step)))
                .sum(),
        )
    }

    /// A tail from a value within the support, by the record's formula. The value of a discrete one must be whole.
    pub(super) fn plain_tail(&self, side: Side, x: &Term, facts: &Facts) -> Option<Term> {
        let [least, most] = self.support();
        match self.family.tails {
            Tails::Formulas(formulas) => Some(self.at(formulas[side as usize], &[("x", x)])),
            Tails::Summed if side == Side::AtMost => self.summed(&least, x, i64::MAX),
            Tails::Summed => self.summed(&(x + 1), &most, i64::MAX),
            Tails::Student(both) => {
                let (outward, both) = (
                    if side == Side::Above { x.clone() } else { -x },
                    self.at(both, &[("x", x)]),
                );
                Some(if facts.is_nonnegative(&outward) {
                    both / 2
                } else {
                    (facts.apply(&SIGN, vec![outward]) * (both - 1) + 1) / 2
                })
            }
        }
    }

    /// The probability of at most `x`, or of more. For an `x` that may be in the support, it is the formula there.
    pub fn tail(&self, side: Side, x: &Term, facts: &Facts) -> Option<Term> {
        let x = if self.is_discrete() && x.is_finite() {
            facts.apply(&FLOOR, vec![x.clone()])
        } else {
            x.clone()
        };
        let [least, most] = self.support();
        let is_before = facts
            .compare(&x, &least)
            .is_some_and(|order| order.is_lt() || (order.is_eq() && !self.is_discrete()));
        if is_before || facts.compare(&x, &most).is_some_and(|order| order.is_ge()) {
            return Some(i64::from(is_before == (side == Side::Above)).into());
        }
        if let Tails::Formulas(formulas) = self.family.tails
            && let Some(close) = self.close_value(formulas[side as usize], &x)
        {
            return Some(close);
        }
        if context::get().will_round && x.is_constant() {
            return self.plain_tail(side, &x, facts);
        }
        if let Tails::Student(_) = self.family.tails
            && let Some(degrees) = short(&self.parameters[0], std::slice::from_ref(&x))
        {
            return Some(
                student_from_centre(degrees, &x) * if side == Side::Above { -1 } else { 1 }
                    + Term::fraction(1, 2),
            );
        }
        Some(in_closed_form(&self.plain_tail(side, &x, facts)?))
    }

    /// The probability of a value strictly below `x`.
    pub fn below(&self, x: &Term, facts: &Facts) -> Option<Term> {
        let end = if self.is_discrete() && x.is_finite() {
            facts.apply(&CEIL, vec![x.clone()]) - 1
        } else {
            x.clone()
        };
        self.tail(Side::AtMost, &end, facts)
    }

    fn within(&self, stretch: &Stretch, facts: &Facts) -> Option<Term> {
        let (mut before, mut last) = (stretch.from.clone(), stretch.to.clone());
        if self.is_discrete() {
            let [floor, ceiling] = [&FLOOR, &CEIL]
                .map(|function| move |end: &Term| facts.apply(function, vec![end.clone()]));
            if before.is_finite() {
                before = if stretch.has_from {
                    ceiling(&before) - 1
                } else {
                    floor(&before)
                };
            }
            if last.is_finite() {
                last = if stretch.has_to {
                    floor(&last)
                } else {
                    ceiling(&last) - 1
                };
            }
            if (&last - &before).is_one() {
                return Some(self.density(&last, facts));
            }
        }
        // The difference of the two smaller tails loses the fewest digits.
        let is_far_up = facts
            .compare(&before, &self.at(self.family.mean, &[]))
            .is_some_and(|order| order.is_ge());
        Some(
            if is_far_up || !last.is_finite() || last == self.support()[1] {
                self.tail(Side::Above, &before, facts)? - self.tail(Side::Above, &last, facts)?
            } else {
                self.tail(Side::AtMost, &last, facts)? - self.tail(Side::AtMost, &before, facts)?
            },
        )
    }

    /// All the values of a discrete distribution that has few enough to try each.
    pub fn values(&self) -> Option<Vec<Term>> {
        let [least, most] = self.support();
        let count = (most - &least + 1).small()?;
        if !self.is_discrete() || count > MOST_VALUES {
            return None;
        }
        Some((0..count).map(|step| &least + step).collect())
    }

    /// For a discrete distribution with few values, whatever the condition is.
    fn by_each_value(&self, event: &Condition, x: &Term, cx: &Context) -> Option<Term> {
        let mut shares = Vec::new();
        for value in self.values()? {
            if holds_at(event, x, &value, cx)? {
                shares.push(self.density(&value, &cx.facts));
            }
        }
        Some(shares.into_iter().sum())
    }

    /// The probability that `(x-rest)/modulus` is whole, as a sum over those values.
    fn of_residue(&self, event: &Condition, x: &Term, cx: &Context) -> Option<Term> {
        let Condition::Is(quotient, Relation::Whole) = event else {
            return None;
        };
        let [slope, offset] = quotient.linear_in(x)?;
        let (modulus, rest) = (slope.recip().small()?, (-offset / slope).small()?);
        let [least, most] = self.support();
        if most.is_finite() || modulus < 1 {
            return None;
        }
        let first = &least + (-&least + rest).small()?.rem_euclid(modulus);
        let k = Term::dummy("k", Domain::Whole);
        let total = sum(
            &self.plain_density(&(&k * modulus + first)),
            &k,
            &Term::zero(),
            &most,
            cx,
        )?;
        Some(simplify(&total, &cx.facts))
    }

    /// An equality between parameters is no isolated exception for whole values, so there is no splitting into signs.
    /// An end of the event that is not known to lie in the support is provided to.
    fn discrete_probability(
        &self,
        event: &Condition,
        x: &Term,
        cx: &Context,
    ) -> Option<Outcome<Term>> {
        let [least, most] = self.support();
        let on_support = || {
            stretches(event, x, [&least, &most], cx)
                .filter(|_| least.is_constant() && most.is_constant())
        };
        let Some(found) =
            stretches(event, x, [&-Term::infinity(), &Term::infinity()], cx).or_else(on_support)
        else {
            return Some(Outcome::Found {
                value: self
                    .by_each_value(event, x, cx)
                    .or_else(|| self.of_residue(event, x, cx))?,
                provisos: Vec::new(),
            });
        };
        let mut provisos = Vec::new();
        for end in found
            .iter()
            .flat_map(|stretch| [&stretch.from, &stretch.to])
        {
            for gap in [end - &least, &most - end]
                .into_iter()
                .filter(Term::is_finite)
            {
                let condition = Condition::Is(gap, Relation::NonNegative);
                if cx.facts.holds(&condition).known().is_none() && !provisos.contains(&condition) {
                    provisos.push(condition);
                }
            }
        }
        for point in found.iter().filter(|stretch| stretch.from == stretch.to) {
            if cx.facts.is_whole(&point.from).known().is_none() {
                provisos.push(Condition::Is(point.from.clone(), Relation::Whole));
            }
        }
        let cx = cx.assuming(&Condition::All(provisos.clone()));
        let value = found
            .iter()
            .map(|stretch| self.within(stretch, &cx.facts))
            .sum::<Option<_>>()?;
        Some(Outcome::Found { value, provisos })
    }

    /// The probability that a condition holds of `x`, within an allowance of work.
    pub fn probability(
        &self,
        event: &Condition,
        x: &Term,
        allowance: u64,
        cx: &Context,
    ) -> Outcome<Term> {
        if self.is_discrete() {
            return self
                .discrete_probability(event, x, cx)
                .unwrap_or(Outcome::GaveUp);
        }
        let [least, most] = self.support();
        let total = |cx: &Context| -> Option<Term> {
            let found = stretches(event, x, [&least, &most], cx)?;
            found
                .iter()
                .map(|stretch| self.within(stretch, &cx.facts))
                .sum()
        };
        // Of the ranges of a parameter, the one that is wanted is where the event is neither sure nor impossible.
        let has_parameter = event
            .terms()
            .iter()
            .flat_map(Term::variables)
            .any(|name| name != *x);
        let is_open = |value: &Term| !has_parameter || !(value.is_zero() || value.is_one());
        match explore(cx, allowance, &|cx| total(cx).filter(is_open)) {
            Outcome::GaveUp if has_parameter => explore(cx, allowance, &total),
            outcome => outcome,
        }
    }
}
