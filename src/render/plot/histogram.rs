//! Counting values in bins of equal width.

use super::axis::round_step;
use super::{Point, Range};

const MOST_AUTOMATIC_BINS: f64 = 60.0;

/// For a value that is typed on an edge, and is a rounding error below it.
const SLACK: f64 = 1e-9;

struct Bins {
    start: f64,
    width: f64,
    count: usize,
}

impl Bins {
    fn covering(start: f64, end: f64, width: f64) -> Self {
        let count = ((end - start) / width - SLACK).ceil().max(1.0) as usize;
        Self {
            start,
            width,
            count,
        }
    }

    /// The width is a round number near the lesser of Sturges's and of Freedman and Diaconis's.
    /// Whole numbers that get a bin each stand in its middle. There is at least one value.
    fn automatic(sorted: &[f64], span: Range) -> Self {
        let (least, most) = (sorted[0], sorted[sorted.len() - 1]);
        let are_whole = sorted
            .iter()
            .all(|value| value.fract() == 0.0 && value.abs() < 1e12);
        let width = round_step(0.7 * rough_width(sorted, span));
        if are_whole && (width <= 1.0 || most - least <= 20.0) {
            return Self::covering(least - 0.5, most, 1.0);
        }
        Self::covering((span.low / width).floor() * width, span.high, width)
    }

    fn edge(&self, index: usize) -> f64 {
        self.start + index as f64 * self.width
    }

    /// A bin includes its left edge, and the last one both.
    fn index_of(&self, value: f64) -> usize {
        let index = ((value - self.start) / self.width + SLACK) as usize;
        index.min(self.count - 1)
    }
}

/// Four corners for each bar, from the bottom left, clockwise.
pub fn bars(values: &[f64], range: Option<Range>, count: Option<usize>) -> Vec<Point> {
    let mut sorted = values.to_vec();
    sorted.retain(|&value| range.is_none_or(|range| range.contains(value)));
    sorted.sort_by(f64::total_cmp);
    let Some(found) = Range::around(sorted.iter().copied()) else {
        return Vec::new();
    };
    let span = range.unwrap_or(found).opened();
    let bins = match count {
        Some(count) => Bins {
            start: span.low,
            width: span.length() / count as f64,
            count,
        },
        None => Bins::automatic(&sorted, span),
    };
    let mut heights = vec![0.0; bins.count];
    for value in sorted {
        heights[bins.index_of(value)] += 1.0;
    }
    let mut corners = Vec::new();
    for (index, height) in heights.into_iter().enumerate() {
        let (left, right) = (bins.edge(index), bins.edge(index + 1));
        corners.extend([[left, 0.0], [left, height], [right, height], [right, 0.0]]);
    }
    corners
}

fn rough_width(sorted: &[f64], span: Range) -> f64 {
    let count = sorted.len() as f64;
    let sturges = span.length() / (count.log2() + 1.0);
    let spread = sorted[sorted.len() * 3 / 4] - sorted[sorted.len() / 4];
    let width = if spread > 0.0 {
        sturges.min(2.0 * spread / count.cbrt())
    } else {
        sturges
    };
    width.max(span.length() / MOST_AUTOMATIC_BINS)
}

#[test]
fn every_value_is_counted_once() {
    let heights = |bars: Vec<Point>| -> Vec<f64> { bars.chunks(4).map(|bar| bar[1][1]).collect() };
    assert_eq!(heights(bars(&[1.0, 3.0, 3.0], None, None)), [1.0, 0.0, 2.0]);
    assert_eq!(
        heights(bars(&[0.0, 0.1, 0.2, 0.3, 0.4], None, Some(4))),
        [1.0, 1.0, 1.0, 2.0]
    );
    assert_eq!(heights(bars(&[2.5], None, None)).iter().sum::<f64>(), 1.0);
    let values: Vec<_> = (0..1000).map(|k| f64::from(k).sin().powi(3)).collect();
    assert_eq!(
        heights(bars(&values, None, None)).iter().sum::<f64>(),
        1000.0
    );
}
