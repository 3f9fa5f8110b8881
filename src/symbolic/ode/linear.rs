//! Linear equations: of first order, with constant coefficients, of Cauchy and Euler, and with one simple solution.

use std::cmp::Ordering;

use super::{Branch, Solver, guess, real_near};
use crate::symbolic::facts::{Parts, roots_in};
use crate::symbolic::functions::{COS, EXP, IM, LN, RE, SIN, TAN};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::{logarithms, simplify};
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Condition, Constant, Domain, Kernels, Kind, Term};

const LONGEST_RADICAL: usize = 20;

/// The roots of a polynomial, as `RootOf` if they are distinct and their radicals are long.
pub(super) fn without_long_radicals(roots: Vec<Term>, polynomial: &Term, r: &Term) -> Vec<Term> {
    let numbered = || {
        let coefficients: Option<_> = polynomial
            .expand()
            .coefficients_in(r)?
            .iter()
            .map(|value| value.number().cloned())
            .collect();
        Some(roots_in(&coefficients?)).filter(|numbered| numbered.len() == roots.len())
    };
    roots
        .iter()
        .any(|root| root.size() > LONGEST_RADICAL)
        .then(numbered)
        .flatten()
        .unwrap_or(roots)
}

impl Solver<'_> {
    /// Those of a `RootOf` stay as calls of `Re` and `Im`.
    fn parts_of(&self, root: &Term) -> Option<Parts> {
        match root.kind() {
            Kind::Root(_) if !self.cx.facts.is_surely_real(root) => Some(Parts {
                re: root.then(&RE),
                im: root.then(&IM),
            }),
            _ => self.cx.facts.parts(root),
        }
    }

    /// A basis of solutions for these characteristic roots, in `t`. Pairs of complex roots give sines and cosines.
    pub(super) fn basis(&self, roots: &[Term], t: &Term) -> Vec<Term> {
        let facts = &self.cx.facts;
        let wave = |root: &Term| {
            let parts = self.parts_of(root).filter(|parts| !parts.im.is_zero())?;
            let is_conjugate = |other: &Term| match root.kind() {
                Kind::Root(_) => other
                    .to_complex_f64()
                    .zip(root.to_complex_f64())
                    .is_some_and(|(a, b)| (a[0] - b[0]).hypot(a[1] + b[1]) <= 1e-12 * b[1].abs()),
                _ => facts
                    .is_zero(&(other - &parts.re + &parts.im * Term::i()))
                    .is_yes(),
            };
            // The first of a pair gives the cosine, and the second the sine.
            let partner = roots.iter().position(is_conjugate)?;
            let frequency = if facts
                .sign(&parts.im)
                .map_or(parts.im.looks_negative(), |sign| sign < 0)
            {
                -&parts.im
            } else {
                parts.im.clone()
            };
            let wave = (frequency * t).then(if roots[..partner].contains(root) {
                &COS
            } else {
                &SIN
            });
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

    /// The roots of the sum of each coefficient times `r*(r-step)*(r-2*step)...`, with as many factors as its order.
    pub(super) fn characteristic_roots(
        &self,
        coefficients: &[Term],
        step: i64,
    ) -> Option<Vec<Term>> {
        if coefficients.iter().any(|value| value.has(self.x)) {
            return None;
        }
        let r = Term::dummy("r", Domain::Complex);
        let terms = (0..).zip(coefficients).map(|(order, value): (i64, _)| {
            value * (0..order).map(|at| &r - at * step).product::<Term>()
        });
        let polynomial: Term = terms.sum();
        let roots: Vec<_> = roots_of(&polynomial, &r, self.cx)?
            .iter()
            .map(|root| self.cx.facts.refine(root))
            .collect();
        Some(without_long_radicals(roots, &polynomial, &r))
    }

    /// The places about which the coefficients may be powers: 0, and the roots of their linear factors.
    pub(super) fn centres(&self, coefficients: &[Term]) -> Vec<Term> {
        let mut centres = vec![Term::zero()];
        for factor in coefficients
            .iter()
            .flat_map(|value| value.factored().factors())
        {
            if let Some([slope, offset]) = factor
                .base
                .linear_in(self.x)
                .filter(|[slope, _]| !slope.is_zero())
            {
                centres.extend(Some(-offset / slope).filter(|centre| !centres.contains(centre)));
            }
        }
        centres
    }

    fn of_euler(&self, coefficients: &[Term], centre: &Term) -> Option<Vec<Term>> {
        let (distance, order) = (self.x - centre, coefficients.len() as i64 - 1);
        let scaled: Vec<_> = (0..)
            .zip(coefficients)
            .map(|(at, value)| (value * distance.pow(order - at)).normal())
            .collect();
        let size = distance.primitive() * self.side_of(centre);
        let basis = self.basis(&self.characteristic_roots(&scaled, 1)?, &size.then(&LN));
        Some(
            basis
                .iter()
                .map(|solution| solution.transform(&logarithms::as_power))
                .collect(),
        )
    }

    /// A solution that is an exponential, or a power of the variable or of a function in the coefficients.
    pub(super) fn simple_solution(&self, coefficients: &[Term]) -> Option<Term> {
        let (x, k) = (self.x, Term::dummy("k", Domain::Real));
        let calls = coefficients
            .iter()
            .flat_map(|value| value.parts(&|part| part.call().is_some() && part.has(x)));
        let bases = [x.then(&EXP), x.clone()]
            .into_iter()
            .chain(calls.flat_map(|call| match call.argument_of(&TAN) {
                Some(angle) => vec![angle.then(&SIN), angle.then(&COS)],
                None => vec![call],
            }));
        bases.into_iter().find_map(|base| {
            let rate = &k * self.partial(&base, x) / &base;
            // Each derivative of the guess is the guess times this factor.
            let (mut factor, mut residue) = (Term::one(), Term::zero());
            for value in coefficients {
                residue = residue + value * &factor;
                factor = (self.partial(&factor, x) + &factor * &rate).expand();
            }
            guess::fitted(
                &base.pow(&k),
                &residue,
                std::slice::from_ref(&k),
                std::slice::from_ref(x),
                self.cx,
            )
            .filter(|found| !found.has(&Term::i()))
        })
    }

    /// With one solution known, the derivative of the quotient by it solves an equation of lower order.
    pub(super) fn by_reduction(&self, coefficients: &[Term], known: &Term) -> Option<Vec<Term>> {
        let x = self.x;
        // The derivatives of `known*v`, as multiples of those of `v`.
        let (mut weights, mut sums) = (vec![known.clone()], vec![Term::zero(); coefficients.len()]);
        for value in coefficients {
            for (sum, weight) in sums.iter_mut().zip(&weights) {
                *sum = &*sum + value * weight;
            }
            let slopes = weights
                .iter()
                .map(|weight| self.partial(weight, x))
                .chain([Term::zero()]);
            weights = slopes
                .zip([Term::zero()].iter().chain(&weights))
                .map(|(slope, lower)| slope + lower)
                .collect();
        }
        let lowered: Vec<_> = sums[1..]
            .iter()
            .map(|sum| sum.distribute(&known.recip()).normal())
            .collect();
        let mut basis = vec![known.clone()];
        for slope in self.homogeneous(&lowered)? {
            let mut quotient = self.integral(&slope, x)?;
            if self.start.is_empty() {
                quotient = real_near(&quotient, std::slice::from_ref(x), &[Term::zero()], self.cx);
            }
            let is_new_function = |part: &Term| {
                part.call().is_some() && !part.is_call_of(&EXP) && part.has(x) && !known.has(part)
            };
            let (special, plain) =
                quotient.partition_terms(|term| term.any(&mut |part| is_new_function(part)));
            let scale = if special.is_zero() {
                Term::one()
            } else {
                special.content().recip().into()
            };
            let [special, plain] = [
                known * simplify(&(special * &scale), &self.cx.facts),
                simplify(&(known * plain * scale), &self.cx.facts),
            ];
            basis.push((special + plain).separate(x).1);
        }
        Some(basis)
    }

    /// A basis of solutions, for coefficients of which the last is 1.
    pub(super) fn homogeneous(&self, coefficients: &[Term]) -> Option<Vec<Term>> {
        if let Some(roots) = self.characteristic_roots(coefficients, 0) {
            return Some(self.basis(&roots, self.x));
        }
        if let [rate, _] = coefficients {
            return Some(vec![self.integrating_factor(&-rate, self.x)?]);
        }
        // The other methods differentiate the coefficients, which loses their jumps.
        if coefficients
            .iter()
            .any(|value| !value.kinks_in(self.x).is_empty())
        {
            return coefficients[0]
                .is_zero()
                .then(|| self.by_reduction(coefficients, &Term::one()))?;
        }
        let of_euler = self
            .centres(coefficients)
            .iter()
            .find_map(|centre| self.of_euler(coefficients, centre));
        of_euler.or_else(|| match coefficients.try_into() {
            Ok(three) => self.special_basis(three),
            Err(_) => self.by_reduction(coefficients, &self.simple_solution(coefficients)?),
        })
    }

    /// For constant coefficients with distinct roots that are too long for elimination. Each root's weight in the
    /// solution from the start is a residue of its Laplace transform.
    pub(super) fn by_residues(&self, equation: &Term) -> Option<Vec<Branch>> {
        let (coefficients, right) = self
            .coefficients(equation)
            .filter(|(coefficients, _)| coefficients.len() > 3)?;
        let roots = self.characteristic_roots(&coefficients, 0)?;
        let is_long = |root: &Term| matches!(root.kind(), Kind::Root(_));
        if !roots.iter().any(is_long)
            || roots.windows(2).any(|pair| pair[0] == pair[1])
            || coefficients
                .iter()
                .any(|value| !self.cx.facts.is_surely_real(value))
        {
            return None;
        }
        let forced = self.forced(&coefficients, &self.basis(&roots, self.x), &right)?;
        let slopes = std::iter::successors(Some(forced.clone()), |last| {
            Some(self.partial(last, self.x))
        });
        let state: Vec<_> = self.start[1..]
            .iter()
            .zip(slopes)
            .map(|(value, slope)| value - self.at_start(&slope))
            .collect();
        if !state
            .iter()
            .all(|value| self.cx.facts.is_surely_real(value))
        {
            return None;
        }
        let (time, mut solution) = (self.x - &self.start[0], forced);
        for root in &roots {
            let (mut numer, mut denom) = (Term::zero(), Term::zero());
            for (order, value) in coefficients.iter().enumerate().skip(1) {
                denom = denom + value * root.pow(order as i64 - 1) * order as i64;
                numer = numer
                    + (0..order)
                        .map(|at| value * &state[at] * root.pow((order - 1 - at) as i64))
                        .sum::<Term>();
            }
            let (rate, residue) = (self.parts_of(root)?, (numer / denom).normal());
            let weight = self.cx.facts.parts(&residue).unwrap_or_else(|| Parts {
                re: residue.then(&RE),
                im: residue.then(&IM),
            });
            let (growth, angle) = ((rate.re * &time).then(&EXP), &rate.im * &time);
            // A pair of conjugates gives twice the real part of one.
            solution = match rate.im.to_f64()?.partial_cmp(&0.0)? {
                Ordering::Equal => solution + weight.re * growth,
                Ordering::Greater => {
                    solution + &weight.re * &growth * angle.then(&COS) * 2
                        - weight.im * growth * angle.then(&SIN) * 2
                }
                Ordering::Less => solution,
            };
        }
        let is_met = self
            .fitter(&self.initial_requirements())
            .is_met_by(std::slice::from_ref(&solution))
            == Some(true);
        (is_met && self.holds(equation, &solution)).then(|| vec![Branch::Explicit(solution)])
    }

    /// Whether no two are the same but for a constant factor.
    fn is_independent(&self, basis: &[Term]) -> bool {
        (1..basis.len()).all(|at| {
            basis[..at]
                .iter()
                .all(|other| (other / &basis[at]).has(self.x))
        })
    }

    pub(super) fn linear(&self, equation: &Term) -> Option<Term> {
        let (coefficients, right) = self.coefficients(equation)?;
        let basis = self
            .homogeneous(&coefficients)
            .filter(|basis| self.is_independent(basis))?;
        let homogeneous: Term = self
            .constants
            .iter()
            .zip(&basis)
            .map(|(constant, solution)| constant * solution)
            .sum();
        Some(homogeneous + self.forced(&coefficients, &basis, &right)?)
    }
}
