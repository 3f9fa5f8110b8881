//! The laws that hold only under assumptions, such as `Sqrt(a^2) = a` for a positive `a`.

use super::Facts;
use crate::halt::effort::{self, SECOND};
use crate::symbolic::functions::ABS;
use crate::symbolic::term::{Factor, Kernels, Kind, Term};

/// A sum with its repeated factors shown, if it has any.
fn with_squares_shown(sum: &Term) -> Option<Term> {
    let (kernels, fraction) = Kernels::of(&[], sum).filter(|(_, fraction)| !fraction.is_zero())?;
    let (above, below) = (
        fraction.numer.square_free_factors(),
        fraction.denom.square_free_factors(),
    );
    let has_square = above
        .powers
        .iter()
        .chain(&below.powers)
        .any(|(_, count)| *count > 1);
    if !has_square {
        return None;
    }
    let powers = [(&above, 1), (&below, -1)]
        .into_iter()
        .flat_map(|(factors, side)| {
            let powers = factors.powers.iter().map(|(base, count)| Factor {
                base: kernels.write_poly(base),
                exponent: (side * i64::from(*count)).into(),
            });
            powers.collect::<Vec<_>>()
        });
    Some(
        powers
            .map(|factor| factor.base.pow(factor.exponent))
            .product::<Term>()
            .scaled(&(&above.content / &below.content)),
    )
}

impl Facts {
    /// An equal term, in which each function and power has used what is known of its arguments.
    pub fn refine(&self, term: &Term) -> Term {
        term.transform(&|part| self.refine_outermost(part))
    }

    /// The same for the outermost function or power alone. `None` if it stays as it is.
    pub fn refine_outermost(&self, term: &Term) -> Option<Term> {
        match term.kind() {
            _ if term.is_constant() => None,
            Kind::Apply(function, arguments) => function.value(arguments, self),
            Kind::Piecewise(pieces) => Some(Term::piecewise(pieces.iter().cloned(), self)),
            _ => self.refine_power(&term.as_power()),
        }
    }

    fn refine_power(&self, Factor { base, exponent }: &Factor) -> Option<Term> {
        if let Some(count) = exponent.integer() {
            let inner = base
                .argument_of(&ABS)
                .filter(|inner| count.is_even() && self.is_surely_real(inner))?;
            return Some(inner.pow(exponent));
        }
        if base.is_zero() {
            return (self.sign(exponent)? > 0).then(Term::zero);
        }
        if let Some(number) = base.number() {
            let is_alternating = number.sign() < 0 && self.is_whole(exponent).is_yes();
            return is_alternating.then(|| self.alternating(exponent) * (-base).pow(exponent));
        }
        if !base.is_sum() && base.looks_negative() && self.is_whole(exponent).is_yes() {
            return Some(self.alternating(exponent) * (-base).pow(exponent));
        }
        let shown = if base.is_sum() && !base.is_constant() {
            effort::bounded(SECOND / 20, || with_squares_shown(base))
        } else {
            None
        };
        let product = shown.as_ref().unwrap_or(base);
        // A factor that is not negative leaves the argument of the product as it is, and so comes out.
        let (mut outside, mut inside) = (Vec::new(), vec![Term::from(product.coefficient())]);
        for factor in product.factors() {
            let (size, rest) = self.positive_part(&factor);
            outside.extend(size.map(|size| size.base.pow(size.exponent * exponent)));
            inside.push(rest);
        }
        if outside.is_empty() {
            return None;
        }
        // An even power of an absolute value may have come out.
        let plain = |power: Term| match power.as_power() {
            factor if factor.exponent.is_integer() => self.refine_power(&factor).unwrap_or(power),
            _ => power,
        };
        let refined = outside.into_iter().map(plain).product::<Term>()
            * inside.into_iter().product::<Term>().pow(exponent);
        Some(refined).filter(|refined| *refined != base.pow(exponent))
    }

    /// A power whose base is not negative and whose exponent is real, and what is left of the factor.
    fn positive_part(&self, factor: &Factor) -> (Option<Factor>, Term) {
        let whole = (None, factor.to_term());
        let Some(signs) = self
            .signs(&factor.base)
            .filter(|_| self.is_surely_real(&factor.exponent))
        else {
            return whole;
        };
        if !signs.negative {
            return (Some(factor.clone()), Term::one());
        }
        let Some(count) = factor.exponent.small() else {
            return whole;
        };
        if !signs.positive {
            return (
                Some(Factor {
                    base: -&factor.base,
                    exponent: count.into(),
                }),
                Term::from(-1).pow(count),
            );
        }
        match count / 2 * 2 {
            0 => whole,
            even => (
                Some(Factor {
                    base: factor.base.then(&ABS),
                    exponent: even.into(),
                }),
                factor.base.pow(count - even),
            ),
        }
    }
}
