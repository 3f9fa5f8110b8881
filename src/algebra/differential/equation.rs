//! Risch's differential equation with parameters: `y' + f*y` is to be a constant combination of given right sides.
//!
//! The denominator and the degree of `y` are bounded as in Bronstein's chapter 6. Then its coefficients are found from
//! the top down, as in Singer's method: each solves an equation of the same kind in the field below.

use super::{Growth, Level, Tower, common_denominator};
use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::halt::effort;

/// The left side at `y` is the sum of the right sides, each times its constant weight.
#[derive(Clone, Debug)]
pub struct Solution {
    pub y: Fraction,
    pub weights: Vec<Fraction>,
}

/// A solution so far, and the part of its right side that is still to be met.
struct Attempt {
    solution: Solution,
    rest: Fraction,
}

fn unit_vector(length: usize, at: usize) -> Vec<Fraction> {
    (0..length).map(|k| i64::from(k == at).into()).collect()
}

fn combination(attempts: &[Attempt], weights: &[Fraction], count: usize) -> Attempt {
    let sum = |part: &dyn Fn(&Attempt) -> &Fraction| {
        let pairs = attempts.iter().zip(weights);
        pairs.fold(0.into(), |sum: Fraction, (attempt, weight)| {
            sum + part(attempt) * weight
        })
    };
    Attempt {
        solution: Solution {
            y: sum(&|attempt| &attempt.solution.y),
            weights: (0..count)
                .map(|at| sum(&|attempt| &attempt.solution.weights[at]))
                .collect(),
        },
        rest: sum(&|attempt| &attempt.rest),
    }
}

fn whole_number(value: &Fraction) -> Option<i64> {
    let number = value.constant().filter(|number| number.is_integer())?;
    number.numer().small()
}

fn multiplicity(base: &Poly, poly: &Poly) -> i64 {
    let quotients = std::iter::successors(poly.divide(base), |rest| rest.divide(base));
    quotients.count() as i64
}

/// The first term of a fraction's expansion in one variable.
struct Lead {
    exponent: i64,
    coefficient: Fraction,
}

impl Lead {
    fn by(value: &Fraction, variable: usize, choose: impl Fn(&Poly) -> u32) -> Option<Self> {
        if value.is_zero() {
            return None;
        }
        let (above, below) = (choose(&value.numer), choose(&value.denom));
        Some(Self {
            exponent: i64::from(above) - i64::from(below),
            coefficient: Fraction::new(
                &value.numer.coefficient(variable, above),
                &value.denom.coefficient(variable, below),
            ),
        })
    }

    fn at_infinity(value: &Fraction, variable: usize) -> Option<Self> {
        Self::by(value, variable, |poly| poly.degree(variable))
    }

    /// With the exponent counted in the inverse of the variable.
    fn at_zero(value: &Fraction, variable: usize) -> Option<Self> {
        let lowest = |poly: &Poly| multiplicity(&Poly::power_of(variable, 1), poly) as u32;
        let lead = Self::by(value, variable, lowest)?;
        Some(Self {
            exponent: -lead.exponent,
            ..lead
        })
    }
}

impl Tower<'_> {
    /// A basis, over the constants, of the solutions of `y' + f*y = sum(weights*sides)` in this field.
    pub fn solve(self, f: &Fraction, sides: &[Fraction]) -> Vec<Solution> {
        effort::spend(10);
        let Some((top, _)) = self.split() else {
            return self.solve_in_constants(f, sides);
        };
        // With `y = scale*q`, the unknown `q` is a polynomial.
        let scale = self.scale(f, sides);
        let f = f + self.derivative(&scale) / &scale;
        let sides: Vec<_> = sides.iter().map(|side| side / &scale).collect();
        let highest = sides
            .iter()
            .filter_map(|side| Lead::at_infinity(side, top.variable))
            .map(|lead| lead.exponent)
            .max();
        let degree = self.degree_bound(Lead::at_infinity(&f, top.variable), highest, 1);
        let mut solutions = self.solve_in_polynomials(&f, &sides, degree);
        for solution in &mut solutions {
            solution.y = &solution.y * &scale;
        }
        solutions
    }

    /// The `y` and the other weights, where the first side has the weight 1.
    pub fn solve_for_first(self, f: &Fraction, sides: &[Fraction]) -> Option<Solution> {
        let mut solutions = self.solve(f, sides);
        solutions.retain(|solution| !solution.weights[0].is_zero());
        let used = |solution: &Solution| solution.weights.iter().filter(|w| !w.is_zero()).count();
        let Solution { y, weights } = solutions.into_iter().min_by_key(used)?;
        Some(Solution {
            y: y / &weights[0],
            weights: weights[1..].iter().map(|w| w / &weights[0]).collect(),
        })
    }

    /// An element with this logarithmic derivative.
    pub fn exponential_of(self, rate: &Fraction) -> Option<Fraction> {
        let solutions = self.solve(&-rate, &[]).into_iter();
        solutions.map(|solution| solution.y).find(|y| !y.is_zero())
    }

    fn solve_in_constants(self, f: &Fraction, sides: &[Fraction]) -> Vec<Solution> {
        if !f.is_zero() {
            return quotients(sides, f);
        }
        let constant = Solution {
            y: 1.into(),
            weights: vec![0.into(); sides.len()],
        };
        let relations = self.relations(sides).into_iter().map(|weights| Solution {
            y: 0.into(),
            weights,
        });
        relations.chain([constant]).collect()
    }

    /// What leaves a polynomial in the top variable when any solution is divided by it.
    fn scale(self, f: &Fraction, sides: &[Fraction]) -> Fraction {
        let (top, lower) = self.split().expect("the field is not that of constants");
        let poles = common_denominator(sides.iter().chain([f]));
        let mut scale = Fraction::from(1);
        for (base, _) in top.normal_factors(&poles.numer) {
            let own = multiplicity(&base, &f.denom);
            let orders = sides.iter().map(|side| multiplicity(&base, &side.denom));
            let mut order = orders.max().unwrap_or(0) - own.max(1);
            // A pole of `y` cancels in `y' + f*y` only if its order is the residue of `f`.
            if own == 1
                && let Some(residue) = self.residue(f, &base).filter(|r| r.degree() == 0)
            {
                order = order.max(whole_number(&residue.get(0)).unwrap_or(0));
            }
            scale = scale / Fraction::from(base.pow(order.clamp(0, u32::MAX.into()) as u32));
        }
        if top.rate().is_some() {
            let leads = sides.iter().filter_map(|g| Lead::at_zero(g, top.variable));
            let deepest = leads.map(|lead| lead.exponent).max();
            let order = self.degree_bound(Lead::at_zero(f, top.variable), deepest, -1);
            return scale * top.power(-order.max(0));
        }
        // A factor from the field below that cancels the constant term of `f` would hide the degree.
        let constant = Lead::at_infinity(f, top.variable).filter(|lead| lead.exponent == 0);
        match constant.and_then(|lead| lower.exponential_of(&-lead.coefficient)) {
            Some(factor) => scale * factor,
            None => scale,
        }
    }

    /// The highest degree of a solution in the top variable, or in its inverse if the direction is -1.
    fn degree_bound(self, f: Option<Lead>, sides: Option<i64>, direction: i64) -> i64 {
        let (top, lower) = self.split().expect("the field is not that of constants");
        let sides = sides.unwrap_or(i64::MIN / 2);
        // The degree at which the leading terms of `y'` and `f*y` cancel.
        let cancelling = match (&top.growth, f) {
            (_, Some(f)) if f.exponent > 0 => return sides - f.exponent,
            (Growth::Primitive(_), Some(f)) if f.exponent == 0 => return sides,
            (Growth::Primitive(slope), Some(f)) if f.exponent == -1 => lower
                .solve_for_first(&0.into(), &[f.coefficient, slope.clone()])
                .and_then(|solution| whole_number(&solution.weights[0])),
            (Growth::Exponential(rate), Some(f)) if f.exponent == 0 => {
                lower.multiple_that_cancels(&f.coefficient, &(rate * direction))
            }
            _ => None,
        };
        (sides + i64::from(top.rate().is_none())).max(cancelling.unwrap_or(0))
    }

    /// The whole `m` for which `f + m*rate` is a logarithmic derivative in this field. An element that has it is a
    /// product of the exponentials, and of factors of the denominators that are in sight.
    fn multiple_that_cancels(self, f: &Fraction, rate: &Fraction) -> Option<i64> {
        let slopes: Vec<_> = self.0.iter().map(Level::slope).collect();
        let poles = common_denominator(slopes.iter().chain([f, rate]));
        let bases = poles.numer.factors().powers.into_iter();
        let mut values: Vec<_> = bases
            .map(|(base, _)| Fraction::from(base))
            .map(|base| self.derivative(&base) / base)
            .chain(self.0.iter().filter_map(Level::rate).cloned())
            .collect();
        values.extend([rate.clone(), f.clone()]);
        self.relations(&values)
            .iter()
            .find_map(|weights| match &weights[..] {
                [.., multiple, own] if !own.is_zero() => whole_number(&(multiple / own)),
                _ => None,
            })
    }

    fn solve_in_polynomials(self, f: &Fraction, sides: &[Fraction], degree: i64) -> Vec<Solution> {
        let (top, lower) = self.split().expect("the field is not that of constants");
        let dense = |value: &Fraction| -> Dense<Fraction> {
            value
                .dense(top.variable)
                .expect("the denominators were cleared")
        };
        // The equation is now `a*y' + b*y = rest`, in polynomials.
        let a = common_denominator(sides.iter().chain([f]));
        let b = &a * f;
        let lift = dense(&a).degree().max(dense(&b).degree());
        let (a_top, b_top) = (dense(&a).get(lift), dense(&b).get(lift));
        let start = |(at, side): (usize, &Fraction)| Attempt {
            solution: Solution {
                y: 0.into(),
                weights: unit_vector(sides.len(), at),
            },
            rest: side * &a,
        };
        let mut attempts: Vec<_> = sides.iter().enumerate().map(start).collect();
        for power in (0..=degree).rev() {
            let leading = |attempt: &Attempt| dense(&attempt.rest).get(power as usize + lift);
            let leads: Vec<_> = attempts.iter().map(leading).collect();
            let coefficients = if a_top.is_zero() {
                quotients(&leads, &b_top)
            } else {
                let own_rate = top.rate().map_or(0.into(), |rate| rate * power);
                let leads: Vec<_> = leads.iter().map(|lead| lead / &a_top).collect();
                lower.solve(&(&b_top / &a_top + own_rate), &leads)
            };
            let extended = |coefficient: &Solution| {
                let mut attempt = combination(&attempts, &coefficient.weights, sides.len());
                let term = &coefficient.y * top.power(power);
                attempt.rest = attempt.rest - &a * self.derivative(&term) - &b * &term;
                attempt.solution.y = attempt.solution.y + term;
                attempt
            };
            attempts = coefficients.iter().map(extended).collect();
        }
        let rests: Vec<_> = attempts
            .iter()
            .map(|attempt| attempt.rest.clone())
            .collect();
        self.relations(&rests)
            .iter()
            .map(|weights| combination(&attempts, weights, sides.len()).solution)
            .collect()
    }
}

/// The solutions of `divisor*y = sum(weights*sides)`.
fn quotients(sides: &[Fraction], divisor: &Fraction) -> Vec<Solution> {
    let solution = |(at, side): (usize, &Fraction)| Solution {
        y: side / divisor,
        weights: unit_vector(sides.len(), at),
    };
    sides.iter().enumerate().map(solution).collect()
}

#[cfg(test)]
mod tests {
    use super::super::samples::{fraction, levels, variable};
    use super::*;
    use crate::algebra::random::Generator;

    #[test]
    fn a_planted_solution_is_found_again() {
        let (levels, mut random) = (levels(), Generator(1));
        for round in 0..24 {
            let tower = Tower(&levels[..1 + round % 3]);
            let [f, y] = [(); 2].map(|()| fraction(&mut random, tower.0.len()));
            let side = tower.derivative(&y) + &f * &y;
            let found = tower
                .solve_for_first(&f, std::slice::from_ref(&side))
                .expect("a solution was planted");
            assert_eq!(tower.derivative(&found.y) + f * found.y, side);
        }
    }

    #[test]
    fn solutions_whose_leading_terms_cancel_are_found() {
        let levels = levels();
        let tower = Tower(&levels[..3]);
        let [x, logarithm, gaussian] = [0, 1, 2].map(variable);
        let power = |base: &Fraction, exponent| base.pow(exponent).unwrap();
        for y in [
            power(&x, 7) / power(&(&x + 1), 3),
            power(&(&logarithm + 1), 4) * &x,
            power(&gaussian, -3) * (&x + 2),
            power(&(&gaussian + &x), 3),
        ] {
            let found = tower.exponential_of(&(tower.derivative(&y) / &y)).unwrap();
            assert!(tower.is_constant(&(found / y)));
        }
    }

    #[test]
    fn the_gaussian_has_no_elementary_integral() {
        let levels = levels();
        let solution = Tower(&levels[..1]).solve_for_first(&(variable(0) * 2), &[1.into()]);
        assert!(solution.is_none());
    }
}
