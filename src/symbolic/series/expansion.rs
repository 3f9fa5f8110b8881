//! The series of a term, built from the series of its parts.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::arithmetic::{Monomial, Precision, Series};
use super::{Failure, Result};
use crate::symbolic::Context;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::term::{Condition, Factor, Kind, Piece, Term};

/// A higher whole power goes through the binomial series, which needs a leading coefficient that is not zero.
const HIGHEST_MULTIPLIED_POWER: i64 = 4;

/// What is known of the coefficients, which vary more slowly than any power of `w`.
pub trait Coefficients {
    /// The sign that it has once `w` is small.
    fn sign(&self, coefficient: &Term) -> Option<i64>;

    fn is_zero(&self, coefficient: &Term) -> Option<bool>;

    /// Whether its inverse and its logarithm vary slowly too. It is not zero.
    fn is_invertible(&self, coefficient: &Term) -> bool;

    /// Whether any function of it varies slowly too.
    fn is_tame(&self, coefficient: &Term) -> bool;

    /// Whether it is real once `w` is small.
    fn is_real(&self, coefficient: &Term, cx: &Context) -> bool {
        if coefficient.is_plainly_real() || cx.facts.is_surely_real(coefficient) {
            return true;
        }
        let are_real = || {
            coefficient
                .children()
                .iter()
                .all(|part| self.is_real(part, cx))
        };
        let power = coefficient.as_power();
        match coefficient.kind() {
            Kind::Sum(..) => are_real(),
            Kind::Product(..) => {
                are_real() && (power.exponent.is_integer() || self.sign(&power.base) == Some(1))
            }
            Kind::Apply(function, arguments) => {
                are_real() && self.is_within_stretches(function, arguments)
            }
            _ => false,
        }
    }

    /// Whether the real `z` of a call lies strictly within the stretches where the function is real.
    fn is_within_stretches(
        &self,
        function: &crate::symbolic::functions::Function,
        arguments: &[Term],
    ) -> bool {
        let (z, stretches) = (
            &arguments[function.main()],
            function.stretches_for(arguments),
        );
        let [from, to] = [stretches[0].from, stretches[stretches.len() - 1].to]
            .map(crate::symbolic::term::formula);
        [z - from, to - z]
            .iter()
            .all(|gap| !gap.is_finite() || self.sign(gap) == Some(1))
    }
}

/// What an expansion shares with those that it starts at a lower precision.
#[derive(Default)]
pub struct Memory {
    /// Dummies that stand for series.
    pub(super) placeholders: RefCell<Vec<(Term, Series)>>,
    known: RefCell<FxHashMap<(Term, usize), Series>>,
    /// It met a corner, a jump or a branch cut, so the series from the other side may differ.
    pub has_met_edge: Cell<bool>,
}

#[derive(Clone)]
pub struct Expansion<'a> {
    pub cx: &'a Context<'a>,
    pub coefficients: &'a dyn Coefficients,
    /// The parts that are like powers of `w`. Each is a variable that is that power, or an exponential.
    pub powers: &'a [Factor],
    /// `Ln(w)`, as a coefficient.
    pub logarithm: &'a Term,
    pub precision: Precision,
    /// Functions with no definition count as smooth.
    pub trusts_unknown_functions: bool,
    pub memory: &'a Memory,
}

/// `leading*(1+small)`.
struct Factored {
    leading: Monomial,
    small: Series,
}

impl Expansion<'_> {
    pub(super) fn varies(&self, term: &Term) -> bool {
        self.powers.iter().any(|power| term.has(&power.base))
            || self
                .memory
                .placeholders
                .borrow()
                .iter()
                .any(|(dummy, _)| term.has(dummy))
    }

    pub(super) fn constant(&self, value: Term) -> Result<Series> {
        if !value.is_finite() {
            return Err(Failure::GaveUp);
        }
        let is_real = self.coefficients.is_real(&value, self.cx);
        Ok(Series::constant(value, is_real))
    }

    pub fn of(&self, term: &Term) -> Result<Series> {
        if !self.varies(term) {
            return self.constant(term.clone());
        }
        let key = (term.clone(), self.precision.most_terms);
        if let Some(known) = self.memory.known.borrow().get(&key) {
            return Ok(known.clone());
        }
        let series = crate::halt::stack::deeper(|| self.by_form(term))?;
        self.memory.known.borrow_mut().insert(key, series.clone());
        Ok(series)
    }

    fn by_form(&self, term: &Term) -> Result<Series> {
        match term.kind() {
            Kind::Sum(..) => self.sum(
                &term
                    .terms()
                    .iter()
                    .map(|part| self.of(part))
                    .collect::<Result<Vec<_>>>()?,
            ),
            Kind::Product(..) if term.as_power().exponent.is_one() => {
                let (varying, constant) =
                    term.partition_factors(|factor| self.varies(&factor.to_term()));
                varying
                    .factors()
                    .iter()
                    .try_fold(self.constant(constant)?, |product, factor| {
                        self.times(&product, &self.of(&factor.to_term())?)
                    })
            }
            Kind::Product(..) => match term.as_power() {
                Factor { base, exponent } if self.varies(&exponent) => self.exp(
                    term,
                    &self.times(&self.of(&exponent)?, &self.ln(&self.of(&base)?)?)?,
                ),
                Factor { base, exponent } => self.power(&self.of(&base)?, &exponent),
            },
            Kind::Apply(function, arguments) if **function == EXP => {
                self.exp(term, &self.of(&arguments[0])?)
            }
            Kind::Apply(function, arguments) if **function == LN => {
                self.ln(&self.of(&arguments[0])?)
            }
            Kind::Apply(function, arguments) => self.function(term, function, arguments),
            Kind::Unknown(call) => self.unknown_function(term, call),
            Kind::Piecewise(pieces) => self.piecewise(pieces),
            _ => match self.powers.iter().find(|power| power.base == *term) {
                Some(power) => Ok(Series::monomial(Term::one(), power.exponent.clone(), true)),
                None => self
                    .memory
                    .placeholders
                    .borrow()
                    .iter()
                    .find(|(dummy, _)| dummy == term)
                    .map(|(_, series)| series.clone())
                    .ok_or(Failure::GaveUp),
            },
        }
    }

    /// Drops hidden zeros from the front, for as long as the exponent passes the test.
    fn strip(&self, series: &Series, applies: impl Fn(&Term) -> Result<bool>) -> Result<Series> {
        let mut series = series.clone();
        while let Some(first) = series.terms.first_mut() {
            if !applies(&first.exponent)? {
                break;
            }
            first.coefficient = crate::symbolic::simplify::lighter(
                first.coefficient.normal(),
                first.coefficient.clone(),
            );
            if !self
                .coefficients
                .is_zero(&first.coefficient)
                .ok_or(Failure::GaveUp)?
            {
                break;
            }
            series.terms.remove(0);
        }
        Ok(series)
    }

    /// The first term that is not zero. `None` if the series is exactly zero.
    pub fn leading(&self, series: &Series) -> Result<Option<Monomial>> {
        match self.strip(series, |_| Ok(true))?.terms.into_iter().next() {
            None if !series.is_exact() => Err(Failure::TooFewTerms),
            first => Ok(first),
        }
    }

    /// The sign of what a real series stands for.
    pub(super) fn sign(&self, series: &Series) -> Result<i64> {
        match self.leading(series)? {
            None => Ok(0),
            Some(first)
                if series.is_real && self.coefficients.is_invertible(&first.coefficient) =>
            {
                if !first.exponent.is_zero() {
                    self.memory.has_met_edge.set(true);
                }
                self.coefficients
                    .sign(&first.coefficient)
                    .ok_or(Failure::GaveUp)
            }
            Some(_) => Err(Failure::GaveUp),
        }
    }

    fn factored(&self, series: &Series) -> Result<Factored> {
        let mut rest = self.strip(series, |_| Ok(true))?;
        if rest.terms.is_empty() {
            return Err(if rest.is_exact() {
                Failure::GaveUp
            } else {
                Failure::TooFewTerms
            });
        }
        let leading = rest.terms.remove(0);
        if !self.coefficients.is_invertible(&leading.coefficient) {
            return Err(Failure::GaveUp);
        }
        Ok(Factored {
            small: rest.shifted(&leading.coefficient.recip(), &-&leading.exponent),
            leading,
        })
    }

    /// The constant term and the small rest. `None` if the series is large.
    pub(super) fn centred(&self, series: &Series) -> Result<Option<(Term, Series)>> {
        let mut small = self.strip(series, |exponent| {
            Ok(self.compare(exponent, &Term::zero())?.is_lt())
        })?;
        let side = self.compare(small.least_exponent(), &Term::zero())?;
        Ok(match side {
            _ if side.is_gt() => Some((Term::zero(), small)),
            _ if small.terms.is_empty() => return Err(Failure::TooFewTerms),
            _ if side.is_lt() => None,
            _ => Some((small.terms.remove(0).coefficient, small)),
        })
    }

    /// The real and imaginary parts of a coefficient.
    pub(super) fn parts(&self, coefficient: &Term) -> Result<[Term; 2]> {
        let (imaginary, re) = coefficient
            .expand()
            .partition_terms(|term| term.has(&Term::i()));
        let im = imaginary.distribute(&-Term::i());
        if self.coefficients.is_real(&re, self.cx) && self.coefficients.is_real(&im, self.cx) {
            return Ok([re, im]);
        }
        let parts = self.cx.facts.parts(coefficient).ok_or(Failure::GaveUp)?;
        Ok([parts.re, parts.im])
    }

    /// Whether the series comes to the negative axis from below, where a logarithm is `2*Pi*I` less than on it.
    fn comes_from_below(&self, Factored { leading, small }: &Factored) -> Result<bool> {
        let coefficient = &leading.coefficient;
        if small.is_real || coefficient.is_plainly_positive() || coefficient.has_unknown_call() {
            return Ok(false);
        }
        if coefficient
            .to_complex_f64()
            .is_some_and(|[re, im]| re > 0.0 || im != 0.0)
        {
            return Ok(false);
        }
        let [re, im] = self.parts(coefficient)?;
        let known = |answer: Option<i64>| answer.ok_or(Failure::GaveUp);
        if !self.coefficients.is_zero(&im).ok_or(Failure::GaveUp)?
            || known(self.coefficients.sign(&re))? > 0
        {
            return Ok(false);
        }
        self.memory.has_met_edge.set(true);
        for term in &small.terms {
            let [_, im] = self.parts(&term.coefficient)?;
            if !self.coefficients.is_zero(&im).ok_or(Failure::GaveUp)? {
                // The leading coefficient is negative, so it turns the side round.
                return Ok(known(self.coefficients.sign(&im))? > 0);
            }
        }
        if small.is_exact() {
            Ok(false)
        } else {
            Err(Failure::TooFewTerms)
        }
    }

    fn is_positive(&self, factored: &Factored) -> bool {
        factored.small.is_real && self.coefficients.sign(&factored.leading.coefficient) == Some(1)
    }

    pub(super) fn power(&self, base: &Series, exponent: &Term) -> Result<Series> {
        if let Some(count @ 1..=HIGHEST_MULTIPLIED_POWER) = exponent.small() {
            return (1..count).try_fold(base.clone(), |power, _| self.times(&power, base));
        }
        let factored = self.factored(base)?;
        let (mut coefficient, mut is_real) =
            (factored.leading.coefficient.pow(exponent), base.is_real);
        if !exponent.is_integer() {
            is_real = self.is_positive(&factored) && self.coefficients.is_real(exponent, self.cx);
            if self.comes_from_below(&factored)? {
                coefficient = coefficient * (exponent * Term::pi() * Term::i() * -2).then(&EXP);
            }
        }
        let mut shift = &factored.leading.exponent * exponent;
        if !exponent.is_integer() && !shift.is_zero() {
            self.memory.has_met_edge.set(true);
            if !self.cx.facts.is_surely_real(&shift) {
                return Err(Failure::GaveUp);
            }
            shift = shift.expand();
        }
        Ok(self
            .binomial(&factored.small, exponent)?
            .shifted(&coefficient, &shift)
            .with_realness(is_real))
    }

    fn ln(&self, series: &Series) -> Result<Series> {
        let factored = self.factored(series)?;
        let Factored { leading, small } = &factored;
        let mut start = leading.coefficient.then(&LN) + &leading.exponent * self.logarithm;
        if self.comes_from_below(&factored)? {
            start = start - Term::pi() * Term::i() * 2;
        }
        if !leading.exponent.is_zero() {
            self.memory.has_met_edge.set(true);
        }
        let rest = self
            .times(&small.weighted(1), &self.binomial(small, &(-1).into())?)?
            .weighted(-1);
        Ok(self
            .sum(&[Series::constant(start, true), rest])?
            .with_realness(self.is_positive(&factored)))
    }

    fn exp(&self, call: &Term, argument: &Series) -> Result<Series> {
        let (centre, small) = self.centred(argument)?.ok_or(Failure::GaveUp)?;
        let exponent = match self.powers.iter().find(|power| power.base == *call) {
            Some(power) => power.exponent.clone(),
            None if self.coefficients.is_tame(&centre) => Term::zero(),
            None => centre
                .linear_in(self.logarithm)
                .map(|[slope, _]| slope)
                .filter(|slope| self.cx.facts.is_surely_real(slope))
                .ok_or(Failure::GaveUp)?,
        };
        let rest = (centre - &exponent * self.logarithm).normal().expand();
        Ok(self
            .exp_of_small(&small)?
            .shifted(&rest.then(&EXP), &exponent))
    }

    fn holds(&self, condition: &Condition) -> Result<bool> {
        match condition {
            Condition::All(parts) => parts
                .iter()
                .try_fold(true, |all, part| Ok(all && self.holds(part)?)),
            Condition::Any(parts) => parts
                .iter()
                .try_fold(false, |any, part| Ok(any || self.holds(part)?)),
            Condition::Is(term, relation) => relation
                .holds_for_sign(self.sign(&self.of(term)?)?)
                .ok_or(Failure::GaveUp),
        }
    }

    fn piecewise(&self, pieces: &[Piece]) -> Result<Series> {
        for piece in pieces {
            if self.holds(&piece.condition)? {
                return self.of(&piece.value);
            }
        }
        Err(Failure::GaveUp)
    }
}
