//! Nonlinear least squares.

use super::search::{Estimate, Field, MOST_STEPS, Search, Slopes, Trouble, Vector, is_finite};

/// Where the first start fails, so many others are ranked, and so many of the best are followed.
const MOST_RANKED_STARTS: usize = 600;
const MOST_FOLLOWED_STARTS: usize = 8;

/// The distances of a model from its points, as a function of its parameters.
pub trait Model {
    /// The root of the sum of their squares.
    fn distance(&mut self, place: &Vector) -> f64;

    /// With a row for each point: the derivative in each parameter, and last the distance.
    fn linearised(&mut self, place: &Vector) -> Triangle;
}

/// What orthogonal maps leave of a tall matrix. The rows come a block at a time, so the matrix is never held whole.
pub struct Triangle {
    upper: Slopes,
}

impl Triangle {
    pub fn new(columns: usize) -> Self {
        Self {
            upper: Slopes::zeros(columns, columns),
        }
    }

    /// For any functions, whose derivatives are taken all at once.
    pub fn of_field(field: &mut dyn Field, place: &Vector) -> Self {
        let mut rows = field.slopes(place).insert_column(place.len(), 0.0);
        rows.set_column(place.len(), &field.at(place));
        let mut triangle = Self::new(rows.ncols());
        triangle.absorb(&mut rows);
        triangle
    }

    /// One of Householder's reflections for each column moves all of its length onto the diagonal. The rows are spent.
    pub fn absorb(&mut self, rows: &mut Slopes) {
        for at in 0..rows.ncols() {
            let (own, mut later) = rows.columns_range_pair_mut(at, at + 1..);
            let (diagonal, below) = (self.upper[(at, at)], own.dot(&own));
            if below == 0.0 {
                continue;
            }
            let length = (diagonal * diagonal + below).sqrt().copysign(diagonal);
            // The mirror's normal is the column with this on the diagonal, in which nothing cancels.
            let head = diagonal + length;
            for (column, mut other) in (at + 1..).zip(later.column_iter_mut()) {
                let share = (head * self.upper[(at, column)] + own.dot(&other)) / length / head;
                self.upper[(at, column)] -= share * head;
                for (entry, normal) in other.as_mut_slice().iter_mut().zip(own.as_slice()) {
                    *entry -= share * normal;
                }
            }
            self.upper[(at, at)] = -length;
        }
    }

    fn distance(&self) -> f64 {
        self.upper.column(self.upper.ncols() - 1).norm()
    }
}

/// The steps that a linearised model suggests. They come from the singular values of the scaled Jacobian, so its
/// condition is not squared.
struct Steps {
    /// The length of each column of the Jacobian.
    scales: Vector,
    sizes: Vector,
    /// The residual's part along each left singular vector.
    along: Vector,
    /// A row for each right singular vector.
    directions: Slopes,
}

impl Steps {
    fn new(triangle: &Triangle) -> Option<Self> {
        let count = triangle.upper.ncols() - 1;
        let mut jacobian = triangle.upper.view((0, 0), (count, count)).into_owned();
        let mut scales = Vector::repeat(count, 1.0);
        for (mut column, scale) in jacobian.column_iter_mut().zip(&mut scales) {
            if column.norm() > 0.0 {
                *scale = column.norm();
                column /= *scale;
            }
        }
        let svd = jacobian.try_svd(true, true, f64::EPSILON, 10_000)?;
        Some(Self {
            scales,
            along: svd.u?.tr_mul(&triangle.upper.column(count).rows(0, count)),
            sizes: svd.singular_values,
            directions: svd.v_t?,
        })
    }

    fn damped(&self, damping: f64) -> Vector {
        let weights = self.along.zip_map(&self.sizes, |part, size| {
            -part * size / (size * size + damping)
        });
        self.directions.tr_mul(&weights).component_div(&self.scales)
    }
}

/// The least sum of squares, by Levenberg and Marquardt's method, and the distance that is left.
fn least_squares(
    model: &mut dyn Model,
    mut place: Vector,
) -> Result<(Estimate, f64), (Trouble, Vector)> {
    let (mut damping, mut last_size, mut here) = (1e-3, f64::INFINITY, model.linearised(&place));
    'search: for _ in 0..MOST_STEPS {
        if !is_finite(here.upper.as_slice()) {
            return Err((Trouble::NotReal, place));
        }
        let Some(steps) = Steps::new(&here) else {
            break;
        };
        let distance = here.distance();
        // No step can gain more than the residual's part along the columns.
        let may_gain = steps.along.norm_squared() > 2e-13 * distance * distance;
        let mut tried = damping;
        while may_gain && tried < 1e12 {
            let next = &place + steps.damped(tried);
            let there = model.linearised(&next);
            if there.distance() < distance * (1.0 - 1e-13) {
                (place, here, damping) = (next, there, (tried / 10.0).max(1e-30));
                continue 'search;
            }
            tried *= 10.0;
        }
        if steps.sizes.min() <= 1e-13 * steps.sizes.max() {
            return Err((Trouble::Singular, place));
        }
        // The sum no longer shows a gain, but undamped steps still shrink.
        let full = steps.damped(0.0);
        let size = full.component_mul(&steps.scales).amax();
        let whole = place.component_mul(&steps.scales).amax() + distance;
        let is_settled = full
            .iter()
            .zip(&place)
            .all(|(step, value)| step.abs() <= 2e-12 * value.abs());
        if !is_settled && size < 0.95 * last_size {
            let there = model.linearised(&(&place + &full));
            if there.distance() <= distance + 1e-9 * whole {
                (place, here, last_size) = (place + full, there, size);
                continue;
            }
        }
        if size > 1e-4 * whole {
            break;
        }
        let rounding = steps
            .scales
            .map(|scale| f64::EPSILON * whole / (steps.sizes.min() * scale));
        let error = (full.abs() + rounding) * 4.0;
        return Ok((Estimate { place, error }, distance));
    }
    Err((Trouble::Unsettled, place))
}

/// The sizes that a parameter is likely to have: those of the data, their inverses, and 1.
pub fn likely_values(inputs: &[f64], heights: &Vector) -> Vec<f64> {
    let low = inputs.iter().copied().fold(f64::INFINITY, f64::min);
    let high = inputs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let (span, peak) = (high - low, heights.iamax());
    let mut values = vec![
        1.0,
        heights[peak],
        1.0 / span,
        -1.0 / span,
        inputs[peak],
        low.midpoint(high),
        span / 5.0,
        10.0 / span,
    ];
    values.retain(|value| value.is_normal());
    values
}

/// The start whose open parameters take the likely values that the digits of a number pick.
fn numbered_start(starts: &[Option<f64>], likely: &[f64], mut number: usize) -> Vector {
    let mut next = || {
        let value = likely[number % likely.len()];
        number /= likely.len();
        value
    };
    Vector::from_iterator(
        starts.len(),
        starts.iter().map(|start| start.unwrap_or_else(&mut next)),
    )
}

/// A parameter with no start is 1 at first. If that fails, or leaves more than a fair distance, it starts from the
/// likely values.
pub fn from_likely_starts(
    model: &mut dyn Model,
    starts: &[Option<f64>],
    likely: &[f64],
    fair: f64,
) -> Search {
    let first = least_squares(model, numbered_start(starts, &[1.0], 0));
    let open = starts.iter().filter(|start| start.is_none()).count();
    let mut least = first.as_ref().map_or(f64::INFINITY, |found| found.1);
    let first = first.map(|found| found.0);
    if open == 0 || least <= fair {
        return first;
    }
    let count = likely.len().saturating_pow(open as u32);
    let mut ranked = Vec::new();
    for index in 0..count.min(MOST_RANKED_STARTS) {
        // A prime stride spreads the choices over all of them, where they are too many.
        let start = numbered_start(starts, likely, index * 1_000_003 % count);
        let distance = model.distance(&start);
        if distance.is_finite() {
            ranked.push((distance, start));
        }
    }
    ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let mut best = first;
    for (_, start) in ranked.into_iter().take(MOST_FOLLOWED_STARTS) {
        let Ok((estimate, distance)) = least_squares(model, start) else {
            continue;
        };
        if distance < least * (1.0 - 1e-9) {
            (best, least) = (Ok(estimate), distance);
        }
    }
    best
}

#[cfg(test)]
impl<F: FnMut(&Vector) -> Vec<f64>> Model for F {
    fn distance(&mut self, place: &Vector) -> f64 {
        self.at(place).norm()
    }

    fn linearised(&mut self, place: &Vector) -> Triangle {
        Triangle::of_field(self, place)
    }
}

#[test]
fn blocks_of_rows_leave_the_products_of_the_columns_as_they_were() {
    let tall = Slopes::from_fn(11, 3, |row, column| {
        ((row * row + 5 * column * row + column) % 7) as f64 - 3.0
    });
    let mut triangle = Triangle::new(3);
    for (first, count) in [(0, 2), (2, 8), (10, 1)] {
        triangle.absorb(&mut tall.rows(first, count).into_owned());
    }
    assert!((triangle.upper.tr_mul(&triangle.upper) - tall.tr_mul(&tall)).amax() < 1e-12);
    assert_eq!(triangle.upper.upper_triangle(), triangle.upper);
}

#[test]
fn a_decay_is_fitted_though_a_rate_of_one_sees_none_of_the_points() {
    let times: Vec<_> = (1..20).map(|at| f64::from(at) * 1000.0).collect();
    let model = |size: f64, rate: f64| times.iter().map(move |time| size * (-rate * time).exp());
    let heights = Vector::from(model(5.0, 2e-4).collect::<Vec<_>>());
    let mut gaps = |at: &Vector| {
        model(at[0], at[1])
            .zip(&heights)
            .map(|(own, height)| own - height)
            .collect::<Vec<_>>()
    };
    assert!(least_squares(&mut gaps, Vector::repeat(2, 1.0)).is_err());
    let found = from_likely_starts(
        &mut gaps,
        &[None, None],
        &likely_values(&times, &heights),
        1.0,
    )
    .unwrap();
    assert!((found.place[0] - 5.0).abs() < 1e-8 && (found.place[1] - 2e-4).abs() < 1e-12);
}
