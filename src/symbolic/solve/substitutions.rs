//! Equations that become plainer in a new unknown: a logarithm, a power, or a quotient of two parts.

use super::{Solver, polynomial, real};
use crate::algebra::poly::Poly;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::simplify::logarithms;
use crate::symbolic::term::{Domain, Factor, Kernels, Term};

impl Solver<'_> {
    /// A form of one degree in two parts, such as `4^x+6^x-9^x`, is a product of linear ones.
    pub(super) fn homogeneous(
        &mut self,
        factor: &Poly,
        unknowns: &[usize],
        kernels: &Kernels,
    ) -> Option<Vec<Term>> {
        let &[first, second] = unknowns else {
            return None;
        };
        let degree = Some(factor.degree(first)).filter(|degree| *degree > 1)?;
        let (ratio, mut form) = (Term::dummy("ratio", Domain::Complex), Term::zero());
        for power in 0..=degree {
            let part = factor.coefficient(first, power);
            let weight = part.coefficient(second, degree - power);
            if part != &weight * &Poly::power_of(second, degree - power) {
                return None;
            }
            form = form + kernels.write_poly(&weight) * ratio.pow(i64::from(power));
        }
        let (u, v) = (&kernels.terms()[first], &kernels.terms()[second]);
        let mut ratios = polynomial::roots_of(&form, &ratio, self.cx)?;
        let facts = &self.cx.facts;
        if u.is_plainly_positive()
            && v.is_plainly_positive()
            && ratios.iter().any(|ratio| facts.sign(ratio) == Some(1))
        {
            ratios.retain(|ratio| facts.sign(ratio) != Some(-1) && !facts.is_real(ratio).is_no());
        }
        self.all(ratios.iter().map(|ratio| u - ratio * v))
    }

    /// The values of the unknown, which is this function of `u`, for the real candidates in `u`.
    fn through(&mut self, term: &Term, u: &Term, x: &Term) -> Option<Vec<Term>> {
        let facts = &self.cx.facts;
        let equation = facts.refine(&logarithms::split(
            &facts.refine(&term.substitute(&self.x, x)),
            facts,
        ));
        let mut inner = self.inner(u);
        let found = inner.candidates(&equation.expand())?;
        self.may_miss |= inner.may_miss;
        self.is_loose |= inner.is_loose;
        let mut values = Vec::new();
        for value in found {
            if real::is_real(&value, self.cx)?
                && (!u.is_plainly_positive() || self.cx.sign(&value)? > 0)
            {
                values.push(x.substitute(u, &value));
            }
        }
        Some(values)
    }

    /// The real candidates, where the unknown's distance from a centre is a function `size` of `u`.
    fn on_each_side(
        &mut self,
        term: &Term,
        centre: &Term,
        u: &Term,
        size: &Term,
    ) -> Option<Vec<Term>> {
        let at_centre = |part: &Term| part.substitute(&self.x, centre);
        let is_indeterminate = term.any(&mut |part| at_centre(&part.as_power().exponent).is_zero());
        let is_root = !is_indeterminate
            && at_centre(term).is_finite()
            && self.cx.is_zero(&at_centre(term))?;
        let (mut found, mut is_real_somewhere) =
            (Vec::from_iter(is_root.then(|| centre.clone())), false);
        for side in [1, -1] {
            let x = centre + size * side;
            // A root or a logarithm of what is negative leaves this side outside the real domain.
            let is_unreal = |part: &Term| {
                let Factor { base, exponent } = part.as_power();
                let operand = if exponent.is_integer() {
                    part.argument_of(&LN)
                } else {
                    Some(&base)
                };
                operand.is_some_and(|operand| {
                    operand.has(&self.x)
                        && self
                            .cx
                            .facts
                            .sign(&operand.substitute(&self.x, &x).expand())
                            == Some(-1)
                })
            };
            if !term.any(&mut |part| is_unreal(part)) {
                found.extend(self.through(term, u, &x)?);
                is_real_somewhere = true;
            }
        }
        self.may_miss |= !self.wants_real;
        is_real_somewhere.then_some(found)
    }

    /// For logarithms of multiples and powers of one linear term, and for such a term in both base and exponent.
    pub(super) fn in_an_exponent(&mut self, term: &Term) -> Option<Vec<Term>> {
        let operand = |part: &Term| {
            let Factor { base, exponent } = part.as_power();
            let operand = if exponent.has(&self.x) {
                Some(base)
            } else {
                part.argument_of(&LN).cloned()
            };
            let [slope, offset] = operand?
                .separate(&self.x)
                .1
                .as_power()
                .base
                .linear_in(&self.x)?;
            Some(-offset / slope).filter(Term::is_finite)
        };
        let centre = term
            .parts(&|part| part.has(&self.x))
            .iter()
            .find_map(operand)?;
        let u = Term::dummy("u", Domain::Real);
        self.on_each_side(term, &centre, &u, &u.then(&EXP))
    }

    /// For exponentials of one power of the unknown, such as `x*Exp(x^2)`.
    pub(super) fn in_a_power(&mut self, term: &Term) -> Option<Vec<Term>> {
        let exponential = term
            .parts(&|part| part.is_call_of(&EXP) && part.has(&self.x))
            .pop()?;
        let (varying, _) = exponential
            .argument_of(&EXP)?
            .partition_terms(|part| part.has(&self.x));
        let Factor { base, exponent } = varying.separate(&self.x).1.as_power();
        if base != self.x || !exponent.is_number() || exponent.is_one() {
            return None;
        }
        let u = Term::dummy("u", Domain::Positive);
        self.on_each_side(term, &Term::zero(), &u, &u.pow(exponent.recip()))
    }
}

#[test]
fn a_new_unknown_finds_the_roots_on_each_side() {
    use crate::symbolic::term::parse;
    let roots = |text| {
        super::solutions(
            &parse(text),
            &parse("x"),
            &crate::symbolic::Context::plain(),
        )
        .unwrap()
    };
    assert_eq!(roots("Ln(x)^2-Ln(x^2)"), ["1", "Exp(2)"].map(parse));
    assert_eq!(roots("x^2*Exp(-x^2)-1/4").len(), 4);
    assert_eq!(roots("4^x+6^x-9^x").len(), 1);
}
