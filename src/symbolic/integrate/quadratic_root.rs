//! A rational function of `x` and the square root of a quadratic.

use super::Integrator;
use super::reduction::reduce;
use crate::algebra::poly::Fraction;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::symbolic::functions::{ARC_SIN, ARC_TAN, LN};
use crate::symbolic::simplify::lighter;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::solve::polynomial::of_factor;
use crate::symbolic::term::{Domain, Kernels, Term};

/// `root` is the square root of `a*x^2+b*x+c`.
struct Radical<'a> {
    kernels: &'a Kernels,
    root: Term,
    a: Term,
    b: Term,
    c: Term,
}

impl Integrator<'_> {
    /// The integral of `1/root`.
    fn over_root(&self, Radical { root, a, b, c, .. }: &Radical) -> Term {
        let centred = (self.x + b / (a * 2)).expand();
        let discriminant = (b.square() - a * c * 4).normal();
        let facts = &self.cx.facts;
        if facts.sign(a) == Some(-1) && facts.sign(&discriminant) == Some(1) {
            return self
                .simplify(&(centred * a * -2 / facts.refine(&discriminant.sqrt())))
                .then(&ARC_SIN)
                / (-a).sqrt();
        }
        if self.is_likely_negative(a) {
            return (either_root(&-a) * centred / root).then(&ARC_TAN) / either_root(&-a);
        }
        ((either_root(a) * centred).expand() + root).then(&LN) / either_root(a)
    }

    /// The integral of `(even+odd*x)/((p*x^2+q)*root)` for `b = 0`. Abel's substitution takes the even part, and the
    /// root itself the odd part.
    fn over_even_quadratic(
        &self,
        partial: &Partial,
        Radical {
            kernels,
            root,
            a,
            c,
            ..
        }: &Radical,
    ) -> Option<Term> {
        let [q, p] = [0, 2].map(|power| kernels.write_poly(&partial.base.coefficient(0, power)));
        let [even, odd] = [0, 1].map(|power| kernels.write(&partial.numer.get(power)));
        let t = Term::dummy("u", Domain::Real);
        let first = self.in_new_variable(
            &(even / (&q + (&p * c - &q * a) * t.square())),
            &t,
            &(self.x / root),
        )?;
        Some(first + self.in_new_variable(&(odd / (p * (t.square() - c) + q * a)), &t, root)?)
    }

    /// The integral of a partial fraction with a simple pole, over the root.
    fn with_pole(&self, partial: &Partial, radical: &Radical) -> Option<Term> {
        let kernels = radical.kernels;
        let base = Some(partial.base.dense(0)).filter(|_| partial.exponent == 1)?;
        if base.degree() == 2 && base.get(1).is_zero() && radical.b.is_zero() {
            return self.over_even_quadratic(partial, radical);
        }
        // Real poles are plainest one by one.
        let discriminant =
            || kernels.write(&(base.get(1) * base.get(1) - base.get(0) * base.get(2) * 4));
        if base.degree() > 2 || base.degree() == 2 && self.is_likely_negative(&discriminant()) {
            let rational =
                kernels.write(&partial.numer.sparse(0)) / kernels.write_poly(&partial.base);
            if let Some(found) = self.on_curve(&rational, &radical.root.recip()) {
                return Some(found);
            }
        }
        let residue = kernels.write_dense(
            &partial
                .numer
                .over_modulo(&base.derivative(), &base)
                .filter(|_| base.degree() <= 2)?,
            self.x,
        );
        let at_root = |place: &Term| {
            residue.substitute(self.x, place).expand().normal() * self.over_pole(place, radical)
        };
        Some(
            of_factor(&partial.base, 0, kernels, self.cx)?
                .iter()
                .map(at_root)
                .sum(),
        )
    }

    /// The integral of `1/((x-place)*root)`.
    fn over_pole(&self, place: &Term, Radical { root, a, b, c, .. }: &Radical) -> Term {
        let [value, slope] =
            [(a * place + b) * place + c, a * place * 2 + b].map(|value| value.expand().normal());
        let distance = self.x - place;
        let is_negative = self.is_likely_negative(&value);
        let size = either_root(&(&value * if is_negative { -1 } else { 1 }));
        let tangent = ((value + slope * &distance / 2) / &size).expand();
        let angle = if is_negative {
            (tangent / root).then(&ARC_TAN)
        } else {
            -((tangent + root) / distance).then(&LN)
        };
        angle / size
    }

    pub(super) fn quadratic_root(&self, f: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::of(std::slice::from_ref(self.x), f)?;
        let fraction = kernels.rationalize(&fraction)?;
        let at = kernels
            .holding(&fraction.numer, self.x)
            .into_iter()
            .rfind(|&at| at > 0)?;
        let (_, square) = kernels
            .radicand(at)
            .filter(|(degree, square)| *degree == 2 && !kernels.hides_first(square))?;
        let quadratic = square.dense(0).filter(|dense| dense.degree() == 2)?;
        let [c, b, a] = [0, 1, 2].map(|power| kernels.write(&quadratic.get(power)));
        let radical = Radical {
            kernels: &kernels,
            root: kernels.terms()[at].clone(),
            a,
            b,
            c,
        };
        let [plain, weight] = [0, 1]
            .map(|power| Fraction::new(&fraction.numer.coefficient(at, power), &fraction.denom));
        let over_root = Some(weight * square)
            .filter(|part| !kernels.hides_first(part) && !kernels.hides_first(&plain))?;
        let (_, partials) = partial_fractions(&over_root, 0);
        let (exact, left) = reduce(
            &over_root,
            &(square.derivative(0) / (square * -2)),
            &partials,
        )?;
        let (whole, partials) = partial_fractions(&left, 0);
        if whole.degree() > 0 {
            return None;
        }
        let poles: Option<Term> = partials
            .iter()
            .map(|partial| self.with_pole(partial, &radical))
            .sum();
        let algebraic = lighter(
            kernels.write_factored(&(&exact / square)) * &radical.root,
            kernels.write_factored(&exact) / &radical.root,
        );
        let basic = if whole.is_zero() {
            Term::zero()
        } else {
            kernels.write(&whole.get(0)) * self.over_root(&radical)
        };
        Some(self.inner(&kernels.write(&plain))? + algebraic + basic + poles?)
    }
}
