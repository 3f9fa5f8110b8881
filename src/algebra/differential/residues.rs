//! The poles of an integrand: Hermite's reduction, and the logarithms of Lazard, Rioboo and Trager.

use super::Tower;
use crate::algebra::poly::classical::subresultants;
use crate::algebra::poly::{Dense, Fraction, Poly};

/// The sum of `z*Ln(argument)` over the roots `z` of an irreducible polynomial with constant coefficients.
#[derive(Clone, Debug)]
pub struct Logarithm {
    /// In the variable for `z`.
    pub residues: Poly,
    /// A polynomial in `z` and in `variable`.
    pub argument: Fraction,
    pub variable: usize,
}

impl Tower<'_> {
    /// The residue at each root of a factor that divides the denominator once, as a polynomial in that root.
    pub(super) fn residue(self, f: &Fraction, base: &Poly) -> Option<Dense<Fraction>> {
        let (top, _) = self.split()?;
        let whole = Fraction::from(base.clone());
        top.modulo(&(f * &whole / self.derivative(&whole)), base)
    }

    /// The `[exact, rest]` for which `f` is the derivative of `exact`, plus `rest`. In the top variable the rest has
    /// simple poles, but for that of an exponential at zero.
    pub fn hermite_reduce(self, f: &Fraction) -> Option<[Fraction; 2]> {
        let (top, _) = self.split()?;
        let (mut exact, mut rest) = (Fraction::from(0), f.clone());
        for (base, highest) in top.normal_factors(&f.denom) {
            for order in (1..highest).rev() {
                let power = Fraction::from(base.pow(order));
                let numer = self.residue(&(&rest * &power), &base)?;
                let step = numer.sparse(top.variable) / (power * -i64::from(order));
                rest = rest - self.derivative(&step);
                exact = exact + step;
            }
        }
        Some([exact, rest])
    }

    /// The logarithms that have the simple poles of `f` at the roots of an irreducible base, and their derivative.
    /// `z` is an unused variable. `None` if the residues are not constant, so that `f` has no elementary integral.
    pub fn logarithm(self, f: &Fraction, base: &Poly, z: usize) -> Option<(Logarithm, Fraction)> {
        let (top, _) = self.split()?;
        let (t, residue) = (top.variable, self.residue(f, base)?);
        let gap = (Fraction::from(Poly::power_of(z, 1)) - residue.sparse(t)).numer;
        let logarithm = |residues: Poly, argument: Fraction| Logarithm {
            residues,
            argument,
            variable: t,
        };
        if residue.degree() == 0 {
            let (weight, base) = (residue.get(0), Fraction::from(base.clone()));
            let slope = &weight * self.derivative(&base) / &base;
            return Some((logarithm(gap, base), slope)).filter(|_| self.is_constant(&weight));
        }
        // The resultant is a power of one irreducible polynomial, and each root of that is the residue at as many poles.
        let powers = base.resultant(&gap, t).square_free_factors().powers;
        let (power, count) = powers.into_iter().find(|(part, _)| part.degree(z) > 0)?;
        let (_, residues) = power.split_content(z);
        if !self.is_constant(&residues.clone().into()) {
            return None;
        }
        let argument = common_factor(base, &gap, count, &residues, [t, z])?;
        // The argument is monic, so its logarithmic derivative is a proper fraction, plus that of its first term.
        let monic = base.dense(t).monic().sparse(t);
        let above = residue.times(&self.derivative(&monic).dense(t)?);
        let mut slope = above.rem(&base.dense(t)).sparse(t) / monic;
        if let Some(rate) = top.rate() {
            let roots = residues.dense(z).monic();
            slope = slope - rate * roots.get(roots.degree() - 1) * i64::from(count);
        }
        Some((logarithm(residues, argument), slope))
    }
}

/// The monic common factor in `t` that two polynomials have where `z` is a root of `residues`. It is their
/// subresultant of its degree, so no arithmetic in algebraic numbers is needed.
fn common_factor(
    a: &Poly,
    b: &Poly,
    degree: u32,
    residues: &Poly,
    [t, z]: [usize; 2],
) -> Option<Fraction> {
    let sequence = subresultants(&a.dense(t), &b.dense(t));
    let found = sequence
        .iter()
        .find(|member| member.degree() == degree as usize)?;
    let (_, primitive) = found.sparse(t).numer.split_content(t);
    let monic = primitive
        .dense(z)
        .over_modulo(&primitive.leading_in(t).dense(z), &residues.dense(z))?;
    Some(monic.sparse(z))
}

#[cfg(test)]
mod tests {
    use super::super::samples::{levels, variable};
    use super::*;

    #[test]
    fn poles_with_one_residue_share_a_logarithm() {
        // Bronstein's example 2.5.1.
        let (levels, z) = (levels(), variable(1));
        let in_x = |coefficients: &[i64]| {
            let dense: Dense<Fraction> = coefficients.iter().map(|&value| value.into()).collect();
            dense.sparse(0)
        };
        let f = in_x(&[6, 0, -3, 0, 1]) / in_x(&[4, 0, 5, 0, -5, 0, 1]);
        let (found, slope) = Tower(&levels[..1]).logarithm(&f, &f.denom, 1).unwrap();
        assert_eq!(slope, f);
        assert_eq!(Fraction::from(found.residues), &z * &z * 4 + 1);
        assert_eq!(found.argument, in_x(&[0, -3, 0, 1]) + z * in_x(&[-4, 0, 2]));
    }

    #[test]
    fn what_hermite_leaves_has_simple_poles() {
        let (levels, x) = (levels(), variable(0));
        let (square, line) = (&x * &x + 1, &x - 2);
        let f = (&x * &x * &x + 2) / (square.pow(3).unwrap() * &line * &line);
        let [exact, rest] = Tower(&levels[..1]).hermite_reduce(&f).unwrap();
        assert_eq!(exact.derivative(0) + &rest, f);
        assert!((rest * square * line).denom.is_constant());
    }

    #[test]
    fn a_residue_that_varies_has_no_logarithm() {
        let (levels, logarithm) = (levels(), variable(1));
        let f = Fraction::from(1) / &logarithm;
        assert!(Tower(&levels[..2]).logarithm(&f, &f.denom, 2).is_none());
    }
}
