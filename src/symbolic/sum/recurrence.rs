//! Linear recurrences: with constant coefficients, of first order, and those with hypergeometric solutions, by
//! Petkovšek's algorithm Hyper.

use super::{Summation, product, sum};
use crate::symbolic::Context;
use crate::symbolic::functions::{ABS, ARG, COS, SIN};
use crate::symbolic::simplify::{factorials, simplify};
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Domain, Kernels, Term};
use crate::symbolic::transform::{has_long_roots, z};

/// The highest degree that is tried for the polynomial factor of a hypergeometric solution.
const HIGHEST_DEGREE: i64 = 6;
/// So many terms after the start are compared with a closed form.
const CHECKED_TERMS: i64 = 6;

/// The sum of `weights[j]*a(n+j)` is `right`. The variable `n` is a whole dummy.
#[derive(Clone, Copy)]
pub struct Recurrence<'a> {
    pub n: &'a Term,
    pub weights: &'a [Term],
    pub right: &'a Term,
    pub cx: &'a Context<'a>,
}

pub struct Start {
    pub index: i64,
    pub value: Term,
}

/// A basis of the solutions without the right side, and one solution with it.
pub struct General {
    pub basis: Vec<Term>,
    pub forced: Term,
}

impl Recurrence<'_> {
    fn at(&self, term: &Term, index: &Term) -> Term {
        term.substitute(self.n, index)
    }

    /// The left side for a sequence.
    fn applied(&self, weights: &[Term], sequence: &Term) -> Term {
        (0..)
            .zip(weights)
            .map(|(step, weight): (i64, _)| weight * self.at(sequence, &(self.n + step)))
            .sum()
    }

    /// The polynomial of at most this degree that the weights take to the right side. If that is 0, it is monic.
    fn polynomial_solution(&self, weights: &[Term], right: &Term, degree: i64) -> Option<Term> {
        let (count, right) = if right.is_zero() {
            (degree, -self.applied(weights, &self.n.pow(degree)))
        } else {
            (degree + 1, right.clone())
        };
        let columns = (0..count)
            .map(|power| self.applied(weights, &self.n.pow(power)))
            .chain([right]);
        let columns: Vec<_> = columns
            .map(|column| column.expand().coefficients_in(self.n))
            .collect::<Option<_>>()?;
        let height = columns.iter().map(Vec::len).max()?;
        let rows = (0..height).map(|row| {
            columns
                .iter()
                .map(|column| column.get(row).cloned().unwrap_or_else(Term::zero))
                .collect()
        });
        let lower: Term = (0..)
            .zip(solve_linear(rows.collect(), self.cx)??)
            .map(|(power, value): (i64, _)| value * self.n.pow(power))
            .sum();
        Some(if count == degree {
            lower + self.n.pow(degree)
        } else {
            lower
        })
    }

    /// A pair of complex roots gives a cosine and a sine.
    fn with_constant_weights(&self) -> Option<General> {
        let r = Term::dummy("r", Domain::Complex);
        let roots = roots_of(
            &(0..)
                .zip(self.weights)
                .map(|(power, weight): (i64, _)| weight * r.pow(power))
                .sum(),
            &r,
            self.cx,
        )?;
        let is_real = !self.weights.iter().any(|weight| weight.has(&Term::i()));
        let wave = |root: &Term| {
            let side = self
                .cx
                .facts
                .sign(&self.cx.facts.parts(root)?.im)
                .filter(|side| *side != 0 && is_real)?;
            let angle = ARG.exact_value(std::slice::from_ref(root), &self.cx.facts)? * side;
            Some(
                root.then(&ABS).pow(self.n)
                    * (angle * self.n).then(if side < 0 { &COS } else { &SIN }),
            )
        };
        let solution = |(at, root): (usize, &Term)| {
            self.n.pow(
                roots[..at]
                    .iter()
                    .filter(|earlier| *earlier == root)
                    .count() as i64,
            ) * wave(root).unwrap_or_else(|| root.pow(self.n))
        };
        let forced_by = |term: &Term| {
            let (z, rest) = Summation {
                k: self.n,
                cx: self.cx,
            }
            .geometric_split(term)?;
            let weights: Vec<_> = (0..)
                .zip(self.weights)
                .map(|(step, weight): (i64, _)| weight * z.pow(step))
                .collect();
            let degree = rest.coefficients_in(self.n)?.len() + roots.len() - 1;
            Some(self.polynomial_solution(&weights, &rest, degree as i64)? * z.pow(self.n))
        };
        let in_exponentials = crate::symbolic::integrate::in_exponentials(self.right, self.n);
        let forced: Term = in_exponentials
            .expand()
            .terms()
            .iter()
            .map(forced_by)
            .sum::<Option<_>>()?;
        let forced = if is_real && !self.right.has(&Term::i()) && forced.has(&Term::i()) {
            crate::symbolic::integrate::as_real(forced, self.cx)
        } else {
            forced
        };
        Some(General {
            basis: roots.iter().enumerate().map(solution).collect(),
            forced,
        })
    }

    /// The sequence with this ratio that is 1 at the start.
    fn with_ratio(&self, ratio: &Term, start: i64) -> Option<Term> {
        product(ratio, self.n, &start.into(), &(self.n - 1), self.cx).filter(Term::is_finite)
    }

    /// The sum of the terms from the start up to just before `n`. It stays a `Sum` if it has no closed form.
    fn accumulated(&self, term: &Term, start: i64) -> Term {
        let (term, last) = (
            simplify(&factorials::align(term), &self.cx.facts),
            self.n - 1,
        );
        sum(&term, self.n, &start.into(), &last, self.cx).unwrap_or_else(|| {
            let is_free = |k: &Term| !term.has(k);
            let mut names = (0..).map(|depth| Term::bound(&"k".repeat(depth + 1), Domain::Whole));
            let k = names.find(is_free).expect("the names never end");
            Term::opaque(
                crate::expr::sym::Sum,
                vec![k.clone(), start.into(), last, self.at(&term, &k)],
            )
        })
    }

    /// The monic divisors of a polynomial.
    fn divisors(&self, polynomial: &Term) -> Vec<Term> {
        let mut divisors = vec![Term::one()];
        for factor in polynomial
            .factored()
            .factors()
            .into_iter()
            .filter(|factor| factor.has(self.n))
        {
            let leading = factor
                .base
                .coefficients_in(self.n)
                .and_then(|mut coefficients| coefficients.pop())
                .unwrap_or_else(Term::one);
            let powers = (0..=factor.exponent.small().unwrap_or(0))
                .map(|count| (&factor.base / &leading).pow(count))
                .collect::<Vec<_>>();
            divisors = divisors
                .iter()
                .flat_map(|divisor| powers.iter().map(move |power| divisor * power))
                .collect();
        }
        divisors
    }

    /// The hypergeometric solutions whose ratio is `z*a(n)/b(n)` times that of a polynomial.
    fn with_divisors(&self, weights: &[Term], a: &Term, b: &Term, start: i64) -> Option<Vec<Term>> {
        let order = weights.len() as i64 - 1;
        let moved = |poly: &Term, steps: std::ops::Range<i64>| {
            steps
                .map(|step| self.at(poly, &(self.n + step)))
                .product::<Term>()
        };
        let polys: Vec<_> = (0..)
            .zip(weights)
            .map(|(j, weight)| (weight * moved(a, 0..j) * moved(b, j..order)).expand())
            .collect();
        let lists: Vec<_> = polys
            .iter()
            .map(|poly| poly.coefficients_in(self.n))
            .collect::<Option<_>>()?;
        let (top, z) = (
            lists.iter().map(Vec::len).max()?,
            Term::dummy("z", Domain::Complex),
        );
        let leading = (0..)
            .zip(&lists)
            .filter(|(_, list)| list.len() == top)
            .map(|(j, list): (i64, _)| &list[top - 1] * z.pow(j));
        let mut roots = roots_of(&leading.sum(), &z, self.cx)?;
        roots.dedup();
        let solution = |z: &Term| {
            let scaled: Vec<_> = (0..)
                .zip(&polys)
                .map(|(j, poly): (i64, _)| poly * z.pow(j))
                .collect();
            let factor = (0..=HIGHEST_DEGREE)
                .find_map(|degree| self.polynomial_solution(&scaled, &Term::zero(), degree))?;
            Some(factor * self.with_ratio(&(z * a / b), start)?)
        };
        Some(
            roots
                .iter()
                .filter(|root| !root.is_zero())
                .filter_map(solution)
                .collect(),
        )
    }

    fn hypergeometric_solutions(&self, start: i64) -> Option<Vec<Term>> {
        let below: Term = self
            .weights
            .iter()
            .map(|weight| weight.normal().as_quotient().1)
            .product();
        let weights: Vec<_> = self
            .weights
            .iter()
            .map(|weight| (weight * &below).normal())
            .collect();
        let order = weights.len() - 1;
        let mut found: Vec<Term> = Vec::new();
        for a in self.divisors(&weights[0]) {
            for b in self.divisors(&self.at(&weights[order], &(self.n + (1 - order as i64)))) {
                for solution in self.with_divisors(&weights, &a, &b, start)? {
                    let is_new = |known: &Term| {
                        Kernels::of(&[], &factorials::align(&(known / &solution)))
                            .is_none_or(|(kernels, quotient)| kernels.write(&quotient).has(self.n))
                    };
                    if found.iter().all(is_new) && found.len() < order {
                        found.push(solution);
                    }
                }
            }
        }
        Some(found)
    }

    /// With one solution known, the differences of the quotients by it solve a recurrence of lower order.
    fn by_lowering(&self, known: &Term, start: i64) -> Option<General> {
        let relative = |(step, weight): (i64, &Term)| {
            (weight * factorials::align(&(self.at(known, &(self.n + step)) / known))).normal()
        };
        let scaled: Vec<_> = (0..).zip(self.weights).map(relative).collect();
        let weights: Vec<_> = (1..scaled.len())
            .map(|step| scaled[step..].iter().cloned().sum::<Term>().normal())
            .collect();
        let lower = Recurrence {
            weights: &weights,
            right: &(self.right / known),
            ..*self
        }
        .general(start)?;
        let lifted = |difference: &Term| known * self.accumulated(difference, start);
        Some(General {
            basis: [known.clone()]
                .into_iter()
                .chain(lower.basis.iter().map(lifted))
                .collect(),
            forced: lifted(&lower.forced),
        })
    }

    /// Where each term is a multiple of the last but one, the even and the odd terms follow one product.
    fn in_two_strands(&self, monic: &[Term], start: i64) -> Option<Vec<Term>> {
        let [first, middle, _] = monic else {
            return None;
        };
        let ratio = Some(-first).filter(|_| middle.is_zero() && self.right.is_zero())?;
        let is_turning = self.at(&ratio, &1000.into()).looks_negative();
        let size = self.at(&ratio, &(self.n * 2)) * if is_turning { -1 } else { 1 };
        let strand = product(
            &size,
            self.n,
            &(start / 2 + 1).into(),
            &(self.n / 2 - 1),
            self.cx,
        )?;
        let signs = match is_turning {
            true => [&COS, &SIN].map(|function| (self.n * Term::pi() / 2).then(function)),
            false => [Term::one(), Term::from(-1).pow(self.n)],
        };
        Some(signs.map(|sign| sign * &strand).to_vec())
    }

    /// With constant weights and no right side, as the residues of the Z-transform. That needs no roots in radicals.
    fn by_residues(&self, starts: &[Start], first: i64) -> Option<Term> {
        let z = Term::dummy("z", Domain::Complex);
        let (mut above, mut below) = (Term::zero(), Term::zero());
        for (step, weight) in (0..).zip(self.weights) {
            below = below + weight.number().map(|_| weight * z.pow(step))?;
            for index in 0..step {
                let start = starts.iter().find(|start| start.index == first + index)?;
                above = above + weight * &start.value * z.pow(step - index);
            }
        }
        let has_long_roots = below
            .factored()
            .factors()
            .iter()
            .any(|factor| has_long_roots(&factor.base, &z, self.cx));
        (has_long_roots && self.right.is_zero())
            .then(|| z::inverse(&(above / below), &z, &(self.n - first), self.cx))?
    }

    /// The solutions from this index on.
    pub fn general(&self, start: i64) -> Option<General> {
        let (first, last) = (self.weights.first()?, self.weights.last()?);
        if self.weights.len() == 1 {
            return Some(General {
                basis: Vec::new(),
                forced: self.right / first,
            });
        }
        let monic: Vec<_> = self
            .weights
            .iter()
            .map(|weight| (weight / last).normal())
            .collect();
        if !monic.iter().any(|weight| weight.has(self.n))
            && let Some(general) = (Recurrence {
                weights: &monic,
                right: &(self.right / last),
                ..*self
            })
            .with_constant_weights()
        {
            return Some(general);
        }
        if let Some(basis) = self.in_two_strands(&monic, start) {
            return Some(General {
                basis,
                forced: Term::zero(),
            });
        }
        let known = if self.weights.len() == 2 {
            vec![self.with_ratio(&-&monic[0], start)?]
        } else {
            self.hypergeometric_solutions(start)?
        };
        if known.len() == self.weights.len() - 1 && self.right.is_zero() {
            return Some(General {
                basis: known,
                forced: Term::zero(),
            });
        }
        self.by_lowering(known.first()?, start)
    }

    /// Whether the first terms from the start on meet the recurrence.
    pub fn holds_for(&self, solution: &Term, start: i64) -> bool {
        let gap = self.applied(self.weights, solution) - self.right;
        solution.has_unknown_call()
            || (start..start + CHECKED_TERMS).all(|index| {
                let value = self.at(&gap, &index.into());
                value.is_finite()
                    && !self.cx.facts.is_seen_nonzero(&value)
                    && !self
                        .at(&self.weights[self.weights.len() - 1], &index.into())
                        .is_zero()
            })
    }

    /// The solution with these values, from the first of them on. There must be as many as the order.
    pub fn particular(&self, starts: &[Start]) -> Option<Term> {
        let first = starts.iter().map(|start| start.index).min()?;
        if let Some(solution) = self.by_residues(starts, first) {
            return Some(solution);
        }
        let General { basis, forced } = self
            .general(first)
            .filter(|general| general.basis.len() == starts.len())?;
        let value_at = |term: &Term, index: i64| {
            self.at(term, &index.into())
                .transform(&|part| self.short_sum(part))
        };
        let row = |start: &Start| {
            basis
                .iter()
                .map(|solution| value_at(solution, start.index))
                .chain([&start.value - value_at(&forced, start.index)])
                .collect::<Vec<_>>()
        };
        let rows: Vec<_> = starts.iter().map(row).collect();
        let constants = solve_linear(
            Some(rows).filter(|rows| rows.iter().flatten().all(Term::is_finite))?,
            self.cx,
        )??;
        let solution = constants
            .iter()
            .zip(&basis)
            .map(|(constant, solution)| constant * solution)
            .sum::<Term>()
            + forced;
        Some(simplify(&solution, &self.cx.facts)).filter(|solution| self.holds_for(solution, first))
    }

    /// A sum with numbers as its ends, written out.
    fn short_sum(&self, term: &Term) -> Option<Term> {
        let [k, from, to, body] = &term.bound_variable().map(|_| term.children())?[..] else {
            return None;
        };
        Summation { k, cx: self.cx }.between(body, from.small()?, to.small()? + 1)
    }
}
