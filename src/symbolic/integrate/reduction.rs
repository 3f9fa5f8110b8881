//! Hermite's reduction, for a rational function times a weight `w` whose logarithmic derivative is rational.

use crate::algebra::poly::partial::Partial;
use crate::algebra::poly::{Fraction, Poly};

/// The `(t, rest)` for which `f*w` is the derivative of `t*w`, plus `rest*w`. The rest has simple poles and low degree.
///
/// The variable is the first one, `growth` is `w'/w`, and `partials` are those of `f`.
pub(super) fn reduce(
    f: &Fraction,
    growth: &Fraction,
    partials: &[Partial],
) -> Option<(Fraction, Fraction)> {
    let derived = |t: &Fraction| t.derivative(0) + growth * t;
    let (mut exact, mut rest) = (Fraction::from(0), f.clone());
    for highest in partials
        .chunk_by(|a, b| a.base == b.base)
        .map(|group| &group[0])
    {
        let (base, modulus) = (Fraction::from(highest.base.clone()), highest.base.dense(0));
        // Where the growth has a pole of high order, the derivative raises the order by as much.
        let rise =
            (1..).find(|&order| growth.denom.divide(&highest.base.pow(order + 1)).is_none())?;
        // This factor keeps the growth's other poles out of the rest.
        let shield = Fraction::from(growth.denom.cofactors(&highest.base.pow(rise)).1);
        for order in (rise..=highest.exponent).rev() {
            let residue = |value: &Fraction| {
                let scaled = value * base.pow(order.into())?;
                scaled
                    .numer
                    .dense(0)
                    .over_modulo(&scaled.denom.dense(0), &modulus)
            };
            let trial = base.pow(i64::from(rise) - i64::from(order))? * &shield;
            if let Some(weight) = residue(&rest)?.over_modulo(&residue(&derived(&trial))?, &modulus)
            {
                let step = weight.sparse(0) * trial;
                (rest, exact) = (rest - derived(&step), exact + step);
            }
        }
    }
    let whole = |value: &Fraction| value.numer.dense(0).div_rem(&value.denom.dense(0)).0;
    let unit = Fraction::from(growth.denom.clone());
    let power = |exponent: usize| Fraction::from(Poly::power_of(0, exponent as u32)) * &unit;
    let lift = (whole(&derived(&power(1))).degree() as i64 - 1).max(0) as usize;
    while let Some((top, exponent)) = Some(whole(&rest))
        .filter(|top| !top.is_zero() && !growth.is_zero())
        .and_then(|top| Some((top.clone(), top.degree().checked_sub(lift)?)))
    {
        let Some(reached) = Some(whole(&derived(&power(exponent))))
            .filter(|reached| !reached.is_zero() && reached.degree() == top.degree())
        else {
            break;
        };
        let step = power(exponent) * top.leading() / reached.leading();
        (rest, exact) = (rest - derived(&step), exact + step);
    }
    Some((exact, rest))
}
