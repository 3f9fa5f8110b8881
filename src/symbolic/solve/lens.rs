//! The zeros of a term in a part of the line that is too narrow for machine numbers.
//!
//! Where the term is analytic, some derivative has no zero, and Rolle's theorem gives the zeros of each lower one.
//! Otherwise the singular points are found in the same way, and the term is followed towards each from both sides.

use super::place::{is_zero_at, rising_and_distinct};
use super::rolle::Trace;
use crate::number::{Ball, ComplexBall, Magnitude};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{GAMMA, SIN};
use crate::symbolic::stretches::own_singular_parts;
use crate::symbolic::term::{Factor, Term};

const HIGHEST_MULTIPLICITY: usize = 32;
const LARGEST_DERIVATIVE: usize = 3000;
/// More zeros than this on one side of a point are taken to go on without end.
const MOST_ZEROS_BESIDE: usize = 3;

#[derive(Debug, PartialEq)]
pub enum Unclear {
    AtThisPrecision,
    /// The term is zero on a whole range.
    Everywhere,
    Altogether,
}

type Zeros = Result<Vec<Ball>, Unclear>;

/// Terms among whose zeros are the poles, branch points, corners and jumps of this one.
pub fn singular_parts(term: &Term, x: &Term) -> Vec<Term> {
    // The poles of Gamma are recorded as the zeros of its inverse, which would lead back to itself.
    let vanishing = |factor: Factor| match factor.base.argument_of(&GAMMA) {
        Some(z) if factor.is_below() => Some((z * Term::pi()).then(&SIN)),
        _ => (!factor.is_below()).then_some(factor.base),
    };
    let mut found = Vec::new();
    for part in term.parts(&|part| part.has(x)) {
        let own = [own_singular_parts(&part, x), part.switches()];
        let factors = own
            .into_iter()
            .flatten()
            .flatten()
            .flat_map(|own| own.factors());
        for candidate in factors.filter_map(vanishing) {
            if candidate.has(x) && !candidate.has(&part) && !found.contains(&candidate) {
                found.push(candidate);
            }
        }
    }
    found
}

#[derive(Clone, Copy)]
pub struct Lens<'a> {
    pub x: &'a Term,
    /// How many bits the constants of the problem may hide.
    pub scale: u64,
    /// A zero is known to half of these bits, and a singular point is approached to a third.
    pub bits: u64,
    /// Whether a derivative that is much the same at both ends is taken to be so between them. The balls of special
    /// functions are often too wide to show it.
    pub is_trusting: bool,
}

impl<'a> Lens<'a> {
    pub fn new(x: &'a Term, scale: u64, digits: u64) -> Self {
        Self {
            x,
            scale,
            bits: 384 + 8 * scale + 2 * Ball::bits_for(digits),
            is_trusting: false,
        }
    }

    fn slope(&self, term: &Term) -> Term {
        derivative(term, self.x, &Context::plain()).without_impulses()
    }

    fn trace(&self, term: &Term, centre: Ball) -> Trace<'a> {
        Trace {
            x: self.x,
            derivatives: vec![term.clone()],
            centre,
            is_imaginary: false,
        }
    }

    fn exact(&self, place: f64) -> Ball {
        Ball::float(place, self.bits)
    }

    /// The ends, and 0 if it lies between them: no relative accuracy would ever reach that.
    fn stations(&self, [low, high]: [f64; 2]) -> Vec<Ball> {
        let zero = (low < 0.0 && high > 0.0).then_some(0.0);
        let places = [low].into_iter().chain(zero).chain([high]);
        places.map(|place| self.exact(place)).collect()
    }

    /// For a real term that is continuous and monotonic between the ends, which may be far apart.
    pub fn zeros_of_monotonic(&self, term: &Term, ends: [f64; 2]) -> Zeros {
        let trace = self.trace(term, self.exact(0.0));
        trace.zeros(&self.stations(ends)).ok_or(Unclear::Altogether)
    }

    /// Some may lie just outside the ends.
    pub fn zeros(&self, term: &Term, ends: [f64; 2]) -> Zeros {
        // A singular point just outside disturbs the balls as much as one inside.
        let margin = (ends[1] - ends[0]) / 2.0;
        let mut points = Vec::new();
        for part in singular_parts(term, self.x) {
            match self.zeros(&part, [ends[0] - margin, ends[1] + margin]) {
                // Such a range ends at a corner or a jump, which is a part of its own.
                Err(Unclear::Everywhere) => {}
                zeros => points.extend(zeros?),
            }
        }
        if points.is_empty() {
            return self.zeros_of_analytic(term, ends);
        }
        let points = rising_and_distinct(points);
        let [low, high] = ends.map(|end| self.exact(end));
        let halfway = points
            .windows(2)
            .map(|pair| (&pair[0] + &pair[1]).scaled(-1).midpoint());
        let borders: Vec<_> = [low].into_iter().chain(halfway).chain([high]).collect();
        let mut found = Vec::new();
        for (point, borders) in points.iter().zip(borders.windows(2)) {
            if is_zero_at(term, self.x, point).ok_or(Unclear::Altogether)? {
                found.push(point.clone());
            }
            for (border, side) in borders.iter().zip([-1, 1]) {
                let reach = border - point;
                if reach.sign() == Some(side) {
                    found.extend(self.zeros_beside(term, point, &reach.midpoint())?);
                }
            }
        }
        Ok(found)
    }

    fn zeros_of_analytic(&self, term: &Term, ends: [f64; 2]) -> Zeros {
        let [low, high] = ends.map(|end| self.exact(end));
        let mut trace = self.trace(term, self.exact(0.0));
        match [&low, &high].map(|end| trace.value(0, end)) {
            // It has no value here, as on a stair where a divisor is zero.
            [None, None] => return Ok(Vec::new()),
            [Some(first), Some(last)] if !first.excludes_zero() && !last.excludes_zero() => {
                return Err(Unclear::Everywhere);
            }
            _ => {}
        }
        let steady = loop {
            let order = trace.derivatives.len() - 1;
            if let Some(value) = self.steady_value(&trace, order, [&low, &high]) {
                break value;
            }
            let next = self.slope(&trace.derivatives[order]);
            if order == HIGHEST_MULTIPLICITY || next.size() > LARGEST_DERIVATIVE {
                return Err(Unclear::Altogether);
            }
            trace.derivatives.push(next);
        };
        trace.derivatives.pop();
        if trace.derivatives.is_empty() {
            return Ok(Vec::new());
        }
        trace.is_imaginary = steady.re.lower().is_zero();
        trace.zeros(&self.stations(ends)).ok_or(Unclear::Altogether)
    }

    /// A derivative between two ends, if it has no zero there.
    fn steady_value(
        &self,
        trace: &Trace,
        order: usize,
        [low, high]: [&Ball; 2],
    ) -> Option<ComplexBall> {
        let value = if self.is_trusting && order > 0 {
            let first = trace.value(order, low)?;
            let change = (trace.value(order, high)? - first.clone()).upper();
            first.map(|part| part.clone().widened(change.scaled(1)))
        } else {
            trace.value(order, &(low + high).scaled(-1).hull(high))?
        };
        value.excludes_zero().then_some(value)
    }

    /// Those between a singular point and `point + reach`, from the signs of the term and its slope at places that come
    /// ever nearer.
    fn zeros_beside(&self, term: &Term, point: &Ball, reach: &Ball) -> Zeros {
        let mut trace = self.trace(term, point.midpoint());
        let halvings = std::iter::successors(Some(0), |last| Some(last + 1 + last / 3));
        let (mut offsets, mut values): (Vec<_>, Vec<_>) = halvings
            .take_while(|count| *count <= self.bits as i64 / 3)
            .map(|count| reach.scaled(-count))
            .take_while(|offset| offset.lower() > point.radius().scaled(8))
            .map_while(|offset| Some((offset.clone(), trace.value(0, &offset)?)))
            .unzip();
        // Close to the point, a value that tends to zero may be lost in rounding.
        let known = match values.iter().rposition(ComplexBall::excludes_zero) {
            None if !values.is_empty() => return Err(Unclear::Everywhere),
            last => last.map_or(0, |last| last + 1),
        };
        // The term has no value on this side, or one with an exponent beyond all bounds.
        if known < 3 {
            return Ok(Vec::new());
        }
        offsets.truncate(known);
        values.truncate(known);
        trace.is_imaginary = values.iter().all(|value| value.re.lower().is_zero());
        trace.derivatives.push(self.slope(term));
        if offsets
            .iter()
            .any(|offset| trace.value(1, offset).is_none())
        {
            trace.derivatives.pop();
        }
        let zeros = trace.zeros(&offsets);
        let zeros = zeros
            .filter(|zeros| zeros.len() <= MOST_ZEROS_BESIDE)
            .ok_or(Unclear::Altogether)?;
        if self.may_yet_cross(&values) {
            return Err(Unclear::AtThisPrecision);
        }
        Ok(zeros)
    }

    /// Whether the values on the way to a singular point might pass through zero after the last. They do not if they
    /// grow, settle away from zero, or have fallen below anything that the constants could make up for.
    fn may_yet_cross(&self, values: &[ComplexBall]) -> bool {
        let stride = if values.len() > 4 { 2 } else { 1 };
        let [last, middle, first] = [0, 1, 2].map(|back| &values[values.len() - 1 - back * stride]);
        let falls = |from: &ComplexBall, to: &ComplexBall| (from.abs() - to.abs()).is_positive();
        let change = |from: &ComplexBall, to: &ComplexBall| (to.clone() - from.clone()).upper();
        let times = |size: Magnitude, factor: f64| size * Magnitude::new(factor, 0);
        let step = change(middle, last);

        let grows = !falls(first, middle) && !falls(middle, last);
        let settles = step <= times(change(first, middle), 0.7) && last.lower() > times(step, 3.0);
        let vanishes = last.upper() < middle.lower().scaled(-4)
            && last.upper().exponent() < -32 - self.scale as i64;
        !(grows || settles || vanishes)
    }
}

#[test]
fn a_slow_approach_to_zero_asks_for_more_precision() {
    use crate::symbolic::term::parse;
    let x = parse("x");
    let count = |text: &str, bits: u64| {
        let lens = Lens {
            bits,
            ..Lens::new(&x, 4, 10)
        };
        lens.zeros(&parse(text), [0.0, 1e-18])
            .map(|zeros| zeros.len())
    };
    assert_eq!(count("Ln(x)+300", 512), Err(Unclear::AtThisPrecision));
    assert_eq!(count("Ln(x)+300", 4096), Ok(1));
    assert_eq!(count("x*Ln(x)-x", 512), Ok(0));
    assert_eq!(count("(Ln(x)+50)^2-1/100", 512), Ok(2));
    assert_eq!(count("Sin(Ln(x))", 512), Err(Unclear::Altogether));
}
