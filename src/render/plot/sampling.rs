//! Where to evaluate a function so that its graph looks right, and how much of it to show.

use super::Range;
use super::canvas::Point;
use crate::halt;

/// The parts of the visible height by which a chord may miss the curve, and from which a step counts as a jump.
const TOLERANCE: f64 = 0.001;
const JUMP: f64 = 0.02;
/// Halvings beyond the plot's depth, which only tell a steep slope from a jump.
const PROBING_DEPTH: usize = 30;
const MOST_EVALUATIONS: usize = 100_000;

pub type Function<'a> = dyn FnMut(f64) -> f64 + 'a;

pub fn evenly(function: &mut Function, range: Range, intervals: usize) -> Vec<Point> {
    (0..=intervals)
        .map(|index| range.at(index as f64 / intervals as f64))
        .map(|x| (x, function(x)))
        .collect()
}

/// The range of the values, less the few that shoot off towards a pole.
pub fn visible_range(function: &mut Function, samples: &[Point]) -> Option<Range> {
    let mut heights: Vec<_> = samples
        .iter()
        .map(|point| point.1)
        .filter(|y| y.is_finite())
        .collect();
    heights.sort_by(f64::total_cmp);
    let whole = Range::around(heights.iter().copied())?;
    let bulk = Range(
        heights[heights.len() / 12],
        heights[heights.len() - 1 - heights.len() / 12],
    );
    // A peak that is bounded stays whole. A pole keeps growing when it is approached.
    let mut is_pole = |height: f64| {
        let Some(at) = samples.iter().position(|point| point.1 == height) else {
            return false;
        };
        let (mut best, mut step) = (samples[at], samples[1].0 - samples[0].0);
        let (first, last) = (samples[0].0, samples[samples.len() - 1].0);
        for _ in 0..PROBING_DEPTH {
            step /= 2.0;
            let nearby = [best.0 - step, best.0 + step]
                .map(|x| x.clamp(first, last))
                .map(|x| (x, function(x)));
            best = nearby.into_iter().fold(best, |best, other| {
                if other.1.abs() > best.1.abs() {
                    other
                } else {
                    best
                }
            });
        }
        best.1.abs() > 1000.0 * height.abs()
    };
    let low = if bulk.length() > 0.0 && is_pole(whole.0) {
        bulk.at(-0.75).max(whole.0)
    } else {
        whole.0
    };
    let high = if bulk.length() > 0.0 && is_pole(whole.1) {
        bulk.at(1.75).min(whole.1)
    } else {
        whole.1
    };
    Some(Range(low, high))
}

struct Refiner<'a, 'b> {
    function: &'a mut Function<'b>,
    visible: Range,
    budget: usize,
    points: Vec<Point>,
}

impl Refiner<'_, '_> {
    fn middle(&mut self, a: Point, b: Point) -> Point {
        halt::poll();
        self.budget = self.budget.saturating_sub(1);
        let x = a.0.midpoint(b.0);
        (x, (self.function)(x))
    }

    fn is_jump(&mut self, mut a: Point, mut b: Point) -> bool {
        for _ in 0..PROBING_DEPTH {
            if (a.1 - b.1).abs() < JUMP * self.visible.length() || self.budget == 0 {
                return false;
            }
            let middle = self.middle(a, b);
            (a, b) = if (middle.1 - a.1).abs() > (middle.1 - b.1).abs() {
                (a, middle)
            } else {
                (middle, b)
            };
        }
        true
    }

    /// Adds the points after `a`, up to `b`.
    fn between(&mut self, a: Point, b: Point, depth: usize) {
        let (low, high) = (a.1.min(b.1), a.1.max(b.1));
        let are_finite = a.1.is_finite() && b.1.is_finite();
        let is_hidden = if are_finite {
            low > self.visible.1 || high < self.visible.0
        } else {
            !a.1.is_finite() && !b.1.is_finite()
        };
        if depth > 0 && self.budget > 0 && !is_hidden {
            let middle = self.middle(a, b);
            if (middle.1 - a.1.midpoint(b.1)).abs() > TOLERANCE * self.visible.length()
                || !are_finite
                || middle.1.is_nan()
            {
                self.between(a, middle, depth - 1);
                return self.between(middle, b, depth - 1);
            }
        }
        if are_finite && !is_hidden && self.is_jump(a, b) {
            self.points.push((a.0, f64::NAN));
        }
        self.points.push(b);
    }
}

/// Adds points where the curve bends. A height that is not finite breaks the line.
pub fn refined(
    function: &mut Function,
    samples: &[Point],
    visible: Range,
    depth: usize,
) -> Vec<Point> {
    let mut refiner = Refiner {
        function,
        visible,
        budget: MOST_EVALUATIONS,
        points: vec![samples[0]],
    };
    samples
        .windows(2)
        .for_each(|pair| refiner.between(pair[0], pair[1], depth));
    refiner.points
}

#[test]
fn only_poles_and_jumps_break_the_line() {
    let pieces = |mut function: fn(f64) -> f64| {
        let samples = evenly(&mut function, Range(-5.0, 5.0), 199);
        let visible = visible_range(&mut function, &samples).unwrap();
        refined(&mut function, &samples, visible, 8)
            .split(|point| !point.1.is_finite())
            .filter(|piece| piece.len() > 1)
            .count()
    };
    assert_eq!(
        [
            f64::tan,
            f64::recip,
            f64::sqrt,
            f64::cbrt,
            f64::exp,
            f64::signum
        ]
        .map(pieces),
        [5, 2, 1, 1, 1, 2]
    );
}
