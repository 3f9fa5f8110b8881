//! Cutting a range at every pole, jump, corner, branch point and branch cut of a term.

use crate::symbolic::Context;
use crate::symbolic::functions::{Axis, Function, GAMMA, LN, Smoothness};
use crate::symbolic::solve::real::zeros_between;
use crate::symbolic::term::{Condition, Kind, Term, formula};

/// An open range of `x`, with what is known within it.
#[derive(Clone)]
pub(super) struct Stretch<'a> {
    pub from: Term,
    pub to: Term,
    pub cx: Context<'a>,
}

impl<'a> Stretch<'a> {
    pub fn new(x: &Term, from: &Term, to: &Term, cx: &Context<'a>) -> Self {
        let bounds = [x - from, to - x]
            .into_iter()
            .filter(Term::is_finite)
            .map(Condition::positive);
        Self {
            from: from.clone(),
            to: to.clone(),
            cx: cx.assuming(&Condition::All(bounds.collect())),
        }
    }

    pub fn inside(&self) -> Term {
        match (self.from.is_finite(), self.to.is_finite()) {
            (true, true) => (&self.from + &self.to) / 2,
            (true, false) => &self.from + 1,
            (false, true) => &self.to - 1,
            (false, false) => Term::fraction(1, 3),
        }
    }
}

/// Finds the hazards of a term: real terms at whose zeros it may cease to be analytic.
pub(super) struct Survey<'a> {
    pub x: &'a Term,
    pub cx: &'a Context<'a>,
}

impl Survey<'_> {
    /// A real term that is zero wherever this one is.
    fn vanishing(&self, term: &Term) -> Option<Vec<Term>> {
        let mut hazards = Vec::new();
        for factor in term
            .factors()
            .into_iter()
            .filter(|factor| factor.base.has(self.x))
        {
            if factor.is_below() && factor.base.is_call_of(&GAMMA) {
                let z = factor.base.argument_of(&GAMMA)?;
                if self.cx.facts.sign(z) != Some(1) {
                    hazards.push((z * Term::pi()).then(&crate::symbolic::functions::SIN));
                }
            } else if factor.is_below() || self.cx.facts.is_nowhere_zero(&factor.base).is_yes() {
                continue;
            } else if self.cx.facts.is_surely_real(&factor.base) {
                hazards.push(factor.base);
            } else {
                let parts = self.cx.facts.parts(&factor.base)?;
                hazards.push(if self.cx.facts.is_zero(&parts.im).known()? {
                    parts.re
                } else {
                    parts.im
                });
            }
        }
        Some(hazards)
    }

    /// Where `z` crosses the axis of a cut, or passes an end of the cut along it.
    fn crossing(&self, function: &Function, arguments: &[Term]) -> Option<Vec<Term>> {
        let (z, mut hazards) = (&arguments[function.main()], Vec::new());
        for cut in function.cuts_for(arguments) {
            let is_real = self.cx.facts.is_surely_real(z);
            if is_real && cut.axis == Axis::Imaginary {
                continue;
            }
            let parts = self.cx.facts.parts(z)?;
            let (along, across) = if cut.axis == Axis::Real {
                (parts.re, parts.im)
            } else {
                (parts.im, parts.re)
            };
            let gaps = [&along - formula(cut.from), formula(cut.to) - &along]
                .into_iter()
                .filter(Term::is_finite);
            if self.cx.facts.is_zero(&across).known()? {
                hazards.extend(gaps);
            } else if !gaps.clone().any(|gap| self.cx.facts.sign(&gap) == Some(-1)) {
                hazards.push(across);
            }
        }
        Some(
            hazards
                .iter()
                .map(|hazard| self.vanishing(hazard))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        )
    }

    /// The hazards of the outermost function or power alone. `None` if they are not known.
    pub fn hazards(&self, part: &Term) -> Option<Vec<Term>> {
        let power = part.as_power();
        match part.kind() {
            Kind::Piecewise(pieces) => Some(
                pieces
                    .iter()
                    .flat_map(|piece| piece.condition.terms())
                    .filter(|term| term.has(self.x))
                    .collect(),
            ),
            Kind::Unknown(call) => call.orders.as_ref().map(|_| Vec::new()),
            Kind::Apply(function, _) if function.smoothness == Smoothness::Nowhere => None,
            Kind::Apply(function, arguments) => {
                let mut hazards = self.crossing(function, arguments)?;
                for vanishing in function
                    .poles
                    .map(|text| function.at(text, arguments))
                    .into_iter()
                    .chain(function.kinks(arguments))
                {
                    hazards.extend(self.vanishing(&vanishing)?);
                }
                Some(hazards)
            }
            _ if !power.base.has(self.x) || power.exponent.small().is_some_and(|n| n > 0) => {
                Some(Vec::new())
            }
            _ if self.cx.facts.is_whole(&power.exponent).is_yes() => {
                match self.cx.facts.is_nonnegative(&power.exponent) {
                    true => Some(Vec::new()),
                    false => self.vanishing(&power.base),
                }
            }
            _ => self.crossing(&LN, std::slice::from_ref(&power.base)),
        }
    }

    /// The parts that hold `x`, inner ones first. The values of a piecewise part wait until it has been resolved.
    pub fn parts(&self, term: &Term) -> Vec<Term> {
        let mut parts = term.parts(&|part| part.has(self.x));
        parts.sort_by_key(|part| !matches!(part.kind(), Kind::Piecewise(_)));
        parts
    }
}

/// The stretches within which the term is analytic, each with the term as it is there.
pub(super) fn split<'a>(
    term: &Term,
    x: &Term,
    stretch: &Stretch<'a>,
) -> Option<Vec<(Stretch<'a>, Term)>> {
    split_further(term, x, stretch, &[])
}

fn split_further<'a>(
    term: &Term,
    x: &Term,
    stretch: &Stretch<'a>,
    settled: &[Term],
) -> Option<Vec<(Stretch<'a>, Term)>> {
    let term = stretch.cx.facts.refine(term);
    let survey = Survey { x, cx: &stretch.cx };
    for part in survey.parts(&term) {
        let is_open =
            |hazard: &Term| !settled.contains(hazard) && stretch.cx.facts.sign(hazard).is_none();
        let Some(hazard) = survey.hazards(&part)?.into_iter().find(is_open) else {
            continue;
        };
        let zeros = zeros_between(&hazard, x, &stretch.from, &stretch.to, &stretch.cx)?;
        let ends = [vec![stretch.from.clone()], zeros, vec![stretch.to.clone()]].concat();
        let settled = [settled, std::slice::from_ref(&hazard)].concat();
        let mut found = Vec::new();
        for pair in ends.windows(2) {
            let mut inner = Stretch::new(x, &pair[0], &pair[1], &stretch.cx);
            // The inner parts are analytic here, so the hazard keeps the sign that it has at one point.
            if let Some(sign @ (1 | -1)) = inner.cx.sign(&hazard.substitute(x, &inner.inside())) {
                inner.cx = inner.cx.assuming(&Condition::positive(&hazard * sign));
            }
            found.extend(split_further(&term, x, &inner, &settled)?);
        }
        return Some(found);
    }
    Some(vec![(stretch.clone(), term)])
}
