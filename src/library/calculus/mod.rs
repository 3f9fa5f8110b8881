//! Calculus and equations.

mod derivatives;
mod differential_equations;
mod equations;
mod integrals;
mod series;

use super::prelude::*;
use crate::number::context;
use crate::symbolic::Knowledge;

pub static CHAPTERS: &[&Chapter] = &[
    &derivatives::CHAPTER,
    &integrals::CHAPTER,
    &series::CHAPTER,
    &equations::CHAPTER,
    &differential_equations::CHAPTER,
];

/// A call such as `Integrate(x, a, b) body`, with its arguments evaluated.
struct Bound {
    variable: Expr,
    /// The other arguments, with the body last.
    values: Vec<Expr>,
}

impl Bound {
    /// A variable that holds a name, or a list of names, stands for those. Any other value is hidden from the body.
    fn read(ev: &mut Evaluator, variable: &Node, others: &[&Expr], body: &Node) -> Result<Self> {
        let (value, written) = (ev.eval(variable)?, variable.source());
        let is_name = |value: &Expr| value.symbol().is_some_and(|name| !name.is_constant());
        let holds_names = value
            .items_of(sym::List)
            .map_or_else(|| is_name(&value), |items| items.iter().all(is_name));
        let variable = if holds_names || !written.is_list() && written.symbol().is_none() {
            value
        } else {
            written
        };
        let body = ev.block(|ev| {
            variable
                .variables()
                .into_iter()
                .filter(|_| !holds_names)
                .for_each(|name| ev.scopes.declare(name, None));
            context::exactly(|| ev.eval(body))
        })?;
        Ok(Self {
            variable,
            values: others.iter().copied().cloned().chain([body]).collect(),
        })
    }

    /// Runs the algorithm on each item of the body. Where it gives up, the call stays.
    fn solve(
        &self,
        ev: &mut Evaluator,
        head: Symbol,
        algorithm: impl Fn(Symbol, &[Expr], &Expr, &dyn Knowledge) -> Option<Expr>,
    ) -> Result<Option<Expr>> {
        let variable = self
            .variable
            .symbol()
            .filter(|name| !name.is_constant() || *name == sym::gamma)
            .ok_or_else(|| wrong(1, "a variable"))?;
        ev.exactly(&self.values, true, |ev, values| {
            let (body, others) = need!(values.split_last());
            let unsolved = |body: &Expr| {
                Expr::call(
                    head,
                    [
                        std::slice::from_ref(&self.variable),
                        others,
                        std::slice::from_ref(body),
                    ]
                    .concat(),
                )
            };
            Ok(Some(ev.consult(|knowledge| {
                body.map_members(&|item| {
                    algorithm(variable, others, item, knowledge).unwrap_or_else(|| unsolved(item))
                })
            })))
        })
    }
}
