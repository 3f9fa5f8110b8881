//! The statistics of samples.

use std::cmp::Ordering;

use super::distributions;
use crate::algebra::matrix::Matrix;
use crate::library::algebra::numerical::approximate;
use crate::library::prelude::*;
use crate::number::context::{self, Context};
use crate::symbolic::facts::Facts;
use crate::symbolic::probability::samples::{
    Column, Regression, Test, co_deviation, independent_counts,
};
use crate::symbolic::term::Term;
use crate::tidy::order::compare;
use crate::tidy::{self, forms, numeric};

/// Whether it is a word or an empty cell, as `ReadCSV` gives them.
fn is_label(cell: &Expr) -> bool {
    cell.as_text().is_some() || cell.symbol().is_some_and(|name| &*name.name() == "Empty")
}

/// The row is counted from 0.
fn check_cell(cell: &Expr, row: usize, position: usize) -> Result<()> {
    let fault = match cell.as_text() {
        Some(_) => "holds text",
        None if is_label(cell) => "has an empty cell",
        None => return Ok(()),
    };
    Err(wrong(
        position,
        format!("made of numbers (row {} {fault})", row + 1),
    ))
}

fn read_cell(cell: &Expr, row: usize, position: usize) -> Result<Term> {
    check_cell(cell, row, position)?;
    match Some(cell)
        .filter(|cell| forms::is_formula(cell))
        .map(|cell| Term::from(&numeric::exact_form(cell)))
    {
        Some(term) if term.is_finite() => Ok(term),
        _ => Err(wrong(
            position,
            format!("made of numbers (row {} holds something else)", row + 1),
        )),
    }
}

/// A list of at least so many values, or of rows with one cell each.
fn read_values(values: &[Expr], fewest: usize, position: usize) -> Result<Vec<Term>> {
    let cell = |value: &Expr| {
        value
            .arguments(sym::List)
            .map_or_else(|| value.clone(), |[only]| only)
    };
    if values.len() < fewest {
        return Err(wrong(
            position,
            format!("a list of at least {fewest} values"),
        ));
    }
    values
        .iter()
        .enumerate()
        .map(|(row, value)| read_cell(&cell(value), row, position))
        .collect()
}

fn read_pairs(a: &[Expr], b: &[Expr], fewest: usize) -> Result<[Vec<Term>; 2]> {
    if a.len() != b.len() {
        return Err(wrong(
            2,
            format!("a list of {} values, as the first is", a.len()),
        ));
    }
    Ok([read_values(a, fewest, 1)?, read_values(b, fewest, 2)?])
}

/// The numbers of a table, without the rows of titles above them, and without a column of names on their left.
struct Table {
    cells: Matrix<Term>,
    titles: usize,
}

impl Table {
    fn read(rows: &[Expr], position: usize) -> Result<Self> {
        let rows: Option<Vec<_>> = rows.iter().map(|row| row.items_of(sym::List)).collect();
        let rows = rows.ok_or_else(|| wrong(position, "a list of rows"))?;
        let titles = rows
            .iter()
            .take_while(|row| row.iter().all(is_label))
            .count();
        let width = rows
            .get(titles)
            .ok_or_else(|| wrong(position, "a table with a row of numbers"))?
            .len();
        let names = usize::from(
            rows[titles..]
                .iter()
                .all(|row| row.first().and_then(Expr::as_text).is_some()),
        );
        let mut cells = Vec::new();
        for (at, row) in rows.iter().enumerate().skip(titles) {
            halt::check_items(at * width);
            if row.len() != width {
                return Err(wrong(
                    position,
                    format!(
                        "a table of {width} columns (row {} has {})",
                        at + 1,
                        row.len()
                    ),
                ));
            }
            cells.push(
                row[names..]
                    .iter()
                    .map(|cell| read_cell(cell, at, position))
                    .collect::<Result<_>>()?,
            );
        }
        Ok(Self {
            cells: Matrix(cells),
            titles,
        })
    }
}

/// A list or a table of counts, as a matrix. Those that are expected must be positive.
fn read_counts(given: &[Expr], position: usize) -> Result<Matrix<Term>> {
    let counts = if given.iter().any(Expr::is_list) {
        Table::read(given, position)?.cells
    } else {
        Matrix(vec![read_values(given, 2, position)?])
    };
    let least = i64::from(position == 2);
    if counts
        .entries()
        .any(|count| Facts::none().sign(count).is_some_and(|sign| sign < least))
    {
        return Err(wrong(
            position,
            if least == 1 {
                "made of positive counts"
            } else {
                "made of counts that are not negative"
            },
        ));
    }
    Ok(counts)
}

fn report(ev: &mut Evaluator, test: Test) -> Result<Vec<Expr>> {
    let rows = [
        ("TestStatistics", test.statistic),
        ("P'value", test.chance),
        ("dof", test.freedom),
    ];
    let row = |(name, value): (&str, Term)| {
        Ok(Expr::call(
            sym::Rewrites,
            [
                Expr::named(name),
                approximate(ev, context::exactly(|| Expr::from(&value)))?,
            ],
        ))
    };
    rows.into_iter().map(row).collect()
}

fn has_decimal(values: &[Expr]) -> bool {
    values
        .iter()
        .any(|value| value.any(&mut |part| part.is_decimal()))
}

fn regression(
    ev: &mut Evaluator,
    rows: &[Expr],
    terms: &[Expr],
    variables: &[Expr],
) -> Result<Option<Expr>> {
    let Table { cells, titles } = Table::read(rows, 1)?;
    let mut names: Vec<_> = variables.iter().map(Term::from).collect();
    if names.len() + 1 != cells.width() || !names.iter().all(Term::is_variable) {
        return Err(wrong(
            3,
            format!(
                "a variable for each column of numbers but the last, which makes {}",
                cells.width() - 1
            ),
        ));
    }
    let will_round = context::is_numeric() || has_decimal(rows) || has_decimal(terms);
    let mut terms: Vec<_> = terms
        .iter()
        .map(|term| Term::from(&numeric::exact_form(term)))
        .collect();
    if terms.is_empty()
        || terms
            .iter()
            .flat_map(Term::variables)
            .any(|variable| !names.contains(&variable))
    {
        return Err(wrong(2, "a list of formulas in the variables"));
    }
    if cells.height() <= terms.len() {
        return Err(wrong(
            1,
            format!(
                "a table of more than {} rows of numbers, which is how many terms there are",
                terms.len()
            ),
        ));
    }
    if !cells.entries().all(Term::is_constant) {
        return Ok(None);
    }
    names.push(Term::dummy("y", crate::symbolic::term::Domain::Real));
    terms.extend(names.last().cloned());
    let columns = context::within(
        Context {
            will_round,
            is_numeric: false,
            ..context::get()
        },
        || {
            terms
                .iter()
                .map(|term| Column::of(term, &names, &cells.0))
                .collect::<std::result::Result<Vec<_>, _>>()
        },
    );
    let columns = columns.map_err(|row| {
        wrong(
            2,
            format!(
                "a list of formulas with real values (one has none in row {})",
                titles + row + 1
            ),
        )
    })?;
    let (response, predictors) = need!(columns.split_last());
    let fit = Regression::of(predictors, response).ok_or_else(|| {
        wrong(
            2,
            "a list of terms whose values do not depend linearly on each other",
        )
    })?;
    let list = |terms: &[Term]| Expr::list(terms.iter().map(Expr::from));
    let result = context::exactly(|| {
        Expr::list([
            list(&fit.coefficients),
            list(&fit.errors),
            Expr::from(&fit.determination),
        ])
    });
    if will_round || columns.iter().any(|column| !column.is_exact) {
        approximate(ev, result).map(Some)
    } else {
        Ok(Some(result))
    }
}

fn mean(values: &[Expr], fewest: usize) -> Result<Expr> {
    if values.len() < fewest {
        return Err(wrong(1, format!("a list of at least {fewest}")));
    }
    for (row, value) in values.iter().enumerate() {
        value
            .items_or_itself()
            .iter()
            .try_for_each(|cell| check_cell(cell, row, 1))?;
    }
    Ok(values.iter().cloned().sum::<Expr>() / Expr::from(values.len()))
}

/// The sum of the squared deviations, over the count less `lost`.
fn variance(values: &[Expr], lost: usize) -> Result<Expr> {
    let mean = mean(values, lost + 1)?;
    Ok(values
        .iter()
        .map(|value| (value - &mean).pow(2i64))
        .sum::<Expr>()
        / Expr::from(values.len() - lost))
}

functions! { "Statistics", ev;
    /// The arithmetic mean.
    /// Mean({1,2}) ==> 3/2
    algebraic Mean(values: List) { mean(&values, 1)? }

    /// The root of the product.
    /// GeometricMean({2,8}) ==> 4
    algebraic GeometricMean(values: List) {
        mean(&values, 1)?;
        values.iter().cloned().product::<Expr>().pow(Expr::ONE / Expr::from(values.len()))
    }

    /// The middle value, or the mean of the two middle ones.
    /// Median({4,1,3,2}) ==> 5/2
    exact Median(values: List) {
        mean(&values, 1)?;
        let mut sorted = need!(values.iter().all(numeric::is_real_constant).then(|| values.to_vec()));
        halt::sort_by(&mut sorted, |a, b| compare(a, b).unwrap_or(Ordering::Equal));
        mean(&sorted[sorted.len().saturating_sub(1) / 2..sorted.len().min(sorted.len() / 2 + 1)], 1)?
    }

    /// The mean of the squared deviations, in a list or in a distribution. See also `UnbiasedVariance`.
    /// {Variance({1,2,4}), Variance(PoissonDistribution(m))} ==> {14/9,m}
    algebraic Variance(values: Expr) {
        match values.items_of(sym::List) {
            Some(values) => Some(variance(&values, 0)?),
            None => distributions::variance(ev, values, false)?,
        }
    }

    /// The sum of the squared deviations, over one less than their number.
    /// UnbiasedVariance({1,2,4}) ==> 7/3
    algebraic UnbiasedVariance(values: List) { variance(&values, 1)? }

    /// The root of the `UnbiasedVariance` of a list, or of the `Variance` of a distribution.
    /// StandardDeviation({1,3,5}) ==> 2
    algebraic StandardDeviation(values: Expr) {
        match values.items_of(sym::List) {
            Some(values) => Some(tidy::sqrt(&variance(&values, 1)?)),
            None => distributions::variance(ev, values, true)?,
        }
    }

    /// The mean of the products of the deviations. Like `Variance`, it divides by their number.
    /// Covariance({1,2,3}, {2,4,9}) ==> 7/3
    algebraic Covariance(a: List, b: List) {
        let [a, b] = read_pairs(&a, &b, 1)?;
        Expr::from(&(co_deviation(&a, &b) / a.len() as i64))
    }

    /// Pearson's coefficient, from -1 to 1. See also `Covariance` and `Regression`.
    /// Correlation({1,2,3}, {1,3,2}) ==> 1/2
    algebraic Correlation(a: List, b: List) {
        let [a, b] = read_pairs(&a, &b, 2)?;
        let squares = [co_deviation(&a, &a), co_deviation(&b, &b)];
        if let Some(at) = squares.iter().position(|sum| Facts::none().is_zero(sum).is_yes()) {
            return Err(wrong(at + 1, "a list of values that are not all equal"));
        }
        Expr::from(&(co_deviation(&a, &b) / (&squares[0] * &squares[1]).sqrt()))
    }

    /// Student's two-sided test of values against a mean, or Welch's against a second list. See also `ChiSquareTest`.
    /// tTest({1,3}, 1) ==> {TestStatistics<-1,P'value<-0.5,dof<-1}
    rule tTest(values: List, other: Expr) {
        let values = read_values(&values, 2, 1)?;
        let test = match other.items_of(sym::List) {
            Some(others) => Test::of_means(&values, &read_values(&others, 2, 2)?),
            None => Test::of_mean(&values, &read_cell(&other, 0, 2).map_err(|_| wrong(2, "a mean or a list of values"))?),
        };
        report(ev, test.ok_or_else(|| wrong(1, "a list of values that are not all equal"))?)?
    }

    /// Pearson's test that the rows and columns of a table are independent, without a correction for continuity.
    /// For a plain list, the test that all counts are equally likely.
    /// ChiSquareTest({{10,20},{20,10}}) ==> {TestStatistics<-6.666666667,P'value<-0.009823274508,dof<-1}
    rule ChiSquareTest(observed: List) {
        let counts = read_counts(&observed, 1)?;
        let counts = if counts.width() == 1 { counts.transposed() } else { counts };
        let (height, width) = (counts.height(), counts.width());
        let share = counts.entries().cloned().sum::<Term>() / width as i64;
        let expected = if height == 1 { vec![share; width] } else { independent_counts(&counts).0.concat() };
        if width < 2 || expected.iter().any(|count| count.is_zero() || !count.is_finite()) {
            return Err(wrong(1, "a table of at least two counts, in which no row or column is all zero"));
        }
        report(ev, need!(Test::of_counts(&counts.0.concat(), &expected, (height - 1).max(1) * (width - 1))))?
    }

    /// Pearson's test of observed against expected counts, less a degree of freedom for each estimated parameter.
    /// ChiSquareTest({10,20,30}, {20,20,20}) ==> {TestStatistics<-10,P'value<-0.006737946999,dof<-2}
    rule ChiSquareTest(observed: List, expected: List, estimated: Option<usize>) {
        let (observed, expected) = (read_counts(&observed, 1)?, read_counts(&expected, 2)?);
        let freedom = observed.entries().count().saturating_sub(estimated.unwrap_or(0).saturating_add(1));
        if (observed.height(), observed.width()) != (expected.height(), expected.width()) || freedom == 0 {
            return Err(wrong(2, "a list as long as the first, with at least one degree of freedom"));
        }
        report(ev, need!(Test::of_counts(&observed.0.concat(), &expected.0.concat(), freedom)))?
    }

    /// Fits the last column of a table by multiples of the terms, in variables that stand for the other columns.
    /// It gives `{coefficients, standard errors, R squared}`. See also `LeastSquares` and `Correlation`.
    /// Regression({{0,1},{1,3},{2,5}}, {1,x}, {x}) ==> {{1,2},{0,0},1}
    rule Regression(rows: List, terms: Expr, variables: Expr) { regression(ev, &rows, &terms.items_or_itself(), &variables.items_or_itself())? }
}
