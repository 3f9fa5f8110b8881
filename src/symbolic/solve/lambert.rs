//! Equations that mix the unknown with its exponential or its logarithm, and so need Lambert's function.

use super::Solver;
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::{EXP, LAMBERT_W, LN};
use crate::symbolic::term::{Domain, Factor, Term, formula};

/// The same value, with `Exp(W)` written as `z/W` for each value `W` of Lambert's function at `z`.
pub fn without_lambert_exponentials(term: &Term) -> Term {
    let is_lambert = |part: &Term| {
        part.call()
            .is_some_and(|(function, _)| function.name == LAMBERT_W.name)
    };
    term.replace(&|part| {
        let Factor { base, exponent } = part.as_power();
        let exponent = match part.argument_of(&EXP) {
            Some(inner) => inner.expand(),
            None if base.is_plainly_positive() && !exponent.is_number() => {
                (exponent * base.then(&LN)).expand()
            }
            None => return None,
        };
        let w = exponent.parts(&is_lambert).pop()?;
        let stand_in = Term::dummy("w", Domain::Complex);
        let [count, rest] = exponent
            .substitute(&w, &stand_in)
            .linear_in(&stand_in)
            .filter(|[count, _]| {
                count.is_integer() || (count.is_number() && Facts::none().is_surely_real(&w))
            })?;
        // A real `W` has the sign of `z`.
        let z = &w.call()?.1[0];
        let side = if count.is_integer() {
            1
        } else {
            Facts::none().sign(z)?
        };
        Some((z * side).pow(&count) * (&w * side).pow(-count) * rest.then(&EXP))
    })
}

impl Solver<'_> {
    /// The root as a whole number, if the one next to it solves the equation.
    fn as_whole(&self, root: Term, term: &Term) -> Term {
        let near = root.to_f64().filter(|value| {
            value.abs() < 1e3
                && value.abs() > 0.5
                && (value - value.round()).abs() < 1e-14 * value.abs()
        });
        let whole = near.map(|value| Term::from(value.round() as i64));
        whole
            .filter(|whole| term.substitute(&self.x, whole).is_zero())
            .unwrap_or(root)
    }

    /// A product as an exponent of `Exp` that holds the unknown, and the other factors.
    fn split_exponential(&self, product: &Term) -> (Term, Term) {
        let (mut exponent, mut rest) = (Term::zero(), Term::from(product.coefficient()));
        for factor in product.factors() {
            match factor.base.argument_of(&EXP) {
                Some(inner) if factor.has(&self.x) => {
                    exponent = exponent + inner * &factor.exponent
                }
                None if factor.exponent.has(&self.x)
                    && !factor.base.has(&self.x)
                    && self.cx.facts.sign(&factor.base) != Some(-1) =>
                {
                    exponent = exponent + factor.base.then(&LN) * factor.exponent
                }
                _ => rest = rest * factor.to_term(),
            }
        }
        (exponent.expand(), rest)
    }

    /// The `w` with `w*Exp(w) == z` on each branch that is real, or that may be for some values of the parameters.
    fn real_branches(&self, z: &Term) -> Option<Vec<Term>> {
        let sign = |term: &Term| match self.cx.sign(term) {
            None if self.wants_real => None,
            known => Some(known),
        };
        if sign(z)?.is_some_and(|sign| sign >= 0) {
            return Some(vec![z.then(&LAMBERT_W)]);
        }
        Some(match sign(&(z + formula("Exp(-1)")))? {
            Some(-1) => Vec::new(),
            Some(0) => vec![(-1).into()],
            _ => vec![
                z.then(&LAMBERT_W),
                formula("LambertW(z,-1)").substitute(&formula("z"), z),
            ],
        })
    }

    /// The real `w` with `w^power == value`. Only a whole power has a negative base.
    fn real_bases(&self, power: &Term, value: &Term) -> Option<Vec<Term>> {
        let root = |value: &Term| value.pow(power.recip());
        if matches!(power.small(), Some(1 | -1)) {
            return Some(vec![root(value)]);
        }
        let is_even = power.integer().map(|power| power.is_even());
        Some(match (self.cx.sign(value)? > 0, is_even) {
            (true, Some(true)) => vec![root(value), -root(value)],
            (true, _) => vec![root(value)],
            (false, Some(false)) => vec![-root(&-value)],
            (false, _) => Vec::new(),
        })
    }

    /// Two groups of terms, each with one exponential, whose quotient is `u^p*Exp(a*u+b)` for a linear `u`.
    pub(super) fn two_exponentials(&mut self, term: &Term) -> Option<Vec<Term>> {
        let mut parts: Vec<_> = term
            .terms()
            .iter()
            .map(|part| self.split_exponential(part))
            .collect();
        parts.sort();
        let groups: Vec<_> = parts.chunk_by(|(a, _), (b, _)| a == b).collect();
        let [first, second] = groups[..] else {
            return None;
        };
        let weight = |group: &[(Term, Term)]| {
            group
                .iter()
                .map(|(_, weight)| weight.clone())
                .sum::<Term>()
                .factored()
        };
        let exponent = &first[0].0 - &second[0].0;
        let (scale, shape) = (-weight(first) / weight(second)).separate(&self.x);
        if shape.is_one() {
            return self.candidates(&(exponent - scale.recip().then(&LN)));
        }
        let Factor {
            base,
            exponent: power,
        } = shape.as_power();
        let [stretch, shift] = base.linear_in(&self.x).filter(|_| power.is_number())?;
        let [slope, offset] = exponent.linear_in(&self.x)?;
        let value = (&slope * &shift / &stretch - offset).expand().then(&EXP) / scale;
        let rate = slope / (&stretch * &power);
        let mut found = Vec::new();
        for root in self.real_bases(&power, &value)? {
            found.extend(self.real_branches(&(root * &rate))?);
        }
        if found.is_empty() && !self.wants_real {
            self.may_miss = true;
            if matches!(power.small(), Some(1 | -1)) {
                found.push((value.pow(&power) * &rate).then(&LAMBERT_W));
            }
        }
        Some(
            found
                .iter()
                .map(|w| self.as_whole(((w / &rate - &shift) / &stretch).expand(), term))
                .collect(),
        )
    }

    /// The real candidates of an equation in the unknown and one logarithm, which becomes the new unknown.
    pub(super) fn in_its_logarithm(&mut self, term: &Term) -> Option<Vec<Term>> {
        let [logarithm] = &term.parts(&|part| part.is_call_of(&LN) && part.has(&self.x))[..] else {
            return None;
        };
        let [slope, offset] = logarithm.argument_of(&LN)?.linear_in(&self.x)?;
        let u = Term::dummy("u", Domain::Real);
        let x = (u.then(&EXP) - offset) / slope;
        let mut inner = self.inner(&u);
        let equation = term
            .substitute(logarithm, &u)
            .substitute(&self.x, &x)
            .expand();
        let found = inner.two_exponentials(&equation)?;
        self.is_loose |= inner.is_loose;
        self.may_miss |= inner.may_miss || (found.is_empty() && !self.wants_real);
        Some(found.iter().map(|value| x.substitute(&u, value)).collect())
    }

    /// `base^exponent == value`, with the unknown in both. A negative base needs an even exponent.
    pub(super) fn invert_tower(
        &mut self,
        base: &Term,
        exponent: &Term,
        value: &Term,
    ) -> Option<Vec<Term>> {
        if self.cx.sign(value) != Some(1) {
            return None;
        }
        let in_logarithms = |base: &Term| exponent * base.then(&LN) - value.then(&LN);
        let mut found = self.candidates(&in_logarithms(base))?;
        for candidate in self.candidates(&in_logarithms(&-base))? {
            let Some(power) = exponent.substitute(&self.x, &candidate).to_f64() else {
                continue;
            };
            if (power - power.round()).abs() < 1e-9 {
                let whole = Term::from(power.round() as i64);
                for exact in self.candidates(&(exponent - &whole))? {
                    let gap = base.substitute(&self.x, &exact).pow(&whole) - value;
                    if self.cx.is_zero(&gap)? {
                        found.push(exact);
                    }
                }
            }
        }
        self.may_miss |= !self.wants_real;
        Some(found)
    }
}
