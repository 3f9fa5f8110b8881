//! Fitting the constants of a general solution to conditions.

use super::{Solution, Solver};
use crate::symbolic::Outcome;
use crate::symbolic::simplify::simplify;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::term::Term;

/// The derivative of this order has this value at this place.
pub struct Requirement {
    pub order: usize,
    pub place: Term,
    pub value: Term,
}

impl Solver<'_> {
    fn gap(&self, requirement: &Requirement, solution: &Term) -> Term {
        let mut slope = solution.clone();
        for _ in 0..requirement.order {
            slope = crate::symbolic::derivative::derivative(&slope, self.x, self.cx);
        }
        slope.substitute(self.x, &requirement.place) - &requirement.value
    }

    /// Whether it solves the equation next to the place. A branch that came from squaring has the wrong slope there.
    fn holds_near(&self, equation: &Term, solution: &Term, place: &Term) -> bool {
        let residue = self.residue(equation, solution);
        [1, -1].into_iter().any(|side| {
            let gap = residue.substitute(self.x, &(place + Term::fraction(side, 1021)));
            let mut samples = self.cx.facts.samples(std::slice::from_ref(&gap));
            gap.is_finite()
                && samples
                    .next()
                    .is_none_or(|sample| sample.refutes_zero(&gap) != Some(true))
        })
    }

    /// A start at an equilibrium stays there, though no value of the constants may give that.
    fn equilibrium(&self, equation: &Term, requirements: &[Requirement]) -> Option<Term> {
        let value = &requirements
            .iter()
            .find(|requirement| requirement.order == 0)?
            .value;
        let is_determined = requirements.len() == self.constants.len()
            && requirements
                .iter()
                .all(|other| other.place == requirements[0].place);
        let is_zero = |term: Term| self.cx.facts.is_zero(&term).is_yes();
        let holds = is_determined
            && is_zero(self.residue(equation, value))
            && requirements
                .iter()
                .all(|requirement| is_zero(self.gap(requirement, value)));
        holds.then(|| value.clone())
    }

    fn fitted(
        &self,
        equation: &Term,
        branch: &Term,
        requirements: &[Requirement],
    ) -> Option<Vec<Term>> {
        let gaps: Vec<_> = requirements
            .iter()
            .map(|requirement| self.gap(requirement, branch))
            .collect();
        if !gaps.iter().all(Term::is_finite) {
            return None;
        }
        let fits = match solve_system(&gaps, self.constants, self.cx) {
            Outcome::Found { value, .. } => value,
            Outcome::Impossible => Vec::new(),
            Outcome::GaveUp if self.constants.len() == 1 => Vec::new(),
            Outcome::GaveUp => return None,
        };
        let solutions = fits.iter().map(|values| {
            simplify(
                &branch.substitute_all(self.constants, values),
                &self.cx.facts,
            )
        });
        Some(
            solutions
                .filter(|solution| self.holds_near(equation, solution, &requirements[0].place))
                .collect(),
        )
    }

    /// `None` also where no value of the constants fits, since a solution that they do not give may still exist.
    pub fn particular(&self, equation: &Term, requirements: &[Requirement]) -> Option<Solution> {
        if let Some(constant) = self.equilibrium(equation, requirements) {
            return Some(Solution::Explicit(vec![constant]));
        }
        match (self.general(equation)?, requirements) {
            (
                Solution::Implicit(potential, _),
                [
                    Requirement {
                        order: 0,
                        place,
                        value,
                    },
                ],
            ) => {
                let level = potential.substitute_all(
                    &[self.x.clone(), self.y().clone()],
                    &[place.clone(), value.clone()],
                );
                level
                    .is_finite()
                    .then_some(Solution::Implicit(potential, level))
            }
            (Solution::Implicit(..), _) => None,
            (Solution::Explicit(branches), _) => {
                let mut found: Vec<Term> = Vec::new();
                for branch in &branches {
                    for solution in self.fitted(equation, branch, requirements)? {
                        if !found
                            .iter()
                            .any(|known| self.cx.facts.is_zero(&(known - &solution)).is_yes())
                        {
                            found.push(solution);
                        }
                    }
                }
                (!found.is_empty()).then_some(Solution::Explicit(found))
            }
        }
    }
}
