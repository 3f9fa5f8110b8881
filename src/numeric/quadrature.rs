//! Numerical integration by the double exponential rule, with halving of the range where that does not settle.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use crate::halt;

const LEVELS: u32 = 7;
const MOST_PIECES: usize = 600;
/// From this tolerance on, an integral is not worth many pieces.
pub const ROUGH: f64 = 1e-3;
const MOST_ROUGH_PIECES: usize = 10;
/// The grid on which far peaks are looked for reaches from 8 to about 20,000.
const NEAREST_PEAK: f64 = 8.0;
const PEAK_SEARCH_RATIO: f64 = 1.004;
const PEAK_SEARCH_POINTS: i32 = 1960;
/// To find that a program has no value can take long, so where it has none the grid is coarser.
const STRIDE_WITHOUT_VALUES: usize = 40;
const MOST_PEAKS: usize = 8;

/// A value, and how far it may be off.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
    /// The integral of the absolute value, against which a value near zero is judged.
    pub size: f64,
    /// The part of the error that lies within the last few floats before an end, so that no halving removes it.
    pub floor: f64,
}

impl Estimate {
    const ZERO: Self = Self {
        value: 0.0,
        error: 0.0,
        size: 0.0,
        floor: 0.0,
    };

    /// Whether it is zero within an error that is itself negligible.
    pub fn is_zero(&self) -> bool {
        self.size.is_finite() && self.value.abs() <= self.error && self.error <= 1e-12 * self.size
    }

    fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            error: self.error + other.error,
            size: self.size + other.size,
            floor: self.floor + other.floor,
        }
    }
}

/// A point of the rule on one half of the range from -1 to 1.
struct Node {
    t: f64,
    /// From the end.
    distance: f64,
    weight: f64,
}

/// The points that each level adds, from the middle outwards.
static NODES: LazyLock<Vec<Vec<Node>>> = LazyLock::new(|| {
    let node = |t: f64| {
        let u = FRAC_PI_2 * t.sinh();
        // The middle belongs to both halves.
        let share = if t == 0.0 { 0.5 } else { 1.0 };
        Node {
            t,
            distance: 2.0 / (1.0 + (2.0 * u).exp()),
            weight: share * FRAC_PI_2 * t.cosh() / u.cosh().powi(2),
        }
    };
    let of_level = |level: u32| {
        let steps = 2 << level;
        let new = (0..=6 * steps).filter(|index| level == 0 || index % 2 == 1);
        new.map(|index| node(f64::from(index) / f64::from(steps)))
            .collect()
    };
    (0..LEVELS).map(of_level).collect()
});

/// The function's size at the places nearest an end, from which the rest of the way is estimated.
#[derive(Default)]
struct Tail {
    /// A distance from the end, and that times the size there. The first is the nearer.
    points: [(f64, f64); 2],
}

impl Tail {
    fn note(&mut self, distance: f64, value: f64) {
        let nearest = self.points[0];
        if nearest.0 == 0.0 || distance < nearest.0 / 2.0 {
            self.points = [(distance, distance * value.abs()), nearest];
        }
    }

    fn floor(&self, end: f64) -> f64 {
        if self.points[0].0 < 1e-14 * end.abs() {
            self.rest()
        } else {
            0.0
        }
    }

    /// It is taken to go on as a power. That may fall off very slowly, as for `1/(x*Ln(x)^2)`.
    fn rest(&self) -> f64 {
        let [(near, weight), (far, earlier)] = self.points;
        let exponent = (earlier / weight).ln() / (far / near).ln();
        2.0 * weight
            / if exponent.is_nan() {
                1.0
            } else {
                exponent.clamp(1e-3, 1.0)
            }
    }
}

/// The tanh-sinh rule. It never evaluates the ends, and allows the function to be infinite there.
fn rule(function: &mut dyn FnMut(f64) -> f64, from: f64, to: f64) -> Estimate {
    let (half, mut sum, mut size) = ((to - from) / 2.0, 0.0, 0.0);
    let mut estimate = Estimate {
        value: f64::NAN,
        error: f64::INFINITY,
        ..Estimate::ZERO
    };
    let mut tails = [Tail::default(), Tail::default()];
    for (level, nodes) in NODES.iter().enumerate() {
        halt::poll();
        let step = 0.5f64.powi(level as i32 + 1);
        for ((end, direction), tail) in [(from, 1.0), (to, -1.0)].into_iter().zip(&mut tails) {
            for &Node {
                t,
                distance,
                weight,
            } in nodes
            {
                let x = end + direction * half * distance;
                if (x - end).abs() < f64::MIN_POSITIVE {
                    break;
                }
                let value = function(x);
                let term = half * weight * value;
                if !term.is_finite() && t > 2.5 {
                    break;
                }
                if !term.is_finite() {
                    return Estimate {
                        value: term,
                        error: f64::INFINITY,
                        size: term.abs(),
                        floor: 0.0,
                    };
                }
                tail.note((x - end).abs(), value);
                (sum, size) = (sum + term, size + term.abs());
            }
        }
        let error = (sum * step - estimate.value).abs() + tails[0].rest() + tails[1].rest();
        estimate = Estimate {
            value: sum * step,
            error: if error.is_nan() { f64::INFINITY } else { error },
            size: size * step,
            floor: tails[0].floor(from) + tails[1].floor(to),
        };
        if level > 2 && estimate.error <= 1e-14 * estimate.size + 2.0 * estimate.floor {
            break;
        }
    }
    estimate
}

/// A piece of a few floats has no inside in which to take values.
fn is_apart(a: f64, b: f64) -> bool {
    !(a - b).is_finite() || (a - b).abs() > (1e-14 * a.abs().max(b.abs())).max(1e-280)
}

/// Over the pieces between these rising places.
fn adaptive(function: &mut dyn FnMut(f64) -> f64, places: &[f64], tolerance: f64) -> Estimate {
    let piece = |pair: &[f64]| (pair[0], pair[1], rule(function, pair[0], pair[1]));
    let mut pieces: Vec<_> = places.windows(2).map(piece).collect();
    let total = |pieces: &[(f64, f64, Estimate)]| {
        pieces
            .iter()
            .fold(Estimate::ZERO, |sum, piece| sum.plus(piece.2))
    };
    let mut best = total(&pieces);
    let is_open = |sum: &Estimate| {
        let unavoidable = 2e-14 * sum.size + 3.0 * sum.floor + 1e-300;
        sum.error.is_infinite() || sum.error > (tolerance * sum.value.abs()).max(unavoidable)
    };
    let most = places.len()
        + if tolerance < ROUGH {
            MOST_PIECES
        } else {
            MOST_ROUGH_PIECES
        };
    while pieces.len() < most && is_open(&best) {
        let removable = |at: usize| pieces[at].2.error - 2.0 * pieces[at].2.floor;
        let worst = (0..pieces.len())
            .max_by(|&a, &b| removable(a).total_cmp(&removable(b)))
            .unwrap_or(0);
        let (from, to, _) = pieces.swap_remove(worst);
        let middle = from.midpoint(to);
        if !is_apart(from, middle) {
            break;
        }
        pieces.extend([
            (from, middle, rule(function, from, middle)),
            (middle, to, rule(function, middle, to)),
        ]);
        let next = total(&pieces);
        best = if next.error <= best.error { next } else { best };
    }
    best
}

/// The far places at which the size of a function peaks, on a grid from an end toward infinity. The rule for an
/// infinite range has too few points out there to notice them. There are none for a function that oscillates.
fn far_peaks(function: &mut dyn FnMut(f64) -> f64, end: f64, direction: f64) -> Vec<f64> {
    let places: Vec<_> = (0..PEAK_SEARCH_POINTS)
        .map(|step| end + direction * NEAREST_PEAK * PEAK_SEARCH_RATIO.powi(step))
        .collect();
    let mut sizes = vec![f64::NAN; places.len()];
    let mut at = 0;
    while at < places.len() {
        sizes[at] = function(places[at]).abs();
        at += if sizes[at].is_nan() {
            STRIDE_WITHOUT_VALUES
        } else {
            1
        };
    }
    let peaks: Vec<_> = (1..sizes.len() - 1)
        .filter(|&at| sizes[at] > sizes[at - 1] && sizes[at] >= sizes[at + 1])
        .map(|at| places[at])
        .collect();
    if peaks.len() > MOST_PEAKS {
        Vec::new()
    } else {
        peaks
    }
}

/// From an end to infinity on one side.
fn to_infinity(
    function: &mut dyn FnMut(f64) -> f64,
    end: f64,
    direction: f64,
    tolerance: f64,
) -> Estimate {
    let mut places = [vec![end], far_peaks(function, end, direction)].concat();
    // The folded range is coarse next to its start, so the first stretch is taken as it is.
    let last = places[places.len() - 1];
    let scale = last.abs().max(1.0);
    let end = last + direction * scale;
    places.push(end);
    places.sort_by(f64::total_cmp);
    let near = adaptive(function, &places, tolerance);
    // Infinity goes to zero, where floats are densest. Far out, an overflow stands for a vanishing product.
    let mut folded =
        |t: f64| match scale * function(end + direction * scale * (1.0 - t) / t) / t / t {
            value if value.is_nan() && t <= 1e-2 => 0.0,
            value => value,
        };
    near.plus(adaptive(&mut folded, &[0.0, 1.0], tolerance))
}

/// Either end may be infinite. The range is cut at the breaks, which lie within it. The tolerance is relative.
pub fn integrate(
    function: &mut dyn FnMut(f64) -> f64,
    [from, to]: [f64; 2],
    breaks: &[f64],
    tolerance: f64,
) -> Estimate {
    if from > to {
        let reversed = integrate(function, [to, from], breaks, tolerance);
        return Estimate {
            value: -reversed.value,
            ..reversed
        };
    }
    if from == to {
        return Estimate::ZERO;
    }
    let mut places: Vec<_> = breaks
        .iter()
        .copied()
        .filter(|own| is_apart(*own, from) && is_apart(*own, to))
        .collect();
    places.sort_by(f64::total_cmp);
    places.dedup_by(|a, b| !is_apart(*a, *b));
    places.extend([from, to].into_iter().filter(|end| end.is_finite()));
    places.sort_by(f64::total_cmp);
    let (first, last) = (
        places.first().unwrap_or(&0.0),
        places.last().unwrap_or(&0.0),
    );
    let mut total = adaptive(function, &places, tolerance);
    for (limit, end, direction) in [(from, first, -1.0), (to, last, 1.0)] {
        if limit.is_infinite() {
            total = total.plus(to_infinity(function, *end, direction, tolerance));
        }
    }
    total
}

#[test]
fn weight_far_from_the_end_is_found() {
    let found = integrate(
        &mut |x| (-(x - 700.0).powi(4)).exp() + (-x).exp(),
        [0.0, f64::INFINITY],
        &[],
        1e-9,
    );
    assert!(
        (found.value - 2.812_804_954).abs() < 1e-7,
        "{}",
        found.value
    );
}

#[test]
fn a_slow_tail_counts_in_the_error() {
    let found = integrate(
        &mut |x| 1.0 / (x * (x / 2.0).ln().powi(2)),
        [0.0, 1.0],
        &[],
        1e-9,
    );
    assert!((found.value - 2f64.ln().recip()).abs() < 2.0 * found.error);
}
