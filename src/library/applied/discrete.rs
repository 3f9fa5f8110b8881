//! Subsets, and equations and matrices modulo a number.

use super::optima::read_unknowns;
use crate::algebra::combinatorics::subsets_of_size;
use crate::algebra::integers::congruences;
use crate::algebra::poly::Poly;
use crate::library::algebra::congruences::{matrix_power, whole};
use crate::library::algebra::matrices::Matrix;
use crate::library::prelude::*;
use crate::symbolic::term::{Kernels, Term};
use crate::tidy::forms;

/// The equation's sides less each other, with whole coefficients. `None` while it holds a parameter.
fn read_congruence(equation: &Expr, unknowns: &[Term], modulus: &Integer) -> Result<Option<Poly>> {
    let refusal = || {
        wrong(
            1,
            "made of polynomial equations whose denominators are coprime to the modulus",
        )
    };
    let difference = Some(forms::difference(equation))
        .filter(forms::is_formula)
        .ok_or_else(refusal)?;
    let (kernels, fraction) = Kernels::of(unknowns, &(&difference).into()).ok_or_else(refusal)?;
    let others = &kernels.terms()[unknowns.len()..];
    let denominator = fraction.numer.content().denom().clone();
    if !others.iter().all(Term::is_variable)
        || !fraction.denom.is_constant()
        || !denominator.gcd(modulus).is_one()
    {
        return Err(refusal());
    }
    Ok(others
        .is_empty()
        .then(|| fraction.numer.scaled(&denominator.into())))
}

fn read_modulus(modulus: &Expr, position: usize) -> Result<Option<Integer>> {
    whole(modulus, position, "a positive integer", |n| n.sign() > 0)
}

functions! { "Subsets and modular equations", ev;
    /// All subsets, or those of one size: by size, and then in the order of the list.
    /// Subsets({a,b}) ==> {{},{a},{b},{a,b}}
    rule Subsets(items: List, size: Option<Expr>) {
        let sizes = match size {
            Some(size) => {
                let size = need!(whole(&size, 2, "an integer that is not negative", |n| n.sign() >= 0)?);
                size.saturated() as usize..=size.saturated() as usize
            }
            None => {
                halt::check_items((2f64.powf(items.len() as f64) * (items.len() / 2 + 4) as f64) as usize);
                0..=items.len()
            }
        };
        let mut found = Vec::new();
        for places in sizes.flat_map(|size| subsets_of_size(items.len(), size)) {
            found.push(Expr::list(places.iter().map(|&at| items[at].clone())));
        }
        found
    }

    /// All solutions of polynomial equations modulo a positive integer, rising, in the form of `Solve`'s.
    /// SolveMod({x+y == 1, x-y == 3}, {x,y}, 4) ==> {{x==0,y==1},{x==2,y==3}}
    exact SolveMod(equations: Expr, unknowns: Expr, modulus: Expr) {
        let (names, modulus) = (read_unknowns(&unknowns, 2)?, need!(read_modulus(&modulus, 3)?));
        let mut system = Vec::new();
        for equation in equations.items_or_itself().iter() {
            system.push(need!(read_congruence(equation, &names, &modulus)?));
        }
        let write = |solution: Vec<Integer>| {
            halt::poll();
            let equation = |(name, value): (&Expr, Integer)| Expr::call(sym::Equation, [name.clone(), value.into()]);
            let mut equations: Vec<_> = unknowns.items_or_itself().iter().zip(solution).map(equation).collect();
            if unknowns.is_list() { equations.into() } else { equations.remove(0) }
        };
        congruences::solve(&system, names.len(), &modulus).into_iter().map(write).collect::<Items>()
    }

    /// The inverse of a square matrix of integers, or of one integer, modulo a positive integer.
    /// InverseMod({{1,2},{3,4}}, 5) ==> {{3,1},{4,2}}
    exact InverseMod(matrix: Expr, modulus: Expr) {
        let modulus = need!(read_modulus(&modulus, 2)?);
        let entries = if matrix.is_list() { matrix.clone() } else { Expr::list([Expr::list([matrix.clone()])]) };
        match matrix_power(&entries, &Integer::from(-1i64), &modulus)? {
            Some(inverse) if matrix.is_list() => Some(inverse),
            Some(inverse) => Matrix::from_expr(&inverse).map(|inverse| inverse[(0, 0)].clone()),
            None if matrix.variables().is_empty() => return Err(wrong(1, "a square matrix of integers")),
            None => None,
        }
    }
}
