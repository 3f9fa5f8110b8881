//! The digits of integrals, sums and products that have no closed form.
//!
//! Convergence is shown symbolically first. The digits are those on which two approximations of different order agree.

use super::Context;
use super::functions::LN;
use super::integrate::Wave;
use super::integrate::definite::smooth_ends;
use super::limit::convergence::{self, Tail};
use super::term::{Domain, Term, Valuation};
use crate::number::{Ball, ComplexBall, Magnitude};
use crate::numeric::precise::{self, Value};

/// The precision may be raised to this multiple, where terms cancel in the function.
const MOST_PRECISION: u64 = 16;

/// Why there are no digits.
#[derive(Debug, PartialEq)]
pub enum Refusal {
    Diverges,
    /// It holds something that has no numerical value, or its singular points are not known.
    Unsuited,
    Unsettled,
}

type Digits = Result<ComplexBall, Refusal>;

/// The term at `start+offset`, to so many bits of its size, or else of 1. The offset may be far below the start's last bit.
fn evaluate(term: &Term, x: &Term, start: &Term, offset: &Ball, bits: u64) -> Value {
    let mut precision = bits
        + 20
        + if start.is_zero() {
            0
        } else {
            (-offset.upper().exponent()).clamp(0, 40 * bits as i64) as u64
        };
    let limit = MOST_PRECISION * precision;
    loop {
        let place = Valuation::new(precision, &[]).value(start)?
            + ComplexBall::from(offset.midpoint().with_bits(precision));
        let value = crate::halt::effort::bounded(u64::MAX, || {
            Valuation::new(precision, &[(x.clone(), place)]).value(term)
        })?;
        let radius = value.re.radius() + value.im.radius();
        if radius <= value.upper().scaled(-(bits as i64)) && value.is_finite() {
            return Some(value);
        }
        precision *= 2;
        if precision > limit {
            return Some(value).filter(|_| radius < Magnitude::power_of_two(-(bits as i64)));
        }
    }
}

fn constant(term: &Term, bits: u64) -> Result<Ball, Refusal> {
    Valuation::new(bits + 20, &[])
        .value(term)
        .filter(ComplexBall::is_real)
        .map(|value| value.re)
        .ok_or(Refusal::Unsuited)
}

fn between(f: &Term, x: &Term, from: &Term, to: &Term, bits: u64) -> Digits {
    let mut function = |is_from_end: bool, distance: &Ball| {
        if is_from_end {
            evaluate(f, x, to, &-distance, bits)
        } else {
            evaluate(f, x, from, distance, bits)
        }
    };
    precise::over_range(&mut function, &constant(&(to - from), bits)?, bits)
        .ok_or(Refusal::Unsettled)
}

/// From a point to infinity. Over each half period a wave's integral is one term of an alternating series.
fn beyond(f: &Term, x: &Term, from: &Term, bits: u64) -> Digits {
    let plain = |f: &Term| {
        precise::to_infinity(&mut |distance| evaluate(f, x, from, distance, bits), bits)
            .ok_or(Refusal::Unsettled)
    };
    let waves = Wave::all(f, x).filter(|waves| {
        waves
            .iter()
            .any(|wave| !wave.frequency.is_zero() && wave.rate.is_zero())
    });
    let Some(waves) = waves else { return plain(f) };
    // The parts are taken apart only further out, since each may be singular where the whole is not.
    let start = from + 1;
    let mut sum = between(f, x, from, &start, bits)?;
    for wave in waves {
        let (part, step) = (
            wave.to_term(),
            Term::pi() / wave.frequency.then(&super::functions::ABS),
        );
        sum = sum
            + if wave.frequency.is_zero() {
                precise::to_infinity(
                    &mut |distance| evaluate(&part, x, &start, distance, bits),
                    bits,
                )
                .ok_or(Refusal::Unsettled)?
            } else {
                let mut term = |k: i64| {
                    between(
                        &part,
                        x,
                        &(&start + &step * k),
                        &(&start + &step * (k + 1)),
                        bits,
                    )
                    .ok()
                };
                precise::alternating(&mut term, bits).ok_or(Refusal::Unsettled)?
            };
    }
    Ok(sum)
}

fn require(tail: Option<Tail>) -> Result<(), Refusal> {
    match tail {
        Some(Tail::Converges) => Ok(()),
        Some(Tail::Diverges(_)) => Err(Refusal::Diverges),
        None => Err(Refusal::Unsuited),
    }
}

pub fn integral(
    f: &Term,
    variable: &Term,
    from: &Term,
    to: &Term,
    bits: u64,
    cx: &Context,
) -> Digits {
    let x = Term::dummy("x", Domain::Real);
    let f = f.substitute(variable, &x);
    if f.variables().iter().any(|other| *other != x) || f.has_unknown_call() {
        return Err(Refusal::Unsuited);
    }
    if cx.facts.compare(from, to).ok_or(Refusal::Unsuited)?.is_gt() {
        return Ok(-integral(&f, &x, to, from, bits, cx)?);
    }
    let mut ends = smooth_ends(&f, &x, from, to, cx).ok_or(Refusal::Unsuited)?;
    if ends.iter().all(|end| !end.is_finite()) {
        ends.insert(1, Term::zero());
    }
    let mut sum = ComplexBall::from(Ball::integer(0i64, bits));
    for pair in ends.windows(2) {
        require(convergence::of_integral(&f, &x, &pair[0], 1, cx))?;
        require(convergence::of_integral(&f, &x, &pair[1], -1, cx))?;
        sum = sum
            + match (pair[0].is_finite(), pair[1].is_finite()) {
                (true, true) => between(&f, &x, &pair[0], &pair[1], bits)?,
                (true, false) => beyond(&f, &x, &pair[0], bits)?,
                (false, _) => beyond(&f.substitute(&x, &-&x), &x, &-&pair[1], bits)?,
            };
    }
    Ok(sum)
}

/// The series from `first` on, where its term is smooth, or that times `(-1)^k`.
fn tail(term: &Term, k: &Term, first: i64, bits: u64, cx: &Context) -> Digits {
    let at = |term: &Term, offset: &Ball| evaluate(term, k, &first.into(), offset, 2 * bits);
    let whole = |index: i64| Ball::integer(index, 64);
    let is_alternation = |part: &Term| part.as_power().base.small() == Some(-1) && part.has(k);
    let (alternating, steady) =
        term.partition_terms(|part| part.any(&mut |part| is_alternation(part)));
    if steady.any(&mut |part| {
        super::simplify::trigonometric::CIRCULAR
            .angle(part)
            .is_some_and(|angle| {
                angle.has(k)
                    && super::limit::one_sided(angle, k, &Term::infinity(), 1, cx)
                        .is_none_or(|end| !end.is_finite())
            })
    }) {
        return precise::geometric(&mut |index| at(term, &whole(index)), bits)
            .ok_or(Refusal::Unsettled);
    }
    let mut sum = ComplexBall::from(Ball::integer(0i64, bits));
    if !alternating.is_zero() {
        let mut signed = |index: i64| {
            Valuation::new(2 * bits, &[]).value(&alternating.substitute(k, &(first + index).into()))
        };
        sum = precise::alternating(&mut signed, bits).ok_or(Refusal::Unsettled)?;
    }
    if steady.is_zero() {
        return Ok(sum);
    }
    let rest = precise::geometric(&mut |index| at(&steady, &whole(index)), bits)
        .or_else(|| precise::by_gregory(&mut |offset| at(&steady, offset), bits));
    Ok(sum + rest.ok_or(Refusal::Unsettled)?)
}

/// The sum or the product from a whole number to infinity. The first terms are taken one by one.
pub fn series(
    term: &Term,
    variable: &Term,
    from: i64,
    is_product: bool,
    bits: u64,
    cx: &Context,
) -> Digits {
    let k = Term::dummy("k", Domain::Whole);
    let term = cx.facts.refine(&term.substitute(variable, &k));
    if term.variables().iter().any(|other| *other != k) || term.has_unknown_call() {
        return Err(Refusal::Unsuited);
    }
    let summand = if is_product {
        term.then(&LN)
    } else {
        term.clone()
    };
    require(convergence::of_series(
        &if is_product { &term - 1 } else { term.clone() },
        &k,
        cx,
    ))?;
    let real = Term::dummy("k", Domain::Real);
    let first = from.max(0) + 3 * bits as i64;
    // The tail is taken for smooth, so it must have no pole and no kink.
    let without_signs = summand.substitute(&k, &real).replace(&|part| {
        (part.as_power().base.small() == Some(-1) && part.has(&real)).then(Term::one)
    });
    if smooth_ends(&without_signs, &real, &first.into(), &Term::infinity(), cx)
        .is_none_or(|ends| ends.len() > 2)
    {
        return Err(Refusal::Unsuited);
    }
    let mut total = tail(&summand, &k, first, bits, cx)?;
    if is_product {
        total = total.exp();
    }
    for index in from..first {
        crate::halt::poll();
        let value = Valuation::new(2 * bits, &[])
            .value(&term.substitute(&k, &index.into()))
            .filter(ComplexBall::is_finite)
            .ok_or(Refusal::Unsuited)?;
        total = if is_product {
            total * value
        } else {
            total + value
        };
    }
    Ok(total)
}
