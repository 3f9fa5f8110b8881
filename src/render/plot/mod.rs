//! Plots, as SVG on a white card, which reads alike in light and dark themes.

mod axis;
mod canvas;
pub mod chart;
pub mod contour;
pub mod export;
pub mod histogram;
mod legend;
mod marks;
pub mod sampling;
pub mod surface;
mod text;

pub use axis::{Axis, Scale};

/// Across, and up.
pub type Point = [f64; 2];

/// Larger values count as infinite, so that lengths and margins cannot overflow.
const LARGEST: f64 = 1e300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    /// 0 at the start, and 1 at the end.
    pub fn fraction(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }

    pub fn at(self, fraction: f64) -> f64 {
        if fraction == 1.0 {
            return self.high;
        }
        self.low + fraction * self.length()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn padded(self) -> Self {
        Self::new(self.at(-0.04), self.at(1.04))
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The ends of so many equal intervals.
    pub fn steps(self, intervals: usize) -> impl Iterator<Item = f64> {
        (0..=intervals).map(move |index| self.at(index as f64 / intervals as f64))
    }

    /// Whether machine floats can tell enough points apart in it to draw something.
    pub fn is_drawable(self) -> bool {
        let size = self.low.abs().max(self.high.abs());
        size < 2.0 * LARGEST && self.length() > (1e-13 * size).max(1.0 / LARGEST)
    }

    /// The range of the finite values, which may have no length.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        values
            .into_iter()
            .filter(|value| value.abs() < LARGEST)
            .map(|value| Self::new(value, value))
            .reduce(Self::union)
    }

    /// A single value gets some room around it.
    pub fn opened(self) -> Self {
        if self.is_drawable() {
            return self;
        }
        let room = if self.low.abs() < 2.0 / LARGEST {
            1.0
        } else {
            self.low.abs() / 2.0
        };
        Self::new(self.low - room, self.high + room)
    }
}

pub fn is_finite(point: &[f64]) -> bool {
    point.iter().all(|value| value.abs() < LARGEST)
}

#[derive(Clone, Default)]
pub struct Labels {
    pub title: String,
    pub axes: [String; 3],
}
