//! Every real root of one equation in a range.

use super::formulas::{Formulas, rounded, short, supported};
use crate::halt::effort::{SECOND, bounded};
use crate::library::prelude::*;
use crate::number::context;
use crate::numeric::scan::{Candidate, beside_pole, sampled_until_steady};
use crate::symbolic::Context;
use crate::symbolic::solve::close;
use crate::symbolic::solve::located::Curve;
use crate::symbolic::term::Term;

/// A root at an end may lie just outside the machine number for that end.
fn widened([from, to]: [f64; 2]) -> [f64; 2] {
    let margin = 1e-13 * from.abs().max(to.abs());
    [from - margin, to + margin]
}

/// By balls, which miss nothing. `None` where they would take too long.
fn enclosed(f: &mut Formulas, curve: &Curve, range: [f64; 2]) -> Option<Vec<Candidate>> {
    let allowance = if f.is_elementary() {
        3 * SECOND
    } else {
        SECOND / 2
    };
    let cells = bounded(allowance, || {
        close::cells(curve.term, curve.x, widened(range), &Context::plain())
    })?;
    curve.candidates(&cells, &mut |x| f.first_at(&[x]))
}

/// The places of the poles that the functions in a term are known to have.
fn poles(term: &Term, x: &Term, range: [f64; 2]) -> Vec<f64> {
    let places = |part: &Term| {
        let (function, arguments) = part.call()?;
        let divisor = function
            .at(function.poles?, arguments)
            .compile(std::slice::from_ref(x))?;
        Some(sampled_until_steady(&mut |x| divisor(&[x]), range)?.0)
    };
    let parts = term.parts(&|part| part.has(x));
    parts
        .iter()
        .filter_map(places)
        .flatten()
        .map(|pole| pole.place)
        .collect()
}

fn sampled(f: &mut Formulas, range: [f64; 2]) -> Result<Vec<Candidate>> {
    let poles = match f.smooth_terms() {
        Some([term]) => poles(term, &f.variables[0], range),
        _ => Vec::new(),
    };
    let mut function = |x: f64| f.first_at(&[x]);
    let Some((mut found, width)) = sampled_until_steady(&mut function, widened(range)) else {
        return fail(
            "the roots are too many or too close together to be counted: try a shorter range",
        );
    };
    for pole in poles {
        let mut near = beside_pole(&mut function, pole, width);
        near.retain(|new| {
            found
                .iter()
                .all(|old| (old.place - new.place).abs() > 10.0 * new.error())
        });
        found.extend(near);
    }
    found.sort_by(|a, b| a.place.total_cmp(&b.place));
    let found = found
        .into_iter()
        .filter_map(|root| root.within(range, &mut function))
        .collect();
    let width = short(width);
    f.note(format!(
        "the roots were found by sampling, so any in a feature narrower than {width} may be missing"
    ));
    Ok(found)
}

fn doubt<T>(place: f64) -> Result<T> {
    fail(format!(
        "it cannot be told whether there is a root near {}",
        short(place)
    ))
}

/// The roots of a program. One has fewer digits unless the sign changes there.
fn in_machine_digits(f: &mut Formulas, range: [f64; 2]) -> Result<Vec<Expr>> {
    let mut roots = Vec::new();
    for root in sampled(f, range)? {
        let (place, error) = (root.place, root.error());
        match root.is_attained(&mut |x| f.first_at(&[x])) {
            None => return doubt(place),
            Some(false) => continue,
            Some(true) => {}
        }
        let is_crossing = f.first_at(&[place - error]) * f.first_at(&[place + error]) < 0.0;
        roots.push(supported(
            place,
            if is_crossing { error } else { 1e6 * error },
        ));
    }
    Ok(roots)
}

/// The roots, rising.
pub fn roots(f: &mut Formulas, range: [f64; 2]) -> Result<Vec<Expr>> {
    // Where a stair jumps, a term may only tend to 0, which Newton's method cannot tell.
    let has_stairs = |terms: &[Term]| {
        terms
            .iter()
            .any(|term| term.any(&mut |part| part.is_stair()))
    };
    let Some([term]) = f.smooth_terms().filter(|terms| !has_stairs(terms)) else {
        return in_machine_digits(f, range);
    };
    let curve = Curve {
        term: &term.clone(),
        x: &f.variables[0].clone(),
    };
    let candidates = match enclosed(f, &curve, range) {
        Some(found) => found,
        None => sampled(f, range)?,
    };
    let roots = curve
        .roots(&candidates, range, context::digits())
        .or_else(doubt)?;
    let mut roots: Vec<_> = roots.iter().map(rounded).collect();
    roots.dedup();
    Ok(roots)
}
