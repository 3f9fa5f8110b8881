//! Every real root of one equation in a range.

use super::formulas::{Formulas, fractions, rounded, short, supported};
use crate::halt::effort::{SECOND, bounded};
use crate::library::prelude::*;
use crate::number::{Ball, context};
use crate::symbolic::Context;
use crate::symbolic::solve::close::{self, Cell};

const FEWEST_SAMPLES: usize = 256;
const MOST_SAMPLES: usize = 1 << 16;

/// The last place from `inside` towards `outside` at which the test holds.
fn edge(mut inside: f64, mut outside: f64, mut test: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..120 {
        let middle = inside.midpoint(outside);
        if middle == inside || middle == outside {
            break;
        }
        *(if test(middle) {
            &mut inside
        } else {
            &mut outside
        }) = middle;
    }
    inside
}

/// The least value of a function that falls and then rises, by the golden section.
fn lowest(mut low: f64, mut high: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    for _ in 0..70 {
        let part = (high - low) * 0.382;
        if f(low + part) < f(high - part) {
            high -= part
        } else {
            low += part
        }
    }
    low.midpoint(high)
}

/// A place that may be a root, and how far from it the root may be.
struct Candidate {
    place: f64,
    reach: f64,
    /// It is a root unless that is disproved, and so is not dropped in silence.
    is_likely: bool,
}

fn crossing(f: &mut Formulas, low: f64, high: f64) -> Option<Candidate> {
    let (before, after) = (f.first_at(&[low]), f.first_at(&[high]));
    let place = match (before, after) {
        (0.0, _) => low,
        (_, 0.0) => high,
        _ if before.signum() * after.signum() < 0.0 => {
            edge(low, high, |x| f.first_at(&[x]) * before.signum() >= 0.0)
        }
        _ => return None,
    };
    // At a pole or a jump the value does not fall.
    let is_likely = f.first_at(&[place]).abs() <= 1e-4 * before.abs().max(after.abs());
    Some(Candidate {
        place,
        reach: high - low,
        is_likely,
    })
}

/// From changes of sign, dips towards zero, and the edges of where the function is real.
fn sampled(f: &mut Formulas, [from, to]: [f64; 2], count: usize) -> Vec<Candidate> {
    let width = (to - from) / count as f64;
    // Irregular places cannot fall in step with an oscillation.
    let inner =
        (1..count).map(|at| from + width * (at as f64 + 0.4 * (at as f64 * 0.618_034).fract()));
    let mut points: Vec<_> = [from]
        .into_iter()
        .chain(inner)
        .chain([to])
        .map(|x| (x, f.first_at(&[x])))
        .collect();
    let (mut found, mut added) = (Vec::new(), Vec::new());
    for (at, &(x, value)) in points
        .iter()
        .enumerate()
        .filter(|(_, point)| point.1.is_finite())
    {
        let sides = [points[at.saturating_sub(1)], points[(at + 1).min(count)]];
        let place = if let Some(outside) = sides.iter().find(|side| !side.1.is_finite()) {
            edge(x, outside.0, |x| f.first_at(&[x]).is_finite())
        } else if sides.iter().all(|side| side.1 / value >= 1.0)
            && sides.iter().any(|side| side.1 != value)
        {
            lowest(sides[0].0, sides[1].0, |x| {
                f.first_at(&[x]) * value.signum()
            })
        } else {
            continue;
        };
        let least = f.first_at(&[place]);
        added.push((place, least));
        if least.abs() < 1e-7 * sides[0].1.abs().max(sides[1].1.abs()) {
            found.push(Candidate {
                place,
                reach: width,
                is_likely: true,
            });
        }
    }
    points.extend(added);
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    for pair in points.windows(2).filter(|pair| {
        pair[0].1.signum() != pair[1].1.signum() || pair[0].1 == 0.0 || pair[1].1 == 0.0
    }) {
        found.extend(crossing(f, pair[0].0, pair[1].0).filter(|found| found.is_likely));
    }
    found.sort_by(|a, b| a.place.total_cmp(&b.place));
    found.dedup_by(|a, b| a.place - b.place <= 1e-7 * width.max(a.place.abs()));
    found
}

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
            let place = crossing(f, low, high).map_or(place, |found| found.place);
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
    let (mut count, mut last) = (FEWEST_SAMPLES, sampled(f, range, FEWEST_SAMPLES).len());
    while count < MOST_SAMPLES {
        count *= 4;
        let found = sampled(f, range, count);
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
