//! Textbook steps on polynomials in the first variable, for programs that want to see them.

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
}
