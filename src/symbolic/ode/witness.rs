//! A numerical solution as a witness against the formula for a linear problem.
//!
//! Such a problem has one solution, as far as its coefficients are regular. A formula that passes a branch point of
//! its own on the way may still solve the equation beyond it, and yet be another solution there.

use super::{linear_row, rates, stepping, without_impulses};
use crate::halt::effort::{self, SECOND};
use crate::numeric::search::{Field, Vector};
use crate::numeric::trajectory::{Flow, Start};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::solve::real::is_clear_of_zero;
use crate::symbolic::stretches::{singular_parts, switches};
use crate::symbolic::term::{Compiled, Term};

/// The distances from the start at which the legs of a walk end, in 67ths. Few problems have a jump just there.
const STOPS: [i64; 6] = [1, 31, 83, 131, 223, 467];
const SAMPLES: usize = 8;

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
        harmless.extend(switches(&part).into_iter().flatten());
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

/// A problem without parameters. Each list begins with the entry for the time.
struct Walk<'a> {
    variables: &'a [Term],
    rates: Vec<Term>,
    formulas: Vec<Term>,
}

impl Walk<'_> {
    /// The real and the imaginary parts of the state that the formulas give.
    fn claimed(&self, place: &Term) -> Option<[Vector; 2]> {
        let value = |formula: &Term| {
            formula
                .substitute(&self.variables[0], place)
                .to_complex_f64()
        };
        let values: Vec<_> = self.formulas.iter().map(value).collect::<Option<_>>()?;
        Some([0, 1].map(|part| Vector::from_fn(values.len(), |at, _| values[at][part])))
    }

    /// Whether the steps end away from the formulas. `None` if the walk cannot go so far.
    fn departs_between(&self, from: &Term, to: &Term) -> Option<bool> {
        let x = &self.variables[0];
        let [low, high] = if from.to_f64()? < to.to_f64()? {
            [from, to]
        } else {
            [to, from]
        };
        for rate in &self.rates {
            if !barriers(rate, x)?
                .iter()
                .all(|part| !part.has(x) || is_clear_of_zero(part, x, low, high))
            {
                return None;
            }
        }
        let ([state, imaginary], [end, imaginary_at_end]) =
            (self.claimed(from)?, self.claimed(to)?);
        if imaginary.amax() > 1e-12 * state.amax() {
            return None;
        }
        let compiled = self.rates.iter().map(|rate| rate.compile(self.variables));
        let mut field = Rates(compiled.collect::<Option<_>>()?);
        let margin = 1e-5 * state.amax().max(end.amax());
        let reached = Flow::new(&mut field, stepping::breaks(&self.rates, x), Vec::new())
            .estimates(
                &Start::Given {
                    onset: state.clone(),
                    state,
                },
                &[end[0]],
                &[1],
            )
            .ok()?
            .pop()?;
        let gap = (reached.place - end).amax().max(imaginary_at_end.amax());
        Some(gap > margin + 100.0 * reached.error.amax())
    }

    fn departs(&self, start: &Term) -> bool {
        let stop = |distance: i64| start + Term::fraction(distance, 67);
        let leg = |from: i64, to: i64| {
            effort::bounded(SECOND / 30, || self.departs_between(&stop(from), &stop(to)))
        };
        // The start itself may be a singular place, so a walk goes on whether or not it can be crossed.
        [1, -1].into_iter().any(|side| {
            let mut outward = STOPS
                .windows(2)
                .map_while(|ends| leg(side * ends[0], side * ends[1]));
            leg(-side, side) == Some(true) || outward.any(|departs| departs)
        })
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
    let is_entire = |term: &Term| singular_parts(term, x).is_some_and(|parts| parts.is_empty());
    let is_beyond_steps = |term: &Term| term.has_unknown_call() || without_impulses(term) != *term;
    if solution.iter().all(is_entire) || equations.iter().chain(solution).any(is_beyond_steps) {
        return false;
    }
    let (mut variables, mut formulas) = (vec![x.clone()], vec![x.clone()]);
    for (ys, formula) in ys.iter().zip(solution) {
        variables.extend_from_slice(&ys[..ys.len() - 1]);
        let slopes = std::iter::successors(Some(formula.clone()), |last| {
            Some(without_impulses(&derivative(last, x, cx)))
        });
        formulas.extend(slopes.take(ys.len() - 1));
    }
    let is_linear = |rates: &Vec<Term>| {
        rates
            .iter()
            .all(|rate| linear_row(rate, &variables[1..]).is_some())
    };
    let Some(rates) = rates(equations, ys, cx).filter(is_linear) else {
        return false;
    };
    let mut parameters: Vec<_> = rates
        .iter()
        .chain(solution)
        .chain([start])
        .flat_map(Term::variables)
        .collect();
    parameters.retain(|name| !variables.contains(name));
    let count = if parameters.is_empty() { 1 } else { SAMPLES };
    let is_refuted = cx.facts.samples(&parameters).take(count).any(|sample| {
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
        walk.departs(&sample.put_in(start))
    });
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
