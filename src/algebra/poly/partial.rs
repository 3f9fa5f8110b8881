//! Partial fractions over the field of the other variables.

use super::{Dense, Fraction, Poly};

/// `numer/base^exponent`, where the base is irreducible and of higher degree than the numerator.
pub struct Partial {
    pub numer: Dense<Fraction>,
    pub base: Poly,
    pub exponent: u32,
}

/// The polynomial part, and the fractions, each base's highest power first.
pub fn partial_fractions(fraction: &Fraction, variable: usize) -> (Dense<Fraction>, Vec<Partial>) {
    let denom = fraction.denom.dense(variable);
    let (whole, rest) = fraction.numer.dense(variable).div_rem(&denom);
    let mut partials = Vec::new();
    for (base, top) in fraction
        .denom
        .factors()
        .powers
        .into_iter()
        .filter(|power| power.0.degree(variable) > 0)
    {
        let (power, radix) = (base.pow(top).dense(variable), base.dense(variable));
        let Some(mut digits) = rest.over_modulo(&denom.div_rem(&power).0, &power) else {
            continue;
        };
        for exponent in (1..=top).rev() {
            let numer;
            (digits, numer) = digits.div_rem(&radix);
            partials.extend((!numer.is_zero()).then(|| Partial {
                numer,
                base: base.clone(),
                exponent,
            }));
        }
    }
    (whole, partials)
}
