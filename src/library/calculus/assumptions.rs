//! Assumptions, and the provisos of results.

use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::facts::Facts;
use crate::symbolic::term::{Condition, Reader, Relation};
use crate::tidy::write::Writer;

pub const TESTS: [&str; 6] = [
    "IsReal",
    "IsInteger",
    "IsPositiveInteger",
    "IsNonNegativeInteger",
    "IsEven",
    "IsOdd",
];

/// `a < b < c` as `a < b And b < c`, if both comparisons go the same way.
fn unchained(condition: &Expr) -> Option<Expr> {
    let rises = |head| match head {
        sym::Less | sym::LessOrEqual => Some(true),
        sym::Greater | sym::GreaterOrEqual => Some(false),
        _ => None,
    };
    let head = condition.head()?;
    let [first, last] = condition.arguments(head)?;
    let [_, middle] = first.arguments(first.head()?)?;
    if rises(head)? != rises(first.head()?)? {
        return None;
    }
    Some(Expr::call(
        sym::And,
        [first, Expr::call(head, [middle, last])],
    ))
}

/// A condition with its operands evaluated, but not its comparisons and tests, which would ask about structure.
pub fn with_operands(ev: &mut Evaluator, condition: &Expr) -> Result<Expr> {
    use sym::*;
    if let Some(pair) = unchained(condition) {
        return halt::stack::deeper(|| with_operands(ev, &pair));
    }
    match condition.head() {
        Some(And | Or | Not | List) => condition.try_map(|part| with_operands(ev, part)),
        Some(head)
            if matches!(
                head,
                Less | Greater
                    | LessOrEqual
                    | GreaterOrEqual
                    | Same
                    | Differs
                    | Equation
                    | Inequation
            ) || TESTS.contains(&&*head.name()) =>
        {
            condition.try_map(|operand| ev.evaluate(operand))
        }
        _ => ev.evaluate(condition),
    }
}

/// The conditions that are joined by `And` or listed.
fn conjuncts(condition: &Expr) -> Vec<Expr> {
    match condition.as_call() {
        Some(call) if matches!(call.head(), sym::And | sym::List) => {
            call.descend(|| call.items().iter().flat_map(conjuncts).collect())
        }
        _ => vec![condition.clone()],
    }
}

/// Whether the judge can take it as a fact.
fn is_assumable(written: &Expr, condition: &Condition) -> bool {
    let is_test = written
        .head()
        .is_some_and(|head| TESTS.contains(&&*head.name()));
    let is_of_variable = written
        .children()
        .iter()
        .all(|operand| operand.as_call().is_none() || operand.variables().is_empty());
    match condition {
        _ if written.truth().is_some() => true,
        _ if is_test => is_of_variable,
        Condition::Is(term, relation) => {
            *relation != Relation::Zero
                && !term.is_undefined()
                && !Facts::none().with_real_unknowns().is_real(term).is_no()
        }
        // A comparison with `Infinity`.
        Condition::All(parts) | Condition::Any(parts)
            if parts.is_empty() && written.truth().is_none() =>
        {
            true
        }
        _ => false,
    }
}

fn assume(ev: &mut Evaluator, conditions: &[Expr]) -> Result<()> {
    let mut read = Vec::new();
    for condition in conditions {
        for written in conjuncts(&context::exactly(|| with_operands(ev, condition))?) {
            match Reader::default()
                .condition(&written)
                .filter(|condition| is_assumable(&written, condition))
            {
                Some(condition) if condition == Condition::TRUE => {}
                Some(condition) => read.push((written, condition)),
                None => {
                    let expected = "a comparison of real values with <, <=, >, >= or !=, or a test of a variable such as IsInteger(n)";
                    return fail(format!(
                        "{} cannot be assumed: a condition must be {expected}",
                        ev.print(&written)
                    ));
                }
            }
        }
    }
    match ev.assumptions.assume(read) {
        Ok(()) => Ok(()),
        Err(written) => fail(format!(
            "{} cannot hold together with the other assumptions, so nothing was assumed",
            ev.print(&written)
        )),
    }
}

/// A proviso in a form that is decided once its variables have values.
fn testable(proviso: &Condition) -> Expr {
    let written = Writer::default().condition(proviso);
    written
        .arguments::<2>(sym::Inequation)
        .map_or(written, |sides| Expr::call(sym::Differs, sides))
}

functions! { "Assumptions and provisos", ev;
    /// Takes conditions as true from now on: comparisons, and `IsReal`, `IsInteger`, `IsPositiveInteger`,
    /// `IsNonNegativeInteger`, `IsEven` or `IsOdd` of a variable. A contradiction is an error, and changes nothing.
    /// [ Assume(a > 0); Sqrt(a^2); ] ==> a
    fn Assume(first: Held, others: Vec<Held>) {
        assume(ev, &[first].into_iter().chain(others).map(|held| held.0).collect::<Vec<_>>())?
    }

    /// `Assuming(conditions) body` takes the conditions as true for the body only.
    /// Assuming(IsInteger(n)) Cos(n*Pi) ==> (-1)^n
    fn Assuming(conditions: Code, rest: Vec<Code>) {
        let mut conditions: Vec<_> = [conditions].into_iter().chain(rest).collect();
        let body = need!(conditions.pop());
        ev.with_assumptions(|ev| {
            assume(ev, &conditions.iter().map(|code| code.source()).collect::<Vec<_>>())?;
            ev.eval(&body)
        })?
    }

    /// The list of what is assumed.
    /// Assuming(0 < x And x < 1) Assumptions() ==> {0<x,x<1}
    fn Assumptions() { ev.assumptions.written() }

    /// Drops the assumptions on some variables, or without arguments all of them.
    /// [ Assume(a > 0, b > 0); Forget(a); Assumptions(); ] ==> {b>0}
    fn Forget(variables: Vec<HeldName>) {
        ev.assumptions.forget(|name| variables.is_empty() || variables.iter().any(|variable| **variable == name))
    }

    /// `True` or `False` if that follows for all real values that the assumptions allow, and otherwise `Unknown`.
    /// {Is(x^2+1 > 0), Is(x > 0), Assuming(x > 1) Is(x^2 < x)} ==> {True,Unknown,False}
    fn Is(condition: Held) {
        let written = context::exactly(|| with_operands(ev, &condition))?;
        let condition = Reader::default().condition(&written).ok_or_else(|| wrong(1, "a comparison, or a test such as IsInteger(n)"))?;
        ev.assumptions.judge(&condition).known().map_or_else(|| Expr::named("Unknown"), Expr::from)
    }

    /// The value, and the list of the conditions under which it holds. It gives no note.
    /// Provisos(Integrate(x, 0, Infinity) Exp(-a*x)) ==> {1/a,{a>0}}
    fn Provisos(expr: Code) {
        let (value, provisos) = ev.collecting_provisos(|ev| ev.eval(&expr))?;
        vec![value, Expr::list(provisos.iter().map(testable))]
    }
}
