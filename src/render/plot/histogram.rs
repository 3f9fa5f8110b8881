//! Counting values in bins of equal width.

use super::axis::round_step;
use super::{Point, Range};

const MOST_AUTOMATIC_BINS: f64 = 60.0;

/// Four corners for each bar, from the bottom left, clockwise. A bin includes its left edge, and the last one both.
///
/// Without a count, the width is a round number near the lesser of Sturges's and of Freedman and Diaconis's.
/// Whole numbers that get a bin each stand in its middle.
pub fn bars(values: &[f64], range: Option<Range>, count: Option<usize>) -> Vec<Point> {
    let mut sorted = values.to_vec();
    sorted.retain(|&value| range.is_none_or(|range| range.contains(value)));
    sorted.sort_by(f64::total_cmp);
    let Some(found) = Range::around(sorted.iter().copied()) else {
        return Vec::new();
    };
    let span = range.unwrap_or(found).opened();
    let (start, width, count) = match count {
        Some(count) => (span.low, span.length() / count as f64, count),
        None => {
            let are_whole = sorted
                .iter()
                .all(|value| value.fract() == 0.0 && value.abs() < 1e12);
            let width = round_step(0.7 * rough_width(&sorted, span));
            let (start, width, end) = if are_whole && (width <= 1.0 || found.length() <= 20.0) {
                (found.low - 0.5, 1.0, found.high)
            } else {
                ((span.low / width).floor() * width, width, span.high)
            };
            (
                start,
                width,
                ((end - start) / width - 1e-9).ceil().max(1.0) as usize,
            )
        }
    };
    let mut heights = vec![0.0; count];
    for value in sorted {
        // A value that is typed on an edge may be a rounding error below it.
        heights[(((value - start) / width + 1e-9) as usize).min(count - 1)] += 1.0;
    }
    let corners = |(bin, height): (usize, f64)| {
        let [left, right] = [bin, bin + 1].map(|edge| start + edge as f64 * width);
        [[left, 0.0], [left, height], [right, height], [right, 0.0]]
    };
    heights.into_iter().enumerate().flat_map(corners).collect()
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
