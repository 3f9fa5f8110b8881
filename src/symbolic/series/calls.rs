//! The series of a call, from what the function's record says.

use super::arithmetic::{Precision, Series};
use super::{Expansion, Failure, Result};
use crate::expr::sym;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{ABS, Axis, DIRAC_DELTA, FLOOR, Function, SIGN, Smoothness};
use crate::symbolic::simplify::trigonometric::{CIRCULAR, HYPERBOLIC, Trio};
use crate::symbolic::term::{Call, Domain, Term, formula};

impl Expansion<'_> {
    pub(super) fn function(
        &self,
        call: &Term,
        function: &'static Function,
        arguments: &[Term],
    ) -> Result<Series> {
        let by_definition = || self.of(&function.defined(arguments).ok_or(Failure::GaveUp)?);
        let z = &arguments[function.main()];
        if arguments
            .iter()
            .filter(|argument| self.varies(argument))
            .count()
            > usize::from(self.varies(z))
        {
            return by_definition();
        }
        if function.smoothness != Smoothness::Analytic {
            return if function.definition.is_some() {
                by_definition()
            } else {
                self.step(function, &self.of(z)?)
            };
        }
        let argument = self.of(z)?;
        let centred = self.centred(&argument)?;
        let place = match &centred {
            Some((centre, _)) => centre.normal(),
            None => Term::infinity() * self.sign(&argument)?,
        };
        let remainder = Term::dummy("remainder", Domain::Real);
        if let Some(near) = function.near(
            arguments,
            &place,
            self.precision
                .most_terms
                .min(self.reach_in_terms(&argument)),
            &remainder,
        ) {
            return self.without_remainder(&near, &remainder);
        }
        let Some((_, small)) = centred.filter(|_| self.coefficients.is_tame(&place)) else {
            return by_definition();
        };
        if let Some(trio) = [CIRCULAR, HYPERBOLIC]
            .into_iter()
            .find(|trio| trio.odd == function || trio.even == function)
        {
            return self.wave(trio, function, &place, &small);
        }
        if let Some(trio) = [CIRCULAR, HYPERBOLIC]
            .into_iter()
            .find(|trio| trio.quotient == function)
            && place.is_zero()
            && !small.is_long()
        {
            return self.tangent(&small, trio.sign);
        }
        let at_centre = function.with_main(arguments, place.clone());
        if call.is_call_of(CIRCULAR.quotient)
            || call.is_call_of(HYPERBOLIC.quotient)
            || self.is_singular(function, &at_centre, argument.is_real)?
        {
            return by_definition();
        }
        let are_real = arguments
            .iter()
            .all(|other| other == z || self.coefficients.is_real(other, self.cx));
        let is_real = argument.is_real
            && are_real
            && self.coefficients.is_within_stretches(function, &at_centre);
        Ok(self
            .smooth(call)
            .or_else(|_| by_definition())?
            .with_realness(is_real))
    }

    /// How many terms of a power series in the argument, or in its inverse, reach as far as is wanted.
    fn reach_in_terms(&self, argument: &Series) -> usize {
        let step = argument.terms.iter().find_map(|term| {
            term.exponent
                .number()
                .filter(|exponent| !exponent.is_zero())
        });
        match (&self.precision.reach, step) {
            (Some(reach), Some(step)) => (reach / step.abs()).floor().saturated() as usize + 1,
            _ => usize::MAX,
        }
    }

    /// The series up to the first term that holds the remainder.
    fn without_remainder(&self, term: &Term, remainder: &Term) -> Result<Series> {
        let mut series = self.of(term)?;
        if let Some(at) = series
            .terms
            .iter()
            .position(|term| term.coefficient.has(remainder))
        {
            series.order = series.terms[at].exponent.clone();
            series.terms.truncate(at);
        }
        Ok(series)
    }

    /// A function that is constant or linear between its kinks.
    fn step(&self, function: &'static Function, argument: &Series) -> Result<Series> {
        if *function == FLOOR {
            let (centre, small) = self.centred(argument)?.ok_or(Failure::GaveUp)?;
            let floor = Term::from(self.cx.facts.floor(&centre).ok_or(Failure::GaveUp)?);
            let is_at_jump = self
                .coefficients
                .is_zero(&(centre - &floor))
                .ok_or(Failure::GaveUp)?;
            return self.constant(
                floor
                    + if is_at_jump {
                        self.sign(&small)?.min(0)
                    } else {
                        0
                    },
            );
        }
        match self.sign(argument)? {
            sign if *function == ABS => Ok(argument.shifted(&sign.into(), &Term::zero())),
            sign if *function == SIGN => self.constant(sign.into()),
            1 | -1 if *function == DIRAC_DELTA => self.constant(Term::zero()),
            _ => Err(Failure::GaveUp),
        }
    }

    /// By the addition theorems.
    fn wave(
        &self,
        trio: Trio,
        function: &Function,
        centre: &Term,
        small: &Series,
    ) -> Result<Series> {
        let [sine, cosine] = self.waves_of_small(small, trio.sign)?;
        let (odd, even) = (centre.then(trio.odd), centre.then(trio.even));
        let [with_cosine, with_sine] = if function == trio.odd {
            [odd, even]
        } else {
            [even, odd * trio.sign]
        };
        let times = |series: Series, factor: Term| {
            if factor.is_zero() {
                Series::constant(factor, small.is_real)
            } else {
                series.shifted(&factor, &Term::zero())
            }
        };
        self.sum(&[times(cosine, with_cosine), times(sine, with_sine)])
    }

    /// Whether the centre is a pole or a branch point, or lies on a cut which the argument may leave.
    fn is_singular(
        &self,
        function: &'static Function,
        arguments: &[Term],
        is_real: bool,
    ) -> Result<bool> {
        let centre = &arguments[function.main()];
        let is_zero = |term: &Term| self.coefficients.is_zero(term).ok_or(Failure::GaveUp);
        if let Some(poles) = function.poles.map(|text| function.at(text, arguments))
            && (!poles.is_finite() || is_zero(&poles)? || !self.coefficients.is_invertible(&poles))
        {
            return Ok(true);
        }
        for cut in function.cuts_for(arguments) {
            let along = if cut.axis == Axis::Real {
                centre.clone()
            } else {
                centre.distribute(&-Term::i())
            };
            let gaps = [&along - formula(cut.from), formula(cut.to) - &along]
                .map(|gap| Some(gap).filter(Term::is_finite));
            for gap in gaps.iter().flatten() {
                if is_zero(gap)? || !self.coefficients.is_invertible(gap) {
                    return Ok(true);
                }
            }
            if is_real || centre.has_unknown_call() || !is_zero(&self.parts(&along)?[1])? {
                continue;
            }
            let signs: Option<Vec<_>> = gaps
                .iter()
                .flatten()
                .map(|gap| self.coefficients.sign(gap))
                .collect();
            if signs.ok_or(Failure::GaveUp)?.iter().all(|sign| *sign > 0) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn unknown_function(&self, term: &Term, call: &Call) -> Result<Series> {
        let is_integral_with_moving_ends = call.name.symbol == sym::Integrate
            && term.bound_variable().is_some()
            && call
                .arguments
                .last()
                .is_some_and(|integrand| !self.varies(integrand));
        if is_integral_with_moving_ends || (call.orders.is_some() && self.trusts_unknown_functions)
        {
            Ok(self.smooth(term)?.with_realness(false))
        } else {
            Err(Failure::GaveUp)
        }
    }

    /// A dummy that stands for the series of an argument.
    fn placeholder(&self, argument: &Term, series: &Series) -> Term {
        let mut placeholders = self.memory.placeholders.borrow_mut();
        if placeholders.iter().any(|(dummy, _)| dummy == argument) {
            return argument.clone();
        }
        let dummy = Term::dummy("t", Domain::Complex);
        placeholders.push((dummy.clone(), series.clone()));
        dummy
    }

    /// A call that is analytic at the centre. Its series is the integral of its derivative's, which needs less precision.
    fn smooth(&self, call: &Term) -> Result<Series> {
        let mut varying = Vec::new();
        for argument in call
            .children()
            .into_iter()
            .filter(|argument| self.varies(argument))
        {
            let series = self.of(&argument)?;
            let (centre, small) = self
                .centred(&series)?
                .filter(|(centre, _)| self.coefficients.is_tame(centre))
                .ok_or(Failure::GaveUp)?;
            if !varying
                .iter()
                .any(|known: &Varying| known.argument == argument)
            {
                varying.push(Varying {
                    dummy: self.placeholder(&argument, &series),
                    argument,
                    centre: centre.normal(),
                    small,
                });
            }
        }
        let with = |pick: fn(&Varying) -> &Term| {
            call.map(|child| {
                varying
                    .iter()
                    .find(|known| known.argument == *child)
                    .map_or(child, pick)
                    .clone()
            })
        };
        let (start, general) = (with(|known| &known.centre), with(|known| &known.dummy));
        let is_empty_integral = start.bound_variable().is_some()
            && matches!(&start.children()[..], [_, from, to, _] if from == to);
        let mut parts = vec![self.constant(if is_empty_integral {
            Term::zero()
        } else {
            start
        })?];
        for Varying { dummy, small, .. } in &varying {
            let slope = derivative(&general, dummy, self.cx);
            parts.push(match self.lowered(small.least_exponent()) {
                Some(lower) if !small.terms.is_empty() => self
                    .times(&lower.of(&slope)?, &small.weighted(1))?
                    .weighted(-1),
                _ => Series {
                    terms: Vec::new(),
                    order: small.least_exponent().clone(),
                    is_real: true,
                },
            });
        }
        self.sum(&parts)
    }

    /// The expansion for a factor that will be multiplied by this power of `w`. `None` if nothing of it is needed.
    fn lowered(&self, exponent: &Term) -> Option<Self> {
        let reach = match (&self.precision.reach, exponent.number()) {
            (Some(reach), Some(exponent)) => {
                Some(Some(reach - exponent).filter(|left| left.sign() > 0)?)
            }
            (reach, _) => reach.clone(),
        };
        let most_terms = self
            .precision
            .most_terms
            .checked_sub(1)
            .filter(|left| *left > 0)?;
        Some(Self {
            precision: Precision { reach, most_terms },
            ..self.clone()
        })
    }
}

/// An argument that varies.
struct Varying {
    argument: Term,
    dummy: Term,
    centre: Term,
    small: Series,
}
