//! Declaring and inspecting operators.

use crate::library::prelude::*;
use crate::syntax::{Fixity, LOOSEST, Operator};

fn declare(ev: &mut Evaluator, name: Symbol, fixity: Fixity, precedence: usize) {
    ev.operators.declare(name, fixity, precedence as i64);
}

fn operator(ev: &Evaluator, name: Symbol) -> Result<Operator> {
    ev.operators
        .any(name)
        .ok_or_else(|| wrong(1, "an operator"))
}

fn infix(ev: &mut Evaluator, name: Symbol) -> Result<&mut Operator> {
    ev.operators
        .infix_mut(name)
        .ok_or_else(|| wrong(1, "an infix operator"))
}

functions! { "Operators", ev;
    /// Declares an infix operator, from the next statement on. A lower precedence binds tighter.
    /// Infix("<+>", 70) ==> True
    fn Infix(name: Name, precedence: Option<usize>) { declare(ev, *name, Fixity::Infix, precedence.unwrap_or(0)) }

    /// Declares a prefix operator.
    /// Prefix("~~", 50) ==> True
    fn Prefix(name: Name, precedence: Option<usize>) { declare(ev, *name, Fixity::Prefix, precedence.unwrap_or(0)) }

    /// Declares a postfix operator.
    /// Postfix("!?", 30) ==> True
    fn Postfix(name: Name, precedence: Option<usize>) { declare(ev, *name, Fixity::Postfix, precedence.unwrap_or(0)) }

    /// Declares a function whose last argument is written after its brackets.
    /// Bodied("Repeat", 60000) ==> True
    fn Bodied(name: Name, precedence: Option<usize>) {
        declare(ev, *name, Fixity::Bodied, precedence.unwrap_or(LOOSEST as usize))
    }

    /// Whether it is an infix operator.
    /// IsInfix("+") ==> True
    fn IsInfix(name: Name) { ev.operators.get(*name, Fixity::Infix).is_some() }

    /// Whether it is a prefix operator.
    /// IsPrefix("Not") ==> True
    fn IsPrefix(name: Name) { ev.operators.get(*name, Fixity::Prefix).is_some() }

    /// Whether it is a postfix operator.
    /// IsPostfix("!") ==> True
    fn IsPostfix(name: Name) { ev.operators.get(*name, Fixity::Postfix).is_some() }

    /// Whether its last argument is written after its brackets.
    /// IsBodied("While") ==> True
    fn IsBodied(name: Name) { ev.operators.get(*name, Fixity::Bodied).is_some() }

    /// An operator's precedence.
    /// OpPrecedence("*") ==> 40
    fn OpPrecedence(name: Name) { operator(ev, *name)?.precedence }

    /// The loosest left operand that prints without brackets.
    /// OpLeftPrecedence("+") ==> 70
    fn OpLeftPrecedence(name: Name) { operator(ev, *name)?.left }

    /// The loosest right operand that prints without brackets.
    /// OpRightPrecedence("-") ==> 40
    fn OpRightPrecedence(name: Name) { operator(ev, *name)?.right }

    /// Makes an infix operator group to the right.
    /// [ Infix("<+>", 70); RightAssociative("<+>"); ] ==> True
    fn RightAssociative(name: Name) { infix(ev, *name)?.groups_right = true }

    /// Sets the loosest left operand that prints without brackets.
    /// [ Infix("<+>", 70); LeftPrecedence("<+>", 40); OpLeftPrecedence("<+>"); ] ==> 40
    fn LeftPrecedence(name: Name, precedence: usize) { infix(ev, *name)?.left = precedence as i64 }

    /// Sets the loosest right operand that prints without brackets.
    /// [ Infix("<+>", 70); RightPrecedence("<+>", 40); OpRightPrecedence("<+>"); ] ==> 40
    fn RightPrecedence(name: Name, precedence: usize) { infix(ev, *name)?.right = precedence as i64 }
}
