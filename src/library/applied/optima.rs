//! Maxima and minima under conditions.

use super::distributions::decimals_in;
use crate::eval::Desk;
use crate::library::calculus::assumptions::with_operands;
use crate::library::prelude::*;
use crate::number::{Decimal, context};
use crate::numeric::constrained::minimize;
use crate::symbolic::optimize::{Optimum, local, maximize};
use crate::symbolic::term::{Condition, Domain, Reader, Term};
use crate::tidy::forms;

/// A condition, or a list of them, which may hold further lists. Lists are compared entry by entry.
fn read_conditions(conditions: &Expr, position: usize) -> Result<Condition> {
    let refusal = || wrong(position, "a list of conditions, such as {x >= 0, x+y == 1}");
    let parts = match &conditions.parts() {
        Some((sym::List, items)) => items.to_vec(),
        Some((relation, sides))
            if let [left, right] = &sides[..]
                && (left.is_list() || right.is_list()) =>
        {
            let count = if left.is_list() { left } else { right }.children().len();
            let entries = |side: &Expr| {
                side.items_of(sym::List)
                    .map_or(vec![side.clone(); count], |items| items.to_vec())
            };
            if entries(right).len() != count {
                return Err(refusal());
            }
            let pairs = entries(left).into_iter().zip(entries(right));
            pairs
                .map(|(left, right)| Expr::call(*relation, [left, right]))
                .collect()
        }
        _ => return Reader::default().condition(conditions).ok_or_else(refusal),
    };
    let read = |part: &Expr| halt::stack::deeper(|| read_conditions(part, position));
    parts
        .iter()
        .map(read)
        .collect::<Result<_>>()
        .map(Condition::All)
}

/// The distinct unknowns of a problem. Each is a name, or an indexed one such as `x[1]`.
pub fn read_unknowns(unknowns: &Expr, position: usize) -> Result<Vec<Term>> {
    let items = unknowns.items_or_itself();
    let terms: Vec<_> = items.iter().map(Term::from).collect();
    let is_fit = |at: usize| {
        (terms[at].is_variable() || items[at].has_head(sym::Nth))
            && !terms[..at].contains(&terms[at])
    };
    if terms.is_empty() || !(0..terms.len()).all(is_fit) {
        return Err(wrong(position, "a variable, or a list of distinct ones"));
    }
    Ok(terms)
}

/// The unknowns as the user wrote them, and the real variables that stand for them.
struct Unknowns {
    written: Items,
    names: Vec<Term>,
    dummies: Vec<Term>,
}

impl Unknowns {
    fn read(unknowns: &Expr, position: usize) -> Result<Self> {
        let names = read_unknowns(unknowns, position)?;
        Ok(Self {
            written: unknowns.items_or_itself(),
            dummies: names
                .iter()
                .map(|_| Term::dummy("x", Domain::Real))
                .collect(),
            names,
        })
    }

    fn renamed(&self, term: &Term) -> Term {
        term.substitute_all(&self.names, &self.dummies)
    }

    fn occur_in(&self, condition: &Condition) -> bool {
        let terms = condition.terms();
        self.names
            .iter()
            .any(|name| terms.iter().any(|term| term.has(name)))
    }

    /// `{value, {x==place, ...}}`
    fn result(&self, value: Expr, place: impl Iterator<Item = Expr>) -> Expr {
        let equation = |(name, value)| Expr::call(sym::Equation, [name, value]);
        Expr::list([
            value,
            Expr::list(self.written.iter().cloned().zip(place).map(equation)),
        ])
    }
}

/// The maximum if `sign` is 1, and the minimum if it is -1.
fn optimum(
    ev: &mut Evaluator,
    objective: Expr,
    conditions: &Expr,
    unknowns: &Expr,
    sign: i64,
) -> Result<Option<Expr>> {
    if !forms::is_formula(&objective) || !forms::is_finite(&objective) {
        return Err(wrong(1, "a formula"));
    }
    let conditions = context::exactly(|| with_operands(ev, conditions))?;
    let (condition, unknowns) = (
        read_conditions(&conditions, 2)?,
        Unknowns::read(unknowns, 3)?,
    );
    ev.exactly(
        &[objective, decimals_in(&conditions)],
        true,
        |ev, values| {
            let found = ev.at_desk(|desk| {
                search(desk, &(desk.read(&values[0]) * sign), condition, &unknowns)
            });
            match need!(found) {
                Optimum::Attained { value, place } => {
                    give(unknowns.result(Expr::from(&(value * sign)), place.iter().map(Expr::from)))
                }
                Optimum::Unbounded => give(vec![Expr::INFINITY * sign, Expr::list([])]),
                Optimum::Approached(bound) => {
                    let bound = ev.print(&Expr::from(&(bound * sign)));
                    fail(format!(
                        "there is no optimum: the values come close to {bound}, but never reach it"
                    ))
                }
                Optimum::Infeasible => {
                    fail("the problem is infeasible: no point meets all the conditions")
                }
            }
        },
    )
}

fn search(
    desk: &Desk,
    objective: &Term,
    condition: Condition,
    unknowns: &Unknowns,
) -> Option<Optimum<Term>> {
    let cx = desk.context();
    // What is assumed of the unknowns restricts them too.
    let assumed = cx
        .facts
        .conditions()
        .iter()
        .filter(|known| unknowns.occur_in(known));
    let all = Condition::All(assumed.cloned().chain([condition]).collect());
    let all = all.map(&mut |term| unknowns.renamed(term));
    desk.conclude(
        maximize(&unknowns.renamed(objective), &all, &unknowns.dummies, &cx),
        Optimum::Infeasible,
    )
}

/// With the digits that its error leaves it, which may be none.
fn known_digits(value: f64, error: f64) -> Expr {
    let digits = ((value.abs() / error).log10() as u64).min(context::digits());
    match Decimal::from_f64(value) {
        Some(decimal) if digits > 0 => decimal.rounded(digits).into(),
        _ => Expr::ZERO,
    }
}

fn local_minimum(
    ev: &mut Evaluator,
    objective: &Expr,
    unknowns: &Expr,
    start: &Expr,
    conditions: &Expr,
) -> Result<Option<Expr>> {
    let unknowns = Unknowns::read(unknowns, 2)?;
    let as_float = |value: &Expr| Term::from(value).to_f64().filter(|value| value.is_finite());
    let start: Option<Vec<_>> = start.items_or_itself().iter().map(as_float).collect();
    let Some(start) = start.filter(|start| start.len() == unknowns.names.len()) else {
        return Err(wrong(3, "a real number for each unknown"));
    };
    let condition = read_conditions(&context::exactly(|| with_operands(ev, conditions))?, 4)?;
    let condition = condition.map(&mut |term| unknowns.renamed(term));
    let compile = |desk: &Desk| {
        let (cx, objective) = (desk.context(), unknowns.renamed(&desk.read(objective)));
        let function = local::smooth(&objective, &unknowns.dummies, &cx)?;
        Some((
            function,
            local::constraints(&condition, &unknowns.dummies, &cx)?,
        ))
    };
    let (function, constraints) = need!(context::exactly(|| ev.at_desk(compile)));
    if !(function.value)(&start).is_finite() {
        return Err(wrong(3, "a place where the function has a real value"));
    }
    let Some(found) = minimize(&function, &constraints, &start) else {
        return fail(
            "the search has not converged: the conditions may be infeasible, or the function may have no smooth minimum there",
        );
    };
    let place = found
        .place
        .iter()
        .map(|value| known_digits(*value, found.place_error));
    give(unknowns.result(known_digits(found.value, found.value_error), place))
}

functions! { "Optimisation", ev;
    /// The global maximum over real unknowns that meet the conditions, as `{value, {x==place, ...}}`, or
    /// `{Infinity, {}}`. It is exact for linear programs, whose unknowns may be made whole by `IsInteger`, for
    /// polynomials, for other functions of one unknown, and for concave problems. It stays unevaluated if it cannot be shown.
    /// Maximize(x*y, {x+y == 6}, {x,y}) ==> {9,{x==3,y==3}}
    rule Maximize(objective: Expr, conditions: Held, unknowns: Expr) { optimum(ev, objective, &conditions, &unknowns, 1)? }

    /// Like `Maximize`, for the global minimum.
    /// Minimize(2*x+y, {x+y >= 4, x >= 1, y >= 0}, {x,y}) ==> {5,{x==1,y==3}}
    rule Minimize(objective: Expr, conditions: Held, unknowns: Expr) { optimum(ev, objective, &conditions, &unknowns, -1)? }

    /// A local minimum near a start, where the equations and inequalities hold, in machine numbers.
    /// `Minimize` gives the global one.
    /// FindMinimum(Exp(x)+Exp(y), {x,y}, {0,1}, {x+y >= 2}) ==> {5.436563657,{x==1.,y==1.}}
    rule FindMinimum(objective: Expr, unknowns: Expr, start: Expr, conditions: Held) { local_minimum(ev, &objective, &unknowns, &start, &conditions)? }
}
