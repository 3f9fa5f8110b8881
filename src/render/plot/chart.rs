//! Series on two axes, and the layout around them. Text is measured first, and the frame takes what is left.

use super::axis::Tick;
use super::canvas::{Anchor, Canvas, GRID, INK, MARGIN, Pen, WIDTH, shade};
use super::{Axis, Labels, Point, Range, Scale, legend, marks, text};

const FRAME_HEIGHT: f64 = 340.0;
/// With equal units on both axes, the frame may be this much taller.
const TALLEST_FRAME: f64 = 440.0;
const TICK_GAP: f64 = 7.0;
const LINE_HEIGHT: f64 = text::SIZE * text::LEADING;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    Points,
    LineAndPoints,
    /// Four corners for each bar.
    Bars,
    /// A tail and a tip for each arrow.
    Arrows,
}

pub struct Series {
    /// Without a name it is left out of the legend.
    pub name: String,
    pub style: Style,
    /// A point that is not finite breaks the line.
    pub curves: Vec<Vec<Point>>,
    /// For one of a graded family, such as contours: its place in that, from 0 to 1.
    pub grade: Option<f64>,
}

impl Series {
    pub fn new(name: String, style: Style, curves: Vec<Vec<Point>>) -> Self {
        Self {
            name,
            style,
            curves,
            grade: None,
        }
    }
}

/// What an axis has to show, in positions.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// Ranges that are shown to their very ends.
    pub exact: Option<Range>,
    /// Ranges of values, which get a margin.
    pub loose: Option<Range>,
}

impl Extent {
    pub fn exact(range: Range) -> Self {
        Self {
            exact: Some(range),
            loose: None,
        }
    }

    pub fn loose(range: Option<Range>) -> Self {
        Self {
            exact: None,
            loose: range,
        }
    }

    pub fn include(&mut self, other: Self) {
        self.exact = self
            .exact
            .into_iter()
            .chain(other.exact)
            .reduce(Range::union);
        self.loose = self
            .loose
            .into_iter()
            .chain(other.loose)
            .reduce(Range::union);
    }

    pub fn range(self) -> Option<Range> {
        let Some(exact) = self.exact else {
            return self.loose.map(|loose| loose.opened().padded());
        };
        let whole = self
            .loose
            .map_or(exact, |loose| loose.union(exact))
            .opened();
        let padded = whole.padded();
        Some(Range::new(
            if whole.low < exact.low {
                padded.low
            } else {
                exact.low
            },
            if whole.high > exact.high {
                padded.high
            } else {
                exact.high
            },
        ))
    }
}

/// All that one plot, or several laid over each other, has to draw.
#[derive(Default)]
pub struct Figure {
    pub series: Vec<Series>,
    pub extents: [Extent; 2],
    pub scales: [Scale; 2],
    pub labels: Labels,
    pub has_equal_units: bool,
    /// Otherwise there is one only for several named series.
    pub has_legend: bool,
}

/// The rectangle on the card that the axes enclose.
pub struct Frame {
    axes: [Axis; 2],
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl Frame {
    /// A point in the unit square, if it is visible.
    pub fn fractions(&self, [x, y]: Point) -> Point {
        [self.axes[0].fraction(x), self.axes[1].fraction(y)]
    }

    pub fn place(&self, [x, y]: Point) -> Point {
        [
            self.left + x * self.width,
            self.top + (1.0 - y) * self.height,
        ]
    }
}

fn label_width(tick: &Tick) -> f64 {
    text::width(&tick.label, text::SIZE)
}

/// Widens one of the ranges until a unit is equally long on both axes of a frame of this shape.
fn equalise(axes: &mut [Axis; 2], width: f64, height: f64) {
    let unit = (axes[0].positions.length() / width).max(axes[1].positions.length() / height);
    for (axis, pixels) in axes.iter_mut().zip([width, height]) {
        let (middle, half) = (axis.positions.at(0.5), unit * pixels / 2.0);
        axis.positions = Range::new(middle - half, middle + half);
    }
}

struct Layout {
    frame: Frame,
    ticks: [Vec<Tick>; 2],
    /// Where the upright label begins.
    label_left: f64,
}

/// The margins depend on the ticks' labels, and with equal units the ticks depend on the margins.
/// So the margins grow until the labels fit, which they do after a round or two.
fn lay_out(figure: &Figure, given: [Axis; 2], top: f64, label_room: f64) -> Layout {
    let (mut left, mut right) = (MARGIN + label_room + 20.0, MARGIN + 8.0);
    loop {
        let room = (WIDTH - left - right).max(80.0);
        let (mut axes, mut width, mut height) = (given, room, FRAME_HEIGHT);
        if figure.has_equal_units {
            let shape = axes[1].positions.length() / axes[0].positions.length();
            height = (room * shape).clamp(FRAME_HEIGHT * 0.7, TALLEST_FRAME);
            width = (height / shape).clamp(room / 2.0, room);
            equalise(&mut axes, width, height);
        }
        let across = axes[0].ticks(10, |a, b| {
            (b.fraction - a.fraction) * width > label_width(a).midpoint(label_width(b)) + 12.0
        });
        let up = axes[1].ticks(9, |a, b| {
            (b.fraction - a.fraction) * height > LINE_HEIGHT + 4.0
        });
        let widest = up.iter().map(label_width).fold(0.0, f64::max);
        let overhang =
            |tick: &Tick, fraction: f64| label_width(tick) / 2.0 - fraction * width + MARGIN / 2.0;
        let needed_left = across
            .first()
            .map_or(0.0, |tick| overhang(tick, tick.fraction))
            .max(MARGIN + label_room + widest + TICK_GAP);
        let needed_right = across
            .last()
            .map_or(0.0, |tick| overhang(tick, 1.0 - tick.fraction));
        if needed_left <= left && needed_right <= right {
            let left = left + (room - width) / 2.0;
            return Layout {
                frame: Frame {
                    axes,
                    left,
                    top,
                    width,
                    height,
                },
                ticks: [across, up],
                label_left: left - TICK_GAP - widest - label_room,
            };
        }
        (left, right) = (left.max(needed_left.ceil()), right.max(needed_right.ceil()));
    }
}

fn draw_axes(canvas: &mut Canvas, frame: &Frame, [across, up]: &[Vec<Tick>; 2]) {
    let pen = |tick: &Tick| Pen::solid(if tick.label == "0" { "#999" } else { GRID }, 1.0);
    for tick in across {
        let [bottom, top] = [0.0, 1.0].map(|y| frame.place([tick.fraction, y]));
        canvas.line(&[bottom, top], &pen(tick));
        canvas.label(
            [bottom[0], bottom[1] + LINE_HEIGHT],
            Anchor::Middle,
            &tick.label,
        );
    }
    for tick in up {
        let [left, right] = [0.0, 1.0].map(|x| frame.place([x, tick.fraction]));
        canvas.line(&[left, right], &pen(tick));
        canvas.label([left[0] - TICK_GAP, left[1]], Anchor::End, &tick.label);
    }
    let corners =
        [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]].map(|corner| frame.place(corner));
    canvas.polygon(&corners, &Pen::solid(INK, 1.0), "none");
}

fn pens(series: &[Series]) -> Vec<Pen> {
    let mut ungraded = 0;
    let pen = |series: &Series| match series.grade {
        // The lightest shades would be lost on white.
        Some(grade) => Pen::solid(&shade(0.88 * grade), 1.5),
        None => {
            ungraded += 1;
            legend::pen(ungraded - 1)
        }
    };
    series.iter().map(pen).collect()
}

/// `None` if there is nothing to show on an axis.
pub fn draw(figure: &Figure) -> Option<String> {
    let axis = |at: usize| {
        Some(Axis {
            scale: figure.scales[at],
            positions: figure.extents[at].range()?,
        })
    };
    let axes = [axis(0)?, axis(1)?];
    let mut canvas = Canvas::default();
    let top = canvas.title(&figure.labels.title);
    let upright_room = FRAME_HEIGHT * if figure.has_equal_units { 0.7 } else { 1.0 };
    let upright = text::wrapped(&figure.labels.axes[1], text::SIZE, upright_room);
    let label_room = text::height(&upright, text::SIZE) + 4.0;
    let Layout {
        frame,
        ticks,
        label_left,
    } = lay_out(figure, axes, top, label_room);
    draw_axes(&mut canvas, &frame, &ticks);
    canvas.upright_paragraph([label_left, top + frame.height / 2.0], &upright);

    let mut bottom = top + frame.height + LINE_HEIGHT * 1.5 + 2.0;
    let lines = text::wrapped(&figure.labels.axes[0], text::SIZE, frame.width);
    canvas.paragraph(
        [frame.left + frame.width / 2.0, bottom],
        Anchor::Middle,
        &lines,
    );
    bottom += text::height(&lines, text::SIZE);

    let mut entries: Vec<_> = figure.series.iter().zip(pens(&figure.series)).collect();
    for (series, pen) in &entries {
        marks::draw(&mut canvas, &frame, series, pen);
    }
    entries.retain(|(series, _)| !series.name.is_empty());
    if figure.has_legend || entries.len() > 1 {
        bottom = legend::draw(&mut canvas, &entries, bottom + 4.0);
    }
    Some(canvas.finish(bottom + MARGIN / 2.0))
}
