//! Special functions.

use super::elementary::value;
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

functions! { "Special functions", ev;
    /// Euler's Gamma function.
    /// {Gamma(5), Gamma(1/2)} ==> {24,Sqrt(Pi)}
    rule Gamma(x: Expr) { value(ev, sym::Gamma, x)? }

    /// The integral of `t^(a-1)*Exp(-t)` from `x` to `Infinity`.
    /// Gamma(1, x) ==> Exp(-x)
    rule Gamma(a: Expr, x: Expr) { functions::apply(Symbol::new("Gamma"), &[a, x]) }

    /// The logarithm of Gamma.
    /// N(LnGamma(100)) ==> 359.1342054
    rule LnGamma(x: Expr) { value(ev, sym::LnGamma, x)? }

    /// The derivative of the logarithm of Gamma.
    /// Digamma(2) ==> 1-gamma
    rule Digamma(x: Expr) { value(ev, sym::Digamma, x)? }

    /// The derivative of `Digamma` of order `n`.
    /// PolyGamma(1, 1) ==> Pi^2/6
    rule PolyGamma(n: Expr, x: Expr) { functions::apply(Symbol::new("PolyGamma"), &[n, x]) }

    /// Euler's Beta function.
    /// Beta(3, 4) ==> 1/60
    exact Beta(a: Expr, b: Expr) { a.then(sym::Gamma) * b.then(sym::Gamma) / (a + b).then(sym::Gamma) }

    /// The integral of `t^(a-1)*Exp(-t)` from 0 to `x`.
    /// N(IncompleteGamma(1, 2)) ==> 0.2642411177
    rule IncompleteGamma(x: Expr, a: Expr) { functions::apply(sym::IncompleteGamma, &[x, a]) }

    /// Riemann's zeta function.
    /// Zeta(2) ==> Pi^2/6
    rule Zeta(s: Expr) { value(ev, sym::Zeta, s)? }

    /// Hurwitz's zeta function, the sum of `1/(k+a)^s` from `k = 0`.
    /// Zeta(-1, 1/3) ==> 1/36
    rule Zeta(s: Expr, a: Expr) { functions::apply(Symbol::new("Zeta"), &[s, a]) }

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

    /// The alternating sum of `1/k^s` over the odd `k`.
    /// DirichletBeta(1) ==> Pi/4
    rule DirichletBeta(s: Expr) { value(ev, sym::DirichletBeta, s)? }

    /// The sum of `x^k/k^s`, and its continuation.
    /// PolyLog(2, 1) ==> Pi^2/6
    rule PolyLog(s: Expr, x: Expr) { functions::apply(sym::PolyLog, &[s, x]) }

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

    /// The principal solution `w` of `w*Exp(w) == x`.
    /// N(LambertW(1)) ==> 0.5671432904
    rule LambertW(x: Expr) { value(ev, sym::LambertW, x)? }

    /// Any solution. For `x` between `-Exp(-1)` and 0, the branch -1 is the other real one.
    /// LambertW(-3*Exp(-3), -1) ==> -3
    rule LambertW(x: Expr, branch: Expr) { functions::apply(Symbol::new("LambertW"), &[x, branch]) }

    /// The error function.
    /// N(Erf(1)) ==> 0.8427007929
    rule Erf(x: Expr) { value(ev, sym::Erf, x)? }

    /// `1-Erf(x)`, which stays accurate for a large `x`.
    /// N(Erfc(10), 5) ==> 0.20885e-44
    rule Erfc(x: Expr) { value(ev, sym::Erfc, x)? }

    /// The imaginary error function, `-I*Erf(I*x)`.
    /// N(Erfi(1)) ==> 1.650425759
    rule Erfi(x: Expr) { value(ev, sym::Erfi, x)? }

    /// `Sqrt(2/Pi)` times the integral of `Cos(t^2)` from 0.
    /// FresnelCos(Infinity) ==> 1/2
    rule FresnelCos(x: Expr) { value(ev, sym::FresnelCos, x)? }

    /// `Sqrt(2/Pi)` times the integral of `Sin(t^2)` from 0.
    /// FresnelSin(0) ==> 0
    rule FresnelSin(x: Expr) { value(ev, sym::FresnelSin, x)? }

    /// The Bessel function of the first kind.
    /// N(BesselJ(0, 1)) ==> 0.7651976866
    rule BesselJ(order: Expr, x: Expr) { functions::apply(sym::BesselJ, &[order, x]) }

    /// The modified Bessel function of the first kind.
    /// N(BesselI(0, 1)) ==> 1.266065878
    rule BesselI(order: Expr, x: Expr) { functions::apply(sym::BesselI, &[order, x]) }

    /// The Bessel function of the second kind.
    /// N(BesselY(0, 3)) ==> 0.37685001
    rule BesselY(order: Expr, x: Expr) { functions::apply(Symbol::new("BesselY"), &[order, x]) }

    /// The modified Bessel function of the second kind.
    /// N(BesselK(0, 1)) ==> 0.4210244382
    rule BesselK(order: Expr, x: Expr) { functions::apply(Symbol::new("BesselK"), &[order, x]) }

    /// The solution of `y''==x*y` that decays.
    /// N(AiryAi(0)) ==> 0.3550280539
    rule AiryAi(x: Expr) { value(ev, Symbol::new("AiryAi"), x)? }

    /// Its partner, which grows.
    /// N(AiryBi(0)) ==> 0.6149266274
    rule AiryBi(x: Expr) { value(ev, Symbol::new("AiryBi"), x)? }

    /// The derivative of `AiryAi`.
    /// D(x) AiryAiPrime(x) ==> x*AiryAi(x)
    rule AiryAiPrime(x: Expr) { value(ev, Symbol::new("AiryAiPrime"), x)? }

    /// The derivative of `AiryBi`.
    /// D(x) AiryBi(x) ==> AiryBiPrime(x)
    rule AiryBiPrime(x: Expr) { value(ev, Symbol::new("AiryBiPrime"), x)? }

    /// The integral of `Sin(t)/t` from 0.
    /// Si(Infinity) ==> Pi/2
    rule Si(x: Expr) { value(ev, Symbol::new("Si"), x)? }

    /// The antiderivative of `Cos(x)/x` that is 0 at `Infinity`.
    /// N(Ci(1)) ==> 0.3374039229
    rule Ci(x: Expr) { value(ev, Symbol::new("Ci"), x)? }

    /// The integral of `Sinh(t)/t` from 0.
    /// N(Shi(1)) ==> 1.057250875
    rule Shi(x: Expr) { value(ev, Symbol::new("Shi"), x)? }

    /// The antiderivative of `Cosh(x)/x` that is like `gamma+Ln(x)` near 0.
    /// N(Chi(1)) ==> 0.837866941
    rule Chi(x: Expr) { value(ev, Symbol::new("Chi"), x)? }

    /// The antiderivative of `Exp(x)/x` that is 0 at `-Infinity`. It is real for real `x`.
    /// N(Ei(1)) ==> 1.895117816
    rule Ei(x: Expr) { value(ev, Symbol::new("Ei"), x)? }

    /// The integral of `1/Ln(t)` from 0, as a principal value.
    /// N(Li(2)) ==> 1.04516378
    rule Li(x: Expr) { value(ev, Symbol::new("Li"), x)? }

    /// The integral of `Exp(-x*t)/t^n` from 1 to `Infinity`.
    /// ExpIntegralE(3, 0) ==> 1/2
    rule ExpIntegralE(n: Expr, x: Expr) { functions::apply(Symbol::new("ExpIntegralE"), &[n, x]) }

    /// The complete elliptic integral of the first kind. The argument is the square of the modulus.
    /// EllipticK(0) ==> Pi/2
    rule EllipticK(x: Expr) { value(ev, Symbol::new("EllipticK"), x)? }

    /// The complete elliptic integral of the second kind.
    /// EllipticE(1) ==> 1
    rule EllipticE(x: Expr) { value(ev, Symbol::new("EllipticE"), x)? }

    /// The integral of `Sqrt(1-m*Sin(t)^2)` from 0 to the angle.
    /// EllipticE(Pi, m) ==> 2*EllipticE(m)
    rule EllipticE(angle: Expr, m: Expr) { functions::apply(Symbol::new("EllipticE"), &[angle, m]) }

    /// The integral of `1/Sqrt(1-m*Sin(t)^2)` from 0 to the angle.
    /// EllipticF(Pi/2, m) ==> EllipticK(m)
    rule EllipticF(angle: Expr, m: Expr) { functions::apply(Symbol::new("EllipticF"), &[angle, m]) }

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
