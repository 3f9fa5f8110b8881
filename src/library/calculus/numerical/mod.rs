//! Numerical roots, minima, fits and solutions of differential equations.

pub(super) mod area;
mod fit;
mod formulas;
mod motion;
mod range;

use formulas::{Formulas, failure, formula_or_program, real, rounded, short, supported};

use super::equations::sides;
use super::ode_problem::OdeProblem;
use crate::library::prelude::*;
use crate::number::context;
use crate::numeric::search::{self, Estimate, Trouble, Vector};
use crate::symbolic::Context;
use crate::symbolic::functions::Smoothness;
use crate::symbolic::solve::{close, refine};
use crate::symbolic::term::Term;
use crate::syntax::Printer;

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

fn stated(unknowns: &[Expr], values: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
    unknowns
        .iter()
        .zip(values)
        .map(|(unknown, value)| Expr::call(sym::Equation, [unknown.clone(), value]))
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
        let place = close::fractions(place.as_slice())?;
        refine::root(terms, &field.variables, place, context::digits())
    });
    let is_hollow = refined.is_none()
        && found
            .as_ref()
            .is_ok_and(|found| search::is_hollow(&mut field, found));
    field.finish()?;
    let singular = "the Jacobian is singular";
    match (refined, found) {
        (Some(Some(root)), _) => Ok(root.iter().map(rounded).collect()),
        (None, Ok(found)) if is_hollow => Ok(estimated(&found)),
        (_, Err(trouble)) => failure(trouble, names, singular),
        (_, Ok(_)) => failure((Trouble::Unsettled, place), names, singular),
    }
}

/// The least value and its place: to the working precision where the function is smooth, and else as far as is known.
fn least_value(
    field: &mut Formulas,
    found: Estimate,
) -> std::result::Result<(Expr, Vec<Expr>), (Trouble, Vector)> {
    let refined =
        |terms: &[Term]| refine::minimum(&terms[0], &field.variables, &found, context::digits());
    if let Some((value, place)) = field.smooth_terms().and_then(refined) {
        return Ok((rounded(&value), place.iter().map(rounded).collect()));
    }
    if !search::is_attained(field, &found) {
        return Err((Trouble::Singular, found.place));
    }
    let value = field.first_at(found.place.as_slice());
    let mut rise = |place: Vector| (field.first_at(place.as_slice()) - value).abs();
    let error = rise(&found.place + &found.error).min(rise(&found.place - &found.error));
    Ok((supported(value, error), estimated(&found)))
}

/// A root next to a start that is not real.
fn complex_root(ev: &mut Evaluator, side: &Expr, name: Symbol, start: &Expr) -> Result<Expr> {
    let (term, x) = ev.at_desk(|desk| (desk.read(side), desk.variable(name)));
    let is_analytic = term.variables() == [x.clone()]
        && !term.has_unknown_call()
        && !term.any(&mut |part| {
            part.call()
                .is_some_and(|(function, _)| function.smoothness != Smoothness::Analytic)
        });
    let found = is_analytic
        .then(|| {
            close::complex_root(
                &term,
                &x,
                &start.into(),
                context::digits(),
                &Context::plain(),
            )
        })
        .flatten();
    match found.ok_or_else(|| {
        wrong(
            1,
            "an analytic formula in the unknown alone, for a complex start",
        )
    })? {
        Ok(root) => {
            let parts = [root.re, root.im].map(|part| {
                if part.sign().is_some() {
                    rounded(&part.midpoint_as_rational())
                } else {
                    Expr::ZERO
                }
            });
            ev.call(sym::Complex, &parts)
        }
        Err(place) => fail(format!(
            "the search has not converged, and has stopped at {} = Complex({},{})",
            name.name(),
            short(place.re.to_f64()),
            short(place.im.to_f64())
        )),
    }
}

/// A name for each unknown, and the formulas in those. An unknown such as `w[1]` gets a new one.
fn with_names(
    ev: &Evaluator,
    unknowns: &[Expr],
    formulas: Vec<Expr>,
) -> Result<(Vec<Symbol>, Vec<Expr>)> {
    let named = |unknown: &Expr| {
        if unknown.has_head(sym::Nth) {
            Expr::named(&Printer::new(&ev.operators).print(unknown))
        } else {
            unknown.clone()
        }
    };
    let renamed = |formula: Expr| {
        unknowns
            .iter()
            .filter(|unknown| unknown.has_head(sym::Nth))
            .fold(formula, |formula, unknown| {
                formula.substituted(unknown, &named(unknown))
            })
    };
    Ok((
        names(&unknowns.iter().map(named).collect::<Vec<_>>(), 2)?,
        formulas.into_iter().map(renamed).collect(),
    ))
}

/// The columns of a list of points with so many real numbers each.
fn columns_of(points: &[Expr], width: usize) -> Result<Vec<Vec<f64>>> {
    let mut columns = vec![Vec::with_capacity(points.len()); width];
    for (at, point) in points.iter().enumerate() {
        let items = point
            .items_of(sym::List)
            .filter(|items| items.len() == width);
        let read = items.and_then(|items| {
            columns
                .iter_mut()
                .zip(items.iter())
                .try_for_each(|(column, item)| real(item).map(|value| column.push(value)))
        });
        if read.is_none() {
            let shape = if width == 2 {
                "pairs of".into()
            } else {
                format!("lists of {width}")
            };
            return Err(wrong(
                1,
                format!(
                    "a list of {shape} real numbers, which item {} is not",
                    at + 1
                ),
            ));
        }
    }
    Ok(columns)
}

functions! { "Numerical solutions", ev;
    /// A root near a start, to the working precision, or one of a list of equations in a list of unknowns.
    /// It is real, unless one unknown has a complex start. It is an error if Newton's method does not converge.
    /// FindRoot(Cos(x) == x, x, 1) ==> x==0.7390851332
    fn FindRoot(equations: Code, unknowns: Expr, start: Expr) {
        let each = unknowns.items_or_itself();
        with_names(ev, &each, Vec::new())?;
        let sides = equations_for(ev, &equations, each.len())?;
        let (names, sides) = with_names(ev, &each, sides)?;
        let values = match &start.items_or_itself()[..] {
            [only] if names.len() == 1 && Term::from(only).to_complex_f64().is_some_and(|[_, im]| im != 0.0) => vec![complex_root(ev, &sides[0], names[0], only)?],
            _ => root(ev, &sides, &names, starting_place(&start, names.len())?)?,
        };
        let mut found = stated(&each, values);
        if unknowns.is_list() { Expr::list(found) } else { found.remove(0) }
    }

    /// Every real root in a range, double ones too, rising. A note says if it could only sample the range, as for a program.
    /// NSolve(Exp(x) == x+2, x, -5, 5) ==> {x==(-1.84140566),x==1.146193221}
    fn NSolve(equation: Code, variable: Expr, from: Expr, to: Expr) {
        let names = names(std::slice::from_ref(&variable), 2)?;
        let from = real(&from).ok_or_else(|| wrong(3, "a finite real number"))?;
        let to = real(&to).filter(|to| *to > from && (to - from).is_finite()).ok_or_else(|| wrong(4, "a finite real number above the start"))?;
        let sides = equations_for(ev, &equation, 1)?;
        let mut f = Formulas::new(ev, &sides, &names)?;
        let roots = range::roots(&mut f, [from, to]);
        f.finish()?;
        Expr::list(roots?.into_iter().flat_map(|root| stated(std::slice::from_ref(&variable), [root])))
    }

    /// A local minimum near a start, and its place. It is an error if none is found.
    /// FindMinimum(x^2-3*x, x, 1) ==> {-2.25,{x==1.5}}
    fn FindMinimum(function: Code, unknowns: Expr, start: Expr) {
        let each = unknowns.items_or_itself();
        let function = formula_or_program(ev, &function)?;
        let (names, function) = with_names(ev, &each, vec![function])?;
        let start = starting_place(&start, names.len())?;
        let mut field = Formulas::new(ev, &function, &names)?;
        let found = search::minimum(&mut field, start).and_then(|found| least_value(&mut field, found));
        field.finish()?;
        let (value, place) = found.or_else(|trouble| failure(trouble, &names, "the search has found no isolated minimum, and has stopped"))?;
        Expr::list([value, Expr::list(stated(&each, place))])
    }

    /// The parameters with which a model in `x` fits points `{x, y}` best, by least squares.
    /// A parameter is a name, or `a == start`. For a list of variables, a point has a value of each and then the height.
    /// Fit({{1,2}, {2,3}, {3,5}, {4,4}, {5,7}}, a*x+b, x, {a,b}) ==> {a==1.1,b==0.9}
    fn Fit(points: List, model: Code, variables: Expr, parameters: Expr) {
        let variables = variables.items_or_itself();
        let mut columns = columns_of(&points, names(&variables, 3)?.len() + 1)?;
        let with_start = |parameter: &Expr| match parameter.arguments(sym::Equation) {
            Some([name, start]) => Some((name, Some(real(&start)?))),
            None => Some((parameter.clone(), None)),
        };
        let parameters: Option<(Vec<_>, Vec<_>)> = parameters.items_or_itself().iter().map(with_start).collect();
        let (unknowns, starts) = parameters.filter(|(unknowns, _)| !unknowns.is_empty()).ok_or_else(|| wrong(4, "a list of names, or of name == real number"))?;
        if points.len() < starts.len() {
            return fail(format!("{} parameters need at least as many points", starts.len()));
        }
        let (names, model) = (names(&[&unknowns[..], &variables[..]].concat(), 4)?, formula_or_program(ev, &model)?);
        let heights = columns.split_off(variables.len()).concat();
        let mut residuals = fit::Residuals::new(Formulas::new(ev, &[model], &names)?, columns, heights);
        let found = residuals.fit(&starts);
        residuals.model.finish()?;
        let found = found.or_else(|trouble| failure(trouble, &names, "the points do not determine every parameter"))?;
        Expr::list(stated(&unknowns, estimated(&found)))
    }

    /// A row `{t, each unknown...}` for each of the times, from conditions at one point or at several. Stiff problems work too.
    /// The equations are written as for `OdeSolve`. Only digits that two runs agree on are shown.
    /// N(NOdeSolve(y' == -y, y, t, {y(0) == 1}, {1}), 6) ==> {{1,0.367879}}
    fn NOdeSolve(equations: Code, unknowns: Expr, t: Symbol, conditions: Expr, times: List) {
        let equations = formula_or_program(ev, &equations)?;
        let problem = ev.at_desk(|desk| OdeProblem::read(desk, &equations, &unknowns, t, &conditions.items_or_itself()))?;
        let rows = motion::rows(ev, &problem, t, &times)?;
        Expr::list(times.iter().zip(rows).map(|(time, row)| Expr::list([time.clone()].into_iter().chain(row))))
    }
}
