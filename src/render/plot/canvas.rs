//! SVG elements.

use std::fmt::Write;

use super::{Point, text};
use crate::halt;

pub const WIDTH: f64 = 640.0;
/// Nothing is drawn nearer to the card's edge.
pub const MARGIN: f64 = 12.0;
pub const INK: &str = "#333";
pub const GRID: &str = "#e2e2e2";
const TITLE_SIZE: f64 = 15.0;

/// Which part of a text stands at its place.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone)]
pub struct Pen {
    pub colour: String,
    pub width: f64,
    /// The lengths of dashes and gaps. Empty for a solid line.
    pub dashes: &'static str,
}

impl Pen {
    pub fn solid(colour: &str, width: f64) -> Self {
        Self {
            colour: colour.to_owned(),
            width,
            dashes: "",
        }
    }
}

#[derive(Default)]
pub struct Canvas {
    elements: String,
}

impl Canvas {
    fn write_text(&mut self, [x, y]: Point, anchor: Anchor, attributes: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let text = quick_xml::escape::escape(text);
        let _ = writeln!(
            self.elements,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{INK}"{attributes}>{text}</text>"#
        );
    }

    /// One line, with its middle at the height of `place`.
    pub fn label(&mut self, [x, y]: Point, anchor: Anchor, text: &str) {
        self.write_text([x, y + text::SIZE * 0.35], anchor, "", text);
    }

    /// Lines that hang down from `place`.
    pub fn paragraph(&mut self, place: Point, anchor: Anchor, lines: &[String]) {
        self.write_lines(place, anchor, text::SIZE, "", lines);
    }

    /// Lines that read upward, centred on the height of `place` and to its right.
    pub fn upright_paragraph(&mut self, [x, y]: Point, lines: &[String]) {
        let turn = r#" transform="rotate(-90)""#;
        self.write_lines([-y, x], Anchor::Middle, text::SIZE, turn, lines);
    }

    fn write_lines(
        &mut self,
        [x, top]: Point,
        anchor: Anchor,
        size: f64,
        attributes: &str,
        lines: &[String],
    ) {
        for (index, line) in lines.iter().enumerate() {
            let baseline = top + size * (1.0 + index as f64 * text::LEADING);
            self.write_text([x, baseline], anchor, attributes, line);
        }
    }

    /// Draws it at the top, and gives the height at which the rest may begin.
    pub fn title(&mut self, title: &str) -> f64 {
        let lines = text::wrapped(title, TITLE_SIZE, WIDTH - 2.0 * MARGIN);
        let size = format!(r#" font-size="{TITLE_SIZE}""#);
        self.write_lines(
            [WIDTH / 2.0, MARGIN - 2.0],
            Anchor::Middle,
            TITLE_SIZE,
            &size,
            &lines,
        );
        MARGIN + 6.0 + text::height(&lines, TITLE_SIZE)
    }

    fn path(&mut self, points: &[Point], end: &str, pen: &Pen, fill: &str) {
        halt::poll();
        self.elements.push_str("<path d=\"");
        for (index, [x, y]) in points.iter().enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            let _ = write!(self.elements, "{command}{x:.1} {y:.1}");
        }
        let Pen {
            colour,
            width,
            dashes,
        } = pen;
        let _ = write!(
            self.elements,
            r#"{end}" stroke="{colour}" stroke-width="{width}" fill="{fill}""#
        );
        if !dashes.is_empty() {
            let _ = write!(self.elements, r#" stroke-dasharray="{dashes}""#);
        }
        self.elements.push_str("/>\n");
    }

    pub fn line(&mut self, points: &[Point], pen: &Pen) {
        self.path(points, "", pen, "none");
    }

    pub fn polygon(&mut self, corners: &[Point], pen: &Pen, fill: &str) {
        self.path(corners, "Z", pen, fill);
    }

    pub fn dot(&mut self, [x, y]: Point, radius: f64, colour: &str) {
        halt::poll();
        let _ = writeln!(
            self.elements,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{colour}"/>"#
        );
    }

    /// The card is as high as its contents need.
    pub fn finish(self, height: f64) -> String {
        let (height, elements, size) = (height.ceil(), self.elements, text::SIZE);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\" font-size=\"{size}\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" rx=\"4\" fill=\"#fff\"/>\n{elements}</svg>\n"
        )
    }
}

/// A colour for a value from 0 to 1, which grows lighter steadily, so that it also reads in grey.
pub fn shade(value: f64) -> String {
    const STOPS: [[f64; 3]; 5] = [
        [68., 1., 84.],
        [59., 82., 139.],
        [33., 145., 140.],
        [94., 201., 98.],
        [253., 231., 37.],
    ];
    let position = value.clamp(0.0, 0.999) * (STOPS.len() - 1) as f64;
    let (below, above) = (STOPS[position as usize], STOPS[position as usize + 1]);
    let [red, green, blue] =
        [0, 1, 2].map(|at| (below[at] + (above[at] - below[at]) * position.fract()) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
