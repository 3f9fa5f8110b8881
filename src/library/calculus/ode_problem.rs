//! Reading differential equations in any names. An unknown is `q` or `q(t)`, and its derivative `q'` or `D(t) q(t)`.

use super::equations::sides;
use crate::eval::Desk;
use crate::library::prelude::*;
use crate::symbolic::ode::Requirement;
use crate::symbolic::term::{Kind, Term};

const HIGHEST_ORDER: usize = 100;

pub(super) struct OdeProblem {
    pub t: Term,
    pub names: Vec<Symbol>,
    /// For each unknown, itself and its derivatives up to the highest in the equations.
    pub ys: Vec<Vec<Term>>,
    /// Each is zero.
    pub equations: Vec<Term>,
    /// Each with the index of its unknown.
    pub conditions: Vec<(usize, Requirement)>,
}

pub(super) fn primed(name: Symbol, order: usize) -> Symbol {
    Symbol::new(&format!("{}{}", name.name(), "'".repeat(order)))
}

/// Which unknown a name such as `q''` is a derivative of, and of which order.
fn derivative_named(name: Symbol, names: &[Symbol]) -> Option<(usize, usize)> {
    let text = name.name();
    let stem = text.trim_end_matches('\'');
    Some((
        names.iter().position(|name| *name.name() == *stem)?,
        text.len() - stem.len(),
    ))
}

/// The same for a call such as `q'(0)`, with its argument.
fn derivative_called(term: &Term, names: &[Symbol]) -> Option<(usize, usize, Term)> {
    let Kind::Unknown(call) = term.kind() else {
        return None;
    };
    let ((unknown, order), [place]) = (
        derivative_named(call.name.symbol, names)?,
        &call.arguments[..],
    ) else {
        return None;
    };
    Some((
        unknown,
        order + call.orders.as_ref().map_or(0, |orders| orders[0] as usize),
        place.clone(),
    ))
}

impl OdeProblem {
    /// The arguments are counted as in `OdeSolve(equations, unknowns, t, conditions)`.
    pub fn read(
        desk: &Desk,
        equations: &Expr,
        unknowns: &Expr,
        t: Symbol,
        conditions: &[Expr],
    ) -> Result<Self> {
        let name = |unknown: &Expr| match unknown.parts() {
            Some((head, items)) => (items[..] == [Expr::from(t)]).then_some(head),
            None => unknown
                .symbol()
                .filter(|name| *name != t && !name.is_constant()),
        };
        let names: Option<Vec<_>> = unknowns.items_or_itself().iter().map(name).collect();
        let names = names.filter(|names| {
            !names.is_empty() && (1..names.len()).all(|at| !names[..at].contains(&names[at]))
        });
        let names = names.ok_or_else(|| {
            wrong(
                2,
                "an unknown function such as q or q(t), or a list of different ones",
            )
        })?;
        let t = desk.variable(t);
        let as_name = |part: &Term| {
            let (unknown, order, _) = derivative_called(part, &names)
                .filter(|(_, order, place)| *place == t && *order <= HIGHEST_ORDER)?;
            Some(Term::from(primed(names[unknown], order)))
        };
        let sides = sides(equations)?
            .filter(|sides| sides.len() == names.len())
            .ok_or_else(|| wrong(1, "one equation for each unknown"))?;
        let equations: Vec<_> = sides
            .iter()
            .map(|side| desk.read(side).replace(&as_name))
            .collect();
        if equations
            .iter()
            .any(|equation| equation.any(&mut |part| derivative_called(part, &names).is_some()))
        {
            return Err(wrong(
                1,
                "equations whose unknowns are all taken at the variable itself",
            ));
        }
        let mut orders = vec![0; names.len()];
        for variable in equations.iter().flat_map(Term::variables) {
            if let Kind::Symbol(name) = variable.kind()
                && let Some((unknown, order)) = derivative_named(name.symbol, &names)
            {
                orders[unknown] = order.max(orders[unknown]);
            }
        }
        if let Some(at) = orders.iter().position(|order| *order == 0) {
            let name = names[at].name();
            return fail(format!(
                "the equations hold no derivative of {name}: write it as {name}', or with D of a call of {name}"
            ));
        }
        let condition = |written: &Expr| {
            let [left, value] = written.arguments(sym::Equation)?;
            let (unknown, order, place) = derivative_called(&desk.read(&left), &names)?;
            let value = desk.read(&value);
            let is_known = !value.any(&mut |part| derivative_called(part, &names).is_some())
                && !value.has(&t)
                && !place.has(&t);
            (is_known && order <= HIGHEST_ORDER).then_some((
                unknown,
                Requirement {
                    order,
                    place,
                    value,
                },
            ))
        };
        let conditions: Option<Vec<_>> = conditions.iter().map(condition).collect();
        let conditions = conditions.ok_or_else(|| {
            wrong(
                4,
                format!("a list of conditions such as {}(0) == 1", names[0].name()),
            )
        })?;
        let ys = names
            .iter()
            .zip(orders)
            .map(|(&name, order)| {
                (0..=order)
                    .map(|order| primed(name, order).into())
                    .collect()
            })
            .collect();
        Ok(Self {
            t,
            names,
            ys,
            equations,
            conditions,
        })
    }

    /// The variables of the equivalent system of first order.
    pub fn state(&self) -> Vec<Term> {
        self.ys
            .iter()
            .flat_map(|ys| &ys[..ys.len() - 1])
            .cloned()
            .collect()
    }

    /// The one place of the conditions, and the state there.
    pub fn start(&self) -> Result<(Term, Vec<Term>)> {
        let mut values = Vec::new();
        for (unknown, ys) in self.ys.iter().enumerate() {
            for order in 0..ys.len() - 1 {
                match self
                    .conditions
                    .iter()
                    .find(|(index, given)| *index == unknown && given.order == order)
                {
                    Some((_, given)) => values.push(given.value.clone()),
                    None => {
                        return fail(format!(
                            "a condition on {} is missing",
                            primed(self.names[unknown], order).name()
                        ));
                    }
                }
            }
        }
        let place = &self.conditions[0].1.place;
        if self.conditions.len() > values.len()
            || self
                .conditions
                .iter()
                .any(|(_, given)| given.place != *place)
        {
            return fail(
                "there must be one condition on each derivative below the highest, all at one point",
            );
        }
        Ok((place.clone(), values))
    }

    /// The derivative of each variable of the state. `None` unless the highest derivatives have one value each.
    pub fn rates(&self, desk: &Desk) -> Option<Vec<Term>> {
        crate::symbolic::ode::rates(&self.equations, &self.ys, &desk.context())
    }
}
