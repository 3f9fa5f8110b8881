//! Every real root of one term in a range, to any number of digits.
//!
//! Each factor is searched alone. The range is halved until a cell has no root, or the factor is monotonic on it. The
//! narrow parts that remain, around multiple roots and singular points, go to [`Lens`].

use super::close::{self, Cell, fractions};
use super::lens::{Lens, Unclear, singular_parts};
use super::place::{bits_of_constants, has_value_at, rising_and_distinct};
use super::samples::sampler;
use crate::halt::effort::{SECOND, bounded};
use crate::number::Ball;
use crate::numeric::scan::{Candidate, beside_pole, sampled_until_steady};
use crate::symbolic::Context;
use crate::symbolic::functions::{ABS, EXP};
use crate::symbolic::term::{Factor, Term};

/// How often a lens may be changed for one with four times the precision.
const MOST_SHARPENINGS: u32 = 3;

type Range = [f64; 2];

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The roots fill a range, or are too many to count.
    Crowded,
    /// It cannot be told whether there is one near this place.
    Doubt(f64),
}

#[derive(Debug)]
pub struct Roots {
    /// Rising.
    pub places: Vec<Ball>,
    /// The distance of the samples, if balls were too wide or too slow, so that a root may be missing.
    pub spacing: Option<f64>,
}

/// Terms among whose zeros are all those of a product.
fn vanishing_parts(term: &Term, x: &Term) -> Vec<Term> {
    let of_factor = |factor: Factor| match factor.base.call() {
        _ if factor
            .base
            .to_complex_f64()
            .is_some_and(|value| value != [0.0; 2]) =>
        {
            Vec::new()
        }
        _ if !factor.base.has(x) => vec![factor.to_term()],
        Some((function, _)) if *function == EXP => Vec::new(),
        Some((function, _)) if function.poles.is_some() && factor.is_below() => {
            vec![factor.base.recip()]
        }
        _ if factor.exponent.number().is_some() && factor.is_below() => Vec::new(),
        Some((function, [inner])) if *function == ABS => vanishing_parts(inner, x),
        _ => vec![factor.base],
    };
    term.factors().into_iter().flat_map(of_factor).collect()
}

/// The part of the range that machine numbers do not tell from a place.
fn around(place: f64, [from, to]: Range) -> Range {
    let reach = close::narrowest(place, to - from);
    [(place - reach).max(from), (place + reach).min(to)]
}

/// Neighbours that are not monotonic become one cell.
fn joined(mut cells: Vec<Cell>) -> Vec<Cell> {
    cells.dedup_by(|next, last| {
        let is_one = !last.is_monotonic && !next.is_monotonic && last.ends[1] == next.ends[0];
        if is_one {
            last.ends[1] = next.ends[1];
        }
        is_one
    });
    cells
}

/// With ever more precision, while that may help.
fn in_narrow(lens: Lens, term: &Term, ends: Range) -> Result<Vec<Ball>, Failure> {
    let lenses = (0..=MOST_SHARPENINGS).map(|count| Lens {
        bits: lens.bits << (2 * count),
        ..lens
    });
    let search = || {
        let mut outcomes = lenses.map(|lens| lens.zeros(term, ends));
        let is_final = |outcome: &Result<_, _>| !matches!(outcome, Err(Unclear::AtThisPrecision));
        outcomes.find(is_final)
    };
    let is_at_zero = ends[0] <= 0.0 && ends[1] >= 0.0;
    let place = if is_at_zero { 0.0 } else { ends[0] };
    match bounded(20 * SECOND, search) {
        Some(Ok(zeros)) => Ok(zeros),
        Some(Err(Unclear::Everywhere)) => Err(Failure::Crowded),
        _ => Err(Failure::Doubt(place)),
    }
}

struct Search<'a> {
    lens: Lens<'a>,
    range: Range,
    spacing: Option<f64>,
}

impl Search<'_> {
    fn holds(&self, place: &Ball) -> bool {
        let [from, to] = self.range.map(|end| place - Ball::float(end, place.bits()));
        from.sign() != Some(-1) && !to.is_positive()
    }

    fn zeros(&mut self, term: &Term) -> Result<Vec<Ball>, Failure> {
        let is_special = |part: &Term| {
            part.call()
                .is_some_and(|(function, _)| function.machine.is_none())
        };
        let allowance = if term.any(&mut |part| is_special(part) && part.has(self.lens.x)) {
            SECOND / 2
        } else {
            3 * SECOND
        };
        let cells = || close::cells(term, self.lens.x, self.range, &Context::plain());
        let Some(cells) = bounded(allowance, cells) else {
            return self.by_sampling(term);
        };
        let mut found = Vec::new();
        for Cell { ends, is_monotonic } in joined(cells) {
            found.extend(if is_monotonic {
                let zeros = self.lens.zeros_of_monotonic(term, ends);
                zeros.map_err(|_| Failure::Doubt(ends[0].midpoint(ends[1])))?
            } else {
                in_narrow(self.lens, term, ends)?
            });
        }
        Ok(found)
    }

    /// Where Newton's method leads from a candidate, unless that is beyond its reach.
    fn refined(&self, term: &Term, candidate: &Candidate) -> Option<f64> {
        let [terms, unknowns] = [term, self.lens.x].map(std::slice::from_ref);
        let start = fractions(&[candidate.place])?;
        let root = close::refine(terms, unknowns, start, 12, &Context::plain())?.pop()?;
        Some(Ball::rational(&root, 64).to_f64())
            .filter(|root| (root - candidate.place).abs() <= candidate.reach)
    }

    /// Samples show where to look, and each place is then decided in balls.
    fn by_sampling(&mut self, term: &Term) -> Result<Vec<Ball>, Failure> {
        let (x, [from, to]) = (self.lens.x, self.range);
        let mut machine = sampler(term, x, self.range);
        let (mut candidates, spacing) = bounded(30 * SECOND, || {
            sampled_until_steady(&mut machine, self.range)
        })
        .ok_or(Failure::Crowded)?;
        self.lens.is_trusting = true;
        self.spacing = Some(self.spacing.unwrap_or(0.0).max(spacing));

        let parts = singular_parts(term, x);
        let points = parts.iter().filter_map(|part| self.zeros(part).ok());
        let points = rising_and_distinct(points.flatten().collect());
        let (mut found, mut searched) = (Vec::new(), Vec::new());
        for point in points.iter().map(Ball::to_f64) {
            candidates.extend(beside_pole(&mut machine, point, spacing));
            if let Ok(zeros) = in_narrow(self.lens, term, around(point, self.range)) {
                found.extend(zeros);
                searched.push(point);
            }
        }
        for candidate in candidates
            .iter()
            .filter(|own| (from..=to).contains(&own.place))
        {
            let is_near = |point: &f64| (point - candidate.place).abs() <= candidate.reach;
            match self.refined(term, candidate) {
                Some(root) => found.extend(in_narrow(
                    self.lens,
                    term,
                    around(root.clamp(from, to), self.range),
                )?),
                None if searched.iter().any(is_near) => {}
                None => return Err(Failure::Doubt(candidate.place)),
            }
        }
        Ok(found)
    }
}

/// The term holds no variable but `x`. A place where it has no value is no root, whatever it tends to there.
pub fn roots(term: &Term, x: &Term, [from, to]: Range, digits: u64) -> Result<Roots, Failure> {
    if term.is_zero() {
        return Err(Failure::Crowded);
    }
    // A root at an end may lie just outside the machine number for that end, unless that is short and so exact.
    let slack = |end: f64| {
        let is_short = end.to_bits().trailing_zeros() >= 24;
        if is_short {
            0.0
        } else {
            4.0 * f64::EPSILON * end.abs()
        }
    };
    let mut search = Search {
        lens: Lens::new(x, bits_of_constants(term), digits),
        range: [from - slack(from), to + slack(to)],
        spacing: None,
    };
    let mut places = Vec::new();
    for part in vanishing_parts(term, x) {
        let is_whole = term.separate(x).1 == part;
        for place in search.zeros(&part)? {
            let is_within = search.holds(&place);
            let doubt = Failure::Doubt(place.to_f64());
            if is_within && (is_whole || has_value_at(term, x, &place).ok_or(doubt)?) {
                places.push(place);
            }
        }
    }
    Ok(Roots {
        places: rising_and_distinct(places),
        spacing: search.spacing,
    })
}

/// The roots that machine numbers do not tell from a place.
pub fn roots_around(term: &Term, x: &Term, place: f64, digits: u64) -> Result<Vec<Ball>, Failure> {
    let reach = close::narrowest(place, 1.0);
    let lens = Lens {
        is_trusting: true,
        ..Lens::new(x, bits_of_constants(term), digits)
    };
    in_narrow(lens, term, [place - reach, place + reach])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;
    use std::f64::consts::{PI, SQRT_2};

    fn assert_roots(text: &str, range: Range, expected: &[f64]) {
        let found = roots(&parse(text), &parse("x"), range, 15).unwrap().places;
        let found: Vec<_> = found.iter().map(Ball::to_f64).collect();
        let is_close = |(own, other): (&f64, &f64)| (own - other).abs() <= 1e-14 * other.abs();
        assert!(
            found.len() == expected.len() && found.iter().zip(expected).all(is_close),
            "{text}: {found:?}"
        );
    }

    #[test]
    fn a_double_root_is_told_from_a_pair_and_from_a_near_miss() {
        assert_roots("x^4-4*x^2+4", [0.0, 4.0], &[SQRT_2]);
        assert_roots("(x^2-2)^2-1/10^40", [0.0, 4.0], &[SQRT_2, SQRT_2]);
        assert_roots("(x^2-2)^2+1/10^40", [0.0, 4.0], &[]);
        assert_roots("x^3-x/10^60", [-1.0, 2.0], &[-1e-30, 0.0, 1e-30]);
    }

    #[test]
    fn a_root_is_found_however_near_a_singular_point_it_lies() {
        assert_roots("Ln(x^2-2)+60", [-2.0, 2.0], &[-SQRT_2, SQRT_2]);
        assert_roots("Tan(x)-10^20", [0.0, 5.0], &[PI / 2.0, 1.5 * PI]);
        assert_roots("Ln(x)+700", [0.0, 1.0], &[(-700f64).exp()]);
        assert_roots("Gamma(x)-10^20", [-2.5, 1.0], &[-2.0, -1.0, 1e-20]);
    }

    #[test]
    fn a_singular_point_is_a_root_only_if_the_value_there_is_zero() {
        assert_roots("Sqrt(2-x^2)+x-Sqrt(2)", [1.0, 3.0], &[SQRT_2]);
        assert_roots("1/Tan(x)", [0.0, 3.0], &[PI / 2.0]);
        assert_roots("Sin(x)^2/(x-Pi)", [1.0, 4.0], &[]);
        assert_roots("x^x-1", [0.0, 2.0], &[1.0]);
        assert_roots("(2-x^2)/Floor(2-x^2)", [1.0, 3.0], &[]);
    }

    #[test]
    fn roots_without_end_are_an_error() {
        let failure = |text| roots(&parse(text), &parse("x"), [0.0, 1.0], 10).unwrap_err();
        assert_eq!(failure("Sin(Ln(x))"), Failure::Doubt(0.0));
        assert_eq!(failure("0"), Failure::Crowded);
    }
}
