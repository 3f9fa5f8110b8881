//! Where to evaluate a curve so that it looks right, and how much of it to show.
//!
//! Probes at regular places can fall in step with an oscillation, and see a slow wave in a fast one.
//! So beyond the first, even samples, every probe is at an irregular place.

use super::{Point, Range, is_finite};
use crate::halt;

/// The parts of the window by which a chord may miss the curve, and from which a step counts as a jump.
const TOLERANCE: f64 = 0.001;
const JUMP: f64 = 0.02;
/// A step of this part of the window, between samples that are not settled, is detail that was not followed.
const ROUGH: f64 = 0.3;
/// Halvings beyond the plot's depth, which tell a steep slope from a jump, and a peak from a pole.
const PROBING_DEPTH: i32 = 40;
const MOST_JUMP_TESTS: usize = 2000;
const GOLDEN_FRACTION: f64 = 0.618_033_988_749_895;

/// A point for each value of a parameter.
pub type Curve<'a> = dyn FnMut(f64) -> Point + 'a;

pub struct Plan {
    pub parameter: Range,
    pub intervals: usize,
    /// How often an interval may be split.
    pub depth: usize,
    /// Probes in each first interval that look for narrow features.
    pub scouts: usize,
    /// No more rounds of splitting are begun that would lead to more points.
    pub most_points: usize,
    /// What will be shown of each coordinate, where that is already known.
    pub window: [Option<Range>; 2],
}

#[derive(Default)]
pub struct Trace {
    /// A point that is not finite breaks the line.
    pub points: Vec<Point>,
    /// The range of each coordinate, less what shoots off towards a pole. `None` if there is no finite point.
    pub visible: Option<[Range; 2]>,
    /// Much of the curve has finer detail than the plan allowed to follow.
    pub is_too_fine: bool,
}

#[derive(Clone, Copy)]
struct Sample {
    parameter: f64,
    point: Point,
    /// The chord to the next sample is close enough to the curve.
    is_settled: bool,
}

struct Tracer<'a, 'b> {
    curve: &'a mut Curve<'b>,
    plan: &'a Plan,
    /// A sequence that is spread evenly between 0 and 1, and has no period.
    jitter: f64,
}

/// How far a sample lies from the chord between two others, in parts of the window.
fn deviation(sample: &Sample, [a, b]: [&Sample; 2], window: &[Range; 2]) -> f64 {
    match [a, sample, b]
        .iter()
        .filter(|sample| is_finite(&sample.point))
        .count()
    {
        0 => return 0.0,
        3 => {}
        _ => return f64::INFINITY,
    }
    let fraction = (sample.parameter - a.parameter) / (b.parameter - a.parameter);
    let mut greatest = 0f64;
    for (axis, range) in window.iter().enumerate() {
        let [first, own, last] = [a, sample, b].map(|sample| range.fraction(sample.point[axis]));
        if first.min(own).min(last) > 1.0 || first.max(own).max(last) < 0.0 {
            return 0.0; // out of sight
        }
        greatest = greatest.max((own - first - fraction * (last - first)).abs());
    }
    greatest
}

fn distance(a: &Sample, b: &Sample, window: &[Range; 2]) -> f64 {
    let apart = |axis: usize| (a.point[axis] - b.point[axis]).abs() / window[axis].length();
    apart(0).max(apart(1))
}

impl Tracer<'_, '_> {
    fn sample(&mut self, parameter: f64) -> Sample {
        halt::poll();
        Sample {
            parameter,
            point: (self.curve)(parameter),
            is_settled: false,
        }
    }

    /// A sample somewhere within a part of an interval.
    fn probe(&mut self, [a, b]: [&Sample; 2], part: Range) -> Sample {
        self.jitter = (self.jitter + GOLDEN_FRACTION).fract();
        self.sample(Range::new(a.parameter, b.parameter).at(part.at(self.jitter)))
    }

    /// Adds, in each interval, the highest and the lowest of the scouts that lie beyond both its ends.
    fn scouted(&mut self, even: &[Sample]) -> Vec<Sample> {
        let mut samples = even.to_vec();
        for pair in even.windows(2) {
            let mut scouts: Vec<_> = (0..self.plan.scouts)
                .map(|_| self.probe([&pair[0], &pair[1]], Range::new(0.0, 1.0)))
                .collect();
            // Narrow features sit at zero more often than anywhere else.
            if pair[0].parameter < 0.0 && 0.0 < pair[1].parameter {
                scouts.push(self.sample(0.0));
            }
            scouts.retain(|scout| is_finite(&scout.point));
            scouts.sort_by(|a, b| a.point[1].total_cmp(&b.point[1]));
            let ends = Range::around(pair.iter().map(|end| end.point[1]));
            let is_news = |scout: &&Sample| ends.is_none_or(|ends| !ends.contains(scout.point[1]));
            samples.extend(
                scouts
                    .first()
                    .into_iter()
                    .chain(scouts.last())
                    .filter(is_news),
            );
        }
        samples
    }

    /// Climbs from the most extreme sample to the summit beside it. `None` if that is a pole.
    fn summit(&mut self, samples: &[Sample], axis: usize, direction: f64) -> Option<Sample> {
        let height = |sample: &Sample| sample.point[axis] * direction;
        let finite = samples.iter().filter(|sample| is_finite(&sample.point));
        let mut best = *finite.max_by(|a, b| height(a).total_cmp(&height(b)))?;
        let range = self.plan.parameter;
        let spacing = range.length() / self.plan.intervals as f64;
        for halvings in 1..=PROBING_DEPTH {
            for side in [-1.0, 1.0] {
                let parameter = best.parameter + side * spacing * 0.5f64.powi(halvings);
                let other = self.sample(parameter.clamp(range.low, range.high));
                if height(&other) > height(&best) {
                    best = other;
                }
            }
        }
        // The top of a peak is flat at some scale. A pole is steep at every scale.
        let reach = (spacing * 0.5f64.powi(22)).max(best.parameter.abs() * 1e-13);
        let is_flat = [-reach, reach].into_iter().any(|step| {
            let parameter = best.parameter + step;
            range.contains(parameter)
                && height(&best) - height(&self.sample(parameter)) <= 0.1 * height(&best).abs()
        });
        (is_flat && is_finite(&best.point)).then_some(best)
    }

    /// The range of a coordinate, with its peaks whole and its poles cut. The summits join the samples.
    fn visible(
        &mut self,
        even: &[Sample],
        samples: &mut Vec<Sample>,
        axis: usize,
    ) -> Option<Range> {
        let coordinates = |samples: &[Sample]| -> Vec<f64> {
            let finite = samples.iter().filter(|sample| is_finite(&sample.point));
            finite.map(|sample| sample.point[axis]).collect()
        };
        let summits = [-1.0, 1.0].map(|direction| self.summit(samples, axis, direction));
        let found = Range::around(coordinates(samples))?;
        let mut visible = found;
        for summit in summits.into_iter().flatten() {
            let height = summit.point[axis];
            if !found.padded().contains(height) {
                samples.push(summit);
                visible = visible.union(Range::new(height, height));
            }
        }
        let mut sorted = coordinates(even);
        sorted.sort_by(f64::total_cmp);
        let outliers = sorted.len() / 12;
        let bulk = Range::around(sorted[outliers..sorted.len() - outliers].iter().copied());
        if let Some(bulk) = bulk.filter(|bulk| bulk.is_drawable()) {
            if summits[0].is_none() {
                visible.low = visible.low.max(bulk.at(-0.75));
            }
            if summits[1].is_none() {
                visible.high = visible.high.min(bulk.at(1.75));
            }
        }
        Some(visible)
    }

    /// Splits every unsettled interval once. Whole rounds keep the detail even if the allowance runs out.
    fn split(&mut self, samples: &[Sample], window: &[Range; 2]) -> Vec<Sample> {
        let mut finer = Vec::with_capacity(samples.len());
        for pair in samples.windows(2) {
            let (mut first, ends) = (pair[0], [&pair[0], &pair[1]]);
            if first.is_settled {
                finer.push(first);
                continue;
            }
            let middle = self.probe(ends, Range::new(0.4, 0.6));
            // One probe may meet the chord by chance, as at an inflection.
            first.is_settled = deviation(&middle, ends, window) <= TOLERANCE
                && deviation(&self.probe(ends, Range::new(0.15, 0.3)), ends, window) <= TOLERANCE;
            finer.push(first);
            if !first.is_settled {
                finer.push(middle);
            }
        }
        finer.extend(samples.last());
        finer
    }

    fn is_jump(&mut self, mut a: Sample, mut b: Sample, window: &[Range; 2]) -> bool {
        for _ in 0..PROBING_DEPTH {
            if distance(&a, &b, window) < JUMP {
                return false;
            }
            let middle = self.sample(a.parameter.midpoint(b.parameter));
            if !is_finite(&middle.point) {
                return true;
            }
            if distance(&a, &middle, window) > distance(&middle, &b, window) {
                b = middle;
            } else {
                a = middle;
            }
        }
        true
    }

    fn broken_at_jumps(&mut self, samples: &[Sample], window: &[Range; 2]) -> Vec<Point> {
        let mut points = vec![samples[0].point];
        let mut tests = 0;
        for pair in samples.windows(2) {
            let (a, b) = (pair[0], pair[1]);
            if !a.is_settled && tests < MOST_JUMP_TESTS && distance(&a, &b, window) >= JUMP {
                tests += 1;
                if self.is_jump(a, b, window) {
                    points.push([f64::NAN; 2]);
                }
            }
            points.push(b.point);
        }
        points
    }
}

/// A second peak, a little higher than the one that was climbed, is shown whole too.
fn widened(visible: Range, points: &[Point], axis: usize) -> Range {
    let near = Range::new(visible.at(-0.2), visible.at(1.2));
    let values = points
        .iter()
        .map(|point| point[axis])
        .filter(|&value| near.contains(value));
    Range::around(values).map_or(visible, |reached| reached.union(visible))
}

/// The length of the parameter's range on which neighbouring samples are still far apart.
fn rough_length(samples: &[Sample], window: &[Range; 2]) -> f64 {
    let mut length = 0.0;
    for [first, next] in samples.array_windows() {
        if !first.is_settled && distance(first, next, window) > ROUGH {
            length += next.parameter - first.parameter;
        }
    }
    length
}

impl Tracer<'_, '_> {
    /// The samples to start from, rising, and what to show of each coordinate. `None` if no point is finite.
    fn survey(&mut self) -> Option<(Vec<Sample>, [Range; 2])> {
        let plan = self.plan;
        let even: Vec<_> = plan
            .parameter
            .steps(plan.intervals)
            .map(|at| self.sample(at))
            .collect();
        let is_adaptive = plan.depth > 0;
        let mut samples = if is_adaptive {
            self.scouted(&even)
        } else {
            even.clone()
        };
        let [across, up] = [0, 1]
            .map(|axis| plan.window[axis].or_else(|| self.visible(&even, &mut samples, axis)));
        if !samples.iter().any(|sample| is_finite(&sample.point)) {
            return None;
        }
        // Without depth the user has asked for the even samples alone, so the summits only set the range.
        if !is_adaptive {
            samples = even;
        }
        samples.sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
        samples.dedup_by_key(|sample| sample.parameter);
        Some((samples, [across?, up?]))
    }

    fn refined(&mut self, mut samples: Vec<Sample>, window: &[Range; 2]) -> Vec<Sample> {
        for _ in 0..self.plan.depth {
            let unsettled = samples.iter().filter(|sample| !sample.is_settled).count();
            if samples.len() + unsettled > self.plan.most_points {
                break;
            }
            samples = self.split(&samples, window);
        }
        samples
    }
}

/// A survey first fixes the window, since how close a chord has to be depends on that.
pub fn trace(curve: &mut Curve, plan: &Plan) -> Trace {
    let mut tracer = Tracer {
        curve,
        plan,
        jitter: 0.0,
    };
    let Some((samples, visible)) = tracer.survey() else {
        return Trace::default();
    };
    let window = visible.map(|range| range.opened().padded());
    let samples = tracer.refined(samples, &window);
    let points = tracer.broken_at_jumps(&samples, &window);
    Trace {
        visible: Some([0, 1].map(|axis| widened(visible[axis], &points, axis))),
        points,
        is_too_fine: plan.depth > 0
            && rough_length(&samples, &window) > 0.1 * plan.parameter.length(),
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn graph(low: f64, high: f64, function: impl Fn(f64) -> f64) -> Trace {
        let parameter = Range::new(low, high);
        let window = [Some(parameter), None];
        let plan = Plan {
            parameter,
            intervals: 199,
            depth: 14,
            scouts: 40,
            most_points: 100_000,
            window,
        };
        trace(&mut |x| [x, function(x)], &plan)
    }

    #[test]
    fn only_poles_and_jumps_break_the_line() {
        let pieces = |function: fn(f64) -> f64| {
            let points = graph(-5.0, 5.0, function).points;
            points
                .split(|point| !is_finite(point))
                .filter(|piece| piece.len() > 1)
                .count()
        };
        let functions = [
            f64::tan,
            f64::recip,
            f64::sqrt,
            f64::cbrt,
            f64::exp,
            f64::signum,
        ];
        assert_eq!(functions.map(pieces), [5, 2, 1, 1, 1, 2]);
    }

    #[test]
    fn every_period_is_drawn() {
        for periods in [50, 199, 200, 398, 400, 796, 1000, 1592] {
            let trace = graph(0.0, 1.0, |x| (TAU * f64::from(periods) * x).cos());
            let crossings = trace
                .points
                .windows(2)
                .filter(|pair| pair[0][1] * pair[1][1] < 0.0);
            assert_eq!(crossings.count(), 2 * periods as usize);
            assert!(!trace.is_too_fine);
        }
        assert!(graph(0.0, 1.0, |x| (1e7 * x).sin()).is_too_fine);
    }

    #[test]
    fn peaks_are_whole_and_poles_are_cut() {
        for (centre, sharpness) in [(0.0, 1e4), (1.234, 1e4), (-7.7, 1e10)] {
            let trace = graph(-10.0, 10.0, |x| {
                1.0 / (1.0 + sharpness * (x - centre) * (x - centre))
            });
            assert!(trace.visible.unwrap()[1].high > 0.96);
            assert!(trace.points.iter().any(|point| point[1] > 0.96));
        }
        assert!(
            graph(-10.0, 10.0, |x| (-1e5 * (x - 3.3f64).powi(2)).exp())
                .visible
                .unwrap()[1]
                .high
                > 0.96
        );
        assert!(graph(-5.0, 5.0, f64::tan).visible.unwrap()[1].high < 50.0);
        assert!(graph(0.0, TAU / 4.0, f64::tan).visible.unwrap()[1].high < 50.0);
    }
}
