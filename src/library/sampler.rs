//! Sampling a formula, for plots and numerical integrals.

use super::prelude::*;
use crate::eval::Error;
use crate::number::Decimal;
use crate::tidy::numeric;

/// A formula as a function of machine floats. Where it has no real value it gives NaN.
pub struct Sampler<'a> {
    ev: &'a mut Evaluator,
    compiled: Option<numeric::machine::Compiled>,
    code: Node,
    variables: &'a [Symbol],
    error: Option<Error>,
}

impl<'a> Sampler<'a> {
    pub fn new(ev: &'a mut Evaluator, formula: &Expr, variables: &'a [Symbol]) -> Self {
        Self {
            ev,
            compiled: numeric::machine::compile(formula, variables),
            code: Node::compile(formula),
            variables,
            error: None,
        }
    }

    pub fn at(&mut self, values: &[f64]) -> f64 {
        halt::poll();
        match &self.compiled {
            Some(compiled) => compiled(values),
            None if self.error.is_some() => f64::NAN,
            None => self
                .interpret(values)
                .map_err(|error| self.error = Some(error))
                .ok()
                .flatten()
                .unwrap_or(f64::NAN),
        }
    }

    fn interpret(&mut self, values: &[f64]) -> Result<Option<f64>> {
        let (variables, code) = (self.variables, &self.code);
        let value = self.ev.block(|ev| {
            for (&name, &value) in variables.iter().zip(values) {
                ev.scopes
                    .declare(name, Decimal::from_f64(value).map(Expr::from));
            }
            ev.numerically(17, |ev| ev.eval(code))
        })?;
        Ok(numeric::to_f64(&value))
    }

    /// Fails if the user's code did.
    pub fn finish(self) -> Result<()> {
        self.error.map_or(Ok(()), Err)
    }
}
