//! How series are told apart, and the key to that.

use super::Point;
use super::canvas::{Anchor, Canvas, MARGIN, Pen, WIDTH};
use super::chart::{Series, Style};
use super::{marks, text};

/// Okabe and Ito's colours, which people with colour blindness can tell apart.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
const DASHES: [&str; 4] = ["", "7 5", "1 4", "9 4 1 4"];
const MOST_ENTRIES: usize = 60;
const SAMPLE_WIDTH: f64 = 30.0;
const GAP: f64 = 16.0;

/// No two series get the same colour. After the first seven, the dashes differ as well.
pub fn pen(number: usize) -> Pen {
    Pen {
        colour: COLOURS
            .get(number)
            .map_or_else(|| spread_colour(number), |colour| (*colour).to_owned()),
        width: 1.8,
        dashes: DASHES[number / COLOURS.len() % DASHES.len()],
    }
}

/// Steps round the colour circle by the golden angle, which never comes back to where it was.
fn spread_colour(number: usize) -> String {
    let hue = (number as f64 * 137.508).to_radians();
    let middle = [120.0, 95.0, 140.0][number % 3];
    let channel = |turn: f64| (middle + 90.0 * (hue + turn * std::f64::consts::TAU).cos()) as u8;
    let [red, green, blue] = [0.0, 1.0 / 3.0, 2.0 / 3.0].map(channel);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Draws the named series in rows from `top` down, where they hide nothing. Gives the height at which they end.
pub fn draw(canvas: &mut Canvas, entries: &[(&Series, Pen)], mut top: f64) -> f64 {
    let (start, end) = (MARGIN + 24.0, WIDTH - MARGIN);
    let (mut x, mut row_height) = (start, 0f64);
    for (series, pen) in entries.iter().take(MOST_ENTRIES) {
        let lines = text::wrapped(&series.name, text::SIZE, end - start - SAMPLE_WIDTH);
        let widths = lines.iter().map(|line| text::width(line, text::SIZE));
        let width = SAMPLE_WIDTH + widths.fold(0.0, f64::max);
        if x > start && x + width > end {
            (x, top, row_height) = (start, top + row_height, 0.0);
        }
        draw_sample(canvas, series.style, pen, [x, top + 8.0]);
        canvas.paragraph([x + SAMPLE_WIDTH, top], Anchor::Start, &lines);
        row_height = row_height.max(text::height(&lines, text::SIZE) + 2.0);
        x += width + GAP;
    }
    top += row_height;
    if entries.len() > MOST_ENTRIES {
        let rest = [format!("and {} more", entries.len() - MOST_ENTRIES)];
        canvas.paragraph([start, top], Anchor::Start, &rest);
        top += text::height(&rest, text::SIZE);
    }
    top
}

fn draw_sample(canvas: &mut Canvas, style: Style, pen: &Pen, [x, y]: Point) {
    let (ends, middle) = ([[x, y], [x + 24.0, y]], [x + 12.0, y]);
    match style {
        Style::Line => canvas.line(&ends, pen),
        Style::Points => canvas.dot(middle, marks::DOT_RADIUS, &pen.colour),
        Style::LineAndPoints => {
            canvas.line(&ends, pen);
            canvas.dot(middle, marks::DOT_RADIUS, &pen.colour);
        }
        Style::Bars => marks::bar(canvas, [x + 4.0, y - 5.0], [x + 20.0, y + 5.0], pen),
        Style::Arrows => marks::arrow(canvas, ends[0], ends[1], pen),
    }
}

#[test]
fn colours_do_not_repeat() {
    let colours: std::collections::BTreeSet<_> =
        (0..MOST_ENTRIES).map(|number| pen(number).colour).collect();
    assert_eq!(colours.len(), MOST_ENTRIES);
}
