//! The classical orthogonal polynomials, by their three-term recurrences.

use super::{Fraction, Poly};

pub enum Family {
    Jacobi(Fraction, Fraction),
    Gegenbauer(Fraction),
    Laguerre(Fraction),
    Hermite,
    /// Of the first or the second kind.
    Chebyshev(i64),
}

impl Family {
    /// The `[a, b, c]` in `p(n) = (a*x+b)*p(n-1) - c*p(n-2)`. `None` where the recurrence breaks down.
    fn step(&self, n: i64) -> Option<[Fraction; 3]> {
        Some(match self {
            Self::Hermite => [2, 0, 2 * (n - 1)].map(Fraction::from),
            Self::Chebyshev(kind) => [if n == 1 { *kind } else { 2 }, 0, 1].map(Fraction::from),
            Self::Laguerre(a) => {
                [Fraction::from(-1), a + (2 * n - 1), a + (n - 1)].map(|part| part / n)
            }
            Self::Gegenbauer(a) => {
                [(a + (n - 1)) * 2, 0.into(), a * 2 + (n - 2)].map(|part| part / n)
            }
            Self::Jacobi(a, b) if n == 1 => [(a + b + 2) / 2, (a - b) / 2, 0.into()],
            Self::Jacobi(a, b) => {
                let sum = a + b + 2 * n;
                let scale = ((&sum - n) * (&sum - 2) * (2 * n)).pow(-1)?;
                let parts = [
                    (&sum - 1) * &sum * (&sum - 2),
                    (&sum - 1) * (a * a - b * b),
                    (a + (n - 1)) * (b + (n - 1)) * &sum * 2,
                ];
                parts.map(|part| part * &scale)
            }
        })
    }

    /// The sum of the polynomials of degree 0, 1 and so on at `x`, each with its weight.
    pub fn sum(&self, weights: impl Iterator<Item = Fraction>, x: &Fraction) -> Option<Fraction> {
        let (mut older, mut newer, mut sum) = (
            Fraction::from(0),
            Fraction::from(1),
            Fraction::from(Poly::default()),
        );
        for (n, weight) in (0..).zip(weights) {
            if n > 0 {
                let [a, b, c] = self.step(n)?;
                let next = (a * x + b) * &newer - c * older;
                older = std::mem::replace(&mut newer, next);
            }
            sum = sum + weight * &newer;
        }
        Some(sum)
    }
}
