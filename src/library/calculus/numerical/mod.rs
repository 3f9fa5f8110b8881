//! Numerical roots, minima, fits and solutions of differential equations.

mod formulas;
mod motion;
mod range;

use formulas::{Formulas, failure, formula_or_program, fractions, real, rounded, supported};

use super::equations::sides;
use super::ode_problem::OdeProblem;
use crate::library::prelude::*;
use crate::number::{Ball, context};
use crate::numeric::search::{self, Estimate, Field, Slopes, Trouble, Vector};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::solve::close;

fn names(unknowns: &[Expr], position: usize) -> Result<Vec<Symbol>> {
    let names: Option<Vec<_>> = unknowns
        .iter()
        .map(|unknown| {
            unknown
                .symbol()
                .filter(|name| !name.is_constant() || *name == sym::gamma)
        })
        .collect();
    names
        .filter(|names| {
            !names.is_empty() && (1..names.len()).all(|at| !names[..at].contains(&names[at]))
        })
        .ok_or_else(|| {
            wrong(
                position,
                "a variable without a value, or a list of different ones",
            )
        })
}

fn starting_place(start: &Expr, count: usize) -> Result<Vector> {
    let place: Option<Vec<_>> = start.items_or_itself().iter().map(real).collect();
    place
        .filter(|place| place.len() == count)
        .map(Vector::from)
        .ok_or_else(|| wrong(3, "a real number for each unknown"))
}

fn equations_for(ev: &mut Evaluator, code: &Node, count: usize) -> Result<Vec<Expr>> {
    sides(&formula_or_program(ev, code)?)?
        .filter(|sides| sides.len() == count)
        .ok_or_else(|| wrong(1, "one equation for each unknown"))
}

fn stated(names: &[Symbol], values: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
    names
        .iter()
        .zip(values)
        .map(|(&name, value)| Expr::call(sym::Equation, [name.into(), value]))
        .collect()
}

fn estimated(found: &Estimate) -> Vec<Expr> {
    found
        .place
        .iter()
        .zip(&found.error)
        .map(|(&value, &error)| supported(value, error))
        .collect()
}

fn root(ev: &mut Evaluator, sides: &[Expr], names: &[Symbol], start: Vector) -> Result<Vec<Expr>> {
    let mut field = Formulas::new(ev, sides, names)?;
    let found = search::root(&mut field, start);
    let place = found
        .as_ref()
        .map_or_else(|(_, place)| place, |found| &found.place)
        .clone();
    let refined = field.smooth_terms().map(|terms| {
        close::refine(
            terms,
            &field.variables,
            fractions(place.as_slice())?,
            context::digits(),
            &Context::plain(),
        )
    });
    field.finish()?;
    let singular = "the Jacobian is singular";
    match (refined, found) {
        (Some(Some(root)), _) => Ok(root.iter().map(rounded).collect()),
        (None, Ok(found)) => Ok(estimated(&found)),
        (_, Err(trouble)) => failure(trouble, names, singular),
        (_, Ok(_)) => failure((Trouble::Unsettled, place), names, singular),
    }
}

/// The least value and its place to the working precision, as a root of the gradient next to the estimate.
fn refined_minimum(field: &Formulas, found: &Estimate) -> Option<(Expr, Vec<Expr>)> {
    let (terms, cx, digits) = (field.smooth_terms()?, Context::plain(), context::digits());
    let gradient: Vec<_> = field
        .variables
        .iter()
        .map(|x| derivative(&terms[0], x, &cx))
        .collect();
    let place = close::refine(
        &gradient,
        &field.variables,
        fractions(found.place.as_slice())?,
        digits,
        &cx,
    )?;
    let is_near = |at: usize| {
        (Ball::rational(&place[at], 64).to_f64() - found.place[at]).abs() <= 100.0 * found.error[at]
    };
    let bits = Ball::bits_for(2 * digits + 60);
    let value = close::values_at(terms, &field.variables, &place, bits)?.remove(0);
    // A least value of 0 shows as one that the place's last digits change altogether.
    let nearby: Vec<_> = place
        .iter()
        .map(|x| x * &(Rational::ONE + Rational::of(1, 10).pow(digits as i64 + 4)))
        .collect();
    let change = &close::values_at(terms, &field.variables, &nearby, bits)?[0] - &value;
    let value = if value.abs() <= change.abs() {
        Expr::ZERO
    } else {
        rounded(&value)
    };
    (0..place.len())
        .all(is_near)
        .then(|| (value, place.iter().map(rounded).collect()))
}

/// A model's distance from each point, as a function of its parameters. The model's last variable is the abscissa.
struct Residuals<'a> {
    model: Formulas<'a>,
    points: Vec<[f64; 2]>,
}

impl Field for Residuals<'_> {
    fn at(&mut self, parameters: &Vector) -> Vector {
        let mut place = parameters.push(0.0);
        let residual = |&[x, y]: &[f64; 2]| {
            place[parameters.len()] = x;
            self.model.first_at(place.as_slice()) - y
        };
        Vector::from_iterator(self.points.len(), self.points.iter().map(residual))
    }

    fn slopes(&mut self, parameters: &Vector) -> Slopes {
        let mut slopes = Slopes::zeros(self.points.len(), parameters.len());
        for (mut row, [x, _]) in slopes.row_iter_mut().zip(&self.points) {
            row.copy_from(
                &self
                    .model
                    .slopes(&parameters.push(*x))
                    .row(0)
                    .columns(0, parameters.len()),
            );
        }
        slopes
    }
}

functions! { "Numerical solutions", ev;
    /// A real root near a start, to the working precision, or one of a list of equations in a list of unknowns.
    /// It is an error if Newton's method does not converge.
    /// FindRoot(Cos(x) == x, x, 1) ==> x==0.7390851332
    fn FindRoot(equations: Code, unknowns: Expr, start: Expr) {
        let names = names(&unknowns.items_or_itself(), 2)?;
        let (sides, start) = (equations_for(ev, &equations, names.len())?, starting_place(&start, names.len())?);
        let mut found = stated(&names, root(ev, &sides, &names, start)?);
        if unknowns.is_list() { Expr::list(found) } else { found.remove(0) }
    }

    /// Every real root in a range, double ones too, rising.
    /// NSolve(Exp(x) == x+2, x, -5, 5) ==> {x==(-1.84140566),x==1.146193221}
    fn NSolve(equation: Code, variable: Expr, from: Expr, to: Expr) {
        let names = names(&[variable], 2)?;
        let from = real(&from).ok_or_else(|| wrong(3, "a finite real number"))?;
        let to = real(&to).filter(|to| *to > from && (to - from).is_finite()).ok_or_else(|| wrong(4, "a finite real number above the start"))?;
        let sides = equations_for(ev, &equation, 1)?;
        let mut f = Formulas::new(ev, &sides, &names)?;
        let roots = range::roots(&mut f, [from, to]);
        f.finish()?;
        Expr::list(roots?.into_iter().flat_map(|root| stated(&names, [root])))
    }

    /// A local minimum near a start, and its place. It is an error if none is found.
    /// FindMinimum(x^2-3*x, x, 1) ==> {-2.25,{x==1.5}}
    fn FindMinimum(function: Code, unknowns: Expr, start: Expr) {
        let names = names(&unknowns.items_or_itself(), 2)?;
        let (function, start) = (formula_or_program(ev, &function)?, starting_place(&start, names.len())?);
        let mut field = Formulas::new(ev, &[function], &names)?;
        let found = search::minimum(&mut field, start).map(|found| {
            refined_minimum(&field, &found).unwrap_or_else(|| {
                let value = field.first_at(found.place.as_slice());
                let error = (field.first_at((&found.place + &found.error).as_slice()) - value).abs();
                (supported(value, error), estimated(&found))
            })
        });
        field.finish()?;
        let (value, place) = found.or_else(|trouble| failure(trouble, &names, "the search has found no isolated minimum, and has stopped"))?;
        Expr::list([value, Expr::list(stated(&names, place))])
    }

    /// The parameters with which a model in `x` fits points `{x, y}` best, by least squares.
    /// A parameter is a name, which starts at 1, or `a == start`.
    /// Fit({{1,2}, {2,3}, {3,5}, {4,4}, {5,7}}, a*x+b, x, {a,b}) ==> {a==1.1,b==0.9}
    fn Fit(points: List, model: Code, variable: Expr, parameters: Expr) {
        let point = |(at, point): (usize, &Expr)| {
            let pair = point.arguments(sym::List).and_then(|[x, y]| Some([real(&x)?, real(&y)?]));
            pair.ok_or_else(|| wrong(1, format!("a list of pairs of real numbers, which item {} is not", at + 1)))
        };
        let points: Vec<_> = points.iter().enumerate().map(point).collect::<Result<_>>()?;
        let with_start = |parameter: &Expr| parameter.arguments(sym::Equation).map_or((parameter.clone(), Some(1.0)), |[name, start]| (name, real(&start)));
        let (mut unknowns, start): (Vec<_>, Vec<_>) = parameters.items_or_itself().iter().map(with_start).unzip();
        let start: Option<Vec<_>> = start.into_iter().collect();
        let start = start.filter(|start| !start.is_empty()).ok_or_else(|| wrong(4, "a list of names, or of name == real number"))?;
        if points.len() < start.len() {
            return fail(format!("{} parameters need at least as many points", start.len()));
        }
        names(std::slice::from_ref(&variable), 3)?;
        unknowns.push(variable);
        let (names, model) = (names(&unknowns, 4)?, formula_or_program(ev, &model)?);
        let mut residuals = Residuals { model: Formulas::new(ev, &[model], &names)?, points };
        let found = search::least_squares(&mut residuals, start.into());
        residuals.model.finish()?;
        let found = found.or_else(|trouble| failure(trouble, &names, "the points do not determine every parameter"))?;
        Expr::list(stated(&names, estimated(&found)))
    }

    /// A row `{t, each unknown...}` for each of the times, from conditions at one point. Stiff problems work too.
    /// The equations are written as for `OdeSolve`. Only digits that two runs agree on are shown.
    /// N(NOdeSolve(y' == -y, y, t, {y(0) == 1}, {1}), 6) ==> {{1,0.367879}}
    fn NOdeSolve(equations: Code, unknowns: Expr, t: Symbol, conditions: Expr, times: List) {
        let equations = formula_or_program(ev, &equations)?;
        let problem = ev.at_desk(|desk| OdeProblem::read(desk, &equations, &unknowns, t, &conditions.items_or_itself()))?;
        let instants: Option<Vec<_>> = times.iter().map(real).collect();
        let rows = motion::rows(ev, &problem, t, &instants.ok_or_else(|| wrong(5, "a list of real numbers"))?)?;
        Expr::list(times.iter().zip(rows).map(|(time, row)| Expr::list([time.clone()].into_iter().chain(row))))
    }
}
