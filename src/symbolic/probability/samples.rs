//! The statistics of samples, in exact arithmetic, so that nothing is lost where terms cancel.

use super::{Distribution, Side, refined, wanted_bits};
use crate::algebra::matrix::Matrix;
use crate::algebra::ring::{Integers, Rationals, Ring, clear_denominators};
use crate::halt;
use crate::number::{Ball, Rational, context};
use crate::symbolic::facts::Facts;
use crate::symbolic::term::{Kernels, Term, Valuation};

fn count(values: &[Term]) -> i64 {
    values.len() as i64
}

fn total(values: &[Term]) -> Term {
    values.iter().cloned().sum()
}

/// The sum of the products of the deviations from the means.
pub fn co_deviation(a: &[Term], b: &[Term]) -> Term {
    let products: Term = a.iter().zip(b).map(|(a, b)| a.times_out(b)).sum();
    (products - total(a).times_out(&total(b)) / count(a)).expand()
}

pub struct Test {
    pub statistic: Term,
    pub freedom: Term,
    /// The probability of a statistic at least as far out.
    pub chance: Term,
}

impl Test {
    fn student(difference: Term, variance: &Term, freedom: Term) -> Option<Self> {
        if Facts::none().is_zero(variance).is_yes() {
            return None;
        }
        let size = (difference.square() / variance).sqrt();
        let tail = Distribution::new("tDistribution", vec![freedom.clone()])?.plain_tail(
            Side::Above,
            &size,
            &Facts::none(),
        )?;
        Some(Self {
            statistic: difference / variance.sqrt(),
            freedom,
            chance: tail * 2,
        })
    }

    /// Student's test of at least two values against a mean. `None` if they do not vary.
    pub fn of_mean(values: &[Term], mean: &Term) -> Option<Self> {
        Self::student(
            total(values) / count(values) - mean,
            &variance_of_mean(values),
            (count(values) - 1).into(),
        )
    }

    /// Welch's test of two samples of at least two values each. `None` if neither varies.
    pub fn of_means(a: &[Term], b: &[Term]) -> Option<Self> {
        let (first, second) = (variance_of_mean(a), variance_of_mean(b));
        let variance = &first + &second;
        let freedom = variance.square()
            / (first.square() / (count(a) - 1) + second.square() / (count(b) - 1));
        Self::student(
            total(a) / count(a) - total(b) / count(b),
            &variance,
            freedom,
        )
    }

    /// Pearson's test. The expected counts must be positive.
    pub fn of_counts(observed: &[Term], expected: &[Term], freedom: usize) -> Option<Self> {
        let statistic = observed
            .iter()
            .zip(expected)
            .map(|(seen, due)| (seen - due).square() / due)
            .sum::<Term>()
            .normal();
        let freedom = Term::from(freedom as i64);
        let chance = Distribution::new("ChiSquareDistribution", vec![freedom.clone()])?
            .plain_tail(Side::Above, &statistic, &Facts::none())?;
        Some(Self {
            statistic,
            freedom,
            chance,
        })
    }
}

fn variance_of_mean(values: &[Term]) -> Term {
    co_deviation(values, values) / count(values) / (count(values) - 1)
}

/// The counts that a table with these sums of rows and columns would have if the two were independent.
pub fn independent_counts(table: &Matrix<Term>) -> Matrix<Term> {
    let rows: Vec<_> = table.rows().map(total).collect();
    let columns: Vec<_> = table.transposed().rows().map(total).collect();
    let all = total(&rows);
    Matrix::build(rows.len(), columns.len(), |i, j| {
        &rows[i] * &columns[j] / &all
    })
}

/// The values of a term in each row, as fractions.
pub struct Column {
    values: Vec<Rational>,
    pub is_exact: bool,
}

impl Column {
    /// The variables stand for the first cells of a row. An error is the place of a row where it has no real value.
    pub fn of(term: &Term, variables: &[Term], rows: &[Vec<Term>]) -> Result<Self, usize> {
        if let Some(values) = Self::exact_values(term, variables, rows) {
            return Ok(Self {
                values,
                is_exact: true,
            });
        }
        let close = |row: &Vec<Term>| {
            let bits = wanted_bits() + 64;
            let given: Option<Vec<_>> = variables
                .iter()
                .zip(row)
                .map(|(name, cell)| Some((name.clone(), Valuation::new(bits, &[]).value(cell)?)))
                .collect();
            let quick = Valuation::new(bits, &given?)
                .value(term)
                .filter(|value| value.is_real() && value.re.is_accurate(wanted_bits()));
            let careful = || {
                refined(
                    &term.substitute_all(variables, &row[..variables.len()]),
                    &[],
                    |value: &Ball| value.is_zero() || value.is_accurate(wanted_bits()),
                )
            };
            Some(
                quick
                    .map(|value| value.re)
                    .or_else(careful)?
                    .midpoint_as_rational(),
            )
        };
        let values = rows
            .iter()
            .enumerate()
            .map(|(at, row)| close(row).ok_or(at))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            values,
            is_exact: false,
        })
    }

    fn exact_values(term: &Term, variables: &[Term], rows: &[Vec<Term>]) -> Option<Vec<Rational>> {
        let (kernels, fraction) = Kernels::of(variables, term)?;
        if kernels.terms().len() == variables.len() && fraction.denom.is_constant() {
            let value = |row: &Vec<Term>| {
                halt::poll();
                let mut sum = Rational::ZERO;
                for (monomial, coefficient) in fraction.numer.terms() {
                    let mut powers = monomial.powers();
                    sum = sum
                        + powers.try_fold(coefficient.clone(), |product, (at, power)| {
                            Some(product * row[at].number()?.pow(power.into()))
                        })?;
                }
                Some(sum)
            };
            return rows.iter().map(value).collect();
        }
        // The common denominator of many quotients is too long to be worked out on the way to a decimal.
        if context::get().will_round {
            return None;
        }
        rows.iter()
            .map(|row| {
                term.substitute_all(variables, &row[..variables.len()])
                    .number()
                    .cloned()
            })
            .collect()
    }
}

pub struct Regression {
    pub coefficients: Vec<Term>,
    pub errors: Vec<Term>,
    pub determination: Term,
}

impl Regression {
    /// Least squares, for more rows than columns. `None` if the columns depend on each other.
    ///
    /// The normal equations are formed and solved in fractions, where their poor condition costs nothing.
    pub fn of(columns: &[Column], response: &Column) -> Option<Self> {
        let (size, rows) = (columns.len(), response.values.len() as i64);
        let ones = vec![Rational::ONE; response.values.len()];
        let all = columns
            .iter()
            .chain([response])
            .map(|column| &column.values)
            .chain([&ones]);
        let cleared: Vec<_> = all.map(clear_denominators).collect();
        let product = |i: usize, j: usize| {
            let ((a, a_scale), (b, b_scale)) = (&cleared[i], &cleared[j]);
            Rational::new(Integers.dot(a, b), a_scale * b_scale)
        };
        let gram = Matrix::build(size, size, product);
        let inverse = gram.inverse()?;
        // Columns of close fractions that depend on each other differ by their rounding alone.
        let is_close = columns.iter().any(|column| !column.is_exact);
        if is_close
            && (0..size)
                .any(|at| (&gram[(at, at)] * &inverse[(at, at)]).floor().bits() > wanted_bits())
        {
            return None;
        }
        // The weights that fit one of the last two columns, and the sum of the squares that they leave.
        let fit = |target: usize| {
            let right: Vec<_> = (0..size).map(|at| product(at, target)).collect();
            let weights: Vec<_> = inverse
                .rows()
                .map(|row| Rationals.dot(row, &right))
                .collect();
            let residual = product(target, target) - Rationals.dot(&weights, &right);
            let is_noise = is_close
                && (residual.is_zero()
                    || (product(target, target) / &residual).floor().bits() > 2 * wanted_bits());
            (weights, if is_noise { Rational::ZERO } else { residual })
        };
        let (coefficients, residual) = fit(size);
        // A model that can be constant is measured against the mean, and any other against zero.
        let (_, left_of_constant) = fit(size + 1);
        let by_mean = if left_of_constant.is_zero() {
            product(size, size + 1).pow(2) / rows
        } else {
            Rational::ZERO
        };
        let variance = &residual / (rows - size as i64);
        Some(Self {
            coefficients: coefficients.into_iter().map(Term::from).collect(),
            errors: (0..size)
                .map(|at| Term::from(&variance * &inverse[(at, at)]).sqrt())
                .collect(),
            determination: -(Term::from(residual) / Term::from(product(size, size) - by_mean)) + 1,
        })
    }
}
