//! Systems of equations, by substitution, by splitting on factors, and by Gröbner bases.

use super::check::{Check, check, choose_range};
use super::periodic::waves;
use super::{contradicts_assumptions, solutions};
use crate::algebra::poly::{Fraction, Poly, groebner};
use crate::halt::{effort, stack};
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::simplify::{lighter, logarithms, simplify};
use crate::symbolic::term::{Condition, Kernels, Term};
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
    for partial in candidates(equations, unknowns, false, cx)? {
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
