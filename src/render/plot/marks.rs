//! Drawing a series inside a chart's frame: lines, dots, bars and arrows.

use rustc_hash::FxHashSet;

use super::canvas::{Canvas, Pen};
use super::chart::{Frame, Series, Style};
use super::{Point, is_finite};

pub const DOT_RADIUS: f64 = 3.2;
/// Beyond so many, dots are small, and a line gets none.
const MANY_DOTS: usize = 200;
const COLUMNS_PER_PIXEL: f64 = 2.0;

pub fn draw(canvas: &mut Canvas, frame: &Frame, series: &Series, pen: &Pen) {
    for curve in &series.curves {
        let points: Vec<_> = curve.iter().map(|&point| frame.fractions(point)).collect();
        match series.style {
            Style::Line => draw_line(canvas, frame, &points, pen),
            Style::Points => draw_dots(canvas, frame, &points, pen),
            Style::LineAndPoints => {
                draw_line(canvas, frame, &points, pen);
                if points.len() <= MANY_DOTS {
                    draw_dots(canvas, frame, &points, pen);
                }
            }
            Style::Bars => draw_bars(canvas, frame, &points, pen),
            Style::Arrows => {
                for [tail, tip] in points
                    .chunks_exact(2)
                    .filter_map(|ends| clipped(ends[0], ends[1]))
                {
                    arrow(canvas, frame.place(tail), frame.place(tip), pen);
                }
            }
        }
    }
}

fn draw_line(canvas: &mut Canvas, frame: &Frame, points: &[Point], pen: &Pen) {
    for piece in visible_pieces(points) {
        let places: Vec<_> = piece.into_iter().map(|point| frame.place(point)).collect();
        canvas.line(&thinned(&places), pen);
    }
}

fn draw_dots(canvas: &mut Canvas, frame: &Frame, points: &[Point], pen: &Pen) {
    let radius = if points.len() > MANY_DOTS {
        DOT_RADIUS / 2.0
    } else {
        DOT_RADIUS
    };
    let mut drawn = FxHashSet::default();
    for point in points
        .iter()
        .filter(|&&point| clipped(point, point).is_some())
    {
        let place = frame.place(*point);
        // A dot that another already covers would only make the file larger.
        if drawn.insert(place.map(|pixels| (pixels / (radius * 0.8)) as i32)) {
            canvas.dot(place, radius, &pen.colour);
        }
    }
}

/// The points are each bar's four corners, from the bottom left, clockwise.
fn draw_bars(canvas: &mut Canvas, frame: &Frame, points: &[Point], pen: &Pen) {
    for corners in points.chunks_exact(4) {
        let [from, to] =
            [corners[0], corners[2]].map(|corner| corner.map(|part| part.clamp(0.0, 1.0)));
        if from[0] < to[0] && from[1] < to[1] {
            bar(canvas, frame.place(from), frame.place(to), pen);
        }
    }
}

pub fn bar(canvas: &mut Canvas, [left, bottom]: Point, [right, top]: Point, pen: &Pen) {
    let corners = [[left, bottom], [left, top], [right, top], [right, bottom]];
    // The two digits after the colour let an overlaid histogram show through.
    canvas.polygon(
        &corners,
        &Pen::solid(&pen.colour, 1.0),
        &format!("{}66", pen.colour),
    );
}

pub fn arrow(canvas: &mut Canvas, tail: Point, tip: Point, pen: &Pen) {
    let (across, up) = (tip[0] - tail[0], tip[1] - tail[1]);
    let length = across.hypot(up);
    if length < 0.5 {
        return canvas.dot(tail, 0.8, &pen.colour);
    }
    let head = (5.0 / length).min(0.5);
    let barb = |side: f64| {
        [
            tip[0] - head * (across + side * up),
            tip[1] - head * (up - side * across),
        ]
    };
    canvas.line(
        &[tail, tip, barb(0.5), tip, barb(-0.5)],
        &Pen::solid(&pen.colour, 1.2),
    );
}

/// The part of a segment that lies within the unit square, by Liang and Barsky's method.
fn clipped(a: Point, b: Point) -> Option<[Point; 2]> {
    const SLACK: f64 = 1e-9;
    if !is_finite(&a) || !is_finite(&b) {
        return None;
    }
    let (mut enter, mut leave) = (0f64, 1f64);
    for (from, to) in a.into_iter().zip(b) {
        if from != to {
            let [at_start, at_end] = [-SLACK, 1.0 + SLACK].map(|edge| (from - edge) / (from - to));
            enter = enter.max(at_start.min(at_end));
            leave = leave.min(at_start.max(at_end));
        } else if !(-SLACK..=1.0 + SLACK).contains(&from) {
            return None;
        }
    }
    // Rounding can carry the end of a very long segment past the edge.
    let at = |t: f64| [0, 1].map(|axis| (a[axis] * (1.0 - t) + b[axis] * t).clamp(0.0, 1.0));
    (enter <= leave).then(|| [at(enter), at(leave)])
}

fn visible_pieces(points: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for [from, to] in points
        .windows(2)
        .filter_map(|pair| clipped(pair[0], pair[1]))
    {
        match pieces.last_mut() {
            Some(piece) if piece.last() == Some(&from) => piece.push(to),
            _ => pieces.push(vec![from, to]),
        }
    }
    pieces
}

/// Of the points that follow one another within a narrow column, only the ends and the extremes can be seen.
fn thinned(places: &[Point]) -> Vec<Point> {
    let column = |place: &Point| (place[0] * COLUMNS_PER_PIXEL).floor();
    let mut kept = Vec::new();
    for run in places.chunk_by(|a, b| column(a) == column(b)) {
        let by_height = |a: &usize, b: &usize| run[*a][1].total_cmp(&run[*b][1]);
        let mut chosen = vec![0, run.len() - 1];
        chosen.extend((0..run.len()).min_by(by_height));
        chosen.extend((0..run.len()).max_by(by_height));
        chosen.sort_unstable();
        chosen.dedup();
        kept.extend(chosen.into_iter().map(|index| run[index]));
    }
    kept
}

#[test]
fn thinning_keeps_the_extremes_of_a_column() {
    let column = [5.0, 6.0, 9.0, 4.0, 1.0, 2.0, 3.0].map(|y| [0.1, y]);
    assert_eq!(thinned(&column), [5.0, 9.0, 1.0, 3.0].map(|y| [0.1, y]));
}
