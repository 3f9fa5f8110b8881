//! Numerical integration by the double exponential rule, with halving of the range where that does not settle.

use std::f64::consts::FRAC_PI_2;

use crate::halt;

const LEVELS: u32 = 7;
const MOST_PIECES: usize = 600;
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
}

impl Estimate {
    const ZERO: Self = Self {
        value: 0.0,
        error: 0.0,
        size: 0.0,
    };

    fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            error: self.error + other.error,
            size: self.size + other.size,
        }
    }
}

/// The tanh-sinh rule. It never evaluates the ends, and allows the function to be infinite there.
fn rule(function: &mut dyn FnMut(f64) -> f64, from: f64, to: f64) -> Estimate {
    let (half, mut sum, mut size) = ((to - from) / 2.0, 0.0, 0.0);
    let mut estimate = Estimate {
        value: f64::NAN,
        error: f64::INFINITY,
        size,
    };
    for level in 0..LEVELS {
        halt::poll();
        let (step, mut tail) = (0.5f64.powi(level as i32 + 1), 0.0);
        for (end, direction) in [(from, 1.0), (to, -1.0)] {
            let mut last = 0.0;
            for index in (u32::from(level > 0)..).step_by(if level == 0 { 1 } else { 2 }) {
                let t = f64::from(index) * step;
                let u = FRAC_PI_2 * t.sinh();
                let x = end + direction * half * 2.0 / (1.0 + (2.0 * u).exp());
                let term = if x == end || t > 6.0 {
                    f64::NAN
                } else {
                    half * FRAC_PI_2 * t.cosh() / u.cosh().powi(2) * function(x)
                };
                if !term.is_finite() && t > 2.5 {
                    break;
                }
                if !term.is_finite() {
                    return Estimate {
                        value: term,
                        error: f64::INFINITY,
                        size: term.abs(),
                    };
                }
                last = term.abs();
                (sum, size) = if index == 0 {
                    (sum + term / 2.0, size + last / 2.0)
                } else {
                    (sum + term, size + last)
                };
            }
            tail += last * step;
        }
        let error = (sum * step - estimate.value).abs() + tail;
        estimate = Estimate {
            value: sum * step,
            error: if error.is_nan() { f64::INFINITY } else { error },
            size: size * step,
        };
        if level > 2 && estimate.error < 1e-14 * estimate.size {
            break;
        }
    }
    estimate
}

fn adaptive(function: &mut dyn FnMut(f64) -> f64, from: f64, to: f64, tolerance: f64) -> Estimate {
    let mut pieces = vec![(from, to, rule(function, from, to))];
    let mut best = pieces[0].2;
    while pieces.len() < MOST_PIECES
        && (best.error.is_infinite()
            || best.error > tolerance * best.value.abs().max(1e-4 * best.size))
    {
        let worst = (0..pieces.len())
            .max_by(|&a, &b| pieces[a].2.error.total_cmp(&pieces[b].2.error))
            .unwrap_or(0);
        let (from, to, _) = pieces.swap_remove(worst);
        let middle = from.midpoint(to);
        if middle == from || middle == to {
            break;
        }
        pieces.extend([
            (from, middle, rule(function, from, middle)),
            (middle, to, rule(function, middle, to)),
        ]);
        let total = |part: fn(&Estimate) -> f64| pieces.iter().map(|piece| part(&piece.2)).sum();
        let next = Estimate {
            value: total(|piece| piece.value),
            error: total(|piece| piece.error),
            size: total(|piece| piece.size),
        };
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
    mut end: f64,
    direction: f64,
    tolerance: f64,
) -> Estimate {
    let mut total = Estimate::ZERO;
    for peak in far_peaks(function, end, direction) {
        total = total.plus(adaptive(function, end.min(peak), end.max(peak), tolerance));
        end = peak;
    }
    // Infinity goes to zero, where floats are densest. Far out, an overflow stands for a vanishing product.
    let mut folded = |t: f64| match function(end + direction * (1.0 - t) / t) / t / t {
        value if value.is_nan() && t <= 1e-2 => 0.0,
        value => value,
    };
    total.plus(adaptive(&mut folded, 0.0, 1.0, tolerance))
}

/// Either end may be infinite. The tolerance is relative.
pub fn integrate(
    function: &mut dyn FnMut(f64) -> f64,
    from: f64,
    to: f64,
    tolerance: f64,
) -> Estimate {
    if from > to {
        let reversed = integrate(function, to, from, tolerance);
        return Estimate {
            value: -reversed.value,
            ..reversed
        };
    }
    match (from.is_finite(), to.is_finite()) {
        _ if from == to => Estimate::ZERO,
        (true, true) => adaptive(function, from, to, tolerance),
        (true, false) => to_infinity(function, from, 1.0, tolerance),
        (false, true) => to_infinity(function, to, -1.0, tolerance),
        (false, false) => to_infinity(function, 0.0, -1.0, tolerance)
            .plus(to_infinity(function, 0.0, 1.0, tolerance)),
    }
}

#[test]
fn weight_far_from_the_end_is_found() {
    let found = integrate(
        &mut |x| (-(x - 700.0).powi(4)).exp() + (-x).exp(),
        0.0,
        f64::INFINITY,
        1e-9,
    );
    assert!(
        (found.value - 2.812_804_954).abs() < 1e-7,
        "{}",
        found.value
    );
}
