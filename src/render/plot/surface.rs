//! Surfaces over a rectangle, painted from back to front.

use super::axis::Tick;
use super::canvas::{Anchor, Canvas, GRID, INK, MARGIN, Pen, WIDTH, shade};
use super::contour::Field;
use super::{Axis, Labels, Point, Range, is_finite, text};

const LINE_HEIGHT: f64 = text::SIZE * text::LEADING;
/// On the card: how far the first axis falls, the second rises, and the third stands.
const FALL: f64 = 70.0;
const RISE: f64 = 105.0;
const TALLNESS: f64 = 170.0;
/// The share of the box's width that the first axis takes.
const FIRST_SHARE: f64 = 0.6;
const MOST_TICKS: usize = 6;
const TICK_GAP: f64 = 8.0;
const NARROWEST: f64 = 60.0;
const RIM_HALVINGS: usize = 20;
/// The part of the box's height that one colour may cover.
const BAND: f64 = 0.08;
const MOST_BANDS: f64 = 4.0;

/// Positions on the three axes.
pub type Vertex = [f64; 3];

pub struct Surface {
    /// The points of the grid, column by column.
    pub vertices: Vec<Vertex>,
    /// Each is a cell of the grid, or the part of one where the function has a value.
    pub facets: Vec<Vec<Vertex>>,
}

impl Surface {
    pub fn sample(field: &mut Field, ranges: [Range; 2], intervals: [usize; 2]) -> Self {
        let mut vertices = Vec::new();
        for x in ranges[0].steps(intervals[0]) {
            vertices.extend(ranges[1].steps(intervals[1]).map(|y| [x, y, field([x, y])]));
        }
        let columns: Vec<_> = vertices.chunks(intervals[1] + 1).collect();
        let mut facets = Vec::new();
        for pair in columns.windows(2) {
            for (near, far) in pair[0].windows(2).zip(pair[1].windows(2)) {
                let cell = [near[0], near[1], far[1], far[0]];
                facets.push(cut(
                    &cell,
                    |vertex| is_finite(vertex),
                    |inside, outside| rim(field, inside, outside),
                ));
            }
        }
        facets.retain(|facet| facet.len() >= 3);
        Self { vertices, facets }
    }
}

/// Sutherland and Hodgman's clipping. `crossing` gets the inner end of an edge first.
fn cut(
    polygon: &[Vertex],
    is_inside: impl Fn(&Vertex) -> bool,
    mut crossing: impl FnMut(Vertex, Vertex) -> Vertex,
) -> Vec<Vertex> {
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        match (is_inside(&from), is_inside(&to)) {
            (true, true) => kept.push(from),
            (true, false) => kept.extend([from, crossing(from, to)]),
            (false, true) => kept.push(crossing(to, from)),
            (false, false) => {}
        }
    }
    kept
}

/// The last point on an edge at which the function still has a value.
fn rim(field: &mut Field, mut inside: Vertex, mut outside: Vertex) -> Vertex {
    for _ in 0..RIM_HALVINGS {
        let [x, y] = [0, 1].map(|axis| inside[axis].midpoint(outside[axis]));
        let middle = [x, y, field([x, y])];
        if is_finite(&middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

/// The part of a facet that lies between two heights.
fn between(facet: &[Vertex], heights: Range) -> Vec<Vertex> {
    let at_height = |height: f64| {
        move |a: Vertex, b: Vertex| {
            let part = (height - a[2]) / (b[2] - a[2]);
            [0, 1, 2].map(|axis| a[axis] + part * (b[axis] - a[axis]))
        }
    };
    let above = cut(
        facet,
        |vertex| vertex[2] >= heights.low - 1e-9,
        at_height(heights.low),
    );
    cut(
        &above,
        |vertex| vertex[2] <= heights.high + 1e-9,
        at_height(heights.high),
    )
}

/// A steep facet is painted in bands, since one colour for each would make a rim look like a saw.
fn draw_facet(canvas: &mut Canvas, view: &View, facet: &[Vertex]) {
    let outline = |part: &[Vertex]| {
        part.iter()
            .map(|&vertex| view.project(vertex))
            .collect::<Vec<_>>()
    };
    let mesh = Pen::solid("#2a2a3a", 0.25);
    let Some(heights) = Range::around(facet.iter().map(|vertex| vertex[2]))
        .filter(|heights| heights.length() > BAND)
    else {
        return canvas.polygon(&outline(facet), &mesh, &shade(mean_height(facet)));
    };
    let bands = (heights.length() / BAND).ceil().min(MOST_BANDS);
    let edges: Vec<_> = heights.steps(bands as usize).collect();
    for pair in edges.windows(2) {
        let colour = shade(pair[0].midpoint(pair[1]));
        let band = between(facet, Range::new(pair[0], pair[1]));
        canvas.polygon(&outline(&band), &Pen::solid(&colour, 0.4), &colour);
    }
    canvas.polygon(&outline(facet), &mesh, "none");
}

/// Where the unit cube stands on the card. The corner with the greatest `x` and the least `y` is nearest.
struct View {
    left: f64,
    width: f64,
    top: f64,
}

impl View {
    fn project(&self, [x, y, z]: Vertex) -> Point {
        [
            self.left + self.width * (FIRST_SHARE * x + (1.0 - FIRST_SHARE) * y),
            self.top + FALL * x + RISE * (1.0 - y) + TALLNESS * (1.0 - z),
        ]
    }
}

fn nearness(facet: &[Vertex]) -> f64 {
    let along_sight = |[x, y, _]: &Vertex| (1.0 - FIRST_SHARE) * x - FIRST_SHARE * y;
    facet.iter().map(along_sight).sum::<f64>() / facet.len() as f64
}

fn mean_height(facet: &[Vertex]) -> f64 {
    facet.iter().map(|vertex| vertex[2]).sum::<f64>() / facet.len() as f64
}

fn widest(ticks: &[Tick]) -> f64 {
    ticks
        .iter()
        .map(|tick| text::width(&tick.label, text::SIZE))
        .fold(0.0, f64::max)
}

fn draw_axes(canvas: &mut Canvas, view: &View, ticks: &[Vec<Tick>; 3]) {
    // An axis's grid line at a fraction, which starts at the axis.
    let grid_line = |axis: usize, t: f64| match axis {
        0 => [[t, 0., 0.], [t, 1., 0.], [t, 1., 1.]],
        1 => [[1., t, 0.], [0., t, 0.], [0., t, 1.]],
        _ => [[0., 0., t], [0., 1., t], [1., 1., t]],
    };
    let offsets = [
        (-3.0, 12.0, Anchor::End),
        (8.0, 9.0, Anchor::Start),
        (-8.0, -4.0, Anchor::End),
    ];
    for (axis, (across, down, anchor)) in offsets.into_iter().enumerate() {
        for tick in &ticks[axis] {
            let line = grid_line(axis, tick.fraction).map(|vertex| view.project(vertex));
            canvas.line(&line, &Pen::solid(GRID, 1.0));
            canvas.label(
                [line[0][0] + across, line[0][1] + down],
                anchor,
                &tick.label,
            );
        }
        let ends = [0.0, 1.0].map(|t| view.project(grid_line(axis, t)[0]));
        canvas.line(&ends, &Pen::solid(INK, 1.0));
    }
}

/// The box and its ticks, as wide as their labels leave room for. `label_room` is for the upright label on the left.
fn lay_out(axes: &[Axis; 3], top: f64, label_room: f64) -> (View, [Vec<Tick>; 3]) {
    let is_line_apart =
        |a: &Tick, b: &Tick, height: f64| (b.fraction - a.fraction) * height > LINE_HEIGHT;
    let second = axes[1].ticks(MOST_TICKS, |a, b| is_line_apart(a, b, RISE));
    let third = axes[2].ticks(MOST_TICKS, |a, b| is_line_apart(a, b, TALLNESS));
    // The first axis's ticks depend on the width. Fewer ticks never have longer labels, so the densest choice is safe.
    let densest = axes[0].ticks(MOST_TICKS, |_, _| true);
    let left = MARGIN + label_room + widest(&third).max(widest(&densest)) + TICK_GAP;
    let width = (WIDTH - MARGIN - left - widest(&second) - TICK_GAP).max(NARROWEST);
    let first = axes[0].ticks(MOST_TICKS, |a, b| {
        let apart = (b.fraction - a.fraction) * width * FIRST_SHARE;
        is_line_apart(a, b, FALL) || apart > text::width(&b.label, text::SIZE) + 6.0
    });
    (View { left, width, top }, [first, second, third])
}

/// The labels of the floor's axes stand below all ticks, each under its own edge. Gives the height at which they end.
fn draw_floor_labels(canvas: &mut Canvas, view: &View, labels: &Labels) -> f64 {
    let [corner, floor] = view.project([1.0, 0.0, 0.0]);
    let below_ticks = floor + LINE_HEIGHT + 4.0;
    let edges = [
        Range::new(MARGIN, corner),
        Range::new(corner, WIDTH - MARGIN),
    ];
    let mut bottom = below_ticks;
    for (label, edge) in labels.axes.iter().zip(edges) {
        let lines = text::wrapped(label, text::SIZE, edge.length() - TICK_GAP);
        canvas.paragraph([edge.at(0.5), below_ticks], Anchor::Middle, &lines);
        bottom = bottom.max(below_ticks + text::height(&lines, text::SIZE));
    }
    bottom
}

/// The parts of the facets within the box, as fractions of it, with those in front last.
fn in_painting_order(surfaces: &[Surface], axes: &[Axis; 3]) -> Vec<Vec<Vertex>> {
    let in_cube =
        |vertex: &Vertex| [0, 1, 2].map(|axis| axes[axis].positions.fraction(vertex[axis]));
    let mut visible = Vec::new();
    for facet in surfaces.iter().flat_map(|surface| &surface.facets) {
        let corners: Vec<_> = facet.iter().map(in_cube).collect();
        let inside = between(&corners, Range::new(0.0, 1.0));
        if inside.len() >= 3 {
            visible.push(inside);
        }
    }
    // The view is from above, so of two facets over one cell the higher hides the lower.
    visible.sort_by(|a, b| {
        let by_height = mean_height(a).total_cmp(&mean_height(b));
        nearness(a).total_cmp(&nearness(b)).then(by_height)
    });
    visible
}

pub fn draw(surfaces: &[Surface], axes: [Axis; 3], labels: &Labels) -> String {
    let mut canvas = Canvas::default();
    let top = canvas.title(&labels.title);
    let upright = text::wrapped(&labels.axes[2], text::SIZE, TALLNESS + RISE * 0.6);
    let (view, ticks) = lay_out(&axes, top, text::height(&upright, text::SIZE) + 4.0);
    draw_axes(&mut canvas, &view, &ticks);
    canvas.upright_paragraph([MARGIN, top + RISE + TALLNESS / 2.0], &upright);
    let bottom = draw_floor_labels(&mut canvas, &view, labels);
    for facet in in_painting_order(surfaces, &axes) {
        draw_facet(&mut canvas, &view, &facet);
    }
    canvas.finish(bottom + MARGIN / 2.0)
}

/// The heights that the surfaces take. `None` if they have no value.
pub fn heights(surfaces: &[Surface]) -> Option<Range> {
    let vertices = surfaces.iter().flat_map(|surface| &surface.vertices);
    let on_grid = Range::around(vertices.map(|vertex| vertex[2]))?;
    // A rim may reach a little beyond the grid's values. At a pole it reaches far, and is cut.
    let near = Range::new(on_grid.at(-0.5), on_grid.at(1.5));
    let corners = surfaces
        .iter()
        .flat_map(|surface| surface.facets.iter().flatten());
    let with_rims = Range::around(
        corners
            .map(|vertex| vertex[2])
            .filter(|&z| near.contains(z)),
    );
    Some(with_rims.map_or(on_grid, |rims| rims.union(on_grid)))
}

#[test]
fn the_rim_follows_the_edge_of_the_domain() {
    let ranges = [Range::new(-1.1, 1.1); 2];
    let dome = Surface::sample(&mut |[x, y]| (1.0 - x * x - y * y).sqrt(), ranges, [20; 2]);
    let shoelace = |facet: &Vec<Vertex>| {
        let edges = facet.iter().zip(facet.iter().cycle().skip(1));
        edges
            .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
            .sum::<f64>()
            .abs()
            / 2.0
    };
    let area: f64 = dome.facets.iter().map(shoelace).sum();
    assert!((area - std::f64::consts::PI).abs() < 0.02, "{area}");
}
