//! Substitution and local rules.

use std::rc::Rc;

use crate::eval::Pattern;
use crate::library::prelude::*;

struct LocalRule {
    pattern: Rc<Pattern>,
    replacement: Node,
}

fn local_rule(written: &Expr) -> Option<LocalRule> {
    let (head, parts) = written.parts()?;
    let (pattern, condition, replacement) = match (head, &parts[..]) {
        (sym::Rewrites | sym::List, [left, replacement]) => match left.arguments(sym::Blank) {
            Some([pattern @ Expr::Call(_), condition]) => (pattern, Some(condition), replacement),
            _ => (left.clone(), None, replacement),
        },
        (sym::List, [pattern, condition, replacement]) => {
            (pattern.clone(), Some(condition.clone()), replacement)
        }
        _ => return None,
    };
    Some(LocalRule {
        pattern: Pattern::new(&[pattern], condition.as_ref()),
        replacement: Node::compile(replacement),
    })
}

/// Rules that are written out are taken as they stand, so that their patterns are not evaluated.
fn local_rules(ev: &mut Evaluator, code: &Node) -> Result<Vec<LocalRule>> {
    let written = code.source();
    let rules = if written.is_list() {
        written
    } else {
        ev.eval(code)?
    };
    let rules = rules.items_or_itself();
    let read = |rule: &Expr| match local_rule(rule) {
        Some(rule) => Ok(rule),
        None => local_rule(&ev.evaluate(rule)?)
            .ok_or_else(|| wrong(2, "a list of rules such as {f(_x) <- x}")),
    };
    rules.iter().map(read).collect()
}

/// One pass from the top down. `None` if no rule applied.
fn rewrite(ev: &mut Evaluator, expr: &Expr, rules: &[LocalRule]) -> Result<Option<Expr>> {
    let values = std::slice::from_ref(expr);
    for rule in rules.iter().filter(|rule| rule.pattern.may_fit(values)) {
        if let Some(result) = ev.if_matches(&rule.pattern, values, |ev| {
            ev.nested(|ev| ev.eval(&rule.replacement))
        })? {
            return Ok(Some(result));
        }
    }
    let call = need!(expr.as_call());
    ev.descend(call, |ev| {
        let (mut items, mut is_changed) = (call.items(), false);
        for index in 0..items.len() {
            if let Some(new) = rewrite(ev, &items[index], rules)? {
                items.make_mut()[index] = new;
                is_changed = true;
            }
        }
        Ok(is_changed.then(|| Expr::call(call.head(), items)))
    })
}

/// `None` if the conditions are not equations.
fn substitute_all(ev: &mut Evaluator, expr: &Expr, conditions: &Expr) -> Result<Option<Expr>> {
    let call = need!(conditions.as_call());
    let parts = call.items();
    ev.descend(call, |ev| match (call.head(), &parts[..]) {
        (sym::Equation, [from, to]) => ev.evaluate(&expr.substituted(from, to)).map(Some),
        (sym::List, _) if !parts.iter().any(|part| part.has_head(sym::Equation)) => {
            let results: Result<Option<Vec<_>>> = parts
                .iter()
                .map(|part| substitute_all(ev, expr, part))
                .collect();
            Ok(results?.map(Expr::from))
        }
        (sym::List | sym::And, _) => {
            let mut result = expr.clone();
            for part in parts.iter() {
                result = need!(substitute_all(ev, &result, part)?);
            }
            Ok(Some(result))
        }
        _ => Ok(None),
    })
}

functions! { "Substitution and local rules", ev;
    /// `Subst(from, to) expr` replaces each part that equals `from`. The result is not evaluated.
    /// Subst(x, 2) x+3 ==> 2+3
    fn Subst(from: Expr, to: Expr, expr: Expr) { expr.substituted(&from, &to) }

    /// Evaluates an expression while a variable, or each in a list, has a value.
    /// WithValue(x, 3, x^2+1) ==> 10
    fn WithValue(variable: Expr, value: Expr, expr: Expr) {
        let (names, values) = match (variable.items_of(sym::List), value.items_of(sym::List)) {
            (Some(names), Some(values)) if names.len() == values.len() => (names, values),
            (Some(_), _) => return Err(wrong(2, "a list with a value for each variable")),
            (None, _) => ([variable].into(), [value].into()),
        };
        ev.block(|ev| {
            for (name, value) in names.iter().zip(values.each()) {
                ev.scopes.declare(name.symbol().ok_or_else(|| wrong(1, "a variable without a value"))?, Some(value));
            }
            ev.evaluate(&expr)
        })?
    }

    /// Substitutes by an equation, several joined with `And`, or a list of them, and evaluates.
    /// A list of lists gives a list of results.
    /// x^2+y Where {x == 3, y == 1} ==> 10
    rule Where(expr: Expr, equations: Expr) { substitute_all(ev, &expr, &equations)? }

    /// Joins each solution on the left with each on the right.
    /// {a == 1, a == 2} AddTo b == 3 ==> {a==1 And b==3,a==2 And b==3}
    fn AddTo(left: Expr, right: Expr) {
        let (firsts, seconds) = (left.items_or_itself(), right.items_or_itself());
        halt::check_items(firsts.len() * seconds.len());
        let join = |a: Expr| seconds.iter().map(move |b| Expr::call(sym::And, [a.clone(), b.clone()]));
        let joined: Vec<_> = firsts.each().flat_map(join).collect();
        if left.is_list() || right.is_list() { joined.into() } else { joined[0].clone() }
    }

    /// A local rule, for `/:` and `/::`.
    /// f(2) /: {f(_x) <- x+1} ==> 3
    rule "<-"(_pattern: Held, _replacement: Held) { None::<Expr> }

    /// Applies local rules once, from the top down. A replacement is not looked into.
    /// f(f(a)) /: {f(_x) <- g(x)} ==> g(f(a))
    fn "/:"(expr: Expr, rules: Code) {
        let rules = local_rules(ev, &rules)?;
        rewrite(ev, &expr, &rules)?.unwrap_or(expr)
    }

    /// Applies local rules until nothing changes, and evaluates the result.
    /// f(f(a)) /:: {f(_x) <- g(x)} ==> g(g(a))
    fn "/::"(expr: Expr, rules: Code) {
        let (rules, mut current) = (local_rules(ev, &rules)?, expr);
        while let Some(next) = rewrite(ev, &current, &rules)?.filter(|next| *next != current) {
            current = next;
        }
        ev.evaluate(&current)?
    }
}
