//! Rational functions, by Hermite's reduction and partial fractions.

use super::Integrator;
use super::reduction::reduce;
use crate::algebra::poly::Dense;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::expr::sym;
use crate::symbolic::functions::{ARC_TAN, LN};
use crate::symbolic::simplify::apart;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::solve::polynomial::of_factor;
use crate::symbolic::term::{Domain, Kernels, Kind, Term};

impl Integrator<'_> {
    /// Which of two forms is the real one. Both are right for any sign, so an unknown sign may go by its looks.
    pub(super) fn is_likely_negative(&self, value: &Term) -> bool {
        self.cx.facts.sign(value).map_or_else(
            || value.terms().iter().all(Term::looks_negative),
            |sign| sign < 0,
        )
    }

    pub(super) fn rational(&self, f: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::rational_in(self.x, f)?;
        let (whole, partials) = partial_fractions(&fraction, 0);
        let (exact, rest) = reduce(&(&fraction - whole.sparse(0)), &0.into(), &partials)?;
        let raised: Dense<_> = [0.into()]
            .into_iter()
            .chain(
                (1..)
                    .zip(whole.coefficients())
                    .map(|(power, value)| value / power),
            )
            .collect();
        let (_, simple) = partial_fractions(&rest, 0);
        let logarithms: Option<Term> = simple
            .iter()
            .map(|partial| self.simple_fraction(partial, &kernels))
            .sum();
        Some(
            kernels.write_dense(&raised, self.x)
                + apart(&kernels.write(&exact), self.x)?
                + logarithms?,
        )
    }

    /// The integral of `1/(a*x^2+b*x+c)`.
    fn over_quadratic(&self, [c, b, a]: [Term; 3]) -> Term {
        let (discriminant, slope) = ((&a * c * 4 - b.square()).normal(), a * self.x * 2 + b);
        let has_real_roots = self.is_likely_negative(&discriminant);
        let root = either_root(&(&discriminant * if has_real_roots { -1 } else { 1 }));
        if root.is_zero() {
            return slope.recip() * -2;
        }
        if !has_real_roots {
            return self.simplify(&(slope / &root)).then(&ARC_TAN) * 2 / root;
        }
        let logarithm = |side: i64| {
            let linear = (&slope + &root * side).expand();
            linear.scaled(&linear.content().recip()).then(&LN) * -side / &root
        };
        logarithm(-1) + logarithm(1)
    }

    /// The residue times the logarithm at one root. A pair of complex roots gives one real term, at the upper root.
    fn at_root(&self, root: &Term, weight: &Term) -> Option<Term> {
        let plain = || weight * (self.x - root).then(&LN);
        if !root.is_constant() {
            return Some(plain());
        }
        let (place, residue) = (self.cx.facts.parts(root)?, self.cx.facts.parts(weight)?);
        Some(match self.cx.facts.sign(&place.im)? {
            0 => plain(),
            1 => {
                let distance = self.x - &place.re;
                let norm = (distance.square() + place.im.square()).expand();
                residue.re.normal() * norm.then(&LN)
                    - residue.im.normal() * 2 * self.simplify(&(distance / place.im)).then(&ARC_TAN)
            }
            _ => Term::zero(),
        })
    }

    fn simple_fraction(
        &self,
        Partial { numer, base, .. }: &Partial,
        kernels: &Kernels,
    ) -> Option<Term> {
        let (dense, written) = (base.dense(0), kernels.write_poly(base));
        let (multiple, rest) = numer.div_rem(&dense.derivative());
        let logarithm = kernels.write_plainly(&multiple.get(0))? * written.then(&LN);
        if rest.is_zero() {
            return Some(logarithm);
        }
        if dense.degree() == 2 {
            let weight = kernels.write(&rest.get(0));
            let weighted = |term: Term| {
                let (constant, function) = term.separate(self.x);
                (constant * &weight).normal() * function
            };
            let basic =
                self.over_quadratic([0, 1, 2].map(|power| kernels.write(&dense.get(power))));
            return Some(logarithm + basic.terms().into_iter().map(weighted).sum::<Term>());
        }
        let residue = kernels.write_dense(&numer.over_modulo(&dense.derivative(), &dense)?, self.x);
        let is_short = |roots: &Vec<Term>| {
            roots.iter().all(|root| {
                root.size() < 30 && !root.any(&mut |part| matches!(part.kind(), Kind::Root(_)))
            })
        };
        let is_real = !written.has(&Term::i()) && !residue.has(&Term::i());
        let by_radicals = of_factor(base, 0, kernels, self.cx)
            .filter(is_short)
            .and_then(|roots| {
                let term = |root: &Term| {
                    let weight = residue.substitute(self.x, root).expand().normal();
                    if is_real {
                        self.at_root(root, &weight)
                    } else {
                        Some(weight * (self.x - root).then(&LN))
                    }
                };
                roots.iter().map(term).sum()
            });
        by_radicals.or_else(|| {
            let t = Term::bound("t", Domain::Complex);
            let body = residue.substitute(self.x, &t) * (self.x - &t).then(&LN);
            Some(Term::opaque(
                sym::RootSum,
                vec![t.clone(), written.substitute(self.x, &t), body],
            ))
        })
    }
}
