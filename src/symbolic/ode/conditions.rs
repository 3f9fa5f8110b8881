//! Conditions on a solution, and fitting the constants of a general one to them.

use super::linear_row;
use crate::expr::sym;
use crate::halt::effort::{SECOND, bounded};
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{HEAVISIDE, UPPER_GAMMA};
use crate::symbolic::limit::one_sided;
use crate::symbolic::series::{Local, Monomial};
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::term::{Kind, Term};
use crate::symbolic::{Context, Outcome};

/// So many values of the parameters are always tried. Further ones are tiny or huge, and are tried if that is quick.
const SURE_SAMPLES: usize = 6;

/// A multiple of a derivative of one of the unknowns, at a place that may be infinite.
#[derive(Clone)]
pub struct Reading {
    pub weight: Term,
    pub unknown: usize,
    pub order: usize,
    pub place: Term,
}

/// The readings add up to the value.
#[derive(Clone)]
pub struct Requirement {
    pub readings: Vec<Reading>,
    pub value: Term,
}

impl Requirement {
    /// A derivative of the first unknown has this value.
    pub fn plain(order: usize, place: &Term, value: &Term) -> Self {
        let reading = Reading {
            weight: Term::one(),
            unknown: 0,
            order,
            place: place.clone(),
        };
        Self {
            readings: vec![reading],
            value: value.clone(),
        }
    }

    /// The place and the value, if it gives just this derivative of this unknown.
    pub fn gives(&self, unknown: usize, order: usize) -> Option<[Term; 2]> {
        match &self.readings[..] {
            [only] if only.unknown == unknown && only.order == order => {
                Some([only.place.clone(), &self.value / &only.weight])
            }
            _ => None,
        }
    }
}

/// The place and then the state there, if the conditions give just that for unknowns of these orders.
pub fn initial_values(requirements: &[Requirement], orders: &[usize]) -> Option<Vec<Term>> {
    let place = &requirements.first()?.readings.first()?.place;
    let mut start = vec![place.clone()];
    for (unknown, &count) in orders.iter().enumerate() {
        for order in 0..count {
            let [own, value] = requirements
                .iter()
                .find_map(|given| given.gives(unknown, order))?;
            start.push(Some(value).filter(|_| own == *place)?);
        }
    }
    (requirements.len() + 1 == start.len() && place.is_finite()).then_some(start)
}

/// The term with values put in, and without the integrals whose ends have thereby met.
pub(super) fn put_in(term: &Term, variables: &[Term], values: &[Term]) -> Term {
    term.substitute_all(variables, values)
        .replace(&|part| match part.kind() {
            Kind::Unknown(call) if call.name.symbol == sym::Integrate => {
                matches!(&call.arguments[..], [_, from, to, _] if from == to).then(Term::zero)
            }
            _ => None,
        })
}

/// Whether one of the terms is zero at each sample of the parameters, or at none. If that differs from sample to
/// sample, their signs are asked for.
pub(super) fn one_vanishes(terms: &[Term], cx: &Context) -> Option<bool> {
    let terms: Vec<_> = terms
        .iter()
        .filter(|term| term.is_finite())
        .cloned()
        .collect();
    if terms.iter().any(Term::is_zero) {
        return Some(true);
    }
    let count = if terms.iter().all(Term::is_constant) {
        1
    } else {
        usize::MAX
    };
    let mut verdicts = Vec::new();
    for (at, sample) in cx.facts.samples(&terms).take(count).enumerate() {
        let all_refuted = || {
            terms
                .iter()
                .filter_map(|term| sample.refutes_zero(term))
                .min()
        };
        verdicts.extend(match at {
            ..SURE_SAMPLES => all_refuted(),
            _ => bounded(SECOND / 200, all_refuted),
        });
    }
    if verdicts.contains(&true) && verdicts.contains(&false) {
        terms
            .iter()
            .flat_map(Term::variables)
            .for_each(|parameter| cx.ask(&parameter));
        return None;
    }
    Some(verdicts.contains(&false))
}

/// The exponent or the order whose sign decides whether this part has a value, as that of `0^a` or `Gamma(a,0)`.
fn deciding_order(part: &Term) -> Option<Term> {
    match part.call() {
        Some((function, [order, z])) if *function == UPPER_GAMMA && z.is_zero() => {
            Some(order.clone())
        }
        _ => Some(part.as_power())
            .filter(|power| power.base.is_zero() && !part.is_zero())
            .map(|power| power.exponent),
    }
}

/// The value of a reading, and the terms in the constants that must be zero for it to have one.
struct Measured {
    value: Term,
    divergent: Vec<Term>,
}

pub(super) struct Fitter<'a> {
    pub x: &'a Term,
    pub constants: &'a [Term],
    pub requirements: &'a [Requirement],
    pub cx: &'a Context<'a>,
}

impl Fitter<'_> {
    /// The side from which a singular place is approached: that of the other conditions, or else the right.
    pub fn side(&self, place: &Term) -> i64 {
        let readings = self.requirements.iter().flat_map(|given| &given.readings);
        let mut others = readings.filter_map(|other| self.cx.facts.compare(&other.place, place));
        match place.infinity_sign() {
            Some(sign) => -sign,
            None if others.any(|order| order.is_lt()) => -1,
            None => 1,
        }
    }

    /// The poles and logarithms of a series must cancel.
    fn by_series(&self, term: &Term, place: &Term) -> Option<Measured> {
        let local = Local::new(term, self.x, place, self.side(place), self.cx);
        let mut measured = Measured {
            value: Term::zero(),
            divergent: Vec::new(),
        };
        for Monomial {
            coefficient,
            exponent,
        } in local.up_to(0)?
        {
            let mut weights = coefficient.expand().coefficients_in(&local.logarithm)?;
            if exponent.is_zero() {
                measured.value = weights.remove(0);
            }
            measured.divergent.extend(weights);
        }
        Some(measured)
    }

    /// A constant must be 0 if what it multiplies has no finite limit.
    fn by_limits(&self, term: &Term, place: &Term) -> Option<Measured> {
        let limit = |term: &Term| one_sided(term, self.x, place, self.side(place), self.cx);
        let Some(mut row) = linear_row(term, self.constants) else {
            return Some(Measured {
                value: limit(term)?,
                divergent: Vec::new(),
            });
        };
        let mut measured = Measured {
            value: -limit(&row.pop()?)?,
            divergent: Vec::new(),
        };
        for (constant, solution) in self.constants.iter().zip(&row) {
            match limit(solution)? {
                value if value.is_finite() => measured.value = measured.value + constant * value,
                _ => measured.divergent.push(constant.clone()),
            }
        }
        Some(measured)
    }

    /// A condition holds just before any step or impulse at its place.
    fn measure(&self, reading: &Reading, solution: &Term) -> Option<Measured> {
        let (mut slope, place) = (solution.clone(), &reading.place);
        for _ in 0..reading.order {
            slope = derivative(&slope, self.x, self.cx).without_impulses();
        }
        if !place.is_finite() {
            return self.by_limits(&slope, place);
        }
        let just_before = |part: &Term| {
            let switch = part
                .argument_of(&HEAVISIDE)
                .filter(|switch| switch.substitute(self.x, place).is_zero())?;
            Some(i64::from(self.cx.facts.sign(&switch.linear_in(self.x)?[0])? < 0).into())
        };
        let value = put_in(
            &slope.replace(&just_before),
            std::slice::from_ref(self.x),
            std::slice::from_ref(place),
        );
        for part in (&value + solution).parts(&|part| deciding_order(part).is_some()) {
            self.cx
                .sign(&deciding_order(&part)?)
                .filter(|sign| *sign > 0)?;
        }
        if value.is_finite() {
            let value = match value.any(&mut |part| deciding_order(part).is_some()) {
                true => self.cx.facts.refine(&value),
                false => value,
            };
            return Some(Measured {
                value,
                divergent: Vec::new(),
            });
        }
        self.by_series(&slope, place)
            .or_else(|| self.by_limits(&slope, place))
    }

    /// Terms that are all zero if a formula for each unknown meets the conditions.
    fn gaps(&self, solution: &[Term]) -> Option<Vec<Term>> {
        let mut gaps = Vec::new();
        for requirement in self.requirements {
            let mut gap = -&requirement.value;
            for reading in &requirement.readings {
                let Measured { value, divergent } =
                    self.measure(reading, &solution[reading.unknown])?;
                gap = gap + &reading.weight * value;
                gaps.extend(divergent);
            }
            gaps.push(gap);
        }
        gaps.iter().all(Term::is_finite).then_some(gaps)
    }

    /// `None` if that depends on the parameters.
    pub fn is_met_by(&self, solution: &[Term]) -> Option<bool> {
        let Some(gaps) = self.gaps(solution) else {
            return Some(false);
        };
        for gap in gaps {
            if !one_vanishes(&[gap], self.cx)? {
                return Some(false);
            }
        }
        Some(true)
    }

    /// The solution for each choice of the constants that may meet the conditions.
    pub fn fitted(&self, solution: &[Term]) -> Option<Vec<Vec<Term>>> {
        let gaps = self.gaps(solution)?;
        let fits = match solve_system(&gaps, self.constants, self.cx) {
            Outcome::Found { value, .. } => value,
            Outcome::Impossible => Vec::new(),
            Outcome::GaveUp => return None,
        };
        let with = |values: &Vec<Term>| {
            solution
                .iter()
                .map(|entry| entry.substitute_all(self.constants, values))
                .collect()
        };
        Some(fits.iter().map(with).collect())
    }
}

#[test]
fn a_condition_at_a_singular_place_makes_the_poles_cancel() {
    use crate::symbolic::term::parse;
    let fitter = Fitter {
        x: &parse("x"),
        constants: &["A", "B"].map(parse),
        requirements: &[Requirement::plain(0, &Term::zero(), &2.into())],
        cx: &Context::plain(),
    };
    let found = fitter.fitted(&[parse("A*Exp(x)/x+B*Exp(-x)/x")]);
    assert_eq!(found, Some(vec![vec![parse("Exp(x)/x-Exp(-x)/x")]]));
}
