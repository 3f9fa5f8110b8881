//! Finitely many feasible points, among which is a maximum if there is one. Strict constraints count as weak here.
//!
//! At a maximum, the gradients of the objective and of the constraints that are zero there depend on each other
//! (Fritz John, 1948). So each set of constraints in turn is made zero, together with the minors that say so.

use super::points::{Point, real_points, with_value};
use super::{Constraint, Requirement};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::combinatorics::subsets_of_size;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::groebner::{self, is_finite};
use crate::algebra::poly::{Poly, Polys};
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

pub fn squared_length(count: usize) -> Poly {
    (0..count).fold(Poly::default(), |sum, at| sum + Poly::power_of(at, 2))
}

/// The squared distance from a point that is unlikely to be special. It has a minimum on each closed set.
pub fn distance(count: usize) -> Poly {
    let offset =
        |at: usize| Poly::power_of(at, 1) - Poly::from(Rational::of((at * at + 2) as i64, 7));
    (0..count).fold(Poly::default(), |sum, at| sum + offset(at).pow(2))
}

/// The equations, and the minors that vanish where their gradients and that of the objective depend on each other.
fn with_minors(equations: &[Poly], objective: &Poly, count: usize) -> Vec<Poly> {
    let gradient = |poly: &Poly| (0..count).map(|at| poly.derivative(at)).collect();
    let jacobian = Matrix(equations.iter().chain([objective]).map(gradient).collect());
    let rows = Vec::from_iter(0..jacobian.height());
    let minors = subsets_of_size(count, rows.len())
        .map(|columns| jacobian.part(&rows, &columns).determinant_in(&Polys));
    equations
        .iter()
        .cloned()
        .chain(minors)
        .filter(|poly| !poly.is_zero())
        .collect()
}

#[derive(PartialEq)]
enum Component {
    /// A system with finitely many solutions.
    Points(Vec<Poly>),
    /// A Gröbner basis with infinitely many, of which no member factors.
    Variety(Vec<Poly>),
}

/// Parts whose solutions together are those of the system.
fn components(system: &[Poly], count: usize) -> Vec<Component> {
    let (mut found, mut waiting) = (Vec::new(), vec![system.to_vec()]);
    while let Some(system) = waiting.pop() {
        let component = if is_finite(&system, count) {
            Component::Points(system)
        } else {
            let basis = groebner::basis(&system);
            let mut factored = basis.iter().map(|poly| poly.factors().powers);
            if let Some(factors) = factored.find(|factors| !matches!(factors[..], [(_, 1)])) {
                waiting.extend(
                    factors
                        .into_iter()
                        .map(|(factor, _)| [&basis[..], &[factor]].concat()),
                );
                continue;
            }
            Component::Variety(basis)
        };
        if !found.contains(&component) {
            found.push(component);
        }
    }
    found
}

impl<'a> Candidates<'a> {
    /// `None` if the constraints have a singular curve along which the objective varies.
    pub fn of(objective: &'a Poly, constraints: &'a [Constraint], count: usize) -> Option<Self> {
        let mut candidates = Self {
            objective,
            constraints,
            count,
            points: Vec::new(),
            unplaced: Vec::new(),
        };
        let equations = constraints
            .iter()
            .filter(|given| given.requirement == Requirement::Zero);
        candidates.visit(
            &equations
                .map(|given| given.poly.clone())
                .collect::<Vec<_>>(),
            0,
        )?;
        Some(candidates)
    }

    fn include(&mut self, system: &[Poly]) {
        let is_feasible = |point: &Point| {
            self.constraints
                .iter()
                .all(|given| point.sign(&given.poly) >= 0)
        };
        self.points.extend(
            real_points(system, self.count)
                .into_iter()
                .filter(is_feasible),
        );
    }

    /// Goes through the face where these are zero, and those where constraints from `next` on are zero too.
    fn visit(&mut self, equations: &[Poly], next: usize) -> Option<()> {
        let parts = components(equations, self.count);
        for part in &parts {
            match part {
                Component::Points(system) => self.include(system),
                // Fewer equations have fewer places where their gradients depend on each other.
                Component::Variety(basis)
                    if equations.len() < basis.len() && *basis == groebner::basis(equations) =>
                {
                    self.include_critical(equations)?
                }
                Component::Variety(basis) => self.include_critical(basis)?,
            }
        }
        if parts
            .iter()
            .all(|part| matches!(part, Component::Points(_)))
        {
            return Some(());
        }
        for (at, given) in self.constraints.iter().enumerate().skip(next) {
            if given.requirement != Requirement::Zero {
                stack::deeper(|| {
                    self.visit(
                        &[equations, std::slice::from_ref(&given.poly)].concat(),
                        at + 1,
                    )
                })?;
            }
        }
        Some(())
    }

    fn include_critical(&mut self, face: &[Poly]) -> Option<()> {
        for part in components(&with_minors(face, self.objective, self.count), self.count) {
            match part {
                Component::Points(system) => self.include(&system),
                Component::Variety(basis) => self.include_level(&basis)?,
            }
        }
        Some(())
    }

    /// The objective is constant on each connected part of a set of critical points. A part that crosses the boundary
    /// is met again on a smaller face, and any other has a point nearest to a given one.
    fn include_level(&mut self, basis: &[Poly]) -> Option<()> {
        let values = with_value(basis, self.objective, self.count).1?;
        // A plain centre gives plain points.
        let from_origin = squared_length(self.count);
        let from_axis = &from_origin - Poly::power_of(0, 1);
        let mut nearest = [from_origin, from_axis, distance(self.count)]
            .into_iter()
            .map(|distance| with_minors(basis, &distance, self.count));
        match nearest.find(|system| is_finite(system, self.count)) {
            Some(system) => self.include(&system),
            None => self.unplaced.extend(Algebraic::real_roots(&values)),
        }
        Some(())
    }
}
