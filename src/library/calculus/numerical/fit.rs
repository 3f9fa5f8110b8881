//! A formula or a program, and points, as a model for least squares.

use super::formulas::Formulas;
use crate::numeric::fit::{self, Model, Triangle};
use crate::numeric::search::{Field, Search, Vector, differences, is_finite};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::Columns;

/// A model's distance from each point, as a function of its parameters, which are its first variables.
pub struct Residuals<'a> {
    pub model: Formulas<'a>,
    /// The model's derivative in each parameter and last the model itself, unless it is a program.
    columns: Option<Columns>,
    /// A column for each other variable.
    inputs: Vec<Vec<f64>>,
    heights: Vector,
}

fn model_at(model: &mut Formulas, parameters: &Vector, inputs: &[Vec<f64>], row: usize) -> f64 {
    let place: Vec<_> = parameters
        .iter()
        .copied()
        .chain(inputs.iter().map(|column| column[row]))
        .collect();
    model.first_at(&place)
}

impl<'a> Residuals<'a> {
    pub fn new(model: Formulas<'a>, inputs: Vec<Vec<f64>>, heights: Vec<f64>) -> Self {
        let columns = model.smooth_terms().and_then(|terms| {
            let parameters = &model.variables[..model.variables.len() - inputs.len()];
            let slopes = parameters
                .iter()
                .map(|parameter| derivative(&terms[0], parameter, &Context::plain()));
            Columns::new(
                &slopes.chain([terms[0].clone()]).collect::<Vec<_>>(),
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

    pub fn fit(&mut self, starts: &[Option<f64>]) -> Search {
        let likely = fit::likely_values(&self.inputs[0], &self.heights);
        // A fit that explains less than half of the variance may be only a local one.
        let spread = self.heights.add_scalar(-self.heights.mean()).norm();
        let fair = spread / 2f64.sqrt() + 1e-9 * self.heights.norm();
        fit::from_likely_starts(self, starts, &likely, fair)
    }
}

impl Field for Residuals<'_> {
    fn at(&mut self, parameters: &Vector) -> Vector {
        let values = Vector::from_fn(self.heights.len(), |row, _| {
            model_at(&mut self.model, parameters, &self.inputs, row)
        });
        values - &self.heights
    }
}

impl Model for Residuals<'_> {
    fn distance(&mut self, parameters: &Vector) -> f64 {
        self.at(parameters).norm()
    }

    fn linearised(&mut self, parameters: &Vector) -> Triangle {
        let Some(columns) = &self.columns else {
            return Triangle::of_field(self, parameters);
        };
        let count = parameters.len();
        let mut triangle = Triangle::new(count + 1);
        columns.each_block(parameters.as_slice(), &self.inputs, &mut |first, block| {
            let heights = self.heights.rows(first, block.nrows());
            block.column_mut(count).axpy(-1.0, &heights, 1.0);
            // A formula for a derivative may have no value where the derivative has one, as that of `x^b` at 0.
            if !is_finite(block.as_slice()) {
                for (row, mut values) in (first..).zip(block.row_iter_mut()) {
                    if values[count].is_finite() && !values.sum().is_finite() {
                        let mut model = |place: &Vector| {
                            Vector::repeat(1, model_at(&mut self.model, place, &self.inputs, row))
                        };
                        values
                            .columns_mut(0, count)
                            .copy_from(&differences(&mut model, parameters, 1e-6));
                    }
                }
            }
            triangle.absorb(block);
        });
        triangle
    }
}
