//! Raising, trapping and collecting errors, and checks for test suites.

use std::rc::Rc;

use super::output::echo;
use crate::eval::{ErrorKind, Failure};
use crate::expr::{Call, keyed};
use crate::library::prelude::*;
use crate::tidy::forms;

/// The list of the errors that `Assert` has noted.
fn tableau(ev: &mut Evaluator) -> Rc<Call> {
    match &ev.memory.error_tableau {
        Some(Expr::Call(list)) => list.clone(),
        _ => {
            ev.memory.error_tableau = Some(Expr::list([]));
            tableau(ev)
        }
    }
}

fn assert(ev: &mut Evaluator, class: Expr, detail: Expr, condition: &Expr) -> bool {
    if !condition.is(sym::True) {
        tableau(ev).change(|entries| entries.push(Expr::list([class, detail])));
    }
    condition.is(sym::True)
}

fn plain(ev: &Evaluator, value: &Expr) -> String {
    value
        .as_text()
        .map_or_else(|| ev.print(value), str::to_owned)
}

/// Says what went wrong, unless the check holds.
fn report(ev: &mut Evaluator, holds: bool, [written, found, expected]: [&Expr; 3]) -> Result<bool> {
    if !holds {
        let place = written
            .as_call()
            .and_then(|call| call.span())
            .map_or_else(String::new, |span| span.place() + "\n");
        let [written, found, expected] = [written, found, expected].map(|expr| ev.print(expr));
        let stars = "*".repeat(18);
        ev.write(&format!("{stars}\n{place}{written} evaluates to {found} which differs from {expected}\n{stars}\n"))?;
    }
    Ok(holds)
}

fn agree(a: &Expr, b: &Expr) -> bool {
    match (a.as_call(), b.as_call()) {
        _ if a == b => true,
        (Some(left), Some(right)) if a.is_list_or_equation() && left.head() == right.head() => {
            left.len() == right.len()
                && left.descend(|| {
                    left.items()
                        .iter()
                        .zip(right.items().iter())
                        .all(|(a, b)| agree(a, b))
                })
        }
        _ => forms::is_zero(&(a - b)) == Some(true),
    }
}

/// Checks that two formulas have the same value for all truth values of the variables.
fn same_truth_table(ev: &mut Evaluator, variables: &[Expr], a: &Expr, b: &Expr) -> Result<bool> {
    let Some((variable, others)) = variables.split_first() else {
        let (found, expected) = (ev.evaluate(a)?, ev.evaluate(b)?);
        return report(ev, found == expected, [a, &found, &expected]);
    };
    let mut holds_at = |truth: Expr| {
        ev.nested(|ev| {
            same_truth_table(
                ev,
                others,
                &a.substituted(variable, &truth),
                &b.substituted(variable, &truth),
            )
        })
    };
    Ok(holds_at(Expr::TRUE)? && holds_at(Expr::FALSE)?)
}

fn verify_arithmetic(ev: &mut Evaluator, x: &Expr, n: &Expr, m: &Expr) -> Result<bool> {
    let (found, expected) = (
        (x.pow(n.clone()) - 1) * (x.pow(m.clone()) - 1),
        x.pow(n + m) - x.pow(n.clone()) - x.pow(m.clone()) + 1,
    );
    report(ev, agree(&found, &expected), [&found, &found, &expected])
}

functions! { "Errors and checks", ev;
    /// Fails with a message unless the condition is `True`.
    /// TrapError(Check(1 > 2, "too small"), GetCoreError()) ==> "too small"
    fn Check(condition: Expr, message: Code) {
        if !condition.is(sym::True) {
            let message = ev.eval(&message)?;
            return Err(Failure::new(ErrorKind::Check, plain(ev, &message)));
        }
    }

    /// The value of the body, or of the handler if the body fails. An interrupt is not trapped.
    /// TrapError(Head({}), none) ==> none
    fn TrapError(body: Code, handler: Code) {
        match ev.attempt(|ev| ev.eval(&body)) {
            Err(error) if error.kind.can_be_trapped() => {
                // A cell may have been answered as interrupted while the error was on its way here.
                ev.poll()?;
                ev.memory.trapped_error = error.message;
                ev.eval(&handler)?
            }
            other => other?,
        }
    }

    /// The message of the error that `TrapError` last caught.
    /// TrapError(Check(False, "no"), GetCoreError()) ==> "no"
    fn GetCoreError() { ev.memory.trapped_error.clone() }

    /// `Assert("class", detail) condition` notes an error unless the condition is `True`, and goes on.
    /// [ Assert("range", 5) 2 < 1; GetError("range"); ] ==> 5
    fn Assert(class: Expr, detail: Expr, condition: Expr) { assert(ev, class, detail, &condition) }

    /// The same, without a detail.
    /// Assert("range") 1 < 2 ==> True
    fn Assert(class: Expr, condition: Expr) { assert(ev, class, Expr::TRUE, &condition) }

    /// The same, with the class `"generic"`.
    /// Assert() 2 < 1 ==> False
    fn Assert(condition: Expr) { assert(ev, Expr::text("generic"), Expr::TRUE, &condition) }

    /// Whether any error, or one of a class, has been noted.
    /// IsError() ==> False
    fn IsError(class: Option<Expr>) {
        let entries = tableau(ev).items();
        class.map_or(!entries.is_empty(), |class| keyed::position(&entries, &class).is_some())
    }

    /// The detail of the first noted error of a class, or `False`.
    /// GetError("range") ==> False
    fn GetError(class: Expr) {
        keyed::entry(&tableau(ev), &class).and_then(|entry| entry.get(1)).unwrap_or(Expr::FALSE)
    }

    /// Forgets the first noted error of a class. Gives whether there was one.
    /// ClearError("range") ==> False
    fn ClearError(class: Expr) {
        let list = tableau(ev);
        keyed::position(&list.items(), &class).map(|at| list.change(|entries| entries.remove(at))).is_some()
    }

    /// Forgets all noted errors.
    /// [ Assert() False; ClearErrors(); IsError(); ] ==> False
    fn ClearErrors() { ev.memory.error_tableau = None }

    /// The noted errors, as a list of `{class,detail}`.
    /// [ Assert("range", 5) False; GetErrorTableau(); ] ==> {{"range",5}}
    fn GetErrorTableau() { Expr::Call(tableau(ev)) }

    /// Writes the noted errors, and forgets them.
    /// [ Assert("range") False; (ToString() DumpErrors()) = "Error: range" : Nl(); ] ==> True
    fn DumpErrors() {
        for [class, detail] in tableau(ev).items().iter().filter_map(|entry| entry.arguments(sym::List)) {
            let class = plain(ev, &class);
            let title = if class == "warning" { "Warning".to_owned() } else { format!("Error: {class}") };
            let detail = if detail.is(sym::True) { String::new() } else { format!(": {}", plain(ev, &detail)) };
            ev.write(&format!("{title}{detail}\n"))?;
        }
        ev.memory.error_tableau = None
    }

    /// Whether two values are the same. If not, it writes what differs.
    /// Verify(1+1, 2) ==> True
    fn Verify(question: Code, answer: Expr) {
        let found = ev.eval(&question)?;
        report(ev, found == answer, [&question.source(), &found, &answer])?
    }

    /// Like `Verify`, for values that are equal as mathematics.
    /// TestYacas((x+1)^2, x^2+2*x+1) ==> True
    fn TestYacas(question: Code, answer: Expr) {
        let found = ev.eval(&question)?;
        report(ev, agree(&found, &answer), [&question.source(), &found, &answer])?
    }

    /// Writes a note about a test that is known to fail, and gives whether it now holds.
    /// KnownFailure(1 = 2) ==> False
    fn KnownFailure(test: Code) {
        echo(ev, &[Expr::text("Known failure: "), test.source()])?;
        let holds = ev.eval(&test)?.is(sym::True);
        ev.write(if holds { "Failure resolved!\n" } else { "" })?;
        holds
    }

    /// Checks that one formula implies another.
    /// LogicVerify(p And q, q) ==> True
    fn LogicVerify(premise: Expr, conclusion: Expr) {
        let claim = Expr::call(sym::Implies, [premise, conclusion]);
        let found = ev.call(Symbol::new("CanProve"), std::slice::from_ref(&claim))?;
        report(ev, found.is(sym::True), [&claim, &found, &Expr::TRUE])?
    }

    /// Checks that two formulas have the same truth table.
    /// LogicTest({p,q}, Not (p And q), Not p Or Not q) ==> True
    fn LogicTest(variables: List, first: Expr, second: Expr) { same_truth_table(ev, &variables, &first, &second)? }

    /// Checks the product of `x^n-1` and `x^m-1` against its expansion.
    /// VerifyArithmetic(7, 30, 40) ==> True
    fn VerifyArithmetic(x: Expr, n: Expr, m: Expr) { verify_arithmetic(ev, &x, &n, &m)? }

    /// Runs `VerifyArithmetic` on so many random inputs.
    /// RandVerifyArithmetic(3) ==> True
    fn RandVerifyArithmetic(count: usize) {
        let mut holds = true;
        for _ in 0..count {
            ev.poll()?;
            let [x, n, m] = [300, 80, 90].map(|most| Expr::Int(ev.memory.random.below(most) as i64 + 1));
            holds &= verify_arithmetic(ev, &x, &n, &m)?;
        }
        holds
    }

    /// Checks that `Div` and `Rem` of integers or polynomials give back the dividend.
    /// VerifyDiv(x^2+1, x-1) ==> True
    fn VerifyDiv(dividend: Expr, divisor: Expr) {
        let pair = [dividend.clone(), divisor.clone()];
        let found = ev.call(sym::Div, &pair)? * divisor + ev.call(Symbol::new("Rem"), &pair)?;
        report(ev, agree(&found, &dividend), [&found, &found, &dividend])?
    }
}
