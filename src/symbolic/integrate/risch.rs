//! Integrands in a tower of exponentials and of functions with plainer derivatives, by Risch's algorithm.
//!
//! Exponential integrals and error functions of the integrand's own exponents may be used too, after Cherry.

use super::Integrator;
use crate::algebra::differential::{Growth, Level, Tower};
use crate::algebra::poly::{Fraction, Poly};
use crate::symbolic::functions::{EI, ERF, ERFI, EXP};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::trigonometric::hyperbolic_as_exponential;
use crate::symbolic::simplify::{lighter, logarithms};
use crate::symbolic::term::{Domain, Kernels, Term};

/// Parameters count too. The derivatives of an unknown function never end.
const MOST_KERNELS: usize = 24;

/// The kernels of an integrand as a differential field.
struct Field {
    kernels: Kernels,
    levels: Vec<Level>,
    /// The kernels that follow from the others and a constant, such as `Ln(2*x)` beside `Ln(x)`, with their values.
    dependent: Vec<(usize, Fraction)>,
}

impl Field {
    fn tower(&self) -> Tower<'_> {
        Tower(&self.levels)
    }

    fn read(&mut self, term: &Term) -> Option<Fraction> {
        let mut fraction = self.kernels.read_reduced(term)?;
        for (at, value) in &self.dependent {
            let put = |poly: &Poly| poly.dense(*at).at(value);
            fraction = put(&fraction.numer) * put(&fraction.denom).pow(-1)?;
        }
        Some(fraction)
    }

    /// Whether it holds a kernel that varies and has no level yet.
    fn is_beyond(&self, value: &Fraction, pending: &[usize]) -> bool {
        pending.iter().any(|&at| value.has(at))
    }

    /// Adds a kernel as a level, unless the field has a function of that growth already. Then the two differ by
    /// something that is constant between their cuts, and this is given as a symbol with its meaning.
    fn extend(&mut self, variable: usize, growth: Growth) -> Option<[Term; 2]> {
        let twin = match &growth {
            Growth::Exponential(rate) => self.tower().exponential_of(rate),
            Growth::Primitive(slope) => self
                .tower()
                .solve_for_first(&0.into(), std::slice::from_ref(slope))
                .map(|solution| solution.y),
        };
        let Some(twin) = twin else {
            self.levels.push(Level { variable, growth });
            return None;
        };
        let symbol = Term::dummy("c", Domain::Complex);
        let constant = Fraction::from(Poly::power_of(self.kernels.index(&symbol), 1));
        let (own, other) = (&self.kernels.terms()[variable], self.kernels.write(&twin));
        let (value, meaning) = match growth {
            Growth::Exponential(_) => (twin * constant, own / other),
            Growth::Primitive(_) => (twin + constant, own - other),
        };
        self.dependent.push((variable, value));
        Some([symbol, meaning])
    }
}

impl Integrator<'_> {
    /// The field of the integrand, and the symbols that it has brought in with their meanings, the last first.
    fn field_of(&self, f: &Term) -> Option<(Field, Vec<[Term; 2]>)> {
        let (mut kernels, _) = Kernels::of(std::slice::from_ref(self.x), f)?;
        let (mut pending, mut next) = (Vec::new(), 1);
        while let Some(kernel) = kernels.terms().get(next).cloned() {
            if kernel.has(self.x) {
                kernels.read(&self.derivative(&kernel))?;
                pending.push(next);
            }
            if next > MOST_KERNELS || kernel.has(self.x) && kernels.radicand(next).is_some() {
                return None;
            }
            next += 1;
        }
        pending.sort_by_key(|&at| kernels.terms()[at].size());
        let mut field = Field {
            kernels,
            levels: vec![Level::first()],
            dependent: Vec::new(),
        };
        let mut symbols = Vec::new();
        while !pending.is_empty() {
            let (variable, growth) = pending
                .iter()
                .find_map(|&at| Some((at, self.growth_of(at, &mut field, &pending)?)))?;
            pending.retain(|&at| at != variable);
            symbols.splice(0..0, field.extend(variable, growth));
        }
        Some((field, symbols))
    }

    /// `None` if it needs a kernel that is still pending.
    fn growth_of(&self, at: usize, field: &mut Field, pending: &[usize]) -> Option<Growth> {
        let slope = field.read(&self.derivative(&field.kernels.terms()[at]))?;
        if !field.is_beyond(&slope, pending) {
            return Some(Growth::Primitive(slope));
        }
        let rate = slope / Fraction::from(Poly::power_of(at, 1));
        (!field.is_beyond(&rate, pending)).then_some(Growth::Exponential(rate))
    }

    /// The constants that an exponent comes to at the poles of the integrand.
    fn values_at_poles(&self, exponent: &Term, f: &Fraction, field: &mut Field) -> Vec<Term> {
        let mut values = vec![Term::zero()];
        let Some(exponent) = field.read(exponent) else {
            return values;
        };
        for (base, _) in f.denom.factors().powers {
            let Some(top) = field
                .levels
                .iter()
                .rfind(|level| base.degree(level.variable) > 0)
            else {
                continue;
            };
            let [numer, denom, modulus] =
                [&exponent.numer, &exponent.denom, &base].map(|poly| poly.dense(top.variable));
            let value = numer.over_modulo(&denom, &modulus);
            let value = value.map(|value| value.sparse(top.variable));
            values.extend(
                value
                    .filter(|value| field.tower().is_constant(value))
                    .map(|value| field.kernels.write(&value)),
            );
        }
        values.sort();
        values.dedup();
        values
    }

    /// The error functions whose derivatives hold `Exp(exponent)`, if the exponent is a square but for constants.
    fn error_functions(&self, exponent: &Term) -> Vec<Term> {
        let (varying, constant) = exponent.partition_terms(|term| term.has(self.x));
        let terms = varying.terms();
        let mut shifts = vec![constant.clone(), Term::zero()];
        if let [first, second] = &terms[..] {
            // `p^2+q^2` is a square with `2*p*q`, and `p^2+q` with `q^2/(4*p^2)`.
            let middle = either_root(&(first * second)) * 2;
            shifts.extend([-&middle, middle]);
            shifts.extend([first.square() / second / 4, second.square() / first / 4]);
        }
        shifts.retain(|shift| !shift.has(self.x));
        shifts.dedup();
        let with_shift = |shift: Term| {
            let (scale, square) = (&varying + &shift).factored().separate(self.x);
            let halved = square.factors().into_iter().map(|factor| {
                let half = Some(factor.exponent / 2).filter(Term::is_integer)?;
                Some(factor.base.pow(half))
            });
            let root = halved.product::<Option<Term>>()?;
            let call = if self.is_likely_negative(&scale) {
                (either_root(&-scale) * root).then(&ERF)
            } else {
                (either_root(&scale) * root).then(&ERFI)
            };
            Some(call * (&constant - shift).then(&EXP))
        };
        shifts.into_iter().filter_map(with_shift).collect()
    }

    /// The special functions that an integral may hold, each with a derivative in the field.
    fn special_candidates(&self, f: &Term, fraction: &Fraction, field: &mut Field) -> Vec<Term> {
        let mut candidates = Vec::new();
        let expanded = f.as_quotient().0.expand() / f.as_quotient().1;
        for call in expanded.parts(&|part| part.is_call_of(&EXP) && part.has(self.x)) {
            let exponent = &call.children()[0];
            for value in self.values_at_poles(exponent, fraction, field) {
                let shifted = exponent - &value;
                let shifted = lighter(shifted.clone(), shifted.normal());
                candidates.push(shifted.then(&EI) * value.then(&EXP));
            }
            candidates.extend(self.error_functions(exponent));
        }
        candidates
    }

    pub(super) fn risch(&self, f: &Term) -> Option<Term> {
        let f = logarithms::split(&hyperbolic_as_exponential(f), &self.cx.facts);
        let (mut field, symbols) = self.field_of(&f)?;
        let fraction = field.read(&f)?;
        let (mut candidates, mut known) = (Vec::new(), Vec::new());
        for candidate in self.special_candidates(&f, &fraction, &mut field) {
            let count = field.kernels.terms().len();
            let (scale, slope) = self.derivative(&candidate).separate(self.x);
            let slope = field.read(&slope)?;
            if !field.kernels.terms()[count..]
                .iter()
                .any(|kernel| kernel.has(self.x))
            {
                candidates.push(candidate / scale);
                known.push(slope);
            }
        }
        let z = field.kernels.index(&Term::dummy("z", Domain::Complex));
        let integral = field.tower().integrate(&fraction, &known, z)?;
        let kernels = &field.kernels;
        let mut found = self.simplify(&kernels.write_plainly(&integral.rational)?);
        for logarithm in &integral.logarithms {
            found = found + self.write_logarithm(logarithm, z, kernels)?;
        }
        for (weight, candidate) in integral.weights.iter().zip(candidates) {
            found = found + kernels.write_plainly(weight)? * candidate;
        }
        for [symbol, meaning] in &symbols {
            found = found.substitute(symbol, meaning);
        }
        Some(found)
    }
}
