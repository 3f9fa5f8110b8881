//! What is to be plotted: its formulas or points, and which variable goes on which axis.

use super::options::Options;
use crate::eval::{Binding, ErrorKind, Reach};
use crate::library::prelude::*;
use crate::render::plot::Point;
use crate::tidy::numeric;

pub struct Subject {
    pub value: Expr,
    /// One for each axis that is sampled.
    pub variables: Vec<Symbol>,
}

impl Subject {
    /// `defaults` name the variables that the formula does not have.
    pub fn read(
        ev: &mut Evaluator,
        code: &Node,
        options: &Options,
        defaults: &[&str],
    ) -> Result<Self> {
        let named: Vec<_> = options
            .given
            .iter()
            .filter_map(|given| given.variable)
            .collect();
        // A variable that is given a range is free, even if it has a value.
        let value = ev.block(|ev| {
            for &name in named.iter().take(defaults.len()) {
                ev.scopes.declare(name, None);
            }
            let mut unknowns = Vec::new();
            gather_free(&code.source(), &mut Vec::new(), &mut unknowns);
            unknowns.retain(|&name| ev.scopes.peek(name).is_none());
            ev.attempt(|ev| evaluate_for_all(ev, code, &unknowns))
        });
        // What fails for want of numbers, such as `If` or `NIntegrate`, is kept as it is written.
        let (value, failure) = match value {
            Err(error)
                if matches!(
                    error.kind,
                    ErrorKind::Evaluation | ErrorKind::Argument | ErrorKind::Check
                ) =>
            {
                (code.source(), Some(error))
            }
            other => (other?, None),
        };
        let mut variables = Vec::new();
        gather_free(&value, &mut Vec::new(), &mut variables);
        if let Some(error) = failure {
            variables.retain(|&name| named.contains(&name) || ev.scopes.peek(name).is_none());
            if variables.is_empty() {
                return Err(error);
            }
        }
        if variables.len() > defaults.len() {
            let most = if defaults.len() == 1 {
                "one variable"
            } else {
                "two variables"
            };
            halt::sort_by(&mut variables, |a, b| a.name().cmp(&b.name()));
            return fail(format!(
                "a plot may have {most}, but this has {}",
                ev.excerpt(&variables.into())
            ));
        }
        let variables = arranged(variables, &named, options, defaults);
        Ok(Self { value, variables })
    }

    /// The items of a list of several things to draw. `is_single` tells a list that is one thing.
    pub fn parts(&self, is_single: impl Fn(&Expr) -> bool) -> Vec<Expr> {
        if is_single(&self.value) {
            return vec![self.value.clone()];
        }
        self.value.items_or_itself().to_vec()
    }
}

/// A plot covers every value of its unknowns, so neither assumptions on them nor provisos may shape the formula.
fn evaluate_for_all(ev: &mut Evaluator, code: &Node, unknowns: &[Symbol]) -> Result<Expr> {
    let Some((&name, others)) = unknowns.split_first() else {
        return ev.eval(code);
    };
    let reach = Reach::Anywhere;
    ev.with_binding(Binding { name, reach }, |ev| {
        evaluate_for_all(ev, code, others)
    })
}

/// The unknowns, but for those that an integral, a sum or a limit binds.
fn gather_free(expr: &Expr, bound: &mut Vec<Symbol>, found: &mut Vec<Symbol>) {
    halt::poll();
    let Some(call) = expr.as_call() else {
        let is_new =
            |name: &Symbol| !name.is_constant() && !bound.contains(name) && !found.contains(name);
        // A few are enough for the message that there are too many.
        if let Some(name) = expr
            .symbol()
            .filter(|name| found.len() < 20 && *name != sym::Empty && is_new(name))
        {
            found.push(name);
        }
        return;
    };
    let items = call.items();
    let binds = match &*call.head().name() {
        "Integrate" | "NIntegrate" | "Sum" | "Product" => items.len() == 4,
        "Limit" => items.len() == 3,
        _ => false,
    };
    let index = items.first().and_then(Expr::symbol).filter(|_| binds);
    bound.extend(index);
    call.descend(|| {
        items
            .iter()
            .for_each(|item| gather_free(item, bound, found))
    });
    bound.truncate(bound.len() - usize::from(index.is_some()));
}

/// A variable goes on the axis whose label names it. Otherwise those with a range come in the order given,
/// `x` comes first, and the others follow the alphabet.
fn arranged(
    mut variables: Vec<Symbol>,
    named: &[Symbol],
    options: &Options,
    defaults: &[&str],
) -> Vec<Symbol> {
    let has_own_x = variables.contains(&Symbol::new("x"));
    let spare = named
        .iter()
        .copied()
        .chain(defaults.iter().map(|name| Symbol::new(name)));
    for name in spare {
        if variables.len() < defaults.len() && !variables.contains(&name) {
            variables.push(name);
        }
    }
    let are_all_named = variables.iter().all(|variable| named.contains(variable));
    variables.sort_by_key(|variable| {
        let name = variable.name();
        let place = named
            .iter()
            .position(|other| other == variable)
            .filter(|_| are_all_named);
        (place, !(has_own_x && &*name == "x"), name)
    });
    let is_named_by = |axis: usize, variable: Symbol| {
        let mut words = options.labels.axes[axis].split(|c: char| !c.is_alphanumeric());
        words.any(|word| *word == *variable.name())
    };
    if let [first, second] = variables[..]
        && !(is_named_by(0, first) || is_named_by(1, second))
        && (is_named_by(0, second) || is_named_by(1, first))
    {
        variables.swap(0, 1);
    }
    variables
}

/// A list of `{x, y}`. A cell that is `Empty` or has no real value breaks the line.
pub fn data_points(value: &Expr) -> Option<Vec<Point>> {
    let coordinate = |value: &Expr| {
        let is_constant = value.is(sym::Empty)
            || (value.as_text().is_none() && !value.is_list() && value.variables().is_empty());
        is_constant.then(|| numeric::to_f64(value).unwrap_or(f64::NAN))
    };
    let point = |item: &Expr| {
        let [x, y] = item.arguments(sym::List)?;
        Some([coordinate(&x)?, coordinate(&y)?])
    };
    let items = value
        .items_of(sym::List)
        .filter(|items| !items.is_empty())?;
    items.iter().map(point).collect()
}

/// Fails if a formula that gave no value at all is no formula, or calls a function that does not exist.
pub fn check_meaning(ev: &Evaluator, formula: &Expr) -> Result<()> {
    if formula.as_text().is_some() || formula.is_list() {
        let hint = if formula.any(&mut |part| part.as_text().is_some()) {
            "; Tail(rows) drops a table's header"
        } else {
            ""
        };
        return fail(format!(
            "{} is neither a formula nor a list of points {{x,y}}{hint}",
            ev.excerpt(formula)
        ));
    }
    let mut undefined = None;
    formula.any(&mut |part| {
        undefined = part
            .head()
            .filter(|&head| ev.functions.bases(head).is_empty());
        undefined.is_some()
    });
    let Some(name) = undefined else {
        return Ok(());
    };
    let slip = ev
        .slip_in(formula)
        .map(|slip| format!(". {slip}"))
        .unwrap_or_default();
    fail(format!(
        "{} cannot be drawn, since the function {name} is not defined{slip}",
        ev.excerpt(formula)
    ))
}
