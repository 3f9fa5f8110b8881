//! Surfaces over a rectangle, painted from back to front.

use super::canvas::{Canvas, GRID, INK, Point, ticks};
use super::{Labels, Range};

/// From low to high.
const SHADES: [[f64; 3]; 5] = [
    [68., 1., 84.],
    [59., 82., 139.],
    [33., 145., 140.],
    [94., 201., 98.],
    [253., 231., 37.],
];

/// Rows of points `[x, y, z]`, all of one length.
pub type Grid = Vec<Vec<[f64; 3]>>;

/// A point of the unit cube on the page. The corner with the greatest `x` and the least `y` is nearest.
fn project([x, y, z]: [f64; 3]) -> Point {
    (
        90.0 + 290.0 * x + 190.0 * y,
        300.0 + 70.0 * x - 105.0 * y - 160.0 * z,
    )
}

fn nearness([x, y, _]: [f64; 3]) -> f64 {
    190.0 * x - 290.0 * y
}

fn shade(height: f64) -> String {
    let position = height.clamp(0.0, 0.999) * (SHADES.len() - 1) as f64;
    let (below, above) = (SHADES[position as usize], SHADES[position as usize + 1]);
    let channels = below.iter().zip(above).map(|(below, above)| {
        format!("{:02x}", (below + (above - below) * position.fract()) as u8)
    });
    format!("#{}", channels.collect::<String>())
}

fn axes(canvas: &mut Canvas, ranges: [Range; 3], labels: &Labels) {
    type Path = fn(f64) -> [[f64; 3]; 3];
    // For each axis: its grid line at a fraction, which starts at the axis, and where the ticks' and its own labels go.
    let layouts: [(Path, Point, Point, &str); 3] = [
        (
            |t| [[t, 0., 0.], [t, 1., 0.], [t, 1., 1.]],
            (-8.0, 18.0),
            (-22.0, 40.0),
            "middle",
        ),
        (
            |t| [[1., t, 0.], [0., t, 0.], [0., t, 1.]],
            (10.0, 14.0),
            (48.0, 32.0),
            "start",
        ),
        (
            |t| [[0., 0., t], [0., 1., t], [1., 1., t]],
            (-8.0, 4.0),
            (-8.0, -98.0),
            "end",
        ),
    ];
    for (((path, tick_offset, label_offset, anchor), range), label) in
        layouts.into_iter().zip(ranges).zip(&labels.axes)
    {
        let beside = |t: f64, offset: Point| {
            (
                project(path(t)[0]).0 + offset.0,
                project(path(t)[0]).1 + offset.1,
            )
        };
        for (value, text) in ticks(range, 6.0) {
            canvas.path(&path(range.fraction(value)).map(project), GRID, 1.0, "none");
            canvas.text(
                beside(range.fraction(value), tick_offset),
                anchor,
                "",
                &text,
            );
        }
        canvas.line(project(path(0.0)[0]), project(path(1.0)[0]), INK);
        canvas.text(beside(0.5, label_offset), anchor, "", label);
    }
}

pub fn draw(surfaces: &[Grid], ranges: [Range; 3], labels: &Labels) -> String {
    let mut canvas = Canvas::new(&labels.title);
    axes(&mut canvas, ranges, labels);
    let mut facets = Vec::new();
    for rows in surfaces.iter().flat_map(|grid| grid.windows(2)) {
        for (near, far) in rows[0].windows(2).zip(rows[1].windows(2)) {
            let corners = [near[0], near[1], far[1], far[0]]
                .map(|point| [0, 1, 2].map(|axis| ranges[axis].fraction(point[axis])));
            facets.extend(
                corners
                    .iter()
                    .all(|corner| (-1e-9..=1.0 + 1e-9).contains(&corner[2]))
                    .then_some(corners),
            );
        }
    }
    let height = |facet: &[[f64; 3]; 4]| facet.iter().map(|corner| corner[2]).sum::<f64>() / 4.0;
    facets.sort_by(|a, b| {
        nearness(a[0])
            .total_cmp(&nearness(b[0]))
            .then(height(a).total_cmp(&height(b)))
    });
    for facet in facets {
        canvas.path(&facet.map(project), "#2a2a3a", 0.25, &shade(height(&facet)));
    }
    canvas.finish()
}
