//! Ways to bring a problem down to plainer ones.

use super::concave::{best_place, logarithm_of_power};
use super::{Optimum, Problem};
use crate::symbolic::Context;
use crate::symbolic::functions::{ABS, EXP, LN, MAX, MIN};
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::simplify;
use crate::symbolic::term::{Condition, Domain, Factor, Relation, Term};

/// An unknown that an equation gives.
struct Solved {
    value: Term,
    /// What was divided by.
    slope: Term,
}

/// One branch of a call with corners.
struct Branch {
    value: Term,
    /// The closed set on which the call has that value.
    conditions: Vec<Condition>,
}

fn not_negative(term: Term) -> Condition {
    Condition::Is(term, Relation::NonNegative)
}

fn branches(part: &Term) -> Option<Vec<Branch>> {
    let (function, arguments) = part.call()?;
    let (choices, side) = match arguments {
        [inner] if *function == ABS && inner.is_plainly_real() => (vec![inner.clone(), -inner], 1),
        _ if *function == MAX => (arguments.to_vec(), 1),
        _ if *function == MIN => (arguments.to_vec(), -1),
        _ => return None,
    };
    let branch = |value: &Term| Branch {
        value: value.clone(),
        conditions: choices
            .iter()
            .map(|other| not_negative((value - other) * side))
            .collect(),
    };
    Some(choices.iter().map(branch).collect())
}

/// The maximum over the union of two sets, from that over each.
fn better(a: Optimum<Term>, b: Optimum<Term>, cx: &Context) -> Option<Optimum<Term>> {
    use Optimum::*;
    let order = match (&a, &b) {
        (Unbounded, _) | (_, Infeasible) => return Some(a),
        (_, Unbounded) | (Infeasible, _) => return Some(b),
        (
            Attained { value: first, .. } | Approached(first),
            Attained { value: second, .. } | Approached(second),
        ) => cx.facts.compare(first, second)?,
    };
    let keeps_first = order.is_gt() || (order.is_eq() && matches!(a, Attained { .. }));
    Some(if keeps_first { a } else { b })
}

impl Problem<'_> {
    fn solved_for(&self, unknown: &Term, condition: &Condition, cx: &Context) -> Option<Solved> {
        let Condition::Is(term, Relation::Zero) = condition else {
            return None;
        };
        let [slope, rest] = term.linear_in(unknown)?;
        // Where the slope vanishes, the equation must fail, or else solutions would be lost.
        let is_never_zero =
            |part: &Term| self.unknowns_in(part).is_empty() && cx.is_zero(part) == Some(false);
        if slope.is_zero() || !(is_never_zero(&slope) || is_never_zero(&rest)) {
            return None;
        }
        Some(Solved {
            value: -rest / &slope,
            slope,
        })
    }

    /// Solves an equation for an unknown that stands in it linearly, and goes on without that unknown.
    pub(super) fn by_elimination(&self, cx: &Context) -> Option<Optimum<Term>> {
        for (row, condition) in self.conditions.iter().enumerate() {
            for (at, unknown) in self.unknowns.iter().enumerate().rev() {
                if let Some(solved) = self.solved_for(unknown, condition, cx) {
                    return self.without(row, at, solved, cx);
                }
            }
        }
        None
    }

    fn without(
        &self,
        row: usize,
        at: usize,
        solved: Solved,
        cx: &Context,
    ) -> Option<Optimum<Term>> {
        let (mut conditions, mut others) = (self.conditions.clone(), self.unknowns.to_vec());
        let unknown = others.remove(at);
        conditions.remove(row);
        if !self.unknowns_in(&solved.slope).is_empty() {
            conditions.push(Condition::Is(solved.slope, Relation::NonZero));
        }
        let mut filled = |term: &Term| term.substitute(&unknown, &solved.value);
        let smaller = Problem::new(
            filled(&self.objective),
            &Condition::All(conditions).map(&mut filled),
            &others,
        );
        let mut found = smaller.maximize(cx)?;
        if let Optimum::Attained { place, .. } = &mut found {
            let value = solved.value.substitute_all(&others, place);
            place.insert(at, simplify(&value, &cx.facts));
        }
        Some(found)
    }

    /// The smaller problems for each alternative of an `Or`, or for each branch of an `Abs`, a `Max` or a `Min`.
    pub(super) fn cases(&self) -> Option<Vec<Self>> {
        for (row, condition) in self.conditions.iter().enumerate() {
            if let Condition::Any(alternatives) = condition {
                let case = |alternative: &Condition| {
                    let mut conditions = self.conditions.clone();
                    conditions[row] = alternative.clone();
                    Problem::new(
                        self.objective.clone(),
                        &Condition::All(conditions),
                        self.unknowns,
                    )
                };
                return Some(alternatives.iter().map(case).collect());
            }
        }
        let is_corner =
            |part: &Term| branches(part).is_some() && !self.unknowns_in(part).is_empty();
        let corner = self
            .terms()
            .iter()
            .flat_map(|term| term.parts(&is_corner))
            .next()?;
        let case = |branch: Branch| {
            let mut filled = |term: &Term| term.substitute(&corner, &branch.value);
            let conditions = Condition::All([&self.conditions[..], &branch.conditions].concat());
            Problem::new(
                filled(&self.objective),
                &conditions.map(&mut filled),
                self.unknowns,
            )
        };
        Some(branches(&corner)?.into_iter().map(case).collect())
    }

    pub(super) fn best_of(cases: &[Self], cx: &Context) -> Option<Optimum<Term>> {
        let mut best = Optimum::Infeasible;
        for case in cases {
            best = better(best, case.maximize(cx)?, cx)?;
        }
        Some(best)
    }

    /// An objective that is an exponential, a logarithm or a root of something plainer is best where that is.
    pub(super) fn by_inner_function(&self, cx: &Context) -> Option<Optimum<Term>> {
        let (varying, offset) = self
            .objective
            .partition_terms(|term| !self.unknowns_in(term).is_empty());
        let (outer, scale) =
            varying.partition_factors(|factor| !self.unknowns_in(&factor.to_term()).is_empty());
        let direction = cx.facts.sign(&scale).filter(|sign| *sign != 0)?;
        let (u, Factor { base, exponent }) = (Term::dummy("u", Domain::Real), outer.as_power());
        let (inner, rising, domain) = if let Some(inner) = outer.argument_of(&EXP) {
            (inner.clone(), u.then(&EXP), Condition::TRUE)
        } else if let Some(inner) = outer.argument_of(&LN) {
            (
                inner.clone(),
                u.then(&LN),
                Condition::positive(inner.clone()),
            )
        } else if exponent
            .number()
            .is_some_and(|power| power.sign() > 0 && !power.is_integer())
        {
            (base.clone(), u.pow(exponent), not_negative(base))
        } else {
            return None;
        };
        let mut conditions = self.conditions.clone();
        if !cx.facts.holds(&domain).is_yes() {
            conditions.push(domain);
        }
        let plainer = Problem::new(
            inner * direction,
            &Condition::All(conditions),
            self.unknowns,
        );
        let bound = match plainer.maximize(cx)? {
            Optimum::Attained { place, .. } => return Some(self.attained_at(place, cx)),
            Optimum::Infeasible => return Some(Optimum::Infeasible),
            Optimum::Approached(bound) => bound,
            Optimum::Unbounded => Term::infinity(),
        };
        let limit = one_sided(
            &(rising * scale + offset),
            &u,
            &(bound * direction),
            -direction,
            cx,
        )?;
        match limit.infinity_sign() {
            Some(1) => Some(Optimum::Unbounded),
            _ => limit.is_finite().then_some(Optimum::Approached(limit)),
        }
    }

    /// The greatest positive value of a product, from that of its logarithm, for each way that its bases can have signs.
    pub(super) fn by_logarithm(&self, cx: &Context) -> Option<Optimum<Term>> {
        const MOST_OPEN_SIGNS: usize = 3;
        let objective = self.objective.factored();
        if objective.is_sum() {
            return None;
        }
        let is_bound = |condition: &&Condition| {
            matches!(condition, Condition::Is(term, Relation::Positive | Relation::NonNegative)
                if self.is_linear(term) && self.unknowns_in(term).len() == 1)
        };
        let mut facts = cx.facts.clone();
        for bound in self.conditions.iter().filter(is_bound) {
            if facts.holds(bound).is_no() {
                return None;
            }
            facts = facts.assuming(bound);
        }
        // A base under a root is not negative, since the objective is real.
        let is_open =
            |factor: &Factor| factor.exponent.is_integer() && !facts.is_nonnegative(&factor.base);
        let (open, settled): (Vec<_>, Vec<_>) = objective.factors().into_iter().partition(is_open);
        if open.len() > MOST_OPEN_SIGNS {
            return None;
        }
        let mut best = None;
        for negatives in 0..1usize << open.len() {
            let mut factors = settled.clone();
            let mut sign = Term::from(objective.coefficient());
            for (at, factor) in open.iter().enumerate() {
                let side = if negatives >> at & 1 == 1 { -1 } else { 1 };
                sign = sign * Term::from(side).pow(&factor.exponent);
                factors.push(Factor {
                    base: &factor.base * side,
                    exponent: factor.exponent.clone(),
                });
            }
            if sign.looks_negative() {
                continue;
            }
            let found = self.with_positive_bases(&factors, cx)?;
            best = Some(better(best.unwrap_or(Optimum::Infeasible), found, cx)?);
        }
        best
    }

    fn with_positive_bases(&self, factors: &[Factor], cx: &Context) -> Option<Optimum<Term>> {
        let mut objective = Term::zero();
        for factor in factors {
            if self.unknowns_in(&factor.to_term()).is_empty() {
                if cx.facts.sign(&factor.base) != Some(1) {
                    return None;
                }
            } else {
                objective = objective + logarithm_of_power(factor);
            }
        }
        let conditions = Condition::All(self.conditions.clone());
        let place = best_place(&Problem::new(objective, &conditions, self.unknowns), cx)?;
        Some(self.attained_at(place, cx))
    }
}
