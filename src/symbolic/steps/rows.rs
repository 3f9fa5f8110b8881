//! Gauss and Jordan's elimination, one row operation at a time.

use super::{Step, Teacher};
use crate::symbolic::term::Term;

impl Teacher<'_> {
    /// `noun` is what a row is called.
    pub fn row_reduction(
        &self,
        mut rows: Vec<Vec<Term>>,
        noun: &str,
    ) -> Option<Vec<Step<Vec<Vec<Term>>>>> {
        let (mut steps, mut done) = (Vec::new(), 0);
        for column in 0..rows.first()?.len() {
            let is_zero: Vec<_> = rows
                .iter()
                .map(|row| self.cx.is_zero(&row[column]))
                .collect::<Option<_>>()?;
            let Some(chosen) = (done..rows.len()).find(|&at| !is_zero[at]) else {
                continue;
            };
            if chosen != done {
                rows.swap(done, chosen);
                steps.push(Step::new(
                    format!("Swap {noun}s {} and {}", done + 1, chosen + 1),
                    rows.clone(),
                ));
            }
            let pivot = rows[done][column].clone();
            if !pivot.is_one() {
                rows[done] = rows[done]
                    .iter()
                    .map(|entry| (entry / &pivot).normal())
                    .collect();
                steps.push(Step::new(
                    format!("Divide {noun} {} by {}", done + 1, self.show(&pivot)),
                    rows.clone(),
                ));
            }
            for at in (0..rows.len()).filter(|at| *at != done) {
                let multiple = rows[at][column].clone();
                if multiple.is_zero() {
                    continue;
                }
                rows[at] = rows[at]
                    .iter()
                    .zip(&rows[done])
                    .map(|(entry, part)| (entry - &multiple * part).normal())
                    .collect();
                let (change, size) = if multiple.looks_negative() {
                    (format!("To {noun} {}, add", at + 1), -multiple)
                } else {
                    (format!("From {noun} {}, subtract", at + 1), multiple)
                };
                let times = if size.is_one() {
                    String::new()
                } else {
                    format!(" times {}", self.show(&size))
                };
                steps.push(Step::new(
                    format!("{change} {noun} {}{times}", done + 1),
                    rows.clone(),
                ));
            }
            done += 1;
        }
        Some(steps)
    }
}
