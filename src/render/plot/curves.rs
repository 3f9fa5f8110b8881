//! Curves and points on two axes.

use super::canvas::{Canvas, GRID, HEIGHT, INK, Point, WIDTH, ticks};
use super::{Labels, Range};

/// Okabe and Ito's colours, which people with colour blindness can tell apart.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
const CHARACTER_WIDTH: f64 = 7.2;
const MOST_MARKERS: usize = 200;

pub struct Curve {
    pub name: String,
    /// A height that is not finite breaks the line.
    pub points: Vec<Point>,
    /// The points were given, and are marked.
    pub is_data: bool,
}

/// The part of a segment that lies within the unit square.
fn clipped(a: Point, b: Point) -> Option<[Point; 2]> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for (from, to) in [(a.0, b.0), (a.1, b.1)] {
        let (at_zero, at_one) = (from / (from - to), (from - 1.0) / (from - to));
        if !(from - to).is_finite() || (from == to && !(0.0..=1.0).contains(&from)) {
            return None;
        } else if from != to {
            (enter, leave) = (
                enter.max(at_zero.min(at_one)),
                leave.min(at_zero.max(at_one)),
            );
        }
    }
    let at = |t: f64| {
        if t == 1.0 {
            b
        } else {
            (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1))
        }
    };
    (enter <= leave).then(|| [at(enter), at(leave)])
}

fn visible_pieces(points: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for [from, to] in points
        .windows(2)
        .filter_map(|pair| clipped(pair[0], pair[1]))
    {
        match pieces
            .last_mut()
            .filter(|piece| piece.last() == Some(&from))
        {
            Some(piece) => piece.push(to),
            None => pieces.push(vec![from, to]),
        }
    }
    pieces
}

/// Draws the legend in rows along the bottom, where it hides nothing. Gives its height.
fn legend(canvas: &mut Canvas, curves: &[Curve]) -> f64 {
    let (mut x, mut row, mut places) = (0.0, 0.0, Vec::new());
    for curve in curves.iter().take(2 * COLOURS.len()) {
        let width = 44.0 + CHARACTER_WIDTH * curve.name.chars().count() as f64;
        (x, row) = if x + width > WIDTH - 80.0 && x > 0.0 {
            (0.0, row + 1.0)
        } else {
            (x, row)
        };
        places.push((60.0 + x, row));
        x += width;
    }
    for (((x, own_row), curve), colour) in
        places.into_iter().zip(curves).zip(COLOURS.iter().cycle())
    {
        let y = HEIGHT - 14.0 - 18.0 * (row - own_row);
        canvas.path(&[(x, y), (x + 22.0, y)], colour, 2.5, "none");
        canvas.text((x + 28.0, y + 4.0), "start", "", &curve.name);
    }
    18.0 * row + 22.0
}

pub fn draw(curves: &[Curve], [across, up]: [Range; 2], labels: &Labels) -> String {
    let mut canvas = Canvas::new(&labels.title);
    let (x_ticks, y_ticks) = (ticks(across, 10.0), ticks(up, 8.0));
    let widest = y_ticks
        .iter()
        .map(|(_, label)| label.chars().count())
        .max()
        .unwrap_or(1) as f64;
    let (left, right) = (
        widest * CHARACTER_WIDTH
            + if labels.axes[1].is_empty() {
                22.0
            } else {
                40.0
            },
        WIDTH - 24.0,
    );
    let top = if labels.title.is_empty() { 16.0 } else { 34.0 };
    let bottom = HEIGHT
        - 44.0
        - if curves.len() > 1 {
            legend(&mut canvas, curves)
        } else {
            0.0
        };
    let place = |(x, y): Point| (left + x * (right - left), bottom - y * (bottom - top));
    let rule = |value: f64| if value == 0.0 { "#999" } else { GRID };
    for (value, label) in x_ticks {
        let x = place((across.fraction(value), 0.0)).0;
        canvas.line((x, top), (x, bottom), rule(value));
        canvas.text((x, bottom + 17.0), "middle", "", &label);
    }
    for (value, label) in y_ticks {
        let y = place((0.0, up.fraction(value))).1;
        canvas.line((left, y), (right, y), rule(value));
        canvas.text((left - 7.0, y + 4.0), "end", "", &label);
    }
    canvas.path(
        &[
            (left, top),
            (right, top),
            (right, bottom),
            (left, bottom),
            (left, top),
        ],
        INK,
        1.0,
        "none",
    );
    canvas.text(
        (left.midpoint(right), bottom + 35.0),
        "middle",
        "",
        &labels.axes[0],
    );
    canvas.text(
        (-top.midpoint(bottom), 20.0),
        "middle",
        "transform=\"rotate(-90)\"",
        &labels.axes[1],
    );
    for (curve, colour) in curves.iter().zip(COLOURS.iter().cycle()) {
        let points: Vec<_> = curve
            .points
            .iter()
            .map(|&(x, y)| (across.fraction(x), up.fraction(y)))
            .collect();
        for piece in visible_pieces(&points) {
            canvas.path(
                &piece.into_iter().map(place).collect::<Vec<_>>(),
                colour,
                1.8,
                "none",
            );
        }
        if curve.is_data && points.len() <= MOST_MARKERS {
            let inside = points
                .into_iter()
                .filter(|&point| clipped(point, point).is_some());
            inside.for_each(|point| canvas.path(&[place(point)], colour, 7.0, "none"));
        }
    }
    canvas.finish()
}
