//! Linear equations of second order with varying coefficients: those of Airy and Bessel, a change of the variable, and
//! reduction of order.

use super::Solver;
use super::normal_form::NormalForm;
use crate::symbolic::functions::{EXP, hypergeometric};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::{logarithms, simplify};
use crate::symbolic::term::{Condition, Factor, Term, formula};

/// The two Bessel functions that solve `z^2*u''+z*u'+(z^2-order^2)*u == 0` for `z = Sqrt(weight)*shape`.
fn bessel_pair(order: Term, weight: &Term, shape: Term) -> Vec<Term> {
    let (kinds, size) = match weight.looks_negative() {
        true => (["BesselI(n,z)", "BesselK(n,z)"], -weight),
        false => (["BesselJ(n,z)", "BesselY(n,z)"], weight.clone()),
    };
    let arguments = [order, either_root(&size.normal()) * shape];
    kinds
        .map(|text| formula(text).substitute_all(&["n", "z"].map(formula), &arguments))
        .into()
}

impl Solver<'_> {
    /// For `u'' == r*u` with a linear `r`.
    fn airy(&self, r: &Term) -> Option<Vec<Term>> {
        let [slope, offset] = r.linear_in(self.x).filter(|[slope, _]| !slope.is_zero())?;
        let third = Term::fraction(1, 3);
        let scale = if slope.looks_negative() {
            -(-&slope).pow(third)
        } else {
            slope.pow(third)
        };
        let z = scale * (self.x + offset / slope);
        Some(
            ["AiryAi(z)", "AiryBi(z)"]
                .map(|text| formula(text).substitute(&formula("z"), &z))
                .into(),
        )
    }

    /// For `r == a*w^(m-2)+b/w^2`, where `w` is the distance from a centre.
    fn bessel(&self, r: &Term, centre: &Term) -> Option<Vec<Term>> {
        let (x, w) = (self.x, self.x - centre);
        let (varying, b) = (r.substitute(x, &(x + centre)) * x.square())
            .normal()
            .expand()
            .partition_terms(|term| term.has(x));
        let (a, shape) = varying.factored().separate(x);
        let Factor { base, exponent: m } = shape.as_power();
        if base != *x || m.has(x) {
            return None;
        }
        // Bessel's functions would branch at a centre which the solution through a start passes smoothly.
        if b.is_zero() && !self.start.is_empty() && m.small().is_some_and(|m| m > 2) {
            let series = |side: i64| {
                hypergeometric(
                    Vec::new(),
                    vec![Term::one() + m.recip() * side],
                    &a * w.pow(&m) / m.square(),
                )
            };
            return Some(vec![series(-1)?, series(1)? * w]);
        }
        let w = &w * self.side_of(centre);
        let a = a * Term::from(self.side_of(centre)).pow(&m);
        let order = either_root(&((b * 4 + 1) / m.square()).normal());
        Some(
            bessel_pair(order, &(-a * 4 / m.square()), w.pow(m / 2))
                .iter()
                .map(|solution| solution * w.sqrt())
                .collect(),
        )
    }

    /// For `r == a*Exp(k*x)+b`.
    fn bessel_of_exponential(&self, r: &Term) -> Option<Vec<Term>> {
        let (varying, b) = r.expand().partition_terms(|term| term.has(self.x));
        let (a, shape) = varying.separate(self.x);
        let exponent = shape.argument_of(&EXP)?;
        let [k, _] = exponent.linear_in(self.x)?;
        Some(bessel_pair(
            either_root(&(b * 4 / k.square()).normal()),
            &(-a * 4 / k.square()),
            (exponent / 2).then(&EXP),
        ))
    }

    /// In the integral of the square root of `q` as the variable, the coefficients may be constant.
    fn in_another_variable(&self, p: &Term, q: &Term) -> Option<Vec<Term>> {
        let (x, facts) = (self.x, &self.cx.facts);
        let place = self
            .start
            .first()
            .cloned()
            .unwrap_or_else(|| Term::fraction(1, 3));
        let size = q.substitute(x, &place);
        let size = size.substitute_all(
            &size.variables(),
            &vec![Term::one(); size.variables().len()],
        );
        let sign = facts.sign(&size).filter(|sign| *sign != 0).unwrap_or(1);
        let rate = either_root(&(q * sign));
        let damping = Some(simplify(
            &((self.partial(&rate, x) + p * &rate) / rate.square()),
            facts,
        ))
        .filter(|damping| damping.is_finite() && !damping.has(x))?;
        let basis = self.basis(
            &self.characteristic_roots(&[sign.into(), damping, Term::one()], 0)?,
            &self.integral(&rate, x)?,
        );
        Some(
            basis
                .iter()
                .map(|solution| solution.transform(&logarithms::as_power))
                .collect(),
        )
    }

    /// Two independent solutions of `y''+p*y'+q*y == 0`.
    pub(super) fn special_basis(&self, coefficients @ [q, p, _]: &[Term; 3]) -> Option<Vec<Term>> {
        let x = self.x;
        let r = simplify(
            &(p.square() / 4 + self.partial(p, x) / 2 - q),
            &self.cx.facts,
        )
        .normal();
        let from_normal_form = |basis: Option<Vec<Term>>| {
            let (basis, factor) = (basis?, self.integrating_factor(&(-p / 2), x)?);
            Some(
                basis
                    .iter()
                    .map(|solution| solution * &factor)
                    .collect::<Vec<_>>(),
            )
        };
        // Functions of half a whole order are written out, and their roots are those of a positive distance.
        let of_bessel = |centre: &Term| {
            let facts = self
                .cx
                .facts
                .assuming(&Condition::positive((x - centre) * self.side_of(centre)));
            Some(
                from_normal_form(self.bessel(&r, centre))?
                    .iter()
                    .map(|solution| facts.refine(solution).separate(x).1)
                    .collect(),
            )
        };
        let normal_form = NormalForm::new(self, p, &r);
        let known = || {
            self.simple_solution(coefficients)
                .or_else(|| normal_form.as_ref()?.hyperexponential())
        };
        from_normal_form(
            self.characteristic_roots(&[-&r, Term::zero(), Term::one()], 0)
                .map(|roots| self.basis(&roots, x)),
        )
        .or_else(|| from_normal_form(self.airy(&r)))
        .or_else(|| self.by_reduction(coefficients, &known()?))
        .or_else(|| self.in_another_variable(p, q))
        .or_else(|| {
            self.centres(std::slice::from_ref(&r))
                .iter()
                .find_map(of_bessel)
        })
        .or_else(|| from_normal_form(self.bessel_of_exponential(&r)))
        .or_else(|| normal_form.as_ref()?.hypergeometric_basis())
    }
}
