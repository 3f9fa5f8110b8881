//! Local searches in machine arithmetic: a root of a system, a minimum, and least squares.

use nalgebra::{DMatrix, DVector};

pub type Vector = DVector<f64>;
pub type Slopes = DMatrix<f64>;

const MOST_STEPS: usize = 500;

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
    values.iter().all(|value| value.is_finite())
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

/// The triangle of the columns' decomposition into orthogonal ones, and the residual's part along each of those, by the
/// modified method of Gram and Schmidt.
fn triangle(mut columns: Slopes, mut residual: Vector) -> (Slopes, Vector) {
    let count = columns.ncols();
    let (mut upper, mut along) = (Slopes::zeros(count, count), Vector::zeros(count));
    for at in 0..count {
        let (mut own, mut later) = columns.columns_range_pair_mut(at, at + 1..);
        upper[(at, at)] = own.norm();
        if upper[(at, at)] > 0.0 {
            own *= upper[(at, at)].recip();
        }
        for (offset, mut other) in later.column_iter_mut().enumerate() {
            upper[(at, at + 1 + offset)] = own.dot(&other);
            other.axpy(-upper[(at, at + 1 + offset)], &own, 1.0);
        }
        along[at] = own.dot(&residual);
        residual.axpy(-along[at], &own, 1.0);
    }
    (upper, along)
}

/// The least sum of the functions' squares, by Levenberg and Marquardt's method. Steps come from the singular values
/// of the scaled Jacobian, so its condition is not squared.
pub fn least_squares(field: &mut dyn Field, mut place: Vector) -> Search {
    let (mut damping, mut last_size, mut residual) = (1e-3, f64::INFINITY, field.at(&place));
    for _ in 0..MOST_STEPS {
        let distance = residual.norm();
        let (mut upper, along) = triangle(field.slopes(&place), residual.clone());
        if !distance.is_finite() || !is_finite(upper.as_slice()) {
            return Err((Trouble::NotReal, place));
        }
        let scales = Vector::from_iterator(
            place.len(),
            upper
                .column_iter()
                .map(|column| column.norm())
                .map(|norm| if norm > 0.0 { norm } else { 1.0 }),
        );
        for (mut column, scale) in upper.column_iter_mut().zip(&scales) {
            column /= *scale;
        }
        let Some(svd) = upper.try_svd(true, true, f64::EPSILON, 10_000) else {
            break;
        };
        let (Some(left), Some(right)) = (&svd.u, &svd.v_t) else {
            break;
        };
        let (along, sizes) = (left.tr_mul(&along), &svd.singular_values);
        let step = |damping: f64| {
            right
                .tr_mul(&along.zip_map(sizes, |part, size| -part * size / (size * size + damping)))
                .component_div(&scales)
        };
        // No step can gain more than the residual's part along the columns.
        let may_gain = along.norm_squared() > 2e-13 * distance * distance;
        let dampings = std::iter::successors(Some(damping), |damping| Some(damping * 10.0))
            .take_while(|damping| may_gain && *damping < 1e12);
        let lower = dampings
            .map(|damping| (damping, field.at(&(&place + step(damping)))))
            .find(|(_, next)| next.norm() < distance * (1.0 - 1e-13));
        if let Some((used, next)) = lower {
            place += step(used);
            (damping, residual) = ((used / 10.0).max(1e-30), next);
            continue;
        }
        if sizes.min() <= 1e-13 * sizes.max() {
            return Err((Trouble::Singular, place));
        }
        // The sum no longer shows a gain, but undamped steps still shrink.
        let full = step(0.0);
        let (size, whole) = (
            full.component_mul(&scales).amax(),
            place.component_mul(&scales).amax() + distance,
        );
        let is_settled = full
            .iter()
            .zip(&place)
            .all(|(step, value)| step.abs() <= 2e-12 * value.abs());
        let next = (!is_settled && size < 0.95 * last_size).then(|| field.at(&(&place + &full)));
        if let Some(next) = next.filter(|next| next.norm() <= distance + 1e-9 * whole) {
            (place, last_size, residual) = (place + full, size, next);
        } else if size <= 1e-4 * whole {
            let error = full.abs() * 4.0
                + scales.map(|scale| 4.0 * f64::EPSILON * whole / (sizes.min() * scale));
            return Ok(Estimate { place, error });
        } else {
            break;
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
