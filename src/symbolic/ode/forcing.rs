//! One solution of a linear equation with a right-hand side.

use super::Solver;
use crate::symbolic::functions::{COS, EXP, LN, SIN};
use crate::symbolic::simplify::{simplify, trigonometric};
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::term::{Domain, Factor, Term};

impl Solver<'_> {
    /// The polynomial `v` for which `v*Exp(rate*x)` answers `x^degree*Exp(rate*x)`, with constant coefficients.
    fn response(&self, coefficients: &[Term], rate: &Term, degree: i64) -> Option<Term> {
        let (x, step) = (self.x, Term::dummy("d", Domain::Complex));
        let operator: Term = (0i64..)
            .zip(coefficients)
            .map(|(order, value)| value * (rate + &step).pow(order))
            .sum();
        let weights: Vec<_> = operator.expand().coefficients_in(&step)?;
        let mut resonance = 0;
        while self.cx.is_zero(weights.get(resonance)?)? {
            resonance += 1;
        }
        // Each round fixes one more coefficient of the lowest derivative that the operator takes.
        let mut lowest = Term::zero();
        for _ in 0..=degree {
            let (mut rest, mut slope) = (x.pow(degree), lowest);
            for weight in &weights[resonance + 1..] {
                slope = self.partial(&slope, x);
                rest = rest - slope.distribute(weight);
            }
            lowest = rest.distribute(&weights[resonance].recip());
        }
        let integrated = |(power, value): (i64, Term)| {
            let count = resonance as i64;
            value * x.pow(power + count)
                / (1..=count)
                    .map(|step| Term::from(power + step))
                    .product::<Term>()
        };
        Some((0..).zip(lowest.coefficients_in(x)?).map(integrated).sum())
    }

    /// By undetermined coefficients, for a power times an exponential times a sine or a cosine.
    fn answer_to(&self, term: &Term, coefficients: &[Term]) -> Option<Term> {
        let x = self.x;
        let (mut envelope, shape) = term.separate(x);
        let (mut degree, mut rate, mut wave) = (0, Term::zero(), None);
        for factor @ Factor { base, exponent } in &shape.factors() {
            if base == x {
                degree = exponent.small().filter(|degree| *degree > 0)?;
            } else if (base.is_call_of(&SIN) || base.is_call_of(&COS))
                && exponent.is_one()
                && wave.is_none()
            {
                wave = Some(base.clone());
            } else {
                let logarithm = base
                    .argument_of(&EXP)
                    .cloned()
                    .or_else(|| (!base.has(x)).then(|| base.then(&LN)))?;
                rate = rate + &(logarithm * exponent).linear_in(x)?[0];
                envelope = envelope * factor.to_term();
            }
        }
        let Some(wave) = wave else {
            return Some(
                self.response(coefficients, &rate, degree)?
                    .distribute(&envelope),
            );
        };
        let angle = &wave.call()?.1[0];
        let turning = &angle.linear_in(x)?[0] * Term::i();
        let (up, down) = (
            self.response(coefficients, &(&rate + &turning), degree)?,
            self.response(coefficients, &(rate - turning), degree)?,
        );
        let [even, odd] = if up.has(x) || up.is_constant() {
            [(&up + &down) / 2, (down - up) * Term::i() / 2].map(|part| part.normal())
        } else {
            // With parameters, the denominator is plainest as a sum of two squares.
            let (up, down) = (up.recip(), down.recip());
            let (re, im) = (
                ((&up + &down) / 2).expand(),
                ((down - up) * Term::i() / 2).expand(),
            );
            if im.is_zero() {
                [re.recip(), im]
            } else {
                envelope = envelope / (re.square() + im.square());
                [re, -im]
            }
        };
        let (sine, cosine) = (angle.then(&SIN), angle.then(&COS));
        Some(
            envelope
                * if wave.is_call_of(&COS) {
                    even * cosine - odd * sine
                } else {
                    even * sine + odd * cosine
                },
        )
    }

    /// The rates of the two constants, by Abel's formula for the Wronskian. Its constant factor is a fraction, or one
    /// over `Pi`, for the functions of Bessel and Airy. It is read from a value, and the solution is checked later.
    fn by_abel(&self, coefficients: &[Term], basis: &[Term]) -> Option<Vec<Term>> {
        let ([_, p, _], [u, v]) = (coefficients, basis) else {
            return None;
        };
        let is_special = |part: &Term| {
            part.call().is_some_and(|(function, _)| {
                function.name.starts_with("Bessel") || function.name.starts_with("Airy")
            })
        };
        if !u.any(&mut |part| is_special(part)) {
            return None;
        }
        let shape = self.integrating_factor(&-p, self.x)?;
        let factor = ((u * self.partial(v, self.x) - v * self.partial(u, self.x)) / &shape)
            .substitute(self.x, &Term::fraction(5, 7));
        let wronskian = [Term::one(), Term::pi()].into_iter().find_map(|unit| {
            let count = (&factor * &unit * 360).to_f64().filter(|count| {
                (count - count.round()).abs() < 1e-9 && (0.5..1e6).contains(&count.abs())
            })?;
            Some(&shape * Term::fraction(count.round() as i64, 360) / unit)
        })?;
        Some(vec![-v / &wronskian, u / wronskian])
    }

    /// Terms that solve the homogeneous equation are dropped.
    fn by_variation(&self, coefficients: &[Term], basis: &[Term], right: &Term) -> Option<Term> {
        if right.is_zero() {
            return Some(Term::zero());
        }
        let (mut rows, mut row) = (Vec::new(), basis.to_vec());
        for order in 1..=basis.len() {
            rows.push([row.clone(), vec![i64::from(order == basis.len()).into()]].concat());
            row = row
                .iter()
                .map(|entry| self.partial(entry, self.x))
                .collect();
        }
        let mut sum = Term::zero();
        let rates = self
            .by_abel(coefficients, basis)
            .or_else(|| solve_linear(rows, self.cx)?)?;
        for (weight, solution) in rates.iter().zip(basis) {
            let weight = simplify(weight, &self.cx.facts);
            for term in right.expand().terms() {
                sum = sum + self.integral(&(&weight * term), self.x)? * solution;
            }
        }
        let is_new = |term: &Term| {
            basis
                .iter()
                .all(|solution| (term / solution).normal().has(self.x))
        };
        Some(
            trigonometric::combine_where(&sum, &|wave| wave.has(self.x))
                .partition_terms(is_new)
                .0,
        )
    }

    pub(super) fn forced(
        &self,
        coefficients: &[Term],
        basis: &[Term],
        right: &Term,
    ) -> Option<Term> {
        let (mut found, mut rest) = (Term::zero(), right.clone());
        if !coefficients.iter().any(|value| value.has(self.x)) {
            let (waves, others) = right
                .expand()
                .partition_terms(|term| term.as_quotient().1.separate(self.x).1.is_one());
            rest = others;
            for term in trigonometric::combine_where(
                &trigonometric::hyperbolic_as_exponential(&waves),
                &|wave| wave.has(self.x),
            )
            .expand()
            .terms()
            {
                match self.answer_to(&term, coefficients) {
                    Some(answer) => found = found + answer,
                    None => rest = rest + term,
                }
            }
        }
        let (sum, facts) = (
            found + self.by_variation(coefficients, basis, &rest)?,
            &self.cx.facts,
        );
        // A sum of squares in a denominator is longer than its expansion, but says more.
        let is_square_of_sum = |part: &Term| {
            part.as_power().base.is_sum()
                && part.as_power().exponent.small() == Some(2)
                && !part.has(self.x)
        };
        Some(
            if rest.is_zero() && sum.as_quotient().1.any(&mut |part| is_square_of_sum(part)) {
                sum
            } else {
                simplify(&sum, facts)
            },
        )
    }
}
