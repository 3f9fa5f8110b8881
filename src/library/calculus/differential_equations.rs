//! Ordinary differential equations.

use crate::library::algebra::arithmetic;
use crate::library::language::variables::unique_constant;
use crate::library::prelude::*;
use crate::symbolic::ode::{self, Solver, standard_form};
use crate::symbolic::simplify;

/// Reads `y(0) == 1` or `y'(0) == 2`.
fn condition(written: &Expr) -> Option<(usize, Expr, Expr)> {
    let [left, value] = written.arguments(sym::Equation)?;
    let [place] = left.arguments(left.head()?)?;
    Some((ode::order_of_name(left.head()?)?, place, value))
}

functions! { "Differential equations", ev;
    /// The general solution `y` of an equation in `x`, `y`, `y'`, `y''` and so on, or `y(n)`, with new constants.
    /// Several branches come as a list, and a solution that cannot be solved for `y` as an equation.
    /// A list of conditions such as `y(0) == 1` and `y'(0) == 0` fixes the constants.
    /// {OdeSolve(y' == 2*y), OdeSolve(y''+y == 0, {y(0) == 1, y'(0) == 0})} ==> {C1*Exp(2*x),Cos(x)}
    algebraic OdeSolve(equation: Expr, conditions: Option<Expr>) {
        let conditions = arithmetic::spread(conditions.into_iter().collect());
        let conditions: Option<Vec<_>> = conditions.iter().map(condition).collect();
        let conditions = conditions.ok_or_else(|| wrong(2, "a list of conditions such as y(0) == 1"))?;
        let equation = standard_form(&equation);
        let constants: Vec<_> =
            (0..need!(ode::order(&equation).filter(|&order| order > 0))).map(|_| unique_constant(ev)).collect();
        ev.consult(|knowledge| {
            let solver = Solver { knowledge, constants: &constants };
            let general = solver.general(&equation)?;
            if conditions.is_empty() { Some(general) } else { solver.particular(&general, &conditions) }
        })
    }

    /// What is left of an equation when a function is put in for `y`. It is 0 for a solution.
    /// OdeTest(y''+9*y, Sin(3*x)) ==> 0
    algebraic OdeTest(equation: Expr, solution: Expr) {
        simplify::simplify(&ev.consult(|knowledge| ode::residue(&standard_form(&equation), &solution, knowledge)))
    }

    /// The order of the highest derivative in an equation.
    /// OdeOrder(x*y''-y' == x) ==> 2
    rule OdeOrder(equation: Expr) { ode::order(&standard_form(&equation)).unwrap_or(0) }
}
