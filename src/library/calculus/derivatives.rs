//! Derivatives.

use super::Bound;
use crate::eval::Error;
use crate::halt::effort;
use crate::halt::effort::SECOND;
use crate::library::algebra::arithmetic::fold;
use crate::library::prelude::*;
use crate::symbolic::derivative::step;
use crate::symbolic::simplify;
use crate::tidy::functions::substitute;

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
        let smaller = (done > 1).then(|| effort::bounded(SECOND, || Some(simplify::normal(&expr))));
        let current = smaller
            .flatten()
            .filter(|smaller| smaller.size() < expr.size())
            .unwrap_or(expr);
        ev.poll()?;
        expr = derive(ev, variable, &current)?;
    }
    Ok(expr)
}

/// Leibniz's rule.
fn of_integral(ev: &mut Evaluator, x: Symbol, integral: &[Expr]) -> Result<Option<Expr>> {
    let variable = Expr::from(x);
    match integral {
        [t, f] => Ok((*t == variable).then(|| f.clone())),
        [Expr::Symbol(t), from, to, f] => {
            let mut at = |end: &Expr| {
                Ok::<_, Error>(
                    Some(derive(ev, &variable, end)?)
                        .filter(|slope| !slope.is_zero())
                        .map_or(Expr::ZERO, |slope| substitute(f, *t, end) * slope),
                )
            };
            let ends = at(to)? - at(from)?;
            let inner = if *t == x {
                Expr::ZERO
            } else {
                derive(ev, &variable, f)?
            };
            Ok(Some(if inner.is_zero() {
                ends
            } else {
                ends + Expr::call(
                    sym::Integrate,
                    [(*t).into(), from.clone(), to.clone(), inner],
                )
            }))
        }
        _ => Ok(None),
    }
}

functions! { "Derivatives", ev;
    /// The derivative. A list of variables gives the gradient, or with a list of functions, one derivative of each.
    /// D(x) x*Sin(x) ==> Sin(x)+x*Cos(x)
    rule D(variable: Code, expr: Code) {
        let Bound { variable, values } = Bound::read(ev, &variable, &[], &expr)?;
        ev.exactly(&values, false, |ev, values| match (variable.items_of(sym::List), values[0].items_of(sym::List)) {
            (Some(variables), Some(functions)) => give(pairwise(ev, &variables, &functions)?),
            (Some(variables), None) => give(gradient(ev, &variables, &values[0])?),
            _ => give(derive(ev, &variable, &values[0])?),
        })?
    }

    /// A derivative of higher order.
    /// D(x, 2) x^5 ==> 20*x^3
    rule D(variable: Code, order: Expr, expr: Code) {
        let Bound { variable, values } = Bound::read(ev, &variable, &[], &expr)?;
        ev.exactly(&values, false, |ev, values| give(repeated(ev, &variable, &order, values[0].clone())?))?
    }

    /// The derivative, with its arguments evaluated as usual. Add rules to it to differentiate your own functions.
    /// [ (Deriv(_x) f(_u)) <-- (Deriv(x) u)*g(u); D(x) f(2*x); ] ==> 2*g(2*x)
    rule Deriv(variable: Symbol, expr: Expr) {
        match expr.items_of(sym::Integrate) {
            Some(integral) if let Some(found) = of_integral(ev, variable, &integral)? => Some(found),
            _ => ev.consult(|knowledge| step(&expr, variable, knowledge)),
        }
    }

    /// The same, of higher order.
    /// Deriv(x, 2) x^3 ==> 6*x
    rule Deriv(variable: Expr, order: Expr, expr: Expr) { repeated(ev, &variable, &order, expr)? }

    /// The curl of a field of three components.
    /// Curl({-y,x,0}, {x,y,z}) ==> {0,0,2}
    exact Curl(field: List, variables: List) {
        if field.len() != 3 || variables.len() != 3 {
            return Err(wrong(if field.len() == 3 { 2 } else { 1 }, "a list of 3 items"));
        }
        let component =
            |(i, j): (usize, usize)| Ok(derive(ev, &variables[i], &field[j])? - derive(ev, &variables[j], &field[i])?);
        [(1, 2), (2, 0), (0, 1)].into_iter().map(component).collect::<Result<Vec<_>>>()?
    }

    /// The divergence of a field.
    /// Diverge({x^2,y}, {x,y}) ==> 2*x+1
    exact Diverge(field: List, variables: List) {
        let terms = pairwise(ev, &variables, &field)?;
        fold(ev, sym::Plus, &terms)?
    }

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
