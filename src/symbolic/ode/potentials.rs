//! Functions of `x` and `y` that are constant along the solutions of an equation of first order.

use super::conditions::{one_vanishes, put_in};
use super::first_order::Bernoulli;
use super::guess::{self, Guess};
use super::{Solver, nudge};
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::simplify::{logarithms, simplify};
use crate::symbolic::term::{Condition, Domain, Kernels, Term};

impl Solver<'_> {
    fn plane(&self) -> [Term; 2] {
        [self.x.clone(), self.y().clone()]
    }

    /// Whether it is a potential next to the start, or without a start, in some region.
    fn is_potential(&self, potential: &Term, slope: &Term) -> bool {
        let rise = self.partial(potential, self.y());
        let change = self.partial(potential, self.x) + &rise * slope;
        if !potential.is_finite() || self.cx.facts.is_zero(&rise).is_yes() {
            return false;
        }
        let [place, value] = self.start else {
            return self.vanishes_somewhere(&change);
        };
        let beside = |side: i64| {
            put_in(
                &change,
                &self.plane(),
                &[place + nudge(), value + nudge() * side / 3],
            )
        };
        one_vanishes(&[beside(1), beside(-1)], self.cx) == Some(true)
    }

    /// For `v' == f(x)*g(v)`.
    fn separable(&self, slope: &Term, v: &Term) -> Option<Term> {
        let (mut outside, mut inside) = slope.factored().separate(v);
        let (exponential, _) = inside.partition_factors(|factor| factor.base.is_call_of(&EXP));
        if let Some(exponent) = exponential.argument_of(&EXP) {
            let moved = exponent
                .expand()
                .partition_terms(|term| term.has(v))
                .1
                .then(&EXP);
            (outside, inside) = (outside * &moved, inside / moved);
        }
        if inside.has(self.x) || outside.is_zero() {
            return None;
        }
        Some(self.integral(&inside.recip(), v)? - self.integral(&outside, self.x)?)
    }

    /// For a closed form `m*dx+n*dy`.
    fn of_closed_form(&self, m: &Term, n: &Term) -> Option<Term> {
        let solver = Solver {
            is_last_resort: false,
            ..*self
        };
        let along = solver.integral(m, self.x)?;
        let rest = Some(simplify(
            &(n - self.partial(&along, self.y())),
            &self.cx.facts,
        ))
        .filter(|rest| !rest.has(self.x))?;
        Some(along + self.integral(&rest, self.y())?)
    }

    /// The form may first be multiplied by a function of one variable, or by a power of each.
    fn exact(&self, m: &Term, n: &Term) -> Option<Term> {
        let (x, y, facts) = (self.x, self.y(), &self.cx.facts);
        let twist = (self.partial(m, y) - self.partial(n, x)).normal();
        let in_one = |rate: Term, own: &Term, other: &Term| {
            self.integrating_factor(
                &Some(simplify(&rate, facts)).filter(|rate| !rate.has(other))?,
                own,
            )
        };
        let of_powers = || {
            let [a, b] = ["a", "b"].map(|name| Term::dummy(name, Domain::Real));
            let residue = &a * n / x - &b * m / y - &twist;
            guess::fitted(
                &(x.pow(&a) * y.pow(&b)),
                &residue,
                &[a, b],
                &self.plane(),
                self.cx,
            )
        };
        let factor = if facts.is_zero(&twist).known()? {
            Term::one()
        } else {
            in_one(&twist / n, x, y)
                .or_else(|| in_one(-&twist / m, y, x))
                .or_else(of_powers)?
        };
        self.of_closed_form(&(m * &factor), &(n * factor))
    }

    /// Where the slope depends on `a*x+y` alone, that is a separable unknown.
    fn along_lines(&self, slope: &Term) -> Option<Term> {
        let (x, y, v) = (self.x, self.y(), Term::dummy("v", Domain::Real));
        let tilt = Some((self.partial(slope, x) / self.partial(slope, y)).normal())
            .filter(|tilt| tilt.is_finite() && !tilt.has(x) && !tilt.has(y))?;
        let rate = slope.substitute_all(&self.plane(), &[Term::zero(), v.clone()]) + &tilt;
        Some(self.separable(&rate, &v)?.substitute(&v, &(tilt * x + y)))
    }

    /// Where the equation stays the same as `x` is stretched about a centre, and `y` by a power of that factor,
    /// `y/x^power` is a separable unknown.
    fn by_scaling(&self, slope: &Term, [left, bottom]: [&Term; 2], power: &Term) -> Option<Term> {
        let side = self
            .start
            .first()
            .and_then(|place| self.cx.facts.sign(&(place - left)))
            .filter(|side| *side != 0)
            .unwrap_or(1);
        let (distance, v) = ((self.x - left) * side, Term::dummy("v", Domain::Real));
        let rate =
            slope.substitute_all(&self.plane(), &[left + side, bottom + &v]) * side - power * &v;
        let potential = self.integral(&Some(rate.recip()).filter(Term::is_finite)?, &v)?;
        let ratio = (self.y() - bottom) / distance.pow(power);
        Some(potential.substitute(&v, &ratio) - distance.then(&LN))
            .filter(|potential| self.is_potential(potential, slope))
    }

    /// The plainest form that a term has where both variables are positive.
    fn in_first_quadrant(&self, term: &Term) -> Term {
        let facts = self.cx.facts.assuming(&Condition::All(
            self.plane().map(Condition::positive).into(),
        ));
        simplify(&logarithms::split(term, &facts), &facts)
    }

    /// The methods of a first course, for `m+n*y' == 0`.
    pub(super) fn school_potential(&self, m: &Term, n: &Term) -> Option<Term> {
        let slope = -m / n;
        let is_right = |potential: &Term| self.is_potential(potential, &slope);
        let in_lowest_terms = || {
            let (kernels, fraction) = Kernels::of(&[], &slope)?;
            let [numer, denom] =
                [&fraction.numer, &fraction.denom].map(|poly| kernels.write_poly(poly));
            self.exact(&-numer, Some(&denom).filter(|denom| *denom != n)?)
        };
        let homogeneous = || {
            let stretch =
                self.x * self.partial(&slope, self.x) + self.y() * self.partial(&slope, self.y());
            let origin = Term::zero();
            self.vanishes_somewhere(&stretch)
                .then(|| self.by_scaling(&slope, [&origin; 2], &Term::one()))?
        };
        (self.separable(&slope, self.y()).filter(is_right))
            .or_else(|| self.exact(m, n).filter(is_right))
            .or_else(homogeneous)
            .or_else(|| self.along_lines(&slope).filter(is_right))
            .or_else(|| in_lowest_terms().filter(is_right))
    }

    /// Where `x` as a function of `y` solves an equation of Bernoulli's.
    fn with_roles_swapped(&self, slope: &Term) -> Option<Term> {
        let (x, y) = (self.x, self.y());
        let Bernoulli {
            linear,
            weight,
            power,
        } = Bernoulli::of(&slope.recip().normal(), y, x)?;
        let degree = Term::one() - power;
        let factor = self.integrating_factor(&(-linear * &degree), y)?;
        Some(x.pow(&degree) * &factor - self.integral(&(weight * degree * factor), y)?)
    }

    fn isobaric(&self, slope: &Term) -> Option<Term> {
        let (x, y) = (self.x, self.y());
        let power = self.in_first_quadrant(
            &((x * self.partial(slope, x) + slope) / (slope - y * self.partial(slope, y))),
        );
        let origin = Term::zero();
        self.by_scaling(
            slope,
            [&origin; 2],
            Some(&power).filter(|power| power.is_finite() && !power.has(x) && !power.has(y))?,
        )
    }

    /// Where the slope depends only on the direction from some point.
    fn homogeneous_about_a_point(&self, slope: &Term) -> Option<Term> {
        let (x, y, centre) = (
            self.x,
            self.y(),
            ["h", "k"].map(|name| Term::dummy(name, Domain::Real)),
        );
        let residue =
            (x - &centre[0]) * self.partial(slope, x) + (y - &centre[1]) * self.partial(slope, y);
        let found = guess::vanishing(&residue, &centre, &self.plane(), self.cx)?;
        let is_fixed = !found
            .iter()
            .any(|value| centre.iter().any(|unknown| value.has(unknown)));
        is_fixed.then(|| self.by_scaling(slope, [&found[0], &found[1]], &Term::one()))?
    }

    /// Lie's method: a flow `(xi, eta)` that maps solutions to solutions gives the integrating factor
    /// `1/(eta-xi*slope)`. It is looked for among polynomials of this degree.
    fn by_polynomial_flow(&self, slope: &Term, degree: i64) -> Option<Term> {
        let (x, y) = (self.x, self.y());
        let monomials =
            || (0..=degree).flat_map(|a| (0..=degree - a).map(move |b| x.pow(a) * y.pow(b)));
        let (xi, eta) = (Guess::of(monomials()), Guess::of(monomials()));
        let total = |term: &Term| self.partial(term, x) + self.partial(term, y) * slope;
        let residue = total(&eta.sum)
            - slope * total(&xi.sum)
            - &xi.sum * self.partial(slope, x)
            - &eta.sum * self.partial(slope, y);
        let weights = [xi.weights, eta.weights].concat();
        let across = (eta.sum - xi.sum * slope).substitute_all(
            &weights,
            &guess::vanishing(&residue, &weights, &self.plane(), self.cx)?,
        );
        weights.iter().find_map(|free| {
            let across =
                Some(self.partial(&across, free).normal()).filter(|across| !across.is_zero())?;
            self.of_closed_form(&(-slope / &across).normal(), &across.recip())
        })
    }

    pub(super) fn potential_by_symmetry(&self, slope: &Term) -> Option<Term> {
        let is_right = |potential: &Term| self.is_potential(potential, slope);
        (self.with_roles_swapped(slope).filter(is_right))
            .or_else(|| self.isobaric(slope))
            .or_else(|| self.homogeneous_about_a_point(slope))
            .or_else(|| {
                (1..=2).find_map(|degree| self.by_polynomial_flow(slope, degree).filter(is_right))
            })
    }
}
