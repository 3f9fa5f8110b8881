//! Systems of equations, by substitution, by splitting on factors, and by Gröbner bases.

use super::check::{Check, check, choose_range};
use super::periodic::{recognised, waves};
use super::{contradicts_assumptions, solutions};
use crate::algebra::poly::{Fraction, Poly, groebner};
use crate::halt::{effort, stack};
use crate::symbolic::functions::{ARC_TAN, COS, EXP, LN, SIN};
use crate::symbolic::simplify::{lighter, logarithms, simplify, trigonometric};
use crate::symbolic::term::{Condition, Domain, Kernels, Term};
use crate::symbolic::{Context, Outcome};

/// The values of some unknowns, in terms of the others.
#[derive(Clone, Default)]
struct Partial {
    unknowns: Vec<Term>,
    values: Vec<Term>,
}

/// A system as polynomials, whose first variables are the unknowns.
struct System<'a> {
    unknowns: &'a [Term],
    cx: &'a Context<'a>,
    kernels: Kernels,
    polys: Vec<Poly>,
}

/// An equation in which an unknown is linear, with its coefficient.
struct LinearPlace {
    row: usize,
    at: usize,
    slope: Poly,
}

impl<'a> System<'a> {
    /// The inner `None` means that an equation cannot hold.
    fn read(equations: &[Term], unknowns: &'a [Term], cx: &'a Context<'a>) -> Option<Option<Self>> {
        let mut system = Self {
            unknowns,
            cx,
            kernels: Kernels::new(unknowns, equations),
            polys: Vec::new(),
        };
        for equation in equations {
            let Some(fraction) = system.kernels.read_reduced(equation) else {
                return Some(None);
            };
            let poly = fraction.numer.primitive();
            if system.unknowns_in(&poly).is_empty() {
                if !cx
                    .facts
                    .is_zero(&system.kernels.write_poly(&poly))
                    .known()?
                {
                    return Some(None);
                }
            } else if !system.polys.contains(&poly) {
                system.polys.push(poly);
            }
        }
        system.polys.sort_by_key(|poly| poly.terms().len());
        Some(Some(system))
    }

    fn unknowns_in(&self, poly: &Poly) -> Vec<usize> {
        let variables = poly.variables();
        (0..self.unknowns.len())
            .filter(|&at| {
                variables
                    .iter()
                    .any(|&variable| self.kernels.terms()[variable].has(&self.unknowns[at]))
            })
            .collect()
    }

    fn equation(&self, row: usize) -> Term {
        self.kernels.write_poly(&self.polys[row])
    }

    fn others(&self, left_out: usize) -> Vec<Term> {
        (0..self.polys.len())
            .filter(|row| *row != left_out)
            .map(|row| self.equation(row))
            .collect()
    }

    /// Solves the other equations for each value of one unknown.
    fn branch(&self, row: usize, at: usize, values: Vec<Term>) -> Option<Vec<Partial>> {
        let unknown = &self.unknowns[at];
        let rest: Vec<_> = self
            .unknowns
            .iter()
            .filter(|other| *other != unknown)
            .cloned()
            .collect();
        let mut found = Vec::new();
        for value in values {
            let equations: Vec<_> = self
                .others(row)
                .iter()
                .map(|equation| equation.substitute(unknown, &value))
                .collect();
            for mut partial in candidates(&equations, &rest, false, self.cx)? {
                let known = value.substitute_all(&partial.unknowns, &partial.values);
                partial.unknowns.push(unknown.clone());
                partial.values.push(lighter(known.expand().normal(), known));
                found.push(partial);
            }
        }
        Some(found)
    }

    fn linear_places(&self) -> impl Iterator<Item = LinearPlace> {
        let places =
            (0..self.unknowns.len()).flat_map(|at| (0..self.polys.len()).map(move |row| (row, at)));
        // The unknown must stand only as itself, and not inside a function too.
        let is_linear = |&(row, at): &(usize, usize)| {
            self.polys[row].degree(at) == 1
                && self.kernels.holding(&self.polys[row], &self.unknowns[at]) == [at]
        };
        places.filter(is_linear).map(|(row, at)| LinearPlace {
            row,
            at,
            slope: self.polys[row].coefficient(at, 1),
        })
    }

    fn eliminate(&self, LinearPlace { row, at, slope }: &LinearPlace) -> Option<Vec<Partial>> {
        let value = self.kernels.write_plainly(&Fraction::new(
            &-&self.polys[*row].coefficient(*at, 0),
            slope,
        ))?;
        self.branch(*row, *at, vec![value])
    }

    fn replacing(&self, row: usize, replacements: &[Poly]) -> Option<Vec<Partial>> {
        let mut equations = self.others(row);
        equations.extend(
            replacements
                .iter()
                .map(|poly| self.kernels.write_poly(poly)),
        );
        candidates(&equations, self.unknowns, false, self.cx)
    }

    /// Whether one may divide by it.
    fn is_safe(&self, divisor: &Poly) -> bool {
        self.unknowns_in(divisor).is_empty()
            && self
                .cx
                .facts
                .is_generically_zero(&self.kernels.write_poly(divisor))
                .is_no()
    }

    fn solve_for(&self, row: usize, at: usize) -> Option<Vec<Partial>> {
        self.branch(
            row,
            at,
            solutions(&self.equation(row), &self.unknowns[at], self.cx)?,
        )
    }

    /// Where an equation holds the unknowns only within one call, such as `Ln(x*y)`, it gives that call's argument.
    fn unwrapped(&self, row: usize) -> Option<Vec<Partial>> {
        let equation = self.equation(row);
        let varies = |term: &Term| self.unknowns.iter().any(|unknown| term.has(unknown));
        let call = equation
            .parts(&|part| part.call().is_some() && varies(part))
            .pop()?;
        let (function, [inner]) = call.call()? else {
            return None;
        };
        let stand_in = Term::dummy("u", Domain::Real);
        let outer = Some(equation.substitute(&call, &stand_in.then(function)))
            .filter(|outer| !varies(outer))?;
        let mut found = Vec::new();
        for value in solutions(&outer, &stand_in, self.cx)? {
            let equations = [self.others(row), vec![inner - value]].concat();
            found.extend(candidates(&equations, self.unknowns, false, self.cx)?);
        }
        Some(found)
    }

    fn candidates(&self, is_basis: bool) -> Option<Vec<Partial>> {
        if let Some(place) = self
            .linear_places()
            .find(|place| self.is_safe(&place.slope))
        {
            return self.eliminate(&place);
        }
        let alone = self.polys.iter().enumerate().filter_map(|(row, poly)| {
            match self.unknowns_in(poly)[..] {
                [at] => Some((row, at)),
                _ => None,
            }
        });
        let difficulty = |&(row, at): &(usize, usize)| {
            (
                !waves(&self.equation(row), &self.unknowns[at]).is_empty(),
                // A polynomial gives all its roots, and an inverse function only the principal ones.
                self.kernels.holding(&self.polys[row], &self.unknowns[at]) != [at],
                self.polys[row].degree(at),
            )
        };
        if let Some((row, at)) = alone.min_by_key(difficulty) {
            return self.solve_for(row, at);
        }
        for (row, poly) in self.polys.iter().enumerate() {
            let factors: Vec<_> = poly
                .factors()
                .powers
                .into_iter()
                .map(|(factor, _)| factor)
                .collect();
            if factors != [poly.clone()] {
                let cases: Option<Vec<_>> = factors
                    .into_iter()
                    .map(|factor| self.replacing(row, &[factor]))
                    .collect();
                return Some(cases?.concat());
            }
        }
        if let Some(found) = (0..self.polys.len()).find_map(|row| self.unwrapped(row)) {
            return Some(found);
        }
        if !is_basis
            && self.polys.len() > 1
            && let Some(basis) =
                effort::bounded(effort::SECOND, || Some(groebner::basis(&self.polys)))
        {
            let equations: Vec<_> = basis
                .iter()
                .map(|poly| self.kernels.write_poly(poly))
                .collect();
            return candidates(&equations, self.unknowns, true, self.cx);
        }
        if let Some(place) = self
            .linear_places()
            .min_by_key(|place| place.slope.terms().len())
        {
            let without_slope = self.replacing(
                place.row,
                &[
                    place.slope.clone(),
                    self.polys[place.row].coefficient(place.at, 0),
                ],
            )?;
            return Some([self.eliminate(&place)?, without_slope].concat());
        }
        let (row, last) = self.polys.iter().enumerate().next_back()?;
        let mut solvable = self
            .unknowns_in(last)
            .into_iter()
            .filter(|&at| self.is_safe(&last.coefficient(at, last.degree(at))));
        solvable.find_map(|at| self.solve_for(row, at))
    }
}

fn candidates(
    equations: &[Term],
    unknowns: &[Term],
    is_basis: bool,
    cx: &Context,
) -> Option<Vec<Partial>> {
    effort::spend(1000);
    match System::read(equations, unknowns, cx)? {
        None => Some(Vec::new()),
        Some(system) if system.polys.is_empty() => Some(vec![Partial::default()]),
        Some(system) => stack::deeper(|| system.candidates(is_basis)),
    }
}

/// The angle within one period that has this sine and this cosine.
fn angle_of(sine: &Term, cosine: &Term, cx: &Context) -> Option<Term> {
    let principal = || recognised(simplify(&(sine / cosine), &cx.facts).then(&ARC_TAN));
    Some(match cx.sign(&cx.facts.refine(cosine))? {
        0 => Term::pi() * cx.sign(sine)? / 2,
        1 => principal(),
        _ => {
            principal()
                + Term::pi()
                    * if cx.facts.sign(sine) == Some(-1) {
                        -1
                    } else {
                        1
                    }
        }
    })
}

/// An unknown that stands only in sines and cosines becomes a point on the unit circle, and the system polynomial.
fn on_circles(equations: &[Term], unknowns: &[Term], cx: &Context) -> Option<Vec<Partial>> {
    let angle = unknowns.iter().find(|unknown| {
        equations
            .iter()
            .any(|equation| !waves(equation, unknown).is_empty())
    })?;
    let point = ["sine", "cosine"].map(|name| Term::dummy(name, Domain::Real));
    let mut lifted: Vec<_> = equations
        .iter()
        .map(|equation| {
            trigonometric::expand_within(equation, &1.into())
                .substitute_all(&[angle.then(&SIN), angle.then(&COS)], &point)
        })
        .collect();
    if lifted.iter().any(|equation| equation.has(angle)) {
        return None;
    }
    lifted.push(point[0].square() + point[1].square() - 1);
    let rest: Vec<_> = unknowns
        .iter()
        .filter(|unknown| *unknown != angle)
        .chain(&point)
        .cloned()
        .collect();
    let mut found = Vec::new();
    for mut partial in
        on_circles(&lifted, &rest, cx).or_else(|| candidates(&lifted, &rest, false, cx))?
    {
        let [sine, cosine] = point
            .each_ref()
            .map(|part| part.substitute_all(&partial.unknowns, &partial.values));
        if point.iter().any(|part| sine.has(part) || cosine.has(part)) {
            return None;
        }
        if !cx.facts.is_real(&sine).is_no() && !cx.facts.is_real(&cosine).is_no() {
            partial.unknowns.push(angle.clone());
            partial.values.push(angle_of(&sine, &cosine, cx)?);
            found.push(partial);
        }
    }
    Some(found)
}

/// The verdict on all the equations together.
fn check_all(
    equations: &[Term],
    unknowns: &[Term],
    values: &[Term],
    cx: &Context,
) -> Option<Check> {
    let mut conditions = Vec::new();
    for equation in equations {
        // Each step on polynomials keeps the solutions as they are, so only other equations need to be worked out.
        let is_loose = !unknowns
            .iter()
            .all(|unknown| equation.coefficients_in(unknown).is_some());
        match check(equation, unknowns, values, is_loose, cx)? {
            Check::Holds => {}
            Check::HoldsIf(condition) => conditions.push(condition),
            failure => return Some(failure),
        }
    }
    Some(match conditions.len() {
        0 => Check::Holds,
        1 => Check::HoldsIf(conditions.remove(0)),
        _ => Check::HoldsIf(Condition::All(conditions)),
    })
}

fn try_solve(
    equations: &[Term],
    unknowns: &[Term],
    cx: &Context,
) -> Option<Outcome<Vec<Vec<Term>>>> {
    let mut checked: Vec<(Vec<Term>, Check)> = Vec::new();
    // Another period, or special values of the parameters, may have solutions that were not looked for.
    let is_open = |equation: &Term| {
        equation
            .variables()
            .iter()
            .any(|name| !unknowns.contains(name) || !waves(equation, name).is_empty())
    };
    let is_shared = |angle: &Term| {
        equations
            .iter()
            .filter(|equation| !waves(equation, angle).is_empty())
            .count()
            > 1
    };
    let lifted = || effort::bounded(effort::SECOND, || on_circles(equations, unknowns, cx));
    let direct = || candidates(equations, unknowns, false, cx);
    for partial in if unknowns.iter().any(is_shared) {
        lifted().or_else(direct)
    } else {
        direct().or_else(lifted)
    }? {
        let values: Vec<_> = unknowns
            .iter()
            .map(|unknown| unknown.substitute_all(&partial.unknowns, &partial.values))
            .collect();
        let is_known = |known: &[Term]| {
            known
                .iter()
                .zip(&values)
                .all(|(a, b)| cx.facts.is_zero(&(a - b)).is_yes())
        };
        if checked.iter().any(|(known, _)| is_known(known))
            || contradicts_assumptions(unknowns, &values, cx)
        {
            continue;
        }
        match check_all(equations, unknowns, &values, cx)? {
            Check::Fails | Check::FailsAtSamples => {}
            verdict => checked.push((values, verdict)),
        }
    }
    let (value, provisos) = choose_range(checked, cx);
    if value.is_empty() {
        (!equations.iter().any(is_open)).then_some(Outcome::Impossible)
    } else {
        Some(Outcome::Found { value, provisos })
    }
}

/// For each solution, a value for each unknown. An unknown that is free has itself as its value.
pub fn solve_system(
    equations: &[Term],
    unknowns: &[Term],
    cx: &Context,
) -> Outcome<Vec<Vec<Term>>> {
    let by_logarithms = || {
        let linear: Vec<_> = equations
            .iter()
            .map(|equation| {
                in_logarithms(equation, unknowns, cx).unwrap_or_else(|| equation.clone())
            })
            .collect();
        let simplified = |values: Vec<Term>| {
            values
                .iter()
                .map(|value| simplify(value, &cx.facts))
                .collect()
        };
        let outcome = try_solve(
            Some(&linear).filter(|linear| *linear != equations)?,
            unknowns,
            cx,
        )?;
        Some(outcome.map(|found| found.into_iter().map(simplified).collect()))
    };
    try_solve(equations, unknowns, cx)
        .or_else(by_logarithms)
        .unwrap_or(Outcome::GaveUp)
}

/// For a product of powers of positive constants that equals a positive constant, the equation of their logarithms.
fn in_logarithms(equation: &Term, unknowns: &[Term], cx: &Context) -> Option<Term> {
    let varies = |term: &Term| unknowns.iter().any(|unknown| term.has(unknown));
    let logarithm = |term: &Term| {
        (!varies(term) && cx.facts.sign(term) == Some(1))
            .then(|| logarithms::split(&term.then(&LN), &cx.facts))
    };
    let (varying, constant) = equation.partition_terms(varies);
    let (powers, weight) = varying.partition_factors(|factor| varies(&factor.to_term()));
    let mut sum = -logarithm(&(-constant / weight))?;
    for factor in powers.factors() {
        sum = sum
            + factor
                .base
                .argument_of(&EXP)
                .cloned()
                .or_else(|| logarithm(&factor.base))?
                * factor.exponent;
    }
    Some(sum)
}
