//! Systems: linear ones with constant coefficients, and those that can be solved one unknown at a time, perhaps after
//! eliminating others.

use super::conditions::Fitter;
use super::{Requirement, Solver, linear_row, rates, witness};
use crate::algebra::matrix::Matrix;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::simplify::{lighter, simplify, trigonometric};
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Domain, Term};

#[derive(Clone, Copy)]
pub struct System<'a> {
    pub x: &'a Term,
    /// For each unknown, itself and its derivatives.
    pub ys: &'a [Vec<Term>],
    /// As many as the orders add up to.
    pub constants: &'a [Term],
    pub cx: &'a Context<'a>,
    pub requirements: &'a [Requirement],
    /// An integral that has no formula may stay in the solution.
    pub is_last_resort: bool,
}

impl System<'_> {
    fn solver(&self, unknown: usize) -> Solver<'_> {
        let before: usize = self.ys[..unknown].iter().map(|ys| ys.len() - 1).sum();
        let ys = &self.ys[unknown];
        Solver {
            x: self.x,
            ys,
            constants: &self.constants[before..before + ys.len() - 1],
            cx: self.cx,
            start: match self
                .requirements
                .first()
                .and_then(|given| given.readings.first())
            {
                Some(reading) if reading.place.is_finite() => std::slice::from_ref(&reading.place),
                _ => &[],
            },
            is_last_resort: self.is_last_resort,
        }
    }

    /// The solution of `s' == A*s` that starts from the constants at 0. By Cayley and Hamilton's theorem each entry
    /// solves the scalar equation of the characteristic polynomial, and its derivatives at 0 are those of `A^k*s`.
    fn unforced(&self, rows: &[Vec<Term>]) -> Option<Vec<Term>> {
        let (size, r) = (rows.len(), Term::dummy("r", Domain::Complex));
        let shifted = Matrix::build(size, size, |row, column| {
            &r * i64::from(row == column) - &rows[row][column]
        });
        let roots = roots_of(&shifted.determinant(&self.cx.facts)?, &r, self.cx)?;
        let basis = self.solver(0).basis(
            &roots
                .iter()
                .map(|root| self.cx.facts.refine(root))
                .collect::<Vec<_>>(),
            self.x,
        );
        let (mut slopes, mut state, mut at_zero) =
            (basis.clone(), self.constants.to_vec(), Vec::new());
        for _ in 0..size {
            at_zero.push((
                slopes
                    .iter()
                    .map(|slope| slope.substitute(self.x, &Term::zero()))
                    .collect::<Vec<_>>(),
                state.clone(),
            ));
            slopes = slopes
                .iter()
                .map(|slope| derivative(slope, self.x, self.cx))
                .collect();
            state = rows
                .iter()
                .map(|row| {
                    row.iter()
                        .zip(&state)
                        .map(|(entry, value)| entry * value)
                        .sum::<Term>()
                        .expand()
                })
                .collect();
        }
        let entry = |at: usize| {
            let equations = at_zero
                .iter()
                .map(|(slopes, state)| [&slopes[..], &state[at..=at]].concat())
                .collect();
            Some(
                solve_linear(equations, self.cx)??
                    .iter()
                    .zip(&basis)
                    .map(|(weight, solution)| weight * solution)
                    .sum(),
            )
        };
        (0..size).map(entry).collect()
    }

    /// The same family with other constants, so that the first unknowns have one constant for each mode.
    fn by_modes(&self, mut solution: Vec<Term>) -> Vec<Term> {
        let mut renamed = Vec::new();
        for at in 0..solution.len() {
            let shapes: Vec<_> = solution[at]
                .terms()
                .iter()
                .map(|term| term.separate(self.x).1)
                .collect();
            for shape in shapes {
                let (mode, _) =
                    solution[at].partition_terms(|term| term.separate(self.x).1 == shape);
                let weight = mode.distribute(&shape.recip()).expand();
                let pivot = |constant: &Term| {
                    let [slope, rest] = weight.linear_in(constant)?;
                    (self.cx.is_zero(&slope) == Some(false))
                        .then(|| (constant.clone(), slope, rest))
                };
                let Some((constant, slope, rest)) = self.constants.iter().find_map(pivot) else {
                    continue;
                };
                let new = Term::dummy("constant", Domain::Real);
                let value = (&new - rest) / slope;
                let tidied = |term: &Term| {
                    let (weight, shape) = term.separate(self.x);
                    weight.substitute(&constant, &value).expand().normal() * shape
                };
                solution = solution
                    .iter()
                    .map(|entry| entry.terms().iter().map(tidied).sum())
                    .collect();
                renamed.push(new);
            }
        }
        solution
            .iter()
            .map(|entry| entry.substitute_all(&renamed, &self.constants[..renamed.len()]))
            .collect()
    }

    fn with_constant_coefficients(&self, equations: &[Term]) -> Option<Vec<Term>> {
        let state: Vec<_> = self
            .ys
            .iter()
            .flat_map(|ys| &ys[..ys.len() - 1])
            .cloned()
            .collect();
        let mut rows: Vec<_> = rates(equations, self.ys, self.cx)?
            .iter()
            .map(|rate| linear_row(rate, &state))
            .collect::<Option<_>>()?;
        let forcing: Vec<_> = rows
            .iter_mut()
            .filter_map(Vec::pop)
            .map(|right| -right)
            .collect();
        if rows.iter().flatten().any(|entry| entry.has(self.x)) {
            return None;
        }
        let unforced = self.unforced(&rows)?;
        let varied = |entry: &Term| {
            let rate = entry
                .substitute(self.x, &-self.x)
                .substitute_all(self.constants, &forcing)
                .expand();
            rate.terms()
                .iter()
                .map(|term| self.solver(0).integral(term, self.x))
                .sum::<Option<Term>>()
        };
        let varied: Vec<_> = unforced.iter().map(varied).collect::<Option<_>>()?;
        let place = |ys: &Vec<Term>| state.iter().position(|variable| *variable == ys[0]);
        let entries: Vec<_> = self
            .ys
            .iter()
            .map(|ys| Some(unforced[place(ys)?].clone()))
            .collect::<Option<_>>()?;
        let forced = |entry: &Term| {
            trigonometric::combine_where(
                &entry.substitute_all(self.constants, &varied).expand(),
                &|wave| wave.has(self.x),
            )
        };
        let free = if self.requirements.is_empty() {
            self.by_modes(entries.clone())
        } else {
            entries.clone()
        };
        Some(
            free.into_iter()
                .zip(&entries)
                .map(|(free, entry)| free + forced(entry))
                .collect(),
        )
    }

    /// The general solution of a system in fewer unknowns, with as many of the constants as it needs.
    fn solutions_without(
        &self,
        equations: &[Term],
        ys: &[Vec<Term>],
        constants: &[Term],
    ) -> Option<Vec<Vec<Term>>> {
        let count: usize = ys.iter().map(|ys| ys.len() - 1).sum();
        System {
            ys,
            constants: constants.get(..count)?,
            ..*self
        }
        .general(equations)
    }

    /// Solves an equation that holds one unknown alone, and then the others.
    fn one_at_a_time(&self, equations: &[Term]) -> Option<Vec<Vec<Term>>> {
        let (row, unknown) = equations.iter().enumerate().find_map(|(row, equation)| {
            let held: Vec<_> = (0..self.ys.len())
                .filter(|&at| self.ys[at].iter().any(|y| equation.has(y)))
                .collect();
            (held.len() == 1
                && self.ys[held[0]].len() > 1
                && equation.has(self.ys[held[0]].last()?))
            .then(|| (row, held[0]))
        })?;
        let solver = self.solver(unknown);
        let constants: Vec<_> = self
            .constants
            .iter()
            .filter(|constant| !solver.constants.contains(constant))
            .cloned()
            .collect();
        let mut found = Vec::new();
        for branch in solver.general(&equations[row])? {
            let solution = branch.into_formula()?;
            let others: Vec<_> = without(equations, row)
                .iter()
                .map(|equation| solver.residue(equation, &solution))
                .collect();
            for mut rest in
                self.solutions_without(&others, &without(self.ys, unknown), &constants)?
            {
                rest.insert(unknown, solution.clone());
                found.push(rest);
            }
        }
        Some(found)
    }

    /// An equation that gives an unknown by the others is differentiated, and put into the rest, whose order rises.
    fn eliminating(
        &self,
        equations: &[Term],
        row: usize,
        unknown: usize,
    ) -> Option<Vec<Vec<Term>>> {
        let (own, derivatives) = self.ys[unknown].split_first()?;
        let [slope, offset] = equations[row]
            .linear_in(own)
            .filter(|[slope, _]| !slope.is_zero())?;
        if derivatives.iter().any(|y| equations[row].has(y)) {
            return None;
        }
        let mut ys = without(self.ys, unknown);
        for ys in &mut ys {
            ys.extend(
                derivatives
                    .iter()
                    .map(|_| Term::dummy("derivative", Domain::Real)),
            );
        }
        let mut values = vec![-offset / slope];
        for at in 0..derivatives.len() {
            if values[at]
                .unseen_jumps()
                .iter()
                .any(|switch| switch.has(self.x))
            {
                return None;
            }
            let chained = ys
                .iter()
                .flat_map(|ys| ys.windows(2))
                .map(|pair| derivative(&values[at], &pair[0], self.cx) * &pair[1]);
            values.push(chained.sum::<Term>() + derivative(&values[at], self.x, self.cx));
        }
        let others: Vec<_> = without(equations, row)
            .iter()
            .map(|equation| {
                equation
                    .substitute_all(&self.ys[unknown], &values)
                    .normal()
                    .as_quotient()
                    .0
            })
            .collect();
        let mut used = ys.clone();
        for ys in &mut used {
            ys.truncate(
                1 + ys
                    .iter()
                    .rposition(|y| others.iter().any(|equation| equation.has(y)))
                    .unwrap_or(0),
            );
        }
        let mut found = self.solutions_without(&others, &used, self.constants)?;
        for solution in &mut found {
            let put_in = |value: Term, (ys, formula): (&Vec<Term>, &Term)| {
                Solver::new(self.x, ys, &[], self.cx, false).residue(&value, formula)
            };
            let value = ys
                .iter()
                .zip(solution.iter())
                .fold(values[0].clone(), put_in);
            solution.insert(
                unknown,
                lighter(value.expand(), simplify(&value, &self.cx.facts)),
            );
        }
        Some(found)
    }

    /// For each branch, a formula for each unknown.
    fn general(&self, equations: &[Term]) -> Option<Vec<Vec<Term>>> {
        if equations.is_empty() {
            return Some(vec![Vec::new()]);
        }
        let mut places: Vec<_> = (0..equations.len())
            .flat_map(|row| (0..self.ys.len()).map(move |unknown| (row, unknown)))
            .collect();
        // To divide by a coefficient that varies would bring in singular points that the system does not have.
        places.sort_by_key(|&(row, unknown)| {
            derivative(&equations[row], &self.ys[unknown][0], self.cx).has(self.x)
        });
        (equations.len() > 1)
            .then(|| self.with_constant_coefficients(equations))
            .flatten()
            .map(|solution| vec![solution])
            .or_else(|| self.one_at_a_time(equations))
            .or_else(|| {
                places
                    .into_iter()
                    .find_map(|(row, unknown)| self.eliminating(equations, row, unknown))
            })
    }

    fn holds(&self, equation: &Term, solution: &[Term]) -> bool {
        let rest = (1..solution.len()).fold(equation.clone(), |rest, at| {
            self.solver(at).smooth_residue(&rest, &solution[at])
        });
        self.solver(0).holds(&rest, &solution[0])
    }

    /// A formula for each unknown. Of the branches of a general solution, the last is given.
    pub fn solve(&self, equations: &[Term]) -> Option<Vec<Term>> {
        let fitter = Fitter {
            x: self.x,
            constants: self.constants,
            requirements: self.requirements,
            cx: self.cx,
        };
        let mut found = self.general(equations)?;
        if !self.requirements.is_empty() {
            let tidied = |solution: Vec<Term>| {
                solution
                    .into_iter()
                    .map(|entry| lighter(simplify(&entry, &self.cx.facts), entry))
                    .collect()
            };
            found = found
                .iter()
                .filter_map(|solution| fitter.fitted(solution))
                .flatten()
                .map(tidied)
                .collect();
        }
        found.into_iter().rfind(|solution| {
            fitter.is_met_by(solution) == Some(true)
                && equations
                    .iter()
                    .all(|equation| self.holds(equation, solution))
                && !(0..solution.len()).any(|at| self.solver(at).is_torn(equations, &solution[at]))
                && !self.solver(0).start.iter().any(|start| {
                    witness::refutes(self.x, self.ys, equations, solution, start, self.cx)
                })
        })
    }
}

fn without<T: Clone>(items: &[T], at: usize) -> Vec<T> {
    [&items[..at], &items[at + 1..]].concat()
}
