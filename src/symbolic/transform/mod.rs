//! Integral and discrete transforms, each both ways.

pub mod fourier;
pub mod laplace;
pub mod z;

use super::Context;
use super::integrate::poles;
use super::series::residue;
use super::term::Term;

/// The sum of the residues of `rational*kernel` at the poles of the rational function. If that is real, each pair of
/// complex poles gives one real term, by `real_part`.
fn residues(
    rational: &Term,
    kernel: &Term,
    z: &Term,
    real_part: impl Fn(&Term) -> Option<Term>,
    cx: &Context,
) -> Option<Term> {
    let (all, f) = (poles(rational, z, cx)?, rational * kernel);
    let mut sum = Term::zero();
    for pole in &all {
        let parts = cx
            .facts
            .parts(pole)
            .filter(|parts| !parts.im.is_zero() && !rational.has(&Term::i()));
        let is_paired = |im: &Term| {
            all.iter().any(|other| {
                cx.facts
                    .is_zero(&(other - pole + im * Term::i() * 2))
                    .is_yes()
            })
        };
        let part = match parts.filter(|parts| is_paired(&parts.im)) {
            Some(parts) if parts.im.looks_negative() => continue,
            Some(_) => real_part(&residue(&f, z, pole, cx)?)? * 2,
            None => residue(&f, z, pole, cx)?,
        };
        sum = sum + part;
    }
    Some(sum)
}
