//! Matrices of machine floats, through `nalgebra`. A method gives `None` where it breaks down.
//!
//! An error estimate is the rounding unit times a condition number. It is absolute, and no proof.

use nalgebra::{ComplexField, DMatrix};

use crate::halt::{self, interrupt};
use crate::number::{Ball, ComplexBall, Magnitude};

pub type Complex = nalgebra::Complex<f64>;

/// The sweeps for each row after which an iteration has failed.
pub(super) const MOST_SWEEPS: usize = 60;

pub(super) trait Scalar: ComplexField<RealField = f64> + Copy {
    fn from_complex(z: Complex) -> Self;

    fn to_complex(self) -> Complex {
        Complex::new(self.real(), self.imaginary())
    }
}

impl Scalar for f64 {
    fn from_complex(z: Complex) -> Self {
        z.re
    }
}

impl Scalar for Complex {
    fn from_complex(z: Complex) -> Self {
        z
    }
}

/// A matrix, and how far its entries may be off.
pub struct Rough {
    pub values: DMatrix<Complex>,
    pub error: f64,
}

impl Rough {
    pub(super) fn new<T: Scalar>(values: &DMatrix<T>, error: f64) -> Option<Self> {
        let is_finite = error.is_finite() && values.iter().all(ComplexField::is_finite);
        is_finite.then(|| Self {
            values: values.map(T::to_complex),
            error,
        })
    }

    pub fn largest(&self) -> f64 {
        largest(&self.values)
    }
}

fn largest<T: Scalar>(matrix: &DMatrix<T>) -> f64 {
    matrix
        .iter()
        .map(|entry| entry.real().abs().max(entry.imaginary().abs()))
        .fold(0.0, f64::max)
}

/// What rounding does to a stable method on a matrix of this size, relative to its norm.
pub(super) fn rounding<T>(matrix: &DMatrix<T>) -> f64 {
    f64::EPSILON * (matrix.nrows().max(matrix.ncols()) as f64).sqrt() * 2.0
}

#[derive(Clone)]
pub struct Floats(DMatrix<Complex>);

/// Runs a generic method on real floats if it can, on a thread that an interrupt may abandon.
macro_rules! run {
    ($method:ident($($matrix:expr),+)) => {{
        if $($matrix.is_real())&&+ {
            let matrices = [$($matrix.checked_copy::<f64>()),+];
            interrupt::abandonable(move || $method(matrices))
        } else {
            let matrices = [$($matrix.checked_copy::<Complex>()),+];
            interrupt::abandonable(move || $method(matrices))
        }
    }};
}
pub(super) use run;

impl Floats {
    pub fn zeros(height: usize, width: usize) -> Self {
        halt::check_items(height.saturating_mul(width));
        Self(DMatrix::zeros(height, width))
    }

    #[inline]
    pub fn set(&mut self, row: usize, column: usize, value: Complex) {
        self.0[(row, column)] = value;
    }

    pub(super) fn is_real(&self) -> bool {
        self.0.iter().all(|entry| entry.im == 0.0)
    }

    pub(super) fn checked_copy<T: Scalar>(&self) -> DMatrix<T> {
        const WORKING_COPIES: usize = 8;
        halt::memory::check_room(WORKING_COPIES * self.0.len() * size_of::<Complex>());
        self.0.map(T::from_complex)
    }

    pub fn inverse(&self) -> Option<Rough> {
        run!(inverse(self))
    }

    /// The matrix must be square.
    pub fn solve(&self, right: &Self) -> Option<Rough> {
        run!(solve(self, right))
    }

    /// As a ball, since it may lie far beyond the range of a float.
    pub fn determinant(&self) -> Option<ComplexBall> {
        let (factors, relative_error) = run!(determinant(self))?;
        let ball = |z: &Complex| ComplexBall {
            re: Ball::float(z.re, 128),
            im: Ball::float(z.im, 128),
        };
        let product = factors
            .iter()
            .fold(ComplexBall::from(1), |product, factor| {
                (product * ball(factor)).midpoint()
            });
        let error = product.upper() * Magnitude::new(relative_error, 0);
        Some(product.map(|part| part.clone().widened(error)))
    }

    /// Falling, as one column.
    pub fn singular_values(&self) -> Option<Rough> {
        run!(singular_values(self))
    }

    /// `[U, S, V]`, thin.
    pub fn singular_factors(&self) -> Option<[Rough; 3]> {
        run!(singular_factors(self))
    }

    /// The matrix must have full rank.
    pub fn pseudo_inverse(&self) -> Option<Rough> {
        run!(pseudo_inverse(self))
    }

    /// The matrix must have full rank.
    pub fn least_squares(&self, right: &Self) -> Option<Rough> {
        let inverse = self.pseudo_inverse()?;
        Rough::new(&(inverse.values * &right.0), inverse.error * right.0.norm())
    }

    /// `[Q, R]`, with a positive diagonal. The matrix must have full rank.
    pub fn orthogonal_factors(&self) -> Option<[Rough; 2]> {
        run!(orthogonal_factors(self))
    }

    /// The upper factor.
    pub fn cholesky(&self) -> Option<Rough> {
        run!(cholesky(self))
    }

    pub fn exp(&self) -> Option<Rough> {
        run!(exp(self))
    }
}

struct Inverted<T: Scalar> {
    factors: nalgebra::LU<T, nalgebra::Dyn, nalgebra::Dyn>,
    inverse: DMatrix<T>,
    relative_error: f64,
}

/// Of an upper triangular matrix, by halves, so that most of the work is in the fast routine for products.
fn triangular_inverse<T: Scalar>(upper: &DMatrix<T>) -> Option<DMatrix<T>> {
    const SMALL: usize = 24;
    let (size, half) = (upper.nrows(), upper.nrows() / 2);
    if size <= SMALL {
        return upper.solve_upper_triangular(&DMatrix::identity(size, size));
    }
    let first = triangular_inverse(&upper.view_range(..half, ..half).into_owned())?;
    let second = triangular_inverse(&upper.view_range(half.., half..).into_owned())?;
    let mut inverse = DMatrix::zeros(size, size);
    inverse
        .view_range_mut(..half, half..)
        .copy_from(&-(&first * upper.view_range(..half, half..) * &second));
    inverse.view_range_mut(..half, ..half).copy_from(&first);
    inverse.view_range_mut(half.., half..).copy_from(&second);
    Some(inverse)
}

/// With partial pivoting. Entries that grow in spite of it count towards the error.
fn inverted<T: Scalar>(a: DMatrix<T>) -> Option<Inverted<T>> {
    let (norm, usual_size) = (a.norm(), largest(&a) * (a.nrows() as f64).sqrt());
    let factors = a.lu();
    let upper = factors.u();
    let mut inverse =
        triangular_inverse(&upper)? * triangular_inverse(&factors.l().transpose())?.transpose();
    factors.p().inv_permute_columns(&mut inverse);
    let growth = (largest(&upper) / usual_size).max(1.0);
    let relative_error = 2.0 * f64::EPSILON * growth * norm * inverse.norm();
    relative_error.is_normal().then_some(Inverted {
        factors,
        inverse,
        relative_error,
    })
}

fn inverse<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<Rough> {
    let found = inverted(a)?;
    Rough::new(
        &found.inverse,
        found.relative_error * largest(&found.inverse),
    )
}

fn solve<T: Scalar>([a, right]: [DMatrix<T>; 2]) -> Option<Rough> {
    let found = inverted(a)?;
    let solution = found.factors.solve(&right)?;
    Rough::new(&solution, found.relative_error * largest(&solution))
}

fn determinant<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<(Vec<Complex>, f64)> {
    let found = inverted(a)?;
    let mut factors: Vec<_> = found
        .factors
        .u()
        .diagonal()
        .iter()
        .map(|pivot| pivot.to_complex())
        .collect();
    factors.push(found.factors.p().determinant::<f64>().into());
    Some((factors, found.relative_error))
}

fn singular_values<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<Rough> {
    let (unit, norm, sweeps) = (rounding(&a), a.norm(), MOST_SWEEPS * a.nrows());
    let values = a
        .try_svd(false, false, f64::EPSILON, sweeps)?
        .singular_values;
    let error = unit * values[0] + (values.norm() - norm).abs();
    Rough::new(
        &DMatrix::from_column_slice(values.len(), 1, values.as_slice()),
        error,
    )
}

/// The factors, and how far their product is from the matrix, relative to its norm.
fn decomposed<T: Scalar>(a: &DMatrix<T>) -> Option<([DMatrix<T>; 3], f64)> {
    let found = a
        .clone()
        .try_svd(true, true, f64::EPSILON, MOST_SWEEPS * a.nrows())?;
    let (u, s, v) = (
        found.u?,
        DMatrix::from_diagonal(&found.singular_values.map(T::from_real)),
        found.v_t?,
    );
    let residual = (&u * &s * &v - a).norm() / a.norm();
    residual
        .is_finite()
        .then(|| ([u, s, v.adjoint()], residual.max(rounding(a))))
}

fn singular_factors<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<[Rough; 3]> {
    let ([u, s, v], error) = decomposed(&a)?;
    Some([
        Rough::new(&u, error)?,
        Rough::new(&s, error * largest(&s))?,
        Rough::new(&v, error)?,
    ])
}

fn pseudo_inverse<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<Rough> {
    let ([u, s, v], error) = decomposed(&a)?;
    let reciprocals = DMatrix::from_diagonal(&s.diagonal().map(T::recip));
    let inverse = v * &reciprocals * u.adjoint();
    Rough::new(
        &inverse,
        error * largest(&s) * largest(&reciprocals) * largest(&inverse),
    )
}

/// How much the leading square of an upper triangular matrix magnifies errors.
fn condition<T: Scalar>(upper: &DMatrix<T>) -> Option<f64> {
    Some(upper.norm() * triangular_inverse(&upper.columns(0, upper.nrows()).into_owned())?.norm())
}

fn orthogonal_factors<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<[Rough; 2]> {
    let (q, r) = a.qr().unpack();
    let error = 2.0 * f64::EPSILON * condition(&r)?;
    Some([Rough::new(&q, error)?, Rough::new(&r, error * largest(&r))?])
}

fn cholesky<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<Rough> {
    if a != a.adjoint() {
        return None;
    }
    let upper = a.cholesky()?.unpack().adjoint();
    if upper
        .diagonal()
        .iter()
        .any(|pivot| pivot.real() <= pivot.imaginary().abs())
    {
        return None;
    }
    Rough::new(
        &upper,
        2.0 * f64::EPSILON * condition(&upper)?.powi(2) / upper.nrows() as f64 * largest(&upper),
    )
}

/// The condition of the exponential has no cheap bound, so a slightly different matrix shows it.
fn exp<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<Rough> {
    const LARGEST_NORM: f64 = 1e6;
    if a.norm() > LARGEST_NORM {
        return None;
    }
    let (value, other) = (
        a.exp(),
        a.transpose()
            .scale(1.0 + 4.0 * f64::EPSILON)
            .exp()
            .transpose(),
    );
    Rough::new(
        &value,
        rounding(&a) * largest(&value) + 4.0 * largest(&(other - &value)),
    )
}

#[test]
fn inverses_and_eigenvectors_are_within_their_estimates_of_the_exact_ones() {
    use crate::number::{Integer, Rational};
    crate::algebra::samples::for_seeds(6, |random| {
        let size = random.pick(&[9, 24, 25, 51]);
        let exact = random.matrix(size, size, 8);
        let entry = |row, column| Integer::to_f64(&exact[(row, column)]).into();
        let floats = Floats(DMatrix::from_fn(size, size, entry));
        let (found, wanted) = (
            floats.inverse().unwrap(),
            exact
                .map(|entry| Rational::from(entry.clone()))
                .inverse()
                .unwrap(),
        );
        for (value, wanted) in found.values.transpose().iter().zip(wanted.entries()) {
            assert!((value - Ball::rational(wanted, 64).to_f64()).norm() <= found.error);
        }
        let eigen = floats.eigen().unwrap();
        let scaled = &eigen.vectors.values * DMatrix::from_diagonal(&eigen.values.values.column(0));
        assert!(largest(&(&floats.0 * &eigen.vectors.values - scaled)) <= eigen.values.error);
        assert!(eigen.values.error < 1e-9 * eigen.values.largest());
    });
}
