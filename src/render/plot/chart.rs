//! Series on two axes, and the layout around them. Text is measured first, and the frame takes what is left.

use super::axis::Tick;
use super::canvas::{Anchor, Canvas, GRID, INK, MARGIN, Pen, WIDTH, shade};
use super::{Axis, Labels, Point, Range, Scale, legend, marks, text};

const FRAME_HEIGHT: f64 = 340.0;
/// With equal units on both axes, the frame may be this much taller.
const TALLEST_FRAME: f64 = 440.0;
const NARROWEST_FRAME: f64 = 80.0;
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

/// The room beside the frame.
#[derive(Clone, Copy, PartialEq)]
struct Margins {
    left: f64,
    right: f64,
}

impl Layout {
    /// The frame that fills what the margins leave, or is centred in it if the units have to be equal.
    fn within(
        margins: Margins,
        figure: &Figure,
        mut axes: [Axis; 2],
        top: f64,
        label_room: f64,
    ) -> Self {
        let room = (WIDTH - margins.left - margins.right).max(NARROWEST_FRAME);
        let (mut width, mut height) = (room, FRAME_HEIGHT);
        if figure.has_equal_units {
            let shape = axes[1].positions.length() / axes[0].positions.length();
            height = (room * shape).clamp(FRAME_HEIGHT * 0.7, TALLEST_FRAME);
            width = (height / shape).clamp(room / 2.0, room);
            equalise(&mut axes, width, height);
        }
        let fit_side_by_side = |a: &Tick, b: &Tick| {
            (b.fraction - a.fraction) * width > label_width(a).midpoint(label_width(b)) + 12.0
        };
        let fit_on_top =
            |a: &Tick, b: &Tick| (b.fraction - a.fraction) * height > LINE_HEIGHT + 4.0;
        let (across, up) = (
            axes[0].ticks(10, fit_side_by_side),
            axes[1].ticks(9, fit_on_top),
        );
        let left = margins.left + (room - width) / 2.0;
        let widest = up.iter().map(label_width).fold(0.0, f64::max);
        Self {
            frame: Frame {
                axes,
                left,
                top,
                width,
                height,
            },
            ticks: [across, up],
            label_left: left - TICK_GAP - widest - label_room,
        }
    }

    /// The least margins that hold the labels on the left, and those below that overhang the frame's ends.
    fn needed_margins(&self) -> Margins {
        let overhang = |tick: &Tick, inset: f64| {
            label_width(tick) / 2.0 - inset * self.frame.width + MARGIN / 2.0
        };
        let mut needed = Margins {
            left: MARGIN + self.frame.left - self.label_left,
            right: 0.0,
        };
        let [across, _] = &self.ticks;
        if let (Some(first), Some(last)) = (across.first(), across.last()) {
            needed.left = needed.left.max(overhang(first, first.fraction));
            needed.right = overhang(last, 1.0 - last.fraction);
        }
        needed
    }
}

/// The margins depend on the ticks' labels, and with equal units the ticks depend on the margins.
/// So the margins grow, by whole pixels, until the labels fit, which they do after a round or two.
fn lay_out(figure: &Figure, axes: [Axis; 2], top: f64, label_room: f64) -> Layout {
    let mut margins = Margins {
        left: MARGIN + label_room + 20.0,
        right: MARGIN + 8.0,
    };
    loop {
        let layout = Layout::within(margins, figure, axes, top, label_room);
        let needed = layout.needed_margins();
        let grown = Margins {
            left: margins.left.max(needed.left.ceil()),
            right: margins.right.max(needed.right.ceil()),
        };
        if grown == margins {
            return layout;
        }
        margins = grown;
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
