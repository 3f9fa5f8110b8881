//! Sums of logarithms over the roots of a polynomial, in real and continuous form.

use super::Integrator;
use crate::algebra::differential::Logarithm;
use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::expr::sym;
use crate::symbolic::facts::Parts;
use crate::symbolic::functions::{ARC_TAN, LN};
use crate::symbolic::simplify::lighter;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::solve::polynomial::of_factor;
use crate::symbolic::term::{Domain, Kernels, Kind, Term};

/// A longer root is left in a `RootSum`.
const LONGEST_ROOT: usize = 30;

/// Without a constant factor, which only adds a constant to a logarithm.
fn logarithm_of(argument: &Term) -> Term {
    let argument = argument.expand();
    let size = argument.content().recip();
    argument.scaled(&size).then(&LN)
}

impl Integrator<'_> {
    /// Twice the angle of `a+I*b` from the imaginary axis, up to a constant, for coprime polynomials in `t`. By
    /// Rioboo's method it is a sum of arctangents of polynomials, which do not jump as that of `a/b` does.
    fn arctangents(&self, mut a: Term, mut b: Term, t: &Term) -> Option<Term> {
        let mut sum = Term::zero();
        loop {
            let mut kernels = Kernels::new(std::slice::from_ref(t), &[a.clone(), b.clone()]);
            let first = kernels.read_reduced(&a)?.dense(0)?;
            let second = kernels.read_reduced(&b)?.dense(0)?;
            let write = |poly: &Dense<Fraction>| kernels.write_plainly(&poly.sparse(0));
            let angle =
                |poly: &Dense<Fraction>| Some(self.simplify(&write(poly)?).then(&ARC_TAN) * 2);
            if first.is_zero() || second.is_zero() {
                return Some(sum);
            }
            if second.degree() == 0 {
                return Some(sum + angle(&first.div_rem(&second).0)?);
            }
            if first.degree() < second.degree() {
                (a, b) = (-b, a);
                continue;
            }
            // With `b*d-a*c = 1`, the angles of `a+I*b` and `d+I*c` differ by that of `a*d+b*c+I`.
            let one = Dense::constant(1.into());
            let d = one.over_modulo(&second, &first)?;
            let (c, _) = second.times(&d).minus(&one).div_rem(&first);
            sum = sum + angle(&first.times(&d).plus(&second.times(&c)))?;
            (a, b) = (write(&d)?, write(&c)?);
        }
    }

    /// `weight*Ln(argument)` plus its conjugate. The parts of the argument are polynomials in `t`.
    pub(super) fn with_conjugate(&self, weight: Parts, argument: Parts, t: &Term) -> Option<Term> {
        let norm = (argument.re.square() + argument.im.square()).normal();
        let angle = self.arctangents(argument.re, argument.im, t)?;
        Some(weight.re * logarithm_of(&norm) + angle.distribute(&weight.im))
    }

    /// The roots of an irreducible polynomial, if radicals give them shortly.
    pub(super) fn short_roots(
        &self,
        poly: &Poly,
        at: usize,
        kernels: &Kernels,
    ) -> Option<Vec<Term>> {
        let is_short = |root: &Term| {
            root.size() < LONGEST_ROOT
                && !root.any(&mut |part| matches!(part.kind(), Kind::Root(_)))
        };
        of_factor(poly, at, kernels, self.cx).filter(|roots| roots.iter().all(is_short))
    }

    /// The sum of `weight*Ln(argument)` over the roots `z` of a polynomial. All three are polynomials in `z`.
    pub(super) fn over_roots(&self, sum: &RootSum, roots: Option<Vec<Term>>) -> Term {
        let by_radicals = roots.and_then(|roots| {
            let terms = roots.iter().map(|root| self.at_root(sum, root));
            terms.sum()
        });
        by_radicals.unwrap_or_else(|| {
            let t = Term::bound("t", Domain::Complex);
            let body = &sum.weight * sum.argument.then(&LN);
            let [poly, body] = [&sum.poly, &body].map(|part| part.substitute(&sum.z, &t));
            Term::opaque(sym::RootSum, vec![t, poly, body])
        })
    }

    /// A pair of conjugate roots gives one real term, at the upper root.
    fn at_root(&self, sum: &RootSum, root: &Term) -> Option<Term> {
        let at = |part: &Term| {
            let value = part.substitute(&sum.z, root).expand();
            crate::symbolic::simplify::trigonometric::combine_where(&value, &Term::is_constant)
        };
        let (weight, argument) = (at(&sum.weight).normal(), at(&sum.argument));
        let is_real = [&sum.poly, &sum.weight, &sum.argument]
            .iter()
            .all(|part| !part.has(&Term::i()));
        let side = if is_real && root.is_constant() {
            self.cx.facts.sign(&self.cx.facts.parts(root)?.im)?
        } else {
            0
        };
        match side {
            0 => Some(weight * logarithm_of(&argument)),
            1 => self.with_conjugate(self.split(&weight)?, self.split(&argument)?, &sum.variable),
            _ => Some(Term::zero()),
        }
    }

    /// The parts of a sum in which all that is not constant counts as real.
    fn split(&self, value: &Term) -> Option<Parts> {
        let (mut re, mut im) = (Term::zero(), Term::zero());
        for term in value.expand().terms() {
            let (number, rest) = term.partition_factors(|factor| factor.to_term().is_constant());
            let parts = self.cx.facts.parts(&number)?;
            (re, im) = (re + parts.re * &rest, im + parts.im * rest);
        }
        let plain = |part: Term| lighter(part.normal(), part);
        Some(Parts {
            re: plain(re),
            im: plain(im),
        })
    }

    /// A logarithm of Lazard, Rioboo and Trager, whose residue is the kernel `z`.
    pub(super) fn write_logarithm(
        &self,
        found: &Logarithm,
        z: usize,
        kernels: &Kernels,
    ) -> Option<Term> {
        let (residues, variable) = (
            found.residues.dense(z).monic(),
            &kernels.terms()[found.variable],
        );
        let coefficient = |power: usize| kernels.write_plainly(&residues.get(power));
        if residues.degree() == 1 {
            return Some(-coefficient(0)? * kernels.write(&found.argument).then(&LN));
        }
        if residues.degree() == 2 {
            // The roots may hold parameters, so they are told apart by the look of the discriminant.
            let re = -coefficient(1)? / 2;
            let square = (coefficient(0)? - re.square()).normal();
            if !self.is_likely_negative(&square) && !square.has(&Term::i()) {
                let (im, argument) = (either_root(&square), found.argument.dense(z)?);
                let [offset, slope] = [0, 1].map(|power| kernels.write(&argument.get(power)));
                let argument = Parts {
                    re: offset + &slope * &re,
                    im: slope * &im,
                };
                return self.with_conjugate(Parts { re, im }, argument, variable);
            }
        }
        let sum = RootSum {
            z: kernels.terms()[z].clone(),
            poly: kernels.write_poly(&found.residues),
            weight: kernels.terms()[z].clone(),
            argument: kernels.write(&found.argument),
            variable: variable.clone(),
        };
        Some(self.over_roots(&sum, self.short_roots(&found.residues, z, kernels)))
    }
}

/// The sum of `weight*Ln(argument)` over the roots `z` of `poly`. The argument is a polynomial in `variable`.
pub(super) struct RootSum {
    pub z: Term,
    pub poly: Term,
    pub weight: Term,
    pub argument: Term,
    pub variable: Term,
}
