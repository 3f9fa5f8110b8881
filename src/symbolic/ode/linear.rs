//! Linear equations: of first order, with constant coefficients, and of Cauchy and Euler.

use super::{Solver, x, y};
use crate::algebra::matrix::Matrix;
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::bridge::Generators;
use crate::symbolic::derivative::derivative;
use crate::symbolic::shape;
use crate::symbolic::simplify::{self, normal, trigonometric};
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::zero;
use crate::tidy::functions::{has_complex, real_and_imaginary, substitute, transform};
use crate::tidy::{self, functions};

/// A basis of solutions for these characteristic roots, in `t`. Pairs of complex roots give sines and cosines.
fn basis(roots: &[Expr], t: &Expr) -> Vec<Expr> {
    let solution = |(at, root): (usize, &Expr)| {
        let repeats = roots[..at]
            .iter()
            .filter(|earlier| *earlier == root)
            .count();
        let is_paired = |(re, im): &(Expr, Expr)| {
            roots
                .iter()
                .any(|other| zero::is_zero(&(other - tidy::complex(re.clone(), -im))) == Some(true))
        };
        let wave = has_complex(root)
            .then(|| real_and_imaginary(root))
            .flatten()
            .filter(is_paired)
            .map(|(re, im)| {
                (re * t).then(sym::Exp)
                    * functions::negated(&im).map_or_else(
                        || (&im * t).then(sym::Sin),
                        |size| (size * t).then(sym::Cos),
                    )
            });
        let shape = wave.unwrap_or_else(|| (root * t).then(sym::Exp));
        if repeats == 0 {
            shape
        } else {
            t.pow(repeats) * shape
        }
    };
    roots.iter().enumerate().map(solution).collect()
}

impl Solver<'_> {
    /// The coefficients of `y` and its derivatives, the last of them 1, and the right-hand side.
    fn coefficients(&self, equation: &Expr) -> Option<(Vec<Expr>, Expr)> {
        let names: Vec<Expr> = (0..=self.constants.len())
            .map(|order| y(order).into())
            .collect();
        let mut generators = Generators::rational(&names, std::slice::from_ref(equation));
        let numer = generators.read(equation)?.numer;
        let right = -generators.write_poly(
            &(0..names.len()).fold(numer.clone(), |rest, order| rest.coefficient(order, 0)),
        );
        let coefficients: Vec<_> = (0..names.len())
            .map(|order| generators.write_poly(&numer.coefficient(order, 1)))
            .collect();
        let is_free = |expr: &Expr| !names.iter().any(|name| expr.contains(name));
        let is_linear = coefficients.iter().all(is_free)
            && is_free(&right)
            && (0..names.len()).all(|order| numer.degree(order) < 2);
        let leading = coefficients
            .last()
            .filter(|leading| is_linear && !leading.is_zero())?;
        Some((
            coefficients
                .iter()
                .map(|coefficient| normal(&(coefficient / leading)))
                .collect(),
            right / leading,
        ))
    }

    /// By variation of the constants. Terms that solve the homogeneous equation are dropped.
    fn forced(&self, basis: &[Expr], right: &Expr) -> Option<Expr> {
        if right.is_zero() {
            return Some(Expr::ZERO);
        }
        let rows: Vec<Vec<Expr>> = std::iter::successors(Some(basis.to_vec()), |row| {
            Some(
                row.iter()
                    .map(|entry| derivative(entry, x(), self.knowledge))
                    .collect(),
            )
        })
        .take(basis.len())
        .collect();
        let last = Matrix::build(basis.len(), 1, |row, _| {
            Expr::Int((row + 1 == basis.len()).into())
        });
        let weights = Matrix::build(basis.len(), basis.len(), |row, column| {
            rows[row][column].clone()
        })
        .solve(&last)??;
        let part = |(weight, solution): (&Expr, &Expr)| {
            let weight = simplify::simplify(weight);
            Some(
                tidy::terms(&simplify::expand(right))
                    .iter()
                    .map(|term| self.integral(&(&weight * term), x()))
                    .sum::<Option<Expr>>()?
                    * solution,
            )
        };
        let sum = simplify::merge_exponentials(&trigonometric::combine(
            &weights
                .entries()
                .zip(basis)
                .map(part)
                .sum::<Option<Expr>>()?,
        ));
        let is_new = |term: &Expr| {
            !basis
                .iter()
                .any(|solution| !normal(&(term / solution)).contains(&x().into()))
        };
        Some(simplify::simplify(
            &tidy::terms(&sum).into_iter().filter(is_new).sum(),
        ))
    }

    pub(super) fn linear(&self, equation: &Expr) -> Option<Expr> {
        let (coefficients, right) = self.coefficients(equation)?;
        let (order, variable, r) = (self.constants.len(), Expr::from(x()), Expr::named("$r"));
        let scaled: Vec<_> = coefficients
            .iter()
            .enumerate()
            .map(|(at, value)| normal(&(value * variable.pow(order - at))))
            .collect();
        let are_constant = |values: &[Expr]| values.iter().all(|value| !value.contains(&variable));
        let characteristic = |values: &[Expr], step: i64| {
            roots_of(
                &(0..)
                    .zip(values)
                    .map(|(power, value)| {
                        value * (0..power).map(|at| &r - at * step).product::<Expr>()
                    })
                    .sum(),
                &r,
            )
        };
        let basis = if are_constant(&coefficients) {
            basis(&characteristic(&coefficients, 0)?, &variable)
        } else if order == 1 {
            vec![self.integrating_factor(&-&coefficients[0], x())?]
        } else {
            let t = Symbol::new("$t");
            let as_power =
                |part: &Expr| {
                    Some(variable.pow(
                        shape::linear(&part.arguments::<1>(sym::Exp)?[0], &t.into())?[0].clone(),
                    ))
                };
            let in_logarithm = basis(
                &characteristic(Some(&scaled).filter(|scaled| are_constant(scaled))?, 1)?,
                &t.into(),
            );
            in_logarithm
                .iter()
                .map(|solution| {
                    substitute(&transform(solution, &as_power), t, &variable.then(sym::Ln))
                })
                .collect()
        };
        Some(
            self.constants
                .iter()
                .zip(&basis)
                .map(|(constant, solution)| constant * solution)
                .sum::<Expr>()
                + self.forced(&basis, &right)?,
        )
    }
}
