//! Every real root of one equation in a range.

use super::formulas::{Formulas, short, supported};
use crate::library::prelude::*;
use crate::number::{Ball, context};
use crate::numeric::scan::sampled_until_steady;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::solve::located::{self, Failure};
use crate::symbolic::term::Term;

fn note_sampling(f: &mut Formulas, spacing: f64) {
    let spacing = short(spacing);
    f.note(format!(
        "the roots were found by sampling, so any in a feature narrower than {spacing} may be missing"
    ));
}

fn explained<T>(failure: Failure) -> Result<T> {
    match failure {
        Failure::Crowded => {
            fail("the roots are too many or too close together to be counted: try a shorter range")
        }
        Failure::Doubt(place) => fail(format!(
            "it cannot be told whether there is a root near {}",
            short(place)
        )),
    }
}

/// The roots of a program. One has fewer digits unless the sign changes there.
fn in_machine_digits(f: &mut Formulas, [from, to]: [f64; 2]) -> Result<Vec<Expr>> {
    let mut function = |x: f64| f.first_at(&[x]);
    // A root at an end may lie just outside the machine number for that end.
    let margin = 1e-13 * from.abs().max(to.abs());
    let Some((candidates, spacing)) =
        sampled_until_steady(&mut function, [from - margin, to + margin])
    else {
        return explained(Failure::Crowded);
    };
    let mut roots = Vec::new();
    for candidate in candidates {
        let Some(root) = candidate.within([from, to], &mut function) else {
            continue;
        };
        let (place, error) = (root.place, root.error());
        match root.is_attained(&mut function) {
            None => return explained(Failure::Doubt(place)),
            Some(false) => continue,
            Some(true) => {}
        }
        let is_crossing = function(place - error) * function(place + error) < 0.0;
        roots.push(supported(
            place,
            if is_crossing { error } else { 1e6 * error },
        ));
    }
    note_sampling(f, spacing);
    Ok(roots)
}

/// The roots, rising.
pub fn roots(f: &mut Formulas, range: [f64; 2]) -> Result<Vec<Expr>> {
    let x = &f.variables[0];
    // The constant I keeps a formula from machine arithmetic, but not from balls.
    let is_formula = |term: &Term| {
        term.substitute(&Term::i(), x)
            .compile(&f.variables)
            .is_some()
    };
    let is_smooth =
        |term: &&Term| is_formula(term) && is_formula(&derivative(term, x, &Context::plain()));
    let Some(term) = f.first.as_ref().filter(is_smooth) else {
        return in_machine_digits(f, range);
    };
    let digits = context::digits();
    let found = located::roots(term, x, range, digits).or_else(explained)?;
    if let Some(spacing) = found.spacing {
        note_sampling(f, spacing);
    }
    let written = |place: &Ball| {
        if place.is_zero() {
            Expr::ZERO
        } else {
            place.to_decimal(digits).0.into()
        }
    };
    Ok(found.places.iter().map(written).collect())
}
