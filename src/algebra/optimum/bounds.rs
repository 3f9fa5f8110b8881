//! The best critical point is the global maximum only once it is shown that nothing better lies far out.

use super::critical::{Candidates, distance, squared_length};
use super::points::Point;
use super::{Constraint, Optimum, Requirement};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::poly::{Fraction, Monomial, Poly};
use crate::halt::effort::{self, SECOND};
use crate::number::Rational;

/// The work for the critical points, and for each attempt at a proof.
const ALLOWANCE: u64 = 5 * SECOND;

fn constraint(poly: Poly, requirement: Requirement) -> Constraint {
    Constraint { poly, requirement }
}

/// Feasible points, of which there is one unless the closed set is empty.
fn some_points(constraints: &[Constraint], count: usize) -> Option<Vec<Point>> {
    let objective = distance(count);
    let found = effort::bounded(ALLOWANCE, || Candidates::of(&objective, constraints, count))?;
    (found.unplaced.is_empty() || !found.points.is_empty()).then_some(found.points)
}

/// The terms that grow fastest where each variable grows as its weight's power.
fn leading_form(poly: &Poly, weights: &[u64]) -> Poly {
    let weight = |monomial: &Monomial| {
        monomial
            .powers()
            .map(|(at, power)| weights[at].saturating_mul(power.into()))
            .fold(0, u64::saturating_add)
    };
    let top = poly
        .terms()
        .iter()
        .map(|(monomial, _)| weight(monomial))
        .max();
    poly.terms()
        .iter()
        .filter(|(monomial, _)| Some(weight(monomial)) == top)
        .cloned()
        .collect()
}

struct Problem<'a> {
    objective: &'a Poly,
    constraints: &'a [Constraint],
    count: usize,
}

impl Problem<'_> {
    /// Equal weights, and for each polynomial those that make the highest powers of its variables grow alike.
    fn weightings(&self) -> Vec<Vec<u64>> {
        let mut found = vec![vec![1; self.count]];
        for poly in self
            .constraints
            .iter()
            .map(|given| &given.poly)
            .chain([self.objective])
        {
            let degrees: Vec<_> = (0..self.count)
                .map(|at| u64::from(poly.degree(at).max(1)))
                .collect();
            let common = degrees.iter().fold(1u64, |common, degree| {
                if common % degree == 0 {
                    common
                } else {
                    common.saturating_mul(*degree)
                }
            });
            let weights = degrees
                .iter()
                .map(|degree| (common / degree).max(1))
                .collect();
            if !found.contains(&weights) {
                found.push(weights);
            }
        }
        found
    }

    /// Directions in which feasible points may go off to infinity while the objective stays above some value. Without
    /// one, a maximum exists.
    fn escapes(&self, weights: &[u64]) -> Option<Vec<Point>> {
        let leading =
            |given: &Constraint| constraint(leading_form(&given.poly, weights), given.requirement);
        let top = leading_form(self.objective, weights);
        let mut cone: Vec<_> = self
            .constraints
            .iter()
            .filter(|given| !given.poly.is_constant())
            .map(leading)
            .collect();
        if !top.is_constant() {
            cone.push(constraint(top, Requirement::NotNegative));
        }
        cone.push(constraint(
            squared_length(self.count) - Poly::from(1),
            Requirement::Zero,
        ));
        some_points(&cone, self.count)
    }

    /// Whether the objective's leading form is positive in a direction in which those of the constraints are too.
    fn grows_in_open_cone(&self) -> bool {
        let (weights, margin) = (vec![1; self.count], Poly::from(1));
        let polys = self
            .constraints
            .iter()
            .map(|given| &given.poly)
            .chain([self.objective]);
        let cone: Vec<_> = polys
            .map(|poly| {
                constraint(
                    leading_form(poly, &weights) - &margin,
                    Requirement::NotNegative,
                )
            })
            .collect();
        self.constraints
            .iter()
            .all(|given| given.requirement != Requirement::Zero)
            && !self.objective.is_constant()
            && some_points(&cone, self.count).is_some_and(|points| !points.is_empty())
    }

    /// Whether the curve, in the variable 0, ends up feasible and takes the objective to infinity.
    fn grows_along(&self, curve: &[Fraction]) -> bool {
        let along = |poly: &Poly| {
            poly.terms()
                .iter()
                .fold(Fraction::from(0), |sum, (monomial, value)| {
                    let power = |(at, exponent): (usize, u32)| {
                        curve[at]
                            .pow(exponent.into())
                            .expect("the exponent is positive")
                    };
                    sum + monomial
                        .powers()
                        .map(power)
                        .fold(Fraction::from(value.clone()), |product, power| {
                            product * power
                        })
                })
        };
        let final_sign = |value: &Fraction| {
            value.numer.leading_coefficient().sign() * value.denom.leading_coefficient().sign()
        };
        let growth = along(self.objective);
        let holds = |given: &Constraint| match (given.requirement, final_sign(&along(&given.poly)))
        {
            (Requirement::Zero, sign) => sign == 0,
            (Requirement::NotNegative, sign) => sign >= 0,
            (_, sign) => sign > 0,
        };
        growth.numer.degree(0) > growth.denom.degree(0)
            && final_sign(&growth) > 0
            && self.constraints.iter().all(holds)
    }

    /// Tries the curves from a point on which each coordinate stays, or moves by a small power of the parameter.
    fn grows_from(&self, start: &[Rational]) -> bool {
        let t = Fraction::from(Poly::power_of(0, 1));
        let powers = [1, 2, -1]
            .into_iter()
            .filter_map(|exponent| t.pow(exponent));
        let moves: Vec<_> = [Fraction::from(0)]
            .into_iter()
            .chain(powers.flat_map(|power| [-&power, power]))
            .collect();
        (1..moves.len().saturating_pow(self.count as u32)).any(|mut choice| {
            effort::spend(100);
            let mut coordinate = |start: &Rational| {
                let step = &moves[choice % moves.len()];
                choice /= moves.len();
                Fraction::from(start.clone()) + step
            };
            self.grows_along(&start.iter().map(&mut coordinate).collect::<Vec<_>>())
        })
    }

    fn is_unbounded(&self, points: &[Point]) -> bool {
        let rational = |point: &Point| point.place().iter().map(Algebraic::rational).collect();
        let mut starts = [vec![Rational::ZERO; self.count]]
            .into_iter()
            .chain(points.iter().filter_map(rational));
        effort::bounded(SECOND, || Some(starts.any(|start| self.grows_from(&start)))) == Some(true)
            || self.grows_in_open_cone()
    }

    /// Whether it is a geometric program in variables that are not negative: the least sum of positive terms for a
    /// given monomial, or the greatest monomial for a given sum. In the logarithms of the variables it is convex, so
    /// a critical point with no zero coordinate is the global maximum.
    fn is_geometric(&self) -> bool {
        let is_sign_of = |given: &Constraint, at: usize| {
            given.requirement != Requirement::Zero
                && given.poly.leading_coefficient().sign() > 0
                && given.poly.monic() == Poly::power_of(at, 1)
        };
        let others: Vec<_> = self
            .constraints
            .iter()
            .filter(|given| !(0..self.count).any(|at| is_sign_of(given, at)))
            .collect();
        let [only] = others[..] else { return false };
        let signs = |poly: &Poly| {
            poly.terms()
                .iter()
                .filter(|(monomial, _)| monomial.degree() > 0)
                .map(|(_, value)| value.sign())
                .collect::<Vec<_>>()
        };
        let (objective, terms, is_equation) = (
            signs(self.objective),
            signs(&only.poly),
            only.requirement == Requirement::Zero,
        );
        let is_least_sum = is_equation && terms.len() == 1 && !objective.contains(&1);
        let is_greatest_monomial =
            objective == [1] && (!terms.contains(&1) || (is_equation && !terms.contains(&-1)));
        (is_least_sum || is_greatest_monomial)
            && (0..self.count).all(|at| self.constraints.iter().any(|given| is_sign_of(given, at)))
    }

    /// Whether no feasible point has a greater value. There is one just if `(objective-value)*z^2 = 1` can hold.
    fn never_exceeds(&self, value: &Algebraic) -> bool {
        let Some(value) = value.rational() else {
            return false;
        };
        let excess =
            (self.objective - Poly::from(value)) * Poly::power_of(self.count, 2) - Poly::from(1);
        let wider = [self.constraints, &[constraint(excess, Requirement::Zero)]].concat();
        some_points(&wider, self.count + 1).is_some_and(|points| points.is_empty())
    }
}

/// `is_bound` may know from the objective's form that it never exceeds a value.
pub fn maximize(
    objective: &Poly,
    constraints: &[Constraint],
    count: usize,
    is_bound: &dyn Fn(&Algebraic) -> bool,
) -> Option<Optimum<Algebraic>> {
    let problem = Problem {
        objective,
        constraints,
        count,
    };
    let Candidates {
        points, unplaced, ..
    } = effort::bounded(4 * ALLOWANCE, || {
        Candidates::of(objective, constraints, count)
    })?;
    let values: Vec<_> = points.iter().map(|point| point.value(objective)).collect();
    let best = values.iter().max_by(|a, b| a.order(b));
    let is_positive = |point: &Point| (0..count).all(|at| point.sign(&Poly::power_of(at, 1)) > 0);
    let is_plain =
        best.is_some_and(is_bound) || (problem.is_geometric() && points.iter().any(is_positive));
    let has_maximum = is_plain
        || problem.weightings().iter().any(|weights| {
            problem
                .escapes(weights)
                .is_some_and(|found| found.is_empty())
        });
    if !has_maximum {
        let feasible = some_points(constraints, count);
        if feasible.as_ref().is_some_and(Vec::is_empty) {
            return Some(Optimum::Infeasible);
        }
        if problem.is_unbounded(&[points.clone(), feasible.unwrap_or_default()].concat()) {
            return Some(Optimum::Unbounded);
        }
    }
    let Some(best) = best else {
        return (has_maximum && unplaced.is_empty()).then_some(Optimum::Infeasible);
    };
    let is_shown =
        is_plain || (has_maximum && unplaced.iter().all(|value| value.order(best).is_le()));
    if !is_shown && !problem.never_exceeds(best) {
        return None;
    }
    let is_inside = |point: &Point| {
        constraints
            .iter()
            .all(|given| given.requirement != Requirement::Positive || point.sign(&given.poly) > 0)
    };
    let places = points
        .iter()
        .zip(&values)
        .filter(|(point, value)| *value == best && is_inside(point))
        .map(|(point, _)| point.place());
    // Of several places, the last in the order of their coordinates is the likeliest to be positive.
    let place = places.max_by(|a, b| {
        a.iter()
            .zip(b)
            .fold(std::cmp::Ordering::Equal, |order, (a, b)| {
                order.then_with(|| a.order(b))
            })
    })?;
    Some(Optimum::Attained {
        value: best.clone(),
        place,
    })
}
