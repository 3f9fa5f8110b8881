//! A numerical solution as a witness against the formula for a linear problem.
//!
//! Such a problem has one solution, as far as its coefficients are regular. A formula that passes a branch point of
//! its own on the way may still solve the equation beyond it, and yet be another solution there.

use super::{linear_row, rates};
use crate::halt::effort::{self, SECOND};
use crate::number::ComplexBall;
use crate::numeric::search::{Field, Vector};
use crate::numeric::trajectory::{Flow, Start};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::facts::Sample;
use crate::symbolic::landmarks;
use crate::symbolic::solve::real::is_clear_of_zero;
use crate::symbolic::stretches::singular_parts;
use crate::symbolic::term::{Compiled, Term, Valuation};

/// The distances from the start at which the legs of a walk end, in 67ths. Few problems have a jump just there.
const STOPS: [i64; 6] = [1, 31, 83, 131, 223, 467];
const SAMPLES: usize = 8;
const BITS: u64 = 96;
/// For one stop, or one leg.
const ALLOWANCE: u64 = SECOND / 30;

/// A system of first order, whose first variable is the time.
struct Rates(Vec<Compiled>);

impl Field for Rates {
    fn at(&mut self, state: &Vector) -> Vector {
        effort::spend(self.0.len());
        Vector::from_iterator(
            self.0.len(),
            self.0.iter().map(|rate| rate(state.as_slice())),
        )
    }
}

/// Terms among whose zeros are all places where a rate is not analytic, but for those where it only turns or jumps.
fn barriers(rate: &Term, x: &Term) -> Option<Vec<Term>> {
    let mut harmless = Vec::new();
    for part in rate.parts(&|part| part.has(x)) {
        harmless.extend(part.switches().into_iter().flatten());
        // A pole within an arctangent, say, is a jump.
        if let Some((function, [_])) = part.call()
            && [1, -1]
                .iter()
                .all(|&side| (Term::infinity() * side).then(function).is_finite())
        {
            harmless.extend(singular_parts(&part, x)?);
        }
    }
    let mut found = singular_parts(rate, x)?;
    for part in harmless {
        if let Some(at) = found.iter().position(|other| *other == part) {
            found.remove(at);
        }
    }
    Some(found)
}

/// Whether the formulas may fail to be analytic at a place where the rates are regular.
fn has_own_singularity(solution: &[Term], rates: &[Term], x: &Term) -> bool {
    let bases = |parts: Vec<Term>| {
        let factors = parts.into_iter().flat_map(|part| part.factors());
        factors
            .filter(|factor| factor.has(x))
            .map(|factor| factor.base)
    };
    let given: Vec<_> = rates
        .iter()
        .filter_map(|rate| barriers(rate, x))
        .flat_map(bases)
        .collect();
    let is_given = |base: Term| given.iter().any(|other| !(&base / other).normal().has(x));
    !solution
        .iter()
        .all(|formula| singular_parts(formula, x).is_some_and(|parts| bases(parts).all(is_given)))
}

/// A problem without parameters. Each list begins with the entry for the time.
struct Walk<'a> {
    variables: &'a [Term],
    rates: Vec<Term>,
    formulas: Vec<Term>,
}

/// The state that the formulas give at a place.
struct Stop {
    place: Term,
    state: Vector,
    /// The largest of the imaginary parts.
    imaginary: f64,
}

impl Walk<'_> {
    fn stop(&self, place: Term) -> Option<Stop> {
        let at = Valuation::new(BITS, &[]).value(&place)?;
        let given = [(self.variables[0].clone(), at)];
        let mut valuation = Valuation::new(BITS, &given);
        let (mut state, mut imaginary, mut error) = (Vec::new(), 0f64, 0f64);
        for formula in &self.formulas {
            let value = valuation.value(formula).filter(ComplexBall::is_finite)?;
            state.push(value.re.to_f64());
            imaginary = imaginary.max(value.im.to_f64().abs());
            error = error.max(value.radius().to_f64());
        }
        let state = Vector::from(state);
        (error <= 1e-12 * state.amax()).then_some(Stop {
            place,
            state,
            imaginary,
        })
    }

    fn is_regular_between(&self, from: &Stop, to: &Stop) -> bool {
        let x = &self.variables[0];
        let [low, high] = if from.state[0] < to.state[0] {
            [from, to]
        } else {
            [to, from]
        };
        let is_clear =
            |part: &Term| !part.has(x) || is_clear_of_zero(part, x, &low.place, &high.place);
        self.rates
            .iter()
            .all(|rate| barriers(rate, x).is_some_and(|parts| parts.iter().all(is_clear)))
    }

    /// Whether the steps end away from the formulas. `None` if the walk cannot go so far.
    fn departs_between(&self, from: &Stop, to: &Stop) -> Option<bool> {
        if from.imaginary > 1e-12 * from.state.amax() || !self.is_regular_between(from, to) {
            return None;
        }
        let compiled = self.rates.iter().map(|rate| rate.compile(self.variables));
        let mut field = Rates(compiled.collect::<Option<_>>()?);
        let start = Start::Given {
            state: from.state.clone(),
            onset: from.state.clone(),
            is_rounded: true,
        };
        let range = [
            from.state[0].min(to.state[0]),
            from.state[0].max(to.state[0]),
        ];
        let reached = Flow::new(
            &mut field,
            landmarks::of_rates(&self.rates, self.variables, range),
            Vec::new(),
        )
        .estimates(&start, &[to.state[0]], &[1])
        .ok()?
        .pop()?;
        let gap = (reached.place - &to.state).amax().max(to.imaginary);
        Some(gap > 1e-5 * from.state.amax().max(to.state.amax()) + 100.0 * reached.error.amax())
    }

    fn departs_on_side(&self, start: &Term, side: i64) -> Option<bool> {
        let stop = |distance: i64| {
            effort::bounded(ALLOWANCE, || {
                self.stop(start + Term::fraction(side * distance, 67))
            })
        };
        let leg =
            |from: &Stop, to: &Stop| effort::bounded(ALLOWANCE, || self.departs_between(from, to));
        let mut here = stop(STOPS[0])?;
        // The start itself may be a singular place, so a walk goes on whether or not it can be crossed.
        if stop(-STOPS[0]).is_some_and(|opposite| leg(&opposite, &here) == Some(true)) {
            return Some(true);
        }
        for distance in &STOPS[1..] {
            let next = stop(*distance)?;
            if leg(&here, &next)? {
                return Some(true);
            }
            here = next;
        }
        Some(false)
    }
}

/// Whether a formula for each unknown is seen to be wrong on the way from a place, for some values of the parameters.
/// The signs of those are then asked for. `ys` has each unknown with its derivatives.
pub fn refutes(
    x: &Term,
    ys: &[Vec<Term>],
    equations: &[Term],
    solution: &[Term],
    start: &Term,
    cx: &Context,
) -> bool {
    let is_beyond_steps = |term: &Term| term.has_unknown_call() || term.without_impulses() != *term;
    if equations.iter().chain(solution).any(is_beyond_steps) {
        return false;
    }
    let Some(rates) =
        rates(equations, ys, cx).filter(|rates| has_own_singularity(solution, rates, x))
    else {
        return false;
    };
    let (mut variables, mut formulas) = (vec![x.clone()], vec![x.clone()]);
    for (ys, formula) in ys.iter().zip(solution) {
        variables.extend_from_slice(&ys[..ys.len() - 1]);
        let slopes = std::iter::successors(Some(formula.clone()), |last| {
            Some(derivative(last, x, cx).without_impulses())
        });
        formulas.extend(slopes.take(ys.len() - 1));
    }
    if rates
        .iter()
        .any(|rate| linear_row(rate, &variables[1..]).is_none())
    {
        return false;
    }
    let mut parameters: Vec<_> = rates
        .iter()
        .chain(solution)
        .chain([start])
        .flat_map(Term::variables)
        .collect();
    parameters.retain(|name| !variables.contains(name));
    let count = if parameters.is_empty() { 1 } else { SAMPLES };
    let departs = |sample: Sample| {
        let walk = Walk {
            variables: &variables,
            rates: [Term::one()]
                .iter()
                .chain(&rates)
                .map(|rate| sample.put_in(rate))
                .collect(),
            formulas: formulas
                .iter()
                .map(|formula| sample.put_in(formula))
                .collect(),
        };
        [1, -1]
            .into_iter()
            .any(|side| walk.departs_on_side(&sample.put_in(start), side) == Some(true))
    };
    let is_refuted = effort::bounded(SECOND, || {
        Some(cx.facts.samples(&parameters).take(count).any(departs))
    }) == Some(true);
    if is_refuted {
        parameters.iter().for_each(|parameter| cx.ask(parameter));
    }
    is_refuted
}

#[test]
fn a_formula_must_go_on_across_a_corner_and_need_not_across_a_pole() {
    use crate::symbolic::term::parse;
    let (x, ys) = (parse("x"), [["y", "p"].map(parse).into()]);
    let is_refuted = |equation: &str, formula: &str| {
        refutes(
            &x,
            &ys,
            &[parse(equation)],
            &[parse(formula)],
            &2.into(),
            &Context::plain(),
        )
    };
    assert!(is_refuted("p-Sign(x^2-1)", "x*Sign(x^2-1)"));
    assert!(!is_refuted("p-Sign(x^2-1)", "x+Abs(x-1)-Abs(x+1)"));
    assert!(is_refuted(
        "p-x*ArcTan(Tan(x))",
        "x^2*ArcTan(Tan(x))/2-x^3/6"
    ));
    assert!(!is_refuted("x*p-2*y", "x*Abs(x)"));
}
