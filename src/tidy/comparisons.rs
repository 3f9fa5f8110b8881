//! The cases that the comparisons in a formula can tell apart, since `t < 5` and `t >= 5` are not independent.

use std::cmp::Ordering;

use super::order::compare;
use crate::expr::{Expr, sym};

const MOST_CASES: usize = 4096;

/// A comparison of some subject with a constant.
struct Comparison {
    written: Expr,
    bound: Expr,
    /// Whether it holds for a subject below, at and above the bound.
    holds: [bool; 3],
}

fn read(written: &Expr) -> Option<(Expr, Comparison)> {
    let head = written.head()?;
    let mut holds = match head {
        sym::Less => [true, false, false],
        sym::LessOrEqual => [true, true, false],
        sym::Equation => [false, true, false],
        sym::Inequation => [true, false, true],
        sym::GreaterOrEqual => [false, true, true],
        sym::Greater => [false, false, true],
        _ => return None,
    };
    let [mut left, mut right] = written.arguments(head)?;
    let is_constant =
        |side: &Expr| side.variables().is_empty() && compare(side, &Expr::ZERO).is_some();
    if !is_constant(&right) && (is_constant(&left) || left.order(&right).is_gt()) {
        std::mem::swap(&mut left, &mut right);
        holds.reverse();
    }
    let (subject, bound) = match is_constant(&right) {
        true => (left, right),
        false => (Expr::call(sym::Minus, [left, right]), Expr::ZERO),
    };
    Some((
        subject,
        Comparison {
            written: written.clone(),
            bound,
            holds,
        },
    ))
}

/// The truth of each comparison of one subject, for a subject just below, at and just above each bound.
fn truth_tables(comparisons: &[Comparison]) -> Option<Vec<Vec<(Expr, bool)>>> {
    let mut tables = Vec::new();
    for near in comparisons {
        for side in [Ordering::Less, Ordering::Equal, Ordering::Greater] {
            let truth = |comparison: &Comparison| {
                let position = compare(&near.bound, &comparison.bound)?.then(side);
                Some((
                    comparison.written.clone(),
                    comparison.holds[(position as isize + 1) as usize],
                ))
            };
            let table = comparisons.iter().map(truth).collect::<Option<Vec<_>>>()?;
            if !tables.contains(&table) {
                tables.push(table);
            }
        }
    }
    Some(tables)
}

/// The formula with `True` or `False` for each comparison, in every way that real values allow, and perhaps in more:
/// different subjects count as independent. `None` if there are too many ways, or two bounds cannot be ordered.
pub fn cases(formula: &Expr) -> Option<Vec<Expr>> {
    let mut subjects: Vec<(Expr, Vec<Comparison>)> = Vec::new();
    formula.for_each(&mut |part| {
        let Some((subject, comparison)) = read(part) else {
            return;
        };
        match subjects.iter_mut().find(|(known, _)| *known == subject) {
            Some((_, comparisons)) => comparisons.push(comparison),
            None => subjects.push((subject, vec![comparison])),
        }
    });
    let mut cases = vec![formula.clone()];
    for (_, comparisons) in subjects
        .iter()
        .filter(|(_, comparisons)| comparisons.len() > 1)
    {
        let tables =
            truth_tables(comparisons).filter(|tables| tables.len() * cases.len() <= MOST_CASES)?;
        let decide = |case: &Expr, table: &[(Expr, bool)]| {
            case.replaced(&|part| {
                table
                    .iter()
                    .find(|(written, _)| written == part)
                    .map(|&(_, truth)| truth.into())
            })
        };
        cases = cases
            .iter()
            .flat_map(|case| tables.iter().map(|table| decide(case, table)))
            .collect();
    }
    Some(cases)
}
