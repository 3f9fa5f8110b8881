//! Equations.

use super::inequalities;
use crate::eval::Desk;
use crate::halt::effort::{SECOND, bounded};
use crate::library::prelude::*;
use crate::symbolic::facts::{Facts, Sample};
use crate::symbolic::functions::ABS;
use crate::symbolic::solve::ranges::{Search, has_doubtful_branch};
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::solve::{self, complex, families};
use crate::symbolic::term::{Condition, Domain, Reader, Term};
use crate::symbolic::{Context, Outcome};
use crate::tidy::forms::{self, difference};
use crate::tidy::functions::has_complex;

const ALLOWANCE: u64 = 4 * SECOND;
const SAMPLES: usize = 8;

/// The sides of the equations in a list, or joined by `And`. `None` if any is an inequality or the like.
pub(super) fn sides(equations: &Expr) -> Result<Option<Vec<Expr>>> {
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

/// Variables, or calls such as `w[1]` and `f(x)`. Those of a matrix are taken row by row.
pub(super) fn unknowns(names: &Expr) -> Result<Vec<Expr>> {
    let items: Vec<_> = names
        .items_or_itself()
        .iter()
        .flat_map(|row| row.items_or_itself().to_vec())
        .collect();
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

/// Whether an absolute value drops out for a real unknown, as `Abs(x^2+1)` does. Complex roots might then be false.
fn loses_size(term: &Term, unknown: &Term, real: &Term) -> bool {
    let sizes = |term: &Term| term.parts(&|part| part.is_call_of(&ABS)).len();
    sizes(&term.substitute(unknown, real)) < sizes(term)
}

/// Whether the term of a side was formed by a law that holds only for real unknowns.
fn relies_on_real_unknowns(desk: &Desk, side: &Expr, unknowns: &[Expr]) -> bool {
    let complex = Expr::call(sym::Complex, ["$re", "$im"].map(Expr::named));
    unknowns.iter().any(|unknown| {
        let late = desk
            .read(side)
            .substitute(&desk.read(unknown), &desk.read(&complex));
        desk.read(&side.substituted(unknown, &complex)) != late
    })
}

/// Whether values that need not be real fail in the equations as they are written, for some choice of the parameters.
/// A term takes an unknown to be real, and has `Exp(x/2)` for `Sqrt(Exp(x))`, which differs from it far from the real line.
fn fails_as_written(
    desk: &Desk,
    facts: &Facts,
    sides: &[Expr],
    unknowns: &[Expr],
    values: &[Term],
) -> bool {
    let has_unknown = |part: &Expr| unknowns.iter().any(|unknown| part.contains(unknown));
    let is_beyond_rational = |part: &Expr| match part.parts() {
        None | Some((sym::Plus | sym::Minus | sym::Times | sym::Divide, _)) => false,
        Some((sym::Power, items)) if items.last().is_some_and(Expr::is_integer) => false,
        Some(_) => !unknowns.contains(part) && has_unknown(part),
    };
    let fails = |side: &Expr| {
        let pairs = unknowns.iter().zip(values);
        let residue = desk.read(&pairs.fold(side.clone(), |side, (unknown, value)| {
            side.substituted(unknown, &value.into())
        }));
        // On a branch cut a ball is too wide to refute anything, or to confirm it.
        let is_confirmed = |sample: &Sample| {
            let value = sample.value(&residue.expand(), 160);
            value.is_some_and(|(value, _)| value.upper().to_f64() < 1e-20)
        };
        let mut samples = facts.samples(std::slice::from_ref(&residue)).take(SAMPLES);
        samples.any(|sample| {
            sample.refutes_zero(&residue) == Some(true)
                || (!is_confirmed(&sample) && relies_on_real_unknowns(desk, side, unknowns))
        })
    };
    let mut doubtful = sides
        .iter()
        .filter(|side| side.any(&mut |part| is_beyond_rational(part)));
    doubtful.any(|side| !values.iter().all(|value| facts.is_surely_real(value)) && fails(side))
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
        let is_single = match (&terms[..], &variables[..]) {
            ([term], [x]) => {
                *x == given[0]
                    && (has_part_of(&sides[0], &unknowns[0]) || !cx.facts.is_zero(term).is_yes())
            }
            _ => false,
        };
        let method = |cx: &Context| {
            let outcome = if is_single {
                in_one_unknown(desk, cx, &sides[0], &unknowns[0])
                    .map(|values| values.into_iter().map(|value| vec![value]).collect())
            } else {
                solve_system(&terms, &variables, cx)
            };
            let Outcome::Found { value, provisos } = &outcome else {
                return outcome;
            };
            let facts = cx.facts.assuming(&Condition::All(provisos.clone()));
            let is_false =
                |values: &&Vec<Term>| fails_as_written(desk, &facts, &sides, unknowns, values);
            let Some(values) = value.iter().find(is_false) else {
                return outcome;
            };
            // They may hold where the parameters make them real.
            values.iter().for_each(|value| cx.ask(value));
            Outcome::GaveUp
        };
        let search = Search {
            unknowns: &variables,
            method: &method,
            is_doubtful: |values: &Vec<Term>| values.iter().any(has_doubtful_branch),
        };
        let outcome = bounded(ALLOWANCE, || Some(search.run(&cx)))?;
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

/// The isolated solutions of the equations in a list that meet its inequalities.
fn restricted_solutions(
    ev: &mut Evaluator,
    list: &Expr,
    unknowns: &[Expr],
) -> Result<Option<Vec<Vec<Expr>>>> {
    let (equations, limits): (Vec<_>, Vec<_>) = list
        .items_or_itself()
        .iter()
        .cloned()
        .partition(|item| item.has_head(sym::Equation));
    // Only one period's solutions would be judged.
    if equations.is_empty()
        || list.any(&mut |part| matches!(part.head(), Some(sym::Sin | sym::Cos | sym::Tan)))
    {
        return Ok(None);
    }
    let limits: Option<Vec<_>> = limits
        .iter()
        .map(|limit| Reader::default().condition(limit))
        .collect();
    let (limits, found) = (
        Condition::All(need!(limits)),
        need!(solutions(ev, &Expr::list(equations), unknowns)?),
    );
    Ok(ev.at_desk(|desk| {
        let read = |exprs: &[Expr]| exprs.iter().map(|expr| desk.read(expr)).collect::<Vec<_>>();
        let (cx, mut kept) = (desk.context(), Vec::new());
        for values in found {
            let mut is_real = true;
            for value in read(&values) {
                is_real &= solve::real::is_real(&value, &cx)?;
            }
            if is_real
                && cx
                    .facts
                    .holds(
                        &limits
                            .map(&mut |term| term.substitute_all(&read(unknowns), &read(&values))),
                    )
                    .known()?
            {
                kept.push(values);
            }
        }
        Some(kept)
    }))
}

/// Whether the values that are `True` or `False` in a problem come from comparisons of size that were decided.
fn is_of_orders(typed: &Expr) -> bool {
    let is_test =
        |head: Symbol| matches!(head, sym::Same | sym::Differs) || head.name().starts_with("Is");
    typed.any(&mut inequalities::is_order)
        && !typed.any(&mut |part| part.head().is_some_and(is_test))
}

/// The answer of `Solve`.
fn solved(
    ev: &mut Evaluator,
    problem: &Expr,
    typed: &Expr,
    variables: &Expr,
) -> Result<Option<Expr>> {
    let unknowns = unknowns(variables)?;
    let stated = |values: Vec<Expr>| {
        let mut stated: Vec<_> = unknowns
            .iter()
            .cloned()
            .zip(values)
            .map(|(unknown, value)| Expr::call(sym::Equation, [unknown, value]))
            .collect();
        if variables.is_list() {
            Expr::list(stated)
        } else {
            stated.remove(0)
        }
    };
    let on_the_line = |ev: &mut Evaluator, comparisons: &Expr| {
        let parts = ev.at_desk(|desk| {
            bounded(ALLOWANCE, || {
                inequalities::parts(desk, comparisons, &unknowns[0])
            })
        })?;
        Some(
            parts
                .into_iter()
                .map(|part| {
                    if variables.is_list() {
                        Expr::list([part])
                    } else {
                        part
                    }
                })
                .collect::<Vec<_>>(),
        )
    };
    let decided = problem
        .items_or_itself()
        .iter()
        .find(|item| item.truth().is_some())
        .cloned();
    let sides = match decided {
        Some(_) if is_of_orders(typed) => None,
        Some(truth) => sides(&truth)?,
        None => sides(problem)?,
    };
    let found = match (sides, unknowns.len()) {
        (None, 1) => on_the_line(ev, problem),
        (None, _) => restricted_solutions(ev, problem, &unknowns)?
            .map(|found| found.into_iter().map(stated).collect()),
        (Some(sides), count) => match (solutions(ev, problem, &unknowns)?, &sides[..]) {
            (Some(found), _) => Some(found.into_iter().map(stated).collect()),
            // The real solutions may fill a range, or be known only from the slope. That there are none would say
            // nothing of complex ones.
            (None, [side])
                if count == 1 && !has_complex(side) && !has_part_of(side, &unknowns[0]) =>
            {
                on_the_line(ev, &Expr::call(sym::Equation, [side.clone(), Expr::ZERO]))
                    .filter(|parts| !parts.is_empty())
            }
            (None, _) => None,
        },
    };
    Ok(found.map(Expr::list))
}

fn side(comparison: &Expr, at: usize) -> Result<Expr> {
    use sym::*;
    match comparison.parts() {
        Some((Equation | Inequation | Less | Greater | LessOrEqual | GreaterOrEqual, sides))
            if sides.len() == 2 =>
        {
            Ok(sides[at].clone())
        }
        _ => Err(wrong(1, "an equation, written with ==, or an inequality")),
    }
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
    /// With inequalities in one real unknown it gives the parts of the line where all hold, rising. `{True}` is all of it.
    /// {Solve(x^2 == 4, x), Solve({x+y == 3, x-y == 1}, {x,y}), Solve(x^2 < 4, x)} ==> {{x==(-2),x==2},{{x==2,y==1}},{(-2)<x And x<2}}
    rule Solve(equations: Code, variables: Expr) {
        unknowns(&variables)?;
        let typed = equations.source();
        // Elsewhere an unknown counts as real, and `Conjugate(z)` would be `z` before it is seen here.
        let outer = std::mem::replace(&mut ev.assumptions.unknowns, variables.variables());
        let equations = ev.guard(|ev| ev.eval(&equations));
        ev.assumptions.unknowns = outer;
        ev.exactly(&[equations?], true, |ev, values| {
            let found = solved(ev, &values[0], &typed, &variables)?;
            Ok(Some(found.unwrap_or_else(|| Expr::call(Symbol::new("Solve"), [values[0].clone(), variables.clone()]))))
        })?
    }

    /// Every solution of an equation. Periodic families are written in new whole numbers `n1`, `n2` and so on.
    /// SolveAll(Sin(x) == 0, x) ==> {x==Pi*n1}
    algebraic SolveAll(equation: Expr, variable: Expr) {
        let unknowns = unknowns(&variable)?;
        let ([side], [unknown]) = (&need!(sides(&equation)?)[..], &unknowns[..]) else { return Ok(None) };
        let names = (1..).map(|count| Symbol::new(&format!("n{count}")));
        let turn = need!(names.filter(|name| ev.scopes.peek(*name).is_none()).map(Expr::from).find(|name| !side.contains(name)));
        ev.at_desk(|desk| {
            let (cx, given, x) = (desk.context(), desk.read(unknown), Term::dummy("x", Domain::Real));
            if cx.facts.conditions().iter().flat_map(|assumed| assumed.terms()).any(|term| term.has(&given)) || loses_size(&desk.read(side), &given, &x) {
                return None;
            }
            let outcome = bounded(ALLOWANCE, || Some(families::solve_all(&desk.read(side).substitute(&given, &x), &x, &cx)))?;
            let fails = |family: &families::Family| {
                let mut members = (-1..=1).map(|turns| &family.start + &family.step * turns);
                members.any(|member| fails_as_written(desk, &cx.facts, std::slice::from_ref(side), &unknowns, &[member]))
            };
            if matches!(&outcome, Outcome::Found { value, .. } if value.iter().any(fails)) {
                return None;
            }
            let stated = |family: &families::Family| {
                Expr::call(sym::Equation, [unknown.clone(), desk.write_terms(&(&family.start + &family.step * desk.read(&turn)))])
            };
            Some(Expr::list(desk.conclude(outcome, Vec::new())?.iter().map(stated)))
        })
    }

    /// The left side of an equation or an inequality.
    /// Lhs(a+b == c) ==> a+b
    fn Lhs(equation: Expr) { side(&equation, 0)? }

    /// The right side of an equation or an inequality.
    /// Rhs(a+b == c) ==> c
    fn Rhs(equation: Expr) { side(&equation, 1)? }

    /// One solution of an equation, or for lists, the list of the values in each solution.
    /// OldSolve(2*x+3 == 11, x) ==> 4
    algebraic OldSolve(equations: Expr, variables: Expr) {
        if variables.is_list() { solutions(ev, &equations, &unknowns(&variables)?)?.map(Expr::from) } else { such_that(ev, &equations, &variables) }
    }

    /// A value of a variable, or of any part, that makes an expression zero.
    /// SuchThat(2*Sin(y)-b, Sin(y)) ==> b/2
    algebraic SuchThat(expr: Expr, part: Expr) { such_that(ev, &expr, &part) }
}
