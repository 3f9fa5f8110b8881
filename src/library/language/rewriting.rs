//! Substitution and local rules.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::eval::Pattern;
use crate::expr::binding::{Substitution, fresh_name};
use crate::library::prelude::*;
use crate::tidy::{forms, numeric};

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
pub fn read_rules<R>(
    ev: &mut Evaluator,
    code: &Node,
    read: fn(&Expr) -> Option<R>,
) -> Result<Vec<R>> {
    let written = code.source();
    let list = if written.is_list() {
        written
    } else {
        ev.eval(code)?
    };
    let mut rules = Vec::new();
    for item in list.items_or_itself().iter() {
        let rule = match read(item) {
            Some(rule) => Some(rule),
            None => read(&ev.evaluate(item)?),
        };
        rules.push(rule.ok_or_else(|| wrong(2, "a list of rules such as {f(_x) <- x}"))?);
    }
    Ok(rules)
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

/// Replaces a part, but no bound variable.
fn substituted(ev: &Evaluator, expr: &Expr, from: &Expr, to: &Expr) -> Expr {
    let substitution = Substitution {
        from,
        to,
        is_taken: &|name| ev.scopes.peek(name).is_some(),
        has_derivative: !ev.functions.natives(Symbol::new("Derivative")).is_empty(),
    };
    substitution.apply(expr)
}

/// A variable that holds a name or a list of names stands for those, and any other for itself.
fn named_by(ev: &mut Evaluator, code: &Node) -> Result<Expr> {
    if let Some(list) = code.as_call().filter(|call| call.head == sym::List) {
        let names = list
            .arguments()
            .iter()
            .map(|item| ev.nested(|ev| named_by(ev, item)));
        return Ok(names.collect::<Result<Vec<_>>>()?.into());
    }
    let value = ev.eval(code)?;
    let is_name = |item: &Expr| item.symbol().is_some_and(|name| !name.is_constant());
    Ok(
        if value.items_or_itself().iter().all(is_name) || code.as_call().is_some() {
            value
        } else {
            code.source()
        },
    )
}

/// Variables that have values are given the new ones for a while. For the others, those are put in afterwards.
fn with_values(ev: &mut Evaluator, names: &[Symbol], values: &[Expr], code: &Node) -> Result<Expr> {
    let mut before = Vec::new();
    let formula = ev.guard(|ev| {
        for (&name, value) in names.iter().zip(values) {
            if let Some(old) = ev.scopes.get(name).filter(|old| !old.is(name)).cloned() {
                ev.scopes.set(name, value.clone())?;
                before.push((name, old));
            }
        }
        let frame = ev.scopes.enter(false);
        let formula = ev.guard(|ev| ev.eval(code));
        ev.scopes.leave(frame);
        formula
    });
    for (name, old) in before.into_iter().rev() {
        ev.scopes.set(name, old)?;
    }
    let formula = formula?;
    let clashes = |bound: &Symbol| {
        names.contains(bound) || values.iter().any(|value| value.contains(&(*bound).into()))
    };
    if formula.bound_variables().iter().any(clashes) {
        let result = substituted_at_once(ev, formula, names, values);
        return ev.evaluate(&result);
    }
    ev.block(|ev| {
        for (&name, value) in names.iter().zip(values) {
            ev.scopes.declare(name, Some(value.clone()));
        }
        ev.evaluate(&formula)
    })
}

/// All names are first changed for new ones, so that no value has another put into it.
fn substituted_at_once(
    ev: &Evaluator,
    mut formula: Expr,
    names: &[Symbol],
    values: &[Expr],
) -> Expr {
    let (all_values, mut interim) = (Expr::list(values.iter().cloned()), Vec::new());
    for &name in names {
        let is_taken = |name: Symbol| {
            ev.scopes.peek(name).is_some() || names.contains(&name) || interim.contains(&name)
        };
        let fresh = fresh_name(name, &[&formula, &all_values], &is_taken);
        formula = substituted(ev, &formula, &name.into(), &fresh.into());
        interim.push(fresh);
    }
    let pairs = interim.into_iter().zip(values);
    pairs.fold(formula, |formula, (name, value)| {
        substituted(ev, &formula, &name.into(), value)
    })
}

/// Rewrites until nothing changes. Brent's method finds a cycle with one remembered form.
fn rewrite_repeatedly(ev: &mut Evaluator, mut current: Expr, rules: &[LocalRule]) -> Result<Expr> {
    let (mut remembered, mut rounds) = (current.clone(), 0_u64);
    while let Some(next) = rewrite(ev, &current, rules)?.filter(|next| *next != current) {
        if next == remembered {
            return fail(format!(
                "the rules undo each other: they lead back to {}",
                ev.excerpt(&next)
            ));
        }
        rounds += 1;
        if rounds.is_power_of_two() {
            remembered = next.clone();
        }
        current = next;
    }
    Ok(current)
}

/// Fewer equations than this are taken one after another in any case.
const FEWEST_TOGETHER: usize = 16;

/// The values that some equations give to their left sides.
struct Values {
    given: FxHashMap<Expr, Expr>,
}

impl Values {
    /// `None` unless all are equations, perhaps joined by `And`.
    fn of(conditions: &[Expr]) -> Option<Self> {
        let (mut waiting, mut values) = (conditions.to_vec(), FxHashMap::default());
        while let Some(condition) = waiting.pop() {
            halt::check_items(waiting.len() + values.len());
            if let Some([unknown, value]) = condition.arguments(sym::Equation) {
                // They come from the last to the first, so the first for an unknown stays.
                values.insert(unknown, value);
            } else {
                waiting.extend(condition.items_of(sym::And)?.each());
            }
        }
        Some(Self { given: values })
    }

    /// A name, or one with a whole index that is not itself replaced.
    fn is_unknown(&self, part: &Expr) -> bool {
        match part.arguments(sym::Nth) {
            Some([name, index]) => {
                name.symbol().is_some() && index.is_integer() && !self.given.contains_key(&name)
            }
            None => part.symbol().is_some_and(|name| !name.is_constant()),
        }
    }

    /// Whether it could matter how often this part is evaluated, or with which of its unknowns filled in.
    fn is_sensitive(&self, ev: &Evaluator, part: &Expr) -> bool {
        let Some(head) = part.head() else {
            return part
                .symbol()
                .is_some_and(|name| ev.scopes.peek(name).is_some());
        };
        if head == sym::Nth {
            return !self.is_unknown(part);
        }
        let is_formula = numeric::is_approximable(head) || part.is_list_or_equation();
        let binds = matches!(&*head.name(), "RootOf" | "RootSum");
        !is_formula || binds || ev.functions.is_changed(head)
    }

    /// Whether each left side is an unknown, and no later equation would change a value.
    fn are_independent(&self, ev: &Evaluator) -> bool {
        let mut may_change = |part: &Expr| {
            self.is_sensitive(ev, part) || part.is_list() || self.given.contains_key(part)
        };
        self.given
            .iter()
            .all(|(unknown, value)| self.is_unknown(unknown) && !value.any(&mut may_change))
    }
}

/// Many equations in one pass. `None` unless that has the value of taking them in turn.
fn substitute_together(ev: &mut Evaluator, expr: &Expr, conditions: &[Expr]) -> Option<Expr> {
    let values = Values::of(conditions)?;
    if values.given.len() < FEWEST_TOGETHER || !values.are_independent(ev) {
        return None;
    }
    if expr.any(&mut |part| values.is_sensitive(ev, part)) {
        return None;
    }
    let substituted = expr.replaced(&|part| values.given.get(part).cloned());
    let result = ev.attempt(|ev| ev.evaluate(&substituted)).ok()?;
    // Taken in turn, a factor might have cancelled before it became zero.
    forms::is_finite(&result).then_some(result)
}

/// `None` if the conditions are not equations.
fn substitute_all(ev: &mut Evaluator, expr: &Expr, conditions: &Expr) -> Result<Option<Expr>> {
    let call = need!(conditions.as_call());
    let parts = call.items();
    ev.descend(call, |ev| match (call.head(), &parts[..]) {
        (sym::Equation, [from, to]) => {
            let result = substituted(ev, expr, from, to);
            // A derivative that is not worked out has to wait for its value.
            let is_waiting = result
                .arguments(Symbol::new("Where"))
                .is_some_and(|[inner, _]| inner == *expr);
            if is_waiting {
                Ok(Some(result))
            } else {
                ev.evaluate(&result).map(Some)
            }
        }
        (sym::List, _) if !parts.iter().any(|part| part.has_head(sym::Equation)) => {
            let results: Result<Option<Vec<_>>> = parts
                .iter()
                .map(|part| substitute_all(ev, expr, part))
                .collect();
            Ok(results?.map(Expr::from))
        }
        (sym::List | sym::And, _) if let Some(result) = substitute_together(ev, expr, &parts) => {
            Ok(Some(result))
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

    /// Evaluates an expression while a variable, or each in a list, has a value. Bound variables are left alone.
    /// WithValue(x, 3, x^2+1) ==> 10
    fn WithValue(variable: Code, value: Expr, expr: Code) {
        let variable = named_by(ev, &variable)?;
        let (names, values) = match (variable.items_of(sym::List), value.items_of(sym::List)) {
            (Some(names), Some(values)) if names.len() == values.len() => (names, values),
            (Some(_), _) => return Err(wrong(2, "a list with a value for each variable")),
            (None, _) => ([variable].into(), [value].into()),
        };
        let names: Option<Vec<_>> = names.iter().map(Expr::symbol).collect();
        let names = names.ok_or_else(|| wrong(1, "a variable, or a list of them"))?;
        with_values(ev, &names, &values, &expr)?
    }

    /// Substitutes by an equation, several joined with `And`, or a list of them, and evaluates.
    /// The equations are taken one after another. A list of lists gives a list of results. Bound variables stay.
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
        let rules = read_rules(ev, &rules, local_rule)?;
        rewrite(ev, &expr, &rules)?.unwrap_or(expr)
    }

    /// Applies local rules until nothing changes, and evaluates the result.
    /// f(f(a)) /:: {f(_x) <- g(x)} ==> g(g(a))
    fn "/::"(expr: Expr, rules: Code) {
        let rules = read_rules(ev, &rules, local_rule)?;
        let result = rewrite_repeatedly(ev, expr, &rules)?;
        ev.evaluate(&result)?
    }
}
