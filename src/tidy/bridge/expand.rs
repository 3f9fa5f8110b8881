//! Multiplying out.

use super::Generators;
use crate::expr::{Expr, sym};
use crate::tidy::scalar;

/// Multiplies out, and gathers the powers of the given variables. Denominators stay as they are.
pub fn expand(expr: &Expr, variables: &[Expr]) -> Expr {
    if expr.is_list_or_equation() {
        return expr.map(|item| expand(item, variables));
    }
    if expr.is_atom() || scalar::is_scalar(expr) {
        return expr.clone();
    }
    let mut generators = Generators::polynomial(variables, std::slice::from_ref(expr));
    let Some(fraction) = generators.read_reduced(expr) else {
        return expr.clone();
    };
    // The square of a root of a sum is a sum again.
    let is_root_of_sum = |(at, root): (usize, &Expr)| {
        root.arguments(sym::Sqrt)
            .is_some_and(|[inner]| !inner.is_atom())
            && fraction.numer.degree(at) > 1
    };
    if generators.exprs().iter().enumerate().any(is_root_of_sum) {
        let expanded = generators.write(&fraction);
        if expanded != *expr {
            return expand(&expanded, variables);
        }
    }
    if variables.is_empty() || !fraction.denom.is_constant() {
        generators.write(&fraction)
    } else {
        generators.write_collected(&fraction.numer, variables)
    }
}
