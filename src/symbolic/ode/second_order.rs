//! Equations of second order: those of Airy and Bessel, reduction of order, and autonomous ones.

use super::{Requirement, Solution, Solver};
use crate::symbolic::Outcome;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::EXP;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::simplify;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::term::{Condition, Domain, Term, formula};

/// Polynomial solutions are looked for up to this degree.
const HIGHEST_GUESS: i64 = 8;

impl Solver<'_> {
    /// The guess with values of its unknowns for which a rational function of the variable vanishes. Free ones are 0.
    pub(super) fn fitted_guess(
        &self,
        guess: &Term,
        unknowns: &[Term],
        residue: &Term,
    ) -> Option<Term> {
        let equations = residue
            .expand()
            .normal()
            .as_quotient()
            .0
            .expand()
            .coefficients_in(self.x)?;
        let Outcome::Found { value, .. } = solve_system(&equations, unknowns, self.cx) else {
            return None;
        };
        let found = guess.substitute_all(
            unknowns,
            value
                .iter()
                .min_by_key(|values| values.iter().map(Term::size).sum::<usize>())?,
        );
        Some(found.substitute_all(unknowns, &vec![Term::zero(); unknowns.len()]))
    }

    /// `y''+q*y == 0` with a linear `q`.
    fn airy(&self, p: &Term, q: &Term) -> Option<Vec<Term>> {
        let [slope, offset] = (-q)
            .linear_in(self.x)
            .filter(|[slope, _]| p.is_zero() && !slope.is_zero())?;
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

    /// `x^a*Z(n, b*x^c)` solves `x^2*y''+(1-2*a)*x*y'+(b^2*c^2*x^(2*c)+a^2-n^2*c^2)*y == 0`.
    fn bessel(&self, p: &Term, q: &Term) -> Option<Vec<Term>> {
        let a = Some((Term::one() - (p * self.x).normal()) / 2).filter(|a| !a.has(self.x))?;
        let (varying, constant) = (q * self.x.square())
            .normal()
            .expand()
            .partition_terms(|term| term.has(self.x));
        let (weight, shape) = varying.factored().separate(self.x);
        let c = Some(shape.as_power())
            .filter(|power| power.base == *self.x && power.exponent.is_number())?
            .exponent
            / 2;
        let (kinds, size) = match weight.looks_negative() {
            true => (["BesselI(n,z)", "BesselK(n,z)"], -weight),
            false => (["BesselJ(n,z)", "BesselY(n,z)"], weight),
        };
        let root = |square: Term| either_root(&(square / c.square()).normal());
        let arguments = [root(a.square() - constant), root(size) * self.x.pow(&c)];
        Some(
            kinds
                .map(|text| {
                    self.x.pow(&a)
                        * formula(text).substitute_all(&["n", "z"].map(formula), &arguments)
                })
                .into(),
        )
    }

    /// A solution that is an exponential, a power or a polynomial gives the other by one integral.
    fn by_reduction(&self, p: &Term, q: &Term) -> Option<Vec<Term>> {
        let residue = |y: &Term| {
            let slope = derivative(y, self.x, self.cx);
            derivative(&slope, self.x, self.cx) + p * slope + q * y
        };
        let (x, k) = (self.x, Term::dummy("k", Domain::Real));
        let polynomial = |degree: i64| {
            let unknowns: Vec<_> = (0..degree)
                .map(|_| Term::dummy("a", Domain::Real))
                .collect();
            let guess = x.pow(degree)
                + (0i64..)
                    .zip(&unknowns)
                    .map(|(power, a)| a * x.pow(power))
                    .sum::<Term>();
            self.fitted_guess(&guess, &unknowns, &residue(&guess))
        };
        let rate = std::slice::from_ref(&k);
        let first = (self.fitted_guess(&(&k * x).then(&EXP), rate, &(k.square() + p * &k + q)))
            .or_else(|| {
                self.fitted_guess(
                    &x.pow(&k),
                    rate,
                    &(&k * (&k - 1) + p * &k * x + q * x.square()),
                )
            })
            .or_else(|| (1..=HIGHEST_GUESS).find_map(polynomial))?;
        let second =
            &first * self.integral(&(self.integrating_factor(&-p, x)? / first.square()), x)?;
        Some(vec![first, simplify(&second, &self.cx.facts)])
    }

    /// Two independent solutions of `y''+p*y'+q*y == 0`.
    pub(super) fn special_basis(&self, p: &Term, q: &Term) -> Option<Vec<Term>> {
        self.airy(p, q)
            .or_else(|| self.by_reduction(p, q))
            .or_else(|| self.bessel(p, q))
    }

    /// Where the variable is absent, the slope is a function of the unknown, and solves an equation of first order.
    /// With conditions, they are the value and the slope at one place.
    pub(super) fn autonomous(
        &self,
        equation: &Term,
        requirements: &[Requirement],
    ) -> Option<Solution> {
        let [y, slope, bend] = self.ys else {
            return None;
        };
        if equation.has(self.x) {
            return None;
        }
        let rate = Term::dummy("rate", Domain::Real);
        let lowered = equation.substitute(bend, &(slope * &rate));
        let inner = Solver {
            x: y,
            ys: &[slope.clone(), rate],
            constants: &self.constants[..1],
            cx: self.cx,
        };
        let outer = Solver {
            ys: &self.ys[..2],
            constants: &self.constants[1..],
            ..*self
        };
        let of_order = |order: usize| requirements.iter().find(|given| given.order == order);
        let start = of_order(0)
            .zip(of_order(1))
            .filter(|(value, slope)| requirements.len() == 2 && value.place == slope.place);
        let (slopes, mut facts) = match start {
            Some((value, slope)) => (
                inner.particular(
                    &lowered,
                    &[Requirement {
                        order: 0,
                        place: value.value.clone(),
                        value: slope.value.clone(),
                    }],
                )?,
                self.cx.facts.clone(),
            ),
            None if requirements.is_empty() => (inner.general(&lowered)?, self.cx.facts.clone()),
            None => return None,
        };
        if let Some(sign) = start
            .and_then(|(value, _)| facts.sign(&value.value))
            .filter(|sign| *sign != 0)
        {
            facts = facts.assuming(&Condition::positive(y * sign));
        }
        let Solution::Explicit(slopes) = slopes else {
            return None;
        };
        let mut found = Vec::new();
        for value in &slopes {
            let first_order = slope - facts.refine(value);
            let solution = match start {
                Some((value, _)) => outer.particular(&first_order, std::slice::from_ref(value))?,
                None => outer.general(&first_order)?,
            };
            match solution {
                Solution::Explicit(branches) => found.extend(branches),
                implicit => return (slopes.len() == 1).then_some(implicit),
            }
        }
        found
            .iter()
            .all(|solution| self.holds(equation, solution))
            .then_some(Solution::Explicit(found))
    }
}
