//! Systems: linear ones with constant coefficients, and those that can be solved one unknown at a time.

use super::{Requirement, Solution, Solver, linear_row, rates};
use crate::algebra::matrix::Matrix;
use crate::symbolic::derivative::derivative;
use crate::symbolic::simplify::{lighter, simplify, trigonometric};
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::term::{Domain, Term};
use crate::symbolic::{Context, Outcome};

pub struct System<'a> {
    pub x: &'a Term,
    /// For each unknown, itself and its derivatives.
    pub ys: &'a [Vec<Term>],
    /// As many as the orders add up to.
    pub constants: &'a [Term],
    pub cx: &'a Context<'a>,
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
        let solution = |ys: &Vec<Term>| {
            let entry = &unforced[state.iter().position(|variable| *variable == ys[0])?];
            Some(
                entry
                    + trigonometric::combine_where(
                        &entry.substitute_all(self.constants, &varied).expand(),
                        &|wave| wave.has(self.x),
                    ),
            )
        };
        self.ys.iter().map(solution).collect()
    }

    fn one_at_a_time(&self, equations: &[Term]) -> Option<Vec<Term>> {
        let (mut equations, mut found) = (equations.to_vec(), vec![None; self.ys.len()]);
        while !equations.is_empty() {
            let (row, unknown) = equations.iter().enumerate().find_map(|(row, equation)| {
                let held: Vec<_> = (0..self.ys.len())
                    .filter(|&at| self.ys[at].iter().any(|y| equation.has(y)))
                    .collect();
                (held.len() == 1 && equation.has(self.ys[held[0]].last()?)).then(|| (row, held[0]))
            })?;
            let solver = self.solver(unknown);
            let Solution::Explicit(branches) = solver.general(&equations.remove(row))? else {
                return None;
            };
            let [solution] = &branches[..] else {
                return None;
            };
            equations = equations
                .iter()
                .map(|equation| solver.residue(equation, solution))
                .collect();
            found[unknown] = Some(solution.clone());
        }
        found.into_iter().collect()
    }

    fn holds(&self, equation: &Term, solution: &[Term]) -> bool {
        let rest = (1..solution.len()).fold(equation.clone(), |rest, at| {
            self.solver(at).smooth_residue(&rest, &solution[at])
        });
        self.solver(0).holds(&rest, &solution[0])
    }

    /// A formula for each unknown. Each condition comes with the index of its unknown.
    pub fn solve(
        &self,
        equations: &[Term],
        conditions: &[(usize, Requirement)],
    ) -> Option<Vec<Term>> {
        let mut solution = self
            .with_constant_coefficients(equations)
            .or_else(|| self.one_at_a_time(equations))?;
        if !conditions.is_empty() {
            let gaps: Vec<_> = conditions
                .iter()
                .map(|(at, given)| self.solver(*at).gap(given, &solution[*at]))
                .collect();
            let Outcome::Found { value, .. } = solve_system(
                Some(&gaps).filter(|gaps| gaps.iter().all(Term::is_finite))?,
                self.constants,
                self.cx,
            ) else {
                return None;
            };
            let [values] = &value[..] else { return None };
            let fitted = solution
                .iter()
                .map(|entry| entry.substitute_all(self.constants, values));
            solution = fitted
                .map(|entry| lighter(simplify(&entry, &self.cx.facts), entry))
                .collect();
        }
        equations
            .iter()
            .all(|equation| self.holds(equation, &solution))
            .then_some(solution)
    }
}
