//! Numerical values of terms: as balls that are sure to hold them, and in machine arithmetic.

use rustc_hash::FxHashMap;

use super::{Condition, Constant, Factor, Kind, Relation, Term};
use crate::halt::effort;
use crate::number::{Ball, ComplexBall};
use crate::numeric::special::exact_integer;

/// The principal power. Whole and half exponents need no logarithm, so they keep a real value real.
pub fn power_of_ball(base: &ComplexBall, exponent: &ComplexBall) -> ComplexBall {
    match exact_integer(&exponent.scaled(1)) {
        Some(halves) if halves.is_even() => base.powi(&(halves / 2)),
        Some(halves) => base.sqrt().powi(&halves),
        None => base.pow(exponent),
    }
}

impl Constant {
    pub fn ball(self, bits: u64) -> Option<ComplexBall> {
        Some(match self {
            Self::Pi => Ball::pi(bits).into(),
            Self::EulerGamma => Ball::euler_gamma(bits).into(),
            Self::Catalan => Ball::catalan(bits).into(),
            Self::GoldenRatio => (Ball::integer(5i64, bits).sqrt() + 1).scaled(-1).into(),
            Self::I => ComplexBall::from(Ball::integer(1i64, bits)).times_i(),
            Self::Infinity | Self::Undefined => return None,
        })
    }
}

/// The evaluation of terms at one precision.
pub struct Valuation<'a> {
    bits: u64,
    /// The values of variables, and of calls that have no record.
    given: &'a [(Term, ComplexBall)],
    /// The most bits that any part may lose or hide: a guide to how much may cancel.
    pub scale: u64,
    /// The calls of special functions so far. A solution and its derivatives hold the same ones many times.
    remembered: FxHashMap<Term, ComplexBall>,
}

impl<'a> Valuation<'a> {
    pub fn new(bits: u64, given: &'a [(Term, ComplexBall)]) -> Self {
        Self {
            bits,
            given,
            scale: 0,
            remembered: FxHashMap::default(),
        }
    }

    /// `None` if a part has no value.
    pub fn value(&mut self, term: &Term) -> Option<ComplexBall> {
        let bits = self.bits;
        effort::spend(2 + (bits / 16) as usize);
        let number = |number| ComplexBall::from(Ball::rational(number, bits));
        let value = match term.kind() {
            Kind::Number(own) => {
                self.scale = self.scale.max(own.bits());
                return Some(number(own));
            }
            Kind::Constant(constant) => constant.ball(bits)?,
            Kind::Sum(constant, summands) => {
                let mut sum = number(constant);
                self.scale = self.scale.max(constant.bits());
                for summand in summands {
                    self.scale = self.scale.max(summand.coefficient.bits());
                    sum = sum
                        + term.descend(|| self.value(&summand.term))?
                            * number(&summand.coefficient);
                }
                sum
            }
            Kind::Product(coefficient, factors) => {
                let mut product = number(coefficient);
                for factor in factors {
                    product = product * term.descend(|| self.power(factor))?;
                }
                product
            }
            Kind::Apply(..) if let Some(value) = self.remembered.get(term) => value.clone(),
            Kind::Apply(function, arguments) => {
                let values: Option<Vec<_>> = term.descend(|| {
                    arguments
                        .iter()
                        .map(|argument| self.value(argument))
                        .collect()
                });
                let values = values?;
                // A function that machines do not have is a long series.
                let cost = if function.machine.is_some() { 1 } else { 40 };
                effort::spend((cost * bits * bits.isqrt() / 16) as usize);
                self.scale = self.scale.max(function.hidden_bits(&values));
                let value = (function.ball)(&values);
                if function.machine.is_none() {
                    self.remembered.insert(term.clone(), value.clone());
                }
                value
            }
            Kind::Root(root) => crate::symbolic::facts::enclose_root(root, bits),
            Kind::Piecewise(pieces) => {
                for piece in pieces {
                    if self.holds(&piece.condition)? {
                        return self.value(&piece.value);
                    }
                }
                return None;
            }
            Kind::Verbatim(expr) => Ball::decimal(&expr.decimal()?, bits).into(),
            Kind::Unknown(_) if let Some(sum) = term.over_roots() => self.value(&sum)?,
            Kind::Symbol(_) | Kind::Dummy(_) | Kind::Unknown(_) => {
                let (_, value) = self.given.iter().find(|(known, _)| known == term)?;
                value.clone()
            }
        };
        if value.is_finite() && value.excludes_zero() {
            self.scale = self
                .scale
                .max(value.upper().exponent().unsigned_abs().min(1 << 52));
        }
        Some(value)
    }

    fn power(&mut self, factor: &Factor) -> Option<ComplexBall> {
        let base = self.value(&factor.base)?;
        Some(match factor.exponent.integer() {
            Some(count) if count.is_one() => base,
            Some(count) => base.powi(count),
            None => power_of_ball(&base, &self.value(&factor.exponent)?),
        })
    }

    /// `None` if the precision does not decide it.
    pub fn holds(&mut self, condition: &Condition) -> Option<bool> {
        let (parts, decisive) = match condition {
            Condition::All(parts) => (parts, false),
            Condition::Any(parts) => (parts, true),
            Condition::Is(term, relation) => {
                let value = self.value(term)?;
                return match relation {
                    Relation::Zero | Relation::NonZero if value.excludes_zero() => {
                        Some(*relation == Relation::NonZero)
                    }
                    _ if value.im.sign()? != 0 => Some(false),
                    Relation::Real => Some(true),
                    Relation::Whole => Some(
                        (&value.re - Ball::integer(value.re.nearest_integer(), self.bits))
                            .sign()?
                            == 0,
                    ),
                    _ => relation.holds_for_sign(value.re.sign()?),
                };
            }
        };
        for part in parts {
            if self.holds(part)? == decisive {
                return Some(decisive);
            }
        }
        Some(!decisive)
    }
}

/// A real function of the variables' values. A value that is not real is NaN.
pub type Compiled = Box<dyn Fn(&[f64]) -> f64>;

/// Compiled terms call each other on the plain stack.
const LARGEST_COMPILED_SIZE: usize = 5000;

impl Term {
    /// A `RootSum` of a polynomial with rational coefficients, written out.
    pub fn over_roots(&self) -> Option<Self> {
        let Kind::Unknown(call) = self.kind() else {
            return None;
        };
        let (crate::expr::sym::RootSum, [t, polynomial, body]) =
            (call.name.symbol, &call.arguments[..])
        else {
            return None;
        };
        let coefficients: Option<_> = polynomial
            .coefficients_in(t)?
            .iter()
            .map(|value| value.number().cloned())
            .collect();
        Some(
            crate::symbolic::facts::roots_in(&coefficients?)
                .iter()
                .map(|root| body.substitute(t, root))
                .sum(),
        )
    }

    /// The nearest machine float to a real constant or an infinity.
    pub fn to_f64(&self) -> Option<f64> {
        if let Some(sign) = self.infinity_sign() {
            return Some(sign as f64 * f64::INFINITY);
        }
        let [re, im] = self.to_complex_f64()?;
        if im == 0.0 { Some(re) } else { None }
    }

    /// The real and imaginary parts of a constant. A part that 256 bits do not tell from zero is given as zero.
    pub fn to_complex_f64(&self) -> Option<[f64; 2]> {
        let mut value = Valuation::new(Ball::MACHINE_BITS, &[]).value(self)?;
        if !value.re.is_accurate(44) || !value.im.is_accurate(44) {
            value = Valuation::new(256, &[]).value(self)?;
        }
        if !value.is_finite() {
            return None;
        }
        Some([value.re, value.im].map(|part| {
            if part.sign().is_some() {
                part.to_f64()
            } else {
                0.0
            }
        }))
    }

    /// `None` if it holds another variable, a constant that is not real, or a call that has no record.
    pub fn compile(&self, variables: &[Self]) -> Option<Compiled> {
        if let Some(at) = variables.iter().position(|variable| variable == self) {
            return Some(Box::new(move |values| values[at]));
        }
        if self.is_constant() {
            let value = self.to_f64()?;
            return Some(Box::new(move |_| value));
        }
        if self.size() > LARGEST_COMPILED_SIZE {
            return None;
        }
        let all = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.compile(variables))
                .collect::<Option<Vec<_>>>()
        };
        Some(match self.kind() {
            Kind::Sum(..) => {
                let terms = all(&self.terms())?;
                Box::new(move |values| terms.iter().map(|term| term(values)).sum())
            }
            Kind::Product(coefficient, _) if self.as_power().exponent.is_one() => {
                let (coefficient, factors) = (
                    Self::from(coefficient.clone()).to_f64()?,
                    all(&self.children())?,
                );
                Box::new(move |values| {
                    factors
                        .iter()
                        .fold(coefficient, |product, factor| product * factor(values))
                })
            }
            Kind::Product(..) => {
                let Factor { base, exponent } = self.as_power();
                let base = base.compile(variables)?;
                match exponent.small().and_then(|count| i32::try_from(count).ok()) {
                    Some(count) => Box::new(move |values| base(values).powi(count)),
                    None => {
                        let exponent = exponent.compile(variables)?;
                        Box::new(move |values| base(values).powf(exponent(values)))
                    }
                }
            }
            Kind::Apply(function, arguments) => {
                let (function, mut arguments) = (*function, all(arguments)?);
                match function.machine {
                    Some(machine) => {
                        let argument = arguments.pop()?;
                        Box::new(move |values| machine(argument(values)))
                    }
                    None => Box::new(move |values| {
                        function.machine_value(
                            &arguments
                                .iter()
                                .map(|argument| argument(values))
                                .collect::<Vec<_>>(),
                        )
                    }),
                }
            }
            Kind::Piecewise(pieces) => {
                let compiled = |piece: &super::Piece| {
                    Some((
                        piece.condition.compile(variables)?,
                        piece.value.compile(variables)?,
                    ))
                };
                let pieces: Vec<_> = pieces.iter().map(compiled).collect::<Option<_>>()?;
                Box::new(move |values| {
                    pieces
                        .iter()
                        .find(|(holds, _)| holds(values))
                        .map_or(f64::NAN, |(_, value)| value(values))
                })
            }
            _ => return None,
        })
    }
}

type CompiledTest = Box<dyn Fn(&[f64]) -> bool>;

impl Condition {
    fn compile(&self, variables: &[Term]) -> Option<CompiledTest> {
        let all = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.compile(variables))
                .collect::<Option<Vec<_>>>()
        };
        Some(match self {
            Self::All(parts) => {
                let parts = all(parts)?;
                Box::new(move |values| parts.iter().all(|part| part(values)))
            }
            Self::Any(parts) => {
                let parts = all(parts)?;
                Box::new(move |values| parts.iter().any(|part| part(values)))
            }
            Self::Is(term, relation) => {
                let (term, relation) = (term.compile(variables)?, *relation);
                Box::new(move |values| match (relation, term(values)) {
                    (Relation::Positive, value) => value > 0.0,
                    (Relation::NonNegative, value) => value >= 0.0,
                    (Relation::Zero, value) => value == 0.0,
                    (Relation::NonZero, value) => value != 0.0,
                    (Relation::Real, value) => !value.is_nan(),
                    (Relation::Whole, value) => value.fract() == 0.0,
                })
            }
        })
    }
}
