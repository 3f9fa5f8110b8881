//! Sampling a formula, for plots and numerical integrals.

use super::prelude::*;
use crate::eval::Error;
use crate::number::Decimal;
use crate::symbolic::functions::FLOOR;
use crate::symbolic::term::Term;
use crate::tidy::numeric;

/// A formula as a function of machine floats. Where it has no real value it gives NaN.
pub struct Formula {
    compiled: Option<numeric::machine::Compiled>,
    is_elementary: bool,
    code: Node,
    variables: Vec<Symbol>,
    error: Option<Error>,
}

fn is_machine_function(head: Symbol) -> bool {
    use sym::*;
    matches!(
        head,
        Plus | Minus | Times | Divide | Power | Sqrt | Exp | Ln | Abs | Sign | Floor | Ceil | Round
    ) || matches!(head, Sin | Cos | Tan | ArcSin | ArcCos | ArcTan)
        || matches!(head, Sinh | Cosh | Tanh | ArcSinh | ArcCosh | ArcTanh)
}

/// The same function of real numbers, in which `If` and `Mod` are spelled out.
pub fn with_plain_switches(formula: &Expr) -> Expr {
    formula.replaced(&|part| {
        if let Some([dividend, divisor]) = part.arguments(sym::Mod) {
            let [a, b] = [dividend, divisor].map(|own| Term::from(&with_plain_switches(&own)));
            return Some(Expr::from(&(&a - &b * (&a / &b).then(&FLOOR))));
        }
        let [test, yes, no] = part
            .arguments(sym::If)?
            .map(|own| with_plain_switches(&own));
        let pieces = [[yes, test], [no, Expr::from(true)]].map(Expr::list);
        Some(Expr::call(sym::Piecewise, pieces))
    })
}

impl Formula {
    pub fn new(formula: &Expr, variables: &[Symbol]) -> Self {
        let with_switches = || {
            let plain = Some(with_plain_switches(formula)).filter(|plain| plain != formula)?;
            Term::from(&plain).compile(
                &variables
                    .iter()
                    .copied()
                    .map(Term::from)
                    .collect::<Vec<_>>(),
            )
        };
        Self {
            compiled: numeric::machine::compile(formula, variables).or_else(with_switches),
            is_elementary: !formula
                .any(&mut |part| part.head().is_some_and(|head| !is_machine_function(head))),
            code: Node::compile(formula),
            variables: variables.to_vec(),
            error: None,
        }
    }

    /// Whether a value takes only nanoseconds. A special function is computed on balls, and takes far longer.
    pub fn is_quick(&self) -> bool {
        self.compiled.is_some() && self.is_elementary
    }

    pub fn at(&mut self, ev: &mut Evaluator, values: &[f64]) -> f64 {
        halt::poll();
        if let Some(compiled) = &self.compiled {
            return compiled(values);
        }
        if self.error.is_some() {
            return f64::NAN;
        }
        self.interpret(ev, values).unwrap_or_else(|error| {
            self.error = Some(error);
            f64::NAN
        })
    }

    fn interpret(&self, ev: &mut Evaluator, values: &[f64]) -> Result<f64> {
        let value = ev.block(|ev| {
            for (&name, &value) in self.variables.iter().zip(values) {
                ev.scopes
                    .declare(name, Decimal::from_f64(value).map(Expr::from));
            }
            ev.numerically(17, |ev| ev.eval(&self.code))
        })?;
        Ok(numeric::to_f64(&value).unwrap_or(f64::NAN))
    }

    /// Fails if the user's code did.
    pub fn finish(self) -> Result<()> {
        self.error.map_or(Ok(()), Err)
    }
}
