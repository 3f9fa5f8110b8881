//! Looking inside expressions.

use super::sequences::distinct;
use crate::expr::Call;
use crate::library::prelude::*;

const ARITHMETIC: &[Symbol] = &[sym::Plus, sym::Minus, sym::Times, sym::Divide];

/// The expression and its parts, looking only into calls of these functions.
fn reachable(expr: &Expr, heads: &[Symbol]) -> Vec<Expr> {
    fn gather(expr: &Expr, heads: &[Symbol], found: &mut Vec<Expr>) {
        halt::check_items(found.len());
        found.push(expr.clone());
        if let Some(call) = expr.as_call().filter(|call| heads.contains(&call.head())) {
            call.descend(|| {
                call.items()
                    .iter()
                    .for_each(|item| gather(item, heads, found))
            });
        }
    }
    let mut found = Vec::new();
    gather(expr, heads, &mut found);
    found
}

fn unknowns(expr: &Expr, heads: &[Symbol]) -> Items {
    let is_leaf = |part: &Expr| !part.head().is_some_and(|head| heads.contains(&head));
    distinct(
        reachable(expr, heads)
            .into_iter()
            .filter(|part| is_leaf(part) && !part.variables().is_empty()),
    )
}

fn heads_within(expr: &Expr, heads: &[Symbol]) -> Items {
    distinct(
        reachable(expr, heads)
            .iter()
            .filter_map(Expr::head)
            .map(Expr::from),
    )
}

parameters! {
    Heads, "a list of names",
        |value| value.items_of(sym::List).and_then(|items| items.iter().map(Expr::name).collect()).map(Heads);
}

struct Heads(Vec<Symbol>);

functions! { "The structure of expressions", ev;
    /// The name of the function that an expression calls, or `""` for an atom.
    /// Type(x+1) ==> "+"
    fn Type(expr: Expr) { expr.head().map_or_else(String::new, |head| head.to_string()) }

    /// The number of arguments of a call.
    /// NrArgs(f(a,b)) ==> 2
    fn NrArgs(call: Parts) { call.len() }

    /// A call as a list of its function and its arguments.
    /// Listify(f(a,b)) ==> {f,a,b}
    fn Listify(call: std::rc::Rc<Call>) {
        let mut items = call.items();
        items.push_front(call.head().into());
        items
    }

    /// The call that a list describes. It is not evaluated.
    /// UnList({f,a,b}) ==> f(a,b)
    fn UnList(list: List) {
        let head = list.first().and_then(Expr::name).ok_or_else(|| wrong(1, "a list that starts with a name"))?;
        Expr::call(head, list.slice(1..list.len()))
    }

    /// The unknowns in an expression.
    /// VarList(x*Sin(y)+Pi) ==> {x,y}
    fn VarList(expr: Expr) { expr.variables() }

    /// The unknowns, and the calls that hold any, as they stand among `+`, `-`, `*` and `/`.
    /// VarListArith(x*Sin(y)) ==> {x,Sin(y)}
    fn VarListArith(expr: Expr) { unknowns(&expr, ARITHMETIC) }

    /// Like `VarListArith`, looking into the given functions.
    /// VarListSome(f(x,g(y)), {f}) ==> {x,g(y)}
    fn VarListSome(expr: Expr, functions: Heads) { unknowns(&expr, &functions.0) }

    /// The functions that an expression calls.
    /// FuncList(f(g(x))) ==> {f,g}
    fn FuncList(expr: Expr) {
        let mut heads = Vec::new();
        expr.for_each(&mut |part| heads.extend(part.head().map(Expr::from)));
        distinct(heads.into_iter())
    }

    /// Like `FuncList`, looking only into `+`, `-`, `*` and `/`.
    /// FuncListArith(f(g(x))) ==> {f}
    fn FuncListArith(expr: Expr) { heads_within(&expr, ARITHMETIC) }

    /// Like `FuncList`, looking only into the given functions.
    /// FuncListSome(f(g(h(x))), {f}) ==> {f,g}
    fn FuncListSome(expr: Expr, functions: Heads) { heads_within(&expr, &functions.0) }

    /// Whether an expression has a part.
    /// HasExpr(f(x+1), x) ==> True
    fn HasExpr(expr: Expr, part: Expr) { expr.contains(&part) }

    /// Like `HasExpr`, looking only into `+`, `-`, `*` and `/`.
    /// HasExprArith(1+Sin(x), x) ==> False
    fn HasExprArith(expr: Expr, part: Expr) { reachable(&expr, ARITHMETIC).contains(&part) }

    /// Like `HasExpr`, looking only into the given functions.
    /// HasExprSome(f(x), x, {f}) ==> True
    fn HasExprSome(expr: Expr, part: Expr, functions: Heads) { reachable(&expr, &functions.0).contains(&part) }

    /// Whether an expression calls a function.
    /// HasFunc(1+Sin(x), Sin) ==> True
    fn HasFunc(expr: Expr, function: Name) { expr.any(&mut |part| part.has_head(*function)) }

    /// Like `HasFunc`, looking only into `+`, `-`, `*` and `/`.
    /// HasFuncArith(Sin(Cos(x)), Cos) ==> False
    fn HasFuncArith(expr: Expr, function: Name) { heads_within(&expr, ARITHMETIC).contains(&function.0.into()) }

    /// Like `HasFunc`, looking only into the given functions.
    /// HasFuncSome(f(g(x)), g, {f}) ==> True
    fn HasFuncSome(expr: Expr, function: Name, functions: Heads) {
        heads_within(&expr, &functions.0).contains(&function.0.into())
    }
}
