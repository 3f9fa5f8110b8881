//! Functions as values.

use crate::eval::{Declaration, Guard};
use crate::halt::litter::Gathering;
use crate::halt::progress::Steps;
use crate::library::prelude::*;

#[inline(always)]
pub fn apply_to(ev: &mut Evaluator, function: &Callable, argument: &Expr) -> Result<Expr> {
    ev.apply(function, std::slice::from_ref(argument))
}

fn map(ev: &mut Evaluator, function: &Callable, items: &[Expr]) -> Result<Items> {
    let steps = Steps::new(items.len());
    halt::check_items(items.len());
    let mut values = Gathering(Vec::with_capacity(items.len()));
    steps.begin_next();
    ev.apply_to_each(function, items, |_, value| {
        values.0.push(value);
        steps.begin_next();
    })?;
    Ok(values.finish().into())
}

functions! { "Functions as values", ev;
    /// A pure function: a list of parameters, and a body that is not evaluated until it is applied.
    /// Apply(Lambda({x}, x^2), {3}) ==> 9
    rule Lambda(_parameters: Held, _body: Held) { None::<Expr> }

    /// Calls a function, given by name or as a pure function, with the items of a list as arguments.
    /// Apply("+", {2,3}) ==> 5
    fn Apply(function: Callable, arguments: List) { ev.apply(&function, &arguments)? }

    /// Calls a function with one argument, or with the items of a list.
    /// "Sin" @ x ==> Sin(x)
    rule "@"(function: Callable, argument: Expr) {
        ev.apply(&function, &argument.items_or_itself())?
    }

    /// The list of a function's values at each item.
    /// MapSingle("Abs", {-1,2}) ==> {1,2}
    fn MapSingle(function: Callable, list: Parts) { map(ev, &function, &list)? }

    /// `MapSingle` as an operator.
    /// "Abs" /@ {-1,2} ==> {1,2}
    rule "/@"(function: Callable, list: List) { map(ev, &function, &list)? }

    /// Applies a function to the first items of several lists, then to their second items, and so on.
    /// Items that are not all lists count as one set of arguments.
    /// Map("*", {{1,2},{3,4}}) ==> {3,8}
    fn Map(function: Callable, lists: List) {
        if !lists.iter().all(Expr::is_list) {
            return give(vec![ev.apply(&function, &lists)?]);
        }
        let lists: Option<Vec<_>> = lists.iter().map(|list| list.items_of(sym::List)).collect();
        let lists = lists.filter(|lists| lists.iter().all(|list| list.len() == lists[0].len()));
        let lists = lists.ok_or_else(|| wrong(2, "a list of lists of one length"))?;
        let column = |index: usize| lists.iter().map(|list| list[index].clone()).collect::<Vec<_>>();
        let length = lists.first().map_or(0, |list| list.len());
        (0..length).map(|index| ev.apply(&function, &column(index))).collect::<Result<Items>>()?
    }

    /// Applies a function to each argument of a call.
    /// MapArgs(f(x,y), "Sin") ==> f(Sin(x),Sin(y))
    fn MapArgs(expr: Expr, function: Callable) { expr.try_map(|item| apply_to(ev, &function, item))? }

    /// The items for which a predicate gives `True`.
    /// Select("IsOdd", {1,2,3}) ==> {1,3}
    fn Select(predicate: Expr, list: Expr) {
        // Some versions of Yacas take the list first.
        let is_swapped = predicate.is_list() && (!list.is_list() || Callable::new(&predicate).is_none());
        let (predicate, list) = if is_swapped { (list, predicate) } else { (predicate, list) };
        let predicate = Callable::new(&predicate).ok_or_else(|| wrong(1, Callable::EXPECTED))?;
        let mut chosen = Vec::new();
        let items = list.items_of(sym::List).ok_or_else(|| wrong(2, "a list"))?;
        ev.apply_to_each(&predicate, &items, |item, verdict| {
            if verdict.is(sym::True) {
                chosen.push(item.clone());
            }
            verdict.discard();
        })?;
        chosen
    }

    /// Defines a function that calls another when its arguments are numbers, and otherwise stays unevaluated.
    /// A result that is no number becomes `Undefined`.
    /// [ NFunction("g", "Abs", {x}); {g(-2), g(y)}; ] ==> {2,g(y)}
    fn NFunction(name: Name, function: Name, parameters: List) {
        let names: Option<Vec<_>> = parameters.iter().map(Expr::symbol).collect();
        let names = names.ok_or_else(|| wrong(3, "a list of names"))?;
        let test = Expr::call(Symbol::new("IsNumericList"), [Expr::call(sym::List, parameters.clone())]);
        ev.retract(*name, names.len())?;
        ev.declare(Declaration { name: *name, parameters: names, is_listed: false, is_macro: false })?;
        let guard = Guard::Predicate(Node::compile(&test));
        let body = Expr::call(Symbol::new("NFunction'Checked"), [Expr::call(*function, parameters.clone())]);
        ev.add_rule((*name, parameters.len()), 0, guard, &body, None)?
    }

    /// A value that stands for a finite number as it is, and `Undefined` for any other.
    /// NFunction'Checked(1/0) ==> Undefined
    fn "NFunction'Checked"(value: Expr) {
        let number = ev.call(Symbol::new("N"), std::slice::from_ref(&value))?;
        let is_number = |part: &Expr| part.is_number() || part.has_head(sym::Complex);
        if number.any(&mut |part| !is_number(part)) { Expr::UNDEFINED } else { value }
    }
}
