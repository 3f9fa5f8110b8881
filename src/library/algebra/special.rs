//! Functions that are written with the special ones, and have no record of their own.

use crate::algebra::combinatorics::coupling::{Spin, signed_square};
use crate::algebra::combinatorics::{bernoulli, binomial, euler_number};
use crate::library::prelude::*;
use crate::symbolic::term::Term;
use crate::tidy::{self, functions};

/// The polynomial with the coefficient `Bin(n,k)*weight(n-k)` at the power `k`.
fn appell(n: usize, x: &Expr, weight: impl Fn(usize) -> Rational) -> Expr {
    let coefficient =
        |k: usize| Expr::from(weight(n - k) * Rational::from(binomial(&n.into(), &k.into())));
    (0..=n)
        .rev()
        .map(|k| {
            if k == 0 {
                coefficient(0)
            } else {
                coefficient(k) * x.pow(k)
            }
        })
        .sum()
}

parameters! {
    Spin, "a pair of numbers", |value| value.arguments(sym::List).and_then(|[size, projection]| {
        Some(Spin { size: size.rational()?, projection: projection.rational()? })
    });
}

functions! { "Relatives of the special functions", ev;
    /// Euler's Beta function.
    /// Beta(3, 4) ==> 1/60
    exact Beta(a: Expr, b: Expr) { a.then(sym::Gamma) * b.then(sym::Gamma) / (a + b).then(sym::Gamma) }

    /// The alternating sum of `1/k^s`.
    /// DirichletEta(1) ==> Ln(2)
    exact DirichletEta(s: Expr) {
        if s.is_one() {
            Expr::Int(2).then(sym::Ln)
        } else {
            (Expr::ONE - Expr::Int(2).pow(Expr::ONE - &s)) * s.then(sym::Zeta)
        }
    }

    /// The sum of `1/k^s` over the odd `k`.
    /// DirichletLambda(2) ==> Pi^2/8
    exact DirichletLambda(s: Expr) { (Expr::ONE - Expr::Int(2).pow(-&s)) * s.then(sym::Zeta) }

    /// A Bernoulli number, or the Bernoulli polynomial in `x`.
    /// {Bernoulli(4), Bernoulli(2, x)} ==> {(-1)/30,x^2-x+1/6}
    exact Bernoulli(n: usize, x: Option<Expr>) { x.map_or_else(|| bernoulli(n).into(), |x| appell(n, &x, bernoulli)) }

    /// An Euler number, or the Euler polynomial in `x`.
    /// {Euler(4), Euler(2, x)} ==> {5,x^2-x}
    exact Euler(n: usize, x: Option<Expr>) {
        let at_zero =
            |k: usize| bernoulli(k + 1) * (Rational::ONE - Rational::from(2).pow(k as i64 + 1)) * 2 / (k as i64 + 1);
        halt::check_items(n);
        x.map_or_else(|| euler_number(n).into(), |x| appell(n, &x, at_zero))
    }

    /// The generalized hypergeometric function, with up to four upper and three lower parameters.
    /// Hypergeometric({-3,2}, {5}, 1/2) ==> 15/28
    rule Hypergeometric(upper: List, lower: List, x: Expr) {
        let call = Expr::call(Symbol::new("Hypergeometric"), [Expr::list(upper.to_vec()), Expr::list(lower.to_vec()), x]);
        if upper.len() < 2 && lower.is_empty() { Some(Expr::from(&Term::from(&call))) } else { call.parts().and_then(|(head, items)| functions::apply(head, &items)) }
    }

    /// `Sin(x)/x`, and 1 at 0.
    /// Sinc(0) ==> 1
    exact Sinc(x: Expr) { if x.is_zero() { Expr::ONE } else { x.then(sym::Sin) / x } }

    /// The coefficient that couples two angular momenta `{j,m}` to a total, in the Condon-Shortley convention.
    /// ClebschGordan({1/2,1/2}, {1/2,-1/2}, {1,0}) ==> Sqrt(2)/2
    exact ClebschGordan(first: Spin, second: Spin, total: Spin) {
        let square = signed_square(&first, &second, &total);
        tidy::sqrt(&square.abs().into()) * square.sign()
    }
}
