//! Local searches in machine arithmetic: a root of a system, and a minimum.

use super::scan::short_number;
use nalgebra::{DMatrix, DVector, Dyn, SymmetricEigen};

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

/// Whether the residual rises on both sides of a place at which Newton's steps came to rest. They
/// are also short where a function is merely steep.
pub fn is_hollow(field: &mut dyn Field, found: &Estimate) -> bool {
    let here = field.at(&found.place).amax();
    let step = found.error.sup(&(found.place.abs() * 1e-13)) * 1e3;
    [1.0, -1.0].iter().all(|side| {
        let beside = field.at(&(&found.place + &step * *side)).amax();
        beside.is_nan() || beside >= 2.0 * here
    })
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

/// A lower place on the floor of a flat valley that bends away from each straight line, as that of
/// `(y-x^2)*(y-2*x^2)` does at the origin.
pub(super) fn along_valley(
    field: &mut dyn Field,
    place: &Vector,
    bends: &SymmetricEigen<f64, Dyn>,
) -> Option<Vector> {
    let is_flat = |bend: f64| bend.abs() <= 1e-6 * bends.eigenvalues.amax();
    let here = field.at(place)[0];
    let flat_axes = (0..place.len()).filter(|&at| is_flat(bends.eigenvalues[at]));
    for axis in flat_axes.map(|at| bends.eigenvectors.column(at)) {
        for distance in [1e-3, -1e-3, 1e-2, -1e-2] {
            let mut next = place + axis * distance * place.amax().max(1.0);
            for _ in 0..3 {
                let slopes = bends.eigenvectors.tr_mul(&field.slopes(&next).transpose());
                let down = |slope: f64, bend: f64| {
                    if is_flat(bend) {
                        0.0
                    } else {
                        -slope / bend.abs()
                    }
                };
                next += &bends.eigenvectors * slopes.column(0).zip_map(&bends.eigenvalues, down);
            }
            if field.at(&next)[0] < here - 8.0 * f64::EPSILON * here.abs() {
                return Some(next);
            }
        }
    }
    None
}

/// Whether the function takes the value that it comes down to. `Ln(x^2)` falls without end towards 0, and `Floor(x)-x`
/// jumps up just where it would reach -1.
pub fn is_attained(field: &mut dyn Field, found: &Estimate) -> bool {
    let here = field.at(&found.place)[0];
    let noise = 1e-12 * here.abs();
    (0..found.place.len()).all(|at| {
        let (own, error) = (found.place[at], found.error[at]);
        let mut rise_at = |value: f64| {
            let mut place = found.place.clone();
            place[at] = value;
            field.at(&place)[0] - here
        };
        let levels_out = [-1.0, 1.0].map(|side: f64| {
            let [near, far] = [1e1, 1e5].map(|times| rise_at(own + side * times * error));
            near <= 0.1 * far + noise || far < 0.0 || far.is_nan()
        });
        if levels_out == [true; 2] {
            return true;
        }
        // At a jump the value is known only if the place is a short number.
        let short = short_number(own, 10.0 * error);
        let scale = rise_at(own - 10.0 * error).max(rise_at(own + 10.0 * error));
        short.is_some_and(|short| rise_at(short).abs() <= 1e-4 * scale)
    })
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
        if let Some(lower) = along_valley(field, &place, &eigen) {
            place = lower;
            continue;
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

#[test]
fn a_valley_that_bends_and_falls_is_no_minimum() {
    let mut saddle = |p: &Vector| vec![(p[1] - p[0] * p[0]) * (p[1] - 2.0 * p[0] * p[0])];
    assert!(minimum(&mut saddle, vec![0.0, 0.0].into()).is_err());
}

#[test]
fn a_value_that_is_only_approached_is_not_attained() {
    let verdict = |f: fn(f64) -> f64| {
        let mut field = |x: &Vector| vec![f(x[0])];
        let found = minimum(&mut field, vec![2.5].into()).unwrap();
        is_attained(&mut field, &found)
    };
    assert!(verdict(|x| x - x.floor()) && verdict(|x| (x - 1.0 / 3.0).abs().sqrt()));
    assert!(!verdict(|x| x.floor() - x) && !verdict(|x| (x * x).ln()));
}
