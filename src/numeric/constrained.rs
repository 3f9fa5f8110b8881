//! A local minimum under constraints, in machine floats.
//!
//! It is the method of multipliers of Hestenes, Powell and Rockafellar: a penalty stands in for the constraints, and
//! is shifted after each round until they hold. Each round is minimised by Newton's method.

use nalgebra::{DMatrix, DVector, Dyn, SymmetricEigen};

use super::search::{Field, Slopes, along_valley};
use crate::halt;

const MOST_ROUNDS: usize = 60;
const MOST_STEPS: usize = 200;
/// A change of place that is smaller, relative to the place, ends a search.
const TOLERANCE: f64 = 1e-13;
/// A search that cannot get closer than this has failed.
const LOOSEST: f64 = 1e-5;

type Vector = DVector<f64>;
pub type Function = Box<dyn Fn(&[f64]) -> f64>;

/// A function with its derivative in each variable. Where it has no value it gives NaN.
pub struct Smooth {
    pub value: Function,
    pub slopes: Vec<Function>,
}

impl Smooth {
    fn at(&self, x: &Vector) -> f64 {
        (self.value)(x.as_slice())
    }

    fn gradient(&self, x: &Vector) -> Vector {
        halt::poll();
        Vector::from_iterator(x.len(), self.slopes.iter().map(|slope| slope(x.as_slice())))
    }

    /// By central differences of the gradient.
    fn hessian(&self, x: &Vector) -> DMatrix<f64> {
        let column = |at: usize| {
            let mut step = Vector::zeros(x.len());
            step[at] = 1e-6 * (x[at].abs() + 1e-4);
            (self.gradient(&(x + &step)) - self.gradient(&(x - &step))) / (2.0 * step[at])
        };
        DMatrix::from_columns(&(0..x.len()).map(column).collect::<Vec<_>>())
    }
}

/// It must be zero, or else not negative.
pub struct Constraint {
    pub function: Smooth,
    pub is_equation: bool,
}

pub struct Minimum {
    pub place: Vec<f64>,
    pub value: f64,
    /// Estimates, and no bounds.
    pub place_error: f64,
    pub value_error: f64,
}

struct Penalised<'a> {
    objective: &'a Smooth,
    constraints: &'a [Constraint],
    multipliers: Vec<f64>,
    stiffness: f64,
}

impl Penalised<'_> {
    /// How hard each constraint pushes at this place, which is its next multiplier.
    fn forces(&self, x: &Vector) -> Vec<f64> {
        let force = |(given, multiplier): (&Constraint, &f64)| match multiplier
            - self.stiffness * given.function.at(x)
        {
            force if force < 0.0 && !given.is_equation => 0.0,
            force => force,
        };
        self.constraints
            .iter()
            .zip(&self.multipliers)
            .map(force)
            .collect()
    }

    fn value(&self, x: &Vector) -> f64 {
        halt::poll();
        self.objective.at(x)
            + self
                .forces(x)
                .iter()
                .map(|force| force * force)
                .sum::<f64>()
                / (2.0 * self.stiffness)
    }

    fn gradient(&self, x: &Vector) -> Vector {
        let pushing = self
            .constraints
            .iter()
            .zip(self.forces(x))
            .filter(|(_, force)| *force != 0.0);
        pushing.fold(self.objective.gradient(x), |sum, (given, force)| {
            sum - given.function.gradient(x) * force
        })
    }

    /// The principal curvatures and their axes.
    fn curvatures(&self, x: &Vector) -> Option<SymmetricEigen<f64, Dyn>> {
        let mut hessian = self.objective.hessian(x);
        for (given, force) in self.constraints.iter().zip(self.forces(x)) {
            if force != 0.0 || given.is_equation {
                let normal = given.function.gradient(x);
                hessian += &normal * normal.transpose() * self.stiffness
                    - given.function.hessian(x) * force;
            }
        }
        if !hessian.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        ((&hessian + hessian.transpose()) / 2.0).try_symmetric_eigen(f64::EPSILON, 100 * x.len())
    }

    /// Where the curvature vanishes, a small step proves nothing. So this looks along each axis for the distance at
    /// which the ground rises on both sides, and gives the greatest. An error is a lower place nearby.
    fn enclose(&self, x: &Vector) -> Result<f64, Vector> {
        let Some(eigen) = self.curvatures(x) else {
            return Ok(f64::INFINITY);
        };
        let is_lower = |place: &Vector| self.value(place) < self.value(x) - self.noise(x);
        if let Some(lower) = along_valley(&mut &*self, x, &eigen).filter(is_lower) {
            return Err(lower);
        }
        let (reach, mut widest) = (1.0 + x.amax(), 0.0f64);
        for axis in eigen.eigenvectors.column_iter() {
            let rises =
                |distance: f64| self.gradient(&(x + axis * distance)).dot(&axis) * distance >= 0.0;
            let mut distances = (4..15).rev().map(|digits| reach * 0.1f64.powi(digits));
            match distances.find(|&distance| rises(distance) && rises(-distance)) {
                Some(distance) => widest = widest.max(distance),
                None => {
                    let mut beside = [1e-3, -1e-3]
                        .into_iter()
                        .map(|side| x + axis * (side * reach));
                    if let Some(lower) = beside.find(is_lower) {
                        return Err(lower);
                    }
                }
            }
        }
        Ok(widest)
    }

    fn noise(&self, x: &Vector) -> f64 {
        1e-14 * (self.value(x).abs() + self.objective.at(x).abs()) + f64::MIN_POSITIVE
    }

    /// Newton's step, with each curvature taken as positive. Where one is negative, the step also leaves along it.
    fn step(&self, x: &Vector) -> Option<Vector> {
        let (gradient, eigen) = (self.gradient(x), self.curvatures(x)?);
        let (flat, reach) = (
            1e-13 * eigen.eigenvalues.amax() + f64::MIN_POSITIVE,
            1.0 + x.amax(),
        );
        let mut step = Vector::zeros(x.len());
        for (&curvature, axis) in eigen
            .eigenvalues
            .iter()
            .zip(eigen.eigenvectors.column_iter())
        {
            let mut length = -axis.dot(&gradient) / curvature.abs().max(flat);
            if curvature < -1e5 * flat {
                length += (0.1 * reach).copysign(length);
            }
            step += axis * length.clamp(-reach, reach);
        }
        step.iter().all(|entry| entry.is_finite()).then_some(step)
    }

    /// The minimum near a place, and the size of the last step.
    fn descend(&self, start: &Vector) -> Option<(Vector, f64)> {
        let (mut x, mut last) = (start.clone(), f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let (step, here, reach) = (self.step(&x)?, self.value(&x), 1.0 + x.amax());
            let size = step.amax();
            // Small steps that no longer shrink are noise.
            if size <= TOLERANCE * reach || (size >= last && size <= 1e-3 * LOOSEST * reach) {
                return Some((x + step, size));
            }
            let noise = self.noise(&x);
            let mut trials = (0..40).map(|halvings| &x + &step * 0.5f64.powi(halvings));
            match trials.find(|trial| self.value(trial) <= here + noise) {
                Some(next) if next != x => (x, last) = (next, size),
                _ => break,
            }
        }
        let size = self.step(&x)?.amax();
        (size <= LOOSEST * (1.0 + x.amax())).then_some((x, size))
    }
}

impl Field for &Penalised<'_> {
    fn at(&mut self, place: &Vector) -> Vector {
        Vector::repeat(1, self.value(place))
    }

    fn slopes(&mut self, place: &Vector) -> Slopes {
        Slopes::from_row_slice(1, place.len(), self.gradient(place).as_slice())
    }
}

/// `None` if the search does not settle at a place where the constraints hold.
pub fn minimize(objective: &Smooth, constraints: &[Constraint], start: &[f64]) -> Option<Minimum> {
    let mut x = Vector::from_column_slice(start);
    let stiffness = 10.0 * (objective.gradient(&x).amax() / (1.0 + x.amax())).clamp(1e-6, 1e6);
    let mut problem = Penalised {
        objective,
        constraints,
        multipliers: vec![0.0; constraints.len()],
        stiffness,
    };
    let (mut last_gap, mut best) = (f64::INFINITY, None::<Minimum>);
    for _ in 0..MOST_ROUNDS {
        let Some((next, last_step)) = problem.descend(&x) else {
            problem.stiffness *= 10.0;
            continue;
        };
        let last_step = match problem.enclose(&next) {
            Ok(distance) => distance.max(last_step),
            Err(lower) => {
                (x, best) = (lower, None);
                continue;
            }
        };
        // How far, as a distance, each constraint is from holding, or from being tight where it pushes.
        let forces = problem.forces(&next);
        let distance = |at: usize| {
            (forces[at] - problem.multipliers[at]).abs()
                / problem.stiffness
                / (constraints[at].function.gradient(&next).amax() + f64::MIN_POSITIVE)
        };
        let (gap, reach) = (
            (0..forces.len()).map(distance).fold(0.0, f64::max),
            1.0 + next.amax(),
        );
        let place_error = 10.0 * (gap + last_step + f64::EPSILON * reach) + (&next - &x).amax();
        if place_error
            <= best
                .as_ref()
                .map_or(LOOSEST * reach, |best| best.place_error)
        {
            let value = objective.at(&next);
            let slope = objective.gradient(&next).lp_norm(1)
                + objective.hessian(&next).norm() * place_error;
            best = Some(Minimum {
                place: next.as_slice().to_vec(),
                value,
                place_error,
                value_error: slope * place_error + 16.0 * f64::EPSILON * value.abs(),
            });
        }
        if place_error <= 30.0 * TOLERANCE * reach {
            break;
        }
        if gap > last_gap / 10.0 && gap > TOLERANCE * reach {
            problem.stiffness *= 10.0;
        }
        (x, problem.multipliers, last_gap) = (next, forces, gap);
    }
    best.filter(|found| found.value.is_finite() && found.value_error.is_finite())
}

#[test]
fn it_leaves_a_maximum_and_finds_the_lowest_point_of_a_circle() {
    let height = Smooth {
        value: Box::new(|x| x[1]),
        slopes: vec![Box::new(|_| 0.0), Box::new(|_| 1.0)],
    };
    let circle = Smooth {
        value: Box::new(|x| x[0] * x[0] + x[1] * x[1] - 4.0),
        slopes: vec![Box::new(|x| 2.0 * x[0]), Box::new(|x| 2.0 * x[1])],
    };
    let found = minimize(
        &height,
        &[Constraint {
            function: circle,
            is_equation: true,
        }],
        &[0.0, 2.0],
    )
    .unwrap();
    assert!((found.value + 2.0).abs() <= found.value_error && found.value_error < 1e-9);
    assert!(minimize(&height, &[], &[0.0, 0.0]).is_none());
}
