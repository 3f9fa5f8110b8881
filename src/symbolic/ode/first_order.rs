//! Nonlinear equations of first order: Bernoulli's, separable, homogeneous and exact ones, Riccati's and Clairaut's.

use super::{Solution, Solver};
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, EXP, LN, SIN};
use crate::symbolic::simplify::{logarithms, simplify};
use crate::symbolic::solve;
use crate::symbolic::term::{Domain, Term};

impl Solver<'_> {
    fn partial(&self, term: &Term, variable: &Term) -> Term {
        derivative(term, variable, self.cx)
    }

    /// `y' == p*y+q*y^n` is linear in `y^(1-n)`.
    fn bernoulli(&self, slope: &Term) -> Option<Vec<Term>> {
        let y = self.y();
        let (linear, other) = slope
            .expand()
            .partition_terms(|term| term.separate(y).1 == *y);
        let shape = other.terms().first()?.separate(y).1;
        let (power, weight) = (shape.as_power(), other.distribute(&shape.recip()));
        if power.base != *y || weight.has(y) {
            return None;
        }
        let degree = Term::one() - Term::from(power.exponent.number()?.clone());
        let root = self
            .linear(&(&self.ys[1] - (linear + weight) * &degree))?
            .pow(degree.recip());
        Some(if degree.integer().is_some_and(|n| n.is_even()) {
            vec![-&root, root]
        } else {
            vec![root]
        })
    }

    /// A function of `x` and `y` that is constant along solutions of `y' == f(x)*g(y)`.
    fn separable(&self, slope: &Term) -> Option<Term> {
        let (x, y) = (self.x, self.y());
        let (mut outside, mut inside) = slope.factored().separate(y);
        let (exponential, _) = inside.partition_factors(|factor| factor.base.is_call_of(&EXP));
        if let Some(exponent) = exponential.argument_of(&EXP) {
            let moved = exponent
                .expand()
                .partition_terms(|term| term.has(y))
                .1
                .then(&EXP);
            (outside, inside) = (outside * &moved, inside / moved);
        }
        if inside.has(x) {
            return None;
        }
        Some(self.integral(&inside.recip(), y)? - self.integral(&outside, x)?)
    }

    /// Where the slope depends on `y/x` alone, or on `a*x+y` alone, that is a separable unknown.
    fn by_substitution(&self, slope: &Term) -> Option<Term> {
        let (x, y) = (self.x, self.y());
        let doubled = slope.substitute_all(&[x.clone(), y.clone()], &[x * 2, y * 2]);
        if self.cx.facts.is_zero(&(doubled - slope)).known()? {
            return Some(
                self.separable(&((slope.substitute(x, &Term::one()) - y) / x))?
                    .substitute(y, &(y / x)),
            );
        }
        let tilt = Some((self.partial(slope, x) / self.partial(slope, y)).normal())
            .filter(|tilt| !tilt.has(x) && !tilt.has(y))?;
        Some(
            self.separable(&(slope.substitute(x, &Term::zero()) + &tilt))?
                .substitute(y, &(tilt * x + y)),
        )
    }

    /// The potential of `m+n*y'`, perhaps after multiplying by a function of one variable.
    fn exact(&self, m: &Term, n: &Term) -> Option<Term> {
        let (x, y, facts) = (self.x, self.y(), &self.cx.facts);
        let twist = (self.partial(m, y) - self.partial(n, x)).normal();
        let in_one = |rate: Term, own: &Term, other: &Term| {
            self.integrating_factor(
                &Some(simplify(&rate, facts)).filter(|rate| !rate.has(other))?,
                own,
            )
        };
        let factor = if facts.is_zero(&twist).known()? {
            Term::one()
        } else {
            in_one(&twist / n, x, y).or_else(|| in_one(-&twist / m, y, x))?
        };
        let along = self.integral(&(m * &factor), x)?;
        let rest = Some(simplify(&(n * factor - self.partial(&along, y)), facts))
            .filter(|rest| !rest.has(x))?;
        Some(along + self.integral(&rest, y)?)
    }

    /// Solves `potential == C` for `y`, if that gives short formulas.
    fn explicit(&self, potential: &Term) -> Option<Vec<Term>> {
        let (y, constant) = (self.y(), &self.constants[0]);
        let with_unknown: Vec<_> = potential
            .terms()
            .iter()
            .filter(|term| term.has(y))
            .map(|term| term.separate(y))
            .collect();
        let (weight, _) = with_unknown.first()?;
        let equation = if with_unknown.iter().all(|(_, shape)| shape.is_call_of(&LN)) {
            logarithms::exponential(&(potential / weight).expand()) - constant
        } else {
            potential - constant
        };
        if equation.any(&mut |part| (part.is_call_of(&SIN) || part.is_call_of(&COS)) && part.has(y))
        {
            return None;
        }
        solve::solutions(&equation, y, self.cx).filter(|found| matches!(found.len(), 1 | 2))
    }

    /// `y' == a+b*y+c*y^2` becomes linear with one known solution, or else linear of second order.
    fn riccati(&self, slope: &Term) -> Option<Term> {
        let [a, b, c] = &slope.expand().coefficients_in(self.y())?[..] else {
            return None;
        };
        let (x, unknowns) = (
            self.x,
            ["p", "q", "r"].map(|name| Term::dummy(name, Domain::Real)),
        );
        let guess = &unknowns[0] * x + &unknowns[1] + &unknowns[2] / x;
        if let Some(known) = self.fitted_guess(
            &guess,
            &unknowns,
            &(self.partial(&guess, x) - slope.substitute(self.y(), &guess)),
        ) {
            return Some(
                self.linear(&(&self.ys[1] + (b + c * &known * 2) * self.y() + c))?
                    .recip()
                    + known,
            );
        }
        let basis =
            self.special_basis(&(-b - self.partial(c, x) / c).normal(), &(a * c).normal())?;
        let u = &basis[0] + &self.constants[0] * &basis[1];
        Some(-self.partial(&u, x) / (c * u))
    }

    /// `y == x*y'+f(y')` is solved by lines, and by their envelope.
    pub(super) fn clairaut(&self, equation: &Term) -> Option<Solution> {
        let ([y, slope], [constant]) = (self.ys, self.constants) else {
            return None;
        };
        let [weight, rest] = equation
            .linear_in(y)
            .filter(|[weight, _]| !weight.is_zero())?;
        let shift = Some((-rest / weight - self.x * slope).expand().normal())
            .filter(|shift| !shift.has(self.x))?;
        let line = |value: &Term| self.x * value + shift.substitute(slope, value);
        let touching = solve::solutions(&(self.x + self.partial(&shift, slope)), slope, self.cx)
            .unwrap_or_default();
        let envelopes = touching
            .iter()
            .map(|value| simplify(&line(value), &self.cx.facts))
            .filter(|found| self.holds(equation, found));
        Some(Solution::Explicit(
            [line(constant)].into_iter().chain(envelopes).collect(),
        ))
    }

    pub(super) fn first_order(&self, equation: &Term) -> Option<Solution> {
        let [n, m] = equation
            .linear_in(&self.ys[1])
            .filter(|[n, _]| self.constants.len() == 1 && !n.is_zero())?;
        let slope = -&m / &n;
        let all_hold =
            |found: &Vec<Term>| found.iter().all(|solution| self.holds(equation, solution));
        if let Some(found) = self.bernoulli(&slope).filter(all_hold) {
            return Some(Solution::Explicit(found));
        }
        let is_constant = |potential: &Term| {
            self.cx
                .facts
                .is_zero(
                    &(self.partial(potential, self.x) + self.partial(potential, self.y()) * &slope),
                )
                .is_yes()
        };
        let potential = (self.separable(&slope).filter(is_constant))
            .or_else(|| self.exact(&m, &n).filter(is_constant))
            .or_else(|| self.by_substitution(&slope).filter(is_constant));
        let Some(potential) = potential else {
            return self
                .riccati(&slope)
                .map(|found| vec![found])
                .filter(all_hold)
                .map(Solution::Explicit);
        };
        Some(match self.explicit(&potential).filter(all_hold) {
            Some(found) => Solution::Explicit(found),
            None => Solution::Implicit(potential, self.constants[0].clone()),
        })
    }
}
