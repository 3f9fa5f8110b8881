//! What Hermite's reduction leaves of a rational function times powers: a few elementary, elliptic and hypergeometric
//! integrals.

use super::Integrator;
use super::powers::product;
use crate::algebra::poly::Fraction;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::halt::effort::{self, SECOND};
use crate::symbolic::functions::{ARC_SIN, ELLIPTIC_E, ELLIPTIC_F, hypergeometric};
use crate::symbolic::simplify::lightest;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::term::{Domain, Factor, Kernels, Term};

impl Integrator<'_> {
    /// The integral of `first*second`, two powers of linear terms, as Gauss's function.
    pub(super) fn of_two_powers(&self, first: &Factor, second: &Factor) -> Option<Term> {
        let [slope, offset] = self.linear(&first.base)?;
        self.linear(&second.base)?;
        let level = second
            .base
            .substitute(self.x, &(-offset / &slope))
            .normal()
            .factored();
        let (raised, relative) = (&first.exponent + 1, &second.base / &level);
        let series = hypergeometric(
            vec![-&second.exponent, raised.clone()],
            vec![&raised + 1],
            (Term::one() - &relative).normal().factored(),
        )?;
        Some(
            first.base.pow(&raised) * second.to_term() * relative.pow(-&second.exponent) * series
                / (slope * raised),
        )
        .filter(Term::is_finite)
    }

    /// Chebyshev's cases: the root of one linear term, or that of the quotient of two, makes it rational.
    fn by_quotient_root(&self, rational: &Term, branches: &[Factor]) -> Option<Term> {
        let (first, other) = match branches {
            [only] => (
                only,
                Factor {
                    base: Term::one(),
                    exponent: -&only.exponent,
                },
            ),
            [first, second] => (first, second.clone()),
            _ => return None,
        };
        let (degree, total) = (
            first.exponent.number()?.denom().small()?,
            (&first.exponent + &other.exponent).small()?,
        );
        let ([a, b], [c, d]) = (first.base.linear_in(self.x)?, other.base.linear_in(self.x)?);
        let t = Term::dummy("u", Domain::Real);
        let inverse = (t.pow(degree) * d - b) / (a - t.pow(degree) * c);
        let g = (rational * other.base.pow(total)).substitute(self.x, &inverse)
            * t.pow(&first.exponent * degree);
        let g = (g * crate::symbolic::derivative::derivative(&inverse, &t, self.cx)).normal();
        let root = Term::fraction(1, degree);
        self.in_new_variable(&g, &t, &(first.base.pow(&root) / other.base.pow(root)))
    }

    /// A linear numerator over the roots of three linear terms. Two that bound a finite range make the angle real.
    fn elliptic(&self, numerator: &Term, branches: &[Factor]) -> Option<Term> {
        let [slope, offset] = numerator.linear_in(self.x)?;
        let slopes: Vec<_> = branches
            .iter()
            .map(|branch| self.linear(&branch.base).map(|[slope, _]| slope))
            .collect::<Option<_>>()?;
        let is_bounding = |[i, j, _]: &[usize; 3]| (&slopes[*i] * &slopes[*j]).looks_negative();
        let cost = |order: &[usize; 3]| {
            let size = (&branches[order[0]].base * &branches[order[1]].base)
                .expand()
                .size();
            (
                !is_bounding(order),
                size,
                !slopes[order[0]].looks_negative(),
            )
        };
        let [i, j, k] = [
            [0, 1, 2],
            [0, 2, 1],
            [1, 2, 0],
            [1, 0, 2],
            [2, 0, 1],
            [2, 1, 0],
        ]
        .into_iter()
        .min_by_key(cost)?;
        let zero = |at: usize| (self.x - &branches[at].base / &slopes[at]).normal();
        let value = |of: usize, at: usize| branches[of].base.substitute(self.x, &zero(at)).normal();
        let (sine, m) = (
            (&branches[i].base / value(i, j)).sqrt(),
            (Term::one() - value(k, j) / value(k, i)).normal(),
        );
        let roots =
            (&branches[j].base / value(j, i)).sqrt() * (&branches[k].base / value(k, i)).sqrt();
        let scale = product(branches) * roots * &sine * value(i, j) * 2 / &slopes[i];
        let at = |function| Term::apply(function, vec![sine.then(&ARC_SIN), m.clone()]);
        let (first, second) = (offset + &slope * zero(k), slope * value(k, i) / &slopes[k]);
        Some((first.normal() * at(&ELLIPTIC_F) + second.normal() * at(&ELLIPTIC_E)) * scale)
    }

    /// Branches with one exponent are put together again, as in `1-x^2`, but for `x` itself.
    pub(super) fn regrouped(&self, branches: &[Factor]) -> Term {
        let mut groups: Vec<Factor> = Vec::new();
        for branch in branches {
            match groups.iter_mut().find(|group| {
                group.exponent == branch.exponent && group.base != *self.x && branch.base != *self.x
            }) {
                Some(group) => group.base = group.base.times_out(&branch.base),
                None => groups.push(branch.clone()),
            }
        }
        product(&groups)
    }

    /// For one power of a quadratic, with its vertex as the origin.
    fn centred(&self, rational: &Term, branches: &[Factor]) -> Option<Term> {
        let [only] = branches else { return None };
        let [_, b, a] = <[Term; 3]>::try_from(only.base.coefficients_in(self.x)?).ok()?;
        let centre = Some(b / (a * 2)).filter(|centre| !centre.is_zero())?;
        let t = Term::dummy("u", Domain::Real);
        let centred = |term: &Term| term.substitute(self.x, &(&t - &centre)).expand();
        let g = centred(rational).normal() * centred(&only.base).pow(&only.exponent);
        let found = self
            .in_new_variable(&g, &t, &t)?
            .substitute(&centred(&only.base), &only.base);
        Some(found.substitute(&t, &(self.x + &centre)))
    }

    /// For two powers of linear terms, or one over linear poles.
    fn by_gauss_function(
        &self,
        left: &Fraction,
        kernels: &Kernels,
        branches: &[Factor],
    ) -> Option<Term> {
        let only = match branches {
            [first, second] if !left.has(0) => {
                return Some(self.of_two_powers(first, second)? * kernels.write_factored(left));
            }
            [only] => only,
            _ => return None,
        };
        let (_, partials) =
            Some(partial_fractions(left, 0)).filter(|(whole, _)| whole.is_zero())?;
        let of_partial = |partial: &Partial| {
            let (base, numer) = (
                kernels.write_poly(&partial.base),
                kernels.write_dense(&partial.numer, self.x),
            );
            let over = |base: Term, order: u32| {
                self.of_two_powers(
                    only,
                    &Factor {
                        base,
                        exponent: (-i64::from(order)).into(),
                    },
                )
            };
            if partial.base.degree(0) == 1 {
                return Some(over(base, partial.exponent)? * numer);
            }
            let residue = numer / self.derivative(&base);
            let at_root = |root: &Term| {
                Some(over(self.x - root, 1)? * residue.substitute(self.x, root).normal())
            };
            self.roots_of_quadratic(&base)
                .filter(|_| partial.exponent == 1)?
                .iter()
                .map(at_root)
                .sum()
        };
        partials.iter().map(of_partial).sum()
    }

    fn roots_of_quadratic(&self, quadratic: &Term) -> Option<[Term; 2]> {
        let [c, b, a] = <[Term; 3]>::try_from(quadratic.coefficients_in(self.x)?).ok()?;
        let root = either_root(&(b.square() - &a * c * 4));
        Some([-1, 1].map(|sign| (&root * sign - &b) / (&a * 2)))
    }

    /// The root of a cubic with a quadratic factor, as that of three linear terms. Gives their product too.
    fn elliptic_with_split(&self, numerator: &Term, branches: &[Factor]) -> Option<(Term, Term)> {
        let mut linear = Vec::new();
        for branch in branches {
            match self.roots_of_quadratic(&branch.base) {
                Some(roots) => linear.extend(roots.map(|root| Factor {
                    base: self.x - root,
                    ..branch.clone()
                })),
                None => linear.push(branch.clone()),
            }
        }
        let found = self.elliptic(numerator, Some(&linear).filter(|linear| linear.len() == 3)?)?;
        Some((found, product(&linear)))
    }

    /// Term by term, or the even and the odd part, where the weight is a function of a power of `x`.
    fn by_parity(&self, rational: &Term, weight: &Term) -> Option<Term> {
        let mirrored = rational.substitute(self.x, &-self.x);
        let parts = match rational.coefficients_in(self.x) {
            Some(_) => rational.expand().terms(),
            None => [1, -1]
                .map(|sign| ((rational + &mirrored * sign) / 2).normal())
                .to_vec(),
        };
        let of_part = |part: &Term| {
            let (constant, varying) = (part * weight).separate(self.x);
            Some(self.by_binomial(&varying)?.distribute(&constant))
        };
        parts
            .iter()
            .filter(|part| !part.is_zero())
            .map(of_part)
            .sum()
    }

    /// The integral of `left*weight`. The branches are those of the weight, with exponents above -1 and below 0.
    pub(super) fn remainder(
        &self,
        left: &Fraction,
        kernels: &Kernels,
        branches: &[Factor],
        weight: &Term,
    ) -> Option<Term> {
        let (rational, split, grouped) = (
            kernels.write_factored(left),
            product(branches),
            self.regrouped(branches),
        );
        // An integral for one weight gives that for another, since their quotient is locally constant.
        let from = |own: &Term, found: Term| match weight / own {
            factor if factor.has(self.x) => found * factor,
            factor => found.distribute(&factor),
        };
        let is_root = branches
            .iter()
            .all(|branch| branch.exponent == Term::fraction(-1, 2));
        let elementary = [
            self.by_quotient_root(&rational, branches)
                .map(|found| from(&split, found)),
            (is_root && branches.len() <= 2)
                .then(|| {
                    Some(from(
                        &grouped,
                        self.quadratic_root(&(&rational * &grouped))?,
                    ))
                })
                .flatten(),
        ];
        let by_branches = || {
            let elliptic = (is_root && branches.len() == 3)
                .then(|| self.elliptic(&kernels.write(left), branches));
            let found = elliptic
                .flatten()
                .or_else(|| self.by_gauss_function(left, kernels, branches));
            found.or_else(|| self.centred(&rational, branches))
        };
        // The integrand's own roots are kept where they are those of a polynomial.
        let on_curve = || {
            let (roots, rest) = self.split_weight(weight);
            let is_of_polynomial =
                |root: &Factor| root.is_below() && !root.base.as_quotient().1.has(self.x);
            match roots.factors().iter().all(is_of_polynomial) && !rest.has(self.x) {
                true => self.on_curve(&(&rational * rest), &roots),
                false => Some(from(&grouped, self.on_curve(&rational, &grouped)?)),
            }
        };
        lightest(elementary.into_iter().flatten())
            .or_else(|| Some(from(&split, by_branches()?)))
            .or_else(|| effort::bounded(SECOND / 2, on_curve))
            .or_else(|| Some(from(&grouped, self.by_parity(&rational, &grouped)?)))
            .or_else(|| {
                let (found, own) = self
                    .elliptic_with_split(&kernels.write(left), branches)
                    .filter(|_| is_root)?;
                Some(from(&own, found))
            })
    }
}
