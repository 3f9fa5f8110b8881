//! Linear equations: of first order, with constant coefficients, and of Cauchy and Euler.

use super::Solver;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, EXP, LN, SIN};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::{logarithms, simplify, trigonometric};
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Condition, Constant, Domain, Kernels, Term};

impl Solver<'_> {
    /// A basis of solutions for these characteristic roots, in `t`. Pairs of complex roots give sines and cosines.
    pub(super) fn basis(&self, roots: &[Term], t: &Term) -> Vec<Term> {
        let facts = &self.cx.facts;
        let wave = |root: &Term| {
            let parts = facts.parts(root).filter(|parts| !parts.im.is_zero())?;
            let conjugate = &parts.re - &parts.im * Term::i();
            roots
                .iter()
                .find(|other| facts.is_zero(&(*other - &conjugate)).is_yes())?;
            let wave = if parts.im.looks_negative() {
                (-&parts.im * t).then(&COS)
            } else {
                (&parts.im * t).then(&SIN)
            };
            Some((parts.re * t).then(&EXP) * wave)
        };
        // The roots `m+-Sqrt(d)` give waves too if `d` is negative for positive parameters. Those hold for any `d` but 0.
        let likely_wave = |root: &Term| {
            let positive = facts.assuming(&Condition::All(
                root.variables()
                    .into_iter()
                    .map(Condition::positive)
                    .collect(),
            ));
            let partner = |own: &Term| {
                roots.iter().find_map(|other| {
                    let (mean, square) = (
                        ((own + other) / 2).expand().normal(),
                        (-(own - other).square() / 4).expand().normal(),
                    );
                    let is_plain = |term: &Term| {
                        !term.any(&mut |part| {
                            part.is(Constant::I) || part.as_power().exponent == Term::fraction(1, 2)
                        })
                    };
                    let is_pair =
                        is_plain(&mean) && is_plain(&square) && positive.sign(&square) == Some(1);
                    is_pair.then(|| (other.clone(), mean, square))
                })
            };
            let (other, mean, square) = partner(root)
                .filter(|(other, ..)| partner(other).is_some_and(|(back, ..)| back == *root))?;
            Some(
                (mean * t).then(&EXP)
                    * (either_root(&square) * t).then(
                        if roots
                            .iter()
                            .find(|first| *first == root || **first == other)
                            == Some(root)
                        {
                            &COS
                        } else {
                            &SIN
                        },
                    ),
            )
        };
        let wave = |root: &Term| {
            if root.is_constant() {
                wave(root)
            } else {
                likely_wave(root).or_else(|| {
                    wave(root).filter(|wave| {
                        !wave.any(&mut |part| {
                            part.call()
                                .is_some_and(|(function, _)| function.is_piecewise())
                        })
                    })
                })
            }
        };
        let solution = |(at, root): (usize, &Term)| {
            let repeats = roots[..at]
                .iter()
                .filter(|earlier| *earlier == root)
                .count();
            t.pow(repeats as i64) * wave(root).unwrap_or_else(|| (root * t).then(&EXP))
        };
        roots.iter().enumerate().map(solution).collect()
    }

    /// The coefficients of the unknown and its derivatives, the last of them 1, and the right-hand side.
    pub(super) fn coefficients(&self, equation: &Term) -> Option<(Vec<Term>, Term)> {
        let is_free = |term: &Term| !self.ys.iter().any(|y| term.has(y));
        let cleared = || {
            Kernels::of(self.ys, equation)
                .map(|(kernels, fraction)| kernels.write_poly(&fraction.numer))
        };
        let mut rest = if self.ys.iter().all(|y| equation.linear_in(y).is_some()) {
            equation.clone()
        } else {
            cleared()?
        };
        let mut coefficients = Vec::new();
        for y in self.ys {
            let [slope, offset] = rest.linear_in(y).filter(|[slope, _]| is_free(slope))?;
            coefficients.push(slope);
            rest = offset;
        }
        let leading = coefficients
            .last()
            .filter(|leading| self.cx.is_zero(leading) == Some(false))?;
        Some((
            coefficients
                .iter()
                .map(|coefficient| (coefficient / leading).normal())
                .collect(),
            -rest / leading,
        ))
    }

    /// By variation of the constants. Terms that solve the homogeneous equation are dropped.
    fn forced(&self, basis: &[Term], right: &Term) -> Option<Term> {
        if right.is_zero() {
            return Some(Term::zero());
        }
        let (mut rows, mut row) = (Vec::new(), basis.to_vec());
        for order in 1..=basis.len() {
            rows.push([row.clone(), vec![i64::from(order == basis.len()).into()]].concat());
            row = row
                .iter()
                .map(|entry| derivative(entry, self.x, self.cx))
                .collect();
        }
        let mut sum = Term::zero();
        for (weight, solution) in solve_linear(rows, self.cx)??.iter().zip(basis) {
            let weight = simplify(weight, &self.cx.facts);
            for term in right.expand().terms() {
                sum = sum + self.integral(&(&weight * term), self.x)? * solution;
            }
        }
        let is_new = |term: &Term| {
            basis
                .iter()
                .all(|solution| (term / solution).normal().has(self.x))
        };
        let (new, _) =
            trigonometric::combine_where(&sum, &|wave| wave.has(self.x)).partition_terms(is_new);
        Some(simplify(&new, &self.cx.facts))
    }

    /// The roots of the sum of each coefficient times `r*(r-step)*(r-2*step)...`, with as many factors as its order.
    fn characteristic_roots(&self, coefficients: &[Term], step: i64) -> Option<Vec<Term>> {
        if coefficients.iter().any(|value| value.has(self.x)) {
            return None;
        }
        let r = Term::dummy("r", Domain::Complex);
        let terms = (0..).zip(coefficients).map(|(order, value): (i64, _)| {
            value * (0..order).map(|at| &r - at * step).product::<Term>()
        });
        Some(
            roots_of(&terms.sum(), &r, self.cx)?
                .iter()
                .map(|root| self.cx.facts.refine(root))
                .collect(),
        )
    }

    pub(super) fn linear(&self, equation: &Term) -> Option<Term> {
        let (coefficients, right) = self.coefficients(equation)?;
        let order = self.constants.len() as i64;
        let basis = if let Some(roots) = self.characteristic_roots(&coefficients, 0) {
            self.basis(&roots, self.x)
        } else if order == 1 {
            vec![self.integrating_factor(&-&coefficients[0], self.x)?]
        } else {
            let scaled: Vec<_> = (0..)
                .zip(&coefficients)
                .map(|(at, value)| (value * self.x.pow(order - at)).normal())
                .collect();
            match (self.characteristic_roots(&scaled, 1), &coefficients[..]) {
                (Some(roots), _) => self
                    .basis(&roots, &self.x.then(&LN))
                    .iter()
                    .map(|solution| solution.transform(&logarithms::as_power))
                    .collect(),
                (None, [q, p, _]) => self.special_basis(p, q)?,
                _ => return None,
            }
        };
        let homogeneous: Term = self
            .constants
            .iter()
            .zip(&basis)
            .map(|(constant, solution)| constant * solution)
            .sum();
        Some(homogeneous + self.forced(&basis, &right)?)
    }
}
