//! Points at which the assumptions hold. A value at such a point can refute a claim.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Facts;
use crate::halt::effort;
use crate::number::{Ball, ComplexBall, Rational};
use crate::symbolic::term::{Call, Condition, Kind, Term, Valuation};

/// How far from zero the values of each point in turn may lie.
const REACHES: [f64; 12] = [
    1.7, 1.7, 0.9, 3.0, 12.0, 12.0, 0.05, 6.0, 90.0, 90.0, 3000.0, 3000.0,
];
/// How often a point is drawn again because it does not meet the assumptions.
const ATTEMPTS: u64 = 24;

/// A number from 0 to 1 that depends on nothing but the key.
fn scattered(key: impl std::hash::Hash) -> f64 {
    let mixed = FxBuildHasher
        .hash_one(key)
        .wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 11) as f64 / (1u64 << 53) as f64
}

pub struct Sample {
    pub variables: Vec<Term>,
    pub values: Vec<Term>,
}

impl Sample {
    /// The term with the values put in.
    pub fn put_in(&self, term: &Term) -> Term {
        term.substitute_all(&self.variables, &self.values)
    }

    /// The values of the variables, and of each call in the terms that has no record.
    fn given(&self, terms: &[Term], bits: u64) -> Option<Vec<(Term, ComplexBall)>> {
        let mut given = Vec::new();
        for (variable, value) in self.variables.iter().zip(&self.values) {
            given.push((
                variable.clone(),
                Ball::rational(value.number()?, bits).into(),
            ));
        }
        for call in terms
            .iter()
            .flat_map(|term| term.parts(&|part| matches!(part.kind(), Kind::Unknown(_))))
        {
            let Kind::Unknown(Call {
                name,
                arguments,
                orders,
            }) = call.kind()
            else {
                continue;
            };
            // An arbitrary function is stood in for by one that is sure to have equal values at equal arguments.
            let weight = |at: usize| {
                ComplexBall::from(Ball::float(0.5 + scattered((name, orders, at)), bits))
            };
            let values: Option<Vec<_>> = arguments
                .iter()
                .map(|argument| Valuation::new(bits, &given).value(argument))
                .collect();
            let value = match values {
                Some(values) => (0..)
                    .zip(values)
                    .fold(weight(usize::MAX), |sum, (at, value)| {
                        sum + value * weight(at)
                    })
                    .sin_cos()
                    .0
                    .exp(),
                None => Ball::float(0.5 + scattered(&call), bits).into(),
            };
            given.push((call, value));
        }
        Some(given)
    }

    /// The value, and how many bits its parts may lose or hide. `None` at a pole.
    pub fn value(&self, term: &Term, bits: u64) -> Option<(ComplexBall, u64)> {
        effort::bounded(u64::MAX, || {
            let given = self.given(std::slice::from_ref(term), bits)?;
            let mut valuation = Valuation::new(bits, &given);
            let value = valuation.value(term).filter(ComplexBall::is_finite)?;
            Some((value, valuation.scale))
        })
    }

    /// The value where one of the variables has that of another term instead of its own.
    pub fn value_with(
        &self,
        term: &Term,
        x: &Term,
        place: &Term,
        bits: u64,
    ) -> Option<ComplexBall> {
        effort::bounded(u64::MAX, || {
            let mut given = self.given(&[], bits)?;
            let at = Valuation::new(bits, &given).value(place)?;
            given.insert(0, (x.clone(), at));
            Valuation::new(bits, &given)
                .value(term)
                .filter(ComplexBall::is_finite)
        })
    }

    /// Whether the term is surely not zero here. `None` if it has no value.
    pub fn refutes_zero(&self, term: &Term) -> Option<bool> {
        if self
            .value(term, Ball::MACHINE_BITS)
            .is_some_and(|(value, _)| value.excludes_zero())
        {
            return Some(true);
        }
        Some(self.value(term, 160)?.0.excludes_zero())
    }

    fn verdict(&self, condition: &Condition) -> Option<bool> {
        effort::bounded(u64::MAX, || {
            Valuation::new(120, &self.given(&condition.terms(), 120)?).holds(condition)
        })
    }

    fn meets(&self, condition: &Condition) -> bool {
        self.verdict(condition) == Some(true)
    }

    /// Whether the condition is not refuted here.
    pub fn may_meet(&self, condition: &Condition) -> bool {
        self.verdict(condition) != Some(false)
    }
}

impl Facts {
    /// Whether a few samples show that it is not zero. That is much quicker than a proof that it is.
    pub fn is_seen_nonzero(&self, term: &Term) -> bool {
        let mut samples = self.samples(std::slice::from_ref(term)).take(3);
        samples.any(|sample| sample.refutes_zero(term) == Some(true))
    }

    /// A value in the variable's range. `position` is from -1 to 1, and says where.
    fn place(&self, variable: &Term, position: f64, reach: f64) -> Rational {
        let range = self
            .with_real_unknowns()
            .range(variable)
            .unwrap_or_else(super::Range::all);
        let end = |value: &Term| value.to_f64().filter(|value| value.is_finite());
        let lattice = self.lattice(variable);
        let reach = if lattice.is_some() {
            (8.0 * reach).min(60.0)
        } else {
            reach
        };
        let value = match (end(&range.low.value), end(&range.high.value)) {
            (Some(low), Some(high)) => low + (high - low) * position.rem_euclid(1.0),
            (Some(low), None) => low + position.abs() * reach,
            (None, Some(high)) => high - position.abs() * reach,
            (None, None) => position * reach,
        };
        match lattice {
            Some(lattice) => {
                Rational::from((value / lattice.step as f64).round() as i64) * lattice.step
                    + lattice.start
            }
            None => {
                let shift = 20 - value.abs().max(1e-200).log2().min(0.0) as i64;
                Rational::from((value * 2f64.powi(shift as i32)) as i64 | 1)
                    / Rational::from(2).pow(shift)
            }
        }
    }

    /// Up to twelve points for the variables of the terms. The first is positive and the second negative where the
    /// assumptions allow that, and later ones lie further out.
    pub fn samples<'a>(&'a self, terms: &[Term]) -> impl Iterator<Item = Sample> + use<'a> {
        let mut variables: Vec<_> = terms.iter().flat_map(Term::variables).collect();
        let mut conditions: Vec<&Condition> = Vec::new();
        let variables_of = |condition: &Condition| {
            condition
                .terms()
                .iter()
                .flat_map(Term::variables)
                .collect::<Vec<_>>()
        };
        while let Some(related) = self.conditions().iter().find(|condition| {
            !conditions.contains(condition)
                && variables_of(condition)
                    .iter()
                    .any(|variable| variables.contains(variable))
        }) {
            variables.extend(variables_of(related));
            conditions.push(related);
        }
        variables.sort();
        variables.dedup();
        (0..REACHES.len()).filter_map(move |point| {
            let draw = |attempt: u64| {
                let value = |(at, variable): (usize, &Term)| {
                    let is_negative = if attempt == 0 && point % 4 < 2 {
                        point % 2 == 1
                    } else {
                        scattered((at, point, attempt, "side")) < 0.5
                    };
                    let position = (0.08 + 0.9 * scattered((at, point, attempt)))
                        * if is_negative { -1.0 } else { 1.0 };
                    Term::from(self.place(
                        variable,
                        position,
                        REACHES[(point + attempt as usize / 8) % REACHES.len()],
                    ))
                };
                Sample {
                    values: variables.iter().enumerate().map(value).collect(),
                    variables: variables.clone(),
                }
            };
            (0..ATTEMPTS)
                .map(draw)
                .find(|sample| conditions.iter().all(|condition| sample.meets(condition)))
        })
    }
}
