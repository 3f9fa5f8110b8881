//! Sums and products with symbolic or infinite ends.

mod gosper;
mod infinite;

use super::bridge::Generators;
use super::shape::{is_finite, linear, separate};
use super::simplify::{self, factorials, normal};
use super::{Knowledge, zero};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort::{self, SECOND};
use crate::tidy::functions::{self, substitute};
use crate::tidy::numeric;
use crate::tidy::{self, Product};

/// Whether a denominator is zero at an integer from `from` on. `None` if that is unknown.
fn has_pole(term: &Expr, k: Symbol, from: &Expr) -> Option<bool> {
    let mut generators = Generators::rational(&[k.into()], std::slice::from_ref(term));
    let denominators = tidy::terms(term)
        .iter()
        .map(|part| Some(generators.read(part)?.denom))
        .collect::<Option<Vec<_>>>()?;
    let factors = denominators
        .iter()
        .flat_map(|denom| denom.factors().powers)
        .filter_map(|(factor, _)| factor.univariate(0))
        .filter(|factor| factor.degree() == 1);
    let mut roots = factors
        .map(|factor| -factor.get(0) / factor.get(1))
        .filter(|root| root.is_integer());
    Some(roots.any(|root| numeric::sign(&(Expr::from(root) - from)).is_some_and(|sign| sign >= 0)))
}

/// Compares a closed form with the first few sums, where the ends have one unknown.
fn agrees_with_first_sums(closed: &Expr, term: &Expr, k: Symbol, from: &Expr, to: &Expr) -> bool {
    let [n] = Expr::list([from.clone(), to.clone()]).variables()[..] else {
        return true;
    };
    (3..6).all(|value| {
        let at = |expr: &Expr| substitute(expr, n, &Expr::Int(value));
        let Some((first, last)) = at(from)
            .small()
            .zip(at(to).small())
            .filter(|(first, last)| (0..100).contains(&(last - first)))
        else {
            return true;
        };
        let direct: Expr = (first..=last)
            .map(|index| at(&substitute(term, k, &Expr::Int(index))))
            .sum();
        let gap = functions::transform(&(direct - at(closed)), &|part| {
            let [n, k] = part.arguments(sym::Bin)?;
            Some(crate::algebra::combinatorics::binomial(&n.integer()?, &k.integer()?).into())
        });
        is_finite(&gap) && zero::is_zero(&gap) != Some(false)
    })
}

/// The `S` with `S(k+1)-S(k) == term(k)`, for a hypergeometric term or one that is written as a difference.
fn antidifference(term: &Expr, k: Symbol) -> Option<Expr> {
    let moved = |part: &Expr, by: i64| substitute(part, k, &(Expr::from(k) + by));
    let telescoping = || {
        let split = |_| {
            tidy::terms(&simplify::logarithms::expand(&functions::rebuild(
                term, normal,
            )))
            .try_into()
        };
        let [a, b]: [Expr; 2] = tidy::terms(term).try_into().or_else(split).ok()?;
        let mut shifts = (1..=4).flat_map(|by| [(&a, &b, by), (&b, &a, by)]);
        let (_, early, by) = shifts
            .find(|(late, early, by)| zero::is_zero(&(moved(early, *by) + *late)) == Some(true))?;
        Some((0..by).map(|step| -moved(early, step)).sum())
    };
    gosper::antidifference(term, k).or_else(telescoping)
}

fn finite_sum(
    term: &Expr,
    k: Symbol,
    from: &Expr,
    to: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    let whole = |term: &Expr| {
        let by_gosper = || {
            antidifference(term, k).map(|primitive| {
                substitute(&primitive, k, &(to + 1)) - substitute(&primitive, k, from)
            })
        };
        infinite::binomial_sum(term, k, from, to, knowledge)
            .or_else(by_gosper)
            .filter(is_finite)
    };
    let closed =
        whole(term).or_else(|| tidy::terms(&simplify::expand(term)).iter().map(whole).sum())?;
    agrees_with_first_sums(&closed, term, k, from, to).then_some(closed)
}

/// A series with parameters gets the value that it has where it converges.
pub fn sum(
    term: &Expr,
    k: Symbol,
    from: &Expr,
    to: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    if !term.contains(&k.into()) && is_finite(to) {
        return Some(term * (to - from + 1));
    }
    effort::bounded(3 * SECOND, || {
        if !is_finite(from) || has_pole(term, k, from)? {
            return None;
        }
        let closed = match to.is(sym::Infinity) {
            true => infinite::series(term, k, from, knowledge)?,
            false => finite_sum(
                term,
                k,
                from,
                Some(to).filter(|to| is_finite(to))?,
                knowledge,
            )?,
        };
        Some(simplify::simplify(&closed))
    })
}

/// Of powers, and of rational functions that split into linear factors.
pub fn product(
    term: &Expr,
    k: Symbol,
    from: &Expr,
    to: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    let x = Expr::from(k);
    if to.is(sym::Infinity) {
        let n = Symbol::new("$n");
        return super::limit::one_sided(
            &product(term, k, from, &n.into(), knowledge)?,
            n,
            to,
            1,
            knowledge,
        );
    }
    let (count, mut generators) = (
        to - from + 1,
        Generators::rational(std::slice::from_ref(&x), std::slice::from_ref(term)),
    );
    let fraction = generators
        .read(term)
        .filter(|_| is_finite(from) && is_finite(to))?;
    let (constant, rest) = separate(&generators.write_factored(&fraction), &x);
    let of_factor = |base: &Expr, exponent: Expr| match (base.arguments(sym::Exp), linear(base, &x))
    {
        (Some([inner]), _) => {
            Some(sum(&(inner * exponent), k, from, to, knowledge)?.then(sym::Exp))
        }
        _ if !base.contains(&x) => Some(base.pow(sum(&exponent, k, from, to, knowledge)?)),
        (_, Some([slope, offset])) if exponent.is_integer() => {
            let shift = normal(&(offset / &slope));
            let factorial = |n: Expr| {
                if shift.is_integer() {
                    n.then(sym::Factorial)
                } else {
                    (n + 1).then(sym::Gamma)
                }
            };
            let before = Some(factorial(from + &shift - 1)).filter(is_finite)?;
            Some((slope.pow(count.clone()) * factorial(to + &shift) / before).pow(exponent))
        }
        _ => None,
    };
    let varying: Expr = Product::of(&rest)
        .into_parts()
        .1
        .iter()
        .map(|factor| of_factor(&factor.base, factor.signed_exponent()))
        .product::<Option<_>>()?;
    let closed = if constant.is_one() {
        varying
    } else {
        constant.pow(count.clone()) * varying
    };
    [simplify::simplify(&factorials::align(&closed)), closed]
        .into_iter()
        .min_by_key(Expr::size)
}
