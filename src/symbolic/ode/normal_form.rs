//! The equation `u'' == r*u` with a rational `r`: the first case of Kovacic's algorithm, and the hypergeometric kinds.
//! Each `y''+p*y'+q*y == 0` takes this form when `y` is `u` times `Exp` of the integral of `-p/2`.

use super::conditions::one_vanishes;
use super::guess::{self, Guess};
use super::{Solver, real_near};
use crate::halt::effort;
use crate::symbolic::functions::hypergeometric;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::{logarithms, weight};
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Kernels, Term};

/// Polynomial factors of a solution are looked for up to this degree.
const HIGHEST_DEGREE: i64 = 40;
const MOST_POLES: usize = 5;

/// The series of `r` at a pole or at infinity.
struct Singularity {
    /// The distance to the pole, or the inverse of the variable.
    distance: Term,
    /// The series starts with the distance to minus this power.
    order: i64,
    coefficients: Vec<Term>,
}

/// A solution is near `distance^exponent` times `Exp` of the integral of `rate`.
#[derive(Clone, PartialEq)]
struct Behaviour {
    exponent: Term,
    rate: Term,
}

/// The first coefficients of the quotient of two series, of which the second does not start with 0.
fn quotient(numer: &[Term], denom: &[Term], count: usize) -> Vec<Term> {
    let mut found: Vec<Term> = Vec::new();
    for at in 0..count {
        let known: Term = found
            .iter()
            .rev()
            .zip(&denom[1..])
            .map(|(a, b)| a * b)
            .sum();
        found.push(
            ((numer.get(at).cloned().unwrap_or_else(Term::zero) - known) / &denom[0]).normal(),
        );
    }
    found
}

impl Singularity {
    /// The two exponents of a regular singular point at which the coefficient of the inverse square is `weight`.
    fn exponents(weight: &Term) -> [Term; 2] {
        let gap = either_root(&(weight * 4 + 1));
        [(Term::one() + &gap) / 2, (Term::one() - gap) / 2]
    }

    /// The coefficient of the distance to this power.
    fn at(&self, power: i64) -> Term {
        usize::try_from(power + self.order)
            .map_or_else(|_| Term::zero(), |at| self.coefficients[at].clone())
    }

    /// Where the square root of the series gives the rate: its terms before the one at `last` do, and that one the exponent.
    fn irregular(&self, last: usize, offset: &Term) -> Vec<Behaviour> {
        let mut root = vec![either_root(&self.coefficients[0])];
        for at in 1..=last {
            let known: Term = (1..at).map(|k| &root[k] * &root[at - k]).sum();
            root.push(((&self.coefficients[at] - known) / (&root[0] * 2)).normal());
        }
        let rate: Term = (0i64..)
            .zip(&root[..last])
            .map(|(at, value)| value * self.distance.pow(at - self.order / 2))
            .sum();
        [1, -1]
            .map(|side| Behaviour {
                exponent: &root[last] * side + offset,
                rate: &rate * side,
            })
            .into()
    }

    fn regular(exponents: impl IntoIterator<Item = Term>) -> Vec<Behaviour> {
        let mut found: Vec<_> = exponents
            .into_iter()
            .map(|exponent| Behaviour {
                exponent,
                rate: Term::zero(),
            })
            .collect();
        found.dedup();
        found
    }

    fn behaviours_at_pole(&self) -> Vec<Behaviour> {
        match self.order {
            1 => Self::regular([Term::one()]),
            2 => Self::regular(Self::exponents(&self.at(-2))),
            order if order % 2 == 0 => {
                self.irregular(order as usize / 2 - 1, &Term::fraction(order, 4))
            }
            _ => Vec::new(),
        }
    }

    /// The exponents are those of the variable, and not of its inverse.
    fn behaviours_at_infinity(&self) -> Vec<Behaviour> {
        match self.order {
            ..=-2 => Self::regular(Self::exponents(&self.at(2))),
            order if order % 2 == 0 => {
                self.irregular(order as usize / 2 + 1, &Term::fraction(-order, 4))
            }
            _ => Vec::new(),
        }
    }
}

pub(super) struct NormalForm<'a> {
    solver: &'a Solver<'a>,
    p: &'a Term,
    r: &'a Term,
    poles: Vec<Singularity>,
    infinity: Singularity,
}

impl<'a> NormalForm<'a> {
    pub fn new(solver: &'a Solver<'a>, p: &'a Term, r: &'a Term) -> Option<Self> {
        let x = solver.x;
        let (kernels, fraction) =
            Kernels::rational_in(x, r).filter(|(_, fraction)| !fraction.is_zero())?;
        let [numer, denom] =
            [&fraction.numer, &fraction.denom].map(|poly| kernels.write_poly(poly));
        let mut poles = Vec::new();
        for equal in roots_of(&denom, x, solver.cx)?.chunk_by(|a, b| a == b) {
            let shifted = |poly: &Term| {
                poly.substitute(x, &(x + &equal[0]))
                    .expand()
                    .coefficients_in(x)
            };
            let coefficients = quotient(
                &shifted(&numer)?,
                &shifted(&denom)?[equal.len()..],
                equal.len() + 1,
            );
            poles.push(Singularity {
                distance: x - &equal[0],
                order: equal.len() as i64,
                coefficients,
            });
        }
        let reversed = |poly: &Term| {
            Some(
                poly.coefficients_in(x)?
                    .into_iter()
                    .rev()
                    .collect::<Vec<_>>(),
            )
        };
        let (above, below) = (reversed(&numer)?, reversed(&denom)?);
        let order = above.len() as i64 - below.len() as i64;
        let infinity = Singularity {
            distance: x.recip(),
            order,
            coefficients: quotient(&above, &below, order.max(0) as usize + 3),
        };
        (poles.len() <= MOST_POLES).then_some(Self {
            solver,
            p,
            r,
            poles,
            infinity,
        })
    }

    /// The factor of `y` for a factor of `u` with this logarithmic derivative. It is real near a place, if one is given.
    fn factor(&self, rate: &Term, place: Option<&Term>) -> Option<Term> {
        let x = self.solver.x;
        let integral = self.solver.integral(&(rate - self.p / 2).normal(), x)?;
        Some(logarithms::exponential(
            &match place.filter(|_| self.solver.start.is_empty()) {
                Some(place) => real_near(
                    &integral,
                    std::slice::from_ref(x),
                    std::slice::from_ref(place),
                    self.solver.cx,
                ),
                None => integral,
            },
        ))
    }

    /// The solution that is a polynomial of this degree times `Exp` of the integral of the rate.
    fn with_polynomial(&self, rate: &Term, degree: i64) -> Option<Term> {
        let (x, d) = (self.solver.x, |term: &Term| {
            self.solver.partial(term, self.solver.x)
        });
        let Guess { weights, sum } = Guess::of((0..degree).map(|power| x.pow(power)));
        let polynomial = sum + x.pow(degree);
        let residue = d(&d(&polynomial))
            + rate * d(&polynomial) * 2
            + (d(rate) + rate.square() - self.r).normal() * &polynomial;
        let found = guess::fitted(
            &polynomial,
            &residue,
            &weights,
            std::slice::from_ref(x),
            self.solver.cx,
        )?;
        Some(found.primitive() * self.factor(rate, Some(&Term::zero()))?)
    }

    /// A real solution whose logarithmic derivative is rational. It has one of two behaviours at each singular point.
    pub fn hyperexponential(&self) -> Option<Term> {
        let mut choices: Vec<_> = self.infinity.behaviours_at_infinity();
        for pole in &self.poles {
            let own = pole.behaviours_at_pole();
            let joined = |so_far: &Behaviour, own: &Behaviour| Behaviour {
                exponent: &so_far.exponent - &own.exponent,
                rate: &so_far.rate + &own.rate + &own.exponent / &pole.distance,
            };
            choices = choices
                .iter()
                .flat_map(|so_far| own.iter().map(|own| joined(so_far, own)))
                .collect();
        }
        let degree = |choice: &Behaviour| {
            choice
                .exponent
                .normal()
                .small()
                .filter(|degree| (0..=HIGHEST_DEGREE).contains(degree))
        };
        let mut choices: Vec<_> = choices
            .iter()
            .filter_map(|choice| Some((degree(choice)?, choice.rate.normal())))
            .collect();
        choices.retain(|(_, rate)| !rate.has(&Term::i()) || self.r.has(&Term::i()));
        choices.sort_by_key(|(degree, rate)| (weight(&(rate - self.p / 2).normal()), *degree));
        choices.iter().find_map(|(degree, rate)| {
            effort::spend(1000);
            self.with_polynomial(rate, *degree)
        })
    }

    /// The plainest two that are independent at a place.
    fn independent_pair(&self, candidates: Vec<Option<Term>>, place: &Term) -> Option<Vec<Term>> {
        let mut candidates: Vec<_> = candidates
            .into_iter()
            .flatten()
            .filter(Term::is_finite)
            .collect();
        candidates.sort_by_key(weight);
        let (x, first) = (self.solver.x, candidates.first()?);
        let is_independent = |other: &&Term| {
            let wronskian =
                first * self.solver.partial(other, x) - *other * self.solver.partial(first, x);
            one_vanishes(&[wronskian.substitute(x, place)], self.solver.cx) == Some(false)
        };
        Some(vec![
            first.clone(),
            candidates[1..].iter().find(is_independent)?.clone(),
        ])
    }

    /// For two regular poles and a regular infinity, as in the equations of Gauss and of Legendre.
    fn of_gauss(&self, poles: [&Singularity; 2]) -> Option<Vec<Term>> {
        let x = self.solver.x;
        let inside = (x * 3 - &poles[0].distance * 2 - &poles[1].distance) / 3;
        let far = Singularity::exponents(&self.infinity.at(2));
        let mut candidates = Vec::new();
        for [near, other] in [poles, [poles[1], poles[0]]] {
            let z = (&near.distance / (&near.distance - &other.distance)).normal();
            for own in Singularity::exponents(&near.at(-2)) {
                for exponent in Singularity::exponents(&other.at(-2)) {
                    let upper = far
                        .iter()
                        .map(|far| (&own + &exponent - far).normal())
                        .collect();
                    let factor = self.factor(
                        &(&own / &near.distance + exponent / &other.distance),
                        Some(&inside),
                    )?;
                    candidates.push(
                        hypergeometric(upper, vec![(&own * 2).normal()], z.clone())
                            .map(|series| series * factor),
                    );
                }
            }
        }
        self.independent_pair(candidates, &inside)
    }

    /// For one regular pole and a constant at infinity, as in the equations of Kummer and of Laguerre.
    fn of_kummer(&self, pole: &Singularity) -> Option<Vec<Term>> {
        let (root, mut candidates) = (either_root(&self.infinity.at(0)), Vec::new());
        for decay in [root.clone(), -root] {
            for exponent in Singularity::exponents(&pole.at(-2)) {
                let upper = (&exponent + pole.at(-1) / (&decay * 2)).normal();
                let factor = self.factor(&(&exponent / &pole.distance - &decay), None)?;
                candidates.push(
                    hypergeometric(
                        vec![upper],
                        vec![(exponent * 2).normal()],
                        &decay * &pole.distance * 2,
                    )
                    .map(|series| series * factor),
                );
            }
        }
        self.independent_pair(
            candidates,
            &(self.solver.x - &pole.distance + Term::fraction(1, 3)),
        )
    }

    /// For a quadratic `r`, as in the equations of Weber and of Hermite.
    fn of_weber(&self) -> Option<Vec<Term>> {
        let [a, b, c] = [-2, -1, 0].map(|power| self.infinity.at(power));
        let (w, level) = (self.solver.x + &b / (&a * 2), c - b.square() / (&a * 4));
        let pair = |decay: Term| {
            let factor = self.factor(&(-&decay * &w), None)?;
            let solution = |parity: i64| {
                let upper = (Term::fraction(2 * parity + 1, 4) + &level / (&decay * 4)).normal();
                Some(
                    hypergeometric(
                        vec![upper],
                        vec![Term::fraction(2 * parity + 1, 2)],
                        &decay * w.square(),
                    )? * w.pow(parity)
                        * &factor,
                )
            };
            Some(vec![solution(0)?, solution(1)?])
        };
        let root = either_root(&a);
        [pair(root.clone())?, pair(-root)?]
            .into_iter()
            .min_by_key(|basis| weight(&basis[0]))
    }

    /// Two independent solutions in hypergeometric series.
    pub fn hypergeometric_basis(&self) -> Option<Vec<Term>> {
        if self
            .poles
            .iter()
            .any(|pole| pole.order > 2 || pole.distance.has(&Term::i()))
        {
            return None;
        }
        match (&self.poles[..], self.infinity.order) {
            ([first, second], ..=-2) => self.of_gauss([first, second]),
            ([pole], 0) => self.of_kummer(pole),
            ([], 2) => self.of_weber(),
            _ => None,
        }
    }
}
