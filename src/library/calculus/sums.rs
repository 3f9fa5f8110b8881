//! Sums and products.

use super::{ALLOWANCE, Bound, digits, explore_list};
use crate::eval::{Desk, Reach};
use crate::library::algebra::arithmetic::fold;
use crate::library::language::control::tabulate;
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::sum;
use crate::symbolic::sum::sequences;
use crate::symbolic::term::Term;
use crate::symbolic::{Context, approximate};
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
    let exact = bound.explore(ev, head, |problem, cx| {
        method(
            problem.body,
            problem.x,
            &problem.others[0],
            &problem.others[1],
            cx,
        )
    })?;
    let is_open = exact
        .as_ref()
        .is_some_and(|exact| exact.has_head(head) || digits::are_missing(exact))
        && to.is(sym::Infinity);
    let Some(first) = from
        .small()
        .filter(|first| is_open && context::is_numeric() && first.abs() < LONGEST_DIRECT_SUM)
    else {
        return Ok(exact);
    };
    let found = digits::of(ev, |desk, bits| {
        approximate::series(
            &desk.read(&bound.values[2]),
            &desk.variable(variable),
            first,
            head == sym::Product,
            bits,
            &desk.context(),
        )
    })?;
    Ok(found.or(exact))
}

/// The equations or the conditions, each as its left side less its right.
fn differences(desk: &Desk, equations: &Expr) -> Option<Vec<Term>> {
    let difference = |equation: &Expr| {
        equation
            .arguments(sym::Equation)
            .map(|[left, right]| desk.read(&left) - desk.read(&right))
    };
    equations.items_of(sym::List).map_or_else(
        || Some(vec![difference(equations)?]),
        |items| items.iter().map(difference).collect(),
    )
}

fn solve_recurrence(
    desk: &Desk,
    equations: &Expr,
    unknowns: &Expr,
    conditions: &Expr,
) -> Result<Option<Expr>> {
    let calls = unknowns
        .items_of(sym::List)
        .map_or_else(|| vec![unknowns.clone()], |items| items.to_vec());
    let equations = differences(desk, equations)
        .ok_or_else(|| wrong(1, "an equation with ==, or a list of them"))?;
    let conditions = differences(desk, conditions)
        .ok_or_else(|| wrong(3, "a list of equations such as a(0)==1"))?;
    let terms: Vec<_> = calls.iter().map(|call| desk.read(call)).collect();
    let system = sequences::System::new(&terms)
        .ok_or_else(|| wrong(2, "a call such as a(n), or a list of them"))?;
    let solved = |cx: &Context| {
        Some(Term::opaque(
            sym::List,
            system.solve(&equations, &conditions, cx)?,
        ))
    };
    let solutions = need!(explore_list(desk, &desk.context(), &solved));
    let mut written = solutions.iter().map(|solution| desk.write(solution));
    Ok(match unknowns.is_list() {
        true => Some(Expr::list(
            calls
                .into_iter()
                .zip(written)
                .map(|(call, value)| Expr::call(sym::Equation, [call, value]))
                .collect::<Vec<_>>(),
        )),
        false => written.next(),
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
    /// An end may be an unknown, or infinite. Inside `N`, a series with no closed form gives its digits.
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

    /// Whether a series converges: `True`, `False`, a condition on the parameters, or `Unknown`.
    /// {SumConverges(k, 1/k), SumConverges(k, 1/k^p)} ==> {False,p>1}
    rule SumConverges(variable: HeldName, term: Code) {
        let bound = Bound::with_variable(ev, (*variable).into(), &[*variable], &[], &term, None)?;
        ev.at_desk(|desk| {
            let (k, term) = (desk.variable(*variable), desk.read(&bound.values[0]));
            let condition = halt::effort::bounded(ALLOWANCE, || sequences::convergence(&term, &k, &desk.context()));
            condition.map_or_else(|| Expr::named("Unknown"), |condition| crate::tidy::write::Writer::as_typed(&Default::default()).condition(&condition))
        })
    }

    /// The general term of a linear recurrence, or of a system with constant coefficients.
    /// Without conditions it holds the constants `C1`, `C2` and so on.
    /// RSolve(a(n+1)==2*a(n)+1, a(n), {a(0)==0}) ==> 2^n-1
    algebraic RSolve(equations: Expr, unknowns: Expr, conditions: Option<Expr>) {
        ev.at_desk(|desk| solve_recurrence(desk, &equations, &unknowns, &conditions.unwrap_or_else(|| Expr::list([]))))?
    }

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
