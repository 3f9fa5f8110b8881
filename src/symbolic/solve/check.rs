//! Putting candidates back into their equation.

use super::lambert::without_lambert_exponentials;
use crate::symbolic::Context;
use crate::symbolic::facts::Verdict;
use crate::symbolic::functions::ABS;
use crate::symbolic::term::{Condition, Domain, Relation, Term};

pub(super) enum Check {
    Holds,
    /// It holds for those values of the parameters that meet the condition.
    HoldsIf(Condition),
    Fails,
    /// It fails at each sample of the parameters, which is no proof that it always does.
    FailsAtSamples,
}

/// The terms that must not be zero for a part to have a value.
fn must_not_vanish(part: &Term) -> Option<Term> {
    match part.call() {
        Some((function, arguments)) => function
            .poles
            .map(|text| function.at(text, arguments))
            .filter(|poles| poles.as_quotient().1.is_one()),
        None => Some(part.as_power())
            .filter(|power| power.is_below())
            .map(|power| power.base),
    }
}

/// For a residue whose power is known to vanish in the same way: `a+b*r` with a root or size `r` is zero
/// just where `-a/b` is not negative.
fn condition_for(
    term: &Term,
    unknowns: &[Term],
    values: &[Term],
    cx: &Context,
) -> Option<Condition> {
    let degree_of = |part: &Term| match part.as_power().exponent.recip().small() {
        _ if part.is_call_of(&ABS) => Some(2),
        degree => degree
            .map(i64::saturating_abs)
            .filter(|degree| (2..=12).contains(degree)),
    };
    let [size] = &term.parts(&|part| {
        degree_of(part).is_some() && unknowns.iter().any(|unknown| part.has(unknown))
    })[..] else {
        return None;
    };
    let (dummy, degree) = (Term::dummy("r", Domain::Real), degree_of(size)?);
    let [b, a] = term.substitute(size, &dummy).linear_in(&dummy)?;
    let value = (-a / b).substitute_all(unknowns, values).normal();
    let power = cx
        .facts
        .refine(&size.pow(degree).substitute_all(unknowns, values));
    let is_right_size = (degree == 2 || cx.facts.is_surely_real(&value))
        && cx.facts.is_zero(&(power - value.pow(degree))).is_yes();
    is_right_size.then_some(Condition::Is(value, Relation::NonNegative))
}

/// `is_loose` says that a step may have brought in false solutions other than poles. `None` if it cannot be told.
pub(super) fn check(
    term: &Term,
    unknowns: &[Term],
    values: &[Term],
    is_loose: bool,
    cx: &Context,
) -> Option<Check> {
    let at = |part: &Term| part.substitute_all(unknowns, values);
    let residue = at(term);
    if !residue.is_finite() || !values.iter().all(Term::is_finite) {
        return Some(Check::Fails);
    }
    for part in term.parts(&|part| unknowns.iter().any(|unknown| part.has(unknown))) {
        let power = part.as_power();
        if at(&power.exponent).is_zero() && at(&power.base).is_zero() {
            return Some(Check::Fails);
        }
        // The inverse of a pole that shows is a plain zero, as that of `Tan(Pi/2)` is.
        if let Some(divisor) = must_not_vanish(&part).filter(|_| at(&part).is_finite())
            && at(&divisor).is_finite()
            && cx.facts.is_zero(&at(&divisor)).known()?
        {
            return Some(Check::Fails);
        }
    }
    if !is_loose {
        return Some(Check::Holds);
    }
    let condition = if residue.is_constant() && unknowns.len() > 1 {
        None
    } else {
        condition_for(term, unknowns, values, cx)
    };
    match condition
        .as_ref()
        .map(|condition| cx.facts.holds(condition))
    {
        Some(Verdict::Yes) => return Some(Check::Holds),
        Some(Verdict::No) => return Some(Check::Fails),
        _ => {}
    }
    let residue = without_lambert_exponentials(&residue);
    let verdict = cx.facts.is_zero(&residue);
    if verdict.is_yes() {
        return Some(Check::Holds);
    }
    if residue.is_constant() {
        return verdict.known().map(|_| Check::Fails);
    }
    let holds_somewhere = cx
        .facts
        .samples(std::slice::from_ref(&residue))
        .any(|sample| sample.refutes_zero(&residue) == Some(false));
    // The larger of two values that may be complex has none at a sample, which then says nothing.
    let is_unjudged = || {
        residue.has_kink()
            && cx
                .facts
                .samples(std::slice::from_ref(&residue))
                .any(|sample| sample.refutes_zero(&residue).is_none())
    };
    if !holds_somewhere && is_unjudged() {
        return None;
    }
    Some(match condition {
        _ if holds_somewhere => {
            Check::HoldsIf(condition.unwrap_or(Condition::Is(residue, Relation::Zero)))
        }
        _ if cx.facts.is_nowhere_zero(&residue).is_yes() || cx.facts.is_analytic(&residue) => {
            Check::Fails
        }
        _ => Check::FailsAtSamples,
    })
}

/// The solutions for one range of the parameters, and that range. It is that of the first sample with a solution, so
/// positive parameters are preferred.
pub(super) fn choose_range<T>(checked: Vec<(T, Check)>, cx: &Context) -> (Vec<T>, Vec<Condition>) {
    let condition_of = |check: &Check| {
        if let Check::HoldsIf(condition) = check {
            Some(condition.clone())
        } else {
            None
        }
    };
    let conditions: Vec<_> = checked
        .iter()
        .filter_map(|(_, check)| condition_of(check))
        .collect();
    let terms: Vec<_> = conditions.iter().flat_map(Condition::terms).collect();
    let sample = cx.facts.samples(&terms).find(|sample| {
        conditions.is_empty()
            || conditions
                .iter()
                .any(|condition| sample.may_meet(condition))
    });
    let (mut solutions, mut provisos) = (Vec::new(), Vec::new());
    for (solution, check) in checked {
        let proviso = match condition_of(&check) {
            Some(condition)
                if sample
                    .as_ref()
                    .is_some_and(|sample| !sample.may_meet(&condition)) =>
            {
                condition.negated()
            }
            condition => {
                solutions.push(solution);
                condition
            }
        };
        provisos.extend(proviso.filter(|proviso| !provisos.contains(proviso)));
    }
    (solutions, provisos)
}
