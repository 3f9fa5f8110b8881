//! Probability distributions, and the statistics of samples.

mod families;
mod moments;
mod quantile;
pub mod samples;
mod tails;

pub use tails::Side;

use super::facts::Facts;
use super::functions::with_none_hidden;
use super::term::{Condition, Factor, Piece, Reader, Relation, Term, Valuation, formula};
use crate::algebra::random::Generator;
use crate::number::{Ball, context};
use families::{FAMILIES, Family};

/// Beyond this size of a parameter, an exact density has too many digits to be worked out on the way to a decimal.
const LARGEST_EXACT: f64 = 1e4;

pub struct Distribution {
    family: &'static Family,
    parameters: Vec<Term>,
}

/// A parameter that is out of its range.
pub struct Misfit {
    /// Counted from 1.
    pub position: usize,
    /// Completes "it must be".
    pub words: &'static str,
}

/// The bits of a close value, for a result that will be rounded. They leave room for what is still done with it.
fn wanted_bits() -> u64 {
    2 * Ball::bits_for(context::digits()) + 32
}

/// The value of a real term at doubling precision, once it passes the test.
fn refined(
    term: &Term,
    given: &[(Term, Ball)],
    is_settled: impl Fn(&Ball) -> bool,
) -> Option<Ball> {
    const MOST_DOUBLINGS: u32 = 8;
    (0..MOST_DOUBLINGS).find_map(|doublings| {
        let bits = (wanted_bits() + 64) << doublings;
        let given: Vec<_> = given
            .iter()
            .map(|(name, value)| (name.clone(), value.with_bits(bits).into()))
            .collect();
        let value = Valuation::new(bits, &given).value(term)?;
        Some(value.re).filter(|re| value.im.is_zero() && re.is_finite() && is_settled(re))
    })
}

/// The same as a decimal with digits to spare.
fn close_decimal(term: &Term, given: &[(Term, Ball)]) -> Option<Term> {
    let value = refined(term, given, |value| {
        value.is_zero() || value.is_accurate(wanted_bits())
    })?;
    let mut reader = Reader {
        keeps_decimals: true,
        ..Reader::default()
    };
    Some(reader.read(&value.to_decimal(2 * context::digits() + 5).0.into()))
}

impl Distribution {
    pub fn new(name: &str, parameters: Vec<Term>) -> Option<Self> {
        let family = FAMILIES
            .iter()
            .find(|family| family.name == name && family.parameters.len() == parameters.len())?;
        Some(Self { family, parameters })
    }

    pub fn is_discrete(&self) -> bool {
        self.family.is_discrete
    }

    /// The names in the record's formulas, and their values.
    fn bindings(&self, others: &[(&'static str, &Term)]) -> (Vec<Term>, Vec<Term>) {
        let own = self
            .family
            .parameters
            .iter()
            .map(|parameter| parameter.name)
            .zip(&self.parameters);
        own.chain(others.iter().copied())
            .map(|(name, value)| (formula(name), value.clone()))
            .unzip()
    }

    /// One of the record's formulas.
    fn at(&self, text: &'static str, others: &[(&'static str, &Term)]) -> Term {
        let (names, values) = self.bindings(others);
        with_none_hidden(|| formula(text)).substitute_all(&names, &values)
    }

    /// For each parameter, what must hold of it.
    fn requirements(&self) -> impl Iterator<Item = Condition> {
        self.family
            .parameters
            .iter()
            .zip(&self.parameters)
            .map(|(parameter, value)| {
                let mut parts = vec![Condition::Is(
                    value.clone(),
                    if parameter.is_whole {
                        Relation::Whole
                    } else {
                        Relation::Real
                    },
                )];
                parts.extend(
                    parameter
                        .positive
                        .iter()
                        .map(|text| Condition::positive(self.at(text, &[]))),
                );
                parts.extend(
                    parameter
                        .not_negative
                        .iter()
                        .map(|text| Condition::Is(self.at(text, &[]), Relation::NonNegative)),
                );
                Condition::All(parts)
            })
    }

    pub fn misfit(&self, facts: &Facts) -> Option<Misfit> {
        let mut checked = self.requirements().zip(&self.parameters);
        let at = checked.position(|(requirement, value)| {
            !value.is_finite() || facts.holds(&requirement).is_no()
        })?;
        Some(Misfit {
            position: at + 1,
            words: self.family.parameters[at].words,
        })
    }

    /// That the parameters are in their range, as far as they hold unknowns.
    pub fn assumptions(&self) -> Condition {
        let parts = self
            .requirements()
            .flat_map(|requirement| match requirement {
                Condition::All(parts) => parts,
                single => vec![single],
            });
        Condition::All(
            parts
                .filter(|part| !part.terms().iter().all(Term::is_constant))
                .collect(),
        )
    }

    /// The least and the greatest value.
    pub fn support(&self) -> [Term; 2] {
        self.family.support.map(|end| self.at(end, &[]))
    }

    /// Whether all is constant, and the result will become a decimal.
    fn is_numerical(&self, other: &Term) -> bool {
        context::get().will_round && self.parameters.iter().chain([other]).all(Term::is_constant)
    }

    /// The formula within the support.
    fn plain_density(&self, x: &Term) -> Term {
        let (names, values) = self.bindings(&[("x", x)]);
        let density = with_none_hidden(|| formula(self.family.density));
        // A power 0 is 1 here, also of the base 0.
        let power =
            |Factor { base, exponent }: Factor| match exponent.substitute_all(&names, &values) {
                exponent if exponent.is_zero() => Term::one(),
                exponent => base.substitute_all(&names, &values).pow(exponent),
            };
        density
            .factors()
            .into_iter()
            .map(power)
            .product::<Term>()
            .scaled(&density.coefficient())
    }

    /// A formula as a decimal, with no exact value on the way. `None` unless that is wanted, and saves work.
    fn close_value(&self, text: &'static str, x: &Term) -> Option<Term> {
        let (names, values) = self.bindings(&[("x", x)]);
        let is_large = |value: &Term| {
            value
                .to_f64()
                .is_some_and(|value| value.abs() > LARGEST_EXACT)
        };
        if !self.is_numerical(x) || !values.iter().any(is_large) {
            return None;
        }
        let enclosed = |(name, value): (Term, Term)| {
            Some((
                name,
                Valuation::new(16 * wanted_bits(), &[]).value(&value)?.re,
            ))
        };
        let given: Option<Vec<_>> = names.into_iter().zip(values).map(enclosed).collect();
        close_decimal(&with_none_hidden(|| formula(text)), &given?)
    }

    /// The density, or the probability of the value. For an `x` that may be in the support, it is the formula there.
    pub fn density(&self, x: &Term, facts: &Facts) -> Term {
        let [least, most] = self.support();
        let is_outside = facts.compare(x, &least).is_some_and(|order| order.is_lt())
            || facts.compare(x, &most).is_some_and(|order| order.is_gt());
        if is_outside
            || x.infinity_sign().is_some()
            || (self.is_discrete() && facts.is_whole(x).is_no())
        {
            return Term::zero();
        }
        match self
            .close_value(self.family.density, x)
            .unwrap_or_else(|| self.plain_density(x))
        {
            // At an end of the support, the density is its limit.
            value if value.is_undefined() && (*x == least || *x == most) => {
                let (near, side) = (
                    Term::dummy("x", super::term::Domain::Real),
                    if *x == least { 1 } else { -1 },
                );
                super::limit::one_sided(
                    &self.plain_density(&near),
                    &near,
                    x,
                    side,
                    &super::Context::plain(),
                )
                .unwrap_or(value)
            }
            value => value,
        }
    }

    /// How far `x` is below the support and above it, where it may be either.
    fn excesses(&self, x: &Term, facts: &Facts) -> [Option<Term>; 2] {
        let [least, most] = self.support();
        let is_open = |excess: &Term| {
            excess.is_finite()
                && facts
                    .holds(&Condition::positive(excess.clone()))
                    .known()
                    .is_none()
        };
        [least - x, x - most].map(|excess| Some(excess).filter(is_open))
    }

    /// What is not yet known of `x` for it to lie in the support.
    pub fn range_of(&self, x: &Term, facts: &Facts) -> Vec<Condition> {
        let excesses = self.excesses(x, facts).into_iter().flatten();
        excesses
            .map(|excess| Condition::Is(-excess, Relation::NonNegative))
            .collect()
    }

    /// The density or the distribution function for all `x`, from its formula within the support.
    pub fn continued(&self, formula: Term, x: &Term, is_cumulative: bool, facts: &Facts) -> Term {
        let [below, above] = self.excesses(x, facts);
        // Nothing lies strictly below the least value either.
        let relation = if is_cumulative {
            Relation::NonNegative
        } else {
            Relation::Positive
        };
        let before = below.map(|excess| Piece {
            value: Term::zero(),
            condition: Condition::Is(excess, relation),
        });
        let after = above.map(|excess| Piece {
            value: i64::from(is_cumulative).into(),
            condition: Condition::positive(excess),
        });
        let within = Piece {
            value: formula,
            condition: Condition::TRUE,
        };
        Term::piecewise(before.into_iter().chain(after).chain([within]), facts)
    }

    /// A source of random values. `None` unless the parameters are constants that machine floats can count to.
    pub fn sampler(&self) -> Option<impl Fn(&mut Generator) -> f64 + use<>> {
        let largest = if self.is_discrete() { 1e15 } else { 1e100 };
        let read = |value: &Term| value.to_f64().filter(|value| value.abs() <= largest);
        let (given, draw): (Vec<_>, _) = (
            self.parameters.iter().map(read).collect::<Option<_>>()?,
            self.family.draw,
        );
        Some(move |random: &mut Generator| draw(random, &given))
    }
}

#[cfg(test)]
mod tests;
