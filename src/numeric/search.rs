//! Local searches in machine arithmetic: a root of a system, and a minimum.

use nalgebra::{DMatrix, DVector};

pub type Vector = DVector<f64>;
pub type Slopes = DMatrix<f64>;

pub const MOST_STEPS: usize = 500;

/// Several functions of several variables. A value that is not real is NaN.
pub trait Field {
    fn at(&mut self, place: &Vector) -> Vector;

    /// A row for each function. The default is central differences.
    fn slopes(&mut self, place: &Vector) -> Slopes {
        differences(&mut |place| self.at(place), place, 1e-6)
    }
}

/// Central differences over a step that is relative to each variable.
pub fn differences(f: &mut dyn FnMut(&Vector) -> Vector, place: &Vector, step: f64) -> Slopes {
    let column = |at: usize| {
        let (mut above, mut below) = (place.clone(), place.clone());
        let step = step * place[at].abs().max(1e-2);
        above[at] += step;
        below[at] -= step;
        (f(&above) - f(&below)) / (2.0 * step)
    };
    Slopes::from_columns(&(0..place.len()).map(column).collect::<Vec<_>>())
}

pub fn is_finite(values: &[f64]) -> bool {
    // Without an early exit the loop runs on vectors.
    values
        .iter()
        .fold(true, |all, value| all & value.is_finite())
}

/// Where a search ended, and an estimate of each variable's error.
pub struct Estimate {
    pub place: Vector,
    pub error: Vector,
}

#[derive(Debug, PartialEq)]
pub enum Trouble {
    NotReal,
    Singular,
    Unsettled,
}

/// A search that failed, and the place that it had reached.
pub type Search = Result<Estimate, (Trouble, Vector)>;

/// The first of the step and its halves that leads to a lower value.
fn descend(
    height: &mut dyn FnMut(&Vector) -> f64,
    place: &Vector,
    step: &Vector,
) -> Option<Vector> {
    let here = height(place);
    (0..60)
        .map(|halvings| place + step * 0.5f64.powi(halvings))
        .find(|next| height(next) < here)
}

/// Newton's method, with each step halved until the residual falls.
pub fn root(field: &mut dyn Field, mut place: Vector) -> Search {
    let scale = place.amax().max(1e-3);
    for _ in 0..MOST_STEPS {
        let values = field.at(&place);
        if !is_finite(values.as_slice()) {
            return Err((Trouble::NotReal, place));
        }
        let step = field
            .slopes(&place)
            .lu()
            .solve(&-&values)
            .filter(|step| is_finite(step.as_slice()));
        let Some(step) = step else {
            return Err((Trouble::Singular, place));
        };
        let is_settled = step.amax() <= 1e-14 * place.amax().max(1e-6 * scale);
        match descend(&mut |place| field.at(place).amax(), &place, &step)
            .filter(|next| is_finite(field.at(next).as_slice()))
        {
            Some(next) if !is_settled => place = next,
            _ if step.amax() <= 1e-10 * place.amax().max(1e-6 * scale) => {
                return Ok(Estimate {
                    place,
                    error: step.abs() * 4.0,
                });
            }
            _ => break,
        }
    }
    Err((Trouble::Unsettled, place))
}

/// Looks both ways along each axis at falling distances. It gives a lower place, or else the least distance at which
/// every probe was plainly higher.
fn probe(field: &mut dyn Field, place: &Vector, axes: &Slopes) -> Result<Option<f64>, Vector> {
    let here = field.at(place)[0];
    let (noise, mut clear) = (8.0 * f64::EPSILON * here.abs(), None);
    for power in 2..15 {
        let distance = place.amax().max(1e-2) * 0.1f64.powi(power);
        let mut is_clear = true;
        for axis in axes.column_iter() {
            for next in [place + axis * distance, place - axis * distance] {
                let rise = field.at(&next)[0] - here;
                if rise < -noise {
                    return Err(next);
                }
                is_clear &= rise > noise;
            }
        }
        if is_clear {
            clear = Some(distance);
        }
    }
    Ok(clear)
}

/// A local minimum of one function, by Newton's method with the curvatures taken as positive. Probes lead it away
/// from saddles and inflections.
pub fn minimum(field: &mut dyn Field, mut place: Vector) -> Search {
    for _ in 0..MOST_STEPS {
        let gradient = field.slopes(&place).row(0).transpose();
        let curvature = differences(
            &mut |place| field.slopes(place).row(0).transpose(),
            &place,
            1e-5,
        );
        if !field.at(&place)[0].is_finite() {
            return Err((Trouble::NotReal, place));
        }
        let curvature = (&curvature + curvature.transpose())
            .map(|entry| if entry.is_finite() { entry / 2.0 } else { 0.0 });
        let Some(eigen) = curvature.try_symmetric_eigen(f64::EPSILON, 10_000) else {
            break;
        };
        let reach = 10.0 * place.amax().max(1.0);
        let along = eigen.eigenvectors.tr_mul(&gradient);
        let along = along.zip_map(&eigen.eigenvalues, |slope, bend| {
            -slope / bend.abs().max(slope.abs() / reach).max(f64::MIN_POSITIVE)
        });
        let step = &eigen.eigenvectors * along;
        if let Some(next) = descend(&mut |place| field.at(place)[0], &place, &step) {
            let is_tiny = (&next - &place).amax() <= 1e-9 * place.amax().max(1e-2);
            place = next;
            if place.amax() > 1e100 {
                break;
            } else if !is_tiny {
                continue;
            }
        }
        match probe(field, &place, &eigen.eigenvectors) {
            Err(lower) => place = lower,
            // Probes alone cannot tell a minimum from a sharp valley that still falls.
            Ok(Some(distance)) if place.len() == 1 || step.amax() <= 10.0 * distance => {
                return Ok(Estimate {
                    error: Vector::repeat(place.len(), distance),
                    place,
                });
            }
            Ok(_) => return Err((Trouble::Singular, place)),
        }
    }
    Err((Trouble::Unsettled, place))
}

#[cfg(test)]
impl<F: FnMut(&Vector) -> Vec<f64>> Field for F {
    fn at(&mut self, place: &Vector) -> Vector {
        self(place).into()
    }
}

#[test]
fn an_inflection_is_no_minimum() {
    assert!(minimum(&mut |x: &Vector| vec![x[0].powi(3)], vec![1.0].into()).is_err());
    let found = minimum(&mut |x: &Vector| vec![(x[0] - 2.0).abs()], vec![0.3].into()).unwrap();
    assert!((found.place[0] - 2.0).abs() < 1e-9);
}
