//! Calculus and equations.

pub(super) mod assumptions;
mod derivatives;
mod differential_equations;
mod digits;
mod equations;
mod inequalities;
mod integrals;
mod numerical;
mod ode_problem;
mod piecewise;
mod roots;
mod series;
mod steps;
mod sums;
mod transforms;

use super::prelude::*;
use crate::eval::{Binding, Desk, Reach};
use crate::halt::effort::SECOND;
use crate::number::context;
use crate::symbolic::term::{Condition, Term};
use crate::symbolic::{Context, cases};
use crate::tidy::forms;

pub static CHAPTERS: &[&Chapter] = &[
    &assumptions::CHAPTER,
    &piecewise::CHAPTER,
    &derivatives::CHAPTER,
    &integrals::CHAPTER,
    &series::CHAPTER,
    &sums::CHAPTER,
    &transforms::CHAPTER,
    &equations::CHAPTER,
    &roots::CHAPTER,
    &numerical::CHAPTER,
    &differential_equations::CHAPTER,
    &steps::CHAPTER,
];

/// The work that one case of an integral, a sum or a limit may take.
const ALLOWANCE: u64 = 4 * SECOND;

/// A call such as `Integrate(x, a, b) body`, with its arguments evaluated.
struct Bound {
    variable: Expr,
    /// The other arguments, with the body last.
    values: Vec<Expr>,
    /// The result does not depend on the variable.
    is_closed: bool,
    /// The provisos of the body.
    provisos: Vec<Condition>,
    /// The constant that the variable holds as a parameter of the running function.
    argument: Option<Expr>,
}

/// The variable, the other arguments and the body, as terms.
struct Problem<'a> {
    x: &'a Term,
    others: &'a [Term],
    body: &'a Term,
}

impl Bound {
    /// A variable that holds a name, or a list of names, stands for those. Any other value is hidden from the body.
    /// `reach` gives the values that it runs through, if the result does not depend on it.
    fn read(
        ev: &mut Evaluator,
        variable: &Node,
        others: &[&Expr],
        body: &Node,
        reach: Option<Reach>,
    ) -> Result<Self> {
        let (value, written) = (ev.eval(variable)?, variable.source());
        let is_name = |value: &Expr| value.symbol().is_some_and(|name| !name.is_constant());
        let holds_names = value
            .items_of(sym::List)
            .map_or_else(|| is_name(&value), |items| items.iter().all(is_name));
        let is_argument = reach.is_none()
            && written
                .symbol()
                .is_some_and(|name| ev.scopes.is_parameter(name));
        let argument = Some(value.clone()).filter(|value| {
            is_argument && forms::is_formula(value) && value.variables().is_empty()
        });
        let variable = if holds_names || !written.is_list() && written.symbol().is_none() {
            value
        } else {
            written
        };
        let hidden = if holds_names {
            Vec::new()
        } else {
            variable.variables()
        };
        Ok(Self {
            argument,
            ..Self::with_variable(ev, variable, &hidden, others, body, reach)?
        })
    }

    fn with_variable(
        ev: &mut Evaluator,
        variable: Expr,
        hidden: &[Symbol],
        others: &[&Expr],
        body: &Node,
        reach: Option<Reach>,
    ) -> Result<Self> {
        let evaluate = |ev: &mut Evaluator| {
            ev.block(|ev| {
                hidden
                    .iter()
                    .for_each(|&name| ev.scopes.declare(name, None));
                context::exactly(|| ev.eval(body))
            })
        };
        let is_closed = reach.is_some();
        let (body, provisos) = ev.collecting_provisos(|ev| match variable.symbol().zip(reach) {
            Some((name, reach)) => ev.with_binding(Binding { name, reach }, evaluate),
            None => evaluate(ev),
        })?;
        ev.provide(&provisos);
        Ok(Self {
            variable,
            values: others.iter().copied().cloned().chain([body]).collect(),
            is_closed,
            provisos,
            argument: None,
        })
    }

    fn name(&self) -> Result<Symbol> {
        self.variable
            .symbol()
            .filter(|name| !name.is_constant() || *name == sym::gamma)
            .ok_or_else(|| wrong(1, "a variable"))
    }

    /// Puts in the constant that the variable holds.
    fn with_argument(&self, ev: &mut Evaluator, result: Option<Expr>) -> Result<Option<Expr>> {
        let (Some(result), Some(argument)) = (&result, &self.argument) else {
            return Ok(result);
        };
        let equation = Expr::call(sym::Equation, [self.variable.clone(), argument.clone()]);
        ev.call(Symbol::new("Where"), &[result.clone(), equation])
            .map(Some)
    }

    /// Runs the algorithm on each item of the body. Where it gives up, the call stays.
    fn each(
        &self,
        ev: &mut Evaluator,
        head: Symbol,
        algorithm: impl Fn(&Desk, &Context, Problem) -> Option<Expr>,
    ) -> Result<Option<Expr>> {
        let name = self.name()?;
        let result = ev.exactly(&self.values, true, |ev, values| {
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
            Ok(Some(ev.at_desk(|desk| {
                let cx = desk
                    .context()
                    .assuming(&Condition::All(self.provisos.clone()));
                let variable = desk.variable(name);
                // The variable of a closed form is not that of the same name in its ends, or in the assumptions.
                let x = if self.is_closed {
                    Term::dummy(&name.name(), crate::symbolic::term::Domain::Real)
                } else {
                    variable.clone()
                };
                let others: Vec<_> = others.iter().map(|other| desk.read(other)).collect();
                let solved = |item: &Expr| {
                    let body = Some(desk.read(item)).filter(|_| forms::is_formula(item))?;
                    algorithm(
                        desk,
                        &cx,
                        Problem {
                            x: &x,
                            others: &others,
                            body: &body.substitute(&variable, &x),
                        },
                    )
                };
                body.map_members(&|item| solved(item).unwrap_or_else(|| unsolved(item)))
            })))
        })?;
        self.with_argument(ev, result)
    }

    /// Runs a method for each case of the parameters' signs that it asks for.
    fn explore(
        &self,
        ev: &mut Evaluator,
        head: Symbol,
        method: impl Fn(&Problem, &Context) -> Option<Term>,
    ) -> Result<Option<Expr>> {
        self.each(ev, head, |desk, cx, problem| {
            explore(desk, cx, &|cx| method(&problem, cx)).map(|value| desk.write(&value))
        })
    }
}

fn explore(desk: &Desk, cx: &Context, method: &dyn Fn(&Context) -> Option<Term>) -> Option<Term> {
    desk.conclude(cases::explore(cx, ALLOWANCE, method), Term::undefined())
}

/// The same for a method that gives a list. Lists that differ from case to case are not joined.
fn explore_list(
    desk: &Desk,
    cx: &Context,
    method: &dyn Fn(&Context) -> Option<Term>,
) -> Option<Vec<Term>> {
    match explore(desk, cx, method)?.kind() {
        crate::symbolic::term::Kind::Unknown(call) if call.name.symbol == sym::List => {
            Some(call.arguments.clone())
        }
        _ => None,
    }
}
