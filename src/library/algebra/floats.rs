//! The way of a large matrix of decimals to machine floats and back.
//!
//! A small matrix, or one for which floats are not good enough, takes the exact way, which rounds at its end.

use super::matrices::Matrix;
use crate::library::prelude::*;
use crate::number::{Ball, Decimal, Scaled, Short, context};
use crate::numeric::matrix::{Complex, Floats, Rough};
use crate::tidy::complex;

/// Up to this size the exact way takes no time, and gets every digit of every entry right.
pub const SMALL: usize = 8;
const MOST_DIGITS: u64 = 15;
/// The largest entry of a result may lack so many of the working digits.
const DIGITS_SPARED: i32 = 2;
/// Squares of these neither overflow nor vanish.
const SAFE_SIZES: std::ops::Range<f64> = 1e-100..1e100;
/// Beyond this power of ten, exact sums would be long.
const LARGEST_EXPONENT: i64 = 100;

#[inline]
fn real(entry: &Expr) -> Option<f64> {
    let value = match entry {
        _ if let Some(recipe) = entry.recipe() => crate::tidy::numeric::to_f64(&recipe.exact())?,
        _ if let Some(value) = entry.short_value().and_then(Scaled::to_f64) => value,
        _ if entry.is_decimal() => entry.decimal()?.to_f64(),
        _ => Ball::rational(&entry.rational()?, 64).to_f64(),
    };
    (SAFE_SIZES.contains(&value.abs()) || entry.is_zero()).then_some(value)
}

pub fn read(matrix: &Matrix) -> Option<Floats> {
    let mut floats = Floats::zeros(matrix.height(), matrix.width());
    for (row, entries) in matrix.rows().enumerate() {
        for (column, entry) in entries.iter().enumerate() {
            halt::poll();
            let value = if entry.has_head(sym::Complex) {
                let [re, im] = entry.arguments(sym::Complex)?;
                Complex::new(real(&re)?, real(&im)?)
            } else {
                real(entry)?.into()
            };
            floats.set(row, column, value);
        }
    }
    Some(floats)
}

/// Whether it holds a decimal that does not just stand for an exact number inside `N`.
pub fn is_decimal(entry: &Expr) -> bool {
    entry.any(&mut |part| part.is_plain_decimal())
}

/// A matrix that floats are to be tried on.
pub struct Machine {
    pub floats: Floats,
    /// `N` promises every digit for exact input.
    pub is_exact: bool,
}

impl Machine {
    pub fn of(matrix: &Matrix) -> Option<Self> {
        if matrix.height().min(matrix.width()) <= SMALL || context::digits() > MOST_DIGITS {
            return None;
        }
        let is_exact = !matrix.entries().any(is_decimal);
        if is_exact && !context::is_numeric() {
            return None;
        }
        Some(Self {
            floats: read(matrix)?,
            is_exact,
        })
    }

    /// For a result that is determined by the matrix. `None` if too few of its digits are known.
    pub fn write(&self, rough: &Rough) -> Option<Matrix> {
        let least = rough.error * 10f64.powi(context::digits() as i32 + 1);
        let is_sure = |part: f64| part.abs() >= least;
        if self.is_exact
            && !rough.values.iter().all(|z| {
                is_sure(z.re) && (z.im == 0.0 || is_sure(z.im) || z.im.abs() <= rough.error)
            })
        {
            return None;
        }
        write(rough)
    }
}

/// Each entry with the digits that the error leaves it, which may be none. `None` if the largest has too few.
pub fn write(rough: &Rough) -> Option<Matrix> {
    let (digits, largest) = (context::digits() as i32, rough.largest());
    if rough.error * 10f64.powi((digits - DIGITS_SPARED).max(DIGITS_SPARED)) > largest
        || !(1e-250..1e250).contains(&largest)
    {
        return None;
    }
    let last_place = rough.error.max(largest * f64::EPSILON).log10().ceil() as i32;
    let first_place = (largest.log10().floor() as i32 + 1 - digits).max(last_place);
    // A value is rounded at the highest place that leaves it all its digits, or else at the last that is known.
    let places = (last_place..=first_place).rev();
    let scales: Vec<_> = places.map(|place| (place, 10f64.powi(-place))).collect();
    let least_full = 10f64.powi(digits - 1);
    let decimal = |value: f64| {
        let is_full = |&&(_, scale): &&(i32, f64)| value.abs() * scale >= least_full;
        let &(place, scale) = (scales.iter().find(is_full)).unwrap_or(&scales[scales.len() - 1]);
        let mantissa = (value * scale + 0.5f64.copysign(value)) as i64;
        if mantissa == 0 || value.abs() <= rough.error {
            return Expr::ZERO;
        }
        match Scaled::new(mantissa, place.into()).and_then(Short::of_scaled) {
            Some(short) => Expr::Short(short),
            None => Decimal::new(mantissa.into(), place.into()).into(),
        }
    };
    let entry = |row: usize, column: usize| match rough.values[(row, column)] {
        Complex { re, im: 0.0 } => decimal(re),
        Complex { re, im } => complex(decimal(re), decimal(im)),
    };
    Some(Matrix::build(
        rough.values.nrows(),
        rough.values.ncols(),
        entry,
    ))
}

pub fn determinant(matrix: &Matrix) -> Option<Expr> {
    let value = Machine::of(matrix)
        .filter(|machine| !machine.is_exact)?
        .floats
        .determinant()?;
    let digits_of = |part: &Ball| {
        ((part.upper().exponent() - part.radius().exponent() - 1) as f64
            * std::f64::consts::LOG10_2) as u64
    };
    let part = |part: &Ball| match digits_of(part).min(context::digits()) {
        0 => Expr::ZERO,
        digits => part.midpoint().to_decimal(digits).0.into(),
    };
    let known = digits_of(&value.re).max(digits_of(&value.im));
    (known > 0 && known + DIGITS_SPARED as u64 >= context::digits())
        .then(|| complex(part(&value.re), part(&value.im)))
}

/// The product of large matrices of real decimals. The sums are exact, and are rounded once.
pub fn product(a: &Matrix, b: &Matrix) -> Option<Matrix> {
    if a.width() <= SMALL
        || context::is_numeric()
        || ![a, b].iter().any(|matrix| {
            matrix
                .entries()
                .all(|entry| entry.is_zero() || is_decimal(entry))
        })
    {
        return None;
    }
    let scaled = |matrix: &Matrix| {
        let decimals = matrix.try_map(|entry| {
            entry
                .decimal()
                .filter(|value| value.exponent().abs() < LARGEST_EXPONENT)
        })?;
        let least = decimals.entries().map(Decimal::exponent).min()?;
        Some((
            decimals.map(|value| {
                value.mantissa() * Integer::power_of_ten((value.exponent() - least) as u64)
            }),
            least,
        ))
    };
    let ((a, a_exponent), (b, b_exponent)) = (scaled(a)?, scaled(b)?);
    let rounded = |sum: &Integer| {
        if sum.is_zero() {
            Expr::ZERO
        } else {
            Decimal::new(sum.clone(), a_exponent + b_exponent)
                .rounded(context::digits())
                .into()
        }
    };
    Some(a.times(&b).map(rounded))
}
