//! Every real root of one equation in a range.

use super::formulas::{Formulas, fractions, rounded, short, supported};
use crate::halt::effort::{SECOND, bounded};
use crate::library::prelude::*;
use crate::number::{Ball, context};
use crate::numeric::scan::{Candidate, crossing, sampled};
use crate::symbolic::Context;
use crate::symbolic::solve::close::{self, Cell};

const FEWEST_SAMPLES: usize = 256;
const MOST_SAMPLES: usize = 1 << 16;

/// By balls, which miss nothing. `None` for a program, and where they would take too long.
fn enclosed(f: &mut Formulas, range: [f64; 2]) -> Option<Vec<Candidate>> {
    let term = f.smooth_terms()?[0].clone();
    let allowance = if f.is_elementary() {
        3 * SECOND
    } else {
        SECOND / 2
    };
    let (x, mut found) = (f.variables[0].clone(), Vec::new());
    for Cell {
        ends: [low, high],
        is_monotonic,
    } in bounded(allowance, || {
        close::cells(&term, &x, range, &Context::plain())
    })? {
        let (place, reach) = (low.midpoint(high), high - low);
        if !is_monotonic {
            let is_likely = [low, high]
                .iter()
                .any(|&end| f.first_at(&[end]).abs() < 1e-5);
            found.push(Candidate {
                place,
                reach: 1e3 * reach,
                is_likely,
            });
            continue;
        }
        let sign = |x_value: f64| {
            let place = [Ball::float(x_value, 128).midpoint_as_rational()];
            Some(
                close::values_at(
                    std::slice::from_ref(&term),
                    std::slice::from_ref(&x),
                    &place,
                    256,
                )?[0]
                    .sign(),
            )
        };
        let (before, after) = (sign(low)?, sign(high)?);
        if before * after <= 0 {
            let place =
                crossing(&mut |x| f.first_at(&[x]), low, high).map_or(place, |found| found.place);
            found.push(Candidate {
                place,
                reach,
                is_likely: true,
            });
        }
    }
    Some(found)
}

fn candidates(f: &mut Formulas, range: [f64; 2]) -> Result<Vec<Candidate>> {
    if let Some(found) = enclosed(f, range) {
        return Ok(found);
    }
    let (mut count, mut last) = (
        FEWEST_SAMPLES,
        sampled(&mut |x| f.first_at(&[x]), range, FEWEST_SAMPLES).len(),
    );
    while count < MOST_SAMPLES {
        count *= 4;
        let found = sampled(&mut |x| f.first_at(&[x]), range, count);
        if found.len() == last {
            let width = short((range[1] - range[0]) / count as f64);
            f.note(format!("the roots were found by sampling, so any in a feature narrower than {width} may be missing"));
            return Ok(found);
        }
        last = found.len();
    }
    fail("the roots are too many or too close together to be counted: try a shorter range")
}

/// The roots, rising.
pub fn roots(f: &mut Formulas, [from, to]: [f64; 2]) -> Result<Vec<Expr>> {
    let is_within = |x: f64| {
        from - 4.0 * f64::EPSILON * from.abs() <= x && x <= to + 4.0 * f64::EPSILON * to.abs()
    };
    let margin = 1e-13 * from.abs().max(to.abs());
    let found = candidates(f, [from - margin, to + margin])?;
    let Some(terms) = f.smooth_terms() else {
        let error = |found: &Candidate| 1e-13 * found.place.abs().max(found.reach);
        let is_crossing = |f: &mut Formulas, found: &Candidate| {
            f.first_at(&[found.place - error(found)]) * f.first_at(&[found.place + error(found)])
                < 0.0
        };
        return Ok(found
            .iter()
            .map(|found| {
                supported(
                    found.place,
                    error(found) * if is_crossing(f, found) { 1.0 } else { 1e6 },
                )
            })
            .collect());
    };
    let mut roots: Vec<Rational> = Vec::new();
    for Candidate {
        place,
        reach,
        is_likely,
    } in found
    {
        let to_f64 = |root: &Rational| Ball::rational(root, 64).to_f64();
        let is_near = |root: &Vec<Rational>| (to_f64(&root[0]) - place).abs() <= reach;
        let refined = fractions(&[place]).and_then(|start| {
            close::refine(
                terms,
                &f.variables,
                start,
                context::digits(),
                &Context::plain(),
            )
        });
        // Newton's method cannot reach a root at the edge of a radical's range, which is mostly a short number.
        let plain = || {
            let short = if place.abs() <= reach {
                0.0
            } else {
                format!("{place:.8e}").parse().ok()?
            };
            fractions(&[short]).filter(|root| {
                close::values_at(terms, &f.variables, root, 1024)
                    .is_some_and(|values| values[0].is_zero())
            })
        };
        match refined.filter(is_near).or_else(|| plain().filter(is_near)) {
            Some(root) => roots.extend(root.into_iter().filter(|root| is_within(to_f64(root)))),
            None if is_likely && is_within(place) && is_defined(terms, f, place, reach) => {
                return fail(format!(
                    "it cannot be told whether there is a root near {}",
                    short(place)
                ));
            }
            None => {}
        }
    }
    roots.sort();
    let mut roots: Vec<_> = roots.iter().map(rounded).collect();
    roots.dedup();
    Ok(roots)
}

/// Whether the function has a value at the short number next to the place. `x*Ln(x)` only tends to 0 at 0.
fn is_defined(terms: &[crate::symbolic::term::Term], f: &Formulas, place: f64, reach: f64) -> bool {
    fractions(&[if place.abs() <= reach { 0.0 } else { place }]).is_some_and(|at| {
        terms[0]
            .substitute(&f.variables[0], &at[0].clone().into())
            .is_finite()
    })
}
