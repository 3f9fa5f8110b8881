//! Worked solutions.

use crate::eval::Desk;
use crate::halt::effort::bounded;
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::limit::{one_sided, two_sided};
use crate::symbolic::steps::{Step, Teacher};
use crate::symbolic::term::Term;
use crate::syntax::Printer;
use crate::tidy::forms;

const BY_MACHINE: &str = "No school method was found, so the general algorithm gives the result";
const KINDS: [&str; 7] = [
    "D",
    "Deriv",
    "Integrate",
    "Limit",
    "Solve",
    "RowReduce",
    "Apart",
];

/// The steps after the problem itself, and the reason that leads from the last of them to the value.
type Working = (Vec<Step<Expr>>, String);

fn rewritten<T>(steps: Vec<Step<T>>, write: impl Fn(&T) -> Expr) -> Vec<Step<Expr>> {
    steps
        .into_iter()
        .map(|(reason, form)| (reason, write(&form)))
        .collect()
}

fn working(
    desk: &Desk,
    head: Symbol,
    items: &[Expr],
    value: &Expr,
    show: &dyn Fn(&Term) -> String,
) -> Option<Working> {
    let (cx, kind) = (desk.context(), head.name());
    let variable = match (&*kind, items) {
        ("RowReduce", _) => Symbol::new("x"),
        ("Apart", [f]) => *f.variables().first()?,
        ("Solve" | "Apart", _) => items.get(1)?.symbol()?,
        _ => items.first()?.symbol()?,
    };
    let x = desk.variable(variable);
    let teacher = Teacher {
        x: &x,
        cx: &cx,
        show,
    };
    let read = |expr: &Expr| forms::is_formula(expr).then(|| desk.read(expr));
    let write = |term: &Term| desk.write_terms(term);
    let is_value =
        |term: &Term| read(value).is_some_and(|value| cx.facts.is_zero(&(value - term)).is_yes());
    Some(match (&*kind, items) {
        ("D" | "Deriv", [_, f]) => {
            let steps = teacher
                .derivative(&read(f)?)
                .filter(|steps| steps.last().is_some_and(|(_, last)| is_value(last)))?;
            (rewritten(steps, write), "Simplify".into())
        }
        ("Integrate", [_, f]) => {
            let steps = teacher.integral(&read(f)?)?;
            let reason = if is_value(&steps.last()?.1) {
                "Simplify"
            } else {
                "Simplify, up to a constant"
            };
            (rewritten(steps, write), reason.into())
        }
        ("Integrate", [_, from, to, f]) => {
            let (_, found) = teacher.integral(&read(f)?)?.pop()?;
            let ends = [
                found.substitute(&x, &read(to)?),
                found.substitute(&x, &read(from)?),
            ];
            let reason = format!("Take the antiderivative {} between the ends", show(&found));
            let step = is_value(&(&ends[0] - &ends[1]))
                .then(|| (reason, Expr::call(sym::Minus, ends.each_ref().map(write))))?;
            (vec![step], "Simplify".into())
        }
        ("Limit", [place @ .., f]) => {
            let point = read(place.get(1)?)?;
            let limit = |term: &Term| match place.get(2).and_then(Expr::symbol) {
                Some(side) => one_sided(
                    term,
                    &x,
                    &point,
                    if &*side.name() == "Left" { -1 } else { 1 },
                    &cx,
                ),
                None if let Some(sign) = point.infinity_sign() => {
                    one_sided(term, &x, &point, -sign, &cx)
                }
                None => two_sided(term, &x, &point, &cx),
            };
            let (steps, reason) = teacher.limit(&read(f)?, &point, &limit)?;
            (
                rewritten(steps, |form| {
                    Expr::call(head, [place, &[write(form)]].concat())
                }),
                reason,
            )
        }
        ("Solve", [equation, _]) => {
            let [left, right] = equation
                .arguments(sym::Equation)
                .unwrap_or([equation.clone(), Expr::ZERO]);
            let (steps, reason) = teacher.equation(&read(&left)?, &read(&right)?)?;
            let either = |cases: &Vec<[Term; 2]>| {
                let equations = cases
                    .iter()
                    .map(|sides| Expr::call(sym::Equation, sides.each_ref().map(write)));
                equations
                    .reduce(|a, b| Expr::call(sym::Or, [a, b]))
                    .unwrap_or(false.into())
            };
            (rewritten(steps, either), reason)
        }
        ("RowReduce", [matrix]) => {
            let row = |row: &Expr| {
                row.items_of(sym::List)?
                    .iter()
                    .map(read)
                    .collect::<Option<Vec<_>>>()
            };
            let steps = teacher.row_reduction(
                matrix
                    .items_of(sym::List)?
                    .iter()
                    .map(row)
                    .collect::<Option<_>>()?,
            )?;
            (
                rewritten(steps, |rows| {
                    Expr::list(rows.iter().map(|row| Expr::list(row.iter().map(write))))
                }),
                "Simplify".into(),
            )
        }
        ("Apart", [f, ..]) => {
            let (steps, reason) = teacher.partial_fractions(&read(f)?)?;
            (rewritten(steps, write), reason)
        }
        _ => return None,
    })
}

/// From the problem to its value.
fn steps(ev: &mut Evaluator, problem: &Node) -> Result<Vec<Step<Expr>>> {
    let parts = problem
        .source()
        .parts()
        .filter(|(head, _)| KINDS.contains(&&*head.name()));
    let (head, items) = parts.ok_or_else(|| {
        wrong(
            1,
            "a call of D, Integrate, Limit, Solve, RowReduce or Apart",
        )
    })?;
    let value = ev.eval(problem)?;
    if value.any(&mut |part| part.has_head(head)) && head != sym::Deriv {
        return fail(format!(
            "{} finds no result here, so there are no steps",
            head.name()
        ));
    }
    let is_bodied = !matches!(&*head.name(), "Solve" | "RowReduce" | "Apart");
    let hidden = items.first().and_then(Expr::symbol).filter(|_| is_bodied);
    let items: Vec<_> = ev.block(|ev| {
        if let Some(name) = hidden.filter(|name| {
            ev.scopes
                .peek(*name)
                .is_some_and(|value| value.symbol().is_none())
        }) {
            ev.scopes.declare(name, None);
        }
        items
            .iter()
            .map(|item| context::exactly(|| ev.evaluate(item)))
            .collect::<Result<_>>()
    })?;
    let operators = ev.operators.clone();
    let show = |term: &Term| Printer::new(&operators).print(&Expr::from(term));
    let found = ev.at_desk(|desk| {
        bounded(super::ALLOWANCE, || {
            working(desk, head, &items, &value, &show)
        })
    });
    let (middle, reason) = found.unwrap_or_else(|| (Vec::new(), BY_MACHINE.into()));
    let given = if is_bodied {
        Expr::call(head, items)
    } else {
        items[0].clone()
    };
    let mut steps = [
        vec![("The problem".into(), given)],
        middle,
        vec![(reason, value)],
    ]
    .concat();
    steps.dedup_by(|later, earlier| later.1 == earlier.1);
    Ok(steps)
}

fn listed(steps: Vec<Step<Expr>>) -> Expr {
    Expr::list(
        steps
            .into_iter()
            .map(|(reason, form)| Expr::list([Expr::text(reason), form])),
    )
}

functions! { "Worked solutions", ev;
    /// The working of a derivative, integral, limit, equation, row reduction or partial fraction, as `{"reason", expression}`.
    /// Each expression equals the one before: an integral up to a constant, an equation in its solutions, a matrix in its row space.
    /// StepList(D(x) x^3)[2] ==> {"Power rule",3*x^2}
    fn StepList(problem: Code) { listed(steps(ev, &problem)?) }

    /// Shows the working that `StepList` gives, and gives the value.
    /// [ ToString() (s := Steps(Solve(2*x+1 == 7, x))); s; ] ==> {x==3}
    fn Steps(problem: Code) {
        let steps = steps(ev, &problem)?;
        let value = steps[steps.len() - 1].1.clone();
        ev.call(Symbol::new("Grid"), &[listed(steps)])?;
        value
    }
}
