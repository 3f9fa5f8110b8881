//! Linear systems whose coefficients are terms.

use crate::symbolic::Context;
use crate::symbolic::simplify::weight;
use crate::symbolic::term::Term;

/// A solution in which each free unknown is 0, by Gauss and Jordan's elimination. Each row ends in its right side.
/// The outer `None` means that a pivot could not be judged, and the inner that there is no solution.
pub fn solve_linear(mut rows: Vec<Vec<Term>>, cx: &Context) -> Option<Option<Vec<Term>>> {
    let count = rows.first().map_or(0, |row| row.len() - 1);
    let mut pivots = Vec::new();
    for column in 0..=count {
        let done = pivots.len();
        rows[done..].sort_by_key(|row| (row[column].is_zero(), weight(&row[column])));
        let mut chosen = None;
        for (at, row) in rows.iter().enumerate().skip(done) {
            if !cx.is_zero(&row[column])? {
                chosen = Some(at);
                break;
            }
        }
        let Some(chosen) = chosen else { continue };
        if column == count {
            return Some(None);
        }
        rows.swap(done, chosen);
        let pivot: Vec<_> = rows[done]
            .iter()
            .map(|entry| (entry / &rows[done][column]).normal())
            .collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let multiple = row[column].clone();
            for (entry, part) in row
                .iter_mut()
                .zip(&pivot)
                .filter(|(_, part)| !part.is_zero())
            {
                *entry = (&*entry - &multiple * part).expand().normal();
            }
        }
        rows[done] = pivot;
        pivots.push(column);
    }
    let mut values = vec![Term::zero(); count];
    for (row, column) in rows.iter().zip(pivots) {
        values[column] = row[count].clone();
    }
    Some(Some(values))
}
