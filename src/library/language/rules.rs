//! Defining functions, macros and rules.

use std::rc::Rc;

use super::variables::with_local_symbols;
use crate::eval::{Declaration, ErrorKind, Failure, Guard, Pattern};
use crate::expr::Object;
use crate::library::prelude::*;
use crate::syntax::UNDERSCORE;

fn declaration(
    ev: &Evaluator,
    name: Symbol,
    parameters: &[Expr],
    is_macro: bool,
) -> Result<Declaration> {
    let is_listed =
        parameters.len() > 1 && parameters.last().is_some_and(|last| last.is(sym::Ellipsis));
    let parameter = |written: &Expr| {
        written.symbol().ok_or_else(|| {
            let message = format!(
                "the parameters of {name} must be names, but one is {}",
                ev.excerpt(written)
            );
            let hint = match written.arguments(sym::Blank) {
                Some([_, second])
                    if second
                        .symbol()
                        .is_none_or(|name| !ev.functions.is_defined(name)) =>
                {
                    UNDERSCORE
                }
                _ => "a rule for special arguments is written with `<--`",
            };
            Failure::new(ErrorKind::Evaluation, message).with_hint(hint)
        })
    };
    let parameters = parameters[..parameters.len() - usize::from(is_listed)]
        .iter()
        .map(parameter);
    Ok(Declaration {
        name,
        parameters: parameters.collect::<Result<_>>()?,
        is_listed,
        is_macro,
    })
}

/// Reads `f(x, y)` or `f(x, ...)`.
pub fn declaration_of(ev: &Evaluator, call: &Expr, is_macro: bool) -> Result<Declaration> {
    let (name, parameters) = call
        .parts()
        .ok_or_else(|| wrong(1, "a call such as f(x)"))?;
    declaration(ev, name, &parameters, is_macro)
}

fn listed_declaration(
    ev: &Evaluator,
    name: Symbol,
    parameters: &Expr,
    is_macro: bool,
) -> Result<Declaration> {
    declaration(
        ev,
        name,
        &parameters
            .items_of(sym::List)
            .ok_or_else(|| wrong(2, "a list of names"))?,
        is_macro,
    )
}

fn define(
    ev: &mut Evaluator,
    name: Symbol,
    parameters: &Expr,
    body: &Expr,
    is_macro: bool,
    at: Place,
) -> Result<()> {
    ev.define_function(
        listed_declaration(ev, name, parameters, is_macro)?,
        body,
        at.0,
    )
}

fn declare(
    ev: &mut Evaluator,
    name: Symbol,
    parameters: &Expr,
    is_listed: bool,
    is_macro: bool,
) -> Result<()> {
    let declaration = listed_declaration(ev, name, parameters, is_macro)?;
    if is_listed && declaration.parameters.is_empty() {
        return Err(wrong(2, "a list of at least one name"));
    }
    if ev.declare(Declaration {
        is_listed: is_listed || declaration.is_listed,
        ..declaration
    })? {
        return Ok(());
    }
    fail(format!(
        "{name} already has a rule base for that number of arguments; Retract removes it, and Reload loads a file anew"
    ))
}

fn when(predicate: &Expr) -> Guard {
    Guard::Predicate(Node::compile(predicate))
}

fn compiled(value: &Expr) -> Option<Rc<Pattern>> {
    let Expr::Object(object) = value else {
        return None;
    };
    let Object::Pattern(_, matcher) = &**object else {
        return None;
    };
    matcher.clone().downcast().ok()
}

parameters! {
    Rc<Pattern>, "a pattern from Pattern'Create", |value| compiled(value);
}

fn matching(pattern: Rc<Pattern>, arity: usize) -> Result<Guard> {
    if pattern.arity() == arity {
        Ok(Guard::Pattern(pattern))
    } else {
        Err(wrong(4, format!("a pattern of {arity} parts")))
    }
}

functions! { "Rules and definitions", ev;
    /// Adds a rule. In the pattern, `_x` matches anything, and `x_P` what the predicate `P` accepts.
    /// [ f(0) <-- 1; f(n_IsPositiveInteger) <-- n*f(n-1); f(5); ] ==> 120
    fn "<--"(pattern: Held, body: Held, at: Place) { ev.define_rule(&pattern, &body, at.0)? }

    /// Gives a rule its precedence. Lower numbers are tried first; the library's own rules stand at 100.
    /// [ 20 # f(_x) <-- other; 10 # f(0) <-- zero; f(0); ] ==> zero
    rule "#"(_precedence: Held, _pattern: Held) { None::<Expr> }

    /// Marks a pattern variable, gives it a predicate, or gives a whole pattern a condition.
    /// [ f(_x)_(x > 0) <-- yes; {f(1), f(-1)}; ] ==> {yes,f(-1)}
    rule "_"(_pattern: Held, _condition: Option<Held>) { None::<Expr> }

    /// `Function() f(x)` declares a function. It gives `False` if there is one already.
    /// Function() f(x) ==> True
    fn Function(call: Held) { ev.declare(declaration_of(ev, &call, false)?)? }

    /// `Function("f", {x}) body` defines a function. A last parameter `...` collects surplus arguments.
    /// [ Function("f", {x}) x+1; f(1); ] ==> 2
    fn Function(name: HeldName, parameters: Held, body: Held, at: Place) {
        define(ev, *name, &parameters, &body, false, at)?
    }

    /// Like `Function`, with parameters that cannot hide the caller's variables.
    /// [ TemplateFunction("f", {x}) x+1; f(1); ] ==> 2
    fn TemplateFunction(name: HeldName, parameters: Held, body: Held, at: Place) {
        let names = listed_declaration(ev, *name, &parameters, false)?.parameters;
        let renamed = with_local_symbols(ev, &names, &Expr::list([parameters.0, body.0]));
        let [parameters, body] = need!(renamed.arguments(sym::List));
        define(ev, *name, &parameters, &body, false, at)?
    }

    /// `Macro() m(x)` declares a macro.
    /// Macro() m(x) ==> True
    fn Macro(call: Held) { ev.declare(declaration_of(ev, &call, true)?)? }

    /// `Macro("m", {x}) body` defines a macro: `@x` stands for the argument as written, in the caller's scope.
    /// [ Macro("twice", {e}) [ @e; @e; ]; n := 0; twice(n++); n; ] ==> 2
    fn Macro(name: HeldName, parameters: Held, body: Held, at: Place) {
        define(ev, *name, &parameters, &body, true, at)?
    }

    /// Declares a function with named parameters, to which `Rule` adds rules.
    /// RuleBase("f", {x}) ==> True
    fn RuleBase(name: HeldName, parameters: Held) { declare(ev, *name, &parameters, false, false)? }

    /// Like `RuleBase`. The last parameter gets a list of any surplus arguments.
    /// [ RuleBaseListed("f", {x}); Rule("f", 1, 0, True) x; f(1,2); ] ==> {1,2}
    fn RuleBaseListed(name: HeldName, parameters: Held) { declare(ev, *name, &parameters, true, false)? }

    /// `RuleBase` with its arguments evaluated.
    /// MacroRuleBase("f":"1", {x}) ==> True
    fn MacroRuleBase(name: Name, parameters: Expr) { declare(ev, *name, &parameters, false, false)? }

    /// `RuleBaseListed` with its arguments evaluated.
    /// MacroRuleBaseListed("f":"1", {x}) ==> True
    fn MacroRuleBaseListed(name: Name, parameters: Expr) { declare(ev, *name, &parameters, true, false)? }

    /// Declares a macro, to which rules can be added.
    /// [ DefMacroRuleBase("m", {e}); m(_a+_b) <-- sum; m(1+2); ] ==> sum
    fn DefMacroRuleBase(name: HeldName, parameters: Held) { declare(ev, *name, &parameters, false, true)? }

    /// Declares a macro whose last parameter gets a list of any surplus arguments.
    /// [ DefMacroRuleBaseListed("m", {e}); m(_e) <-- Hold(@e); m(1+1,2); ] ==> {1+1,2}
    fn DefMacroRuleBaseListed(name: HeldName, parameters: Held) { declare(ev, *name, &parameters, true, true)? }

    /// `Rule("f", arity, precedence, predicate) body` adds a rule that applies when the predicate gives `True`.
    /// [ RuleBase("f", {x}); Rule("f", 1, 10, x > 0) yes; f(1); ] ==> yes
    fn Rule(name: HeldName, arity: usize, precedence: i64, predicate: Held, body: Held, at: Place) {
        ev.add_rule((*name, arity), precedence, when(&predicate), &body, at.0)?
    }

    /// `Rule` with its arguments evaluated.
    /// [ RuleBase("f", {x}); MacroRule("f", 1, 10, True) Hold(x+1); f(1); ] ==> 2
    fn MacroRule(name: Name, arity: usize, precedence: i64, predicate: Expr, body: Expr, at: Place) {
        ev.add_rule((*name, arity), precedence, when(&predicate), &body, at.0)?
    }

    /// Like `Rule`, with a compiled pattern in place of the predicate.
    /// [ RuleBase("f", {x}); RulePattern("f", 1, 10, Pattern'Create({g(_a)}, True)) a; f(g(7)); ] ==> 7
    fn RulePattern(name: HeldName, arity: usize, precedence: i64, pattern: Rc<Pattern>, body: Held, at: Place) {
        ev.add_rule((*name, arity), precedence, matching(pattern, arity)?, &body, at.0)?
    }

    /// `RulePattern` with its arguments evaluated.
    /// [ RuleBase("f", {x}); MacroRulePattern("f", 1, 10, Pattern'Create({g(_a)}, True)) a; f(g(7)); ] ==> 7
    fn MacroRulePattern(name: Name, arity: usize, precedence: i64, pattern: Rc<Pattern>, body: Expr, at: Place) {
        ev.add_rule((*name, arity), precedence, matching(pattern, arity)?, &body, at.0)?
    }

    /// Compiles a list of patterns and a condition.
    /// GenericTypeName(Pattern'Create({_a}, True)) ==> "Pattern"
    fn "Pattern'Create"(patterns: List, condition: Expr) {
        let matcher = Pattern::new(&patterns, Some(&condition));
        Object::Pattern(Expr::list([Expr::call(sym::List, patterns.0), condition]), matcher)
    }

    /// Whether the values match a compiled pattern. If so, its variables are assigned.
    /// [ Pattern'Matches(Pattern'Create({f(_a)}, True), {f(3)}); a; ] ==> 3
    fn "Pattern'Matches"(pattern: Rc<Pattern>, values: List) {
        let Some(bindings) = ev.bindings(&pattern, &values)? else { return give(false) };
        bindings.into_iter().try_for_each(|(name, value)| ev.scopes.set(name, value))?
    }

    /// Removes a function's rules for one number of arguments.
    /// [ f(x) := 1; Retract("f", 1); f(2); ] ==> f(2)
    fn Retract(name: Name, arity: usize) { ev.retract(*name, arity)? }

    /// Stops the evaluation of the argument for a named parameter.
    /// [ f(e) := e; HoldArg("f", e); f(1+1); ] ==> 1+1
    fn HoldArg(name: HeldName, parameter: HeldName) {
        let bases = ev.functions.bases(*name).iter();
        let places: Vec<_> = bases
            .filter_map(|base| Some((base.arity, base.parameter_names().iter().position(|name| *name == *parameter)?)))
            .collect();
        if places.is_empty() {
            return Err(wrong(2, format!("a parameter of {}", *name)));
        }
        for (arity, index) in places {
            ev.change_base(*name, arity)?.hold(index);
        }
    }

    /// Stops the evaluation of the argument at a position.
    /// [ f(a,b) := {a,b}; HoldArgNr("f", 2, 2); f(1+1, 1+1); ] ==> {2,1+1}
    fn HoldArgNr(name: Name, arity: usize, position: usize) {
        if !(1..=arity).contains(&position) {
            return Err(wrong(3, format!("from 1 to {arity}")));
        }
        ev.change_base(*name, arity)?.hold(position - 1)
    }

    /// Lets a function see and change its caller's local variables.
    /// [ f() := a; UnFence("f", 0); [ Local(a); a := 5; f(); ]; ] ==> 5
    fn UnFence(name: Name, arity: usize) { ev.change_base(*name, arity)?.is_fenced = false }

    /// Whether a function is defined for a number of arguments.
    /// RuleBaseDefined("Sin", 1) ==> True
    fn RuleBaseDefined(name: Name, arity: usize) { ev.rule_base(*name, arity)?.is_some() }

    /// The names of a function's parameters.
    /// [ f(x,y) := 0; RuleBaseArgList("f", 2); ] ==> {x,y}
    fn RuleBaseArgList(name: Name, arity: usize) {
        let base = ev.rule_base(*name, arity)?;
        base.ok_or_else(|| wrong(1, "a function that is defined for that number of arguments"))?.parameter_names()
    }
}
