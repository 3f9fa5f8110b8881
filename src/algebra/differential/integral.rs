//! Risch's algorithm in a tower of transcendental primitives and exponentials.

use super::{Growth, Level, Logarithm, Tower};
use crate::algebra::poly::Fraction;

/// An element of the field, plus logarithms, plus constant multiples of the integrals that were taken as known.
#[derive(Clone, Debug)]
pub struct Integral {
    pub rational: Fraction,
    pub logarithms: Vec<Logarithm>,
    pub weights: Vec<Fraction>,
}

impl Tower<'_> {
    /// The lowest level is the variable of integration, and `z` is an unused variable. The integrals of the `known`
    /// elements may be used, each of which is a power of an exponential times something from below it.
    /// `None` if there is no such integral, provided that the levels are independent and the constants have no relations.
    pub fn integrate(self, f: &Fraction, known: &[Fraction], z: usize) -> Option<Integral> {
        let mut integral = Integral {
            rational: 0.into(),
            logarithms: Vec::new(),
            weights: vec![0.into(); known.len()],
        };
        let (mut tower, mut rest) = (self, f.clone());
        while let Some((top, lower)) = tower.split() {
            if rest.has(top.variable) {
                rest = tower.without_poles(&rest, z, &mut integral)?;
                rest = match &top.growth {
                    Growth::Primitive(slope) => tower.without_powers(rest, slope, &mut integral)?,
                    Growth::Exponential(rate) => {
                        lower.without_exponential(&rest, top, rate, known, &mut integral)?
                    }
                };
            }
            tower = lower;
        }
        integral.rational = integral.rational + rest * self.0.first()?.power(1);
        Some(integral)
    }

    /// Integrates the poles in the top variable, and gives the rest.
    fn without_poles(self, f: &Fraction, z: usize, integral: &mut Integral) -> Option<Fraction> {
        let (top, _) = self.split()?;
        let [exact, mut rest] = self.hermite_reduce(f)?;
        integral.rational = &integral.rational + exact;
        for (base, _) in top.normal_factors(&rest.denom) {
            let (logarithm, slope) = self.logarithm(&rest, &base, z)?;
            integral.logarithms.push(logarithm);
            rest = rest - slope;
        }
        Some(rest)
    }

    /// Integrates a polynomial in a primitive from the top down, and gives what is left in the field below.
    fn without_powers(
        self,
        mut rest: Fraction,
        slope: &Fraction,
        integral: &mut Integral,
    ) -> Option<Fraction> {
        let (top, lower) = self.split()?;
        while rest.has(top.variable) {
            let polynomial = rest.dense(top.variable)?;
            let degree = polynomial.degree() as i64;
            // The leading coefficient must be `y' - weight*slope`.
            let found = lower.solve_for_first(&0.into(), &[polynomial.leading(), slope.clone()])?;
            let step = found.y * top.power(degree)
                - &found.weights[0] * top.power(degree + 1) / (degree + 1);
            rest = rest - self.derivative(&step);
            integral.rational = &integral.rational + step;
        }
        Some(rest)
    }

    /// Integrates each power of an exponential over this field, and gives the coefficient of the power 0.
    fn without_exponential(
        self,
        f: &Fraction,
        top: &Level,
        rate: &Fraction,
        known: &[Fraction],
        integral: &mut Integral,
    ) -> Option<Fraction> {
        let lowest = -i64::from(f.denom.degree(top.variable));
        let polynomial = (f / top.power(lowest)).dense(top.variable)?;
        let mut rest = Fraction::from(0);
        for (power, coefficient) in (lowest..).zip(polynomial.coefficients()) {
            if power == 0 || coefficient.is_zero() {
                rest = rest + coefficient;
                continue;
            }
            let (places, others): (Vec<_>, Vec<_>) = known
                .iter()
                .map(|element| element / top.power(power))
                .enumerate()
                .filter(|(_, factor)| !factor.has(top.variable))
                .unzip();
            let (growth, own) = (rate * power, vec![coefficient.clone()]);
            let found = self
                .solve_for_first(&growth, &own)
                .or_else(|| self.solve_for_first(&growth, &[own, others].concat()))?;
            integral.rational = &integral.rational + found.y * top.power(power);
            for (at, weight) in places.into_iter().zip(found.weights) {
                integral.weights[at] = &integral.weights[at] - weight;
            }
        }
        Some(rest)
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::{fraction, levels, variable};
    use super::*;
    use crate::algebra::random::Generator;

    #[test]
    fn every_derivative_is_integrated() {
        let (levels, mut random) = (levels(), Generator(2));
        for round in 0..24 {
            let tower = Tower(&levels[..1 + round % 4]);
            let [rational, inner] = [(); 2].map(|()| fraction(&mut random, tower.0.len()));
            let f = tower.derivative(&rational) + tower.derivative(&inner) / &inner * 3;
            let found = tower.integrate(&f, &[], 4).expect("it is a derivative");
            let mut slope = tower.derivative(&found.rational);
            for logarithm in &found.logarithms {
                let residue = -logarithm.residues.dense(4).monic().get(0);
                slope =
                    slope + residue * tower.derivative(&logarithm.argument) / &logarithm.argument;
            }
            assert_eq!(slope, f);
        }
    }

    #[test]
    fn a_known_integral_is_used_only_where_it_is_needed() {
        let (levels, x, gaussian) = (levels(), variable(0), variable(2));
        let (tower, known) = (Tower(&levels[..3]), [gaussian.clone()]);
        let square = &x * &x * &gaussian;
        assert!(tower.integrate(&square, &[], 4).is_none());
        let found = tower.integrate(&square, &known, 4).unwrap();
        assert_eq!(found.rational, &x * &gaussian / 2);
        assert_eq!(found.weights, [Fraction::from(-1) / 2]);
        let found = tower.integrate(&(x * gaussian), &known, 4).unwrap();
        assert!(found.weights[0].is_zero());
    }
}
