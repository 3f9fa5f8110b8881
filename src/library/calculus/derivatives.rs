//! Derivatives.

use super::Bound;
use crate::halt::effort::{self, SECOND};
use crate::library::prelude::*;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::{Domain, Kind, Term};
use crate::tidy::forms;

fn derive(ev: &mut Evaluator, variable: &Expr, expr: &Expr) -> Result<Expr> {
    ev.call(sym::Deriv, &[variable.clone(), expr.clone()])
}

fn gradient(ev: &mut Evaluator, variables: &[Expr], expr: &Expr) -> Result<Vec<Expr>> {
    variables
        .iter()
        .map(|variable| derive(ev, variable, expr))
        .collect()
}

/// Each function by the variable at its own position.
fn pairwise(ev: &mut Evaluator, variables: &[Expr], functions: &[Expr]) -> Result<Vec<Expr>> {
    if variables.len() != functions.len() {
        return fail(format!(
            "there are {} functions for {} variables",
            functions.len(),
            variables.len()
        ));
    }
    variables
        .iter()
        .zip(functions)
        .map(|(variable, function)| derive(ev, variable, function))
        .collect()
}

fn repeated(ev: &mut Evaluator, variable: &Expr, order: &Expr, mut expr: Expr) -> Result<Expr> {
    let Some(order) = order.small().filter(|order| *order >= 0) else {
        return Ok(Expr::call(
            sym::Deriv,
            [variable.clone(), order.clone(), expr],
        ));
    };
    for done in 0..order {
        if expr.is_zero() {
            break;
        }
        // Like terms that hide in brackets would double the size at each step.
        let is_exact = !expr.any(&mut |part| part.is_decimal());
        let smaller =
            (done > 1 && is_exact).then(|| effort::bounded(SECOND, || Some(forms::normal(&expr))));
        let current = smaller
            .flatten()
            .filter(|smaller| smaller.size() < expr.size())
            .unwrap_or(expr);
        ev.poll()?;
        expr = derive(ev, variable, &current)?;
    }
    Ok(expr)
}

/// `None` where the call stays as it is.
fn of_formula(ev: &mut Evaluator, variable: Symbol, expr: &Expr) -> Option<Expr> {
    let call = Expr::call(sym::Deriv, [variable.into(), expr.clone()]);
    if ev.assumptions.probe.as_ref() == Some(&call) {
        return None;
    }
    let slope = ev.at_desk(|desk| {
        desk.keeps_decimals.set(true);
        let x = desk.variable(variable);
        desk.write_terms(&derivative(&desk.read(expr), &x, &desk.context()))
    });
    Some(slope).filter(|slope| *slope != call)
}

/// Works out the derivative of a function that has a definition by now.
/// By a call such as `q(t)` or its derivative. As in a Lagrangian, the other derivatives count as independent.
fn by_call(ev: &mut Evaluator, call: &Expr, expr: &Expr) -> Option<Expr> {
    ev.at_desk(|desk| {
        desk.keeps_decimals.set(true);
        let (given, x) = (desk.read(call), Term::dummy("x", Domain::Real));
        let is_free = matches!(given.kind(), Kind::Unknown(call) if call.orders.is_some() || call.name.symbol == sym::Nth);
        let body = Some(desk.read(expr).substitute(&given, &x)).filter(|body| is_free && !body.hides(&x))?;
        Some(desk.write_terms(&derivative(&body, &x, &desk.context()).substitute(&x, &given)))
    })
}

fn of_named(
    ev: &mut Evaluator,
    name: Symbol,
    orders: &[Expr],
    arguments: &[Expr],
) -> Result<Option<Expr>> {
    let orders: Option<Vec<_>> = orders
        .iter()
        .map(|order| order.small().filter(|order| *order >= 0))
        .collect();
    let orders = orders
        .filter(|orders| orders.len() == arguments.len())
        .ok_or_else(|| wrong(2, "a list with a whole number from 0 for each argument"))?;
    let variables: Vec<_> = (0..arguments.len())
        .map(|at| Expr::named(&format!("$argument{at}")))
        .collect();
    let mut slope = crate::number::context::exactly(|| ev.call(name, &variables))?;
    for (variable, order) in variables.iter().zip(orders) {
        slope = repeated(ev, variable, &order.into(), slope)?;
    }
    Ok(ev.at_desk(|desk| {
        desk.keeps_decimals.set(true);
        let read = |exprs: &[Expr]| {
            exprs
                .iter()
                .map(|expr| desk.read(expr))
                .collect::<Vec<Term>>()
        };
        let (slope, variables) = (desk.read(&slope), read(&variables));
        let is_hidden = variables.iter().any(|variable| slope.hides(variable));
        (!is_hidden).then(|| desk.write_terms(&slope.substitute_all(&variables, &read(arguments))))
    }))
}

functions! { "Derivatives", ev;
    /// The derivative. A list of variables gives the gradient, or with a list of functions, one derivative of each.
    /// D(x) x*Sin(x) ==> x*Cos(x)+Sin(x)
    rule D(variable: Code, expr: Code) {
        let bound = Bound::read(ev, &variable, &[], &expr, None)?;
        let variable = &bound.variable;
        let slope = ev.exactly(&bound.values, false, |ev, values| match (variable.items_of(sym::List), values[0].items_of(sym::List)) {
            (Some(variables), Some(functions)) => give(pairwise(ev, &variables, &functions)?),
            (Some(variables), None) => give(gradient(ev, &variables, &values[0])?),
            _ => give(derive(ev, variable, &values[0])?),
        })?;
        bound.with_argument(ev, slope)?
    }

    /// A derivative of higher order.
    /// D(x, 2) x^5 ==> 20*x^3
    rule D(variable: Code, order: Expr, expr: Code) {
        let bound = Bound::read(ev, &variable, &[], &expr, None)?;
        let slope = ev.exactly(&bound.values, false, |ev, values| give(repeated(ev, &bound.variable, &order, values[0].clone())?))?;
        bound.with_argument(ev, slope)?
    }

    /// The derivative, with its arguments evaluated as usual. Add rules to it to differentiate your own functions.
    /// [ (Deriv(_x) f(_u)) <-- (Deriv(x) u)*g(u); D(x) f(2*x); ] ==> 2*g(2*x)
    rule Deriv(variable: Expr, expr: Expr) {
        match variable.symbol() {
            _ if expr.is_list_or_equation() => Some(expr.try_map(|item| derive(ev, &variable, item))?),
            Some(name) => of_formula(ev, name, &expr),
            None => by_call(ev, &variable, &expr),
        }
    }

    /// The derivative of a function, so many times in each argument, taken at the arguments.
    /// It is what the chain rule gives for a function with no definition.
    /// {D(x) f(x^2), Derivative(Sin, {2}, {y})} ==> {2*x*Derivative(f,{1},{x^2}),-Sin(y)}
    rule Derivative(function: Name, orders: List, arguments: List) { of_named(ev, *function, &orders, &arguments)? }

    /// The same, of higher order.
    /// Deriv(x, 2) x^3 ==> 6*x
    rule Deriv(variable: Expr, order: Expr, expr: Expr) { repeated(ev, &variable, &order, expr)? }

    /// The matrix with a row of derivatives for each function.
    /// JacobianMatrix({x*y,x+y}, {x,y}) ==> {{y,x},{1,1}}
    exact JacobianMatrix(functions: List, variables: List) {
        functions.iter().map(|function| gradient(ev, &variables, function)).collect::<Result<Vec<_>>>()?
    }

    /// The matrix of second derivatives.
    /// HessianMatrix(x^2*y, {x,y}) ==> {{2*y,2*x},{2*x,0}}
    exact HessianMatrix(function: Expr, variables: List) {
        gradient(ev, &variables, &function)?
            .iter()
            .map(|slope| gradient(ev, &variables, slope))
            .collect::<Result<Vec<_>>>()?
    }

    /// The matrix whose rows are the functions and their derivatives in turn.
    /// WronskianMatrix({x,x^2}, x) ==> {{x,x^2},{1,2*x}}
    exact WronskianMatrix(functions: List, variable: Expr) {
        let mut rows = vec![Expr::call(sym::List, functions.clone())];
        while rows.len() < functions.len() {
            rows.push(derive(ev, &variable, &rows[rows.len() - 1])?);
        }
        rows
    }
}
