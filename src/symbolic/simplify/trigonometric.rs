//! Sums and multiples of angles, products of sines and cosines, and the same for the hyperbolic functions.

use crate::algebra::poly::{Fraction, Poly};
use crate::number::Rational;
use crate::symbolic::functions::{COS, COSH, Function, SIN, SINH, TAN, TANH};
use crate::symbolic::term::{Kernels, Term, common_measure};

const HIGHEST_MULTIPLE: i64 = 40;

/// The circular functions, or the hyperbolic ones.
#[derive(Clone, Copy)]
pub struct Trio {
    pub odd: &'static Function,
    pub even: &'static Function,
    pub quotient: &'static Function,
    /// `even^2` is `1+sign*odd^2`.
    pub sign: i64,
}

pub const CIRCULAR: Trio = Trio {
    odd: &SIN,
    even: &COS,
    quotient: &TAN,
    sign: -1,
};
pub const HYPERBOLIC: Trio = Trio {
    odd: &SINH,
    even: &COSH,
    quotient: &TANH,
    sign: 1,
};

impl Trio {
    /// The argument, if the term is a call of one of the three.
    pub fn angle<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        term.argument_of(self.odd)
            .or(term.argument_of(self.even))
            .or(term.argument_of(self.quotient))
    }
}

fn wave(term: &Term) -> Option<(Trio, &Term)> {
    [CIRCULAR, HYPERBOLIC]
        .into_iter()
        .find_map(|trio| Some((trio, trio.angle(term)?)))
}

pub fn is_wave(term: &Term) -> bool {
    wave(term).is_some()
}

pub fn occurs_in(term: &Term) -> bool {
    term.any(&mut |part| is_wave(part))
}

pub fn without_tangents(term: &Term) -> Term {
    term.transform(&|part| {
        let (trio, angle) = wave(part)?;
        part.is_call_of(trio.quotient)
            .then(|| angle.then(trio.odd) / angle.then(trio.even))
    })
}

/// Writes each sine as a tangent times a cosine, which helps where the cosines cancel.
pub fn with_tangents(term: &Term) -> Term {
    let rewritten = term.transform(&|part| {
        let (trio, angle) = wave(part)?;
        part.is_call_of(trio.odd)
            .then(|| angle.then(trio.quotient) * angle.then(trio.even))
    });
    rewritten.normal()
}

pub fn hyperbolic_as_exponential(term: &Term) -> Term {
    term.transform(&|part| {
        HYPERBOLIC.angle(part)?;
        let (function, arguments) = part.call()?;
        function.defined(arguments)
    })
}

/// Each term of an angle, as a rational number and the rest. A constant stays whole.
fn multiples(angle: &Term) -> Vec<(Rational, Term)> {
    let split = |term: Term| {
        if term.is_constant() {
            (Rational::ONE, term)
        } else {
            term.split_coefficient()
        }
    };
    angle.expand().terms().into_iter().map(split).collect()
}

/// In sines and cosines of the largest angles of which all others are sums and multiples.
pub fn expand(term: &Term) -> Term {
    expand_within(term, &Rational::ZERO)
}

/// The same, with angles that also go into `measure` times each stem.
pub fn expand_within(term: &Term, measure: &Rational) -> Term {
    let mut units: Vec<(Term, Rational)> = Vec::new();
    for call in term.parts(&|part| wave(part).is_some()) {
        for (number, stem) in multiples(&call.children()[0]) {
            match units.iter_mut().find(|(known, _)| *known == stem) {
                Some((_, unit)) => *unit = common_measure(unit, &number),
                None if stem.is_constant() => units.push((stem, number)),
                None => units.push((stem, common_measure(measure, &number))),
            }
        }
    }
    term.replace(&|part| {
        let (trio, angle) = wave(part)?;
        let (mut sine, mut cosine) = (Term::zero(), Term::one());
        for (number, stem) in multiples(angle) {
            let (_, unit) = units.iter().find(|(known, _)| *known == stem)?;
            let count = (number / unit)
                .numer()
                .small()
                .filter(|count| count.saturating_abs() <= HIGHEST_MULTIPLE)?;
            let step = stem.scaled(unit);
            let (s, c) = (step.then(trio.odd) * count.signum(), step.then(trio.even));
            for _ in 0..count.abs() {
                (sine, cosine) = (
                    sine.times_out(&c) + cosine.times_out(&s),
                    cosine.times_out(&c) + sine.times_out(&s) * trio.sign,
                );
            }
        }
        Some(match part.call()? {
            (function, _) if function == trio.odd => sine,
            (function, _) if function == trio.even => cosine,
            _ => sine / cosine,
        })
    })
}

/// Lets the square of each cosine be written with its sine, or the other way round.
pub fn relate_squares(kernels: &mut Kernels, keeps_sine: bool) {
    for (trio, angle) in kernels.terms().to_vec().iter().filter_map(wave) {
        let (kept, removed) = if keeps_sine {
            (trio.odd, trio.even)
        } else {
            (trio.even, trio.odd)
        };
        let square = Fraction::from(Poly::power_of(kernels.index(&angle.then(kept)), 2));
        kernels.relate(
            &angle.then(removed),
            2,
            if keeps_sine {
                square * trio.sign + 1
            } else {
                (square - 1) * trio.sign
            },
        );
    }
}

/// The term in the sines alone and in the cosines alone of the angles that go into `measure`, where a square may show.
pub fn in_one_function(term: &Term, measure: &Rational) -> Vec<Term> {
    let expanded = expand_within(term, measure);
    let form = |keeps_sine: bool| {
        let mut kernels = Kernels::new(&[], std::slice::from_ref(&expanded));
        let fraction = kernels.read(&expanded)?;
        relate_squares(&mut kernels, keeps_sine);
        Some(kernels.write_factored(&kernels.reduce(&fraction)?))
    };
    [true, false].into_iter().filter_map(form).collect()
}

/// The product of a sine or a cosine with a term that holds at most one of those.
fn times_wave(term: &Term, wave: &Term, is_wanted: &impl Fn(&Term) -> bool) -> Term {
    let (own, rest) =
        term.partition_factors(|factor| factor.exponent.is_one() && is_wanted(&factor.base));
    let (Some(a), Some(b)) = (CIRCULAR.angle(&own), CIRCULAR.angle(wave)) else {
        return term * wave;
    };
    let (function, sum_sign, difference_sign) = match (own.is_call_of(&SIN), wave.is_call_of(&SIN))
    {
        (false, false) => (&COS, 1, 1),
        (true, true) => (&COS, -1, 1),
        (true, false) => (&SIN, 1, 1),
        (false, true) => (&SIN, 1, -1),
    };
    ((a + b).expand().then(function) * sum_sign + (a - b).expand().then(function) * difference_sign)
        .distribute(&(rest / 2))
}

/// Turns products and powers of sines and cosines into sums.
pub fn combine(term: &Term) -> Term {
    combine_where(term, &|_| true)
}

/// The same for the sines and cosines that pass the test.
pub fn combine_where(term: &Term, test: &impl Fn(&Term) -> bool) -> Term {
    let is_wanted = |base: &Term| (base.is_call_of(&SIN) || base.is_call_of(&COS)) && test(base);
    let combine_product = |product: &Term| {
        let (waves, rest) = product.partition_factors(|factor| {
            is_wanted(&factor.base) && factor.exponent.small().is_some_and(|n| n > 0)
        });
        let mut sum = Term::one();
        for factor in waves.factors() {
            for _ in 0..factor.exponent.small().unwrap_or_default() {
                sum = sum
                    .terms()
                    .iter()
                    .map(|term| times_wave(term, &factor.base, &is_wanted))
                    .sum();
            }
        }
        let (below, above) = rest.partition_factors(|factor| {
            factor.exponent.small() == Some(-1) && factor.base.is_sum() && occurs_in(&factor.base)
        });
        let below: Term = below
            .factors()
            .iter()
            .map(|factor| combine_where(&factor.base, test))
            .product();
        sum.distribute(&(above / below))
    };
    term.expand().terms().iter().map(combine_product).sum()
}
