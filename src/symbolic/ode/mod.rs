//! Ordinary differential equations for `y` as a function of `x`, whose derivatives are the names `y'`, `y''` and so on.

mod first_order;
mod linear;

use super::derivative::derivative;
use super::shape::is_finite;
use super::solve::system::solve_system;
use super::{Knowledge, integrate, simplify, zero};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort::{self, SECOND};
use crate::tidy;
use crate::tidy::functions::{replace, substitute};

const HIGHEST_ORDER: i64 = 100;

/// The name of a derivative of `y`.
pub fn y(order: usize) -> Symbol {
    Symbol::new(&format!("y{}", "'".repeat(order)))
}

pub fn order_of_name(name: Symbol) -> Option<usize> {
    name.name()
        .strip_prefix('y')
        .filter(|primes| primes.bytes().all(|byte| byte == b'\''))
        .map(str::len)
}

/// The equation as one side, with each `y(n)` as a name.
pub fn standard_form(equation: &Expr) -> Expr {
    let named = |part: &Expr| {
        Some(
            y(part.arguments::<1>(y(0))?[0]
                .small()
                .filter(|order| (0..HIGHEST_ORDER).contains(order))? as usize)
            .into(),
        )
    };
    replace(&super::solve::difference(equation), &named)
}

pub fn order(equation: &Expr) -> Option<usize> {
    equation
        .variables()
        .into_iter()
        .filter_map(order_of_name)
        .max()
}

pub struct Solver<'a> {
    pub knowledge: &'a dyn Knowledge,
    /// As many as the order.
    pub constants: &'a [Expr],
}

fn x() -> Symbol {
    Symbol::new("x")
}

/// What is left of the equation when a function is put in.
pub fn residue(equation: &Expr, solution: &Expr, knowledge: &dyn Knowledge) -> Expr {
    let derivatives = std::iter::successors(Some(solution.clone()), |known| {
        Some(derivative(known, x(), knowledge))
    });
    let derivatives: Vec<_> = derivatives.take(order(equation).unwrap_or(0) + 1).collect();
    replace(equation, &|part| {
        derivatives.get(order_of_name(part.symbol()?)?).cloned()
    })
}

impl Solver<'_> {
    fn integral(&self, f: &Expr, variable: Symbol) -> Option<Expr> {
        integrate::antiderivative(&simplify::simplify(f), variable, self.knowledge)
    }

    /// `Exp` of an integral, with logarithms turned into powers.
    fn integrating_factor(&self, rate: &Expr, variable: Symbol) -> Option<Expr> {
        Some(exponential(&self.integral(rate, variable)?))
    }

    /// Where `y` itself is absent, its derivative solves an equation of lower order.
    fn by_lowering(&self, equation: &Expr) -> Option<Expr> {
        let (last, others) = self
            .constants
            .split_last()
            .filter(|_| !equation.contains(&y(0).into()))?;
        let lowered = replace(equation, &|part| {
            Some(y(order_of_name(part.symbol()?)? - 1).into())
        });
        let slope = Solver {
            constants: others,
            ..*self
        }
        .general(&lowered)
        .filter(|slope| !slope.is_list_or_equation())?;
        Some(self.integral(&slope, x())? + last)
    }

    /// A formula for `y`, a list of such formulas, or else an equation in `x` and `y`.
    pub fn general(&self, equation: &Expr) -> Option<Expr> {
        effort::bounded(4 * SECOND, || {
            let holds = |solution: &Expr| {
                let gap = residue(equation, solution, self.knowledge);
                is_finite(solution)
                    && (0..8).any(|point| {
                        crate::tidy::numeric::vanishes(&zero::at_sample_point(&gap, point))
                            == Some(true)
                    })
            };
            let explicit = self.linear(equation).filter(holds).or_else(|| {
                (self.constants.len() > 1)
                    .then(|| self.by_lowering(equation))?
                    .filter(holds)
            });
            explicit.or_else(|| self.first_order(equation, &holds))
        })
    }

    /// Each condition is the order of a derivative, a place, and the value there.
    pub fn particular(&self, general: &Expr, conditions: &[(usize, Expr, Expr)]) -> Option<Expr> {
        let constants: Vec<_> = self.constants.iter().filter_map(Expr::symbol).collect();
        if let (Some([left, _]), [(0, place, value)]) =
            (general.arguments(sym::Equation), conditions)
        {
            return Some(Expr::call(
                sym::Equation,
                [
                    left.clone(),
                    substitute(&substitute(&left, y(0), value), x(), place),
                ],
            ));
        }
        let fitted = |branch: &Expr| -> Option<Vec<Expr>> {
            let gap = |(order, place, value): &(usize, Expr, Expr)| {
                substitute(
                    &residue(&y(*order).into(), branch, self.knowledge),
                    x(),
                    place,
                ) - value
            };
            let with = |values: Vec<Expr>| {
                simplify::simplify(&replace(branch, &|part| {
                    Some(values[constants.iter().position(|&name| part.is(name))?].clone())
                }))
            };
            Some(
                solve_system(&conditions.iter().map(gap).collect::<Vec<_>>(), &constants)?
                    .into_iter()
                    .map(with)
                    .collect(),
            )
        };
        let branches = general.items_or_itself();
        let mut found = effort::bounded(3 * SECOND, || {
            branches.iter().map(fitted).collect::<Option<Vec<_>>>()
        })?
        .concat();
        found.dedup();
        // A solution that no value of the constants gives may still exist.
        if found.len() > 1 {
            Some(found.into())
        } else {
            found.pop()
        }
    }
}

fn exponential(exponent: &Expr) -> Expr {
    let power = |term: &Expr| {
        let logarithm = tidy::Product::of(term)
            .into_parts()
            .1
            .into_iter()
            .find(|factor| factor.is_plain() && factor.base.has_head(sym::Ln))?
            .base;
        Some(
            logarithm
                .as_call()?
                .get(0)?
                .pow(Some(term / &logarithm).filter(|weight| !weight.contains(&x().into()))?),
        )
    };
    let (powers, others): (Vec<_>, Vec<_>) = tidy::terms(exponent)
        .into_iter()
        .partition(|term| power(term).is_some());
    powers.iter().filter_map(power).product::<Expr>()
        * others.into_iter().sum::<Expr>().then(sym::Exp)
}
