//! Integral and discrete transforms, each both ways.

pub mod fourier;
pub mod laplace;
pub mod z;

use super::Context;
use super::integrate::poles;
use super::series::residue;
use super::solve::polynomial::roots_of;
use super::term::{Domain, Kernels, Kind, Term};
use crate::algebra::poly::Fraction;
use crate::expr::sym;

const LONGEST_ROOT: usize = 30;

/// Whether an irreducible polynomial with rational coefficients has roots that are better named than written out.
pub fn has_long_roots(poly: &Term, z: &Term, cx: &Context) -> bool {
    let is_long = |root: &Term| root.size() > LONGEST_ROOT || matches!(root.kind(), Kind::Root(_));
    let coefficients = poly.coefficients_in(z).unwrap_or_default();
    coefficients.len() > 3
        && coefficients.iter().all(Term::is_number)
        && roots_of(poly, z, cx).is_some_and(|roots| roots.iter().any(is_long))
}

/// The residues at the simple poles that have no short form, as a `RootSum`, and the rational function without them.
fn over_long_roots(rational: &Term, kernel: &Term, z: &Term, cx: &Context) -> Option<(Term, Term)> {
    let (kernels, fraction) = Kernels::rational_in(z, rational)?;
    let (mut sum, mut rest) = (Term::zero(), fraction.clone());
    for (base, order) in fraction.denom.factors().powers {
        let (written, dense) = (kernels.write_poly(&base), base.dense(0));
        if order > 1 || !has_long_roots(&written, z, cx) {
            continue;
        }
        let others = fraction.denom.divide(&base)?.dense(0);
        let numer = fraction.numer.dense(0).over_modulo(&others, &dense)?;
        let residue = kernels.write(&numer.over_modulo(&dense.derivative(), &dense)?.sparse(0));
        let root = Term::bound("r", Domain::Complex);
        let [poly, body] = [written, residue * kernel].map(|part| part.substitute(z, &root));
        sum = sum + Term::opaque(sym::RootSum, vec![root, poly, body]);
        rest = rest - numer.sparse(0) / Fraction::from(base);
    }
    let rest = if sum.is_zero() {
        rational.clone()
    } else {
        kernels.write(&rest)
    };
    Some((sum, rest))
}

/// The sum of the residues of `rational*kernel` at the poles of the rational function. If that is real, each pair of
/// complex poles gives one real term, by `real_part`.
fn residues(
    rational: &Term,
    kernel: &Term,
    z: &Term,
    real_part: impl Fn(&Term) -> Option<Term>,
    cx: &Context,
) -> Option<Term> {
    let (mut sum, rational) = over_long_roots(rational, kernel, z, cx)?;
    let (rational, all, f) = (&rational, poles(&rational, z, cx)?, &rational * kernel);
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
