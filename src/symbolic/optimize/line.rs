//! The maximum of a function of one unknown: at a critical point, at a corner, or towards an end.

use super::Optimum;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::simplify;
use crate::symbolic::solve::periodic::{common_period, repeats};
use crate::symbolic::solve::real::{is_real, zeros_between};
use crate::symbolic::stretches::{cuts, point_between, singular_parts, stretches};
use crate::symbolic::term::{Condition, Term};

struct Candidate {
    value: Term,
    /// `None` for a limit.
    place: Option<Term>,
}

struct Search<'a> {
    objective: &'a Term,
    x: &'a Term,
    cx: &'a Context<'a>,
    best: Option<Candidate>,
}

impl Search<'_> {
    fn offer(&mut self, candidate: Candidate) -> Option<()> {
        let is_better = match &self.best {
            Some(best) => self
                .cx
                .compare(&candidate.value, &best.value)?
                .then(candidate.place.is_some().cmp(&true))
                .is_ge(),
            None => true,
        };
        if is_better {
            self.best = Some(candidate);
        }
        Some(())
    }

    /// The inner `None` means that it has no real value there.
    fn value_at(&self, place: &Term) -> Option<Option<Term>> {
        let value = self
            .cx
            .facts
            .refine(&self.objective.substitute(self.x, place));
        Some((value.is_finite() && is_real(&value, self.cx)?).then_some(value))
    }

    fn try_point(&mut self, place: &Term) -> Option<()> {
        match self.value_at(place)? {
            Some(value) => self.offer(Candidate {
                value,
                place: Some(place.clone()),
            }),
            None => Some(()),
        }
    }

    /// An open range on which the objective is analytic, or else nowhere real.
    fn try_between(&mut self, from: &Term, to: &Term) -> Option<()> {
        let (x, inner) = (self.x, point_between(from, to));
        if self.value_at(&inner)?.is_none() {
            return Some(());
        }
        let mut within = self.cx.clone();
        for gap in [x - from, to - x].into_iter().filter(Term::is_finite) {
            within = within.assuming(&Condition::positive(gap));
        }
        let objective = within.facts.refine(self.objective);
        let slope = derivative(&objective, x, self.cx);
        let places = if within.facts.is_zero(&slope).is_yes() {
            vec![inner]
        } else {
            zeros_between(&slope, x, from, to, self.cx)?
        };
        for place in &places {
            self.try_point(place)?;
        }
        for (end, side) in [(from, 1), (to, -1)] {
            let value = one_sided(&objective, x, end, side, self.cx)
                .filter(|limit| !limit.is_undefined())?;
            self.offer(Candidate { value, place: None })?;
        }
        Some(())
    }
}

pub fn maximize(
    objective: &Term,
    condition: &Condition,
    x: &Term,
    cx: &Context,
) -> Option<Optimum<Term>> {
    let (mut search, singular) = (
        Search {
            objective,
            x,
            cx,
            best: None,
        },
        singular_parts(objective, x)?,
    );
    let is_free = condition.terms().is_empty();
    let [from, to] = match common_period(objective, x) {
        Some(period) if is_free && repeats(objective, x, &period, cx) => [-&period / 2, period / 2],
        _ => [-Term::infinity(), Term::infinity()],
    };
    for stretch in stretches(condition, x, [&from, &to], cx)? {
        let points = if stretch.from == stretch.to {
            vec![stretch.from]
        } else {
            cuts(&singular, x, [&stretch.from, &stretch.to], cx)?
        };
        for (at, point) in points.iter().enumerate() {
            if (at > 0 || stretch.has_from) && (at + 1 < points.len() || stretch.has_to) {
                search.try_point(point)?;
            }
            if let Some(next) = points.get(at + 1) {
                search.try_between(point, next)?;
            }
        }
    }
    Some(match search.best {
        None => Optimum::Infeasible,
        Some(Candidate {
            value,
            place: Some(place),
        }) => Optimum::Attained {
            value: simplify(&value, &cx.facts),
            place: vec![place],
        },
        Some(Candidate { value, .. }) if value.is_finite() => Optimum::Approached(value),
        Some(_) => Optimum::Unbounded,
    })
}
