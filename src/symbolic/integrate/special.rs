//! Antiderivatives in the exponential, sine and cosine integrals, the incomplete Gamma function and Bessel functions.

use super::Integrator;
use super::contour::{in_exponentials, poles};
use super::exponential::exponent_of;
use super::trigonometric::Wave;
use crate::symbolic::functions::{CHI, CI, COS, EI, EXP, GAMMA, SHI, SI, SIN, UPPER_GAMMA};
use crate::symbolic::series::series;
use crate::symbolic::simplify::apart;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR, HYPERBOLIC};
use crate::symbolic::term::{Domain, Factor, Kernels, Term, formula};

impl Integrator<'_> {
    /// The integral of `Exp(exponent)` times a power of a linear term, for a linear exponent.
    fn exponential_over_power(&self, exponent: &Term, power: &Factor) -> Option<Term> {
        let ([rate, _], [slope, _]) = (self.linear(exponent)?, self.linear(&power.base)?);
        let z = &rate / &slope * &power.base;
        let scale = (exponent - &z).expand().normal().then(&EXP) / &slope;
        let Some(count) = power.exponent.small() else {
            let raised = &power.exponent + 1;
            return Some(
                -scale
                    * power.base.pow(&raised)
                    * (-&z).pow(-&raised)
                    * Term::apply(&UPPER_GAMMA, vec![raised, -z]),
            );
        };
        let mut found = scale * z.then(&EI);
        for order in 1..count
            .checked_neg()
            .filter(|order| (1..100).contains(order))?
        {
            found = (found.distribute(&rate) - exponent.then(&EXP) / power.base.pow(order))
                .distribute(&(&slope * order).recip());
        }
        Some(found)
    }

    /// The same for a sine or a cosine, circular or hyperbolic, over a whole power.
    fn wave_over_power(&self, wave: &Term, power: &Factor) -> Option<Term> {
        let (trio, integrals) = [(CIRCULAR, [&SI, &CI]), (HYPERBOLIC, [&SHI, &CHI])]
            .into_iter()
            .find(|(trio, _)| wave.is_call_of(trio.odd) || wave.is_call_of(trio.even))?;
        let (angle, [slope, _]) = (trio.angle(wave)?, self.linear(&power.base)?);
        let order = -power
            .exponent
            .small()
            .filter(|count| (-100..0).contains(count))?;
        if order > 1 {
            let (lower, (rate, derived)) = (
                Factor {
                    exponent: (1 - order).into(),
                    ..power.clone()
                },
                self.derivative(wave).separate(self.x),
            );
            return Some(
                (self.wave_over_power(&derived, &lower)?.distribute(&rate)
                    - wave * lower.to_term())
                .distribute(&(slope * (order - 1)).recip()),
            );
        }
        let z = &self.linear(angle)?[0] / &slope * &power.base;
        let z = crate::symbolic::simplify::lighter(z.expand(), z);
        let phase = (angle - &z).expand().normal();
        let ([odd, even], sine, cosine) = (
            integrals.map(|function| z.then(function)),
            phase.then(trio.odd),
            phase.then(trio.even),
        );
        Some(
            if wave.is_call_of(trio.odd) {
                cosine * odd + sine * even
            } else {
                cosine * even + sine * odd * trio.sign
            }
            .distribute(&slope.recip()),
        )
    }

    /// Fresnel's integrals, by completing the square.
    fn quadratic_wave(&self, wave: &Term) -> Option<Term> {
        let angle = wave.argument_of(&SIN).or(wave.argument_of(&COS))?;
        let [c, b, a] = <[Term; 3]>::try_from(angle.coefficients_in(self.x)?).ok()?;
        let side = if self.is_likely_negative(&a) { -1 } else { 1 };
        let (root, phase) = (
            either_root(&(&a * side)),
            (c - b.square() / (&a * 4)).normal(),
        );
        let at = |text: &'static str| {
            formula(text).substitute(&formula("z"), &(&root * (self.x + &b / (&a * 2)).normal()))
        };
        let (odd, even) = (at("FresnelSin(z)") * side, at("FresnelCos(z)"));
        let sum = if wave.is_call_of(&SIN) {
            phase.then(&COS) * odd + phase.then(&SIN) * even
        } else {
            phase.then(&COS) * even - phase.then(&SIN) * odd
        };
        Some(sum * formula("Sqrt(Pi/2)") / root)
    }

    /// The partial fractions of a rational function, with quadratic denominators split too.
    fn linear_fractions(&self, rational: &Term) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for term in apart(rational, self.x)?.terms() {
            if term
                .separate(self.x)
                .1
                .as_power()
                .base
                .linear_in(self.x)
                .is_some()
                || term.coefficients_in(self.x).is_some()
            {
                terms.push(term);
                continue;
            }
            for pole in poles(&term, self.x, self.cx)? {
                terms.extend(
                    series(&term, self.x, &pole, 1, -1, self.cx)?
                        .into_iter()
                        .map(|part| part.coefficient * (self.x - &pole).pow(part.exponent)),
                );
            }
        }
        Some(terms)
    }

    /// One exponential or wave, times a rational function or a power.
    fn of_one_wave(&self, f: &Term) -> Option<Term> {
        let is_wave = |factor: &Factor| {
            factor.has(self.x)
                && (exponent_of(factor, self.x).is_some()
                    || (factor.exponent.is_one() && factor.base.call().is_some()))
        };
        let (wave, rest) = Some(f.partition_factors(is_wave)).filter(|(wave, _)| !wave.is_one())?;
        let exponent: Option<Term> = wave
            .factors()
            .iter()
            .map(|factor| exponent_of(factor, self.x))
            .sum();
        let (weight, rational) = self.split_weight(&rest);
        if let Some(exponent) = exponent.as_ref().filter(|_| !weight.is_one()) {
            let ([branch], t) = (&self.branches(&weight)[..], Term::dummy("u", Domain::Real))
            else {
                return None;
            };
            let [slope, offset] = self.linear(&branch.base)?;
            let of_term = |term: &Term| {
                let (constant, power) = (term * t.pow(&branch.exponent)).separate(&t);
                let power = Some(power.as_power()).filter(|power| power.base == t)?;
                Some(
                    constant
                        * self.exponential_over_power(
                            exponent,
                            &Factor {
                                base: branch.base.clone(),
                                ..power
                            },
                        )?
                        * &weight
                        / branch.to_term(),
                )
            };
            return rational
                .substitute(self.x, &((&t - offset) / slope))
                .normal()
                .expand()
                .terms()
                .iter()
                .map(of_term)
                .sum();
        }
        if !rest.has(self.x) {
            return Some(self.quadratic_wave(&wave)? * rest);
        }
        let of_term = |term: &Term| {
            let (constant, power) = term.separate(self.x);
            let found = match &exponent {
                _ if power.coefficients_in(self.x).is_some() => self.inner(&(power * &wave)),
                Some(exponent) => self.exponential_over_power(exponent, &power.as_power()),
                None => self.wave_over_power(&wave, &power.as_power()),
            };
            Some(found?.distribute(&constant))
        };
        Kernels::rational_in(self.x, &rest).filter(|(_, fraction)| fraction.denom.degree(0) > 0)?;
        self.linear_fractions(&rest)?.iter().map(of_term).sum()
    }

    /// `x^k` times a Bessel function, where `x^(n+1)*Z(n,x)` or `x^(1-n)*Z(n,x)` is reached by parts.
    fn of_bessel(&self, f: &Term) -> Option<Term> {
        let (call, power) = f.partition_factors(|factor| factor.base.call().is_some());
        let (function, [order, z]) = call
            .call()
            .filter(|(function, _)| function.name.starts_with("Bessel"))?
        else {
            return None;
        };
        let count = if power.is_one() {
            Term::zero()
        } else {
            Some(power.as_power())
                .filter(|power| power.base == *self.x)?
                .exponent
        };
        let rate = Some(z / self.x).filter(|rate| !rate.has(self.x) && !order.has(self.x))?;
        [1, -1].into_iter().find_map(|step| {
            let spare = (&count - order * step - 1)
                .small()
                .filter(|spare| (0..20).contains(spare) && spare % 2 == 0)?;
            let sign = match function.name {
                "BesselI" => 1,
                "BesselK" => -1,
                _ => step,
            };
            let partner =
                Term::apply(function, vec![order + step, z.clone()]) * &power * sign / &rate;
            Some(if spare == 0 {
                partner
            } else {
                &partner - self.inner(&(&partner * spare / self.x))?
            })
        })
    }

    /// Lommel's integrals: `x` times two Bessel functions of one kind and order.
    fn of_two_bessel(&self, f: &Term) -> Option<Term> {
        let factors = (f / self.x).factors();
        let (first, second) = (factors.first()?, factors.last()?);
        let ((function, [order, z]), (other, [other_order, w])) =
            (first.base.call()?, second.base.call()?)
        else {
            return None;
        };
        let [a, b] = [z, w].map(|argument| argument / self.x);
        let is_pair =
            function == other && order == other_order && &first.base * &second.base * self.x == *f;
        if !is_pair
            || !function.name.starts_with("Bessel")
            || [order, &a, &b].iter().any(|part| part.has(self.x))
        {
            return None;
        }
        if z == w {
            let neighbour = |step: i64| Term::apply(function, vec![order + step, z.clone()]);
            return Some(self.x.square() * (first.to_term() - neighbour(-1) * neighbour(1)) / 2);
        }
        let wronskian = &first.base * self.derivative(&second.base)
            - &second.base * self.derivative(&first.base);
        let side = if matches!(function.name, "BesselI" | "BesselK") {
            -1
        } else {
            1
        };
        Some(self.x * wronskian / (a.square() - b.square()) * side)
    }

    /// A factor such as `x/(x^3)^(1/3)` is constant on each side of a place, and jumps there. Before an incomplete Gamma
    /// function it does no harm once the whole one is subtracted, since their difference vanishes at that place.
    pub(super) fn without_gamma_jumps(&self, found: &Term) -> Term {
        let joined = |term: &Term| {
            let (call, weight) =
                term.partition_factors(|factor| factor.base.is_call_of(&UPPER_GAMMA));
            let order = call.call()?.1.first()?;
            let is_step = weight.has(self.x)
                && self
                    .cx
                    .facts
                    .is_zero(&(self.derivative(&weight) / &weight))
                    .is_yes();
            let may_vanish = self
                .cx
                .facts
                .signs(order)
                .is_some_and(|signs| signs.positive);
            (is_step && may_vanish).then(|| weight * (&call - order.then(&GAMMA)))
        };
        if !found.any(&mut |part| part.is_call_of(&UPPER_GAMMA)) {
            return found.clone();
        }
        let terms = self.flat_terms(found).into_iter();
        terms.map(|term| joined(&term).unwrap_or(term)).sum()
    }

    pub(super) fn special(&self, f: &Term) -> Option<Term> {
        let by_waves = || {
            let (_, wave) =
                f.partition_factors(|factor| !trigonometric::occurs_in(&factor.to_term()));
            let flat = trigonometric::combine_where(&wave, &|part| part.has(self.x));
            let parts = Some(flat.terms()).filter(|_| {
                flat != wave
                    && Wave::all(&wave, self.x)
                        .is_some_and(|waves| waves.iter().all(|wave| !wave.weight.has(self.x)))
            })?;
            parts
                .iter()
                .map(|part| self.inner(&(part * f / &wave)))
                .sum()
        };
        self.of_one_wave(f)
            .or_else(by_waves)
            .or_else(|| self.with_polylogarithms(f))
            .or_else(|| self.of_bessel(f))
            .or_else(|| self.of_two_bessel(f))
    }

    /// As a last resort, polynomials in sines and cosines become exponentials.
    pub(super) fn by_complex_exponentials(&self, f: &Term) -> Option<Term> {
        let form = Some(in_exponentials(f, self.x)).filter(|form| {
            form != f
                && !trigonometric::occurs_in(&trigonometric::without_tangents(f).as_quotient().1)
        })?;
        let (waves, rest) = form.partition_factors(|factor| {
            factor.to_term().has(&Term::i()) && factor.exponent.is_integer()
        });
        Some(waves.expand().terms())
            .filter(|terms| terms.len() > 1)?
            .iter()
            .map(|term| self.inner(&(term * &rest)))
            .sum()
    }
}
