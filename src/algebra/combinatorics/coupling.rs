//! The coefficients of Clebsch and Gordan, by Racah's formula, in the convention of Condon and Shortley.

use super::factorial;
use crate::number::{Integer, Rational};

/// An angular momentum, and its projection on the axis.
pub struct Spin {
    pub size: Rational,
    pub projection: Rational,
}

fn whole(value: &Rational) -> Option<i64> {
    value
        .numer()
        .small()
        .filter(|n| value.is_integer() && n.abs() < 1 << 30)
}

/// None of the counts is negative.
fn factorials(counts: &[i64]) -> Rational {
    let product = counts
        .iter()
        .fold(Integer::ONE, |product, &n| product * factorial(n as u64));
    product.into()
}

/// The square of the coefficient that couples two spins to a total, with the coefficient's sign.
pub fn signed_square(first: &Spin, second: &Spin, total: &Spin) -> Rational {
    if &first.projection + &second.projection != total.projection {
        return Rational::ZERO;
    }
    racah(first, second, total).unwrap_or(Rational::ZERO)
}

/// `None` if the sizes form no triangle, or a projection is not one of its spin.
fn racah(first: &Spin, second: &Spin, total: &Spin) -> Option<Rational> {
    let count = |value: Rational| whole(&value).filter(|n| *n >= 0);
    let steps = |spin: &Spin| {
        Some([
            count(&spin.size - &spin.projection)?,
            count(&spin.size + &spin.projection)?,
        ])
    };
    let ([first_up, first_down], [second_up, second_down]) = (steps(first)?, steps(second)?);
    let perimeter = &first.size + &second.size + &total.size;
    let slack = |spin: &Spin| count(&perimeter - &spin.size * 2);
    let triangle = [slack(first)?, slack(second)?, slack(total)?];

    let [left, right] = [triangle[1] - first_up, triangle[0] - second_down];
    let mut sum = Rational::ZERO;
    for k in 0.max(-left).max(-right)..=triangle[2].min(first_up).min(second_down) {
        let term = factorials(&[
            k,
            triangle[2] - k,
            first_up - k,
            second_down - k,
            left + k,
            right + k,
        ])
        .recip();
        sum = if k % 2 == 0 { sum + term } else { sum - term };
    }
    let projections =
        factorials(&[first_up, first_down, second_up, second_down]) * factorials(&steps(total)?);
    let scale = (&total.size * 2 + 1) * factorials(&triangle) * projections
        / factorials(&[whole(&perimeter)? + 1]);
    Some(scale * sum.abs() * sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In halves.
    fn spin(size: i64, projection: i64) -> Spin {
        Spin {
            size: Rational::of(size, 2),
            projection: Rational::of(projection, 2),
        }
    }

    #[test]
    fn the_squares_of_a_coupled_state_add_up_to_one() {
        for (first, second, total, projection) in [(1, 1, 0, 0), (3, 2, 3, 1), (4, 5, 7, -3)] {
            let share = |own| {
                signed_square(
                    &spin(first, own),
                    &spin(second, projection - own),
                    &spin(total, projection),
                )
            };
            let sum = (-first..=first).fold(Rational::ZERO, |sum, own| sum + share(own).abs());
            assert_eq!(sum, Rational::ONE);
        }
        assert_eq!(
            signed_square(&spin(1, -1), &spin(1, 1), &spin(0, 0)),
            Rational::of(-1, 2)
        );
    }
}
