//! Laplace transforms of powers times exponentials times sines and cosines.

use super::trigonometric::Wave;
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::derivative::derivative;
use crate::symbolic::shape::{linear, separate};
use crate::symbolic::{Knowledge, simplify};
use crate::tidy::{self, functions, order};

pub fn transform(f: &Expr, t: Symbol, s: &Expr, knowledge: &dyn Knowledge) -> Option<Expr> {
    let (time, p) = (Expr::from(t), Symbol::new("$p"));
    let of_wave = |wave: &Wave| {
        let (constant, power) = separate(&wave.polynomial, &time);
        let (base, exponent) = if power.is_one() {
            (time.clone(), Expr::ZERO)
        } else {
            tidy::as_power(&power)
        };
        let exponent = if base == time {
            exponent
        } else {
            Some(tidy::as_power(&(Expr::ONE / power)))
                .filter(|power| power.0 == time)
                .map(|power| -power.1)?
        };
        let (scale, shifted) = (
            constant * functions::substitute(&wave.exponential, t, &Expr::ZERO),
            s - &wave.rate,
        );
        if wave.frequency.is_zero() {
            let converges =
                order::sign(&(&exponent + 1)).map_or(!exponent.contains(&time), |sign| sign > 0);
            return converges
                .then(|| scale * (&exponent + 1).then(sym::Gamma) / shifted.pow(exponent + 1));
        }
        let ([frequency, phase], variable) = (linear(&wave.angle, &time)?, Expr::from(p));
        let (sine, cosine) = (phase.then(sym::Sin), phase.then(sym::Cos));
        let numer = if wave.is_sine {
            &variable * sine + &frequency * cosine
        } else {
            &variable * cosine - &frequency * sine
        };
        let plain = numer / (variable.pow(2i64) + frequency.pow(2i64));
        let derived = (0..exponent.small().filter(|n| (0..100).contains(n))?)
            .fold(plain, |image, _| {
                simplify::simplify(&-derivative(&image, p, knowledge))
            });
        Some(scale * functions::substitute(&derived, p, &shifted))
    };
    let image: Expr = Wave::all(f, &time)?
        .iter()
        .map(of_wave)
        .sum::<Option<_>>()?;
    [simplify::normal(&image), image]
        .into_iter()
        .min_by_key(Expr::size)
}
