//! Fitting the constants of a general solution to conditions.

use super::{Solution, Solver, without_impulses};
use crate::symbolic::Outcome;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::HEAVISIDE;
use crate::symbolic::simplify::simplify;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::term::Term;

/// The derivative of this order has this value at this place.
#[derive(Clone)]
pub struct Requirement {
    pub order: usize,
    pub place: Term,
    pub value: Term,
}

impl Solver<'_> {
    /// By how much a solution misses a condition, which holds just before any step or impulse at its place.
    pub(super) fn gap(&self, requirement: &Requirement, solution: &Term) -> Term {
        let mut slope = solution.clone();
        for _ in 0..requirement.order {
            slope = without_impulses(&derivative(&slope, self.x, self.cx));
        }
        let just_before = |part: &Term| {
            let switch = part
                .argument_of(&HEAVISIDE)
                .filter(|switch| switch.substitute(self.x, &requirement.place).is_zero())?;
            Some(i64::from(self.cx.facts.sign(&switch.linear_in(self.x)?[0])? < 0).into())
        };
        slope
            .replace(&just_before)
            .substitute(self.x, &requirement.place)
            - &requirement.value
    }

    /// Whether it solves the equation next to the place. A branch that came from squaring has the wrong slope there.
    fn holds_near(&self, equation: &Term, solution: &Term, place: &Term) -> bool {
        let residue = self.smooth_residue(equation, solution);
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
        if self.coefficients(equation).is_none()
            && let Some(found) = self.autonomous(equation, requirements)
        {
            return Some(found);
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
