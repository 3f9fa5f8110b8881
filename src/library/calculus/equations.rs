//! Equations.

use crate::eval::Desk;
use crate::halt::effort::{SECOND, bounded};
use crate::library::prelude::*;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::solve::{self, complex};
use crate::symbolic::term::{Domain, Term};
use crate::symbolic::{Context, Outcome};
use crate::tidy::forms::{self, difference};
use crate::tidy::functions::has_complex;

const ALLOWANCE: u64 = 4 * SECOND;

/// The sides of the equations in a list, or joined by `And`. `None` if any is an inequality or the like.
fn sides(equations: &Expr) -> Result<Option<Vec<Expr>>> {
    use sym::*;
    match equations.parts() {
        _ if equations.truth().is_some() => {
            Err(wrong(1, "an equation, written with == and not with ="))
        }
        Some((List | And, items)) => {
            let parts: Result<Option<Vec<_>>> =
                need!(equations.as_call()).descend(|| items.iter().map(sides).collect());
            Ok(parts?.map(|parts| parts.concat()))
        }
        Some((Less | Greater | LessOrEqual | GreaterOrEqual | Inequation | Or | Not, _)) => {
            Ok(None)
        }
        Some((Equation, items)) if items.iter().any(Expr::is_list) => {
            match (items[0].items_of(List), items[1].items_of(List)) {
                (Some(left), Some(right)) if left.len() != right.len() => {
                    Err(wrong(1, "an equation between lists of one length"))
                }
                (left, right) => {
                    let length = left
                        .as_ref()
                        .or(right.as_ref())
                        .map_or(0, |list| list.len());
                    let at = |list: &Option<Items>, side: usize, index: usize| {
                        list.as_ref()
                            .map_or(&items[side], |list| &list[index])
                            .clone()
                    };
                    sides(&Expr::list((0..length).map(|index| {
                        Expr::call(Equation, [at(&left, 0, index), at(&right, 1, index)])
                    })))
                }
            }
        }
        _ => Ok(Some(vec![difference(equations)])
            .filter(|sides| forms::is_finite(&sides[0]) && forms::is_formula(&sides[0]))),
    }
}

/// Variables, or calls such as `w[1]` and `f(x)`.
fn unknowns(names: &Expr) -> Result<Items> {
    let items = names.items_or_itself();
    let is_unknown = |item: &Expr| match item.head() {
        Some(head) => !crate::tidy::numeric::is_approximable(head) && forms::is_formula(item),
        None => item
            .symbol()
            .is_some_and(|name| !name.is_constant() || name == sym::gamma),
    };
    let is_repeated = |at: usize| items[..at].contains(&items[at]);
    if items.iter().all(is_unknown) && !(0..items.len()).any(is_repeated) {
        Ok(items)
    } else {
        Err(wrong(
            2,
            "a variable without a value, or a list of different ones",
        ))
    }
}

/// Whether it takes a part of a complex number that holds the unknown.
fn has_part_of(side: &Expr, unknown: &Expr) -> bool {
    side.any(&mut |part| match part.head() {
        Some(sym::Re | sym::Im | sym::Conjugate | sym::Arg) => part.contains(unknown),
        Some(sym::Abs) => part.contains(unknown) && has_complex(part),
        _ => false,
    })
}

fn in_one_unknown(desk: &Desk, cx: &Context, side: &Expr, unknown: &Expr) -> Outcome<Vec<Term>> {
    if let Some([inner]) = side.arguments(sym::Abs) {
        return in_one_unknown(desk, cx, &inner, unknown);
    }
    let x = desk.read(unknown);
    if !has_part_of(side, unknown) {
        return solve::solve(&desk.read(side), &x, cx);
    }
    let parts = ["$re", "$im"].map(Expr::named);
    let in_parts = desk.read(&side.substituted(unknown, &Expr::call(sym::Complex, parts.clone())));
    let is_size_only =
        !side.any(&mut |part| matches!(part.head(), Some(sym::Re | sym::Im | sym::Conjugate)));
    let isolated = if is_size_only {
        None
    } else {
        complex::isolated(&in_parts, &parts.map(|part| desk.read(&part)), cx)
    };
    match isolated.unwrap_or_else(|| complex::real_only(&desk.read(side), &x, cx)) {
        Outcome::Impossible if !is_size_only => Outcome::GaveUp,
        outcome => outcome,
    }
}

/// For each solution, a value for each unknown.
fn solutions(
    ev: &mut Evaluator,
    equations: &Expr,
    unknowns: &[Expr],
) -> Result<Option<Vec<Vec<Expr>>>> {
    let sides = need!(sides(equations)?);
    Ok(ev.at_desk(|desk| {
        unknowns
            .iter()
            .filter_map(Expr::symbol)
            .for_each(|name| _ = desk.variable(name));
        let (cx, given) = (
            desk.context(),
            unknowns
                .iter()
                .map(|unknown| desk.read(unknown))
                .collect::<Vec<_>>(),
        );
        let variables: Vec<_> = given
            .iter()
            .map(|unknown| {
                if unknown.is_variable() {
                    unknown.clone()
                } else {
                    Term::dummy("unknown", Domain::Real)
                }
            })
            .collect();
        let terms: Vec<_> = sides
            .iter()
            .map(|side| desk.read(side).substitute_all(&given, &variables))
            .collect();
        let outcome = bounded(ALLOWANCE, || {
            Some(match (&terms[..], &variables[..]) {
                ([term], [x])
                    if given == variables && !cx.facts.is_zero(term).is_yes()
                        || has_part_of(&sides[0], &unknowns[0]) && *x == given[0] =>
                {
                    in_one_unknown(desk, &cx, &sides[0], &unknowns[0])
                        .map(|values| values.into_iter().map(|value| vec![value]).collect())
                }
                _ => solve_system(&terms, &variables, &cx),
            })
        })?;
        let write = |values: Vec<Term>| {
            values
                .iter()
                .map(|value| desk.write(&value.substitute_all(&variables, &given)))
                .collect()
        };
        Some(
            desk.conclude(outcome, Vec::new())?
                .into_iter()
                .map(write)
                .collect(),
        )
    }))
}

/// The value of a part that makes an expression zero.
fn such_that(ev: &mut Evaluator, expr: &Expr, part: &Expr) -> Option<Expr> {
    let unknown = Expr::named("$unknown");
    let side = difference(expr).substituted(part, &unknown);
    let mut found: Vec<_> = ev.at_desk(|desk| {
        let outcome = bounded(ALLOWANCE, || {
            Some(solve::solve(
                &desk.read(&side),
                &desk.read(&unknown),
                &desk.context(),
            ))
        })?;
        Some(
            desk.conclude(outcome, Vec::new())?
                .iter()
                .map(|value| desk.write(value))
                .collect(),
        )
    })?;
    found.retain(|value| {
        !part
            .variables()
            .iter()
            .any(|&name| value.contains(&name.into()))
    });
    found.into_iter().rev().min_by_key(Expr::size)
}

functions! { "Equations", ev;
    /// The solutions of an equation, or of a list of them for a list of unknowns. `{}` means that there are none.
    /// Polynomials get all complex roots, other equations the real ones, and periodic ones those of one period.
    /// {Solve(x^2 == 4, x), Solve({x+y == 3, x-y == 1}, {x,y})} ==> {{x==(-2),x==2},{{x==2,y==1}}}
    rule Solve(equations: Code, variables: Expr) {
        let unknowns = unknowns(&variables)?;
        // Elsewhere an unknown counts as real, and `Conjugate(z)` would be `z` before it is seen here.
        let outer = std::mem::replace(&mut ev.assumptions.unknowns, variables.variables());
        let equations = ev.guard(|ev| ev.eval(&equations));
        ev.assumptions.unknowns = outer;
        ev.exactly(&[equations?], true, |ev, values| {
            let stated = |values: Vec<Expr>| {
                let mut stated: Vec<_> = unknowns.iter().cloned().zip(values).map(|(unknown, value)| Expr::call(sym::Equation, [unknown, value])).collect();
                if variables.is_list() { Expr::list(stated) } else { stated.remove(0) }
            };
            Ok(Some(match solutions(ev, &values[0], &unknowns)? {
                Some(found) => Expr::list(found.into_iter().map(stated)),
                None => Expr::call(Symbol::new("Solve"), [values[0].clone(), variables.clone()]),
            }))
        })?
    }

    /// One solution of an equation, or for lists, the list of the values in each solution.
    /// OldSolve(2*x+3 == 11, x) ==> 4
    algebraic OldSolve(equations: Expr, variables: Expr) {
        if variables.is_list() { solutions(ev, &equations, &unknowns(&variables)?)?.map(Expr::from) } else { such_that(ev, &equations, &variables) }
    }

    /// A value of a variable, or of any part, that makes an expression zero.
    /// SuchThat(2*Sin(y)-b, Sin(y)) ==> b/2
    algebraic SuchThat(expr: Expr, part: Expr) { such_that(ev, &expr, &part) }
}
