//! Textbook steps on polynomials in the first variable, for programs that want to see them.

use super::partial::partial_fractions;
use super::{Dense, Fraction};

type Univariate = Dense<Fraction>;

fn power(base: &Fraction, exponent: usize) -> Fraction {
    base.pow(exponent as i64)
        .expect("the exponent is not negative")
}

/// The quotient and remainder of `a`, times that power of the leading coefficient of `b` which keeps fractions out.
/// `b` is not zero.
pub fn pseudo_divide(a: &Univariate, b: &Univariate) -> (Univariate, Univariate) {
    let steps = (a.degree() + 1).saturating_sub(b.degree());
    a.scaled(&power(&b.leading(), steps)).div_rem(b)
}

/// The subresultant remainder sequence of Collins and Brown, without its final zero.
/// Neither polynomial is zero, and `a` has at least the degree of `b`.
pub fn subresultants(a: &Univariate, b: &Univariate) -> Vec<Univariate> {
    let mut sequence = vec![a.clone(), b.clone()];
    let (mut leading, mut minor) = (Fraction::from(1), Fraction::from(1));
    while let [.., a, b] = &sequence[..] {
        let gap = a.degree() - b.degree();
        let rest = pseudo_divide(a, b).1;
        if rest.is_zero() {
            break;
        }
        let sign = Fraction::from(if gap.is_multiple_of(2) { -1 } else { 1 });
        let next = rest.scaled(&(sign / (&leading * power(&minor, gap))));
        leading = b.leading();
        minor = power(&leading, gap) * &minor / power(&minor, gap);
        sequence.push(next);
    }
    sequence
}

/// Hermite's reduction: the `[exact, rest]` for which `f` is the derivative of `exact`, plus `rest`, whose poles are simple.
pub fn hermite_reduce(f: &Fraction) -> Option<[Fraction; 2]> {
    let (mut exact, mut rest) = (Fraction::from(0), f.clone());
    // Each round lowers the highest order of one pole, and touches no other pole.
    while let Some(pole) = partial_fractions(&rest, 0)
        .1
        .into_iter()
        .find(|pole| pole.exponent > 1)
    {
        let base = pole.base.dense(0);
        let slope = base
            .derivative()
            .scaled(&Fraction::from(1 - i64::from(pole.exponent)));
        let numer = pole.numer.over_modulo(&slope, &base)?;
        let step = numer.sparse(0) / Fraction::from(pole.base.pow(pole.exponent - 1));
        rest = rest - step.derivative(0);
        exact = exact + step;
    }
    Some([exact, rest])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From the constant coefficient up.
    fn poly(coefficients: &[i64]) -> Univariate {
        coefficients
            .iter()
            .map(|&value| Fraction::from(value))
            .collect()
    }

    #[test]
    fn a_pseudo_quotient_has_no_fractions() {
        let (a, b) = (poly(&[5, 1, 1, 3]), poly(&[1, -3, 5]));
        let (quotient, rest) = pseudo_divide(&a, &b);
        assert_eq!((&quotient, &rest), (&poly(&[14, 15]), &poly(&[111, 52])));
        assert_eq!(
            quotient.times(&b).plus(&rest),
            a.scaled(&Fraction::from(25))
        );
        assert_eq!(pseudo_divide(&b, &a), (poly(&[]), b));
    }

    #[test]
    fn subresultants_stay_small_where_degrees_drop_by_two() {
        let (a, b) = (
            poly(&[-5, 2, 8, -3, -3, 0, 1, 0, 1]),
            poly(&[21, -9, -4, 0, 5, 0, 3]),
        );
        let wanted = [
            &[9, 0, -3, 0, 15][..],
            &[-245, 125, 65],
            &[-12300, 9326],
            &[260708],
        ];
        assert_eq!(subresultants(&a, &b)[2..], wanted.map(poly));
    }

    #[test]
    fn what_hermite_leaves_has_simple_poles() {
        let (square, line) = (poly(&[1, 0, 1]).sparse(0), poly(&[-2, 1]).sparse(0));
        let f = poly(&[2, 0, 0, 1]).sparse(0) / (power(&square, 3) * power(&line, 2));
        let [exact, rest] = hermite_reduce(&f).unwrap();
        assert!(exact.derivative(0) + &rest == f);
        assert!((rest * square * line).denom.is_constant());
    }
}
