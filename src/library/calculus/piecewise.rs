//! Functions that are given in pieces.

use super::assumptions::with_operands;
use crate::library::algebra::elementary::value;
use crate::library::prelude::*;
use crate::symbolic::term::Reader;

fn piecewise(ev: &mut Evaluator, pieces: Vec<Held>) -> Result<Expr> {
    let mut open: Vec<Expr> = Vec::new();
    for (at, piece) in pieces.iter().enumerate() {
        let piece = if piece.is_list() {
            piece.0.clone()
        } else {
            ev.evaluate(piece)?
        };
        let [value, condition] = piece
            .arguments(sym::List)
            .ok_or_else(|| wrong(at + 1, "a pair {value, condition}"))?;
        let condition = with_operands(ev, &condition)?;
        let truth = Reader::default()
            .condition(&condition)
            .and_then(|read| ev.assumptions.facts().holds(&read).known());
        match truth {
            Some(false) => {}
            None => open.push(Expr::list([ev.evaluate(&value)?, condition])),
            Some(true) if open.is_empty() => return ev.evaluate(&value),
            Some(true) => {
                open.push(Expr::list([ev.evaluate(&value)?, Expr::TRUE]));
                break;
            }
        }
    }
    Ok(if open.is_empty() {
        Expr::UNDEFINED
    } else {
        Expr::call(sym::Piecewise, open)
    })
}

functions! { "Piecewise functions", ev;
    /// Of pairs `{value, condition}`, the first value whose condition holds, and `Undefined` if none does.
    /// Conditions that are decided drop out.
    /// Piecewise({0, 2 < 1}, {-x, x < 0}, {x, True}) ==> Piecewise({-x,x<0},{x,True})
    fn Piecewise(pieces: Vec<Held>) { piecewise(ev, pieces)? }

    /// The unit step: 0 below zero, 1/2 at zero, and 1 above.
    /// {Heaviside(2), D(x) Heaviside(x)} ==> {1,DiracDelta(x)}
    rule Heaviside(x: Expr) { value(ev, Symbol::new("Heaviside"), x)? }

    /// The unit impulse, which has a meaning inside integrals.
    /// Integrate(x, 0, 5) x^2*DiracDelta(x-3) ==> 9
    rule DiracDelta(x: Expr) { value(ev, Symbol::new("DiracDelta"), x)? }
}
