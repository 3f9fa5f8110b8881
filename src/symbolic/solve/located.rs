//! The real roots of one term in a range, and a minimum, from rough places to any number of digits.

use super::beside::Approach;
use super::close::{self, Cell, fractions, values_at};
use crate::number::{Ball, Rational};
use crate::numeric::scan::{Candidate, crossing};
use crate::numeric::search::Estimate;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::Term;

fn to_f64(value: &Rational) -> f64 {
    Ball::rational(value, 64).to_f64()
}

/// The short number that lies within the reach of a candidate, if there is one.
fn short_place(&Candidate { place, reach, .. }: &Candidate) -> Option<Rational> {
    let short: f64 = if place.abs() <= reach {
        0.0
    } else {
        format!("{place:.8e}").parse().ok()?
    };
    fractions(&[short])?
        .pop()
        .filter(|_| (short - place).abs() <= reach)
}

/// A smooth term in one variable.
pub struct Curve<'a> {
    pub term: &'a Term,
    pub x: &'a Term,
}

impl Curve<'_> {
    pub(super) fn value(&self, place: &Rational, bits: u64) -> Option<Rational> {
        let [terms, unknowns] = [self.term, self.x].map(std::slice::from_ref);
        values_at(terms, unknowns, std::slice::from_ref(place), bits)?.pop()
    }

    /// A candidate for each of the cells, from [`close::cells`], that may hold a root. `machine` is the same function.
    pub fn candidates(
        &self,
        cells: &[Cell],
        machine: &mut dyn FnMut(f64) -> f64,
    ) -> Option<Vec<Candidate>> {
        let sign = |place: f64| {
            Some(
                self.value(&Ball::float(place, 128).midpoint_as_rational(), 256)?
                    .sign(),
            )
        };
        let mut found = Vec::new();
        for cell in cells {
            let [low, high] = cell.ends;
            let (middle, reach) = (low.midpoint(high), high - low);
            if !cell.is_monotonic {
                found.push(Candidate {
                    place: middle,
                    reach: 1e3 * reach,
                    is_likely: cell.ends.iter().any(|&end| machine(end).abs() < 1e-5),
                });
            } else if sign(low)? * sign(high)? <= 0 {
                let place = crossing(machine, low, high).map_or(middle, |found| found.place);
                found.push(Candidate {
                    place,
                    reach,
                    is_likely: true,
                });
            }
        }
        Some(found)
    }

    /// The root that a candidate stands for.
    fn root(&self, candidate: &Candidate, digits: u64) -> Option<Rational> {
        let Candidate { place, reach, .. } = *candidate;
        let is_near = |root: &Rational| (to_f64(root) - place).abs() <= reach;
        let [terms, unknowns] = [self.term, self.x].map(std::slice::from_ref);
        let refined = close::refine(
            terms,
            unknowns,
            fractions(&[place])?,
            digits,
            &Context::plain(),
        );
        if let Some(root) = refined.and_then(|mut root| root.pop()).filter(is_near) {
            return Some(root);
        }
        // Newton's method cannot reach a root at the edge of a radical's range, which is mostly a short number.
        let root = short_place(candidate)?;
        self.value(&root, 1024)?.is_zero().then_some(root)
    }

    /// Whether it has a value at the short number next to the place. `x*Ln(x)` only tends to 0 at 0.
    fn is_defined_at(&self, candidate: &Candidate) -> bool {
        let place = if candidate.place.abs() <= candidate.reach {
            0.0
        } else {
            candidate.place
        };
        fractions(&[place]).is_some_and(|at| {
            self.term
                .substitute(self.x, &at[0].clone().into())
                .is_finite()
        })
    }

    /// The roots among the candidates, rising. Otherwise a place that is likely one, and cannot be shown to be.
    pub fn roots(
        &self,
        candidates: &[Candidate],
        [from, to]: [f64; 2],
        digits: u64,
    ) -> Result<Vec<Rational>, f64> {
        let range = from - 4.0 * f64::EPSILON * from.abs()..=to + 4.0 * f64::EPSILON * to.abs();
        let (mut roots, mut searched) = (Vec::new(), Vec::new());
        for candidate in candidates {
            if let Some(root) = self.root(candidate, digits) {
                roots.extend(Some(root).filter(|root| range.contains(&to_f64(root))));
                continue;
            }
            if let Some(centre) = short_place(candidate).filter(|centre| !searched.contains(centre))
            {
                let place = to_f64(&centre);
                let sides = [
                    (-1, place > from && place <= to),
                    (1, place >= from && place < to),
                ];
                for (side, _) in sides.into_iter().filter(|(_, is_within)| *is_within) {
                    let approach = Approach {
                        curve: self,
                        centre: &centre,
                        side,
                    };
                    roots.extend(approach.roots(candidate.reach, digits).ok_or(place)?);
                }
                searched.push(centre);
            }
            if candidate.is_likely
                && range.contains(&candidate.place)
                && self.is_defined_at(candidate)
            {
                return Err(candidate.place);
            }
        }
        roots.sort();
        Ok(roots)
    }
}

/// The least value and its place, as a root of the gradient next to the estimate.
pub fn minimum(
    term: &Term,
    variables: &[Term],
    rough: &Estimate,
    digits: u64,
) -> Option<(Rational, Vec<Rational>)> {
    let cx = Context::plain();
    let gradient: Vec<_> = variables.iter().map(|x| derivative(term, x, &cx)).collect();
    let place = close::refine(
        &gradient,
        variables,
        fractions(rough.place.as_slice())?,
        digits,
        &cx,
    )?;
    let is_near =
        |at: usize| (to_f64(&place[at]) - rough.place[at]).abs() <= 100.0 * rough.error[at];
    if !(0..place.len()).all(is_near) {
        return None;
    }
    let bits = Ball::bits_for(2 * digits + 60);
    let value_at =
        |place: &[Rational]| values_at(std::slice::from_ref(term), variables, place, bits)?.pop();
    let value = value_at(&place)?;
    // A least value of 0 shows as one that the place's last digits change altogether.
    let stretch = Rational::ONE + Rational::of(1, 10).pow(digits as i64 + 4);
    let nearby: Vec<_> = place.iter().map(|x| x * &stretch).collect();
    let is_zero = value.abs() <= (&value_at(&nearby)? - &value).abs();
    Some((if is_zero { Rational::ZERO } else { value }, place))
}

#[test]
fn a_double_root_is_found_and_a_near_miss_is_not() {
    use crate::symbolic::term::parse;
    let (term, x, range) = (parse("(x^2-2)^2*((x-3)^2+1/10^6)"), parse("x"), [0.0, 4.0]);
    let (curve, machine) = (
        Curve { term: &term, x: &x },
        term.compile(std::slice::from_ref(&x)).unwrap(),
    );
    let cells = close::cells(&term, &x, range, &Context::plain()).unwrap();
    let candidates = curve.candidates(&cells, &mut |x| machine(&[x])).unwrap();
    let roots = curve.roots(&candidates, range, 15).unwrap();
    assert!(
        !roots.is_empty()
            && roots
                .iter()
                .all(|root| (to_f64(root) - 2f64.sqrt()).abs() < 1e-14)
    );
}
