//! The statistics of samples.

use std::cmp::Ordering;

use super::distributions;
use crate::algebra::matrix::Matrix;
use crate::library::algebra::numerical::approximate;
use crate::library::prelude::*;
use crate::number::context::{self, Context};
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::CEIL;
use crate::symbolic::probability::samples::{
    Column, Regression, Test, co_deviation, independent_counts,
};
use crate::symbolic::term::{Domain, Term};
use crate::tidy::order::compare;
use crate::tidy::{self, forms, numeric};

/// Whether it is a word or an empty cell, as `ReadCSV` gives them.
fn is_label(cell: &Expr) -> bool {
    cell.as_text().is_some() || cell.symbol().is_some_and(|name| &*name.name() == "Empty")
}

/// The row is counted from 0.
fn check_cell(cell: &Expr, row: usize, position: usize) -> Result<()> {
    let fault = match cell.as_text() {
        Some(_) if row == 0 => "holds text; Tail drops a header",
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

/// The variables of a regression, and its terms in them. The last of each stands for the column that is fitted.
struct Model {
    variables: Vec<Term>,
    terms: Vec<Term>,
}

impl Model {
    fn read(terms: &[Expr], variables: &[Expr], cells: &Matrix<Term>) -> Result<Self> {
        let mut variables: Vec<_> = variables.iter().map(Term::from).collect();
        let count = cells.width() - 1;
        if variables.len() != count || !variables.iter().all(Term::is_variable) {
            let wanted =
                format!("a variable for each column of numbers but the last, which makes {count}");
            return Err(wrong(3, wanted));
        }
        let mut terms: Vec<_> = terms
            .iter()
            .map(|term| Term::from(&numeric::exact_form(term)))
            .collect();
        let mut used = terms.iter().flat_map(Term::variables);
        if terms.is_empty() || used.any(|variable| !variables.contains(&variable)) {
            return Err(wrong(2, "a list of formulas in the variables"));
        }
        if cells.height() <= terms.len() {
            let wanted = format!(
                "a table of more than {} rows of numbers, which is how many terms there are",
                terms.len()
            );
            return Err(wrong(1, wanted));
        }
        let response = Term::dummy("y", Domain::Real);
        variables.push(response.clone());
        terms.push(response);
        Ok(Self { variables, terms })
    }

    /// The values of each term in the rows of the table.
    fn columns(&self, table: &Table) -> Result<Vec<Column>> {
        let refusal = |row: usize| {
            let row = table.titles + row + 1;
            wrong(
                2,
                format!("a list of formulas with real values (one has none in row {row})"),
            )
        };
        let column = |term| Column::of(term, &self.variables, &table.cells.0).map_err(refusal);
        self.terms.iter().map(column).collect()
    }
}

fn regression(
    ev: &mut Evaluator,
    rows: &[Expr],
    terms: &[Expr],
    variables: &[Expr],
) -> Result<Option<Expr>> {
    let table = Table::read(rows, 1)?;
    let model = Model::read(terms, variables, &table.cells)?;
    if !table.cells.entries().all(Term::is_constant) {
        return Ok(None);
    }
    let will_round = context::is_numeric() || has_decimal(rows) || has_decimal(terms);
    let exact_for_now = Context {
        will_round,
        is_numeric: false,
        ..context::get()
    };
    let columns = context::within(exact_for_now, || model.columns(&table))?;
    let (response, predictors) = need!(columns.split_last());
    let Some(fit) = Regression::of(predictors, response) else {
        return Err(wrong(
            2,
            "a list of terms whose values do not depend linearly on each other",
        ));
    };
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

fn check_values(values: &[Expr], fewest: usize) -> Result<()> {
    if values.len() < fewest {
        let plural = if fewest == 1 { "" } else { "s" };
        return Err(wrong(
            1,
            format!("a list of at least {fewest} value{plural}"),
        ));
    }
    for (row, value) in values.iter().enumerate() {
        value
            .items_or_itself()
            .iter()
            .try_for_each(|cell| check_cell(cell, row, 1))?;
    }
    Ok(())
}

fn mean(values: &[Expr], fewest: usize) -> Result<Expr> {
    check_values(values, fewest)?;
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

/// `None` unless all are real constants.
fn sorted(values: &[Expr]) -> Result<Option<Vec<Expr>>> {
    check_values(values, 1)?;
    if !values.iter().all(numeric::is_real_constant) {
        return Ok(None);
    }
    let mut sorted = values.to_vec();
    halt::sort_by(&mut sorted, |a, b| compare(a, b).unwrap_or(Ordering::Equal));
    Ok(Some(sorted))
}

/// The least value that a share of all values does not exceed.
pub fn quantile(values: &[Expr], share: &Term) -> Result<Option<Expr>> {
    let sorted = need!(sorted(values)?);
    let rank = need!((share * sorted.len() as i64).then(&CEIL).small());
    Ok(sorted.get(rank.max(1) as usize - 1).cloned())
}

/// Expected counts that add up to 1 are shares of the observed total. Any other total that differs gets a note.
fn expected_counts(ev: &mut Evaluator, observed: &[Term], expected: Vec<Term>) -> Vec<Term> {
    /// Expected counts may have been rounded.
    const TOLERANCE: f64 = 0.01;
    let [seen, meant] = [observed, &expected].map(|counts| counts.iter().cloned().sum::<Term>());
    let (Some(seen_size), Some(meant_size)) = (seen.to_f64(), meant.to_f64()) else {
        return expected;
    };
    if (meant_size - 1.0).abs() < TOLERANCE && seen_size > 0.0 {
        return expected
            .iter()
            .map(|share| share * &seen / &meant)
            .collect();
    }
    if (meant_size / seen_size - 1.0).abs() > TOLERANCE {
        ev.note(format!(
            "the observed counts add up to {seen_size}, and the expected ones to {meant_size}; the test needs equal totals"
        ));
    }
    expected
}

functions! { "Statistics", ev;
    /// The arithmetic mean of a list, or the mean of a distribution.
    /// Mean({1,2}) ==> 3/2
    algebraic Mean(values: Expr) {
        match values.items_of(sym::List) {
            Some(values) => Some(mean(&values, 1)?),
            None => distributions::mean(ev, values)?,
        }
    }

    /// The root of the product.
    /// GeometricMean({2,8}) ==> 4
    algebraic GeometricMean(values: List) {
        check_values(&values, 1)?;
        values.iter().cloned().product::<Expr>().pow(Expr::ONE / Expr::from(values.len()))
    }

    /// The middle value of a list, or the mean of the two middle ones. Of a distribution, its `Quantile` at 1/2.
    /// Median({4,1,3,2}) ==> 5/2
    exact Median(values: Expr) {
        let Some(values) = values.items_of(sym::List) else {
            return distributions::quantile(ev, values, Expr::fraction(1, 2));
        };
        let sorted = need!(sorted(&values)?);
        mean(&sorted[(sorted.len() - 1) / 2..=sorted.len() / 2], 1)?
    }

    /// The mean of the squared deviations, in a list or in a distribution.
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

    /// Pearson's coefficient, from -1 to 1.
    /// Correlation({1,2,3}, {1,3,2}) ==> 1/2
    algebraic Correlation(a: List, b: List) {
        let [a, b] = read_pairs(&a, &b, 2)?;
        let squares = [co_deviation(&a, &a), co_deviation(&b, &b)];
        if let Some(at) = squares.iter().position(|sum| Facts::none().is_zero(sum).is_yes()) {
            return Err(wrong(at + 1, "a list of values that are not all equal"));
        }
        Expr::from(&(co_deviation(&a, &b) / (&squares[0] * &squares[1]).sqrt()))
    }

    /// Student's two-sided test of values against a mean, or Welch's against a second list.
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
    /// Expected counts that add up to 1 are taken as probabilities.
    /// ChiSquareTest({10,20,30}, {20,20,20}) ==> {TestStatistics<-10,P'value<-0.006737946999,dof<-2}
    rule ChiSquareTest(observed: List, expected: List, estimated: Option<usize>) {
        let (observed, expected) = (read_counts(&observed, 1)?, read_counts(&expected, 2)?);
        let freedom = observed.entries().count().saturating_sub(estimated.unwrap_or(0).saturating_add(1));
        if (observed.height(), observed.width()) != (expected.height(), expected.width()) || freedom == 0 {
            return Err(wrong(2, "a list as long as the first, with at least one degree of freedom"));
        }
        let observed = observed.0.concat();
        let expected = expected_counts(ev, &observed, expected.0.concat());
        report(ev, need!(Test::of_counts(&observed, &expected, freedom)))?
    }

    /// Fits the last column of a table by multiples of the terms, in variables that stand for the other columns.
    /// It gives `{coefficients, standard errors, R squared}`.
    /// Regression({{0,1},{1,3},{2,5}}, {1,x}, {x}) ==> {{1,2},{0,0},1}
    rule Regression(rows: List, terms: Expr, variables: Expr) { regression(ev, &rows, &terms.items_or_itself(), &variables.items_or_itself())? }
}
