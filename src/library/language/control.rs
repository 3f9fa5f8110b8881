//! Blocks, branches, loops and the control of evaluation.

use std::cmp::Ordering;

use crate::eval::{Error, ErrorKind, Failure};
use crate::halt::litter::Gathering;
use crate::halt::progress::Steps;
use crate::library::algebra::arithmetic::operate;
use crate::library::prelude::*;
use crate::syntax::TIGHT_IF;
use crate::tidy::order::compare;

#[inline]
pub fn block(ev: &mut Evaluator, statements: &[Node]) -> Result<Expr> {
    let Some((last, others)) = statements.split_last() else {
        return Ok(Expr::TRUE);
    };
    ev.block(
        #[inline(always)]
        |ev| {
            for statement in others {
                ev.eval(statement)?.discard();
            }
            ev.eval(last)
        },
    )
}

#[inline]
pub fn choose(
    ev: &mut Evaluator,
    condition: &Node,
    then: &Node,
    otherwise: Option<&Node>,
) -> Result<Expr> {
    if ev.decide(condition)? {
        ev.eval(then)
    } else {
        otherwise.map_or(Ok(Expr::FALSE), |node| ev.eval(node))
    }
}

pub fn repeat_while(ev: &mut Evaluator, condition: &Node, body: &Node) -> Result<Expr> {
    while ev.decide(condition)? {
        ev.poll()?;
        ev.eval(body)?.discard();
    }
    Ok(Expr::TRUE)
}

/// The values of `body`, with a local variable that runs from `from` to `to`. `None` if its steps cannot be counted.
pub fn tabulate(
    ev: &mut Evaluator,
    body: &Node,
    variable: Symbol,
    [from, to, step]: [Expr; 3],
) -> Result<Option<Vec<Expr>>> {
    let direction = need!(compare(&step, &Expr::ZERO).filter(|direction| direction.is_ne()));
    let count = ((&to - &from) / &step)
        .rational()
        .map_or(0, |steps| (steps.floor() + 1).saturated().max(0) as usize);
    halt::check_items(count);
    let steps = Steps::new(count);
    ev.block(|ev| {
        ev.scopes.declare(variable, None);
        let (mut values, mut current) = (Gathering(Vec::new()), from);
        // Machine integers need no rules, and their count is checked already.
        while let (Expr::Int(at), &Expr::Int(last), &Expr::Int(step @ 1..)) =
            (&mut current, &to, &step)
            && *at < last.saturating_sub(step)
            && !ev.functions.is_arithmetic_changed
        {
            ev.poll()?;
            steps.begin_next();
            ev.scopes.set(variable, Expr::Int(*at))?;
            values.0.push(ev.eval(body)?);
            *at += step;
        }
        while need!(compare(&current, &to)) != direction {
            ev.poll()?;
            steps.begin_next();
            halt::check_items(values.0.len());
            ev.scopes.set(variable, current.clone())?;
            values.0.push(ev.eval(body)?);
            let next = operate(ev, sym::Plus, &current, &step)?;
            if compare(&next, &current) == Some(Ordering::Equal) {
                return fail("the step is too small to change the variable at this precision");
            }
            current = next;
        }
        Ok(Some(values.finish()))
    })
}

/// A branch that is kept for later, when the locals will be gone. Names that it assigns or binds itself stay.
fn with_locals_put_in(ev: &Evaluator, branch: &Node) -> Expr {
    fn put_in(ev: &Evaluator, code: &Expr, own: &[Symbol]) -> Expr {
        let value = code
            .symbol()
            .filter(|name| !own.contains(name))
            .and_then(|name| ev.scopes.local(name));
        value
            .cloned()
            .unwrap_or_else(|| code.map(|part| put_in(ev, part, own)))
    }
    let branch = branch.source();
    let mut own = branch.bound_variables();
    branch.for_each(&mut |part| match part.parts() {
        Some((sym::Local, names)) => own.extend(names.iter().filter_map(Expr::symbol)),
        Some((head, items))
            if matches!(&*head.name(), ":=" | "++" | "--" | "Set" | "ForEach")
                && !items.is_empty() =>
        {
            own.extend(items[0].items_or_itself().iter().filter_map(Expr::symbol));
        }
        _ => {}
    });
    put_in(ev, &branch, &own)
}

/// What an `if` gives, with or without an `else`, when its condition is neither `True` nor `False`.
pub fn undecided_if(
    ev: &Evaluator,
    condition: Expr,
    then: &Node,
    otherwise: Option<&Node>,
) -> Expr {
    let first = Expr::call(sym::LowerIf, [condition, with_locals_put_in(ev, then)]);
    match otherwise {
        Some(otherwise) => Expr::call(sym::Else, [first, with_locals_put_in(ev, otherwise)]),
        None => first,
    }
}

/// The error for an `else` that has something other than an `if` before it.
fn stray_else(before: &Expr) -> Error {
    let mut firsts =
        std::iter::successors(Some(before.clone()), |part| part.as_call()?.get(0)).take(100);
    let hint = match firsts.any(|part| part.has_head(sym::LowerIf)) {
        true => TIGHT_IF,
        false => {
            "after `:=` or `<--`, put the whole choice in brackets; and no `;` goes before `else`"
        }
    };
    Failure::new(
        ErrorKind::Evaluation,
        "this `else` does not follow an `if` and its body",
    )
    .with_hint(hint)
}

functions! { "Control flow", ev;
    /// Runs statements in order, and gives the last value. It is written `[ a; b; ]`.
    /// [ a := 2; a+1; ] ==> 3
    fn Prog(statements: Vec<Code>) { block(ev, &statements.into_iter().map(|code| code.0).collect::<Vec<_>>())? }

    /// Evaluates one branch. The condition must give `True` or `False`. A missing branch gives `False`.
    /// If(1 < 2, yes, no) ==> yes
    fn If(condition: Code, then: Code, otherwise: Option<Code>) { choose(ev, &condition, &then, otherwise.as_deref())? }

    /// `if (condition) body` stays while the condition is undecided. Put a body with operators in brackets.
    /// if (1 < 2) yes ==> yes
    fn "if"(condition: Expr, body: Code) {
        match condition.truth() {
            Some(true) => ev.eval(&body)?,
            Some(false) => Expr::FALSE,
            None => undecided_if(ev, condition, &body, None),
        }
    }

    /// Gives `if` its other branch.
    /// if (2 < 1) yes else no ==> no
    fn "else"(branch: Code, otherwise: Code) {
        let Some((sym::LowerIf, [condition, then])) = branch.as_call().map(|call| (call.head, call.arguments())) else {
            return Err(stray_else(&branch.source()));
        };
        let condition = ev.eval(condition)?;
        match condition.truth() {
            Some(truth) => ev.eval(if truth { then } else { &otherwise })?,
            None => undecided_if(ev, condition, then, Some(&otherwise)),
        }
    }

    /// `While(condition) body` repeats the body for as long as the condition is `True`.
    /// [ n := 1; While(n < 100) n := 2*n; n; ] ==> 128
    fn While(condition: Code, body: Code) { repeat_while(ev, &condition, &body)? }

    /// `Until(condition) body` runs the body, and again for as long as the condition is `False`.
    /// [ n := 1; Until(n > 5) n++; n; ] ==> 6
    fn Until(condition: Code, body: Code) {
        loop {
            ev.poll()?;
            ev.eval(&body)?;
            if !ev.eval(&condition)?.is(sym::False) {
                break;
            }
        }
    }

    /// `For(start, condition, step) body` is a loop as in C. Its variable is not made local.
    /// [ s := 0; For(k := 1, k <= 4, k++) s := s+k; s; ] ==> 10
    fn For(start: Code, condition: Code, step: Code, body: Code) {
        ev.eval(&start)?;
        while ev.eval(&condition)?.is(sym::True) {
            ev.poll()?;
            ev.eval(&body)?.discard();
            ev.eval(&step)?.discard();
        }
    }

    /// `ForEach(variable, list) body` runs the body with a local variable set to each item of a list or an array.
    /// [ s := 0; ForEach(k, {1,2,3}) s := s+k; s; ] ==> 6
    fn ForEach(variable: HeldName, list: Expr, body: Code) {
        let items = list.holder().ok_or_else(|| wrong(2, "a list or an array"))?;
        ev.block(|ev| {
            ev.scopes.declare(*variable, None);
            let steps = Steps::new(items.len());
            for item in (0..).map_while(|index| items.get(index)) {
                ev.poll()?;
                steps.begin_next();
                ev.scopes.set(*variable, item)?;
                ev.eval(&body)?.discard();
            }
            Ok(())
        })?
    }

    /// The list of the body's values, as a local variable runs from one value to another in steps.
    /// Table(k^2, k, 1, 7, 2) ==> {1,9,25,49}
    fn Table(body: Code, variable: HeldName, from: Expr, to: Expr, step: Expr) {
        if step.is_zero() {
            return Err(wrong(5, "a number other than 0"));
        }
        tabulate(ev, &body, *variable, [from, to, step])?
    }

    /// An expression as it is written, without evaluating it.
    /// Hold(1+1) ==> 1+1
    fn Hold(expr: Held) { expr.0 }

    /// Evaluates a value once more.
    /// Eval(Hold(1+1)) ==> 2
    fn Eval(expr: Expr) { ev.evaluate(&expr)? }

    /// Replaces each `@v` by the value of `v`, and then evaluates the whole.
    /// [ v := 5; `Hold(@v+1); ] ==> 5+1
    fn "`"(template: Held) {
        let code = ev.expand(&template)?;
        ev.evaluate(&code)?
    }

    /// Sets how deeply functions may call one another. It starts at 1000.
    /// MaxEvalDepth(5000) ==> True
    fn MaxEvalDepth(depth: Positive) { ev.max_depth = depth.saturated() as usize }
}
