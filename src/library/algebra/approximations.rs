//! Continued fractions, fractions near a number, and building blocks for numerical methods.

use super::arithmetic::{fold, operate};
use super::numerical::{Digits, approximate};
use crate::algebra::integers::expansions::{self, Periodic};
use crate::algebra::integers::relations::{continued_fraction, simplest_between};
use crate::eval::Declaration;
use crate::library::language::functional::apply_to;
use crate::library::language::variables;
use crate::library::prelude::*;
use crate::number::context;
use crate::syntax::{Operators, Reader};
use crate::tidy::splitting::Split;
use crate::tidy::{functions, numeric, order, scalar};

const MOST_NEWTON_STEPS: usize = 500;

/// A number as it is, and any other real constant to so many digits.
fn close_fraction(x: &Expr, digits: u64) -> Option<Rational> {
    scalar::to_rational(x)
        .or_else(|| scalar::to_rational(&numeric::evaluate(x, digits.min(context::MAX_DIGITS))?))
}

/// Of a constant that is no number, only the terms that its digits settle are given.
fn terms_of(x: &Expr, count: Option<usize>) -> Option<Vec<Integer>> {
    let most = count.unwrap_or(usize::MAX);
    if let Some(number) = scalar::to_rational(x) {
        return Some(continued_fraction(&number).take(most).collect());
    }
    let digits = count
        .map_or(context::digits(), |count| {
            (count as u64).saturating_mul(3).saturating_add(30)
        })
        .min(context::MAX_DIGITS);
    Some(
        expansions::settled_terms(&close_fraction(x, digits)?, digits)
            .take(most)
            .collect(),
    )
}

fn nested(terms: &[Expr], rest: Expr) -> Option<Expr> {
    let (last, others) = terms.split_last()?;
    Some(
        others
            .iter()
            .rev()
            .fold(last + rest, |inner, term| Expr::ONE / inner + term),
    )
}

fn binary_split(
    ev: &mut Evaluator,
    from: i64,
    to: i64,
    [a, b, p, q]: [Callable; 4],
) -> Result<Split> {
    Split::of(from, to, &mut |k| {
        let mut at = |function| apply_to(ev, function, &k.into());
        Ok([at(&a)?, at(&b)?, at(&p)?, at(&q)?])
    })
}

fn taylor_sum(
    ev: &mut Evaluator,
    x: &Expr,
    first: &Expr,
    ratio: Option<Callable>,
    last: usize,
) -> Result<Expr> {
    halt::check_items(last);
    let coefficient = Callable::new(first).filter(|_| !first.is_number());
    ev.numerically(context::digits(), |ev| {
        let mut terms: Vec<Expr> = Vec::new();
        for k in 0..=last {
            let term = match (terms.last(), &ratio, &coefficient) {
                (Some(before), Some(ratio), _) => before * x * apply_to(ev, ratio, &k.into())?,
                (_, _, Some(function)) => apply_to(ev, function, &k.into())? * x.nth_power(k),
                _ => first.clone(),
            };
            terms.push(term);
        }
        fold(ev, sym::Plus, &terms)
    })
}

functions! { "Approximations", ev;
    /// The terms of a continued fraction: all of them, or so many.
    /// {ContFracList(415/93), ContFracList(Pi, 4)} ==> {{4,2,6,7},{3,7,15,1}}
    rule ContFracList(x: Expr, count: Option<usize>) { terms_of(&x, count) }

    /// The value of a continued fraction, with a rest added to its last term.
    /// ContFracEval({4,2,6,7}) ==> 415/93
    exact ContFracEval(terms: List, rest: Option<Expr>) { nested(&terms, rest.unwrap_or(Expr::ZERO)) }

    /// The start of a continued fraction, with 6 terms or so many, and `rest` for what follows.
    /// ContFrac(Pi, 2) ==> 1/(rest+7)+3
    rule ContFrac(x: Expr, depth: Option<usize>) {
        let terms: Vec<Expr> = need!(terms_of(&x, Some(depth.unwrap_or(6)))).into_iter().map(Expr::from).collect();
        nested(&terms, Expr::named("rest"))
    }

    /// The fraction at which a continued fraction is cut, once the product of its terms passes `10^digits`.
    /// GuessRational(0.4285714286) ==> 3/7
    rule GuessRational(x: Expr, digits: Option<Digits>) {
        let digits = digits.map_or(context::digits() / 2, |digits| digits.0);
        expansions::guessed_fraction(&need!(close_fraction(&x, 2 * digits + 20)), &Integer::power_of_ten(digits))
    }

    /// The simplest fraction within `10^(-digits)` of a number.
    /// NearRational(Pi, 6) ==> 355/113
    rule NearRational(x: Expr, digits: Option<Digits>) {
        let digits = digits.map_or(context::digits() / 2, |digits| digits.0);
        let (middle, slack) = (need!(close_fraction(&x, 2 * digits + 20)), Rational::of(1, 10).pow(digits as i64));
        simplest_between(&middle - &slack, middle + slack)
    }

    /// Two simple fractions on either side of a number, at most so far apart.
    /// BracketRational(Pi, 1/100) ==> {91/29,22/7}
    rule BracketRational(x: Expr, width: Rational) {
        let middle = need!(close_fraction(&x, width.bits() + 30).filter(|_| width.sign() > 0));
        let (far, near) = (&width / 2, &width / 1_000_000);
        vec![simplest_between(&middle - &far, &middle - &near), simplest_between(&middle + near, middle + far)]
    }

    /// The whole part of a fraction, its digits before the period, and the period as a list.
    /// Decimal(7/12) ==> {0,5,8,{3}}
    rule Decimal(number: Rational) {
        let Periodic { before, period } = expansions::periodic_digits(&number);
        let start = [number.floor()].into_iter().chain(before).map(Expr::from);
        Expr::list(start.chain([period.into()]))
    }

    /// Small integers whose combination of the constants is zero to so many digits. It is an error if there are none.
    /// Pslq({Ln(2), Ln(3), Ln(12)}, 10) ==> {2,1,-1}
    rule Pslq(constants: List, digits: Digits) {
        let values: Vec<_> = need!(constants.iter().map(|x| close_fraction(x, digits.0 + 20)).collect());
        if values.len() < 2 || values.iter().all(Rational::is_zero) {
            return Ok(None);
        }
        match expansions::significant_relation(&values, digits.0) {
            Some(weights) => weights,
            None => return fail(format!("Pslq: {} digits show no relation", digits.0)),
        }
    }

    /// Repeats a step such as Newton's from a start, until the value is settled at the working precision.
    /// NewtonNum({{x}, (x+2/x)/2}, 1.4) ==> 1.414213562
    fn NewtonNum(step: Callable, start: Scalar, _digits: Option<Expr>, _order: Option<Expr>) {
        let (digits, mut current) = (context::digits(), start.0);
        for _ in 0..MOST_NEWTON_STEPS {
            let next = context::exactly(|| ev.numerically(digits + 10, |ev| apply_to(ev, &step, &current)))?;
            let exact = functions::rationalize(&next);
            let change =
                (&exact - functions::rationalize(&current)).then(sym::Abs) * Expr::Int(10).pow(digits as i64 + 3);
            if order::compare(&change, &exact.then(sym::Abs)).is_some_and(|order| order.is_le()) {
                return approximate(ev, exact).map(Some);
            }
            current = next;
        }
        fail::<Expr>(format!("NewtonNum: the value has not settled after {MOST_NEWTON_STEPS} steps"))?
    }

    /// The sum of `coefficient(k)*x^k` for `k` from 0 to the last.
    /// SumTaylorNum(1, {{k}, 1/k!}, 20) ==> 2.718281828
    fn SumTaylorNum(x: Expr, coefficient: Expr, last: usize) { taylor_sum(ev, &x, &coefficient, None, last)? }

    /// The same, from the first coefficient and the ratio of each to the one before.
    /// SumTaylorNum(1, 1, {{k}, 1/k}, 20) ==> 2.718281828
    fn SumTaylorNum(x: Expr, first: Expr, ratio: Callable, last: usize) {
        taylor_sum(ev, &x, &first, Some(ratio), last)?
    }

    /// A power by repeated squaring, with any multiplication and its identity.
    /// IntPowerNum(2, 10, "*", 1) ==> 1024
    fn IntPowerNum(base: Expr, exponent: Integer, multiply: Callable, identity: Expr) {
        if exponent.is_negative() {
            return Err(wrong(2, "an integer that is not negative"));
        }
        (0..exponent.bits()).rev().try_fold(identity, |power, bit| {
            let square = ev.apply(&multiply, &[power.clone(), power])?;
            if exponent.bit(bit) { ev.apply(&multiply, &[square, base.clone()]) } else { Ok(square) }
        })?
    }

    /// `{P,Q,B,T}` for the sum of `a(k)/b(k)` times the product of `p(j)/q(j)` up to `k`, by binary splitting.
    /// BinSplitData(1, 4, {{k},1}, {{k},1}, {{k},1}, {{k},k}) ==> {1,24,1,41}
    fn BinSplitData(from: i64, to: i64, a: Callable, b: Callable, p: Callable, q: Callable) {
        let Split { p, q, b, t } = binary_split(ev, from, to, [a, b, p, q])?;
        vec![p, q, b, t]
    }

    /// The sum that `BinSplitData` describes.
    /// BinSplitFinal({1,24,1,41}) ==> 1.708333333
    fn BinSplitFinal(data: Expr) {
        let [_, q, b, t] = data.arguments(sym::List).ok_or_else(|| wrong(1, "a list {P,Q,B,T}"))?;
        let sum = operate(ev, sym::Divide, &t, &(b * q))?;
        approximate(ev, sum)?
    }

    /// `BinSplitFinal` of `BinSplitData`.
    /// BinSplitNum(1, 20, {{k},1}, {{k},1}, {{k},1}, {{k},k}) ==> 1.718281828
    fn BinSplitNum(from: i64, to: i64, a: Callable, b: Callable, p: Callable, q: Callable) {
        let sum = binary_split(ev, from, to, [a, b, p, q])?.sum();
        approximate(ev, sum)?
    }

    /// Defines `Internal'name()`, which evaluates the body once for each precision, and keeps the value in a cache.
    /// [ CachedConstant(cache, Root5, N(Sqrt(5))); Internal'Root5(); ] ==> 2.236067977
    fn CachedConstant(cache: HeldName, name: HeldName, body: Held) {
        let template = "[ Local(key); key := \"NAME \" : String(Builtin'Precision'Get()); \
            If(Not IsList(cache), cache := {}); If(cache[key] = Empty, cache[key] := NonN(N(body))); cache[key]; ]";
        let read = Reader::without_spans(template).statement(&Operators::standard())?;
        let code = variables::with_local_symbols(ev, &[Symbol::new("key")], &need!(read).0);
        let blanks = [
            (Expr::named("cache"), cache.0.into()),
            (Expr::named("body"), body.0),
            (Expr::text("NAME "), format!("{} ", *name).into()),
        ];
        let code = code.replaced(&|part| blanks.iter().find(|blank| blank.0 == *part).map(|blank| blank.1.clone()));
        let name = Symbol::new(&format!("Internal'{}", *name));
        ev.define_function(
            Declaration { name, parameters: Vec::new(), is_listed: false, is_macro: false },
            &code,
            None,
        )?
    }
}
