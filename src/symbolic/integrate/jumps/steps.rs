//! The steps that cancel jumps at single places, for each range of the parameters.

use super::search::{Hazard, Seams, Taken};
use crate::symbolic::Context;
use crate::symbolic::functions::SIGN;
use crate::symbolic::simplify::simplify;
use crate::symbolic::term::{Condition, Piece, Relation, Term};

fn either(condition: Condition, then: Term, otherwise: Term, cx: &Context) -> Term {
    let pieces = [(then, condition), (otherwise, Condition::TRUE)];
    Term::piecewise(
        pieces.map(|(value, condition)| Piece { value, condition }),
        &cx.facts,
    )
}

impl Seams<'_> {
    fn steps_at_single_places(&self) -> Option<Term> {
        let mut hazards = self.hazards()?;
        hazards.retain(|hazard| !self.is_periodic(&hazard.term));
        // Such a zero may jump for a range of the parameters that samples miss.
        let has_roaming_zeros = hazards.iter().any(|Hazard { term, is_vital }| {
            *is_vital && term.variables().len() > 1 && term.linear_in(self.x).is_none()
        });
        let mut steps = Term::zero();
        for place in self.places(&hazards, &-Term::infinity(), &Term::infinity())? {
            if has_roaming_zeros || self.may_jump(&place) {
                steps = steps + self.step_at(&place)?;
            }
        }
        Some(steps)
    }

    /// The step that cancels a jump, also at its very place.
    fn step_at(&self, place: &Term) -> Option<Term> {
        let sides @ [left, right] = &self.sides(self.primitive, place)?;
        let (height, distance) = (simplify(&(left - right), &self.cx.facts), self.x - place);
        let relation = match self.value_taken(self.primitive, place, sides) {
            _ if !height.is_finite() || height.is_zero() => return Some(Term::zero()),
            Taken::Right => Relation::NonNegative,
            Taken::Left => Relation::Positive,
            Taken::Mean | Taken::None => return Some(height * distance.then(&SIGN) / 2),
        };
        let condition = Condition::Is(distance, relation);
        Some(either(condition, height, Term::zero(), self.cx))
    }

    /// All that is to be added.
    fn steps(&self) -> Option<Term> {
        let stairs = self.stairs()?;
        let rest = Seams {
            primitive: &(self.primitive + &stairs),
            ..*self
        };
        Some(rest.steps_at_single_places()? + stairs)
    }

    /// The same for each sign of the terms in the parameters on which it depends.
    pub(super) fn steps_by_cases(&self, questions_left: usize) -> Option<Term> {
        let (steps, question) = self.cx.with_question(|cx| Seams { cx, ..*self }.steps());
        if steps.is_some() || questions_left == 0 || !self.is_kinked {
            return steps;
        }
        let question = question?;
        let case = |side: i64| {
            let cx = &self.cx.assuming(&Condition::positive(&question * side));
            Seams { cx, ..*self }.steps_by_cases(questions_left - 1)
        };
        let (above, below) = (case(1)?, case(-1)?);
        if above == below {
            return Some(above);
        }
        Some(either(Condition::positive(question), above, below, self.cx))
    }
}
