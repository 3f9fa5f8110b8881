//! Limits by cancelling, by l'Hôpital's rule, and by putting the point in.

use super::{Step, Teacher};
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::Term;

const MOST_ROUNDS: usize = 8;

impl Teacher<'_> {
    /// Simpler terms with the same limit, and the reason why the last has its limit. `limit` takes one at the point.
    pub fn limit(
        &self,
        f: &Term,
        point: &Term,
        limit: &dyn Fn(&Term) -> Option<Term>,
    ) -> Option<(Vec<Step>, String)> {
        let (value, mut current, mut steps) = (
            limit(f).filter(|value| !value.is_undefined())?,
            f.clone(),
            Vec::new(),
        );
        for _ in 0..MOST_ROUNDS {
            let (numer, denom) = current.as_quotient();
            let put_in = |term: &Term| term.substitute(self.x, point);
            if point.is_finite()
                && put_in(&numer).is_finite()
                && put_in(&denom).is_finite()
                && self
                    .cx
                    .facts
                    .is_zero(&(put_in(&numer) / put_in(&denom) - &value))
                    .is_yes()
            {
                return Some((
                    steps,
                    format!("Put in {} = {}", (self.show)(self.x), (self.show)(point)),
                ));
            }
            let (reduced, ends) = (current.normal(), [limit(&numer)?, limit(&denom)?]);
            let is_infinite = ends.each_ref().map(|end| end.infinity_sign().is_some());
            let is_zero = ends.each_ref().map(Term::is_zero);
            let (reason, next) = if reduced.as_quotient().1.size() < denom.size()
                && reduced.size() < current.size()
            {
                ("Cancel the common factor", reduced)
            } else if is_zero == [true; 2] || is_infinite == [true; 2] {
                let reason = if is_zero[0] {
                    "L'Hôpital's rule, for the form 0/0"
                } else {
                    "L'Hôpital's rule, for the form Infinity/Infinity"
                };
                (
                    reason,
                    derivative(&numer, self.x, self.cx) / derivative(&denom, self.x, self.cx),
                )
            } else if current.is_sum() && !reduced.is_sum() {
                ("Bring over a common denominator", reduced)
            } else if ends[0].is_finite() && is_infinite[1] {
                return Some((
                    steps,
                    "The numerator stays finite, and the denominator grows without bound".into(),
                ));
            } else {
                return (!current.has(self.x)).then(|| (steps, "The limit of a constant".into()));
            };
            // The rule says nothing where the new quotient has no limit.
            limit(&next).filter(|other| {
                *other == value || self.cx.facts.is_zero(&(other - &value)).is_yes()
            })?;
            steps.push((reason.to_string(), next.clone()));
            current = next;
        }
        None
    }
}
