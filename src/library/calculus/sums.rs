//! Sums and products.

use super::Bound;
use crate::eval::Reach;
use crate::library::algebra::arithmetic::fold;
use crate::library::language::control::tabulate;
use crate::library::prelude::*;
use crate::symbolic::sum;
use crate::tidy::numeric;

/// From so many terms on, a closed form is looked for first.
const LONGEST_DIRECT_SUM: i64 = 1_000_000;

fn closed_form(
    ev: &mut Evaluator,
    head: Symbol,
    variable: Symbol,
    [from, to]: &[Expr; 2],
    body: &Node,
) -> Result<Option<Expr>> {
    let method = if head == sym::Sum {
        sum::sum
    } else {
        sum::product
    };
    let bound = Bound::with_variable(
        ev,
        variable.into(),
        &[variable],
        &[from, to],
        body,
        Some(Reach::Counting(from.clone(), to.clone())),
    )?;
    let taught = Symbol::new("Sum'Taught");
    if head == sym::Sum && ev.functions.is_changed(taught) {
        let found = ev.call(
            taught,
            &[std::slice::from_ref(&bound.variable), &bound.values].concat(),
        )?;
        if !found.has_head(taught) {
            return Ok(Some(found));
        }
    }
    bound.explore(ev, head, |problem, cx| {
        method(
            problem.body,
            problem.x,
            &problem.others[0],
            &problem.others[1],
            cx,
        )
    })
}

/// The terms one by one. A term that was stored in a variable still holds the index, and is given its value too.
fn direct_terms(
    ev: &mut Evaluator,
    variable: Symbol,
    [from, to]: [Expr; 2],
    body: &Node,
) -> Result<Option<Vec<Expr>>> {
    let mut terms = need!(tabulate(ev, body, variable, [from.clone(), to, Expr::ONE])?);
    for (steps, term) in terms.iter_mut().enumerate() {
        if !term.is_number() && term.contains(&variable.into()) {
            let equation = Expr::call(sym::Equation, [variable.into(), &from + Expr::from(steps)]);
            *term = ev.call(Symbol::new("Where"), &[term.clone(), equation])?;
        }
    }
    Ok(Some(terms))
}

fn accumulate(
    ev: &mut Evaluator,
    head: Symbol,
    variable: Symbol,
    ends: [Expr; 2],
    body: &Node,
) -> Result<Option<Expr>> {
    let has_head =
        |test: fn(Symbol) -> bool| body.source().any(&mut |part| part.head().is_some_and(test));
    match numeric::floor(&(&ends[1] - &ends[0])).map(|count| count.saturated()) {
        // A program's value for an unknown says nothing of its values for numbers.
        None if has_head(|head| matches!(head, sym::If | sym::LowerIf | sym::Prog)) => {
            return Ok(None);
        }
        None => return closed_form(ev, head, variable, &ends, body),
        Some(count)
            if count > LONGEST_DIRECT_SUM && !has_head(|head| !numeric::is_approximable(head)) =>
        {
            if let Some(closed) = closed_form(ev, head, variable, &ends, body)?
                .filter(|closed| !closed.has_head(head))
            {
                return Ok(Some(closed));
            }
        }
        Some(_) => {}
    }
    let terms = need!(direct_terms(ev, variable, ends, body)?);
    fold(
        ev,
        if head == sym::Sum {
            sym::Plus
        } else {
            sym::Times
        },
        &terms,
    )
    .map(Some)
}

functions! { "Sums and products", ev;
    /// The sum of the body as a local variable runs through a range.
    /// An end may be an unknown, and the upper one `Infinity`.
    /// {Sum(k, 1, n, k), Sum(k, 1, Infinity, 1/k^2)} ==> {(n*(n+1))/2,Pi^2/6}
    rule Sum(variable: HeldName, from: Expr, to: Expr, body: Code) {
        accumulate(ev, sym::Sum, *variable, [from, to], &body)?
    }

    /// The sum of the items of a list.
    /// Sum({1,2,3}) ==> 6
    rule Sum(terms: List) { fold(ev, sym::Plus, &terms)? }

    /// Like `Sum`, for a product.
    /// Product(k, 1, n, k) ==> n!
    rule Product(variable: HeldName, from: Expr, to: Expr, body: Code) {
        accumulate(ev, sym::Product, *variable, [from, to], &body)?
    }

    /// The product of the items of a list.
    /// Product({2,3}) ==> 6
    rule Product(factors: List) { fold(ev, sym::Times, &factors)? }

    /// The older name of `Product` over a range.
    /// Factorize(k, 1, 4, k+1) ==> 120
    rule Factorize(variable: HeldName, from: Expr, to: Expr, body: Code) { accumulate(ev, sym::Product, *variable, [from, to], &body)? }

    /// Teaches `Sum` a closed form. The first four arguments are patterns for those of `Sum`.
    /// [ SumFunc(_k, 1, _n, f(_k), g(n)); Sum(i, 1, m, f(i)); ] ==> g(m)
    fn SumFunc(variable: Held, from: Held, to: Held, term: Held, value: Held) {
        let pattern = Expr::call(Symbol::new("Sum'Taught"), [variable.0, from.0, to.0, term.0]);
        ev.evaluate(&Expr::call(sym::Defines, [pattern, value.0]))?
    }
}
