//! Nonlinear equations of first order: from a potential to the solution, and those of Bernoulli, Riccati and Clairaut.

use super::conditions::put_in;
use super::guess::{self, Guess};
use super::{Branch, Requirement, Solver, real_near};
use crate::number::Rational;
use crate::symbolic::functions::{COS, LAMBERT_W, LN, SIN};
use crate::symbolic::simplify::{lighter, logarithms, simplify};
use crate::symbolic::solve;
use crate::symbolic::solve::periodic::waves;
use crate::symbolic::term::{Term, common_measure};

/// For so many values of its parameters, an implicit solution must lie off each branch cut.
const CUT_SAMPLES: usize = 8;

/// `y' == linear*y+weight*y^power`.
pub(super) struct Bernoulli {
    pub linear: Term,
    pub weight: Term,
    pub power: Term,
}

impl Bernoulli {
    pub fn of(slope: &Term, x: &Term, y: &Term) -> Option<Self> {
        let (linear, other) = slope
            .expand()
            .partition_terms(|term| term.separate(y).1 == *y);
        let shape = other.terms().first()?.separate(y).1;
        let (power, weight) = (shape.as_power(), other.distribute(&shape.recip()));
        let is_plain =
            power.base == *y && !weight.has(y) && !power.exponent.has(x) && !power.exponent.has(y);
        is_plain.then(|| Self {
            linear: linear.distribute(&y.recip()),
            weight,
            power: power.exponent,
        })
    }
}

/// A sum divided by the unit of which the weights of its logarithms are whole multiples, if each term that passes the
/// test is such a logarithm.
fn in_whole_logarithms(sum: &Term, varies: &dyn Fn(&Term) -> bool) -> Option<Term> {
    let split = |term: &Term| term.partition_factors(|factor| varies(&factor.to_term()));
    let logarithms: Vec<_> = sum
        .terms()
        .iter()
        .filter(|term| varies(term))
        .map(split)
        .collect();
    let (_, first) = logarithms.first()?;
    let mut measure = Rational::ZERO;
    for (shape, weight) in &logarithms {
        shape.argument_of(&LN)?;
        measure = common_measure(&measure, (weight / first).normal().number()?);
    }
    let divided = |term: &Term| {
        let (shape, weight) = term
            .partition_factors(|factor| factor.base.is_call_of(&LN) && !factor.base.is_constant());
        shape * (weight / first.scaled(&measure)).normal()
    };
    Some(sum.terms().iter().map(divided).sum())
}

impl Solver<'_> {
    /// Those of the formulas that solve the problem. `None` if none does, or if that depends on the parameters.
    fn accepted(&self, equation: &Term, formulas: Vec<Term>) -> Option<Vec<Branch>> {
        self.confirmed(
            equation,
            formulas.into_iter().map(Branch::Explicit).collect(),
        )
    }

    /// The formula with its constant fitted to a value at the start, if there is a start.
    fn starting_from(&self, formula: Term, value: Option<Term>) -> Option<Term> {
        let Some(value) = value else {
            return Some(formula);
        };
        let requirements = [Requirement::plain(0, &self.start[0], &value)];
        self.fitter(&requirements).fitted(&[formula])?.pop()?.pop()
    }

    /// It is linear in `y^(1-n)`.
    fn bernoulli(&self, slope: &Term) -> Option<Vec<Term>> {
        let Bernoulli {
            linear,
            weight,
            power,
        } = Bernoulli::of(slope, self.x, self.y())?;
        let degree = Term::one() - power;
        let general = self.linear(&(&self.ys[1] - (linear * self.y() + weight) * &degree))?;
        let power =
            self.starting_from(general, self.start.get(1).map(|value| value.pow(&degree)))?;
        let root = power.pow(degree.recip());
        Some(match degree.integer() {
            Some(count) if count.is_even() => vec![-&root, root],
            Some(_) if !self.start.is_empty() => vec![root, -(-power).pow(degree.recip())],
            _ => vec![root],
        })
    }

    /// Candidates for the `y` at which a potential has a level, if they are few and short. Without a level, it is a
    /// constant of any value.
    fn explicit(&self, potential: &Term, level: Option<&Term>) -> Option<Vec<Term>> {
        let y = self.y();
        let equation = match (in_whole_logarithms(potential, &|term| term.has(y)), level) {
            (Some(logarithm), None) => logarithms::exponential(&logarithm) - &self.constants[0],
            (Some(logarithm), Some(_)) => {
                let product = logarithms::exponential(&logarithm);
                put_in(&product, &[self.x.clone(), y.clone()], self.start) - product
            }
            (None, level) => potential - level.unwrap_or(&self.constants[0]),
        };
        // Only a start tells which of the endless branches of an inverse sine is meant.
        let calls = waves(&equation, y);
        if calls.len() > 1
            || (level.is_none()
                && calls
                    .iter()
                    .any(|call| call.is_call_of(&SIN) || call.is_call_of(&COS)))
        {
            return None;
        }
        let is_short = |formula: &Term| {
            formula.size() <= 3 * equation.size() + 20
                && !formula.any(&mut |part| {
                    part.call()
                        .is_some_and(|(function, _)| function.name == LAMBERT_W.name)
                })
        };
        let most = if level.is_some() { 4 } else { 2 };
        solve::unchecked(&equation, y, self.cx)
            .filter(|found| found.len() <= most && found.iter().all(is_short))
    }

    /// A potential that is a sum of logarithms becomes a product.
    fn without_logarithms(&self, potential: Term) -> Term {
        match in_whole_logarithms(&potential, &|term| term.has(self.x) || term.has(self.y())) {
            Some(logarithm) => {
                let product = logarithms::exponential(&logarithm);
                lighter(product.factored(), product)
            }
            None => potential,
        }
    }

    /// The solutions along which a function of `x` and `y` is constant.
    fn along(&self, equation: &Term, potential: Term) -> Option<Vec<Branch>> {
        // A step in the unknown whose height depends on the variable would tear the curves.
        let is_step = |part: &Term| part.is_step() && part.has(self.y());
        let is_torn = |term: &Term| term.has(self.x) && term.any(&mut |part| is_step(part));
        if potential.terms().iter().any(is_torn) {
            return None;
        }
        if self.start.is_empty() {
            let explicit = self
                .explicit(&potential, None)
                .and_then(|found| self.accepted(equation, found));
            return explicit.or_else(|| {
                Some(vec![Branch::Implicit(
                    self.without_logarithms(potential),
                    self.constants[0].clone(),
                )])
            });
        }
        let variables = [self.x.clone(), self.y().clone()];
        let potential = real_near(&potential, &variables, self.start, self.cx);
        let level_of = |potential: &Term| {
            Some(put_in(potential, &variables, self.start)).filter(Term::is_finite)
        };
        let formulas =
            level_of(&potential).and_then(|level| self.explicit(&potential, Some(&level)));
        match self.meeting(
            equation,
            formulas.unwrap_or_default(),
            &self.initial_requirements(),
        ) {
            Some(found) if !found.is_empty() => return Some(found),
            None if !self.is_last_resort => return None,
            _ => {}
        }
        let potential = self.without_logarithms(potential);
        let level = simplify(&level_of(&potential)?, &self.cx.facts);
        // On a branch cut of an elliptic integral, rounding would decide which curve is meant.
        let samples = self.cx.facts.samples(std::slice::from_ref(&level));
        let mut values = samples
            .take(CUT_SAMPLES)
            .map(|sample| sample.value(&level, 128));
        let has_value = level.has_unknown_call() || values.all(|value| value.is_some());
        has_value.then(|| vec![Branch::Implicit(potential, level)])
    }

    /// `y' == a+b*y+c*y^2` becomes linear with one known solution, which is looked for among powers of the variable
    /// and multiples of the functions in the coefficients.
    fn riccati_by_guess(&self, slope: &Term) -> Option<Term> {
        let [_, b, c] = &slope.expand().coefficients_in(self.y())?[..] else {
            return None;
        };
        let x = self.x;
        let mut families = vec![
            vec![x.clone(), Term::one(), x.recip()],
            vec![x.square(), x.clone(), Term::one()],
        ];
        let calls = slope.parts(&|part| part.call().is_some() && part.has(x));
        families.extend(
            calls
                .iter()
                .flat_map(|call| [call.clone(), call.recip()])
                .map(|shape| vec![shape, Term::one()]),
        );
        let known = families.into_iter().find_map(|shapes| {
            let Guess { weights, sum } = Guess::of(shapes);
            let residue = self.partial(&sum, x) - slope.substitute(self.y(), &sum);
            guess::fitted(&sum, &residue, &weights, std::slice::from_ref(x), self.cx)
        })?;
        let at_start = |value: &Term| (value - known.substitute(x, &self.start[0])).recip();
        let value = self.start.get(1).map(at_start);
        if value.as_ref().is_some_and(|value| !value.is_finite()) {
            return Some(known);
        }
        let general = self.linear(&(&self.ys[1] + (b + c * &known * 2).expand() * self.y() + c))?;
        Some(self.starting_from(general, value)?.recip() + known)
    }

    /// Otherwise `y` is `-u'/(c*u)` for a solution of a linear equation of second order.
    fn riccati_by_linear(&self, slope: &Term) -> Option<Term> {
        let [a, b, c] = &slope.expand().coefficients_in(self.y())?[..] else {
            return None;
        };
        let basis = self.homogeneous(&[
            (a * c).normal(),
            (-b - self.partial(c, self.x) / c).normal(),
            Term::one(),
        ])?;
        let u = match self.start {
            [place, value] => {
                let Guess { weights, sum } = Guess::of(basis);
                let requirements = [
                    Requirement::plain(0, place, &Term::one()),
                    Requirement::plain(1, place, &(-c.substitute(self.x, place) * value)),
                ];
                Solver {
                    constants: &weights,
                    ..*self
                }
                .fitter(&requirements)
                .fitted(&[sum])?
                .pop()?
                .pop()?
            }
            _ => &basis[0] + &self.constants[0] * &basis[1],
        };
        Some(simplify(
            &(-self.partial(&u, self.x) / (c * u)),
            &self.cx.facts,
        ))
    }

    /// `y == x*y'+f(y')` is solved by lines, and by their envelope.
    fn clairaut(&self, equation: &Term) -> Option<Vec<Term>> {
        let ([y, slope], [constant]) = (self.ys, self.constants) else {
            return None;
        };
        let (mut lines, mut envelopes) = (Vec::new(), Vec::new());
        for height in solve::unchecked(equation, y, self.cx)? {
            let shift = Some((height - self.x * slope).expand().normal())
                .filter(|shift| !shift.has(self.x))?;
            let line = |value: &Term| self.x * value + shift.substitute(slope, value);
            match self.start {
                [place, value] => lines.extend(
                    solve::unchecked(
                        &(line(slope).substitute(self.x, place) - value),
                        slope,
                        self.cx,
                    )?
                    .iter()
                    .map(line),
                ),
                _ => lines.push(line(constant)),
            }
            let touching =
                solve::unchecked(&(self.x + self.partial(&shift, slope)), slope, self.cx)
                    .unwrap_or_default();
            envelopes.extend(
                touching
                    .iter()
                    .map(|value| simplify(&line(value), &self.cx.facts)),
            );
        }
        Some([lines, envelopes].concat())
    }

    /// For `m+n*y' == 0`. The methods that give the plainest forms go first.
    fn of_differential(&self, m: &Term, n: &Term) -> Option<Vec<Branch>> {
        let (slope, equation) = (-m / n, m + n * &self.ys[1]);
        let by_formula = |formula: Option<Term>| self.accepted(&equation, vec![formula?]);
        let by_potential = |potential: Option<Term>| self.along(&equation, potential?);
        by_formula(
            self.linear(&equation)
                .and_then(|general| self.starting_from(general, self.start.get(1).cloned())),
        )
        .or_else(|| self.accepted(&equation, self.bernoulli(&slope)?))
        .or_else(|| by_potential(self.school_potential(m, n)))
        .or_else(|| by_formula(self.riccati_by_guess(&slope)))
        .or_else(|| by_formula(self.riccati_by_linear(&slope)))
        .or_else(|| by_potential(self.potential_by_symmetry(&slope)))
    }

    /// With a start, the solutions through it.
    pub(super) fn first_order(&self, equation: &Term) -> Option<Vec<Branch>> {
        let [_, slope] = self.ys else { return None };
        if let Some([n, m]) = equation.linear_in(slope).filter(|[n, _]| !n.is_zero()) {
            return self.of_differential(&m, &n);
        }
        if let Some(found) = self
            .clairaut(equation)
            .and_then(|found| self.accepted(equation, found))
        {
            return Some(found);
        }
        let mut found = Vec::new();
        for value in
            solve::solutions(equation, slope, self.cx).filter(|values| !values.is_empty())?
        {
            for branch in self.of_differential(&-value, &Term::one())? {
                if !found.contains(&branch) {
                    found.push(branch);
                }
            }
        }
        Some(found)
    }
}
