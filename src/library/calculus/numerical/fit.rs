//! Fitting a model to points.

use super::columns::Columns;
use super::formulas::Formulas;
use crate::numeric::search::{self, Field, Search, Slopes, Vector, differences, is_finite};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;

/// Where the first start fails, so many others are ranked, and so many of the best are followed.
const MOST_RANKED_STARTS: usize = 600;
const MOST_FOLLOWED_STARTS: usize = 8;

/// A model's distance from each point, as a function of its parameters, which are its first variables.
pub struct Residuals<'a> {
    pub model: Formulas<'a>,
    /// The model and its derivative in each parameter, unless it is a program.
    columns: Option<Columns>,
    /// A column for each other variable.
    inputs: Vec<Vec<f64>>,
    heights: Vector,
}

impl<'a> Residuals<'a> {
    pub fn new(model: Formulas<'a>, inputs: Vec<Vec<f64>>, heights: Vec<f64>) -> Self {
        let columns = model.smooth_terms().and_then(|terms| {
            let parameters = &model.variables[..model.variables.len() - inputs.len()];
            let slopes = parameters
                .iter()
                .map(|parameter| derivative(&terms[0], parameter, &Context::plain()));
            Columns::new(
                &terms.iter().cloned().chain(slopes).collect::<Vec<_>>(),
                &model.variables,
            )
        });
        Self {
            model,
            columns,
            inputs,
            heights: heights.into(),
        }
    }

    fn model_at(&mut self, parameters: &Vector, row: usize) -> f64 {
        let place: Vec<_> = parameters
            .iter()
            .copied()
            .chain(self.inputs.iter().map(|column| column[row]))
            .collect();
        self.model.first_at(&place)
    }

    /// The sizes that a parameter is likely to have: those of the data, their inverses, and 1.
    fn likely_values(&self) -> Vec<f64> {
        let (low, high) = self.inputs[0]
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| {
                (low.min(x), high.max(x))
            });
        let (span, peak) = (high - low, self.inputs[0][self.heights.iamax()]);
        let mut values = vec![
            1.0,
            self.heights[self.heights.iamax()],
            1.0 / span,
            -1.0 / span,
            peak,
            low.midpoint(high),
            span / 5.0,
            10.0 / span,
        ];
        values.retain(|value| value.is_normal());
        values
    }

    /// A parameter with no start is 1 at first. If that fails, it starts from other likely values.
    pub fn fit(&mut self, starts: &[Option<f64>]) -> Search {
        let first = search::least_squares(
            self,
            starts
                .iter()
                .map(|start| start.unwrap_or(1.0))
                .collect::<Vec<_>>()
                .into(),
        );
        if first.is_ok() || !starts.contains(&None) {
            return first;
        }
        let values = self.likely_values();
        let count = starts
            .iter()
            .filter(|start| start.is_none())
            .fold(1usize, |count, _| count.saturating_mul(values.len()));
        let mut ranked = Vec::new();
        for index in 0..count.min(MOST_RANKED_STARTS) {
            // A prime stride spreads the choices over all of them, where they are too many.
            let mut digits = index * 1_000_003 % count;
            let mut next = || {
                let value = values[digits % values.len()];
                digits /= values.len();
                value
            };
            let start = Vector::from(
                starts
                    .iter()
                    .map(|start| start.unwrap_or_else(&mut next))
                    .collect::<Vec<_>>(),
            );
            ranked.extend(
                Some((self.at(&start).norm(), start)).filter(|(distance, _)| distance.is_finite()),
            );
        }
        ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let mut found = Vec::new();
        for (_, start) in ranked.into_iter().take(MOST_FOLLOWED_STARTS) {
            found.extend(
                search::least_squares(self, start)
                    .map(|estimate| (self.at(&estimate.place).norm(), estimate)),
            );
        }
        found
            .into_iter()
            .min_by(|(a, _), (b, _)| a.total_cmp(b))
            .map_or(first, |(_, best)| Ok(best))
    }
}

impl Field for Residuals<'_> {
    fn at(&mut self, parameters: &Vector) -> Vector {
        let values = match &self.columns {
            Some(columns) => columns.values(1, parameters.as_slice(), &self.inputs),
            None => (0..self.heights.len())
                .map(|row| self.model_at(parameters, row))
                .collect(),
        };
        Vector::from(values) - &self.heights
    }

    fn slopes(&mut self, parameters: &Vector) -> Slopes {
        let (count, length) = (parameters.len(), self.heights.len());
        let Some(columns) = &self.columns else {
            return differences(&mut |place| self.at(place), parameters, 1e-6);
        };
        let mut slopes = Slopes::from_column_slice(
            length,
            count,
            &columns.values(count + 1, parameters.as_slice(), &self.inputs)[length..],
        );
        // A formula for a derivative may have no value where the derivative has one, as that of `x^b` at 0.
        if !is_finite(slopes.as_slice()) {
            for row in 0..length {
                if !slopes.row(row).iter().all(|slope| slope.is_finite()) {
                    let rough = differences(
                        &mut |place| Vector::repeat(1, self.model_at(place, row)),
                        parameters,
                        1e-6,
                    );
                    slopes.row_mut(row).copy_from(&rough.row(0));
                }
            }
        }
        slopes
    }
}
