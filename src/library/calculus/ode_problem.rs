//! Reading differential equations in any names. An unknown is `q` or `q(t)`, and its derivative `q'` or `D(t) q(t)`.

use super::equations::sides;
use crate::eval::Desk;
use crate::library::prelude::*;
use crate::symbolic::ode::{Reading, Requirement, initial_values};
use crate::symbolic::term::{Domain, Kind, Term};

const HIGHEST_ORDER: usize = 100;

pub(super) struct OdeProblem {
    pub t: Term,
    pub names: Vec<Symbol>,
    /// For each unknown, itself and its derivatives up to the highest in the equations.
    pub ys: Vec<Vec<Term>>,
    /// Each is zero.
    pub equations: Vec<Term>,
    pub conditions: Vec<Requirement>,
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

/// An equation that is linear in values such as `q(0)` and `q'(1)`.
pub(super) fn requirement(
    desk: &Desk,
    written: &Expr,
    names: &[Symbol],
    t: &Term,
) -> Option<Requirement> {
    let [left, right] = written.arguments(sym::Equation)?;
    let mut rest = desk.read(&left) - desk.read(&right);
    let is_reading = |part: &Term| derivative_called(part, names).is_some();
    let mut readings = Vec::new();
    for call in rest.parts(&is_reading) {
        let ((unknown, order, place), stand_in) = (
            derivative_called(&call, names)?,
            Term::dummy("value", Domain::Real),
        );
        let [weight, offset] = rest.substitute(&call, &stand_in).linear_in(&stand_in)?;
        if order > HIGHEST_ORDER
            || place.has(t)
            || weight.has(t)
            || weight.is_zero()
            || weight.any(&mut |part| is_reading(part))
        {
            return None;
        }
        readings.push(Reading {
            weight,
            unknown,
            order,
            place,
        });
        rest = offset;
    }
    (!readings.is_empty() && !rest.has(t)).then(|| Requirement {
        readings,
        value: -rest,
    })
}

fn lacks_derivative<T>(name: Symbol) -> Result<T> {
    let name = name.name();
    fail(format!(
        "the equations hold no derivative of {name}: write it as {name}', or with D of a call of {name}"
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
        if orders.iter().all(|order| *order == 0) {
            return lacks_derivative(names[0]);
        }
        let conditions: Option<Vec<_>> = conditions
            .iter()
            .map(|written| requirement(desk, written, &names, &t))
            .collect();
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

    /// The place of the conditions and then the state there, if they give just that.
    pub fn start(&self) -> Option<Vec<Term>> {
        let orders: Vec<_> = self.ys.iter().map(|ys| ys.len() - 1).collect();
        initial_values(&self.conditions, &orders)
    }

    /// Fails unless each unknown has a derivative, and there is a condition for each variable of the state.
    pub fn check_determined(&self) -> Result<()> {
        let count = self.state().len();
        for (unknown, ys) in self.ys.iter().enumerate() {
            if ys.len() < 2 {
                return lacks_derivative(self.names[unknown]);
            }
            let is_missing = |order: &usize| {
                !self
                    .conditions
                    .iter()
                    .any(|given| given.gives(unknown, *order).is_some())
            };
            if let Some(order) = (0..ys.len() - 1)
                .find(is_missing)
                .filter(|_| self.conditions.len() < count)
            {
                return fail(format!(
                    "a condition on {} is missing",
                    primed(self.names[unknown], order).name()
                ));
            }
        }
        if self.conditions.len() > count {
            return fail(format!(
                "there are {} conditions, but the equations leave room for {count}",
                self.conditions.len()
            ));
        }
        Ok(())
    }

    /// The names in the conditions, and then the other parameters.
    pub fn parameters(&self) -> [Vec<Term>; 2] {
        let given = self.conditions.iter().flat_map(|given| {
            given
                .readings
                .iter()
                .map(|reading| &reading.place)
                .chain([&given.value])
        });
        [
            given.flat_map(Term::variables).collect(),
            self.equations.iter().flat_map(Term::variables).collect(),
        ]
        .map(|mut names: Vec<Term>| {
            names.sort();
            names.dedup();
            names.retain(|name| *name != self.t && !self.ys.iter().any(|ys| ys.contains(name)));
            names
        })
    }

    /// The derivative of each variable of the state. `None` unless the highest derivatives have one value each.
    pub fn rates(&self, desk: &Desk) -> Option<Vec<Term>> {
        crate::symbolic::ode::rates(&self.equations, &self.ys, &desk.context())
    }
}
