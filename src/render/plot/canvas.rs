//! SVG elements, and round numbers for axes.

use std::fmt::Write;

use super::Range;
use crate::halt;

pub const WIDTH: f64 = 640.0;
pub const HEIGHT: f64 = 420.0;
/// More would not fit on the card.
const LONGEST_TEXT: usize = 1000;
pub const INK: &str = "#333";
pub const GRID: &str = "#e2e2e2";

pub type Point = (f64, f64);

pub struct Canvas(String);

impl Canvas {
    pub fn new(title: &str) -> Self {
        let mut canvas = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\" font-size=\"12\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
             <rect width=\"{WIDTH}\" height=\"{HEIGHT}\" rx=\"4\" fill=\"#fff\"/>\n"
        ));
        canvas.text((WIDTH / 2.0, 22.0), "middle", "font-size=\"15\"", title);
        canvas
    }

    pub fn text(&mut self, (x, y): Point, anchor: &str, attributes: &str, text: &str) {
        if !text.is_empty() {
            let text = quick_xml::escape::escape(
                text[..text.floor_char_boundary(LONGEST_TEXT)].replace(char::is_control, " "),
            );
            let _ = writeln!(
                self.0,
                "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{INK}\" {attributes}>{text}</text>"
            );
        }
    }

    pub fn path(&mut self, points: &[Point], stroke: &str, width: f64, fill: &str) {
        halt::poll();
        let steps: Vec<_> = points
            .iter()
            .map(|(x, y)| format!("{x:.1} {y:.1}"))
            .collect();
        let (steps, end) = (
            steps.join("L"),
            if fill == "none" && points.len() > 1 {
                ""
            } else {
                "Z"
            },
        );
        let _ = writeln!(
            self.0,
            "<path d=\"M{steps}{end}\" stroke=\"{stroke}\" stroke-width=\"{width}\" fill=\"{fill}\"/>"
        );
    }

    pub fn line(&mut self, from: Point, to: Point, stroke: &str) {
        self.path(&[from, to], stroke, 1.0, "none");
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// At most about `count` multiples of 1, 2 or 5 times a power of ten, each with its label.
pub fn ticks(range: Range, count: f64) -> Vec<(f64, String)> {
    let rough = range.length() / count;
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * power >= rough)
        .unwrap_or(10.0)
        * power;
    let (places, size) = (-step.log10().floor(), range.0.abs().max(range.1.abs()));
    let label = |value: f64| match value {
        0.0 => "0".to_owned(),
        _ if (1e-4..1e6).contains(&size) => format!("{value:.*}", places.max(0.0) as usize),
        _ => format!(
            "{value:.*e}",
            (value.abs().log10().floor() + places).max(0.0) as usize
        ),
    };
    let first = (range.0 / step - 1e-9).ceil();
    let values = (0..=count as u8)
        .map(|index| (first + f64::from(index)) * step)
        .filter(|value| *value <= range.1 + step * 1e-9);
    values
        .map(|value| (value, label(value).replace('-', "\u{2212}")))
        .collect()
}

#[test]
fn ticks_are_round() {
    let labels = |from, to| {
        ticks(Range(from, to), 6.0)
            .into_iter()
            .map(|(_, label)| label)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        labels(-0.03, 1.01),
        ["0", "0.2", "0.4", "0.6", "0.8", "1.0"]
    );
    assert_eq!(labels(0.0, 2.2e7), ["0", "5e6", "1.0e7", "1.5e7", "2.0e7"]);
}
