//! Roots as fractions: how many are real, by Sturm's theorem, and where they lie.

use super::Dense;
use crate::number::Rational;

type Polynomial = Dense<Rational>;

/// Cauchy's bound: every root is smaller in size.
pub fn bound(poly: &Polynomial) -> Rational {
    poly.monic()
        .coefficients()
        .iter()
        .rev()
        .skip(1)
        .map(Rational::abs)
        .max()
        .unwrap_or(Rational::ZERO)
        + 1
}

pub struct Sturm(Vec<Polynomial>);

impl Sturm {
    /// The polynomial must not be zero.
    pub fn new(poly: &Polynomial) -> Self {
        let sparse = poly.sparse(0);
        let square_free = sparse
            .cofactors(&sparse.derivative(0))
            .1
            .univariate(0)
            .unwrap_or_else(|| poly.clone());
        let (mut next, mut chain) = (square_free.derivative(), vec![square_free]);
        while !next.is_zero() {
            let scaled = next.scaled(&next.sparse(0).content().abs().recip());
            next = chain[chain.len() - 1]
                .rem(&scaled)
                .scaled(&Rational::from(-1));
            chain.push(scaled);
        }
        Self(chain)
    }

    fn sign_changes(&self, x: &Rational) -> usize {
        let signs: Vec<_> = self
            .0
            .iter()
            .map(|poly| poly.at(x).sign())
            .filter(|&sign| sign != 0)
            .collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    /// The distinct roots above `from`, up to `to`.
    pub fn count_between(&self, from: &Rational, to: &Rational) -> usize {
        self.sign_changes(from)
            .saturating_sub(self.sign_changes(to))
    }

    /// The distinct real roots, in rising order, each to so many digits.
    pub fn roots(&self, digits: u64) -> Vec<Rational> {
        let reach = Rational::from(2).pow(bound(&self.0[0]).floor().bits() as i64 + 1);
        let (mut ranges, mut roots) = (vec![(-&reach, reach)], Vec::new());
        while let Some((from, to)) = ranges.pop() {
            match self.count_between(&from, &to) {
                0 => {}
                1 => roots.push(self.narrow(from, to, digits)),
                _ => ranges.extend([
                    ((&from + &to) / 2, to.clone()),
                    (from.clone(), (from + to) / 2),
                ]),
            }
        }
        roots
    }

    fn narrow(&self, mut from: Rational, mut to: Rational, digits: u64) -> Rational {
        let (scale, side) = (
            Rational::from(10).pow(digits as i64),
            self.0[0].at(&to).sign(),
        );
        while side != 0 && (&to - &from) * &scale > to.abs() {
            let middle = (&from + &to) / 2;
            match self.0[0].at(&middle).sign() {
                0 => return middle,
                sign if sign == side => to = middle,
                _ => from = middle,
            }
        }
        to
    }
}
