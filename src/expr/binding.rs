//! Substitution that respects the variables of sums, integrals, limits and derivatives.

use super::{Expr, Symbol, sym};

/// A call that has variables of its own.
struct Binder {
    variables: Vec<Symbol>,
    /// The positions of the arguments that name the variables, or lie within their reach.
    reach: Vec<usize>,
    /// The result still depends on the variables, as a derivative does.
    is_function_of_them: bool,
}

fn binder(expr: &Expr) -> Option<Binder> {
    let (head, items) = expr.parts()?;
    let last = items.len().checked_sub(1)?;
    let (position, reach, is_function_of_them) = match (&*head.name(), items.len()) {
        ("D" | "Deriv", 2 | 3) | ("Integrate" | "AntiDeriv", 2) | ("Taylor" | "Series", 4) => {
            (0, vec![0, last], true)
        }
        ("Sum" | "Product" | "Integrate" | "NIntegrate" | "Limit", 4)
        | ("Limit" | "Residue", 3)
        | ("Lambda", 2) => (0, vec![0, last], false),
        (name, 3) if name.ends_with("Transform") => (0, vec![0, last], false),
        ("RootOf", 3) => (1, vec![0, 1], false),
        ("RootSum", 3) => (1, vec![0, 1, 2], false),
        _ => return None,
    };
    let variables = items[position].items_or_itself();
    Some(Binder {
        variables: variables.iter().map(Expr::symbol).collect::<Option<_>>()?,
        reach,
        is_function_of_them,
    })
}

/// `expr Where variable == value`, left for when the derivative in it can be worked out.
fn postponed(expr: Expr, variable: Symbol, value: &Expr) -> Expr {
    let equation = Expr::call(sym::Equation, [variable.into(), value.clone()]);
    Expr::call(Symbol::new("Where"), [expr, equation])
}

/// The parts of what [`postponed`] gives.
fn postponed_parts(expr: &Expr) -> Option<(Expr, Symbol, Expr)> {
    let [inner, equation] = expr.arguments(Symbol::existing("Where")?)?;
    let [variable, value] = equation.arguments(sym::Equation)?;
    Some((inner, variable.symbol()?, value))
}

/// `Deriv(x) f(x, y)`, at any order, as the function, its orders and its arguments, in which nothing is bound.
fn as_derivative_call(expr: &Expr) -> Option<Expr> {
    let (mut inner, mut steps) = (expr.clone(), Vec::new());
    while let Some(items) = inner.items_of(sym::Deriv) {
        let (variable, order, body) = match &items[..] {
            [variable, body] => (variable, 1, body),
            [variable, Expr::Int(order @ 0..1_000_000), body] => (variable, *order, body),
            _ => return None,
        };
        steps.push((variable.clone(), order));
        inner = body.clone();
    }
    let (function, arguments) = inner.parts().filter(|_| !steps.is_empty())?;
    let occurs_once = |variable: &Expr| {
        arguments
            .iter()
            .filter(|&argument| argument == variable)
            .count()
            == 1
    };
    if !arguments.iter().all(|argument| argument.symbol().is_some())
        || !steps.iter().all(|(variable, _)| occurs_once(variable))
    {
        return None;
    }
    let order_in = |argument: &Expr| {
        let orders = steps.iter().filter(|(variable, _)| variable == argument);
        Expr::Int(orders.map(|(_, order)| order).sum())
    };
    let orders = Expr::list(arguments.iter().map(order_in));
    Some(Expr::call(
        Symbol::new("Derivative"),
        [function.into(), orders, Expr::call(sym::List, arguments)],
    ))
}

/// Replaces `from` by `to`, but neither replaces a bound variable nor lets one capture a variable of `to`.
pub struct Substitution<'a> {
    pub from: &'a Expr,
    pub to: &'a Expr,
    /// Whether a name is unfit to be given to a bound variable, because it has a value.
    pub is_taken: &'a dyn Fn(Symbol) -> bool,
    /// Whether the result may hold calls of `Derivative`.
    pub has_derivative: bool,
}

impl Substitution<'_> {
    pub fn apply(&self, expr: &Expr) -> Expr {
        expr.replaced(&|part| {
            if part == self.from {
                return Some(self.to.clone());
            }
            if let Some((inner, variable, value)) = postponed_parts(part) {
                return Some(self.within_postponed(inner, variable, &value));
            }
            let binder = binder(part)?;
            part.as_call()?.descend(|| self.within(part, &binder))
        })
    }

    /// `None` if the variables of the binder do not matter.
    fn within(&self, expr: &Expr, binder: &Binder) -> Option<Expr> {
        let (head, items) = expr.parts()?;
        let is_reached = binder.reach.iter().any(|&at| items[at].contains(self.from));
        let variable = *binder.variables.iter().find(|&&variable| {
            self.from.is(variable) || (is_reached && self.would_capture(variable))
        })?;
        let change_reach = |change: &dyn Fn(&Expr) -> Expr, is_inside: bool| {
            let changed = items.iter().enumerate().map(|(at, item)| {
                if binder.reach.contains(&at) == is_inside {
                    change(item)
                } else {
                    item.clone()
                }
            });
            Expr::call(head, changed.collect::<Vec<_>>())
        };
        if binder.is_function_of_them {
            if self.from.is(variable) && self.is_renaming(expr) {
                return None;
            }
            if self.has_derivative
                && let Some(unbound) = as_derivative_call(expr)
            {
                return Some(self.apply(&unbound));
            }
        }
        if self.from.is(variable) {
            return Some(match binder.is_function_of_them {
                true => postponed(expr.clone(), variable, self.to),
                false => change_reach(&|item| self.apply(item), false),
            });
        }
        let fresh = fresh_name(variable, &[expr, self.to], self.is_taken);
        let renamed = change_reach(
            &|item| item.substituted(&variable.into(), &fresh.into()),
            true,
        );
        Some(match binder.is_function_of_them {
            true => postponed(self.apply(&renamed), fresh, &variable.into()),
            false => self.apply(&renamed),
        })
    }

    fn within_postponed(&self, inner: Expr, variable: Symbol, value: &Expr) -> Expr {
        let value = self.apply(value);
        if self.from.is(variable) {
            return postponed(inner, variable, &value);
        }
        if !self.would_capture(variable) {
            return postponed(self.apply(&inner), variable, &value);
        }
        let fresh = fresh_name(variable, &[&inner, self.to], self.is_taken);
        postponed(
            self.apply(&inner.substituted(&variable.into(), &fresh.into())),
            fresh,
            &value,
        )
    }

    /// With `y(x) == Sin(x)`, the `x` on both sides is meant to be the bound one.
    fn would_capture(&self, variable: Symbol) -> bool {
        self.to.contains(&variable.into()) && !self.from.contains(&variable.into())
    }

    fn is_renaming(&self, expr: &Expr) -> bool {
        let is_variable = self.to.symbol().is_some_and(|name| !name.is_constant());
        is_variable && (self.to == self.from || !expr.contains(self.to))
    }
}

/// The name with the least number after it that is not taken, and occurs in none of the expressions.
pub fn fresh_name(like: Symbol, exprs: &[&Expr], is_taken: &dyn Fn(Symbol) -> bool) -> Symbol {
    let mut number = 1;
    loop {
        let name = Symbol::new(&format!("{like}{number}"));
        if !is_taken(name) && !exprs.iter().any(|expr| expr.contains(&name.into())) {
            return name;
        }
        number += 1;
    }
}

impl Expr {
    /// The variables of the sums, integrals, derivatives and the like within it.
    pub fn bound_variables(&self) -> Vec<Symbol> {
        let mut found = Vec::new();
        self.for_each(&mut |part| {
            found.extend(binder(part).into_iter().flat_map(|binder| binder.variables))
        });
        found
    }
}
