//! Variables and assignment.

use std::rc::Rc;

use super::{lists, rules};
use crate::eval::{CallNode, ErrorKind, Failure};
use crate::expr::Span;
use crate::library::algebra::arithmetic::operate;
use crate::library::prelude::*;
use crate::syntax::{TIGHT_IF, UNDERSCORE};

/// `left := right`, in each of its meanings.
#[inline(always)]
pub fn assign(
    ev: &mut Evaluator,
    left: &Node,
    right: &Node,
    place: Option<&Rc<Span>>,
) -> Result<Expr> {
    let Node::Variable(name) = left else {
        return assign_to_call(ev, left, right, place);
    };
    let value = ev.eval(right)?;
    ev.scopes.set(*name, value.clone())?;
    Ok(value)
}

#[inline(never)]
fn assign_to_call(
    ev: &mut Evaluator,
    left: &Node,
    right: &Node,
    place: Option<&Rc<Span>>,
) -> Result<Expr> {
    match left.as_call().map(|call| (call.head, call.arguments())) {
        Some((sym::Nth, [list, index])) => {
            let (list, index, value) = (ev.eval(list)?, ev.eval(index)?, ev.eval(right)?);
            lists::set_item(ev, &list, &index, value)?;
            Ok(Expr::TRUE)
        }
        Some((sym::List, _)) => {
            let value = ev.eval(right)?;
            store(ev, left, &value)
        }
        Some((sym::Blank, [first, _]))
            if first.as_call().is_none_or(|call| call.head == sym::Blank) =>
        {
            let message = format!(
                "{} is not a name",
                ev.excerpt(&left.source()).replace(" _", "_")
            );
            Err(Failure::new(ErrorKind::Evaluation, message).with_hint(UNDERSCORE))
        }
        Some((sym::LowerIf, [_, _])) => {
            let message = "this assigns to the whole `if`, not to the variable in it";
            Err(Failure::new(ErrorKind::Evaluation, message).with_hint(TIGHT_IF))
        }
        Some(_) => {
            let body = match right.as_call().map(|call| (call.head, call.arguments())) {
                Some((sym::Eval, [inner])) => ev.eval(inner)?,
                _ => right.source(),
            };
            let declaration = rules::declaration_of(ev, &left.source(), false)?;
            ev.define_function(declaration, &body, place.cloned())?;
            Ok(Expr::TRUE)
        }
        None => fail(format!(
            "{} is a constant, so nothing can be assigned to it",
            ev.excerpt(&left.source())
        )),
    }
}

/// Puts a value in a variable, an item or a list of those. Gives what was used of it.
pub fn store(ev: &mut Evaluator, target: &Node, value: &Expr) -> Result<Expr> {
    match (
        target,
        target
            .as_call()
            .map(|call: &CallNode| (call.head, call.arguments())),
    ) {
        (Node::Variable(name), _) => ev.scopes.set(*name, value.clone())?,
        (_, Some((sym::Nth, [list, index]))) => {
            let (list, index) = (ev.eval(list)?, ev.eval(index)?);
            lists::set_item(ev, &list, &index, value.clone())?;
        }
        (_, Some((sym::List, targets))) => {
            let Some(values) = value
                .items_of(sym::List)
                .filter(|values| values.len() >= targets.len())
            else {
                return fail(format!(
                    "a list of {} values is needed, but got {}",
                    targets.len(),
                    ev.excerpt(value)
                ));
            };
            let pairs = targets.iter().zip(values.iter());
            let stored =
                pairs.map(|(target, value)| halt::stack::deeper(|| store(ev, target, value)));
            return Ok(stored.collect::<Result<Vec<_>>>()?.into());
        }
        _ => {
            return fail(format!(
                "{} is not a variable, so it cannot be assigned to",
                ev.excerpt(&target.source())
            ));
        }
    }
    Ok(value.clone())
}

fn step(ev: &mut Evaluator, variable: &Node, head: Symbol) -> Result<()> {
    let value = ev.eval(variable)?;
    if value.symbol().is_some() && value == variable.source() {
        return Err(wrong(1, "a variable that has a value"));
    }
    let next = operate(ev, head, &value, &Expr::ONE)?;
    store(ev, variable, &next).map(drop)
}

fn clear(ev: &mut Evaluator, name: Symbol) -> Result<()> {
    *ev.scopes.place(name)? = None;
    Ok(())
}

/// The code with each of the names replaced by a new one.
pub fn with_local_symbols(ev: &mut Evaluator, names: &[Symbol], code: &Expr) -> Expr {
    let fresh = ev.generate_names(names);
    code.replaced(&|part| Some(fresh[names.iter().position(|&name| part.is(name))?].into()))
}

pub fn unique_constant(ev: &mut Evaluator) -> Expr {
    loop {
        ev.memory.constants_made += 1;
        let name = Symbol::new(&format!("C{}", ev.memory.constants_made));
        if ev.scopes.peek(name).is_none() {
            return name.into();
        }
    }
}

functions! { "Variables", ev;
    /// Assigns to a variable, a list of variables or an item of a list, or defines a function.
    /// A definition replaces all rules of that name and number of arguments.
    /// [ {p,q} := {1,2}; twice(x) := 2*x; twice(p+q); ] ==> 6
    fn ":="(left: Code, right: Code, at: Place) { assign(ev, &left, &right, at.0.as_ref())? }

    /// Gives a variable a value.
    /// [ Set(a, 2+3); a; ] ==> 5
    fn Set(variable: HeldName, value: Expr) { ev.scopes.set(*variable, value)? }

    /// Like `Set`, for a variable whose name is computed.
    /// [ MacroSet(Atom("v1"), 7); v1; ] ==> 7
    fn MacroSet(variable: Name, value: Expr) { ev.scopes.set(*variable, value)? }

    /// Takes away the values of variables.
    /// [ a := 1; Clear(a); a; ] ==> a
    fn Clear(variables: Vec<HeldName>) { variables.iter().try_for_each(|name| clear(ev, **name))? }

    /// Like `Clear`, for variables whose names are computed.
    /// [ a := 1; MacroClear(Hold(a)); a; ] ==> a
    fn MacroClear(variables: Vec<Name>) { variables.iter().try_for_each(|name| clear(ev, **name))? }

    /// Declares variables that last until the innermost block ends.
    /// [ a := 1; [ Local(a); a := 2; ]; a; ] ==> 1
    fn Local(variables: Vec<HeldName>) { variables.iter().for_each(|name| ev.scopes.declare(**name, None)) }

    /// Like `Local`, for variables whose names are computed.
    /// [ [ MacroLocal(Atom("a")); a := 2; ]; a; ] ==> a
    fn MacroLocal(variables: Vec<Name>) { variables.iter().for_each(|name| ev.scopes.declare(**name, None)) }

    /// Adds 1 to a variable.
    /// [ n := 1; n++; n; ] ==> 2
    fn "++"(variable: Code) { step(ev, &variable, sym::Plus)? }

    /// Subtracts 1 from a variable.
    /// [ n := 1; n--; n; ] ==> 0
    fn "--"(variable: Code) { step(ev, &variable, sym::Minus)? }

    /// Whether a variable has a value.
    /// [ a := 1; {IsBound(a), IsBound(b)}; ] ==> {True,False}
    fn IsBound(variable: Held) { variable.symbol().is_some_and(|name| ev.scopes.peek(name).is_some()) }

    /// The names of the global variables that have values, in alphabetical order.
    /// [ b := 1; a := 2; Variables(); ] ==> {a,b}
    fn Variables() {
        let is_plain = |name: &Symbol| !name.name().starts_with(['$', '%']);
        let mut names: Vec<_> = ev.scopes.globals().filter(is_plain).collect();
        halt::sort_by(&mut names, |a, b| a.name().cmp(&b.name()));
        names
    }

    /// Gives a global variable a value that is evaluated when it is first read.
    /// [ SetGlobalLazyVariable(a, Hold(2+3)); a; ] ==> 5
    fn SetGlobalLazyVariable(variable: HeldName, value: Expr) {
        ev.scopes.check_unprotected(*variable)?;
        ev.scopes.set_lazy(*variable, value)
    }

    /// Makes the present value of a global variable lazy.
    /// [ a := Hold(2+3); LazyGlobal(a); a; ] ==> 5
    fn LazyGlobal(variable: HeldName) {
        let value = ev.scopes.peek(*variable).cloned().ok_or_else(|| wrong(1, "a variable that has a value"))?;
        ev.scopes.set_lazy(*variable, value)
    }

    /// The value if the predicate holds for it. Until then, the call stands for an unknown of that kind.
    /// {Object("IsNumber", 2), Object("IsNumber", x)} ==> {2,Object("IsNumber",x)}
    rule Object(predicate: Callable, value: Expr) {
        ev.apply(&predicate, std::slice::from_ref(&value))?.is(sym::True).then_some(value)
    }

    /// A constant `C1`, `C2` and so on, that has not been given out before.
    /// UniqueConstant() = UniqueConstant() ==> False
    fn UniqueConstant() { unique_constant(ev) }

    /// `LocalSymbols(a, b) body` runs the body with the names replaced by new ones, which no other code can use.
    /// [ a := 1; LocalSymbols(a) [ a := 2; ]; a; ] ==> 1
    fn LocalSymbols(names: Held, body: Vec<Held>) {
        let mut parts: Vec<_> = [names].into_iter().chain(body).map(|part| part.0).collect();
        let body = parts.pop().unwrap_or(Expr::TRUE);
        let name = |(at, part): (usize, &Expr)| part.symbol().ok_or_else(|| wrong(at + 1, "a name"));
        let names = parts.iter().enumerate().map(name).collect::<Result<Vec<_>>>()?;
        let renamed = with_local_symbols(ev, &names, &body);
        ev.evaluate(&renamed)?
    }

    /// Forbids assignments to a name, and changes to its rules.
    /// [ Protect(a); TrapError(a := 1, refused); ] ==> refused
    fn Protect(name: HeldName) { ev.scopes.set_protected(*name, true) }

    /// Allows changes to a protected name.
    /// [ Protect(a); UnProtect(a); a := 1; ] ==> 1
    fn UnProtect(name: HeldName) { ev.scopes.set_protected(*name, false) }

    /// Whether a name is protected.
    /// IsProtected(Pi) ==> True
    fn IsProtected(name: HeldName) { ev.scopes.is_protected(*name) }
}
