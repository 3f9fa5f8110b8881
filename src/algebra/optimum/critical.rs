//! Finitely many feasible points, among which is a maximum if there is one. Strict constraints count as weak here.
//!
//! At a maximum, the gradients of the objective and of the constraints that are zero there depend on each other
//! (Fritz John, 1948). So each set of constraints in turn is made zero, together with the minors that say so.

use super::points::{Point, is_finite, real_points, with_value};
use super::{Constraint, Requirement};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::combinatorics::subsets_of_size;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Poly, Polys, groebner};
use crate::halt::stack;
use crate::number::Rational;

pub struct Candidates<'a> {
    objective: &'a Poly,
    constraints: &'a [Constraint],
    count: usize,
    pub points: Vec<Point>,
    /// The objective's values on curves and surfaces of critical points in which no point was found.
    pub unplaced: Vec<Algebraic>,
}

/// The squared distance from a point that is unlikely to be special. It has a minimum on each closed set.
pub fn distance(count: usize) -> Poly {
    let offset = |at: usize| Poly::power_of(at, 1) - Poly::from(Rational::of((at * at + 2) as i64, 7));
    (0..count).fold(Poly::default(), |sum, at| sum + offset(at).pow(2))
}

/// The equations, and the minors that vanish where their gradients and that of the objective depend on each other.
fn with_minors(equations: &[Poly], objective: &Poly, count: usize) -> Vec<Poly> {
    let gradient = |poly: &Poly| (0..count).map(|at| poly.derivative(at)).collect();
    let jacobian = Matrix(equations.iter().chain([objective]).map(gradient).collect());
    let rows = Vec::from_iter(0..jacobian.height());
    let minors = subsets_of_size(count, rows.len()).map(|columns| jacobian.part(&rows, &columns).determinant_in(&Polys));
    equations.iter().cloned().chain(minors).filter(|poly| !poly.is_zero()).collect()
}

/// Gröbner bases whose solutions together are those of the system. Each has finitely many, or no member that factors.
fn components(system: &[Poly], count: usize) -> Vec<Vec<Poly>> {
    let (mut found, mut waiting) = (Vec::new(), vec![system.to_vec()]);
    while let Some(system) = waiting.pop() {
        let basis = groebner::basis(&system);
        let mut factored = basis.iter().map(|poly| poly.factors().powers).filter(|_| !is_finite(&basis, count));
        match factored.find(|factors| !matches!(factors[..], [(_, 1)])) {
            Some(factors) => waiting.extend(factors.into_iter().map(|(factor, _)| [&basis[..], &[factor]].concat())),
            None if found.contains(&basis) => {}
            None => found.push(basis),
        }
    }
    found
}

impl<'a> Candidates<'a> {
    /// `None` if the constraints have a singular curve along which the objective varies.
    pub fn of(objective: &'a Poly, constraints: &'a [Constraint], count: usize) -> Option<Self> {
        let mut candidates = Self { objective, constraints, count, points: Vec::new(), unplaced: Vec::new() };
        let equations = constraints.iter().filter(|given| given.requirement == Requirement::Zero);
        candidates.visit(&equations.map(|given| given.poly.clone()).collect::<Vec<_>>(), 0)?;
        Some(candidates)
    }

    fn include(&mut self, system: &[Poly]) {
        let is_feasible = |point: &Point| self.constraints.iter().all(|given| point.sign(&given.poly) >= 0);
        self.points.extend(real_points(system, self.count).into_iter().filter(is_feasible));
    }

    /// Goes through the face where these are zero, and those where constraints from `next` on are zero too.
    fn visit(&mut self, equations: &[Poly], next: usize) -> Option<()> {
        let basis = groebner::basis(equations);
        if is_finite(&basis, self.count) {
            self.include(&basis);
            return Some(());
        }
        for component in components(equations, self.count) {
            // Fewer equations have fewer places where their gradients depend on each other.
            let face = if component == basis && equations.len() < basis.len() { equations } else { &component };
            for part in components(&with_minors(face, self.objective, self.count), self.count) {
                self.include_critical(&part)?;
            }
        }
        for (at, given) in self.constraints.iter().enumerate().skip(next) {
            if given.requirement != Requirement::Zero {
                stack::deeper(|| self.visit(&[equations, std::slice::from_ref(&given.poly)].concat(), at + 1))?;
            }
        }
        Some(())
    }

    /// The objective is constant on each connected part of a set of critical points. A part that crosses the boundary
    /// is met again on a smaller face, and any other has a point nearest to a given one.
    fn include_critical(&mut self, basis: &[Poly]) -> Option<()> {
        if is_finite(basis, self.count) {
            self.include(basis);
            return Some(());
        }
        let values = with_value(basis, self.objective, self.count).1?;
        let nearest = groebner::basis(&with_minors(basis, &distance(self.count), self.count));
        if is_finite(&nearest, self.count) {
            self.include(&nearest);
        } else {
            self.unplaced.extend(Algebraic::real_roots(&values));
        }
        Some(())
    }
}
